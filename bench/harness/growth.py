"""How cost grows with the rows of a request, and with the size of the file."""

import itertools
import json
import re
import subprocess
from typing import Any

from . import data
from .measure import Entry, Timing, compete, load, warm
from .report import Report
from .stage import Server, Stage, free_port

ROWS = (100, 1000, 10_000)
SELECT = "select=id,title,director(name,studio(name))&year=gte.1960&order=year.desc,title"
TENFOLD_GOAL = 12
# A fixed young generation, so that counting its collections tells how much was allocated.
FIXED_YOUNG = ("-XX:+UseSerialGC", "-Xmn96m")


def _allocated(server: Server) -> float:
    names, values = subprocess.run(["jstat", "-gc", str(server.process.pid)], check=True, capture_output=True, text=True).stdout.splitlines()
    gc = dict(zip(names.split(), values.split()))
    return 1024 * (float(gc["EC"]) * (int(gc["YGC"]) + int(gc["FGC"])) + float(gc["EU"]))


def _live_bytes(server: Server) -> int:
    histogram = subprocess.run(["jcmd", str(server.process.pid), "GC.class_histogram"], check=True, capture_output=True, text=True).stdout
    return int(re.findall(r"^Total +\d+ +(\d+)", histogram, re.MULTILINE)[0])


def _file(port: int, url: str, resources: dict[str, Any], routes: list[Any]) -> str:
    return json.dumps({"listen": f"127.0.0.1:{port}", "admin": "127.0.0.1:@ADMIN@",
                       "services": {"backend": {"url": url, "items": "results"}}, "resources": resources, "routes": routes})


def _judge(report: Report, workload: str, what: str, costs: list[float]) -> None:
    report.at_most(f"{workload}: {what} for ten times as many, at worst", max(b / a for a, b in itertools.pairwise(costs)), TENFOLD_GOAL)


def rows(stage: Stage, report: Report, timing: Timing) -> None:
    """With no cache, so that the lookups grow too. Time is CPU time; memory is what one request allocates."""
    def lookup(table: str, **more: Any) -> Any:
        return {"service": "backend", "find": {"id": f"/scale/{{route.rows}}/{table}?ids={{keys}}"}, **more}
    # A large request's time follows what else uses the host's caches, so it takes many short rounds to compare sizes.
    brief = Timing(2 * timing.rounds * timing.seconds, 1, timing.warm_up // 2)
    for size in ROWS:
        data.write_scaled_lists(stage.folder / "data", size)
    port = free_port()
    server = stage.inlay_serving(_file(port, stage.backend.url(""), {
        "users": lookup("users", **{"id-pattern": r"U\w{26}"}),
        "films": {"service": "backend", "references": {"director": {"from": "director_id", "to": "directors"}}},
        "directors": lookup("directors", references={"studio": {"from": "studio_id", "to": "studios"}}),
        "studios": lookup("studios"),
    }, [{"path": "/scale/{rows}/portfolios", "service": "backend", "plugins": ["embed"]},
        {"path": "/scale/{rows}/films", "returns": "films", "plugins": ["select"]}]), port, FIXED_YOUNG)
    for workload, target in (("embed rows", "portfolios?embed=owner_id"), ("select rows", f"films?{SELECT}")):
        entries = [Entry(server, f"/scale/{size}/{target}") for size in ROWS]
        for size, entry in zip(ROWS, entries):
            response = server.json(entry.target)
            complete = len(response["_embedded"]) == size // 2 if "_embedded" in response else all(
                film["director"]["studio"]["name"] for film in response["results"]) and len(response["results"]) > size * 0.8
            if not complete:
                raise SystemExit(f"the response to {entry.target} is not complete")
        # Each size takes paths of its own, which the JIT would otherwise compile on the clock.
        for entry in entries:
            warm(stage, entry, brief, connections=1)
        compete(stage, entries, brief, connections=1)
        memory = []
        for size, entry in zip(ROWS, entries):
            before = _allocated(server)
            requests = load(stage, entry, timing.seconds, 1).requests
            memory.append((_allocated(server) - before) / requests)
            report.errors += entry.errors()
            times = entry.values("cpu_micros")
            report.growth.append([workload, f"{size:,} rows", f"{entry.median('cpu_micros'):,.0f} µs of CPU a request ({min(times):,.0f} to {max(times):,.0f})",
                                  f"{memory[-1] / 1024:,.0f} KB allocated a request"])
        _judge(report, workload, "time", [entry.median("cpu_micros") for entry in entries])
        _judge(report, workload, "memory", memory)
    server.stop()


def routes(stage: Stage, report: Report, timing: Timing) -> None:
    """Each resource has a pattern, a lookup, a reference and a route. The request uses the last pattern and route."""
    starts, heaps, entries = [], [], []
    for size in (10, 100, 1000):
        resources = {f"r{n}": {"service": "backend", "id-pattern": rf"R{n}-\d+" if n else r"U\w{26}", "cache": {"ttl": "1h"},
                               "find": {"id": "/users?ids={keys}", "parent_id": "/users?parent={keys}"},
                               "references": {"parent": {"from": "parent_id", "to": f"r{(n + 1) % size}"}}} for n in reversed(range(size))}
        table = [{"path": f"/v1/r{n}/*", "strip-prefix": f"/v1/r{n}", "returns": f"r{n}", "plugins": ["embed", "select"]} for n in reversed(range(size))]
        port = free_port()
        entry = Entry(stage.inlay_serving(_file(port, stage.backend.url(""), resources, table), port), "/v1/r0/portfolios?embed=owner_id")
        starts.append(entry.server.seconds_to_start)
        if len(entry.server.json(entry.target)["_embedded"]) != 50:
            raise SystemExit(f"the response to {entry.target} is not complete")
        heaps.append(float(_live_bytes(entry.server)))
        warm(stage, entry, timing)
        entries.append(entry)
    compete(stage, entries, timing)
    for size, start, heap, entry in zip((10, 100, 1000), starts, heaps, entries):
        report.errors += entry.errors()
        report.growth.append(["resources and routes", f"{size:,} of each",
                              f"{entry.median('cpu_micros'):,.0f} µs of CPU a request; {start:.1f} s to start", f"{heap / 2**20:,.1f} MB of live heap"])
        entry.server.stop()
    _judge(report, "resources and routes", "time a request", [entry.median("cpu_micros") for entry in entries])
    _judge(report, "resources and routes", "time to start", starts)
    _judge(report, "resources and routes", "memory", heaps)
