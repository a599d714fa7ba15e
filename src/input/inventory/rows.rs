//! Adds one register's rows to the stock.

use super::Census;
use super::ages::Ages;
use super::cells::Cells;
use super::counts::Counts;
use super::hazards;
use super::lines::Lines;
use super::namesakes::Namesakes;
use super::nearest::{Nearest, WITHIN_KM, coordinates};
use super::position::Notation;
use super::register::{INSTALLED, KM, LAT, LINE, LON, SECTOR};
use super::stock::{Extent, Stock};
use crate::error::Result;
use crate::input::csv_table::{Noted, Row};

/// Each costs about 1.3 kB by the time that it is recorded.
const MOST_COHORTS: usize = 5_000_000;
/// No line is longer, so a position beyond this is likely to be in metres.
const LONGEST_LINE_KM: f64 = 10_000.0;

pub(super) struct RowReader<'a> {
    cells: Cells<'a>,
    /// The register's place among the scenario's.
    place: usize,
    notation: Option<Notation<'a>>,
    /// If the rows are placed by their coordinates.
    nearest: Option<Nearest<'a>>,
    counts: Counts<'a>,
    ages: Ages<'a>,
    of_other_types: u64,
    without_position: Noted,
    respelt: Noted,
}

impl<'a> RowReader<'a> {
    /// A register that `is_alone` has no other to place its sectors.
    pub(super) fn new(cells: Cells<'a>, place: usize, is_alone: bool) -> Result<Self> {
        let Cells {
            table, register, ..
        } = cells;
        let km = cells.column(KM);
        let nearest = nearest(cells)?;
        let needs_km = is_alone && cells.around.needs_places && !cells.around.is_network();
        if km.is_none() && (needs_km || register.stretches.is_some()) {
            return Err(table.missing(&[KM]));
        } else if cells.column(SECTOR).is_none()
            && register.stretches.is_none()
            && nearest.is_none()
        {
            return Err(table
                .missing(&[SECTOR])
                .note("without one, sector_km = 10 under [inventory] makes sectors of 10 km"));
        } else if register.as_of.is_some() && cells.column(INSTALLED).is_none() {
            return Err(table.missing(&[INSTALLED]).note("as_of has no other use"));
        }
        let known = km.filter(|column| !column.is_mapped && register.km_unit.is_none());
        if let Some(unit) = known
            .and_then(|column| column.heading.unit.as_deref())
            .filter(|&unit| unit != "km")
        {
            return Err(table
                .header_error(format!("a heading has the unit `{unit}`"))
                .remedy(
                    "give positions in km, or say km_unit = \"m\" or \"miles\" under [inventory]",
                ));
        }
        Ok(Self {
            cells,
            place,
            notation: km
                .map(|column| Notation::new(table.mapping(), &column.heading, register.km_unit)),
            nearest,
            counts: Counts::new(cells)?,
            ages: Ages::new(cells, register.as_of),
            of_other_types: 0,
            without_position: Noted::default(),
            respelt: Noted::default(),
        })
    }

    /// A row that cannot be read is refused when it is [added](Self::add).
    pub(super) fn note_lines(&self, namesakes: &mut Namesakes) {
        if self.cells.column(LINE).is_some() && self.nearest.is_none() {
            for row in self.cells.table.rows().map_while(Result::ok) {
                if let Ok(Some((name, km))) = self.whereabouts(&row) {
                    namesakes.note(self.cells, &row, &name, km);
                }
            }
        }
    }

    pub(super) fn add(
        &mut self,
        row: &Row,
        stock: &mut Stock,
        lines: &mut Lines,
        namesakes: &Namesakes,
    ) -> Result<()> {
        let table = self.cells.table;
        let counts = self.counts.of(row)?;
        if counts.is_empty() && !self.counts.has_none() {
            self.of_other_types += 1;
            return Ok(());
        }
        let Some((name, km)) = self.whereabouts(row)? else {
            self.without_position.add(row);
            return Ok(());
        };
        let name = namesakes.qualified(self.cells, row, name)?;
        let place = stock.place_of(&name, || table.span(row));
        self.enter(row, &name, km, lines.of(self.cells, row)?, stock, place)?;
        hazards::add(self.cells, row, &mut stock.sectors[place])?;
        let age = self.ages.of(row)?;
        for (kind, count) in counts {
            stock.add(place, kind, age.clone(), count, || table.span(row));
        }
        if stock.cohorts > MOST_COHORTS {
            let problem = format!(
                "the table has more than {MOST_COHORTS} combinations of sector, type and age"
            );
            return Err(table
                .error(row, problem)
                .remedy("round the ages, lengthen the sectors, or split the line"));
        }
        Ok(())
    }

