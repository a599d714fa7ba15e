//! Calls and crews, with fixed delays and results worked out by hand. Hour 0 is Monday 00:00.

use fettler::Results;

use crate::support::{assert_exact, firing_at, simulate};

/// Three sectors whose one element each fails at an hour set by the test, and only once.
const LINE: &str = "
    simulation.horizon = '200 h'
    sectors.A = { km = 0, a = 1 }
    sectors.B = { km = 0, b = 1 }
    sectors.C = { km = 0, c = 1 }
    elements.a = { initial_age = '1000 h', corrective_repair = '2 h' }
    elements.b = { initial_age = '1000 h', corrective_repair = '2 h' }
    elements.c = { initial_age = '1000 h', corrective_repair = '2 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
";
const STANDBY: &str =
    "teams.standby={ role = 'on-call', base_km = 0, speed_kmh = 60, mobilisation = '30 min' }";

fn faults_at(hours: &[f64], overrides: &[&str]) -> Results {
    firing_at(LINE, "shock_failure", hours, overrides)
}

#[track_caller]
pub(crate) fn assert_failure_times(results: &Results, hours: &[f64]) {
    for (sector, &expected) in ["A", "B", "C"].iter().zip(hours) {
        assert_exact(results, &format!("sector/{sector}/mft_h"), expected);
    }
}

#[test]
fn a_failure_lasts_through_call_mobilisation_drive_and_repair() {
    let overrides = [
        "monitoring.call_delay=15 min",
        "teams.day={ base_km = 45, mobilisation = '30 min', pace = 0.5 }",
    ];
    assert_failure_times(&faults_at(&[10.0], &overrides), &[0.25 + 0.5 + 0.75 + 4.0]);
}

#[test]
fn a_shift_runs_across_midnight_and_a_call_is_finished_past_its_end() {
    let results = faults_at(
        &[21.0, 28.5, 46.5],
        &["teams.day.shifts=['Mon 22:00-05:00']"],
    );
    // The shift is named by the day on which it starts, so Tuesday 22:30 waits for next Monday.
    assert_failure_times(&results, &[1.0 + 2.0, 2.0, 192.0 - 46.5]);
}

#[test]
fn sunday_night_runs_into_the_first_monday() {
    assert_failure_times(
        &faults_at(&[1.0], &["teams.day.shifts=['Sun 22:00-05:00']"]),
        &[2.0],
    );
}

#[test]
fn a_call_at_the_instant_a_shift_ends_is_not_that_shifts() {
    let shifts = "teams.day.shifts=['Mon-Fri 08:00-16:00']";
    let delay = "monitoring.call_delay=1 h";
    assert_failure_times(&faults_at(&[15.0], &[shifts, delay]), &[34.0 - 15.0]);
    let results = faults_at(&[15.0, 31.0], &[shifts, delay, STANDBY]);
    assert_failure_times(&results, &[3.5, 3.0]);
    assert_exact(&results, "team/standby/attendance_share_pct", 50.0);
}

#[test]
fn a_24_hour_shift_covers_its_day_and_no_more() {
    let results = faults_at(
        &[23.0, 47.5, 48.0],
        &["teams.day.shifts=['Tue 00:00-24:00']"],
    );
    assert_failure_times(&results, &[3.0, 2.0, 194.0 - 48.0]);
    let results = faults_at(
        &[7.0, 31.5, 32.0],
        &["teams.day.shifts=['Mon 08:00-08:00']"],
    );
    assert_failure_times(&results, &[3.0, 2.0, 178.0 - 32.0]);
}

#[test]
fn with_nobody_on_duty_calls_wait_in_order_for_the_next_shift() {
    let results = faults_at(
        &[130.0, 120.0, 140.0],
        &["teams.day.shifts=['Mon-Fri 08:00-16:00']"],
    );
    assert_failure_times(&results, &[180.0 - 130.0, 178.0 - 120.0, 182.0 - 140.0]);
    assert_exact(&results, "unavailability_pct", (182.0 - 120.0) / 2.0);
}

#[test]
fn on_call_crews_stay_home_while_a_corrective_crew_is_on_shift_even_if_busy() {
    let results = faults_at(
        &[9.0, 10.0],
        &["teams.day.shifts=['Mon 08:00-16:00']", STANDBY],
    );
    assert_failure_times(&results, &[2.0, 3.0]);
    assert_exact(&results, "team/standby/attendance_share_pct", 0.0);
}

#[test]
fn a_waiting_call_goes_on_call_when_the_shift_ends() {
    let results = faults_at(
        &[15.0, 15.5],
        &["teams.day.shifts=['Mon 08:00-16:00']", STANDBY],
    );
    assert_failure_times(&results, &[2.0, 0.5 + 0.5 + 2.0]);
}

#[test]
fn a_hand_over_leaves_no_instant_for_the_on_call_crew() {
    let late = "teams.late={ role = 'corrective', base_km = 0, speed_kmh = 60, shifts = ['Mon 16:00-22:00'] }";
    let results = faults_at(
        &[15.0, 15.25, 15.5],
        &["teams.day.shifts=['Mon 08:00-16:00']", STANDBY, late],
    );
    // The day crew is off shift when it finishes, so the late crew takes both waiting calls.
    assert_failure_times(&results, &[2.0, 18.0 - 15.25, 20.0 - 15.5]);
    assert_exact(&results, "team/late/attendance_share_pct", 200.0 / 3.0);
}

#[test]
fn on_call_crews_serve_the_sectors_that_no_corrective_crew_covers() {
    assert_failure_times(
        &faults_at(&[10.0, 20.0], &["teams.day.sectors=['A']", STANDBY]),
        &[2.0, 2.5],
    );
}

#[test]
fn the_shortest_drive_wins_and_ties_go_by_file_order() {
    let far_but_fast = "teams.van={ role = 'corrective', base_km = 60, speed_kmh = 120 }";
    let results = faults_at(&[10.0], &["teams.day.base_km=45", far_but_fast]);
    assert_exact(&results, "team/van/attendance_share_pct", 100.0);
    let results = faults_at(&[10.0], &["teams.day.base_km=30", far_but_fast]);
    assert_exact(&results, "team/day/attendance_share_pct", 100.0);
}

#[test]
fn a_crew_drives_straight_to_the_next_call_without_mobilising() {
    let overrides = [
        "sectors.A.km=60",
        "sectors.B.km=90",
        "teams.day.mobilisation=1 h",
    ];
    assert_failure_times(
        &faults_at(&[10.0, 11.0], &overrides),
        &[4.0, 14.0 + 0.5 + 2.0 - 11.0],
    );
}

#[test]
fn a_crew_on_its_way_back_is_not_turned_round() {
    let overrides = [
        "sectors.A.km=60",
        "sectors.B.km=60",
        "teams.day.mobilisation=1 h",
    ];
    // It leaves A at 14:00, is at base at 15:00, and sets out again without mobilising.
    assert_failure_times(
        &faults_at(&[10.0, 14.25], &overrides),
        &[4.0, 15.0 + 1.0 + 2.0 - 14.25],
    );
}

#[test]
fn a_crew_back_at_base_after_its_shift_takes_no_call() {
    let overrides = [
        "sectors.A.km=60",
        "teams.day.shifts=['Mon-Fri 08:00-16:00']",
    ];
    assert_failure_times(&faults_at(&[12.5, 15.75], &overrides), &[3.0, 34.0 - 15.75]);
}

#[test]
fn each_crew_of_a_team_takes_its_own_call() {
    assert_failure_times(
        &faults_at(&[10.0, 10.5, 11.0], &["teams.day.count=2"]),
        &[2.0, 2.0, 3.0],
    );
}

/// One `call_delay` serves all faults, so only a random one can raise calls out of order. All else
/// is fixed, and each replication must give exactly one of two outcomes.
#[test]
fn calls_wait_in_the_order_raised_not_in_that_of_their_faults() {
    let overrides = [
        "elements.a.shock_failure=1001 h",
        "elements.b.shock_failure=1002 h",
        "monitoring.call_delay={ law = 'uniform', min = '0 h', max = '4 h' }",
        "teams.day.shifts=['Mon 08:00-16:00']",
    ];
    let seeds = 1000;
    let mut overtaken = 0;
    for seed in 0..seeds {
        let seed = format!("simulation.seed={seed}");
        let results = simulate(LINE, &[&overrides[..], &[&seed]].concat(), 1);
        let b_first = results
            .metric("current", "sector", "B", "mft_h")
            .unwrap()
            .value
            == 10.0 - 2.0;
        assert_failure_times(&results, if b_first { &[11.0, 8.0] } else { &[9.0, 10.0] });
        overtaken += u32::from(b_first);
    }
    // B's call overtakes A's when its delay is shorter by over an hour.
    let chance = 0.75 * 0.75 / 2.0;
    let error = (chance * (1.0 - chance) / f64::from(seeds)).sqrt();
    assert!(
        (f64::from(overtaken) / f64::from(seeds) - chance).abs() < 4.0 * error,
        "{overtaken}"
    );
}

#[test]
fn sectors_and_bases_may_lie_before_the_origin() {
    let line = "simulation.horizon = '20 h'
        sectors.yard = { km = -30, switch = 1 }
        elements.switch = { shock_failure = '10 h', corrective_repair = '1 h' }
        teams.day = { role = 'corrective', base_km = 15, speed_kmh = 60 }";
    assert_exact(&simulate(line, &[], 2), "mft_h", 1.75);
    assert_exact(
        &simulate(line, &["teams.day.base_km=-45"], 2),
        "mft_h",
        1.25,
    );
}
