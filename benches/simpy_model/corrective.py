"""The queue of calls, and the corrective and on-call crews that take them."""

from itertools import count

from simpy.events import ProcessGenerator

from .durations import HOUR, WEEK
from .element import Element, Sector, World
from .scenario import CorrectiveTeam


class Crew:
    def __init__(self, team: CorrectiveTeam) -> None:
        self.team = team
        self.idle = True

    def drive(self, from_km: float, to_km: float) -> float:
        return abs(to_km - from_km) * HOUR / self.team.speed_kmh


class Dispatcher:
    def __init__(self, world: World) -> None:
        self.world = world
        self.teams = world.scenario.corrective_teams
        self.crews = [Crew(team) for team in self.teams for _ in range(team.count)]
        self.calls: list[Element] = []

    def raise_call(self, element: Element) -> None:
        self.calls.append(element)
        self._offer_calls()

    def watch_shifts(self) -> ProcessGenerator:
        env = self.world.env
        changes = sorted(
            {edge % WEEK for team in self.teams for span in team.shifts.spans for edge in span}
        )
        if not changes:
            return
        for monday in count(0, WEEK):
            for change in changes:
                yield env.timeout(monday + change - env.now)
                self._offer_calls()

    def _offer_calls(self) -> None:
        for call in list(self.calls):
            idle = [crew for crew in self.crews if crew.idle and self._may_take(crew, call.sector)]
            if idle:
                nearest = min(idle, key=lambda crew: crew.drive(crew.team.base_km, call.sector.km))
                nearest.idle = False
                self.calls.remove(call)
                self.world.env.process(self._turn_out(nearest, call))

    def _may_take(self, crew: Crew, sector: Sector) -> bool:
        if not self._on_duty(crew.team, sector):
            return False
        return not crew.team.on_call or not any(
            self._on_duty(team, sector) for team in self.teams if not team.on_call
        )

    def _on_duty(self, team: CorrectiveTeam, sector: Sector) -> bool:
        return sector.name in team.territory and team.shifts.cover(self.world.env.now)

    def _take_oldest_call(self, crew: Crew) -> Element | None:
        # A change of shift at this very instant comes first, whatever order SimPy has them in.
        self._offer_calls()
        for call in self.calls:
            if self._may_take(crew, call.sector):
                self.calls.remove(call)
                return call
        return None

    def _turn_out(self, crew: Crew, call: Element | None) -> ProcessGenerator:
        env, rng, team = self.world.env, self.world.rng, crew.team
        yield env.timeout(team.mobilisation.draw(rng))
        km = team.base_km
        while call is not None:
            yield env.timeout(crew.drive(km, call.sector.km))
            km = call.sector.km
            yield env.timeout(call.type.corrective_repair.draw(rng) / team.pace)
            call.repair()
            self.world.tally.attended(env.now, team.name)
            call = self._take_oldest_call(crew)
            if call is None:
                yield env.timeout(crew.drive(km, team.base_km))
                km = team.base_km
                call = self._take_oldest_call(crew)
        crew.idle = True
