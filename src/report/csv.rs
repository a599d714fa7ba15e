//! `ranking.csv` and `metrics.csv`.

use std::io::{self, Write};

use super::Cell;
use super::number::precise;
use crate::study::{Interval, Metric, Results};

pub(super) fn ranking(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let mut headings = vec![
        "rank",
        "strategy",
        "label",
        "unavailability_pct",
        "unavailability_low_pct",
        "unavailability_high_pct",
        "reduction_pct",
        "reduction_low_pct",
        "reduction_high_pct",
        "mtbf_h",
        "mft_h",
        "beats_next",
        "replications",
    ];
    if !results.is_of_a_line() {
        headings.extend(["ranked_by", "value", "low", "high"]);
    }
    table.write_record(headings)?;
    for (place, rank) in results.ranking().iter().enumerate() {
        let mut row = vec![
            (place + 1).to_string(),
            text(&rank.strategy),
            text(&rank.label),
        ];
        row.extend(interval(
            Some(rank.headline).filter(|_| results.is_of_a_line()),
        ));
        row.extend(interval(rank.reduction_pct));
        row.extend(
            [rank.mtbf_h, rank.mft_h]
                .map(|estimate| number(estimate.map(|estimate| estimate.value))),
        );
        row.push(super::yes_or_no(rank.beats_next).into());
        row.push(results.replications().to_string());
        if !results.is_of_a_line() {
            row.push(text(&results.headline.label()));
            row.extend(interval(Some(rank.headline)));
        }
        table.write_record(row)?;
    }
    table.flush()
}

pub(super) fn metrics(metrics: &[Metric], out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record([
        "strategy", "scope", "item", "metric", "value", "low", "high",
    ])?;
    for metric in metrics {
        let names =
            [&metric.strategy, &metric.scope, &metric.item, &metric.name].map(|name| text(name));
        table.write_record(names.into_iter().chain(interval(metric.estimate)))?;
    }
    table.flush()
}

/// A spreadsheet would take some texts for formulas. An apostrophe before them keeps them text.
pub(super) fn text(text: &str) -> String {
    let risky =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if risky {
        format!("'{text}")
    } else {
        text.into()
    }
}

pub(super) fn number(value: Option<f64>) -> String {
    value.map(precise).unwrap_or_default()
}

fn interval(estimate: Option<Interval>) -> [String; 3] {
    Cell::interval(estimate).map(|cell| cell.for_csv())
}
