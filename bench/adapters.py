#!/usr/bin/env python3
"""Time the reading of a model with a million non-zeros, beside the library's own MPS writer.

    bench/adapters.py [LIBRARY...] [--rows N]

Needs the package farkas, from a release build, and the libraries in python/requirements-test.txt. Times are CPU seconds of the
process, the least of three runs. "Reading" ends with the exact text of the problem; "parsed" adds the trusted reader's pass over it.
"""

import argparse
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "campaigns"))

from farkas._posed import pose
from models import LIBRARIES, library
from models.model import Model, Row, Variable

import farkas


def large_model(rows: int) -> Model:
    """Twenty non-zeros in a row, half of them whole numbers, and as many columns as rows."""
    rng = random.Random(1)

    def number() -> float:
        return rng.randint(1, 9999) / rng.choice([1, 100])

    variables = [Variable(f"x{j}", 0, 100, integer=j % 2 == 0) for j in range(rows)]
    constraints = [Row(f"r{i}", {j: number() for j in rng.sample(range(rows), 20)}, high=number()) for i in range(rows)]
    return Model(variables, constraints, {j: -number() for j in range(rows)})


def seconds(work: Callable[[], object], runs: int) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(runs))


def measure(name: str, model: Model, folder: Path, runs: int) -> str:
    module = library(name)
    built = module.build(model)
    theirs = seconds(lambda: module.WAYS["plain.mps"](built, folder / "model.mps"), runs)
    ours = seconds(lambda: pose(built), runs)
    parsed = seconds(lambda: farkas.check(built, "unknown\n"), runs)
    return f"| {name} | {theirs:.2f} s | {ours / theirs:.2f} | {parsed / theirs:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("libraries", nargs="*", default=[name for name in LIBRARIES if name != "scipy"], metavar="LIBRARY")
    parser.add_argument("--rows", type=int, default=50_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    model = large_model(options.rows)
    print("| Library | Its MPS writer | Reading, over that | Reading and parsing, over that |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.libraries:
            print(measure(name, model, Path(folder), options.runs), flush=True)


if __name__ == "__main__":
    main()
