//! Constants, colours, variables, functions and places, each read after those that it mentions.

use std::sync::Arc;

use indexmap::IndexMap;

use super::values::expression;
use super::{Body, Reader};
use crate::error::{Error, Result};
use crate::input::{Field, Value as Toml, did_you_mean};
use crate::petri::language::{
    Colour, Expression, Form, Freedom, Meaning, Operator, Value, is_reserved, parse,
};

/// The value of a constant that whoever runs the net must set.
pub(in crate::petri) const UNSET: &str = "?";
const SECTIONS: [&str; 5] = ["constants", "colours", "variables", "functions", "places"];
/// A chain of declarations is followed on the stack, when it is read and when it is dropped.
const LONGEST_CHAIN: usize = 200;

/// What is still to be declared, under each name that it will declare.
type Pending<'a> = IndexMap<&'a str, (&'static str, Field<'a>)>;

impl<'a> Reader<'a> {
    /// The constants that an instance is `given` take the place of its module's own.
    pub(super) fn declare(
        &mut self,
        body: &Body<'a>,
        given: &IndexMap<&str, Meaning>,
    ) -> Result<()> {
        let mut pending = Pending::new();
        for section in SECTIONS {
            for field in body.entries(section)? {
                self.names.grow(1, field.key_span())?;
                if let Some(meaning) = given.get(field.key).filter(|_| section == "constants") {
                    self.names
                        .declare(body.scope, field.key, field.key_span(), meaning.clone())?;
                    continue;
                }
                let members = if section == "colours" && matches!(field.value(), Toml::Array(_)) {
                    field.items()
                } else {
                    Vec::new()
                };
                let members = members
                    .iter()
                    .map(|member| Ok((member.text()?, member.span())));
                for named in members.chain([Ok((field.key, field.key_span()))]) {
                    let (name, span) = named?;
                    if is_reserved(name) && section != "places" {
                        return Err(Error::input(format!(
                            "`{name}` is a word of the expression language"
                        ))
                        .at(span)
                        .remedy("choose another name"));
                    }
                    if let Some((_, earlier)) = pending.insert(name, (section, field.clone())) {
                        return Err(Error::input(format!("the name `{name}` is given twice"))
                            .at(span)
                            .at(earlier.key_span())
                            .remedy("rename one of the two"));
                    }
                }
            }
        }
        let mut heights = IndexMap::new();
        for name in pending.keys() {
            self.declare_in_turn(body, name, &pending, &mut heights, &mut Vec::new())
                .map_err(|error| body.locate(error))?;
        }
        Ok(())
    }

    /// Gives the length of the longest chain of declarations that this one rests on.
    fn declare_in_turn(
        &mut self,
        body: &Body<'a>,
        name: &str,
        pending: &Pending<'a>,
        heights: &mut IndexMap<&'a str, usize>,
        trail: &mut Vec<&'a str>,
    ) -> Result<usize> {
        let Some((section, field)) = pending.get(name) else {
            return Ok(0);
        };
        if let Some(&height) = heights.get(field.key) {
            return Ok(height);
        }
        if trail.contains(&field.key) {
            return Err(field
                .error("is defined in terms of itself")
                .note(format!("by way of {}", trail.join(", ")))
                .remedy(
                    "break the circle; only a function may mention itself, and only directly",
                ));
        }
        let too_long = || {
            field
                .error(&format!(
                    "rests on a chain of more than {LONGEST_CHAIN} declarations"
                ))
                .remedy("shorten the chain")
        };
        if trail.len() > LONGEST_CHAIN {
            return Err(too_long());
        }
        trail.push(field.key);
        let mut height = 1;
        for mentioned in mentions(section, field)? {
            height =
                height.max(1 + self.declare_in_turn(body, &mentioned, pending, heights, trail)?);
        }
        trail.pop();
        if height > LONGEST_CHAIN {
            return Err(too_long());
        }
        let meaning = match *section {
            "constants" => self.constant(body, field)?,
            "colours" => Meaning::Colour(self.named_colour(body, field)?),
            "variables" => Meaning::Variable(self.colour(body, &expression(field)?)?),
            "functions" => self.function(body, field)?,
            _ => self.place(body, field)?,
        };
        self.names
            .declare(body.scope, field.key, field.key_span(), meaning)?;
        heights.insert(field.key, height);
        Ok(height)
    }

    fn constant(&mut self, body: &Body<'_>, field: &Field<'_>) -> Result<Meaning> {
        if is_unset(field) {
            let remedy = match body.prefix.is_empty() {
                true => format!("give it one, as in --set constants.{}=3", field.key),
                false => "give it one under the instance's `constants`".into(),
            };
            return Err(
                Error::input(format!("the constant `{}` has no value", field.key))
                    .at(field.key_span())
                    .remedy(remedy),
            );
        }
        let meaning = self.constant_value(body, None, field)?;
        if let (Meaning::Constant(value, colour, _), "") = (&meaning, body.prefix.as_str()) {
            self.constants
                .push((field.key.into(), format!("{:.200}", colour.show(value))));
        }
        Ok(meaning)
    }

