//! Finds results that would mislead.

use super::ledger::Ledger;
use super::line::{Line, RepairTeam};
use super::metrics::for_each_sector;
use super::{backlog, endless_jobs, service_load};
use crate::engine::Time;
use crate::input::list;
use crate::study::model::{Checks, Contribution, Recorder};

/// Below this many outages or faults, an interval covers the truth clearly less than 95 % of the
/// time.
const ENOUGH: f64 = 100.0;
const ENOUGH_FOR_A_PART: f64 = 30.0;

pub(super) const NO_CONTROL: &str = "the controlled estimator finds no law that it can use, so these are plain \
    estimates. Set simulation.estimator = \"plain\".";

/// The warnings that need no run, each with its remedy.
pub(super) fn foreseen(line: &Line) -> Vec<String> {
    let never_closed = line
        .types
        .iter()
        .filter(|kind| kind.possession_trains.is_some() && !kind.needs_possession);
    let never_closed = never_closed.map(|kind| {
        format!(
            "the possession_trains of `{}` holds no train, since its work takes no possession. Set \
             needs_possession = true, or possession_trains = \"unaffected\".",
            kind.name
        )
    });
    endless_jobs::warnings(line)
        .into_iter()
        .chain(service_load::foreseen(line))
        .chain(never_closed)
        .chain(never_called(line))
        .chain(storms_over_nothing(line))
        .collect()
}

fn never_called(line: &Line) -> impl Iterator<Item = String> {
    let takes_no_call = |repair: &&RepairTeam| {
        !repair.team.shifts.is_empty() && repair.call_hours.minutes.is_empty()
    };
    line.repair_teams.iter().filter(takes_no_call).map(|repair| {
        format!(
            "`{}` takes no call, since its last_call is as long as its shifts. Shorten that: it is how long before a \
             shift's end the last call is taken.",
            repair.team.name
        )
    })
}

fn storms_over_nothing(line: &Line) -> impl Iterator<Item = String> {
    let idle = line.storms.iter().filter(|storm| storm.sectors.is_empty());
    idle.map(|storm| {
        format!(
            "the storm `{}` strikes nothing, since its `sectors` are empty. Name some, or leave the key out for all.",
            storm.name
        )
    })
}

/// Records the evidence that [`find`] weighs.
pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    let each = |value: f64| Contribution::Ratio([value, 1.0]);
    let [after_early, before_late] = ledger.line.queue_marks;
    let late = ledger.line.waiting_calls.area(line.window.end()) - before_late;
    let [early, late] =
        [after_early, late].map(|area| area / trend_stretch(line.window.horizon).as_f64().max(1.0));
    let waited = ledger.line.waiting_calls.area(line.window.end()) / Time::WEEK.as_f64();
    recorder.check("line", "", "outages", each(ledger.line.down.outages as f64));
    let down = ledger.line.down.time(line.window.end());
    recorder.check(
        "line",
        "",
        "share_down",
        Contribution::Ratio([down, line.window.horizon.as_f64()]),
    );
    recorder.check("line", "", "early_queue", each(early));
    recorder.check("line", "", "late_queue", each(late));
    recorder.check("line", "", "queue_growth", each(late - early));
    recorder.check(
        "line",
        "",
        "wait_weeks",
        Contribution::Ratio([waited, ledger.line.faults.count() as f64]),
    );
    let held: u32 = ledger
        .types
        .iter()
        .map(|sums| sums.store.backorders.height())
        .sum();
    let share_held = [
        held.into(),
        ledger.line.faults.count().max(held.into()) as f64,
    ];
    recorder.check("line", "", "share_held", Contribution::Ratio(share_held));
    backlog::record(&ledger.line.backlog, recorder);
    service_load::record(line, ledger, recorder);
    for_each_sector(line, recorder, |index, sector, recorder| {
        let faults = ledger.sectors[index].faults.count();
        recorder.check("sector", sector, "faults", each(faults as f64));
    });
    for (kind, sums) in line.types.iter().zip(&ledger.types) {
        recorder.check("element", &kind.name, "faults", each(sums.faults as f64));
    }
}

