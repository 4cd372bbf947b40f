"""`make compare`: times two builds of the library in one interleaved run. See docs/performance.md."""

import argparse
from pathlib import Path

import ours
import plan
from library import load
from ours import Setup
from timing import measure

USUAL = [
    plan.OVERLAP,
    Setup(option="piecewise"),
    Setup("ctu"),
    Setup(work="staggered"),
    Setup(work="centered"),
    plan.LONG_MOVES,
    plan.OVERLAP_POLYGONS,
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path)
    parser.add_argument("after", type=Path)
    parser.add_argument("--only", nargs="+", metavar="WORD", help="other cases, chosen as by main.py")
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()

    setups = plan.chosen(arguments.only) if arguments.only else USUAL
    builds = {"before": load(arguments.before), "after": load(arguments.after)}
    cases = {
        f"{setup.name}, {build}": ours.case(library, setup)
        for setup in setups
        for build, library in builds.items()
    }
    measure(cases, arguments.rounds)

    print("| Case | Before, ns a cell | After | Ratio |\n|---|--:|--:|--:|")
    for setup in setups:
        old, new = (cases[f"{setup.name}, {build}"].nanoseconds for build in builds)
        print(f"| {setup.name} | {old:.1f} | {new:.1f} | {new / old:.3f} |")


if __name__ == "__main__":
    main()
