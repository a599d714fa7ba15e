//! Works out MATLAB's arithmetic on matrices as it reads it.

use super::cursor::Cursor;
use super::matrix::{Matrix, Selection};
use super::{Value, Variables, names};
use crate::error::{Error, Result};

const MOST_DEPTH: usize = 50;
/// Over the whole file, so that no case can fill the memory by doubling a matrix.
const MOST_CELLS: usize = 30_000_000;

pub(super) struct Evaluator<'e, 'a> {
    pub(super) cursor: &'e mut Cursor<'a>,
    pub(super) variables: &'e Variables,
    pub(super) cells_made: &'e mut usize,
}

/// What an expression stands within.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    depth: usize,
    /// Between square brackets, a space may part two elements.
    is_element: bool,
    /// What `end` stands for, in a subscript.
    last: Option<usize>,
}

impl Context {
    fn within(self, is_element: bool) -> Self {
        Self {
            depth: self.depth + 1,
            is_element,
            ..self
        }
    }
}

impl Evaluator<'_, '_> {
    /// A sum, or a range such as `2:5` or `2:2:8`.
    pub(super) fn expression(&mut self, context: Context) -> Result<Matrix> {
        self.cursor.skip_blanks();
        let start = self.cursor.at;
        let first = self.sum(context)?;
        let mut others = Vec::new();
        while self.operator(&[":"], context).is_some() {
            others.push(self.sum(context)?.scalar());
        }
        let [first, step, last] = match (first.scalar(), &others[..]) {
            (_, []) => return Ok(first),
            (Some(first), &[Some(last)]) => [first, 1.0, last],
            (Some(first), &[Some(step), Some(last)]) if step != 0.0 => [first, step, last],
            _ => return Err(self.cursor.unknown_code(start)),
        };
        // With fractions, the length of a range hangs on how they are rounded.
        if [first, step, last]
            .iter()
            .any(|number| number.fract() != 0.0)
        {
            return Err(self.cursor.unknown_code(start));
        }
        let count = (((last - first) / step).floor() + 1.0) as usize;
        self.make(count)?;
        Ok(Matrix::row(
            (0..count)
                .map(|index| first + step * index as f64)
                .collect(),
            start,
        ))
    }

    fn sum(&mut self, context: Context) -> Result<Matrix> {
        let mut sum = self.product(context)?;
        while let Some(operator) = self.operator(&["+", "-"], context) {
            let term = self.product(context)?;
            sum = self.apply(sum, operator, term)?;
        }
        Ok(sum)
    }

    fn product(&mut self, context: Context) -> Result<Matrix> {
        let mut product = self.signed(context, Self::power)?;
        while let Some(operator) = self.operator(&["*", "/", ".*", "./"], context) {
            let factor = self.signed(context, Self::power)?;
            product = self.apply(product, operator, factor)?;
        }
        Ok(product)
    }

    fn signed(
        &mut self,
        context: Context,
        operand: fn(&mut Self, Context) -> Result<Matrix>,
    ) -> Result<Matrix> {
        let mut sign = 1.0;
        loop {
            if self.cursor.accept("-") {
                sign = -sign;
            } else if !self.cursor.take("+") {
                return Ok(operand(self, context)?.map(|cell| sign * cell));
            }
        }
    }

    /// Powers and transposes, which MATLAB takes from left to right.
    fn power(&mut self, context: Context) -> Result<Matrix> {
        let mut base = self.operand(context)?;
        loop {
            if self.cursor.take("'") || self.cursor.take(".'") {
                self.make(base.cells().len())?;
                base = base.transposed();
            } else if let Some(operator) = self.operator(&["^", ".^"], context) {
                let exponent = self.signed(context, Self::operand)?;
                base = self.apply(base, operator, exponent)?;
            } else {
                return Ok(base);
            }
        }
    }

