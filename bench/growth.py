"""Measure each reader, the checker and dialogues on N rows and on ten times as many. Linux only.

    python3 bench/growth.py target/release/farkas [N]

Each problem is a chain x0 < x1 < ... of N rows, or of N implications. With a model as its evidence, the time is
mostly that of the problem's reader. With a refutation of N steps, it includes that of the evidence.
A dialogue of N queries is solved, with its certificate checked and written.
"""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import measure

Lines = Iterator[str]


def ineq(n: int) -> Lines:
    yield from (f"x{i} - x{i + 1} <= -1" for i in range(n))


def cycle(n: int) -> Lines:
    yield from ineq(n)
    yield f"x{n} - x0 <= 0"


def smtlib(n: int, last: str = "") -> Lines:
    yield from (f"(declare-const x{i} Real)" for i in range(n + 1))
    yield from (f"(assert (< x{i} x{i + 1}))" for i in range(n))
    yield f"{last}(check-sat)"


def smtlib_cycle(n: int) -> Lines:
    return smtlib(n, f"(assert (not (< x0 x{n})))")


def mps(n: int) -> Lines:
    yield from ["NAME chain", "ROWS", " N cost", *(f" L r{i}" for i in range(n)), "COLUMNS"]
    for i in range(n + 1):
        yield from (f" x{i} r{row} {value}" for row, value in [(i - 1, -1), (i, 1)] if 0 <= row < n)
    yield from ["RHS", *(f" rhs r{i} -1" for i in range(n)), "ENDATA"]


def lp(n: int) -> Lines:
    yield from ["Minimize", " x0", "Subject To", *ineq(n), "End"]


def dimacs(n: int) -> Lines:
    yield from [f"p cnf {n + 1} {n + 2}", "1 0", *(f"-{i} {i + 1} 0" for i in range(1, n + 1)), f"-{n + 1} 0"]


def point(n: int) -> Lines:
    yield '{"farkas":1}'
    yield json.dumps({"claim": {"sat": {"model": {"values": {f"x{i}": i for i in range(n + 1)}}}}})


def certificate(n: int) -> Lines:
    yield '{"farkas":1}'
    yield '{"input":{"id":1,"assertion":1}}'
    for i in range(1, n + 1):
        row = {"row": {"sum": [[1, "x0"], [-1, f"x{i + 1}"]], "<=": -i - 1}} if i < n else {}
        yield json.dumps({"input": {"id": 2 * i, "assertion": i + 1}})
        yield json.dumps({"farkas": {"id": 2 * i + 1, "clause": [], **row, "sum": [[1, 2 * i - 1], [1, 2 * i]]}})
        yield json.dumps({"delete": [2 * i - 1, 2 * i]})
    yield json.dumps({"claim": {"unsat": {"fact": 2 * n + 1}}})


def vipr(n: int) -> Lines:
    yield from [f"VER 1.0\nVAR {n + 1}", *(f"x{i}" for i in range(n + 1)), f"INT 0 OBJ min 0 CON {n + 1} 0"]
    yield from (f"r{i} L -1 2 {i} 1 {(i + 1) % (n + 1)} -1" for i in range(n + 1))
    yield f"RTP infeas SOL 0 DER {n}"
    for i in range(1, n + 1):
        row = f"2 0 1 {i + 1} -1" if i < n else "0"
        yield f"d{i} L {-i - 1} {row} {{ lin 2 {n + i - 1 if i > 1 else 0} 1 {i} 1 }} -1"


def alethe(n: int) -> Lines:
    yield f"(assume last (not (< x0 x{n}))) (assume t0 (< x0 x1))"
    for i in range(1, n):
        known, link, goal = f"(< x0 x{i})", f"(< x{i} x{i + 1})", f"(< x0 x{i + 1})"
        yield f"(assume a{i} {link})"
        yield f"(step l{i} (cl (not {known}) (not {link}) {goal}) :rule la_generic :args (1.0 1.0 1.0))"
        yield f"(step t{i} (cl {goal}) :rule resolution :premises (l{i} t{i - 1} a{i}))"
    yield f"(step end (cl) :rule resolution :premises (t{n - 1} last))"


def lrat(n: int) -> Lines:
    yield from (f"{n + 2 + i} {i + 1} 0 {n + 1 + i if i > 1 else 1} {i + 1} 0" for i in range(1, n + 1))
    yield f"{2 * n + 3} 0 {2 * n + 2} {n + 2} 0"


