"""The processes of a run: a contender on one core; the backend and the load on another."""

import gzip
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from . import data, launchers

BENCH = Path(__file__).resolve().parent.parent
CALLER = "Bearer 4f6c1d0e9b2a47c8a3d5e7f90b1c2d3e"
HEADERS = (f"Authorization: {CALLER}",)
LOAD_CORE, GATEWAY_CORE = sorted(os.sched_getaffinity(0))[:2]
_given_ports: set[int] = set()


def free_port() -> int:
    """Never gives a port twice, since its first owner may not be listening yet."""
    while True:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = int(probe.getsockname()[1])
        if port not in _given_ports:
            _given_ports.add(port)
            return port


@dataclass(frozen=True)
class Response:
    body: bytes
    encoding: str | None

    def json(self) -> Any:
        if self.encoding == "zstd":
            return json.loads(subprocess.run(["zstd", "-dq"], input=self.body, stdout=subprocess.PIPE).stdout)
        return json.loads(gzip.decompress(self.body) if self.encoding == "gzip" else self.body)


def fetch(url: str, body: Any = None, headers: Iterable[str] = HEADERS) -> Response:
    """Sends a GET, or a POST if there is a body to send as JSON."""
    request = urllib.request.Request(url, headers=dict(header.split(": ", 1) for header in headers))
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
        return Response(response.read(), response.headers["Content-Encoding"])


