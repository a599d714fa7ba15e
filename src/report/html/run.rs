//! The report of a run, of any kind of model.

use super::{Page, line, net, vulnerability};
use crate::report::chart::{Bar, Bars, Scale};
use crate::report::{counted, terminal};
use crate::study::illustrations::{Illustrations, Picture};
use crate::study::{CURRENT, Metric, Rank, Results};

pub(crate) fn run(results: &Results, illustrations: &Illustrations) -> Page {
    let has_rivals = results.ranking().len() > 1;
    let is_grid = results.kind.name == "vulnerability";
    let standing = match results.value_of(CURRENT, &results.headline) {
        Some(found) if results.is_of_a_line() => format!(
            "As it is, the line is down {} % of the time.",
            terminal::shown(found, 4)
        ),
        _ if is_grid => vulnerability::answer(results),
        Some(found) => format!(
            "As the net is, {} is {}.",
            results.headline.label(),
            terminal::shown(found, 4)
        ),
        None => "No time passed in any replication.".into(),
    };
    let answer = if has_rivals {
        format!("{} {standing}", terminal::verdict(results))
    } else {
        standing
    };
    let method = format!(
        "{} of each strategy, seed {}. ± and whiskers span 95 % intervals, which cover the simulation's noise and not errors in the inputs. {}",
        counted(results.replications(), "replication"),
        results.origin.seed,
        terminal::standing(results)
    );
    let mut page = Page::answering(answer).about(&results.origin.name, method, results.warnings());
    if has_rivals || results.is_of_a_line() {
        ranking(&mut page, results);
    }
    match &illustrations.picture {
        _ if is_grid => vulnerability::add(&mut page, results),
        Some(Picture::Line(sectors)) => line::add(&mut page, results, sectors),
        Some(Picture::Net(drawing)) => {
            net::add(&mut page, &current(results.metrics()), Some(drawing), &[])
        }
        None if results.is_of_a_line() => line::add(&mut page, results, &[]),
        None => net::add(&mut page, &current(results.metrics()), None, &[]),
    }
    page.replays(&illustrations.replays);
    page.listings("Inputs", &illustrations.inputs);
    page
}

pub(super) fn current(metrics: &[Metric]) -> Vec<&Metric> {
    metrics
        .iter()
        .filter(|metric| metric.strategy == CURRENT)
        .collect()
}

/// A bar for each strategy that has a value of this metric, best first.
pub(super) fn by_strategy(results: &Results, [scope, item, name]: [&str; 3]) -> Vec<Bar> {
    let bar = |rank: &Rank| {
        let found = results.metric(&rank.strategy, scope, item, name)?;
        Some(
            Bar::new(&rank.label, found)
                .muted(rank.strategy == CURRENT)
                .of_row([&rank.strategy, scope, item, name]),
        )
    };
    results.ranking().iter().filter_map(bar).collect()
}

/// A bar for each item that has a value of this metric, largest first.
pub(super) fn by_item(metrics: &[&Metric], scope: &str, name: &str) -> Vec<Bar> {
    let mut found: Vec<_> = metrics
        .iter()
        .filter(|metric| metric.scope == scope && metric.name == name)
        .filter_map(|metric| Some((metric, metric.estimate?)))
        .collect();
    found.sort_by(|a, b| b.1.value.total_cmp(&a.1.value));
    found
        .into_iter()
        .map(|(metric, found)| {
            Bar::new(&metric.item, found).of_row([&metric.strategy, scope, &metric.item, name])
        })
        .collect()
}

fn ranking(page: &mut Page, results: &Results) {
    let headline = &results.headline;
    let (axis, scale) = if results.is_of_a_line() {
        (line::DOWN_AXIS.into(), Scale::FromZero)
    } else {
        (headline.label(), Scale::Close)
    };
    let bars = by_strategy(results, [&headline.scope, &headline.item, &headline.name]);
    page.section("Ranking");
    page.figure(
        "ranking",
        "The strategies, best first",
        "",
        Bars { bars, axis, scale }.chart(),
    );
    if results.ranking().len() > 1 {
        let bars = by_strategy(results, [&headline.scope, &headline.item, "reduction_pct"]);
        let axis = "Reduction from the current value (%)".into();
        let chart = Bars {
            bars,
            axis,
            scale: Scale::FromZero,
        }
        .chart()
        .filter(|_| !results.highest_first);
        page.figure(
            "reduction",
            "What each gains",
            "The strategies use common random numbers, so these intervals are narrower than their own.",
            chart,
        );
    }
    let (rows, numeric) = crate::report::ranking::table(results).shown();
    page.rows("The ranking in full", &rows, &numeric);
}
