"""Runs the workloads, and prints the tables. It exits 1 if any request failed."""

import argparse
import signal
import sys

from . import contests, growth, options, tokens, writes
from .report import Report
from .stage import Stage

WORKLOADS = {
    "passthrough": contests.passthrough, "embed": contests.embed, "embed-uncached": contests.embed_uncached,
    "select": contests.select, "select-uncached": contests.select_uncached, "latency": contests.latency,
    "write": writes.write, "rows": growth.rows, "routes": growth.routes,
    "token-cost": tokens.cost, "hit-rate": tokens.hit_rate,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/run", description="Inlay beside its peers, on loopback. It needs Linux and two idle cores.")
    args, timing = options.parse(parser, WORKLOADS)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    report = Report()
    with Stage(args.gateway) as stage:
        for name in args.workloads:
            print(name, file=sys.stderr)
            WORKLOADS[name](stage, report, timing)
    print(report)
    return 1 if report.errors else 0


sys.exit(main())
