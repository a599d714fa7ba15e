//! GreatSPN's expressions in the net's own language.
//!
//! GreatSPN works in integers in a count, and in a comparison of two integers. It works in reals
//! anywhere else, and within `Ceil`, `Floor` and `Round`. Its quotients round towards zero.

use super::corrections::ARITHMETIC;
use super::names::Names;
use super::syntax::{Form, Term, is_comparison, is_truth, parse};
use crate::error::Result;
use crate::petri::exchange::remarks::Remarks;
use crate::petri::exchange::xml::Text;

/// GreatSPN's functions that have a counterpart here. `Log` has two.
pub(super) const FUNCTIONS: [&str; 21] = [
    "If",
    "Min",
    "Max",
    "Mod",
    "Pow",
    "Fract",
    "Factorial",
    "Binomial",
    "Abs",
    "Ceil",
    "Floor",
    "Round",
    "Sqrt",
    "Exp",
    "Log",
    "Sin",
    "Cos",
    "Tan",
    "Asin",
    "Acos",
    "Atan",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numbers {
    Integers,
    Reals,
}

pub(super) struct Translator<'a> {
    pub(super) names: &'a Names,
    pub(super) remarks: &'a mut Remarks,
    /// What the whole expression is in. Releases that divided so throughout were wrong where a part differs.
    overall: Numbers,
}

pub(super) fn parsed(written: &Text) -> Result<Term<'_>> {
    parse(&written.text).map_err(|problem| {
        written
            .error(format!("this expression cannot be read: {problem}"))
            .remedy("mend it in GreatSPN; colours and temporal logic cannot be read")
    })
}

impl<'a> Translator<'a> {
    pub(super) fn new(names: &'a Names, remarks: &'a mut Remarks) -> Self {
        Self {
            names,
            remarks,
            overall: Numbers::Reals,
        }
    }

    pub(super) fn expression(&mut self, written: &Text, numbers: Numbers) -> Result<Text> {
        if written.text.parse::<f64>().is_ok_and(f64::is_finite) {
            return Ok(written.clone());
        }
        Ok(written.with(self.whole(&parsed(written)?, numbers)))
    }

    /// For a number of tokens or servers, or a priority.
    pub(super) fn count(&mut self, written: &Text) -> Result<Text> {
        let count = self.expression(written, Numbers::Integers)?;
        Ok(match parse(&written.text) {
            Ok(term) if self.names.has_power(&term) && self.names.is_integer(&term) => {
                count.with(format!("trunc({})", count.text))
            }
            _ => count,
        })
    }

    pub(super) fn guard(&mut self, written: &Text) -> Result<Text> {
        let term = parsed(written)?;
        let has_reals = term.has(&|form| match form {
            Form::Number(digits) => digits.contains('.'),
            Form::Name(name) => self.names.is_real(name),
            _ => false,
        });
        let numbers = if has_reals {
            Numbers::Reals
        } else {
            Numbers::Integers
        };
        Ok(written.with(self.whole(&term, numbers)))
    }

    pub(super) fn whole(&mut self, term: &Term<'_>, numbers: Numbers) -> String {
        self.overall = numbers;
        self.term(term, numbers)
    }

