//! The response time, the share within a target, and the bad year.

use super::{YEAR_H, faults_at};
use crate::support::{HEADER, assert_exact, metric, parse, simulate};

const BAD_YEAR: &str = "bad_year_unavailability_pct";

#[test]
fn the_response_runs_from_the_call_to_the_crews_arrival() {
    let overrides = [
        "monitoring.call_delay=10 min",
        "teams.day={ base_km = 30, elements = ['a', 'c'] }",
        "teams.standby={ role = 'on-call', base_km = 0, speed_kmh = 60, mobilisation = '1 h' }",
        "elements.b.spares={ stock = 0, lead_time = '3 h' }",
    ];
    let results = faults_at(&[10.0, 50.0, 11.0], &overrides);
    assert_exact(&results, "team/day/response_h", (0.5 + 1.5) / 2.0);
    assert_exact(&results, "team/standby/response_h", 4.0);
    assert_exact(&results, "response_h", 2.0);
}

#[test]
fn a_fault_that_lasts_exactly_the_target_is_within_it() {
    let results = faults_at(&[10.0, 11.0, 399.0], &["monitoring.target=2 h"]);
    assert_exact(&results, "within_target_pct", 50.0);
    assert_exact(&results, "sector/A/within_target_pct", 100.0);
    assert_eq!(metric(&results, "sector/C/within_target_pct"), None);
}

#[test]
fn the_bad_year_is_among_the_whole_years_of_the_horizon() {
    let bad_year = |years: f64| {
        let overrides = [
            &format!("simulation.horizon={years} years"),
            "elements.a={ corrective_repair = '7 h', initial_age = '99 years', shock_failure = '100.2 years' }",
        ];
        metric(&faults_at(&[], &overrides), BAD_YEAR).map(|found| found.value)
    };
    assert_eq!(bad_year(0.9), None);
    assert_eq!(bad_year(1.9), Some(0.0));
    assert!((bad_year(9.0).unwrap() - 700.0 / YEAR_H).abs() < 1e-9);
    assert_eq!(bad_year(10.0), Some(0.0));
}

#[test]
fn the_bad_years_interval_covers_a_known_decile() {
    // One fault in the first year of each replication, which lasts from 0 to 1000 h, and none in the second.
    let body = "
        simulation.horizon = '2 years'
        sectors.A = { km = 0, a = 1 }
        elements.a = { initial_age = '99.9 years', shock_failure = '100 years', failure_time = { law = 'uniform', min = '0 h', max = '1000 h' } }";
    let truth = 100.0 * 800.0 / YEAR_H;
    let found = metric(&simulate(body, &[], 20_000), BAD_YEAR).unwrap();
    assert!((found.value - truth).abs() < 4.0 * found.standard_error.unwrap());
    let scenario = parse(&format!("{HEADER}{body}"), &[]);
    let covers = |seed: &u64| {
        let options = fettler::RunOptions::new()
            .replications(200)
            .seed(*seed)
            .threads(1);
        let found = metric(&scenario.run(&options).unwrap(), BAD_YEAR).unwrap();
        (found.low.unwrap()..=found.high.unwrap()).contains(&truth)
    };
    // Four standard errors either side of 95 % of 400.
    let covered = (0..400).filter(covers).count();
    assert!((363..=397).contains(&covered), "{covered}");
}
