//! Results that would mislead come with a warning and its remedy, and others do not.

use crate::support::{Desk, STARTER, URBAN_LINE, assert_says, plain, run, simulate};

fn warnings(overrides: &[&str], replications: u64) -> String {
    run(&plain(STARTER), overrides, replications)
        .warnings()
        .join("\n")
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

/// A yard with a preventive crew that has 40 h a week.
fn of_a_yard(overrides: &[&str]) -> String {
    let yard = "simulation.horizon = '4 years'
        sectors.yard = { km = 0, switch = 20 }
        teams.faults = { role = 'corrective', base_km = 0, speed_kmh = 50 }
        teams.works = { role = 'preventive', shifts = 'Mon-Fri 08:00-16:00' }
        [elements.switch]
        shock_failure = { law = 'exponential', mean = '5 years' }
        partial_failure = { law = 'exponential', mean = '2 years' }
        failure_when_passive = { law = 'exponential', mean = '4 months' }
        corrective_repair = '2 h'
        preventive_repair = '20 h'";
    simulate(yard, overrides, 50).warnings().join("\n")
}

#[test]
fn a_preventive_job_that_outlasts_the_week() {
    assert_eq!(of_a_yard(&["teams.works.pace=0.5"]), "");
    assert_says(
        &of_a_yard(&["teams.works.pace=0.4"]),
        &[
            "preventive repair of `switch` can never finish",
            "`works`",
            "Add shifts",
            "carry_over",
        ],
    );
    let replaced = [
        "elements.switch.replace_at_age=3 years",
        "elements.switch.replacement={ law = 'uniform', min = '41 h', max = '60 h' }",
    ];
    assert_says(
        &of_a_yard(&replaced),
        &["replacement of `switch` can never"],
    );
    let never_due = [replaced[1], "elements.switch.replace_at_age=100 years"];
    assert_eq!(of_a_yard(&never_due), "");
    let lasting = |mean| {
        format!(
            "elements.switch.preventive_repair={{ law = 'lognormal', mean = '{mean} h', sd = '8 h' }}"
        )
    };
    assert_says(&of_a_yard(&[&lasting(70)]), &["almost never"]);
    assert_eq!(of_a_yard(&[&lasting(30)]), "");
    let unseen = ["teams.works.pace=0.4", "teams.works.finds=0"];
    assert_eq!(of_a_yard(&unseen), "");
}

#[test]
fn a_preventive_backlog_that_keeps_growing() {
    // Faults that seldom lead to a failure come three times as fast as the crew mends them.
    let swamped = [
        "sectors.yard.switch=6000",
        "elements.switch={ partial_failure.mean = '20 years', shock_failure.mean = '500 years' }",
        "elements.switch.failure_when_passive.mean=900 years",
    ];
    assert_says(
        &of_a_yard(&swamped),
        &["backlog keeps growing", "Add preventive crews"],
    );
    assert_eq!(
        of_a_yard(&[&swamped[..], &["teams.works.pace=10"]].concat()),
        ""
    );
    assert_eq!(
        of_a_yard(&[&swamped[..], &["teams.works.count=0"]].concat()),
        ""
    );
}

#[test]
fn a_preventive_backlog_that_holds_nearly_every_element() {
    let saturated = [
        "sectors.yard.switch=100",
        "elements.switch={ partial_failure.mean = '1 month', failure_when_passive.mean = '5 years' }",
    ];
    assert_says(
        &of_a_yard(&saturated),
        &["backlog has grown", "Add preventive crews"],
    );
    assert_eq!(
        of_a_yard(&[&saturated[..], &["teams.works.pace=20"]].concat()),
        ""
    );
}

#[test]
fn active_faults_behind_replacements() {
    let aged = |age| {
        of_a_yard(&[
            "sectors.yard.switch=300",
            "elements.switch={ partial_failure.mean = '20 years', shock_failure.mean = '50 years' }",
            &format!(
                "elements.switch={{ initial_age = '{age} years', replace_at_age = '30 years' }}"
            ),
        ])
    };
    assert_says(
        &aged(40),
        &[
            "active faults wait behind",
            "replace_at_age",
            "defects_first",
        ],
    );
    assert_eq!(aged(10), "");
}

#[test]
fn a_line_that_is_always_down_somewhere() {
    // With n elements, each down for 2 h in 5 years, it is up for exp(-n / 21,915) of the time.
    let of_size = |elements| {
        let elements = format!("sectors.yard.switch={elements}");
        let plain = "elements.switch.partial_failure.mean=1e9 years";
        of_a_yard(&[
            &elements,
            plain,
            "teams.faults.count=30",
            "simulation.horizon=4 weeks",
        ])
    };
    assert_says(&of_size(70_000), &["near 100 %", "shorter line"]);
    assert_eq!(of_size(30_000), "");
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
