"""Callers with JWTs: what a known token costs, and how many lookups the cache serves under rotation and writes."""

import http.client
import json
import random
import re
import statistics
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

from . import data, workloads
from .measure import Timing, compete, warm_together
from .noise import Change
from .report import Report
from .stage import BENCH, CALLER, Server, Stage

CALLERS, ENTITIES, READ_BY_EACH = 500, 1000, 50
READS_PER_TOKEN = 5
READS_PER_ROUND = 4  # for each caller
WRITE_SHARE = 0.01


def _issue(stage: Stage, callers: int, each: int) -> tuple[str, list[list[str]]]:
    """Returns the `caller` section of a routes file, and for each caller some tokens that are valid under it."""
    output = subprocess.run(["node", str(BENCH / "tokens/print.js"), str(callers), str(each)], check=True, capture_output=True).stdout
    issued = json.loads(output)
    (stage.folder / "jwks.json").write_text(json.dumps(issued["jwks"]))
    return 'caller: {jwt: {jwks: jwks.json, issuer: "https://login.test", audience: shop}}\n', issued["tokens"]


class _Client:
    """Sends one request at a time on one connection, and ends the run at a failed one."""

    def __init__(self, server: Server) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)

    def send(self, method: str, target: str, token: str) -> tuple[http.client.HTTPResponse, bytes]:
        self.connection.request(method, target, headers={"Authorization": f"Bearer {token}"})
        response = self.connection.getresponse()
        body = response.read()
        if response.status >= 300:
            raise SystemExit(f"Inlay responded to {method} {target} with {response.status}")
        return response, body

    def embed(self, target: str, token: str, owners: set[str]) -> int:
        """Checks that just these owners are embedded, and returns how many came from the cache."""
        response, body = self.send("GET", target, token)
        hits = re.search(r"hits=(\d+)", response.headers["Server-Timing"])
        if hits is None or set(json.loads(body)["_embedded"]) != owners:
            raise SystemExit(f"Inlay does not respond to {target} with the expected data")
        return int(hits[1])

    def close(self) -> None:
        self.connection.close()


def cost(stage: Stage, report: Report, timing: Timing) -> None:
    """Both entries use one JVM and send the same bytes, so they differ only in whether the JWT is the credential."""
    section, [[token, refreshed]] = _issue(stage, 1, 2)
    embed = workloads.embed(stage, cache=True, more=section)
    opaque = replace(embed, label="opaque token", headers=(f"Authorization: {CALLER}", f"X-Other-Token: Bearer {token}"), samples=[])
    jwt = replace(embed, label="JWT seen before", headers=(f"Authorization: Bearer {token}", f"X-Other-Token: {CALLER}"), samples=[])
    embed.check()
    owners = set(embed.expected[0]["_embedded"])
    with closing(_Client(embed.server)) as client:
        if [client.embed(embed.target, each, owners) for each in (token, refreshed)] != [0, len(owners)]:
            raise SystemExit("Inlay does not know the tokens by their claims")
    warm_together(stage, [opaque, jwt], replace(timing, warm_up=timing.warm_up // 2))
    compete(stage, [opaque, jwt], timing, alternate=True)
    report.add("embed, warm cache, with caller.jwt", [opaque, jwt])
    change = Change([new / old for old, new in zip(opaque.values("cpu_micros"), jwt.values("cpu_micros"), strict=True)], False)
    report.at_most("embed with a JWT seen before: CPU time beside an opaque token", statistics.median(change.ratios), 1.05)
    report.notes.append(f"A JWT seen before changed the CPU time of a warm embed by {change}: {change.verdict()}.")
    embed.server.stop()


def _hit_rate(server: Server, tokens: list[list[str]], reads_each: int) -> float:
    """Fills the cache with one read by each caller, and returns the share of hits among the keys of the later reads."""
    rng = random.Random(1)
    pages = [sorted(rng.sample(range(ENTITIES), READ_BY_EACH)) for _ in range(CALLERS)]
    order = [caller for caller in range(CALLERS) for _ in range(reads_each)]
    rng.shuffle(order)
    reads = [0] * CALLERS

    def token(caller: int) -> str:
        return tokens[caller][reads[caller] // READS_PER_TOKEN]

    with closing(_Client(server)) as client:
        def read(caller: int) -> int:
            target = f"/scale/2000/portfolios?ids={','.join(map(str, pages[caller]))}&embed=owner_id"
            hits = client.embed(target, token(caller), {data.ulid("U", number) for number in pages[caller]})
            reads[caller] += 1
            return hits

        for caller in range(CALLERS):
            read(caller)
        hits = 0
        for number, caller in enumerate(order):
            if number % round(1 / WRITE_SHARE - 1) == 0:
                client.send("PATCH", f"/users/{data.ulid('U', rng.choice(pages[caller]))}", token(caller))
            hits += read(caller)
    return hits / (len(order) * READ_BY_EACH)


def hit_rate(stage: Stage, report: Report, timing: Timing) -> None:
    reads_each = timing.rounds * READS_PER_ROUND
    section, tokens = _issue(stage, CALLERS, reads_each // READS_PER_TOKEN + 1)
    rates = {}
    for name, on_write, more in (("the defaults", "resource", ""), ("caller.jwt and on-write: entity", "entity", section)):
        server = stage.inlay_with("token-routes.yaml", more, ON_WRITE=on_write)
        rates[name] = _hit_rate(server, tokens, reads_each)
        print(f"  {name}: {rates[name]:.1%}", file=sys.stderr)
        server.stop()
    report.at_least("hit rate with rotating tokens and writes", rates["caller.jwt and on-write: entity"], 0.95)
    report.notes.append(f"Over {CALLERS * reads_each:,} reads, the hit rate was "
                        + ", and ".join(f"{rate:.1%} with {name}" for name, rate in rates.items()) + ".")
