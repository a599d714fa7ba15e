//! The performance indices on a project's pages of measures.

use indexmap::IndexMap;

use super::corrections::MEASURES;
use super::soundness::{is_well_formed, may_fail};
use super::syntax::{Form, Outcome, Term, is_truth, parse};
use super::translate::{FUNCTIONS, Numbers, Translator};
use crate::error::Result;
use crate::petri::exchange::document::Document;
use crate::petri::exchange::remarks::Remarks;
use crate::petri::exchange::xml::{Element, Text};

/// Each is tried as the start of a condition, at the cost of parsing the whole.
const MOST_SLASHES: usize = 100;

/// A sum of `P{condition}`, `E{number}`, `E{number / condition}` and `X{transition}`, each with any factor.
#[derive(Default)]
struct Index {
    /// The terms that a marking gives, each with its sign.
    value: Vec<String>,
    /// The factor of each transition's throughput.
    per_firing: IndexMap<String, String>,
}

/// They are named by their order in the file. One that cannot be read keeps its number, and is warned of.
pub(super) fn read<'a>(
    pages: impl Iterator<Item = Element<'a>>,
    translator: &mut Translator<'_>,
    document: &mut Document,
) -> Result<()> {
    let mut number = 0;
    for page in pages {
        warn_of_transient_solver(page, translator.remarks);
        for formula in page
            .child("formulas")
            .into_iter()
            .flat_map(Element::children)
        {
            let language = formula.attribute("language");
            let language = language
                .as_ref()
                .map_or("PERFORMANCE_INDEX", |language| &language.text);
            // The others, such as ALL and STAT, ask for what is given anyway.
            let Some(written) = formula.attribute("expr") else {
                continue;
            };
            if language != "PERFORMANCE_INDEX" {
                let problem = format!("the {language} formula `{:.60}` is left out", written.text);
                let remedy =
                    "To ask whether and when a marking is reached, add a monitor with --set";
                translator.remarks.warn(&written.span, &problem, remedy);
                continue;
            }
            number += 1;
            match Index::read(&written.text, translator) {
                Ok(index) => {
                    index.add_to(document, written.with(format!("measure_{number}")))?;
                    translator.remarks.correct(MEASURES);
                }
                Err(cause) => translator.remarks.warn(
                    &written.span,
                    &format!(
                        "the measure `{:.60}` is left out, because {cause}",
                        written.text
                    ),
                    "Write it in the net's own language, with --set measures.NAME=...",
                ),
            }
        }
    }
    Ok(())
}

fn warn_of_transient_solver(page: Element<'_>, remarks: &mut Remarks) {
    for solver in page.children() {
        if let Some(mode) = solver
            .attribute("mode")
            .filter(|mode| mode.text == "TRANSIENT")
        {
            remarks.warn(
                &mode.span,
                "the time at which GreatSPN takes these measures is left out",
                "Give it as in --set analysis.times=[10], and read value_at, not steady_state",
            );
        }
    }
}

impl Index {
    fn read(text: &str, translator: &mut Translator<'_>) -> Outcome<Self> {
        let mut index = Self::default();
        let mut rest = text;
        while !rest.is_empty() {
            let shape = "it is not a sum of P{...}, E{...} and X{...}";
            let (head, tail) = rest.split_once('{').ok_or(shape)?;
            let (inside, after) = tail.split_once('}').ok_or(shape)?;
            let head = head.trim();
            let operator = head
                .chars()
                .last()
                .filter(|last| "PEX".contains(*last))
                .ok_or(shape)?;
            let (sign, factor) = match head[..head.len() - 1].split_at_checked(1) {
                Some((sign @ ("+" | "-"), factor)) => (sign, factor),
                _ if rest.len() == text.len() => ("+", &head[..head.len() - 1]),
                _ => return Err(shape.into()),
            };
            let factor = match factor.trim().trim_end_matches('*').trim_end() {
                "" => None,
                factor => Some(constant(factor, translator)?),
            };
            let is_alone = rest.len() == text.len() && after.is_empty() && sign == "+";
            index.add_term(operator, inside.trim(), sign, factor, is_alone, translator)?;
            rest = after;
        }
        Ok(index)
    }

