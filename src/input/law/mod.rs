//! Laws, as a scenario spells them.

mod empirical;
mod uncertainty;

use self::uncertainty::{FAILURES, RESTORATION};
pub(crate) use self::uncertainty::{UNCERTAINTY, UncertainInput, Uncertainty};
use super::node::Value;
use super::{Data, Field, Node, Table};
use crate::engine::{Law, Time};
use crate::error::Result;

/// One sort of law.
#[derive(Clone, Copy)]
struct Form {
    keys: &'static [&'static str],
    /// What its `uncertainty` may name.
    uncertain: &'static [&'static str],
    read: fn(&Table<'_>, &mut Data) -> Result<Law>,
}

const LAWS: [(&str, Form); 8] = [
    (
        "exponential",
        Form {
            keys: &["mean", "rate"],
            uncertain: &[FAILURES, "mean", "rate"],
            read: |table, _| exponential(table),
        },
    ),
    (
        "weibull",
        Form {
            keys: &["shape", "scale"],
            uncertain: &["shape", "scale"],
            read: |table, _| weibull(table),
        },
    ),
    (
        "bertholon",
        Form {
            keys: &["mean", "onset", "shape", "scale"],
            uncertain: &["mean", "onset", "shape", "scale"],
            read: |table, _| bertholon(table),
        },
    ),
    (
        "uniform",
        Form {
            keys: &["min", "max"],
            uncertain: &[],
            read: |table, _| uniform(table),
        },
    ),
    (
        "lognormal",
        Form {
            keys: &["mean", "sd"],
            uncertain: &["mean", "sd"],
            read: |table, _| lognormal(table),
        },
    ),
    (
        "gamma",
        Form {
            keys: &["mean", "sd"],
            uncertain: &["mean", "sd"],
            read: |table, _| gamma(table),
        },
    ),
    (
        "triangular",
        Form {
            keys: &["min", "mode", "max"],
            uncertain: &[],
            read: |table, _| triangular(table),
        },
    ),
    (
        "empirical",
        Form {
            keys: &empirical::KEYS,
            uncertain: &[empirical::FACTOR],
            read: empirical::read,
        },
    ),
];

/// A law of failure, with what its `uncertainty` says beyond the law itself.
pub(crate) struct LifeLaw {
    pub(crate) law: Law,
    /// What this draw of the uncertain inputs adds to the share of the age that a repair removes.
    pub(crate) restoration_shift: f64,
    /// Those that its rate was measured from.
    pub(crate) failures: Option<f64>,
}

impl Data {
    /// A law, or a bare duration for a fixed delay.
    pub(crate) fn law(&mut self, field: &Field<'_>) -> Result<Law> {
        self.law_beside(field, &[]).map(|found| found.law)
    }

    pub(crate) fn life_law(&mut self, field: &Field<'_>) -> Result<LifeLaw> {
        self.law_beside(field, &[RESTORATION])
    }

    /// Its `uncertainty` may name these `others` too.
    fn law_beside(&mut self, field: &Field<'_>, others: &[&str]) -> Result<LifeLaw> {
        let certain = |law| LifeLaw {
            law,
            restoration_shift: 0.0,
            failures: None,
        };
        if !matches!(field.node.value, Value::Table(_)) {
            return field.ticks().map(Law::Fixed).map(certain);
        }
        let table = field.open_table()?;
        let form = form(&table)?;
        let law = (form.read)(&table, self).map_err(|error| error.note(form.takes(&table)))?;
        let Some(written) = table.get(UNCERTAINTY) else {
            return Ok(certain(law));
        };
        let is_open =
            |name: &&str| table.get(name).is_some() || [FAILURES, empirical::FACTOR].contains(name);
        let names = Vec::from_iter(
            form.uncertain
                .iter()
                .copied()
                .filter(is_open)
                .chain(others.iter().copied()),
        );
        let uncertainty = Uncertainty::read(&written, &names)?;
        let mut input = uncertainty.input(field);
        let mut found = LifeLaw {
            failures: uncertainty.failures(),
            ..certain(law)
        };
        if let Some(shifts) = self.draw().map(|draw| uncertainty.shifts(draw)) {
            let mut drawn = field.node.clone();
            for (name, shift) in shifts {
                let (key, text) = match name {
                    RESTORATION => {
                        found.restoration_shift = shift;
                        ("restoration_shift", format!("{shift:.5}"))
                    }
                    _ => move_parameter(&table, name, shift, &mut drawn)?,
                };
                input.drawn.push((format!("{}.{key}", field.path()), text));
            }
            found.law = (form.read)(&field.holding(&drawn).open_table()?, self)?;
        }
        self.uncertain.push(input);
        Ok(found)
    }
}

