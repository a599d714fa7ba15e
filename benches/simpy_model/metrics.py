"""The metrics of each scope."""

from collections.abc import Iterator

from .durations import HOUR, YEAR
from .estimates import Estimate, pooled_variance, ratio, reduction_pct
from .tally import Record, Tally

# Scope, item, metric and its estimate.
Row = tuple[str, str, str, Estimate]


def rows(tallies: list[Tally], current: list[Tally] | None) -> Iterator[Row]:
    """Every metric of a strategy; its reduction too, if there is a `current` to compare with."""
    lines = [tally.line for tally in tallies]
    for metric, estimate in _of_track(lines).items():
        yield "line", "", metric, estimate
    if current is not None:
        yield "line", "", "reduction_pct", reduction_pct(_down(tallies), _down(current))

    for name in tallies[0].sectors:
        for metric, estimate in _of_track([tally.sectors[name] for tally in tallies]).items():
            yield "sector", name, metric, estimate

    for name in tallies[0].element_types:
        records = [tally.element_types[name] for tally in tallies]
        for metric, estimate in _of_faults(records).items():
            yield "element", name, metric, estimate
        share = ratio([r.faults for r in records], [line.faults for line in lines], 100)
        yield "element", name, "failure_share_pct", share

    repairs = [sum(tally.attendances.values()) for tally in tallies]
    for name in tallies[0].attendances:
        share = ratio([tally.attendances[name] for tally in tallies], repairs, 100)
        yield "team", name, "attendance_share_pct", share


def unavailability(records: list[Record]) -> Estimate:
    down = [record.excess_faults.hours_above_zero for record in records]
    return ratio(down, [record.hours for record in records], 100)


def _down(tallies: list[Tally]) -> list[float]:
    return [tally.line.excess_faults.hours_above_zero / tally.line.hours for tally in tallies]


def _of_track(records: list[Record]) -> dict[str, Estimate]:
    """The metrics of the line or of a sector."""
    partial_hours = [record.partial_faults.count_hours for record in records]
    return {
        "unavailability_pct": unavailability(records),
        **_of_faults(records),
        "tbf_variance_h2": pooled_variance([record.times_between_faults for record in records]),
        "ft_variance_h2": pooled_variance([record.failure_times for record in records]),
        "partial_faults": ratio(partial_hours, [record.hours for record in records]),
    }


def _of_faults(records: list[Record]) -> dict[str, Estimate]:
    hours = [record.hours for record in records]
    faults = [record.faults for record in records]
    times = [record.failure_times for record in records]
    return {
        "mtbf_h": ratio(hours, faults),
        "failures_per_year": ratio(faults, hours, YEAR / HOUR),
        "mft_h": ratio([t.total for t in times], [t.count for t in times]),
    }
