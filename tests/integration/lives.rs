//! `fettler fit` reads failure records as other tools and railways keep them.

use crate::fitting::Fitted;
use crate::support::{Desk, STARTER, assert_says};

/// Failures at 10, 20, 20 and 50 days, and a suspension at 100: a mean life of 200 / 4.
const PLAIN: &str = "duration,status\n10,failed\n20,failed\n20,failed\n50,failed\n100,suspended\n";

fn with_statuses(heading: &str, failed: &str, suspended: &str) -> String {
    let rows = PLAIN
        .replace("failed", failed)
        .replace("suspended", suspended);
    rows.replace("status", heading)
}

#[track_caller]
fn refusal(records: &str, options: &str) -> String {
    let desk = Desk::new();
    desk.write("lives.csv", records);
    desk.fails(2, &format!("fit lives.csv {options}"))
}

fn mean_life(fitted: &Fitted) -> f64 {
    fitted.row("exponential", "mean")[0]
}

#[test]
fn other_tools_headings_and_words_give_the_same_bytes_and_no_warning() {
    let expected = Fitted::new(PLAIN, "--unit days");
    assert_eq!(mean_life(&expected), 50.0);
    for (records, options) in [
        (
            with_statuses("event", "1.0", "0.0").replace("duration", "time"),
            "",
        ),
        (with_statuses("status", "TRUE", "False"), ""),
        (with_statuses("Event", "yes", "no"), ""),
        (with_statuses("status", "Fail", "Survived"), ""),
        (with_statuses("status", "F", "C"), ""),
        (with_statuses("censored", "0", "1"), ""),
        (with_statuses("event", "T", "F"), ""),
        (with_statuses("censored", "F", "T"), ""),
        (
            with_statuses("Censored", "false", "true"),
            "--column status=Censored",
        ),
        (with_statuses("Result", "F", "S"), "--column status=result"),
        (with_statuses("failed", "1", "0"), "--column status=failed"),
        (with_statuses("status", "2", "1"), "--failed 2"),
        (
            with_statuses("Why", "Cracked", ""),
            "--column status=Why --failed cracked",
        ),
        (
            "Number in State,State F or S,State End Time\n1,F,10\n2,F,20\n1,F,50\n1,S,100".into(),
            "",
        ),
        (
            "Days run,Event,Mode,n\n10,S,a,1\n20,S,b,2\n50,S,a,1\n100,F,c,1".into(),
            "--column 'duration=Days run' --column status=Mode --column count=n --failed a --failed b",
        ),
        (
            PLAIN.replace('\n', ",7\n").replacen('7', "n", 1),
            "--ignore n",
        ),
    ] {
        let fitted = Fitted::new(&records, &format!("--unit days {options}"));
        assert_eq!(
            (&fitted.table, fitted.err.as_str()),
            (&expected.table, ""),
            "{records}"
        );
    }
}

#[test]
fn a_column_that_looks_like_a_role_is_not_passed_over() {
    for (records, remedy) in [
        (with_statuses("Result", "F", "S"), "--column status=Result"),
        (with_statuses("Broken", "1", "0"), "--column status=Broken"),
        (with_statuses("Flag", "", "S"), "--column status=Flag"),
        (
            with_statuses("Mode", "Wear", "Suspended"),
            "--column status=Mode",
        ),
        (with_statuses("failed", "1", "0"), "--column status=failed"),
        (
            with_statuses("status", "failed", "Scrapped"),
            "--failed VALUE",
        ),
        ("duration,n\n10,1\n20,2\n30,3".into(), "--column count=n"),
        (
            "duration,No. of units\n10,4\n20,1".into(),
            "\"count=No. of units\"",
        ),
    ] {
        assert_says(&refusal(&records, "--unit days"), &[remedy]);
    }
    let harmless = "No.,duration,Country,n,time\n1,10,FR,1,08:00\n2,30,BE,1,09:30";
    let fitted = Fitted::new(harmless, "--unit days");
    assert_eq!(mean_life(&fitted), 20.0);
    assert_says(&fitted.err, &["ignored: `No.`, `Country`, `n`, `time`"]);
}

#[test]
fn a_mapping_is_never_matched_to_a_near_miss() {
    let records = "Repère;Mise en service;Date de panne\nA;23/10/2009;18/12/2014\n";
    assert_says(
        &refusal(records, ""),
        &["`Repère`, `Mise en service`, `Date de panne`", "--column"],
    );
    let near = "--column 'in_service=Mise en service' --column 'failed=Date de pannes'";
    assert_says(&refusal(records, near), &["no column `Date de pannes`"]);
    assert_says(
        &refusal(PLAIN, "--column duraton=duration"),
        &["did you mean `duration`"],
    );
    assert_says(&refusal(PLAIN, "--ignore depot"), &["no column `depot`"]);
    assert_says(&refusal(PLAIN, "--column duration"), &["ROLE=HEADING"]);
}

