//! The three experiments. A replication is one trial at every point of each.
//!
//! The components are put in a random order, and each fraction removes so many from the front. So
//! the points of a curve share their random numbers, and the curve is smoother than independent trials give.

use std::sync::atomic::{AtomicBool, Ordering};

use super::cascade::{Service, Supply};
use super::network::Damage;
use super::point::Point;
use super::{Vulnerability, metrics};
use crate::engine::{Halt, Key, Time};
use crate::study::model::{Recorder, Simulator, TraceSink};

pub(super) const TRACE_COLUMNS: [&str; 5] =
    ["experiment", "point", "removed", "tripped", "stations_lost"];

pub(super) struct Experiments {
    pub(super) curves: Vec<Curve>,
    /// The name of each row of the results, which is worked out once.
    pub(super) rows: Vec<metrics::Row>,
}

/// Ever more of the grid is removed, with all else fixed.
pub(super) struct Curve {
    pub(super) experiment: &'static str,
    pub(super) region: Option<usize>,
    pub(super) rail_fraction: f64,
    /// In order.
    pub(super) power_fractions: Vec<f64>,
    /// The components of the grid that may be removed.
    pub(super) candidates: Vec<usize>,
}

/// One trial at one point. There is none where a dispatch failed.
pub(super) struct Outcome {
    pub(super) fdns: f64,
    /// For each threshold.
    pub(super) services: Vec<Service>,
}

pub(super) struct Trials<'a> {
    study: &'a Vulnerability,
    intact: Service,
    /// For each curve, for each of its points.
    outcomes: Vec<Vec<Option<Outcome>>>,
    /// The cascades of this replication. Curves often meet the same damage and the same demand.
    known: Vec<(Damage, Vec<f64>, Cascade)>,
    cascades: u64,
}

/// The final supply, and the branches that tripped.
type Cascade = Option<(Supply, Vec<usize>)>;

/// The floor of the product, which rounding must not pull below a whole number.
pub(super) fn removals(fraction: f64, components: usize) -> usize {
    (fraction * components as f64 + 1e-9) as usize
}

/// A component's place depends on its name, so one that a strategy adds disturbs no other, unless
/// it renumbers the unnamed branches beside it.
fn shuffled(
    components: impl Iterator<Item = usize>,
    name: impl Fn(usize) -> String,
    key: Key,
) -> Vec<usize> {
    let mut order: Vec<usize> = components.collect();
    order.sort_by_cached_key(|&component| key.child(Key::name(&name(component))).below(u64::MAX));
    order
}

impl Curve {
    pub(super) fn point(
        &self,
        study: &Vulnerability,
        power: Option<f64>,
        threshold: Option<f64>,
    ) -> Point {
        Point {
            power,
            threshold,
            rail: (self.experiment == "joint").then_some(self.rail_fraction),
            region: self
                .region
                .map(|region| study.networks.grid.regions[region].clone()),
        }
    }
}

impl<'a> Trials<'a> {
    pub(super) fn new(study: &'a Vulnerability) -> Self {
        let railway = &study.networks.railway;
        let blank = |curve: &Curve| curve.power_fractions.iter().map(|_| None).collect();
        Self {
            study,
            intact: railway.service(&Damage::of(railway.size(), &[])),
            outcomes: study.experiments.curves.iter().map(blank).collect(),
            known: Vec::new(),
            cascades: 0,
        }
    }

    pub(super) fn record(&self, recorder: &mut dyn Recorder) {
        metrics::record(self.study, &self.intact, &self.outcomes, recorder);
    }

