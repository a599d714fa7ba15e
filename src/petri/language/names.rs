//! What the names of a net stand for, at the top and in each instance of a module.

use std::cell::Cell;
use std::sync::Arc;

use indexmap::IndexMap;

use super::{Colour, Function, Value};
use crate::engine::Time;
use crate::error::{Error, Result};
use crate::input::Span;

/// The most parts that a net may have with its modules spelt out: nodes, arcs and operators.
const MOST_PARTS: usize = 3_000_000;

pub(crate) type ScopeId = usize;

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// With the power of time in its unit, if that is known.
    Constant(Value, Colour, Option<i32>),
    Colour(Colour),
    Variable(Colour),
    Function(Arc<Function>),
    /// With the colour of its tokens, unless they are plain.
    Place(usize, Option<Colour>),
    Transition(usize),
    Measure(Arc<Function>),
    Instance(ScopeId),
    /// Of a place, a transition or an instance, or of something in each copy of an instance.
    Copies(Arc<[Meaning]>),
}

impl Meaning {
    pub(crate) fn noun(&self) -> &'static str {
        match self {
            Self::Constant(..) => "constant",
            Self::Colour(_) => "colour",
            Self::Variable(_) => "variable",
            Self::Function(_) => "function",
            Self::Place(..) => "place",
            Self::Transition(_) => "transition",
            Self::Measure(_) => "measure",
            Self::Instance(_) => "instance",
            Self::Copies(copies) => copies.first().map_or("set of copies", Self::noun),
        }
    }

    /// Itself, or each of its copies.
    pub(crate) fn each(&self) -> Vec<&Self> {
        match self {
            Self::Copies(copies) => copies.iter().flat_map(Self::each).collect(),
            _ => vec![self],
        }
    }
}

#[derive(Default)]
struct Scope {
    declared: IndexMap<String, (Meaning, Span, Cell<bool>)>,
    /// These two may share a name with a place, which then comes first in an expression.
    measures: IndexMap<String, Meaning>,
    transitions: IndexMap<String, Meaning>,
}

pub(crate) struct Names {
    /// What a bare number of time stands for.
    pub(crate) time_unit: Time,
    scopes: Vec<Scope>,
    parts: Cell<usize>,
}

impl Names {
    pub(crate) const TOP: ScopeId = 0;

    pub(crate) fn new(time_unit: Time) -> Self {
        Self {
            time_unit,
            scopes: vec![Scope::default()],
            parts: Cell::new(0),
        }
    }

    pub(crate) fn open_scope(&mut self) -> ScopeId {
        self.scopes.push(Scope::default());
        self.scopes.len() - 1
    }

    /// Counts parts of the net, and refuses too many.
    pub(crate) fn grow(&self, parts: usize, at: &Span) -> Result<()> {
        self.parts.update(|count| count + parts);
        if self.parts.get() > MOST_PARTS {
            return Err(Error::input(
                "the net is too large once its copies and modules are spelt out",
            )
            .at(at)
            .remedy("use fewer copies, or colours in their place"));
        }
        Ok(())
    }

    pub(crate) fn declare(
        &mut self,
        scope: ScopeId,
        name: &str,
        at: &Span,
        meaning: Meaning,
    ) -> Result<()> {
        match self.scopes[scope]
            .declared
            .insert(name.into(), (meaning, at.clone(), Cell::new(false)))
        {
            None => Ok(()),
            Some((earlier, span, _)) => Err(Error::input(format!(
                "`{name}` is already the name of a {}",
                earlier.noun()
            ))
            .at(at)
            .at(&span)
            .remedy("rename one of the two")),
        }
    }

    pub(crate) fn declare_measure(&mut self, scope: ScopeId, name: &str, measure: Arc<Function>) {
        self.scopes[scope]
            .measures
            .insert(name.into(), Meaning::Measure(measure));
    }

    pub(crate) fn declare_transition(&mut self, scope: ScopeId, name: &str, meaning: Meaning) {
        self.scopes[scope].transitions.insert(name.into(), meaning);
    }

    /// A name of this scope alone. With `transition`, a transition of that name comes first.
    pub(crate) fn within(&self, scope: ScopeId, name: &str, transition: bool) -> Option<&Meaning> {
        let scope = &self.scopes[scope];
        let declared = || {
            let (meaning, _, used) = scope.declared.get(name)?;
            used.set(true);
            Some(meaning)
        };
        let as_transition = || scope.transitions.get(name);
        as_transition()
            .filter(|_| transition)
            .or_else(declared)
            .or_else(|| scope.measures.get(name))
            .or_else(as_transition)
    }

    /// A name of this scope, or else of the top.
    pub(crate) fn find(&self, scope: ScopeId, name: &str, transition: bool) -> Option<&Meaning> {
        self.within(scope, name, transition)
            .or_else(|| self.within(Self::TOP, name, transition))
    }

    pub(crate) fn is_used(&self, scope: ScopeId, name: &str) -> bool {
        self.scopes[scope]
            .declared
            .get(name)
            .is_none_or(|(.., used)| used.get())
    }

    pub(crate) fn all_within(
        &self,
        scope: ScopeId,
        transition: bool,
    ) -> impl Iterator<Item = &str> {
        let scope = &self.scopes[scope];
        let others = if transition {
            &scope.transitions
        } else {
            &scope.measures
        };
        others
            .keys()
            .chain(scope.declared.keys())
            .map(String::as_str)
    }
}
