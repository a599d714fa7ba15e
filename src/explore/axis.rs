//! Keys, and the values that they are to take.

use std::sync::OnceLock;

use serde_json::Value;

use super::quantity::Quantity;
use crate::error::{Error, Result};
use crate::input::{Override, did_you_mean, unquoted};
use crate::scenario::Scenario;

const DEFAULT_STEPS: f64 = 20.0;
const MOST_VALUES: f64 = 10_000.0;
const EXAMPLE: &str =
    "write KEY=A,B,C or KEY=LOW..HIGH or KEY=LOW..HIGH:STEP, as in teams.day.base_km=380..476:8";

/// One dotted key, or several that move together.
#[derive(Clone, Debug)]
pub(crate) struct Keys {
    option: &'static str,
    keys: Vec<String>,
    /// For each key, if its percentages are to be rounded where it is a count: whether it is one.
    counts: Option<Vec<OnceLock<bool>>>,
}

impl Keys {
    /// `option` is where they were given, for errors.
    pub(crate) fn parse(option: &'static str, text: &str) -> Self {
        Self {
            option,
            keys: split_list(text),
            counts: None,
        }
    }

    fn rounding_counts(self) -> Self {
        Self {
            counts: Some(vec![OnceLock::new(); self.keys.len()]),
            ..self
        }
    }

    pub(crate) fn name(&self) -> String {
        self.keys.join(",")
    }

    pub(crate) fn each(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().map(String::as_str)
    }

    /// Each key's parts, whatever its quotes.
    pub(crate) fn paths(&self) -> Result<Vec<Vec<String>>> {
        self.each().map(|key| self.path_of(key)).collect()
    }

    fn path_of(&self, key: &str) -> Result<Vec<String>> {
        let assignment = Override::parse(self.option, &format!("{key}=0"))?;
        Ok(assignment.path().map(String::from).collect())
    }

    /// Each key with what `value` means for it. A percentage scales what it is in `scenario`.
    pub(super) fn values(&self, scenario: &Scenario, value: &str) -> Result<Vec<(&str, String)>> {
        let percent = Quantity::parse(value).filter(|quantity| quantity.unit == "%");
        let value_of = |place| match &percent {
            Some(percent) => self.scaled(scenario, place, percent.amount),
            None => Ok(value.into()),
        };
        let keys = self.each().enumerate();
        keys.map(|(place, key)| Ok((key, value_of(place)?)))
            .collect()
    }

    fn scaled(&self, scenario: &Scenario, place: usize, percent: f64) -> Result<String> {
        let key = &self.keys[place];
        let old = self.written(scenario, key)?;
        let amount = old.amount * percent / 100.0;
        let is_count = |counts: &Vec<OnceLock<bool>>| {
            *counts[place].get_or_init(|| self.is_count(scenario, key, &old))
        };
        let is_rounded = amount.fract() != 0.0 && self.counts.as_ref().is_some_and(is_count);
        Ok(old
            .with(if is_rounded { amount.round() } else { amount })
            .to_string())
    }

    /// Only the model knows: `speed_kmh = 60` is written as a count is, and a net's constant may be either.
    fn is_count(&self, scenario: &Scenario, key: &str, written: &Quantity) -> bool {
        let accepts = |amount: f64| {
            let mut version = scenario.clone();
            let change = Override::parse(self.option, &format!("{key}={amount}"));
            change.map(|change| version.push(change)).is_ok() && version.check().is_ok()
        };
        let is_whole = written.unit.is_empty() && written.amount.fract() == 0.0;
        is_whole && !accepts(written.amount - 0.25) && !accepts(written.amount + 0.25)
    }

    pub(super) fn overrides(&self, scenario: &Scenario, value: &str) -> Result<Vec<Override>> {
        let values = self.values(scenario, value)?.into_iter();
        values
            .map(|(key, value)| Override::parse(self.option, &format!("{key}={value}")))
            .collect()
    }

