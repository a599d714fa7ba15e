//! Skills, the cut-off, back-up and rest, with schedules worked by hand.

use super::{LINE, assert_failure_times, faults_at, refusal};
use crate::support::{assert_exact, assert_says};

const STANDBY: &str =
    "teams.standby={ role = 'on-call', base_km = 0, speed_kmh = 60, mobilisation = '30 min' }";
const OFFICE_HOURS: &str = "teams.day.shifts=['Mon-Fri 08:00-16:00']";
const A_FAILS: &str = "elements.a.shock_failure=1010 h";

#[test]
fn a_type_outside_the_skills_of_the_crew_on_shift_falls_to_the_on_call_crew() {
    let results = faults_at(&[10.0, 20.0], &[STANDBY, "teams.day.elements=['a']"]);
    assert_failure_times(&results, &[2.0, 2.5]);
}

#[test]
fn a_free_crew_passes_over_older_calls_of_other_trades() {
    let overrides = [
        "teams.day.elements=['a', 'c']",
        "teams.signals={ role = 'corrective', base_km = 0, speed_kmh = 60, elements = 'b', shifts = 'Tue 00:00-08:00' }",
    ];
    assert_failure_times(
        &faults_at(&[10.0, 10.5, 11.0], &overrides),
        &[2.0, 15.5, 3.0],
    );
}

#[test]
fn a_team_is_nearest_among_those_that_share_a_skill() {
    let overrides = [
        "teams.day={ elements = ['a'], sectors = 'nearest' }",
        "teams.signals={ role = 'corrective', base_km = 30, speed_kmh = 60, elements = 'b', sectors = 'nearest' }",
    ];
    assert_failure_times(&faults_at(&[10.0, 20.0], &overrides), &[2.0, 2.5]);
}

#[test]
fn a_type_that_no_team_has_the_skill_for_is_refused() {
    let said = refusal(LINE, &[A_FAILS, "teams.day.elements=['b']"]);
    assert_says(&said, &["skill", "`a`", "`A`", "`elements`", "`day`"]);
    let alarms = "elements.a.false_alarms={ rate = '1 / year', check = '1 h' }";
    assert_says(
        &refusal(LINE, &[alarms, "teams.day.elements=['b']"]),
        &["false alarms"],
    );
    assert_says(
        &refusal(LINE, &["teams.day.elements=['d']"]),
        &["element type"],
    );
}

#[test]
fn a_call_at_the_instant_of_the_cut_off_is_the_on_call_crews() {
    for (last_call, cut_off) in [("1 h", 15.0), ("90 s", 16.0 - 0.025)] {
        let last_call = format!("teams.day.last_call={last_call}");
        let at = |hour| faults_at(&[hour], &[STANDBY, OFFICE_HOURS, &last_call]);
        assert_failure_times(&at(cut_off), &[2.5]);
        assert_failure_times(&at(cut_off - 0.001), &[2.0]);
        // A call that is waiting is offered again then.
        let waiting = faults_at(&[14.5, 14.75], &[STANDBY, OFFICE_HOURS, &last_call]);
        assert_failure_times(&waiting, &[2.0, cut_off - 14.75 + 2.5]);
    }
}

#[test]
fn only_the_end_of_an_unbroken_stretch_is_cut_off() {
    let overrides = [
        STANDBY,
        "teams.day={ last_call = '2 h', shifts = ['Sun 20:00-24:00', 'Mon 00:00-04:00'] }",
    ];
    assert_failure_times(&faults_at(&[167.0, 170.0], &overrides), &[2.0, 2.5]);
    let always = faults_at(&[167.0], &[STANDBY, "teams.day.last_call=2 weeks"]);
    assert_failure_times(&always, &[2.0]);
    let said = refusal(LINE, &[A_FAILS, OFFICE_HOURS, "teams.day.last_call=8 h"]);
    assert_says(&said, &["`last_call` of `day`"]);
    let covered = faults_at(&[9.0], &[STANDBY, OFFICE_HOURS, "teams.day.last_call=8 h"]);
    assert_says(&covered.warnings().join(" "), &["`day` takes no call"]);
}

#[test]
fn overtime_goes_by_the_real_shifts() {
    let results = faults_at(
        &[14.5],
        &[OFFICE_HOURS, "teams.day.last_call=1 h", "costs={}"],
    );
    assert_exact(
        &results,
        "team/day/overtime_h_per_year",
        0.5 * super::YEAR_H / 400.0,
    );
}

#[test]
fn an_on_call_crew_backs_up_a_call_that_has_waited_long_enough() {
    let backed = |wait: &str, hours: &[f64]| {
        faults_at(
            hours,
            &[STANDBY, &format!("teams.standby.backs_up_after={wait}")],
        )
    };
    assert_failure_times(&backed("15 min", &[10.0, 11.0]), &[2.0, 0.25 + 2.5]);
    // The back-up's moment comes before the end of a repair, and a moment later the day crew is free.
    assert_failure_times(&backed("60 min", &[10.0, 11.0]), &[2.0, 1.0 + 2.5]);
    assert_failure_times(&backed("61 min", &[10.0, 11.0]), &[2.0, 1.0 + 2.0]);
    assert_failure_times(&backed("0 min", &[10.0, 11.0]), &[2.0, 2.5]);
    let said = refusal(LINE, &["teams.day.backs_up_after=1 h"]);
    assert_says(&said, &["only to on-call teams"]);
}

#[test]
fn a_wait_for_a_spare_does_not_count_towards_back_up() {
    let overrides = [
        STANDBY,
        "teams.standby.backs_up_after=15 min",
        "elements.b.spares={ stock = 0, lead_time = '6 h' }",
    ];
    assert_failure_times(
        &faults_at(&[10.0, 5.0], &overrides),
        &[2.0, 6.0 + 0.25 + 2.5],
    );
}

#[test]
fn a_rest_may_span_a_shift_and_leaves_the_call_to_no_on_call_crew() {
    // The crew is home at 11:00 on Monday, and rests until 09:00 on Tuesday.
    let resting = [OFFICE_HOURS, "teams.day.rest=22 h"];
    assert_failure_times(&faults_at(&[9.0, 12.0], &resting), &[2.0, 21.0 + 2.0]);
    let with_standby = faults_at(&[9.0, 12.0], &[OFFICE_HOURS, resting[1], STANDBY]);
    assert_failure_times(&with_standby, &[2.0, 4.0 + 2.5]);
}

#[test]
fn a_crew_that_finds_a_call_waiting_rests_only_after_it() {
    let results = faults_at(&[9.0, 10.0, 14.0], &["teams.day.rest=5 h"]);
    assert_failure_times(&results, &[2.0, 3.0, 4.0 + 2.0]);
}

#[test]
fn a_rest_that_ends_as_a_shift_starts_leaves_the_call_to_the_nearer_crew() {
    let overrides = [
        "teams.day.rest=9 h",
        "teams.far={ role = 'corrective', base_km = 60, speed_kmh = 60, shifts = 'Mon 20:00-24:00' }",
    ];
    assert_failure_times(&faults_at(&[9.0, 12.0], &overrides), &[2.0, 8.0 + 2.0]);
}
