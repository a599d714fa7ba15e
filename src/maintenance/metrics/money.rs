//! Costs, and the teams' workload that lies behind them.

use super::{HOUR, yearly};
use crate::maintenance::costs::{CATEGORIES, SPENT, WITHOUT_TRAINS};
use crate::maintenance::economics::SPEND;
use crate::maintenance::ledger::{Ledger, Work};
use crate::maintenance::line::{Line, Team};
use crate::study::model::{Contribution, Recorder};

pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    let Some(costs) = &line.costs else { return };
    let totals = costs.so_far(line, ledger, line.window.end());
    let investment = costs.annuity(line.window.horizon) * line.window.horizon.years();
    let with_investment = |totals: &[f64]| yearly(line, totals.iter().sum::<f64>() + investment);

    // Each year's costs are paid at its end.
    let mut present = costs.investment;
    let mut before = 0.0;
    for year in &ledger.years {
        present +=
            (year.cost - std::mem::replace(&mut before, year.cost)) * costs.discount(year.after);
    }
    for (year, &losses) in ledger.years.iter().zip(&ledger.trains.years) {
        present += costs.of_trains(losses).iter().sum::<f64>() * costs.discount(year.after);
    }
    recorder.metric("line", "", "annual_cost", with_investment(&totals));
    recorder.metric("line", "", SPEND, with_investment(&totals[..SPENT]));
    recorder.metric(
        "line",
        "",
        "net_present_cost",
        Contribution::Ratio([present, 1.0]),
    );
    for (category, total) in CATEGORIES
        .into_iter()
        .zip(totals)
        .take(if line.running.is_some() {
            CATEGORIES.len()
        } else {
            WITHOUT_TRAINS
        })
        .chain([("investment", investment)])
    {
        recorder.metric("cost", category, "annual_cost", yearly(line, total));
    }

    for (repair, work) in line.repair_teams.iter().zip(&ledger.repair_teams) {
        let name = &repair.team.name;
        workload(line, &repair.team, work, recorder);
        recorder.metric(
            "team",
            name,
            "overtime_h_per_year",
            yearly(line, (work.busy - work.busy_on_shift) / HOUR),
        );
        recorder.metric("team", name, "km_per_year", yearly(line, work.km));
    }
    for (preventive, work) in line.preventive_teams.iter().zip(&ledger.preventive_teams) {
        workload(line, &preventive.team, work, recorder);
    }
}

fn workload(line: &Line, team: &Team, work: &Work, recorder: &mut dyn Recorder) {
    let on_shift = team
        .time_on_shift(line.window.warm_up, line.window.end())
        .hours()
        * team.crews as f64;
    let mut metric = |name, sample| recorder.metric("team", &team.name, name, sample);
    metric("jobs_per_year", yearly(line, work.jobs as f64));
    metric("busy_h_per_year", yearly(line, work.busy / HOUR));
    metric(
        "utilisation_pct",
        Contribution::Ratio([100.0 * work.busy_on_shift / HOUR, on_shift]),
    );
}
