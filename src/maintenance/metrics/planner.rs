//! What a planner reads: how soon a crew comes, and how often a fault is mended in time.

use super::{HOUR, for_each_sector};
use crate::maintenance::ledger::{Ledger, SectorLedger, Work};
use crate::maintenance::line::Line;
use crate::study::model::{Contribution, Recorder};

pub(super) fn record(line: &Line, ledger: &Ledger, recorder: &mut dyn Recorder) {
    recorder.metric("line", "", "response_h", response(&ledger.repair_teams));
    for (team, work) in line.repair_teams.iter().zip(ledger.repair_teams.chunks(1)) {
        recorder.metric("team", &team.team.name, "response_h", response(work));
    }
    if line.target.is_some() {
        recorder.metric(
            "line",
            "",
            "within_target_pct",
            within_target(&ledger.sectors),
        );
        for_each_sector(line, recorder, |index, sector, recorder| {
            let share = within_target(&ledger.sectors[index..=index]);
            recorder.metric("sector", sector, "within_target_pct", share);
        });
    }
}

fn response(teams: &[Work]) -> Contribution {
    let time: f64 = teams.iter().map(|work| work.response).sum();
    let repairs: u64 = teams.iter().map(|work| work.corrective_repairs).sum();
    Contribution::Ratio([time / HOUR, repairs as f64])
}

fn within_target(sectors: &[SectorLedger]) -> Contribution {
    let within: u64 = sectors.iter().map(|sums| sums.within_target).sum();
    let ended: u64 = sectors.iter().map(|sums| sums.failure_times.count).sum();
    Contribution::Percent([within as f64, ended as f64])
}
