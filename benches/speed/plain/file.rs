//! The supported keys of a scenario file. Any other key is refused.

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::law::Law;
use super::time::{Hours, Period};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub(super) simulation: Simulation,
    #[serde(default)]
    pub(super) traffic: IndexMap<String, f64>,
    pub(super) sectors: IndexMap<String, Sector>,
    pub(super) elements: IndexMap<String, ElementType>,
    pub(super) monitoring: Monitoring,
    pub(super) teams: IndexMap<String, Team>,
    #[serde(default, rename = "format")]
    _format: IgnoredAny,
    #[serde(default, rename = "kind")]
    _kind: IgnoredAny,
    #[serde(default, rename = "name")]
    _name: IgnoredAny,
    #[serde(default, rename = "strategies")]
    _strategies: IgnoredAny,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Simulation {
    pub(super) horizon: Hours,
    #[serde(default)]
    pub(super) warm_up: Hours,
    #[serde(default, rename = "replications")]
    _replications: IgnoredAny,
    #[serde(default, rename = "seed")]
    _seed: IgnoredAny,
}

#[derive(Deserialize)]
pub(super) struct Sector {
    pub(super) km: f64,
    #[serde(flatten)]
    pub(super) counts: IndexMap<String, usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ElementType {
    pub(super) shock_failure: Law,
    pub(super) partial_failure: Law,
    pub(super) failure_when_passive: Law,
    pub(super) corrective_repair: Law,
    pub(super) preventive_repair: Law,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Monitoring {
    #[serde(default)]
    pub(super) detection: f64,
    #[serde(default)]
    pub(super) call_delay: Law,
}

/// Each team is one crew that covers the whole line.
#[derive(Deserialize)]
#[serde(tag = "role", rename_all = "kebab-case")]
pub(super) enum Team {
    Corrective(CorrectiveTeam),
    OnCall(CorrectiveTeam),
    Preventive(PreventiveTeam),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CorrectiveTeam {
    pub(super) base_km: f64,
    pub(super) speed_kmh: f64,
    #[serde(default)]
    pub(super) mobilisation: Law,
    pub(super) shifts: Option<Vec<Period>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PreventiveTeam {
    pub(super) finds: f64,
    pub(super) shifts: Option<Vec<Period>>,
}
