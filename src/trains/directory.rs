//! The sectors' names, and the other names that a feed gives them.

use indexmap::{IndexMap, IndexSet};

use crate::error::{Error, Result};
use crate::input::csv_table::{as_cell, skeleton};
use crate::input::{Coordinates, Field, did_you_mean};

#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    names: IndexSet<String>,
    pub(crate) coordinates: Vec<Option<Coordinates>>,
    /// For each sort of [`Alias`]. One that two sectors share stands for neither.
    aliases: [IndexMap<String, Option<usize>>; 3],
}

/// In the order in which they are tried.
#[derive(Clone, Copy)]
pub(super) enum Alias {
    Id,
    Code,
    /// Its name, whatever the case and the spacing.
    Spelling,
}

impl Directory {
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn name(&self, sector: usize) -> &str {
        &self.names[sector]
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// Gives the number of the sector with this name, which is added if there is none.
    pub(super) fn add(&mut self, name: &str) -> usize {
        let (sector, _) = self.names.insert_full(name.into());
        self.coordinates.resize(self.names.len(), None);
        sector
    }

    pub(super) fn add_alias(&mut self, sort: Alias, alias: &str, sector: usize) {
        let alias = match sort {
            Alias::Spelling => skeleton(alias),
            _ => alias.into(),
        };
        if !alias.is_empty() {
            let owner = self.aliases[sort as usize]
                .entry(alias)
                .or_insert(Some(sector));
            *owner = owner.filter(|&owner| owner == sector);
        }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let alias = |sort: Alias, alias: &str| *self.aliases[sort as usize].get(alias)?;
        self.names
            .get_index_of(name)
            .or_else(|| alias(Alias::Id, name))
            .or_else(|| alias(Alias::Code, name))
            .or_else(|| alias(Alias::Spelling, &skeleton(name)))
            // A CSV file of our own has an apostrophe before a name that looks like a formula.
            .or_else(|| self.names.get_index_of(name.strip_prefix('\'')?))
    }

    /// `place` says where the name was given, as in "in `tracks`".
    pub(crate) fn require(&self, name: &str, place: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            Error::input(format!("unknown sector `{name}` {place}"))
                .remedy(did_you_mean(name, self.names()))
        })
    }

    pub(crate) fn named_by(&self, field: &Field<'_>) -> Result<usize> {
        // An id may be written as a number.
        let name = field.text().map(String::from).or_else(|_| as_cell(field))?;
        self.require(&name, &format!("in `{}`", field.path()))
            .map_err(|error| error.at(field.span()))
    }
}
