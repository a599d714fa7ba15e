//! One value of a scenario, read as the type that its key calls for.

use std::ops::{Range, RangeInclusive};

use super::node::{Node, Value};
use super::period::{parse_period, parse_period_by_day};
use super::units::{Misread, amount_in_time, parse_duration, parse_rate, unit_named};
use super::{Span, did_you_mean};
use crate::engine::{Calendar, Time};
use crate::error::{Error, Result};

/// A value with the dotted key that leads to it.
#[derive(Clone, Debug)]
pub(crate) struct Field<'a> {
    pub(super) node: &'a Node,
    pub(super) path: String,
    pub(crate) key: &'a str,
}

impl<'a> Field<'a> {
    pub(crate) fn root(node: &'a Node) -> Self {
        let path = String::new();
        Self {
            node,
            path,
            key: "",
        }
    }

    pub(crate) fn node(&self) -> &'a Node {
        self.node
    }

    pub(crate) fn path(&self) -> &str {
        &self.path
    }

    pub(crate) fn value(&self) -> &'a Value {
        &self.node.value
    }

    /// The same key, with another value.
    pub(crate) fn holding<'b>(&self, node: &'b Node) -> Field<'b>
    where
        'a: 'b,
    {
        Field {
            node,
            path: self.path.clone(),
            key: self.key,
        }
    }

    pub(crate) fn span(&self) -> &'a Span {
        &self.node.span
    }

    pub(crate) fn key_span(&self) -> &'a Span {
        &self.node.key_span
    }

    /// Whether an override brought this key in, the scenario having had no such key.
    pub(crate) fn is_added(&self) -> bool {
        self.node.added
    }

    /// An error that reads "`key` `problem`", and points at the value.
    pub(crate) fn error(&self, problem: &str) -> Error {
        Error::input(format!("`{}` {problem}", self.path)).at(self.span())
    }

    pub(crate) fn text(&self) -> Result<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.error("must be text").remedy("put it in double quotes")),
        }
    }

    /// The place among `names` of the `noun` that this text names.
    pub(crate) fn one_of<'n>(
        &self,
        noun: &str,
        names: impl IntoIterator<Item = &'n str> + Clone,
    ) -> Result<usize> {
        let name = self.text()?;
        (names.clone().into_iter().position(|other| other == name)).ok_or_else(|| {
            Error::input(format!("unknown {noun} `{name}` in `{}`", self.path))
                .at(self.span())
                .remedy(did_you_mean(name, names))
        })
    }

    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let place = self.one_of(self.key, choices.iter().map(|&(name, _)| name))?;
        Ok(choices[place].1)
    }

    /// The items of an array. A single value stands for an array of one.
    pub(crate) fn items(&self) -> Vec<Self> {
        match &self.node.value {
            Value::Array(items) => items
                .iter()
                .map(|node| Self {
                    node,
                    ..self.clone()
                })
                .collect(),
            _ => vec![self.clone()],
        }
    }

    /// A finite number of either sign.
    pub(crate) fn signed(&self) -> Result<f64> {
        let number = match self.node.value {
            Value::Integer(number) => number as f64,
            Value::Float(number) => number,
            _ => {
                return Err(self
                    .error("must be a number")
                    .remedy("write it without quotes or a unit, as in 12 or 0.5"));
            }
        };
        if !number.is_finite() {
            return Err(self
                .error("must be a finite number")
                .remedy("write an ordinary number, as in 12 or 0.5"));
        }
        // Adding zero makes minus zero plain.
        Ok(number + 0.0)
    }

    /// A finite number, zero or more.
    pub(crate) fn number(&self) -> Result<f64> {
        let number = self.signed()?;
        if number < 0.0 {
            return Err(self.error("is negative").remedy("give zero or more"));
        }
        Ok(number)
    }

    pub(crate) fn positive(&self) -> Result<f64> {
        match self.number()? {
            number if number.is_normal() => Ok(number),
            _ => Err(self
                .error("must be above zero")
                .remedy("give a larger number")),
        }
    }

    /// A probability or another share, from 0 to 1.
    pub(crate) fn fraction(&self) -> Result<f64> {
        match self.number()? {
            number if number <= 1.0 => Ok(number),
            _ => Err(self
                .error("is above 1")
                .remedy("give a value from 0 to 1, as in 0.25 for 25 %")),
        }
    }

    pub(crate) fn flag(&self) -> Result<bool> {
        match self.node.value {
            Value::Boolean(flag) => Ok(flag),
            _ => Err(self
                .error("must be true or false")
                .remedy("write it without quotes")),
        }
    }

    pub(crate) fn money(&self) -> Result<f64> {
        self.affordable(self.number()?)
    }

    /// From an amount over a time, such as `90000 / year`.
    pub(crate) fn money_per_tick(&self) -> Result<f64> {
        let (amount, ticks) = self.parsed(amount_in_time)?;
        Ok(self.affordable(amount)? / ticks)
    }

    /// Beyond this, the squares behind an interval could overflow.
    fn affordable(&self, amount: f64) -> Result<f64> {
        if amount > 1e18 {
            return Err(self
                .error("is too large")
                .remedy("count in thousands or millions"));
        }
        Ok(amount)
    }

    pub(crate) fn whole(&self, range: RangeInclusive<u64>) -> Result<u64> {
        let whole = match (self.number()?, &self.node.value) {
            (_, &Value::Integer(whole)) => u64::try_from(whole).ok(),
            (number, _) if number.fract() == 0.0 => u64::try_from(number as u128).ok(),
            _ => return Err(self.error("must be a whole number").remedy("round it")),
        };
        whole.filter(|whole| range.contains(whole)).ok_or_else(|| {
            self.error("is out of range").remedy(format!(
                "give a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    /// A duration in ticks, which for a law's parameter may far outlast any run.
    pub(super) fn ticks(&self) -> Result<f64> {
        self.parsed(parse_duration)
    }

    pub(super) fn positive_ticks(&self) -> Result<f64> {
        match self.ticks()? {
            0.0 => Err(self
                .error("must be above zero")
                .remedy("give a longer duration")),
            ticks => Ok(ticks),
        }
    }

    /// The mean time between events that come at this rate, in ticks.
    pub(crate) fn rate_as_mean(&self) -> Result<f64> {
        self.parsed(parse_rate)
    }

    pub(crate) fn duration(&self) -> Result<Time> {
        match Time::nearest(self.ticks()?) {
            time if time <= Time::LONGEST => Ok(time),
            _ => Err(self
                .error("is too long")
                .remedy(format!("give {} at most", Time::LONGEST))),
        }
    }

    pub(crate) fn unit_of_time(&self) -> Result<Time> {
        unit_named(self.text()?).map_err(|_| {
            self.error("is not a unit of time")
                .remedy("name one, as in \"years\" or \"days\"")
        })
    }

    pub(crate) fn positive_duration(&self) -> Result<Time> {
        self.positive_ticks()?;
        self.duration()
    }

    pub(crate) fn period(&self) -> Result<Calendar> {
        self.parsed(parse_period)
    }

    /// The minutes from Monday of each day's part of a period.
    pub(crate) fn period_by_day(&self) -> Result<Vec<Range<usize>>> {
        self.parsed(parse_period_by_day)
    }

    /// The period that this field's key spells.
    pub(crate) fn key_as_period(&self) -> Result<Calendar> {
        parse_period(self.key).map_err(|Misread { problem, remedy }| {
            Error::input(format!("`{}` {problem}", self.key))
                .at(self.key_span())
                .remedy(remedy)
        })
    }

    /// Any value but text is parsed as it was typed, so that a bare number is told to get a unit.
    fn parsed<T>(&self, parse: fn(&str) -> std::result::Result<T, Misread>) -> Result<T> {
        let text = self.text().unwrap_or(self.span().as_str());
        parse(text).map_err(|Misread { problem, remedy }| self.error(&problem).remedy(remedy))
    }
}
