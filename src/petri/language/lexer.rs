//! The words, numbers and signs of an expression.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::input::{Span, is_fit, unit_named};

/// A sign comes before any that it starts with.
const SIGNS: [&str; 28] = [
    "@+", "==", "!=", "<=", ">=", "&&", "||", "++", "..", "//", "<", ">", "+", "-", "*", "/", "%",
    "^", "!", "=", "(", ")", "[", "]", "{", "}", ",", ".",
];
pub(super) const KEYWORDS: [&str; 12] = [
    "and", "or", "not", "if", "then", "else", "for", "in", "with", "per", "true", "false",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Int(i64),
    Real(f64),
    /// In ticks.
    Duration(f64),
    /// Failures in 1e9 hours.
    Fit(f64),
    Name(String),
    /// A sign or a keyword.
    Sign(&'static str),
    End,
}

/// An expression's text, and where it was written.
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    span: Span,
    /// Escapes make the text differ from the file's, and then errors point at all of it.
    is_verbatim: bool,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str, around: &Span) -> Self {
        let found = around.locate(text);
        Self {
            text,
            is_verbatim: found.is_some(),
            span: found.unwrap_or_else(|| around.clone()),
        }
    }

    pub(super) fn span(&self, range: Range<usize>) -> Span {
        if self.is_verbatim {
            self.span.part(range)
        } else {
            self.span.clone()
        }
    }

    pub(super) fn error(&self, range: Range<usize>, problem: impl Into<String>) -> Error {
        Error::input(problem).at(&self.span(range))
    }

    /// The token at or after `start`, and its extent.
    pub(super) fn token(&self, start: usize) -> Result<(Token, Range<usize>)> {
        // Other tools write the tokens in a place as #name.
        let rest = self.text[start..].trim_start();
        let rest = rest
            .strip_prefix('#')
            .filter(|name| name.starts_with(starts_name))
            .unwrap_or(rest);
        let start = self.text.len() - rest.len();
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('0'..='9') => self.number(start)?,
            Some('`') => match rest[1..].split_once('`') {
                Some((name, _)) => (Token::Name(name.into()), name.len() + 2),
                None => {
                    return Err(self
                        .error(start..start + 1, "this backtick is never closed")
                        .remedy("put one on each side of the name"));
                }
            },
            Some(first) if starts_name(first) => {
                let word = word(rest);
                let keyword = KEYWORDS.into_iter().find(|&keyword| keyword == word);
                (
                    keyword.map_or_else(|| Token::Name(word.into()), Token::Sign),
                    word.len(),
                )
            }
            Some(other) => match SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
                Some(sign) => (Token::Sign(sign), sign.len()),
                None => {
                    return Err(self
                        .error(
                            start..start + other.len_utf8(),
                            format!("{other:?} has no meaning in an expression"),
                        )
                        .remedy(
                            "remove it; a name with unusual characters goes between backticks",
                        ));
                }
            },
        };
        Ok((token, start..start + length))
    }

    /// With its unit, if it has one.
    fn number(&self, start: usize) -> Result<(Token, usize)> {
        let text = &self.text[start..];
        let digits =
            |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
        let mut end = digits(0);
        for lead in [&["."][..], &["e", "E", "e-", "E-", "e+", "E+"]] {
            let leads_to_digits = |lead: &&&str| {
                text[end..].starts_with(**lead) && digits(end + lead.len()) > end + lead.len()
            };
            if let Some(lead) = lead.iter().find(leads_to_digits) {
                end = digits(end + lead.len());
            }
        }
        let too_large = || {
            self.error(start..start + end, "this number is too large")
                .remedy("check its digits")
        };
        let amount = text[..end]
            .parse()
            .ok()
            .filter(|amount: &f64| *amount < 1e290)
            .ok_or_else(too_large)?;
        let after = text[end..].trim_start();
        let unit = word(after);
        if after.starts_with(starts_name) && !KEYWORDS.contains(&unit) {
            let length = text.len() - after.len() + unit.len();
            if is_fit(unit) {
                return self.fit(amount, start..start + length);
            }
            let unit = unit_named(unit).map_err(|misread| {
                self.error(
                    start..start + length,
                    format!("this number {}", misread.problem),
                )
                .remedy(format!(
                    "{}; to multiply, write `*`",
                    misread.remedy.trim_end_matches('?')
                ))
            })?;
            return Ok((Token::Duration(amount * unit.as_f64()), length));
        }
        if end > digits(0) {
            return Ok((Token::Real(amount), end));
        }
        Ok((
            Token::Int(text[..end].parse().map_err(|_| too_large())?),
            end,
        ))
    }

    fn fit(&self, amount: f64, extent: Range<usize>) -> Result<(Token, usize)> {
        let rest = self.text[extent.end..].trim_start();
        let divisor = rest.strip_prefix('/').or_else(|| rest.strip_prefix("per "));
        if divisor.is_some_and(|divisor| unit_named(divisor.trim()).is_ok()) {
            return Err(self
                .error(extent, "a FIT is a rate already: one failure in 1e9 hours")
                .remedy("remove the unit of time after it"));
        }
        Ok((Token::Fit(amount), extent.len()))
    }
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn word(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_alphanumeric() && c != '_')
        .unwrap_or(text.len())]
}
