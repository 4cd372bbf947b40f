"""`make bench`: one interleaved run of this library, an array copy and two peers. See docs/performance.md."""

import argparse
import ctypes
from functools import partial
from importlib import import_module
from pathlib import Path

import ours
import peers
from library import CONSTANTS, RemapError
from meshes import grid
from timing import Case, array_copy, measure

N, SMALL, TENFOLD = 1024, 256, 810
SIZES = (64, 128, 256, 512, 2048, 4096)
TRACER_COUNTS = (1, 16, 32, 64)

COPY, CYCLE, FIELD = "Array copy", "Cycle", "A further remap_field call"
MCTU, CLAWPACK = "One field, multi-point CTU", "Clawpack, one scalar"
LONG, GRADED = "One field, long moves", "One field, long moves, graded 100:1"
POLYGONS = ("quadrilaterals", "hexagons")


def at(name: str, n: int) -> str:
    return f"{name}, {n}²"


def with_tracers(count: int) -> str:
    return f"Cycle, {count} tracer{'s' * (count > 1)}"


def own_cases(library: ctypes.CDLL) -> dict[str, Case]:
    """A cycle is set_grids, density and 8 tracers."""
    remap, mesh = partial(ours.remap, library), grid(N)
    cases = {COPY: array_copy(), CYCLE: remap(mesh, 8), "Cycle, random motion": remap(grid(N, "random"), 8)}
    cases |= {with_tracers(count): remap(mesh, count) for count in TRACER_COUNTS}
    cases["One field"] = remap(mesh, None)
    cases[FIELD] = remap(mesh, None, with_grids=False)
    cases[f"{FIELD}, random motion"] = remap(grid(N, "random"), None, with_grids=False)
    cases |= {f"remap_{call}": ours.hydro(library, mesh, call) for call in ("staggered", "centered")}
    cases["Cycle, r-z"] = remap(mesh, 8, geometry=("GEOMETRY_RADIUS_Y",))
    cases["Cycle, first order"] = remap(mesh, 8, order=(1,))
    cases |= {
        f"Cycle, {name}": remap(mesh, 8, limiter=(f"LIMITER_{name.upper()}",))
        for name in ("piecewise", "steepening")
    }
    cases |= {
        f"Cycle, {layout}": remap(mesh, 8, layout)
        for layout in ("in place", "padded", "components innermost")
    }
    cases["Cycle, 2 threads"] = remap(mesh, 8, threads=(2,))
    cases["Cycle, portable"] = remap(mesh, 8, simd=("SIMD_PORTABLE",))
    cases |= avx2_cases(library)
    cases[MCTU] = remap(mesh, None, method=("METHOD_MULTIPOINT_CTU",))
    cases["Cycle, multi-point CTU"] = remap(mesh, 8, method=("METHOD_MULTIPOINT_CTU",))
    cases |= {at(CYCLE, n): remap(grid(n), 8) for n in SIZES}
    for n in (SMALL, TENFOLD):
        cases[at(LONG, n)] = remap(grid(n, "long"), None)
        cases[at(GRADED, n)] = remap(grid(n, "long", grading=100), None)
    return cases | {
        f"Cycle, polygon mesh of {cells}": remap(grid(SMALL, cells=cells), 8) for cells in POLYGONS
    }


def avx2_cases(library: ctypes.CDLL) -> dict[str, Case]:
    """The headline cases as a processor without AVX-512 runs them."""
    remap, mesh, avx2 = partial(ours.remap, library), grid(N), ("SIMD_AVX2",)
    try:
        return {
            "Cycle, AVX2": remap(mesh, 8, simd=avx2),
            "Cycle, 2 threads, AVX2": remap(mesh, 8, threads=(2,), simd=avx2),
            "remap_staggered, AVX2": ours.hydro(library, mesh, "staggered", simd=avx2),
            "Cycle, polygon mesh of quadrilaterals, AVX2": remap(
                grid(SMALL, cells=POLYGONS[0]), 8, simd=avx2
            ),
        }
    except RemapError as error:
        if error.status != CONSTANTS["ERROR_UNSUPPORTED"]:
            raise
        print(f"left out: {error}")
        return {}


