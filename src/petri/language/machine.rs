//! Evaluates formulas and matches patterns, within limits on time and stack.

use crate::engine::Stream;

use super::code::Code;
use super::operation::{check_size, on_ints};
use super::{Formula, Function, Pattern, Value};
use crate::engine::Key;
use crate::error::{Error, Result};
use crate::input::Span;
use crate::petri::marking::Marking;

const DEEPEST_CALL: usize = 2_000;
/// The steps that one piece of work may take: about half a second's worth.
const FUEL: usize = 30_000_000;

/// What a formula can see.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) marking: &'a Marking,
    pub(crate) binding: &'a [Value],
}

pub(crate) struct Machine {
    /// The source of the next draws.
    pub(crate) random: Stream,
    /// In the net's unit of time.
    pub(crate) now: f64,
    /// Whether nothing can ever fire again.
    pub(crate) is_dead: bool,
    locals: Vec<Value>,
    calls: usize,
    fuel: usize,
}

/// The function that is being evaluated, and where its locals start.
#[derive(Clone, Copy)]
struct Frame<'a> {
    view: View<'a>,
    function: Option<&'a Function>,
    base: usize,
    /// What to point at if there is nothing nearer.
    span: &'a Span,
}

impl Machine {
    pub(crate) fn new() -> Self {
        Self {
            random: Key::default().stream(0),
            now: 0.0,
            is_dead: false,
            locals: Vec::new(),
            calls: 0,
            fuel: FUEL,
        }
    }

