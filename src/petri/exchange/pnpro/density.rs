//! The density of a general transition, as a delay to draw.

use super::syntax::{Form, Term, parse};
use super::translate::{Numbers, Translator};
use crate::petri::exchange::xml::Text;
use crate::petri::read::UNSET;

/// A density that is not a named law, or a mixture of those, is left for the user to set.
pub(super) fn delay(density: &Text, translator: &mut Translator<'_>) -> Text {
    let mut parts = Vec::new();
    let is_understood =
        parse(&density.text).is_ok_and(|term| gather(&term, 1.0, translator, &mut parts).is_some());
    let area: f64 = parts.iter().map(|(share, _)| share).sum();
    if !is_understood || (area - 1.0).abs() > 1e-6 {
        return density.with(UNSET);
    }
    // From the last part back, each is chosen with its share of those that are left.
    let mixed = parts
        .into_iter()
        .rev()
        .reduce(|(rest, otherwise), (share, draw)| {
            let left = share + rest;
            (
                left,
                format!("if chance({:?}) then {draw} else {otherwise}", share / left),
            )
        });
    density.with(mixed.map_or(UNSET.into(), |(_, delay)| delay))
}

/// Adds each law in a sum to `parts`, with its share of the area.
fn gather(
    term: &Term<'_>,
    share: f64,
    translator: &mut Translator<'_>,
    parts: &mut Vec<(f64, String)>,
) -> Option<()> {
    match &term.form {
        Form::Group(inside) => gather(inside, share, translator, parts),
        Form::Infix("+", sides) => sides
            .iter()
            .try_for_each(|side| gather(side, share, translator, parts)),
        Form::Infix("*", sides) => match sides.each_ref().map(factor) {
            [Some(factor), None] => gather(&sides[1], share * factor, translator, parts),
            [None, Some(factor)] => gather(&sides[0], share * factor, translator, parts),
            _ => None,
        },
        Form::Infix("/", sides) => gather(&sides[0], share / factor(&sides[1])?, translator, parts),
        Form::Call(name, parameters) => {
            let area = match (*name, &parameters[..]) {
                ("R", [from, to]) => to.number()? - from.number()?,
                _ => 1.0,
            };
            let draw = draw(name, parameters, translator)?;
            parts.extend(Some((share * area, draw)).filter(|(share, _)| *share != 0.0));
            (share * area >= 0.0).then_some(())
        }
        _ => None,
    }
}

/// A share is a number or a fraction, so that the shares can be seen to add up to 1.
fn factor(term: &Term<'_>) -> Option<f64> {
    match &term.form {
        Form::Group(inside) => factor(inside),
        Form::Infix("/", sides) => Some(factor(&sides[0])? / factor(&sides[1])?),
        _ => term.number(),
    }
}

/// The parameters are in the order of GreatSPN's alphaFactory.
fn draw(law: &str, parameters: &[Term<'_>], translator: &mut Translator<'_>) -> Option<String> {
    let is_age =
        |form: &Form<'_>| matches!(form, Form::Name("x")) && !translator.names.is_constant("x");
    if parameters.iter().any(|parameter| parameter.has(&is_age)) {
        return None;
    }
    let ours = Vec::from_iter(
        parameters
            .iter()
            .map(|parameter| translator.whole(parameter, Numbers::Reals)),
    );
    Some(match (law, &ours[..]) {
        ("I" | "DiracDelta", [delay]) => delay.clone(),
        ("Uniform" | "R", [least, most]) => format!("uniform({least},{most})"),
        ("Triangular", [least, most]) => {
            format!("triangular({least}, (({least}) + ({most})) / 2, {most})")
        }
        ("Erlang", [rate, stages]) => {
            format!("gamma(({stages}) / ({rate}), sqrt({stages}) / ({rate}))")
        }
        // What is cut off is not spread over the rest, but falls at the limit.
        ("TruncatedExp", [rate, limit]) => format!("min(exponential(1 / ({rate})), {limit})"),
        ("Pareto", [least, shape]) => format!("({least}) * exp(exponential(1 / ({shape})))"),
        _ => return None,
    })
}
