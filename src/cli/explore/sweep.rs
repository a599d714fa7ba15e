//! `fettler sweep`.

use std::io;

use clap::Args;

use super::{Findings, Shared};
use crate::error::{Error, Result, printable};
use crate::explore::pages::{self, Curves};
use crate::explore::uncertainty::{rank_probabilities, sample};
use crate::explore::{Axis, Lab, sensitivity, sweep};
use crate::report::{Cell, Sheet};
use crate::store::{Folder, RANKS, SAMPLES, SENSITIVITY, SWEEP};
use crate::study::CURRENT;

#[derive(Args)]
#[command(after_help = "Examples:
  fettler sweep line.toml --vary teams.day.base_km=380..476:8 --vary teams.day.count=1,2
  fettler sweep line.toml --one-at-a-time --vary teams.day.speed_kmh=50%..150% --vary monitoring.detection=0,0.1
  fettler sweep line.toml --uncertain 200 --replications 20 --vary teams.day.speed_kmh=40..80")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// Keys and their values: KEY=A,B,C or KEY=LOW..HIGH[:STEP]. Percentages scale the written value (repeatable)
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    /// Run only this strategy, beside `current` (repeatable). With --one-at-a-time, the strategy to study
    #[arg(long, value_name = "STRATEGY")]
    only: Vec<String>,
    /// Vary each key by itself, and list their effects, largest first
    #[arg(long, group = "mode")]
    one_at_a_time: bool,
    /// Draw the keys from their ranges N times, and give each strategy's probability of each rank
    #[arg(long, value_name = "N", group = "mode", value_parser = clap::value_parser!(u64).range(2..=100_000))]
    uncertain: Option<u64>,
    /// What the effects or ranks are of: a column of replications.csv that is a mean [default: what the strategies are ranked by]
    #[arg(long, requires = "mode")]
    measure: Option<String>,
}

pub(in crate::cli) fn sweep(arguments: &Arguments) -> Result<()> {
    let axes = arguments.shared.axes(&arguments.vary)?;
    if arguments.one_at_a_time && arguments.only.len() > 1 {
        return Err(Error::input("--one-at-a-time studies one strategy").remedy("give --only once"));
    }
    arguments
        .shared
        .explore("sweep", arguments.only.clone(), |lab, folder| {
            let measure = arguments
                .measure
                .clone()
                .unwrap_or_else(|| lab.base.headlines[0].label());
            let strategy = arguments.only.first().map_or(CURRENT, String::as_str);
            match arguments.uncertain {
                Some(samples) => ranks(lab, &axes, samples, &measure, folder),
                None if arguments.one_at_a_time => effects(lab, &axes, strategy, &measure, folder),
                None => grid(lab, &axes, folder),
            }
        })
}

fn headings<'a>(
    before: &'a [&str],
    axes: &'a [Axis],
    after: &'a [&str],
) -> impl Iterator<Item = String> + 'a {
    let owned = |names: &'a [&str]| names.iter().map(|&name| String::from(name));
    owned(before)
        .chain(axes.iter().map(|axis| axis.keys.name()))
        .chain(owned(after))
}

/// The file is streamed, since it has every metric of every point.
fn grid(lab: &Lab<'_>, axes: &[Axis], folder: &Folder) -> Result<Findings> {
    let headline = &lab.base.headlines[0];
    let [now, best] = match headline.label().as_str() {
        "unavailability_pct" => ["Unavailability % now".into(), "Its unavailability %".into()],
        label => [format!("{label} now"), "Its value".into()],
    };
    let has_rivals = lab.base.strategies.len() > 1;
    let columns = if has_rivals {
        [&now, "Best strategy", &best]
    } else {
        [&now, "low", "high"]
    };
    let mut summary = Sheet::new(headings(&[], axes, &columns));
    let mut warnings = Vec::new();
    let (mut swept, mut curves) = (
        Ok(()),
        Curves::new(axes.iter().map(|axis| axis.keys.name()).collect()),
    );
    let file = folder.draft(SWEEP, |out| {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(
            headings(
                &[],
                axes,
                &[
                    "strategy", "scope", "item", "metric", "value", "low", "high",
                ],
            )
            .map(|name| Cell::Text(name).for_csv()),
        )?;
        swept = sweep::sweep(lab, axes, |values, results| {
            let point = || values.iter().map(|&value| Cell::text(value));
            for metric in results.metrics() {
                let names =
                    [&metric.strategy, &metric.scope, &metric.item, &metric.name].map(Cell::text);
                let row = point()
                    .chain(names)
                    .chain(Cell::interval(metric.estimate))
                    .map(|cell| cell.for_csv());
                table.write_record(row).map_err(|cause| {
                    Error::cannot_write(&folder.path().join(SWEEP), &io::Error::from(cause))
                })?;
            }
            curves.add(values, results);
            let now = Cell::interval(results.value_of(CURRENT, headline));
            summary.push(point().chain(match results.ranking().first() {
                Some(best) if has_rivals => [
                    now[0].clone(),
                    Cell::text(&best.label),
                    Cell::of(best.headline.value),
                ],
                _ => now,
            }));
            warnings.extend(
                results
                    .warnings()
                    .iter()
                    .filter(|warning| !lab.base.origin.warnings.contains(warning))
                    .map(|warning| format!("at {}: {warning}", values.join(", "))),
            );
            Ok(())
        });
        table.flush()
    })?;
    swept?;
    Ok(Findings {
        text: summary.to_text(),
        page: curves.page(&headline.label(), &summary),
        files: vec![file],
        warnings,
    })
}

