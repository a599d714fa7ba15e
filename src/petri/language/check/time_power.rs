//! Tells a time from a rate, where an expression's units show which it is.

use super::Checker;
use crate::petri::language::syntax::Arithmetic;
use crate::petri::language::{Expression, Form, Meaning, Operator};

impl Checker<'_> {
    /// 1 for a time and -1 for a rate. There is none if it rests on a constant without a unit, or on
    /// anything else that could be either.
    pub(crate) fn time_power(&self, expression: &Expression) -> Option<i32> {
        let either = |a, b| {
            [a, b]
                .into_iter()
                .filter_map(|side| self.time_power(side))
                .find(|&power| power != 0)
        };
        match &expression.form {
            Form::Int(_) | Form::Real(_) => Some(0),
            Form::Duration(_) => Some(1),
            Form::Name(name) => match self.names.find(self.scope, name, false) {
                Some(Meaning::Constant(.., power)) => power.filter(|&power| power != 0),
                Some(Meaning::Place(..)) => Some(0),
                _ => self.unit(expression).map(|_| 1),
            },
            Form::If(parts) => either(&parts[1], &parts[2]),
            Form::Call(name, mean) if name == "exponential" => self.time_power(mean.first()?),
            Form::Call(name, parameters) if name == "weibull" => {
                self.time_power(parameters.get(1)?)
            }
            Form::Binary(Operator::Arithmetic(arithmetic), sides) => match arithmetic {
                Arithmetic::Multiply => self
                    .time_power(&sides[0])?
                    .checked_add(self.time_power(&sides[1])?),
                Arithmetic::Divide => self
                    .time_power(&sides[0])?
                    .checked_sub(self.time_power(&sides[1])?),
                Arithmetic::Add | Arithmetic::Subtract => either(&sides[0], &sides[1]),
                _ => None,
            },
            _ => None,
        }
    }
}
