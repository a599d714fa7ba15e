//! A scenario's numbers, durations and rates, as things to do arithmetic on.

use std::fmt;

use serde_json::Value;

use crate::engine::Time;
use crate::input::parse_duration;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Quantity {
    pub(super) amount: f64,
    /// Such as `years`, `/ h` or `%`, and empty for a bare number.
    pub(super) unit: String,
}

impl Quantity {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_matches('"');
        let digits = text
            .find(|c: char| !c.is_ascii_digit() && !"+-.eE_".contains(c))
            .unwrap_or(text.len());
        let amount = text[..digits]
            .replace('_', "")
            .parse()
            .ok()
            .filter(|amount: &f64| amount.is_finite())?;
        let unit = text[digits..].trim();
        // In `1h30` the leading number is not the whole amount.
        if unit.contains(|c: char| c.is_ascii_digit()) && !unit.starts_with(['/', 'p']) {
            let amount = parse_duration(text).ok()? / Time::HOUR.as_f64();
            return Some(Self {
                amount,
                unit: "h".into(),
            });
        }
        Some(Self {
            amount,
            unit: unit.into(),
        })
    }

    pub(super) fn written(value: &Value) -> Option<Self> {
        match value {
            Value::String(text) => Self::parse(text),
            Value::Number(number) => Self::parse(&number.to_string()),
            _ => None,
        }
    }

    pub(super) fn with(&self, amount: f64) -> Self {
        Self {
            amount,
            unit: self.unit.clone(),
        }
    }

    /// Its amount in the unit of `other`, if the two are alike.
    pub(super) fn amount_like(&self, other: &Self) -> Option<f64> {
        let ticks = |unit: &str| parse_duration(&format!("1 {unit}")).ok();
        if self.unit == other.unit {
            return Some(self.amount);
        }
        Some(self.amount * ticks(&self.unit)? / ticks(&other.unit)?)
    }
}

/// The amounts of some values in the unit of the first, and that unit, if they are all alike.
pub(super) fn in_one_unit(values: &[&str]) -> Option<(Vec<f64>, String)> {
    let first = Quantity::parse(values.first()?)?;
    let amounts = values
        .iter()
        .map(|value| Quantity::parse(value)?.amount_like(&first));
    Some((amounts.collect::<Option<_>>()?, first.unit))
}

/// With eight significant digits, which hides the rounding in a range's steps.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = format!("{:.7e}", self.amount)
            .parse()
            .unwrap_or(self.amount);
        let gap = if matches!(self.unit.as_str(), "" | "%") {
            ""
        } else {
            " "
        };
        write!(f, "{amount}{gap}{}", self.unit)
    }
}
