"""Times cases in turn, round after round, so that all see the same machine."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

# A quick case is repeated for this long in each round, and so runs from cache if it would in a host.
LEAST_SECONDS = 0.15
# A case that takes longer than this runs in every third round only.
SLOW_SECONDS = 1.0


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
    refill: Callable[[], None] = lambda: None
    """Sets the inputs before a run. It is not timed."""
    held_bytes: int = 0
    seconds: float = float("inf")
    """The least time of a run."""

    @property
    def nanoseconds(self) -> float:
        """The least time a cell."""
        return self.seconds * 1e9 / self.cells


def _take_turn(case: Case) -> None:
    end = time.perf_counter() + LEAST_SECONDS
    while time.perf_counter() < end:
        case.refill()
        start = time.perf_counter()
        case.run()
        case.seconds = min(case.seconds, time.perf_counter() - start)


def measure(cases: dict[str, Case], rounds: int) -> None:
    """Checks each case's answer in the first round."""
    for number in range(rounds):
        print(f"round {number + 1} of {rounds}", file=sys.stderr, flush=True)
        for name, case in cases.items():
            if number % 3 == 0 or case.seconds < SLOW_SECONDS:
                _take_turn(case)
            if number == 0:
                try:
                    case.check()
                except WrongAnswer as error:
                    raise WrongAnswer(f"{name}: {error}") from None
