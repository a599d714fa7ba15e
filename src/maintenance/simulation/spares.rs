//! Each type's store of spares, which corrective repairs draw on.

use super::trace::Note;
use super::{Happening, Simulation, draws};
use crate::engine::Time;
use crate::maintenance::line::Spares;

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// Sets a spare aside for a call, and tells whether there was one. If not, the call is held,
    /// so that no crew is tied up waiting.
    #[cold]
    pub(super) fn reserve_spare(&mut self, id: usize, spares: &Spares) -> bool {
        let (now, kind) = (self.now(), self.pools[self.elements[id].pool].group.kind);
        let store = &mut self.ledger.types[kind].store;
        store.demands += 1;
        self.elements[id].spare_wait = Time::ZERO;
        let in_stock = store.on_shelf.height() > 0;
        if in_stock {
            store.on_shelf.fall(now);
        } else {
            store.stock_outs += 1;
            store.backorders.rise(now);
            self.lists.push(self.backorders_of(kind), id);
            self.note(Note::StockOut { id });
        }
        // Demands come one at a time, so every order is of the same size.
        self.used_since_order[kind] += 1;
        if self.used_since_order[kind] == spares.order_size {
            self.used_since_order[kind] = 0;
            let lead_time =
                draws::delay(&spares.lead_time, self.elements[id].life, draws::LEAD_TIME);
            self.queue
                .schedule(now + lead_time, Happening::SparesArrive, kind);
        }
        in_stock
    }

    #[cold]
    pub(super) fn spares_arrive(&mut self, kind: usize) {
        let now = self.now();
        self.note(Note::SparesArrive { kind });
        for _ in 0..self.line.types[kind]
            .spares
            .as_ref()
            .map_or(0, |spares| spares.order_size)
        {
            let held = self.lists.first(self.backorders_of(kind));
            let store = &mut self.ledger.types[kind].store;
            let Some(id) = held else {
                store.on_shelf.rise(now);
                continue;
            };
            store.backorders.fall(now);
            self.lists.remove(id);
            let element = &mut self.elements[id];
            element.spare_wait = now - element.since - element.call_delay;
            self.offer_call(id);
        }
    }
}
