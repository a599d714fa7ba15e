//! A line and its teams, as a valid scenario describes them.

mod elements;
mod storms;
mod teams;

use std::sync::Arc;

pub(super) use self::elements::{ElementType, FalseAlarms, Service, Spares, TemporaryFix};
pub(super) use self::storms::Storm;
pub(super) use self::teams::{
    CallHours, Drive, Policy, PreventiveTeam, RepairRole, RepairTeam, Team,
};
use super::costs::Costs;
use crate::engine::{Calendar, Chance, Law, Time, WeeklyClock};
use crate::input::Window;
use crate::trains::{Network, Railway, Rules, Timetable};

#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) window: Window,
    pub(crate) traffic: Traffic,
    /// Its sectors are numbered as those below are.
    pub(crate) railway: Arc<Railway>,
    /// Given with a timetable.
    pub(crate) running: Option<Rules>,
    pub(crate) sectors: Arc<[Sector]>,
    pub(crate) types: Vec<ElementType>,
    pub(crate) call_delay: Law,
    /// Whether calls that stop the line go before older ones.
    pub(crate) outages_first: bool,
    /// The longest that a fault should last.
    pub(crate) target: Option<Time>,
    /// The corrective and on-call teams that have a crew.
    pub(crate) repair_teams: Vec<RepairTeam>,
    /// The preventive teams that have a crew.
    pub(crate) preventive_teams: Vec<PreventiveTeam>,
    pub(crate) coaches: Vec<Coach>,
    pub(crate) storms: Vec<Storm>,
    pub(crate) costs: Option<Costs>,
    /// The years that results are given for, each with its name and its last year, from 1.
    pub(crate) periods: Vec<(String, usize)>,
}

#[derive(Debug)]
pub(crate) struct Traffic {
    /// Traffic time, in which every failure law and every age is measured.
    pub(crate) clock: WeeklyClock,
    /// Each period with its level as written, `otherwise` last.
    pub(crate) periods: Vec<(Calendar, f64)>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Sector {
    pub(crate) name: String,
    /// How many elements it has of each type.
    pub(crate) counts: Vec<u32>,
    pub(crate) is_empty: bool,
    /// Those among them that have an age of their own, youngest first within a type.
    pub(crate) cohorts: Vec<Cohort>,
    pub(crate) hazards: Hazards,
}

/// A sector's factors on the hazards of its types' failure laws.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Hazards {
    /// For each type, or else empty.
    pub(crate) factors: Vec<f64>,
    /// The failures that they are worth as evidence.
    pub(crate) measured_from: Option<f64>,
}

impl Hazards {
    pub(crate) fn of(&self, kind: usize) -> f64 {
        self.factors.get(kind).copied().unwrap_or(1.0)
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Cohort {
    pub(crate) kind: usize,
    pub(crate) age: Time,
    pub(crate) count: u32,
}

#[derive(Debug)]
pub(crate) struct Coach {
    pub(crate) name: String,
    pub(crate) every: Time,
    pub(crate) finds: Chance,
    /// For each element type, whether the coach tests it.
    pub(crate) tests: Vec<bool>,
    /// Of each pass.
    pub(crate) cost: f64,
}

impl Line {
    /// Whether it uses any rule beyond those of the published model.
    ///
    /// Every field is named, so that a new one does not compile until it is known to be an option or not.
    pub(crate) fn has_options(&self) -> bool {
        let Self {
            window: _,
            traffic: _,
            railway: _,
            running,
            sectors,
            types,
            call_delay: _,
            outages_first,
            target,
            repair_teams,
            // `has_planning` looks at these.
            preventive_teams: _,
            coaches: _,
            storms,
            costs: _,
            periods: _,
        } = self;
        running.is_some()
            || sectors
                .iter()
                .any(|sector| !sector.hazards.factors.is_empty())
            || self.has_planning()
            || !storms.is_empty()
            || *outages_first
            || target.is_some()
            || repair_teams.iter().any(RepairTeam::has_options)
            || types.iter().any(ElementType::has_options)
    }

    /// Whether any rule decides which preventive job comes next, beyond the order in which they arose.
    pub(crate) fn has_planning(&self) -> bool {
        self.has_services()
            || self
                .preventive_teams
                .iter()
                .any(PreventiveTeam::has_options)
    }

    pub(crate) fn has_services(&self) -> bool {
        self.types.iter().any(|kind| kind.service.is_some())
    }

    #[inline]
    pub(crate) fn network(&self) -> &Network {
        &self.railway.network
    }

    pub(crate) fn trains(&self) -> Option<(&Timetable, &Rules)> {
        self.railway.timetable.as_ref().zip(self.running.as_ref())
    }

    pub(crate) fn teams(&self) -> impl Iterator<Item = &Team> {
        self.repair_teams
            .iter()
            .map(|team| &team.team)
            .chain(self.preventive_teams.iter().map(|team| &team.team))
    }

    /// Whether a partial fault of this type, in this sector, can become active.
    pub(crate) fn can_be_active(&self, sector: usize, kind: usize) -> bool {
        let element = &self.types[kind];
        let by_crew = |team: &PreventiveTeam| {
            (team.finds.probability > 0.0 || element.service.is_some())
                && team.team.serves(sector, kind)
        };
        let by_coach = |coach: &Coach| coach.finds.probability > 0.0 && coach.tests[kind];
        let is_found = || {
            element.detection.probability > 0.0
                || self.preventive_teams.iter().any(by_crew)
                || self.coaches.iter().any(by_coach)
        };
        let is_left_by_a_fix = element.share_fixed() > 0.0 && element.fails_unseen();
        self.sectors[sector].counts[kind] > 0
            && (is_left_by_a_fix || (element.partial_failure.is_some() && is_found()))
    }

    /// Whether an element of this type, in this sector, can reach the fault state.
    pub(crate) fn can_fail(&self, sector: usize, kind: usize) -> bool {
        let element = &self.types[kind];
        self.sectors[sector].counts[kind] > 0
            && (element.fails_unseen()
                || (element.failure_when_active.is_some() && self.can_be_active(sector, kind)))
    }
}
