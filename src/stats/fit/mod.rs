//! Maximum-likelihood laws for lives that may be suspended, or first seen part-way through.
//!
//! A life seen from age `entry` to age `exit` adds `H(entry) - H(exit)` to the log-likelihood, and
//! `ln h(exit)` if it failed, where `h` is the hazard and `H` its integral. A failure at a rounded age
//! is a life that reached the start of a bracket, and failed within it.

mod bertholon;
mod climb;
mod curves;
mod exponential;
mod history;
mod kijima;
mod lognormal;
mod profile;
mod sample;
mod slope;
mod turnbull;
mod weibull;

pub use self::history::Trend;
pub(crate) use self::history::{Fleet, Gap};
pub(crate) use self::sample::{Life, Sample};

/// The standard errors on each side of a 95 % interval.
const Z: f64 = 1.959_963_984_540_054;
/// A bound this many times longer than the records is none.
const FARTHEST: f64 = 1e9;

pub(crate) const RESTORATION: &str = "restoration";
pub(crate) const POWER_LAW: &str = "power_law";
pub(crate) const KIJIMA: &str = "kijima";

/// A law, and how it fits or why it does not.
pub(crate) struct Candidate {
    pub(crate) law: &'static str,
    pub(crate) fit: Result<Fit, Unfit>,
}

pub(crate) struct Fit {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) log_likelihood: f64,
    /// Of the logarithms of the parameters, but of a restoration itself.
    pub(crate) covariance: Vec<Vec<f64>>,
}

/// One parameter of a fitted law, with its 95 % interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its key in a scenario, such as `shape`.
    pub name: &'static str,
    /// The estimate.
    pub value: f64,
    /// The lower bound.
    pub low: f64,
    /// The upper bound, which is infinite where the records set no limit.
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unfit {
    /// It needs so many failures, at so many different ages.
    TooFew {
        failures: u32,
        ages: usize,
    },
    NoPeak,
    /// Bertholon's likelihood is highest where one of its two parts degenerates.
    NoWearOut,
    /// No asset was watched after a repair.
    NoRepairs,
    NoFailures,
    NoExposure,
}

impl Parameter {
    /// The interval is symmetric in the logarithm, whose standard error is `log_error`.
    fn new(name: &'static str, value: f64, log_error: f64) -> Self {
        let factor = libm::exp(Z * log_error);
        Self {
            name,
            value,
            low: value / factor,
            high: value * factor,
        }
    }

    pub(crate) fn is_duration(&self) -> bool {
        !["shape", RESTORATION].contains(&self.name)
    }
}

impl Fit {
    /// From the `covariance` of the parameters' logarithms, which only a peak has.
    fn at_peak<const N: usize>(
        parameters: [(&'static str, f64); N],
        log_likelihood: f64,
        covariance: Option<[[f64; N]; N]>,
    ) -> Result<Self, Unfit> {
        let covariance = covariance.ok_or(Unfit::NoPeak)?;
        let parameter = |(place, (name, value)): (usize, _)| {
            Parameter::new(name, value, covariance[place][place].sqrt())
        };
        Ok(Self {
            parameters: parameters.into_iter().enumerate().map(parameter).collect(),
            log_likelihood,
            covariance: covariance.map(Vec::from).into(),
        })
    }

    pub(crate) fn value_of(&self, name: &str) -> Option<f64> {
        self.parameters
            .iter()
            .find(|one| one.name == name)
            .map(|one| one.value)
    }

    /// Undefined unless the records outnumber the parameters by two.
    pub(crate) fn aicc(&self, sample: &Sample) -> Option<f64> {
        let free = self.parameters.len() as f64;
        let spare = sample.lives - free - 1.0;
        (spare > 0.0).then(|| 2.0 * (free - self.log_likelihood + free * (free + 1.0) / spare))
    }

    fn without_vain_bounds(mut self, sample: &Sample) -> Self {
        for parameter in self.parameters.iter_mut().filter(|one| one.is_duration()) {
            if parameter.high > sample.longest * FARTHEST {
                parameter.high = f64::INFINITY;
            }
        }
        self
    }
}

/// Every law, the lowest AICc first.
///
/// Each law takes a bounded number of passes over the distinct ages.
pub(crate) fn candidates(sample: &Sample) -> Vec<Candidate> {
    ranked(
        vec![
            Candidate::of("exponential", sample, exponential::fit),
            Candidate::of("weibull", sample, weibull::fit),
            Candidate::of("lognormal", sample, lognormal::fit),
            Candidate::of("bertholon", sample, bertholon::fit),
        ],
        sample,
    )
}

impl Candidate {
    fn of(
        law: &'static str,
        sample: &Sample,
        fit: impl FnOnce(&Sample) -> Result<Fit, Unfit>,
    ) -> Self {
        let fit = sample.require_evidence().and_then(|()| fit(sample));
        Self {
            law,
            fit: fit.map(|fit| fit.without_vain_bounds(sample)),
        }
    }
}

fn ranked(mut candidates: Vec<Candidate>, sample: &Sample) -> Vec<Candidate> {
    let score = |candidate: &Candidate| match &candidate.fit {
        Ok(fit) => fit.aicc(sample).unwrap_or(f64::MAX),
        Err(_) => f64::INFINITY,
    };
    candidates.sort_by(|a, b| score(a).total_cmp(&score(b)));
    candidates
}
