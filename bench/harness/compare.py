"""Compares this checkout's build with another, in interleaved rounds. It exits 1 if any request failed."""

import argparse
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from . import launchers, options
from .measure import Entry, Timing, compete, warm_together
from .noise import CONFIDENCE, Change
from .report import table
from .stage import Stage
from .workloads import ALONE

HEADER = ["workload", "figure", "other build", "this build", f"change ({CONFIDENCE:.0%} interval)", "verdict"]


def _measure(stage: Stage, workload: Callable[[Stage], Entry], other_build: Path, this_build: Path, timing: Timing) -> tuple[Entry, Entry]:
    stage.use(other_build)
    other = workload(stage)
    stage.use(this_build)
    this = workload(stage)
    other.label, this.label = "other build", "this build"
    for entry in (other, this):
        entry.check()
    warm_together(stage, [other, this], timing)
    compete(stage, [other, this], timing, alternate=True)
    for entry in (other, this):
        entry.server.stop()
    return other, this


def _rows(name: str, other: Entry, this: Entry) -> list[list[str]]:
    rows = []
    for title, figure, higher_is_better in (("requests/s", "rate", True), ("CPU µs/request", "cpu_micros", False)):
        if min(other.values(figure)) <= 0:
            raise SystemExit(f"{name}: a round of the other build was too short to measure {title}; raise --seconds")
        change = Change([new / old for old, new in zip(other.values(figure), this.values(figure), strict=True)], higher_is_better)
        verdict = "REQUESTS FAILED" if other.errors() or this.errors() else change.verdict()
        rows.append([name, title, other.summary(figure), this.summary(figure), str(change), verdict])
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/compare", description="This checkout's build beside another, on loopback. It needs Linux and two idle cores.")
    parser.add_argument("other", type=launchers.jar_or_launcher, metavar="OTHER", help="the jar or launcher to compare with")
    args, timing = options.parse(parser, ALONE)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    rows, errors = [], 0
    with Stage(args.gateway) as stage:
        for name in args.workloads:
            print(name, file=sys.stderr)
            other, this = _measure(stage, ALONE[name], args.other, args.gateway, timing)
            rows += _rows(name, other, this)
            for entry in (other, this):
                if entry.errors():
                    print(f"  {entry.errors():,} requests to {entry.name} failed", file=sys.stderr)
                    errors += entry.errors()
    print(table(HEADER, rows))
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
