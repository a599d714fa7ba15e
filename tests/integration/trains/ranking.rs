//! Ranking by the trains' metrics, through every command that ranks.

use fettler::{RunOptions, Scenario, jobs};

use crate::support::{Desk, STARTER, assert_says, parse, project, run};

fn regional(rank_by: &str) -> Scenario {
    let mut scenario = Scenario::load(project().join("scenarios/regional-network.toml")).unwrap();
    scenario
        .set(
            "simulation",
            &format!("{{ horizon = '2 years', rank_by = '{rank_by}' }}"),
        )
        .unwrap();
    scenario
}

fn few() -> RunOptions {
    RunOptions::new().replications(24)
}

#[test]
fn a_reduction_is_positive_where_the_ranking_metric_is_better() {
    type Gain = fn(f64, f64) -> f64;
    let gains: [(&str, Gain); 3] = [
        ("lost_min_per_year", |now, then| 1.0 - then / now),
        ("punctuality_pct", |now, then| {
            1.0 - (100.0 - then) / (100.0 - now)
        }),
        ("mtbo_h", |now, then| then / now - 1.0),
    ];
    for (name, gain) in gains {
        let results = regional(name).run(&few()).unwrap();
        let of = |strategy: &str, name| results.metric(strategy, "line", "", name).unwrap().value;
        let reductions = Vec::from_iter(
            results
                .ranking()
                .iter()
                .map(|rank| rank.reduction_pct.unwrap().value),
        );
        assert!(
            reductions.is_sorted_by(|a, b| a >= b) && reductions[0] > reductions[3],
            "{name}: {reductions:?}"
        );
        for (rank, reduction) in results.ranking().iter().zip(reductions) {
            assert_eq!(rank.headline.value, of(&rank.strategy, name));
            assert!(
                (reduction - 100.0 * gain(of("current", name), rank.headline.value)).abs() < 1e-6,
                "{name}"
            );
            let less_down = 1.0
                - of(&rank.strategy, "unavailability_pct") / of("current", "unavailability_pct");
            assert!((of(&rank.strategy, "reduction_pct") - 100.0 * less_down).abs() < 1e-9);
        }
    }
}

#[test]
fn lost_minutes_add_up_by_sector_and_by_type() {
    let results = regional("lost_min_per_year").run(&few()).unwrap();
    let total = |scope| -> f64 {
        let rows = results
            .metrics()
            .iter()
            .filter(|row| row.scope == scope && row.name == "lost_min_per_year");
        rows.map(|row| row.estimate.unwrap().value).sum()
    };
    assert!(total("line") > 1000.0);
    for scope in ["sector", "element"] {
        assert!((total(scope) / total("line") - 1.0).abs() < 1e-9, "{scope}");
    }
}

#[test]
fn shards_threads_and_resuming_give_the_same_bytes() {
    let desk = Desk::new();
    desk.succeeds("example regional-network");
    let run = |options: &str| {
        desk.succeeds(&format!(
            "run regional-network.toml --set simulation.horizon=1year {options}"
        ))
    };
    run("--replications 12 --threads 1 --out whole");
    run("--replications 5 --out resumed");
    run("--replications 12 --resume --out resumed");
    run("--replications 12 --shard 1/2 --out one");
    run("--replications 12 --shard 2/2 --out two");
    desk.succeeds("merge two one --out merged");
    for folder in ["resumed", "merged"] {
        assert_eq!(desk.tables(folder), desk.tables("whole"));
    }
    let ranking = desk.read("whole/ranking.csv");
    assert_says(
        &ranking,
        &[
            "replications,ranked_by,value,low,high",
            ",12,lost_min_per_year,",
        ],
    );
    assert!(
        ranking
            .lines()
            .nth(1)
            .unwrap()
            .split(',')
            .all(|cell| !cell.is_empty())
    );

    let feed = "regional/gtfs/frequencies.txt";
    desk.write(feed, desk.read(feed).replace(",1800", ",1200"));
    let again = "run regional-network.toml --set simulation.horizon=1year --replications 20 --resume --out whole";
    assert_says(&desk.fails(2, again), &[feed]);
}

#[test]
fn precision_is_that_of_the_ranking_metric() {
    let scenario = regional("cancelled_trains_per_year");
    let results = jobs::Run::new(&scenario)
        .precision_pct(3.0)
        .run(&())
        .unwrap();
    let widths = results
        .ranking()
        .iter()
        .map(|rank| rank.headline.high.unwrap() / rank.headline.value - 1.0);
    let widest = widths.fold(0.0, f64::max);
    assert!(
        (0.02..=0.03).contains(&widest),
        "{widest} after {}",
        results.replications()
    );
}

#[test]
fn optimising_goes_the_way_that_is_better() {
    let text = std::fs::read_to_string(project().join("scenarios/starter.toml")).unwrap();
    let trains =
        "timetable.services.all={ calls = ['north', 'south'], speed_kmh = 80, every = '20 min' }";
    for name in ["lost_min_per_year", "punctuality_pct"] {
        let scenario = parse(&text, &[trains, &format!("simulation.rank_by={name}")]);
        let job = jobs::Optimise::new(&scenario).vary("monitoring.call_delay=60min,0min,30min");
        let optimum = job.options(few()).run(&()).unwrap();
        assert_eq!(
            (&optimum.values[0][..], &optimum.measures[0].0[..]),
            ("0min", name)
        );
    }
}

#[test]
fn a_sweep_and_a_calibration_follow_the_lost_minutes() {
    let scenario = regional("lost_min_per_year");
    let options = few().only("current");
    let sweep = jobs::Sweep::new(&scenario).vary("monitoring.call_delay=10min,25min");
    let points = sweep.options(options.clone()).run(&()).unwrap();
    let slower = points[1].ranking[0].headline.value;
    let job = jobs::Calibrate::new(&scenario).adjust("monitoring.call_delay");
    let found = job
        .observed("lost_min_per_year", slower)
        .options(options)
        .run(&())
        .unwrap();
    assert!(
        (found.adjustments[0].factor - 2.5).abs() < 0.3,
        "{:?}",
        found.adjustments
    );
}

#[test]
fn a_line_without_trains_can_be_ranked_by_its_own_metrics_alone() {
    let results = run(STARTER, &["simulation.rank_by=mft_h"], 20);
    assert_eq!(
        Some(results.ranking()[0].headline),
        results.ranking()[0].mft_h
    );
    for (change, said) in [
        (
            "simulation.rank_by=lost_min_per_year",
            "needs a [timetable]",
        ),
        (
            "simulation.rank_by=bad_year_unavailability_pct",
            "cannot rank",
        ),
        ("simulation.rank_by=mft", "`mft_h`"),
        ("costs.lost_minute=5", "add a [timetable]"),
        (
            "strategies.longer_shifts.simulation.rank_by=mft_h",
            "changes what the strategies are ranked by",
        ),
    ] {
        assert_says(
            &parse(STARTER, &[change])
                .run(&few())
                .unwrap_err()
                .to_string(),
            &[said],
        );
    }
}
