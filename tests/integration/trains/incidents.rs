//! The running rule, on schedules worked by hand.

use std::time::Duration;

use fettler::jobs::{self, Disruption, Incident};

use super::SHUTTLE;
use crate::support::{Desk, HEADER, assert_says, parse};

fn at_b(element: &str, from: &str, minutes: u64, overrides: &[&str]) -> Disruption {
    let scenario = parse(&format!("{HEADER}{SHUTTLE}"), overrides);
    let incident = Incident::new(
        &scenario,
        "b",
        element,
        from,
        Duration::from_secs(60 * minutes),
    );
    incident.run(&()).unwrap().into_inner()
}

/// A cancelled train has -1.
fn lateness(found: &Disruption) -> Vec<f64> {
    Vec::from_iter(
        found
            .trains
            .iter()
            .map(|train| train.lateness_min.unwrap_or(-1.0)),
    )
}

#[test]
fn a_queue_leaves_a_closure_at_the_headway() {
    // Those due at 08:10, :20 and :30 pass at :39, :42 and :45, and that of :40 at :48.
    let found = at_b("switch", "Mon 08:10", 29, &[]);
    assert_eq!(lateness(&found), [29.0, 22.0, 15.0, 8.0, 1.0]);
    assert_eq!((found.delay_min, found.late_trains), (75.0, 4));
}

#[test]
fn a_spell_includes_its_start_and_not_its_end() {
    assert_eq!(lateness(&at_b("switch", "Mon 08:10", 1, &[])), [1.0]);
    assert!(at_b("switch", "Mon 08:11", 9, &[]).trains.is_empty());
}

#[test]
fn a_cancelled_train_holds_no_other() {
    let rules = [
        "timetable.cancel_after=19 min",
        "timetable.cancellation_counts=90 min",
    ];
    let found = at_b("switch", "Mon 08:10", 29, &rules);
    assert_eq!(lateness(&found), [-1.0, 19.0, 12.0, 5.0]);
    assert_eq!((found.lost_min, found.late_trains), (90.0 + 36.0, 2));
    assert_eq!(found.trains[0].cancelled_at.as_deref(), Some("b"));
}

#[test]
fn a_caution_spaces_the_trains_until_it_ends() {
    // The first is 10 min behind one that was on time. They pass at :25, :40 and, as it ends, :45.
    let found = at_b("signal", "Mon 08:15", 30, &[]);
    assert_eq!(lateness(&found), [5.0 + 4.0, 10.0 + 4.0, 5.0]);
}

#[test]
fn recovery_is_rounded_down_from_its_exact_value() {
    // 0.29 times 600 is 174, though in floating point it is a little less.
    let found = at_b("switch", "Mon 08:10", 3, &["timetable.recovery=0.29"]);
    assert_eq!(lateness(&found), [0.1]);
}

#[test]
fn planned_times_are_rounded_down_from_their_exact_values() {
    let overrides = [
        "sectors.a.km=0.1",
        "sectors.b.km=0.3",
        "sectors.c.km=0.7",
        "timetable.services.up.speed_kmh=7.2",
    ];
    let trains = jobs::passes(&parse(&format!("{HEADER}{SHUTTLE}"), &overrides), None).unwrap();
    let seconds = Vec::from_iter(trains[0].passes.iter().map(|(_, time)| time - 8 * 3600));
    assert_eq!(seconds, [0, 100, 300]);
}

#[test]
fn a_late_arrival_delays_the_train_that_it_forms() {
    // The 08:00 arrives at 08:20 and forms the 08:30 back, which forms the 09:00 out.
    let shuttle = [
        "timetable.services.up={ both_ways = true, every = '30 min', runs = 'Mon 08:00-09:01' }",
        "timetable.turnaround=6 min",
        "elements.switch.blocks=one way",
    ];
    let scenario = parse(&format!("{HEADER}{SHUTTLE}"), &shuttle);
    let closure = Incident::new(
        &scenario,
        "b",
        "switch",
        "Mon 08:10",
        Duration::from_secs(600),
    );
    let found = closure.clone().towards("c").run(&()).unwrap();
    assert_eq!(lateness(&found), [10.0, 6.0, 2.0]);
    assert_eq!(
        Vec::from_iter(found.trains.iter().map(|train| &train.held_at)),
        ["b", "c", "a"]
    );
    assert_says(
        &closure.run(&()).unwrap_err().to_string(),
        &["--towards", "`a`", "`c`"],
    );
}

#[test]
fn a_delay_that_never_dies_out_is_cut_off_with_a_warning() {
    let tight = [
        "timetable.services.up={ both_ways = true, every = '20 min', runs = 'Mon-Sun 00:00-24:00' }",
        "timetable.turnaround=0 min",
    ];
    let scenario = parse(&format!("{HEADER}{SHUTTLE}"), &tight);
    let found = Incident::new(
        &scenario,
        "b",
        "switch",
        "Mon 08:10",
        Duration::from_secs(60),
    )
    .run(&());
    assert_says(&found.unwrap().warnings()[0], &["never dies out"]);
}

#[test]
fn the_command_writes_each_train_and_refuses_what_it_cannot_place() {
    let desk = Desk::with(&format!("{HEADER}{SHUTTLE}"));
    let command =
        "incident line.toml --at b --element switch --from 'Mon 08:10' --for 2min --out out";
    assert_says(&desk.succeeds(command).out, &["lose 2.0 minutes"]);
    assert_eq!(
        desk.read("out/trains.csv").lines().nth(1),
        Some("up,up,a,c,Mon 08:00:00,b,,2,2")
    );
    let rows = [
        "current,incident,,lost_min,2,,",
        "current,timetable,,trains_per_week,6,,",
    ];
    assert_says(&desk.read("out/metrics.csv"), &rows);
    for (right, wrong, said) in [
        ("--at b", "--at bb", "unknown sector `bb`"),
        ("switch", "swich", "`switch`"),
        ("Mon 08:10", "08:10", "no moment of the week"),
        ("2min", "2years", "over a year"),
        ("--out", "--towards c --out", "blocks every way"),
    ] {
        assert_says(&desk.fails(2, &command.replace(right, wrong)), &[said]);
    }
}
