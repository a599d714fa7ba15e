//! Each type's store of spares, which corrective repairs draw on.

use std::collections::VecDeque;

use super::trace::Note;
use super::{EventKind, Simulation, draws};
use crate::engine::Time;
use crate::maintenance::line::Spares;

/// What a store has asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Orders {
    used_since_last: u32,
    /// When each that is outstanding arrives, the soonest first.
    deliveries: VecDeque<Time>,
}

impl Orders {
    pub(super) fn clear(&mut self) {
        self.used_since_last = 0;
        self.deliveries.clear();
    }
}

impl<const EXTRAS: bool> Simulation<'_, EXTRAS> {
    /// Sets a spare aside for a call, and tells whether there was one. If not, the call is held,
    /// so that no crew is tied up waiting.
    #[cold]
    pub(super) fn reserve_spare(&mut self, id: usize, spares: &Spares) -> bool {
        let now = self.now();
        let kind = self.pools[self.elements[id].pool].group.kind;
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
        let orders = &mut self.orders[kind];
        orders.used_since_last += 1;
        if orders.used_since_last == spares.order_size {
            orders.used_since_last = 0;
            let delivery =
                now + draws::delay(&spares.lead_time, self.elements[id].life, draws::LEAD_TIME);
            let place = orders
                .deliveries
                .partition_point(|&other| other <= delivery);
            orders.deliveries.insert(place, delivery);
            self.queue.schedule(delivery, EventKind::SparesArrive, kind);
        }
        in_stock
    }

    /// Books how long the held calls have yet to wait, at one `end` of the horizon. A spare is
    /// already on order for each of them.
    pub(super) fn book_waiting_ahead(&mut self, end: usize, now: Time) {
        for (kind, element) in self.line.types.iter().enumerate() {
            let Some(spares) = &element.spares else {
                continue;
            };
            let store = &mut self.ledger.types[kind].store;
            let deliveries = self.orders[kind].deliveries.iter();
            store.waiting_ahead[end] = deliveries
                .flat_map(|&delivery| std::iter::repeat_n(delivery, spares.order_size as usize))
                .take(store.backorders.height() as usize)
                .map(|delivery| (delivery - now).as_f64())
                .sum();
        }
    }

    #[cold]
    pub(super) fn spares_arrive(&mut self, kind: usize) {
        let now = self.now();
        self.orders[kind].deliveries.pop_front();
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
