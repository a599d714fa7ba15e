"""Durations and rates.

The clock counts minutes: shifts then start and end on whole numbers, which floats hold exactly.
"""

from fractions import Fraction

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
YEAR = 1461 * DAY // 4

UNITS: dict[str, Fraction | int] = {
    "s": Fraction(1, 60),
    "second": Fraction(1, 60),
    "min": 1,
    "minute": 1,
    "h": HOUR,
    "hour": HOUR,
    "d": DAY,
    "day": DAY,
    "week": WEEK,
    "month": YEAR // 12,
    "year": YEAR,
}


def read_duration(text: str) -> float:
    """Minutes in, say, "5.2 years"."""
    number, unit = text.split()
    return float(Fraction(number) * _minutes(unit))


def read_rate(text: str) -> float:
    """Events a minute in, say, "2 / year"."""
    number, unit = text.split("/")
    return float(Fraction(number) / _minutes(unit.strip()))


def _minutes(unit: str) -> Fraction | int:
    return UNITS[unit if unit in UNITS else unit.removesuffix("s")]
