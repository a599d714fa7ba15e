//! The keys that carry measurements into a scenario: empirical laws, hazards, failure times and uncertainty.

use fettler::Scenario;

use crate::support::{
    Desk, HEADER, assert_agrees, assert_exact, assert_says, metric, parse, simulate,
};

const ONE: &str = "
    simulation.horizon = '10 years'
    sectors.east.signal = 1
    elements.signal.shock_failure = { law = 'exponential', mean = '1000 h' }
    elements.signal.failure_time = { law = 'empirical', values = ['1 h', '2 h', '9 h'] }
";
/// No element comes back within the horizon, so the failures are the first ones.
const FIRST_FAILURES: &str = "
    simulation.horizon = '25 h'
    sectors.east.signal = 40
    elements.signal.failure_time = '9 years'
";

fn complaint(body: &str, overrides: &[&str]) -> String {
    parse(&format!("{HEADER}{body}"), overrides)
        .check()
        .unwrap_err()
        .to_string()
}

/// A share of the 40 elements fail within the horizon.
#[track_caller]
fn assert_share_fails(overrides: &[&str], share: f64) {
    let results = simulate(FIRST_FAILURES, overrides, 2000);
    assert_agrees(&results, "failures_per_year", 40.0 * share * 8766.0 / 25.0);
}

#[test]
fn a_failure_time_needs_no_crew_and_a_hazard_shortens_the_life() {
    let results = simulate(ONE, &["sectors.east.hazard.signal=4"], 200);
    assert_agrees(&results, "failures_per_year", 8766.0 / 254.0);
    assert_agrees(&results, "unavailability_pct", 400.0 / 254.0);
    assert_agrees(&results, "mft_h", 4.0);
    assert_exact(
        &results,
        "mft_repair_h",
        metric(&results, "mft_h").unwrap().value,
    );
}

#[test]
fn a_failure_time_leaves_the_crews_to_other_types() {
    let crewed = [
        "sectors.east={ km = 0, switch = 1 }",
        "elements.switch={ shock_failure = '100 h', corrective_repair = '3 h' }",
        "teams.day={ role = 'corrective', base_km = 60, speed_kmh = 60 }",
        "elements.signal={ shock_failure = '7 h', failure_time = '5 h' }",
    ];
    let results = simulate(ONE, &crewed, 2);
    assert_exact(&results, "element/signal/mft_h", 5.0);
    assert_exact(&results, "element/switch/mft_h", 4.0);
}

#[test]
fn a_hazard_is_a_power_of_the_chance_of_survival() {
    let weibull = "elements.signal.shock_failure={ law = 'weibull', shape = 2, scale = '50 h' }";
    assert_share_fails(
        &[weibull, "sectors.east.hazard.signal=3"],
        1.0 - (-0.75_f64).exp(),
    );
    let uniform = "elements.signal.shock_failure={ law = 'uniform', min = '0 h', max = '50 h' }";
    assert_share_fails(&[uniform, "sectors.east.hazard.otherwise=2"], 0.75);
    let degrading = "elements.signal={ partial_failure = '0 h', failure_when_passive = { law = 'exponential', \
        mean = '100 h' } }";
    assert_share_fails(
        &[
            degrading,
            "sectors.east.hazard={ signal = 4, otherwise = 9 }",
        ],
        1.0 - (-1.0_f64).exp(),
    );
    let never = simulate(
        FIRST_FAILURES,
        &[uniform, "sectors.east.hazard.signal=0"],
        2,
    );
    assert_exact(&never, "failures_per_year", 0.0);
}

#[test]
fn a_pool_with_an_empirical_life_fails_as_its_members_would() {
    let law = |key: &str, hours: &str| {
        format!("elements.signal.{key}={{ law = 'empirical', unit = 'h', values = {hours} }}")
    };
    let shock = law("shock_failure", "[10, 20, 20, 30, 60]");
    assert_share_fails(&[&shock], 0.6);
    // Those that reach an age have survived it.
    assert_share_fails(&[&shock, "elements.signal.initial_age=20 h"], 0.5);
    assert_share_fails(&[&shock, "sectors.east.hazard.signal=2"], 1.0 - 0.4 * 0.4);
    // A partial fault here never fails, and a shock wins a tie.
    assert_share_fails(
        &[&shock, &law("partial_failure", "[10, 15, 20, 99]")],
        0.2 + 0.4 * 0.5,
    );
    let smooth = "elements.signal.partial_failure={ law = 'exponential', mean = '20 h' }";
    assert_share_fails(
        &[&shock, smooth],
        0.2 * (-0.5_f64).exp() + 0.4 * (-1.0_f64).exp(),
    );
}

