//! The ranking, and other tables, as text for a person.

use super::columns::align;
use super::number::{counted, decimals, percent};
use super::yes_or_no;
use crate::error::printable;
use crate::study::model::Listing;
use crate::study::{CURRENT, Interval, Rank, Results, Status};

pub(crate) fn ranking(results: &Results) -> String {
    let ranks = results.ranking();
    let column = |of: fn(&Rank) -> Option<Interval>| ranks.iter().map(of).collect::<Vec<_>>();
    let unavailability = with_margins(&column(|rank| Some(rank.unavailability_pct)));
    let reduction = with_margins(&column(|rank| {
        rank.reduction_pct.filter(|_| rank.strategy != CURRENT)
    }));
    let (mtbf, mft) = (
        plain(&column(|rank| rank.mtbf_h)),
        plain(&column(|rank| rank.mft_h)),
    );

    let headings = [
        "",
        "Strategy",
        "Unavailability %",
        "Reduction %",
        "MTBF h",
        "MFT h",
        "Beats next",
    ];
    let mut rows = vec![headings.map(String::from).to_vec()];
    for (place, rank) in ranks.iter().enumerate() {
        let mut row = vec![(place + 1).to_string(), rank.label.clone()];
        row.extend([&unavailability, &reduction, &mtbf, &mft].map(|column| column[place].clone()));
        row.push(yes_or_no(rank.beats_next).into());
        rows.push(row);
    }
    format!(
        "{}\n{} of each strategy, seed {}. ± spans a 95 % interval.\n{}\n{}\n{}{}\n",
        printable(&results.origin.name),
        counted(results.replications(), "replication"),
        results.origin.seed,
        standing(results),
        align(&rows, "", &[0, 2, 3, 4, 5]),
        super::costs::summary(results)
            .map(|costs| costs.to_text() + "\n")
            .unwrap_or_default(),
        printable(&verdict(ranks)),
    )
}

/// A line for each way in which these are not simply the results of a whole run.
fn standing(results: &Results) -> String {
    let shard = results
        .shard
        .map(|shard| format!("This is shard {shard} alone. `fettler merge` joins the shards.\n"));
    let reason = match results.status {
        Status::Complete => None,
        Status::Unfinished => Some("the run has not finished. `run --resume` goes on"),
        Status::Interrupted => Some("the run was interrupted. `run --resume` goes on"),
        Status::TimeLimit => Some("the run reached its time limit. `run --resume` goes on"),
        Status::PartlyMerged => {
            Some("not every shard has finished. Resume the shards, and merge them again")
        }
    };
    let partial = reason.map(|reason| format!("These results are partial: {reason}.\n"));
    let precision = results.goal.precision_pct.zip(results.precision_pct).map(|(wanted, reached)| {
        format!("The widest interval of unavailability is ± {} of its value; {wanted} % was asked for.\n", percent(reached))
    });
    [shard, partial, precision].into_iter().flatten().collect()
}

pub(crate) fn listings(listings: &[Listing]) -> String {
    let shown = |listing: &Listing| {
        format!(
            "{}\n{}",
            printable(&listing.title),
            align(&listing.rows, "  ", &[])
        )
    };
    listings.iter().map(shown).collect::<Vec<_>>().join("\n")
}

/// The answer in a sentence.
fn verdict(ranks: &[Rank]) -> String {
    match ranks {
        [best, next, ..] if best.beats_next != Some(true) => format!(
            "This run cannot tell {} from {}. If they differ, more replications will show it.",
            best.label, next.label
        ),
        [best, _, ..] => match best.reduction_pct.filter(|_| best.strategy != CURRENT) {
            Some(Interval { value, .. }) => {
                format!(
                    "Best: {}, which cuts unavailability by {value:.*} %.",
                    best.label,
                    decimals(value, 3)
                )
            }
            None => "Best: the line as it is. Every strategy raises unavailability.".into(),
        },
        _ => "There is no strategy to compare with the line as it is.".into(),
    }
}

pub(crate) fn with_margin(estimate: Interval) -> String {
    with_margins(&[Some(estimate)]).concat()
}

/// Decimals are shared by the column: two digits of its widest margin, and four of its largest value.
fn with_margins(column: &[Option<Interval>]) -> Vec<String> {
    let margin = |estimate: &Interval| {
        Some((estimate.high? - estimate.value).max(estimate.value - estimate.low?))
    };
    let widest = column
        .iter()
        .flatten()
        .filter_map(margin)
        .fold(0.0, f64::max);
    let places = decimals(widest, 2).max(decimals(largest(column), 4));
    let margin_width = format!("{widest:.places$}").len();
    cells(column, |estimate| match margin(estimate) {
        Some(margin) => format!(
            "{:.places$} ± {margin:margin_width$.places$}",
            estimate.value
        ),
        None => format!("{:.places$}", estimate.value),
    })
}

fn plain(column: &[Option<Interval>]) -> Vec<String> {
    let places = decimals(largest(column), 3);
    cells(column, |estimate| format!("{:.places$}", estimate.value))
}

fn largest(column: &[Option<Interval>]) -> f64 {
    column
        .iter()
        .flatten()
        .map(|estimate| estimate.value.abs())
        .fold(0.0, f64::max)
}

fn cells(column: &[Option<Interval>], show: impl Fn(&Interval) -> String) -> Vec<String> {
    column
        .iter()
        .map(|estimate| estimate.as_ref().map_or("-".into(), &show))
        .collect()
}
