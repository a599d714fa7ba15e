//! `--per-replication` and `--trace`.

use std::collections::BTreeMap;

use crate::support::{Desk, HEADER, STARTER, URBAN_LINE, plain};

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect())
}

#[test]
fn a_trace_tells_every_event_in_order() {
    let body = "
        simulation.horizon = '20 h'
        sectors.A = { km = 30, a = 1, b = 1 }
        elements.a = { partial_failure = '5 h', failure_when_passive = '4 h', corrective_repair = '8 h', preventive_repair = '3 h' }
        elements.b = { initial_age = '94 h', partial_failure = '100 h', preventive_repair = '2 h' }
        monitoring.call_delay = '15 min'
        inspections.coach = { every = '16 h' }
        teams.day = { role = 'corrective', base_km = 0, speed_kmh = 60, mobilisation = '1 h' }
        teams.care = { role = 'preventive', shifts = 'Mon 08:00-16:00' }
    ";
    let desk = Desk::with(&format!("{HEADER}{body}"));
    desk.succeeds("run line.toml --out out --trace 1");
    let expected = "strategy,time_h,event,sector,element,element_id,team,crew
current,0,sector_picked,A,,,care,1
current,5,passive_partial_fault,A,a,1,,
current,6,passive_partial_fault,A,b,2,,
current,8,inspection,A,,,care,1
current,8,found,A,a,1,,
current,8,found,A,b,2,,
current,8,preventive_repair_starts,A,a,1,care,1
current,9,fault,A,a,1,,
current,9,preventive_repair_dropped,A,a,1,care,1
current,9,preventive_repair_starts,A,b,2,care,1
current,9.25,call,A,a,1,,
current,9.25,call_taken,A,a,1,day,1
current,10.25,crew_departs,A,a,1,day,1
current,10.75,corrective_repair_starts,A,a,1,day,1
current,11,preventive_repair_ends,A,b,2,care,1
current,16,coach_passes,,,,coach,
current,18.75,corrective_repair_ends,A,a,1,day,1
current,19.25,back_at_base,,,,day,1
";
    assert_eq!(desk.read("out/trace.csv"), expected);
}

#[test]
fn a_trace_is_that_of_its_replication_and_changes_no_result() {
    let desk = Desk::with(URBAN_LINE);
    let run = "run line.toml --replications 5 --set simulation.warm_up=0h";
    desk.succeeds(&format!("{run} --out plain"));
    desk.succeeds(&format!("{run} --out out --per-replication --trace 4"));
    assert_eq!(desk.tables("out"), desk.tables("plain"));

    let trace = desk.read("out/trace.csv");
    let replications = desk.read("out/replications.csv");
    let fourth: Vec<_> = rows(&replications).filter(|row| row[0] == "4").collect();
    assert_eq!(fourth.len(), 5);
    for headlines in fourth {
        let mut began = BTreeMap::new();
        let mut lasted = Vec::new();
        let mut latest = 0.0;
        let mut preventive_repairs = 0;
        for event in rows(&trace).filter(|event| event[0] == headlines[1]) {
            let time: f64 = event[1].parse().unwrap();
            assert!(time >= std::mem::replace(&mut latest, time));
            match event[2] {
                "fault" => assert!(began.insert(event[5], time).is_none()),
                "corrective_repair_ends" => lasted.push(time - began.remove(event[5]).unwrap()),
                "preventive_repair_starts" => preventive_repairs += 1,
                "preventive_repair_ends" | "preventive_repair_dropped" => preventive_repairs -= 1,
                _ => assert!((0..=1).contains(&preventive_repairs)),
            }
        }
        let [failures_per_year, mft_h] =
            [4, 5].map(|column| headlines[column].parse::<f64>().unwrap());
        assert!((failures_per_year * 15.0 - (lasted.len() + began.len()) as f64).abs() < 1e-6);
        assert!((mft_h - lasted.iter().sum::<f64>() / lasted.len() as f64).abs() < 1e-6);
    }
}

#[test]
fn the_replications_average_to_the_result_on_any_number_of_threads() {
    let desk = Desk::with(&plain(STARTER));
    desk.succeeds("run line.toml --per-replication --out one --threads 1");
    desk.succeeds("run line.toml --per-replication --out seven --threads 7");
    let table = desk.read("one/replications.csv");
    assert_eq!(table, desk.read("seven/replications.csv"));
    assert!(table.starts_with("replication,strategy,unavailability_pct,mtbf_h,failures_per_year,mft_h,partial_faults,annual_cost,annual_spend\n1,current,"));
    let sum: f64 = rows(&table)
        .filter(|row| row[1] == "current")
        .map(|row| row[2].parse::<f64>().unwrap())
        .sum();
    let result: f64 = rows(&desk.read("one/metrics.csv")).next().unwrap()[4]
        .parse()
        .unwrap();
    assert!((sum / 1000.0 - result).abs() < 1e-10);
}

#[test]
fn a_stale_trace_is_set_aside_but_a_users_file_of_that_name_is_left() {
    let desk = Desk::with(STARTER);
    desk.write("out/replications.csv", "mine");
    desk.succeeds("run line.toml --out out --trace 1");
    desk.succeeds("run line.toml --out out");
    assert!(desk.path("out/previous/trace.csv").exists() && !desk.path("out/trace.csv").exists());
    assert_eq!(desk.read("out/replications.csv"), "mine");
}
