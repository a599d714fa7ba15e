//! `fettler fit` finds the laws that scipy finds, and those that made the records.

use rand::SeedableRng;
use rand_distr::{Distribution, Exp, LogNormal, Uniform, Weibull};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::{Desk, STARTER, assert_says};

const MOTORS: &str = include_str!("../samples/motors.csv");
/// Law, parameter, value and log-likelihood, as `benches/scipy_fits.py` prints them.
const SCIPY: [(&str, &str, f64, f64); 5] = [
    ("exponential", "mean", 1057.6, -191.13018),
    ("weibull", "shape", 1.7622502, -186.3831),
    ("weibull", "scale", 945.51747, -186.3831),
    ("lognormal", "mean", 970.35267, -186.62282),
    ("lognormal", "sd", 877.83249, -186.62282),
];

pub(crate) struct Fitted {
    pub(crate) table: String,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Fitted {
    #[track_caller]
    pub(crate) fn new(records: impl AsRef<[u8]>, options: &str) -> Self {
        let desk = Desk::new();
        desk.write("lives.csv", records);
        let printed = desk.succeeds(&format!("fit lives.csv {options}"));
        Self {
            table: desk.read("output/lives/fit.csv"),
            out: printed.out,
            err: printed.err,
        }
    }

    /// Value, low, high, log-likelihood and AICc.
    #[track_caller]
    pub(crate) fn row(&self, law: &str, parameter: &str) -> [f64; 5] {
        let start = format!("{law},{parameter},");
        let row = self.table.lines().find(|row| row.starts_with(&start));
        let cells: Vec<_> = row
            .unwrap_or_else(|| panic!("{}", self.table))
            .split(',')
            .collect();
        [2, 3, 4, 6, 7].map(|column| cells[column].parse().unwrap_or(f64::NAN))
    }

    /// Within four standard errors, each of which is at most `vaguest` of the value.
    #[track_caller]
    pub(crate) fn assert_recovers(&self, law: &str, truth: &[(&str, f64)], vaguest: f64) {
        for &(parameter, truth) in truth {
            let [value, low, high, ..] = self.row(law, parameter);
            let error = (high / low).ln() / (2.0 * 1.96);
            let distance = (value / truth).ln() / error;
            println!("{law} {parameter}: {value} for {truth}, {distance:.2} standard errors off");
            assert!(error < vaguest && distance.abs() < 4.0, "{}", self.table);
        }
    }

    pub(crate) fn toml(&self) -> &str {
        self.out
            .lines()
            .find(|line| line.starts_with("{ law"))
            .unwrap()
    }
}

/// Records of lives, each drawn as its entry age, its age at failure and its age at suspension.
/// Those that failed before entry are never seen.
fn records(count: usize, mut draw: impl FnMut(&mut Random) -> [f64; 3]) -> String {
    let mut random = Random::seed_from_u64(1);
    let seen =
        std::iter::repeat_with(|| draw(&mut random)).filter(|[entry, life, _]| life >= entry);
    let rows = seen.take(count).map(|[entry, life, end]| {
        format!(
            "{entry},{},{}\n",
            life.min(end),
            if life <= end { "failed" } else { "suspended" }
        )
    });
    format!(
        "entry_age,duration (days),status\n{}",
        rows.collect::<String>()
    )
}

fn weibull(shape: f64, scale: f64, random: &mut Random) -> f64 {
    Weibull::new(scale, shape).unwrap().sample(random)
}

fn exponential(mean: f64, random: &mut Random) -> f64 {
    Exp::new(mean.recip()).unwrap().sample(random)
}

/// With a mean of 1,000 and an sd of 500.
fn lognormal(random: &mut Random) -> f64 {
    LogNormal::from_mean_cv(1000.0, 0.5).unwrap().sample(random)
}

fn bertholon(random: &mut Random) -> f64 {
    exponential(2000.0, random).min(600.0 + weibull(2.5, 500.0, random))
}

const WEIBULL: [(&str, f64); 2] = [("shape", 2.0), ("scale", 1000.0)];
const LOGNORMAL: [(&str, f64); 2] = [("mean", 1000.0), ("sd", 500.0)];
const BERTHOLON: [(&str, f64); 4] = [
    ("mean", 2000.0),
    ("onset", 600.0),
    ("shape", 2.5),
    ("scale", 500.0),
];

#[test]
fn censored_fits_agree_with_scipy() {
    let fitted = Fitted::new(MOTORS, "");
    for (law, parameter, expected, likelihood) in SCIPY {
        let [value, _, _, found, aicc] = fitted.row(law, parameter);
        assert!(
            (value / expected - 1.0).abs() < 1e-6,
            "{law} {parameter} is {value}"
        );
        assert!((found - likelihood).abs() < 1e-4, "{law} has {found}");
        let penalty = if law == "exponential" {
            2.0 + 4.0 / 38.0
        } else {
            4.0 + 12.0 / 37.0
        };
        assert!((aicc + 2.0 * found - penalty).abs() < 1e-6);
    }
}

#[test]
fn laws_are_recovered_with_95_percent_suspended() {
    let fit = |end: f64, life: fn(&mut Random) -> f64| {
        let records = records(4000, |random| [0.0, life(random), end]);
        let suspended = records.matches("suspended").count();
        assert!(
            suspended.abs_diff(3800) < 56,
            "{suspended} is four standard errors off"
        );
        Fitted::new(records, "")
    };
    // Each end is its law's fifth percentile.
    fit(51.3, |random| exponential(1000.0, random)).assert_recovers(
        "exponential",
        &[("mean", 1000.0)],
        0.1,
    );
    fit(226.5, |random| weibull(2.0, 1000.0, random)).assert_recovers("weibull", &WEIBULL, 0.15);
    fit(411.2, lognormal).assert_recovers("lognormal", &LOGNORMAL, 0.2);
}

/// Rounded to the nearest `step` days, which leaves 1,500 / `step` ages besides zero.
fn tied(step: f64, life: fn(&mut Random) -> f64) -> String {
    records(4000, |random| {
        [
            0.0,
            (life(random) / step).round() * step,
            1500.0 + step / 2.0,
        ]
    })
}

#[test]
fn laws_are_recovered_from_heavy_ties() {
    let fitted = Fitted::new(tied(100.0, |random| weibull(2.0, 1000.0, random)), "");
    fitted.assert_recovers("weibull", &WEIBULL, 0.02);
    assert_says(&fitted.err, &["--rounded-to"]);
    Fitted::new(tied(100.0, lognormal), "").assert_recovers("lognormal", &LOGNORMAL, 0.03);
}

#[test]
fn laws_are_recovered_from_coarse_rounding_that_is_declared() {
    let fit = |step, life| Fitted::new(tied(step, life), &format!("--rounded-to {step}days"));
    fit(500.0, |random| exponential(1000.0, random)).assert_recovers(
        "exponential",
        &[("mean", 1000.0)],
        0.02,
    );
    fit(500.0, |random| weibull(2.0, 1000.0, random)).assert_recovers("weibull", &WEIBULL, 0.02);
    fit(500.0, lognormal).assert_recovers("lognormal", &LOGNORMAL, 0.03);
    fit(100.0, bertholon).assert_recovers("bertholon", &BERTHOLON, 0.2);
}

#[test]
fn laws_are_recovered_from_records_that_begin_part_way() {
    let fit = |life: fn(&mut Random) -> f64| {
        let draw = |random: &mut Random| {
            let entry = Uniform::new(0.0, 1200.0).unwrap().sample(random);
            [entry, life(random), entry + 400.0]
        };
        Fitted::new(records(4000, draw), "")
    };
    fit(|random| exponential(1000.0, random)).assert_recovers(
        "exponential",
        &[("mean", 1000.0)],
        0.05,
    );
    fit(|random| weibull(2.0, 1000.0, random)).assert_recovers("weibull", &WEIBULL, 0.05);
    fit(lognormal).assert_recovers("lognormal", &LOGNORMAL, 0.05);
    fit(bertholon).assert_recovers("bertholon", &BERTHOLON, 0.2);
}

#[test]
fn the_true_law_ranks_first_and_pastes_into_a_scenario() {
    let many = |life: fn(&mut Random) -> f64| records(2000, |random| [0.0, life(random), 3000.0]);
    for (law, records) in [
        ("exponential", "duration\n3 years\n".into()),
        ("weibull", many(|random| weibull(0.7, 1000.0, random))),
        ("lognormal", many(lognormal)),
        ("bertholon", many(bertholon)),
    ] {
        let fitted = Fitted::new(records, "");
        assert_says(fitted.toml(), &[law]);
        let scenario = STARTER.replace(
            r#"{ law = "exponential", mean = "2 years" }"#,
            fitted.toml(),
        );
        assert_ne!(scenario, STARTER);
        Desk::with(&scenario).succeeds("check line.toml");
    }
}

#[test]
fn a_law_that_cannot_be_fitted_gives_no_number() {
    let infant = records(500, |random| [0.0, weibull(0.5, 1000.0, random), 5000.0]);
    for (records, law, reason) in [
        ("duration\n5 h\n7 h\n", "weibull", "at least 3 failures"),
        ("duration,count\n5 h,50\n", "lognormal", "2 different ages"),
        (&infant, "bertholon", "no maximum"),
    ] {
        let fitted = Fitted::new(records, "");
        assert_says(&fitted.out, &[&format!("No {law} law"), reason]);
        assert_says(&fitted.table, &[&format!("{law},,,,,,,,")]);
    }
}

#[test]
fn spellings_of_the_same_records_give_the_same_bytes() {
    let plain = "duration,status,entry_age\n10.5,failed,\n31,failed,\n31,failed,\n60,failed,9\n1431,suspended,\n";
    let expected = Fitted::new(plain, "--unit days").table;
    for (records, options) in [
        (
            "Motors; north\r\n\r\n Duration [d] ;STATUS;Entry age;Count\r\n10,5;F;;1\r\n;;;\r\n31;f;0;2\r\n60;1;9;1\r\n1.431;0;;1",
            "",
        ),
        (
            "status\tduration_days\tentry_age\nF\t252 h\nF\t31\nF\t31 d\nF\t60\t9\nS\t1,431\n",
            "--decimal point",
        ),
        (
            "in service,failed,observed from\n1 Jan 2020,2020-01-11 12:00\n01/01/2020,01/02/2020\n13/01/2020,13/02/2020,2019-01-01\n2020-01-01,2020-03-01,2020-01-10\n2020-01-01,\n",
            "--until 2023-12-02 --unit d",
        ),
    ] {
        assert_eq!(Fitted::new(records, options).table, expected, "{records}");
    }
    let wide: Vec<u8> = plain.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Fitted::new(wide, "--unit days").table, expected);
}