const DEPOTS: &str = "Depot,Steel,duration,status
North,cast,100,F\nEast,cast,300,F\nnorth,cast,200,S\nSouth,cast,900,S\nNorth,forged,700,F\n=West,cast,50,F\n";

#[test]
fn values_of_one_heading_are_alternatives_and_all_headings_must_match() {
    let kept = "--unit h --where Depot=North --where Depot=East --where Steel=cast";
    assert_eq!(mean_life(&Fitted::new(DEPOTS, kept)), 300.0);
    let misspelt = Fitted::new(DEPOTS, &kept.replace("East", "Eats"));
    assert_says(
        &misspelt.err,
        &["`Eats` under `Depot`", "did you mean `East`"],
    );
    assert_says(
        &refusal(DEPOTS, "--where Depot=Nroth"),
        &["`Nroth`", "did you mean `North`"],
    );
    assert_says(
        &refusal(DEPOTS, "--where Depot=East --where Steel=forged"),
        &["`East`", "`forged`"],
    );
}

#[test]
fn each_group_is_fitted_as_if_it_were_alone() {
    let fitted = Fitted::new(DEPOTS, "--unit h --by Depot");
    assert!(
        fitted
            .table
            .starts_with("law,parameter,value,low,high,unit,log_likelihood,aicc,note,group\n")
    );
    for (depot, cell) in [("North", "North"), ("East", "East"), ("=West", "'=West")] {
        let alone = Fitted::new(DEPOTS, &format!("--unit h --where Depot={depot}"));
        let rows = fitted
            .table
            .lines()
            .filter_map(|row| row.strip_suffix(&format!(",{cell}")));
        assert!(rows.eq(alone.table.lines().skip(1)), "{}", fitted.table);
    }
    assert_says(
        &fitted.table,
        &["exponential,,,,,,,,none of these lives ended in failure,South"],
    );
    assert_says(&fitted.out, &["Depot: South", "No law: none of these"]);
    // To group is not to map.
    assert_says(&fitted.err, &["ignored: `Steel`"]);
    assert_says(
        &refusal("lot,duration,Result\na,5,F\nb,6,S", "--by lot"),
        &["status=Result"],
    );
}

#[test]
fn lives_that_are_not_times_give_the_same_numbers_and_no_toml() {
    let in_days = Fitted::new(PLAIN, "--unit days --rounded-to 5days").table;
    for (records, options) in [
        (PLAIN.into(), "--unit km"),
        (PLAIN.replace("duration", "Duration (km)"), ""),
    ] {
        let fitted = Fitted::new(records, &format!("{options} --rounded-to 5"));
        assert_eq!(fitted.table, in_days.replace("days", "km"));
        assert!(!fitted.out.contains("law ="), "{}", fitted.out);
    }
    assert_says(&Fitted::new(PLAIN, "--unit yaers").err, &["--unit years"]);
    assert_says(&refusal("duration\n5 h\n", "--unit km"), &["is not in km"]);
    assert_says(
        &refusal("duration (days)\n5\n", "--unit km"),
        &["--unit is not `days`"],
    );
    assert_says(
        &refusal("Hours\n5\n", "--column duration=Hours --unit days"),
        &["--unit is not `h`"],
    );
}

#[test]
fn a_colon_is_read_by_the_heading_or_refused() {
    for (records, options) in [
        ("duration (h:mm)\n1:30\n26:30", ""),
        ("duration [h]:mm\n1:30\n26:30", "--unit h"),
        ("duration\n1:30\n26:30", "--unit h:mm"),
        ("duration\n1:30:00\n26:30:00", "--unit h"),
        (
            "Repair mm:ss\n1:30\n26:30",
            "--column 'duration=Repair mm:ss'",
        ),
    ] {
        assert_eq!(mean_life(&Fitted::new(records, options)), 14.0, "{records}");
    }
    assert_says(&refusal("duration\n1:30", "--unit h"), &["--unit h:mm"]);
    assert_says(&refusal("duration (h:mm)\n1:75", ""), &["below 60"]);
}

#[test]
fn a_placeholder_is_an_empty_date() {
    let records =
        "in_service,failed\n2020-01-01,2020-01-11\n2020-01-01,9999-12-31\n2020-01-01,1900-01-01\n";
    let fitted = Fitted::new(records, "--until 2020-01-31 --unit days");
    assert_eq!(mean_life(&fitted), 70.0);
    assert_says(&fitted.err, &["2 rows", "lives.csv:3", "placeholder"]);
    assert_says(&refusal(records, ""), &["lives.csv:3", "--until"]);
}

