//! Random mixes of all the rules, whose traces must tell a possible story that adds up to the metrics.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::support::{Desk, HEADER};

const HORIZON_H: f64 = 20.0 * 168.0;
/// Some crew comes to every call within a week, and the spares within another.
const LONGEST_WAIT_H: f64 = 3.0 * 168.0;
const TYPES: [&str; 3] = ["a", "b", "c"];

struct Mix {
    random: SplitMix64,
    text: String,
}

impl Mix {
    fn say(&mut self, line: &str) {
        self.text += &format!("{line}\n");
    }

    /// One of these lines. An empty one leaves the rule off.
    fn one_of(&mut self, lines: &[&str]) {
        let line = lines.choose(&mut self.random).unwrap();
        self.say(line);
    }

    fn perhaps(&mut self, lines: &[&str]) {
        if self.random.random() {
            self.one_of(lines);
        }
    }

    fn element_type(&mut self, name: &str) {
        self.say(&format!("[elements.{name}]\nper_sector = 3\nfailure_when_passive = {{ law = 'exponential', mean = '2 weeks' }}"));
        // Whole hours make events fall together.
        self.one_of(&[
            "shock_failure = { law = 'exponential', mean = '9 weeks' }",
            "shock_failure = { law = 'weibull', shape = 2, scale = '9 weeks' }",
            "shock_failure = { law = 'empirical', values = ['700 h', '1400 h', '9000 h'] }",
        ]);
        self.perhaps(&[
            "partial_failure = { law = 'exponential', mean = '5 weeks' }",
            "partial_failure = '500 h'",
        ]);
        self.one_of(&[
            "corrective_repair = '2 h'",
            "corrective_repair = { law = 'exponential', mean = '2 h' }",
        ]);
        self.one_of(&[
            "preventive_repair = '0 h'",
            "preventive_repair = '8 h'",
            "preventive_repair = '30 h'",
        ]);
        self.perhaps(&["temporary_fix = { share = 0.5, repair = '1 h' }"]);
        self.perhaps(&[
            "service = { every = '3 weeks', takes = '4 h', restoration = 0.5 }",
            "service = { every = '9 weeks', takes = '0 h' }",
        ]);
        self.perhaps(&[
            "access = 'Mon-Sun 02:00-10:00'",
            "access = 'Sun 20:00-12:00'",
        ]);
        self.perhaps(&["replace_at_age = '600 h'"]);
        self.perhaps(&["needs_possession = true"]);
        self.perhaps(&["shocks_when_degraded = true"]);
        self.perhaps(&["spares = { stock = 1, lead_time = '48 h' }"]);
        self.perhaps(&["false_alarms = { rate = '3 / year', check = '1 h' }"]);
    }

    /// One without skills makes sure that every type has a team.
    fn team(&mut self, name: &str, role: &str, may_have_skills: bool) {
        self.say(&format!("[teams.{name}]\nrole = '{role}'"));
        self.perhaps(&["count = 2"]);
        self.perhaps(&[
            "shifts = 'Mon-Fri 08:00-16:00'",
            "shifts = 'Sat-Wed 22:00-10:00'",
        ]);
        if may_have_skills {
            self.perhaps(&[
                "elements = ['a']",
                "elements = ['b', 'c']",
                "elements = ['a', 'c']",
            ]);
            self.perhaps(&["sectors = ['x', 'y']", "sectors = ['z']"]);
        }
        if role == "preventive" {
            self.perhaps(&["carry_over = true"]);
            self.perhaps(&["defects_first = true"]);
            self.perhaps(&["policy = 'rotation'"]);
            return;
        }
        self.one_of(&["base_km = 0", "base_km = 60"]);
        self.say("speed_kmh = 60");
        self.perhaps(&["mobilisation = '1 h'"]);
        self.perhaps(&["last_call = '1 h'", "last_call = '100 s'"]);
        self.perhaps(&["rest = '1 h'", "rest = '6 h'"]);
        if role == "on-call" {
            self.perhaps(&["backs_up_after = '0 h'", "backs_up_after = '1 h'"]);
        }
    }
}

fn random_scenario(seed: u64) -> String {
    let mut mix = Mix {
        random: SplitMix64::seed_from_u64(seed),
        text: HEADER.into(),
    };
    mix.say(&format!(
        "simulation = {{ horizon = '{HORIZON_H} h', seed = {seed} }}"
    ));
    mix.say("sectors = { x.km = 0, y.km = 30, z.km = 60 }\nmonitoring.detection = 0.5");
    mix.perhaps(&["monitoring.call_delay = '1 h'"]);
    mix.perhaps(&["monitoring.outages_first = true"]);
    mix.perhaps(&["storms.gale = { between = '300 h', lasts = '20 h', factor = { a = 30, b = 9 }, speed = 0.5 }"]);
    mix.perhaps(&["storms.snow = { between = { law = 'exponential', mean = '4 weeks' }, lasts = '2 days', factor.b = 9, sectors = 'z' }"]);
    TYPES.into_iter().for_each(|name| mix.element_type(name));
    mix.team("first", "corrective", true);
    mix.team("second", "corrective", false);
    mix.team("standby", "on-call", true);
    mix.team("track", "preventive", true);
    mix.team("signals", "preventive", true);
    mix.team("general", "preventive", false);
    mix.text
}

