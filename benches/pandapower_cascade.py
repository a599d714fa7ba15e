"""Runs the cascade of scenarios/rail-power.toml on pandapower's DC OPF, and prints the cost."""

import os

# BLAS reads these when numpy is first imported.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
import math
import random
import time
from fractions import Fraction
from pathlib import Path
from statistics import fmean
from typing import Any

import networkx as nx
import pandapower as pp
import pandas as pd
from pandapower.topology import create_nxgraph

DATA = Path(__file__).resolve().parent.parent / "scenarios" / "gb29"
BASE_MVA = 100.0
# Any voltage will do, since the reactances are per unit.
KILOVOLTS = 400.0
GENERATION_SCALE = 0.69541008
# The paper's costs, 1 and -100, in a larger unit. The optima are the same, but unscaled the solver
# fails in about 40 % of the trials that remove a fifth of the grid, which biases the means.
COST_SCALE = 1e-4
GENERATION_COST = 1 * COST_SCALE
LOAD_COST = -100 * COST_SCALE
TRIP_AT = 0.99
STATION_NEEDS = 0.995
# The solver leaves the loads of an island less than this short, in MW, when it serves them all.
SERVED_WITHIN = 0.1


def build_grid() -> Any:
    net = pp.create_empty_network(sn_mva=BASE_MVA)
    for row in pd.read_csv(DATA / "buses.csv").itertuples():
        pp.create_bus(net, KILOVOLTS, index=row.bus)
        load = pp.create_load(
            net,
            row.bus,
            row.demand_mw,
            index=row.bus,
            controllable=True,
            min_p_mw=0.0,
            max_p_mw=row.demand_mw,
        )
        pp.create_poly_cost(net, load, "load", cp1_eur_per_mw=LOAD_COST)
    for row in pd.read_csv(DATA / "generators.csv").itertuples():
        capacity = row.capacity_mw * GENERATION_SCALE
        gen = pp.create_gen(net, row.bus, 0.0, controllable=True, min_p_mw=0.0, max_p_mw=capacity)
        pp.create_poly_cost(net, gen, "gen", cp1_eur_per_mw=GENERATION_COST)
    # A line cannot shift phase. As transformers of ratio 1, all branches fit in one table.
    for row in pd.read_csv(DATA / "branches.csv").to_dict("records"):
        pp.create_transformer_from_parameters(
            net,
            hv_bus=row["from"],
            lv_bus=row["to"],
            sn_mva=row["rating_mw"],
            vn_hv_kv=KILOVOLTS,
            vn_lv_kv=KILOVOLTS,
            vkr_percent=0.0,
            vk_percent=100 * row["reactance_pu"] * row["rating_mw"] / BASE_MVA,
            pfe_kw=0.0,
            i0_percent=0.0,
            shift_degree=row["shift_deg"],
            max_loading_percent=100.0,
        )
    return net


def build_railway() -> Any:
    railway = nx.from_pandas_edgelist(pd.read_csv(DATA / "tracks.csv"), "from", "to")
    for row in pd.read_csv(DATA / "stations.csv").itertuples():
        railway.add_node(row.station, bus=row.bus)
    return railway


def islands(net: Any) -> list[set[int]]:
    return list(nx.connected_components(create_nxgraph(net)))


def dispatch(net: Any, generators: Any, loads: Any) -> None:
    net.gen["slack"] = net.gen.index == generators[0]
    # pandapower 3.5.6 looks up an element that is out of service as -1, and so gives its cost to
    # the last load in service, which is then shed for no reason. It must not see those costs.
    costs = net.poly_cost
    net.poly_cost = costs[
        ((costs.et == "gen") & costs.element.isin(generators))
        | ((costs.et == "load") & costs.element.isin(loads))
    ]
    try:
        pp.rundcopp(net)
    finally:
        net.poly_cost = costs


def serves_all(net: Any, loads: Any) -> bool:
    return bool((net.load.max_p_mw - net.res_load.p_mw).loc[loads].sum() < SERVED_WITHIN)


def has_headroom(net: Any, generators: Any, loads: Any) -> bool:
    """Whether the island just dispatched could serve its whole demand below the trip level."""
    if not serves_all(net, loads):
        return False
    net.trafo["max_loading_percent"] = 100 * TRIP_AT
    try:
        dispatch(net, generators, loads)
    finally:
        net.trafo["max_loading_percent"] = 100.0
    return serves_all(net, loads)


def cascade(net: Any, removed: list[int]) -> Any:
    """Gives the MW served at each bus. Components are numbered buses first, then branches."""
    net.bus["in_service"] = ~net.bus.index.isin(removed)
    net.trafo["in_service"] = ~(net.trafo.index + len(net.bus)).isin(removed)
    served = pd.Series(0.0, index=net.load.index)
    # Only the pieces of an island that has lost a branch are dispatched again.
    pending = islands(net)
    while pending:
        island = pending.pop()
        generators = net.gen.index[net.gen.bus.isin(island)]
        loads = net.load.index[net.load.bus.isin(island)]
        if generators.empty or loads.empty:
            continue
        net.bus["in_service"] = net.bus.index.isin(island)
        dispatch(net, generators, loads)
        overloaded = net.res_trafo.p_hv_mw.abs() >= TRIP_AT * net.trafo.sn_mva
        if overloaded.any() and not has_headroom(net, generators, loads):
            net.trafo.loc[overloaded, "in_service"] = False
            pending += islands(net)
        else:
            served.loc[loads] = net.res_load.p_mw.loc[loads]
    return served


def journeys(railway: Any) -> int:
    """A station without a neighbour adds none, so this includes the railway's own cascade."""
    return sum(len(part) * (len(part) - 1) for part in nx.connected_components(railway))


def accessibility_loss(railway: Any, shares: Any) -> float:
    working = [name for name, bus in railway.nodes(data="bus") if shares[bus] >= STATION_NEEDS]
    return 1 - journeys(railway.subgraph(working)) / journeys(railway)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, required=True)
    # Exact, because a product of floats can fall just short of a whole number.
    parser.add_argument("--fraction", type=Fraction, required=True)
    parser.add_argument("--seed", type=int, required=True)
    arguments = parser.parse_args()
    if arguments.trials < 1 or not 0 <= arguments.fraction <= 1:
        parser.error("--trials must be at least 1, and --fraction from 0 to 1")
    net, railway = build_grid(), build_railway()
    demand = net.load.max_p_mw
    components = len(net.bus) + len(net.trafo)
    removals = math.floor(arguments.fraction * components)
    draws = random.Random(arguments.seed)

    losses: list[float] = []
    unserved: list[float] = []
    started = time.perf_counter()
    for _ in range(arguments.trials):
        try:
            served = cascade(net, draws.sample(range(components), removals))
        except pp.OPFNotConverged:
            continue
        losses.append(accessibility_loss(railway, served / demand))
        unserved.append(1 - served.sum() / demand.sum())
    report = {
        "seconds": time.perf_counter() - started,
        "trials": arguments.trials,
        "failed": arguments.trials - len(losses),
        "accessibility_loss": fmean(losses) if losses else None,
        "fdns": fmean(unserved) if unserved else None,
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main()
