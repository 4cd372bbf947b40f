"""`make compare`: times two builds of the library in one interleaved run. See docs/performance.md."""

import argparse
import ctypes
from pathlib import Path

import ours
from meshes import grid
from timing import Case, measure


def cases_of(path: Path) -> dict[str, Case]:
    library = ctypes.CDLL(str(path.resolve()))
    mesh = grid(1024)
    polygons = grid(256, cells="quadrilaterals")
    return {
        "Cycle": ours.remap(library, mesh, 8),
        "Cycle, piecewise": ours.remap(library, mesh, 8, limiter=("LIMITER_PIECEWISE",)),
        "Cycle, multi-point CTU": ours.remap(library, mesh, 8, method=("METHOD_MULTIPOINT_CTU",)),
        "remap_staggered": ours.hydro(library, mesh, "staggered"),
        "remap_centered": ours.hydro(library, mesh, "centered"),
        "One field, long moves": ours.remap(library, grid(256, "long"), None),
        "Cycle, polygon mesh": ours.remap(library, polygons, 8),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path)
    parser.add_argument("after", type=Path)
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()

    before, after = cases_of(arguments.before), cases_of(arguments.after)
    in_turn = {}
    for name in before:
        in_turn[f"{name}, before"] = before[name]
        in_turn[f"{name}, after"] = after[name]
    measure(in_turn, arguments.rounds, slow=set())

    print("| Case | Before, ns a cell | After | Ratio |\n|---|--:|--:|--:|")
    for name in before:
        old, new = before[name].nanoseconds, after[name].nanoseconds
        print(f"| {name} | {old:.1f} | {new:.1f} | {new / old:.3f} |")


if __name__ == "__main__":
    main()
