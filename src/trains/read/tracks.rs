//! Reads `tracks`: a table file, or a list.

use indexmap::IndexMap;

use crate::error::{Error, Result};
use crate::input::csv_table::{Holds, Role, as_cell};
use crate::input::{Data, Field, Span, Value};
use crate::trains::network::Track;
use crate::trains::{Directory, Length, Network};

const MOST_TRACKS: usize = 1_000_000;
const LONGEST_KM: f64 = 10_000.0;
const ROLES: [Role<'static>; 3] = [
    Role::new("from", Holds::Name),
    Role::new("to", Holds::Name),
    Role::new("km", Holds::Number).or(&["length", "length_km", "distance", "distance_km"]),
];

/// A track as it is written.
pub(super) struct Written {
    pub(super) ends: [String; 2],
    km: f64,
    span: Span,
}

pub(super) fn written(field: &Field<'_>, data: &mut Data) -> Result<Vec<Written>> {
    let mut tracks = Vec::new();
    let mut add = |ends, km, span| {
        if tracks.len() == MOST_TRACKS {
            return Err(field
                .error(&format!("has more than {MOST_TRACKS} rows"))
                .remedy("study a part of the network"));
        }
        tracks.push(Written { ends, km, span });
        Ok(())
    };
    if matches!(field.value(), Value::Array(_)) {
        for item in field.items() {
            let track = item.table(&["from", "to", "km"])?;
            let end = |key| as_cell(&track.required(key, "\"north\"")?);
            add(
                [end("from")?, end("to")?],
                track.required("km", "12.5")?.number()?,
                item.span().clone(),
            )?;
        }
        return Ok(tracks);
    }
    let table = data.table(field, &ROLES, ROLES.len())?;
    table.require_unit("km", &["km"])?;
    for row in table.rows() {
        let row = row?;
        let end = |role| table.name(&row, role).map(String::from);
        let km = table.given(&row, "km", table.number(&row, "km")?)?;
        add([end("from")?, end("to")?], km, table.span(&row))?;
    }
    Ok(tracks)
}

/// A track may be listed twice, as it often is once from each end.
pub(super) fn network(written: &[Written], sectors: &Directory) -> Result<Network> {
    let mut network = Network::new(sectors.len(), []);
    let mut laid = IndexMap::new();
    for track in written {
        let refuse =
            |problem: &str, remedy: &str| Err(Error::input(problem).at(&track.span).remedy(remedy));
        let end = |side: usize| {
            sectors
                .require(&track.ends[side], "in `tracks`")
                .map_err(|error| {
                    error
                        .at(&track.span)
                        .note("a junction with no element needs an empty entry under [sectors]")
                })
        };
        let ends = [end(0)?, end(1)?];
        if ends[0] == ends[1] {
            return refuse("this track joins a sector to itself", "remove it");
        } else if !(0.0..=LONGEST_KM).contains(&track.km) {
            return refuse(
                "this track's length is out of range",
                &format!("give 0 to {LONGEST_KM}, in km"),
            );
        }
        let length = Length::of_km(track.km);
        match laid.insert(
            [ends[0].min(ends[1]), ends[0].max(ends[1])],
            (length, &track.span),
        ) {
            None => network.lay(Track { ends, length }),
            Some((earlier, _)) if earlier == length => {}
            Some((_, span)) => {
                return refuse(
                    "two tracks of different lengths join the same sectors",
                    "keep one, or add a sector on one",
                )
                .map_err(|error: Error| error.at(span));
            }
        }
    }
    Ok(network)
}
