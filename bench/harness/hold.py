"""Keeps a warm gateway under one workload's load, so that a profiler can attach to it. It exits 1 if any request failed."""

import argparse
import signal
import sys

from . import options
from .measure import load, warm
from .stage import Stage
from .workloads import ALONE


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="bench/hold", description="Warms a gateway up, prints its process id, and keeps it under load until the rounds end or you stop it.")
    parser.set_defaults(rounds=120, seconds=5)
    args, timing = options.parse(parser, ALONE, just_one=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Stage(args.gateway) as stage:
        entry = ALONE[args.workloads[0]](stage)
        entry.check()
        print(f"warming up for {timing.warm_up} s at {entry.server.url(entry.target)}", file=sys.stderr)
        try:
            warm(stage, entry, timing)
            print(entry.server.process.pid, flush=True)
            for _ in range(timing.rounds):
                sample = load(stage, entry, timing.seconds, 32)
                entry.samples.append(sample)
                print(f"  {sample.rate:,.0f} requests/s, {sample.cpu_micros:,.1f} µs of CPU a request, {sample.errors:,} failed", file=sys.stderr)
        except KeyboardInterrupt:
            pass
    return 1 if entry.errors() else 0


if __name__ == "__main__":
    sys.exit(main())
