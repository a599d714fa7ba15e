//! `fettler optimise`.

use clap::{ArgGroup, Args};

use super::{Findings, Shared};
use crate::cli::percentage;
use crate::error::{Error, Result};
use crate::explore::Axis;
use crate::explore::optimise::{Optimum, Problem, Verdict, optimise as search};
use crate::report::html::Page;
use crate::report::{Cell, Sheet, counted, terminal};
use crate::store::OPTIMUM;
use crate::study::model::SPEND;

const UNAVAILABILITY: &str = "unavailability_pct";
const COST: &str = "annual_cost";

#[derive(Args)]
#[command(group(ArgGroup::new("space").required(true).multiple(true)), after_help = "Examples:
  fettler optimise line.toml --target 99.2% --vary teams.day.count=1..3 --choose supervision_centre,surveillance_system
  fettler optimise line.toml --budget 1200000 --vary inspections.coach.every=1week..8weeks:1week")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// Keys and their values, as for `sweep` (repeatable)
    #[arg(long, value_name = "KEY=VALUES", group = "space")]
    vary: Vec<String>,
    /// Strategies of which any may be bought and combined
    #[arg(
        long,
        value_name = "STRATEGY,...",
        value_delimiter = ',',
        group = "space"
    )]
    choose: Vec<String>,
    /// The least availability to accept, as in 99.2%
    #[arg(long, value_name = "P%", value_parser = percentage, conflicts_with = "budget")]
    target: Option<f64>,
    /// The most to spend in a year, downtime not counted
    #[arg(long, value_name = "AMOUNT", value_parser = amount)]
    budget: Option<f64>,
    /// The measure to make least [default: what the strategies are ranked by, or annual_cost if there are costs and no budget]
    #[arg(long, value_name = "MEASURE", alias = "minimize")]
    minimise: Option<String>,
}

fn amount(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|amount: &f64| amount.is_finite() && *amount >= 0.0)
        .ok_or("write a bare number, as in 1200000")
}

pub(in crate::cli) fn optimise(arguments: &Arguments) -> Result<()> {
    let axes = arguments.shared.axes(&arguments.vary)?;
    let target = arguments
        .target
        .map(|availability| (UNAVAILABILITY, 100.0 - availability));
    let limit = target.or(arguments.budget.map(|budget| (SPEND, budget)));
    arguments
        .shared
        .explore("optimise", Vec::new(), |lab, folder| {
            let by_cost = target.is_some() || (limit.is_none() && lab.base.has_metric(COST));
            let headline = lab.base.headlines[0].label();
            let minimise = match &arguments.minimise {
                Some(measure) => measure,
                None if by_cost => COST,
                None if lab.base.highest_first() => {
                    return Err(Error::input(format!(
                        "`optimise` makes a measure least, but the scenario wants `{headline}` high"
                    ))
                    .remedy("add a measure of the opposite, and name it with --minimise"));
                }
                None => &headline,
            };
            let optimum = search(
                lab,
                &Problem {
                    axes: &axes,
                    improvements: &arguments.choose,
                    minimise,
                    limit,
                },
            )?;

            let mut sheet = Sheet::new(["what", "name", "choice", "value", "low", "high"]);
            let mut choice = |what, name: &str, choice: &str| {
                sheet.push(
                    [what, name, choice]
                        .map(Cell::text)
                        .into_iter()
                        .chain(Cell::interval(None)),
                )
            };
            axes.iter()
                .zip(&optimum.values)
                .for_each(|(axis, value)| choice("key", &axis.keys.name(), value));
            for name in &arguments.choose {
                choice(
                    "improvement",
                    name,
                    if optimum.improvements.contains(name) {
                        "yes"
                    } else {
                        "no"
                    },
                );
            }
            if let Some((name, _)) = limit {
                let met = match optimum.verdict {
                    Verdict::Meets => "met",
                    Verdict::Borderline => "borderline",
                    Verdict::Misses => "not met",
                };
                choice("limit", name, met);
            }
            for (name, found) in &optimum.measures {
                sheet.push(
                    ["measure", name, ""]
                        .map(Cell::text)
                        .into_iter()
                        .chain(Cell::interval(Some(*found))),
                );
            }
            let skipped = (optimum.invalid > 0).then(|| {
                format!(
                    "{} skipped as invalid. `fettler sweep` with the same --vary shows why.",
                    counted(optimum.invalid as u64, "candidate")
                )
            });
            let goal = if target.is_some() {
                "the target"
            } else {
                "the budget"
            };
            let (text, mut page) = describe(&optimum, &axes, limit.map(|_| goal));
            page.table("The choice, and its measures on fresh seeds", &sheet);
            Ok(Findings {
                text,
                page,
                files: vec![folder.draft(OPTIMUM, |out| sheet.write_csv(out))?],
                warnings: optimum.warnings.iter().cloned().chain(skipped).collect(),
            })
        })
}

fn describe(optimum: &Optimum, axes: &[Axis], goal: Option<&str>) -> (String, Page) {
    let tried = counted(optimum.tried as u64, "candidate");
    let headline = match (goal, optimum.verdict) {
        (None, _) => format!("The best of {tried}:"),
        (Some(goal), Verdict::Meets) => format!("The best of {tried} that meets {goal}:"),
        (Some(goal), Verdict::Borderline) => format!(
            "The best of {tried} is too near {goal} to tell if it meets it. More replications would:"
        ),
        (Some(goal), Verdict::Misses) => {
            format!("Nothing among {tried} meets {goal}. The nearest is:")
        }
    };
    let mut choices = Sheet::new(["Key", "Value"]);
    axes.iter()
        .zip(&optimum.values)
        .for_each(|(axis, value)| choices.push([Cell::Text(axis.keys.name()), Cell::text(value)]));
    optimum
        .improvements
        .iter()
        .for_each(|name| choices.push(["buy", name].map(Cell::text)));
    let measures = optimum.measures.iter().map(|(name, found)| {
        format!(
            "On fresh seeds, {name} is {}.\n",
            terminal::with_margin(*found)
        )
    });
    let local = if optimum.exhaustive {
        ""
    } else {
        "There were too many candidates to try all. No single change does better than this.\n"
    };
    let settings = axes
        .iter()
        .zip(&optimum.values)
        .map(|(axis, value)| format!("{} = {value}", axis.keys.name()));
    let chosen = Vec::from_iter(
        settings.chain(
            optimum
                .improvements
                .iter()
                .map(|name| format!("buy {name}")),
        ),
    );
    let page = Page::answering(format!(
        "{headline} {}. {local}",
        if chosen.is_empty() {
            "buy nothing".into()
        } else {
            chosen.join(", ")
        }
    ));
    (
        format!(
            "{headline}\n\n{}\n{}{local}",
            choices.to_text(),
            measures.collect::<String>()
        ),
        page,
    )
}
