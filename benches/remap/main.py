"""`make bench`: one interleaved run of this library, release 0.1 and two peers. See docs/performance.md."""

import argparse
import ctypes
from pathlib import Path

import ours
import plan
import report
from library import CONSTANTS, RemapError, load
from ours import Setup
from peers import PEERS
from timing import Case, measure


def own_cases(setups: list[Setup], library: ctypes.CDLL, release: ctypes.CDLL | None) -> dict[str, Case]:
    """Each case is followed by its baseline, unless an earlier case has the same one."""
    cases = {}
    for setup in setups:
        try:
            cases[setup.name] = ours.case(library, setup)
        except RemapError as error:
            if setup.simd != "avx2" or error.status != CONSTANTS["ERROR_UNSUPPORTED"]:
                error.add_note(f"in {setup.name}")
                raise
            print(f"{setup.name} is left out: {error}")
            continue
        if release and report.baseline_name(setup) not in cases:
            cases[report.baseline_name(setup)] = ours.case(release, plan.baseline(setup))
    return cases


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="the libremap.so to time")
    parser.add_argument("--baseline", type=Path, help="the libremap.so of release 0.1")
    parser.add_argument(
        "--only",
        nargs="+",
        metavar="WORD",
        help="the cases with any WORD in their names; logical/avx2 asks for both of its words",
    )
    parser.add_argument("--list", action="store_true", help="name the cases, and time nothing")
    parser.add_argument("--rounds", type=int, default=6)
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--plot", type=Path)
    return parser


def main() -> None:
    arguments = parser().parse_args()
    setups = plan.chosen(arguments.only) if arguments.only else plan.setups()
    peers = [] if arguments.no_peers else PEERS
    if arguments.only:
        peers = [peer for peer in peers if plan.matches(peer.name, arguments.only)]
    for peer in peers:
        setups += [rival for rival in peer.rivals if rival not in setups]
    if not setups:
        parser().error("no case has those words; --list names them all")
    if arguments.list:
        print(*(setup.name for setup in setups), *(peer.name for peer in peers), sep="\n")
        return

    release = load(arguments.baseline) if arguments.baseline else None
    cases = own_cases(setups, load(arguments.library), release)
    cases |= {peer.name: peer.case() for peer in peers}
    measure(cases, arguments.rounds)

    timed = [setup for setup in setups if setup.name in cases]
    report.costs(timed, cases)
    report.targets(timed, cases)
    report.peers(cases)
    if arguments.plot:
        report.plot(cases, arguments.plot)


if __name__ == "__main__":
    main()
