//! The lazy running rule beside the plain one, and on large timetables.

#[path = "../../tests/plain_trains/mod.rs"]
mod plain;

use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs};

use fettler::{RunOptions, Scenario, jobs};
use indexmap::{IndexMap, IndexSet};

use self::plain::{SECOND, WEEK};
use crate::timing::{median, ratio, take_turns_over};
use crate::{Outcome, command};

const MINUTE: i64 = 60 * SECOND;
const WEEKS: i64 = 52;
const YEARS: f64 = WEEKS as f64 * 7.0 / 365.25;
const REPLICATIONS: u64 = 300;
/// Two types that fail about 1,000 times a year between them on the Slovak network.
const EQUIPMENT: &str = "
[elements.switch]
per_sector = 4
shock_failure = { law = 'exponential', mean = '7 years' }
corrective_repair = { law = 'lognormal', mean = '70 min', sd = '40 min' }

[elements.track_circuit]
per_km = 1
trains = { delay = '5 min', headway = '10 min' }
shock_failure = { law = 'exponential', mean = '10 years' }
corrective_repair = { law = 'lognormal', mean = '60 min', sd = '30 min' }
";
const DEPOTS: [&str; 6] = [
    "Trnava",
    "Nové Zámky",
    "Žilina",
    "Zvolen osobná stanica",
    "Poprad-Tatry",
    "Košice",
];

/// Seconds for a simulated year, and the minutes lost in the first replication.
type Year = (f64, f64);

pub(crate) fn report() -> Outcome<()> {
    untouched()?;
    let Some(feeds) = env::var_os("FETTLER_FEEDS").map(PathBuf::from) else {
        println!(
            "\nSet FETTLER_FEEDS to a folder with slovakia-2025.zip and cdmx-2018.zip for the rest."
        );
        return Ok(());
    };
    let feeds = fs::canonicalize(feeds)?;
    beside_plain(&scenario(&feeds.join("slovakia-2025.zip"), &DEPOTS))?;
    large(&feeds.join("cdmx-2018.zip"))
}

fn scenario(feed: &std::path::Path, depots: &[&str]) -> String {
    let team = |depot: &&str| {
        format!(
            "{depot:?} = {{ role = 'corrective', count = 2, base = {depot:?}, speed_kmh = 60, sectors = 'nearest' }}\n"
        )
    };
    format!(
        "format = 1\nkind = 'maintenance'\nsimulation.horizon = '{WEEKS} weeks'\n\
         timetable = {{ gtfs = {feed:?}, turnaround = '6 min' }}\n{EQUIPMENT}\n[teams]\n{}",
        String::from_iter(depots.iter().map(team))
    )
}

/// fettler's time is that of its whole replications, faults and crews included. The plain version is given the spells.
fn beside_plain(text: &str) -> Outcome<()> {
    let scenario = Scenario::parse("slovakia.toml", text)?;
    let mut sectors = IndexSet::new();
    let mut train = |planned: &jobs::PlannedTrain| plain::Train {
        passes: Vec::from_iter(
            planned
                .passes
                .iter()
                .map(|(name, at)| (sectors.insert_full(name.clone()).0, at * SECOND)),
        ),
        forms: planned.forms.map(|formed| formed as i64),
    };
    let week = Vec::from_iter(jobs::passes(&scenario, None)?.iter().map(&mut train));
    let folder = tempfile::tempdir()?;
    let once = RunOptions::new().replications(1);
    let first = jobs::Run::new(&scenario)
        .options(once)
        .trace(1)
        .out(folder.path())
        .run(&())?;
    let of_first = |name| {
        first
            .metric("current", "line", "", name)
            .map_or(f64::NAN, |found| found.value)
    };
    let spells = spells(
        &fs::read_to_string(folder.path().join("trace.csv"))?,
        &mut sectors,
    )?;

    let lazy = |_| -> Outcome<Year> {
        let done = command::fettler(
            text,
            &format!("run --threads 1 --replications {REPLICATIONS}"),
        )?;
        Ok((
            done.seconds / REPLICATIONS as f64 / YEARS,
            of_first("lost_min_per_year") * YEARS,
        ))
    };
    let plain = |_| Ok(plain_year(&week, &spells, sectors.len()));
    let [lazy, plain] = take_turns_over(3, [&lazy, &plain])?;
    println!(
        "\n| {} trains a week, {:.0} faults a year | years a second | times as many | minutes lost in replication 1 |",
        week.len(),
        of_first("failures_per_year")
    );
    println!("|---|---|---|---|");
    for (name, turns) in [("plain", &plain), ("fettler", &lazy)] {
        let pace = median(turns.iter().map(|year| year.0.recip()));
        println!(
            "| {name} | {pace:.2} | {:.0} | {:.2} |",
            ratio(&plain, turns, |year| year.0),
            turns[0].1
        );
    }
    Ok(())
}

