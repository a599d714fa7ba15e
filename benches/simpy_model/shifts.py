"""When a crew is at work."""

import math

from .durations import WEEK
from .periods import Span, read_period

# A repair that should end exactly with a shift must not slip to the next one through rounding.
ROUNDING = 1e-6


class Shifts:
    def __init__(self, periods: list[str]) -> None:
        self.spans: list[Span] = []
        for start, end in sorted(span for period in periods for span in read_period(period)):
            if self.spans and start <= self.spans[-1][1]:
                earlier_start, earlier_end = self.spans.pop()
                start, end = earlier_start, max(end, earlier_end)
            self.spans.append((start, end))

    def cover(self, time: float) -> bool:
        return any(start <= time % WEEK < end for start, end in self.spans)

    def finish(self, monday: float, now: float, work: float) -> float:
        """When `work` minutes on shift from `now` end; infinity if not in the week of `monday`."""
        for start, end in self.spans:
            begins, ends = max(now, monday + start), monday + end
            if begins < ends:
                if begins + work <= ends + ROUNDING:
                    return min(begins + work, ends)
                work -= ends - begins
        return math.inf
