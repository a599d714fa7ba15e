//! A line and its teams, as a valid scenario describes them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::costs::{Costs, PartCosts, TeamCosts};
use crate::engine::{Calendar, Chance, Law, Seasons, Time, WeeklyClock};
use crate::input::Window;
use crate::trains::{Effect, Network, Railway, Rules, Site, Timetable};

#[derive(Debug)]
pub(super) struct Line {
    pub(super) window: Window,
    pub(super) traffic: Traffic,
    /// Its sectors are numbered as those below are.
    pub(super) railway: Arc<Railway>,
    /// Given with a timetable.
    pub(super) running: Option<Rules>,
    pub(super) sectors: Vec<Sector>,
    pub(super) types: Vec<ElementType>,
    pub(super) call_delay: Law,
    /// Whether calls that stop the line go before older ones.
    pub(super) outages_first: bool,
    /// The corrective and on-call teams that have a crew.
    pub(super) repair_teams: Vec<RepairTeam>,
    /// The preventive teams that have a crew.
    pub(super) preventive_teams: Vec<PreventiveTeam>,
    pub(super) coaches: Vec<Coach>,
    pub(super) costs: Option<Costs>,
    /// The years that results are given for, each with its name and its last year, from 1.
    pub(super) periods: Vec<(String, usize)>,
}

#[derive(Debug)]
pub(super) struct Traffic {
    /// Traffic time, in which every failure law and every age is measured.
    pub(super) clock: WeeklyClock,
    /// Each period with its level as written, `otherwise` last.
    pub(super) periods: Vec<(Calendar, f64)>,
}

#[derive(Debug)]
pub(super) struct Sector {
    pub(super) name: String,
    /// How many elements it has of each type.
    pub(super) counts: Vec<u32>,
    /// Those among them that have an age of their own, youngest first within a type.
    pub(super) cohorts: Vec<Cohort>,
    pub(super) hazards: Hazards,
}

/// A sector's factors on the hazards of its types' failure laws.
#[derive(Debug, Default)]
pub(super) struct Hazards {
    /// For each type, or else empty.
    pub(super) factors: Vec<f64>,
    /// The failures that they are worth as evidence.
    pub(super) measured_from: Option<f64>,
}

impl Hazards {
    pub(super) fn of(&self, kind: usize) -> f64 {
        self.factors.get(kind).copied().unwrap_or(1.0)
    }
}

#[derive(Debug)]
pub(super) struct Cohort {
    pub(super) kind: usize,
    pub(super) age: Time,
    pub(super) count: u32,
}

#[derive(Clone, Debug)]
pub(super) struct ElementType {
    pub(super) name: String,
    pub(super) initial_age: Time,
    pub(super) shock_failure: Option<Law>,
    /// The failures that the rate of shocks was measured from.
    pub(super) measured_from: Option<f64>,
    pub(super) partial_failure: Option<Law>,
    pub(super) failure_when_passive: Option<Law>,
    /// Absent where it is the same as `failure_when_passive`.
    pub(super) failure_when_active: Option<Law>,
    pub(super) corrective_repair: Option<Law>,
    /// With it, a fault raises no call, and ends by itself.
    pub(super) failure_time: Option<Law>,
    pub(super) preventive_repair: Option<Law>,
    pub(super) corrective_restoration: f64,
    pub(super) preventive_restoration: f64,
    pub(super) detection: Chance,
    pub(super) tolerated_faults: u32,
    pub(super) seasons: Option<Seasons>,
    pub(super) shocks_when_degraded: bool,
    pub(super) replace_at_age: Option<Time>,
    /// Whether it has any of the three options above.
    pub(super) has_wear_options: bool,
    /// How long a replacement takes.
    pub(super) replacement: Option<Law>,
    pub(super) needs_possession: bool,
    pub(super) spares: Option<Spares>,
    pub(super) false_alarms: Option<FalseAlarms>,
    /// What its spells do to trains, unless those run on.
    pub(super) trains: Option<Effect>,
    pub(super) blocks_one_way: bool,
    pub(super) costs: PartCosts,
}

