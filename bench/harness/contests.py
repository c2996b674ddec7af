"""Inlay beside its peers. Each contender's response is checked before anything is timed."""

from urllib.parse import quote

from . import workloads
from .measure import Entry, Timing, compete, warm
from .report import Report
from .stage import Stage

GRAPHQL = "/graphql?query=" + quote("{results{id title year director{name studio{name country{name}}}}}")


def _contest(stage: Stage, report: Report, timing: Timing, workload: str, entries: list[Entry], goals: dict[str, float]) -> None:
    """The first entry is Inlay's."""
    for entry in entries:
        entry.check()
        warm(stage, entry, timing)
    compete(stage, entries, timing)
    report.add(workload, entries)
    for peer in entries:
        if peer.name in goals:
            report.at_least(f"{workload}: rate beside {peer.name}", entries[0].median("rate") / peer.median("rate"), goals[peer.name])
        peer.server.stop()


def passthrough(stage: Stage, report: Report, timing: Timing) -> None:
    inlay = workloads.passthrough(stage)
    peers = [workloads.unchanged(stage, name, inlay.target) for name in ("nginx", "HAProxy", "Traefik")]
    _contest(stage, report, timing, "passthrough, 1 KB", [inlay, *peers], {"Traefik": 2})


def _embed(stage: Stage, cache: bool) -> list[Entry]:
    inlay = workloads.embed(stage, cache=cache)
    return [inlay, Entry(stage.node("Fastify", cache), inlay.target, inlay.expected)]


def embed(stage: Stage, report: Report, timing: Timing) -> None:
    _contest(stage, report, timing, "embed, warm cache", _embed(stage, True), {"Fastify": 3})


def embed_uncached(stage: Stage, report: Report, timing: Timing) -> None:
    _contest(stage, report, timing, "embed, no cache", _embed(stage, False), {"Fastify": 2})


def _select(stage: Stage, report: Report, timing: Timing, workload: str, cache: bool) -> None:
    inlay = workloads.select(stage, cache=cache)
    peer = Entry(stage.node("Mercurius", cache), GRAPHQL, [{"data": {"results": page["results"]}} for page in inlay.expected])
    _contest(stage, report, timing, workload, [inlay, peer], {"Mercurius": 3})


def select(stage: Stage, report: Report, timing: Timing) -> None:
    _select(stage, report, timing, "select, warm cache", True)


def select_uncached(stage: Stage, report: Report, timing: Timing) -> None:
    _select(stage, report, timing, "select, no cache", False)


def latency(stage: Stage, report: Report, timing: Timing) -> None:
    """The list and three levels are four calls in turn, so the floor is four times one call's median."""
    gateway = workloads.select(stage, cache=False, slow=True)
    direct = Entry(stage.slow_backend, "/films", label="one call, direct")
    gateway.check()
    warm(stage, gateway, timing, connections=256)
    compete(stage, [gateway, direct], timing, connections=4)
    report.add("select, 20 ms backends", [gateway, direct])
    floor = 4 * direct.median("p50_millis")
    report.at_most("select, 20 ms backends: p50 beside four round trips", gateway.median("p50_millis") / floor, 1.1)
    report.at_most("select, 20 ms backends: p99 beside four round trips", gateway.median("p99_millis") / floor, 1.3)
    gateway.server.stop()
