//! Probability laws for delays and for lives.

mod empirical;
mod hazard;
mod mean;
mod tail;
#[cfg(test)]
mod tests;

use std::fmt;

use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1, StandardNormal};

pub(crate) use self::empirical::Empirical;
use super::time::Span;

/// The law of a length of time. Parameters and draws are in ticks, and not rounded.
#[derive(Clone, Debug, PartialEq)]
#[repr(u8)] // A plain tag is quicker to test than one folded into a field.
pub(crate) enum Law {
    Fixed(f64),
    Exponential {
        mean: f64,
    },
    Weibull(Weibull),
    /// The earlier of an exponential and of `onset` plus a Weibull.
    Bertholon {
        mean: f64,
        onset: f64,
        wear: Weibull,
    },
    Uniform {
        min: f64,
        max: f64,
    },
    /// `mu` and `sigma` are the mean and deviation of the logarithm.
    Lognormal {
        mu: f64,
        sigma: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
        sampler: rand_distr::Gamma<f64>,
    },
    Triangular {
        min: f64,
        mode: f64,
        max: f64,
    },
    Empirical(Empirical),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weibull {
    shape: f64,
    inverse_shape: f64,
    scale: f64,
}

impl Weibull {
    fn new(shape: f64, scale: f64) -> Self {
        Self {
            shape,
            inverse_shape: shape.recip(),
            scale,
        }
    }
}

/// A spread below this share of the mean cannot be told from none.
const NO_SPREAD: f64 = 1e-6;

impl Law {
    pub(crate) fn weibull(shape: f64, scale: f64) -> Self {
        Self::Weibull(Weibull::new(shape, scale))
    }

    pub(crate) fn bertholon(mean: f64, onset: f64, shape: f64, scale: f64) -> Self {
        let wear = Weibull::new(shape, scale);
        Self::Bertholon { mean, onset, wear }
    }

    pub(crate) fn uniform(min: f64, max: f64) -> Self {
        if min == max {
            return Self::Fixed(min);
        }
        Self::Uniform { min, max }
    }

    pub(crate) fn triangular(min: f64, mode: f64, max: f64) -> Self {
        if min == max {
            return Self::Fixed(min);
        }
        Self::Triangular { min, mode, max }
    }

    pub(crate) fn lognormal(mean: f64, sd: f64) -> Self {
        if sd <= NO_SPREAD * mean {
            return Self::Fixed(mean);
        }
        let variance = (sd / mean).powi(2).ln_1p();
        Self::Lognormal {
            mu: mean.ln() - variance / 2.0,
            sigma: variance.sqrt(),
        }
    }

    pub(crate) fn gamma(mean: f64, sd: f64) -> Self {
        let shape = (mean / sd).powi(2);
        let scale = sd * sd / mean;
        match rand_distr::Gamma::new(shape, scale) {
            Ok(sampler) if sd > NO_SPREAD * mean => Self::Gamma {
                shape,
                scale,
                sampler,
            },
            _ => Self::Fixed(mean),
        }
    }

    pub(crate) fn is_memoryless(&self) -> bool {
        matches!(self, Self::Exponential { .. })
    }

    pub(crate) fn shortest(&self) -> f64 {
        match *self {
            Self::Fixed(min) | Self::Uniform { min, .. } | Self::Triangular { min, .. } => min,
            Self::Empirical(ref law) => law.shortest(),
            _ => 0.0,
        }
    }

    /// The longest delay that it can give, which is infinite for most laws.
    pub(crate) fn longest(&self) -> f64 {
        match *self {
            Self::Fixed(max) | Self::Uniform { max, .. } | Self::Triangular { max, .. } => max,
            Self::Empirical(ref law) => law.longest(),
            _ => f64::INFINITY,
        }
    }

    #[inline(always)]
    pub(crate) fn draw(&self, mut random: impl Rng) -> f64 {
        match *self {
            Self::Fixed(delay) => delay,
            Self::Uniform { min, max } => min + (max - min) * random.random::<f64>(),
            _ => self.draw_slowly(random),
        }
    }

    fn draw_slowly(&self, mut random: impl Rng) -> f64 {
        match *self {
            Self::Lognormal { mu, sigma } => {
                let z: f64 = StandardNormal.sample(&mut random);
                (mu + sigma * z).exp()
            }
            Self::Gamma { ref sampler, .. } => sampler.sample(&mut random),
            Self::Empirical(ref law) => law.draw(random),
            _ => self.first_failure(1.0, 0.0, random),
        }
    }

