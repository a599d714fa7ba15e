"""The command line."""

import argparse
import csv
import json
import sys
import time
import tomllib
from pathlib import Path

from . import metrics, strategies
from .replication import replicate
from .scenario import Scenario, read_scenario
from .strategies import CURRENT
from .tally import Tally


def main() -> None:
    parser = argparse.ArgumentParser(prog="simpy_model", description="Simulate a scenario.")
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--strategy", action="append", metavar="NAME", help="may be repeated")
    parser.add_argument("--replications", type=int, metavar="N")
    parser.add_argument("--seed", type=int, metavar="S")
    parser.add_argument("--time", action="store_true", help="time one strategy and print JSON")
    args = parser.parse_args()

    file = tomllib.loads(args.scenario.read_text(encoding="utf-8"))
    scenarios = {name: read_scenario(table) for name, table in strategies.expand(file).items()}
    names = args.strategy or ([CURRENT] if args.time else list(scenarios))
    count = scenarios[CURRENT].replications if args.replications is None else args.replications
    seed = scenarios[CURRENT].seed if args.seed is None else args.seed

    for name in names:
        if name not in scenarios:
            parser.error(f"no strategy {name!r}; the file has {', '.join(scenarios)}")
    if count < 1:
        parser.error("--replications must be at least 1")
    if args.time and len(names) > 1:
        parser.error("--time takes one strategy")

    if args.time:
        print_timing(scenarios[names[0]], count, seed)
    else:
        print_metrics(scenarios, names, count, seed)


def simulate(scenario: Scenario, count: int, seed: int) -> list[Tally]:
    return [replicate(scenario, f"{seed}/{number}") for number in range(count)]


def print_timing(scenario: Scenario, count: int, seed: int) -> None:
    started = time.perf_counter()
    tallies = simulate(scenario, count, seed)
    seconds = time.perf_counter() - started
    unavailability = metrics.unavailability([tally.line for tally in tallies]).value
    timing = {"replications": count, "seconds": seconds, "unavailability_pct": unavailability}
    print(json.dumps(timing))


def print_metrics(scenarios: dict[str, Scenario], names: list[str], count: int, seed: int) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["strategy", "scope", "item", "metric", "value", "standard_error"])
    # Every reduction is measured against `current`, so it runs even when it is not asked for.
    current = simulate(scenarios[CURRENT], count, seed)
    for name in names:
        if name == CURRENT:
            rows = metrics.rows(current, None)
        else:
            rows = metrics.rows(simulate(scenarios[name], count, seed), current)
        for scope, item, metric, estimate in rows:
            writer.writerow([name, scope, item, metric, *(cell(number) for number in estimate)])


def cell(number: float | None) -> str:
    return "" if number is None else f"{number:.6g}"


if __name__ == "__main__":
    main()
