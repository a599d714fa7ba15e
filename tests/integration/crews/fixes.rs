//! Temporary fixes.

use super::{LINE, YEAR_H, assert_failure_times, faults_at, refusal};
use crate::support::{assert_agrees, assert_exact, assert_says, simulate};

const FIXED: &str = "elements.a.temporary_fix={ share = 1, repair = '30 min' }";
const WORKS: &str =
    "teams.works={ role = 'preventive', sectors = 'A', shifts = 'Mon-Fri 08:00-16:00' }";

#[test]
fn a_fix_leaves_a_defect_for_the_preventive_crew_and_has_a_price_of_its_own() {
    let overrides = [
        FIXED,
        WORKS,
        "costs={}",
        "teams.day.pace=0.5",
        "elements.a={ preventive_repair = '3 h', costs = { corrective = 100, preventive = 10 } }",
    ];
    let results = faults_at(&[20.0], &overrides);
    assert_failure_times(&results, &[1.0]);
    assert_exact(&results, "partial_faults", (35.0 - 21.0) / 400.0);
    assert_exact(
        &results,
        "element/a/temporary_fixes_per_year",
        YEAR_H / 400.0,
    );
    assert_exact(&results, "net_present_cost", 110.0);
    let priced = faults_at(
        &[20.0],
        &[&overrides[..], &["elements.a.costs.temporary_fix=1"]].concat(),
    );
    assert_exact(&priced, "net_present_cost", 11.0);
}

#[test]
fn a_fix_restores_no_age() {
    // The preventive repair takes off nothing either, so the element is past its life, and fails as that ends.
    let overrides = [
        FIXED,
        WORKS,
        "simulation.horizon=36 h",
        "elements.a={ preventive_repair = '3 h', preventive_restoration = 0 }",
    ];
    assert_exact(&faults_at(&[20.0], &overrides), "mtbf_h", 18.0);
}

#[test]
fn a_fixed_element_that_is_overdue_is_replaced() {
    let overrides = [
        FIXED,
        "teams.works={ role = 'preventive', sectors = 'A' }",
        "elements.a={ replace_at_age = '1019 h', replacement = '5 h', preventive_repair = '1 h' }",
    ];
    assert_exact(
        &faults_at(&[20.0], &overrides),
        "partial_faults",
        5.0 / 400.0,
    );
}

#[test]
fn fixes_agree_with_their_renewal_cycle() {
    let body = "
        simulation = { horizon = '2 years', warm_up = '10 weeks' }
        sectors.A = { km = 0, a = 1 }
        teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
        [elements.a]
        shock_failure = { law = 'exponential', mean = '90 h' }
        failure_when_active = { law = 'exponential', mean = '30 h' }
        corrective_repair = '6 h'
        temporary_fix = { share = 0.25, repair = '2 h' }";
    let results = simulate(body, &[], 400);
    let down = 0.25 * 2.0 + 0.75 * 6.0;
    let cycle = down + 0.25 * 30.0 + 0.75 * 90.0;
    assert_agrees(&results, "unavailability_pct", 100.0 * down / cycle);
    assert_agrees(&results, "partial_faults", 0.25 * 30.0 / cycle);
    assert_agrees(
        &results,
        "element/a/temporary_fixes_per_year",
        0.25 * YEAR_H / cycle,
    );
}

#[test]
fn a_false_alarm_gets_no_fix() {
    let alarms = "elements.a.false_alarms={ rate = '1 / day', check = '10 min' }";
    let results = faults_at(&[], &[FIXED, alarms, "costs={}"]);
    let team = |name| {
        results
            .metric("current", "team", "day", name)
            .unwrap()
            .value
    };
    assert!((team("busy_h_per_year") / team("jobs_per_year") - 1.0 / 6.0).abs() < 1e-9);
    assert_eq!(
        results
            .metric("current", "line", "", "partial_faults")
            .unwrap()
            .value,
        0.0
    );
}

#[test]
fn a_fix_needs_a_law_for_its_defect_and_a_cycle_that_takes_time() {
    let fails = "elements.a.shock_failure=1010 h";
    assert_says(
        &refusal(LINE, &[fails, FIXED, WORKS]),
        &["preventive_repair"],
    );
    let timeless = "elements.a={ failure_when_active = '0 h', temporary_fix.repair = '0 h' }";
    assert_says(
        &refusal(LINE, &[fails, FIXED, timeless]),
        &["without time advancing"],
    );
}
