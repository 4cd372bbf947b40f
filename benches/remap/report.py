"""The tables and the picture of docs/performance.md."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import plan
from ours import Setup
from peers import PEERS
from timing import Case

Cases = dict[str, Case]


def baseline_name(setup: Setup) -> str:
    return f"0.1/{plan.baseline(setup).name}"


def _row(*columns: str) -> None:
    print(f"| {' | '.join(columns)} |")


def _heading(title: str, *figures: str) -> None:
    print()
    _row(title, *figures)
    print("|---|" + "--:|" * len(figures))


def costs(setups: list[Setup], cases: Cases) -> None:
    _heading("Case", "ns a cell", "Release 0.1", "Share", "Bytes a cell")
    for setup in setups:
        case = cases[setup.name]
        before = ["", ""]
        if old := cases.get(baseline_name(setup)):
            before = [f"{old.nanoseconds:.0f}", f"{case.nanoseconds / old.nanoseconds:.3f}"]
        _row(setup.name, f"{case.nanoseconds:.1f}", *before, f"{case.held_bytes / case.cells:.0f}")


def targets(setups: list[Setup], cases: Cases) -> None:
    _heading("Figure", "Measured", "Target", "Met")
    for ratio in plan.ratios():
        over = ratio.over.name
        under = ratio.under.name if ratio.under else baseline_name(ratio.over)
        if over not in cases or under not in cases:
            continue
        name = f"{over} ÷ {under if ratio.under else 'release 0.1'}"
        measured = cases[over].nanoseconds / cases[under].nanoseconds
        if ratio.at_most:
            _row(name, f"{measured:.3f}", f"≤ {ratio.at_most}", "yes" if measured <= ratio.at_most else "no")
        if ratio.at_least:
            _row(
                name, f"{measured:.2f}", f"≥ {ratio.at_least}", "yes" if measured >= ratio.at_least else "no"
            )
    for setup in setups:
        if limit := plan.byte_limit(setup):
            held = cases[setup.name].held_bytes / cases[setup.name].cells
            _row(f"{setup.name}, bytes a cell", f"{held:.0f}", f"≤ {limit}", "yes" if held <= limit else "no")


def peers(cases: Cases) -> None:
    timed = [peer for peer in PEERS if peer.name in cases]
    if timed:
        _heading("Peer, and our case", "ns a cell", "Ours", "Ratio")
    for peer in timed:
        for rival in peer.rivals:
            theirs, ours = (cases[name].nanoseconds for name in (peer.name, rival.name))
            _row(f"{peer.name}, {rival.name}", f"{theirs:.0f}", f"{ours:.0f}", f"{theirs / ours:.1f}")


def plot(cases: Cases, path: Path) -> None:
    import_module("matplotlib").use("agg")
    pyplot = import_module("matplotlib.pyplot")
    figure, (by_size, by_tracers) = pyplot.subplots(1, 2, figsize=(9, 3.2), layout="constrained")

    def cost(setup: Setup) -> float:
        return cases[setup.name].nanoseconds if setup.name in cases else float("nan")

    for setup in plan.ON_GRIDS:
        sizes = [cost(replace(setup, size=(side, side))) for side in plan.SIDES]
        by_size.semilogx(plan.SIDES, sizes, "o-", label=setup.method)
        counts = [cost(replace(setup, tracers=count)) for count in plan.TRACER_COUNTS]
        by_tracers.plot(plan.TRACER_COUNTS, counts, "o-", label=setup.method)
    by_size.set_xticks(plan.SIDES, [f"{side}²" for side in plan.SIDES])
    by_size.minorticks_off()
    by_size.set(xlabel="cells, with density and 8 tracers", ylabel="ns a cell, set_grids included")
    by_tracers.set(xlabel="tracers, on 960² cells")
    by_tracers.legend(frameon=False)
    for axes in (by_size, by_tracers):
        axes.set_ylim(0, axes.get_ylim()[1] * 1.1)
    figure.savefig(path, dpi=100)
