//! Which of a feed's routes count.

use indexmap::{IndexMap, IndexSet};

use crate::error::{Error, Result};
use crate::input::csv_table::as_cell;
use crate::input::{Feed, Field, Table, did_you_mean, list};

/// Metros and railways, by the basic codes and the extended ones.
fn is_rail(route_type: u64) -> bool {
    matches!(route_type, 1 | 2 | 100..=199 | 400..=499)
}

pub(super) struct Routes {
    /// Under each id, whether it counts.
    pub(super) counted: IndexMap<String, bool>,
    /// As they are written.
    types: IndexSet<String>,
}

impl Routes {
    /// `routes` alone takes routes of any type. With `route_types`, a route must meet both.
    pub(super) fn read(feed: &mut Feed, timetable: &Table<'_>) -> Result<Self> {
        let listed = |key| timetable.get(key).map(|field| field.items());
        let codes = |items: Vec<Field<'_>>| items.iter().map(|item| item.whole(0..=9999)).collect();
        let types: Option<Vec<u64>> = listed("route_types").map(codes).transpose()?;
        let named = listed("routes");
        let wanted: Vec<String> = named.iter().flatten().map(as_cell).collect::<Result<_>>()?;

        let mut routes = Self {
            counted: IndexMap::new(),
            types: IndexSet::new(),
        };
        let mut known = IndexSet::new();
        let columns = [
            "route_id",
            "route_type",
            "route_short_name",
            "route_long_name",
        ];
        let found = feed.read("routes.txt", &columns, 2, &mut |row| {
            let names = ["route_id", "route_short_name", "route_long_name"]
                .map(|name| row.cell(name).into_owned());
            let written = row.cell("route_type");
            let route_type = written.trim_end_matches(".0").parse().ok();
            let is_of_type = match &types {
                Some(types) => route_type.is_some_and(|code| types.contains(&code)),
                None => named.is_some() || route_type.is_some_and(is_rail),
            };
            let is_named = named.is_none() || names.iter().any(|name| wanted.contains(name));
            *routes.counted.entry(names[0].clone()).or_default() |= is_of_type && is_named;
            routes.types.insert(written.into());
            known.extend(names.into_iter().filter(|name| !name.is_empty()));
            Ok(())
        })?;
        if !found {
            return Err(feed.lacks("routes.txt"));
        }
        match named
            .iter()
            .flatten()
            .zip(&wanted)
            .find(|(_, name)| !known.contains(*name))
        {
            Some((item, name)) => Err(Error::input(format!("the feed has no route `{name}`"))
                .at(item.span())
                .remedy(did_you_mean(name, known.iter().map(String::as_str)))),
            None => Ok(routes),
        }
    }

    pub(super) fn no_trips(&self, feed: &Feed) -> Error {
        let types = list(self.types.iter().map(String::as_str));
        Error::input("the feed has no rail trips, or none of the routes asked for")
            .at(&feed.span)
            .note(format!("the route types in {} are {types}", feed.name_of("routes.txt")))
            .remedy("choose among them with `route_types`, as in route_types = [0] for trams, or with `routes`")
    }
}
