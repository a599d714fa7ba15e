//! A transition's arcs, as they are written.

use super::values::expression;
use crate::error::Result;
use crate::input::{Field, Span, Value as Toml};
use crate::petri::language::{
    Checker, Colour, Expression, Form, Freedom, Meaning, Operator, parse,
};
use crate::petri::net::{ArcKind, Spread, Tokens};

pub(super) const KINDS: [(&str, ArcKind); 4] = [
    ("from", ArcKind::Input),
    ("read", ArcKind::Read),
    ("inhibit", ArcKind::Inhibitor),
    ("to", ArcKind::Output),
];

/// One term of an arc: a weight, or some tokens of a coloured place.
pub(super) struct Term {
    pub(super) place: usize,
    pub(super) colour: Option<Colour>,
    pub(super) kind: ArcKind,
    pub(super) inscription: Expression,
    /// The inscription as it was typed, if it was.
    pub(super) text: Option<String>,
}

/// From a place's name, an array of names, or a table of names and their inscriptions.
pub(super) fn terms(
    checker: &mut Checker<'_>,
    kind: ArcKind,
    field: &Field<'_>,
    all: &mut Vec<Term>,
) -> Result<()> {
    for item in field.items() {
        match item.value() {
            Toml::Text(name) => add(checker, kind, (name, item.span()), None, all)?,
            Toml::Table(_) => entries(checker, kind, "", &item, all)?,
            _ => {
                return Err(item.error("does not name a place").remedy("write \"a\", [\"a\", \"b\"], or a table of weights or tokens such as { a = 2 }"));
            }
        }
    }
    Ok(())
}

/// TOML makes a table within a table of a dotted key, such as `section.free = 1`.
fn entries(
    checker: &mut Checker<'_>,
    kind: ArcKind,
    owner: &str,
    table: &Field<'_>,
    all: &mut Vec<Term>,
) -> Result<()> {
    for entry in table.open_table()?.fields() {
        let path = format!("{owner}{}", entry.key);
        let is_instance = |checker: &mut Checker<'_>| {
            resolve(checker, &path, entry.key_span(), false)
                .is_ok_and(|meaning| meaning.noun() == "instance")
        };
        if matches!(entry.value(), Toml::Table(_)) && is_instance(checker) {
            entries(checker, kind, &format!("{path}."), &entry, all)?;
        } else {
            for term in entry.items() {
                add(checker, kind, (&path, entry.key_span()), Some(&term), all)?;
            }
        }
    }
    Ok(())
}

fn add(
    checker: &mut Checker<'_>,
    kind: ArcKind,
    (path, span): (&str, &Span),
    inscription: Option<&Field<'_>>,
    all: &mut Vec<Term>,
) -> Result<()> {
    for meaning in places_named(checker, path, span)?.each() {
        let Meaning::Place(place, colour) = meaning else {
            continue;
        };
        checker.names().grow(1, span)?;
        let written = match (inscription, colour, kind) {
            (Some(field), ..) => expression(field)?,
            (_, None, _) | (.., ArcKind::Inhibitor) => Expression::new(Form::Int(1), span.clone()),
            (_, Some(Colour::Unit), _) => Expression::new(Form::Unit, span.clone()),
            (_, Some(colour), ArcKind::Output) => {
                return Err(crate::error::Error::input(format!(
                    "this arc does not say which `{colour}` it puts in the place"
                ))
                .at(span)
                .remedy(format!(
                    "write a table, as in to = {{ \"{path}\" = \"x\" }}"
                )));
            }
            _ => Expression::new(Form::Name("_".into()), span.clone()),
        };
        let text = inscription.map(|field| field.text().unwrap_or(field.span().as_str()).into());
        all.push(Term {
            place: *place,
            colour: colour.clone(),
            kind,
            inscription: written,
            text,
        });
    }
    Ok(())
}

/// What a name or a path leads to. A name is first taken as it stands, whatever its characters.
pub(super) fn resolve(
    checker: &mut Checker<'_>,
    text: &str,
    span: &Span,
    transition: bool,
) -> Result<Meaning> {
    let whole = Expression::new(Form::Name(text.into()), span.clone());
    if let Some(meaning) = checker.reference(&whole, transition)? {
        return Ok(meaning);
    }
    let path = parse(text, span).map_err(|_| checker.unknown(text, &whole, transition))?;
    match checker.reference(&path, transition)? {
        Some(meaning) => Ok(meaning),
        None => {
            let mut root = &path;
            while let Some(owner) = root.owner() {
                root = owner;
            }
            Err(match (&root.form, checker.reference(root, transition)?) {
                (Form::Name(name), None) => checker.unknown(name, root, transition),
                _ => path.error("this does not name a part of the net").remedy("write a name, or a path with constant numbers, such as section[index + 1].free"),
            })
        }
    }
}

pub(super) fn places_named(checker: &mut Checker<'_>, text: &str, span: &Span) -> Result<Meaning> {
    let meaning = resolve(checker, text, span, false)?;
    match meaning
        .each()
        .into_iter()
        .find(|each| each.noun() != "place")
    {
        Some(other) => Err(crate::error::Error::input(format!(
            "`{text}` is not a place: it is the name of a {}",
            other.noun()
        ))
        .at(span)
        .remedy("name a place, or add one under [places]")),
        None => Ok(meaning),
    }
}

/// The tokens, and the delay that follows their `@+`.
pub(super) fn split_delay(expression: Expression) -> (Expression, Option<Expression>) {
    match expression.form {
        Form::Binary(Operator::After, sides) => {
            let [tokens, delay] = *sides;
            (tokens, Some(delay))
        }
        _ => (expression, None),
    }
}

/// One token of the colour, or a list of them, or for `unit` a number of them.
pub(super) fn tokens(
    checker: &mut Checker<'_>,
    colour: &Colour,
    written: &Expression,
    freedom: Freedom,
) -> Result<Tokens> {
    let formula = checker.formula(written, freedom)?;
    let spread = match &formula.colour {
        found if colour.accepts(found) => Spread::One,
        Colour::List(item) if colour.accepts(item) => Spread::Each,
        found if *colour == Colour::Unit && Colour::Int.accepts(found) => Spread::Units,
        found => {
            return Err(written
                .error(format!("this is `{found}`, but the place holds `{colour}`"))
                .remedy("give one token of the place's colour, or a list of such tokens"));
        }
    };
    Ok(Tokens { formula, spread })
}
