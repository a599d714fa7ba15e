//! Servicing by the calendar.

use fettler::Results;

use super::{YEAR_H, refusal};
use crate::support::{Desk, HEADER, assert_agrees, assert_exact, assert_says, metric, simulate};

/// Its crews are always there, and a repair takes no time and no age.
const YARD: &str = "
    simulation = { horizon = '1000 days', warm_up = '2000 days' }
    sectors.yard = { km = 0, a = 10 }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    teams.care = { role = 'preventive' }
    [elements.a]
    corrective_repair = '0 h'
    corrective_restoration = 0
    preventive_repair = '0 h'
    service = { every = '100 days', takes = '0 h' }
";
const DAYS: f64 = 365.25;

fn yard(overrides: &[&str], replications: u64) -> Results {
    simulate(YARD, overrides, replications)
}

#[test]
fn the_next_service_is_due_so_long_after_the_last_one_ended() {
    // Done on a Tuesday at 10:00, due on the Friday week, and done again on the Tuesday after.
    let overrides = [
        "sectors.yard.a=1",
        "simulation.horizon=20 weeks",
        "teams.care={ shifts = 'Tue 06:00-12:00', pace = 0.5 }",
        "elements.a={ service = { every = '10 days', takes = '2 h' }, costs.service = 7 }",
        "costs={}",
    ];
    let results = yard(&overrides, 20);
    assert_exact(&results, "element/a/services_per_year", DAYS / 14.0);
    assert_exact(&results, "element/a/service_backlog", 4.0 / 14.0);
    assert_exact(&results, "net_present_cost", 70.0);
}

#[test]
fn first_dates_are_spread_evenly() {
    let results = yard(
        &["simulation={ warm_up = '0 h', horizon = '30 days' }"],
        4000,
    );
    assert_agrees(&results, "element/a/services_per_year", 10.0 * DAYS / 100.0);
}

#[test]
fn a_service_takes_off_age_under_any_law() {
    // Between two services, the age runs from 100 to 200 days.
    let laws = [
        (
            "{ law = 'weibull', shape = 3, scale = '100 days' }",
            8.0 - 1.0,
        ),
        (
            "{ law = 'uniform', min = '50 days', max = '250 days' }",
            3_f64.ln(),
        ),
        (
            "{ law = 'bertholon', mean = '200 days', onset = '150 days', shape = 2, scale = '50 days' }",
            0.5 + 1.0,
        ),
        (
            "{ law = 'empirical', values = ['150 days', '900 days'] }",
            0.5,
        ),
    ];
    for (law, failures) in laws {
        let law = format!("elements.a.shock_failure={law}");
        let more = "elements.a={ service.restoration = 0.5, corrective_repair = '1 s' }";
        let results = yard(&[&law, more], 300);
        assert_agrees(
            &results,
            "failures_per_year",
            10.0 * failures * DAYS / 100.0,
        );
    }
}

#[test]
fn shocks_and_partial_failures_both_start_again_from_the_new_age() {
    let overrides = [
        "elements.a.shock_failure={ law = 'weibull', shape = 2, scale = '200 days' }",
        "elements.a.partial_failure={ law = 'weibull', shape = 3, scale = '150 days' }",
        "elements.a={ service.restoration = 0.5, detection = 1, preventive_restoration = 0 }",
        "elements.a.costs.preventive=1",
        "costs={}",
    ];
    let results = yard(&overrides, 400);
    assert_agrees(&results, "failures_per_year", 10.0 * 0.75 * DAYS / 100.0);
    assert_agrees(
        &results,
        "annual_spend",
        10.0 * 7.0 / 1.5_f64.powi(3) * DAYS / 100.0,
    );
}

#[test]
fn a_service_shows_up_a_hidden_defect() {
    let overrides = [
        "elements.a.partial_failure={ law = 'exponential', mean = '100 days' }",
        "teams.care.finds=0",
    ];
    // The mean of 1 - exp(-t) over one mean life.
    assert_agrees(
        &yard(&overrides, 400),
        "partial_faults",
        10.0 * (-1_f64).exp(),
    );
}

