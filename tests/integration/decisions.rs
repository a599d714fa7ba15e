//! `sweep`, `optimise` and `calibrate`.

use crate::model_options::{WEARING, annual_cost_of_replacing_at};
use crate::support::{CASE_STUDY, Desk, HEADER, STARTER, assert_says};

fn rows(desk: &Desk, file: &str) -> Vec<Vec<String>> {
    let mut table = csv::Reader::from_path(desk.path(file)).unwrap();
    table
        .records()
        .map(|row| row.unwrap().iter().map(String::from).collect())
        .collect()
}

fn number(cell: &str) -> f64 {
    cell.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn each_point_of_a_sweep_is_the_run_with_those_overrides() {
    let desk = Desk::with(STARTER);
    desk.succeeds("sweep line.toml --out out --replications 20 --vary teams.day.count=1,2 --vary teams.standby.mobilisation=0min..1h:30min");
    desk.succeeds("run line.toml --out one --replications 20 --set teams.day.count=2 --set teams.standby.mobilisation=30min");
    let swept = rows(&desk, "out/sweep.csv");
    let single = rows(&desk, "one/metrics.csv");
    assert_eq!(swept.len(), 6 * single.len());
    let point: Vec<_> = swept
        .iter()
        .filter(|row| row[..2] == ["2", "30 min"])
        .map(|row| row[2..].to_vec())
        .collect();
    assert_eq!(point, single);
}

#[test]
fn effects_are_listed_largest_first_and_match_their_arithmetic() {
    let desk = Desk::with(STARTER);
    let keys = "--vary teams.day.speed_kmh=50,60,70 --vary elements.switch.shock_failure.mean=50%..200% --vary monitoring.call_delay=0h..1h";
    desk.succeeds(&format!("sweep line.toml --out out --one-at-a-time {keys}"));
    let effects = rows(&desk, "out/sensitivity.csv");
    let order: Vec<_> = effects
        .iter()
        .map(|row| [&row[0], &row[1], &row[3]])
        .collect();
    assert_eq!(
        order,
        [
            ["elements.switch.shock_failure.mean", "200%", "50%"],
            ["monitoring.call_delay", "0 h", "1 h"],
            ["teams.day.speed_kmh", "70", "50"]
        ]
    );
    // An hour on each of ten failures a year, to within the few that overlap.
    let error = (number(&effects[1][7]) - number(&effects[1][6])) / 4.0;
    assert!((number(&effects[1][5]) - 1000.0 / 8766.0).abs() < 4.0 * error + 0.001);
}

#[test]
fn the_chance_of_being_best_is_the_share_of_the_range_where_it_is() {
    let desk = Desk::with(&STARTER.replace(
        "longer_shifts.teams.day.shifts = [\"Mon-Sat 06:00-22:00\"]",
        "fixed.monitoring.call_delay = '30 min'",
    ));
    desk.succeeds("sweep line.toml --out out --uncertain 200 --replications 2 --vary monitoring.call_delay=0.0h..2.0h");
    let ranks = rows(&desk, "out/ranks.csv");
    let chances: Vec<_> = ranks
        .iter()
        .map(|row| (row[0].as_str(), row[1].as_str()))
        .collect();
    assert_eq!(
        chances,
        [
            ("fixed", "1"),
            ("fixed", "2"),
            ("current", "1"),
            ("current", "2")
        ]
    );
    assert!((number(&ranks[0][2]) - 0.75).abs() < 4.0 * (0.75_f64 * 0.25 / 200.0).sqrt());
    assert!(number(&ranks[0][3]) < 0.75 && 0.75 < number(&ranks[0][4]));
    assert_eq!(rows(&desk, "out/samples.csv").len(), 400);
}

#[test]
fn the_optimiser_finds_the_best_age_of_replacement_to_a_percent_of_its_cost() {
    let desk = Desk::with(&format!("{HEADER}{WEARING}"));
    desk.succeeds("optimise line.toml --out out --vary elements.a.replace_at_age=100h..1000h");
    let found = annual_cost_of_replacing_at(number(&rows(&desk, "out/optimum.csv")[0][2]));
    let least = (100..1000)
        .map(|age| annual_cost_of_replacing_at(age.into()))
        .fold(f64::INFINITY, f64::min);
    println!(
        "{:.2} % above the least cost",
        100.0 * (found / least - 1.0)
    );
    assert!(found <= 1.01 * least, "{found} and {least}");
}

#[test]
#[ignore = "slow"]
fn the_optimiser_puts_the_base_where_a_sweep_does_with_a_fifth_of_the_replications() {
    let desk = Desk::with(CASE_STUDY);
    let common =
        "line.toml --replications 300 --vary teams.day.base_km,teams.on_call.base_km=380..476:4";
    desk.succeeds(&format!("sweep {common} --only current --out swept"));
    desk.succeeds(&format!(
        "optimise {common} --minimise unavailability_pct --out best"
    ));
    let line = rows(&desk, "swept/sweep.csv")
        .into_iter()
        .filter(|row| row[2] == "line" && row[4] == "unavailability_pct");
    let lowest = line
        .min_by(|a, b| number(&a[5]).total_cmp(&number(&b[5])))
        .unwrap();
    assert_eq!(rows(&desk, "best/optimum.csv")[0][2], lowest[0]);
    let [swept, best] = ["swept", "best"].map(|out| {
        desk.json(&format!("{out}/run.json"))["replications_run"]
            .as_u64()
            .unwrap()
    });
    println!("km {}, with {best} replications against {swept}", lowest[0]);
    assert!(5 * best <= swept, "{best} against {swept}");
}

const SHOP: &str = "
costs = {}
strategies.home = { running_cost = '300 / year', teams.standby.mobilisation = '0 h' }
strategies.tools = { running_cost = '200 / year', elements.switch.corrective_repair.mean = '90 min' }
strategies.robot = { running_cost = '900 / year', elements.switch.corrective_repair = '10 min' }
";

/// Unavailability is 0.33 % as written, 0.265 % with `home`, 0.273 % with `tools` and 0.21 % with both.
#[test]
fn the_optimiser_meets_a_target_keeps_a_budget_and_says_when_it_cannot() {
    let desk = Desk::with(&format!("{STARTER}{SHOP}"));
    for (goal, bought, words) in [
        ("--target 99.6%", "", "meets the target:"),
        ("--target 99.7%", "tools", "meets the target:"),
        ("--target 99.76%", "home tools", "meets the target:"),
        (
            "--target 99.99%",
            "home robot",
            "Nothing among 8 candidates meets",
        ),
        ("--budget 350", "home", "meets the budget:"),
        ("--budget 950", "robot", "meets the budget:"),
    ] {
        let printed = desk.succeeds(&format!(
            "optimise line.toml --out out --choose home,tools,robot {goal}"
        ));
        assert_says(&printed.out, &[words, "On fresh seeds"]);
        let chosen: Vec<_> = rows(&desk, "out/optimum.csv")
            .into_iter()
            .filter(|row| row[2] == "yes")
            .map(|row| row[1].clone())
            .collect();
        assert_eq!(chosen.join(" "), bought, "{goal}");
    }
}

#[test]
#[ignore = "slow"]
fn on_a_fine_range_the_winner_surely_meets_the_target_whatever_the_seed() {
    // Rarer replacement spends less and fails more, so the cheapest choice lies on the limit.
    let desk = Desk::with(&format!("{HEADER}{WEARING}"));
    let line = "--set elements.a.corrective_repair=1h --set elements.a.costs.corrective=0";
    let search = "--vary elements.a.replace_at_age=200h..800h:5h --target 99.9% --replications 40";
    for seed in 1..=20 {
        let printed = desk.succeeds(&format!(
            "optimise line.toml --out out --seed {seed} {line} {search}"
        ));
        assert_says(&printed.out, &["that meets the target:"]);
    }
}

#[test]
fn a_value_that_is_not_in_force_gets_a_warning() {
    let desk = Desk::with(STARTER);
    let shifts = "--vary 'teams.day.shifts=Mon 08:00-09:00,Tue 08:00-09:00' --replications 20";
    assert_says(
        &desk
            .succeeds(&format!(
                "optimise line.toml --choose longer_shifts {shifts}"
            ))
            .err,
        &["not in force"],
    );
    assert_says(
        &desk
            .succeeds(&format!(
                "sweep line.toml --one-at-a-time --only longer_shifts {shifts}"
            ))
            .err,
        &["no effect at all"],
    );
}

#[test]
fn a_large_space_is_searched_key_by_key_and_invalid_candidates_are_skipped() {
    let desk = Desk::with(
        &STARTER
            .replace("km = 0", "km = 10")
            .replace("km = 40", "km = 30"),
    );
    let keys = "--vary teams.day.base_km=0..40:2 --vary teams.standby.base_km=0..40:2 --vary teams.day.speed_kmh=0,40,80";
    let printed = desk.succeeds(&format!(
        "optimise line.toml --out out --replications 200 {keys}"
    ));
    assert_says(&printed.out, &["No single change does better"]);
    assert_says(&printed.err, &["skipped as invalid"]);
    let choices: Vec<_> = rows(&desk, "out/optimum.csv")
        .iter()
        .take(3)
        .map(|row| row[2].clone())
        .collect();
    assert_eq!(choices, ["10", "10", "80"]);
}

#[test]
fn calibration_brings_doubled_shock_means_back() {
    let doubled = CASE_STUDY
        .replace("2300 years", "4600 years")
        .replace("\"19 years", "\"38 years")
        .replace("5.2 years", "10.4 years");
    let desk = Desk::with(&doubled);
    let keys = ["interlocking_point", "track_circuit", "switch"]
        .map(|kind| format!("elements.{kind}.shock_failure.mean"))
        .join(",");
    let printed = desk.succeeds(&format!("calibrate line.toml --out out --replications 300 --adjust {keys} --observed unavailability_pct=1.12"));
    println!("{}", printed.out);
    assert_eq!(printed.err, "");

    let adjusted = rows(&desk, "out/calibration.csv");
    let sets: Vec<String> = adjusted
        .iter()
        .map(|row| format!("--set '{}={}'", row[0], row[1]))
        .collect();
    desk.succeeds(&format!(
        "run line.toml --out again --only current --replications 300 --seed 2 {}",
        sets.join(" ")
    ));
    let error = number(&rows(&desk, "out/residuals.csv")[0][5]) * 2_f64.sqrt();
    assert!((number(&rows(&desk, "again/metrics.csv")[0][4]) - 1.12).abs() < 4.0 * error);
}

#[test]
fn calibration_solves_for_several_keys_and_owns_up_to_what_it_cannot_meet() {
    let desk = Desk::with(STARTER);
    let keys = "--adjust elements.switch.shock_failure.mean --adjust elements.switch.corrective_repair.mean";
    desk.succeeds(&format!("calibrate line.toml --out out {keys} --observed failures_per_year=25 --observed mft_repair_h=3"));
    let factors: Vec<f64> = rows(&desk, "out/calibration.csv")
        .iter()
        .map(|row| number(&row[2]))
        .collect();
    assert!(
        (factors[0] / 0.4 - 1.0).abs() < 0.01 && (factors[1] / 1.5 - 1.0).abs() < 0.01,
        "{factors:?}"
    );
    let printed = desk
        .succeeds("calibrate line.toml --out out --adjust teams.day.speed_kmh --observed mft_h=1");
    assert_says(&printed.err, &["could not be brought to 1"]);
}

#[test]
fn bad_questions_are_refused_before_anything_runs() {
    let desk = Desk::with(STARTER);
    for (command, words) in [
        ("sweep --vary teams.dya.count=1,2", "did you mean `day`?"),
        ("sweep --vary teams.day.pace=1,0", "must be above zero"),
        (
            "sweep --vary teams.day.pace=50%,100%",
            "no `teams.day.pace` to scale",
        ),
        (
            "sweep --vary teams.day.count=1,2 --vary teams.day.count=3",
            "given twice",
        ),
        (
            "sweep --vary teams.day.count,teams.standby.count=1,2 --vary teams.day.count=3",
            "given twice",
        ),
        ("sweep --vary simulation.seed=1,2 --seed 3", "given twice"),
        (
            "optimise --choose longer_shifts --replications 1",
            "one replication",
        ),
        ("optimise --choose current", "already among"),
        (
            "sweep --vary teams.day.count=1..200:1 --vary teams.standby.count=1..200:1",
            "over 10000 points",
        ),
        (
            "sweep --uncertain 9 --vary monitoring.detection=0.5..1.5",
            "is above 1",
        ),
        ("optimise --vary teams.dya.count=1,2", "did you mean `day`?"),
        (
            "optimise --choose longer_shift",
            "did you mean `longer_shifts`?",
        ),
        (
            "optimise --choose longer_shifts --target 99%",
            "add a [costs] table",
        ),
        (
            "calibrate --adjust teams.day.speed_kmh --observed mft_hr=2",
            "did you mean `mft_h`?",
        ),
        (
            "calibrate --adjust teams.day.role --observed mft_h=2",
            "cannot be scaled",
        ),
    ] {
        assert_says(
            &desk.fails(2, &format!("{command} line.toml --out out")),
            &[words],
        );
    }
    assert!(desk.list("out").is_empty());
}

#[test]
fn a_varied_key_may_be_quoted_as_one_that_is_set() {
    let desk = Desk::with(&STARTER.replace("sectors.north", "sectors.'St. Ann, km=0'"));
    let key = r#"sectors."St. Ann, km=0".switch"#;
    desk.succeeds(&format!(
        "sweep line.toml --out out --replications 5 --vary '{key}=3,50%'"
    ));
    desk.succeeds(&format!(
        "run line.toml --out one --replications 5 --set '{key}=3'"
    ));
    assert_eq!(rows_at(&desk, "3"), rows(&desk, "one/metrics.csv"));
    let twice = "sweep line.toml --vary teams.day.count=1,2 --vary 'teams.\"day\".count=3'";
    assert_says(&desk.fails(2, twice), &["`teams.day.count` is given twice"]);
}

/// The rows of one point of a sweep of one key.
fn rows_at(desk: &Desk, value: &str) -> Vec<Vec<String>> {
    let swept = rows(desk, "out/sweep.csv").into_iter();
    swept
        .filter(|row| row[0] == value)
        .map(|row| row[1..].to_vec())
        .collect()
}

#[test]
fn a_percentage_of_a_count_is_rounded_and_of_another_whole_number_is_not() {
    let desk = Desk::with(STARTER);
    let line =
        "line.toml --replications 5 --set sectors.north.switch=7 --set teams.day.speed_kmh=45";
    desk.succeeds(&format!(
        "sweep {line} --out out --vary sectors.north.switch,teams.day.speed_kmh=50%..200%"
    ));
    desk.succeeds(&format!(
        "run {line} --out one --set sectors.north.switch=4 --set teams.day.speed_kmh=22.5"
    ));
    assert_eq!(rows_at(&desk, "50%"), rows(&desk, "one/metrics.csv"));
}

#[test]
fn uncertain_inputs_keep_the_warnings_of_their_draws() {
    let printed = Desk::with(STARTER).succeeds(
        "sweep line.toml --uncertain 4 --replications 20 --vary elements.switch.corrective_repair=2h,3000h",
    );
    assert_says(
        &printed.err,
        &["in 2 of 4 draws, as at 3000", "ranks nothing"],
    );
    assert_eq!(printed.err.matches("ranks nothing").count(), 1);
}
