//! Whether an island could serve its whole demand with every branch below its trip level.
//!
//! The centre keeps generators off their bounds as much as branches, so it may overload a branch that
//! need not be. This seeks the centre again with the trip levels for ratings, and ends with a proof:
//! a dispatch that serves everything, or a bound on what any can serve.

use super::{BARRIER, Dispatch, MOST_CAPACITY, dispatch_with};
use crate::grid::flow::{Angles, Island};

/// The second settles what lies too near a trip level for the first.
const BARRIERS: [f64; 2] = [BARRIER, 1e-3 * BARRIER];
/// Powers that differ by less than this share are equal, but for rounding.
const ROUNDING: f64 = 1e-10;

/// `centre` is the island's dispatch within its whole ratings. Gives nothing if a dispatch fails.
pub(in crate::grid) fn has_headroom(
    island: &Island,
    capacities: &[f64],
    demands: &[f64],
    centre: &Dispatch,
    trip_at: f64,
) -> Option<bool> {
    let demand: f64 = demands.iter().sum();
    // A centre is short of the optimum by at most the barrier for each bound: the duality gap.
    let bounds = 2 * (2 * island.buses.len() + island.lines.len());
    let must_shed = |found: &Dispatch, barrier: f64| {
        demand - found.served.iter().sum::<f64>() > bounds as f64 * barrier
    };
    if capacities.iter().sum::<f64>() < demand * (1.0 - ROUNDING) || must_shed(centre, BARRIER) {
        return Some(false);
    }
    let mut derated = island.clone();
    for line in &mut derated.lines {
        line.rating *= trip_at;
    }
    for barrier in BARRIERS {
        let Some(found) = dispatch_with(&derated, capacities, demands, barrier) else {
            // Phase shifters may leave no dispatch at all below the trip levels. And one that only the
            // finer barrier could find is at a trip level, to within the first.
            let has_shifter = island.lines.iter().any(|line| line.shift != 0.0);
            return (has_shifter || barrier < BARRIER).then_some(false);
        };
        if must_shed(&found, barrier) {
            return Some(false);
        }
        let flows = flows_in_full(island, capacities, demands, &found)?;
        let mut lines = derated.lines.iter().zip(flows.iter());
        if lines.all(|(line, flow)| flow.abs() < line.rating * (1.0 - ROUNDING)) {
            return Some(true);
        }
    }
    Some(false)
}

/// The flows once the generators, each by what it has to spare, make up what `found` leaves unserved.
fn flows_in_full(
    island: &Island,
    capacities: &[f64],
    demands: &[f64],
    found: &Dispatch,
) -> Option<Vec<f64>> {
    let buses = island.buses.len();
    let spare = |bus: usize| capacities[bus].min(MOST_CAPACITY) - found.generated[bus];
    let unserved = demands.iter().sum::<f64>() - found.generated.iter().sum::<f64>();
    let share = unserved / (0..buses).map(spare).sum::<f64>();
    let injection = |bus: usize| found.generated[bus] + share * spare(bus) - demands[bus];
    let injections = Vec::from_iter((0..buses).map(injection));
    let angles = Angles::of(island)?;
    Some(angles.flows(island, &injections))
}
