"""Elements, each a process, and the sectors that hold them."""

from collections import Counter
from collections.abc import Callable, Container, Generator
from dataclasses import dataclass
from enum import Enum, auto
from random import Random
from typing import Any

from simpy import Environment, Event
from simpy.events import ProcessGenerator

from .scenario import ElementType, Scenario, SectorLayout
from .tally import Tally


@dataclass(frozen=True)
class World:
    """What every process of a replication shares."""

    env: Environment
    rng: Random
    scenario: Scenario
    tally: Tally


class State(Enum):
    INTACT = auto()
    PASSIVE = auto()
    ACTIVE = auto()
    FAULT = auto()


class Sector:
    def __init__(self, world: World, layout: SectorLayout) -> None:
        self.world = world
        self.name = layout.name
        self.km = layout.km
        self.faults: Counter[str] = Counter()
        # Both are in order of arrival, which sets the order of preventive repairs.
        self.passive: list[Element] = []
        self.active: list[Element] = []
        self.fault_became_active = world.env.event()

    def inspect(self, finds: float, types: Container[str]) -> None:
        for element in list(self.passive):
            if element.type.name in types and self.world.rng.random() < finds:
                element.find()

    def add_active(self, element: "Element") -> None:
        self.active.append(element)
        self.fault_became_active.succeed()
        self.fault_became_active = self.world.env.event()


class Element:
    # Wakes the element from a partial fault or a fault when someone has acted on it.
    _attended: Event
    # Fires if the present partial fault turns into a fault.
    failed: Event

    def __init__(
        self,
        world: World,
        element_type: ElementType,
        sector: Sector,
        raise_call: Callable[["Element"], None],
    ) -> None:
        self.world = world
        self.type = element_type
        self.sector = sector
        self.raise_call = raise_call
        self.state = State.INTACT
        tally = world.tally
        self.records = (tally.line, tally.sectors[sector.name], tally.element_types[self.type.name])

    def live(self) -> ProcessGenerator:
        rng = self.world.rng
        age = self.type.initial_age
        while True:
            intact_since = self._traffic_time()
            shock = self.type.shock_failure.draw(rng, age)
            partial = self.type.partial_failure.draw(rng, age)
            yield self._traffic_timeout(min(shock, partial))
            fails = True
            if partial < shock:
                fails = yield from self._partial_fault()
            age += self._traffic_time() - intact_since
            if fails:
                yield from self._fault()
                age *= 1 - self.type.corrective_restoration
            else:
                age *= 1 - self.type.preventive_restoration

    # These two change the state themselves, so that whatever else happens at the same instant,
    # such as the Monday choice, sees the change before the element's process has woken.

    def find(self) -> None:
        self.sector.passive.remove(self)
        self.sector.add_active(self)
        self._wake(State.ACTIVE)

    def repair(self) -> None:
        if self.state is State.ACTIVE:
            self.sector.active.remove(self)
        self._wake(State.INTACT)

    def _wake(self, state: State) -> None:
        self.state = state
        if not self._attended.triggered:
            self._attended.succeed()

    def _partial_fault(self) -> Generator[Event, Any, bool]:
        """Returns whether it ended in a fault rather than a repair."""
        env, rng = self.world.env, self.world.rng
        began = self._traffic_time()
        self.failed = env.event()
        self._count_partial_fault(+1)
        if rng.random() < self.type.detection:
            self.state = State.ACTIVE
            self.sector.add_active(self)
        else:
            self.state = State.PASSIVE
            self.sector.passive.append(self)

        while self.state in (State.PASSIVE, State.ACTIVE):
            if self.state is State.ACTIVE:
                law, queue = self.type.failure_when_active, self.sector.active
            else:
                law, queue = self.type.failure_when_passive, self.sector.passive
            self._attended = env.event()
            delay = law.draw(rng, self._traffic_time() - began)
            yield self._traffic_timeout(delay) | self._attended
            if not self._attended.triggered:
                queue.remove(self)
                self.state = State.FAULT
                self.failed.succeed()

        self._count_partial_fault(-1)
        return self.failed.triggered

    def _fault(self) -> ProcessGenerator:
        env, faults = self.world.env, self.sector.faults
        began = env.now
        self.state = State.FAULT
        faults[self.type.name] += 1
        for record in self.records:
            record.fault_began(began)
            if faults[self.type.name] > self.type.tolerated_faults:
                record.excess_faults.change(began, +1)

        yield env.timeout(self.world.scenario.call_delay.draw(self.world.rng))
        self._attended = env.event()
        self.raise_call(self)
        yield self._attended

        for record in self.records:
            record.fault_ended(env.now, began)
            if faults[self.type.name] > self.type.tolerated_faults:
                record.excess_faults.change(env.now, -1)
        faults[self.type.name] -= 1

    def _count_partial_fault(self, step: int) -> None:
        for record in self.records:
            record.partial_faults.change(self.world.env.now, step)

    def _traffic_time(self) -> float:
        return self.world.scenario.traffic.time_at(self.world.env.now)

    def _traffic_timeout(self, delay: float) -> Event:
        env = self.world.env
        return env.timeout(self.world.scenario.traffic.calendar_delay(env.now, delay))
