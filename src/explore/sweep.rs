//! Every combination of some keys' values.

use super::axis::grid;
use super::{Axis, Evaluator};
use crate::error::{Error, Result};
use crate::study::Results;

const MOST_POINTS: usize = 10_000;

/// Checks every point, then runs each and hands its values and results to `take`.
pub(crate) fn sweep(
    evaluator: &Evaluator<'_>,
    axes: &[Axis],
    mut take: impl FnMut(&[&str], &Results) -> Result<()>,
) -> Result<()> {
    let sizes: Vec<usize> = axes.iter().map(|axis| axis.values.len()).collect();
    let points = grid(&sizes, MOST_POINTS).ok_or_else(|| {
        Error::input(format!("the grid has over {MOST_POINTS} points"))
            .remedy("take longer steps, or use --one-at-a-time or `fettler optimise`")
    })?;
    let values = |point: &[usize]| -> Vec<&str> {
        axes.iter()
            .zip(point)
            .map(|(axis, &place)| axis.values[place].as_str())
            .collect()
    };
    let study = |point: &[usize]| {
        evaluator.study(&evaluator.version(axes.iter().map(|axis| &axis.keys).zip(values(point)))?)
    };
    points.iter().try_for_each(|point| study(point).map(drop))?;
    points
        .iter()
        .try_for_each(|point| take(&values(point), &evaluator.run(&study(point)?)?))
}
