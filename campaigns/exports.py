#!/usr/bin/env python3
"""Build seeded random models in modelling libraries, export them each way, and hold farkas's answer to the library's own.

    campaigns/exports.py [LIBRARY...] [--count N] [--keep FOLDER]

Needs `cargo build --release`, and PyPI's pulp, pyomo, highspy, pyscipopt, ortools, mip, gurobipy and z3-solver.
A file must give the answer of its model, less what its writer is known to leave out. Any other answer is a difference, unless
the names are awkward and neither Gurobi's reader nor SCIP's finds the model in the file. Exit status 1 means a difference.
"""

import argparse
import collections
import contextlib
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import astuple, dataclass, fields
from fractions import Fraction
from pathlib import Path

from models import library
from models.generate import random_model
from models.losses import LOSSES, written
from models.model import Model, Result, smtlib


@dataclass(frozen=True)
class Finding:
    file: str
    tool: str
    expected: str
    lost: str
    outcome: str
    ours: str
    naming: str


def as_result(claim: str) -> Result:
    status, _, value = claim.partition(" ")
    return Result(status, float(Fraction(value)) if status == "optimal" else None)


def read_by_peers(path: Path) -> Iterator[Result]:
    import gurobipy
    import pyscipopt
    from models import with_gurobipy, with_pyscipopt

    with contextlib.suppress(gurobipy.GurobiError, UnicodeError):
        yield with_gurobipy.solve(gurobipy.read(str(path), with_gurobipy.environment()))
    with contextlib.suppress(Exception):
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(path))
        yield with_pyscipopt.solve(scip)


@dataclass(frozen=True)
class Trial:
    program: Path
    folder: Path

    def ours(self, path: Path, *options: str) -> str:
        command = [str(self.program), "solve", str(path), "--json", "--timeout", "2", *options]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        if result.returncode not in (0, 3):
            cause = [line for line in result.stderr.splitlines() if not line.startswith(" ")][-1:]
            return f"{'refused' if result.returncode == 2 else 'FAULT'}: {''.join(cause).rpartition(path.name)[2]}"
        return "unknown" if result.returncode else str(json.loads(result.stdout)["answer"]).replace("unsat", "infeasible")

    def exact(self, model: Model) -> str:
        path = self.folder / "model.smt2"
        path.write_text(smtlib(model))
        return self.ours(path)

    def judge(self, path: Path, expected: str, naming: str) -> tuple[str, str]:
        ours = self.ours(path)
        if ours == "unknown" or ours.startswith("FAULT"):
            return "open" if ours == "unknown" else "DIFFERS", ours
        if as_result(expected).agrees(ours):
            return "agrees", ours
        # Rounded digits can break an equation by less than any solver's tolerance.
        if ours == "infeasible" and as_result(expected).agrees(self.ours(path, "--loosen", "1e-9")):
            return "agrees when loosened", ours
        is_readable = naming == "plain" or any(result.agrees(expected) for result in read_by_peers(path))
        if ours.startswith("refused"):
            return "refused" if is_readable else "garbled and refused", ours
        return "DIFFERS" if is_readable else "garbled", ours

    def run(self, tool: str, seed: int) -> list[Finding]:
        module = library(tool)
        model = random_model(random.Random(f"{tool} {seed}"), module.FEATURES)
        exact = self.exact(model)

        def only(outcome: str, detail: object) -> list[Finding]:
            return [Finding(f"{tool}-{seed}", tool, exact, "", outcome, str(detail).partition("\n")[0], model.naming)]

        if exact == "unknown":
            return only("open", exact)
        try:
            result = module.solve(module.build(model))
        except Exception as error:
            return only("the library fails", repr(error))
        if not result.agrees(exact):
            return only("the library's answer is wrong" if z3_confirms(model, exact) else "DIFFERS", result)
        findings = []
        for way, write in module.WAYS.items():
            path = self.folder / f"{tool}-{seed}-{way}"
            try:
                write(module.build(model), path)
                if not path.stat().st_size:
                    raise ValueError("the file is empty")
            except Exception as error:
                findings += only("the library fails", repr(error))
                continue
            rest, lost = written(model, tool, way)
            expected = self.exact(rest) if lost else exact
            findings.append(Finding(path.name, tool, expected, " ".join(lost), *self.judge(path, expected, model.naming), model.naming))
        return findings


def z3_confirms(model: Model, claim: str) -> bool:
    """With no use of z3's optimiser."""
    import z3

    *facts, goal, _ = smtlib(model).splitlines()
    gain, sign = goal.replace("(maximize", "(+ 0.0").replace("(minimize", "(-"), 1 if model.maximize else -1
    *rows, named = z3.parse_smt2_string(f"{''.join(facts)}(declare-const gain Real)(assert (= gain {gain}))")
    word, _, value = claim.partition(" ")
    total, best = z3.Real("gain"), z3.RealVal(str(sign * Fraction(value or 0)))
    questions = {"optimal": [(total == best, z3.sat), (total > best, z3.unsat)], "unbounded": [(total > 10**40, z3.sat)]}
    solver = z3.Solver()
    solver.set(timeout=5000)
    solver.add(*rows, named)
    return all(solver.check(question) == answer for question, answer in questions.get(word, [(z3.BoolVal(True), z3.unsat)]))


def silence() -> None:
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def campaign(trial: Trial, tool: str, seeds: range) -> Iterator[Finding]:
    """Each library gets a process: some cannot be loaded together, and some crash."""
    pool = ProcessPoolExecutor(1, initializer=silence)
    for seed in seeds:
        try:
            yield from pool.submit(trial.run, tool, seed).result()
        except BrokenProcessPool:
            yield Finding(f"{tool}-{seed}", tool, "", "", "the library fails", "a crash", "")
            pool = ProcessPoolExecutor(1, initializer=silence)
    pool.shutdown()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tools", nargs="*", default=list(LOSSES), metavar="LIBRARY", help=", ".join(LOSSES))
    parser.add_argument("--bin", type=Path, default=Path("target/release"))
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="models for each library")
    parser.add_argument("--keep", type=Path, help="leave the files in this folder, with index.tsv")
    options = parser.parse_args()
    if unknown := set(options.tools) - set(LOSSES):
        parser.error(f"there is no library {unknown.pop()}")
    findings: list[Finding] = []
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(options.bin.resolve() / "farkas", Path(scratch))
        for tool in options.tools:
            found = list(campaign(trial, tool, range(options.first, options.first + options.count)))
            for each in found:
                if each.outcome in ("DIFFERS", "refused", "garbled", "open"):
                    print(f"{each.file}: {each.outcome}, with {each.naming} names: {each.ours:.150}, for {each.expected:.40}")
            tally = collections.Counter(each.outcome for each in found)
            print(f"{tool}: {', '.join(f'{count} {outcome}' for outcome, count in sorted(tally.items()))}", flush=True)
            findings += found
        if options.keep:
            shutil.copytree(scratch, options.keep, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.smt2"))
            rows = [tuple(field.name for field in fields(Finding)), *map(astuple, findings)]
            (options.keep / "index.tsv").write_text("".join("\t".join(row) + "\n" for row in rows))
    return int(any(each.outcome == "DIFFERS" for each in findings))


if __name__ == "__main__":
    sys.exit(main())
