//! The Monday choice in large territories, without a look at each sector.

use super::preventive::{Claim, Standing};
use crate::engine::Chains;
use crate::maintenance::districts::Districts;
use crate::maintenance::line::Policy;

/// For a line with one trade, whose posts are its sectors. A district's best sector is that with the most jobs, or
/// else the one whose turn it is.
#[derive(Debug)]
pub(super) struct Turns<'a> {
    districts: &'a Districts,
    /// Each district's sectors, the longest unpicked first. This Monday's picks are not among them.
    order: Chains,
    picked: Vec<usize>,
    /// For each district, its sectors that have had a job since last Monday, with a mark for each of those.
    busy: Vec<Vec<usize>>,
    is_busy: Vec<bool>,
    /// The districts that have any.
    stirred: Vec<usize>,
    /// On Monday each list of `busy` is sorted, the best last, and so many of it may still be free.
    free: Vec<usize>,
}

impl<'a> Turns<'a> {
    pub(super) fn new(districts: &'a Districts) -> Self {
        Self {
            districts,
            order: Chains::default(),
            picked: Vec::new(),
            stirred: Vec::new(),
            busy: vec![Vec::new(); districts.count()],
            is_busy: vec![false; districts.of_place.len()],
            free: vec![0; districts.count()],
        }
    }

    pub(super) fn restart(&mut self) {
        self.order.reset(self.districts.count());
        for (sector, &district) in self.districts.of_place.iter().enumerate() {
            self.order.add_member();
            self.order.push(district, sector);
        }
        self.busy.iter_mut().for_each(Vec::clear);
        self.is_busy.fill(false);
        self.stirred.clear();
        self.free.fill(0);
    }

    pub(super) fn job_arises(&mut self, sector: usize) {
        if !std::mem::replace(&mut self.is_busy[sector], true) {
            let district = self.districts.of_place[sector];
            if self.busy[district].is_empty() {
                self.stirred.push(district);
            }
            self.busy[district].push(sector);
        }
    }

    pub(super) fn open(&mut self, sectors: &[Standing]) {
        self.stirred.retain(|&district| {
            let busy = &mut self.busy[district];
            busy.retain(|&sector| {
                self.is_busy[sector] = sectors[sector].claim.faults() > 0;
                self.is_busy[sector]
            });
            busy.sort_unstable_by_key(|&sector| sectors[sector].claim);
            self.free[district] = busy.len();
            !busy.is_empty()
        });
    }

    pub(super) fn choose(
        &mut self,
        team: usize,
        policy: Policy,
        sectors: &[Standing],
    ) -> Option<usize> {
        let best = self.districts.of_team[team].iter().filter_map(|&district| {
            let busy = &self.busy[district];
            let free = &mut self.free[district];
            while *free > 0 && sectors[busy[*free - 1]].claim.is_taken() {
                *free -= 1;
            }
            let busiest = busy[..*free]
                .last()
                .filter(|_| policy == Policy::MostFaults);
            let sector = busiest.copied().or(self.order.first(district))?;
            Some(sectors[sector].claim.under(policy))
        });
        best.max().map(Claim::sector)
    }

    pub(super) fn pick(&mut self, sector: usize) {
        self.order.remove(sector);
        self.picked.push(sector);
    }

    /// Those of one week take their next turns in file order.
    pub(super) fn close(&mut self) {
        self.picked.sort_unstable();
        for sector in self.picked.drain(..) {
            self.order.push(self.districts.of_place[sector], sector);
        }
    }
}
