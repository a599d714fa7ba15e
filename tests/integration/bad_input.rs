//! Bad input gets exit code 2, the line at fault, and a remedy.

use crate::support::{Desk, STARTER, URBAN_LINE, assert_says};

/// Each override must be refused, with the given words, from `--set` and from a strategy alike.
#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    let desk = Desk::with(URBAN_LINE);
    for (assignment, words) in cases {
        let message = desk.fails(
            2,
            &format!(
                "check line.toml --set {}",
                shlex::try_quote(assignment).unwrap()
            ),
        );
        assert_says(&message, &[words, "--set", "help: "]);

        desk.write(
            "more.toml",
            format!("{URBAN_LINE}[strategies.odd]\n{assignment}\n"),
        );
        let place = format!("more.toml:{}:", URBAN_LINE.lines().count() + 2);
        assert_says(&desk.fails(2, "run more.toml"), &[words, &place, "help: "]);
    }
    assert!(!desk.path("output").exists());
}

#[test]
fn misspelt_names_get_a_suggestion() {
    assert_refused(&[
        ("monitorng.detection = 0.5", "did you mean `monitoring`?"),
        (
            "monitoring.call_dealy = '1 h'",
            "did you mean `call_delay`?",
        ),
        ("simulation.horizn = '1 h'", "did you mean `horizon`?"),
        ("traffic.otherwize = 2", "did you mean `otherwise`?"),
        ("sectors.center.switch = 2", "did you mean `centre`?"),
        ("sectors.centre.swich = 2", "did you mean `switch`?"),
        ("elements.swtich.detection = 0.5", "did you mean `switch`?"),
        (
            "elements.switch.shock_failure.maen = '1 h'",
            "did you mean `mean`?",
        ),
        (
            "elements.switch.shock_failure = { law = 'weibul' }",
            "did you mean `weibull`?",
        ),
        (
            "elements.switch.initial_age = '2 yeras'",
            "did you mean `years`?",
        ),
        ("teams.stanby.count = 2", "did you mean `standby`?"),
        ("teams.day.speed = 2", "did you mean `speed_kmh`?"),
        ("teams.day.role = 'on_call'", "did you mean `on-call`?"),
        ("teams.day.sectors = ['harbor']", "did you mean `harbour`?"),
        (
            "teams.day.shifts = ['Mon-Fry 08:00-16:00']",
            "did you mean `Fri`?",
        ),
        ("inspections.coch.finds = 1", "did you mean `coach`?"),
        (
            "inspections.coach.elements = ['swich']",
            "did you mean `switch`?",
        ),
    ]);
}

#[test]
fn impossible_values_are_refused() {
    assert_refused(&[
        ("monitoring.call_delay = 45", "has no unit"),
        ("elements.switch.initial_age = '45'", "has no unit"),
        ("elements.switch.initial_age = '-1 h'", "is negative"),
        (
            "elements.level_crossing.shock_failure.rate = 2",
            "has no unit",
        ),
        (
            "elements.switch.shock_failure.mean = '0 h'",
            "must be above zero",
        ),
        ("simulation.horizon = '1e9 years'", "is too long"),
        ("sectors.centre.switch = -1", "is negative"),
        ("sectors.centre.switch = 1.5", "whole number"),
        ("sectors.centre.km = nan", "finite"),
        ("teams.day.speed_kmh = inf", "finite"),
        ("teams.day.pace = 0", "must be above zero"),
        ("teams.nights.finds = 1.2", "is above 1"),
        ("teams.nights.base_km = 3", "applies only to"),
        (
            "monitoring.call_delay = { law = 'uniform', min = '2 h', max = '1 h' }",
            "is above `max`",
        ),
        (
            "elements.level_crossing.corrective_repair.mode = '5 h'",
            "is above `max`",
        ),
        (
            "elements.switch.shock_failure.rate = '1 / year'",
            "both given",
        ),
        ("traffic.'Fri 09:00-10:00' = 1", "overlap at Fri 09:00"),
        ("inspections.coach.every = '0 h'", "without time advancing"),
        ("teams.day = 3", "must be a table"),
    ]);
}

