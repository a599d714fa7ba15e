//! Runs the part of MATLAB in which cases are written: assignments, with arithmetic on matrices.
//!
//! Any other statement is refused, since it might change what was assigned.

mod cursor;
mod expression;
mod matrix;
mod names;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Bound;

use self::cursor::Cursor;
use self::expression::{Context, Evaluator};
use self::matrix::Matrix;
use crate::error::Result;
use crate::input::Span;

/// Under their whole names, as in `mpc.bus`.
type Variables = BTreeMap<String, Variable>;

struct Variable {
    /// Where it was last assigned as a whole.
    at: usize,
    value: Value,
}

enum Value {
    Numbers(Matrix),
    /// Or a cell array, as names are kept in.
    Text,
    Unknown,
}

/// A matrix of the case, with the line of each row.
pub(super) struct Field {
    pub(super) heading: Span,
    pub(super) rows: Vec<(Vec<f64>, Span)>,
}

pub(super) struct Script<'a> {
    cursor: Cursor<'a>,
    /// The fields that must be worked out. Any other may be beyond this reader.
    needed: &'a [&'a str],
    variables: Variables,
    cells_made: usize,
    /// What the function says that it returns.
    output: Option<&'a str>,
    /// Whether it does more than set a whole field at the start of each statement's line.
    pub(super) has_code: bool,
}

