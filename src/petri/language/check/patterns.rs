//! Patterns, and the binding of a transition's variables.

use super::{Checker, Freedom, field_of, mismatch};
use crate::error::Result;
use crate::petri::language::{Colour, Expression, Form, Meaning, Operator, Pattern};

impl Checker<'_> {
    /// Makes room in the binding for a token that the transition takes.
    pub(crate) fn add_slot(&mut self) -> usize {
        self.slots.push(None);
        self.slots.len() - 1
    }

    /// For each slot of the binding, the name and the colour of its variable, if it has one.
    pub(crate) fn slots(&self) -> Vec<Option<(String, Colour)>> {
        self.slots.clone()
    }

    pub(super) fn bound(&self, name: &str) -> Option<(usize, Colour)> {
        let slot = *self.variables.get(name)?;
        self.slots[slot]
            .as_ref()
            .map(|(_, colour)| (slot, colour.clone()))
    }

    /// The colour of a variable that nothing has bound yet.
    fn unbound(&self, name: &str) -> Option<&Colour> {
        match self.names.find(self.scope, name, false) {
            Some(Meaning::Variable(colour)) if !self.variables.contains_key(name) => Some(colour),
            _ => None,
        }
    }

    /// Whether it has a value with the variables bound so far.
    pub(crate) fn is_settled(&self, expression: &Expression) -> bool {
        expression
            .mentions()
            .into_iter()
            .all(|name| name != "_" && self.unbound(name).is_none())
    }

    /// Whether it can be matched against a token, with the variables bound so far.
    pub(crate) fn can_match(&self, expression: &Expression) -> bool {
        match &expression.form {
            Form::Name(_) => true,
            Form::List(_) | Form::Record(_) => expression
                .parts()
                .into_iter()
                .all(|part| self.can_match(part)),
            Form::Binary(Operator::Join, sides) if matches!(sides[0].form, Form::List(_)) => {
                sides.iter().all(|side| self.can_match(side))
            }
            _ => self.is_settled(expression),
        }
    }

    /// Compiles a pattern for a value of `colour`. Its variables are bound from then on.
    pub(crate) fn pattern(&mut self, expression: &Expression, colour: &Colour) -> Result<Pattern> {
        match (&expression.form, colour) {
            (Form::Name(name), _) if name == "_" => return Ok(Pattern::Any),
            (Form::Name(name), _) => {
                if let Some(own) = self.unbound(name).cloned() {
                    if !own.accepts(colour) {
                        return Err(mismatch(colour, &own, expression));
                    }
                    self.variables.insert(name.clone(), self.slots.len());
                    self.slots.push(Some((name.clone(), own.clone())));
                    return Ok(Pattern::Bind(self.slots.len() - 1, own));
                }
            }
            (Form::Record(fields), Colour::Record(all))
                if fields.len() < all.len() || !self.is_settled(expression) =>
            {
                let field = |(name, part): &(String, Expression)| {
                    let (place, colour) = field_of(colour, name, part)?;
                    Ok((place, self.pattern(part, &colour)?))
                };
                return fields
                    .iter()
                    .map(field)
                    .collect::<Result<_>>()
                    .map(Pattern::Fields);
            }
            _ if self.is_settled(expression) => {}
            (Form::List(items), Colour::List(item)) => {
                return Ok(Pattern::Items(self.patterns(items, item)?, None));
            }
            (Form::Binary(Operator::Join, sides), Colour::List(item)) => {
                if let Form::List(items) = &sides[0].form {
                    return Ok(Pattern::Items(
                        self.patterns(items, item)?,
                        Some(Box::new(self.pattern(&sides[1], colour)?)),
                    ));
                }
            }
            (Form::Record(_) | Form::List(_), _) => {
                return Err(expression
                    .error(format!(
                        "this pattern can never match a value of `{colour}`"
                    ))
                    .remedy("check the colour of the place"));
            }
            _ => {}
        }
        self.formula_of(colour, expression, Freedom::Marking)
            .map(Pattern::Equal)
    }

    fn patterns(&mut self, items: &[Expression], colour: &Colour) -> Result<Vec<Pattern>> {
        items
            .iter()
            .map(|item| self.pattern(item, colour))
            .collect()
    }
}
