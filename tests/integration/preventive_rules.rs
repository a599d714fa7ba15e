//! Preventive crews and coaches, with fixed delays and results worked out by hand.

use fettler::Results;

use crate::support::{assert_exact, firing_at, metric};

pub(crate) const HORIZON: f64 = 700.0;
/// Elements `a` and `b` degrade once each, at hours set by the test.
const LINE: &str = "
    simulation.horizon = '700 h'
    sectors.A = { km = 0, a = 1, b = 0 }
    elements.a = { initial_age = '1000 h', corrective_repair = '2 h', preventive_repair = '3 h' }
    elements.b = { initial_age = '1000 h', corrective_repair = '2 h', preventive_repair = '3 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    teams.care = { role = 'preventive', shifts = ['Mon-Fri 08:00-16:00'] }
";
const DETECTED: &str = "monitoring.detection=1";
const B_IN_A: &str = "sectors.A.b=1";
const B_APART: &str = "sectors.B={ km = 0, b = 1 }";

fn degrading_at(hours: &[f64], overrides: &[&str]) -> Results {
    firing_at(LINE, "partial_failure", hours, overrides)
}

#[track_caller]
pub(crate) fn assert_hours_degraded(results: &Results, sector: &str, hours: f64) {
    assert_exact(
        results,
        &format!("sector/{sector}/partial_faults"),
        hours / HORIZON,
    );
}

#[test]
fn a_passive_fault_waits_for_the_next_inspection() {
    assert_hours_degraded(&degrading_at(&[7.0], &[]), "A", 11.0 - 7.0);
    assert_hours_degraded(&degrading_at(&[9.0], &[]), "A", 179.0 - 9.0);
    assert_hours_degraded(
        &degrading_at(&[9.0], &["teams.care.finds=0"]),
        "A",
        HORIZON - 9.0,
    );
}

#[test]
fn a_fault_that_becomes_active_in_the_week_takes_on_shift_time() {
    assert_hours_degraded(&degrading_at(&[15.0], &[DETECTED]), "A", 34.0 - 15.0);
    assert_hours_degraded(
        &degrading_at(&[9.0], &[DETECTED, "teams.care.pace=0.5"]),
        "A",
        6.0,
    );
    assert_hours_degraded(
        &degrading_at(&[20.0], &[DETECTED, "elements.a.preventive_repair=0 h"]),
        "A",
        12.0,
    );
}

#[test]
fn a_repair_that_ends_with_the_shift_or_the_week_is_done() {
    assert_hours_degraded(&degrading_at(&[109.0], &[DETECTED]), "A", 3.0);
    assert_hours_degraded(
        &degrading_at(
            &[165.0],
            &[DETECTED, "teams.care.shifts=['Sun 20:00-24:00']"],
        ),
        "A",
        3.0,
    );
}

#[test]
fn a_repair_cut_off_by_the_weeks_end_starts_afresh_and_keeps_its_place() {
    let results = degrading_at(
        &[110.0, 111.0],
        &[DETECTED, B_IN_A, "elements.b.preventive_repair=30 min"],
    );
    assert_hours_degraded(&results, "A", (179.0 - 110.0) + (179.5 - 111.0));
}

#[test]
fn a_failure_during_its_own_preventive_repair_drops_it_and_frees_the_crew() {
    let results = degrading_at(
        &[9.0, 9.5],
        &[DETECTED, B_IN_A, "elements.a.failure_when_active=1 h"],
    );
    assert_hours_degraded(&results, "A", 1.0 + (13.0 - 9.5));
    assert_exact(&results, "mtbf_h", HORIZON);
    assert_exact(&results, "mft_h", 2.0);
}

#[test]
fn a_repair_that_ends_at_the_instant_of_the_failure_is_done() {
    let results = degrading_at(&[9.0], &[DETECTED, "elements.a.failure_when_active=3 h"]);
    assert_exact(&results, "failures_per_year", 0.0);
}

#[test]
fn faults_are_repaired_as_they_became_active_and_earliest_first_if_found_together() {
    let short_b = "elements.b.preventive_repair=1 h";
    assert_hours_degraded(
        &degrading_at(&[2.0, 1.0], &[B_IN_A, short_b]),
        "A",
        (9.0 - 1.0) + (12.0 - 2.0),
    );
    let results = degrading_at(&[2.0, 1.0], &[B_IN_A, short_b, "elements.a.detection=1"]);
    assert_hours_degraded(&results, "A", (11.0 - 2.0) + (12.0 - 1.0));
}

#[test]
fn the_active_law_counts_from_the_partial_fault_not_from_its_finding() {
    let laws = "elements.a={ failure_when_passive = '500 h', preventive_repair = '30 h' }";
    assert_hours_degraded(
        &degrading_at(&[1.0], &[laws, "elements.a.failure_when_active=12 h"]),
        "A",
        12.0,
    );
    // Found after 7 h, it is already past the end of this one.
    assert_hours_degraded(
        &degrading_at(&[1.0], &[laws, "elements.a.failure_when_active=5 h"]),
        "A",
        7.0,
    );
}

#[test]
fn most_faults_overrides_the_rotation() {
    // A is picked in week 1, so week 2 is B's turn.
    assert_hours_degraded(
        &degrading_at(&[150.0], &[DETECTED, B_APART]),
        "A",
        179.0 - 150.0,
    );
    let results = degrading_at(&[150.0], &[DETECTED, B_APART, "teams.care.policy=rotation"]);
    assert_hours_degraded(&results, "A", 347.0 - 150.0);
}

#[test]
fn crews_pick_different_sectors_of_their_own_territory() {
    let results = degrading_at(&[1.0, 1.0], &[B_APART, "teams.care.count=3"]);
    assert_hours_degraded(&results, "A", 10.0);
    assert_hours_degraded(&results, "B", 10.0);
    let results = degrading_at(&[1.0, 1.0], &[B_APART, "teams.care.sectors=['B']"]);
    assert_hours_degraded(&results, "A", HORIZON - 1.0);
    assert_hours_degraded(&results, "B", 10.0);
}

#[test]
fn a_coach_at_the_instant_of_the_monday_choice_comes_first() {
    let with_coach = |coach| degrading_at(&[150.0], &[B_APART, coach]);
    assert_hours_degraded(
        &with_coach("inspections.coach.every=1 week"),
        "A",
        179.0 - 150.0,
    );
    assert_hours_degraded(
        &with_coach("inspections.coach.every=1 week 1 s"),
        "A",
        347.0 - 150.0,
    );
    let other_type = with_coach("inspections.coach={ every = '1 week', elements = ['b'] }");
    assert_hours_degraded(&other_type, "A", 347.0 - 150.0);
}

#[test]
fn a_preventive_team_has_no_attendance_share() {
    let results = degrading_at(&[9.0], &["elements.a.failure_when_passive=1 h"]);
    assert_exact(&results, "team/day/attendance_share_pct", 100.0);
    assert_eq!(metric(&results, "team/care/attendance_share_pct"), None);
}