fn form(table: &Table<'_>) -> Result<Form> {
    let known = |forms: &[(&str, Form)]| {
        let keys = forms.iter().flat_map(|(_, form)| form.keys.iter().copied());
        Vec::from_iter(["law"].into_iter().chain(keys).chain([UNCERTAINTY]))
    };
    if table.get("law").is_none() {
        table.allow_only(&known(&LAWS))?;
    }
    let form = table.required("law", "\"exponential\"")?.choice(&LAWS)?;
    table
        .allow_only(&known(&[("", form)]))
        .map_err(|error| error.note(form.takes(table)))?;
    Ok(form)
}

impl Form {
    fn takes(&self, table: &Table<'_>) -> String {
        let name = table
            .get("law")
            .and_then(|name| name.text().ok())
            .unwrap_or_default();
        format!(
            "the {name} law takes {}",
            super::list(self.keys.iter().copied())
        )
    }
}

/// Adds `shift` to the logarithm of a parameter, in the `drawn` copy of its law. Gives its key and its new value.
fn move_parameter<'n>(
    law: &Table<'_>,
    name: &'n str,
    shift: f64,
    drawn: &mut Node,
) -> Result<(&'n str, String)> {
    let (key, shift) = match name {
        FAILURES if law.get("rate").is_some() => ("rate", shift),
        FAILURES => ("mean", -shift),
        _ => (name, shift),
    };
    // Records that say next to nothing can throw a draw beyond what a scenario takes.
    let in_years = |ticks: f64| (ticks / Time::YEAR.as_f64()).clamp(1e-13, 1e13);
    let factor = shift.clamp(-300.0, 300.0).exp();
    let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
    let number = |value: f64| (Value::Float(value), value.to_string());
    let text = |text: String| (Value::Text(text.clone()), text);
    let (value, text) = match (key, law.get(key)) {
        (_, None) => number(rounded(factor.clamp(1e-6, 1e6))),
        ("shape" | empirical::FACTOR, Some(old)) => {
            number(rounded((old.number()? * factor).clamp(1e-6, 1e6)))
        }
        ("rate", Some(old)) => text(format!(
            "{} / year",
            rounded(in_years(old.rate_as_mean()? / factor).recip())
        )),
        (_, Some(old)) => text(match in_years(old.ticks()? * factor) {
            years if years >= 1.0 => format!("{} years", rounded(years)),
            years => format!("{} h", rounded(years * Time::YEAR.hours())),
        }),
    };
    let span = law.field.span();
    drawn.insert(key, span, Node::new(value, span.clone()));
    Ok((key, text))
}

fn positive(table: &Table<'_>, key: &str) -> Result<f64> {
    table.required(key, "\"2 h\"")?.positive_ticks()
}

fn duration(table: &Table<'_>, key: &str) -> Result<f64> {
    table.required(key, "\"2 h\"")?.ticks()
}

fn shape(table: &Table<'_>) -> Result<f64> {
    table.required("shape", "1.5")?.positive()
}

fn in_order(table: &Table<'_>, lower: &str, upper: &str) -> Result<(f64, f64)> {
    let low = table.required(lower, "\"1 h\"")?;
    let high = table.required(upper, "\"2 h\"")?;
    match (low.ticks()?, high.ticks()?) {
        (from, to) if from <= to => Ok((from, to)),
        _ => Err(low
            .error(&format!("is above `{upper}`"))
            .at(high.span())
            .remedy(format!("lower `{lower}` or raise `{upper}`"))),
    }
}

fn exponential(table: &Table<'_>) -> Result<Law> {
    let mean = match (table.get("mean"), table.get("rate")) {
        (Some(mean), Some(rate)) => {
            return Err(rate.error("and `mean` are both given").at(mean.span()).remedy(
                "keep one; an override drops the other if it names the law, as in { law = \"exponential\", rate = \
                 \"2 / year\" }",
            ));
        }
        (None, Some(rate)) => rate.rate_as_mean()?,
        (_, None) => positive(table, "mean")?,
    };
    Ok(Law::Exponential { mean })
}

fn weibull(table: &Table<'_>) -> Result<Law> {
    Ok(Law::weibull(shape(table)?, positive(table, "scale")?))
}

fn bertholon(table: &Table<'_>) -> Result<Law> {
    let mean = positive(table, "mean")?;
    let onset = duration(table, "onset")?;
    Ok(Law::bertholon(
        mean,
        onset,
        shape(table)?,
        positive(table, "scale")?,
    ))
}

fn uniform(table: &Table<'_>) -> Result<Law> {
    let (min, max) = in_order(table, "min", "max")?;
    Ok(Law::uniform(min, max))
}

fn lognormal(table: &Table<'_>) -> Result<Law> {
    Ok(Law::lognormal(
        positive(table, "mean")?,
        duration(table, "sd")?,
    ))
}

fn gamma(table: &Table<'_>) -> Result<Law> {
    Ok(Law::gamma(positive(table, "mean")?, duration(table, "sd")?))
}

fn triangular(table: &Table<'_>) -> Result<Law> {
    let (min, max) = in_order(table, "min", "max")?;
    let (_, mode) = in_order(table, "min", "mode")?;
    in_order(table, "mode", "max")?;
    Ok(Law::triangular(min, mode, max))
}
