//! An expression as it was written.

use std::cmp::Ordering;

use crate::error::Error;
use crate::input::Span;

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) form: Form,
    pub(crate) span: Span,
    /// The levels in its tree, which bounds the stack that any walk over it needs.
    pub(super) height: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Unit,
    Bool(bool),
    Int(i64),
    Real(f64),
    /// In ticks.
    Duration(f64),
    Name(String),
    Not(Box<Expression>),
    Minus(Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    If(Box<[Expression; 3]>),
    Call(String, Vec<Expression>),
    List(Vec<Expression>),
    Record(Vec<(String, Expression)>),
    Field(Box<Expression>, String),
    /// `[item for name in list if filter]`, as the name, then item, list and filter.
    Each(String, Box<[Expression; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// A token and the delay before it is ready.
    After,
    Or,
    And,
    Compare(Comparison),
    In,
    Range,
    Join,
    Arithmetic(Arithmetic),
    With,
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Power,
}

impl Comparison {
    #[inline]
    pub(super) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

impl Expression {
    pub(crate) fn new(form: Form, span: Span) -> Self {
        let mut expression = Self {
            form,
            span,
            height: 1,
        };
        expression.height += expression
            .parts()
            .iter()
            .map(|part| part.height)
            .max()
            .unwrap_or(0);
        expression
    }

    pub(crate) fn error(&self, problem: impl Into<String>) -> Error {
        Error::input(problem).at(&self.span)
    }

    pub(super) fn parts(&self) -> Vec<&Self> {
        match &self.form {
            Form::Not(part) | Form::Minus(part) | Form::Field(part, _) => vec![part],
            Form::Binary(_, parts) => parts.iter().collect(),
            Form::If(parts) | Form::Each(_, parts) => parts.iter().collect(),
            Form::Call(_, parts) | Form::List(parts) => parts.iter().collect(),
            Form::Record(fields) => fields.iter().map(|(_, part)| part).collect(),
            _ => Vec::new(),
        }
    }

    /// What a field or an item is taken from.
    pub(crate) fn owner(&self) -> Option<&Self> {
        match &self.form {
            Form::Field(owner, _) => Some(owner),
            Form::Binary(Operator::Index, parts) => Some(&parts[0]),
            _ => None,
        }
    }

    /// Every name that it takes from outside itself, those of functions included.
    pub(crate) fn mentions(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.parts().into_iter().flat_map(Self::mentions).collect();
        match &self.form {
            Form::Name(name) | Form::Call(name, _) => names.push(name),
            Form::Each(own, _) => names.retain(|name| name != own),
            _ => {}
        }
        names
    }
}
