//! Many versions of one scenario: sweeps, sensitivity, uncertain inputs, optimisation, calibration.
//!
//! Each version is the scenario with some overrides, run by the one driver. Versions share a seed,
//! so they use common random numbers.

mod axis;
pub(crate) mod calibrate;
mod evaluator;
pub(crate) mod optimise;
pub(crate) mod pages;
mod quantity;
mod race;
pub(crate) mod sensitivity;
mod step;
pub(crate) mod sweep;
pub(crate) mod uncertainty;

pub(crate) use self::axis::{Axis, Keys};
pub(crate) use self::evaluator::Evaluator;
pub(crate) use self::step::{Step, Supervisor};
