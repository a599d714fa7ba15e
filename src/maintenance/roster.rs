//! Where and when each preventive team works.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;

use super::line::{ElementType, Line, Team};
use super::trades::Trades;
use crate::engine::{Calendar, Time, WeeklyClock};

#[derive(Debug)]
pub(super) struct Roster {
    /// The territory as runs of neighbouring sectors, which are quicker to scan.
    pub(super) stretches: Vec<Range<usize>>,
    pub(super) trades: Vec<usize>,
    /// For each type.
    pub(super) hours: Vec<Arc<WorkingHours>>,
    /// Counted from Monday 00:00, unless the team has no shift.
    pub(super) first_moment: Option<Time>,
}

/// When a team's jobs on one type advance: on shift, and with access to the track.
#[derive(Debug)]
pub(super) struct WorkingHours {
    pub(super) minutes: Calendar,
    pub(super) changes: Calendar,
    pub(super) clock: WeeklyClock,
}

impl WorkingHours {
    pub(super) fn minutes_of(team: &Team, kind: &ElementType) -> Calendar {
        kind.access.as_ref().map_or_else(
            || Calendar::clone(&team.shifts),
            |access| access.meet(&team.shifts),
        )
    }
}

impl Roster {
    pub(super) fn all_of(line: &Line, trades: &Trades) -> Vec<Self> {
        let mut shared = IndexMap::new();
        let mut hours_of = |minutes: Calendar| {
            let new = |minutes: &Calendar| {
                Arc::new(WorkingHours {
                    changes: minutes.changes(),
                    clock: WeeklyClock::during(minutes),
                    minutes: minutes.clone(),
                })
            };
            Arc::clone(shared.entry(minutes).or_insert_with_key(new))
        };
        let teams = line.preventive_teams.iter().map(|team| &team.team);
        let rosters = teams.map(|team| Self {
            stretches: (team.territory.chunk_by(|a, b| a + 1 == *b))
                .map(|run| run[0]..run[0] + run.len())
                .collect(),
            trades: trades.of_team(team),
            hours: line
                .types
                .iter()
                .map(|kind| hours_of(WorkingHours::minutes_of(team, kind)))
                .collect(),
            first_moment: Some(team.shifts.next_from(Time::ZERO)).filter(|&time| time < Time::WEEK),
        });
        rosters.collect()
    }
}
