//! Whatever is done to a valid scenario, the outcome is a result or a clear error.

use std::cell::RefCell;

use fettler::{RunOptions, Scenario};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use crate::support::{URBAN_LINE, project};

/// One of each kind, with the folder of its data files.
const SCENARIOS: [(&str, &str); 4] = [
    (URBAN_LINE, ""),
    (
        include_str!("../samples/format-1/inventory/scenario.toml"),
        "inventory",
    ),
    (include_str!("../samples/format-1/petri/scenario.toml"), ""),
    (
        include_str!("../samples/format-1/vulnerability/scenario.toml"),
        "vulnerability",
    ),
];

const NUMBERS: [&str; 10] = [
    "0", "1", "0.5", "3", "24", "59", "1e-3", "1e9", "1e308", "-1",
];
const SCRAPS: [&str; 10] = ["", "\"", "é", "[", "}", ".", "\n", "nan", "\u{1b}", "#"];

/// Where each number outside a comment stands.
fn numbers(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut found = Vec::new();
    let mut at = 0;
    for run in text
        .as_bytes()
        .chunk_by(|a, b| b"0123456789.".contains(a) == b"0123456789.".contains(b))
    {
        let in_comment = text[..at]
            .rsplit('\n')
            .next()
            .is_some_and(|line| line.contains('#'));
        if run[0].is_ascii_digit() && !in_comment {
            found.push(at..at + run.len());
        }
        at += run.len();
    }
    found
}

/// Tells whether it ran.
fn judge(text: &str, folder: &str) -> Result<bool, TestCaseError> {
    let file = project()
        .join("tests/samples/format-1")
        .join(folder)
        .join("mutant.toml");
    let outcome = Scenario::parse(file.to_str().unwrap(), text).and_then(|mut scenario| {
        if folder != "vulnerability" {
            scenario.set("simulation", "{ warm_up = '1 day', horizon = '20 days' }")?;
        }
        scenario.run(&RunOptions::new().replications(2).threads(1))
    });
    match &outcome {
        Ok(results) => {
            prop_assert!(!results.metrics().is_empty());
            for row in results.metrics() {
                let Some(found) = row.estimate else { continue };
                let value = Some(found.value);
                prop_assert!(found.low <= value && value <= found.high, "{row:?}");
                if row.name == "unavailability_pct" {
                    prop_assert!((0.0..=100.0).contains(&found.value), "{row:?}");
                }
            }
        }
        Err(error) => prop_assert!(
            error.is_bad_input() && error.to_string().contains("help: "),
            "{error}"
        ),
    }
    Ok(outcome.is_ok())
}

/// Each scenario must have mutants that run and mutants that are refused, or one half of `judge` is idle.
fn judge_mutants<S: Strategy>(mutations: S, mutate: impl Fn(&mut String, S::Value)) {
    let mut runner = TestRunner::new(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    });
    let outcomes = RefCell::new([[0; 2]; SCENARIOS.len()]);
    let verdict = runner.run(&(0..SCENARIOS.len(), mutations), |(scenario, mutation)| {
        let (text, folder) = SCENARIOS[scenario];
        let mut text = text.to_owned();
        mutate(&mut text, mutation);
        outcomes.borrow_mut()[scenario][usize::from(judge(&text, folder)?)] += 1;
        Ok(())
    });
    assert!(verdict.is_ok(), "{verdict:?}");
    let outcomes = outcomes.into_inner();
    assert!(
        outcomes.as_flattened().iter().all(|&count| count >= 5),
        "{outcomes:?}"
    );
}

#[test]
#[ignore = "slow"]
fn with_other_numbers() {
    let changes = prop::collection::vec((any::<Index>(), select(&NUMBERS[..])), 1..4);
    judge_mutants(changes, |text, changes| {
        for (place, number) in changes {
            text.replace_range(place.get(&numbers(text)).clone(), number);
        }
    });
}

#[test]
fn with_a_stretch_overwritten() {
    // Few scenarios survive the loss of a random stretch, so half the stretches are whole lines.
    let lengths = prop::option::of(0..40_usize);
    let stretches = (any::<Index>(), lengths, select(&SCRAPS[..]));
    judge_mutants(stretches, |text, (place, length, scrap)| {
        let boundary = |at| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap();
        let start = boundary(place.index(text.len() - length.unwrap_or(0)));
        let line = text[..start].rfind('\n').map_or(0, |end| end + 1)
            ..text[start..]
                .find('\n')
                .map_or(text.len(), |end| start + end);
        text.replace_range(
            length.map_or(line, |length| start..boundary(start + length)),
            scrap,
        );
    });
}