fn plain_year(week: &[plain::Train], spells: &[plain::Spell], sectors: usize) -> Year {
    let rules = plain::Rules {
        headway: 3 * MINUTE,
        recovery_pct: 5,
        cancel_after: 60 * MINUTE,
        turnaround: 6 * MINUTE,
    };
    // The weeks before and after are run too, for the trains that meet the horizon's, and are not charged for.
    let started = Instant::now();
    let fates = plain::run(week, -1..WEEKS + 1, &rules, spells, sectors);
    let seconds = started.elapsed().as_secs_f64() * WEEKS as f64 / (WEEKS + 2) as f64;
    let lost = |fate: &plain::Fate| {
        fate.cancelled_at
            .map_or(fate.lateness, |_| rules.cancel_after)
    };
    let total: i64 = fates[week.len()..fates.len() - week.len()]
        .iter()
        .map(lost)
        .sum();
    (seconds / YEARS, total as f64 / MINUTE as f64)
}

/// From the faults and the repairs of a trace.
fn spells(trace: &str, sectors: &mut IndexSet<String>) -> Outcome<Vec<plain::Spell>> {
    let mut spells = Vec::new();
    // For each sector and type, its faults and its latest spell.
    let mut open: IndexMap<(usize, bool), (u32, usize)> = IndexMap::new();
    for row in csv::Reader::from_reader(trace.as_bytes()).records() {
        let row = row?;
        let time = (row[1].parse::<f64>()? * 3600.0 * SECOND as f64).round() as i64;
        let sector = sectors.insert_full(row[3].into()).0;
        let stops = &row[4] == "switch";
        let (faults, latest) = open.entry((sector, stops)).or_default();
        if &row[2] == "fault" {
            *faults += 1;
            if *faults == 1 {
                *latest = spells.len();
                let caution = (!stops).then_some([5 * MINUTE, 10 * MINUTE]);
                spells.push(plain::Spell {
                    sector,
                    time: time..WEEKS * WEEK,
                    caution,
                    towards: None,
                });
            }
        } else if &row[2] == "corrective_repair_ends" {
            *faults -= 1;
            if *faults == 0 {
                spells[*latest].time.end = time;
            }
        }
    }
    Ok(spells)
}

/// The case study with its trains, and then with nine times as many more where nothing fails.
fn untouched() -> Outcome<()> {
    let base = format!(
        "{}\n[sectors.T1]\nkm = 500\n[sectors.T2]\nkm = 600\n",
        include_str!("../../scenarios/high-speed-trains.toml")
    );
    let more = format!(
        "{base}[timetable.services.far]\ncalls = ['T1', 'T2']\nspeed_kmh = 280\nevery = '75 s'\n"
    );
    let run =
        |text: &str| command::fettler(text, "run --only current --threads 1 --replications 150");
    let [few, many] = take_turns_over(5, [&|_| run(&base), &|_| run(&more)])?;
    println!("| trains a week | s | times the first | minutes lost a year |");
    println!("|---|---|---|---|");
    for turns in [&few, &many] {
        println!(
            "| {} | {:.2} | {:.2} | {:.0} |",
            turns[0].metric("timetable,,trains_per_week")?,
            median(turns.iter().map(|done| done.seconds)),
            ratio(turns, &few, |done| done.seconds),
            turns[0].metric("line,,lost_min_per_year")?,
        );
    }
    Ok(())
}

/// Its lines share no track, so each sector has a team of its own.
fn large(feed: &std::path::Path) -> Outcome<()> {
    let tracks = jobs::tracks(&Scenario::parse("cdmx.toml", &scenario(feed, &[]))?, None)?;
    let depots = IndexSet::<&str>::from_iter(
        tracks
            .iter()
            .flat_map(|track| &track.ends)
            .map(String::as_str),
    );
    let done = command::fettler(
        &scenario(feed, &Vec::from_iter(depots)),
        "run --threads 1 --replications 100",
    )?;
    println!("\n| trains a week | faults a year | s for 100 years | peak MB |");
    println!("|---|---|---|---|");
    println!(
        "| {} | {:.0} | {:.1} | {:.0} |",
        done.metric("timetable,,trains_per_week")?,
        done.metric("line,,failures_per_year")?,
        done.seconds,
        done.peak_megabytes.unwrap_or(f64::NAN),
    );
    Ok(())
}
