//! A network with known laws is simulated, its faults are written as a log, and `new` must recover it.

use fettler::jobs::{Backtest, IncidentLog, NewScenario, Run};
use fettler::{Results, RunOptions, Scenario};
use indexmap::IndexMap;
use jiff::SignedDuration;
use jiff::civil::date;

use crate::support::{Desk, HEADER, parse};

const TRACKS: &str = "from,to,km\na,b,12\nb,c,9\nc,d,15\nd,e,11\nc,f,14\nf,g,8\nd,h,10\n";
/// About 330 failures a year. Its crews differ from those that `new` assumes.
const TRUTH: &str = "
    simulation.horizon = '10 years'
    tracks = [
        { from = 'a', to = 'b', km = 12 }, { from = 'b', to = 'c', km = 9 }, { from = 'c', to = 'd', km = 15 },
        { from = 'd', to = 'e', km = 11 }, { from = 'c', to = 'f', km = 14 }, { from = 'f', to = 'g', km = 8 },
        { from = 'd', to = 'h', km = 10 },
    ]
    elements.switch = { per_sector = 50, shock_failure = { law = 'exponential', mean = '2 years' } }
    elements.signal = { per_sector = 50, shock_failure = { law = 'exponential', mean = '4 years' } }
    elements.rail = { per_sector = 50, shock_failure = { law = 'exponential', mean = '16 years' } }
";
const HAZARDS: [(&str, f64); 8] = [
    ("a", 0.5),
    ("b", 1.0),
    ("c", 1.9),
    ("d", 1.4),
    ("e", 1.1),
    ("f", 0.9),
    ("g", 0.3),
    ("h", 0.8),
];
const REPAIRS: [(&str, &str); 3] = [
    (
        "switch",
        "{ law = 'lognormal', mean = '80 min', sd = '50 min' }",
    ),
    ("signal", "{ law = 'exponential', mean = '1 h' }"),
    ("rail", "{ law = 'uniform', min = '2 h', max = '6 h' }"),
];
const CREWS: &str = "
    teams.day = { role = 'corrective', base = 'a', count = 2, speed_kmh = 45, shifts = 'Mon-Fri 07:00-17:00' }
    teams.night = { role = 'on-call', base = 'a', count = 2, speed_kmh = 45, mobilisation = '20 min' }
    strategies.moved.teams = { day.base = 'c', night.base = 'c' }
";

fn truth(has_crews: bool) -> Scenario {
    let key = if has_crews {
        "corrective_repair"
    } else {
        "failure_time"
    };
    let laws = REPAIRS.map(|(kind, law)| format!("elements.{kind}.{key}={law}"));
    let sectors = HAZARDS
        .map(|(sector, factor)| format!("sectors.{sector}.hazard.otherwise = {factor}\n"))
        .concat();
    parse(
        &format!(
            "{HEADER}{TRUTH}{sectors}{}",
            if has_crews { CREWS } else { "" }
        ),
        &laws.each_ref().map(String::as_str),
    )
}

/// Writes `log.csv` and `tracks.csv`, for so many years from Monday 1 January 2001.
fn logged(truth: &Scenario, years: u32, seed: u64) -> Desk {
    let desk = Desk::new();
    let mut truth = truth.clone();
    truth
        .set("simulation.horizon", &format!("{} days", 366 * years + 30))
        .unwrap();
    let options = RunOptions::new()
        .only("current")
        .replications(1)
        .seed(seed)
        .threads(1);
    Run::new(&truth)
        .options(options)
        .trace(1)
        .out(desk.path("truth"))
        .run(&())
        .unwrap();
    let mut log = String::from("start,end,sector,type\n");
    let mut open = IndexMap::new();
    for row in desk.read("truth/trace.csv").lines().skip(1) {
        let [_, hours, event, sector, kind, id, ..] = row.split(',').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let time = date(2001, 1, 1).at(0, 0, 0, 0)
            + SignedDuration::from_secs((hours.parse::<f64>().unwrap() * 3600.0) as i64);
        match event {
            "fault" => drop(open.insert(id.to_owned(), time)),
            "corrective_repair_ends" => {
                log += &format!("{},{time},{sector},{kind}\n", open.swap_remove(id).unwrap())
            }
            _ => {}
        }
    }
    desk.write("log.csv", log);
    desk.write("tracks.csv", TRACKS);
    desk
}

fn years(desk: &Desk, first: u32, last: u32) -> IncidentLog {
    IncidentLog::new(desk.path("log.csv"))
        .from(format!("{first}-01-01"))
        .until(format!("{last}-12-31"))
}

