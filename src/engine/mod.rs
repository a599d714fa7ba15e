//! Discrete-event machinery that knows no railway.

mod calendar;
mod chains;
mod clock;
mod law;
mod queue;
mod race;
mod random;
mod seasons;
mod stream;
#[cfg(test)]
pub(crate) mod testing;
mod time;
mod watchdog;

pub(crate) use calendar::{Calendar, MINUTES_IN_DAY, MINUTES_IN_WEEK};
pub(crate) use chains::Chains;
pub(crate) use clock::WeeklyClock;
pub(crate) use law::{Empirical, Law};
pub(crate) use queue::{Event, EventQueue, Phase, RANKS};
pub(crate) use race::Race;
pub(crate) use random::{Chance, Key};
pub(crate) use seasons::Seasons;
pub(crate) use stream::Stream;
pub(crate) use time::Time;
pub(crate) use watchdog::{Halt, Watchdog};
