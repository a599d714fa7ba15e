//! The report of a fit.

use super::Page;
use crate::report::chart::{Plot, Scale, Series, Style};
use crate::report::fit::FitReport;
use crate::study::Interval;

const MOST_DOTS: usize = 60;
const STEPS: u32 = 40;
const PERCENTAGES: [f64; 11] = [
    0.001, 0.01, 0.1, 1.0, 3.0, 10.0, 25.0, 50.0, 75.0, 95.0, 99.9,
];

pub(crate) fn fit(report: &FitReport<'_>, title: &str, warnings: &[String]) -> Page {
    let answer = match report.fitted().next() {
        Some((law, best)) => format!(
            "The best law is {}. {}",
            report.toml(law, best),
            report.doubts().join(" ")
        ),
        None => "No law fits these records.".into(),
    };
    let mut page = Page::answering(answer).about(
        title,
        format!("{}. The laws are ranked by AICc.", report.census()),
        warnings,
    );
    let note = "A Weibull law is straight here. The dots are Kaplan and Meier's estimate, which assumes no law.";
    page.figure(
        "probability",
        "Probability plot",
        note,
        plot(report).and_then(|plot| plot.chart()),
    );
    page.rows("The laws, best first", &report.rows(), &[1, 3]);
    page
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
            format!("Age ({})", report.unit),
            "Failed by that age (%)".into(),
        ],
        scales: [Scale::Logarithmic, Scale::Labelled(ticks.into())],
        series,
        height: Some(260.0),
    })
}