/// What a crew does, in the order in which it must. The rest are those of a call.
const STEPS: [&str; 5] = [
    "call",
    "call_taken",
    "crew_departs",
    "corrective_repair_starts",
    "corrective_repair_ends",
];

#[derive(Default)]
struct Story<'a> {
    /// For each element in fault, and each false alarm: when it began, and when each of the `STEPS` came.
    calls: BTreeMap<&'a str, (Option<f64>, Vec<f64>)>,
    /// For each crew that is not free, the element that it works on, or `rest`.
    busy: BTreeMap<(&'a str, &'a str), &'a str>,
    picked: BTreeMap<(&'a str, &'a str), &'a str>,
    /// For each fault that ended, the time to each of the `STEPS` from the one before.
    parts: Vec<Vec<f64>>,
}

impl<'a> Story<'a> {
    fn read(&mut self, time: f64, [event, sector, _, id, team, crew]: [&'a str; 6]) {
        let crew = (team, crew);
        let step = event.rsplit('_').next().unwrap();
        match event {
            "fault" => assert!(self.calls.insert(id, (Some(time), Vec::new())).is_none()),
            "false_alarm" => assert!(self.calls.insert(id, (None, vec![time])).is_none()),
            "rest_starts" => assert_eq!(self.busy.insert(crew, "rest"), None),
            "rest_ends" => assert_eq!(self.busy.remove(&crew), Some("rest")),
            "back_at_base" => assert_eq!(self.busy.get(&crew), None),
            "sector_picked" => {
                let before = self.picked.insert(crew, sector);
                assert!(before == Some(sector) || !self.busy.contains_key(&crew));
            }
            _ if STEPS.contains(&event) => self.answer(time, event, id, crew),
            "possession_starts" | "possession_ends" | "storm_starts" | "storm_ends" => {}
            _ if step == "starts" => {
                assert_eq!(self.picked[&crew], sector);
                assert!(!self.calls.contains_key(id), "it is in fault");
                assert!(
                    self.busy.values().all(|&other| other != id),
                    "another crew is at it"
                );
                assert_eq!(self.busy.insert(crew, id), None);
            }
            _ if step == "ends" || step == "dropped" => {
                assert_eq!(self.busy.remove(&crew), Some(id))
            }
            _ if step == "over" || step == "resumes" => assert_eq!(self.busy[&crew], id),
            _ => {}
        }
    }

    fn answer(&mut self, time: f64, event: &str, id: &'a str, crew: (&'a str, &'a str)) {
        let (_, times) = self.calls.get_mut(id).unwrap();
        assert_eq!(event, STEPS[times.len()]);
        times.push(time);
        match event {
            "call" => {}
            "call_taken" => assert_eq!(self.busy.insert(crew, id), None),
            _ => assert_eq!(self.busy[&crew], id),
        }
        if times.len() == STEPS.len() {
            self.busy.remove(&crew);
            if let (Some(began), times) = self.calls.remove(id).unwrap() {
                let before = [began].into_iter().chain(times.clone());
                self.parts.push(
                    times
                        .iter()
                        .zip(before)
                        .map(|(time, before)| time - before)
                        .collect(),
                );
            }
        }
    }
}

#[test]
fn no_crew_is_in_two_places_no_call_is_lost_and_a_failure_time_is_the_sum_of_its_parts() {
    let mut seen = BTreeMap::<String, usize>::new();
    for seed in 0..60 {
        let scenario = random_scenario(seed);
        println!("{scenario}");
        let desk = Desk::with(&scenario);
        desk.succeeds("run line.toml --out out --trace 1 --replications 1 --quiet");
        let trace = desk.read("out/trace.csv");
        let mut story = Story::default();
        for row in trace.lines().skip(1) {
            let cells = Vec::from_iter(row.split(','));
            story.read(cells[1].parse().unwrap(), cells[2..].try_into().unwrap());
            *seen.entry(cells[2].into()).or_default() += 1;
        }
        for (id, (began, times)) in &story.calls {
            assert!(
                began.or(times.first().copied()).unwrap() > HORIZON_H - LONGEST_WAIT_H,
                "the call of {id} is lost"
            );
        }

        let metrics = desk.read("out/metrics.csv");
        let value = |name: &&str| -> f64 {
            let row = metrics
                .lines()
                .find_map(|row| row.strip_prefix(&format!("current,line,,{name},")));
            row.unwrap().split(',').next().unwrap().parse().unwrap()
        };
        let expected: [(&[&str], _); 7] = [
            (&["mft_call_h"], 0..1),
            (&["mft_spares_h", "mft_waiting_h"], 1..2),
            (&["mft_mobilisation_h"], 2..3),
            (&["mft_driving_h"], 3..4),
            (&["mft_repair_h"], 4..5),
            (&["response_h"], 1..4),
            (&["mft_h"], 0..5),
        ];
        for (names, parts) in expected {
            let traced: f64 = story
                .parts
                .iter()
                .flat_map(|fault| &fault[parts.clone()])
                .sum();
            let reported: f64 = names.iter().map(value).sum();
            assert!(
                (traced / story.parts.len() as f64 - reported).abs() < 1e-6,
                "{names:?}"
            );
        }
    }
    for event in [
        "rest_ends",
        "temporary_fix",
        "storm_strikes",
        "service_dropped",
        "service_resumes",
        "replacement_carried_over",
    ] {
        assert!(seen.contains_key(event), "no mix has {event}");
    }
}
