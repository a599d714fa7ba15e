//! What an event costs at the scale of a country, what empty sectors cost, and the memory of many strategies.

use toml::{Table, Value};

use crate::growth::{table, territories};
use crate::timing::{Turn, median, ratio, take_turns_over};
use crate::{Outcome, command};

pub(crate) fn report(case_study: &str) -> Outcome<()> {
    let apart = territories(case_study, 1000)?;
    let joined = joined(apart.clone())?.to_string();
    let apart = apart.to_string();
    let with_empty = with_empty_sectors(case_study)?;
    let run = |text: &str, seed, replications: u32| {
        command::run(
            text,
            seed,
            &format!("--only current --threads 1 --replications {replications}"),
        )
    };
    let [base, empty, apart, joined] = take_turns_over(
        3,
        [
            &|seed| run(case_study, seed, 6000),
            &|seed| run(&with_empty, seed, 6000),
            &|seed| run(&apart, seed, 8),
            &|seed| run(&joined, seed, 2),
        ],
    )?;
    let each_event = |turn: &Turn| turn.seconds / turn.events as f64;
    println!("| line | s a replication | times the base | ns an event | times the base |");
    println!("|---|---|---|---|---|");
    for (name, turns) in [
        ("base: the case study", &base),
        ("with 1,000 empty sectors, in every territory", &empty),
        ("1,000 times the sectors and teams", &apart),
        (
            "the same, with one team that joins all the territories",
            &joined,
        ),
    ] {
        println!(
            "| {name} | {:.4} | {:.2} | {:.0} | {:.2} |",
            median(turns.iter().map(Turn::seconds_each)),
            ratio(turns, &base, Turn::seconds_each),
            1e9 * median(turns.iter().map(each_event)),
            ratio(turns, &base, each_event),
        );
    }
    many_strategies(case_study)
}

fn many_strategies(case_study: &str) -> Outcome<()> {
    let mut scenario = territories(case_study, 500)?;
    let mut strategies = String::new();
    for number in 1..=200 {
        strategies += &format!("s{number}.monitoring.call_delay = '{number} min'\n");
    }
    scenario.insert("strategies".into(), strategies.parse::<Table>()?.into());
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("line.toml"), scenario.to_string())?;
    let run =
        "run line.toml --quiet --replications 4 --set simulation={horizon='1year',warm_up='0h'}";
    let (seconds, peak) = command::timed(folder.path(), run)?;
    println!(
        "\n200 strategies of 5,000 sectors: {seconds:.0} s, and a peak of {:.0} MB",
        peak.unwrap_or(f64::NAN)
    );
    Ok(())
}

/// It has no shift, so that only the way of simulating changes.
fn joined(mut scenario: Table) -> Outcome<Table> {
    let team: Table = "role = 'on-call'\nbase_km = 0\nspeed_kmh = 60\nshifts = []".parse()?;
    table(&mut scenario, "teams")?.insert("national".into(), team.into());
    Ok(scenario)
}

fn with_empty_sectors(case_study: &str) -> Outcome<String> {
    let mut scenario: Table = case_study.parse()?;
    let empty = Table::from_iter([("km".into(), Value::from(400))]);
    table(&mut scenario, "sectors")?
        .extend((0..1000).map(|number| (format!("E{number}"), empty.clone().into())));
    Ok(scenario.to_string())
}
