//! `fettler fit` on failures found at inspections, and on assets that fail many times.

use fettler::jobs::{Fit, FittedGroup};
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1, Weibull};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::fitting::Fitted;
use crate::support::{Desk, assert_says};

fn refusal(records: &str, options: &str) -> String {
    let desk = Desk::new();
    desk.write("lives.csv", records);
    desk.fails(2, &format!("fit lives.csv {options}"))
}

/// Each asset is watched for 3,000 days, and has a Weibull law of scale 900 days.
fn fleet(assets: u32, shape: f64, restoration: f64, random: &mut Random) -> String {
    let mut records = String::from("id,duration (days),status\n");
    for asset in 0..assets {
        let mut age = 0.0;
        let mut virtual_age = 0.0_f64;
        loop {
            let hazard: f64 = Exp1.sample(random);
            let end = 900.0 * ((virtual_age / 900.0).powf(shape) + hazard).powf(shape.recip());
            age += end - virtual_age;
            virtual_age = end * (1.0 - restoration);
            if age > 3000.0 {
                break;
            }
            records += &format!("{asset},{age},F\n");
        }
        records += &format!("{asset},3000,S\n");
    }
    records
}

fn fit(records: &str) -> FittedGroup {
    let desk = Desk::new();
    desk.write("lives.csv", records);
    let fitted = Fit::new(desk.path("lives.csv"))
        .column("asset", "id")
        .run(&());
    fitted.unwrap().into_inner().remove(0)
}

#[test]
fn one_inspection_of_each_item_has_a_closed_form() {
    let fitted = Fitted::new("lower (h),upper (h),count\n,100,30\n100,inf,70", "");
    let mean = fitted.row("exponential", "mean")[0];
    assert!(
        (mean / (-100.0 / 0.7_f64.ln()) - 1.0).abs() < 1e-6,
        "{mean}"
    );
}

#[test]
fn equal_bounds_are_exact_ages() {
    let bounded = Fitted::new("lower,upper\n3,3\n5,5\n9,9\n11,\n12,12", "--unit days");
    let exact = Fitted::new("duration,status\n3,F\n5,F\n9,F\n11,S\n12,F", "--unit days");
    assert_eq!(bounded.table, exact.table);
    let with_status = Fitted::new(
        "lower,upper,event\n3,3,F\n5,5,F\n9,9,F\n11,11,Right\n12,12,F",
        "--unit days",
    );
    assert_eq!(with_status.table, exact.table);
}

#[test]
fn a_law_is_recovered_from_uneven_inspections_that_began_late() {
    let mut random = Random::seed_from_u64(1);
    let mut records = String::from("entry_age,lower,upper\n");
    for _ in 0..2000 {
        let life: f64 = Weibull::new(100.0, 2.5).unwrap().sample(&mut random);
        let entry = random.random_range(0.0..50.0);
        let every = random.random_range(10.0..40.0);
        let sound = entry + ((life - entry) / every).floor().min(4.0) * every;
        let found = if life < entry + 4.0 * every {
            (sound + every).to_string()
        } else {
            String::new()
        };
        if life > entry {
            records += &format!("{entry},{sound},{found}\n");
        }
    }
    let desk = Desk::new();
    desk.write("lives.csv", &records);
    desk.succeeds("fit lives.csv --unit days --out out");
    assert_says(&desk.read("out/report.html"), &["Turnbull"]);
    Fitted::new(records, "--unit days").assert_recovers(
        "weibull",
        &[("shape", 2.5), ("scale", 100.0)],
        0.04,
    );
}

