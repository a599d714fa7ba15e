"""What a scenario file says, with its defaults filled in. Times are in minutes."""

from dataclasses import dataclass

from .durations import read_duration
from .laws import AT_ONCE, Law, read_law
from .shifts import Shifts
from .strategies import Table
from .traffic import Traffic


@dataclass(frozen=True)
class ElementType:
    name: str
    initial_age: float
    shock_failure: Law
    partial_failure: Law
    failure_when_passive: Law
    failure_when_active: Law
    corrective_repair: Law
    preventive_repair: Law
    corrective_restoration: float
    preventive_restoration: float
    detection: float
    tolerated_faults: int


@dataclass(frozen=True)
class SectorLayout:
    name: str
    km: float
    counts: dict[str, int]


@dataclass(frozen=True)
class CorrectiveTeam:
    name: str
    count: int
    territory: set[str]
    shifts: Shifts
    pace: float
    on_call: bool
    base_km: float
    speed_kmh: float
    mobilisation: Law


@dataclass(frozen=True)
class PreventiveTeam:
    count: int
    territory: set[str]
    shifts: Shifts
    pace: float
    rotates: bool
    finds: float


@dataclass(frozen=True)
class Coach:
    every: float
    finds: float
    elements: set[str]


@dataclass(frozen=True)
class Scenario:
    warm_up: float
    horizon: float
    replications: int
    seed: int
    traffic: Traffic
    call_delay: Law
    element_types: dict[str, ElementType]
    sectors: list[SectorLayout]
    corrective_teams: list[CorrectiveTeam]
    preventive_teams: list[PreventiveTeam]
    coaches: list[Coach]


def read_scenario(file: Table) -> Scenario:
    simulation = file["simulation"]
    monitoring = file.get("monitoring", {})
    teams = {name: team for name, team in file.get("teams", {}).items() if team.get("count", 1)}
    return Scenario(
        warm_up=read_duration(simulation.get("warm_up", "0 h")),
        horizon=read_duration(simulation["horizon"]),
        replications=simulation.get("replications", 1000),
        seed=simulation.get("seed", 1),
        traffic=Traffic(file.get("traffic", {})),
        call_delay=read_law(monitoring.get("call_delay"), AT_ONCE),
        element_types={
            name: _element_type(name, table, monitoring.get("detection", 0.0))
            for name, table in file["elements"].items()
        },
        sectors=[
            SectorLayout(name, table["km"], {key: n for key, n in table.items() if key != "km"})
            for name, table in file["sectors"].items()
        ],
        corrective_teams=[
            _corrective_team(name, team, file)
            for name, team in teams.items()
            if team["role"] != "preventive"
        ],
        preventive_teams=[
            _preventive_team(team, file) for team in teams.values() if team["role"] == "preventive"
        ],
        coaches=[_coach(table, file) for table in file.get("inspections", {}).values()],
    )


def _element_type(name: str, table: Table, detection: float) -> ElementType:
    failure_when_passive = read_law(table.get("failure_when_passive"))
    return ElementType(
        name=name,
        initial_age=read_duration(table.get("initial_age", "0 h")),
        shock_failure=read_law(table.get("shock_failure")),
        partial_failure=read_law(table.get("partial_failure")),
        failure_when_passive=failure_when_passive,
        failure_when_active=read_law(table.get("failure_when_active"), failure_when_passive),
        corrective_repair=read_law(table.get("corrective_repair")),
        preventive_repair=read_law(table.get("preventive_repair")),
        corrective_restoration=table.get("corrective_restoration", 1.0),
        preventive_restoration=table.get("preventive_restoration", 1.0),
        detection=table.get("detection", detection),
        tolerated_faults=table.get("tolerated_faults", 0),
    )


def _corrective_team(name: str, table: Table, file: Table) -> CorrectiveTeam:
    return CorrectiveTeam(
        name=name,
        count=table.get("count", 1),
        territory=_names(table, "sectors", file),
        shifts=_shifts(table),
        pace=table.get("pace", 1.0),
        on_call=table["role"] == "on-call",
        base_km=table["base_km"],
        speed_kmh=table["speed_kmh"],
        mobilisation=read_law(table.get("mobilisation"), AT_ONCE),
    )


def _preventive_team(table: Table, file: Table) -> PreventiveTeam:
    return PreventiveTeam(
        count=table.get("count", 1),
        territory=_names(table, "sectors", file),
        shifts=_shifts(table),
        pace=table.get("pace", 1.0),
        rotates=table.get("policy") == "rotation",
        finds=table.get("finds", 1.0),
    )


def _shifts(team: Table) -> Shifts:
    return Shifts(team.get("shifts", ["Mon-Sun 00:00-24:00"]))


def _coach(table: Table, file: Table) -> Coach:
    return Coach(
        every=read_duration(table["every"]),
        finds=table.get("finds", 1.0),
        elements=_names(table, "elements", file),
    )


def _names(table: Table, key: str, file: Table) -> set[str]:
    """The sectors or element types that `table` lists; by default, all those of the file."""
    return set((table if key in table else file)[key])