#[test]
fn an_error_shows_its_file_line_and_remedy() {
    let desk = Desk::with(&STARTER.replace("\"10 years\"", "10"));
    let expected = "\
error: `simulation.horizon` has no unit
 --> line.toml:3:26
  |
3 | simulation = { horizon = 10, estimator = \"controlled\" }
  |                          ^^
  |
  = help: add one, as in \"10 min\", \"10 h\" or \"10 years\"
";
    assert_eq!(desk.fails(2, "run line.toml"), expected);
}

#[test]
fn a_line_that_cannot_be_simulated_is_refused() {
    let desk = Desk::with(STARTER);
    let refused = |overrides: &str, words: &[&str]| {
        assert_says(
            &desk.fails(2, &format!("check line.toml {overrides}")),
            words,
        )
    };
    refused(
        "--set teams.day.count=0 --set teams.standby.sectors=north",
        &["no team can ever repair sector `south`", "line.toml:5:"],
    );
    refused(
        "--set teams.standby.count=0 --set strategies.longer_shifts.teams.day.shifts=[]",
        &["no team can ever", "`longer_shifts`"],
    );
    refused(
        "--set elements.switch.shock_failure=0h --set elements.switch.corrective_repair=0h",
        &["without time advancing"],
    );
    refused(
        "--set elements.switch.shock_failure=1h --set elements.switch.corrective_repair=0h --set elements.switch.corrective_restoration=0",
        &["without time advancing"],
    );
    let degrading = "--set elements.switch.partial_failure=0h --set teams.care.role=preventive";
    refused(degrading, &["has no `preventive_repair`"]);
    refused(
        &format!(
            "{degrading} --set elements.switch.preventive_repair=0h --set monitoring.detection=1"
        ),
        &["without time advancing"],
    );
    refused(
        "--set sectors.north.relay=1 --set elements.relay.shock_failure=1h",
        &["has no `corrective_repair`"],
    );
    refused("--set traffic.otherwise=0", &["zero all week"]);
}

#[test]
fn a_model_that_crawls_is_stopped() {
    let desk = Desk::with(STARTER);
    let message = desk.fails(
        2,
        "run line.toml --threads 1 --set inspections.coach.every=1ms",
    );
    assert_says(
        &message,
        &["time is hardly advancing", "line.toml", "help: "],
    );
}

#[test]
#[ignore = "slow"]
fn a_model_whose_time_stops_half_way_is_stopped() {
    let worn_out = "{ shock_failure = { law = 'weibull', shape = 200, scale = '5 years' }, corrective_repair = '0 h', corrective_restoration = 0 }";
    let desk = Desk::with(&format!(
        "{STARTER}strategies.worn = {{ elements.switch = {worn_out}, sectors.north.km = 20, sectors.south.km = 20, teams.standby.mobilisation = '0 h' }}"
    ));
    assert_says(
        &desk.fails(2, "run line.toml --replications 1"),
        &["time is hardly advancing", "`worn`"],
    );
}

#[test]
fn a_file_that_is_no_scenario_is_refused() {
    let desk = Desk::new();
    assert_says(&desk.fails(2, "run line.toml"), &["cannot read line.toml"]);
    for (text, words) in [
        (String::new(), "has no `kind`"),
        (STARTER.replace("format = 1", ""), "has no `format`"),
        (
            STARTER.replace("format = 1", "format = 2\nnovelty = 1"),
            "upgrade fettler",
        ),
        (STARTER.replace("\"10 years\"", "10 years"), "line.toml:3:"),
        (
            STARTER.replace("\"10 years\"", "“10 years”"),
            "straight quotes",
        ),
        (
            STARTER.replace("longer_shifts", "current"),
            "`current` is the scenario as written",
        ),
        (
            format!("{STARTER}strategies.x.lable = 'X'"),
            "did you mean `label`?",
        ),
        (
            format!("{STARTER}strategies.x.simulation.seed = 2"),
            "cannot differ between strategies",
        ),
        (format!("a = {}", "[".repeat(100_000)), "line.toml:1:"),
        (format!("{}a = 1", "a.".repeat(100_000)), "not valid TOML"),
    ] {
        desk.write("line.toml", text);
        assert_says(&desk.fails(2, "run line.toml"), &[words]);
    }
}

#[test]
fn bad_options_are_refused() {
    let desk = Desk::with(STARTER);
    for (options, words) in [
        ("--only longer_shift", "did you mean `longer_shifts`?"),
        (
            "--set strategies.longer_shift.teams.day.count=2",
            "did you mean `longer_shifts`?",
        ),
        ("--set horizon", "has no `=`"),
        ("--set teams..count=1", "is empty"),
        (
            "--set 'teams.day.shifts=[Mon 08:00-09:00]'",
            "single quotes",
        ),
        ("--replications 0", "ask for 1 to"),
        ("--threads 0", "ask for 1 to"),
    ] {
        assert_says(
            &desk.fails(2, &format!("run line.toml {options}")),
            &[words],
        );
    }
    assert!(!desk.path("output").exists());
}