#[test]
fn an_empirical_law_reads_a_column_as_it_would_a_list() {
    let desk = Desk::with(&format!("{HEADER}{ONE}"));
    desk.write(
        "times.csv",
        "Depot;Minutes down\nA;60\nB;7\nA;\nA;540\nA;120,0\n",
    );
    desk.succeeds("run line.toml --replications 20 --out listed");
    let tabled = "{ law = 'empirical', file = 'times.csv', column = 'Minutes down', unit = 'min', where.Depot = 'A' }";
    desk.succeeds(&format!(
        "run line.toml --replications 20 --out tabled --set \
        \"elements.signal.failure_time={tabled}\""
    ));
    assert_eq!(desk.tables("listed"), desk.tables("tabled"));
    assert!(desk.json("tabled/run.json")["data"]["times.csv"].is_string());
    desk.write("times.csv", "Depot;Minutes down\nA;60\nA;soon\n");
    assert_says(
        &desk.fails(
            2,
            &format!("check line.toml --set \"elements.signal.failure_time={tabled}\""),
        ),
        &["times.csv:3"],
    );
}

#[test]
fn a_net_takes_an_empirical_delay() {
    let net = "format = 1\nkind = 'petri'\nsimulation.horizon = '2000 h'\nconstants.long = 9\n\
    places = { up = 1, down = 0 }
        transitions.fail = { from = 'up', to = 'down', delay = 12 }
        transitions.mend = { from = 'down', to = 'up', delay = { law = 'empirical', values = [1, '2 h', 'long'] } }";
    let checked = fettler::jobs::check(&Scenario::parse("net.toml", net).unwrap()).unwrap();
    assert_says(
        &checked.to_string(),
        &["empirical, 3 from 1 h to 9 h, mean 4 h"],
    );
}

#[test]
fn a_table_of_sectors_can_hold_their_hazards() {
    let desk = Desk::with(&format!(
        "{HEADER}{}",
        ONE.replace("sectors.east.signal = 1", "sectors = 'sectors.csv'")
    ));
    desk.write(
        "sectors.csv",
        "sector,signal,hazard.signal,Hazard class\neast,1,4,high\nwest,1,,low\n",
    );
    desk.succeeds("run line.toml --replications 20 --out tabled");
    desk.succeeds(
        "run line.toml --replications 20 --out written --set 'sectors={ east = { signal = 1, \
        hazard.signal = 4 }, west.signal = 1 }'",
    );
    assert_eq!(desk.tables("tabled"), desk.tables("written"));
}

#[test]
fn what_these_keys_cannot_mean_is_refused() {
    for (change, words) in [
        ("elements.signal.corrective_repair=1h", "`failure_time`"),
        (
            "elements.signal.spares={ stock = 1, lead_time = '1 h' }",
            "`failure_time`",
        ),
        (
            "elements.signal={ shock_failure = '0 h', failure_time = '0 h' }",
            "for ever",
        ),
        ("elements.signal.failure_time.values=[]", "is empty"),
        ("elements.signal.failure_time.values=[1, 2]", "unit"),
        ("elements.signal.failure_time.file=times.csv", "both given"),
        ("sectors.east.hazard.singal=2", "did you mean `signal`"),
        ("sectors.east.hazard.signal=-1", "negative"),
        ("sectors.east.hazard=2", "hazard.otherwise"),
        (
            "teams.day={ role = 'corrective', base_km = 0, speed_kmh = 60 }",
            "has no `km`",
        ),
        (
            "elements.signal.shock_failure.uncertainty.shape=0.1",
            "unknown key `shape`",
        ),
        (
            "elements.signal.shock_failure.uncertainty={ failures = 9, mean = 0.1 }",
            "remove the keys",
        ),
        (
            "elements.signal.failure_time.uncertainty={ factor = 0.1, restoration = 0.1 }",
            "unknown key",
        ),
        (
            "elements.signal.shock_failure.uncertainty={ mean = 1, restoration = 1, correlation = 1.2 }",
            "at once",
        ),
        (
            "elements.signal.shock_failure.uncertainty={ mean = 1, restoration = 1, correlation = [0, 0] }",
            "each pair",
        ),
    ] {
        assert_says(&complaint(ONE, &[change]), &[words]);
    }
}

