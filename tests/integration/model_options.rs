//! What goes beyond the paper's model, each against a formula or a hand calculation.

use fettler::Results;

use crate::support::{
    Desk, HEADER, URBAN_LINE, assert_agrees, assert_exact, assert_says, metric, run, simulate,
};

const LINE: &str = "
    simulation.horizon = '100 h'
    sectors.A = { km = 0, a = 1 }
    elements.a = { corrective_repair = '2 h', preventive_repair = '3 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    costs.possession = '10 / h'
";
const CARE: &str = "teams.care={ role = 'preventive', shifts = 'Mon-Fri 08:00-16:00' }";

fn with(overrides: &[&str]) -> Results {
    simulate(LINE, overrides, 2)
}

#[test]
fn stock_outs_agree_with_the_poisson_base_stock_formula() {
    // So many elements that demand is Poisson, at 0.01 an hour. The orders outstanding are then
    // Poisson with a mean of 3, whatever the law of the lead time.
    let overrides = [
        "simulation={ warm_up = '3000 h', horizon = '20 years' }",
        "sectors.A.a=10000000",
        "elements.a.shock_failure={ law = 'exponential', mean = '1e9 h' }",
        "elements.a.spares={ stock = 4, lead_time = { law = 'gamma', mean = '300 h', sd = '150 h' } }",
    ];
    let results = simulate(LINE, &overrides, 1000);
    let below: Vec<f64> = [1.0, 3.0, 4.5, 4.5]
        .iter()
        .map(|term| term * f64::exp(-3.0))
        .collect();
    let on_shelf: f64 = below
        .iter()
        .zip([4.0, 3.0, 2.0, 1.0])
        .map(|(chance, left)| chance * left)
        .sum();
    assert_agrees(
        &results,
        "element/a/stock_out_pct",
        100.0 * (1.0 - below.iter().sum::<f64>()),
    );
    assert_agrees(&results, "element/a/mean_stock", on_shelf);
    assert_agrees(
        &results,
        "element/a/spare_wait_h",
        (3.0 - 4.0 + on_shelf) / 0.01,
    );
    assert_agrees(&results, "mft_spares_h", (3.0 - 4.0 + on_shelf) / 0.01);
}

#[test]
fn a_wait_for_a_spare_counts_whole_in_the_horizon_of_its_call() {
    // Calls come at 10, 52 and 94 h, and each waits 30 h.
    let element =
        "elements.a={ shock_failure = '10 h', spares = { stock = 0, lead_time = '30 h' } }";
    for window in ["simulation.warm_up=0 h", "simulation.warm_up=25 h"] {
        assert_exact(&with(&[element, window]), "element/a/spare_wait_h", 30.0);
    }
    // Five fail at 10 h. Three have a spare, and two wait for the first order of two, at 210 h.
    let results = with(&[
        "sectors.A.a=5",
        "elements.a={ shock_failure = '110 h', initial_age = '100 h' }",
        "elements.a.spares={ stock = 3, reorder_point = 1, lead_time = '200 h' }",
    ]);
    assert_exact(&results, "element/a/spare_wait_h", 2.0 * 200.0 / 5.0);
}

#[test]
fn without_stock_the_mean_wait_is_the_mean_lead_time_however_short_the_horizon() {
    let overrides = [
        "sectors.A.a=1000",
        "elements.a.shock_failure={ law = 'exponential', mean = '5000 h' }",
        "elements.a.spares={ stock = 0, lead_time = { law = 'gamma', mean = '300 h', sd = '200 h' } }",
    ];
    assert_agrees(
        &simulate(LINE, &overrides, 1000),
        "element/a/spare_wait_h",
        300.0,
    );
}

#[test]
fn the_store_is_refilled_from_its_reorder_point() {
    // Faults at 10, 22 and 34 use the three spares. The order of two, placed at 22, comes at 52.
    let results = with(&[
        "simulation.horizon=60 h",
        "elements.a={ shock_failure = '10 h', spares = { stock = 3, reorder_point = 1, lead_time = '30 h' } }",
    ]);
    assert_exact(&results, "element/a/stock_out_pct", 25.0);
    assert_exact(&results, "element/a/spare_wait_h", (52.0 - 46.0) / 4.0);
    assert_exact(
        &results,
        "element/a/mean_stock",
        (3.0 * 10.0 + 2.0 * 12.0 + 12.0 + 8.0) / 60.0,
    );
}

#[test]
fn the_stages_of_a_failure_are_told_apart_and_add_up() {
    let results = with(&[
        "simulation.horizon=15 h",
        "elements.a={ shock_failure = '3 h', spares = { stock = 0, lead_time = '4 h' } }",
        "monitoring.call_delay=15 min",
        "teams.day={ base_km = 30, mobilisation = '1 h', shifts = 'Mon 10:00-16:00' }",
    ]);
    let stages = [
        ("call", 0.25),
        ("spares", 4.0),
        ("waiting", 2.75),
        ("mobilisation", 1.0),
        ("driving", 0.5),
        ("repair", 2.0),
    ];
    stages
        .iter()
        .for_each(|(stage, hours)| assert_exact(&results, &format!("mft_{stage}_h"), *hours));

    let results = run(URBAN_LINE, &[], 20);
    let sum = stages
        .iter()
        .map(|(stage, _)| metric(&results, &format!("mft_{stage}_h")).unwrap().value)
        .sum();
    assert_exact(&results, "mft_h", sum);
}

/// Replacement costs 100 and a failure 1000, and neither takes time.
pub(crate) const WEARING: &str = "
    simulation = { warm_up = '1 year', horizon = '4 years' }
    sectors.A = { km = 0, a = 3 }
    elements.a.shock_failure = { law = 'weibull', shape = 2.5, scale = '1000 h' }
    elements.a.corrective_repair = '0 h'
    elements.a.replace_at_age = '600 h'
    elements.a.replacement = '0 h'
    elements.a.costs = { corrective = 1000, replacement = 100 }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    teams.care.role = 'preventive'
    costs = {}
";

/// The renewal-reward formula: a cycle's expected cost over its expected length.
pub(crate) fn annual_cost_of_replacing_at(age: f64) -> f64 {
    let survives = |hours: f64| (-(hours / 1000.0).powf(2.5)).exp();
    let cycle: f64 = (0..10_000)
        .map(|step| survives((f64::from(step) + 0.5) * age / 1e4) * age / 1e4)
        .sum();
    3.0 * 8766.0 * (100.0 * survives(age) + 1000.0 * (1.0 - survives(age))) / cycle
}

#[test]
fn age_replacement_agrees_with_the_renewal_reward_formula() {
    assert_agrees(
        &simulate(WEARING, &[], 2000),
        "annual_cost",
        annual_cost_of_replacing_at(600.0),
    );
}

#[test]
fn of_those_that_start_overdue_the_longest_overdue_goes_first() {
    // The crew has time for one replacement before 20 h, when the wrong choice shows as a failure.
    let common = [
        CARE,
        "simulation.horizon=21 h",
        "elements.a={ shock_failure = '1000 h', replace_at_age = '500 h', replacement = '8 h' }",
    ];
    let ages = "sectors.A.a=[{ count = 1, age = '600 h' }, { count = 1, age = '980 h' }]";
    let younger_but_more_overdue = [
        "sectors.A={ a = { count = 1, age = '600 h' }, b = { count = 1, age = '380 h' } }",
        "elements.b={ shock_failure = '400 h', corrective_repair = '1 h' }",
        "elements.b={ replace_at_age = '100 h', replacement = '8 h' }",
    ];
    let already_degraded = [
        ages,
        "elements.a={ partial_failure = '700 h', failure_when_passive = '20 h' }",
    ];
    for more in [&[ages][..], &younger_but_more_overdue, &already_degraded] {
        assert_exact(&with(&[&common, more].concat()), "failures_per_year", 0.0);
    }
    let slow = with(&[&common[..], &[ages, "teams.care.pace=0.5"]].concat());
    assert_exact(&slow, "failures_per_year", 8766.0 / 21.0);
}

#[test]
fn an_overdue_element_waits_for_the_crew_and_may_fail_meanwhile() {
    // Overdue at 20, replaced from 32 to 35, overdue at 55, replaced from 56 to 59, and from 80 to 83.
    let ageing = "elements.a={ replace_at_age = '20 h', preventive_restoration = 0 }";
    let results = with(&[CARE, ageing]);
    assert_exact(&results, "element/a/replacements_per_year", 3.0 * 87.66);
    assert_exact(&results, "partial_faults", 0.0);
    // It fails at 33 instead, which wastes an hour of the crew's time.
    let results = with(&[
        CARE,
        ageing,
        "elements.a.shock_failure=33 h",
        "simulation.horizon=50 h",
    ]);
    assert_exact(&results, "mtbf_h", 50.0);
    assert_exact(&results, "team/care/utilisation_pct", 100.0 / 16.0);
    // A passive fault, from 10 h, goes with the replacement.
    let results = with(&[
        CARE,
        ageing,
        "elements.a.partial_failure=10 h",
        "simulation.horizon=40 h",
    ]);
    assert_exact(&results, "partial_faults", 25.0 / 40.0);
}

#[test]
fn shocks_strike_a_degraded_element_only_if_asked() {
    let laws = "elements.a={ partial_failure = '30 h', shock_failure = '40 h' }";
    assert_exact(&with(&[laws]), "failures_per_year", 0.0);
    assert_exact(
        &with(&[laws, "elements.a.shocks_when_degraded=true"]),
        "mtbf_h",
        50.0,
    );

    let overrides = [
        "simulation={ warm_up = '500 h', horizon = '2 years' }",
        "sectors.A.a=4",
        "teams.day.count=4",
        "elements.a.shock_failure={ law = 'exponential', mean = '50 h' }",
        "elements.a.partial_failure={ law = 'exponential', mean = '10 h' }",
        "elements.a.shocks_when_degraded=true",
    ];
    assert_agrees(&simulate(LINE, &overrides, 200), "mtbf_h", 52.0 / 4.0);
}

#[test]
fn a_possession_closes_the_sector_on_shift_only_and_is_no_failure() {
    let work = "elements.a={ initial_age = '985 h', partial_failure = '1000 h', detection = 1, needs_possession = true }";
    let results = with(&[CARE, work]);
    assert_exact(&results, "sector/A/possession_pct", 3.0);
    assert_exact(&results, "unavailability_pct", 0.0);
    assert_exact(&results, "cost/possessions/annual_cost", 30.0 * 87.66);
    // Two crews at work together close the line once.
    let results = with(&[
        CARE,
        work,
        "sectors.B={ km = 0, a = 1 }",
        "teams.care.count=2",
    ]);
    assert_exact(&results, "possession_pct", 3.0);
    assert_exact(&results, "sector/B/possession_pct", 3.0);
}

#[test]
fn calls_that_stop_the_line_go_first_only_if_asked() {
    let overrides = [
        "simulation.horizon=12.5 h",
        "elements.a={ initial_age = '99 h', shock_failure = '100 h', tolerated_faults = 1 }",
        "elements.b={ initial_age = '98 h', shock_failure = '100 h', corrective_repair = '2 h' }",
        "sectors.A.b=1",
        "teams.day.shifts=Mon 08:00-16:00",
    ];
    assert_exact(&with(&overrides), "element/b/mft_h", 10.0);
    let results = with(&[&overrides[..], &["monitoring.outages_first=true"]].concat());
    assert_exact(&results, "element/b/mft_h", 8.0);
    assert_exact(&results, "element/a/mft_h", 11.0);
}

#[test]
fn false_alarms_keep_crews_busy_and_real_calls_waiting() {
    let overrides = [
        "simulation={ warm_up = '500 h', horizon = '2 years' }",
        "sectors.A={ a = 1000000, b = 5 }",
        "elements.a.shock_failure={ law = 'exponential', mean = '1e7 h' }",
        "elements.b.false_alarms={ rate = '0.06 / h', check = '1 h' }",
    ];
    let results = simulate(LINE, &overrides, 200);
    assert_agrees(&results, "false_alarms_per_year", 0.3 * 8766.0);
    assert_agrees(&results, "failures_per_year", 0.1 * 8766.0);
    assert_agrees(&results, "team/day/utilisation_pct", 50.0);
    // The Pollaczek-Khinchine formula, for jobs of 2 h at 0.1 an hour and of 1 h at 0.3.
    assert_agrees(&results, "mft_waiting_h", (0.1 * 4.0 + 0.3) / 2.0 / 0.5);
    assert_exact(&results, "team/day/attendance_share_pct", 100.0);
}

#[test]
fn wear_follows_the_seasons() {
    let march = "elements.a.seasons=[0, 0, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0]";
    // March runs at 12 times the mean, so 6 months of wear are over in the middle of it.
    let results = with(&[
        march,
        "elements.a.shock_failure=6 months",
        "simulation={ warm_up = '2.5 months', horizon = '4 h' }",
    ]);
    assert_exact(&results, "unavailability_pct", 50.0);

    let winter = [
        "elements.a={ seasons = [3, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3], corrective_repair = '0 h' }",
        "elements.a.shock_failure={ law = 'exponential', mean = '50 h' }",
        "simulation={ warm_up = '11 months', horizon = '3 months' }",
    ];
    assert_agrees(&simulate(LINE, &winter, 1000), "mtbf_h", 25.0);
}

#[test]
fn outages_and_years_are_counted() {
    // Two elements fail together, at 40 and at about 82, which makes two outages of four faults.
    assert_exact(
        &with(&["sectors.A.a=2", "elements.a.shock_failure=40 h"]),
        "mtbo_h",
        50.0,
    );

    let overrides = [
        "simulation.horizon=2.5 years",
        "elements.a={ corrective_repair = '0 h', corrective_restoration = 0 }",
        "elements.a.shock_failure={ law = 'weibull', shape = 2, scale = '0.1 years' }",
    ];
    let results = simulate(LINE, &overrides, 1000);
    for (year, rate) in [(1, 100.0), (2, 300.0), (3, 450.0)] {
        assert_agrees(&results, &format!("year/{year}/failures_per_year"), rate);
    }
    let results = with(&[
        "simulation.horizon=100 years",
        "elements.a.shock_failure=3 years",
    ]);
    assert_exact(&results, "year/3 to 4/unavailability_pct", 100.0 / 8766.0);
}

#[test]
fn options_that_cannot_work_are_refused() {
    let desk = Desk::with(&format!("{HEADER}{LINE}"));
    for (set, words) in [
        ("replace_at_age=1year", "needs a preventive team"),
        ("replace_at_age=0h", "above zero"),
        ("seasons=[1,2]", "twelve levels"),
        ("needs_possession=yes", "true or false"),
        (
            "spares={stock=2,reorder_point=2,lead_time=\"1h\"}",
            "must be below `stock`",
        ),
        ("false_alarms.rate=1/year", "has no `check`"),
    ] {
        assert_says(
            &desk.fails(2, &format!("check line.toml --set 'elements.a.{set}'")),
            &[words],
        );
    }
}

#[test]
fn a_held_call_joins_the_back_of_the_queue() {
    // The crew is at `c` from 1 to 11 h. `a` fails at 2 h and gets its spare at 6 h, after `b` has called at 4 h.
    let results = with(&[
        "simulation.horizon=20 h",
        "sectors.A={ b = 1, c = 1 }",
        "elements.a={ shock_failure = '102 h', initial_age = '100 h', spares = { stock = 0, lead_time = '4 h' } }",
        "elements.b={ shock_failure = '104 h', initial_age = '100 h', corrective_repair = '3 h' }",
        "elements.c={ shock_failure = '101 h', initial_age = '100 h', corrective_repair = '10 h' }",
    ]);
    assert_exact(&results, "element/b/mft_h", 14.0 - 4.0);
    assert_exact(&results, "element/a/mft_h", 16.0 - 2.0);
}

#[test]
fn like_failures_at_one_instant_are_answered_in_the_order_of_their_types() {
    let results = with(&[
        "simulation.horizon=19 h",
        "sectors.A={ b = 1 }",
        "elements.a.shock_failure=10 h",
        "elements.b={ shock_failure = '10 h', corrective_repair = '3 h' }",
    ]);
    assert_exact(&results, "element/a/mft_h", 2.0);
    assert_exact(&results, "element/b/mft_h", 5.0);
}

#[test]
fn a_job_of_no_length_at_the_weeks_end_waits_for_the_next_week() {
    // `a` takes the crew's whole week, and `b` is behind it. Its fault lasts until the next week's first shift.
    for (shifts, week, next_shift) in [
        ("Mon-Fri 08:00-16:00", 40, 176.0),
        ("Mon-Sun 00:00-24:00", 168, 168.0),
    ] {
        let results = with(&[
            "simulation.horizon=200 h",
            "sectors.A={ b = 1 }",
            "monitoring.detection=1",
            &format!("teams.care={{ role = 'preventive', shifts = '{shifts}' }}"),
            &format!(
                "elements.a={{ partial_failure = '999 h', initial_age = '999 h', preventive_repair = '{week} h' }}"
            ),
            "elements.b={ partial_failure = '999 h', initial_age = '999 h', preventive_repair = '0 h' }",
        ]);
        let first_ends = if week == 40 { 112.0 } else { 168.0 };
        assert_exact(
            &results,
            "partial_faults",
            (first_ends + next_shift) / 200.0,
        );
    }
}
