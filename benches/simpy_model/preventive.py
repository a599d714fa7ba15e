"""Preventive crews, each in one sector a week."""

import math
from itertools import count

from simpy import Event
from simpy.events import ProcessGenerator

from .durations import WEEK
from .element import Sector, World
from .scenario import PreventiveTeam


def plan_weeks(world: World, sectors: list[Sector]) -> ProcessGenerator:
    env = world.env
    crews = [team for team in world.scenario.preventive_teams for _ in range(team.count)]
    last_picked = dict.fromkeys(sectors, -math.inf)
    for monday in count(0, WEEK):
        week_over = env.timeout(WEEK)
        visits = []
        for crew in crews:
            sector = _pick(crew, last_picked, monday)
            if sector is not None:
                last_picked[sector] = monday
                visits.append(env.process(_visit(world, crew, sector, week_over)))
        # A condition fires after the timeouts of its instant, so the next choice follows both a
        # repair that ends with the week and a coach that passes then.
        yield env.all_of([week_over, *visits])


def _pick(crew: PreventiveTeam, last_picked: dict[Sector, float], monday: int) -> Sector | None:
    free = [s for s, picked in last_picked.items() if picked < monday and s.name in crew.territory]
    return min(
        free,
        key=lambda sector: (0 if crew.rotates else -len(sector.active), last_picked[sector]),
        default=None,
    )


def _visit(
    world: World, crew: PreventiveTeam, sector: Sector, week_over: Event
) -> ProcessGenerator:
    env = world.env
    monday = env.now
    if not crew.shifts.spans:
        return
    first_on_shift, _ = crew.shifts.spans[0]
    yield env.timeout(first_on_shift)
    sector.inspect(crew.finds, world.scenario.element_types)

    while env.now < monday + WEEK:
        if not sector.active:
            yield sector.fault_became_active | week_over
            continue
        element = sector.active[0]
        failed = element.failed
        work = element.type.preventive_repair.draw(world.rng) / crew.pace
        finish = crew.shifts.finish(monday, env.now, work)
        if finish == math.inf:
            yield failed | week_over
        else:
            yield failed | env.timeout(finish - env.now)
            if not failed.triggered:
                element.repair()