    fn written(&self, scenario: &Scenario, key: &str) -> Result<Quantity> {
        let mut document = scenario.document().to_json();
        if let (Some(written), Value::Object(resolved)) =
            (document.as_object_mut(), scenario.resolved()?.0.to_json())
        {
            written.extend(resolved);
        }
        let mut value = &document;
        for part in &self.path_of(key)? {
            let siblings = value
                .as_object()
                .into_iter()
                .flat_map(|table| table.keys().map(String::as_str));
            value = value.get(part).ok_or_else(|| {
                Error::input(format!("the scenario has no `{key}` to scale"))
                    .note("a key that is left to its default can be given a value with --set")
                    .remedy(did_you_mean(part, siblings))
            })?;
        }
        Quantity::written(value)
            .filter(|quantity| quantity.amount != 0.0)
            .ok_or_else(|| {
                Error::input(format!("`{key}` is {value}, which cannot be scaled"))
                    .remedy("name a number, a duration or a rate that is not zero")
            })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(crate) keys: Keys,
    /// The list, or the range's steps.
    pub(crate) values: Vec<String>,
    continuous: Option<Stepless>,
}

/// A range that has no step of its own, and may take any value between its ends.
#[derive(Clone, Debug)]
struct Stepless {
    low: Quantity,
    span: f64,
    is_whole: bool,
}

impl Axis {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let malformed =
            |problem: &str| Error::input(format!("--vary {text} {problem}")).remedy(EXAMPLE);
        let equals = unquoted(text, '=')
            .next()
            .ok_or_else(|| malformed("has no `=`"))?;
        let keys = Keys::parse("--vary", &text[..equals]).rounding_counts();
        let values = &text[equals + 1..];
        let Some((low, rest)) = values
            .split_once("..")
            .filter(|(low, rest)| !is_within_a_value(low) && !rest.starts_with(['/', '\\']))
        else {
            let values = split_list(values);
            if values.iter().any(String::is_empty) {
                return Err(malformed("has an empty value"));
            }
            return Ok(Self {
                keys,
                values,
                continuous: None,
            });
        };
        let (high, step) = rest
            .split_once(':')
            .map_or((rest, None), |(high, step)| (high, Some(step)));
        let is_whole = [low, high]
            .iter()
            .all(|end| end.trim().parse::<i64>().is_ok());
        let low = Quantity::parse(low)
            .ok_or_else(|| malformed("has a range that does not start with a number"))?;
        let like_low = |text| {
            Quantity::parse(text)
                .and_then(|other| other.amount_like(&low))
                .ok_or_else(|| malformed("needs a like unit on every part of its range"))
        };
        let span = like_low(high)? - low.amount;
        let has_step = step.is_some();
        let step = match step {
            Some(step) => like_low(step)?,
            None if is_whole => (span / DEFAULT_STEPS).ceil(),
            None => span / DEFAULT_STEPS,
        };
        if span <= 0.0 || step <= 0.0 || span / step > MOST_VALUES {
            return Err(malformed(
                "must rise from low to high, in 10,000 steps at most",
            ));
        }
        let steps = (span / step + 1e-9) as u32;
        let mut amounts: Vec<f64> = (0..=steps).map(|n| f64::from(n) * step).collect();
        if !has_step && amounts[steps as usize] < span * (1.0 - 1e-9) {
            amounts.push(span);
        }
        Ok(Self {
            keys,
            values: amounts
                .iter()
                .map(|rise| low.with(low.amount + rise).to_string())
                .collect(),
            continuous: (!has_step).then_some(Stepless {
                low,
                span,
                is_whole,
            }),
        })
    }

    /// The value that a `share` of the way along it, from 0 to below 1, falls on.
    pub(super) fn at(&self, share: f64) -> String {
        match &self.continuous {
            Some(Stepless {
                low,
                span,
                is_whole,
            }) => {
                let rise = if *is_whole {
                    ((span + 1.0) * share).floor()
                } else {
                    span * share
                };
                low.with(low.amount + rise).to_string()
            }
            None => self.values
                [((share * self.values.len() as f64) as usize).min(self.values.len() - 1)]
            .clone(),
        }
    }

