//! Maximum-likelihood laws for lives that may be suspended, or first seen part-way through.
//!
//! A life seen from age `entry` to age `exit` adds `H(entry) - H(exit)` to the log-likelihood, and
//! `ln h(exit)` if it failed, where `h` is the hazard and `H` its integral. A failure at a rounded age
//! is a life that reached the start of a bracket, and failed within it.

mod bertholon;
mod climb;
mod curves;
mod exponential;
mod lognormal;
mod sample;
mod slope;
mod weibull;

pub(crate) use self::sample::{Life, Sample};

/// The standard errors on each side of a 95 % interval.
const Z: f64 = 1.959_963_984_540_054;
/// A bound this many times longer than the records is none.
const FARTHEST: f64 = 1e9;

/// A law, and how it fits or why it does not.
pub(crate) struct Candidate {
    pub(crate) law: &'static str,
    pub(crate) fit: Result<Fit, Unfit>,
}

pub(crate) struct Fit {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) log_likelihood: f64,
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
        self.name != "shape"
    }
}

impl Fit {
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
    type Fitter = fn(&Sample) -> Result<Fit, Unfit>;
    let fitters: [(_, Fitter); 4] = [
        ("exponential", exponential::fit),
        ("weibull", weibull::fit),
        ("lognormal", lognormal::fit),
        ("bertholon", bertholon::fit),
    ];
    let mut candidates = Vec::from(fitters.map(|(law, fit)| {
        Candidate {
            law,
            fit: sample
                .require_evidence()
                .and_then(|()| fit(sample))
                .map(|fit| fit.without_vain_bounds(sample)),
        }
    }));
    let score = |candidate: &Candidate| match &candidate.fit {
        Ok(fit) => fit.aicc(sample).unwrap_or(f64::MAX),
        Err(_) => f64::INFINITY,
    };
    candidates.sort_by(|a, b| score(a).total_cmp(&score(b)));
    candidates
}
