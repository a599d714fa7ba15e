//! The colours that the operators take and give.

use super::{Checker, Typed, choose, common, expect, field_of, truth};
use crate::error::Result;
use crate::petri::language::code::Code;
use crate::petri::language::operation::Operation;
use crate::petri::language::syntax::{Arithmetic, Comparison};
use crate::petri::language::{Colour, Expression, Form, Operator};

impl Checker<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        [left, right]: &[Expression; 2],
        whole: &Expression,
    ) -> Result<Typed> {
        match operator {
            Operator::After => Err(whole.error("`@+` cannot stand here").remedy(
                "it goes last on an output arc, or on a place's first tokens, as in \"x @+ 5 s\"",
            )),
            Operator::Or | Operator::And => {
                let left = self.check_as(&Colour::Bool, left)?;
                let right = self.when(&left, operator == Operator::And, |checker| {
                    checker.check_as(&Colour::Bool, right)
                })?;
                let code = if operator == Operator::Or {
                    choose(left, truth(true), right)
                } else {
                    choose(left, right, truth(false))
                };
                Ok((code, Colour::Bool))
            }
            Operator::Compare(comparison) => {
                let first = self.check(left)?;
                let second = self.check(right)?;
                let colour = common(&first.1, &second.1, right)?;
                let is_ordered =
                    Colour::Real.accepts(&colour) || matches!(colour, Colour::Enumeration(_));
                if !is_ordered && !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
                    return Err(whole
                        .error(format!("values of `{colour}` have no order"))
                        .remedy("compare numbers, or members of an enumeration"));
                }
                if let (Code::Constant(a), Code::Constant(b)) = (&first.0, &second.0)
                    && is_ordered
                {
                    return Ok((truth(comparison.holds(a.cmp(b))), Colour::Bool));
                }
                let compare =
                    if matches!(colour, Colour::Real | Colour::Record(_) | Colour::List(_)) {
                        Code::Compare
                    } else {
                        Code::CompareInts
                    };
                Ok((
                    compare(comparison, Box::new([first.0, second.0])),
                    Colour::Bool,
                ))
            }
            Operator::In => {
                let item = self.check(left)?;
                let list = self.check_list(right)?;
                common(&list.1, &item.1, left)?;
                Ok((
                    self.apply(Operation::In, vec![item.0, list.0], whole),
                    Colour::Bool,
                ))
            }
            Operator::Range => {
                let ends = vec![
                    self.check_as(&Colour::Int, left)?,
                    self.check_as(&Colour::Int, right)?,
                ];
                Ok((
                    self.apply(Operation::Range, ends, whole),
                    Colour::list(Colour::Int),
                ))
            }
            Operator::Join => {
                let first = self.check_list(left)?;
                let second = self.check_list(right)?;
                let colour = common(&Colour::list(first.1), &Colour::list(second.1), right)?;
                Ok((
                    self.apply(Operation::Join, vec![first.0, second.0], whole),
                    colour,
                ))
            }
            Operator::Arithmetic(arithmetic) => {
                if arithmetic == Arithmetic::Power
                    && matches!(left.form, Form::Duration(_))
                    && matches!(right.form, Form::Minus(_))
                {
                    return Err(whole
                        .error("this power would apply to the number as well as to its unit")
                        .remedy("write a rate as in \"1e-4 / h\""));
                }
                let sides = [
                    self.check(left)?,
                    if arithmetic == Arithmetic::Divide {
                        self.divisor(right)?
                    } else {
                        self.check(right)?
                    },
                ];
                self.arithmetic(arithmetic, sides, [left, right], whole)
            }
            Operator::With => self.with(left, right),
            Operator::Index => match self.reference(whole, false)? {
                Some(meaning) => self.meaning(&meaning, whole),
                None => {
                    let list = self.check_list(left)?;
                    let place = self.check_as(&Colour::Int, right)?;
                    Ok((
                        self.apply(Operation::Index, vec![list.0, place], whole),
                        list.1,
                    ))
                }
            },
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        arithmetic: Arithmetic,
        [left, right]: [Typed; 2],
        written: [&Expression; 2],
        whole: &Expression,
    ) -> Result<Typed> {
        expect(&Colour::Real, &left.1, written[0])?;
        expect(&Colour::Real, &right.1, written[1])?;
        let on_ints = Colour::Int.accepts(&left.1) && Colour::Int.accepts(&right.1);
        let (operation, colour) = match arithmetic {
            Arithmetic::Divide | Arithmetic::Power => (Operation::Real(arithmetic), Colour::Real),
            _ if on_ints => (Operation::Int(arithmetic), Colour::Int),
            _ => (Operation::Real(arithmetic), Colour::Real),
        };
        Ok((self.apply(operation, vec![left.0, right.0], whole), colour))
    }

    fn with(&mut self, record: &Expression, changes: &Expression) -> Result<Typed> {
        let Form::Record(fields) = &changes.form else {
            return Err(changes
                .error("`with` needs the fields to change")
                .remedy("write them in braces, as in `train with {block = 2}`"));
        };
        let (mut code, colour) = self.check(record)?;
        // The same check as for a whole record, which refuses a field that is given twice.
        self.check(changes)?;
        for (name, value) in fields {
            let (place, wanted) = field_of(&colour, name, value)?;
            code = Code::With(Box::new([code, self.check_as(&wanted, value)?]), place);
        }
        Ok((code, colour))
    }
}
