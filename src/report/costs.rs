//! `costs.csv`, and the same for the terminal: what each strategy costs, and what that buys.

use super::{Cell, Sheet};
use crate::study::model::SPEND;
use crate::study::{Front, Interval, Rank, Results};

const METRICS: [&str; 5] = [
    SPEND,
    "unavailability_pct",
    "annual_cost",
    "net_present_cost",
    "cost_per_hour_avoided",
];

/// With intervals. There is none for a scenario without costs.
pub(super) fn file(results: &Results) -> Option<Sheet> {
    let columns = METRICS.iter().flat_map(|name| {
        [
            name.to_string(),
            format!("{name}_low"),
            format!("{name}_high"),
        ]
    });
    let mut sheet = Sheet::new(
        ["strategy".into(), "label".into()]
            .into_iter()
            .chain(columns)
            .chain(["on_pareto_front".into()]),
    );
    for (rank, values, front) in rows(results)? {
        sheet.push(
            [Cell::text(&rank.strategy), Cell::text(&rank.label)]
                .into_iter()
                .chain(values.into_iter().flat_map(Cell::interval))
                .chain([front]),
        );
    }
    Some(sheet)
}

pub(super) fn summary(results: &Results) -> Option<Sheet> {
    let mut sheet = Sheet::new([
        "Cheapest first",
        "Spend a year",
        "With downtime",
        "Per hour avoided",
        "On the Pareto front",
    ]);
    for (rank, [spend, _, total, _, per_hour], front) in rows(results)? {
        let values = [spend, total, per_hour]
            .map(|estimate| Cell::Number(estimate.map(|found| found.value)));
        sheet.push(
            [Cell::text(&rank.label)]
                .into_iter()
                .chain(values)
                .chain([front]),
        );
    }
    Some(sheet)
}

type Row<'a> = (&'a Rank, [Option<Interval>; METRICS.len()], Cell);

/// Lowest spend first.
fn rows(results: &Results) -> Option<Vec<Row<'_>>> {
    let rows = results.ranking().iter().filter_map(|rank| {
        let front = match rank.front? {
            Front::On => "yes",
            Front::Off => "no",
            Front::Unclear => "unclear",
        };
        Some((
            rank,
            METRICS.map(|name| results.metric(&rank.strategy, "line", "", name)),
            Cell::text(front),
        ))
    });
    let mut rows: Vec<Row<'_>> = rows.collect();
    let spend = |row: &Row<'_>| row.1[0].map_or(0.0, |found| found.value);
    rows.sort_by(|a, b| spend(a).total_cmp(&spend(b)));
    (!rows.is_empty()).then_some(rows)
}
