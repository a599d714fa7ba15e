"""Functions of sums over replications, with standard errors by the delta method."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from .tally import Sample

# One number from each replication.
Column = Sequence[float]


class Estimate(NamedTuple):
    value: float | None
    standard_error: float | None


UNDEFINED = Estimate(None, None)


def ratio(numerators: Column, denominators: Column, scale: float = 1.0) -> Estimate:
    total = sum(denominators)
    if total == 0:
        return UNDEFINED
    value = scale * sum(numerators) / total
    return _estimate(value, (scale / total, numerators), (-value / total, denominators))


def pooled_variance(samples: Sequence[Sample]) -> Estimate:
    """The sample variance of the times of all replications taken together."""
    counts = [sample.count for sample in samples]
    totals = [sample.total for sample in samples]
    squares = [sample.squares for sample in samples]
    freedom = sum(counts) - 1
    if freedom < 1:
        return UNDEFINED
    mean = sum(totals) / sum(counts)
    value = max(sum(squares) - mean * sum(totals), 0.0) / freedom
    return _estimate(
        value,
        ((mean * mean - value) / freedom, counts),
        (-2 * mean / freedom, totals),
        (1 / freedom, squares),
    )


def reduction_pct(values: Column, references: Column) -> Estimate:
    """How far `values` fall below `references`, from replications paired in order."""
    savings = [reference - value for value, reference in zip(values, references, strict=True)]
    return ratio(savings, references, 100)


def _estimate(value: float, *gradient: tuple[float, Column]) -> Estimate:
    """`gradient` pairs each column with the derivative of `value` by that column's sum."""
    terms = [[slope * number for number in column] for slope, column in gradient]
    influences = [sum(replication) for replication in zip(*terms, strict=True)]
    if len(influences) < 2:
        return Estimate(value, None)
    return Estimate(value, math.sqrt(len(influences) * statistics.variance(influences)))
