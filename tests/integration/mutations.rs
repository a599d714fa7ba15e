//! Whatever is done to a valid scenario, the outcome is a result or a clear error.

use fettler::{RunOptions, Scenario};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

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
    let (mut found, mut at) = (Vec::new(), 0);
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

fn judge(text: &str, folder: &str) -> Result<(), TestCaseError> {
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
    match outcome {
        Ok(results) => {
            let mut values = results.metrics().iter().filter_map(|row| row.estimate);
            prop_assert!(
                values
                    .all(|found| found.low <= Some(found.value) && Some(found.value) <= found.high)
            );
        }
        Err(error) => prop_assert!(
            error.is_bad_input() && error.to_string().contains("help: "),
            "{error}"
        ),
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn with_other_numbers((text, folder) in select(&SCENARIOS[..]), changes in prop::collection::vec((any::<Index>(), select(&NUMBERS[..])), 1..4)) {
        let mut text = text.to_owned();
        for (place, number) in changes {
            text.replace_range(place.get(&numbers(&text)).clone(), number);
        }
        judge(&text, folder)?;
    }

    #[test]
    fn with_a_stretch_overwritten((text, folder) in select(&SCENARIOS[..]), place in any::<Index>(), length in 0..40_usize, scrap in select(&SCRAPS[..])) {
        let mut text = text.to_owned();
        let start = place.index(text.len() - length);
        let [start, end] = [start, start + length].map(|at| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap());
        text.replace_range(start..end, scrap);
        judge(&text, folder)?;
    }
}
