//! A fitted law as a scenario takes it.

use super::{FitReport, digits};
use crate::input::parse_duration;
use crate::stats::fit::{Candidate, Fit, KIJIMA, POWER_LAW, Parameter, RESTORATION};

/// A law whose AICc is this far above another's has no support.
const HOPELESS: f64 = 10.0;

pub(crate) struct Offer {
    /// As `fit.csv` calls it.
    pub(super) law: &'static str,
    pub(crate) toml: String,
    /// The same with its `uncertainty`.
    pub(crate) uncertain_toml: String,
    /// For histories, the `corrective_restoration` that goes with it.
    pub(crate) restoration: Option<f64>,
}

impl FitReport<'_> {
    /// The best law that a scenario can take, unless the records clearly prefer another.
    pub(crate) fn offer(&self) -> Option<Offer> {
        let (_, best) = self.fitted().next().filter(|_| self.unit.is_a_time())?;
        let is_usable = |parameter: &Parameter| {
            let duration = format!("{} {}", digits(parameter.value, 5), self.unit.name());
            !parameter.is_duration() || parse_duration(&duration).is_ok()
        };
        let mut fitted = self
            .candidates
            .iter()
            .filter_map(|one| Some((one, one.fit.as_ref().ok()?)));
        let (candidate, fit) = fitted.find(|(_, fit)| fit.parameters.iter().all(is_usable))?;
        let is_hopeless = self.gap(fit, best).is_some_and(|gap| gap >= HOPELESS);
        (!is_hopeless).then(|| self.offer_of(candidate, fit))
    }

    fn offer_of(&self, candidate: &Candidate, fit: &Fit) -> Offer {
        let key = |parameter: &Parameter| {
            let value = digits(parameter.value, 5);
            match self.unit_of(parameter) {
                "" => format!(", {} = {value}", parameter.name),
                unit => format!(", {} = \"{value} {unit}\"", parameter.name),
            }
        };
        let name = if [POWER_LAW, KIJIMA].contains(&candidate.law) {
            "weibull"
        } else {
            candidate.law
        };
        let own = fit
            .parameters
            .iter()
            .filter(|parameter| parameter.name != RESTORATION);
        let keys = format!("law = \"{name}\"{}", String::from_iter(own.map(key)));
        Offer {
            law: candidate.law,
            toml: format!("{{ {keys} }}"),
            uncertain_toml: format!("{{ {keys}, uncertainty = {{ {} }} }}", uncertainty(fit)),
            restoration: self.fleet.and(candidate.restoration()),
        }
    }
}

fn uncertainty(fit: &Fit) -> String {
    let size = fit.parameters.len();
    if size == 1 {
        return format!("failures = {}", rounded(fit.covariance[0][0].recip(), 3));
    }
    let error = |place: usize| fit.covariance[place][place].sqrt();
    let errors = (0..size).map(|place| {
        format!(
            "{} = {}",
            fit.parameters[place].name,
            digits(error(place), 3)
        )
    });
    let pairs = (0..size).flat_map(|first| (first + 1..size).map(move |later| (first, later)));
    let correlation = |(first, later): (usize, usize)| {
        fit.covariance[first][later] / (error(first) * error(later))
    };
    let correlations = pairs
        .map(correlation)
        .map(|value| if value.is_finite() { value } else { 0.0 });
    let correlations = Vec::from_iter(correlations.map(|value| rounded(value, 4).to_string()));
    format!(
        "{}, correlation = [{}]",
        Vec::from_iter(errors).join(", "),
        correlations.join(", ")
    )
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals) + 0.0
}

impl Offer {
    /// The line that goes beside the law, if any does.
    pub(in crate::report) fn restoration_key(&self) -> Option<String> {
        Some(format!(
            "corrective_restoration = {}",
            rounded(self.restoration?, 4)
        ))
    }

    /// What to paste. `called` is how the sentence names the law.
    pub(super) fn advice(&self, called: &str) -> String {
        let Self {
            toml,
            uncertain_toml,
            ..
        } = self;
        let plain = match self.restoration_key() {
            Some(key) => {
                format!("paste this into an element type:\n\nshock_failure = {toml}\n{key}")
            }
            None => format!("paste this after a key such as `shock_failure =`:\n\n{toml}"),
        };
        format!(
            "With its uncertainty, for `sweep --uncertain`: {uncertain_toml}\nTo use the {called} law, {plain}\n"
        )
    }
}
