//! The report of a fit.

use maud::html;

use super::Page;
use crate::report::chart::{Plot, Scale, Series, Style};
use crate::report::counted;
use crate::report::fit::FitReport;
use crate::stats::fit::Fleet;
use crate::study::Interval;

const MOST_GROUPS: usize = 40;
const MOST_DOTS: usize = 60;
const STEPS: u32 = 40;
const PERCENTAGES: [f64; 11] = [
    0.001, 0.01, 0.1, 1.0, 3.0, 10.0, 25.0, 50.0, 75.0, 95.0, 99.9,
];

pub(crate) fn fit(reports: &[FitReport<'_>], title: &str, warnings: &[String]) -> Page {
    let (answer, census) = match reports {
        [whole] if whole.group.is_none() => (answer(whole), format!("{}. ", whole.census())),
        _ => (
            format!("{} fitted apart.", counted(reports.len() as u64, "group")),
            String::new(),
        ),
    };
    let mut method = format!("{census}The laws are ranked by AICc.");
    if reports.len() > MOST_GROUPS {
        method += &format!(" The first {MOST_GROUPS} groups are shown, and fit.csv has them all.");
    }
    let mut page = Page::answering(answer).about(title, method, warnings);
    for report in reports.iter().take(MOST_GROUPS) {
        if let Some(title) = report.title() {
            page.section(&title);
            page.add(html! { p { (report.census()) ". " (self::answer(report)) } });
        }
        match report.fleet {
            Some(fleet) => {
                let note = "The dots are Nelson's estimate, which assumes no law. A curve that bends up shows ageing.";
                page.figure(
                    "mean-failures",
                    "Mean cumulative function",
                    note,
                    mean_failures(report, fleet).and_then(|plot| plot.chart()),
                );
            }
            None => {
                let whose = if report.sample.found > 0.0 {
                    "Turnbull's"
                } else {
                    "Kaplan and Meier's"
                };
                let note = format!(
                    "A Weibull law is straight here. The dots are {whose} estimate, which assumes no law."
                );
                page.figure(
                    "probability",
                    "Probability plot",
                    &note,
                    plot(report).and_then(|plot| plot.chart()),
                );
            }
        }
        page.rows("The laws, best first", &report.rows(), &[1, 3]);
    }
    page
}

fn answer(report: &FitReport<'_>) -> String {
    let offer = report.offer().map(|offer| match offer.restoration_key() {
        Some(key) => format!("{}, with {key}", offer.toml),
        None => offer.toml,
    });
    let first = match (report.verdict(), offer) {
        (None, None) => return "No law fits these records.".into(),
        (None, Some(toml)) => format!("The best law is {toml}."),
        (Some(verdict), None) => verdict,
        (Some(verdict), Some(toml)) => format!("{verdict} It is {toml}."),
    };
    Vec::from_iter(
        [first]
            .into_iter()
            .chain(report.doubts())
            .chain(report.trend()),
    )
    .join(" ")
}

fn mean_failures(report: &FitReport<'_>, fleet: &Fleet) -> Option<Plot> {
    let seen = fleet.mean_failures();
    let &(oldest, most) = seen.last()?;
    let point = |(age, failures): (f64, f64)| (age, Interval::exact(failures));
    let dots = seen
        .iter()
        .rev()
        .step_by(seen.len().div_ceil(MOST_DOTS))
        .copied()
        .map(point);
    let mut series = vec![Series {
        name: "the records".into(),
        style: Style::Dots,
        points: dots.collect(),
    }];
    let ages = Vec::from_iter((0..=STEPS).map(|step| oldest * f64::from(step) / f64::from(STEPS)));
    for candidate in &report.candidates {
        if let Some(failures) = candidate.expected_failures(&ages, 5.0 * most + 20.0) {
            let curve = ages
                .iter()
                .copied()
                .zip(failures)
                .filter(|&(_, failures)| failures <= 1.5 * most);
            series.push(Series {
                name: candidate.law.into(),
                style: Style::Line,
                points: curve.map(point).collect(),
            });
        }
    }
    Some(Plot {
        titles: [
            format!("Age ({})", report.unit.name()),
            "Failures of an asset by that age".into(),
        ],
        series,
        height: Some(260.0),
        ..Plot::default()
    })
}

fn plot(report: &FitReport<'_>) -> Option<Plot> {
    let seen = report.sample.hazards();
    let (&(youngest, least), &(oldest, most)) = (seen.first()?, seen.last()?);
    let point = |(age, hazard): (f64, f64)| (age, Interval::exact(hazard.ln()));
    // The early failures are spread widest on these axes, so the first ones are all kept.
    let stride = seen.len().div_ceil(MOST_DOTS);
    let dots = seen
        .iter()
        .enumerate()
        .filter(|(place, _)| *place < 10 || place % stride == 0)
        .map(|(_, &seen)| point(seen));
    let mut series = vec![Series {
        name: "the records".into(),
        style: Style::Dots,
        points: dots.collect(),
    }];
    for candidate in report
        .candidates
        .iter()
        .filter(|candidate| candidate.fit.is_ok())
    {
        let ages = (0..=STEPS)
            .map(|step| youngest * (oldest / youngest).powf(f64::from(step) / f64::from(STEPS)));
        let hazards = ages
            .filter_map(|age| Some((age, candidate.hazard_by(age)?)))
            .filter(|(_, hazard)| (least / 5.0..most * 5.0).contains(hazard));
        series.push(Series {
            name: candidate.law.into(),
            style: Style::Line,
            points: hazards.map(point).collect(),
        });
    }
    let ticks =
        PERCENTAGES.map(|percent| ((-(-percent / 100.0).ln_1p()).ln(), percent.to_string()));
    Some(Plot {
        titles: [
            format!("Age ({})", report.unit.name()),
            "Failed by that age (%)".into(),
        ],
        scales: [Scale::Logarithmic, Scale::Labelled(ticks.into())],
        series,
        height: Some(260.0),
    })
}
