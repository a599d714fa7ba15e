//! The rows of the results, and what one replication adds to each.

use super::Vulnerability;
use super::cascade::{Loss, Service};
use super::experiments::{Curve, Outcome, removals};
use crate::study::model::{Checks, Contribution, Headline, Recorder};

const MODES: [(&str, Loss); 3] = [
    ("share_bus_removed", Loss::BusRemoved),
    ("share_load_shed", Loss::LoadShed),
    ("share_disconnected", Loss::Disconnected),
];

pub(super) struct Row {
    name: Headline,
    curve: usize,
    threshold: usize,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// At a point of the curve.
    At(usize, Measure),
    Failures(usize),
    Area(Measure),
    /// Of the accessibility loss, over that at the first threshold.
    AreaRatio,
}

#[derive(Clone, Copy)]
enum Measure {
    AccessibilityLoss,
    Fdns,
    StationsLost(Option<usize>),
    Share(Loss),
}

/// The first curve's area at the first threshold comes first, and ranks the strategies.
pub(super) fn rows(study: &Vulnerability) -> Vec<Row> {
    let grid = &study.networks.grid;
    let mut rows = Vec::new();
    for (number, curve) in study.experiments.curves.iter().enumerate() {
        for (threshold, &level) in study.thresholds.iter().enumerate() {
            let mut add = |power, name: &str, source| {
                let name = Headline::new(
                    [
                        curve.experiment,
                        &curve.point(study, power, level).to_string(),
                        name,
                    ],
                    !matches!(source, Source::AreaRatio),
                );
                rows.push(Row {
                    name,
                    curve: number,
                    threshold,
                    source,
                });
            };
            add(
                None,
                "area_accessibility_loss",
                Source::Area(Measure::AccessibilityLoss),
            );
            add(None, "area_ratio", Source::AreaRatio);
            add(None, "area_fdns", Source::Area(Measure::Fdns));
            for (point, power) in curve.power_fractions.iter().copied().map(Some).enumerate() {
                let mut at = |name: &str, measure| add(power, name, Source::At(point, measure));
                at("accessibility_loss", Measure::AccessibilityLoss);
                at("fdns", Measure::Fdns);
                at("stations_lost", Measure::StationsLost(None));
                for (region, name) in grid
                    .regions
                    .iter()
                    .enumerate()
                    .filter(|_| curve.region.is_some())
                {
                    at(
                        &format!("stations_lost_in_{name}"),
                        Measure::StationsLost(Some(region)),
                    );
                }
                MODES
                    .into_iter()
                    .for_each(|(name, mode)| at(name, Measure::Share(mode)));
                add(power, "failed_dispatches", Source::Failures(point));
            }
        }
    }
    rows
}

pub(super) fn headlines(study: &Vulnerability) -> Vec<Headline> {
    let areas = study
        .experiments
        .rows
        .iter()
        .filter(|row| matches!(row.source, Source::Area(_)));
    areas.map(|row| row.name.clone()).collect()
}

