"""Compare checking HiGHS's optimum, from the basis in its solution file, with solving the program afresh.

python3 bench/optimum.py target/release/farkas PROBLEM.mps...
"""

import statistics
import sys
import tempfile

from measure import measure

CHECKS = {
    "tolerance": ["--tolerance", "1e-6", "--optimal"],
    "loosened": ["--loosen", "1e-9", "--optimal", "--gap", "1e-4"],
}


def main(farkas: str, *problems: str) -> None:
    shares: dict[str, list[float]] = {name: [] for name in ["basis", *CHECKS]}
    print(f"{'CPU s':24}{'solve':>10}", *(f"{name:>9}" for name in shares))
    for problem in problems:
        with tempfile.TemporaryDirectory() as scratch:
            solution, basis = f"{scratch}/p.sol", f"{scratch}/p.bas"
            measure(["highs", problem, "--solution_file", solution, "--write_basis_file", basis])
            solving = measure([farkas, "solve", problem]).cpu
            commands = [[basis], *([solution, *options] for options in CHECKS.values())]
            times = [measure([farkas, "check", problem, *words]).cpu for words in commands]
        for share, time in zip(shares.values(), times, strict=True):
            share.append(time / solving)
        print(f"{problem.rsplit('/')[-1]:24}{solving:10.2f}", *(f"{time:9.2f}" for time in times), flush=True)
    print(f"{'share of solving':34}", *(f"{statistics.geometric_mean(share):9.2f}" for share in shares.values()))


if __name__ == "__main__":
    main(*sys.argv[1:])
