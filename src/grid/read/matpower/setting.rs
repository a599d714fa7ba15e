//! What a power flow takes from a case: the output that is set, and the buses that make up the balance.

use super::{Case, Column, PV, REFERENCE};
use crate::error::{Error, Result};

const OUTPUT: Column = (1, "Pg");
const ANGLE: Column = (8, "Va");

/// For each bus.
pub(in crate::grid) struct Setting {
    /// In GW: its generation less its demand.
    pub(in crate::grid) injections: Vec<f64>,
    has_generator: Vec<bool>,
}

impl Case {
    pub(in crate::grid) fn setting(&self) -> Result<Setting> {
        let mut setting = Setting {
            injections: self.buses.iter().map(|bus| -bus.connected_load()).collect(),
            has_generator: vec![false; self.buses.len()],
        };
        for (bus, row) in self.running()? {
            setting.injections[bus] += row.finite(OUTPUT)? / 1e3;
            setting.has_generator[bus] = true;
        }
        Ok(setting)
    }

    /// The buses of an island that make up its balance: one or more.
    ///
    /// As in MATPOWER's `bustypes`, they are its reference buses that have a generator in service, or
    /// else the first PV bus in the file that has one.
    pub(in crate::grid) fn references(
        &mut self,
        island: &[usize],
        setting: &Setting,
    ) -> Result<Vec<usize>> {
        let running = |kind: f64| {
            let mut buses = island.to_vec();
            buses.retain(|&bus| self.buses[bus].kind == kind && setting.has_generator[bus]);
            buses
        };
        let references = running(REFERENCE);
        if !references.is_empty() {
            return Ok(references);
        }
        let stand_in = running(PV)
            .into_iter()
            .min_by_key(|&bus| self.buses[bus].place);
        let first = island[0];
        if let Some(bus) = stand_in {
            self.warn(&format!(
                "has no reference bus with a generator in service in the island of bus {}, so that bus makes up \
                 the balance. Give another the type 3 to choose it",
                self.bus_name(bus)
            ));
        } else if island.iter().any(|&bus| setting.injections[bus] != 0.0) {
            if island.len() > 1 {
                return Err(self
                    .island_error(first, "has no reference bus with a generator in service")
                    .remedy("give the type 3 to a bus with a generator in service, or the type 4 to all its buses"));
            }
            self.warn(&format!(
                "has no branch in service to bus {}, whose power is left out. Join it, or give it the type 4",
                self.bus_name(first)
            ));
        }
        Ok(vec![stand_in.unwrap_or(first)])
    }

    /// In radians.
    pub(in crate::grid) fn angle(&self, bus: usize) -> Result<f64> {
        Ok(self.buses[bus].row.finite(ANGLE)?.to_radians())
    }

    pub(in crate::grid) fn bus_name(&self, bus: usize) -> String {
        self.buses[bus].number.to_string()
    }

    pub(in crate::grid) fn island_error(&self, bus: usize, predicate: &str) -> Error {
        Error::input(format!(
            "the island of bus {} {predicate}",
            self.bus_name(bus)
        ))
        .at(&self.buses[bus].row.span)
    }
}
