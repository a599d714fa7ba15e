//! Places, their first tokens, and fusion sets.

use super::arcs::{split_delay, tokens};
use super::values::{expression, whole};
use super::{Body, Reader};
use crate::error::Result;
use crate::input::{Field, Table, Value as Toml};
use crate::petri::language::{Colour, Freedom, Meaning};
use crate::petri::marking::{Bag, count_after};
use crate::petri::net::{MOST_TOKENS, Place};

const KEYS: [&str; 5] = ["tokens", "colour", "capacity", "copies", "fusion"];

impl<'a> Reader<'a> {
    /// A bare value is the number of tokens.
    pub(super) fn place(&mut self, body: &Body<'_>, field: &Field<'a>) -> Result<Meaning> {
        let table = matches!(field.value(), Toml::Table(_))
            .then(|| field.table(&KEYS))
            .transpose()?;
        let copies = table.as_ref().and_then(|table| table.get("copies"));
        let mut each = Vec::new();
        for index in self.copies(body, copies.clone())? {
            self.add_node(field)?;
            let place = self.one_place(body, index, field, table.as_ref())?;
            let colour = place.colour.clone();
            each.push(Meaning::Place(self.fuse(place, table.as_ref())?, colour));
        }
        Ok(if copies.is_some() {
            Meaning::Copies(each.into())
        } else {
            each.remove(0)
        })
    }

    fn one_place(
        &mut self,
        body: &Body<'_>,
        index: Option<i64>,
        field: &Field<'_>,
        table: Option<&Table<'_>>,
    ) -> Result<Place> {
        let get = |key| table.and_then(|table| table.get(key));
        let colour = get("colour")
            .map(|colour| self.colour(body, &expression(&colour)?))
            .transpose()?;
        let mut checker = self.checker(body, index);
        let mut place = Place {
            name: body.name_of(field, index),
            span: field.key_span().clone(),
            colour: colour.clone(),
            capacity: get("capacity")
                .map(|capacity| whole(&mut checker, &capacity, 0..=MOST_TOKENS))
                .transpose()?,
            tokens: 0,
            start: Vec::new(),
        };
        let Some(first) = table.map_or(Some(field.clone()), |table| table.get("tokens")) else {
            return Ok(place);
        };
        if let Some(colour) = &colour {
            let mut bag = Bag::default();
            for term in first.items() {
                let (written, delay) = split_delay(expression(&term)?);
                let tokens = tokens(&mut checker, colour, &written, Freedom::Constant)?;
                let delay = delay
                    .map(|delay| checker.formula_of(&Colour::Real, &delay, Freedom::Chance))
                    .transpose()?;
                let value = checker.value_of(&tokens.formula)?;
                let before = place.start.len();
                checker.names().grow(value.size(), term.span())?;
                tokens.for_each(&value, |token, count| {
                    place.start.push((token.clone(), count, delay.clone()))
                })?;
                for (token, count, _) in &place.start[before..] {
                    place.admit(token, &tokens.formula)?;
                    place.tokens = count_after(place.tokens, (*count).into(), &place)?;
                    bag.put(token, *count);
                    bag.check_size(&place)?;
                }
            }
        } else {
            place.tokens = whole(&mut checker, &first, 0..=MOST_TOKENS)?;
        }
        match get("capacity") {
            Some(capacity) if place.capacity < Some(place.tokens) => Err(first
                .error("is more than the place can hold")
                .at(capacity.span())
                .remedy("raise the capacity, or start with fewer tokens")),
            _ => Ok(place),
        }
    }

    /// Adds a place, unless its fusion set has one already. Gives the number of the one to use.
    fn fuse(&mut self, place: Place, table: Option<&Table<'a>>) -> Result<usize> {
        if let Some(fusion) = table.and_then(|table| table.get("fusion")) {
            let set = fusion.text()?;
            let number = *self.fusions.entry(set).or_insert(self.places.len());
            if let Some(first) = self.places.get(number) {
                let start = |place: &Place| {
                    Vec::from_iter(place.start.iter().map(|(token, count, delay)| {
                        (
                            token.clone(),
                            *count,
                            delay.as_ref().map(|delay| delay.text().to_owned()),
                        )
                    }))
                };
                if (&first.colour, first.capacity, first.tokens, start(first))
                    != (&place.colour, place.capacity, place.tokens, start(&place))
                {
                    return Err(fusion
                        .error(&format!(
                            "makes this the same place as `{}`, but the two differ",
                            first.name
                        ))
                        .at(&first.span)
                        .remedy(
                            "give every place of a fusion set the same colour, capacity and tokens",
                        ));
                }
                return Ok(number);
            }
        }
        self.places.push(place);
        Ok(self.places.len() - 1)
    }
}
