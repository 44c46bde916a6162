#!/usr/bin/env python3
"""Run the recipes of docs/other-tools.md and docs/ci.md against the real programs.
A right answer must pass, and a planted fault must not.

    campaigns/recipes.py [PRODUCER...] [--count N] [--bin DIR]

A recipe runs if its program is on PATH (highs, scip, soplex, cbc, glpsol, cadical, cryptominisat5, z3, yices-smt2, veriT) or its
module is installed (cvc5, gurobipy, cplex, docplex). The faults are: the answer held against a twin problem for which it is wrong,
a changed objective value, a changed value of a variable, and a proof that is cut short. Exit status 1 means that a case went wrong.
"""

import argparse
import collections
import contextlib
import importlib
import importlib.util
import io
import json
import math
import random
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import twins

ROOT = Path(__file__).resolve().parent.parent
PAGE = (ROOT / "docs/other-tools.md").read_text()
# The kinds of problem that each producer gets in turn: those that it can solve, and for which it writes this file.
LINEAR, MIXED = ["diet", "transport"], ["facilities", "whole_diet"]
NO_OPTIMUM = ["infeasible diet", "unbounded transport"]
SCRIPTS = ["QF_LRA", "QF_LIA", "QF_UFLIA", "QF_UFLRA", "QF_NRA"]
KINDS = {
    "HiGHS": [*LINEAR, *MIXED, *NO_OPTIMUM, "infeasible facilities"],
    "SCIP": [*LINEAR, *MIXED, *NO_OPTIMUM, "with_choices"],
    "SoPlex": [*LINEAR, *NO_OPTIMUM],
    "CBC": [*LINEAR, *MIXED, *NO_OPTIMUM, "infeasible facilities"],
    "GLPK": [*LINEAR, *MIXED, *NO_OPTIMUM],
    "Gurobi": [*LINEAR, *MIXED, *NO_OPTIMUM, "with_choices"],
    "Gurobi, with its own LP file": [*LINEAR, *MIXED, "with_choices"],
    "CPLEX": [*LINEAR, *MIXED, "with_choices"],
    "CPLEX, a basis": ["transport"],  # It writes no basis if a name has brackets.
    "docplex": [*LINEAR, *MIXED],
    "SoPlex, dual values or a Farkas ray": [*LINEAR, "infeasible diet", "infeasible transport"],
    "Exact SoPlex": [*LINEAR, *NO_OPTIMUM],
    "Exact SCIP": [*LINEAR, *MIXED, "infeasible facilities"],
    "cvc5": [*SCRIPTS, "QF_LIA with divisible", "QF_NRA"],
    "Any SAT solver, its answer": ["refuted", "satisfied"],
}


@dataclass(frozen=True)
class Recipe:
    producer: str
    run: str
    check: list[str]

    def kinds(self) -> list[str]:
        by_file = {"p.cnf": ["refuted"], "p.smt2": SCRIPTS, "p.mps": LINEAR, "p.lp": LINEAR}
        return KINDS.get(self.producer, by_file[self.check[1]])

    def module(self) -> str | None:
        """cvc5's makers publish it as a module, and the two commercial solvers' free editions are modules too."""
        name = self.producer.split(",")[0].lower()
        return {"gurobi": "gurobipy"}.get(name, name) if name in ("gurobi", "cplex", "docplex", "cvc5") else None

    def is_at_hand(self) -> bool:
        module, (program, option, *_) = self.module(), self.run.split()
        if module or not shutil.which(program):
            return bool(module and importlib.util.find_spec(module))
        is_new = program == "cadical" and option.startswith("--")
        return not is_new or option.split("=")[0] in output([program, "--help"], ROOT)


def recipes() -> list[Recipe]:
    promise = re.findall(r'^PROMISE="(.*)"$', PAGE, re.M)[0]
    rows = re.findall(r"^\| ([^|]+) \| `([^`]+)` \| `farkas ([^`]+)` \|$", PAGE, re.M)
    return [Recipe(producer, run, check.replace("$PROMISE", promise).split()) for producer, run, check in rows]


def output(command: list[str], folder: Path, given: str = "") -> str:
    return subprocess.run(command, cwd=folder, input=given, capture_output=True, text=True, timeout=120, check=False).stdout


