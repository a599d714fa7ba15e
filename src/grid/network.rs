//! A power grid and the railway that it feeds.
//!
//! Everything is held in an order that does not depend on that of the input's rows.

use super::scale::Unit;

pub(super) struct Networks {
    pub(super) grid: Grid,
    pub(super) railway: Railway,
}

pub(super) struct Grid {
    /// Of every power in it.
    pub(super) unit: Unit,
    pub(super) buses: Vec<Bus>,
    pub(super) branches: Vec<Branch>,
    pub(super) regions: Vec<String>,
    /// The share of its rating at which a branch trips.
    pub(super) trip_at: f64,
    /// Whether it is from a MATPOWER case that does more than set a whole field on each line.
    pub(super) has_code: bool,
}

#[derive(Clone)]
pub(super) struct Bus {
    pub(super) name: String,
    pub(super) demand: f64,
    /// Of all its generators together.
    pub(super) capacity: f64,
    pub(super) region: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Branch {
    pub(super) name: String,
    pub(super) ends: [usize; 2],
    /// Its flow is this times the angle between its ends, less its `shift`. Angles are in radians
    /// for each GW of the unit of power.
    pub(super) susceptance: f64,
    pub(super) shift: f64,
    /// It may be infinite.
    pub(super) rating: f64,
}

pub(super) struct Railway {
    pub(super) stations: Vec<Station>,
    pub(super) tracks: Vec<[usize; 2]>,
}

pub(super) struct Station {
    pub(super) name: String,
    /// It has a demand.
    pub(super) bus: usize,
    pub(super) threshold: Option<f64>,
}

/// Which nodes and edges of one network are out of service.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Damage {
    pub(super) nodes: Vec<bool>,
    pub(super) edges: Vec<bool>,
}

impl Damage {
    /// Components are numbered with the nodes first, and the edges after them.
    pub(super) fn of([nodes, edges]: [usize; 2], removed: &[usize]) -> Self {
        let mut damage = Self {
            nodes: vec![false; nodes],
            edges: vec![false; edges],
        };
        for &component in removed {
            match component.checked_sub(nodes) {
                None => damage.nodes[component] = true,
                Some(edge) => damage.edges[edge] = true,
            }
        }
        damage
    }

    /// An edge goes with either of its nodes.
    pub(super) fn spares(&self, edge: usize, ends: [usize; 2]) -> bool {
        !self.edges[edge] && !self.nodes[ends[0]] && !self.nodes[ends[1]]
    }

    /// For each node, the lowest node that it is still joined to.
    pub(super) fn islands(&self, ends: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
        let mut lowest: Vec<usize> = (0..self.nodes.len()).collect();
        for (_, ends) in ends
            .enumerate()
            .filter(|&(edge, ends)| self.spares(edge, ends))
        {
            let [a, b] = ends.map(|mut node| {
                while lowest[node] != node {
                    lowest[node] = lowest[lowest[node]];
                    node = lowest[node];
                }
                node
            });
            lowest[a.max(b)] = a.min(b);
        }
        (0..lowest.len()).for_each(|node| lowest[node] = lowest[lowest[node]]);
        lowest
    }
}

impl Grid {
    pub(super) fn size(&self) -> [usize; 2] {
        [self.buses.len(), self.branches.len()]
    }

    pub(super) fn demands(&self) -> Vec<f64> {
        self.buses.iter().map(|bus| bus.demand).collect()
    }

    pub(super) fn component_name(&self, component: usize) -> String {
        match component.checked_sub(self.buses.len()) {
            None => format!("bus {}", self.buses[component].name),
            Some(branch) => format!("branch {}", self.branches[branch].name),
        }
    }
}

impl Railway {
    pub(super) fn size(&self) -> [usize; 2] {
        [self.stations.len(), self.tracks.len()]
    }

    pub(super) fn component_name(&self, component: usize) -> String {
        match component.checked_sub(self.stations.len()) {
            None => format!("station {}", self.stations[component].name),
            Some(track) => format!(
                "track {}",
                self.tracks[track]
                    .map(|end| self.stations[end].name.as_str())
                    .join("-")
            ),
        }
    }
}
