//! Storms.

use fettler::Results;

use super::{YEAR_H, assert_failure_times, faults_at, refusal};
use crate::support::{assert_agrees, assert_exact, assert_says, metric, simulate};

/// It blows on the coast for a fifth of the time, and repairs take none.
const COAST: &str = "
    simulation.horizon = '2000 h'
    traffic = { 'Mon-Fri 06:00-22:00' = 1, otherwise = 0 }
    sectors = { inland = { km = 0, a = 7 }, coast = { km = 0, a = 5 } }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60, count = 20 }
    elements.a = { shock_failure = { law = 'exponential', mean = '1000 h' }, corrective_repair = '0 h' }
    storms.gale = { between = '80 h', lasts = '20 h', factor.a = 50, sectors = 'coast' }
";

fn coast(overrides: &[&str], replications: u64) -> Results {
    simulate(COAST, overrides, replications)
}

#[test]
fn a_storm_over_no_sector_is_warned_of() {
    let idle = coast(&["storms.gale.sectors=[]"], 2);
    assert_says(&idle.warnings().join(" "), &["`gale` strikes nothing"]);
}

#[test]
fn a_storm_adds_its_factor_over_the_mean_life_whatever_the_age_and_the_traffic() {
    let expected = 5.0 * 0.2 * 50.0 / 1000.0 * YEAR_H;
    let bounded = "elements.a.shock_failure={ law = 'uniform', min = '500 h', max = '1500 h' }";
    let seasonal = "elements.a.seasons=[9, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]";
    let serviced = "elements.a.service={ every = '99 h', takes = '1 h', restoration = 0.5 }";
    let care = "teams.care={ role = 'preventive', count = 2 }";
    let degrading = "elements.a.partial_failure={ law = 'exponential', mean = '50 h' }";
    let variants: [&[&str]; 6] = [
        &[],
        &[bounded],
        &[seasonal],
        &[serviced, care],
        &[serviced, care, bounded],
        &[degrading],
    ];
    for overrides in variants {
        let results = coast(overrides, 300);
        assert_agrees(&results, "storm_failures_per_year", expected);
        assert_exact(&results, "storms_per_year", YEAR_H / 100.0);
    }
    let snow = "storms.snow={ between = '0 h', lasts = '9 years', factor.a = 2 }";
    assert_agrees(
        &coast(&[snow], 300),
        "storm_failures_per_year",
        expected + 12.0 * 2.0 / 1000.0 * YEAR_H,
    );
}

#[test]
fn an_element_in_fault_is_not_struck_again() {
    let overrides = [
        "simulation.warm_up=500 h",
        "traffic.otherwise=1",
        "elements.a={ corrective_repair = '30 h', tolerated_faults = 9 }",
        "storms.gale={ between = '0 h', lasts = '9 years', factor.a = 49 }",
    ];
    // Each is up for 20 h on average, and down for 30.
    assert_agrees(
        &coast(&overrides, 300),
        "sector/coast/failures_per_year",
        5.0 * YEAR_H / 50.0,
    );
}

#[test]
fn the_members_that_a_storm_leaves_in_a_pool_age_as_before() {
    let overrides = [
        "traffic.otherwise=1",
        "elements.a={ shock_failure = { law = 'weibull', shape = 2, scale = '2000 h' }, corrective_restoration = 0 }",
        "storms.gale.factor.a=5",
    ];
    let results = coast(&overrides, 3000);
    // Under minimal repair each has its cumulative hazard, and the storms' faults on top.
    let by_storm = 5.0 * 400.0 / (1000.0 * std::f64::consts::PI.sqrt());
    assert_agrees(
        &results,
        "sector/coast/failures_per_year",
        5.0 * (1.0 + by_storm) * YEAR_H / 2000.0,
    );
}

#[test]
fn a_storm_that_is_open_at_the_horizon_counts_and_one_open_at_its_start_does_not() {
    let results = coast(&["simulation.horizon=90 h"], 6000);
    assert_exact(&results, "storms_per_year", YEAR_H / 90.0);
    assert_agrees(
        &results,
        "storm_failures_per_year",
        5.0 * 0.05 * 10.0 * YEAR_H / 90.0,
    );
    let inherited = coast(&["simulation={ warm_up = '90 h', horizon = '90 h' }"], 6000);
    assert_eq!(metric(&inherited, "storms_per_year").unwrap().value, 0.0);
    assert_agrees(
        &inherited,
        "storm_failures_per_year",
        5.0 * 0.05 * 10.0 * YEAR_H / 90.0,
    );
}

#[test]
fn a_drive_is_slow_all_the_way_if_it_begins_in_the_storm() {
    let gale = "storms.gale={ between = '20 h', lasts = '10 h', speed = 0.25, sectors = 'A' }";
    let far = "teams.day={ base_km = 60, mobilisation = '1 h' }";
    for (hour, drive) in [(18.5, 1.0), (19.0, 4.0), (28.5, 4.0), (29.0, 1.0)] {
        assert_failure_times(&faults_at(&[hour], &[gale, far]), &[1.0 + drive + 2.0]);
    }
    // It sets off home at 22:00, and is back at 02:00 for a call from outside the storm.
    assert_failure_times(
        &faults_at(&[18.0, 23.0], &[gale, far]),
        &[4.0, 3.0 + 1.0 + 2.0],
    );
    let snow = "storms.snow={ between = '5 h', lasts = '50 h', speed = 0.5 }";
    assert_failure_times(&faults_at(&[19.0], &[gale, snow, far]), &[1.0 + 8.0 + 2.0]);
}

#[test]
fn all_strategies_meet_the_same_storms_and_their_faults() {
    let random = "storms.gale={ between = { law = 'exponential', mean = '80 h' }, lasts = { law = 'exponential', mean = '9 h' } }";
    let plain = coast(&[random], 10);
    let changed = coast(
        &[
            random,
            "sectors.inland.a=9",
            "teams.day.count=1",
            "storms.snow={ between = '9 h', lasts = '9 h' }",
        ],
        10,
    );
    for path in ["storm_failures_per_year", "sector/coast/failures_per_year"] {
        assert_eq!(metric(&plain, path), metric(&changed, path));
    }
}

#[test]
fn a_storm_that_makes_no_sense_is_refused() {
    let lawless = ["elements.b.per_sector=1", "storms.gale.factor.b=2"];
    assert_says(&refusal(COAST, &lawless), &["`b` has no `shock_failure`"]);
    assert_says(
        &refusal(COAST, &["storms.gale.factor.c=2"]),
        &["unknown key"],
    );
    assert_says(
        &refusal(COAST, &["storms.gale={ between = '0 h', lasts = '0 h' }"]),
        &["once a minute"],
    );
    assert_says(&refusal(COAST, &["storms.gale.speed=0"]), &["speed"]);
    assert_says(&refusal(COAST, &["storms.gael.speed=0.5"]), &["`gale`"]);
}
