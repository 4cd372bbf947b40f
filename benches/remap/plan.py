"""Which cases `make bench` times, and what they should cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ours import Setup

OVERLAP = Setup()
SWEPT = Setup("swept")
LOGICAL = Setup("logical")
ON_GRIDS = (OVERLAP, SWEPT, LOGICAL)
SMALL = (256, 256)
OVERLAP_POLYGONS = replace(OVERLAP, kind="quadrilaterals", size=SMALL)
SWEPT_POLYGONS = replace(OVERLAP_POLYGONS, method="swept")
MAIN = (*ON_GRIDS, OVERLAP_POLYGONS, SWEPT_POLYGONS)
LONG_MOVES = Setup(work="field", size=SMALL, motion="long")
CTU_FIELD = Setup("ctu", "field")

SIDES = (80, 256, 960, 2048)
TRACER_COUNTS = (1, 8, 32)


@dataclass(frozen=True)
class Ratio:
    """The cost of a cell in one case over that in another, which by default is release 0.1's."""

    over: Setup
    under: Setup | None = None
    at_most: float | None = None
    at_least: float | None = None


def baseline(setup: Setup) -> Setup:
    """The matching case of release 0.1, which has no swept method."""
    return replace(setup, method="overlap") if setup.method in ("swept", "logical") else setup


def byte_limit(setup: Setup) -> int | None:
    """What a handle with a swept method may hold for each cell, in the main cases."""
    if setup.method == "overlap" or replace(setup, work="cycle") not in MAIN:
        return None
    return 64 if setup.structured else 250


def ratios() -> list[Ratio]:
    shares = {
        replace(LOGICAL, work="staggered"): 0.25,
        LOGICAL: 0.5,
        replace(SWEPT_POLYGONS, work="staggered"): 0.22,
        SWEPT_POLYGONS: 0.24,
        replace(SWEPT_POLYGONS, kind="hexagons"): 0.24,
        replace(SWEPT_POLYGONS, kind="shuffled"): 0.24,
    }
    found = [
        Ratio(replace(setup, simd=simd), at_most=share)
        for setup, share in shares.items()
        for simd in ("best", "avx2")
    ]
    for setup in MAIN:
        in_place = replace(setup, layout="in-place")
        found.append(Ratio(replace(in_place, motion="patch"), in_place, at_most=0.25))
    for setup in ON_GRIDS:
        found.append(Ratio(replace(setup, size=(8, 800)), replace(setup, size=(80, 80)), at_most=1.5))
    for setup in (*MAIN, replace(LOGICAL, work="staggered"), replace(SWEPT_POLYGONS, work="staggered")):
        found.append(Ratio(setup, replace(setup, threads=2), at_least=1.7))
    return found


def setups() -> list[Setup]:
    found = [replace(setup, work=work) for setup in MAIN for work in ("cycle", "staggered")]
    for kind in ("hexagons", "shuffled"):
        found += [replace(SWEPT_POLYGONS, kind=kind, work=work) for work in ("cycle", "staggered")]
    found += [replace(setup, simd="avx2") for setup in found]
    for setup in ON_GRIDS:
        found += [replace(setup, work=work) for work in ("centered", "field")]
        found += [replace(setup, option="r-z"), replace(setup, motion="random")]
        found += [replace(setup, size=(side, side)) for side in SIDES]
        found += [replace(setup, tracers=count) for count in TRACER_COUNTS]
    found += [
        replace(OVERLAP, work="further-field"),
        replace(OVERLAP, option="piecewise"),
        replace(OVERLAP, option="steepening"),
        replace(OVERLAP, layout="interleaved"),
        replace(OVERLAP, size=SMALL, simd="portable"),
        replace(OVERLAP_POLYGONS, kind="hexagons"),
        LONG_MOVES,
        replace(LONG_MOVES, kind="graded"),
        replace(LONG_MOVES, size=(810, 810)),
        CTU_FIELD,
        Setup("ctu"),
    ]
    found += [setup for ratio in ratios() for setup in (ratio.over, ratio.under) if setup]
    return sorted(set(found), key=lambda setup: (not setup.structured, setup.name))


def matches(name: str, patterns: Sequence[str]) -> bool:
    """Whether the name has all the words of some pattern, such as `logical/avx2`."""
    return any(set(pattern.split("/")) <= set(name.split("/")) for pattern in patterns)


def chosen(patterns: Sequence[str]) -> list[Setup]:
    """The cases that match, and those that they are measured against."""
    wanted = {setup for setup in setups() if matches(setup.name, patterns)}
    for ratio in ratios():
        # A speed-up belongs to the case below the line.
        subject, reference = (ratio.under, ratio.over) if ratio.at_least else (ratio.over, ratio.under)
        if subject in wanted and reference:
            wanted.add(reference)
    return [setup for setup in setups() if setup in wanted]
