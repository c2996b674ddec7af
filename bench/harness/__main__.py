"""Runs the workloads, and prints the tables. It exits 1 if any request failed."""

import argparse
import signal
import sys

from . import contests, growth
from .measure import Timing
from .report import Report
from .stage import Stage

WORKLOADS = {
    "passthrough": contests.passthrough, "embed": contests.embed, "embed-uncached": contests.embed_uncached,
    "select": contests.select, "select-uncached": contests.select_uncached, "latency": contests.latency,
    "rows": growth.rows, "routes": growth.routes,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run", description="Inlay beside its peers, on loopback. It needs Linux and two idle cores.")
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help=f"of {', '.join(WORKLOADS)} (default: all)")
    parser.add_argument("--rounds", type=int, default=10, help="default: %(default)s")
    parser.add_argument("--seconds", type=int, default=2, help="of one round (default: %(default)s)")
    parser.add_argument("--warm-up", type=int, default=40, help="seconds for a JVM (default: %(default)s)")
    args = parser.parse_args()
    if unknown := set(args.workloads) - set(WORKLOADS):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    report = Report()
    with Stage() as stage:
        for name in args.workloads or WORKLOADS:
            print(name, file=sys.stderr)
            WORKLOADS[name](stage, report, Timing(args.rounds, args.seconds, args.warm_up))
    print(report)
    return 1 if report.errors else 0


sys.exit(main())
