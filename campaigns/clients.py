#!/usr/bin/env python3
"""Run real clients, unchanged, against a link named z3 that leads to farkas, and check the evidence that they leave.

    campaigns/clients.py [CLIENT...] [--count N] [--bin DIR]

Needs PyPI's z3-solver and pysmt, and Debian's why3 and yosys. Exit status 1 means a wrong answer or a fault.
"""

import argparse
import collections
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import z3

# What was asked, the right answer, and the client's answer.
Results = Iterator[tuple[str, str, str]]


def output(*command: object, text: str = "") -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, input=text, capture_output=True, text=True, check=False, timeout=300).stdout


def z3_formula(rng: random.Random, numbers: list[Any], truths: list[Any], is_foreign: bool) -> Any:
    """A formula in the spellings that z3py prints."""
    x, y = rng.sample(numbers, 2)
    k, some = rng.randint(-3, 3), rng.sample(truths, rng.randint(1, len(truths)))
    weighted = [(truth, rng.randint(-2, 4)) for truth in some]
    choices = [
        z3.Implies(some[0], x + k <= y),
        z3.AtMost(*some, abs(k) // 2),
        z3.AtLeast(*some, abs(k)),
        z3.PbLe(weighted, k),
        z3.PbGe(weighted, k),
        z3.PbEq(weighted, k),
        z3.Sum([z3.If(truth, 1, 0) for truth in some]) == x,
        z3.Or(z3.And([]), some[0]) == (x % 3 == abs(k)),
        x**2 == y + abs(k),
        z3.Xor(some[0], z3.Distinct(x, y, k)),
    ]
    table, word, n = z3.Array("table", z3.IntSort(), z3.IntSort()), z3.BitVec("word", 2), z3.Int("n")
    foreign = [
        z3.Store(table, x, k)[y] > x,
        z3.ForAll(n, z3.Implies(n > x, n > y + k)),
        z3.BV2Int(word + 1) == x,
        z3.Length(z3.Concat(z3.String("text"), z3.StringVal("ab"))) == x,
    ]
    return rng.choice(choices + foreign * is_foreign)


def z3py(count: int, _: Path) -> Results:
    numbers, truths = z3.Ints("x y z"), z3.Bools("p q r s")
    for seed in range(count):
        rng = random.Random(seed)
        formulas = [z3_formula(rng, numbers, truths, seed % 3 == 2) for _ in range(rng.randint(2, 6))]
        formulas += [z3.And(x >= -4, x <= 4) for x in numbers]
        solver = z3.Solver()
        solver.add(formulas)
        texts = {"sexpr": solver.sexpr() + "(check-sat)", "to_smt2": solver.to_smt2()}
        expected = str(solver.check())
        for name, text in texts.items():
            yield f"{name} {seed}", expected, output("z3", "-in", "-smt2", "-t:20000", text=text).strip()
        if seed % 3 == 0 and expected == "sat":
            optimize = z3.Optimize()
            optimize.add(formulas)
            lost = [optimize.add_soft(z3_formula(rng, numbers, truths, False), rng.randint(1, 5)) for _ in range(5)]
            answer = output("z3", "-in", text=optimize.sexpr() + "(get-objectives)")
            optimize.check()
            yield f"soft {seed}", str(lost[0].value()), "".join(re.findall(r"\( (\d+)\)", answer)) or answer


def pysmt(count: int, _: Path) -> Results:
    """One long dialogue, through the generic wrapper."""
    from pysmt import logics, shortcuts, typing

    shortcuts.get_env().factory.add_generic_solver("link", ["z3", "-smt2", "-in"], [logics.QF_LIA])
    names, rng = "abcd", random.Random(0)
    reference, depth = z3.Solver(), 0
    with shortcuts.Solver(name="link", logic=logics.QF_LIA) as solver:
        symbols = [shortcuts.Symbol(name, typing.INT) for name in names]
        # The wrapper loses track of what is declared inside a level.
        solver.add_assertion(shortcuts.Or([x.Equals(x + 0) for x in symbols] + [shortcuts.Plus(symbols) >= 0]))
        for query in range(count):
            factors, bound = [rng.randint(-4, 4) for _ in names], rng.randint(-9, 3)
            solver.push()
            reference.push()
            solver.add_assertion(shortcuts.Plus([x * k for x, k in zip(symbols, factors, strict=True)]) <= bound)
            reference.add(z3.Sum([z3.Int(x) * k for x, k in zip(names, factors, strict=True)]) <= bound)
            expected, depth = str(reference.check()), depth + 1
            yield f"query {query}", expected, "sat" if solver.solve() else "unsat"
            while depth > 0 and rng.random() < (0.7 if expected == "unsat" else 0.1):
                solver.pop()
                reference.pop()
                depth -= 1


# A goal whose name starts with `no` is false.
GOALS = """
module Goals
  use int.Int
  use int.EuclideanDivision
  use int.MinMax
  use real.RealInfix
  use map.Map
  use list.List
  use option.Option
  function f int : int
  type colour = Red | Green
  goal step: forall x y: int. x < y -> x + 1 <= y
  goal parity: forall x y: int. 2 * x <> 2 * y + 1
  goal chain: forall x y z: int. x <= y <= z -> z <= x -> x = y
  goal congruence: forall x y: int. x <= y -> y <= x -> f x = f y
  goal halves: forall x: int. 0 <= x -> 2 * div x 2 <= x
  goal remainder: forall x: int. 0 <= mod x 3 < 3
  goal middle: forall a b: real. a <. b -> a <. (a +. b) /. 2.0
  goal square: forall x: int. x * x >= 0
  goal choice: forall x: int. (if x < 0 then - x else x) >= 0
  goal lookup: forall m: map int int, i j: int. i = j -> m[i] = m[j]
  goal lists: forall l: list int, x y: int. x = y -> Cons x l = Cons y l
  goal options: forall x y: int. x + 0 = y -> Some x = Some y
  goal larger: forall x y: int. max x y >= x
  goal update: forall m: map int int, i: int. m[i <- 1][i] = 1
  goal colours: Red <> Green
  goal no_step: forall x y: int. x < y -> x + 2 <= y
  goal no_function: forall x y: int. f x = f y -> x = y
  goal no_square: forall x: int. x * x > 0
  goal no_lookup: forall m: map int int, i j: int. m[i] = m[j]
  goal no_colour: forall c: colour. c = Red
end
"""


def why3(_: int, scratch: Path) -> Results:
    (scratch / "goals.mlw").write_text(GOALS)
    output("why3", "-C", scratch / "why3.conf", "config", "detect")
    said = output("why3", "-C", scratch / "why3.conf", "prove", "-P", "z3", "-t", "20", scratch / "goals.mlw")
    for goal in re.findall(r"goal (\w+):", GOALS):
        found = re.search(rf"Goal {goal}\.\s+Prover result is: (\w+)", said)
        result = found[1] if found else "nothing"
        # Why3 does not trust `sat`, and calls it unknown too.
        answer = {"Valid": "unsat", "Unknown": "sat" if goal.startswith("no") else "unknown"}.get(result, result)
        yield goal, "sat" if goal.startswith("no") else "unsat", answer


COUNTER = """
module counter(input clock, input step);
  reg [3:0] count = 0;
  always @(posedge clock) if (step) count <= count == 9 ? 0 : count + 1;
  always @* assert(count <= LIMIT);
endmodule
"""


def smtbmc(_: int, scratch: Path) -> Results:
    """yosys writes no integers, so the design is taken down to single bits."""
    for limit, flags, expected in [(9, [], "PASSED"), (9, ["-i"], "PASSED"), (6, [], "FAILED"), (12, ["-i"], "FAILED")]:
        (scratch / "counter.v").write_text(COUNTER.replace("LIMIT", str(limit)))
        steps = f"read_verilog -formal {scratch}/counter.v; prep; techmap; opt -nodffe -nosdff; dffunmap"
        output("yosys", "-q", "-p", f"{steps}; write_smt2 -nobv -wires {scratch}/counter.smt2")
        said = output("yosys-smtbmc", "-s", "z3", "-t", "12", "--noprogress", *flags, scratch / "counter.smt2")
        yield f"count <= {limit} {flags}", expected, said.split()[-1] if said else "nothing"


CLIENTS: dict[str, Callable[[int, Path], Results]] = {"z3py": z3py, "pysmt": pysmt, "why3": why3, "smtbmc": smtbmc}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("clients", nargs="*", metavar="CLIENT", help=", ".join(CLIENTS))
    parser.add_argument("--count", type=int, default=60, help="problems for z3py, and queries for pySMT")
    parser.add_argument("--bin", type=Path, default=Path("target/release"))
    arguments = parser.parse_args()
    farkas, faults = arguments.bin.resolve() / "farkas", 0
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        (scratch / "z3").symlink_to(farkas)
        os.environ["PATH"] = f"{scratch}{os.pathsep}{os.environ['PATH']}"
        for client in arguments.clients or CLIENTS:
            os.environ["FARKAS_EVIDENCE"] = str(scratch / client)
            counts: collections.Counter[str] = collections.Counter()
            for name, expected, answer in CLIENTS[client](arguments.count, scratch):
                kind = "unknown" if "unknown" in (answer, expected) else "right" if answer == expected else "WRONG"
                counts[kind] += 1
                if kind == "WRONG":
                    print(f"{client}, {name}: expected {expected}, got {answer}")
            evidence = json.loads(output(farkas, "batch", scratch / client, "--json") or '{"counts":{"error":1}}')["counts"]
            faults += counts["WRONG"] + evidence.get("invalid", 0) + evidence["error"]
            print(f"{client}: {dict(counts)}; evidence {({kind: n for kind, n in evidence.items() if n})}", flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