    /// What some terms are worked out in, when they stand by themselves.
    pub(super) fn numbers_of(&self, terms: &[Term<'_>]) -> Numbers {
        match terms.iter().all(|term| self.names.is_integer(term)) {
            true => Numbers::Integers,
            false => Numbers::Reals,
        }
    }

    fn term(&mut self, term: &Term<'_>, numbers: Numbers) -> String {
        let inside = match &term.form {
            Form::Number(digits) => number(digits),
            Form::Name(name) if is_truth(name) => name.to_lowercase(),
            Form::Name(text) | Form::Quoted(text) => text.to_string(),
            Form::Tokens(place) => format!("`{place}`"),
            Form::Group(inside) => format!("({})", self.term(inside, numbers)),
            Form::Prefix(sign, operand) => format!("{sign}{}", self.term(operand, numbers)),
            Form::Infix(sign, sides) => self.infix(sign, sides, numbers),
            Form::Call(name, arguments) => self.call(name, arguments, numbers),
        };
        let [before, after] = term.spacing;
        format!("{before}{inside}{after}")
    }

    fn infix(&mut self, sign: &str, sides: &[Term<'_>; 2], numbers: Numbers) -> String {
        let numbers = if is_comparison(sign) {
            self.numbers_of(sides)
        } else {
            numbers
        };
        let [left, right] = sides.each_ref().map(|side| self.term(side, numbers));
        match sign {
            "/" => self.quotient([left, right], sides, numbers),
            "->" => format!("(!({left}) || ({right}))"),
            "<->" => format!("(({left}) == ({right}))"),
            _ => format!("{left}{sign}{right}"),
        }
    }

    fn quotient(
        &mut self,
        [left, right]: [String; 2],
        sides: &[Term<'_>],
        numbers: Numbers,
    ) -> String {
        if numbers != self.overall {
            self.remarks.correct(ARITHMETIC);
        }
        match numbers {
            Numbers::Reals => format!("{left}/{right}"),
            Numbers::Integers if self.has_negative(sides) => {
                self.corrected(format!("trunc({left}/{right})"))
            }
            Numbers::Integers => format!("{left}//{right}"),
        }
    }

    /// One that is not known is left for the reader of the net to refuse, unless an override replaces it.
    fn call(&mut self, name: &str, arguments: &[Term<'_>], numbers: Numbers) -> String {
        let within = match name {
            "If" | "Min" | "Max" | "Mod" | "Pow" | "Fract" | "Factorial" | "Binomial" | "Abs" => {
                numbers
            }
            _ => Numbers::Reals,
        };
        let ours = Vec::from_iter(arguments.iter().map(|argument| self.term(argument, within)));
        match (name, &ours[..]) {
            ("If", [condition, then, otherwise]) => {
                format!("(if {condition} then {then} else {otherwise})")
            }
            ("Pow", [base, power])
                if numbers == Numbers::Integers && self.has_negative(&arguments[1..]) =>
            {
                self.corrected(format!("trunc(({base}) ^ ({power}))"))
            }
            ("Pow", [base, power]) => format!("(({base}) ^ ({power}))"),
            ("Mod", [left, right]) if self.has_negative(arguments) => {
                self.corrected(format!("rem({left},{right})"))
            }
            ("Mod", [left, right]) => format!("(({left}) % ({right}))"),
            ("Fract", [left, right]) => {
                let sides = [left, right].map(|side| format!("({side})"));
                format!("({})", self.quotient(sides, arguments, numbers))
            }
            // A half goes up, as in Java, and not away from zero.
            ("Round", [value]) if self.has_negative(arguments) => {
                self.corrected(format!("floor(({value}) + 0.5)"))
            }
            ("Log", [value]) => format!("ln({value})"),
            ("Log", [value, base]) => format!("(ln({value}) / ln({base}))"),
            ("Factorial", [value]) => format!("factorial(trunc({value}))"),
            ("Binomial", [all, chosen]) => format!("binomial(trunc({all}), trunc({chosen}))"),
            _ => format!("{}({})", name.to_lowercase(), ours.join(",")),
        }
    }

    fn has_negative(&self, terms: &[Term<'_>]) -> bool {
        terms.iter().any(|term| self.names.may_be_negative(term))
    }

    fn corrected(&mut self, ours: String) -> String {
        self.remarks.correct(ARITHMETIC);
        ours
    }
}

/// GreatSPN may leave out the digit on one side of the point.
fn number(digits: &str) -> String {
    match digits.split_once('.') {
        Some(("", fraction)) => format!("0.{fraction}"),
        Some((whole, rest)) if !rest.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("{whole}.0{rest}")
        }
        _ => digits.into(),
    }
}
