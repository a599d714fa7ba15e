//! The corrected rules, and the studies that each could touch.

use super::Vulnerability;
use super::dispatch::SMALL_RANGE;
use super::network::{Grid, Networks};
use super::scale::Unit;
use crate::study::Correction;

const SCALED_BARRIER: Correction = Correction {
    name: "scaled-barrier",
    rule: "the dispatch's barrier scales with the grid's demand",
};
const NEEDLESS_TRIPS: Correction = Correction {
    name: "needless-trips",
    rule: "an island that could serve its whole demand with every branch below `trip_at` trips nothing",
};
const CASE_STATEMENTS: Correction = Correction {
    name: "case-statements",
    rule: "the statements of a MATPOWER case are run as MATLAB runs them, wherever they stand",
};

pub(super) fn of(study: &Vulnerability) -> Vec<Correction> {
    let networks = &study.networks;
    let corrections = [
        has_other_barrier(networks).then_some(SCALED_BARRIER),
        could_trip(&networks.grid).then_some(NEEDLESS_TRIPS),
        networks.grid.has_code.then_some(CASE_STATEMENTS),
    ];
    corrections.into_iter().flatten().collect()
}

/// Whether any bound's barrier is other than 1e-6 GW.
fn has_other_barrier(Networks { grid, railway }: &Networks) -> bool {
    // A load falls with its stations, to one station's share at the least.
    let mut stations = vec![0.0_f64; grid.buses.len()];
    for station in &railway.stations {
        stations[station.bus] += 1.0;
    }
    let loads = grid.buses.iter().zip(stations);
    let mut ranges = loads
        .flat_map(|(bus, stations)| [bus.demand / stations.max(1.0), bus.capacity])
        .chain(grid.branches.iter().map(|branch| 2.0 * branch.rating));
    grid.unit != Unit::GIGAWATT || ranges.any(|range| range > 0.0 && range < SMALL_RANGE)
}

/// No branch carries more than all that is served, together with all that the phase shifters drive,
/// unless a reactance is negative. And no dispatch fills a branch to its whole rating.
fn could_trip(grid: &Grid) -> bool {
    let demand: f64 = grid.buses.iter().map(|bus| bus.demand).sum();
    let capacity: f64 = grid.buses.iter().map(|bus| bus.capacity).sum();
    let mut most_flow = demand.min(capacity);
    for branch in &grid.branches {
        most_flow += if branch.susceptance > 0.0 {
            branch.susceptance * branch.shift.abs()
        } else {
            f64::INFINITY
        };
    }
    let mut ratings = grid.branches.iter().map(|branch| branch.rating);
    grid.trip_at < 1.0
        && ratings.any(|rating| rating.is_finite() && grid.trip_at * rating <= most_flow)
}
