"""Prints scipy's censored fits of tests/samples/motors.csv, for tests/integration/fitting.rs."""

import csv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

RECORDS = Path(__file__).parent.parent / "tests" / "samples" / "motors.csv"
# scipy's own optimiser, whose default tolerances stop at about the fourth digit.
TIGHT: Callable[..., Any] = partial(optimize.fmin, xtol=1e-10, ftol=1e-13, maxfun=100_000)


def main() -> None:
    with RECORDS.open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    failed = [float(age) for age, status in rows if status == "failed"]
    suspended = [float(age) for age, status in rows if status == "suspended"]
    data: stats.CensoredData[np.float64, np.float64] = stats.CensoredData(
        uncensored=failed, right=suspended
    )

    _, mean = stats.expon.fit(data, floc=0, optimizer=TIGHT)
    shape, _, scale = stats.weibull_min.fit(data, floc=0, optimizer=TIGHT)
    sigma, _, median = stats.lognorm.fit(data, floc=0, optimizer=TIGHT)
    lognormal = stats.lognorm(sigma, scale=median)
    fits = [
        ("exponential", stats.expon(scale=mean), {"mean": mean}),
        ("weibull", stats.weibull_min(shape, scale=scale), {"shape": shape, "scale": scale}),
        ("lognormal", lognormal, {"mean": lognormal.mean(), "sd": lognormal.std()}),
    ]
    for name, law, parameters in fits:
        likelihood = np.sum(law.logpdf(failed)) + np.sum(law.logsf(suspended))
        for parameter, value in parameters.items():
            print(f'("{name}", "{parameter}", {value:.8g}, {likelihood:.8g}),')


if __name__ == "__main__":
    main()