    /// The age at which the first of `count` independent items fails, given that all have reached
    /// `age`. Past the end of a bounded law, that is `age` itself.
    ///
    /// The cost does not depend on `count`: the first failure comes when each item has met a
    /// further cumulative hazard of a unit exponential draw divided by `count`. So a factor on the
    /// hazard is a factor on `count`, which need not be whole. With none, nothing fails.
    #[inline(always)]
    pub(crate) fn first_failure(&self, count: f64, age: f64, mut random: impl Rng) -> f64 {
        let draw: f64 = Exp1.sample(&mut random);
        let hazard = draw * count.recip();
        match *self {
            Self::Exponential { mean } => age + mean * hazard,
            Self::Weibull(ref weibull) => hazard::weibull(weibull, age, hazard),
            _ => self.first_failure_slowly(count, age, hazard, random),
        }
    }

    fn first_failure_slowly(&self, count: f64, age: f64, hazard: f64, mut random: impl Rng) -> f64 {
        let end = match *self {
            _ if count == 0.0 => f64::INFINITY,
            Self::Bertholon {
                mean,
                onset,
                ref wear,
            } => {
                let draw: f64 = Exp1.sample(&mut random);
                let by_wear = hazard::weibull(wear, (age - onset).max(0.0), draw / count);
                (age + mean * hazard).min(onset + by_wear)
            }
            _ => self.age_after(age, hazard),
        };
        end.max(age)
    }

    /// The hazard that an item has met by this age, unless the law has single values that have a chance of their own.
    pub(crate) fn cumulative_hazard(&self, age: f64) -> Option<f64> {
        Some(match *self {
            Self::Fixed(_) | Self::Empirical(_) => return None,
            Self::Exponential { mean } => age / mean,
            Self::Weibull(ref weibull) => hazard::of_weibull(weibull, age),
            Self::Bertholon {
                mean,
                onset,
                ref wear,
            } => hazard::of_bertholon(mean, onset, wear, age),
            Self::Uniform { min, max } => -((min - age.clamp(min, max)) / (max - min)).ln_1p(),
            Self::Lognormal { mu, sigma } => hazard::of_normal((age.ln() - mu) / sigma),
            Self::Gamma { shape, scale, .. } => hazard::of_gamma(shape, age / scale),
            Self::Triangular { min, mode, max } => hazard::of_triangular(min, mode, max, age),
        })
    }

    /// The age at which an item of this `age` has met so much more `hazard`.
    pub(crate) fn age_after(&self, age: f64, hazard: f64) -> f64 {
        let end = match *self {
            Self::Fixed(delay) => delay,
            Self::Exponential { mean } => age + mean * hazard,
            Self::Weibull(ref weibull) => hazard::weibull(weibull, age, hazard),
            Self::Bertholon {
                mean,
                onset,
                ref wear,
            } => hazard::bertholon(mean, onset, wear, age, hazard),
            Self::Uniform { min, max } => hazard::uniform(min, max, age, hazard),
            Self::Lognormal { mu, sigma } => hazard::lognormal(mu, sigma, age, hazard),
            Self::Gamma { shape, scale, .. } => scale * hazard::gamma(shape, age / scale, hazard),
            Self::Triangular { min, mode, max } => hazard::triangular(min, mode, max, age, hazard),
            Self::Empirical(ref law) => law.advance(law.left_at(age), hazard).0,
        };
        end.max(age)
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fixed(delay) => Span(delay).fmt(f),
            Self::Empirical(ref law) => law.fmt(f),
            Self::Exponential { mean } => write!(f, "exponential, mean {}", Span(mean)),
            Self::Weibull(ref weibull) => write!(f, "Weibull, {weibull}"),
            Self::Bertholon {
                mean,
                onset,
                ref wear,
            } => write!(
                f,
                "Bertholon, mean {}, onset {}, {wear}",
                Span(mean),
                Span(onset)
            ),
            Self::Uniform { min, max } => write!(f, "uniform, {} to {}", Span(min), Span(max)),
            Self::Lognormal { mu, sigma } => {
                let mean = (mu + sigma * sigma / 2.0).exp().round();
                let sd = mean * (sigma * sigma).exp_m1().sqrt();
                write!(f, "lognormal, mean {}, sd {}", Span(mean), Span(sd))
            }
            Self::Gamma { shape, scale, .. } => {
                let mean = (shape * scale).round();
                let sd = (shape.sqrt() * scale).round();
                write!(f, "gamma, mean {}, sd {}", Span(mean), Span(sd))
            }
            Self::Triangular { min, mode, max } => {
                write!(
                    f,
                    "triangular, {} to {}, mode {}",
                    Span(min),
                    Span(max),
                    Span(mode)
                )
            }
        }
    }
}

impl fmt::Display for Weibull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "shape {}, scale {}", self.shape, Span(self.scale))
    }
}
