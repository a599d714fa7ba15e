//! What an expression gives, and what a coloured token carries.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A value does not know its colour, which is checked before anything is evaluated.
///
/// Equal numbers are the same value, whichever way they are held.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// Also the unit (0), a truth (0 or 1) and the place of a name in its enumeration.
    Int(i64),
    /// Always finite.
    Real(f64),
    /// A list's items, or a record's fields in the order of their names.
    Many(Arc<[Value]>),
}

impl Value {
    pub(crate) const UNIT: Self = Self::Int(0);

    pub(crate) fn int(&self) -> i64 {
        match *self {
            Self::Int(number) => number,
            Self::Real(number) => number as i64,
            Self::Many(_) => 0,
        }
    }

    pub(crate) fn real(&self) -> f64 {
        match *self {
            Self::Real(number) => number,
            _ => self.int() as f64,
        }
    }

    pub(crate) fn is_true(&self) -> bool {
        matches!(self, Self::Int(1))
    }

    pub(crate) fn items(&self) -> &[Self] {
        match self {
            Self::Many(items) => items,
            _ => &[],
        }
    }

    /// How many values it is made of, itself included.
    pub(crate) fn size(&self) -> usize {
        1 + self.items().iter().map(Self::size).sum::<usize>()
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Int(truth.into())
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(ours), Self::Int(theirs)) => ours.cmp(theirs),
            (Self::Many(ours), Self::Many(theirs)) => ours.cmp(theirs),
            // Rounding may hide the difference between a large integer and a real.
            _ => (self.real() + 0.0)
                .total_cmp(&(other.real() + 0.0))
                .then(self.int().cmp(&other.int())),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Many(items) => items.hash(state),
            Self::Real(number) if number.fract() != 0.0 => number.to_bits().hash(state),
            whole => whole.int().hash(state),
        }
    }
}
