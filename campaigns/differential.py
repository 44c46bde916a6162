#!/usr/bin/env python3
"""Compare farkas with exact peers on seeded random problems, and have z3 judge what our readers made of each file.

    campaigns/differential.py [KIND...] [--count N]

Needs `cargo build --release --workspace`, PyPI's z3-solver, highspy, pyscipopt and pulp, and glpsol and esolver on PATH.
Every certificate is stored and checked again by farkas-check. Exit status 1 means a disagreement or a fault.
"""

import argparse
import collections
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import polynomials
import programs
import scripts
import z3

KINDS = [*scripts.LOGICS, "QF_NRA", "QF_NIA", "LP", "MILP"]
FAR = 10**40  # no vertex of these programs comes near it


def output(*command: object) -> str:
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    return result.stdout if result.returncode in (0, 3) and "bug" not in result.stderr else f"FAULT {result.stderr[:200]}"


@dataclass(frozen=True)
class Trial:
    bin: Path
    scratch: Path
    method: str
    timeout: int

    def ours(self, path: Path) -> str:
        certificate = self.scratch / "answer.cert"
        options = ["-o", certificate, "--method", self.method, "--timeout", self.timeout]
        claim = output(self.bin / "farkas", "solve", path, *options).partition("\n")[0]
        if claim == "unknown" or claim.startswith("FAULT"):
            return claim
        verdict = output(self.bin / "farkas-check", path, certificate).partition("\n")[0]
        return claim if verdict == f"valid {claim}" else f"FAULT {claim}, but {verdict}"

    def z3(self, formula: z3.BoolRef) -> str:
        solver = z3.Solver()
        solver.set(timeout=1000 * self.timeout)
        solver.add(formula)
        return str(solver.check())

    def script(self, text: str) -> Iterator[str]:
        path = self.scratch / "problem.smt2"
        path.write_text(text)
        claim, written = self.ours(path), z3.And(z3.parse_smt2_string(text))
        if claim not in ("sat", "unsat"):
            yield "open" if claim == "unknown" else claim
            return
        yield judged(claim, [self.z3(written)], [claim])
        read = z3.And(z3.parse_smt2_string(output(self.bin / "farkas", "print", path)))
        yield judged("reading", [self.z3(written != read)], ["unsat"])

    def confirms(self, claim: str, program: str, label: str) -> str:
        """Has z3 decide a claim about a program in the form that `farkas print` has, with no use of its optimiser."""
        word, _, value = claim.partition(" ")
        parsed = z3.Optimize()
        parsed.from_string(program)
        # z3 keeps a maximisation as the least of its negation.
        (loss,), sign = parsed.objectives(), 1 if "(maximize " in program else -1
        feasible, total = z3.And(*parsed.assertions()), -(z3.ToReal(loss) if z3.is_int(loss) else loss)
        if word == "optimal":
            best = z3.RealVal(str(sign * Fraction(value)))
            return judged(label, [self.z3(z3.And(feasible, part)) for part in (total == best, total > best)], ["sat", "unsat"])
        if word == "unbounded":
            return judged(label, [self.z3(z3.And(feasible, total > FAR))], ["sat"])
        return judged(label, [self.z3(feasible)], ["unsat"])

    def qsopt(self, path: Path) -> str:
        solution = self.scratch / "esolver.sol"
        solution.unlink(missing_ok=True)
        output("esolver", "-O", solution, path)
        text = solution.read_text() if solution.exists() else ""
        value, status = re.search(r"Value = (\S+)", text), re.search(r"INFEASIBLE|UNBOUNDED", text)
        return f"optimal {Fraction(value[1])}" if value else status[0].lower() if status else "unknown"

    def program(self, model: programs.Program) -> Iterator[str]:
        claims = {}
        for name, write in programs.WRITERS.items():
            write(model, self.scratch / name)
            claims[name] = self.ours(self.scratch / name)
        name, claim = next(((name, claim) for name, claim in claims.items() if claim != "unknown"), ("", "unknown"))
        if claim == "unknown" or claim.startswith("FAULT"):
            yield "open" if claim == "unknown" else claim
            return
        yield self.confirms(claim, programs.smtlib(model), claim.partition(" ")[0])
        for name, other in claims.items():
            yield "open" if other == "unknown" else "agrees: writer" if other == claim else f"DIFFERS: {name} gives {other}"
        name = random.Random(repr(model)).choice(list(claims))
        yield self.confirms(claim, output(self.bin / "farkas", "print", self.scratch / name), "reading")
        if not model.integers:
            yield judged("QSopt_ex", [self.qsopt(self.scratch / "glpk.mps")], [claim])

    def run(self, kind: str, rng: random.Random) -> Iterator[str]:
        if kind in ("LP", "MILP"):
            return self.program(programs.program(rng, kind == "MILP"))
        if kind in scripts.LOGICS:
            return self.script(scripts.script(rng, kind))
        return self.script(polynomials.system(rng, "Real" if kind == "QF_NRA" else "Int"))


def judged(label: str, answers: list[str], expected: list[str]) -> str:
    if any(answer not in (wanted, "unknown") for answer, wanted in zip(answers, expected)):
        return f"DIFFERS: {label}: the peer has {answers}, not {expected}"
    return "open for the peer" if "unknown" in answers else f"agrees: {label}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--bin", type=Path, default=Path("target/release"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=2000, help="problems of each kind")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--timeout", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="leave the files of the last problem in this folder")
    options = parser.parse_args()
    if unknown := set(options.kinds) - set(KINDS):
        parser.error(f"there is no kind {unknown.pop()}")
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(options.bin, options.keep or Path(scratch), options.method, options.timeout)
        for kind in options.kinds:
            tally = collections.Counter[str]()
            for seed in range(options.first, options.first + options.count):
                for outcome in trial.run(kind, random.Random(f"{kind} {seed}")):
                    is_wrong = outcome.startswith(("FAULT", "DIFFERS"))
                    tally["WRONG" if is_wrong else outcome] += 1
                    if is_wrong or outcome == "open":
                        print(f"{kind} seed {seed}: {outcome}", flush=True)
            print(f"{kind}: {', '.join(f'{count} {outcome}' for outcome, count in sorted(tally.items()))}", flush=True)
            failed |= "WRONG" in tally
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
