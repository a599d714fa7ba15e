//! Look-up tables worked out once from a line, and shared by all its replications.

use std::sync::Arc;

use super::backlog::Workloads;
use super::cover::Cover;
use super::districts::Districts;
use super::line::{ElementType, Line};
use super::roster::Roster;
use super::trades::Trades;
use crate::engine::{Key, Time};
use crate::input::Shelf;

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) groups: Arc<[Group]>,
    pub(super) cover: Cover,
    /// Of the preventive teams.
    pub(super) trades: Trades,
    /// Whether a preventive crew does more than take the first job of one list.
    pub(super) has_planning: bool,
    pub(super) has_services: bool,
    /// For each preventive team.
    pub(super) rosters: Vec<Roster>,
    /// The districts of the preventive teams, if their Monday choice goes by those.
    pub(super) rounds: Option<Districts>,
    /// The sectors in which an element can have a passive fault.
    pub(super) degrading: Vec<usize>,
    /// For each coach, what keys its draws.
    pub(super) coach_names: Vec<u64>,
    /// For each group, the false alarms a tick of it and of those before it.
    pub(super) false_alarm_rates: Vec<f64>,
    /// The sectors whose backlog at the start may not arise in the order in which it fell due.
    pub(super) unsorted_backlogs: Vec<usize>,
    pub(super) workloads: Workloads,
}

/// The elements of one type in one sector, and of one age at the start if that matters.
#[derive(Debug, PartialEq)]
pub(super) struct Group {
    pub(super) sector: usize,
    pub(super) kind: usize,
    /// Where its calls wait.
    pub(super) call_post: usize,
    /// Where its preventive work does.
    pub(super) work_post: usize,
    pub(super) count: u32,
    pub(super) initial_age: Time,
    /// The first group of its sector and type, which counts the faults of them all.
    pub(super) leader: usize,
    pub(super) memoryless: bool,
    pub(super) has_empirical_life: bool,
    /// Whether its followed elements must be found by their numbers.
    pub(super) has_roll: bool,
    /// The factor on its failure hazards.
    pub(super) hazard: f64,
    /// What keys its draws. Names do, so that adding a sector or a type disturbs no other.
    pub(super) names: [u64; 2],
}

impl Group {
    #[inline]
    pub(super) fn key(&self, parent: Key) -> Key {
        parent.child(self.names[0]).child(self.names[1])
    }

    /// How far past their age of replacement its elements start, if they start overdue.
    pub(super) fn overdue_by(&self, kind: &ElementType) -> Option<Time> {
        let limit = kind.replace_at_age?;
        (self.initial_age >= limit).then(|| self.initial_age - limit)
    }
}

impl Layout {
    pub(super) fn of(line: &Line, shelf: &Shelf) -> Self {
        let cover = Cover::of(line);
        let preventive_teams = line.preventive_teams.iter().map(|team| &team.team);
        let trades = Trades::among(preventive_teams, line.types.len());
        let groups = shelf.share(groups(line, &cover, &trades));
        let has_false_alarms = line.types.iter().any(|kind| kind.false_alarms.is_some());
        let false_alarm_rates =
            groups
                .iter()
                .filter(|_| has_false_alarms)
                .scan(0.0, |rate, group| {
                    *rate += line.types[group.kind]
                        .false_alarms
                        .as_ref()
                        .map_or(0.0, |alarms| f64::from(group.count) / alarms.every);
                    Some(*rate)
                });
        Self {
            rounds: rounds(line, &trades),
            degrading: degrading(line, &groups),
            false_alarm_rates: false_alarm_rates.collect(),
            unsorted_backlogs: unsorted_backlogs(line, &groups),
            workloads: Workloads::of(line, &trades),
            groups,
            cover,
            rosters: Roster::all_of(line, &trades),
            has_planning: line.has_planning(),
            has_services: line.has_services(),
            trades,
            coach_names: line
                .coaches
                .iter()
                .map(|coach| Key::name(&coach.name))
                .collect(),
        }
    }
}

/// A few sectors are quicker to scan. Trades and `defects_first` order the sectors differently for each team.
fn rounds(line: &Line, trades: &Trades) -> Option<Districts> {
    const FEW: usize = 24;
    let teams = &line.preventive_teams;
    let is_small = teams.iter().all(|team| team.team.territory.len() <= FEW);
    if is_small || trades.count > 1 || teams.iter().any(|team| team.defects_first) {
        return None;
    }
    let mut teams_in = vec![Vec::new(); line.sectors.len()];
    for (index, team) in teams.iter().enumerate() {
        for &sector in &team.team.territory {
            teams_in[sector].push(index);
        }
    }
    Some(Districts::of(teams_in.into_iter(), teams.len()))
}

fn degrading(line: &Line, groups: &[Group]) -> Vec<usize> {
    let groups = groups
        .iter()
        .filter(|group| line.types[group.kind].partial_failure.is_some());
    let mut sectors = Vec::from_iter(groups.map(|group| group.sector));
    sectors.dedup();
    sectors
}

fn groups(line: &Line, cover: &Cover, trades: &Trades) -> Vec<Group> {
    let mut groups = Vec::new();
    for (index, sector) in line.sectors.iter().enumerate() {
        for (kind, (element, &count)) in line.types.iter().zip(&sector.counts).enumerate() {
            let leader = groups.len();
            let memoryless = element.is_memoryless();
            let aged = sector
                .cohorts
                .iter()
                .filter(|cohort| cohort.kind == kind && !memoryless);
            let rest = count - aged.clone().map(|cohort| cohort.count).sum::<u32>();
            let aged = aged.map(|cohort| {
                (
                    cohort.count,
                    cohort.age,
                    format!("{}\n{}", element.name, cohort.age.ticks()),
                )
            });
            let all = [(rest, element.initial_age, element.name.clone())]
                .into_iter()
                .chain(aged);
            groups.extend(all.filter(|&(count, ..)| count > 0).map(
                |(count, initial_age, name)| Group {
                    sector: index,
                    kind,
                    call_post: cover.trades.post(index, kind),
                    work_post: trades.post(index, kind),
                    count,
                    initial_age,
                    leader,
                    memoryless,
                    has_empirical_life: element.has_empirical_life(),
                    has_roll: element.service.is_some()
                        || line.storms.iter().any(|storm| storm.strikes(index, kind)),
                    hazard: sector.hazards.of(kind),
                    names: [Key::name(&sector.name), Key::name(&name)],
                },
            ));
        }
    }
    groups
}

fn unsorted_backlogs(line: &Line, groups: &[Group]) -> Vec<usize> {
    let degrades_at_once = |group: &Group| {
        let law = line.types[group.kind].partial_failure.as_ref();
        law.is_some_and(|law| law.longest() <= group.initial_age.as_f64())
    };
    let is_unsorted = |groups: &&[Group]| {
        let overdue = || {
            groups
                .iter()
                .filter_map(|group| group.overdue_by(&line.types[group.kind]))
        };
        // An element that degrades at once joins the work out of its turn.
        let is_disturbed = groups.len() > 1 && groups.iter().any(degrades_at_once);
        !overdue().is_sorted_by(|earlier, later| earlier >= later)
            || (is_disturbed && overdue().any(|by| by > Time::ZERO))
    };
    groups
        .chunk_by(|one, next| one.sector == next.sector)
        .filter(is_unsorted)
        .map(|groups| groups[0].sector)
        .collect()
}
