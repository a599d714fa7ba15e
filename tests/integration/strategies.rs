//! Strategies and `--set` follow one rule.

use fettler::Results;

use crate::support::{STARTER, assert_says, metric, parse, run};

fn unavailability(results: &Results, strategy: &str) -> f64 {
    results
        .metric(strategy, "line", "", "unavailability_pct")
        .unwrap()
        .value
}

#[test]
fn a_strategy_an_override_and_an_edit_give_the_same_line() {
    let changes = [
        (
            "elements.switch.corrective_repair.mean",
            "'3 h'",
            "mean = \"2 h\"",
            "mean = \"3 h\"",
        ),
        (
            "elements.switch.corrective_repair",
            "{ law = 'gamma', mean = '2 h', sd = '45 min' }",
            "lognormal",
            "gamma",
        ),
        ("teams.day.shifts", "['Sat 08:00-16:00']", "Mon-Fri", "Sat"),
        (
            "sectors.north",
            "{ switch = 3 }",
            "switch = 12",
            "switch = 3",
        ),
        ("simulation.horizon", "'3 years'", "10 years", "3 years"),
    ];
    let before = unavailability(&run(STARTER, &[], 20), "current");
    for (key, value, old, new) in changes {
        let edited = unavailability(&run(&STARTER.replace(old, new), &[], 20), "current");
        let set = run(STARTER, &[&format!("{key}={value}")], 20);
        let strategy = run(
            &format!("{STARTER}strategies.other.{key} = {value}"),
            &[],
            20,
        );
        assert_ne!(edited, before, "{key}");
        assert_eq!(unavailability(&set, "current"), edited, "{key}");
        assert_eq!(unavailability(&strategy, "other"), edited, "{key}");
    }
}

#[test]
fn strategies_apply_on_top_of_overrides() {
    let before = run(STARTER, &[], 20);
    let same_key = run(STARTER, &["teams.day.shifts=Sat 08:00-16:00"], 20);
    let other_key = run(STARTER, &["teams.day.pace=2"], 20);
    assert_eq!(
        unavailability(&same_key, "longer_shifts"),
        unavailability(&before, "longer_shifts")
    );
    assert!(unavailability(&other_key, "longer_shifts") < unavailability(&before, "longer_shifts"));
}

#[test]
fn a_count_of_zero_removes_a_team() {
    let results = run(STARTER, &["teams.day.count=0"], 20);
    assert!(results.metrics().iter().all(|row| row.item != "day"));
    assert_eq!(
        metric(&results, "team/standby/attendance_share_pct")
            .unwrap()
            .value,
        100.0
    );
}

#[test]
fn combined_strategies_apply_in_order_and_loops_are_refused() {
    let parts = "
        strategies.slow.teams.day = { pace = 0.5, count = 2 }
        strategies.quick = { combines = 'slow', teams.day.pace = 2 }
        strategies.all = { combines = ['quick', 'slow', 'longer_shifts'], teams.standby.count = 2 }
    ";
    let text = format!("{STARTER}{parts}");
    let by_hand = run(
        STARTER,
        &["teams.day={ pace = 2, count = 2 }", "teams.standby.count=2"],
        20,
    );
    assert_eq!(
        unavailability(&run(&text, &[], 20), "all"),
        unavailability(&by_hand, "longer_shifts")
    );
    for (set, words) in [
        ("strategies.slow.combines=all", "leads back to itself"),
        ("strategies.all.combines=quik", "did you mean `quick`?"),
    ] {
        assert_says(
            &parse(&text, &[set]).check().unwrap_err().to_string(),
            &[words],
        );
    }
}
