//! The intervals of hazards that are seldom seen.

use fettler::{Interval, Results, RunOptions};

use super::{HEADER, simulate};
use crate::support::{Desk, assert_agrees, assert_says, metric, parse};

const STEADY: &str = "
simulation.horizon = '1000 h'
constants.rate = 1e-3
transitions.shock.rate = 'rate'
monitors.shocks = { firings = 'shock', hazard = true }
";

/// Each fault lets five trains through on average.
const BURSTS: &str = "
simulation.horizon = '1000 h'
constants.rate = 1e-3
places.faulty = 0
transitions.fail = { to = 'faulty', rate = 'rate / 5' }
transitions.pass = { from = 'faulty', to = 'faulty', weight = 4 }
transitions.last = { from = 'faulty' }
monitors.passes = { firings = ['pass', 'last'], hazard = true }
";

const WEAR: &str = "
time_unit = 'year'
simulation.horizon = '5 years'
places = { sound = 1, broken = 0 }
transitions.wear = { from = 'sound', to = 'broken', delay = { law = 'weibull', shape = 4, scale = 20 } }
monitors.breakage = { condition = 'broken == 1', hazard = true }
";
/// 20 Γ(1.25)
const MEAN_LIFE: f64 = 18.128_049_541;

fn covers(found: Interval, truth: f64) -> bool {
    (found.low.unwrap()..=found.high.unwrap()).contains(&truth)
}

fn mean_time(results: &Results) -> Interval {
    metric(results, "net//mean_time_to_hazard").unwrap()
}

/// Of 1,000 seeds, those whose interval holds the true rate.
fn coverage(net: &str, expected_hazards: f64) -> usize {
    const REPLICATIONS: u32 = 100;
    let rate = expected_hazards / (1000.0 * f64::from(REPLICATIONS));
    let scenario = parse(
        &format!("{HEADER}{net}"),
        &[&format!("constants.rate={rate:e}")],
    );
    let is_covered = |&seed: &u64| {
        let options = RunOptions::new()
            .replications(REPLICATIONS.into())
            .seed(seed)
            .threads(1);
        covers(
            metric(&scenario.run(&options).unwrap(), "net//hazard_rate").unwrap(),
            rate,
        )
    };
    let covered = (1..=1000).filter(is_covered).count();
    println!("{expected_hazards} hazards expected: {covered} of 1000");
    covered
}

#[test]
fn the_interval_of_a_hazard_rate_covers_the_truth() {
    for expected_hazards in [0.5, 3.0, 30.0] {
        assert!(coverage(STEADY, expected_hazards) >= 930);
    }
}

#[test]
fn it_does_so_too_for_hazards_that_come_in_bursts() {
    for expected_hazards in [50.0, 150.0] {
        assert!(coverage(BURSTS, expected_hazards) >= 930);
    }
    let few = simulate(BURSTS, &["constants.rate=5e-4"], 100);
    assert_says(
        &few.warnings().join("\n"),
        &["few replications saw `passes`", "bursts"],
    );
}

#[test]
fn three_replications_that_agree_have_poissons_bounds() {
    let results = simulate(WEAR, &["simulation.horizon=100 years"], 3);
    for (path, exposure) in [
        ("net//hazard_rate", 300.0),
        ("transition/wear/throughput", 300.0),
        ("monitor/breakage/count", 3.0),
    ] {
        let found = metric(&results, path).unwrap();
        assert!(
            (found.low.unwrap() * exposure - 0.6187).abs() < 0.02,
            "{path}: {found:?}"
        );
        assert!(
            (found.high.unwrap() * exposure - 8.7673).abs() < 0.02,
            "{path}: {found:?}"
        );
    }
}

#[test]
fn a_mean_time_beyond_the_horizon_has_only_a_lower_bound() {
    // The same wear in four exponential stages, and a rare shock that hides the wear behind it.
    let stages = "
        time_unit = 'year'
        places.worn = 0
        transitions.wear = { to = 'worn', inhibit = { worn = 4 }, rate = '4 / 18' }
        monitors.breakage = { condition = 'worn == 4', hazard = true }";
    let shock = "transitions.shock={ from = 'sound', to = 'broken', rate = 1e-3 }";
    for (net, overrides, truth) in [
        (WEAR, &[][..], MEAN_LIFE),
        (stages, &["simulation.horizon=5 years"], 18.0),
        (
            WEAR,
            &["transitions.wear.delay=18", shock],
            1000.0 * -(-0.018_f64).exp_m1(),
        ),
    ] {
        let results = simulate(net, overrides, 20_000);
        let found = mean_time(&results);
        assert!(covers(found, truth) && found.low > Some(4.9), "{found:?}");
        assert!((found.value - 5.0).abs() < 1e-9, "{found:?}");
        assert_says(
            &results.warnings()[0],
            &["`breakage`", "only a lower bound", "simulation.horizon"],
        );
    }
    let unseen = simulate(WEAR, &["transitions.wear.delay=18"], 1000);
    assert!(covers(mean_time(&unseen), 18.0) && mean_time(&unseen).low > Some(4.9));
    assert_says(&unseen.warnings()[0], &["only a lower bound"]);
}