    /// The row's sector, and the km that it gives that sector.
    fn whereabouts(&self, row: &Row) -> Result<Option<(String, Option<f64>)>> {
        let Cells {
            table, register, ..
        } = self.cells;
        if let Some(nearest) = &self.nearest {
            let sector = coordinates(self.cells, row)?.and_then(|asset| nearest.to(asset));
            return Ok(sector.map(|name| (name.into(), None)));
        }
        let km = match self
            .notation
            .as_ref()
            .filter(|_| self.cells.has_value(row, KM))
        {
            Some(notation) => table.parse(row, KM, |cell| notation.km(cell))?,
            None => None,
        };
        let is_km_assumed =
            !register.is_plain && register.km_unit.is_none() && !self.cells.around.has_feed;
        if is_km_assumed && km.is_some_and(|km| km.abs() > LONGEST_LINE_KM) {
            return Err(table
                .error(row, format!("this position is beyond km {LONGEST_LINE_KM}"))
                .remedy(
                    "say which unit it is in, with km_unit = \"m\" or \"km\" under [inventory]",
                ));
        }
        if let Some(stretches) = register.stretches {
            return Ok(km
                .map(|km| stretches.holding(km))
                .map(|(name, middle)| (name, Some(middle))));
        } else if !register.is_plain && !self.cells.has_value(row, SECTOR) {
            return Ok(None);
        }
        Ok(Some((table.name(row, SECTOR)?.into(), km)))
    }

    fn enter(
        &mut self,
        row: &Row,
        name: &str,
        km: Option<f64>,
        line: String,
        stock: &mut Stock,
        place: usize,
    ) -> Result<()> {
        let Cells {
            table, register, ..
        } = self.cells;
        let (first_spelling, sector) = stock
            .sectors
            .get_index_mut(place)
            .expect("the stock gave this place");
        if first_spelling != name && register.is_plain {
            return Err(table
                .second_spelling(row, SECTOR, first_spelling)
                .at(&sector.span));
        } else if first_spelling != name {
            self.respelt.add(row);
        }
        let is_again = sector.rows.contains_key(&self.place)
            && (!register.is_plain || sector.lines.contains_key(&line));
        let is_named = register.stretches.is_none() && self.nearest.is_none();
        if is_again && is_named && self.counts.has_a_row_for_each_sector() {
            return Err(table
                .error(row, format!("the sector `{name}` has a row already"))
                .at(&sector.span)
                .remedy("give each sector one row, unless the rows are assets with a `type`"));
        }
        // A feed knows better where its stations are.
        if is_named
            && self.cells.around.has_tracks
            && !self.cells.around.has_feed
            && sector.coordinates.is_none()
        {
            sector.coordinates = coordinates(self.cells, row).unwrap_or_default();
        }
        *sector.rows.entry(self.place).or_default() += 1;
        let (on_its_line, _) = sector
            .lines
            .entry(line)
            .or_insert_with(|| (None, table.span(row)));
        if let Some(km) = km {
            Extent::widen(on_its_line, km);
            Extent::widen(&mut sector.extent, km);
        }
        Ok(())
    }

    pub(super) fn finish(self, warnings: &mut Vec<String>) -> Census {
        let table = self.cells.table;
        warnings.extend(self.counts.warnings());
        warnings.extend(self.ages.warnings());
        let lacks = match (&self.nearest, self.cells.register.stretches) {
            (Some(nearest), _) => format!(
                "position within {} km of a sector (`within_km`)",
                nearest.within_km
            ),
            (_, Some(_)) => "position".into(),
            _ => "sector, and so no position".into(),
        };
        let unplaced = format!("there is no {lacks}. Those assets are left out.");
        warnings.extend(self.without_position.warning(table, &unplaced));
        let respelt = "a sector's name differs from an earlier one only in case or spacing, and is taken for it.";
        warnings.extend(self.respelt.warning(table, respelt));
        Census {
            file: table.file(),
            read: table.rows_read,
            filtered_out: table.rows_read - table.rows_kept,
            of_other_types: self.of_other_types,
            other_types: self
                .counts
                .others
                .sorted_by(|_, a, _, b| b.cmp(a))
                .map(|(value, _)| value)
                .collect(),
            without_position: self.without_position.rows,
        }
    }
}

/// On a network, rows that have coordinates and name no sector go to the nearest.
fn nearest(cells: Cells<'_>) -> Result<Option<Nearest<'_>>> {
    let Cells {
        table,
        register,
        around,
        ..
    } = cells;
    let lacking = [LAT, LON]
        .into_iter()
        .find(|role| cells.column(role).is_none());
    let is_unnamed = cells.column(SECTOR).is_none() && register.stretches.is_none();
    if register.within_km.is_none() && !(around.is_network() && is_unnamed && lacking.is_none()) {
        return Ok(None);
    } else if let Some(role) = lacking {
        return Err(table.missing(&[role]));
    } else if around.places.is_empty() || !around.is_network() {
        return Err(register
            .file
            .error("places its assets by `lat` and `lon`, but no sector of a network has a place")
            .remedy("name a feed with timetable.gtfs, or list `tracks` and give each of [sectors] `lat` and `lon`"));
    }
    Ok(Some(Nearest::new(
        around,
        register.within_km.unwrap_or(WITHIN_KM),
    )))
}