def run_cvc5(words: list[str]) -> None:
    """Does with the module what the command line does."""
    cvc5, text, printed = importlib.import_module("cvc5"), Path("p.smt2").read_text(), []
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("tlimit-per", "20000")
    for option in (word[2:].replace("dump-", "produce-").partition("=") for word in words if word.startswith("--")):
        solver.setOption(option[0], option[2] or "true")

    def commands(script: str) -> Iterator[str]:
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "p.smt2")
        while not (command := parser.nextCommand()).isNull():
            yield command.invoke(solver, symbols)

    for response in commands(text):
        printed += [response, *commands({"sat": "(get-model)", "unsat": "(get-proof)"}.get(response.strip(), ""))]
    Path("p.out").write_text("".join(printed))


def produce(recipe: Recipe, folder: Path) -> None:
    name = recipe.module()
    if name is None:
        output(["bash", "-c", recipe.run], folder)
        return
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        module = importlib.import_module(name)
        scope: dict[str, Any] = {name: module}
        if name == "cvc5":
            return run_cvc5(shlex.split(recipe.run))
        if name == "gurobipy":
            module.setParam("OutputFlag", 0)
            scope["m"] = module.read("p.mps")
        elif name == "cplex":
            scope["c"] = module.Cplex("p.mps")
        else:
            scope["d"] = importlib.import_module("docplex.mp.model_reader").ModelReader.read("p.mps")
        exec(recipe.run, scope)


@dataclass(frozen=True)
class Case:
    file: str
    text: str
    twin: str
    # What `farkas solve --json` says, which the checker has accepted.
    truth: dict[str, Any]


def solve(farkas: str, text: str) -> dict[str, Any]:
    answer: dict[str, Any] = json.loads(output([farkas, "solve", "-", "--json", "--timeout", "20"], ROOT, text))
    return answer


@cache
def case(kind: str, seed: int, farkas: str) -> Case:
    rng = random.Random(f"{kind} {seed}")

    def is_satisfiable(text: str) -> bool:
        return bool(solve(farkas, text)["claims"][-1] == "sat")

    if kind in ("refuted", "satisfied"):
        file, (text, twin) = "p.cnf", twins.formula(rng, is_satisfiable)[:: 1 if kind == "refuted" else -1]
    elif kind.startswith("QF_"):
        file, (text, twin) = "p.smt2", twins.script(rng, kind, is_satisfiable)[:: 1 if seed % 3 else -1]
    else:
        outcome, family = f"optimal {kind}".split()[-2:]
        file, (text, twin) = "p.mps", (program.mps() for program in getattr(twins, outcome)(getattr(twins, family)(rng)))
    truth = solve(farkas, text)
    is_as_meant = file != "p.mps" or truth["claims"][0].startswith(outcome)
    return Case(file, text, twin, truth) if is_as_meant and "unknown" not in truth["claims"] else case(kind, seed + 1001, farkas)


def agrees(claims: list[str], truth: list[str]) -> bool:
    """An optimum may be proved as bounds, within the gap."""
    if not truth[0].startswith("optimal ") or not claims[0].startswith(("optimal ", "bounds ")):
        return claims == truth
    return all(math.isclose(Fraction(end), Fraction(truth[0].split()[1]), rel_tol=3e-4) for end in claims[0].split()[1:])


def changed(text: str, value: Fraction) -> str:
    """The text with each number that is about this one made greater by a tenth, except in the table of a log."""

    def change(found: re.Match[str]) -> str:
        return repr(float(value) * 1.1) if math.isclose(Fraction(found[0]), value, rel_tol=1e-6) else found[0]

    number = r"(?<![\w\[.#/-])-?\d+(/[1-9]\d*|(\.\d*)?([eE][-+]?\d{1,3})?)(?![\w\]])"
    return "".join(line if "|" in line else re.sub(number, change, line) for line in text.splitlines(keepends=True))


