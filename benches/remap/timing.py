"""Times cases in turn, round after round, so that all see the same machine."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# A small case is repeated until it has done this many cells, and so runs from cache as it would in a host.
LEAST_CELLS = 1 << 19


class WrongAnswer(Exception):
    pass


def require(condition: bool, message: str) -> None:
    if not condition:
        raise WrongAnswer(message)


@dataclass
class Case:
    cells: int
    run: Callable[[], None]
    check: Callable[[], None]
    # Restores the inputs after a run. It is not timed.
    refill: Callable[[], None] = lambda: None
    held_bytes: int = 0
    general_cells: int = 0
    nanoseconds: float = float("inf")
    """The least time a cell over the rounds."""


def array_copy() -> Case:
    """Copies of one 1024 x 1024 array, through a gigabyte so that none is in cache."""
    sources, targets = ([np.full(1 << 20, float(side + k)) for k in range(64)] for side in (0, 100))

    def run() -> None:
        for source, target in zip(sources, targets, strict=True):
            np.copyto(target, source)

    return Case(64 << 20, run, lambda: require(targets[-1][-1] == 63, "the copy failed"))


def measure(cases: dict[str, Case], rounds: int, slow: set[str]) -> None:
    """Checks each case's answer in the first round. `slow` cases run in every third round only."""
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", file=sys.stderr, flush=True)
        for name, case in cases.items():
            if name in slow and number % 3 != 0:
                continue
            for _ in range(1 if name in slow else -(-LEAST_CELLS // case.cells)):
                start = time.perf_counter()
                case.run()
                case.nanoseconds = min(case.nanoseconds, (time.perf_counter() - start) * 1e9 / case.cells)
            if number == 0:
                try:
                    case.check()
                except WrongAnswer as error:
                    raise WrongAnswer(f"{name}: {error}") from None
            case.refill()