/// The columns of `samples.csv` from the measure on, for `current`, without their units.
fn draws(desk: &Desk, count: u32) -> Vec<Vec<f64>> {
    desk.succeeds(&format!(
        "sweep line.toml --uncertain {count} --replications 1 --out out"
    ));
    let number = |cell: &str| cell.split(' ').next().unwrap().parse().unwrap();
    let samples = desk.read("out/samples.csv");
    let rows = Vec::from_iter(
        samples
            .lines()
            .filter(|row| row.contains(",current,"))
            .map(|row| Vec::from_iter(row.split(',').skip(2).map(number))),
    );
    (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column]).collect())
        .collect()
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    mean(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a * b))) - mean(a) * mean(b)
}

#[test]
fn drawn_parameters_keep_their_errors_and_their_correlation() {
    const DRAWS: f64 = 500.0;
    let law = "{ law = 'weibull', shape = 2, scale = '500 h', uncertainty = { shape = 0.2, scale = 0.1, \
        correlation = -0.7 } }";
    let scenario = ONE
        .replace("{ law = 'exponential', mean = '1000 h' }", law)
        .replace("10 years", "1 week");
    let columns = draws(&Desk::with(&format!("{HEADER}{scenario}")), DRAWS as u32);
    let [shape, scale] =
        [1, 2].map(|column| Vec::from_iter(columns[column].iter().map(|value| value.ln())));
    let errors = [&shape, &scale].map(|values| covariance(values, values).sqrt());
    for (found, written) in errors.into_iter().zip([0.2, 0.1]) {
        assert!(
            (found / written - 1.0).abs() < 4.0 / (2.0 * DRAWS).sqrt(),
            "{found}"
        );
    }
    let correlation = covariance(&shape, &scale) / errors[0] / errors[1];
    assert!(
        (correlation + 0.7).abs() < 4.0 * (1.0 - 0.49) / DRAWS.sqrt(),
        "{correlation}"
    );
}

#[test]
fn few_failures_make_a_ranking_unsure_and_every_strategy_meets_the_same_draw() {
    let scenario = "
        simulation = { horizon = '1 year', replications = 1 }
        sectors.east = { a = 9000, b = 9000 }
        elements.a = { shock_failure = { law = 'exponential', rate = '0.2 / year', uncertainty.failures = 1 }, \
        failure_time = '1 s' }
        elements.b = { shock_failure = { law = 'exponential', rate = '0.1 / year', uncertainty.failures = 1 }, \
        failure_time = '1 s' }
        strategies.no_a.elements.a.shock_failure.rate = '0.0002 / year'
        strategies.no_b.elements.b.shock_failure.rate = '0.0001 / year'
    ";
    let desk = Desk::with(&format!("{HEADER}{scenario}"));
    desk.succeeds("sweep line.toml --uncertain 300 --out out");
    let ranks = desk.read("out/ranks.csv");
    let chance = |start: &str| {
        ranks
            .lines()
            .find_map(|row| {
                row.strip_prefix(start)?
                    .split(',')
                    .next()?
                    .parse::<f64>()
                    .ok()
            })
            .unwrap()
    };
    // Two exponential rates whose means are as 2 to 1 are in that order two times in three.
    assert!(
        (chance("no_a,1,") - 2.0 / 3.0).abs() < 4.0 * (2.0_f64 / 9.0 / 300.0).sqrt(),
        "{ranks}"
    );
    assert!(chance("current,3,") > 0.9, "{ranks}");
    assert_says(
        &Desk::with(&format!("{HEADER}{ONE}")).fails(2, "sweep line.toml --uncertain 9"),
        &["--vary", "`uncertainty`"],
    );
}

#[test]
fn a_fits_uncertainty_gives_its_intervals_back() {
    const DRAWS: f64 = 400.0;
    let fitted = fettler::jobs::Fit::new("tests/samples/motors.csv")
        .run(&())
        .unwrap();
    let law = fitted[0].uncertain_toml.as_ref().unwrap();
    let scenario = ONE
        .replace("{ law = 'exponential', mean = '1000 h' }", law)
        .replace("10 years", "1 week");
    let shapes = &draws(&Desk::with(&format!("{HEADER}{scenario}")), DRAWS as u32)[1];
    let shape = fitted[0].laws[0].parameters[0];
    let inside = shapes
        .iter()
        .filter(|drawn| (shape.low..=shape.high).contains(drawn))
        .count() as f64
        / DRAWS;
    assert!(
        (inside - 0.95).abs() < 4.0 * (0.95 * 0.05 / DRAWS).sqrt(),
        "{inside}"
    );
}
