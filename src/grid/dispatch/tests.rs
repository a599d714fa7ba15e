use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;
use crate::engine::Key;
use crate::grid::network::{Branch, Damage, Grid};
use crate::input::{Field, Node};

pub(super) fn great_britain() -> Grid {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios/rail-power.toml");
    let scenario = Node::parse(file, include_str!("../../../scenarios/rail-power.toml")).unwrap();
    crate::grid::read(
        &Field::root(&scenario).open_table().unwrap(),
        &Default::default(),
    )
    .unwrap()
    .networks
    .grid
}

/// From 1 to 50 % of the components are removed, and every third grid has lost some demand too.
pub(super) fn damaged(grid: &Grid, seed: u64) -> Vec<(Island, Vec<f64>, Vec<f64>)> {
    let key = Key::from_seed(seed);
    let share = (1 + seed % 50) as f64 / 100.0;
    let removed: Vec<usize> = (0..grid.buses.len() + grid.branches.len())
        .filter(|&component| key.child(component as u64).uniform() < share)
        .collect();
    let demand = |bus: usize| {
        if seed.is_multiple_of(3) && key.child(1000 + bus as u64).uniform() < 0.3 {
            0.0
        } else {
            grid.buses[bus].demand
        }
    };
    let limits = |island: Island| {
        let (capacities, demands) = island
            .buses
            .iter()
            .map(|&bus| (grid.buses[bus].capacity, demand(bus)))
            .unzip();
        (island, capacities, demands)
    };
    Island::all(&grid.branches, &Damage::of(grid.size(), &removed), |_| {
        false
    })
    .into_iter()
    .map(limits)
    .collect()
}

/// The same problem in angles, without the barrier, by the simplex method.
fn most_served(island: &Island, capacities: &[f64], demands: &[f64]) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let angles: Vec<_> = (0..capacities.len())
        .map(|bus| {
            problem.add_var(
                0.0,
                if bus == 0 {
                    (0.0, 0.0)
                } else {
                    (-100.0, 100.0)
                },
            )
        })
        .collect();
    let mut balances: Vec<_> = capacities
        .iter()
        .zip(demands)
        .map(|(&capacity, &demand)| {
            vec![
                (problem.add_var(0.0, (0.0, capacity)), 1.0),
                (problem.add_var(1.0, (0.0, demand)), -1.0),
            ]
        })
        .collect();
    for line in &island.lines {
        let (flow, [from, to]) = (problem.add_var(0.0, (-line.rating, line.rating)), line.ends);
        problem.add_constraint(
            [
                (angles[from], 1.0),
                (angles[to], -1.0),
                (flow, -line.susceptance.recip()),
            ],
            ComparisonOp::Eq,
            line.shift,
        );
        balances[from].push((flow, -1.0));
        balances[to].push((flow, 1.0));
    }
    balances
        .into_iter()
        .for_each(|balance| problem.add_constraint(balance, ComparisonOp::Eq, 0.0));
    problem
        .solve()
        .unwrap()
        .into_solution()
        .unwrap()
        .objective()
}

#[test]
#[ignore = "slow"]
fn damaged_grids_balance_and_serve_what_a_linear_programme_does() {
    let grid = great_britain();
    let mut worst = 0.0_f64;
    for seed in 0..2000 {
        let mut shortfall = 0.0;
        for (island, capacities, demands) in damaged(&grid, seed) {
            let found = dispatch(&island, &capacities, &demands)
                .unwrap_or_else(|| panic!("grid {seed} has a failed dispatch"));
            let imbalance = |bus: usize| found.served[bus] - found.generated[bus];
            let mut imbalances = Vec::from_iter((0..demands.len()).map(imbalance));
            island.add_outflows(|line, _| found.flows[line], &mut imbalances);
            assert!(
                imbalances.iter().all(|imbalance| imbalance.abs() < 1e-9),
                "grid {seed} is out of balance"
            );
            assert!(
                island
                    .lines
                    .iter()
                    .zip(&found.flows)
                    .all(|(line, flow)| flow.abs() < line.rating)
            );
            shortfall +=
                most_served(&island, &capacities, &demands) - found.served.iter().sum::<f64>();
        }
        worst = worst.max(1e3 * shortfall.abs());
    }
    println!("at most {worst:.4} MW apart");
    assert!(worst < 0.1);
}

#[test]
fn the_dense_and_the_sparse_equations_find_the_same_centre() {
    let grid = great_britain();
    for (island, capacities, demands) in (0..200).flat_map(|seed| damaged(&grid, seed)) {
        let found = dispatch(&island, &capacities, &demands).unwrap();
        if found.served.iter().any(|&served| served > 0.0) {
            let sparse = centre(
                &island,
                &capacities,
                &demands,
                BARRIER,
                &mut Sparse::new(&island).unwrap(),
            )
            .unwrap();
            let pairs = found
                .served
                .iter()
                .zip(&sparse.served)
                .chain(found.flows.iter().zip(&sparse.flows));
            pairs.for_each(|(dense, sparse)| {
                assert!((dense - sparse).abs() < 1e-7, "{dense} is not {sparse}")
            });
        }
    }
}

#[test]
fn a_shortage_is_shared_as_the_barrier_says() {
    // Loads of 1 and 3 GW share 2 GW. Each then has half its demand, where its barrier is flat.
    let mut branches = great_britain().branches[..1].to_vec();
    (branches[0].ends, branches[0].rating) = ([0, 1], f64::INFINITY);
    let island = &Island::all(&branches, &Damage::of([2, 1], &[]), |_| false)[0];
    let found = dispatch(island, &[2.0, 0.0], &[1.0, 3.0]).unwrap();
    assert!((found.served[0] - 0.5).abs() < 1e-5 && (found.flows[0] - 1.5).abs() < 1e-5);
    assert!((found.generated[0] - (2.0 - BARRIER)).abs() < 1e-9);
}

#[test]
fn a_large_island_whose_loads_and_ratings_span_six_decades_is_dispatched() {
    const BUSES: usize = 260;
    for seed in 0..4 {
        let draw = |purpose: u64, bus: usize| {
            Key::from_seed(seed)
                .child(purpose)
                .child(bus as u64)
                .uniform()
        };
        let demands = Vec::from_iter((0..BUSES).map(|bus| 3.0 * 1e-6_f64.powf(draw(0, bus))));
        let supply = |bus: usize| {
            if bus.is_multiple_of(15) {
                f64::INFINITY
            } else {
                0.0
            }
        };
        let capacities = Vec::from_iter((0..BUSES).map(supply));
        let branch = |(number, bus): (usize, usize)| Branch {
            name: String::new(),
            ends: [(draw(1, number) * bus as f64) as usize, bus],
            susceptance: 0.1 * 1e3_f64.powf(draw(2, number)),
            shift: 0.0,
            rating: if number.is_multiple_of(3) {
                2.0 * demands[bus]
            } else {
                30.0
            },
        };
        let branches: Vec<_> = (1..BUSES)
            .chain((2..BUSES).step_by(3))
            .enumerate()
            .map(branch)
            .collect();
        let intact = Damage::of([BUSES, branches.len()], &[]);
        let island = &Island::all(&branches, &intact, |_| false)[0];
        let served: f64 = dispatch(island, &capacities, &demands)
            .unwrap()
            .served
            .iter()
            .sum();
        let shortfall = most_served(island, &capacities, &demands) - served;
        assert!(
            shortfall.abs() < 4.0 * BUSES as f64 * BARRIER,
            "grid {seed} is {shortfall} short"
        );
    }
}
