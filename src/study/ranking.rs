//! The order of the strategies, and how sure it is.

use super::outline::Outline;
use super::{Interval, Pairs, Results};
use crate::stats::{Estimate, Linearised, Scale};

pub(super) const REDUCTION: &str = "reduction_pct";

/// A row of `ranking.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rank {
    /// The strategy's key, or `current`.
    pub strategy: String,
    /// Its label, or else its key.
    pub label: String,
    /// What it is ranked by. For a line, that is its unavailability in percent, or with a timetable the minutes
    /// lost a year, unless `simulation.rank_by` names another metric.
    pub headline: Interval,
    /// How far that lies below the value of `current`, unless that is zero. For a line, positive is better
    /// whichever way the metric goes.
    pub reduction_pct: Option<Interval>,
    /// A line's mean time between failures, if there was any.
    pub mtbf_h: Option<Interval>,
    /// A line's mean failure time, if any failure ended.
    pub mft_h: Option<Interval>,
    /// Whether it is significantly better than the next in the ranking, which the last one lacks.
    pub beats_next: Option<bool>,
}

/// A strategy's reduction of the first metric of `current`, in percent, from paired replications.
pub(super) fn reduction(pairs: Pairs<'_>, strategy: usize) -> Option<Estimate> {
    let current = pairs.first(0)?;
    let share = current.minus(&pairs.first(strategy)?).over(&current)?;
    Some(pairs.estimate(&share.times(100.0 * current.value().signum())))
}

/// The same for a headline that is not the first metric. Positive is better.
fn gain(pairs: Pairs<'_>, strategy: usize, results: &Results) -> Option<Interval> {
    let current = pairs.headline(0)?;
    let fall = current.minus(&pairs.headline(strategy)?);
    let (share, most) = match (results.highest_first, results.shortfall()) {
        (false, _) => (fall.over(&current)?, 100.0),
        (true, Some(_)) => (
            fall.over(&current.minus(&Linearised::constant(1.0)))?,
            100.0,
        ),
        (true, None) => (fall.over(&current)?.times(-1.0), f64::INFINITY),
    };
    let scale = Scale::Linear(f64::NEG_INFINITY, most);
    Some(Interval::new(
        pairs.estimate(&share.times(100.0)),
        pairs.student().half_width(),
        scale,
    ))
}

/// Best first, and in file order where values are equal.
pub(super) fn rank(outline: &Outline, pairs: Pairs<'_>, results: &Results) -> Vec<Rank> {
    let sign = if results.highest_first { -1.0 } else { 1.0 };
    let entry = |index: usize| {
        let reported = results.value_of(&outline.strategies[index].name, &results.headline)?;
        let ratio = pairs.headline(index).map(|headline| headline.times(sign));
        // Mean times that stop at the horizon are equal, and their ratios then set the order.
        let value = sign * reported.value;
        let place = (value, ratio.as_ref().map_or(value, |ratio| ratio.value()));
        Some((index, ratio.filter(|_| reported.is_bounded()), place))
    };
    let mut order: Vec<_> = (0..outline.strategies.len()).filter_map(entry).collect();
    order.sort_by(|(.., a), (.., b)| (a.0.total_cmp(&b.0)).then(a.1.total_cmp(&b.1)));

    // The data choose which strategies are neighbours, so every pair counts as a comparison.
    let comparisons = order.len() * order.len().saturating_sub(1) / 2;
    let critical = pairs.student().critical(comparisons);
    let rows = order
        .iter()
        .enumerate()
        .filter_map(|(place, (index, headline, _))| {
            let strategy = &outline.strategies[*index];
            let of_whole = |name| results.of_whole(&strategy.name, name);
            let next = order.get(place + 1);
            Some(Rank {
                strategy: strategy.name.clone(),
                label: strategy.label.clone(),
                headline: results.value_of(&strategy.name, &results.headline)?,
                reduction_pct: if pairs.is_ranked_apart() {
                    gain(pairs, *index, results)
                } else {
                    results.metric(
                        &strategy.name,
                        &results.headline.scope,
                        &results.headline.item,
                        REDUCTION,
                    )
                },
                mtbf_h: of_whole("mtbf_h"),
                mft_h: of_whole("mft_h"),
                beats_next: next.map(|(other, next, _)| match (headline, next) {
                    (Some(headline), Some(next)) => {
                        pairs.estimate(&next.minus(headline)).is_positive(critical)
                    }
                    _ => are_apart(
                        results,
                        [*index, *other].map(|one| &outline.strategies[one].name),
                    ),
                }),
            })
        });
    rows.collect()
}

/// Whether two strategies' intervals do not meet.
fn are_apart(results: &Results, strategies: [&String; 2]) -> bool {
    let bounds = strategies.map(|strategy| {
        let headline = results.value_of(strategy, &results.headline)?;
        headline.low.zip(headline.high)
    });
    matches!(bounds, [Some(one), Some(other)] if one.1 < other.0 || other.1 < one.0)
}
