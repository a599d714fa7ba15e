//! Gathers the rows of each asset into its history.

use indexmap::IndexMap;
use jiff::civil::DateTime;

use super::columns::ASSET;
use super::row::RowReader;
use super::{MOST_ROWS, Unit};
use crate::error::{Error, Result};
use crate::input::csv_table::{CsvTable, Row, folded};
use crate::stats::fit::{Fleet, Gap, Life};

/// Each life with the line of its row.
type Rows = Vec<(Life, usize)>;

/// Those of one group. A name that comes back with another `in_service` is a new asset in the old place.
#[derive(Default)]
pub(super) struct Histories {
    assets: IndexMap<(String, Option<DateTime>), Rows>,
    rows: f64,
}

/// What was assumed, in how many assets.
#[derive(Default)]
pub(super) struct Assumed {
    tied: usize,
    seen_late: usize,
    ended_by_a_failure: usize,
}

impl Histories {
    /// A failure with a `count` is so many at one age.
    pub(super) fn add(
        &mut self,
        table: &CsvTable,
        row: &Row,
        life: Life,
        start: Option<DateTime>,
    ) -> Result<()> {
        self.rows += life.count;
        if !life.failed && life.count > 1.0 {
            return Err(table
                .error(
                    row,
                    "this suspension stands for several assets, but names one",
                )
                .remedy("give each asset its own row"));
        } else if self.rows > MOST_ROWS as f64 {
            return Err(table
                .error(
                    row,
                    format!("these histories have more than {MOST_ROWS} failures"),
                )
                .remedy("check the column `count`, or keep some with --where"));
        }
        let rows = self
            .assets
            .entry((folded(table.name(row, ASSET)?), start))
            .or_default();
        // A suspension with no count still says how long the asset was watched.
        let copies = if life.failed { life.count as usize } else { 1 };
        rows.extend(std::iter::repeat_n((life, row.line), copies));
        Ok(())
    }

    pub(super) fn fleet(
        mut self,
        table: &CsvTable,
        reader: &RowReader<'_>,
        unit: &Unit,
        assumed: &mut Assumed,
    ) -> Result<Fleet> {
        // The order of the rows must change nothing, not even the rounding of a sum.
        self.assets.sort_keys();
        let mut assets = Vec::new();
        let mut records = self.assets.into_iter().peekable();
        while let Some(((name, start), mut rows)) = records.next() {
            // An asset that another has replaced was not watched beyond that.
            let successor = records
                .peek()
                .filter(|((next, _), _)| *next == name)
                .and_then(|((_, start), _)| *start);
            rows.sort_by(|(a, _), (b, _)| {
                a.exit
                    .total_cmp(&b.exit)
                    .then(b.failed.cmp(&a.failed))
                    .then(a.entry.total_cmp(&b.entry))
            });
            let is_resumed = |pair: &&[(Life, usize)]| {
                !pair[0].0.failed && pair[0].0.exit > pair[1].0.entry && pair[1].0.failed
            };
            // With --failed, a failure of another mode is no end of the record.
            if let Some(pair) = rows
                .windows(2)
                .find(is_resumed)
                .filter(|_| !reader.statuses.are_chosen())
            {
                return Err(failure_after_the_end(table, pair[1].1, pair[0].1));
            }
            if rows.iter().all(|(life, _)| life.failed) {
                match reader.last_age(start, successor) {
                    Some(exit) => rows.push((
                        Life {
                            entry: rows[0].0.entry,
                            exit,
                            ..Life::default()
                        },
                        0,
                    )),
                    None => assumed.ended_by_a_failure += 1,
                }
            }
            let gaps = gaps(rows.iter().map(|&(life, _)| life), unit.size());
            assumed.tied += usize::from(gaps.iter().any(|gap| gap.to == gap.from));
            assumed.seen_late += usize::from(gaps.first().is_some_and(|gap| gap.from > 0.0));
            assets.push(gaps);
        }
        Ok(Fleet::new(assets))
    }
}

/// From lives in order of their ends, in a unit of this `size`.
fn gaps(lives: impl Iterator<Item = Life>, size: f64) -> Vec<Gap> {
    let mut gaps: Vec<Gap> = Vec::new();
    for life in lives {
        let from = gaps
            .last()
            .map_or(0.0, |last| last.to)
            .max(life.entry / size);
        let gap = Gap {
            from,
            to: life.exit / size,
            failed: life.failed,
        };
        match gaps.last_mut() {
            _ if !gap.failed && gap.to <= from => {}
            Some(last) if !last.failed && last.to == from => {
                *last = Gap {
                    from: last.from,
                    ..gap
                }
            }
            _ => gaps.push(gap),
        }
    }
    gaps
}

fn failure_after_the_end(table: &CsvTable, line: usize, end: usize) -> Error {
    let problem =
        format!("this asset fails after its suspension on line {end}, which ended its record");
    let row = table
        .rows()
        .map_while(Result::ok)
        .find(|row| row.line == line);
    let error = row.map_or_else(|| Error::input(&problem), |row| table.error(&row, &problem));
    error.remedy("count every duration from when the asset was new. If that row is a failure of another mode, \
        name the modes that count with --failed")
}

impl Assumed {
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let sentences = [
            (
                self.tied,
                "two failures fall at one age. For the laws that need a gap between them, it is half the \
                 shortest other gap.",
            ),
            (
                self.seen_late,
                "the record starts part-way through its life. No failure is assumed before that, which only \
                 `power_law` and `exponential` can do without.",
            ),
            (
                self.ended_by_a_failure,
                "there is no suspension, so the record ends at the last failure. If it went on, give --until: the \
                 time since then counts too.",
            ),
        ];
        let given = sentences.into_iter().filter(|&(assets, _)| assets > 0);
        given.map(|(assets, what)| {
            format!(
                "for {assets} asset{}, {what}",
                if assets == 1 { "" } else { "s" }
            )
        })
    }
}
