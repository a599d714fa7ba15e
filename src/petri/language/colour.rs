//! Colour sets, which are the types of the language.

use std::fmt;
use std::sync::Arc;

use super::Value;

/// A colour is walked often, and one built from another twice over doubles in size.
const MOST_PARTS: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Colour {
    Unit,
    Bool,
    Int,
    /// The integers from the first to the second. They mix freely with other integers.
    Range(i64, i64),
    Real,
    /// Its name, and those of its members.
    Enumeration(Arc<(String, Vec<String>)>),
    /// In the order of the fields' names.
    Record(Arc<[(String, Colour)]>),
    List(Arc<Colour>),
    /// That of the items of `[]`, which suits any.
    Unknown,
}

impl Colour {
    pub(crate) const BUILT_IN: [(&str, Self); 4] = [
        ("unit", Self::Unit),
        ("bool", Self::Bool),
        ("int", Self::Int),
        ("real", Self::Real),
    ];

    pub(crate) fn list(item: Self) -> Self {
        Self::List(Arc::new(item))
    }

    pub(crate) fn record(mut fields: Vec<(String, Self)>) -> Self {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        Self::Record(fields.into())
    }

    pub(crate) fn is_too_complex(&self) -> bool {
        self.parts() > MOST_PARTS
    }

    fn parts(&self) -> usize {
        match self {
            Self::Record(fields) => {
                1 + fields
                    .iter()
                    .map(|(_, colour)| colour.parts())
                    .sum::<usize>()
            }
            Self::List(item) => 1 + item.parts(),
            _ => 1,
        }
    }

    pub(crate) fn item(&self) -> Option<&Self> {
        match self {
            Self::List(item) => Some(item),
            Self::Unknown => Some(self),
            _ => None,
        }
    }

    /// Whether a value of `other` may stand where this colour is wanted, ranges apart.
    pub(crate) fn accepts(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::Unknown)
            | (Self::Int | Self::Range(..) | Self::Real, Self::Int | Self::Range(..)) => true,
            (Self::List(ours), Self::List(theirs)) => ours.accepts(theirs),
            (Self::Record(ours), Self::Record(theirs)) => {
                ours.len() == theirs.len()
                    && ours
                        .iter()
                        .zip(theirs.iter())
                        .all(|(a, b)| a.0 == b.0 && a.1.accepts(&b.1))
            }
            (Self::Enumeration(ours), Self::Enumeration(theirs)) => {
                Arc::ptr_eq(ours, theirs) || ours == theirs
            }
            _ => self == other,
        }
    }

    /// The colour that accepts both, if there is one.
    pub(super) fn common(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::List(ours), Self::List(theirs)) => ours.common(theirs).map(Self::list),
            (Self::Record(ours), Self::Record(theirs)) if ours.len() == theirs.len() => {
                let field = |(a, b): (&(String, Self), &(String, Self))| {
                    Some((a.0.clone(), a.1.common(&b.1).filter(|_| a.0 == b.0)?))
                };
                ours.iter()
                    .zip(theirs.iter())
                    .map(field)
                    .collect::<Option<_>>()
                    .map(Self::Record)
            }
            (Self::Int | Self::Range(..), Self::Int | Self::Range(..)) => Some(Self::Int),
            _ if self.accepts(other) => Some(self.clone()),
            _ => other.accepts(self).then(|| other.clone()),
        }
    }

    /// Whether a value that it accepts also lies within its ranges.
    pub(crate) fn holds(&self, value: &Value) -> bool {
        match self {
            Self::Range(low, high) => (low..=high).contains(&&value.int()),
            Self::Record(fields) => fields
                .iter()
                .zip(value.items())
                .all(|((_, colour), field)| colour.holds(field)),
            Self::List(colour) => value.items().iter().all(|item| colour.holds(item)),
            _ => true,
        }
    }

    /// A value of this colour, as it would be written.
    pub(crate) fn show(&self, value: &Value) -> String {
        let joined = |parts: Vec<String>| parts.join(", ");
        match (self, value) {
            (Self::Unit, _) => "()".into(),
            (Self::Bool, _) => value.is_true().to_string(),
            (Self::Enumeration(of), _) => of.1[value.int() as usize].clone(),
            (Self::List(colour), _) => format!(
                "[{}]",
                joined(value.items().iter().map(|item| colour.show(item)).collect())
            ),
            (Self::Record(fields), _) => {
                let field = |((name, colour), value): (&(String, Self), _)| {
                    format!("{name} = {}", colour.show(value))
                };
                format!(
                    "{{{}}}",
                    joined(fields.iter().zip(value.items()).map(field).collect())
                )
            }
            (_, Value::Real(number)) => format!("{number:?}"),
            _ => value.int().to_string(),
        }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("unit"),
            Self::Bool => f.write_str("bool"),
            Self::Int => f.write_str("int"),
            Self::Real => f.write_str("real"),
            Self::Unknown => f.write_str("anything"),
            Self::Range(low, high) => write!(f, "{low}..{high}"),
            Self::Enumeration(of) => f.write_str(&of.0),
            Self::List(item) => write!(f, "list({item})"),
            Self::Record(fields) => {
                let fields: Vec<String> = fields
                    .iter()
                    .map(|(name, colour)| format!("{name} = {colour}"))
                    .collect();
                write!(f, "{{{}}}", fields.join(", "))
            }
        }
    }
}