    /// Starts a piece of work, such as finding one transition's bindings.
    pub(crate) fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize, on: &Span) -> Result<()> {
        self.fuel = self
            .fuel
            .checked_sub(steps)
            .ok_or_else(|| out_of_fuel(on))?;
        Ok(())
    }

    pub(crate) fn evaluate(&mut self, formula: &Formula, view: View<'_>) -> Result<Value> {
        self.locals.clear();
        self.calls = 0;
        self.value(
            &formula.code,
            &Frame {
                view,
                function: None,
                base: 0,
                span: &formula.span,
            },
        )
    }

    /// Whether `value` fits the pattern, whose variables are then set in `binding`.
    pub(crate) fn matches(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        marking: &Marking,
        binding: &mut [Value],
    ) -> Result<bool> {
        let items = value.items();
        match pattern {
            Pattern::Any => Ok(true),
            Pattern::Bind(slot, colour) => {
                binding[*slot] = value.clone();
                Ok(colour.holds(value))
            }
            Pattern::Equal(formula) => {
                Ok(self.evaluate(formula, View { marking, binding })? == *value)
            }
            Pattern::Fields(fields) => {
                for (place, field) in fields {
                    if !self.matches(field, &items[*place], marking, binding)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Pattern::Items(first, rest) => {
                if items.len() < first.len() || (rest.is_none() && items.len() > first.len()) {
                    return Ok(false);
                }
                for (pattern, item) in first.iter().zip(items) {
                    if !self.matches(pattern, item, marking, binding)? {
                        return Ok(false);
                    }
                }
                rest.as_ref().map_or(Ok(true), |rest| {
                    self.matches(
                        rest,
                        &Value::Many(items[first.len()..].into()),
                        marking,
                        binding,
                    )
                })
            }
        }
    }

    /// The leaves are half of all nodes, and need no call.
    #[inline(always)]
    fn value(&mut self, code: &Code, frame: &Frame<'_>) -> Result<Value> {
        match code {
            Code::Constant(value) => Ok(value.clone()),
            Code::Count(place) => Ok(Value::Int(frame.view.marking.counts[*place].into())),
            Code::Variable(slot) => Ok(frame.view.binding[*slot].clone()),
            _ => self.work_out(code, frame),
        }
    }

    /// For code whose values are all held as integers.
    #[inline(always)]
    fn int(&mut self, code: &Code, frame: &Frame<'_>) -> Result<i64> {
        match code {
            Code::Constant(value) => Ok(value.int()),
            Code::Count(place) => Ok(frame.view.marking.counts[*place].into()),
            Code::Variable(slot) => Ok(frame.view.binding[*slot].int()),
            _ => self.work_out_int(code, frame),
        }
    }

    fn work_out_int(&mut self, code: &Code, frame: &Frame<'_>) -> Result<i64> {
        self.spend(1, frame.span)?;
        match code {
            Code::If(parts) => {
                let holds = self.int(&parts[0], frame)? == 1;
                self.int(&parts[if holds { 1 } else { 2 }], frame)
            }
            Code::CompareInts(comparison, sides) => Ok(comparison
                .holds(
                    self.int(&sides[0], frame)?
                        .cmp(&self.int(&sides[1], frame)?),
                )
                .into()),
            Code::OnInts(arithmetic, sides, span) => on_ints(
                *arithmetic,
                self.int(&sides[0], frame)?,
                self.int(&sides[1], frame)?,
            )
            .map_err(|error| error.at(span)),
            _ => Ok(self.work_out(code, frame)?.int()),
        }
    }

    fn work_out(&mut self, code: &Code, frame: &Frame<'_>) -> Result<Value> {
        self.spend(1, frame.span)?;
        match code {
            Code::Constant(_) | Code::Count(_) | Code::Variable(_) => self.value(code, frame),
            Code::Local(place) => Ok(self.locals[frame.base + place].clone()),
            Code::Dead => Ok(self.is_dead.into()),
            Code::Now => Ok(Value::Real(self.now)),
            Code::Tokens(place) => self.gather(frame.view.marking.bags[*place].all(), frame),
            Code::If(parts) => {
                let holds = self.int(&parts[0], frame)? == 1;
                self.value(&parts[if holds { 1 } else { 2 }], frame)
            }
            Code::Compare(comparison, sides) => {
                let left = self.value(&sides[0], frame)?;
                let right = self.value(&sides[1], frame)?;
                self.spend_on(&left, frame)?;
                Ok(comparison.holds(left.cmp(&right)).into())
            }
            Code::CompareInts(..) | Code::OnInts(..) => {
                self.work_out_int(code, frame).map(Value::Int)
            }
            Code::Field(record, place) => Ok(self.value(record, frame)?.items()[*place].clone()),
            Code::With(parts, place) => {
                let mut fields = self.value(&parts[0], frame)?.items().to_vec();
                fields[*place] = self.value(&parts[1], frame)?;
                self.gather(fields, frame)
            }
            Code::Gather(parts) => {
                let items = self.values(parts, frame)?;
                self.gather(items, frame)
            }
            Code::Each(parts) => self.each(parts, frame),
            Code::Apply(operation, parts, span) => {
                let mut arguments = [Value::UNIT; 3];
                for (argument, part) in arguments.iter_mut().zip(parts) {
                    *argument = self.value(part, frame)?;
                    self.spend_on(argument, frame)?;
                }
                let result = operation
                    .apply(&arguments, &mut self.random)
                    .map_err(|error| error.at(span))?;
                self.spend_on(&result, frame).map(|()| result)
            }
            Code::Call(function, parts, span) => {
                let function = function
                    .as_deref()
                    .or(frame.function)
                    .expect("only a function calls itself");
                self.call(function, parts, span, frame)
            }
        }
    }

    #[inline]
    fn spend_on(&mut self, value: &Value, frame: &Frame<'_>) -> Result<()> {
        match value {
            Value::Many(_) => self.spend(value.size(), frame.span),
            _ => Ok(()),
        }
    }

    fn values(&mut self, parts: &[Code], frame: &Frame<'_>) -> Result<Vec<Value>> {
        let mut values = Vec::with_capacity(parts.len());
        for part in parts {
            values.push(self.value(part, frame)?);
        }
        Ok(values)
    }

    fn gather(&mut self, items: Vec<Value>, frame: &Frame<'_>) -> Result<Value> {
        let mut size = 0;
        for item in &items {
            size += item.size();
            check_size(size).map_err(|error| error.at(frame.span))?;
        }
        self.spend(size, frame.span)
            .map(|()| Value::Many(items.into()))
    }

    fn each(&mut self, [item, list, filter]: &[Code; 3], frame: &Frame<'_>) -> Result<Value> {
        let list = self.value(list, frame)?;
        let mut items = Vec::new();
        let mut size = 0;
        self.spend(list.items().len(), frame.span)?;
        for member in list.items() {
            self.locals.push(member.clone());
            if self.int(filter, frame)? == 1 {
                let value = self.value(item, frame)?;
                size += value.size();
                check_size(size).map_err(|error| error.at(frame.span))?;
                items.push(value);
            }
            self.locals.pop();
        }
        self.gather(items, frame)
    }

    fn call(
        &mut self,
        function: &Function,
        parts: &[Code],
        span: &Span,
        frame: &Frame<'_>,
    ) -> Result<Value> {
        if self.calls == DEEPEST_CALL {
            return Err(Error::input(format!("a recursion has gone {DEEPEST_CALL} calls deep, and seems endless"))
                .at(span)
                .remedy("give the function a case that ends it, and check that each call comes nearer to that"));
        }
        let arguments = self.values(parts, frame)?;
        let base = self.locals.len();
        self.locals.extend(arguments);
        self.calls += 1;
        let inner = Frame {
            view: frame.view,
            function: Some(function),
            base,
            span,
        };
        // A body may be a few hundred levels deep, so each call makes sure of room for one.
        let result = stacker::maybe_grow(512 << 10, 4 << 20, || {
            self.value(&function.body.code, &inner)
        })?;
        self.calls -= 1;
        self.locals.truncate(base);
        Ok(result)
    }
}

#[cold]
fn out_of_fuel(on: &Span) -> Error {
    Error::input(format!(
        "working this out takes more than {} million steps",
        FUEL / 1_000_000
    ))
    .at(on)
    .remedy("look for a recursion, a list or a number of bindings that is larger than you meant")
}
