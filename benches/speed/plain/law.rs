//! Laws of delay.
//!
//! No draw is conditional on an age: every element starts new, every repair renews it, and a
//! partial fault keeps its law, and so its timer, when it is found.

use std::error::Error;

use rand::Rng;
use rand_distr::{Distribution, Exp, LogNormal, Uniform, Weibull};
use serde::Deserialize;

use super::time::Hours;

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "toml::Value")]
pub(super) enum Law {
    Fixed(f64),
    Exponential(Exp<f64>),
    Weibull(Weibull<f64>),
    Uniform(Uniform<f64>),
    Lognormal(LogNormal<f64>),
}

impl Law {
    pub(super) fn draw(&self, rng: &mut impl Rng) -> f64 {
        match self {
            Law::Fixed(delay) => *delay,
            Law::Exponential(law) => law.sample(rng),
            Law::Weibull(law) => law.sample(rng),
            Law::Uniform(law) => law.sample(rng),
            Law::Lognormal(law) => law.sample(rng),
        }
    }
}

impl Default for Law {
    fn default() -> Self {
        Law::Fixed(0.0)
    }
}

#[derive(Deserialize)]
#[serde(tag = "law", rename_all = "lowercase", deny_unknown_fields)]
enum Parameters {
    Exponential { mean: Hours },
    Weibull { shape: f64, scale: Hours },
    Uniform { min: Hours, max: Hours },
    Lognormal { mean: Hours, sd: Hours },
}

impl TryFrom<toml::Value> for Law {
    type Error = Box<dyn Error>;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        if let toml::Value::String(text) = value {
            return Ok(Law::Fixed(Hours::try_from(text)?.0));
        }
        Ok(match value.try_into()? {
            Parameters::Exponential { mean } => Law::Exponential(Exp::new(1.0 / mean.0)?),
            Parameters::Weibull { shape, scale } => Law::Weibull(Weibull::new(scale.0, shape)?),
            Parameters::Uniform { min, max } => Law::Uniform(Uniform::new_inclusive(min.0, max.0)?),
            Parameters::Lognormal { mean, sd } => {
                Law::Lognormal(LogNormal::from_mean_cv(mean.0, sd.0 / mean.0)?)
            }
        })
    }
}
