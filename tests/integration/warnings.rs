//! Results that would mislead come with a warning and its remedy, and others do not.

use crate::support::{Desk, STARTER, URBAN_LINE, assert_says, run};

fn warnings(overrides: &[&str], replications: u64) -> String {
    run(STARTER, overrides, replications).warnings().join("\n")
}

#[test]
fn sound_runs_have_none() {
    assert_eq!(warnings(&[], 100), "");
    assert!(run(URBAN_LINE, &[], 100).warnings().is_empty());
    assert!(!warnings(&["elements.switch.corrective_repair=2 years"], 20).contains("too few"));
    // The queue is long every weekend, but it is cleared every week.
    assert_eq!(
        warnings(&["sectors.north.switch=1000", "teams.standby.count=0"], 20),
        ""
    );
}

#[test]
fn too_few_failures() {
    assert_says(
        &warnings(&["simulation.horizon=1 week"], 100),
        &["too few failures", "--replications"],
    );
    assert_says(
        &warnings(&["elements.switch.tolerated_faults=3"], 100),
        &["too few failures"],
    );
    let rare = [
        "sectors.north.mast=1",
        "elements.mast={ shock_failure = { law = 'exponential', mean = '200 years' }, corrective_repair = '1 h' }",
    ];
    assert_says(&warnings(&rare, 100), &["too few failures", "`mast`"]);
    assert_says(&warnings(&[], 1), &["one replication gives no interval"]);
}

#[test]
fn a_queue_that_keeps_growing() {
    let overloaded = [
        "sectors.north.switch=100000",
        "elements.switch.shock_failure.mean=15 years",
        "simulation.horizon=1 year",
    ];
    assert_says(
        &warnings(&overloaded, 5),
        &["`current`", "queue keeps growing", "Add crews"],
    );
    let saturated = [
        "sectors.north.switch=200",
        "elements.switch.shock_failure.mean=2 days",
    ];
    assert_says(&warnings(&saturated, 5), &["queue has grown", "Add crews"]);
}

#[test]
fn faults_that_never_get_their_spare() {
    assert_says(
        &warnings(
            &["elements.switch.spares={ stock = 1, lead_time = '20 years' }"],
            20,
        ),
        &["waiting for a spare"],
    );
    assert_eq!(
        warnings(
            &["elements.switch.spares={ stock = 1, lead_time = '2 weeks' }"],
            20
        ),
        ""
    );
}

#[test]
fn warnings_reach_the_user_and_the_record_even_when_quiet() {
    let desk = Desk::with(STARTER);
    let printed = desk.succeeds("run line.toml --quiet --set simulation.horizon=1day");
    assert_eq!(printed.out, "");
    assert_says(&printed.err, &["warning: ", "too few failures"]);
    assert_says(
        &desk.json("output/line/run.json")["warnings"].to_string(),
        &["too few failures"],
    );
}
