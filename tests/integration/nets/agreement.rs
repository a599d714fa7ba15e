//! On random small nets, the simulation agrees with the exact solution.

use std::cell::Cell;

use fettler::{AnalysisOptions, RunOptions};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::HEADER;
use crate::support::parse;

const PLACES: usize = 4;
const REPLICATIONS: u64 = 3000;

/// Some two thousand values are compared, so the tolerance is five standard errors.
const TOLERANCE: f64 = 5.0;

fn transition() -> impl Strategy<Value = String> {
    let arc = |key: &'static str, chance| {
        prop::option::weighted(chance, (0..PLACES, 1..=2_u8)).prop_map(move |arc| {
            arc.map_or(String::new(), |(place, weight)| {
                format!("{key} = {{ p{place} = {weight} }}, ")
            })
        })
    };
    let timings = [
        "rate = 1",
        "rate = 0.4",
        "rate = 2, servers = 2",
        "rate = 0.7, servers = 'infinite'",
        "rate = '0.5 * p1'",
        "rate = '1 / (1 + p2)'",
        "rate = 1.5, guard = 'p0 >= p3'",
        "weight = 1",
        "weight = '1 + p0'",
        "weight = 2, priority = 2",
    ];
    (
        arc("from", 0.9),
        arc("to", 0.9),
        arc("read", 0.15),
        arc("inhibit", 0.2),
        select(timings.to_vec()),
    )
        .prop_map(|(from, to, read, inhibit, timing)| {
            format!("{{ {from}{to}{read}{inhibit}{timing} }}")
        })
}

fn net() -> impl Strategy<Value = String> {
    (prop::array::uniform::<_, PLACES>(0..=3_u8), prop::collection::vec(transition(), 5..9)).prop_map(|(tokens, transitions)| {
        let mut text = format!("{HEADER}simulation.horizon = '8 h'\nanalysis.times = ['1 h', '8 h']\nmonitors.low = 'p0 + p1 < 2'\nmonitors.fired.firings = 't0'\n");
        for (place, tokens) in tokens.iter().enumerate() {
            text += &format!("places.p{place} = {{ tokens = {tokens}, capacity = 3 }}\nmeasures.m{place} = 'p{place}'\n");
        }
        text + &transitions.iter().enumerate().map(|(index, keys)| format!("transitions.t{index} = {keys}\n")).collect::<String>()
    })
}

#[test]
fn simulation_agrees_with_the_exact_solution() {
    let compared = Cell::new(0);
    let squares = Cell::new(0.0);
    let config = ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&net(), |text| {
        let scenario = parse(&text, &[]);
        let exact = match scenario.analyse(&AnalysisOptions::new()) {
            Err(error) if error.to_string().contains("timeless loop") => {
                return Err(TestCaseError::reject("timeless"));
            }
            outcome => outcome.unwrap(),
        };
        let simulated = scenario
            .run(&RunOptions::new().replications(REPLICATIONS).threads(1))
            .unwrap();
        for row in simulated.metrics() {
            let expected = match row.scope.as_str() {
                "place" => exact.metric(
                    "current",
                    "measure",
                    &row.item.replace('p', "m"),
                    "mean_over_8h",
                ),
                _ if row.name.ends_with('h') => {
                    exact.metric("current", &row.scope, &row.item, &row.name)
                }
                _ => continue,
            };
            let found = row.estimate.unwrap();
            let expected = expected.unwrap();
            // What only a few replications see has a standard error that is itself too vague.
            let error = found.standard_error.unwrap().max(3.0 / REPLICATIONS as f64);
            let distance = (found.value - expected) / error;
            prop_assert!(distance.abs() < TOLERANCE, "{row:?} is not {expected}");
            if Some(error) == found.standard_error {
                compared.update(|count| count + 1);
                squares.update(|sum| sum + distance * distance);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    let spread = (squares.get() / f64::from(compared.get())).sqrt();
    println!(
        "{} values, {spread:.2} standard errors apart in root mean square",
        compared.get()
    );
    assert!(compared.get() > 1000 && (0.8..1.2).contains(&spread));
}
