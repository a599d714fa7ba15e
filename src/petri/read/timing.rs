//! When a transition fires: at once, at a rate, or after a delay.

use super::values::{amount, expression, real, whole};
use crate::engine::Law;
use crate::error::Result;
use crate::input::{Data, Field, Node, Table, UNCERTAINTY, Value as Toml};
use crate::petri::language::{Checker, Colour, Expression, Form, Freedom};
use crate::petri::net::{Amount, Delay, INFINITE_SERVERS, MOST_TOKENS, Memory, Timing};

pub(in crate::petri) const MEMORIES: [(&str, Memory); 3] = [
    ("restart", Memory::Restart),
    ("resume", Memory::Resume),
    ("repeat", Memory::Repeat),
];

pub(super) fn read(
    checker: &mut Checker<'_>,
    table: &Table<'_>,
    data: &mut Data,
) -> Result<Timing> {
    // Tables merge, so an override that brings in another sort of timing must displace the old one.
    let newcomer = ["rate", "delay"]
        .into_iter()
        .find_map(|key| table.get(key).filter(Field::is_added));
    let is_displaced = |field: &Field<'_>| newcomer.is_some() && !field.is_added();
    let refuse = |keys: &[&str], problem: &str, remedy: &str| match keys
        .iter()
        .find_map(|key| table.get(key).filter(|field| !is_displaced(field)))
    {
        Some(field) => Err(field.error(problem).remedy(remedy)),
        None => Ok(()),
    };
    let Some(timed) = newcomer
        .clone()
        .or_else(|| table.get("rate"))
        .or_else(|| table.get("delay"))
    else {
        refuse(
            &["servers", "memory"],
            "means nothing for an immediate transition",
            "add a `rate` or a `delay`, or remove it",
        )?;
        return Ok(Timing::Immediate {
            priority: table
                .optional("priority", |field| whole(checker, field, 0..=MOST_TOKENS))?
                .unwrap_or(1),
            weight: table
                .optional("weight", |field| amount(checker, &expression(field)?))?
                .unwrap_or(Amount::Fixed(1.0)),
        });
    };
    refuse(
        &["weight", "priority"],
        "means nothing for a timed transition",
        "remove it, or send the token on to a place where immediate transitions decide",
    )?;
    let servers = table.optional("servers", |field| match field.value() {
        Toml::Text(text) if text.eq_ignore_ascii_case("infinite") => Ok(INFINITE_SERVERS),
        _ => whole(checker, field, 1..=MOST_TOKENS)
            .map_err(|error| error.note("`servers` is a whole number, or \"infinite\"")),
    })?;
    let servers = servers.unwrap_or(1);
    let memory = table
        .optional("memory", |field| field.choice(&MEMORIES))?
        .unwrap_or(Memory::Restart);
    if timed.key == "rate" {
        refuse(&["delay"], "and `rate` are both given", "keep one")?;
        if memory == Memory::Repeat {
            refuse(
                &["memory"],
                "cannot be `repeat` with a `rate`",
                "write a `delay` with an exponential law",
            )?;
        }
        return Ok(Timing::Exponential {
            rate: rate(checker, &timed)?,
            servers,
        });
    }
    // An exponential delay is a rate, unless the same draw is to be served again.
    let unit = checker.names().time_unit.as_f64();
    Ok(match delay(checker, &timed, data)? {
        Delay::Law(Law::Exponential { mean }) if memory != Memory::Repeat => Timing::Exponential {
            rate: Amount::Fixed(unit / mean),
            servers,
        },
        delay => Timing::Delayed {
            delay,
            servers,
            memory,
        },
    })
}

fn rate(checker: &mut Checker<'_>, field: &Field<'_>) -> Result<Amount> {
    let written = expression(field)?;
    let rate = amount(checker, &written)?;
    refuse_time(checker, &written).map(|()| rate)
}