def drat(n: int) -> Lines:
    yield from [*(f"{i + 1} 0" for i in range(1, n + 1)), "0"]


def solution(n: int) -> Lines:
    yield from (f"x{i} {i}" for i in range(n + 1))


def model(n: int) -> Lines:
    yield from ["sat (", *(f"(define-fun x{i} () Real {i}.0)" for i in range(n + 1)), ")"]


def paths(n: int) -> Lines:
    """A symbolic executor, eight branches deep at most, over a fixed set of variables."""
    yield from (f"(declare-const x{i} Int) (assert (<= 0 x{i} 999))" for i in range(200))
    for i in range(n):
        yield f"(push) (assert (< (+ x{i * 7 % 200} {i * 37 % 600}) x{i * i % 199})) (check-sat)"
        yield from ["(pop 8)"] * (i % 8 == 7)


def obligations(n: int) -> Lines:
    """Independent goals, each with names of its own."""
    yield "(declare-fun f (Int) Int)"
    for i in range(n):
        yield f"(push) (declare-const a{i} Int) (declare-const b{i} Int) (assert (<= a{i} b{i} (+ a{i} {i % 2})))"
        yield f"(assert (distinct (f a{i}) (f b{i}))) (check-sat) (pop)"


def unrolling(n: int) -> Lines:
    """A bounded model checker, whose problem grows by a step and a lemma with each query."""
    yield "(declare-const x0 Int) (assert (= x0 0))"
    for i in range(1, n + 1):
        yield f"(declare-const x{i} Int) (assert (or (= x{i} (+ x{i - 1} 1)) (= x{i} 0)))"
        yield f"(push) (assert (< x{i} 0)) (check-sat) (pop) (assert (>= x{i} 0))"


DIALOGUES: dict[str, Callable[[int], Lines]] = {"paths": paths, "obligations": obligations, "unrolling": unrolling}

CASES: dict[str, tuple[Callable[[int], Lines], Callable[[int], Lines]]] = {
    "`.ineq`": (ineq, point),
    "SMT-LIB": (smtlib, point),
    "MPS": (mps, point),
    "LP": (lp, point),
    "certificate": (cycle, certificate),
    "VIPR": (vipr, vipr),
    "Alethe": (smtlib_cycle, alethe),
    "DIMACS and LRAT": (dimacs, lrat),
    "DIMACS and DRAT": (dimacs, drat),
    "solution file": (mps, solution),
    "model": (smtlib, model),
}


def dialogues(farkas: str, sizes: tuple[int, int]) -> None:
    columns = f"CPU s, {sizes[0]:,} queries | CPU s, {sizes[1]:,} | Growth | MiB | MiB | Growth | Certificate, MB | MB | Growth"
    print(f"| Dialogue | {columns} |\n{'|---' * 10}|")
    with tempfile.TemporaryDirectory() as scratch:
        script, written = Path(scratch, "script.smt2"), Path(scratch, "script.cert")
        for name, writer in DIALOGUES.items():
            figures = []
            for n in sizes:
                script.write_text("\n".join(writer(n)))
                usage = measure([farkas, "solve", str(script), "-o", str(written)])
                figures.append((usage.cpu, usage.peak_mib, written.stat().st_size / 1e6))
            cells = (f"{few:.2f} | {many:.2f} | {many / few:.1f}" for few, many in zip(*figures, strict=True))
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main(farkas: str, rows: str = "30000") -> None:
    sizes = (int(rows), 10 * int(rows))
    dialogues(farkas, (sizes[0] // 10, sizes[1] // 10))
    print()
    print(f"| Input | CPU s, {sizes[0]:,} rows | CPU s, {sizes[1]:,} | Growth | MiB | MiB | Growth |\n{'|---' * 7}|")
    with tempfile.TemporaryDirectory() as scratch:
        paths = [f"{scratch}/problem", f"{scratch}/evidence"]
        for name, writers in CASES.items():
            usages = []
            for n in sizes:
                for path, writer in zip(paths, writers, strict=True):
                    Path(path).write_text("\n".join(writer(n)))
                usages.append(measure([farkas, "check", *(paths[1:] if name == "VIPR" else paths)]))
            (_, cpu, peak), (_, more_cpu, more_peak) = usages
            times = f"{cpu:.2f} | {more_cpu:.2f} | {more_cpu / cpu:.1f}"
            print(f"| {name} | {times} | {peak:.0f} | {more_peak:.0f} | {more_peak / peak:.1f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
