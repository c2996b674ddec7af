"""Inlay's side of each workload: a running gateway, the request to send it, and the response to expect."""

from pathlib import Path
from typing import Any

from .measure import Entry, Post
from .stage import JAR, Stage

EMBED = "/portfolios?embed=owner_id"
SELECT = "/films?select=id,title,year,director(name,studio(name,country(name)))"
# The backend gives these responses to every POST; see conf/backend.conf.
ACCOUNT = {"id": 1, "name": "Acme"}
NOTE = {"id": 2, "account_id": 1, "text": "Hello"}


def _rows(stage: Stage, table: str) -> dict[Any, Any]:
    return {row["id"]: row for row in stage.backend.json(f"/{table}")["results"]}


def passthrough(stage: Stage, jar: Path = JAR) -> Entry:
    return Entry(stage.inlay(jar=jar), "/item", stage.backend.json("/item"))


def embed(stage: Stage, jar: Path = JAR, *, cache: bool, more: str = "") -> Entry:
    return Entry(stage.inlay(cache, jar=jar, more=more), EMBED, {**stage.backend.json("/portfolios"), "_embedded": _rows(stage, "users")})


def select(stage: Stage, jar: Path = JAR, *, cache: bool, slow: bool = False) -> Entry:
    directors, studios, countries = (_rows(stage, table) for table in ("directors", "studios", "countries"))

    def selected(film: Any) -> Any:
        director = directors[film["director_id"]]
        studio = studios[director["studio_id"]]
        return {"id": film["id"], "title": film["title"], "year": film["year"], "director": {
            "name": director["name"], "studio": {"name": studio["name"], "country": {"name": countries[studio["country_id"]]["name"]}}}}
    rows = [selected(film) for film in _rows(stage, "films").values()]
    return Entry(stage.inlay(cache, slow, jar), SELECT, {"count": len(rows), "results": rows})


def write(stage: Stage, jar: Path = JAR) -> Entry:
    """A compound write of an account and three notes, with a durable SQLite journal."""
    note = {"method": "post", "uri": "/accounts/this/notes", "attributes": {"text": "Hello"}}
    post = Post("/compound/accounts", {"data": {"attributes": {"name": "Acme"}}, "included": {"Note": [note] * 3}},
                {**ACCOUNT, "included": {"Note": [NOTE] * 3}})
    return Entry(stage.inlay_with_journal(jar), posts=(post,))
