//! Accumulators and confidence intervals, which know no railway.

mod estimate;
pub(crate) mod fit;
mod histogram;
mod moments;
mod poisson;
mod regression;
mod student;
mod sum;

pub(crate) use estimate::{Estimate, Linearised, Scale};
pub(crate) use histogram::Histogram;
pub(crate) use moments::Moments;
pub(crate) use poisson::garwood;
pub(crate) use regression::{FEWEST_REPLICATIONS, Regression};
pub(crate) use student::{Student, wilson};
