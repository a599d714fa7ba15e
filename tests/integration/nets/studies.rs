//! The shipped nets give the values of independent implementations, by both methods.

use fettler::{Analysis, AnalysisOptions, Results};

use super::exact;
use crate::support::{metric, parse, run};

pub(super) const CRITICALITY: &str = include_str!("../../../scenarios/criticality.toml");
const ERTMS: &str = include_str!("../../../scenarios/ertms.toml");
pub(super) const BLOCK_SECTIONS: &str = include_str!("../../../scenarios/block-sections.toml");

fn solved(text: &str, overrides: &[&str]) -> Analysis {
    parse(text, overrides)
        .analyse(&AnalysisOptions::new())
        .unwrap()
}

/// To eight significant digits, which is all that the references have.
#[track_caller]
fn assert_digits(analysis: &Analysis, path: &str, expected: f64) {
    let found = exact(analysis, path);
    assert!(
        (found / expected - 1.0).abs() < 5e-8,
        "{path} is {found}, not {expected}"
    );
}

#[track_caller]
fn assert_within_four_errors(results: &Results, path: &str, expected: f64) {
    let found = metric(results, path).unwrap();
    let error = found.standard_error.unwrap();
    assert!(
        error < 0.5 * expected.min(1.0 - expected).abs()
            && (found.value - expected).abs() < 4.0 * error,
        "{path} is {found:?}, not {expected}"
    );
}

#[test]
fn the_criticality_example_has_its_corrected_values() {
    let analysis = solved(CRITICALITY, &[]);
    let results = run(CRITICALITY, &[], 30);
    for (path, count) in [
        ("graph//markings", 40.0),
        ("graph//vanishing_markings", 7.0),
        ("graph//edges", 115.0),
    ] {
        assert_eq!(exact(&analysis, path), count);
    }
    for (event, probability, impact) in [
        ("e1", 2.4506057e-3, 0.2),
        ("e2", 1.0785538e-3, 0.1),
        ("e3", 7.6181922e-3, 0.2),
        ("e4", 1.6393443e-2, 0.5),
    ] {
        assert_digits(
            &analysis,
            &format!("event/{event}/probability"),
            probability,
        );
        assert_digits(&analysis, &format!("event/{event}/impact"), impact);
        assert_digits(
            &analysis,
            &format!("event/{event}/criticality"),
            probability * impact,
        );
        assert_within_four_errors(&results, &format!("event/{event}/probability"), probability);
    }
    assert_digits(&analysis, "net//vulnerability", 1.0318336e-2);
    for transition in 1..=16 {
        let path = format!("transition/t{transition}/throughput");
        assert_within_four_errors(&results, &path, exact(&analysis, &path));
    }
}

#[test]
#[ignore = "slow"]
fn ertms_has_its_availabilities() {
    let analysis = solved(ERTMS, &[]);
    let results = run(ERTMS, &[], 1000);
    let table = [
        ("mean_over_100h", [0.9996569216, 1.3946728e-4, 0.9989711208]),
        (
            "mean_over_1000h",
            [0.9996516893, 1.4159406e-4, 0.9989554321],
        ),
        (
            "mean_over_10000h",
            [0.9996511661, 1.4180674e-4, 0.9989538633],
        ),
        ("steady_state", [0.9996511079, 1.4183037e-4, 0.9989536890]),
    ];
    for (name, values) in table {
        for (measure, value) in ["trackside.working", "onboard_degraded", "available"]
            .into_iter()
            .zip(values)
        {
            let path = format!("measure/{measure}/{name}");
            assert_digits(&analysis, &path, value);
            // In 100 h, too few replications see a failure for their error to mean much.
            if name.ends_with("000h") {
                assert_within_four_errors(&results, &path, value);
            }
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_block_sections_are_open_as_often_as_their_independent_parts_allow() {
    let up =
        |years_between: f64, hours_down: f64| 1.0 / (1.0 + hours_down / (8766.0 * years_between));
    let open = |lines: i32| up(2.0, 24.0).powi(2 * lines) * up(0.5, 6.0).powi(lines) * up(1.0, 2.0);
    let analysis = solved(BLOCK_SECTIONS, &[]);
    assert_digits(&analysis, "measure/line_open/steady_state", open(2));
    assert_eq!(exact(&analysis, "graph//components"), 1.0);
    let longer = run(
        BLOCK_SECTIONS,
        &[
            "constants={ overhead_lines = 6, trains = 0 }",
            "simulation.horizon=100 years",
        ],
        20,
    );
    assert_within_four_errors(&longer, "measure/line_open/mean", open(6));
}