#[test]
fn what_is_ignored_or_changed_is_named() {
    let fitted = Fitted::new("depot,duration\nnorth,4 h\nsouth,0 h\n", "");
    assert_says(&fitted.err, &["`depot`", "age zero", "lives.csv:3"]);
    assert_eq!(fitted.row("exponential", "mean")[0], 3.0);
}

#[test]
fn bad_records_get_the_line_and_the_remedy() {
    let cases: [(&str, &[&str]); 16] = [
        ("", &["lives.csv is empty"]),
        ("duration,status\n5 h,suspended\n", &["no failures"]),
        ("duration\n5 h\n\n-3 h\n", &["lives.csv:4", "negative"]),
        ("duration\n5\n", &["lives.csv:2", "--unit"]),
        (
            "duration (h)\n1,431\n",
            &["lives.csv:2", "1,431", "--decimal"],
        ),
        (
            "duration,staus\n5 h,F\n",
            &["lives.csv:1", "did you mean `status`"],
        ),
        ("duraton\n5 h\n", &["did you mean `duration`"]),
        (
            "duration,cens\n5 h,1\n",
            &["`cens`", "--column status=cens"],
        ),
        (
            "duration,status\n5 h,\n",
            &["lives.csv:2", "`status` is empty"],
        ),
        ("duration,entry_age\n5 h,6 h\n", &["lives.csv:2", "above"]),
        ("id,duration (h)\na,5,5\n", &["lives.csv:2", "more cells"]),
        (
            "id,duration\na,5 h\nTotal,5 h\n",
            &["lives.csv:3", "summary"],
        ),
        (
            "duration,note\n5 h,\"worn\n6 h,\n",
            &["lives.csv:2", "never closed"],
        ),
        (
            "in_service,failed\n03/04/2020,05/06/2021\n",
            &["lives.csv:2", "03/04/2020", "--date-order"],
        ),
        (
            "in_service,failed\n2020-04-03,\n",
            &["lives.csv:2", "--until"],
        ),
        (
            "in_service,failed\n2020-04-03,2020-04-02\n",
            &["lives.csv:2", "negative"],
        ),
    ];
    for (records, parts) in cases {
        let desk = Desk::new();
        desk.write("lives.csv", records);
        assert_says(&desk.fails(2, "fit lives.csv"), parts);
        assert_eq!(desk.list("."), ["lives.csv"]);
    }
}

#[test]
fn neither_a_run_nor_the_records_are_displaced() {
    let desk = Desk::with(STARTER);
    desk.write("line.csv", MOTORS);
    desk.write("fit.csv", MOTORS);
    desk.succeeds("run line.toml --replications 2");
    assert_says(&desk.fails(2, "fit line.csv"), &["holds a run", "--out"]);
    assert_says(&desk.fails(2, "fit fit.csv --out ."), &["--out"]);
    for _ in 0..2 {
        assert_eq!(desk.succeeds("fit fit.csv --quiet").out, "");
    }
    assert_eq!(
        desk.read("output/fit/previous/fit.csv"),
        desk.read("output/fit/fit.csv")
    );
}