#[test]
fn bounds_that_cannot_be_are_refused_at_their_row() {
    for (records, words) in [
        ("lower,upper\n1,2\n5,4", ["lives.csv:3", "below `lower`"]),
        ("lower,upper,count\n1,2,1\n,,3", ["lives.csv:3", "neither"]),
        (
            "lower,upper,entry_age\n1,2,3",
            ["lives.csv:2", "`entry_age`"],
        ),
        ("lower,upper\ninf,4", ["lives.csv:2", "not a number"]),
        (
            "lower,upper,status\n1,2,F\n3,4,S",
            ["lives.csv:3", "disagree"],
        ),
        (
            "lower,upper,status\n1,2,Interval\n3,,Left",
            ["lives.csv:3", "not known"],
        ),
        ("lower\n1", ["no `upper`", "--column upper="]),
    ] {
        assert_says(&refusal(records, "--unit days"), &words);
    }
}

#[test]
fn one_asset_as_bad_as_old_has_crows_closed_form() {
    // Two of the failures are tied.
    let ages = [30.0, 55.0, 55.0, 80.0, 92.0, 97.0];
    let records = format!(
        "id,duration\n{}",
        String::from_iter(ages.map(|age| format!("a,{age}\n")))
    );
    let fitted = Fitted::new(&records, "--column asset=id --unit h --until 100");
    let shape = 6.0 / ages.map(|age: f64| (100.0 / age).ln()).iter().sum::<f64>();
    let expected = [shape, 100.0 / 6_f64.powf(shape.recip())];
    for (parameter, expected) in ["shape", "scale"].into_iter().zip(expected) {
        assert!((fitted.row("power_law", parameter)[0] / expected - 1.0).abs() < 1e-6);
    }
    assert!((fitted.row("exponential", "mean")[0] - 100.0 / 6.0).abs() < 1e-6);
    assert_says(&fitted.err, &["two failures fall at one age"]);
    assert_says(
        &Fitted::new(records, "--column asset=id --unit h").err,
        &["no suspension", "--until"],
    );
}

#[test]
fn each_kind_of_repair_is_told_from_the_others() {
    let mut random = Random::seed_from_u64(2);
    for (restoration, simplest) in [(0.0, "power_law"), (0.5, "kijima"), (1.0, "weibull")] {
        let fitted = fit(&fleet(60, 2.5, restoration, &mut random));
        let aicc = |name: &str| {
            fitted
                .laws
                .iter()
                .find(|law| law.law == name)
                .unwrap()
                .aicc
                .unwrap()
        };
        // Kijima's law holds the other two, and a gain of 16 would be four standard errors.
        assert!(aicc(simplest) < fitted.laws[0].aicc.unwrap() + 16.0);
        for other in ["power_law", "weibull", "exponential"]
            .into_iter()
            .filter(|&other| other != simplest)
        {
            assert!(
                aicc(other) > aicc(simplest) + 10.0,
                "{other} for {restoration}"
            );
        }
        assert!((fitted.restoration.unwrap() - restoration).abs() < 0.15);
    }
}

#[test]
fn the_trend_follows_the_shape() {
    let mut random = Random::seed_from_u64(3);
    let [falling, even, rising] = [0.5, 1.0, 2.0].map(|shape| {
        fit(&fleet(60, shape, 0.0, &mut random))
            .trend
            .unwrap()
            .statistic
    });
    assert!(
        falling < -4.0 && even.abs() < 4.0 && rising > 4.0,
        "{falling} {even} {rising}"
    );
}

#[test]
fn a_history_gives_its_plot_its_trend_and_keys_to_paste() {
    let desk = Desk::new();
    desk.write(
        "lives.csv",
        fleet(30, 2.8, 0.4, &mut Random::seed_from_u64(4)),
    );
    let printed = desk
        .succeeds("fit lives.csv --column asset=id --out out")
        .out;
    assert_says(
        &desk.read("out/chart-mean-failures.svg"),
        &["kijima", "the records"],
    );
    assert!(
        desk.read("out/trend.csv")
            .starts_with("assets,failures,laplace_statistic,p_value\n30,")
    );
    let keys = printed
        .lines()
        .filter(|line| line.starts_with("shock_failure") || line.starts_with("corrective_"));
    let opening = "format = 1\nkind = 'maintenance'\nsimulation.horizon = '1 year'\nsectors.a.s = 1\n\
        [elements.s]\nfailure_time = '1 h'";
    desk.write(
        "line.toml",
        Vec::from_iter([opening].into_iter().chain(keys)).join("\n"),
    );
    assert_says(
        &desk.succeeds("check line.toml").out,
        &["Weibull, shape", "corrective_restoration  0."],
    );
}

