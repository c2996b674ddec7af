"""The rows that the backend serves. They are seeded, and shaped like a real API's: a dozen short fields each."""

import json
import random
import threading
from collections.abc import Callable
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

Row = dict[str, Any]
WORDS = "amber birch cedar delta ember fjord grove harbour island juniper kestrel lagoon meadow".split()
# How many versions of a list the backend serves in rotation.
VERSIONS = 64


def ulid(prefix: str, number: int) -> str:
    return f"{prefix}01JB{number:022d}"


@cache
def _filler(number: int, words: int) -> Row:
    rng = random.Random(number)
    return {
        "status": rng.choice(["active", "closed", "pending"]),
        "created_at": f"20{rng.randint(10, 25)}-0{rng.randint(1, 9)}-1{rng.randint(0, 9)}T10:15:30Z",
        "public": rng.random() < 0.5,
        "tags": rng.sample(WORDS, 2),
        "note": " ".join(rng.choices(WORDS, k=words)),
    }


def portfolio(number: int, owners: int) -> Row:
    return {"id": ulid("P", number), "name": f"Portfolio {number}", "owner_id": ulid("U", number % owners),
            "currency": "EUR", "value": 1000.25 + 37 * number, **_filler(number, 7)}


def user(number: int) -> Row:
    return {"id": ulid("U", number), "name": f"User {number}", "email": f"user{number}@example.com", **_filler(number, 3)}


def film(number: int, directors: int) -> Row:
    return {"id": number, "title": f"Film {number}", "year": 1950 + number * 7 % 75, "director_id": number % directors,
            "language": "en", "rating": 5.5 + number % 4, **_filler(number, 13)}


def named(kind: str, number: int, **more: int) -> Row:
    return {"id": number, "name": f"{kind} {number}", **more, **_filler(number, 3)}


def encode(rows: list[Row]) -> bytes:
    return json.dumps({"count": len(rows), "results": rows}, separators=(",", ":")).encode()


def order(number: int) -> Row:
    return {"id": number, "buyer_id": number % 50, "product_id": number % 20, **_filler(number, 7)}


def _pages(make: Callable[[int], Row], rows: int, count: int = VERSIONS) -> list[bytes]:
    """Lists that share no row. They refer to the same entities, each starting at another."""
    return [encode([make(page * (rows + 1) + n) for n in range(rows)]) for page in range(count)]


def _write_versions(folder: Path, bodies: list[bytes]) -> None:
    """Fewer bodies than versions are repeated."""
    folder.mkdir(parents=True, exist_ok=True)
    for version in range(VERSIONS):
        if version < len(bodies):
            (folder / str(version)).write_bytes(bodies[version])
        else:
            (folder / str(version)).hardlink_to(folder / str(version % len(bodies)))


def write_files(folder: Path) -> None:
    """A list is a folder of versions; conf/lists.conf names them all. Each lookup of the fixed workloads asks for all rows of its file."""
    _write_versions(folder / "portfolios", _pages(lambda n: portfolio(n, 50), 100))
    _write_versions(folder / "films", _pages(lambda n: film(n, 50), 100))
    _write_versions(folder / "orders", _pages(order, 100))
    _write_versions(folder / "item", [json.dumps({**portfolio(n, 50), "note": "x" * 770}, separators=(",", ":")).encode() for n in range(VERSIONS)])
    tables = {
        "users": [user(n) for n in range(50)],
        "directors": [named("Director", n, studio_id=n % 20) for n in range(50)],
        "studios": [named("Studio", n, country_id=n % 5) for n in range(20)],
        "countries": [named("Country", n) for n in range(5)],
        "buyers": [named("Buyer", n, town_id=n % 20) for n in range(50)],
        "towns": [named("Town", n) for n in range(20)],
        "products": [named("Product", n, maker_id=n % 5) for n in range(20)],
        "makers": [named("Maker", n) for n in range(5)],
    }
    for name, rows in tables.items():
        (folder / name).write_bytes(encode(rows))


def write_scaled_lists(folder: Path, rows: int) -> None:
    """The lists at /scale/ROWS/. They can be megabytes each, so they have only four versions."""
    _write_versions(folder / f"scale/{rows}/portfolios", _pages(lambda n: portfolio(n, rows // 2), rows, 4))
    _write_versions(folder / f"scale/{rows}/films", _pages(lambda n: film(n, rows // 2), rows, 4))


class _Tables(BaseHTTPRequestHandler):
    """/scale/ROWS/TABLE, and with ?ids= just those rows. Every table grows with ROWS."""

    def do_GET(self) -> None:
        url = urlsplit(self.path)
        _, _, size, table = url.path.split("/")
        rows = int(size)
        make: dict[str, Callable[[int], Row]] = {
            "portfolios": lambda n: portfolio(n, rows // 2), "users": user,
            "directors": lambda n: named("Director", n, studio_id=n % (rows // 5)), "studios": lambda n: named("Studio", n),
        }
        ids = parse_qs(url.query).get("ids")
        numbers = [int(key.removeprefix("U01JB")) for key in ids[0].split(",")] if ids else range(rows)
        body = encode([make[table](n) for n in numbers])
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 256


def serve_tables() -> int:
    """Serves the growing tables in the background, and gives the port."""
    server = _Server(("127.0.0.1", 0), _Tables)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server.server_port
