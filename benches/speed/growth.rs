//! How time and memory grow with the threads, the line and the run.

use toml::{Table, Value};

use crate::timing::{Turn, median, ratio, take_turns};
use crate::{Outcome, PRICED_CASE_STUDY, command};

const BASE: &str = "--only current --threads 1 --replications 500";

pub(crate) fn report(case_study: &str) -> Outcome<()> {
    let more_elements = hundredfold_elements(case_study)?;
    let territories = territories(case_study, 10)?.to_string();
    let [
        base,
        priced,
        elements,
        territories,
        replications,
        horizon,
        one,
        two,
    ] = take_turns([
        &|seed| command::run(case_study, seed, BASE),
        &|seed| {
            command::run(
                PRICED_CASE_STUDY,
                seed,
                &format!("{BASE} --set simulation.estimator=plain"),
            )
        },
        &|seed| command::run(&more_elements, seed, BASE),
        &|seed| command::run(&territories, seed, BASE),
        &|seed| command::run(case_study, seed, &BASE.replace("500", "5000")),
        &|seed| {
            command::run(
                case_study,
                seed,
                &format!("{BASE} --set simulation.horizon=500years"),
            )
        },
        &|seed| command::run(case_study, seed, "--threads 1"),
        &|seed| command::run(case_study, seed, "--threads 2"),
    ])?;
    let memory = |turn: &Turn| turn.peak_megabytes.unwrap_or(f64::NAN);
    println!("| run | s | times the base | peak MB | times the base |");
    println!("|---|---|---|---|---|");
    for (name, turns, base) in [
        (
            "base: `current`, 500 replications, one thread",
            &base,
            &base,
        ),
        ("with its costs", &priced, &base),
        (
            "100 times the interlocking points, at the same total rate",
            &elements,
            &base,
        ),
        (
            "10 times the sectors and teams, in 10 territories",
            &territories,
            &base,
        ),
        ("10 times the replications", &replications, &base),
        ("10 times the horizon", &horizon, &base),
        ("base: the whole case study, two threads", &two, &two),
        ("one thread", &one, &two),
    ] {
        println!(
            "| {name} | {:.2} | {:.2} | {:.1} | {:.2} |",
            median(turns.iter().map(|turn| turn.seconds)),
            ratio(turns, base, |turn| turn.seconds),
            median(turns.iter().map(memory)),
            ratio(turns, base, memory),
        );
    }
    Ok(())
}

pub(crate) fn table<'a>(scenario: &'a mut Table, key: &str) -> Outcome<&'a mut Table> {
    Ok(scenario
        .get_mut(key)
        .and_then(Value::as_table_mut)
        .ok_or(format!("the case study has no {key}"))?)
}

fn hundredfold_elements(case_study: &str) -> Outcome<String> {
    let text = case_study
        .replace("\"2300 years\"", "\"230000 years\"")
        .replace("\"600 years\"", "\"60000 years\"");
    let mut scenario: Table = text.parse()?;
    for (_, sector) in table(&mut scenario, "sectors")? {
        let count = &mut sector["interlocking_point"];
        *count = (count.as_integer().ok_or("a count is not whole")? * 100).into();
    }
    Ok(scenario.to_string())
}

/// Copies of the line end to end, each with its own copy of the teams.
pub(crate) fn territories(case_study: &str, copies: i64) -> Outcome<Table> {
    let mut scenario: Table = case_study.parse()?;
    scenario.remove("strategies");
    let sectors = std::mem::take(table(&mut scenario, "sectors")?);
    let teams = std::mem::take(table(&mut scenario, "teams")?);
    for copy in 0..copies {
        let moved = |original: &Value, key: &str| {
            let mut moved = original.clone();
            if let Some(Value::Integer(km)) = moved.get_mut(key) {
                *km += 100 * copy;
            }
            moved
        };
        let names: Vec<String> = sectors
            .keys()
            .map(|name| format!("{name}_{copy}"))
            .collect();
        for (name, sector) in names.iter().zip(sectors.values()) {
            table(&mut scenario, "sectors")?.insert(name.clone(), moved(sector, "km"));
        }
        for (name, team) in &teams {
            let mut team = moved(team, "base_km");
            team.as_table_mut()
                .ok_or("a team is not a table")?
                .insert("sectors".into(), names.clone().into());
            table(&mut scenario, "teams")?.insert(format!("{name}_{copy}"), team);
        }
    }
    Ok(scenario)
}
