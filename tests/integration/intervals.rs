//! The intervals mean what they say, and pairing narrows them.

use fettler::RunOptions;

use crate::support::{CASE_STUDY, HEADER, STARTER, parse, run};

#[test]
fn intervals_cover_a_known_answer_95_times_in_100() {
    let body = "
        simulation = { warm_up = '200 h', horizon = '10000 h' }
        sectors.A = { km = 0, a = 1 }
        elements.a.shock_failure = { law = 'exponential', mean = '90 h' }
        elements.a.corrective_repair = { law = 'exponential', mean = '10 h' }
        teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60 }
        strategies.faster.teams.day.pace = 2
    ";
    let scenario = parse(&format!("{HEADER}{body}"), &[]);
    let known = [
        ("current", "unavailability_pct", 10.0),
        ("current", "mtbf_h", 100.0),
        ("current", "mft_h", 10.0),
        ("current", "ft_variance_h2", 100.0),
        ("faster", "reduction_pct", 100.0 * (1.0 - 5.0 / 95.0 / 0.1)),
    ];
    let mut covered = [0; 5];
    for seed in 1..=1000 {
        let results = scenario
            .run(&RunOptions::new().seed(seed).replications(40).threads(1))
            .unwrap();
        for (count, (strategy, name, truth)) in covered.iter_mut().zip(known) {
            let interval = results.metric(strategy, "line", "", name).unwrap();
            *count += u32::from((interval.low.unwrap()..=interval.high.unwrap()).contains(&truth));
        }
    }
    println!("covered, of 1000: {covered:?}");
    assert!(
        covered.iter().all(|count| (930..=970).contains(count)),
        "{covered:?}"
    );
}

#[test]
#[ignore = "slow"]
fn the_case_study_has_the_papers_order_and_narrow_paired_intervals() {
    let results = run(CASE_STUDY, &[], 1000);
    let order: Vec<&str> = results
        .ranking()
        .iter()
        .map(|rank| rank.strategy.as_str())
        .collect();
    let published = [
        "supervision_centre",
        "domicile_relocation",
        "surveillance_system",
        "second_preventive_team",
        "second_corrective_team",
        "current",
    ];
    assert_eq!(order, published);
    assert!(
        results.ranking()[..5]
            .iter()
            .all(|rank| rank.beats_next == Some(true))
    );
    assert!(results.warnings().is_empty());

    let current = results.ranking()[5].headline;
    assert_eq!(format!("{:.2}", current.value), "1.12");

    // The controls take out the luck that strategies share, so the gain from pairing shows in plain means.
    let plain = run(CASE_STUDY, &["simulation.estimator=plain"], 1000);
    let current = plain.ranking()[5].headline;
    for (place, least_gain) in [(0, 8.0), (2, 2.0)] {
        let rank = &plain.ranking()[place];
        let other = rank.headline;
        let relative =
            [current, other].map(|estimate| estimate.standard_error.unwrap() / estimate.value);
        let independent = 100.0 * other.value / current.value * relative[0].hypot(relative[1]);
        let gain = independent / rank.reduction_pct.unwrap().standard_error.unwrap();
        println!("{}: {gain:.1} times narrower", rank.strategy);
        assert!(gain >= least_gain, "{}: {gain}", rank.strategy);
    }
}

#[test]
fn strategies_that_are_the_same_cannot_be_told_apart() {
    let results = run(STARTER, &["strategies.twin.label=Twin"], 200);
    let rows: Vec<_> = results
        .ranking()
        .iter()
        .map(|rank| (rank.strategy.as_str(), rank.beats_next))
        .collect();
    assert_eq!(
        rows,
        [
            ("longer_shifts", Some(true)),
            ("current", Some(false)),
            ("twin", None)
        ]
    );
}

/// Renaming the sectors changes their draws and nothing else.
#[test]
fn equal_strategies_are_seldom_told_apart_however_many_there_are() {
    let mut text = STARTER.replace("strategies.longer_shifts", "#");
    for n in 0..6 {
        text += &format!(
            "strategies.s{n}.sectors = {{ north.switch = 0, south.switch = 0, \
             n{n} = {{ km = 0, switch = 12 }}, s{n} = {{ km = 40, switch = 8 }} }}\n"
        );
    }
    let scenario = parse(&text, &[]);
    let misled = (1..=200).filter(|&seed| {
        let results = scenario
            .run(&RunOptions::new().seed(seed).replications(10).threads(1))
            .unwrap();
        results
            .ranking()
            .iter()
            .any(|rank| rank.beats_next == Some(true))
    });
    assert!(misled.count() <= 10);
}