impl<'a> Script<'a> {
    pub(super) fn run(file: &'a Span, needed: &'a [&'a str]) -> Result<Self> {
        let mut script = Self {
            cursor: Cursor::new(file),
            needed,
            variables: Variables::new(),
            cells_made: 0,
            output: None,
            has_code: false,
        };
        let outcome = script.statements();
        match script.cursor.open_comment {
            Some(at) => Err(script.cursor.never_closed(at, "comment")),
            None => outcome.map(|()| script),
        }
    }

    /// The field of this name, if the case has it. It must be one of those needed.
    pub(super) fn field(&self, name: &str) -> Option<Field> {
        let variable = self
            .variables
            .get(format!("{}.{name}", self.case_name()).as_str())?;
        let row = |(cells, at): (&[f64], usize)| (cells.into(), self.cursor.line_from(at));
        let Value::Numbers(matrix) = &variable.value else {
            return None;
        };
        Some(Field {
            heading: self.cursor.line_from(variable.at),
            rows: matrix.rows().map(row).collect(),
        })
    }

    /// The names of the case's other fields, but for those that are empty or hold text.
    pub(super) fn other_fields(&self) -> Vec<&str> {
        let prefix = format!("{}.", self.case_name());
        let filled = self
            .variables
            .iter()
            .filter(|(_, variable)| match &variable.value {
                Value::Numbers(matrix) => !matrix.cells().is_empty(),
                Value::Text => false,
                Value::Unknown => true,
            });
        let mut fields = Vec::from_iter(
            filled.filter_map(|(name, _)| name.strip_prefix(&prefix)?.split('.').next()),
        );
        fields.retain(|field| !self.needed.contains(field));
        fields.dedup();
        fields
    }

    /// Of the structures that have buses: the one that is returned, or else `mpc`, or else any.
    fn case_name(&self) -> &str {
        let names = self
            .variables
            .keys()
            .filter_map(|name| name.strip_suffix(".bus"));
        names
            .min_by_key(|&name| (Some(name) != self.output, name != "mpc"))
            .unwrap_or("mpc")
    }

    fn statements(&mut self) -> Result<()> {
        let mut is_first = true;
        while let Some(starts_line) = self.next_statement() {
            let start = self.cursor.at;
            self.has_code |= !starts_line && !is_first;
            match self.cursor.name() {
                Some("function") if is_first => self.heading(),
                Some(word @ ("return" | "end" | "endfunction")) if self.cursor.ends_statement() => {
                    return self.leave(word == "return");
                }
                Some("define_constants") => self.define_constants(start),
                Some(target) => self.assignment(target, start)?,
                None => self.name_columns(start)?,
            }
            if !self.cursor.ends_statement() {
                return Err(self.cursor.unknown_code(start));
            }
            is_first = false;
        }
        Ok(())
    }

    /// Moves to the next statement if there is one, and says whether it is the first on its line.
    fn next_statement(&mut self) -> Option<bool> {
        let mut starts_line = false;
        while self.cursor.ends_statement() {
            starts_line |= self.cursor.rest().chars().next()? == '\n';
            self.cursor.at += 1;
        }
        Some(starts_line)
    }

    /// As in `function mpc = case9`. Any arguments are left without values.
    fn heading(&mut self) {
        let mut is_bracketed = self.cursor.accept("[");
        self.cursor.skip_blanks();
        self.output = self.cursor.name();
        // A comma ends it only outside brackets.
        while !self.cursor.ends_statement() || (is_bracketed && self.cursor.take(",")) {
            if self.cursor.take("(") {
                is_bracketed = true;
            } else if self.cursor.take(")") || self.cursor.take("]") {
                is_bracketed = false;
            } else if !self.cursor.ends_statement() {
                self.cursor.at += self.cursor.rest().chars().next().map_or(0, char::len_utf8);
            }
        }
    }

    /// Nothing after a `return` is run, and only other functions may follow an `end`.
    fn leave(&mut self, returns: bool) -> Result<()> {
        while self.next_statement().is_some() {
            let start = self.cursor.at;
            match self.cursor.name() {
                Some("end" | "endfunction") => {}
                word if returns || word == Some("function") => {
                    self.has_code = true;
                    break;
                }
                _ => return Err(self.cursor.unknown_code(start)),
            }
        }
        Ok(())
    }

    fn define_constants(&mut self, start: usize) {
        for &(name, number) in names::INDICES.iter().flat_map(|(_, indices)| *indices) {
            self.set(
                name,
                start,
                Value::Numbers(Matrix::row(vec![number.into()], start)),
            );
        }
        self.cursor.take("()");
    }

    /// As in `[PQ, PV, REF] = idx_bus`, where it is the order of the names that counts.
    fn name_columns(&mut self, start: usize) -> Result<()> {
        let refusal = self.cursor.unknown_code(start);
        let mut targets = Vec::new();
        if !self.cursor.take("[") {
            return Err(refusal);
        }
        while !self.cursor.accept("]") {
            match self.cursor.name() {
                Some(target) => targets.push(target),
                None if self.cursor.take("~") => targets.push("~"),
                None if self.cursor.take(",") => {}
                None => return Err(refusal),
            }
        }
        let assigns = self.cursor.accept("=");
        self.cursor.skip_blanks();
        let function = self.cursor.name().filter(|_| assigns);
        self.cursor.take("()");
        let is_called = |(name, indices): &&(&str, &[_])| {
            Some(*name) == function && targets.len() <= indices.len()
        };
        let (_, indices) = names::INDICES.iter().find(is_called).ok_or(refusal)?;
        for (target, &(_, number)) in targets.into_iter().zip(*indices) {
            self.set(
                target,
                start,
                Value::Numbers(Matrix::row(vec![number.into()], start)),
            );
        }
        Ok(())
    }

    fn assignment(&mut self, target: &str, start: usize) -> Result<()> {
        let after_target = self.cursor.at;
        let field = target.split_once('.').map(|(_, field)| field);
        let Err(error) = self.work_out(target, start) else {
            return Ok(());
        };
        self.cursor.at = after_target;
        let is_text = self.cursor.accept("=") && {
            self.cursor.skip_blanks();
            self.cursor.rest().starts_with(['\'', '"', '{'])
        };
        // A name without a field might be the case itself.
        if field.map_or(!is_text, |field| self.needed.contains(&field)) {
            return Err(error);
        }
        self.cursor.at = after_target;
        self.cursor.skip_assignment()?;
        self.set(
            target,
            start,
            if is_text { Value::Text } else { Value::Unknown },
        );
        Ok(())
    }

    fn work_out(&mut self, target: &str, start: usize) -> Result<()> {
        let mut evaluator = Evaluator {
            cursor: &mut self.cursor,
            variables: &self.variables,
            cells_made: &mut self.cells_made,
        };
        let selection = match self.variables.get(target).map(|variable| &variable.value) {
            Some(Value::Numbers(matrix)) if evaluator.cursor.accept("(") => {
                Some(evaluator.subscripts(matrix, Context::default())?)
            }
            _ => None,
        };
        if !evaluator.cursor.accept("=") {
            return Err(self.cursor.unknown_code(start));
        }
        let values = evaluator.expression(Context::default())?;
        let misfit = evaluator.misfit(start);
        if !self.cursor.ends_statement() {
            return Err(self.cursor.unknown_code(start));
        }
        match (selection, self.variables.get_mut(target)) {
            (
                Some(selection),
                Some(Variable {
                    value: Value::Numbers(matrix),
                    ..
                }),
            ) => {
                self.has_code = true;
                matrix.assign(&selection, &values).ok_or(misfit)
            }
            _ => {
                self.set(target, start, Value::Numbers(values));
                Ok(())
            }
        }
    }

    /// A structure that is given a value loses its fields.
    fn set(&mut self, name: &str, at: usize, value: Value) {
        let prefix = format!("{name}.");
        let later = self
            .variables
            .range::<str, _>((Bound::Included(prefix.as_str()), Bound::Unbounded));
        let fields = Vec::from_iter(
            later
                .map(|(field, _)| field.clone())
                .take_while(|field| field.starts_with(&prefix)),
        );
        for field in fields {
            self.variables.remove(&field);
        }
        self.variables.insert(name.into(), Variable { at, value });
    }
}
