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
///
/// One that splits at semicolons or tabs starts a cell after each, whatever the quotation marks.
pub(super) fn text(text: &str) -> String {
    let is_formula = |cell: &str| {
        cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@'])
    };
    let mut safe = String::with_capacity(text.len());
    if text.starts_with(['\t', '\r']) {
        safe.push('\'');
    }
    for cell in text.split_inclusive([';', '\t', '\r', '\n']) {
        if is_formula(cell) {
            safe.push('\'');
        }
        safe.push_str(cell);
    }
    safe
}

pub(super) fn number(value: Option<f64>) -> String {
    value.map(precise).unwrap_or_default()
}

fn interval(estimate: Option<Interval>) -> [String; 3] {
    Cell::interval(estimate).map(|cell| cell.for_csv())
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn no_piece_of_a_cell_starts_a_formula() {
        for (written, saved) in [
            ("=1+1", "'=1+1"),
            ("a;=1+1", "a;'=1+1"),
            ("a; \"@b;c\t-2", "a;' \"@b;c\t'-2"),
            ("a\n+1", "a\n'+1"),
            ("a;b=1; 20-30;", "a;b=1; 20-30;"),
        ] {
            assert_eq!(text(written), saved);
        }
    }
}