    /// The values that show its whole effect: a range's two ends, or all of a list.
    pub(super) fn extremes(&self) -> Vec<String> {
        match (&self.continuous, &self.values[..]) {
            (Some(_), [first, .., last]) => vec![first.clone(), last.clone()],
            _ => self.values.clone(),
        }
    }
}

/// Every combination of the axes' values, the last axis turning fastest, unless there are over `most`.
pub(super) fn grid(sizes: &[usize], most: usize) -> Option<Vec<Vec<usize>>> {
    let count = sizes
        .iter()
        .try_fold(1_usize, |count, &size| count.checked_mul(size))
        .filter(|&count| count <= most)?;
    let point = |mut index: usize| {
        let mut point = vec![0; sizes.len()];
        for (place, size) in point.iter_mut().zip(sizes).rev() {
            (index, *place) = (index / size, index % size);
        }
        point
    };
    Some((0..count).map(point).collect())
}

/// Whether a text ends inside quotes or brackets.
fn is_within_a_value(text: &str) -> bool {
    split_list(&format!("{text},"))
        .last()
        .is_some_and(|last| !last.is_empty())
}

/// Splits at the commas that are outside brackets, braces and quotes.
fn split_list(text: &str) -> Vec<String> {
    let mut depth = 0;
    let mut quote = None;
    let mut may_open = true;
    let items = text.split(|character| {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            (_, Some(_)) => {}
            ('"', None) => quote = Some('"'),
            // Elsewhere it is an apostrophe, as in l'Est.
            ('\'', None) if may_open => quote = Some('\''),
            ('[' | '{', None) => depth += 1,
            (']' | '}', None) => depth -= 1,
            _ => {}
        }
        may_open = ".,=[{".contains(character) || (may_open && character == ' ');
        character == ',' && depth == 0 && quote.is_none()
    });
    items.map(|item| item.trim().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Vec<String> {
        Axis::parse(&format!("key={text}")).unwrap().values
    }

    #[test]
    fn lists_and_ranges_give_their_values() {
        assert_eq!(values("1..3"), ["1", "2", "3"]);
        assert_eq!(values("0.1..0.3:0.1"), ["0.1", "0.2", "0.3"]);
        assert_eq!(values("30min..1h30:0.5h"), ["30 min", "60 min", "90 min"]);
        assert_eq!(values("50%..150%:50%"), ["50%", "100%", "150%"]);
        assert_eq!(
            values(r#"["a","b"], "Sat,Sun""#),
            [r#"["a","b"]"#, r#""Sat,Sun""#]
        );
        assert_eq!(
            (values("0.0..1.0").len(), values("380..476").pop().unwrap()),
            (21, "476".into())
        );
    }

    #[test]
    fn keys_and_values_may_be_quoted() {
        let axis =
            Axis::parse(r#"a."x=1, y".km,a.'p,q=r'.km,a.l'Est.km='1,5',"a..b",it's"#).unwrap();
        assert!(
            axis.keys
                .each()
                .eq([r#"a."x=1, y".km"#, "a.'p,q=r'.km", "a.l'Est.km"])
        );
        assert_eq!(axis.values, ["'1,5'", r#""a..b""#, "it's"]);
    }

    #[test]
    fn a_draw_may_take_any_whole_value_of_a_range() {
        let axis = Axis::parse("key=380..421").unwrap();
        assert_eq!(
            [0.0, 1.5 / 42.0, 0.9999].map(|share| axis.at(share)),
            ["380", "381", "421"]
        );
        assert_eq!(axis.extremes(), ["380", "421"]);
    }

    #[test]
    fn doubtful_ranges_are_refused() {
        for text in [
            "key",
            "key=",
            "key=3..1",
            "key=1..2h",
            "key=1..2:0",
            "key=a..b",
            "key=0..1:1e-9",
        ] {
            assert!(Axis::parse(text).is_err(), "{text}");
        }
    }
}
