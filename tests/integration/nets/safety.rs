//! Monitors, failure injection, and the study of CTCS-3.

use fettler::{Analysis, AnalysisOptions};

use super::{analyse, assert_values, exact, simulate};
use crate::support::{Desk, assert_agrees, assert_exact, assert_says, metric, parse, run};

const TIMED: &str = include_str!("../../../scenarios/train-control.toml");
const UNTIMED: &str = include_str!("../../../scenarios/train-control-untimed.toml");

const SHOCKS: &str = "
simulation.horizon = '10 h'
analysis.times = ['4 h']
constants.rate = 0.1
transitions.shock.rate = 'rate'
monitors.shocks = { firings = 'shock', hazard = true }
";

#[test]
fn hazards_at_a_constant_rate_have_their_closed_forms() {
    let results = simulate(SHOCKS, &[], 40_000);
    for (path, value) in [
        ("monitor/shocks/count", 1.0),
        ("net//hazard_rate", 0.1),
        ("net//mean_time_to_hazard", 10.0),
        ("net//safe_through_horizon", (-1.0_f64).exp()),
        ("net//safe_until_4h", (-0.4_f64).exp()),
    ] {
        assert_agrees(&results, path, value);
    }
    assert!(results.warnings().is_empty());
}

#[test]
fn a_hazard_that_was_never_seen_still_has_a_bound() {
    let results = simulate(SHOCKS, &["constants.rate=1e-12"], 300);
    let [rate, time, safe] = ["hazard_rate", "mean_time_to_hazard", "safe_through_horizon"]
        .map(|name| metric(&results, &format!("net//{name}")).unwrap());
    // At the bound, 3000 h without a hazard have a chance of 5 %.
    assert!(((-3000.0 * rate.high.unwrap()).exp() - 0.05).abs() < 1e-9);
    assert!((rate.high.unwrap() * time.low.unwrap() - 1.0).abs() < 1e-9);
    assert_eq!(
        (rate.value, time.value, safe.value),
        (0.0, f64::INFINITY, 1.0)
    );
    assert!((0.985..0.99).contains(&safe.low.unwrap()));
    let always = simulate(SHOCKS, &["measures.sound=true"], 300);
    assert!((0.985..0.995).contains(&metric(&always, "measure/sound/mean").unwrap().low.unwrap()));
}

#[test]
fn a_monitor_counts_entries_and_time_and_may_stop_the_replication() {
    let net = "
        simulation.horizon = '100 h'
        places = { up = 1, down = 0 }
        transitions.fail = { from = 'up', to = 'down', delay = '3 h' }
        transitions.mend = { from = 'down', to = 'up', delay = '1 h' }
        monitors.outages = { condition = 'down == 1', hazard = true }
        monitors.repairs = { firings = ['mend'] }";
    let whole = simulate(net, &[], 2);
    for (path, value) in [
        ("monitor/outages/count", 25.0),
        ("monitor/outages/time_share", 0.25),
        ("monitor/repairs/count", 24.0),
        ("net//mean_time_to_hazard", 3.0),
        ("net//safe_time_share", 0.75),
    ] {
        assert_exact(&whole, path, value);
    }
    let stopped = simulate(net, &["monitors.outages.stop=2"], 2);
    for (path, value) in [
        ("net//mean_duration", 7.0),
        ("monitor/repairs/count", 1.0),
        ("place/down/mean_tokens", 1.0 / 7.0),
    ] {
        assert_exact(&stopped, path, value);
    }
}

const INJECTED: &str = "
simulation = { horizon = '100000 h', warm_up = '500 h' }
instances.unit = { module = 'failure_injection', constants = { mttf = '50 h', detection_time = '20 h', repair_time = '4 h' } }
";

