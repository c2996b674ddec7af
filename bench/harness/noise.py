"""Tells a real difference between two builds from the noise between rounds."""

import math
import statistics
from dataclasses import dataclass

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Change:
    """The ratios of one figure, this build's over the other's, with one ratio for each round."""

    ratios: list[float]
    higher_is_better: bool

    def interval(self) -> tuple[float, float] | None:
        """The sign test's confidence interval for the median ratio. Fewer than six rounds give none.

        It assumes no distribution, so with enough rounds a slow spell in one of them does not move it.
        """
        ordered, count = sorted(self.ratios), len(self.ratios)
        rank = 0
        while 2 * sum(math.comb(count, below) for below in range(rank + 1)) / 2**count <= 1 - CONFIDENCE:
            rank += 1
        return (ordered[rank - 1], ordered[-rank]) if rank else None

    def verdict(self) -> str:
        interval = self.interval()
        if interval is None:
            return "too few rounds"
        low, high = interval
        if low <= 1 <= high:
            return "within noise"
        return "better" if (low > 1) == self.higher_is_better else "WORSE"

    def __str__(self) -> str:
        median, interval = f"{statistics.median(self.ratios) - 1:+.1%}", self.interval()
        return f"{median} ({interval[0] - 1:+.1%} to {interval[1] - 1:+.1%})" if interval else median
