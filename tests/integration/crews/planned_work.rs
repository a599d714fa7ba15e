//! The preventive crews' skills, carry-over, defects first and track access, with schedules worked by hand.

use fettler::Results;

use super::{YEAR_H, refusal};
use crate::preventive_rules::{HORIZON, assert_hours_degraded};
use crate::support::{assert_exact, assert_says, firing_at};

/// Each element gets one known defect, at an hour set by the test. Type `old` starts overdue.
const LINE: &str = "
    simulation.horizon = '700 h'
    sectors.A = { km = 0, a = 1 }
    elements.a = { initial_age = '1000 h', corrective_repair = '2 h', preventive_repair = '3 h' }
    elements.b = { initial_age = '1000 h', corrective_repair = '2 h', preventive_repair = '3 h' }
    elements.old = { initial_age = '20 years', replace_at_age = '10 years', replacement = '8 h' }
    monitoring.detection = 1
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    teams.care = { role = 'preventive', shifts = ['Mon-Fri 08:00-16:00'] }
";
const B_IN_A: &str = "sectors.A.b=1";
const B_APART: &str = "sectors.B={ km = 0, b = 1 }";
const CARRY_OVER: &str = "teams.care.carry_over=true";
const DEFECTS_FIRST: &str = "teams.care.defects_first=true";
const NIGHTS: &str = "teams.care.shifts=['Mon-Fri 22:00-06:00']";

fn degrading_at(hours: &[f64], overrides: &[&str]) -> Results {
    firing_at(LINE, "partial_failure", hours, overrides)
}

fn second_team(elements: &str) -> String {
    format!(
        "teams.other={{ role = 'preventive', shifts = 'Mon-Fri 08:00-16:00', elements = {elements} }}"
    )
}

#[test]
fn crews_share_a_sector_only_if_they_have_no_type_in_common() {
    let own = "teams.care.elements=['a', 'old']";
    let apart = degrading_at(&[1.0, 1.0], &[B_IN_A, own, &second_team("['b']")]);
    assert_hours_degraded(&apart, "A", 10.0 + 10.0);
    // The first crew picks the only sector each week, so the second never comes.
    let overlapping = degrading_at(&[1.0, 1.0], &[B_IN_A, own, &second_team("['b', 'old']")]);
    assert_hours_degraded(&overlapping, "A", 10.0 + 699.0);
}

#[test]
fn a_crew_with_skills_finds_its_own_types_and_picks_only_where_they_are() {
    let overrides = [
        B_APART,
        "sectors.B.a=1",
        "monitoring.detection=0",
        "teams.care.elements=['b', 'old']",
    ];
    let results = degrading_at(&[1.0, 1.0], &overrides);
    assert_hours_degraded(&results, "A", 699.0);
    assert_hours_degraded(&results, "B", 699.0 + 10.0);
    let said = refusal(LINE, &["teams.care.elements=['a']"]);
    assert_says(&said, &["replacing", "add \"old\" to the `elements`"]);
}

#[test]
fn a_crew_of_two_trades_takes_their_jobs_in_the_order_in_which_they_arose() {
    let overrides = [
        B_IN_A,
        "elements.a.preventive_repair=1 h",
        &second_team("['a']"),
    ];
    assert_hours_degraded(&degrading_at(&[2.0, 1.0], &overrides), "A", 10.0 + 10.0);
    assert_hours_degraded(&degrading_at(&[1.0, 2.0], &overrides), "A", 8.0 + 10.0);
}

#[test]
fn a_job_that_is_carried_over_goes_on_before_any_other_pick() {
    let overrides = [
        CARRY_OVER,
        "sectors.B={ km = 0, b = 2 }",
        "elements.a.preventive_repair=85 h",
        "costs={}",
    ];
    let results = degrading_at(&[1.0, 100.0], &overrides);
    assert_hours_degraded(&results, "A", 336.0 + 13.0 - 1.0);
    assert_hours_degraded(&results, "B", 504.0 + 11.0 + 504.0 + 14.0 - 200.0);
    assert_exact(
        &results,
        "team/care/busy_h_per_year",
        91.0 * YEAR_H / HORIZON,
    );
    assert!(!results.warnings().join(" ").contains("never"));
}

