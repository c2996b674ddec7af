"""A compound write beside a client that makes the same four calls itself, and what the journal's disk adds."""

import os
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import workloads
from .measure import Entry, Post, Timing, compete, load, warm
from .report import Report
from .stage import Stage

JOURNAL_THREAD = "inlay-journal"
# The letters by which Linux shows a thread's state.
THREAD_STATES = {"D": "waiting for the disk", "R": "runnable", "S": "idle"}


def _journal_thread(pid: int) -> Path:
    for thread in Path(f"/proc/{pid}/task").iterdir():
        try:
            if (thread / "comm").read_text().strip() == JOURNAL_THREAD:
                return thread
        except (FileNotFoundError, ProcessLookupError):
            continue  # Another thread has just ended.
    raise SystemExit(f"the gateway has no thread named {JOURNAL_THREAD}")


def _profile_journal(stage: Stage, report: Report, entry: Entry, seconds: int) -> None:
    """Samples the state of the journal's thread. It has a round of its own, since sampling takes CPU time."""
    stat = _journal_thread(entry.server.process.pid) / "stat"
    states: Counter[str] = Counter()
    with ThreadPoolExecutor(1) as executor:
        running = executor.submit(load, stage, entry, seconds, 32)
        while not running.done():
            states[stat.read_text().rpartition(")")[2].split()[0]] += 1
            time.sleep(0.01)
    report.errors += running.result().errors
    shares = ", ".join(f"{states[letter] / states.total():.0%} {meaning}" for letter, meaning in THREAD_STATES.items())
    report.notes.append(f"The journal's thread was {shares} ({states.total()} samples).")


def _synced_write_micros(folder: Path) -> float:
    count, block = 500, bytes(16 * 1024)
    with open(folder / "probe", "wb", buffering=0) as probe:
        began = time.monotonic()
        for _ in range(count):
            probe.write(block)
            os.fdatasync(probe.fileno())
        return (time.monotonic() - began) * 1e6 / count


def write(stage: Stage, report: Report, timing: Timing) -> None:
    compound = workloads.write(stage)
    # The backend's ids are fixed, so the four requests of one write need not share a connection.
    note = Post("/notes", {"text": "Hello", "account_id": 1}, workloads.NOTE)
    separate = Entry(compound.server, posts=(Post("/accounts", {"name": "Acme"}, workloads.ACCOUNT), note, note, note),
                     label="four plain requests")
    entries = [compound, separate]
    for entry in entries:
        entry.check()
        warm(stage, entry, timing)
    compete(stage, entries, timing)
    report.add("compound write", entries)
    report.at_least(f"compound write: rate beside {separate.name}", compound.median("rate") / separate.median("rate"), 0.5)
    _profile_journal(stage, report, compound, timing.seconds)
    compound.server.stop()
    report.notes.append(f"The disk took {_synced_write_micros(stage.disk_folder()):,.0f} µs for a synced write of 16 KB.")
