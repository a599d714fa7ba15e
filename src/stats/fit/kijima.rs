//! A Weibull law whose repairs take a share of the age away: Kijima's second model (1989).
//!
//! With the restoration given, each gap is a life that is first seen at its virtual age.

use super::profile::{Profile, Trial};
use super::{Fit, Fleet, RESTORATION, Sample, Unfit, weibull};

const GRID: u32 = 24;
/// Some restoration can make the virtual ages of a few failures all but equal, and the likelihood then has no bound.
const STEEPEST: f64 = 50.0;

/// `sample` holds the fleet's failures.
pub(super) fn fit(fleet: &Fleet, sample: &Sample) -> Result<Fit, Unfit> {
    sample.require(5, 3)?;
    if !fleet.has_repairs() {
        return Err(Unfit::NoRepairs);
    }
    // The likelihood turns most sharply near the two ends.
    let grid = (0..=GRID)
        .map(|step| f64::from(step) / f64::from(GRID))
        .map(|share| share * share * (3.0 - 2.0 * share));
    let trial = |restoration| trial(fleet, restoration);
    let profile = Profile::search(grid, &trial);
    profile
        .best()
        .covariance
        .filter(|_| profile.best().values[0] < STEEPEST)
        .ok_or(Unfit::NoPeak)?;
    Ok(Fit {
        parameters: vec![
            profile.parameter(0, "shape"),
            profile.parameter(1, "scale"),
            profile.searched(RESTORATION),
        ],
        log_likelihood: profile.best().log_likelihood,
        covariance: profile.covariance(),
    })
}

fn trial(fleet: &Fleet, restoration: f64) -> Trial<2> {
    let fit = weibull::fit(&fleet.lives(restoration))
        .ok()
        .filter(|fit| fit.log_likelihood.is_finite());
    Trial {
        at: restoration,
        log_likelihood: fit.as_ref().map_or(f64::MIN, |fit| fit.log_likelihood),
        values: [0, 1].map(|place| fit.as_ref().map_or(1.0, |fit| fit.parameters[place].value)),
        covariance: fit
            .map(|fit| [0, 1].map(|row| [0, 1].map(|column| fit.covariance[row][column]))),
    }
}