#[test]
fn a_job_that_has_not_advanced_or_whose_element_fails_is_not_carried_over() {
    // On Friday evening in A. B has more to do on Monday, and A waits a week more.
    let two = "sectors.B={ km = 0, b = 2 }";
    assert_hours_degraded(
        &degrading_at(&[112.0, 100.0], &[CARRY_OVER, two]),
        "A",
        347.0 - 112.0,
    );
    assert_hours_degraded(
        &degrading_at(&[111.0, 100.0], &[CARRY_OVER, two]),
        "A",
        178.0 - 111.0,
    );
    // It fails on Monday at 04:00, before the shift, and the crew turns to the next job at 08:00.
    let overrides = [CARRY_OVER, B_IN_A, "elements.a.failure_when_active=61 h"];
    assert_hours_degraded(
        &degrading_at(&[111.0, 120.0], &overrides),
        "A",
        61.0 + 179.0 - 120.0,
    );
}

#[test]
fn a_defect_goes_before_older_replacements_but_interrupts_none() {
    let three = "sectors.A.old=3";
    assert_hours_degraded(&degrading_at(&[9.0], &[three]), "A", 83.0 - 9.0);
    assert_hours_degraded(
        &degrading_at(&[9.0], &[three, DEFECTS_FIRST]),
        "A",
        35.0 - 9.0,
    );
    // The first replacement ends with Monday's shift, and the crew chooses its next job only on Tuesday.
    assert_hours_degraded(
        &degrading_at(&[20.0], &[three, DEFECTS_FIRST]),
        "A",
        35.0 - 20.0,
    );
}

#[test]
fn one_defect_outranks_any_number_of_replacements_on_monday() {
    let crowded = "sectors.B={ km = 0, old = 12 }";
    let in_order = degrading_at(&[150.0], &[crowded]);
    assert_hours_degraded(&in_order, "A", 515.0 - 150.0);
    assert_hours_degraded(
        &degrading_at(&[150.0], &[crowded, DEFECTS_FIRST]),
        "A",
        179.0 - 150.0,
    );
}

#[test]
fn a_job_advances_only_where_shifts_and_access_meet_and_holds_up_the_next() {
    let access = "elements.a={ access = 'Mon-Sun 05:00-07:00', needs_possession = true }";
    let results = degrading_at(&[1.0, 2.0], &[NIGHTS, B_IN_A, access]);
    // From 05:00 to 06:00 on Tuesday, Wednesday and Thursday. The next job then waits for that night's shift.
    assert_hours_degraded(&results, "A", (78.0 - 1.0) + (97.0 - 2.0));
    assert_exact(&results, "possession_pct", 100.0 * 3.0 / HORIZON);
}

#[test]
fn a_job_that_takes_no_time_still_waits_for_access() {
    let access = "elements.a={ access = 'Wed 01:00-02:00', preventive_repair = '0 h' }";
    assert_hours_degraded(&degrading_at(&[1.0], &[NIGHTS, access]), "A", 49.0 - 1.0);
}

#[test]
fn a_warning_tells_of_access_that_meets_no_shift_or_is_too_short() {
    let warnings = |overrides: &[&str]| degrading_at(&[1.0], overrides).warnings().join("\n");
    let by_night = "elements.a.access='Tue-Wed 01:00-02:00'";
    assert_says(
        &warnings(&[by_night, CARRY_OVER]),
        &["`a` can never finish", "meet no shift of `care`"],
    );
    assert_says(
        &warnings(&[by_night, NIGHTS]),
        &["can never finish within", "or access", "carry_over"],
    );
    assert!(!warnings(&[by_night, NIGHTS, CARRY_OVER]).contains("never"));
}
