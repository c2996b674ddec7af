"""The processes of a run: a contender on one core; the backend and the load on another."""

import json
import os
import shlex
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import data

BENCH = Path(__file__).resolve().parent.parent
JAR = BENCH.parent / "gateway/target/inlay.jar"
JAVA_OPTS = shlex.split(os.environ.get("JAVA_OPTS", "-Xmx256m"))
CALLER = "Bearer 4f6c1d0e9b2a47c8a3d5e7f90b1c2d3e"
LOAD_CORE, GATEWAY_CORE = sorted(os.sched_getaffinity(0))[:2]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def fetch(url: str, body: Any = None) -> bytes:
    """Sends a GET, or a POST if there is a body to send as JSON."""
    request = urllib.request.Request(url, headers={"Authorization": CALLER})
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
        return bytes(response.read())


@dataclass
class Server:
    name: str
    port: int
    process: subprocess.Popen[bytes]

    def url(self, target: str) -> str:
        return f"http://127.0.0.1:{self.port}{target}"

    def json(self, target: str, body: Any = None) -> Any:
        return json.loads(fetch(self.url(target), body))

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_bytes(self) -> int:
        return int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()


class Stage(ExitStack):
    """Starts the backend, and on leaving stops all that was started."""

    def __enter__(self) -> "Stage":
        super().__enter__()
        os.sched_setaffinity(0, {LOAD_CORE})
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="inlay-bench-")))
        self.slow_port = free_port()
        port = free_port()
        data.write_files(self.folder / "data")
        self._configure("temporary.conf")
        self._configure("backend.conf", BACKEND=port, SLOW=self.slow_port, TABLES=data.serve_tables())
        self.backend = self._start("backend", port, self._nginx("backend.conf"), LOAD_CORE)
        return self

    def backend_calls(self) -> int:
        return int(fetch(self.backend.url("/status")).splitlines()[2].split()[2])

    def proxy(self, name: str) -> Server:
        port = free_port()
        for file in ("nginx.conf", "haproxy.cfg", "traefik.yaml", "traefik-routes.yaml"):
            self._configure(file, PORT=port, BACKEND=self.backend.port)
        commands = {"nginx": self._nginx("nginx.conf"), "HAProxy": ["haproxy", "-db", "-f", "haproxy.cfg"],
                    "Traefik": ["traefik", "--configFile=traefik.yaml"]}
        server = self._start(name, port, commands[name])
        self._await(server, lambda: server.json("/item"))
        return server

    def node(self, name: str, cache: bool) -> Server:
        port = free_port()
        env = {"PORT": str(port), "BACKEND": self.backend.url(""), "CACHE": "on" if cache else "", "NODE_ENV": "production"}
        return self._start(name, port, ["node", str(BENCH / f"peers/{name.lower()}.js")], env=env)

    def inlay(self, cache: bool = True, slow: bool = False, jar: Path = JAR, more: str = "") -> Server:
        """`more` is added to the end of the routes file."""
        port = free_port()
        file = self._configure("routes.yaml", PORT=port, BACKEND=self.slow_port if slow else self.backend.port,
                               CACHE="{ttl: 1h}" if cache else "null")
        return self.inlay_serving(file.read_text() + more, port, jar=jar)

    def inlay_with(self, name: str, more: str, **values: object) -> Server:
        """Serves another routes file of conf/, with these values filled in and `more` added to its end."""
        port = free_port()
        return self.inlay_serving(self._configure(name, PORT=port, BACKEND=self.backend.port, **values).read_text() + more, port)

    def inlay_with_journal(self, jar: Path = JAR) -> Server:
        port, journal = free_port(), self.disk_folder() / "journal.db"
        file = self._configure("write-routes.yaml", PORT=port, BACKEND=self.backend.port, JOURNAL=json.dumps(str(journal), ensure_ascii=False))
        return self.inlay_serving(file.read_text(), port, jar=jar)

    def disk_folder(self) -> Path:
        """A new folder on the checkout's disk, since the system's temporary folder may be in memory."""
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="bench-", dir=JAR.parent)))

    def inlay_serving(self, routes: str, port: int, options: tuple[str, ...] = (), jar: Path = JAR) -> Server:
        file = self.folder / f"routes-{port}.yaml"
        file.write_text(routes)
        return self._start("Inlay", port, ["java", *JAVA_OPTS, *options, "-jar", str(jar), "run", "-c", str(file)])

    def _nginx(self, file: str) -> list[str]:
        return ["nginx", "-e", "stderr", "-p", str(self.folder), "-c", file]

    def _configure(self, name: str, **values: object) -> Path:
        text = (BENCH / "conf" / name).read_text()
        for key, value in values.items():
            text = text.replace(f"@{key}@", str(value))
        (self.folder / name).write_text(text)
        return self.folder / name

    def _start(self, name: str, port: int, command: list[str], core: int = GATEWAY_CORE,
               env: dict[str, str] | None = None) -> Server:
        with open(self.folder / f"{port}.log", "wb") as log:
            process = subprocess.Popen(["taskset", "-c", str(core), *command], cwd=self.folder, stdout=log, stderr=log,
                                       env={**os.environ, **(env or {})})
        server = Server(name, port, process)
        self.callback(server.stop)
        self._await(server, lambda: socket.create_connection(("127.0.0.1", port)).close())
        return server

    def _await(self, server: Server, attempt: Callable[[], object]) -> None:
        deadline = time.monotonic() + 60
        while server.process.poll() is None and time.monotonic() < deadline:
            try:
                attempt()
                return
            except OSError:
                time.sleep(0.02)
        raise SystemExit(f"{server.name} did not start:\n{(self.folder / f'{server.port}.log').read_text()}")
