//! The followed elements of the groups in which any member may be called on, by a storm or by the calendar.

/// A group's members are numbered through its pool first, and then through its roll.
#[derive(Debug, Default)]
pub(super) struct Rolls {
    of_group: Vec<Vec<u32>>,
    /// For each element, where it stands in its roll.
    places: Vec<u32>,
}

impl Rolls {
    pub(super) fn new(groups: usize) -> Self {
        Self {
            of_group: vec![Vec::new(); groups],
            places: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.of_group.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn enter(&mut self, group: usize, id: usize) {
        self.places.resize(self.places.len().max(id + 1), 0);
        self.places[id] = self.of_group[group].len() as u32;
        self.of_group[group].push(id as u32);
    }

    pub(super) fn strike_off(&mut self, group: usize, id: usize) {
        let roll = &mut self.of_group[group];
        let place = self.places[id];
        roll.swap_remove(place as usize);
        if let Some(&moved) = roll.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }

    /// The element that is this member of a group of `count`, unless that is in the pool.
    pub(super) fn member(&self, group: usize, count: u32, member: u64) -> Option<usize> {
        let roll = &self.of_group[group];
        let pooled = count as usize - roll.len();
        Some(roll[(member as usize).checked_sub(pooled)?] as usize)
    }
}
