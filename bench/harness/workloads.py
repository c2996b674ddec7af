"""Inlay's side of each workload: a running gateway, the request to send it, and the response to expect."""

import base64
import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from .measure import Entry, Post
from .stage import Stage

EMBED = "/portfolios?embed=owner_id"
SELECT = "/films?select=id,title,year,director(name,studio(name,country(name)))"
BRANCHES = "/orders?select=id,buyer(name,town(name)),product(name,maker(name))"
BROWSER_TOKEN = base64.urlsafe_b64encode(random.Random(1).randbytes(675)).decode()  # 900 bytes
BROWSER_HEADERS = (f"Authorization: Bearer {BROWSER_TOKEN}", "Accept-Encoding: gzip, deflate, br, zstd")
# The backend gives these responses to every POST; see conf/backend.conf.
ACCOUNT = {"id": 1, "name": "Acme"}
NOTE = {"id": 2, "account_id": 1, "text": "Hello"}


def _rows(stage: Stage, table: str) -> dict[Any, Any]:
    return {row["id"]: row for row in stage.backend.json(f"/{table}")["results"]}


def _shaped(stage: Stage, target: str, shape: Callable[[Any], Any]) -> list[Any]:
    return [{**page, "results": [shape(row) for row in page["results"]]} for page in stage.versions(target)]


def unchanged(stage: Stage, proxy: str, target: str) -> Entry:
    """A peer that passes the backend's response on."""
    return Entry(stage.proxy(proxy), target, stage.versions(target))


def passthrough(stage: Stage) -> Entry:
    return Entry(stage.inlay(), "/item", stage.versions("/item"))


def embed(stage: Stage, *, cache: bool, more: str = "") -> Entry:
    users = _rows(stage, "users")
    # This comes first, so that the load can begin as soon as the gateway is ready.
    expected = [{**page, "_embedded": users} for page in stage.versions("/portfolios")]
    return Entry(stage.inlay(cache, more=more), EMBED, expected)


def browser(stage: Stage) -> Entry:
    return replace(embed(stage, cache=True), headers=BROWSER_HEADERS, compressed=True)


def branches(stage: Stage) -> Entry:
    buyers, towns, products, makers = (_rows(stage, table) for table in ("buyers", "towns", "products", "makers"))

    def selected(order: Any) -> Any:
        buyer, product = buyers[order["buyer_id"]], products[order["product_id"]]
        return {"id": order["id"], "buyer": {"name": buyer["name"], "town": {"name": towns[buyer["town_id"]]["name"]}},
                "product": {"name": product["name"], "maker": {"name": makers[product["maker_id"]]["name"]}}}
    server = stage.inlay_with("branch-routes.yaml", "", SLOW=stage.slow_backend.port, SLOWER=stage.slower_backend.port)
    return Entry(server, BRANCHES, _shaped(stage, "/orders", selected))


def select(stage: Stage, *, cache: bool, slow: bool = False) -> Entry:
    directors, studios, countries = (_rows(stage, table) for table in ("directors", "studios", "countries"))

    def selected(film: Any) -> Any:
        director = directors[film["director_id"]]
        studio = studios[director["studio_id"]]
        return {"id": film["id"], "title": film["title"], "year": film["year"], "director": {
            "name": director["name"], "studio": {"name": studio["name"], "country": {"name": countries[studio["country_id"]]["name"]}}}}
    return Entry(stage.inlay(cache, slow), SELECT, _shaped(stage, "/films", selected))


def write(stage: Stage) -> Entry:
    """A compound write of an account and three notes, with a durable SQLite journal."""
    note = {"method": "post", "uri": "/accounts/this/notes", "attributes": {"text": "Hello"}}
    post = Post("/compound/accounts", {"data": {"attributes": {"name": "Acme"}}, "included": {"Note": [note] * 3}},
                {**ACCOUNT, "included": {"Note": [NOTE] * 3}})
    return Entry(stage.inlay_with_journal(), posts=(post,))


# The workloads that keep the gateway's core busy with no peer, for bench/compare and bench/hold.
ALONE: dict[str, Callable[[Stage], Entry]] = {
    "passthrough": passthrough,
    "browser": browser,
    "embed": partial(embed, cache=True),
    "embed-uncached": partial(embed, cache=False),
    "select": partial(select, cache=True),
    "select-uncached": partial(select, cache=False),
    "write": write,
}
