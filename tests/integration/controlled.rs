//! The controlled estimator: what it gains, and that its intervals can be trusted.

use fettler::{Interval, Results, RunOptions};

use crate::support::{
    CASE_STUDY, Desk, HEADER, STARTER, assert_says, metric, parse, run, simulate,
};

const PLAIN: &str = "simulation.estimator=plain";

/// Five machines and one crew. With exponential repairs, the long run depends on the mean life alone, whatever its law.
const WORKSHOP: &str = "
    simulation = { warm_up = '2000 h', horizon = '5000 h', estimator = 'controlled' }
    sectors.A = { km = 0, a = 5 }
    elements.a.shock_failure = { law = 'exponential', mean = '100 h' }
    elements.a.corrective_repair = { law = 'exponential', mean = '10 h' }
    teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
    strategies.faster.teams.day.pace = 2
";

/// The share of the time in which some machine is down, where a repair takes this share of a life.
fn share_down(load: f64) -> f64 {
    let weights = (0..5).scan(1.0, |weight, down| {
        *weight *= f64::from(5 - down) * load;
        Some(*weight)
    });
    1.0 - 1.0 / (1.0 + weights.sum::<f64>())
}

#[track_caller]
fn assert_covers_95_times_in_100(life: &str, replications: u64) {
    let scenario = parse(
        &format!("{HEADER}{WORKSHOP}"),
        &[&format!("elements.a.shock_failure={life}")],
    );
    let down = share_down(0.1);
    let known = [
        ("current", "unavailability_pct", 100.0 * down),
        ("current", "mtbf_h", 10.0 / down),
        ("current", "mft_h", 50.0 / down - 100.0),
        (
            "faster",
            "reduction_pct",
            100.0 * (1.0 - share_down(0.05) / down),
        ),
    ];
    let mut covered = [0; 4];
    for seed in 1..=1000 {
        let results = scenario
            .run(&RunOptions::new().seed(seed).replications(replications))
            .unwrap();
        assert!(!results.warnings().join(" ").contains("plain"));
        for (count, (strategy, name, truth)) in covered.iter_mut().zip(known) {
            let interval = results.metric(strategy, "line", "", name).unwrap();
            *count += u32::from((interval.low.unwrap()..=interval.high.unwrap()).contains(&truth));
        }
    }
    println!("{life}, {replications} replications: covered, of 1000: {covered:?}");
    assert!(
        covered.iter().all(|count| (930..=970).contains(count)),
        "{covered:?}"
    );
}

#[test]
#[ignore = "slow"]
fn intervals_cover_a_markov_line() {
    for replications in [30, 300] {
        assert_covers_95_times_in_100("{ law = 'exponential', mean = '100 h' }", replications);
    }
}

#[test]
#[ignore = "slow"]
fn intervals_cover_a_weibull_line_with_a_queue() {
    // The scale of a mean of 100 h.
    let life = format!(
        "{{ law = 'weibull', shape = 2, scale = '{} h' }}",
        200.0 / std::f64::consts::PI.sqrt()
    );
    for replications in [30, 300] {
        assert_covers_95_times_in_100(&life, replications);
    }
}

fn gain(plain: Interval, controlled: Interval) -> f64 {
    let [plain_error, error] = [plain, controlled].map(|found| found.standard_error.unwrap());
    assert!((plain.value - controlled.value).abs() < 4.0 * plain_error);
    (plain_error / error).powi(2)
}

#[test]
fn it_narrows_the_line_its_reductions_and_its_costs_and_leaves_the_sectors() {
    let [plain, controlled] = [&[PLAIN][..], &[]].map(|overrides| run(CASE_STUDY, overrides, 100));
    let gain_in = |strategy, name| {
        let of = |results: &Results| results.metric(strategy, "line", "", name).unwrap();
        gain(of(&plain), of(&controlled))
    };
    assert!(gain_in("current", "unavailability_pct") > 10.0);
    assert!(gain_in("current", "annual_cost") > 4.0);
    assert!(gain_in("surveillance_system", "reduction_pct") > 4.0);
    let path = "sector/S4/unavailability_pct";
    assert_eq!(metric(&plain, path), metric(&controlled, path));
    let best = &controlled.ranking()[0];
    let now = metric(&controlled, "unavailability_pct").unwrap().value;
    assert!(
        (100.0 * (1.0 - best.headline.value / now) - best.reduction_pct.unwrap().value).abs()
            < 1e-6
    );
}

#[test]
fn with_too_few_replications_or_no_usable_law_it_is_plain_and_says_so() {
    let few = run(STARTER, &[], 29);
    assert_eq!(few.metrics(), run(STARTER, &[PLAIN], 29).metrics());
    assert_says(
        &few.warnings().join(" "),
        &["needs 30 replications", "plain"],
    );
    assert!(run(STARTER, &[], 30).warnings().is_empty());
    let rare = run(STARTER, &["simulation.horizon=1 week"], 40);
    assert_says(&rare.warnings().join(" "), &["too few draws"]);
    let fixed = simulate(
        WORKSHOP,
        &["elements.a={ shock_failure = '90 h', corrective_repair = '1 h' }"],
        40,
    );
    assert_says(&fixed.warnings().join(" "), &["no law that it can use"]);
}

#[test]
fn a_repair_law_with_a_rare_far_value_is_no_control() {
    let has_a_control = |short_repairs: usize| {
        let values = "1, ".repeat(short_repairs);
        let repair = format!("{{ law = 'empirical', unit = 'h', values = [{values} 20] }}");
        let kind = format!("elements.a={{ shock_failure = '90 h', corrective_repair = {repair} }}");
        let warnings = simulate(WORKSHOP, &[&kind], 40).warnings().join(" ");
        !warnings.contains("no law that it can use")
    };
    assert!(has_a_control(50) && !has_a_control(400));
}

#[test]
fn very_many_strategies_share_the_controls_of_current() {
    let strategy =
        |number| format!("strategies.s{number} = {{ label = '', teams.day.pace = 1.{number} }}\n");
    let body = format!("{WORKSHOP}{}", String::from_iter((10..40).map(strategy)));
    let many = simulate(&body, &[], 60);
    let path = "unavailability_pct";
    assert_eq!(
        metric(&many, path),
        metric(&simulate(WORKSHOP, &[], 60), path)
    );
    let of_last = |results: &Results| results.metric("s39", "line", "", path).unwrap();
    assert!(gain(of_last(&simulate(&body, &[PLAIN], 60)), of_last(&many)) > 4.0);
    let distance = of_last(&many).value - 100.0 * share_down(0.1 / 1.39);
    assert!(distance.abs() < 4.0 * of_last(&many).standard_error.unwrap());
}

#[test]
fn threads_shards_and_resuming_give_the_same_bytes() {
    let desk = Desk::with(&format!("{HEADER}{WORKSHOP}"));
    let run = "run line.toml --replications 90";
    desk.succeeds(&format!("{run} --threads 1 --out whole"));
    desk.succeeds("run line.toml --replications 7 --threads 3 --out resumed");
    desk.succeeds(&format!("{run} --resume --out resumed"));
    for shard in 1..=4 {
        desk.succeeds(&format!("{run} --shard {shard}/4 --out {shard}"));
    }
    desk.succeeds("merge 4 2 1 3 --out merged");
    assert!(
        desk.tables("resumed") == desk.tables("whole")
            && desk.tables("merged") == desk.tables("whole")
    );
    let said = desk.fails(
        2,
        "run line.toml --set strategies.faster.simulation.estimator=plain",
    );
    assert_says(&said, &["cannot differ between strategies"]);
}
