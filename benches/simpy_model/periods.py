"""Weekly periods such as "Mon-Fri 08:00-16:00"."""

from .durations import DAY, HOUR, WEEK

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]

# Minutes since Monday 00:00; the start is included and the end is not.
Span = tuple[int, int]


def read_period(text: str) -> list[Span]:
    days, hours = text.split()
    first, _, last = days.partition("-")
    first_day, last_day = DAYS.index(first), DAYS.index(last or first)
    opens, closes = (_time_of_day(clock) for clock in hours.split("-"))
    if closes <= opens:
        closes += DAY

    spans = []
    for offset in range((last_day - first_day) % 7 + 1):
        midnight = (first_day + offset) % 7 * DAY
        start, end = midnight + opens, midnight + closes
        spans.append((start, min(end, WEEK)))
        if end > WEEK:
            spans.append((0, end - WEEK))
    return spans


def _time_of_day(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * HOUR + int(minutes)
