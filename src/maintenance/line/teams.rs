//! The teams of each role.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::engine::{Calendar, Chance, Law, Time, WeeklyClock};
use crate::maintenance::costs::TeamCosts;
use crate::trains::{Network, Site};

/// What teams of every role have.
#[derive(Debug)]
pub(crate) struct Team {
    pub(crate) name: String,
    pub(crate) crews: usize,
    /// Its sectors, in file order.
    pub(crate) territory: Vec<usize>,
    /// For each type, whether it works on that. Without this, it works on all.
    pub(crate) skills: Option<Vec<bool>>,
    /// Teams with the same shifts share these, which keeps thousands of teams within the cache.
    pub(crate) shifts: Arc<Calendar>,
    pub(crate) shift_clock: Arc<WeeklyClock>,
    pub(crate) pace: f64,
    pub(crate) costs: TeamCosts,
}

impl Team {
    #[inline]
    pub(crate) fn time_on_shift(&self, from: Time, to: Time) -> Time {
        self.shift_clock.reading_at(to) - self.shift_clock.reading_at(from)
    }

    pub(crate) fn has_skill(&self, kind: usize) -> bool {
        self.skills.as_ref().is_none_or(|skills| skills[kind])
    }

    /// Whether it is ever at work in this sector.
    pub(crate) fn comes_to(&self, sector: usize) -> bool {
        self.territory.binary_search(&sector).is_ok() && !self.shifts.is_empty()
    }

    /// Likewise, on this type.
    pub(crate) fn serves(&self, sector: usize, kind: usize) -> bool {
        self.has_skill(kind) && self.comes_to(sector)
    }
}

#[derive(Debug)]
pub(crate) struct RepairTeam {
    pub(crate) team: Team,
    pub(crate) role: RepairRole,
    pub(crate) base: Site,
    pub(crate) speed_kmh: f64,
    /// The times from one sector to another that take the place of a drive along the tracks.
    pub(crate) travel: BTreeMap<[usize; 2], Time>,
    pub(crate) mobilisation: Law,
    pub(crate) call_hours: CallHours,
    /// How long a call must have waited for an on-call team to take it from the corrective ones.
    pub(crate) backs_up_after: Option<Time>,
    pub(crate) rest: Time,
}

/// When a team takes calls: during its shifts, up to each one's cut-off.
#[derive(Debug)]
pub(crate) struct CallHours {
    pub(crate) last_call: Time,
    /// The shifts, less the whole minutes of `last_call`.
    pub(crate) minutes: Arc<Calendar>,
    /// The rest of `last_call`.
    pub(crate) odd_part: Time,
}

impl CallHours {
    pub(crate) fn new(shifts: &Arc<Calendar>, last_call: Time) -> Self {
        let whole_minutes = last_call.ticks() / Time::MINUTE.ticks();
        Self {
            last_call,
            minutes: match whole_minutes {
                0 => Arc::clone(shifts),
                _ => Arc::new(shifts.cut_short(whole_minutes as usize)),
            },
            odd_part: last_call - Time::MINUTE * whole_minutes,
        }
    }

    /// Whether `now`, which is in one of the `minutes`, is in the odd part at the end of a stretch of them.
    pub(crate) fn is_past_odd_cut_off(&self, now: Time) -> bool {
        self.odd_part > Time::ZERO
            && !self
                .minutes
                .has_minute(Calendar::minute_of(now + self.odd_part))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    pub(crate) time: Time,
    /// Infinite if there is no way.
    pub(crate) km: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RepairRole {
    Corrective,
    OnCall,
}

impl RepairTeam {
    /// Every field is named, as in [`Line::has_options`](super::Line::has_options).
    pub(super) fn has_options(&self) -> bool {
        let Self {
            team,
            role: _,
            base: _,
            speed_kmh: _,
            travel: _,
            mobilisation: _,
            call_hours,
            backs_up_after,
            rest,
        } = self;
        team.skills.is_some()
            || call_hours.last_call > Time::ZERO
            || backs_up_after.is_some()
            || *rest > Time::ZERO
    }

    #[inline(always)]
    pub(crate) fn drive(&self, network: &Network, from: Site, to: Site) -> Drive {
        self.drive_over(network.km(from, to), network, [from, to])
    }

    /// To each of these sectors.
    pub(crate) fn drives_from_base(&self, network: &Network, sectors: &[usize]) -> Vec<Drive> {
        let ways = network.kms(self.base, sectors).into_iter().zip(sectors);
        ways.map(|(km, &to)| self.drive_over(km, network, [self.base, Site::Sector(to)]))
            .collect()
    }

    /// `km` is the way along the tracks.
    #[inline(always)]
    fn drive_over(&self, km: f64, network: &Network, ends: [Site; 2]) -> Drive {
        let along_tracks = Drive {
            time: Time::nearest(km / self.speed_kmh * Time::HOUR.as_f64()),
            km,
        };
        if self.travel.is_empty() {
            return along_tracks;
        }
        self.drive_by_road(network, ends, km)
            .unwrap_or(along_tracks)
    }

    /// Where there is no way along the tracks, the team's speed stands for it.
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
pub(crate) struct PreventiveTeam {
    pub(crate) team: Team,
    pub(crate) base: Option<Site>,
    pub(crate) policy: Policy,
    pub(crate) finds: Chance,
    pub(crate) carry_over: bool,
    pub(crate) defects_first: bool,
}

impl PreventiveTeam {
    /// Every field is named, as in [`Line::has_options`](super::Line::has_options).
    pub(super) fn has_options(&self) -> bool {
        let Self {
            team,
            base: _,
            policy: _,
            finds: _,
            carry_over,
            defects_first,
        } = self;
        team.skills.is_some() || *carry_over || *defects_first
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Policy {
    MostFaults,
    Rotation,
}

impl RepairRole {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Corrective => "corrective",
            Self::OnCall => "on-call",
        }
    }
}
