//! The types of element.

use crate::engine::{Calendar, Chance, Law, Seasons, Time};
use crate::maintenance::costs::PartCosts;
use crate::trains::Effect;

#[derive(Clone, Debug)]
pub(crate) struct ElementType {
    pub(crate) name: String,
    pub(crate) initial_age: Time,
    pub(crate) shock_failure: Option<Law>,
    /// The failures that the rate of shocks was measured from.
    pub(crate) measured_from: Option<f64>,
    pub(crate) partial_failure: Option<Law>,
    pub(crate) failure_when_passive: Option<Law>,
    /// Absent where it is the same as `failure_when_passive`.
    pub(crate) failure_when_active: Option<Law>,
    pub(crate) corrective_repair: Option<Law>,
    /// With it, a fault raises no call, and ends by itself.
    pub(crate) failure_time: Option<Law>,
    pub(crate) temporary_fix: Option<TemporaryFix>,
    pub(crate) preventive_repair: Option<Law>,
    pub(crate) corrective_restoration: f64,
    pub(crate) preventive_restoration: f64,
    pub(crate) detection: Chance,
    pub(crate) tolerated_faults: u32,
    pub(crate) seasons: Option<Seasons>,
    pub(crate) shocks_when_degraded: bool,
    pub(crate) replace_at_age: Option<Time>,
    /// Whether it has any of the three options above.
    pub(crate) has_wear_options: bool,
    /// How long a replacement takes.
    pub(crate) replacement: Option<Law>,
    pub(crate) service: Option<Service>,
    pub(crate) needs_possession: bool,
    /// When preventive jobs may advance.
    pub(crate) access: Option<Calendar>,
    pub(crate) spares: Option<Spares>,
    pub(crate) false_alarms: Option<FalseAlarms>,
    /// What its spells do to trains, unless those run on.
    pub(crate) trains: Option<Effect>,
    /// Likewise, its possessions.
    pub(crate) possession_trains: Option<Effect>,
    pub(crate) blocks_one_way: bool,
    pub(crate) costs: PartCosts,
}

#[derive(Clone, Debug)]
pub(crate) struct Spares {
    pub(crate) stock: u32,
    /// What brings the stock from its reorder point back to the full.
    pub(crate) order_size: u32,
    pub(crate) lead_time: Law,
}

#[derive(Clone, Debug)]
pub(crate) struct FalseAlarms {
    /// The mean ticks between two from one element.
    pub(crate) every: f64,
    pub(crate) check: Law,
}

#[derive(Clone, Debug)]
pub(crate) struct TemporaryFix {
    pub(crate) share: Chance,
    pub(crate) repair: Law,
}

#[derive(Clone, Debug)]
pub(crate) struct Service {
    /// From the end of one to the date of the next.
    pub(crate) every: Time,
    pub(crate) takes: Law,
    pub(crate) restoration: f64,
}

impl ElementType {
    /// Every field is named, as in [`Line::has_options`](super::Line::has_options).
    pub(super) fn has_options(&self) -> bool {
        let Self {
            name: _,
            initial_age: _,
            shock_failure: _,
            measured_from: _,
            partial_failure: _,
            failure_when_passive: _,
            failure_when_active: _,
            corrective_repair: _,
            failure_time,
            temporary_fix,
            preventive_repair: _,
            corrective_restoration: _,
            preventive_restoration: _,
            detection: _,
            tolerated_faults: _,
            seasons: _,
            shocks_when_degraded: _,
            replace_at_age: _,
            has_wear_options,
            replacement: _,
            service,
            needs_possession,
            // It is part of the working hours.
            access: _,
            spares,
            false_alarms,
            // These count only with a timetable.
            trains: _,
            possession_trains: _,
            blocks_one_way: _,
            costs: _,
        } = self;
        *has_wear_options
            || *needs_possession
            || service.is_some()
            || spares.is_some()
            || false_alarms.is_some()
            || failure_time.is_some()
            || temporary_fix.is_some()
            || self.has_empirical_life()
    }

    /// Whether some, and not all, of a pool's members may fail at one age.
    pub(crate) fn has_empirical_life(&self) -> bool {
        let mut laws = self.shock_failure.iter().chain(&self.partial_failure);
        laws.any(|law| matches!(law, Law::Empirical(_)))
    }

    /// Whether an intact element's age makes no difference to it.
    pub(crate) fn is_memoryless(&self) -> bool {
        self.replace_at_age.is_none()
            && self
                .shock_failure
                .iter()
                .chain(&self.partial_failure)
                .all(Law::is_memoryless)
    }

    /// Whether it can reach a fault without its partial faults being known.
    pub(super) fn fails_unseen(&self) -> bool {
        self.shock_failure.is_some()
            || (self.partial_failure.is_some() && self.failure_when_passive.is_some())
    }

    /// The share of its faults that get a temporary fix.
    pub(crate) fn share_fixed(&self) -> f64 {
        self.temporary_fix
            .as_ref()
            .map_or(0.0, |fix| fix.share.probability)
    }

    pub(crate) fn law_when_active(&self) -> Option<&Law> {
        self.failure_when_active
            .as_ref()
            .or(self.failure_when_passive.as_ref())
    }
}