fn refuse_time(checker: &Checker<'_>, written: &Expression) -> Result<()> {
    match checker.time_power(written) {
        Some(1..) => Err(written
            .error("this is a time, not a rate")
            .remedy("write one over it, as in \"1 / 48 h\" or \"1 / mttr\"")),
        _ => Ok(()),
    }
}

fn refuse_rate(checker: &Checker<'_>, written: &Expression) -> Result<()> {
    match checker.time_power(written) {
        Some(..0) => Err(written
            .error("this is a rate, not a time")
            .remedy("give it as the `rate`, or write one over it")),
        _ => Ok(()),
    }
}

fn delay(checker: &mut Checker<'_>, field: &Field<'_>, data: &mut Data) -> Result<Delay> {
    let unit = checker.names().time_unit.as_f64();
    if matches!(field.value(), Toml::Table(_)) {
        return law(checker, field, data).map(Delay::Law);
    }
    let written = expression(field)?;
    let formula = checker.formula_of(&Colour::Real, &written, Freedom::Chance)?;
    refuse_rate(checker, &written)?;
    let constant = |checker: &mut Checker<'_>, written: &Expression| -> Result<Option<f64>> {
        let formula = checker.formula_of(&Colour::Real, written, Freedom::Chance)?;
        match formula
            .is_constant()
            .then(|| checker.value_of(&formula))
            .transpose()?
        {
            Some(value) if value.real() < 0.0 => Err(written
                .error("this delay is negative")
                .remedy("give zero or more")),
            value => Ok(value.map(|value| value.real() * unit)),
        }
    };
    // A module may let its constants choose the law, and an exponential one must still be seen as such.
    let mut written = &written;
    while let Form::If(parts) = &written.form {
        let condition = checker.formula(&parts[0], Freedom::Chance)?;
        if !condition.is_constant() {
            break;
        }
        written = &parts[if checker.value_of(&condition)?.is_true() {
            1
        } else {
            2
        }];
    }
    Ok(match &written.form {
        Form::Call(name, mean) if name == "exponential" && !checker.is_own_function(name) => {
            match constant(checker, &mean[0])? {
                Some(mean) if (1.0..1e100).contains(&mean) => Delay::Law(Law::Exponential { mean }),
                _ => Delay::Formula(formula),
            }
        }
        _ => constant(checker, written)?.map_or(Delay::Formula(formula), |delay| {
            Delay::Law(Law::Fixed(delay))
        }),
    })
}

/// A law as any scenario writes one, but with expressions for its parameters.
fn law(checker: &mut Checker<'_>, field: &Field<'_>, data: &mut Data) -> Result<Law> {
    const AS_WRITTEN: [&str; 7] = [
        "law",
        "file",
        "column",
        "unit",
        "where",
        "decimal",
        UNCERTAINTY,
    ];
    let table = field.open_table()?;
    let mut worked_out = field.node().clone();
    let has_unit = table.get("unit").is_some();
    for written in table
        .fields()
        .filter(|written| !AS_WRITTEN.contains(&written.key))
    {
        let node = match written.key {
            "values" if has_unit => continue,
            "values" => {
                let items = written
                    .items()
                    .iter()
                    .map(|item| parameter(checker, item))
                    .collect::<Result<_>>()?;
                Node::new(Toml::Array(items), written.span().clone())
            }
            _ => parameter(checker, &written)?,
        };
        worked_out.insert(written.key, written.key_span(), node);
    }
    data.law(&field.holding(&worked_out))
}

fn parameter(checker: &mut Checker<'_>, written: &Field<'_>) -> Result<Node> {
    let seconds = checker.names().time_unit.as_f64() / 1e6;
    let number = real(checker, written)?;
    let value = match written.key {
        "shape" | "factor" => Toml::Float(number),
        "rate" => {
            refuse_time(checker, &expression(written)?)?;
            Toml::Text(format!("{:e} / s", number / seconds))
        }
        _ => {
            refuse_rate(checker, &expression(written)?)?;
            Toml::Text(format!("{:e} s", number * seconds))
        }
    };
    Ok(Node::new(value, written.span().clone()))
}
