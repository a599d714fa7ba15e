//! What a log holds for the line, and for each type and sector of a scenario.

use indexmap::IndexMap;

use crate::input::log::{Incident, Log, type_key};
use crate::maintenance::Maintenance;
use crate::records::Placement;

/// Sums over incidents, each weighed by its share.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) failures: f64,
    pub(super) lost_min: f64,
    hours: f64,
    /// The shares of those with a duration, and their squares.
    timed: [f64; 2],
}

pub(super) struct Observed {
    pub(super) line: Tally,
    pub(super) types: Vec<Tally>,
    pub(super) sectors: Vec<Tally>,
    /// The log's types that the scenario lacks, each with its incidents.
    pub(super) other_types: IndexMap<String, u64>,
    pub(super) has_delays: bool,
    pub(super) years: f64,
}

impl Observed {
    pub(super) fn new(log: &Log, placement: &Placement, model: &Maintenance) -> Self {
        let keys = Vec::from_iter(model.types().into_iter().map(|(name, _)| type_key(name)));
        let kinds = Vec::from_iter(
            log.types
                .keys()
                .map(|key| keys.iter().position(|other| other == key)),
        );
        let mut observed = Self {
            line: Tally::default(),
            types: vec![Tally::default(); keys.len()],
            sectors: vec![Tally::default(); model.railway().sectors.len()],
            other_types: IndexMap::new(),
            has_delays: log.has_delays,
            years: log.years(),
        };
        let mut counts = vec![0; kinds.len()];
        for incident in &log.incidents {
            observed.line.add(incident, 1.0);
            match kinds[incident.kind] {
                Some(kind) => observed.types[kind].add(incident, 1.0),
                None => counts[incident.kind] += 1,
            }
            for (sector, share) in placement
                .shares(incident)
                .filter_map(|(sector, share)| Some((sector?, share)))
            {
                observed.sectors[sector].add(incident, share);
            }
        }
        observed.other_types = log
            .types
            .keys()
            .cloned()
            .zip(counts)
            .filter(|&(_, count)| count > 0)
            .collect();
        observed.other_types.sort_by(|_, a, _, b| b.cmp(a));
        observed
    }
}

impl Tally {
    fn add(&mut self, incident: &Incident, share: f64) {
        self.failures += share;
        self.lost_min += share * incident.delay_min;
        if let Some(hours) = incident.hours {
            self.hours += share * hours;
            self.timed[0] += share;
            self.timed[1] += share * share;
        }
    }

    pub(super) fn mft_h(&self) -> Option<f64> {
        (self.timed[0] > 0.0).then(|| self.hours / self.timed[0])
    }

    /// As many whole durations as would give a mean of the same spread.
    pub(super) fn durations(&self) -> usize {
        (self.timed[0].powi(2) / self.timed[1]).round() as usize
    }
}
