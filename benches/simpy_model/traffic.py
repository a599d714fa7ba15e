"""Traffic time, in which elements age and fail."""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate, pairwise

from .durations import WEEK
from .periods import read_period


class Traffic:
    def __init__(self, table: dict[str, float]) -> None:
        spans = [
            (start, end, level)
            for period, level in table.items()
            if period != "otherwise"
            for start, end in read_period(period)
        ]
        otherwise = table.get("otherwise", 1.0)
        self.edges = sorted({0, WEEK, *(edge for span in spans for edge in span[:2])})
        levels = [
            next((level for start, end, level in spans if start <= edge < end), otherwise)
            for edge in self.edges[:-1]
        ]
        loads = [
            level * (b - a) for level, (a, b) in zip(levels, pairwise(self.edges), strict=True)
        ]
        carried = list(accumulate(loads, initial=0.0))
        self.levels = [level * WEEK / carried[-1] for level in levels]
        # Traffic time since Monday 00:00 at each edge.
        self.elapsed = [WEEK * (load / carried[-1]) for load in carried]

    def time_at(self, now: float) -> float:
        weeks, rest = divmod(now, WEEK)
        step = bisect_right(self.edges, rest) - 1
        return weeks * WEEK + self.elapsed[step] + (rest - self.edges[step]) * self.levels[step]

    def calendar_delay(self, now: float, delay: float) -> float:
        """The shortest calendar time from `now` in which `delay` of traffic time passes."""
        if delay == 0 or delay == math.inf:
            return delay
        weeks, rest = divmod(self.time_at(now) + delay, WEEK)
        if rest == 0:
            # A week's traffic may be over before the week is.
            weeks, rest = weeks - 1, WEEK
        step = bisect_left(self.elapsed, rest) - 1
        then = weeks * WEEK + self.edges[step] + (rest - self.elapsed[step]) / self.levels[step]
        return max(then - now, 0.0)