#[test]
fn failure_injection_agrees_with_its_markov_chain() {
    // A cycle passes through each state for this long on average, whatever the law of the repair.
    let stays = [
        ("ok", 50.0),
        ("undetected", 0.05 * 20.0),
        ("fail_hazardous", 0.10 * 20.0),
        ("fail_safe", 4.0),
    ];
    let cycle: f64 = stays.iter().map(|(_, stay)| stay).sum();
    let solved = analyse(
        INJECTED,
        &["monitors.danger={ condition = 'unit.fail_hazardous == 1', hazard = true }"],
    );
    let simulated = [
        &[][..],
        &["instances.unit.constants={ exponential_repair = false, repair_spread = '1 h' }"],
    ]
    .map(|overrides| simulate(INJECTED, overrides, 200));
    for (place, stay) in stays {
        let path = format!("place/unit.{place}/mean_tokens");
        assert_values(&solved, &[(&path, stay / cycle)]);
        simulated
            .iter()
            .for_each(|results| assert_agrees(results, &path, stay / cycle));
    }
    // Ten failures on average, the first nine of them safe.
    assert_values(
        &solved,
        &[(
            "net//mean_time_to_hazard",
            10.0 * 50.0 + 9.0 * (4.0 + 20.0 * 0.05 / 0.9),
        )],
    );
}

fn explored(overrides: &[&str]) -> Analysis {
    parse(UNTIMED, overrides)
        .analyse(&AnalysisOptions::new())
        .unwrap()
}

#[test]
fn the_untimed_variant_has_the_papers_properties() {
    let found = explored(&[]);
    for name in [
        "invalid_dead_markings",
        "dead_transitions",
        "self_loop_terminals",
        "livelocks",
        "live_transitions",
        "home_markings",
    ] {
        assert_eq!(exact(&found, &format!("graph//{name}")), 0.0, "{name}");
    }
    assert!(exact(&found, "graph//dead_markings") > 0.0);
    assert_eq!(
        exact(&found, "graph//components"),
        exact(&found, "graph//markings")
    );
    for section in ["s121", "s131", "s141"] {
        assert_eq!(
            exact(&found, &format!("monitor/hazards_{section}/reachable")),
            1.0
        );
    }
    assert_values(
        &explored(&["constants.tcc_can_fail=false"]),
        &[
            ("net//hazard_reachable", 0.0),
            ("graph//invalid_dead_markings", 0.0),
        ],
    );
}

#[test]
fn a_broken_guard_of_the_rbc_is_found_with_the_way_to_the_hazard() {
    let desk = Desk::with(UNTIMED);
    let printed = desk.succeeds("analyse line.toml --set constants.tcc_can_fail=false --set modules.rbc.transitions.authority_stands.guard=true").out;
    assert_says(
        &printed,
        &[
            "A shortest way to a hazard",
            "rbc.authority_stands (track = [occupied, occupied, free, free], b = 1, end = 4)",
            "two_trains[1]",
        ],
    );
}

#[test]
fn a_train_that_is_left_without_authority_is_an_invalid_end() {
    assert!(
        exact(
            &explored(&["constants.tcc_wrong_output=silence"]),
            "graph//invalid_dead_markings"
        ) > 0.0
    );
}

#[test]
fn both_variants_have_the_same_control_system() {
    let [timed, untimed] =
        [TIMED, UNTIMED].map(|text| text.split_once("# ---- The control system").unwrap().1);
    assert_eq!(timed, untimed);
}

#[test]
fn hazards_rise_with_the_failure_rate_of_the_tcc_and_vanish_without_it() {
    let study = |mttf: &str| {
        run(
            TIMED,
            &[
                "simulation.horizon=100000 s",
                &format!("constants.tcc_mttf={mttf}"),
            ],
            12,
        )
    };
    let [never, rarely, often] = ["1e12 years", "50 min", "3 min"].map(study);
    assert_exact(&never, "monitor/hazards/count", 0.0);
    let [rarely_found, often_found] =
        [&rarely, &often].map(|results| metric(results, "monitor/hazards/count").unwrap());
    assert!(0.0 < rarely_found.low.unwrap() && rarely_found.high < often_found.low);
    let by_section = ["s121", "s131", "s141"].map(|section| {
        metric(&often, &format!("monitor/hazards_{section}/count"))
            .unwrap()
            .value
    });
    assert_exact(&often, "monitor/hazards/count", by_section.iter().sum());

    // With the line to itself, Train-123 crosses a block every 26 s.
    let alone = run(
        TIMED,
        &[
            "simulation.horizon=2601 s",
            "constants.train_interval=1000 years",
        ],
        2,
    );
    assert_exact(
        &alone,
        "transition/movement.leave_123/throughput",
        100.0 / 2601.0,
    );
}
