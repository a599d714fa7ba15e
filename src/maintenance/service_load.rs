//! Warns of services that come due faster than the crews can do them.

use std::collections::{BTreeMap, BTreeSet};

use super::ledger::Ledger;
use super::line::{Line, PreventiveTeam};
use super::roster::WorkingHours;
use crate::engine::Time;
use crate::input::list;
use crate::study::model::{Checks, Contribution, Recorder};

const REMEDY: &str = "Lengthen service.every, or add preventive crews, shifts or access.";

/// What one type's services in one sector ask for, at the best pace and hours of the teams that can do them.
struct Demand {
    sector: usize,
    kind: usize,
    /// Crews that would be at it all the time.
    work: f64,
    /// The share of the weeks in which a crew must come.
    visits: f64,
}

/// What is sure before any run. Each set of teams must manage all that no other team can do.
pub(super) fn foreseen(line: &Line) -> Vec<String> {
    let demands = demands(line);
    let mut warnings = BTreeSet::new();
    for (teams, own) in &demands {
        let types = BTreeSet::from_iter(
            own.iter()
                .map(|demand| line.types[demand.kind].name.as_str()),
        );
        if teams.is_empty() {
            let sectors = BTreeSet::from_iter(own.iter().map(|demand| demand.sector));
            warnings.insert(format!(
                "services of {} come due in {}, where no preventive crew with the skill ever works on them. Add to \
                 a team's `sectors`, `elements` or shifts.",
                list(types),
                list(sectors.into_iter().map(|sector| line.sectors[sector].name.as_str())),
            ));
            continue;
        }
        let theirs = demands
            .iter()
            .filter(|(others, _)| !others.is_empty() && others.is_subset(teams));
        let needed = crews_needed(theirs.flat_map(|(_, demands)| demands));
        let teams = teams.iter().map(|&team| &line.preventive_teams[team].team);
        let crews: usize = teams.clone().map(|team| team.crews).sum();
        if needed > crews as f64 + 1e-9 {
            warnings.insert(format!(
                "services of {} come due faster than {} can do them: they alone would need {:.1} crews, not {crews}, \
                 as each works in one sector a week. {REMEDY}",
                list(types),
                list(teams.map(|team| team.name.as_str())),
                (needed * 10.0).ceil() / 10.0,
            ));
        } else if let Some(demand) = own.iter().find(|demand| demand.work > 1.0 + 1e-9) {
            warnings.insert(format!(
                "services of `{}` come due in `{}` faster than a crew can do them, and only one works on a type in a \
                 sector. Lengthen service.every, add shifts or access, or split the sector.",
                line.types[demand.kind].name, line.sectors[demand.sector].name,
            ));
        }
    }
    warnings.into_iter().collect()
}

/// By the teams that can meet them.
fn demands(line: &Line) -> BTreeMap<BTreeSet<usize>, Vec<Demand>> {
    let mut demands = BTreeMap::<_, Vec<_>>::new();
    for (kind, element) in line.types.iter().enumerate() {
        let Some(service) = &element.service else {
            continue;
        };
        let weekly = |team: &PreventiveTeam| {
            team.team.pace
                * WorkingHours::minutes_of(&team.team, element)
                    .length()
                    .as_f64()
        };
        let weekly = Vec::from_iter(line.preventive_teams.iter().map(weekly));
        let mut teams_in = vec![BTreeSet::new(); line.sectors.len()];
        for (index, PreventiveTeam { team, .. }) in line.preventive_teams.iter().enumerate() {
            if team.has_skill(kind) && weekly[index] > 0.0 {
                for &sector in &team.territory {
                    teams_in[sector].insert(index);
                }
            }
        }
        let a_week = Time::WEEK.as_f64() / service.every.as_f64();
        let takes = service.takes.mean();
        for (sector, teams) in teams_in.into_iter().enumerate() {
            let count = line.sectors[sector].counts[kind];
            let best = teams.iter().map(|&team| weekly[team]).fold(0.0, f64::max);
            if count > 0 {
                demands.entry(teams).or_default().push(Demand {
                    sector,
                    kind,
                    work: f64::from(count) * a_week * takes / best,
                    visits: a_week.min(1.0),
                });
            }
        }
    }
    demands
}

/// One visit to a sector may serve all its types.
fn crews_needed<'a>(demands: impl Iterator<Item = &'a Demand>) -> f64 {
    let mut sectors = BTreeMap::new();
    for demand in demands {
        let (work, visits) = sectors.entry(demand.sector).or_insert((0.0, 0.0));
        *work += demand.work;
        *visits = demand.visits.max(*visits);
    }
    sectors
        .values()
        .map(|&(work, visits)| visits.max(work))
        .sum()
}

/// Records the evidence that [`observed`] weighs.
pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    for (kind, (element, sums)) in line.types.iter().zip(&ledger.types).enumerate() {
        if element.service.is_some() {
            let count: f64 = line
                .sectors
                .iter()
                .map(|sector| f64::from(sector.counts[kind]))
                .sum();
            let due = sums.services_due.area(line.window.end()) / line.window.horizon.as_f64();
            recorder.check(
                "element",
                &element.name,
                "share_due",
                Contribution::Ratio([due, count]),
            );
        }
    }
}

/// Other work may crowd the services out, which only a run shows.
pub(super) fn observed(checks: &Checks<'_>) -> Option<String> {
    let late = checks
        .estimates("share_due")
        .filter(|(_, share)| share.value > 0.5);
    let late = Vec::from_iter(late.map(|(kind, _)| kind));
    (!late.is_empty()).then(|| {
        format!(
            "over half of the elements of {} are waiting for a service, so those come less than half as often as \
             planned: the crews cannot keep up. {REMEDY}",
            list(late)
        )
    })
}