#[derive(Clone, Debug)]
pub(super) struct Spares {
    pub(super) stock: u32,
    /// What brings the stock from its reorder point back to the full.
    pub(super) order_size: u32,
    pub(super) lead_time: Law,
}

#[derive(Clone, Debug)]
pub(super) struct FalseAlarms {
    /// The mean ticks between two from one element.
    pub(super) every: f64,
    pub(super) check: Law,
}

impl ElementType {
    /// Every field is named, as in [`Line::has_options`].
    fn has_options(&self) -> bool {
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
            needs_possession,
            spares,
            false_alarms,
            // These count only with a timetable.
            trains: _,
            blocks_one_way: _,
            costs: _,
        } = self;
        *has_wear_options
            || *needs_possession
            || spares.is_some()
            || false_alarms.is_some()
            || failure_time.is_some()
            || self.has_empirical_life()
    }

    /// Whether some, and not all, of a pool's members may fail at one age.
    pub(super) fn has_empirical_life(&self) -> bool {
        let mut laws = self.shock_failure.iter().chain(&self.partial_failure);
        laws.any(|law| matches!(law, Law::Empirical(_)))
    }

    /// Whether an intact element's age makes no difference to it.
    pub(super) fn is_memoryless(&self) -> bool {
        self.replace_at_age.is_none()
            && self
                .shock_failure
                .iter()
                .chain(&self.partial_failure)
                .all(Law::is_memoryless)
    }

    pub(super) fn law_when_active(&self) -> Option<&Law> {
        self.failure_when_active
            .as_ref()
            .or(self.failure_when_passive.as_ref())
    }
}

/// What teams of every role have.
#[derive(Debug)]
pub(super) struct Team {
    pub(super) name: String,
    pub(super) crews: usize,
    /// Its sectors, in file order.
    pub(super) territory: Vec<usize>,
    pub(super) shifts: Calendar,
    pub(super) shift_clock: WeeklyClock,
    pub(super) pace: f64,
    pub(super) costs: TeamCosts,
}

impl Team {
    #[inline]
    pub(super) fn time_on_shift(&self, from: Time, to: Time) -> Time {
        self.shift_clock.reading_at(to) - self.shift_clock.reading_at(from)
    }

    /// Whether it is ever at work in this sector.
    pub(super) fn serves(&self, sector: usize) -> bool {
        self.territory.binary_search(&sector).is_ok() && !self.shifts.is_empty()
    }
}