/// The warnings for one strategy, each with its remedy.
pub(super) fn find(checks: &Checks<'_>) -> Vec<String> {
    too_few_failures(checks)
        .into_iter()
        .chain(always_down(checks))
        .chain(growing_queue(checks))
        .chain(starved_of_spares(checks))
        .chain(backlog::growing(checks))
        .chain(backlog::behind_replacements(checks))
        .chain(service_load::observed(checks))
        .collect()
}

fn too_few_failures(checks: &Checks<'_>) -> Option<String> {
    const REMEDY: &str = "Raise --replications or lengthen simulation.horizon.";
    let outages = checks.totals("outages").next()?.1;
    // A line that is mostly down has few outages too, but not for want of failures.
    if outages < ENOUGH && checks.estimate("share_down")?.value < 0.5 {
        return Some(format!(
            "too few failures stopped the line ({outages} in all; {ENOUGH} are needed), so the intervals cannot be trusted. {REMEDY}"
        ));
    }
    let thin: Vec<&str> = (checks.totals("faults"))
        .filter(|&(_, faults)| faults > 0.0 && faults < ENOUGH_FOR_A_PART)
        .map(|(item, _)| item)
        .collect();
    (!thin.is_empty()).then(|| {
        format!(
            "too few failures (under {ENOUGH_FOR_A_PART}) for the separate intervals of {}; those of the line hold. {REMEDY}",
            list(thin)
        )
    })
}

fn always_down(checks: &Checks<'_>) -> Option<String> {
    let share = checks.estimate("share_down")?.value;
    (share > 0.9 && !checks.is_ranked_apart).then(|| {
        "some sector is down over 90 % of the time, so the line's unavailability is near 100 % and ranks nothing. \
         Add a [timetable] to rank by lost minutes, or set simulation.rank_by = \"mft_h\", or study a shorter line, as \
         with `where` in [inventory]."
            .into()
    })
}

fn starved_of_spares(checks: &Checks<'_>) -> Option<String> {
    let share = checks.estimate("share_held")?.value;
    (share > 0.1).then(|| {
        format!("{:.0} % of the faults are still waiting for a spare at the end, and the failure times leave them out. Check the stock and the lead time, or lengthen simulation.horizon.", 100.0 * share)
    })
}

fn growing_queue(checks: &Checks<'_>) -> Option<String> {
    const REMEDY: &str = "Add crews or shifts, or shorten the repairs.";
    let early = checks.estimate("early_queue")?.value;
    let late = checks.estimate("late_queue")?.value;
    let growth = checks.estimate("queue_growth")?;
    let beyond_chance = growth.standard_error.is_none() || growth.is_positive(3.0);
    if beyond_chance && growth.value > 1.0 && late > 1.25 * early {
        return Some(format!(
            "the call queue keeps growing, from {early:.1} calls early in the horizon to {late:.1} late in it, so the results depend on the horizon. {REMEDY}"
        ));
    }
    // An overloaded queue stops growing once nearly every element is in it.
    let weeks = checks.estimate("wait_weeks")?.value;
    (weeks > 1.0 && late > 1.0).then(|| {
        format!(
            "the call queue has grown until a call waits {:.0} days: the crews cannot keep up. {REMEDY}",
            weeks * 7.0
        )
    })
}

/// How much of each end of the horizon shows the queue's trend: a quarter, in whole weeks where
/// there is room, so that the weekly pattern cancels.
pub(super) fn trend_stretch(horizon: Time) -> Time {
    let quarter = horizon.ticks() / 4;
    match quarter / Time::WEEK.ticks() {
        0 => Time::from_ticks(quarter),
        weeks => Time::WEEK * weeks,
    }
}
