//! Warns of preventive work that does not get done.

use super::line::{Line, Team};
use crate::engine::{Key, Law, Time};
use crate::input::list;

/// Enough to judge a law for a warning.
const DRAWS: u64 = 200;
/// A job that fits a week less often than this holds up its sector for a year or so.
const RARELY: f64 = 0.02;

/// Jobs that outlast a crew's week, and so are dropped and begun afresh without end.
pub(super) fn endless_jobs(line: &Line) -> Vec<String> {
    let mut warnings = Vec::new();
    for (kind, element) in line.types.iter().enumerate() {
        let is_replaced = |sector: usize| {
            element.replace_at_age.is_some() && line.sectors[sector].counts[kind] > 0
        };
        let is_repaired = |sector: usize| line.can_be_active(sector, kind);
        let jobs: [(_, _, &dyn Fn(usize) -> bool); 2] = [
            (
                "preventive repair",
                &element.preventive_repair,
                &is_repaired,
            ),
            ("replacement", &element.replacement, &is_replaced),
        ];
        for (job, law, arises_in) in jobs {
            let Some(law) = law else { continue };
            let quick = quantile(law, RARELY);
            let too_slow: Vec<&Team> = preventive_teams(line)
                .filter(|team| !fits_a_week(quick, team))
                .filter(|team| team.territory.iter().any(|&sector| arises_in(sector)))
                .collect();
            if !too_slow.is_empty() {
                warnings.push(endless_job(job, &element.name, law, &too_slow));
            }
        }
    }
    warnings
}

fn endless_job(job: &str, element: &str, law: &Law, teams: &[&Team]) -> String {
    let may_fit = teams.iter().any(|team| fits_a_week(law.shortest(), team));
    format!(
        "a {job} of `{element}` can {} finish within the week of {}. It is dropped each Monday, and holds up the \
         work behind it. Add shifts, raise the team's pace, or shorten the job.",
        if may_fit { "almost never" } else { "never" },
        list(teams.iter().map(|team| team.name.as_str())),
    )
}

fn preventive_teams(line: &Line) -> impl Iterator<Item = &Team> {
    let teams = line.preventive_teams.iter().map(|team| &team.team);
    teams.filter(|team| !team.shifts.is_empty())
}

fn fits_a_week(job: f64, team: &Team) -> bool {
    Time::nearest(job / team.pace) <= team.time_on_shift(Time::ZERO, Time::WEEK)
}

fn quantile(law: &Law, share: f64) -> f64 {
    let draw = |seed| law.draw(Key::from_seed(seed).stream(0));
    let mut draws = Vec::from_iter((0..DRAWS).map(draw));
    let rank = (share * DRAWS as f64) as usize;
    *draws.select_nth_unstable_by(rank, f64::total_cmp).1
}
