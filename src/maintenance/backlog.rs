//! Warns of preventive work that does not get done.

use super::ledger::Backlog;
use super::line::{Line, PreventiveTeam};
use super::trades::Trades;
use crate::engine::{Key, Law, Time};
use crate::study::model::{Checks, Contribution, Recorder};

/// Enough to judge a law for a warning.
const DRAWS: u64 = 200;
/// A smaller backlog may well grow as the elements age, with the crews mostly idle.
const FEW_JOBS: f64 = 5.0;
const MANY_WEEKS: f64 = 13.0;

/// What the crews can do in a week, and what they are asked to. Both are in ticks, at a pace of 1.
#[derive(Debug)]
pub(super) struct Workloads {
    /// For each post, the most that a crew does there in a week.
    weekly: Vec<f64>,
    /// For each type that is replaced at an age, the median replacement.
    replacements: Vec<Option<f64>>,
    /// For each type, the median preventive repair.
    repairs: Vec<f64>,
    /// For each post, whether some crew there takes its work strictly in order.
    pub(super) is_in_order: Vec<bool>,
    /// What all the crews do in a week. A post has one at most.
    pub(super) capacity: f64,
}

impl Workloads {
    pub(super) fn of(line: &Line, trades: &Trades) -> Self {
        let mut weekly = vec![0.0; line.sectors.len() * trades.count];
        let mut capacity: f64 = 0.0;
        let mut is_in_order = vec![false; weekly.len()];
        for PreventiveTeam {
            team,
            defects_first,
            ..
        } in preventive_teams(line)
        {
            let work = team.pace * team.time_on_shift(Time::ZERO, Time::WEEK).as_f64();
            capacity += work * team.crews as f64;
            for trade in trades.of_team(team) {
                for &sector in &team.territory {
                    let post = sector * trades.count + trade;
                    weekly[post] = work.max(weekly[post]);
                    is_in_order[post] |= !defects_first;
                }
            }
        }
        let replacements = line.types.iter().map(|kind| {
            let law = kind.replace_at_age.and(kind.replacement.as_ref());
            law.map(|law| quantile(law, 0.5))
        });
        let repairs = line.types.iter().map(|kind| {
            kind.preventive_repair
                .as_ref()
                .map_or(0.0, |law| quantile(law, 0.5))
        });
        Self {
            capacity: capacity.min(weekly.iter().sum()),
            repairs: repairs.collect(),
            weekly,
            is_in_order,
            replacements: replacements.collect(),
        }
    }

    /// Each post that has a preventive crew, with the work of that crew's week.
    pub(super) fn tended_posts(&self) -> impl Iterator<Item = (usize, f64)> {
        let posts = self.weekly.iter().copied().enumerate();
        posts.filter(|&(_, work)| work > 0.0)
    }

    pub(super) fn has_replacements(&self) -> bool {
        self.replacements.iter().any(Option::is_some)
    }

    pub(super) fn job(&self, kind: usize, replaces: bool) -> f64 {
        let replacement = self.replacements[kind].filter(|_| replaces);
        replacement.unwrap_or(self.repairs[kind])
    }
}

/// Records the evidence that [`growing`] and [`behind_replacements`] weigh.
pub(super) fn record(backlog: &Backlog, recorder: &mut dyn Recorder) {
    let [early, late, last] = backlog.marks;
    let mut check = |name, totals| recorder.check("line", "", name, Contribution::Ratio(totals));
    check("early_backlog", [early, 1.0]);
    check("last_backlog", [last, 1.0]);
    check("backlog_weeks", [backlog.weeks, 1.0]);
    check("backlog_growth", [last - late, 1.0]);
    check(
        "share_behind_replacements",
        [
            backlog.behind_replacements as f64,
            backlog.active_faults as f64,
        ],
    );
}

pub(super) fn growing(checks: &Checks<'_>) -> Option<String> {
    const REMEDY: &str = "Add preventive crews or shifts, or shorten the jobs.";
    let early = checks.estimate("early_backlog")?.value;
    let last = checks.estimate("last_backlog")?.value;
    if last < FEW_JOBS {
        return None;
    }
    let growth = checks.estimate("backlog_growth")?;
    let beyond_chance = growth.standard_error.is_none() || growth.is_positive(3.0);
    // A backlog that is levelling off gains little in the last quarter.
    if beyond_chance && growth.value > (0.05 * last).max(1.0) && last > 1.25 * early {
        return Some(format!(
            "the preventive backlog keeps growing, from {early:.0} jobs early in the horizon to {last:.0} at its \
             end, so the results depend on the horizon. {REMEDY}"
        ));
    }
    // It stops growing once the elements in it fail as fast as others join.
    let weeks = checks.estimate("backlog_weeks")?.value;
    (weeks > MANY_WEEKS && last > 0.9 * early).then(|| {
        format!(
            "the preventive backlog has grown to {last:.0} jobs, or {weeks:.0} weeks of work: the crews cannot keep \
             up. {REMEDY}"
        )
    })
}

pub(super) fn behind_replacements(checks: &Checks<'_>) -> Option<String> {
    let share = checks.estimate("share_behind_replacements")?.value;
    (share > 0.1).then(|| {
        format!(
            "{:.0} % of the active faults wait behind over a week of replacements, since a crew takes its work in \
             order, and may fail meanwhile. Give the team defects_first = true, raise replace_at_age, or add \
             preventive crews or shifts.",
            100.0 * share
        )
    })
}

/// Those that are ever on shift.
pub(super) fn preventive_teams(line: &Line) -> impl Iterator<Item = &PreventiveTeam> {
    line.preventive_teams
        .iter()
        .filter(|team| !team.team.shifts.is_empty())
}

pub(super) fn quantile(law: &Law, share: f64) -> f64 {
    let draw = |seed| law.draw(Key::from_seed(seed).stream(0));
    let mut draws = Vec::from_iter((0..DRAWS).map(draw));
    let rank = (share * DRAWS as f64) as usize;
    *draws.select_nth_unstable_by(rank, f64::total_cmp).1
}