#[test]
fn an_element_stays_overdue_only_if_its_age_still_is() {
    let replaced = |restoration: f64| {
        let overrides = [
            "simulation={ warm_up = '0 h', horizon = '2 days' }",
            "sectors.yard.a=1",
            "teams.care.shifts='Tue 00:00-08:00'",
            "elements.a={ initial_age = '990 h', replace_at_age = '1000 h', replacement = '1 h' }",
            &format!(
                "elements.a.service={{ every = '5 h', takes = '4 h', restoration = {restoration} }}"
            ),
        ];
        metric(&yard(&overrides, 5), "element/a/replacements_per_year")
            .unwrap()
            .value
    };
    assert_eq!(replaced(0.5), 0.0);
    assert!((replaced(0.01) - YEAR_H / 48.0).abs() < 1e-9);
}

#[test]
fn a_failure_drops_a_service_which_keeps_its_place_and_is_passed_over_meanwhile() {
    let body = "
        simulation.horizon = '24 h'
        sectors.yard = { km = 0, a = 1, b = 1 }
        teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
        teams.care = { role = 'preventive', shifts = 'Mon 08:00-16:00' }
        elements.b = { initial_age = '95 h', partial_failure = '100 h', preventive_repair = '3 h', detection = 1 }
        [elements.a]
        initial_age = '91 h'
        shock_failure = '100 h'
        corrective_repair = '1 h'
        service = { every = '4 h', takes = '2 h' }";
    let desk = Desk::with(&format!("{HEADER}{body}"));
    desk.succeeds("run line.toml --out out --trace 1 --replications 1");
    let trace = desk.read("out/trace.csv");
    let rows = trace.lines().map(|row| Vec::from_iter(row.split(',')));
    let jobs = rows
        .filter(|row| row[6] == "care")
        .map(|row| format!("{} {}", row[1], row[2]));
    let expected = [
        "0 sector_picked",
        "8 inspection",
        "8 service_starts",
        "9 service_dropped",
        "9 preventive_repair_starts",
        "12 preventive_repair_ends",
        "12 service_starts",
        "14 service_ends",
    ];
    assert_eq!(Vec::from_iter(jobs), expected);
}

#[test]
fn strategies_that_service_differently_meet_the_same_failures() {
    let failures = |law: &str, service: &str| {
        let body = YARD.replace("service = { every = '100 days', takes = '0 h' }", service);
        let results = simulate(&body, &[&format!("elements.a.shock_failure={law}")], 20);
        metric(&results, "failures_per_year").unwrap()
    };
    for law in [
        "{ law = 'exponential', mean = '50 days' }",
        "{ law = 'weibull', shape = 2, scale = '600 days' }",
    ] {
        let unserviced = failures(law, "");
        assert_eq!(
            failures(law, "service = { every = '30 days', takes = '1 h' }"),
            unserviced
        );
        let hardly = failures(
            law,
            "service = { every = '70 days', takes = '1 h', restoration = 1e-5 }",
        );
        assert!((hardly.value - unserviced.value).abs() < 0.2 * unserviced.standard_error.unwrap());
    }
}

#[test]
fn services_that_nobody_can_keep_up_with_are_warned_of_or_refused() {
    let warnings = |overrides: &[&str]| {
        let day = [
            "teams.care.shifts='Mon 08:00-16:00'",
            "elements.a.service.takes=7 h",
        ];
        yard(&[&day, overrides].concat(), 2).warnings().join("\n")
    };
    assert!(!warnings(&[]).contains("service"));
    let short = warnings(&["elements.a.service.every=7 weeks"]);
    assert_says(
        &short,
        &[
            "services of `a` come due faster than `care`",
            "1.3 crews, not 1",
        ],
    );
    let crowded = warnings(&["elements.a.service.every=7 weeks", "teams.care.count=2"]);
    assert_says(&crowded, &["in `yard` faster than a crew"]);
    let untended = warnings(&[
        "sectors.far={ km = 9, a = 30 }",
        "teams.care.sectors='yard'",
    ]);
    assert_says(
        &untended,
        &["come due in `far`", "over half of the elements"],
    );
    assert_says(
        &refusal(YARD, &["teams.care.count=0"]),
        &["preventive team to do the servicing"],
    );
    assert_says(
        &refusal(YARD, &["sectors.yard.a=3000000"]),
        &["is the most"],
    );
}
