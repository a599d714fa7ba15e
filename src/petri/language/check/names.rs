//! What a name, or a path such as `section[2].free`, stands for in an expression.

use super::{Checker, Freedom, Typed, common};
use crate::error::{Error, Result};
use crate::input::{did_you_mean, unit_named};
use crate::petri::language::code::Code;
use crate::petri::language::{Colour, Expression, Form, Meaning, Names, Operator, Value};

impl Checker<'_> {
    pub(super) fn name(&mut self, name: &str, written: &Expression) -> Result<Typed> {
        if let Some(place) = self.locals.iter().rposition(|(local, _)| local == name) {
            return Ok((Code::Local(place), self.locals[place].1.clone()));
        }
        if let Some((slot, colour)) = self.bound(name) {
            self.reliance.on_variables = true;
            return Ok((Code::Variable(slot), colour));
        }
        match (name, self.index, self.names.find(self.scope, name, false)) {
            ("index", Some(index), ..) => Ok((Code::Constant(Value::Int(index)), Colour::Int)),
            (_, _, Some(meaning)) => self.meaning(meaning, written),
            ("dead", ..) => {
                self.reliance.on_deadness = true;
                Ok((Code::Dead, Colour::Bool))
            }
            ("_", ..) => Err(written
                .error("`_` has no value")
                .remedy("it stands for any token, and only on an input arc")),
            _ => Err(self.unknown(name, written, false)),
        }
    }

    /// The length of a unit of time, as in `2 / year`, unless the net has a name of that spelling.
    pub(super) fn unit(&self, written: &Expression) -> Option<Typed> {
        let Form::Name(name) = &written.form else {
            return None;
        };
        let is_taken = self.is_local(name) || self.names.find(self.scope, name, false).is_some();
        let unit = unit_named(name).ok().filter(|_| !is_taken)?;
        Some((
            Code::Constant(Value::Real(unit.as_f64() / self.names.time_unit.as_f64())),
            Colour::Real,
        ))
    }

    /// What is divided by: a unit of time, or else any expression.
    pub(super) fn divisor(&mut self, written: &Expression) -> Result<Typed> {
        if let Form::Name(name) = &written.form
            && unit_named(name).is_ok()
            && written.span.as_str() == name
            && matches!(
                self.reference(written, false)?,
                Some(Meaning::Place(..) | Meaning::Measure(_))
            )
        {
            return Err(written
                .error(format!(
                    "`{name}` could be the unit of time, or the part of the net"
                ))
                .remedy(format!(
                    "write \"1 {name}\" for the unit, or put the name between backticks"
                )));
        }
        self.unit(written).map_or_else(|| self.check(written), Ok)
    }

    fn is_local(&self, name: &str) -> bool {
        self.locals.iter().any(|(local, _)| local == name)
    }

    pub(crate) fn unknown(&self, name: &str, written: &Expression, transition: bool) -> Error {
        let scopes = [self.scope, Names::TOP]
            .into_iter()
            .take(if self.scope == Names::TOP { 1 } else { 2 });
        let known = scopes
            .flat_map(|scope| self.names.all_within(scope, transition))
            .chain(self.locals.iter().map(|(local, _)| local.as_str()));
        written
            .error(format!("unknown name `{name}`"))
            .remedy(did_you_mean(name, known))
    }

    pub(super) fn meaning(&mut self, meaning: &Meaning, written: &Expression) -> Result<Typed> {
        match meaning {
            Meaning::Constant(value, colour, _) => Ok((Code::Constant(value.clone()), colour.clone())),
            Meaning::Place(place, _) => {
                self.reliance.places.insert(*place);
                Ok((Code::Count(*place), Colour::Int))
            }
            Meaning::Measure(measure) => self.invoke(measure, &[], written),
            Meaning::Copies(copies) => {
                self.names.grow(copies.len(), &written.span)?;
                let mut codes = Vec::new();
                let mut colour = Colour::Unknown;
                for copy in copies.iter() {
                    let typed = self.meaning(copy, written)?;
                    colour = common(&colour, &typed.1, written)?;
                    codes.push(typed.0);
                }
                Ok((Code::Gather(codes.into()), Colour::list(colour)))
            }
            Meaning::Variable(_) => Err(written
                .error(format!("the variable `{}` is not bound", written.span.as_str()))
                .remedy("take it from a place with `from` or `read`, or give its values under `choose`")),
            Meaning::Instance(_) => Err(written.error("an instance has no value").remedy("name one of its places, as in section[2].free; for a number that varies, write section.free[i]")),
            _ => Err(written.error(format!("this is the name of a {}, which has no value", meaning.noun())).remedy("use a place, a constant, a variable or a measure")),
        }
    }

    /// The part of the net that a path leads to. There is none if it is not such a path: it may
    /// then be a field of a record, or an item of a list.
    pub(crate) fn reference(
        &mut self,
        path: &Expression,
        transition: bool,
    ) -> Result<Option<Meaning>> {
        match &path.form {
            Form::Name(name) if self.is_local(name) => Ok(None),
            Form::Name(name) => Ok(self.names.find(self.scope, name, transition).cloned()),
            Form::Field(owner, name) => match self.reference(owner, false)? {
                Some(owner) if owner.noun() == "instance" => {
                    self.part(&owner, name, path, transition).map(Some)
                }
                _ => Ok(None),
            },
            Form::Binary(Operator::Index, parts) => {
                let Some(Meaning::Copies(copies)) = self.reference(&parts[0], transition)? else {
                    return Ok(None);
                };
                if parts[1].mentions().iter().any(|name| self.is_local(name)) {
                    return Ok(None);
                }
                let number = self.formula_of(&Colour::Int, &parts[1], Freedom::Full)?;
                if !number.is_constant() {
                    return Ok(None);
                }
                let number = self.value_of(&number)?.int();
                match usize::try_from(number.saturating_sub(1))
                    .ok()
                    .and_then(|place| copies.get(place))
                {
                    Some(copy) => Ok(Some(copy.clone())),
                    None if self.is_unreachable && !copies.is_empty() => {
                        Ok(Some(copies[0].clone()))
                    }
                    None => Err(path
                        .error(format!("there is no copy {number}"))
                        .remedy(format!(
                            "the copies are numbered from 1 to {}",
                            copies.len()
                        ))),
                }
            }
            _ => Ok(None),
        }
    }

    fn part(
        &self,
        owner: &Meaning,
        name: &str,
        path: &Expression,
        transition: bool,
    ) -> Result<Meaning> {
        match owner {
            Meaning::Instance(scope) => self
                .names
                .within(*scope, name, transition)
                .cloned()
                .ok_or_else(|| {
                    path.error(format!("this instance has no `{name}`"))
                        .remedy(did_you_mean(
                            name,
                            self.names.all_within(*scope, transition),
                        ))
                }),
            _ => {
                let copies = owner.each();
                self.names.grow(copies.len(), &path.span)?;
                copies
                    .into_iter()
                    .map(|copy| self.part(copy, name, path, transition))
                    .collect::<Result<_>>()
                    .map(Meaning::Copies)
            }
        }
    }
}
