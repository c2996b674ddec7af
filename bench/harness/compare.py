"""Compares this checkout's jar with another, in interleaved rounds. It exits 1 if any request failed."""

import argparse
import signal
import sys
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import options, workloads
from .measure import Entry, Timing, compete, warm_together
from .noise import CONFIDENCE, Change
from .report import table
from .stage import JAR, Stage

Workload = Callable[[Stage, Path], Entry]

WORKLOADS: dict[str, Workload] = {
    "passthrough": workloads.passthrough,
    "embed": partial(workloads.embed, cache=True),
    "embed-uncached": partial(workloads.embed, cache=False),
    "select": partial(workloads.select, cache=True),
    "select-uncached": partial(workloads.select, cache=False),
    "write": workloads.write,
}
HEADER = ["workload", "figure", "other jar", "this jar", f"change ({CONFIDENCE:.0%} interval)", "verdict"]


def _jar(text: str) -> Path:
    if not zipfile.is_zipfile(text):
        raise argparse.ArgumentTypeError(f"{text} is missing, or is not a jar")
    return Path(text).resolve()


def _measure(stage: Stage, workload: Workload, other_jar: Path, timing: Timing) -> tuple[Entry, Entry]:
    other, this = workload(stage, other_jar), workload(stage, JAR)
    other.label, this.label = "other jar", "this jar"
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
            raise SystemExit(f"{name}: a round of the other jar was too short to measure {title}; raise --seconds")
        change = Change([new / old for old, new in zip(other.values(figure), this.values(figure), strict=True)], higher_is_better)
        verdict = "REQUESTS FAILED" if other.errors() or this.errors() else change.verdict()
        rows.append([name, title, other.summary(figure), this.summary(figure), str(change), verdict])
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/compare", description="This checkout's jar beside another, on loopback. It needs Linux and two idle cores.")
    parser.add_argument("jar", type=_jar, metavar="OTHER_JAR", help="the inlay.jar to compare with")
    args, timing = options.parse(parser, WORKLOADS)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    rows, errors = [], 0
    with Stage() as stage:
        for name in args.workloads:
            print(name, file=sys.stderr)
            other, this = _measure(stage, WORKLOADS[name], args.jar, timing)
            rows += _rows(name, other, this)
            for entry in (other, this):
                if entry.errors():
                    print(f"  {entry.errors():,} requests to {entry.name} failed", file=sys.stderr)
                    errors += entry.errors()
    print(table(HEADER, rows))
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