#[test]
fn a_horizon_that_is_long_enough_gives_the_mean_life() {
    let results = simulate(WEAR, &["simulation.horizon=60 years"], 5000);
    assert_agrees(&results, "net//mean_time_to_hazard", MEAN_LIFE);
    assert!(mean_time(&results).high < Some(19.0) && results.warnings().is_empty());
}

#[test]
fn a_rate_that_the_net_shows_to_be_constant_reaches_beyond_the_horizon() {
    let repairable = [
        "transitions.wear.rate=0.05",
        "transitions.mend={ from = 'broken', to = 'sound', delay = 1 }",
    ];
    let results = simulate(WEAR, &repairable, 60_000);
    assert_agrees(&results, "net//mean_time_to_hazard", 20.0);
    assert!(mean_time(&results).high < Some(21.0) && results.warnings().is_empty());

    // After a warm-up the part may be under repair, and a rival may take its token for good.
    for change in [
        "simulation.warm_up=1 year",
        "transitions.scrap={ from = 'sound', rate = 0.01 }",
    ] {
        let results = simulate(WEAR, &[&repairable[..], &[change]].concat(), 100);
        assert_eq!(mean_time(&results).high, Some(f64::INFINITY), "{change}");
    }
}

#[test]
fn a_ranking_shows_a_mean_time_that_was_cut_short_as_a_bound() {
    let desk = Desk::with(&format!(
        "{HEADER}{WEAR}analysis.maximise = 'mean_time_to_hazard'\nstrategies.weaker.transitions.wear.delay.scale = 10"
    ));
    let printed = desk
        .succeeds("run line.toml --replications 2000 --out out")
        .out;
    assert_says(&printed, &["over 4.9"]);
    assert!(!printed.contains("inf"), "{printed}");
}

#[test]
fn a_strategy_that_saw_no_hazard_has_the_longest_mean_time() {
    let strategies = "strategies.sound.transitions.wear.delay.scale = 1e6
        strategies.weaker.transitions.wear.delay.scale = 1";
    let desk = Desk::with(&format!(
        "{HEADER}{WEAR}analysis.maximise = 'mean_time_to_hazard'\n{strategies}"
    ));
    let printed = desk
        .succeeds("run line.toml --replications 2000 --out out")
        .out;
    assert!(
        !printed.contains("inf") && !printed.contains("NaN"),
        "{printed}"
    );
    let ranking = desk.read("out/ranking.csv");
    // Neither the best two's gain, nor their order, is known.
    assert_says(
        &ranking,
        &[
            "1,sound,sound,,,,,,,,,no,",
            "2,current,Current,,,,,,,,,yes,",
            "3,weaker,weaker,,,,,,,,,,",
        ],
    );
}

#[test]
fn a_pair_that_is_mended_quickly_reaches_beyond_the_horizon() {
    let pair = "
        simulation.horizon = '2000 h'
        places = { up = 2, down = 0 }
        transitions.fail = { from = 'up', to = 'down', rate = 0.01, servers = 2 }
        transitions.mend = { from = 'down', to = 'up', rate = 2 }
        monitors.dark = { condition = 'up == 0', hazard = true }";
    let results = simulate(pair, &[], 80_000);
    // (3 λ + μ) / 2 λ²
    assert_agrees(&results, "net//mean_time_to_hazard", 10_150.0);
    assert!(mean_time(&results).high < Some(11_000.0));
    assert_says(&results.warnings()[0], &["assumes a constant rate"]);
}

#[test]
fn mean_times_without_an_upper_bound_are_not_told_apart() {
    // The weaker part fails more often within the horizon, yet nothing bounds either mean.
    let desk = Desk::with(&format!(
        "{HEADER}{WEAR}analysis.maximise = 'mean_time_to_hazard'\nstrategies.weaker.transitions.wear.delay.scale = 10"
    ));
    let printed = desk.succeeds("run line.toml --precision 50% --out out");
    assert_says(&printed.err, &["says nothing of a mean time"]);
    assert!(desk.json("out/run.json")["precision_pct"].is_null());
    desk.succeeds("run line.toml --replications 2000 --out out");
    assert_says(
        &desk.read("out/ranking.csv"),
        &["1,current,Current,,,,,,,,,no,", "2,weaker,"],
    );
}
