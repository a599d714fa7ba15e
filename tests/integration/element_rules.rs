//! Ages, restoration and traffic time, with fixed delays and results worked out by hand.

use crate::support::{assert_exact, simulate};

const LINE: &str = "
    simulation.horizon = '100 h'
    sectors.A = { km = 0, a = 1 }
    elements.a = { shock_failure = '40 h', corrective_repair = '2 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
";

#[test]
fn a_repair_takes_its_share_off_the_age_which_stands_still_in_fault() {
    // Faults at 40, 52, 64, 76 and 88: each repair leaves an age of 30 h.
    let results = simulate(LINE, &["elements.a.corrective_restoration=0.25"], 2);
    assert_exact(&results, "mtbf_h", 100.0 / 5.0);
}

#[test]
fn an_element_ages_while_degraded() {
    let overrides = [
        "elements.a={ partial_failure = '30 h', preventive_repair = '20 h', preventive_restoration = 0.5, detection = 1 }",
        "teams.care.role=preventive",
    ];
    // Degraded from 30 to 50, aged 25 after the repair, so degraded again from 55 to 75, then 80.
    assert_exact(
        &simulate(LINE, &overrides, 2),
        "partial_faults",
        60.0 / 100.0,
    );
}

#[test]
fn past_the_end_of_its_law_an_element_fails_at_once() {
    let results = simulate(
        LINE,
        &["elements.a={ initial_age = '50 h', corrective_restoration = 0 }"],
        2,
    );
    assert_exact(&results, "unavailability_pct", 100.0);
    assert_exact(&results, "mtbf_h", 2.0);
}

#[test]
fn lives_run_in_traffic_time_and_repairs_in_calendar_time() {
    // The level is 2 from 06:00 to 18:00, so 40 h of traffic time have passed on Tuesday at 14:00.
    let traffic = "traffic={ 'Mon-Sun 06:00-18:00' = 7, otherwise = 0 }";
    let results = simulate(LINE, &[traffic, "simulation.horizon=39 h"], 2);
    assert_exact(&results, "unavailability_pct", 100.0 / 39.0);
    // From 16:00, the second life takes 2 h of Tuesday, 12 h of Wednesday and 6 h of Thursday.
    let results = simulate(LINE, &[traffic, "simulation.horizon=85 h"], 2);
    assert_exact(&results, "unavailability_pct", 300.0 / 85.0);
}

#[test]
fn a_sector_is_down_only_beyond_its_tolerated_faults() {
    // Three fail at 40 and are repaired at 42, 44 and 46.
    let three = |tolerated| {
        simulate(
            LINE,
            &["sectors.A.a=3", "simulation.horizon=50 h", tolerated],
            2,
        )
    };
    assert_exact(
        &three("elements.a.tolerated_faults=0"),
        "unavailability_pct",
        12.0,
    );
    assert_exact(
        &three("elements.a.tolerated_faults=2"),
        "unavailability_pct",
        4.0,
    );
    assert_exact(
        &three("elements.a.tolerated_faults=3"),
        "unavailability_pct",
        0.0,
    );
    assert_exact(&three("elements.a.tolerated_faults=3"), "mft_h", 4.0);
}

#[test]
fn elements_that_fail_together_call_in_file_order() {
    let results = simulate(
        LINE,
        &[
            "sectors.A.a=2",
            "sectors.B={ km = 0, a = 1 }",
            "simulation.horizon=50 h",
        ],
        2,
    );
    assert_exact(&results, "sector/A/mft_h", 3.0);
    assert_exact(&results, "sector/B/mft_h", 6.0);
}