    fn operator(&mut self, operators: &[&'static str], context: Context) -> Option<&'static str> {
        let start = self.cursor.at;
        let is_apart = self.cursor.skip_blanks();
        let found = operators
            .iter()
            .copied()
            .find(|operator| self.cursor.take(operator));
        // `[1 -2]` has two elements, but `[1 - 2]` and `[1-2]` have one.
        let is_sign = context.is_element
            && is_apart
            && matches!(found, Some("+" | "-"))
            && !self.cursor.skip_blanks();
        if found.is_none() || is_sign {
            self.cursor.at = start;
            return None;
        }
        found
    }

    /// Products, quotients and powers of whole matrices are refused.
    fn apply(&mut self, left: Matrix, operator: &str, right: Matrix) -> Result<Matrix> {
        self.make(left.cells().len().max(right.cells().len()))?;
        let scalars = [&left, &right].map(|side| side.scalar().is_some());
        let operation: fn(f64, f64) -> f64 = match (operator, scalars) {
            ("+", _) => |a, b| a + b,
            ("-", _) => |a, b| a - b,
            (".*", _) | ("*", [true, _] | [_, true]) => |a, b| a * b,
            ("./", _) | ("/", [_, true]) => |a, b| a / b,
            (".^", _) | ("^", [true, true]) => libm::pow,
            _ => return Err(self.cursor.unknown_code(self.cursor.at)),
        };
        left.combine(right, operation)
            .ok_or_else(|| self.misfit(self.cursor.at))
    }

    fn operand(&mut self, context: Context) -> Result<Matrix> {
        let start = self.cursor.at;
        if context.depth > MOST_DEPTH {
            Err(self.cursor.error(
                start,
                format!("brackets are nested more than {MOST_DEPTH} deep"),
            ))
        } else if self.cursor.take("[") {
            self.brackets(start, context.within(true))
        } else if self.cursor.take("(") {
            self.parenthesis(context)
        } else if let Some(name) = self.cursor.name() {
            self.named(name, start, context)
        } else {
            let number = self
                .cursor
                .number()
                .ok_or_else(|| self.not_a_number(start))?;
            Ok(Matrix::row(vec![number], start))
        }
    }

    fn parenthesis(&mut self, context: Context) -> Result<Matrix> {
        let inside = self.expression(context.within(false))?;
        self.expect(")")?;
        Ok(inside)
    }

    fn named(&mut self, name: &str, start: usize, context: Context) -> Result<Matrix> {
        let has_arguments = if context.is_element {
            self.cursor.take("(")
        } else {
            self.cursor.accept("(")
        };
        match self.variables.get(name).map(|variable| &variable.value) {
            Some(Value::Numbers(matrix)) if has_arguments => {
                Ok(matrix.select(&self.subscripts(matrix, context)?))
            }
            Some(Value::Numbers(matrix)) => {
                self.make(matrix.cells().len())?;
                // A named number belongs to the row in which it is used.
                Ok(matrix
                    .scalar()
                    .map_or_else(|| matrix.clone(), |number| Matrix::row(vec![number], start)))
            }
            Some(_) => Err(self.not_a_number(start)),
            None if has_arguments => {
                let function =
                    names::function(name).ok_or_else(|| self.cursor.unknown_code(start))?;
                Ok(self.parenthesis(context)?.map(function))
            }
            None => {
                let last = context
                    .last
                    .filter(|_| name == "end")
                    .map(|last| last as f64);
                let number = last
                    .or(names::constant(name))
                    .ok_or_else(|| self.not_a_number(start))?;
                Ok(Matrix::row(vec![number], start))
            }
        }
    }

    /// The rows and the columns of `matrix` that are named up to the closing parenthesis.
    pub(super) fn subscripts(&mut self, matrix: &Matrix, context: Context) -> Result<Selection> {
        let [rows, columns] = matrix.shape();
        let rows = self.subscript(rows, ",", context)?;
        let columns = self.subscript(columns, ")", context)?;
        self.make(rows.len().max(1).saturating_mul(columns.len().max(1)))?;
        Ok([rows, columns])
    }

    fn subscript(&mut self, count: usize, close: &str, context: Context) -> Result<Vec<usize>> {
        if self.cursor.accept(":") {
            self.expect(close)?;
            return Ok((0..count).collect());
        }
        let start = self.cursor.at;
        let numbers = self.expression(Context {
            last: Some(count),
            ..context.within(false)
        })?;
        let is_list = numbers.shape().iter().any(|&length| length <= 1);
        if !is_list || !self.cursor.accept(close) {
            return Err(self.cursor.unknown_code(start));
        }
        let index = |&number: &f64| {
            if number.fract() == 0.0 && (1.0..=count as f64).contains(&number) {
                Ok(number as usize - 1)
            } else {
                Err(self.cursor.error(
                    start,
                    format!("the subscript {number} is not one of 1 to {count}"),
                ))
            }
        };
        numbers.cells().iter().map(index).collect()
    }

    /// The rows up to the closing square bracket.
    fn brackets(&mut self, start: usize, context: Context) -> Result<Matrix> {
        let mut whole = Matrix::default();
        while !self.cursor.accept("]") {
            let row_start = self.cursor.at;
            if self.cursor.rest().is_empty() {
                return Err(self.cursor.never_closed(start, "matrix"));
            } else if self.cursor.take(";") || self.cursor.take("\n") {
                continue;
            }
            let row =
                Matrix::beside(self.elements(context)?).ok_or_else(|| self.misfit(row_start))?;
            self.make(row.cells().len())?;
            whole.append(row).ok_or_else(|| {
                let error = self.cursor.error(
                    row_start,
                    "this row lacks a value, or has more than those above it",
                );
                error.remedy("give every row the same columns")
            })?;
        }
        Ok(whole)
    }

    fn elements(&mut self, context: Context) -> Result<Vec<Matrix>> {
        let mut elements = Vec::new();
        loop {
            let start = self.cursor.at;
            elements.push(self.expression(context)?);
            let is_parted = self.cursor.skip_blanks() | self.cursor.take(",");
            self.cursor.skip_blanks();
            if self.cursor.rest().is_empty() || self.cursor.rest().starts_with([';', '\n', ']']) {
                return Ok(elements);
            } else if !is_parted {
                return Err(self.not_a_number(start));
            }
        }
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.cursor.accept(symbol) {
            Ok(())
        } else {
            Err(self.cursor.unknown_code(self.cursor.at))
        }
    }

    fn make(&mut self, cells: usize) -> Result<()> {
        *self.cells_made = self.cells_made.saturating_add(cells);
        if *self.cells_made > MOST_CELLS {
            let problem = format!("the case works out more than {MOST_CELLS} numbers");
            return Err(self.cursor.error(self.cursor.at, problem));
        }
        Ok(())
    }

    pub(super) fn misfit(&self, at: usize) -> Error {
        self.cursor
            .error(at, "the sizes of these matrices do not agree")
    }

    fn not_a_number(&self, at: usize) -> Error {
        let line = self.cursor.line_from(at);
        let mut words = line
            .as_str()
            .split(|c: char| c.is_whitespace() || ";,])".contains(c));
        match words.next().filter(|word| !word.is_empty()) {
            Some(word) => self
                .cursor
                .error(at, format!("`{word:.40}` is not a number")),
            None => self.cursor.error(at, "a number is missing here"),
        }
    }
}
