#!/usr/bin/env python3
"""Time farkas-verified beside farkas-check, on the same certificates. Needs GNU time.

    bench/verified.py target/release verified/.lake/build/bin/farkas-verified FOLDER...

The first argument is the folder of farkas and farkas-check. Each plain problem in a FOLDER that has a `.cert` beside it
is one case. Times are CPU seconds, and ours includes printing the normal form. The run fails if two verdicts differ,
unless one is `incomplete`.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from compare import GRAIN, PROBLEMS, TRIVIAL
from measure import Run, run


def verdict(result: Run) -> str:
    return result.output.partition("\n")[0]


def both(programs: Path, verified: str, problem: Path) -> tuple[Run, Run]:
    certificate = str(problem.with_suffix(".cert"))
    theirs = run([str(programs / "farkas-check"), str(problem), certificate])
    with tempfile.NamedTemporaryFile() as normal:
        script = '"$0" print --normal "$1" > "$2" 2> /dev/null && exec "$3" "$2" "$4"'
        ours = run(["sh", "-c", script, str(programs / "farkas"), str(problem), normal.name, verified, certificate])
    return ours, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", type=Path)
    parser.add_argument("verified")
    parser.add_argument("folders", type=Path, nargs="+")
    arguments = parser.parse_args()
    differences = 0
    print("| Folder | Certificates | Both valid | Ratio | Worst | Peak MiB | That of farkas-check |\n" + "|---" * 7 + "|")
    for folder in arguments.folders:
        files = sorted(path for path in folder.iterdir() if path.suffix in (*PROBLEMS, ".vipr"))
        cases = [problem for problem in files if problem.with_suffix(".cert").exists()]
        valid = []
        for problem in cases:
            ours, theirs = both(arguments.programs, arguments.verified, problem)
            print(f"{problem.name}: {ours.usage.cpu:.3f} s, {theirs.usage.cpu:.3f} s, {verdict(ours)[:40]}", file=sys.stderr)
            if verdict(ours) != verdict(theirs) and 3 not in (ours.status, theirs.status):
                differences += 1
                print(f"{problem} differs:\n{ours.output}{theirs.output}", file=sys.stderr)
            elif ours.status == theirs.status == 0:
                valid.append((ours.usage, theirs.usage))
        ratios = [(own.cpu + GRAIN) / (other.cpu + GRAIN) for own, other in valid if max(own.cpu, other.cpu) >= TRIVIAL]
        speed = f"{statistics.geometric_mean(ratios):.1f} on {len(ratios)} | {max(ratios):.1f}" if ratios else "- | -"
        peaks = " | ".join(f"{max((pair[side].peak_mib for pair in valid), default=0):.0f}" for side in (0, 1))
        print(f"| {folder.name} | {len(cases)} | {len(valid)} | {speed} | {peaks} |")
    sys.exit(1 if differences else 0)


if __name__ == "__main__":
    main()
