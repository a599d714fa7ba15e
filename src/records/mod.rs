//! What an incident log says of a railway, and how far a later one may differ. It knows no scenario.
//!
//! `docs/method/logs.md` states the methods.

mod bisection;
mod callouts;
mod durations;
mod placement;
mod prediction;
mod rates;
mod renamings;
mod week;

pub(crate) use self::callouts::{crews_needed, speed_kmh};
pub(crate) use self::durations::{Durations, Shape};
pub use self::placement::Unmatched;
pub(crate) use self::placement::{Gazetteer, Placement};
pub(crate) use self::prediction::{count_interval, mean_interval, total_interval};
pub(crate) use self::rates::{Factors, rate_for};
pub(crate) use self::renamings::renamings;
pub(crate) use self::week::levels_of_the_week;
