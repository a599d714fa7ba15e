//! Trains in a replication: which count, and to what their losses are booked.

use fettler::Results;

use super::SHUTTLE;
use crate::support::{assert_agrees, assert_exact, metric, simulate};

const WEEKS_IN_YEAR: f64 = 365.25 / 7.0;

/// The switch at `b` fails once, at Monday 08:10, for 29 min. The trains are then 75 min late in all.
fn closed_once(overrides: &[&str]) -> Results {
    let closure = [
        "sectors.b.switch=1",
        "elements.switch={ initial_age = '1000 h', shock_failure = '60490 min', corrective_repair = '29 min' }",
    ];
    simulate(SHUTTLE, &[&closure, overrides].concat(), 2)
}

#[test]
fn a_run_has_the_losses_of_its_spells() {
    let results = closed_once(&[
        "costs={ lost_minute = 3, cancellation = 100 }",
        "timetable.cancel_after=25 min",
    ]);
    let lost = (25.0 + 19.0 + 12.0 + 5.0) * WEEKS_IN_YEAR;
    for path in [
        "lost_min_per_year",
        "sector/b/lost_min_per_year",
        "element/switch/lost_min_per_year",
    ] {
        assert_exact(&results, path, lost);
    }
    assert_exact(&results, "delay_min_per_year", 36.0 * WEEKS_IN_YEAR);
    assert_exact(&results, "punctuality_pct", 50.0);
    assert_exact(&results, "cost/lost_minutes/annual_cost", 3.0 * lost);
    assert_exact(&results, "net_present_cost", 3.0 * 61.0 + 100.0);
    assert_exact(&results, "annual_spend", 0.0);
    assert_eq!(
        metric(&results, "timetable//trains_per_week").unwrap().low,
        None
    );
}

#[test]
fn only_trains_that_start_in_the_horizon_count() {
    // The spell began in the warm-up, and the 08:00 and the 08:10 started in it.
    let late_start = closed_once(&["simulation.warm_up=491 min"]);
    assert_exact(
        &late_start,
        "delay_min_per_year",
        (15.0 + 8.0 + 1.0) * WEEKS_IN_YEAR,
    );
    // The spell ends with the horizon at 08:20, which the 08:20 does not start in.
    let early_end = closed_once(&["simulation.horizon=500 min"]);
    assert_exact(
        &early_end,
        "delay_min_per_year",
        (10.0 + 3.0) * 365.25 * 1440.0 / 500.0,
    );
}

#[test]
fn the_first_fault_to_delay_a_train_takes_all() {
    // A caution at `c` from 08:20 to 09:20 costs each train 4 min, but only the last was on time until then.
    let results = closed_once(&[
        "sectors.c.signal=1",
        "elements.signal={ initial_age = '1000 h', shock_failure = '60500 min', corrective_repair = '50 min' }",
    ]);
    assert_exact(
        &results,
        "sector/b/lost_min_per_year",
        (75.0 + 5.0 * 4.0) * WEEKS_IN_YEAR,
    );
    assert_exact(
        &results,
        "element/signal/lost_min_per_year",
        4.0 * WEEKS_IN_YEAR,
    );
}

#[test]
fn tolerated_faults_and_harmless_types_delay_nothing() {
    for harmless in [
        "elements.switch.tolerated_faults=1",
        "elements.switch.trains=unaffected",
    ] {
        let results = closed_once(&[harmless]);
        assert_exact(&results, "failures_per_year", WEEKS_IN_YEAR);
        assert_exact(&results, "lost_min_per_year", 0.0);
    }
}

#[test]
fn sparse_trains_wait_out_the_rest_of_a_closure() {
    // A train finds the switch down a tenth of the time, and then waits half of its fixed 20 min on average.
    let random = [
        "sectors.b.switch=1",
        "elements.switch={ shock_failure = { law = 'exponential', mean = '3 h' }, corrective_repair = '20 min' }",
        "timetable.services.up={ every = '2 h', runs = 'Mon-Sun 00:00-24:00' }",
        "simulation={ warm_up = '1 day', horizon = '20 weeks' }",
    ];
    let trains = 84.0 * WEEKS_IN_YEAR;
    let results = simulate(SHUTTLE, &random, 400);
    assert_agrees(&results, "delay_min_per_year", 0.1 * 10.0 * trains);
    assert_agrees(&results, "late_trains_per_year", 0.1 * 0.75 * trains);
    // Half of the spells block the other way.
    let one_way = simulate(
        SHUTTLE,
        &[&random[..], &["elements.switch.blocks=one way"]].concat(),
        400,
    );
    assert_agrees(&one_way, "delay_min_per_year", 0.05 * 10.0 * trains);
    assert_eq!(
        metric(&one_way, "unavailability_pct"),
        metric(&results, "unavailability_pct")
    );
}

#[test]
fn a_possession_holds_trains_as_a_fault_would_if_the_type_says_so() {
    // The defect arises at 08:10, and the work takes 29 min.
    let worked = |more: &[&str]| {
        let work = [
            "sectors.b.switch=1",
            "teams.care={ role = 'preventive', sectors = 'b' }",
            "elements.switch={ initial_age = '1000 h', partial_failure = '60490 min', detection = 1 }",
            "elements.switch={ preventive_repair = '29 min', needs_possession = true }",
        ];
        simulate(SHUTTLE, &[&work, more].concat(), 2)
    };
    let lost = |results: &Results| {
        metric(results, "element/switch/lost_min_per_year")
            .unwrap()
            .value
    };
    let stop = "elements.switch.possession_trains=stop";
    assert_exact(&worked(&[stop]), "lost_min_per_year", 75.0 * WEEKS_IN_YEAR);
    let caution = "{ delay = '4 min', headway = '15 min' }";
    let by_a_fault = closed_once(&[&format!("elements.switch.trains={caution}")]);
    let by_work = worked(&[&format!("elements.switch.possession_trains={caution}")]);
    assert!(lost(&by_work) > 0.0 && lost(&by_work) == lost(&by_a_fault));
    assert_eq!(lost(&worked(&[])), 0.0);
    assert_eq!(
        lost(&worked(&[stop, "elements.switch.access='Tue 01:00-04:00'"])),
        0.0
    );
    let open = worked(&[stop, "elements.switch.needs_possession=false"]);
    assert!(open.warnings().join(" ").contains("holds no train"));
}