def peer_cases() -> dict[str, Case]:
    cases = {f"MEDCoupling, {cells}": peers.medcoupling(grid(SMALL, cells=cells)) for cells in POLYGONS}
    return cases | {
        "MEDCoupling, long moves": peers.medcoupling(grid(SMALL, "long", POLYGONS[0])),
        CLAWPACK: peers.clawpack(N),
    }


def report(cases: dict[str, Case]) -> None:
    cost = {name: case.nanoseconds for name, case in cases.items()}
    print("\n| Case | ns a cell | Array copies | Bytes a cell | General route |\n|---|--:|--:|--:|--:|")
    for name, case in cases.items():
        held = f"{case.held_bytes / case.cells:.0f}" if case.held_bytes else ""
        general = f"{case.general_cells / case.cells:.0%}" if case.general_cells else ""
        nanoseconds = f"{cost[name]:.2f}" if name == COPY else f"{cost[name]:.0f}"
        print(f"| {name} | {nanoseconds} | {cost[name] / cost[COPY]:.0f} | {held} | {general} |")

    print("\n| Ratio | Measured |\n|---|--:|")
    for count in (16, 64):
        each = (cost[with_tracers(count)] - cost[CYCLE]) / (count - 8)
        print(f"| Each further tracer from 8 to {count}, in array copies | {each / cost[COPY]:.1f} |")
    variants = ("r-z", "steepening", "in place", "padded", "AVX2", "portable")
    ratios = [(f"Cycle, {variant}", CYCLE) for variant in variants] + [(CYCLE, "Cycle, 2 threads")]
    ratios += [(at(name, TENFOLD), at(name, SMALL)) for name in (LONG, GRADED)]
    ratios += [(CLAWPACK, CYCLE), (CLAWPACK, MCTU), ("MEDCoupling, long moves", at(LONG, SMALL))]
    ratios += [(f"MEDCoupling, {cells}", f"Cycle, polygon mesh of {cells}") for cells in POLYGONS]
    for over, under in ratios:
        if over in cost and under in cost:
            print(f"| {over} / {under} | {cost[over] / cost[under]:.2f} |")
    by_size = [cost[CYCLE], *(cost[at(CYCLE, n)] for n in SIZES if n >= 128)]
    print(f"| Dearest / cheapest cycle, 128² to 4096² | {max(by_size) / min(by_size):.2f} |")


def plot(cases: dict[str, Case], path: Path) -> None:
    import_module("matplotlib").use("agg")
    figure, (left, right) = import_module("matplotlib.pyplot").subplots(
        1, 2, figsize=(9, 3.2), layout="constrained"
    )
    sizes, counts = sorted([*SIZES, N]), sorted([*TRACER_COUNTS, 8])
    left.semilogx(
        sizes,
        [cases.get(at(CYCLE, n), cases[CYCLE]).nanoseconds for n in sizes],
        "o-",
        label="density and 8 tracers",
    )
    left.set_xticks(sizes, [f"{n}²" for n in sizes])
    left.minorticks_off()
    left.set(xlabel="cells", ylabel="ns a cell, set_grids included")
    right.plot(
        counts,
        [cases.get(with_tracers(k), cases[CYCLE]).nanoseconds for k in counts],
        "o-",
        label="1024² cells",
    )
    right.set(xlabel="tracers")
    for axes in (left, right):
        if CLAWPACK in cases:
            axes.axhline(cases[CLAWPACK].nanoseconds, color="grey", linestyle="--", label=CLAWPACK)
        axes.set_ylim(0, axes.get_ylim()[1] * 1.1)
        axes.legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()

    cases = own_cases(ctypes.CDLL(str(arguments.library.resolve())))
    others = {} if arguments.no_peers else peer_cases()
    cases |= others
    measure(cases, arguments.rounds, slow={"Cycle, portable", *(name for name in others if name != CLAWPACK)})
    report(cases)
    if arguments.plot:
        plot(cases, arguments.plot)


if __name__ == "__main__":
    main()
