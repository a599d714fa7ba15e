//! Costs and workload against a hand calculation, and what spending buys.

use crate::support::{Desk, STARTER, assert_exact, assert_says, run, simulate};

/// The faults come at 5000 h (08:00), 10004.5 h (20:30) and 15010 h (10:00), and last 4.5, 5.5 and
/// 4.5 h. The day crew is back 1 h and 3 h after its shift. Only the first falls in year 1.
const LINE: &str = "
    simulation.horizon = '2 years'
    sectors.A = { km = 30, a = 1 }
    elements.a.shock_failure = '5000 h'
    elements.a.corrective_repair = '4 h'
    elements.a.spares = { stock = 2, lead_time = '100 h' }
    elements.a.costs = { corrective = 1000, holding = '1 / h' }
    inspections.coach = { every = '1 year', costs.pass = 700 }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60, shifts = 'Mon-Sun 00:00-12:00', costs = { crew = '50000 / year', overtime = '100 / h', km = 0.5 } }
    teams.standby = { role = 'on-call', base_km = 0, speed_kmh = 60, mobilisation = '1 h', costs = { crew = '10000 / year', call = 300, km = 1 } }
    costs = { discount_rate = 0.1, downtime = '2000 / h', investments.depot = 100000, running.depot = '5000 / year' }
";

#[test]
fn costs_equal_a_hand_calculation() {
    let results = simulate(LINE, &[], 2);
    let investment = 100_000.0 / (1.0 / 1.1 + 1.0 / 1.21);
    for (category, in_two_years) in [
        ("crews", 120_000.0),
        ("call_fees", 300.0),
        ("overtime", 400.0),
        ("distance", 60.0 + 60.0),
        ("inspections", 700.0),
        ("parts", 3000.0),
        ("spares", 2.0 * 17_532.0 - 300.0),
        ("running", 10_000.0),
        ("possessions", 0.0),
        ("downtime", 29_000.0),
        ("investment", 2.0 * investment),
    ] {
        assert_exact(
            &results,
            &format!("cost/{category}/annual_cost"),
            in_two_years / 2.0,
        );
    }
    let first = 65_000.0 + 100.0 + 30.0 + 1000.0 + 9000.0 + 17_432.0;
    let second = 65_000.0 + 300.0 + 300.0 + 90.0 + 2000.0 + 20_000.0 + 700.0 + 17_332.0;
    assert_exact(
        &results,
        "net_present_cost",
        100_000.0 + first / 1.1 + second / 1.21,
    );
    assert_exact(&results, "annual_cost", (first + second) / 2.0 + investment);
    assert_exact(
        &results,
        "annual_spend",
        (first + second - 29_000.0) / 2.0 + investment,
    );
}

#[test]
fn workload_equals_a_hand_calculation() {
    let results = simulate(LINE, &[], 2);
    assert_exact(&results, "team/day/jobs_per_year", 1.0);
    assert_exact(&results, "team/day/busy_h_per_year", 5.0);
    assert_exact(&results, "team/day/overtime_h_per_year", 2.0);
    assert_exact(&results, "team/day/km_per_year", 60.0);
    assert_exact(
        &results,
        "team/day/utilisation_pct",
        100.0 * 6.0 / (731.0 * 12.0),
    );
    assert_exact(&results, "team/standby/busy_h_per_year", 3.0);
}

#[test]
fn downtime_can_be_weighted_by_traffic() {
    // The level is 2 until noon, so the fault comes at 10:00, and 2 h of it count double.
    let overrides = [
        "simulation.horizon=1 day",
        "traffic={ 'Mon-Sun 00:00-12:00' = 1, otherwise = 0 }",
        "elements.a.shock_failure=20 h",
        "costs.downtime_follows_traffic=true",
    ];
    let results = simulate(LINE, &overrides, 2);
    assert_exact(&results, "traffic_unavailability_pct", 100.0 * 4.0 / 24.0);
    assert_exact(&results, "cost/downtime/annual_cost", 8000.0 * 365.25);
}

#[test]
fn an_hour_avoided_has_its_price_and_a_dearer_worse_strategy_is_off_the_front() {
    let strategies = "
        strategies.near = { running_cost = '900 / year', teams.standby.mobilisation = '0 h' }
        strategies.waste = { investment = 1000 }
        strategies.both = { combines = ['near', 'waste'], running_cost = '100 / year' }
    ";
    let results = simulate(
        &format!("{LINE}{strategies}"),
        &["costs.discount_rate=0", "elements.a.costs.holding=0 / h"],
        2,
    );
    let of = |strategy, name| {
        results
            .metric(strategy, "line", "", name)
            .map(|found| found.value)
    };
    // The third fault comes an hour sooner too, which saves an hour of overtime.
    assert!((of("near", "cost_per_hour_avoided").unwrap() - (900.0 - 50.0) / 0.5).abs() < 1e-4);
    assert_eq!(of("waste", "cost_per_hour_avoided"), None);
    assert!(
        (of("both", "annual_spend").unwrap() - of("near", "annual_spend").unwrap() - 600.0).abs()
            < 1e-6
    );

    let desk = Desk::new();
    results.write(desk.path("out")).unwrap();
    let table = desk.read("out/costs.csv");
    let front: Vec<_> = table
        .lines()
        .skip(1)
        .map(|row| {
            (
                row.split(',').next().unwrap(),
                row.rsplit(',').next().unwrap(),
            )
        })
        .collect();
    assert_eq!(
        front,
        [
            ("current", "yes"),
            ("waste", "no"),
            ("near", "yes"),
            ("both", "no")
        ]
    );
}

#[test]
fn prices_need_a_costs_table_and_none_is_reported_without_one() {
    assert!(
        run(STARTER, &[], 2)
            .metrics()
            .iter()
            .all(|row| !row.name.contains("cost"))
    );
    let desk = Desk::with(STARTER);
    for (set, words) in [
        ("teams.day.costs.km=1", "no [costs] table"),
        ("strategies.longer_shifts.investment=5", "[costs]"),
        ("costs.downtime=500", "has no unit"),
        ("costs.discount_rate=4", "is above 1"),
    ] {
        assert_says(
            &desk.fails(2, &format!("check line.toml --set {set}")),
            &[words],
        );
    }
}