#[derive(Debug)]
pub(super) struct RepairTeam {
    pub(super) team: Team,
    pub(super) role: RepairRole,
    pub(super) base: Site,
    pub(super) speed_kmh: f64,
    /// The times from one sector to another that take the place of a drive along the tracks.
    pub(super) travel: BTreeMap<[usize; 2], Time>,
    pub(super) mobilisation: Law,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Drive {
    pub(super) time: Time,
    /// Infinite if there is no way.
    pub(super) km: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum RepairRole {
    Corrective,
    OnCall,
}

impl RepairTeam {
    /// Whether it takes calls at this minute of the week, if they fall to teams of this role.
    #[inline]
    pub(super) fn answers(&self, role: RepairRole, minute: usize) -> bool {
        (self.role == role) & self.team.shifts.has_minute(minute)
    }

    #[inline(always)]
    pub(super) fn drive(&self, network: &Network, from: Site, to: Site) -> Drive {
        let km = network.km(from, to);
        let along_tracks = Drive {
            time: Time::nearest(km / self.speed_kmh * Time::HOUR.as_f64()),
            km,
        };
        if self.travel.is_empty() {
            return along_tracks;
        }
        self.drive_by_road(network, [from, to], km)
            .unwrap_or(along_tracks)
    }

    /// `km` is the way along the tracks. Where there is none, the team's speed stands for it.
    #[inline(never)]
    fn drive_by_road(&self, network: &Network, ends: [Site; 2], km: f64) -> Option<Drive> {
        let [Site::Sector(from), Site::Sector(to)] = ends else {
            return None;
        };
        match self.travel.get(&[from, to]) {
            Some(&time) if km.is_finite() => Some(Drive { time, km }),
            Some(&time) => Some(Drive {
                time,
                km: time.hours() * self.speed_kmh,
            }),
            None if km.is_finite() || ends.contains(&self.base) => None,
            // Two sectors that only roads from the base reach are joined through the base.
            None => {
                let back = self.drive(network, ends[0], self.base);
                let out = self.drive(network, self.base, ends[1]);
                Some(Drive {
                    time: back.time + out.time,
                    km: back.km + out.km,
                })
            }
        }
    }
}

#[derive(Debug)]
pub(super) struct PreventiveTeam {
    pub(super) team: Team,
    pub(super) base: Option<Site>,
    pub(super) policy: Policy,
    pub(super) finds: Chance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Policy {
    MostFaults,
    Rotation,
}

#[derive(Debug)]
pub(super) struct Coach {
    pub(super) name: String,
    pub(super) every: Time,
    pub(super) finds: Chance,
    /// For each element type, whether the coach tests it.
    pub(super) tests: Vec<bool>,
    /// Of each pass.
    pub(super) cost: f64,
}

impl Line {
    /// Whether it uses any rule beyond those of the published model.
    ///
    /// Every field is named, so that a new one does not compile until it is known to be an option or not.
    pub(super) fn has_options(&self) -> bool {
        let Self {
            window: _,
            traffic: _,
            railway: _,
            running,
            sectors,
            types,
            call_delay: _,
            outages_first,
            repair_teams: _,
            preventive_teams: _,
            coaches: _,
            costs: _,
            periods: _,
        } = self;
        running.is_some()
            || sectors
                .iter()
                .any(|sector| !sector.hazards.factors.is_empty())
            || *outages_first
            || types.iter().any(ElementType::has_options)
    }

    #[inline]
    pub(super) fn network(&self) -> &Network {
        &self.railway.network
    }

    pub(super) fn trains(&self) -> Option<(&Timetable, &Rules)> {
        self.railway.timetable.as_ref().zip(self.running.as_ref())
    }

    pub(super) fn teams(&self) -> impl Iterator<Item = &Team> {
        self.repair_teams
            .iter()
            .map(|team| &team.team)
            .chain(self.preventive_teams.iter().map(|team| &team.team))
    }

    /// Whether a partial fault of this type, in this sector, can become active.
    pub(super) fn can_be_active(&self, sector: usize, kind: usize) -> bool {
        let element = &self.types[kind];
        let by_crew =
            |team: &PreventiveTeam| team.finds.probability > 0.0 && team.team.serves(sector);
        let by_coach = |coach: &Coach| coach.finds.probability > 0.0 && coach.tests[kind];
        self.sectors[sector].counts[kind] > 0
            && element.partial_failure.is_some()
            && (element.detection.probability > 0.0
                || self.preventive_teams.iter().any(by_crew)
                || self.coaches.iter().any(by_coach))
    }

    /// Whether an element of this type, in this sector, can reach the fault state.
    pub(super) fn can_fail(&self, sector: usize, kind: usize) -> bool {
        let element = &self.types[kind];
        let degrades = element.partial_failure.is_some() && element.failure_when_passive.is_some();
        self.sectors[sector].counts[kind] > 0
            && (element.shock_failure.is_some()
                || degrades
                || (element.failure_when_active.is_some() && self.can_be_active(sector, kind)))
    }
}

impl RepairRole {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Corrective => "corrective",
            Self::OnCall => "on-call",
        }
    }
}
