"""The check that a contender must pass before it is timed."""

import gzip
import itertools
import json
import subprocess
import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

from .measure import Entry
from .stage import Server

VERSIONS = [{"page": number} for number in range(8)]


class CheckTest(unittest.TestCase):
    def check(self, responses: list[Any], gzipped: bool = False, compressed: bool = False) -> None:
        bodies = itertools.cycle(json.dumps(response).encode() for response in responses)

        class Contender(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                self.send_response(200)
                if gzipped:
                    self.send_header("Content-Encoding", "gzip")
                self.end_headers()
                self.wfile.write(gzip.compress(next(bodies)) if gzipped else next(bodies))

            def log_message(self, format: str, *args: Any) -> None:
                pass

        with HTTPServer(("127.0.0.1", 0), Contender) as server, subprocess.Popen(["true"]) as process:
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            try:
                Entry(Server("peer", server.server_port, process), "/", VERSIONS, compressed=compressed).check()
            finally:
                server.shutdown()

    def test_a_wrong_response_after_a_right_one_fails(self) -> None:
        with self.assertRaisesRegex(SystemExit, "expected data"):
            self.check([VERSIONS[0], {"page": "other"}])

    def test_a_remembered_response_fails(self) -> None:
        self.check(VERSIONS)
        with self.assertRaisesRegex(SystemExit, "repeats"):
            self.check(VERSIONS[:1])

    def test_a_browser_must_get_a_compressed_response(self) -> None:
        self.check(VERSIONS, gzipped=True, compressed=True)
        with self.assertRaisesRegex(SystemExit, "does not compress"):
            self.check(VERSIONS, compressed=True)
