//! Moves through MATLAB text: its blanks, comments, names and numbers.

use crate::error::Error;
use crate::input::Span;

/// The remedy for whatever cannot be followed.
const SAVE_AGAIN: &str = "load the case in MATPOWER, and write it out again with savecase";

pub(super) struct Cursor<'a> {
    file: &'a Span,
    pub(super) at: usize,
    /// The start of a block comment that has no end.
    pub(super) open_comment: Option<usize>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a Span) -> Self {
        Self {
            file,
            at: 0,
            open_comment: None,
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.file.as_str()[self.at..]
    }

    /// From a place in the file to the end of its line, or of as much as a message needs.
    pub(super) fn line_from(&self, at: usize) -> Span {
        let bytes = self.file.as_str()[at..].bytes().take(120);
        self.file
            .part(at..at + bytes.take_while(|&byte| byte != b'\n').count())
    }

    pub(super) fn error(&self, at: usize, problem: impl Into<String>) -> Error {
        Error::input(problem)
            .at(&self.line_from(at))
            .remedy(SAVE_AGAIN)
    }

    pub(super) fn unknown_code(&self, at: usize) -> Error {
        self.error(at, "this part of the case is code that cannot be run here")
    }

    /// Passes spaces, comments and continuations, but no other end of a line. Says whether there were any.
    pub(super) fn skip_blanks(&mut self) -> bool {
        let start = self.at;
        loop {
            self.take_while(|c| c != '\n' && c.is_whitespace());
            if self.take("...") {
                self.take_while(|c| c != '\n');
                self.take("\n");
            } else if self.rest().starts_with(['%', '#']) {
                self.skip_comment();
            } else {
                return self.at > start;
            }
        }
    }

    /// The marks of a block comment stand alone on their lines, and may be nested.
    fn skip_comment(&mut self) {
        let start = self.at;
        let before = self.file.as_str()[..start].trim_end_matches([' ', '\t']);
        let is_alone = before.is_empty() || before.ends_with('\n');
        let mut depth = 0;
        loop {
            match self.take_while(|c| c != '\n').trim() {
                "%{" | "#{" if is_alone => depth += 1,
                "%}" | "#}" if depth > 0 => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                return;
            } else if !self.take("\n") {
                self.open_comment = Some(start);
                return;
            }
        }
    }

    pub(super) fn take(&mut self, symbol: &str) -> bool {
        let is_next = self.rest().starts_with(symbol);
        if is_next {
            self.at += symbol.len();
        }
        is_next
    }

    /// The same as [`take`](Self::take), after any blanks.
    pub(super) fn accept(&mut self, symbol: &str) -> bool {
        self.skip_blanks();
        self.take(symbol)
    }

    pub(super) fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// A name with its fields, as in `mpc.bus`.
    pub(super) fn name(&mut self) -> Option<&'a str> {
        let start = self.at;
        let mut end = start;
        while self.rest().starts_with(char::is_alphabetic) {
            self.take_while(|c| c.is_alphanumeric() || c == '_');
            end = self.at;
            if !self.take(".") {
                break;
            }
        }
        self.at = end;
        (end > start).then(|| &self.file.as_str()[start..end])
    }

    /// A number without a sign. Letters that touch it, as in `2i` or `5kW`, make it none.
    pub(super) fn number(&mut self) -> Option<f64> {
        let start = self.at;
        let is_digit = |c: char| c.is_ascii_digit();
        self.take_while(is_digit);
        // A point may also begin an operator, or a continuation.
        if ![".*", "./", ".^", "..."]
            .iter()
            .any(|symbol| self.rest().starts_with(symbol))
        {
            self.take(".");
            self.take_while(is_digit);
        }
        if ["e", "E", "d", "D"].iter().any(|letter| self.take(letter)) && !self.take("-") {
            self.take("+");
        }
        self.take_while(char::is_alphanumeric);
        let number = self.file.as_str()[start..self.at]
            .replace(['d', 'D'], "e")
            .parse()
            .ok();
        if number.is_none() {
            self.at = start;
        }
        number
    }

    /// Whether nothing but blanks is left of the statement.
    pub(super) fn ends_statement(&mut self) -> bool {
        self.skip_blanks();
        self.rest().is_empty() || self.rest().starts_with([';', ',', '\n'])
    }

    /// Passes the rest of an assignment without working it out, if it can change nothing but its target.
    pub(super) fn skip_assignment(&mut self) -> Result<(), Error> {
        let start = self.at;
        let mut depth = 0_usize;
        let mut assignments = 0;
        let mut follows_value = false;
        loop {
            follows_value &= !self.skip_blanks();
            let at = self.at;
            if let Some(name) = self.name() {
                if name.starts_with("eval") {
                    return Err(self.unknown_code(at));
                }
                follows_value = true;
                continue;
            }
            if ["==", "~=", "!=", "<=", ">="]
                .iter()
                .any(|symbol| self.take(symbol))
            {
                follows_value = false;
                continue;
            }
            let next = match self.rest().chars().next() {
                None | Some(';' | ',' | '\n') if depth == 0 && assignments == 1 => return Ok(()),
                None | Some(';' | ',' | '\n' | ')' | ']' | '}') if depth == 0 => {
                    return Err(self.unknown_code(start));
                }
                None => return Err(self.never_closed(start, "bracket")),
                Some(next) => next,
            };
            self.at += next.len_utf8();
            match next {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth -= 1,
                '=' => assignments += 1,
                // Straight after a value, a single quote transposes it.
                '\'' if follows_value => {}
                '\'' | '"' => self.skip_text(next)?,
                _ => {}
            }
            follows_value = next.is_ascii_digit() || ")]}'\".".contains(next);
        }
    }

    /// Within text, a quote is written twice.
    fn skip_text(&mut self, quote: char) -> Result<(), Error> {
        let start = self.at - 1;
        let mark = quote.to_string();
        loop {
            self.take_while(|c| c != quote && c != '\n');
            if !self.take(&mark) {
                return Err(self.never_closed(start, "text"));
            } else if !self.take(&mark) {
                return Ok(());
            }
        }
    }

    pub(super) fn never_closed(&self, at: usize, what: &str) -> Error {
        self.error(at, format!("this {what} is never closed"))
            .remedy("check that the file is whole")
    }
}