fn effects(
    lab: &Lab<'_>,
    axes: &[Axis],
    strategy: &str,
    measure: &str,
    folder: &Folder,
) -> Result<Findings> {
    let sensitivity::Sensitivity {
        base,
        warnings,
        effects,
    } = sensitivity::one_at_a_time(lab, axes, strategy, measure)?;
    let mut sheet = Sheet::new([
        "key",
        "lowest_at",
        "lowest",
        "highest_at",
        "highest",
        "swing",
        "swing_low",
        "swing_high",
    ]);
    let mut page = pages::sensitivity(&effects, measure, base);
    for effect in effects {
        let ends = [effect.lowest, effect.highest]
            .into_iter()
            .flat_map(|(at, result)| [Cell::Text(at), Cell::of(result)]);
        sheet.push(
            [Cell::Text(effect.key)]
                .into_iter()
                .chain(ends)
                .chain(Cell::interval(Some(effect.swing))),
        );
    }
    page.table("The effects", &sheet);
    Ok(Findings {
        page,
        text: format!(
            "Effects on {measure} of {}, which is {base:.4} as written:\n\n{}",
            printable(strategy),
            sheet.to_text()
        ),
        files: vec![folder.draft(SENSITIVITY, |out| sheet.write_csv(out))?],
        warnings,
    })
}

fn ranks(
    lab: &Lab<'_>,
    axes: &[Axis],
    samples: u64,
    measure: &str,
    folder: &Folder,
) -> Result<Findings> {
    let (samples, strategies) = (sample(lab, axes, samples, measure)?, &lab.base.strategies);
    let mut draws = Sheet::new(headings(&["sample"], axes, &["strategy", measure]));
    for (number, sample) in (1_u32..).zip(&samples) {
        for (strategy, &result) in strategies.iter().zip(&sample.results) {
            let values = sample.values.iter().map(Cell::text);
            draws.push(
                [Cell::of(number.into())]
                    .into_iter()
                    .chain(values)
                    .chain([Cell::text(&strategy.name), Cell::of(result)]),
            );
        }
    }

    let highest_first = lab.base.highest_first() && measure == lab.base.headlines[0].label();
    let mut odds: Vec<_> = strategies
        .iter()
        .enumerate()
        .map(|(index, strategy)| (strategy, rank_probabilities(&samples, index, highest_first)))
        .collect();
    let mean_rank = |odds: &[[f64; 3]]| {
        odds.iter()
            .enumerate()
            .map(|(rank, chance)| rank as f64 * chance[0])
            .sum::<f64>()
    };
    odds.sort_by(|a, b| mean_rank(&a.1).total_cmp(&mean_rank(&b.1)));
    let mut file = Sheet::new(["strategy", "rank", "probability", "low", "high"]);
    let mut summary = Sheet::new(
        ["Strategy".into(), "best".into()]
            .into_iter()
            .chain((2..=strategies.len()).map(|rank| format!("rank {rank}"))),
    );
    let mut page = pages::ranks(
        odds.iter()
            .map(|(strategy, odds)| {
                (
                    strategy.label.clone(),
                    odds.iter().map(|chance| Some(chance[0])).collect(),
                )
            })
            .collect(),
        measure,
    );
    for (strategy, odds) in odds {
        for (rank, chance) in (1_u32..).zip(&odds) {
            file.push(
                [Cell::text(&strategy.name), Cell::of(rank.into())]
                    .into_iter()
                    .chain(chance.map(Cell::of)),
            );
        }
        summary.push(
            [Cell::text(&strategy.label)].into_iter().chain(
                odds.iter()
                    .map(|chance| Cell::of((100.0 * chance[0]).round())),
            ),
        );
    }
    page.table("The chances, with their intervals", &file);
    Ok(Findings {
        page,
        text: format!(
            "The chance in % of each rank by {measure}, over {} draws of the inputs:\n\n{}",
            samples.len(),
            summary.to_text()
        ),
        files: vec![
            folder.draft(RANKS, |out| file.write_csv(out))?,
            folder.draft(SAMPLES, |out| draws.write_csv(out))?,
        ],
        warnings: Vec::new(),
    })
}