#[test]
fn another_mode_of_failure_ends_a_dated_life_as_a_suspension() {
    let records = "in_service,failed,Mode\n2020-01-01,2020-01-11,Wear\n2020-01-01,2020-01-21,Surge\n2020-01-01,,\n";
    let options = "--until 2020-01-31 --unit days --column status=Mode --failed Wear";
    assert_eq!(mean_life(&Fitted::new(records, options)), 60.0);
    let misspelt = Fitted::new(records, &format!("{options} --failed Sruge"));
    assert_says(&misspelt.err, &["no row has the status `Sruge`"]);
}

#[test]
fn one_assets_many_failures_are_not_lives() {
    let records = |heading: &str, second: &str| {
        format!("{heading},in_service,failed\nPM 1,2020-01-01,2020-01-11\n{second},2020-01-31\n")
    };
    for heading in ["asset", "Equipment", "Serial No.", "tag_id"] {
        for options in ["", "--column failed=failed"] {
            let said = refusal(&records(heading, "PM 1,2020-01-01"), options);
            assert_says(&said, &["lives.csv:3", "line 2", "--column asset="]);
        }
    }
    for (heading, second, options, days) in [
        ("asset", "PM 2,2020-01-01", "", 20.0),
        ("asset", "PM 1,2020-01-11", "", 15.0),
        ("Asset type", "PM 1,2020-01-01", "", 20.0),
        ("Equipment", "PM 1,2020-01-01", "--ignore Equipment", 20.0),
    ] {
        assert_eq!(
            mean_life(&Fitted::new(
                records(heading, second),
                &format!("--unit days {options}")
            )),
            days
        );
    }
}

/// Of 4,040 items, 40 fail within 1e9 h, at the quantiles of a hazard of this shape.
fn early_failures(shape: f64) -> String {
    let ages = (1..=40).map(|rank| 1e9 * (f64::from(rank) / 40.0).powf(shape.recip()));
    let failures: String = ages.map(|age| format!("{age},F,1\n")).collect();
    format!("duration (h),status,count\n{failures}1e9,S,4000\n")
}

#[test]
fn a_law_keeps_its_place_however_long_its_scale() {
    // With so few failures the hazard is a power of the age, whose exponent has a closed form.
    let log_ranks: f64 = (1..=40).map(|rank| (40.0 / f64::from(rank)).ln()).sum();
    for (shape, is_offered) in [(0.2, true), (0.15, false)] {
        let fitted = Fitted::new(early_failures(shape), "");
        let [found, .., aicc] = fitted.row("weibull", "shape");
        assert!(
            (found / (shape * 40.0 / log_ranks) - 1.0).abs() < 0.01,
            "{found}"
        );
        assert!(fitted.row("weibull", "scale")[0] > 1e18);
        assert!(aicc + 10.0 < fitted.row("exponential", "mean")[4]);
        assert_eq!(fitted.out.contains("{ law"), is_offered, "{}", fitted.out);
        if is_offered {
            assert_says(fitted.toml(), &["weibull"]);
            let scenario = STARTER.replace(
                r#"{ law = "exponential", mean = "2 years" }"#,
                fitted.toml(),
            );
            Desk::with(&scenario).succeeds("check line.toml");
        }
    }
}

#[test]
fn a_data_frames_gaps_and_durations_are_read() {
    let spans = Fitted::new("duration\n10 days 12:00:00\n0 days 12:00:00", "--unit days");
    assert_eq!(mean_life(&spans), 5.5);
    let dated = "in_service,failed\n2020-01-01,2020-01-11\n2020-01-01,NaT\n2020-01-21,NULL";
    assert_eq!(
        mean_life(&Fitted::new(dated, "--unit days --until 2020-01-31")),
        50.0
    );
    for (records, role) in [
        ("duration,n\n10,4\n20,NA", "count"),
        ("duration,ok\n10,1\n20,0\n30,NULL", "status"),
    ] {
        assert_says(&refusal(records, "--unit days"), &["looks like", role]);
    }
}

#[test]
fn repeated_failures_are_refused_however_the_asset_is_singled_out() {
    let records = "asset,in_service,failed\nP1,2020-01-01,2020-01-11\nP1,2020-01-01,2020-01-31";
    for options in ["--where asset=P1", "--by asset"] {
        assert_says(&refusal(records, options), &["repeated failures"]);
    }
    let passed_over = Fitted::new(records, "--unit days --where asset=P1 --ignore asset");
    let unnamed = Fitted::new(records.replace("P1", "N/A"), "--unit days");
    assert_eq!([passed_over, unnamed].each_ref().map(mean_life), [20.0; 2]);
}

#[test]
fn a_status_says_which_of_the_dated_lives_failed() {
    let records = "Start,End,censored\n2020-01-01,2020-01-11,0\n2020-01-01,2020-01-31,1";
    let mapping = "--unit days --column in_service=Start --column failed=End";
    assert_eq!(mean_life(&Fitted::new(records, mapping)), 40.0);
    assert_says(
        &refusal(&records.replace("censored", "event"), mapping),
        &["--column status=event"],
    );
}