    pub(super) fn constant_value(
        &mut self,
        body: &Body<'_>,
        index: Option<i64>,
        field: &Field<'_>,
    ) -> Result<Meaning> {
        let mut checker = self.checker(body, index);
        let written = expression(field)?;
        let formula = checker.formula(&written, Freedom::Constant)?;
        let value = checker.value_of(&formula)?;
        checker.names().grow(value.size(), field.span())?;
        Ok(Meaning::Constant(
            value,
            formula.colour,
            checker.time_power(&written),
        ))
    }

    /// An array declares an enumeration, and each of its members.
    fn named_colour(&mut self, body: &Body<'_>, field: &Field<'_>) -> Result<Colour> {
        if !matches!(field.value(), Toml::Array(_)) {
            return self.colour(body, &expression(field)?);
        }
        let members = field.items();
        if members.is_empty() {
            return Err(field
                .error("has no members")
                .remedy("name them, as in [\"free\", \"occupied\"]"));
        }
        let names = members
            .iter()
            .map(|member| member.text().map(String::from))
            .collect::<Result<_>>()?;
        let colour = Colour::Enumeration(Arc::new((field.key.into(), names)));
        for (place, member) in (0..).zip(&members) {
            self.names.declare(
                body.scope,
                member.text()?,
                member.span(),
                Meaning::Constant(Value::Int(place), colour.clone(), None),
            )?;
        }
        Ok(colour)
    }

    pub(super) fn colour(&mut self, body: &Body<'_>, written: &Expression) -> Result<Colour> {
        let colour = match &written.form {
            Form::Name(name) => match (
                self.names.find(body.scope, name, false),
                Colour::BUILT_IN
                    .into_iter()
                    .find(|(other, _)| other == name),
            ) {
                (Some(Meaning::Colour(colour)), _) => colour.clone(),
                (_, Some((_, colour))) => colour,
                _ => {
                    let own = self.names.all_within(body.scope, false).filter(|name| {
                        matches!(
                            self.names.find(body.scope, name, false),
                            Some(Meaning::Colour(_))
                        )
                    });
                    return Err(written.error(format!("unknown colour `{name}`")).remedy(
                        did_you_mean(name, own.chain(Colour::BUILT_IN.map(|(name, _)| name))),
                    ));
                }
            },
            Form::Binary(Operator::Range, ends) => {
                let mut checker = self.checker(body, None);
                Colour::Range(
                    checker.constant_of(&Colour::Int, &ends[0])?.int(),
                    checker.constant_of(&Colour::Int, &ends[1])?.int(),
                )
            }
            Form::Call(name, items) if name == "list" && items.len() == 1 => {
                Colour::list(self.colour(body, &items[0])?)
            }
            Form::Record(fields)
                if fields
                    .iter()
                    .map(|(name, _)| name)
                    .collect::<indexmap::IndexSet<_>>()
                    .len()
                    == fields.len() =>
            {
                let field = |(name, colour): &(String, Expression)| {
                    Ok((name.clone(), self.colour(body, colour)?))
                };
                Colour::record(fields.iter().map(field).collect::<Result<_>>()?)
            }
            _ => {
                return Err(written.error("this is not a colour").remedy("write unit, bool, int, real, a range such as 1..N, list(colour), a table of different fields, or a name from [colours]"));
            }
        };
        if colour.is_too_complex() {
            return Err(written
                .error("this colour has too many parts")
                .remedy("nest fewer lists and records"));
        }
        Ok(colour)
    }

    fn function(&mut self, body: &Body<'_>, field: &Field<'_>) -> Result<Meaning> {
        let table = field.table(&["takes", "gives", "body"])?;
        let mut parameters = Vec::new();
        for parameter in table.entries("takes", 100)? {
            parameters.push((
                parameter.key.into(),
                self.colour(body, &expression(&parameter)?)?,
            ));
        }
        let result = self.colour(body, &expression(&table.required("gives", "\"int\"")?)?)?;
        let written = expression(&table.required("body", "\"n + 1\"")?)?;
        Ok(Meaning::Function(Arc::new(
            self.checker(body, None)
                .function(field.key, parameters, result, &written)?,
        )))
    }
}

fn is_unset(field: &Field<'_>) -> bool {
    matches!(field.value(), Toml::Text(text) if text == UNSET)
}

/// The names that must be declared before this one.
fn mentions(section: &str, field: &Field<'_>) -> Result<Vec<String>> {
    let names = |expression: Expression| {
        Vec::from_iter(expression.mentions().into_iter().map(String::from))
    };
    match (section, field.value()) {
        ("constants", _) if is_unset(field) => Ok(Vec::new()),
        ("colours", Toml::Array(_)) => Ok(Vec::new()),
        ("functions" | "places", Toml::Table(_)) => {
            let table = field.open_table()?;
            let mut all = Vec::new();
            let parameters = table.entries("takes", 100)?;
            for part in table.fields().filter(|part| part.key != "fusion") {
                all.extend(match part.value() {
                    Toml::Text(text) if part.key == "body" => {
                        let is_own = |name: &String| {
                            name == field.key
                                || parameters.iter().any(|parameter| parameter.key == name)
                        };
                        names(parse(text, part.span())?)
                            .into_iter()
                            .filter(|name| !is_own(name))
                            .collect()
                    }
                    _ => names(expression(&part)?),
                });
            }
            Ok(all)
        }
        _ => expression(field).map(names),
    }
}
