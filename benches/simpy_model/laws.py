"""Laws of delay.

SciPy is imported where it is needed: it is slow to load, and few scenarios need it.
"""

import math
from dataclasses import dataclass
from random import Random
from typing import Any, Protocol

from .durations import read_duration, read_rate


class Law(Protocol):
    def draw(self, rng: Random, age: float = 0.0) -> float:
        """The delay still to run, given that `age` of it has already passed."""


@dataclass(frozen=True)
class Fixed:
    delay: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        return max(self.delay - age, 0.0)


NEVER = Fixed(math.inf)
AT_ONCE = Fixed(0.0)


@dataclass(frozen=True)
class Exponential:
    rate: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        return rng.expovariate(self.rate) if self.rate else math.inf


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        hazard = math.pow(age / self.scale, self.shape) + rng.expovariate(1.0)
        return max(self.scale * math.pow(hazard, 1 / self.shape) - age, 0.0)


@dataclass(frozen=True)
class Bertholon:
    chance: Exponential
    onset: float
    wear: Weibull

    def draw(self, rng: Random, age: float = 0.0) -> float:
        worn_out = max(self.onset - age, 0.0) + self.wear.draw(rng, max(age - self.onset, 0.0))
        return min(self.chance.draw(rng), worn_out)


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        if age >= self.high:
            return 0.0
        return rng.uniform(max(self.low - age, 0.0), self.high - age)


@dataclass(frozen=True)
class Triangular:
    low: float
    mode: float
    high: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        if age >= self.high:
            return 0.0
        if age <= self.low:
            return rng.triangular(self.low, self.high, self.mode) - age
        rising = (self.high - self.low) * (self.mode - self.low)
        falling = (self.high - self.low) * (self.high - self.mode)
        if age < self.mode:
            survival = 1 - (age - self.low) ** 2 / rising
        else:
            survival = (self.high - age) ** 2 / falling
        survival *= rng.random()
        if survival * (self.high - self.low) > self.high - self.mode:
            delay = self.low + math.sqrt((1 - survival) * rising)
        else:
            delay = self.high - math.sqrt(survival * falling)
        return max(delay - age, 0.0)


@dataclass(frozen=True)
class Lognormal:
    mu: float
    sigma: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        if age <= 0:
            return rng.lognormvariate(self.mu, self.sigma)
        from scipy.special import log_ndtr, ndtri_exp

        log_survival = log_ndtr((self.mu - math.log(age)) / self.sigma) - rng.expovariate(1.0)
        return max(math.exp(self.mu - self.sigma * ndtri_exp(log_survival)) - age, 0.0)


@dataclass(frozen=True)
class Gamma:
    shape: float
    scale: float

    def draw(self, rng: Random, age: float = 0.0) -> float:
        if age <= 0:
            return rng.gammavariate(self.shape, self.scale)
        from scipy.special import gammaincc, gammainccinv

        survival = float(gammaincc(self.shape, age / self.scale)) * (1 - rng.random())
        if survival == 0:
            # So far into the tail that the survival underflows, the hazard is all but constant.
            return rng.expovariate(1 / self.scale - (self.shape - 1) / age)
        return max(self.scale * float(gammainccinv(self.shape, survival)) - age, 0.0)


def read_law(value: str | dict[str, Any] | None, default: Law = NEVER) -> Law:
    if value is None:
        return default
    if isinstance(value, str):
        return Fixed(read_duration(value))

    def duration(key: str) -> float:
        return read_duration(value[key])

    match value["law"]:
        case "exponential":
            rate = read_rate(value["rate"]) if "rate" in value else 1 / duration("mean")
            return Exponential(rate)
        case "weibull":
            return Weibull(value["shape"], duration("scale"))
        case "bertholon":
            wear = Weibull(value["shape"], duration("scale"))
            return Bertholon(Exponential(1 / duration("mean")), duration("onset"), wear)
        case "uniform":
            return Uniform(duration("min"), duration("max"))
        case "triangular":
            return Triangular(duration("min"), duration("mode"), duration("max"))
        case "lognormal" | "gamma" if duration("sd") == 0:
            return Fixed(duration("mean"))
        case "lognormal":
            variance = math.log1p((duration("sd") / duration("mean")) ** 2)
            return Lognormal(math.log(duration("mean")) - variance / 2, math.sqrt(variance))
        case "gamma":
            shape = (duration("mean") / duration("sd")) ** 2
            return Gamma(shape, duration("mean") / shape)
        case unknown:
            raise ValueError(f"unknown law {unknown!r}")