#[test]
fn other_layouts_of_a_history_give_the_same_laws() {
    let options = "--column asset=id --unit days";
    let plain = Fitted::new(
        "id,duration,status\na,10,F\na,25,F\na,31,F\na,40,S\nb,18,F\nb,36,F\nb,40,S",
        options,
    );
    for (records, more) in [
        (
            "id,duration,status\nb,40,S\nA,31,F\nb,18,F\na,40,S\na,10,F\nb,36,F\na,25,F",
            "",
        ),
        (
            "id,entry,time,event\na,0,10,1\na,10,20,0\na,20,25,1\na,25,31,1\na,31,40,0\nb,0,18,1\nb,18,36,1\nb,36,40,0",
            "",
        ),
        (
            "id,duration,status\na,10,W\na,12,X\na,25,W\na,31,W\na,40,End\nb,18,W\nb,36,W\nb,40,End",
            "--failed W",
        ),
        (
            "id,in_service,failed\na,2020-01-01,2020-01-11\na,2020-01-01,2020-01-26\na,2020-01-01,2020-02-01\n\
             b,2020-01-01,2020-01-19\nb,2020-01-01,2020-02-06",
            "--until 2020-02-10",
        ),
    ] {
        assert_eq!(
            Fitted::new(records, &format!("{options} {more}")).table,
            plain.table,
            "{records}"
        );
    }
}

#[test]
fn an_asset_that_is_replaced_is_watched_no_longer() {
    let records =
        "id,in_service,failed\na,2020-01-01,2020-01-11\na,2020-01-11,2020-01-21\na,2020-01-26,";
    let fitted = Fitted::new(records, "--column asset=id --unit days --until 2020-01-31");
    assert!((fitted.row("exponential", "mean")[0] - 15.0).abs() < 1e-6);
}

#[test]
fn failures_like_clockwork_have_no_kijima_law() {
    let records = String::from_iter((1..=6).map(|failure| format!("a,{failure}00\n")));
    let fitted = Fitted::new(
        format!("id,duration\n{records}"),
        "--column asset=id --unit days",
    );
    assert_says(&fitted.out, &["No kijima law"]);
}

#[test]
fn a_history_that_cannot_be_is_refused_at_its_row() {
    let options = "--column asset=id --unit h";
    assert_says(
        &refusal("id,duration,status\na,5,S\na,9,F", options),
        &["lives.csv:3", "line 2"],
    );
    assert_says(
        &refusal("id,duration,status\na,5,F\n,9,F", options),
        &["lives.csv:3", "no `asset`"],
    );
    assert_says(
        &refusal("id,duration,status,count\na,5,F,1\na,9,S,4", options),
        &["lives.csv:3", "several assets"],
    );
}

#[test]
#[ignore = "slow"]
fn kijimas_intervals_hold_the_truth() {
    const FLEETS: u32 = 300;
    let mut random = Random::seed_from_u64(5);
    for truth in [[2.8, 900.0, 0.4], [1.8, 900.0, 0.15], [3.5, 900.0, 0.8]] {
        let mut held = [0; 3];
        for _ in 0..FLEETS {
            let fitted = fit(&fleet(30, truth[0], truth[2], &mut random));
            let kijima = fitted.laws.iter().find(|law| law.law == "kijima").unwrap();
            for ((parameter, truth), held) in kijima.parameters.iter().zip(truth).zip(&mut held) {
                *held += u32::from((parameter.low..=parameter.high).contains(&truth));
            }
        }
        println!("shape, scale and restoration of {truth:?} are held by {held:?} of {FLEETS}");
        assert!(
            held.iter()
                .all(|held| (90 * FLEETS..=98 * FLEETS).contains(&(100 * held)))
        );
    }
}
