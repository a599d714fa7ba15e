"""One run of a scenario."""

from random import Random

from simpy import Environment

from .coach import run_coach
from .corrective import Dispatcher
from .element import Element, Sector, World
from .preventive import plan_weeks
from .scenario import Scenario
from .tally import Tally


def replicate(scenario: Scenario, seed: str) -> Tally:
    env = Environment()
    world = World(env, Random(seed), scenario, Tally(scenario))
    dispatcher = Dispatcher(world)

    sectors = []
    for layout in scenario.sectors:
        sector = Sector(world, layout)
        sectors.append(sector)
        for name, count in layout.counts.items():
            element_type = scenario.element_types[name]
            for _ in range(count):
                env.process(Element(world, element_type, sector, dispatcher.raise_call).live())

    env.process(dispatcher.watch_shifts())
    if scenario.preventive_teams:
        env.process(plan_weeks(world, sectors))
    for coach in scenario.coaches:
        env.process(run_coach(world, coach, sectors))

    env.run(until=scenario.warm_up + scenario.horizon)
    world.tally.close(env.now)
    return world.tally