    /// Gives the number of cascades worked out.
    pub(super) fn run(
        &mut self,
        key: Key,
        abandon: &AtomicBool,
        mut sink: Option<TraceSink<'_>>,
    ) -> Result<u64, Halt> {
        let study = self.study;
        let grid = &self.study.networks.grid;
        let railway = &self.study.networks.railway;
        let rail_order = shuffled(
            0..railway.size().iter().sum(),
            |component| railway.component_name(component),
            key,
        );
        self.known.clear();
        self.cascades = 0;
        for (number, curve) in study.experiments.curves.iter().enumerate() {
            let order = shuffled(
                curve.candidates.iter().copied(),
                |component| grid.component_name(component),
                key,
            );
            let rail_removed = &rail_order[..removals(curve.rail_fraction, rail_order.len())];
            let rail_damage = Damage::of(railway.size(), rail_removed);
            let before = railway.service(&rail_damage);
            let demands = railway.adjust(&grid.demands(), &before);
            for (place, &fraction) in curve.power_fractions.iter().enumerate() {
                if abandon.load(Ordering::Relaxed) {
                    return Err(Halt::Abandoned);
                }
                let removed = &order[..removals(fraction, order.len())];
                let damage = Damage::of(grid.size(), removed);
                let cascade = self.cascade(&damage, &demands);
                let outcome = cascade.as_ref().map(|(supply, _)| Outcome {
                    fdns: supply.fdns(&demands),
                    services: study
                        .thresholds
                        .iter()
                        .map(|&threshold| {
                            railway.service_on(
                                supply,
                                &demands,
                                &damage,
                                (&rail_damage, &before),
                                threshold,
                            )
                        })
                        .collect(),
                });
                if let Some(sink) = &mut sink {
                    let removed = removed
                        .iter()
                        .map(|&component| grid.component_name(component))
                        .chain(
                            rail_removed
                                .iter()
                                .map(|&component| railway.component_name(component)),
                        );
                    let tripped =
                        cascade
                            .as_ref()
                            .map_or("a dispatch failed".into(), |(_, tripped)| {
                                listed(
                                    tripped
                                        .iter()
                                        .map(|&branch| grid.branches[branch].name.clone()),
                                )
                            });
                    let lost = outcome
                        .iter()
                        .flat_map(|outcome| {
                            railway.stations.iter().zip(&outcome.services[0].losses)
                        })
                        .filter(|(_, loss)| loss.is_some());
                    let point = curve
                        .point(study, Some(fraction), study.thresholds[0])
                        .to_string();
                    sink(
                        Time::ZERO,
                        &[
                            curve.experiment,
                            &point,
                            &listed(removed),
                            &tripped,
                            &listed(lost.map(|(station, _)| station.name.clone())),
                        ],
                    );
                }
                self.outcomes[number][place] = outcome;
            }
        }
        Ok(self.cascades)
    }

    fn cascade(&mut self, damage: &Damage, demands: &[f64]) -> &Cascade {
        const MOST_KNOWN: usize = 250;
        if self.known.len() == 2 * MOST_KNOWN {
            self.known.drain(..MOST_KNOWN);
        }
        let place = self
            .known
            .iter()
            .position(|(other, wanted, _)| other == damage && wanted == demands);
        let place = place.unwrap_or_else(|| {
            self.cascades += 1;
            let mut tripped = Vec::new();
            let supply = self
                .study
                .networks
                .grid
                .cascade(damage.clone(), demands, |round| {
                    tripped.extend(round.overloads.iter().map(|&(branch, _)| branch))
                });
            self.known.push((
                damage.clone(),
                demands.into(),
                supply.map(|supply| (supply, tripped)),
            ));
            self.known.len() - 1
        });
        &self.known[place].2
    }
}

fn listed(names: impl Iterator<Item = String>) -> String {
    Vec::from_iter(names).join("; ")
}

impl Simulator for Trials<'_> {
    fn replicate(
        &mut self,
        key: Key,
        abandon: &AtomicBool,
        recorder: &mut dyn Recorder,
    ) -> Result<u64, Halt> {
        let cascades = self.run(key, abandon, None)?;
        self.record(recorder);
        Ok(cascades)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_product_that_should_be_whole_is_not_rounded_down() {
        assert_eq!(
            [(0.29, 100), (0.57, 100), (0.7, 10), (0.1, 128), (1.0, 37)]
                .map(|(fraction, all)| super::removals(fraction, all)),
            [29, 57, 7, 12, 37]
        );
    }
}
