//! Whether a measure has a value in every marking.
//!
//! One that has not would keep the whole net from running, though nothing else needs it.

use super::names::Names;
use super::syntax::{Form, Term, is_comparison};

/// Whether each of its parts is a number or a condition, as its place requires.
pub(super) fn is_well_formed(term: &Term<'_>) -> bool {
    let are_numbers = |parts: &[Term<'_>]| !parts.iter().any(Term::is_condition);
    let parts = term.parts();
    let is_fit = match &term.form {
        Form::Group(_) => true,
        Form::Infix(sign, _) if is_comparison(sign) => are_numbers(parts),
        Form::Call("If", _) => {
            parts.len() == 3 && parts[0].is_condition() && are_numbers(&parts[1..])
        }
        Form::Call(name, _) => takes(name, parts.len()) && are_numbers(parts),
        _ if term.is_condition() => parts.iter().all(Term::is_condition),
        _ => are_numbers(parts),
    };
    is_fit && parts.iter().all(is_well_formed)
}

fn takes(function: &str, arguments: usize) -> bool {
    match function {
        "Min" | "Max" => arguments >= 2,
        "Mod" | "Pow" | "Fract" | "Binomial" => arguments == 2,
        "Log" => (1..=2).contains(&arguments),
        _ => arguments == 1,
    }
}

/// Whether some marking might make it divide by zero, or the like. An `If` is trusted to prevent that.
pub(super) fn may_fail(term: &Term<'_>, names: &Names) -> bool {
    let varies = |term: &Term<'_>| names.depends_on_marking(term);
    let may_be_zero =
        |term: &Term<'_>| (varies(term) && !is_positive(term, names)) || term.number() == Some(0.0);
    let is_at_risk = match (&term.form, term.parts()) {
        (Form::Call("If", _), [condition, ..]) => return may_fail(condition, names),
        (Form::Infix("/" | "//" | "%", _) | Form::Call("Mod" | "Fract", _), [_, divisor]) => {
            may_be_zero(divisor)
        }
        (Form::Infix("^", _) | Form::Call("Pow", _), [base, power]) => {
            may_be_zero(base) && names.may_be_negative(power)
        }
        (Form::Call("Log", _), [value, base @ ..]) => may_be_zero(value) || base.iter().any(varies),
        (Form::Call("Sqrt" | "Factorial" | "Binomial", _), parts) => {
            (parts.iter()).any(|part| varies(part) && names.may_be_negative(part))
        }
        (Form::Call("Asin" | "Acos", _), [value]) => varies(value),
        _ => false,
    };
    is_at_risk || term.parts().iter().any(|part| may_fail(part, names))
}

fn is_positive(term: &Term<'_>, names: &Names) -> bool {
    let is_positive = |part| is_positive(part, names);
    let parts = term.parts();
    match term.form {
        Form::Group(_) | Form::Infix("*", _) => parts.iter().all(is_positive),
        Form::Infix("+", _) => !names.may_be_negative(term) && parts.iter().any(is_positive),
        Form::Call("Max", _) => parts.iter().any(is_positive),
        _ => term.number().is_some_and(|number| number > 0.0),
    }
}
