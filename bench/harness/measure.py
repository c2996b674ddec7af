"""Loads contenders with wrk, in interleaved rounds."""

import json
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from typing import Any

from .stage import BENCH, HEADERS, Server, Stage, fetch

# How many responses in a row a check reads. The first meets an empty cache.
CHECKED = 4


@dataclass(frozen=True)
class Timing:
    rounds: int
    seconds: int
    warm_up: int  # for a JVM; Node gets a third, and the others four seconds


@dataclass(frozen=True)
class Sample:
    requests: float
    rate: float
    cpu_micros: float
    p50_millis: float
    p99_millis: float
    calls: float
    errors: int


@dataclass(frozen=True)
class Post:
    """A POST request with a JSON body, and the response that it should get."""

    target: str
    body: Any
    expected: Any


@dataclass
class Entry:
    """One contender in one workload. It gets a GET of `target`, or else `posts` in rotation, which together count as one request."""

    server: Server
    target: str = "/"
    expected: list[Any] = field(default_factory=list)  # one response for each version of the list
    posts: tuple[Post, ...] = ()
    label: str = ""
    headers: tuple[str, ...] = HEADERS
    compressed: bool = False
    samples: list[Sample] = field(default_factory=list)
    resident_bytes: int = 0

    @property
    def name(self) -> str:
        return self.label or self.server.name

    def check(self) -> None:
        """Ends the run unless the server responds with the expected data, and to each GET with another version of it."""
        for post in self.posts:
            self._checked(post.target, post.body, [post.expected])
        if not self.posts:
            versions = {self._checked(self.target, None, self.expected) for _ in range(CHECKED)}
            if len(versions) < CHECKED:
                raise SystemExit(f"{self.name} repeats a response to {self.target}")

    def _checked(self, target: str, body: Any, expected: list[Any]) -> int:
        """Sends one request, and tells which of the expected responses it got."""
        try:
            response = fetch(self.server.url(target), body, self.headers)
            content = response.json()
        except (OSError, ValueError) as failure:
            raise SystemExit(f"{self.name} failed on {target}: {failure}") from failure
        if self.compressed and not response.encoding:
            raise SystemExit(f"{self.name} does not compress its response to {target}")
        if content not in expected:
            raise SystemExit(f"{self.name} does not respond to {target} with the expected data")
        return expected.index(content)

    def describe_response(self) -> str:
        response = fetch(self.server.url(self.target), headers=self.headers)
        return f"{len(response.body):,} bytes of {response.encoding or 'JSON'}"

    def values(self, figure: str) -> list[float]:
        return [getattr(sample, figure) for sample in self.samples]

    def median(self, figure: str) -> float:
        return statistics.median(self.values(figure))

    def summary(self, figure: str) -> str:
        return f"{self.median(figure):,.1f} ({min(self.values(figure)):,.1f} to {max(self.values(figure)):,.1f})"

    def errors(self) -> int:
        return sum(sample.errors for sample in self.samples)


def load(stage: Stage, entry: Entry, seconds: int, connections: int) -> Sample:
    script = "post.lua" if entry.posts else "report.lua"
    arguments = [text for post in entry.posts for text in (post.target, json.dumps(post.body, separators=(",", ":")))]
    cpu, calls = entry.server.cpu_seconds(), stage.backend_calls()
    output = subprocess.run(
        ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "10s", *(text for header in entry.headers for text in ("-H", header)),
         "-s", script, entry.server.url(entry.target), "--", *arguments], cwd=BENCH / "conf", check=True, capture_output=True).stdout
    report = json.loads(output.splitlines()[-1])
    requests = max(1, report["requests"]) / max(1, len(entry.posts))
    # A round in which nothing was answered has no latency, and must not pass for a fast one.
    errors = report["errors"] if report["requests"] else max(1, report["errors"])
    return Sample(requests, requests / report["seconds"], (entry.server.cpu_seconds() - cpu) * 1e6 / requests,
                  report["p50"] / 1000, report["p99"] / 1000, (stage.backend_calls() - calls - 1) / requests, errors)


def warm(stage: Stage, entry: Entry, timing: Timing, connections: int = 32) -> None:
    warm_together(stage, [entry], timing, connections)


def warm_together(stage: Stage, entries: list[Entry], timing: Timing, connections: int = 32) -> None:
    """The entries take turns, so that no JIT gets more idle time to compile in than another."""
    # In several runs, since a JIT compiles again when it first meets connections that close and open.
    for _ in range(4):
        for entry in entries:
            share = {"Inlay": 1, "Fastify": 3, "Mercurius": 3}.get(entry.server.name)
            load(stage, entry, max(1, timing.warm_up // share // 4) if share else 1, connections)


def compete(stage: Stage, entries: list[Entry], timing: Timing, connections: int = 32, alternate: bool = False) -> None:
    """With `alternate`, every second round runs in reverse order, so that a drift in the machine's speed favours no entry."""
    for number in range(timing.rounds):
        for entry in entries[::-1] if alternate and number % 2 else entries:
            entry.samples.append(load(stage, entry, timing.seconds, connections))
            entry.resident_bytes = entry.server.resident_bytes()
        print(f"  round {number + 1}: " + ", ".join(f"{e.name} {e.samples[-1].rate:,.0f}/s" for e in entries), file=sys.stderr)
