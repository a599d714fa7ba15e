//! Large lines take quicker ways, which must lead to the results of the plain ones.

use fettler::{Results, RunOptions};

use crate::support::{Desk, HEADER, Printed, assert_says, parse, simulate};

const TYPES: &str = "
    monitoring = { detection = 0.3, call_delay = '10 min' }
    elements.a = { shock_failure = { law = 'exponential', mean = '3 years' }, corrective_repair = { law = 'exponential', mean = '2 h' } }
    [elements.b]
    partial_failure = { law = 'weibull', shape = 2, scale = '1 year' }
    failure_when_passive = { law = 'exponential', mean = '3 months' }
    corrective_repair = '3 h'
    preventive_repair = '5 h'
";

/// Depots along a line, each with teams of its own. Every third sector is empty.
fn depots(count: usize, sectors_each: usize) -> String {
    let mut text = String::new();
    for depot in 0..count {
        let places = depot * sectors_each..(depot + 1) * sectors_each;
        for place in places.clone() {
            let elements = if place % 3 == 2 { "" } else { ", a = 4, b = 3" };
            text += &format!("sectors.s{place} = {{ km = {place}{elements} }}\n");
        }
        let own = format!(
            "sectors = {:?}",
            Vec::from_iter(places.clone().map(|place| format!("s{place}")))
        );
        let base = format!("base_km = {}, speed_kmh = 50", places.start);
        text += &format!(
            "teams.day{depot} = {{ role = 'corrective', {own}, {base}, shifts = 'Mon-Fri 08:00-16:00' }}\n"
        );
        text += &format!("teams.night{depot} = {{ role = 'on-call', {own}, {base} }}\n");
        text += &format!(
            "teams.care{depot} = {{ role = 'preventive', {own}, count = 2, shifts = 'Mon-Fri 08:00-16:00', finds = 0.5 }}\n"
        );
    }
    text + TYPES
}

/// In every row of `plain`. Sums in another order may differ in their last bits.
#[track_caller]
fn assert_same(quick: &Results, plain: &Results) {
    assert!(quick.metrics().len() > 100);
    let mut rows = plain.metrics().iter();
    for row in quick.metrics() {
        let other = rows
            .find(|other| (&other.item, &other.name) == (&row.item, &row.name))
            .unwrap();
        let [ours, theirs] = [row, other].map(|row| row.estimate.map_or(-1.0, |found| found.value));
        assert!(
            (ours - theirs).abs() <= 1e-11 * theirs.abs(),
            "{row:?} {other:?}"
        );
    }
}

#[test]
fn a_line_in_parts_gives_what_it_does_whole() {
    let body = depots(60, 12);
    // It never works, but its territory joins all the others.
    let joined = "teams.idle={ role = 'on-call', base_km = 0, speed_kmh = 1, shifts = [] }";
    let options: [&[&str]; 3] = [
        &[],
        &[
            "simulation.estimator=controlled",
            "monitoring.target=3 h",
            "inspections.coach={ every = '9 weeks', finds = 0.5, costs.pass = 7 }",
            "elements.b={ needs_possession = true, service = { every = '2 years', takes = '1 h' }, costs.service = 3 }",
            "elements.b.temporary_fix={ share = 0.3, repair = '1 h' }",
            "costs={ downtime = '9 / h', possession = '2 / h', discount_rate = 0.1 }",
            "teams.day59.costs={ crew = '5 / h', km = 1 }",
        ],
        &[
            "timetable.services.through={ calls = ['s0', 's719'], speed_kmh = 200, every = '24 h', runs = 'Mon 06:00-07:00' }",
        ],
    ];
    for options in options {
        let options = [
            &["simulation={ horizon = '4.5 years', warm_up = '1 year' }"],
            options,
        ]
        .concat();
        let replications = if options.len() > 2 { 30 } else { 2 };
        let in_parts = simulate(&body, &options, replications);
        assert_same(
            &in_parts,
            &simulate(&body, &[&options[..], &[joined]].concat(), replications),
        );
    }
}

#[test]
fn the_monday_choice_in_a_large_territory_is_that_of_a_scan() {
    let body = depots(2, 40);
    let overlapping = [
        "simulation.horizon=3 years",
        "teams.roving={ role = 'preventive', count = 3, policy = 'rotation', carry_over = true, shifts = 'Fri 08:00-12:00' }",
        "teams.last={ role = 'preventive', count = 70 }",
    ];
    // A second trade makes every crew scan its territory.
    let second_trade = "teams.idle={ role = 'preventive', elements = 'a', sectors = [] }";
    for overrides in [&overlapping[..1], &overlapping[..2], &overlapping] {
        let scanned = simulate(&body, &[overrides, &[second_trade]].concat(), 3);
        assert_same(&simulate(&body, overrides, 3), &scanned);
    }
}

#[test]
fn an_empty_sector_has_its_rows_however_the_replications_are_batched() {
    let results = simulate(&depots(1, 3), &["simulation.horizon=1 year"], 700);
    let of_empty = |name| results.metric("current", "sector", "s2", name);
    assert_eq!(of_empty("unavailability_pct").unwrap().high, Some(0.0));
    assert_eq!(of_empty("mft_h"), None);
}

/// Over 100,000 series, which are kept in a file.
fn many_strategies() -> String {
    let strategy = |number| {
        format!(
            "strategies.s{number} = {{ label = 'S{number}', monitoring.call_delay = '{number} min' }}\n"
        )
    };
    let extra = "strategies.extra.teams.extra = { role = 'on-call', base_km = 0, speed_kmh = 90 }";
    format!(
        "{HEADER}simulation.horizon = '20 weeks'\n{extra}\n{}{}",
        String::from_iter((1..=24).map(strategy)),
        depots(10, 50)
    )
}

#[test]
fn a_large_study_has_every_row_of_each_strategy() {
    let scenario = parse(&many_strategies(), &[]);
    let options = RunOptions::new().replications(3);
    let large = scenario.run(&options).unwrap();
    let small = scenario.run(&options.only("extra").only("s24")).unwrap();
    assert!(large.metrics().len() > 90_000);
    let wanted = large
        .metrics()
        .iter()
        .filter(|row| ["current", "extra", "s24"].contains(&row.strategy.as_str()));
    assert!(wanted.eq(small.metrics()));
    let row = |results: &Results| {
        results
            .metric("s24", "sector", "s499", "failures_per_year")
            .unwrap()
    };
    assert_eq!(row(&large), row(&small));
}

#[test]
#[ignore = "slow"]
fn a_large_study_is_resumed_merged_and_reported_to_the_same_bytes() {
    let desk = Desk::with(&many_strategies());
    let run = "run line.toml --replications 5";
    desk.succeeds(&format!("{run} --out whole"));
    assert!(desk.read("whole/checkpoint.json").contains("\"packed\""));
    desk.succeeds("run line.toml --replications 2 --out resumed");
    desk.succeeds(&format!("{run} --resume --out resumed"));
    desk.succeeds(&format!("{run} --shard 1/2 --out 1"));
    desk.succeeds(&format!("{run} --shard 2/2 --out 2"));
    desk.succeeds("merge 2 1 --out merged");
    desk.succeeds("report whole --out reported");
    for folder in ["resumed", "merged", "reported"] {
        assert!(desk.tables(folder) == desk.tables("whole"), "{folder}");
    }
    let output = desk
        .command(&format!("{run} --out nowhere"))
        .env("TMPDIR", "absent")
        .output()
        .unwrap();
    assert_says(&Printed::expecting(1, output).err, &["TMPDIR"]);
}
