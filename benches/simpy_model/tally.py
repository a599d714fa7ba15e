"""What one replication observes during its horizon."""

from dataclasses import dataclass

from .durations import HOUR
from .scenario import Scenario


@dataclass
class Sample:
    """Enough of a series of times, in hours, to give their mean and variance."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    def add(self, hours: float) -> None:
        self.count += 1
        self.total += hours
        self.squares += hours * hours


class Level:
    """A count that goes up and down, integrated over the horizon."""

    def __init__(self, warm_up: float) -> None:
        self.count = 0
        self.since = warm_up
        self.count_hours = 0.0
        self.hours_above_zero = 0.0

    def change(self, now: float, step: int) -> None:
        if now > self.since:
            hours = (now - self.since) / HOUR
            self.count_hours += self.count * hours
            if self.count:
                self.hours_above_zero += hours
            self.since = now
        self.count += step


class Record:
    """The history of the line, of a sector or of an element type."""

    def __init__(self, scenario: Scenario) -> None:
        self.warm_up = scenario.warm_up
        self.hours = scenario.horizon / HOUR
        self.faults = 0
        self.last_fault: float | None = None
        self.times_between_faults = Sample()
        self.failure_times = Sample()
        # Faults beyond those tolerated: the scope is down while it has any.
        self.excess_faults = Level(self.warm_up)
        self.partial_faults = Level(self.warm_up)

    def fault_began(self, now: float) -> None:
        if now >= self.warm_up:
            self.faults += 1
            if self.last_fault is not None:
                self.times_between_faults.add((now - self.last_fault) / HOUR)
            self.last_fault = now

    def fault_ended(self, now: float, began: float) -> None:
        if now >= self.warm_up:
            self.failure_times.add((now - began) / HOUR)


class Tally:
    def __init__(self, scenario: Scenario) -> None:
        self.warm_up = scenario.warm_up
        self.line = Record(scenario)
        self.sectors = {sector.name: Record(scenario) for sector in scenario.sectors}
        self.element_types = {name: Record(scenario) for name in scenario.element_types}
        self.attendances = {team.name: 0 for team in scenario.corrective_teams}

    def attended(self, now: float, team: str) -> None:
        if now >= self.warm_up:
            self.attendances[team] += 1

    def close(self, now: float) -> None:
        for record in (self.line, *self.sectors.values(), *self.element_types.values()):
            record.excess_faults.change(now, 0)
            record.partial_faults.change(now, 0)
