//! Laws, as a scenario spells them.

use super::node::Value;
use super::{Field, Table};
use crate::engine::Law;
use crate::error::Result;

type Reader = fn(&Table<'_>) -> Result<Law>;

/// Each law's name, its keys, and its reader.
const LAWS: [(&str, (&[&str], Reader)); 7] = [
    ("exponential", (&["law", "mean", "rate"], exponential)),
    ("weibull", (&["law", "shape", "scale"], weibull)),
    (
        "bertholon",
        (&["law", "mean", "onset", "shape", "scale"], bertholon),
    ),
    ("uniform", (&["law", "min", "max"], uniform)),
    ("lognormal", (&["law", "mean", "sd"], lognormal)),
    ("gamma", (&["law", "mean", "sd"], gamma)),
    ("triangular", (&["law", "min", "mode", "max"], triangular)),
];

impl Field<'_> {
    /// A law, or a bare duration for a fixed delay.
    pub(crate) fn law(&self) -> Result<Law> {
        if !matches!(self.node.value, Value::Table(_)) {
            return self.ticks().map(Law::Fixed);
        }
        let table = self.open_table()?;
        if table.get("law").is_none() {
            table.allow_only(&[
                "law", "mean", "rate", "shape", "scale", "onset", "sd", "min", "mode", "max",
            ])?;
        }
        let name = table.required("law", "\"exponential\"")?;
        let (keys, read) = name.choice(&LAWS)?;
        let takes = format!(
            "the {} law takes {}",
            name.text()?,
            super::list(keys[1..].iter().copied())
        );
        (table.allow_only(keys).and_then(|()| read(&table))).map_err(|error| error.note(takes))
    }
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
                "keep one; an override drops the other if it names the law, as in { law = \"exponential\", rate = \"2 / year\" }",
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
