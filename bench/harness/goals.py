"""Measures the ratios that Inlay has goals for, and prints them as one table. It exits 1 if any request failed."""

import argparse
import math
import signal
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from . import options, workloads
from .measure import Entry, Timing, compete, load, warm
from .report import table
from .stage import Stage

HEADER = ["workload", "Inlay", "beside", "ratio", "spread", "by CPU time", "goal"]
FIRST_SECONDS, STEADY_SECONDS = 10, 5
ROUNDS_PER_START = 4
WARM_UP = "warm-up: 20s"
# A contender that uses less of its core than this was waiting for wrk, the backend or another process.
BUSY = 0.9


@dataclass(frozen=True)
class Row:
    """Inlay's figure beside another, with one value of each for every round."""

    workload: str
    ours: list[float]
    beside: str
    theirs: list[float]
    unit: str
    goal: str
    by_cpu: float | None = None

    def cells(self) -> list[str]:
        ratios = [ours / theirs for ours, theirs in zip(self.ours, self.theirs, strict=True)]
        return [self.workload, f"{statistics.median(self.ours):,.0f}{self.unit}", f"{self.beside}: {statistics.median(self.theirs):,.0f}{self.unit}",
                f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}",
                "" if self.by_cpu is None else f"{self.by_cpu:.2f}", self.goal]


def _rates(workload: str, inlay: Entry, beside: str, peer: Entry, goal: str) -> Row:
    by_cpu = statistics.median(theirs.cpu_micros / ours.cpu_micros for ours, theirs in zip(inlay.samples, peer.samples, strict=True))
    return Row(workload, inlay.values("rate"), beside, peer.values("rate"), "/s", goal, by_cpu)


@dataclass
class Goals:
    stage: Stage
    timing: Timing
    errors: int = field(default=0, init=False)

    def _finish(self, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.errors():
                print(f"  {entry.errors():,} requests to {entry.name} failed", file=sys.stderr)
                self.errors += entry.errors()
            if entry.server.process is not self.stage.backend.process:
                entry.server.stop()

    def _contest(self, *entries: Entry) -> None:
        for entry in entries:
            entry.check()
            warm(self.stage, entry, self.timing)
        compete(self.stage, list(entries), self.timing, alternate=True)
        for entry in entries:
            busy = statistics.median(sample.rate * sample.cpu_micros / 1e6 for sample in entry.samples)
            print(f"  {entry.name}: {entry.median('cpu_micros'):,.1f} µs of CPU a request, {entry.describe_response()}, {busy:.0%} of its core"
                  + ("" if busy >= BUSY else "; something else held it back, so go by CPU time"), file=sys.stderr)
        self._finish(list(entries))

    def _luajit(self, inlay: Entry, cache: bool) -> Entry:
        return replace(inlay, server=self.stage.luajit(cache), samples=[])

    def browser(self) -> Iterator[Row]:
        inlay = workloads.browser(self.stage)
        luajit = self._luajit(inlay, cache=True)
        self._contest(inlay, luajit)
        yield _rates("a browser's warm `embed`", inlay, "LuaJIT with gzip level 1", luajit, "2.7")

    def start(self) -> Iterator[Row]:
        """Each first ten seconds are a new JVM's. The first JVM then warms up and stays, to give the steady rate after every start."""
        for label, more, goal in (("", "", ""), (f", with `{WARM_UP}`", WARM_UP + "\n", "0.6")):
            starts: list[Entry] = []
            for number in range(math.ceil(self.timing.rounds / ROUNDS_PER_START)):
                new = workloads.embed(self.stage, cache=True, more=more)
                new.samples.append(load(self.stage, new, FIRST_SECONDS, 32))
                new.check()  # Only now, so that the check does not warm it up.
                starts.append(new)
                if number == 0:
                    steady = replace(new, samples=[])
                    warm(self.stage, steady, self.timing)
                else:
                    new.server.stop()
                steady.samples.append(load(self.stage, steady, STEADY_SECONDS, 32))
                print(f"  start {number + 1}{label}: ready in {new.server.seconds_to_start:.1f} s, then {new.samples[0].rate:,.0f}/s; "
                      f"steady {steady.samples[-1].rate:,.0f}/s", file=sys.stderr)
            self._finish([*starts, steady])
            yield Row(f"the first ten seconds after ready{label}", [entry.samples[0].rate for entry in starts],
                      "its steady rate", steady.values("rate"), "/s", goal)

    def branches(self) -> Iterator[Row]:
        """Either chain is the list, a call of 200 ms and one of 20. Its time is the sum of those calls' medians, with no gateway."""
        inlay = workloads.branches(self.stage)
        chain = [Entry(server, target) for server, target in
                 ((self.stage.backend, "/orders"), (self.stage.slower_backend, "/buyers"), (self.stage.slow_backend, "/towns"))]
        inlay.check()
        warm(self.stage, inlay, replace(self.timing, warm_up=self.timing.warm_up // 2), connections=256)
        compete(self.stage, [inlay, *chain], replace(self.timing, rounds=math.ceil(self.timing.rounds / 2)), connections=4)
        self._finish([inlay, *chain])
        yield Row("median latency of two branches", inlay.values("p50_millis"), "the longest chain",
                  [sum(calls) for calls in zip(*(call.values("p50_millis") for call in chain), strict=True)], " ms", "at most 1.1")

    def embed(self) -> Iterator[Row]:
        inlay = workloads.embed(self.stage, cache=True)
        luajit, nginx = self._luajit(inlay, cache=True), workloads.unchanged(self.stage, "nginx", "/portfolios")
        self._contest(luajit, inlay, nginx)
        yield _rates("warm `embed`", inlay, "LuaJIT", luajit, "3.2")
        yield _rates("warm `embed`", inlay, "nginx, the list unchanged", nginx, "0.4")

    def embed_uncached(self) -> Iterator[Row]:
        inlay = workloads.embed(self.stage, cache=False)
        luajit = self._luajit(inlay, cache=False)
        self._contest(inlay, luajit)
        yield _rates("`embed` with no cache", inlay, "LuaJIT", luajit, "3.5")

    def passthrough(self) -> Iterator[Row]:
        inlay = workloads.passthrough(self.stage)
        nginx = workloads.unchanged(self.stage, "nginx", inlay.target)
        self._contest(inlay, nginx)
        yield _rates("passthrough, 1 KB", inlay, "nginx", nginx, "0.9")


WORKLOADS = {"browser": Goals.browser, "start": Goals.start, "branches": Goals.branches, "embed": Goals.embed,
             "embed-uncached": Goals.embed_uncached, "passthrough": Goals.passthrough}


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/goals", description="Inlay against its goals for speed, on loopback. It needs Linux and two idle cores.")
    args, timing = options.parse(parser, WORKLOADS)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    rows = []
    with Stage(args.gateway) as stage:
        goals = Goals(stage, timing)
        try:
            for name in args.workloads:
                print(name, file=sys.stderr)
                for row in WORKLOADS[name](goals):
                    rows.append(row.cells())
        finally:
            # A workload that cannot run does not cost the rows before it.
            if rows:
                print(table(HEADER, rows))
    return 1 if goals.errors else 0


if __name__ == "__main__":
    sys.exit(main())
