"""Testing coaches."""

from itertools import count

from simpy.events import ProcessGenerator

from .element import Sector, World
from .scenario import Coach


def run_coach(world: World, coach: Coach, sectors: list[Sector]) -> ProcessGenerator:
    for number in count(1):
        yield world.env.timeout(number * coach.every - world.env.now)
        for sector in sectors:
            sector.inspect(coach.finds, coach.elements)
