//! Whatever is done to a valid scenario, the outcome is a result or a clear error.

use fettler::{RunOptions, Scenario};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::URBAN_LINE;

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

fn judge(text: &str) -> Result<(), TestCaseError> {
    let outcome = Scenario::parse("line.toml", text).and_then(|mut scenario| {
        scenario.set("simulation", "{ warm_up = '1 day', horizon = '20 days' }")?;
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
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn with_other_numbers(changes in prop::collection::vec((any::<Index>(), select(&NUMBERS[..])), 1..4)) {
        let mut text = URBAN_LINE.to_owned();
        for (place, number) in changes {
            text.replace_range(place.get(&numbers(&text)).clone(), number);
        }
        judge(&text)?;
    }

    #[test]
    fn with_a_stretch_overwritten(place in any::<Index>(), length in 0..40_usize, scrap in select(&SCRAPS[..])) {
        let mut text = URBAN_LINE.to_owned();
        let start = place.index(text.len() - length);
        text.replace_range(start..start + length, scrap);
        judge(&text)?;
    }
}