pub(super) fn record(
    study: &Vulnerability,
    intact: &Service,
    outcomes: &[Vec<Option<Outcome>>],
    recorder: &mut dyn Recorder,
) {
    let grid = &study.networks.grid;
    let railway = &study.networks.railway;
    let value = |measure, outcome: &Option<Outcome>, threshold: usize| {
        let (outcome, service) = outcome
            .as_ref()
            .map(|outcome| (outcome, &outcome.services[threshold]))?;
        let count = |is_counted: &dyn Fn(usize, Loss) -> bool| {
            service
                .losses
                .iter()
                .enumerate()
                .filter(|&(station, loss)| loss.is_some_and(|loss| is_counted(station, loss)))
                .count() as f64
        };
        match measure {
            Measure::AccessibilityLoss => Some(service.accessibility_loss(intact)),
            Measure::Fdns => Some(outcome.fdns),
            Measure::StationsLost(region) => Some(count(&|station, _| {
                region.is_none() || grid.buses[railway.stations[station].bus].region == region
            })),
            Measure::Share(mode) => {
                (service.lost() > 0).then(|| count(&|_, loss| loss == mode) / service.lost() as f64)
            }
        }
    };
    // A trial that has no value is left out of the mean.
    let totals = |value: Option<f64>| value.map_or([0.0; 2], |value| [value, 1.0]);
    for &Row {
        ref name,
        curve,
        threshold,
        source,
    } in &study.experiments.rows
    {
        let outcomes = &outcomes[curve];
        let curve = &study.experiments.curves[curve];
        let area_of = |measure, threshold| {
            area(
                &curve.power_fractions,
                outcomes
                    .iter()
                    .map(|outcome| value(measure, outcome, threshold)),
            )
        };
        let sample = match source {
            Source::At(point, measure)
                if matches!(measure, Measure::StationsLost(_)) || is_certain(curve, point) =>
            {
                Contribution::Ratio(totals(value(measure, &outcomes[point], threshold)))
            }
            Source::At(point, measure) => {
                Contribution::Share(totals(value(measure, &outcomes[point], threshold)))
            }
            Source::Failures(point) => Contribution::Ratio([outcomes[point].is_none().into(), 1.0]),
            Source::Area(measure) => Contribution::Ratio(totals(area_of(measure, threshold))),
            Source::AreaRatio => Contribution::Ratio(
                [threshold, 0]
                    .map(|threshold| area_of(Measure::AccessibilityLoss, threshold).unwrap_or(0.0)),
            ),
        };
        recorder.metric(&name.scope, &name.item, &name.name, sample);
    }
    recorder.check(
        "",
        "",
        "failed",
        Contribution::Ratio([
            outcomes
                .iter()
                .flatten()
                .filter(|outcome| outcome.is_none())
                .count() as f64,
            1.0,
        ]),
    );
    let at_rest = || {
        study
            .experiments
            .curves
            .iter()
            .zip(outcomes)
            .find(|(curve, _)| curve.power_fractions[0] == 0.0 && curve.rail_fraction == 0.0)?
            .1[0]
            .as_ref()
    };
    recorder.check(
        "",
        "",
        "lost_at_rest",
        Contribution::Ratio([
            at_rest().map_or(0.0, |outcome| outcome.services[0].lost() as f64),
            1.0,
        ]),
    );
}

/// Whether every trial removes the same, so that a value of 0 or 1 is exact and not merely unbeaten.
fn is_certain(curve: &Curve, point: usize) -> bool {
    let removed = removals(curve.power_fractions[point], curve.candidates.len());
    curve.rail_fraction == 1.0
        || (curve.rail_fraction == 0.0 && [0, curve.candidates.len()].contains(&removed))
}

/// By trapezoids. With one point, it is the value there.
fn area(fractions: &[f64], values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let values: Vec<f64> = values.collect::<Option<_>>()?;
    let strips = fractions
        .windows(2)
        .zip(values.windows(2))
        .map(|(across, up)| (across[1] - across[0]) * (up[0] + up[1]) / 2.0);
    Some(if values.len() == 1 {
        values[0]
    } else {
        strips.sum()
    })
}

pub(super) fn warnings(checks: &Checks<'_>) -> Vec<String> {
    let total = |name| checks.totals(name).map(|(_, total)| total).sum::<f64>();
    let warnings = [
        (total("failed") > 0.0).then(|| {
            format!("a dispatch did not converge in {} trials, which are left out of the means; `failed_dispatches` says where. Look for a phase shift that overloads a loop by itself, or a reactance far from the rest.", total("failed"))
        }),
        (total("lost_at_rest") > 0.0).then(|| "stations are lost with nothing removed. `fettler outage`, with no component, shows why.".into()),
    ];
    warnings.into_iter().flatten().collect()
}
