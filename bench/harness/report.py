"""What a run found, as Markdown."""

from dataclasses import dataclass, field

from .measure import Entry


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


@dataclass
class Report:
    figures: list[list[str]] = field(default_factory=list)
    growth: list[list[str]] = field(default_factory=list)
    goals: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: int = 0

    def add(self, workload: str, entries: list[Entry]) -> None:
        for entry in entries:
            rates = entry.values("rate")
            self.errors += entry.errors()
            self.figures.append([
                workload, entry.name, f"{entry.median('rate'):,.0f}", f"{min(rates):,.0f} to {max(rates):,.0f}",
                f"{entry.median('cpu_micros'):,.0f}", f"{entry.median('p50_millis'):.2f}", f"{entry.median('p99_millis'):.2f}",
                f"{entry.resident_bytes / 2**20:,.0f}", f"{entry.median('calls'):.1f}", str(entry.errors())])

    def at_least(self, what: str, ratio: float, goal: float) -> None:
        self.goals.append([what, f"{ratio:.2f}", f"at least {goal:g}", "yes" if ratio >= goal else "NO"])

    def at_most(self, what: str, ratio: float, goal: float) -> None:
        self.goals.append([what, f"{ratio:.2f}", f"at most {goal:g}", "yes" if ratio <= goal else "NO"])

    def __str__(self) -> str:
        tables = [
            (["workload", "contender", "requests/s", "spread", "CPU µs/request", "p50 ms", "p99 ms", "resident MB",
              "backend calls", "errors"], self.figures),
            (["workload", "size", "time", "memory"], self.growth),
            (["ratio", "measured", "goal", "met"], self.goals),
        ]
        return "\n\n".join([*(table(header, rows) for header, rows in tables if rows), *self.notes])
