//! What a net's names stand for, and what follows from that for an expression.

use indexmap::{IndexMap, IndexSet};

use super::syntax::{Form, Term, parse};
use crate::petri::exchange::xml::Element;

/// A longer chain of constants is refused when the net is read.
const LONGEST_CHAIN: usize = 200;

#[derive(Default)]
pub(super) struct Names {
    pub(super) places: IndexSet<String>,
    pub(super) transitions: IndexSet<String>,
    /// The templates too. They are set later, and are taken to be zero or more.
    constants: IndexMap<String, Constant>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Constant {
    is_real: bool,
    may_be_negative: bool,
    has_power: bool,
}

impl Names {
    pub(super) fn of<'a>(nodes: impl Iterator<Item = Element<'a>>) -> Self {
        let mut names = Self::default();
        let mut values = Vec::new();
        for node in nodes {
            let Some(name) = node.attribute("name").map(|name| name.text) else {
                continue;
            };
            match node.tag() {
                "place" => drop(names.places.insert(name)),
                "transition" => drop(names.transitions.insert(name)),
                "constant" | "template" => {
                    values.extend(
                        node.attribute("value")
                            .map(|value| (name.clone(), value.text)),
                    );
                    let is_real = is_declared_real(node);
                    names.constants.insert(
                        name,
                        Constant {
                            is_real,
                            ..Constant::default()
                        },
                    );
                }
                _ => {}
            }
        }
        let terms = Vec::from_iter(
            values
                .iter()
                .filter_map(|(name, value)| Some((name, parse(value).ok()?))),
        );
        // A constant may rest on one further down, so this goes round until nothing more is learnt.
        for _ in 0..LONGEST_CHAIN {
            let mut has_learnt = false;
            for (name, term) in &terms {
                let found = Constant {
                    is_real: names.is_real(name) || !names.is_integer(term),
                    may_be_negative: names.may_be_negative(term),
                    has_power: names.has_power(term),
                };
                has_learnt |= names.constants.insert(name.to_string(), found) != Some(found);
            }
            if !has_learnt {
                break;
            }
        }
        names
    }

    fn constant(&self, name: &str) -> Constant {
        self.constants.get(name).copied().unwrap_or_default()
    }

    pub(super) fn is_constant(&self, name: &str) -> bool {
        self.constants.contains_key(name)
    }

    pub(super) fn is_real(&self, name: &str) -> bool {
        self.constant(name).is_real
    }

    /// Whether GreatSPN's grammar takes it for an expression of integers.
    pub(super) fn is_integer(&self, term: &Term<'_>) -> bool {
        let all = |parts: &[Term<'_>]| parts.iter().all(|part| self.is_integer(part));
        match &term.form {
            Form::Number(digits) => digits.bytes().all(|digit| digit.is_ascii_digit()),
            Form::Name(name) => !self.is_real(name),
            Form::Call("Ceil" | "Floor" | "Round", _) => true,
            Form::Call("If", parts) => all(&parts[1..]),
            Form::Call(
                "Abs" | "Factorial" | "Min" | "Max" | "Mod" | "Binomial" | "Pow" | "Fract",
                parts,
            ) => all(parts),
            Form::Call(..) => false,
            _ => all(term.parts()),
        }
    }

    pub(super) fn may_be_negative(&self, term: &Term<'_>) -> bool {
        let any = |parts: &[Term<'_>]| parts.iter().any(|part| self.may_be_negative(part));
        match &term.form {
            Form::Name(name) => self.constant(name).may_be_negative,
            Form::Prefix(..) | Form::Infix("-", _) => true,
            Form::Call("Abs" | "Exp" | "Sqrt" | "Factorial" | "Binomial", _) => false,
            Form::Call("Max", parts) => parts.iter().all(|part| self.may_be_negative(part)),
            Form::Call("If", parts) => any(&parts[1..]),
            Form::Call("Min" | "Mod" | "Pow" | "Fract" | "Ceil" | "Floor" | "Round", parts) => {
                any(parts)
            }
            Form::Call(..) => true,
            _ => any(term.parts()),
        }
    }

    /// A power of integers is an integer to GreatSPN, but a real in the net's own language.
    pub(super) fn has_power(&self, term: &Term<'_>) -> bool {
        match &term.form {
            Form::Name(name) => self.constant(name).has_power,
            Form::Call("Pow", _) => true,
            Form::Call("Ceil" | "Floor" | "Round", _) => false,
            Form::Call("If", parts) => parts[1..].iter().any(|part| self.has_power(part)),
            _ => term.parts().iter().any(|part| self.has_power(part)),
        }
    }

    pub(super) fn depends_on_marking(&self, term: &Term<'_>) -> bool {
        term.has(&|form| match form {
            Form::Tokens(_) => true,
            Form::Name(name) => self.places.contains(*name),
            _ => false,
        })
    }
}

pub(super) fn is_declared_real(constant: Element<'_>) -> bool {
    let says_real = |key| {
        constant
            .attribute(key)
            .is_some_and(|kind| kind.text == "REAL")
    };
    says_real("consttype") || says_real("type")
}