fn recovered(desk: &Desk, last_year: u32, has_crews: bool) -> Scenario {
    let mut job = NewScenario::new(desk.path("made")).log(years(desk, 2001, last_year));
    if has_crews {
        job = job.tracks(desk.path("tracks.csv")).base("a");
    }
    Scenario::load(&job.run(&()).unwrap().scenario).unwrap()
}

fn run(scenario: &Scenario, strategy: &str) -> Results {
    scenario
        .run(&RunOptions::new().only(strategy).replications(100))
        .unwrap()
}

#[test]
fn the_rates_the_hazards_and_the_laws_are_recovered() {
    const YEARS: u32 = 8;
    let truth = truth(false);
    let desk = logged(&truth, YEARS, 1);
    let made = recovered(&desk, 2000 + YEARS, false);
    let [known, found] = [&truth, &made].map(|scenario| run(scenario, "current"));
    for row in known
        .metrics()
        .iter()
        .filter(|row| row.name == "failures_per_year" && row.scope != "year")
    {
        let [rate, mft] = ["failures_per_year", "mft_h"].map(|name| {
            [&known, &found].map(|results| {
                results
                    .metric("current", &row.scope, &row.item, name)
                    .unwrap()
                    .value
            })
        });
        // No duration here varies more than an exponential one, so both have at most this relative error.
        let error = (rate[0] * f64::from(YEARS)).sqrt().recip();
        assert!(
            [rate, mft]
                .iter()
                .all(|[known, found]| (found / known - 1.0).abs() < 4.0 * error),
            "{}: {rate:?} {mft:?}",
            row.item
        );
    }
    let checked = fettler::jobs::check(&made).unwrap().to_string();
    let laws = checked.lines().filter_map(|line| {
        line.trim()
            .strip_prefix("failure_time")?
            .trim()
            .split(',')
            .next()
    });
    assert_eq!(
        Vec::from_iter(laws),
        ["lognormal", "exponential", "empirical"]
    );
}

/// The gain that is recovered from a log of five years, over the true one.
fn share_of_the_gain(seed: u64) -> f64 {
    let truth = truth(true);
    let desk = logged(&truth, 5, seed);
    let mut made = recovered(&desk, 2005, true);
    made.set(
        "strategies.moved",
        "{ label = 'Moved', teams = { day.base = 'c', on_call.base = 'c' } }",
    )
    .unwrap();
    let [known, found] = [&truth, &made].map(|scenario| {
        run(scenario, "moved")
            .metric("moved", "line", "", "reduction_pct")
            .unwrap()
            .value
    });
    found / known
}

#[test]
fn the_gain_from_moving_a_depot_is_recovered() {
    let share = share_of_the_gain(1);
    assert!((0.8..=1.2).contains(&share), "{share}");
}

#[test]
#[ignore = "slow"]
fn the_gain_is_recovered_from_log_after_log() {
    let mut shares = Vec::from_iter((1..=40).map(share_of_the_gain));
    shares.sort_by(f64::total_cmp);
    let within = shares
        .iter()
        .filter(|share| (0.8..=1.2).contains(*share))
        .count();
    println!(
        "{within} of 40 are within a fifth: from {:.2} to {:.2}, with a median of {:.2}",
        shares[0], shares[39], shares[20]
    );
    assert!(within >= 36);
}

#[test]
#[ignore = "slow"]
fn the_next_year_lies_within_its_intervals() {
    for has_crews in [false, true] {
        let truth = truth(has_crews);
        // Those inside and all, of every row, and of those with 20 failures or more.
        let mut tallies = [[0.0; 2]; 2];
        for seed in 1..=200 {
            let desk = logged(&truth, 2, seed);
            let made = recovered(&desk, 2001, has_crews);
            let backtest = Backtest::new(&made, years(&desk, 2002, 2002))
                .drift(0.0)
                .options(RunOptions::new().replications(200));
            for pair in backtest.run(&()).unwrap().chunks(2) {
                let groups = if pair[0].observed >= Some(20.0) { 2 } else { 1 };
                for is_inside in pair.iter().filter_map(|row| row.is_inside()) {
                    tallies[..groups].iter_mut().for_each(|tally| {
                        *tally = [tally[0] + f64::from(is_inside), tally[1] + 1.0]
                    });
                }
            }
        }
        let [all, large] = tallies.map(|[inside, rows]| 100.0 * inside / rows);
        println!(
            "with crews {has_crews}: {all:.1} % of {} rows are inside, and {large:.1} % of {} large ones",
            tallies[0][1], tallies[1][1]
        );
        assert!(all >= 92.0 && large <= 98.0);
    }
}
