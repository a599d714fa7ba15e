//! What a column can be for.

/// A part that a column plays, and the headings that are known to play it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Role<'a> {
    /// It is a known heading too.
    pub(crate) name: &'a str,
    pub(super) synonyms: &'a [&'a str],
    /// Headings that play it only where neither its name nor a synonym is there.
    pub(super) stand_ins: &'a [&'a str],
    pub(super) holds: Holds,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holds {
    /// Words. A heading with a slip in it is likely to be meant.
    Name,
    Number,
    /// A number that is added up over the rows, so that no two may share it.
    Amount,
    Date,
    /// Anything. No other heading is taken for a slip.
    Extra,
}

impl<'a> Role<'a> {
    pub(crate) const fn new(name: &'a str, holds: Holds) -> Self {
        Self {
            name,
            synonyms: &[],
            stand_ins: &[],
            holds,
        }
    }

    pub(crate) const fn or(self, synonyms: &'a [&'a str]) -> Self {
        Self { synonyms, ..self }
    }

    pub(crate) const fn or_else(self, stand_ins: &'a [&'a str]) -> Self {
        Self { stand_ins, ..self }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        [self.name].into_iter().chain(self.synonyms.iter().copied())
    }

    pub(super) fn headings(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.names().chain(self.stand_ins.iter().copied())
    }
}
