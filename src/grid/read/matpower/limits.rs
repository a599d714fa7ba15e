//! What a study takes from a case: how much each bus wants, and how much it can generate.

use super::{BusRow, Case, Column};
use crate::error::{Error, Result};
use crate::grid::network::Bus;
use crate::grid::read::grid::{add_generators, gigawatts};

const AREA: Column = (6, "area");
const MOST_OUTPUT: Column = (8, "Pmax");
const LEAST_OUTPUT: Column = (9, "Pmin");

impl Case {
    /// In GW. A capacity may be infinite.
    pub(in crate::grid::read) fn buses(&mut self) -> Result<Vec<Bus>> {
        let bus = |bus: &BusRow| Bus {
            name: bus.number.to_string(),
            demand: bus.connected_load().max(0.0),
            capacity: (-bus.connected_load()).max(0.0),
            region: None,
        };
        let mut buses = Vec::from_iter(self.buses.iter().map(bus));
        let mut capacities = Vec::new();
        let mut has_dispatchable_load = false;
        for (bus, row) in self.running()? {
            let most = row.limit(MOST_OUTPUT)?;
            has_dispatchable_load |=
                most <= 0.0 && row.limit(LEAST_OUTPUT).is_ok_and(|least| least < 0.0);
            capacities.push((bus, gigawatts(most.max(0.0))));
        }
        add_generators(&mut buses, capacities);
        if has_dispatchable_load {
            self.warn("has dispatchable loads among its generators, which are left out");
        }
        if buses.iter().all(|bus| bus.demand == 0.0) {
            return Err(Error::input("the grid has no demand")
                .at(&self.headings[0])
                .remedy("give some bus a Pd above zero"));
        }
        if buses.iter().all(|bus| bus.capacity == 0.0) {
            return Err(Error::input("the grid has no generation")
                .at(&self.headings[1])
                .remedy("put a generator in service, with a Pmax above zero"));
        }
        Ok(buses)
    }

    /// For each bus.
    pub(in crate::grid::read) fn areas(&self) -> Result<Vec<String>> {
        self.buses
            .iter()
            .map(|bus| Ok(bus.row.finite(AREA)?.to_string()))
            .collect()
    }
}