@dataclass
class Server:
    name: str
    port: int
    process: subprocess.Popen[bytes]
    seconds_to_start: float = 0

    def url(self, target: str) -> str:
        return f"http://127.0.0.1:{self.port}{target}"

    def json(self, target: str) -> Any:
        return fetch(self.url(target)).json()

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

    def __init__(self, build: Path) -> None:
        super().__init__()
        self._build = build

    def __enter__(self) -> "Stage":
        super().__enter__()
        os.sched_setaffinity(0, {LOAD_CORE})
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="inlay-bench-")))
        self.use(self._build)
        port, slow, slower = free_port(), free_port(), free_port()
        data.write_files(self.folder / "data")
        for file in ("conf/temporary.conf", "conf/lua-modules.conf", "conf/versions.lua", "peers/luajit.lua"):
            shutil.copy(BENCH / file, self.folder)
        self._configure("lists.conf", VERSIONS=data.VERSIONS)
        self._configure("backend.conf", BACKEND=port, SLOW=slow, SLOWER=slower, TABLES=data.serve_tables())
        self.backend = self._start("backend", port, self._nginx("backend.conf"), LOAD_CORE)
        self.slow_backend = replace(self.backend, name="20 ms backend", port=slow)
        self.slower_backend = replace(self.backend, name="200 ms backend", port=slower)
        return self

    def use(self, build: Path) -> None:
        """Sets the jar or launcher that Inlay starts from after this."""
        self._launcher = launchers.install(build, Path(tempfile.mkdtemp(dir=self.folder)))

    def versions(self, target: str) -> list[Any]:
        """Every version of one of the backend's lists."""
        return [json.loads(file.read_bytes()) for file in (self.folder / f"data{target}").iterdir()]

    def backend_calls(self) -> int:
        return int(fetch(self.backend.url("/status")).body.splitlines()[2].split()[2])

    def proxy(self, name: str) -> Server:
        port = free_port()
        for file in ("nginx.conf", "haproxy.cfg", "traefik.yaml", "traefik-routes.yaml"):
            self._configure(file, PORT=port, BACKEND=self.backend.port)
        commands = {"nginx": self._nginx("nginx.conf"), "HAProxy": ["haproxy", "-db", "-f", "haproxy.cfg"],
                    "Traefik": ["traefik", "--configFile=traefik.yaml"]}
        server = self._start(name, port, commands[name])
        self._await(server, lambda: server.json("/item"))
        return server

    def luajit(self, cache: bool) -> Server:
        port = free_port()
        self._configure("luajit.conf", PORT=port, BACKEND=self.backend.port, CACHE=json.dumps(cache))
        # Otherwise the C library hands each request's buffers back to the kernel, and the next request pays to map them again.
        env = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**24)}
        return self._start("LuaJIT", port, self._nginx("luajit.conf"), env=env)

    def node(self, name: str, cache: bool) -> Server:
        port = free_port()
        env = {"PORT": str(port), "BACKEND": self.backend.url(""), "CACHE": "on" if cache else "", "NODE_ENV": "production"}
        return self._start(name, port, ["node", str(BENCH / f"peers/{name.lower()}.js")], env=env)

    def inlay(self, cache: bool = True, slow: bool = False, more: str = "") -> Server:
        """`more` is added to the end of the routes file."""
        port = free_port()
        file = self._configure("routes.yaml", PORT=port, BACKEND=(self.slow_backend if slow else self.backend).port,
                               CACHE="{ttl: 1h}" if cache else "null")
        return self.inlay_serving(file.read_text() + more, port)

    def inlay_with(self, name: str, more: str, **values: object) -> Server:
        """Serves another routes file of conf/, with these values filled in and `more` added to its end."""
        port = free_port()
        return self.inlay_serving(self._configure(name, PORT=port, BACKEND=self.backend.port, **values).read_text() + more, port)

    def inlay_with_journal(self) -> Server:
        port, journal = free_port(), self.disk_folder() / "journal.db"
        file = self._configure("write-routes.yaml", PORT=port, BACKEND=self.backend.port, JOURNAL=json.dumps(str(journal), ensure_ascii=False))
        return self.inlay_serving(file.read_text(), port)

    def disk_folder(self) -> Path:
        """A new folder on the checkout's disk, since the system's temporary folder may be in memory."""
        target = launchers.ROOT / "target"
        target.mkdir(exist_ok=True)
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="bench-", dir=target)))

    def inlay_serving(self, routes: str, port: int, options: tuple[str, ...] = ()) -> Server:
        """Starts Inlay through its launcher, with `options` added to JAVA_OPTS, and waits until it reports ready."""
        file, admin = self.folder / f"routes-{port}.yaml", free_port()
        file.write_text(routes.replace("@ADMIN@", str(admin)))
        env = {"JAVA_OPTS": " ".join([os.environ.get("JAVA_OPTS", ""), *options])}
        return self._start("Inlay", port, [str(self._launcher), "run", "-c", str(file)], env=env,
                           ready=lambda: fetch(f"http://127.0.0.1:{admin}/health/ready"))

    def _nginx(self, file: str) -> list[str]:
        return ["nginx", "-e", "stderr", "-p", str(self.folder), "-c", file]

    def _configure(self, name: str, **values: object) -> Path:
        text = (BENCH / "conf" / name).read_text()
        for key, value in values.items():
            text = text.replace(f"@{key}@", str(value))
        (self.folder / name).write_text(text)
        return self.folder / name

    def _start(self, name: str, port: int, command: list[str], core: int = GATEWAY_CORE,
               env: dict[str, str] | None = None, ready: Callable[[], object] | None = None) -> Server:
        began = time.monotonic()
        with open(self.folder / f"{port}.log", "wb") as log:
            process = subprocess.Popen(["taskset", "-c", str(core), *command], cwd=self.folder, stdout=log, stderr=log,
                                       env={**os.environ, **(env or {})})
        server = Server(name, port, process)
        self.callback(server.stop)
        self._await(server, ready or (lambda: socket.create_connection(("127.0.0.1", port)).close()))
        server.seconds_to_start = time.monotonic() - began
        return server

    def _await(self, server: Server, attempt: Callable[[], object]) -> None:
        deadline = time.monotonic() + 120
        while server.process.poll() is None and time.monotonic() < deadline:
            try:
                attempt()
                return
            except OSError:
                time.sleep(0.02)
        raise SystemExit(f"{server.name} did not start:\n{(self.folder / f'{server.port}.log').read_text()}")
