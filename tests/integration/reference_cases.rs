//! Agreement with the values of an independent implementation, which are kept beside the project.

use std::fs;

use fettler::{RunOptions, Scenario};

use crate::support::{CASE_STUDY, project, run};

fn case_file(name: &str) -> String {
    let path = project().join("../shared/cases").join(name);
    fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()))
}

fn assert_matches_reference(case: &str) {
    for estimator in ["plain", "controlled"] {
        assert_matches_with(case, estimator);
    }
}

fn assert_matches_with(case: &str, estimator: &str) {
    let mut scenario = Scenario::parse(case, &case_file(&format!("{case}.toml"))).unwrap();
    scenario.set("simulation.estimator", estimator).unwrap();
    let results = scenario.run(&RunOptions::new()).unwrap();
    let expected = case_file(&format!("{case}.expected.csv"));
    let mut distances = Vec::new();
    for row in expected.lines().skip(1) {
        let [strategy, scope, item, name, value, error] = row.split(',').collect::<Vec<_>>()[..]
        else {
            panic!("malformed row {row}");
        };
        let found = results.metric(strategy, scope, item, name).unwrap();
        let combined = found.standard_error.unwrap().hypot(error.parse().unwrap());
        let distance =
            (found.value - value.parse::<f64>().unwrap()).abs() / combined.max(f64::MIN_POSITIVE);
        assert!(
            distance <= 4.0,
            "{row}: {found:?} is {distance:.1} standard errors away"
        );
        distances.push(distance);
    }
    let furthest = distances.iter().copied().reduce(f64::max).unwrap();
    println!(
        "{case}, {estimator}: {} rows, the furthest {furthest:.2} standard errors away",
        distances.len()
    );
}

#[test]
#[ignore = "needs the reference cases"]
fn high_speed_line() {
    assert_matches_reference("high-speed-line");
}

#[test]
#[ignore = "needs the reference cases"]
fn busy_crews() {
    assert_matches_reference("busy-crews");
}

#[test]
#[ignore = "needs the reference cases"]
fn ageing() {
    assert_matches_reference("ageing");
}

#[test]
#[ignore = "needs the reference cases"]
fn the_shipped_case_study_is_the_reference_one() {
    let shipped = run(CASE_STUDY, &[], 5);
    let reference = run(&case_file("high-speed-line.toml"), &[], 5);
    // The shipped one has costs besides.
    assert!(
        reference
            .metrics()
            .iter()
            .all(|row| shipped.metrics().contains(row))
    );
}
