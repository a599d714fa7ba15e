//! The exception to the trip rule, against the simplex method.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::tests::{damaged, great_britain};
use super::{dispatch, has_headroom};
use crate::engine::Key;
use crate::grid::flow::Island;
use crate::grid::network::{Branch, Damage};

const TRIP_AT: f64 = 0.99;

/// The least that the fullest branch can be loaded while the whole demand is served, if it can be.
fn least_loading(island: &Island, capacities: &[f64], demands: &[f64]) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let loading = problem.add_var(1.0, (0.0, f64::INFINITY));
    let mut angles = vec![problem.add_var(0.0, (0.0, 0.0))];
    angles.extend((1..demands.len()).map(|_| problem.add_var(0.0, (-1e3, 1e3))));
    let generator = |&capacity: &f64| vec![(problem.add_var(0.0, (0.0, capacity)), 1.0)];
    let mut balances = Vec::from_iter(capacities.iter().map(generator));
    for line in &island.lines {
        let [from, to] = line.ends;
        let flow = problem.add_var(0.0, (-1e3, 1e3));
        let drop = [
            (angles[from], 1.0),
            (angles[to], -1.0),
            (flow, -line.susceptance.recip()),
        ];
        problem.add_constraint(drop, ComparisonOp::Eq, line.shift);
        for sign in [1.0, -1.0].into_iter().filter(|_| line.rating.is_finite()) {
            problem.add_constraint(
                [(flow, sign), (loading, -line.rating)],
                ComparisonOp::Le,
                0.0,
            );
        }
        balances[from].push((flow, -1.0));
        balances[to].push((flow, 1.0));
    }
    for (balance, &demand) in balances.into_iter().zip(demands) {
        problem.add_constraint(balance, ComparisonOp::Eq, demand);
    }
    match problem.solve() {
        Err(microlp::Error::Infeasible) => None,
        solved => Some(solved.unwrap().into_solution().unwrap().objective()),
    }
}

/// Whether the centre overloads a branch, and whether the island is found to have headroom.
fn verdict(island: &Island, capacities: &[f64], demands: &[f64]) -> Option<[bool; 2]> {
    let centre = dispatch(island, capacities, demands)?;
    let mut lines = island.lines.iter().zip(&centre.flows);
    let overloads = lines.any(|(line, flow)| flow.abs() >= TRIP_AT * line.rating);
    Some([
        overloads,
        has_headroom(island, capacities, demands, &centre, TRIP_AT)?,
    ])
}

/// A tree of 3 to 30 buses with further branches, a few of which shift phase or have no limit.
/// Some generators have no limit either, and every fifth grid has not a watt to spare.
fn random_grid(seed: u64) -> (Island, Vec<f64>, Vec<f64>) {
    let mut draws = (0..).map(|index| Key::from_seed(seed).child(index).uniform());
    let mut draw = || draws.next().unwrap();
    let buses = 3 + (28.0 * draw()) as usize;
    let mut branches = Vec::new();
    for bus in (1..buses)
        .chain(2..buses)
        .take(buses + (draw() * buses as f64) as usize)
    {
        branches.push(Branch {
            name: String::new(),
            ends: [(draw() * bus as f64) as usize, bus],
            susceptance: 1.0 + 30.0 * draw(),
            shift: if draw() < 0.05 { 0.1 * draw() } else { 0.0 },
            rating: if draw() < 0.1 {
                f64::INFINITY
            } else {
                1.0 + 9.0 * draw()
            },
        });
    }
    let mut powers = |share: f64, total: f64| {
        let parts = Vec::from_iter(
            (0..buses).map(|bus| f64::from(bus == 1 || draw() < share) * (0.01 + draw())),
        );
        let sum: f64 = parts.iter().sum();
        Vec::from_iter(parts.iter().map(|part| part * total / sum))
    };
    let demands = powers(0.8, 56.0);
    let mut capacities = powers(0.5, 56.0 * (1.0 + (seed % 5) as f64 / 4.0));
    if seed.is_multiple_of(7) {
        capacities[0] = f64::INFINITY;
    }
    let intact = Damage::of([buses, branches.len()], &[]);
    (
        Island::all(&branches, &intact, |_| false).remove(0),
        capacities,
        demands,
    )
}

#[test]
#[ignore = "slow"]
fn random_grids_rated_on_either_side_of_the_trip_level_are_told_apart() {
    let mut judged = 0;
    let mut spared = 0;
    for seed in 0..1000 {
        let (island, capacities, demands) = random_grid(seed);
        let least = least_loading(&island, &capacities, &demands).unwrap();
        if least < 0.01 {
            continue;
        }
        for loading in [0.9, 0.98, 0.989, 0.98999, 0.99, 0.99001, 0.995, 1.05] {
            let mut rated = island.clone();
            for line in &mut rated.lines {
                line.rating *= least / loading;
            }
            // A phase shifter may overload its loop whatever is dispatched.
            let Some([overloads, headroom]) = verdict(&rated, &capacities, &demands) else {
                assert!(
                    loading > 1.0,
                    "grid {seed} has a failed dispatch at {loading}"
                );
                continue;
            };
            assert_eq!(headroom, loading < TRIP_AT, "grid {seed} at {loading}");
            judged += 1;
            spared += u32::from(overloads && headroom);
        }
    }
    println!("{judged} grids, of which {spared} are spared a trip");
    assert!(judged > 7000 && spared > 1000);
}

#[test]
#[ignore = "slow"]
fn damaged_grids_have_headroom_when_a_linear_programme_finds_it() {
    let grid = great_britain();
    let mut overloaded = 0;
    let mut spared = 0;
    for (island, capacities, demands) in (0..2000).flat_map(|seed| damaged(&grid, seed)) {
        if let [true, headroom] = verdict(&island, &capacities, &demands).unwrap() {
            let least = least_loading(&island, &capacities, &demands);
            assert_eq!(
                headroom,
                least.is_some_and(|least| least < TRIP_AT),
                "{least:?}"
            );
            overloaded += 1;
            spared += u32::from(headroom);
        }
    }
    println!("{overloaded} overloaded islands, of which {spared} are spared");
    assert!(spared > 0 && spared < overloaded);
}