def faults(recipe: Recipe, problem: Case, evidence: bytes) -> Iterator[tuple[str, bytes]]:
    if recipe.check[2] in ("p.vipr", "p.lrat", "p.drat") or b"(step " in evidence:
        yield "cut short", evidence[: len(evidence) // 4]
    if "--optimal" in recipe.check and problem.truth["claims"][0].startswith("optimal "):
        text, values = evidence.decode(), [Fraction(value) for value in problem.truth["model"].values()]
        for what, value in [("objective", Fraction(problem.truth["claims"][0].split()[1])), ("value", max(values))]:
            if changed(text, value) != text:
                yield f"changed {what}", changed(text, value).encode()


def in_a_pipeline(problem: Case, is_right: bool, farkas: str, folder: Path) -> Iterator[tuple[str, str]]:
    """The other two commands that open docs/ci.md: for a value alone, and for a folder."""
    claim = problem.truth["claims"][0].split()
    expected = " ".join([claim[0], *(repr(float(Fraction(value))) for value in claim[1:])])
    for command in re.findall(r"^\$ farkas ((?:solve|batch) .* --loosen [^>\n]*)", (ROOT / "docs/ci.md").read_text(), re.M)[:2]:
        name, _, *options = shlex.split(re.sub('"optimal .*"', f'"{expected}"', command))
        words = [farkas, name, "p.mps" if name == "solve" else ".", *options]
        status = subprocess.run(words, cwd=folder, capture_output=True, timeout=120, check=False).returncode
        yield f"{'right' if is_right else 'twin'} in {name}", "" if status == int(not is_right) else f"exit status {status}"


def trial(recipe: Recipe, problem: Case, farkas: str, folder: Path) -> Iterator[tuple[str, str]]:
    """Each check of one answer: its name, and what went wrong if anything did."""

    def check() -> tuple[dict[str, Any], str]:
        report = output([farkas, *recipe.check, "--json", "--timeout", "60"], folder)
        return json.loads(report or '{"verdict": "an error"}'), report[:400]

    (folder / problem.file).write_text(problem.text)
    produce(recipe, folder)
    report, said = check()
    yield "right", "" if report["verdict"] == "valid" and agrees(report["claims"], problem.truth["claims"]) else said or "an error"
    file = folder / recipe.check[2]
    evidence = file.read_bytes() if file.exists() else b""
    is_promised = recipe.check[1:3] == ["p.mps", "p.sol"] and "--gap" in recipe.check
    if is_promised:
        yield from in_a_pipeline(problem, True, farkas, folder)
    for name, damaged in faults(recipe, problem, evidence):
        file.write_bytes(damaged)
        report, said = check()
        yield name, "" if report["verdict"] == "invalid" else said or "an error"
    (folder / problem.file).write_text(problem.twin)
    if recipe.check[1] != problem.file:
        produce(recipe, folder)
    file.write_bytes(evidence)
    report, said = check()
    is_refused = report["verdict"] == "invalid" or (report["verdict"], recipe.check[2]) == ("incomplete", "p.vipr")
    yield "twin", "" if is_refused else said or "an error"
    if is_promised:
        yield from in_a_pipeline(problem, False, farkas, folder)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("producers", nargs="*", help="run only the recipes whose first column holds one of these words")
    parser.add_argument("--count", type=int, default=21, help="problems for each recipe")
    parser.add_argument("--bin", type=Path, default=ROOT / "target/release", help="where farkas is")
    parser.add_argument("--keep", type=Path, help="where to keep the files of the cases that go wrong")
    arguments = parser.parse_args()
    farkas, wrong = str(arguments.bin.resolve() / "farkas"), 0
    for recipe in recipes():
        if arguments.producers and not any(word in recipe.producer for word in arguments.producers):
            continue
        if not recipe.is_at_hand():
            print(f"{recipe.producer}: not installed")
            continue
        tally: collections.Counter[tuple[bool, bool]] = collections.Counter()
        for number in range(arguments.count):
            seed, place = divmod(number, len(recipe.kinds()))
            with tempfile.TemporaryDirectory() as folder:
                for name, complaint in trial(recipe, case(recipe.kinds()[place], seed, farkas), farkas, Path(folder)):
                    tally[name.startswith("right"), not complaint] += 1
                    if complaint:
                        print(f"  {recipe.producer}, {recipe.kinds()[place]} {seed}, {name}: {complaint.strip()}")
                    if complaint and arguments.keep:
                        kept = re.sub(r"\W+", "-", f"{recipe.producer} {number} {name}")
                        shutil.copytree(folder, arguments.keep / kept, dirs_exist_ok=True)
        wrong += tally[True, False] + tally[False, False]
        passed, refused = (f"{tally[kind, True]} of {tally[kind, True] + tally[kind, False]}" for kind in (True, False))
        print(f"{recipe.producer}: {passed} checks of right answers pass, and {refused} of faults fail", flush=True)
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
