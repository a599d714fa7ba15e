//! Spells of bad weather.

use crate::engine::Law;

#[derive(Debug)]
pub(crate) struct Storm {
    pub(crate) name: String,
    /// From time zero, and from the end of each.
    pub(crate) between: Law,
    pub(crate) lasts: Law,
    /// For each type.
    pub(crate) factors: Vec<f64>,
    /// For each type, its further failures a tick, of each element.
    pub(crate) rates: Vec<f64>,
    /// The factor on the speed of the crews.
    pub(crate) speed: f64,
    /// In order.
    pub(crate) sectors: Vec<usize>,
}

impl Storm {
    pub(crate) fn reaches(&self, sector: usize) -> bool {
        self.sectors.binary_search(&sector).is_ok()
    }

    pub(crate) fn strikes(&self, sector: usize, kind: usize) -> bool {
        self.rates[kind] > 0.0 && self.reaches(sector)
    }
}