    fn add_term(
        &mut self,
        operator: char,
        inside: &str,
        sign: &str,
        factor: Option<String>,
        is_alone: bool,
        translator: &mut Translator<'_>,
    ) -> Outcome<()> {
        let value = match operator {
            // A condition by itself has the interval of a probability.
            'P' if is_alone && factor.is_none() => condition(inside, translator)?,
            'P' => format!("(if {} then 1 else 0)", condition(inside, translator)?),
            'E' => expectation(inside, translator)?,
            _ if translator.names.transitions.contains(inside) => {
                let sum = self.per_firing.entry(inside.into()).or_default();
                *sum += &format!(" {sign} {}", factor.unwrap_or("1".into()));
                return Ok(());
            }
            _ if inside.contains('/') => {
                return Err("a throughput under a condition cannot be read".into());
            }
            _ => return Err(format!("there is no transition `{inside}`")),
        };
        let factor = factor.map_or(String::new(), |factor| format!("{factor} * "));
        self.value.push(format!(" {sign} {factor}{value}"));
        Ok(())
    }

    fn add_to(self, document: &mut Document, name: Text) -> Result<()> {
        let sum = |terms: &str| name.with(terms.trim_start_matches(" + ").trim());
        let value = Some(sum(&self.value.concat())).filter(|value| !value.text.is_empty());
        let per_firing = (self.per_firing.iter())
            .map(|(transition, terms)| (transition.clone(), sum(terms)))
            .collect();
        document.measure(name, value, per_firing)
    }
}

fn constant(text: &str, translator: &mut Translator<'_>) -> Outcome<String> {
    let term = defined(text, translator)?;
    match term.form {
        Form::Number(_) | Form::Name(_) | Form::Group(_)
            if !translator.names.depends_on_marking(&term) =>
        {
            Ok(translator.whole(&term, Numbers::Reals))
        }
        _ => Err(format!("the factor `{text}` is not a number or a constant")),
    }
}

fn condition(text: &str, translator: &mut Translator<'_>) -> Outcome<String> {
    match defined(text, translator)? {
        term if term.is_condition() => Ok(translator.whole(&term, Numbers::Reals)),
        _ => Err(format!("`{text}` is not a condition")),
    }
}

fn number(text: &str, translator: &mut Translator<'_>) -> Outcome<String> {
    let term = known(text, translator)?;
    if term.is_condition() {
        return Err(format!("`{text}` is not a number"));
    }
    let numbers = translator.numbers_of(std::slice::from_ref(&term));
    Ok(format!("({})", translator.whole(&term, numbers)))
}

/// As in GreatSPN's DSPN-Tool, the number counts as zero where its condition does not hold.
fn expectation(text: &str, translator: &mut Translator<'_>) -> Outcome<String> {
    let is_condition = |text| parse(text).map(|term| term.is_condition());
    let mut splits = (text.match_indices('/').take(MOST_SLASHES))
        .map(|(at, _)| [text[..at].trim(), text[at + 1..].trim()])
        .filter(|&[left, right]| {
            is_condition(left) == Ok(false) && is_condition(right) == Ok(true)
        });
    match (splits.next(), splits.next()) {
        (None, _) => defined(text, translator).and_then(|_| number(text, translator)),
        (Some([left, right]), None) => {
            let holds = condition(right, translator)?;
            Ok(format!(
                "(if {holds} then {} else 0)",
                number(left, translator)?
            ))
        }
        _ => Err("more than one `/` could start its condition".into()),
    }
}

/// A page of measures may be out of date, which must not keep the net from opening.
fn known<'a>(text: &'a str, translator: &Translator<'_>) -> Outcome<Term<'a>> {
    let term = parse(text)?;
    let names = translator.names;
    let is_unknown = |form: &Form<'_>| match form {
        Form::Tokens(place) => !names.places.contains(*place),
        Form::Name(name) => {
            !is_truth(name) && !names.is_constant(name) && !names.places.contains(*name)
        }
        Form::Call(function, _) => !FUNCTIONS.contains(function),
        Form::Quoted(_) => true,
        _ => false,
    };
    match term.has(&is_unknown) {
        true => Err(format!("`{text:.60}` has a name that the net lacks")),
        false if !is_well_formed(&term) => Err(format!(
            "`{text:.60}` mixes up numbers and conditions, or miscounts a function's arguments"
        )),
        false => Ok(term),
    }
}

fn defined<'a>(text: &'a str, translator: &Translator<'_>) -> Outcome<Term<'a>> {
    match known(text, translator)? {
        term if may_fail(&term, translator.names) => {
            Err(format!("`{text:.60}` may have no value in some marking"))
        }
        term => Ok(term),
    }
}
