//! A scenario's values as expressions, and as the constants that those give.

use std::ops::RangeInclusive;

use crate::engine::Time;
use crate::error::Result;
use crate::input::{Field, Value as Toml};
use crate::petri::firing::checked_amount;
use crate::petri::language::{Checker, Colour, Expression, Form, Formula, Freedom, parse};
use crate::petri::net::Amount;

/// Text is parsed. Any other TOML value stands for itself: an array for a list, a table for a record.
pub(super) fn expression(field: &Field<'_>) -> Result<Expression> {
    let form = match *field.value() {
        Toml::Text(ref text) if text == super::UNSET => {
            return Err(field
                .error("has no value that can be used")
                .remedy(format!("give it one, as in --set {}=1", field.path())));
        }
        Toml::Text(ref text) => return parse(text, field.span()),
        Toml::Boolean(truth) => Form::Bool(truth),
        Toml::Integer(number) if number.unsigned_abs() < 1 << 63 => Form::Int(number as i64),
        Toml::Float(number) if number.is_finite() => Form::Real(number),
        Toml::Array(_) => Form::List(
            field
                .items()
                .iter()
                .map(expression)
                .collect::<Result<_>>()?,
        ),
        Toml::Table(_) => {
            let entry = |field: Field<'_>| Ok((field.key.into(), expression(&field)?));
            Form::Record(
                field
                    .open_table()?
                    .fields()
                    .map(entry)
                    .collect::<Result<_>>()?,
            )
        }
        _ => {
            return Err(field
                .error("is not a value that a net can hold")
                .remedy("write an ordinary number, or an expression in quotes"));
        }
    };
    Ok(Expression::new(form, field.span().clone()))
}

pub(super) fn condition(
    checker: &mut Checker<'_>,
    field: &Field<'_>,
    freedom: Freedom,
) -> Result<Formula> {
    checker.formula_of(&Colour::Bool, &expression(field)?, freedom)
}

pub(super) fn real(checker: &mut Checker<'_>, field: &Field<'_>) -> Result<f64> {
    Ok(checker
        .constant_of(&Colour::Real, &expression(field)?)?
        .real())
}

pub(super) fn whole(
    checker: &mut Checker<'_>,
    field: &Field<'_>,
    range: RangeInclusive<u32>,
) -> Result<u32> {
    let number = checker
        .constant_of(&Colour::Int, &expression(field)?)?
        .int();
    u32::try_from(number)
        .ok()
        .filter(|number| range.contains(number))
        .ok_or_else(|| {
            field
                .error(&format!("is {number}, which is out of range"))
                .remedy(format!(
                    "give a whole number from {} to {}",
                    range.start(),
                    range.end()
                ))
        })
}

pub(super) fn time(checker: &mut Checker<'_>, field: &Field<'_>) -> Result<Time> {
    let ticks = real(checker, field)? * checker.names().time_unit.as_f64();
    if !(1.0..=Time::LONGEST.as_f64()).contains(&ticks) {
        return Err(field.error("is out of range").remedy(format!(
            "give a time above zero, and of {} at most",
            Time::LONGEST
        )));
    }
    Ok(Time::nearest(ticks))
}

/// A rate or a weight.
pub(super) fn amount(checker: &mut Checker<'_>, expression: &Expression) -> Result<Amount> {
    let formula = checker.formula_of(&Colour::Real, expression, Freedom::Marking)?;
    if !formula.is_constant() {
        return Ok(Amount::Varying(formula));
    }
    checked_amount(checker.value_of(&formula)?.real(), &formula).map(Amount::Fixed)
}
