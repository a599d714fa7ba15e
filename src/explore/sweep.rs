//! Every combination of some keys' values.

use super::axis::grid;
use super::{Axis, Evaluator};
use crate::error::{Error, Result};
use crate::study::Study;

const MOST_POINTS: usize = 10_000;

/// Each with a value of each axis, the last turning fastest.
pub(crate) fn points(axes: &[Axis]) -> Result<Vec<Vec<&str>>> {
    let sizes: Vec<usize> = axes.iter().map(|axis| axis.values.len()).collect();
    let points = grid(&sizes, MOST_POINTS).ok_or_else(|| {
        Error::input(format!("the grid has over {MOST_POINTS} points"))
            .remedy("take longer steps, or use --one-at-a-time or `fettler optimise`")
    })?;
    let values = |point: Vec<usize>| {
        axes.iter()
            .zip(point)
            .map(|(axis, place)| axis.values[place].as_str())
            .collect()
    };
    Ok(points.into_iter().map(values).collect())
}

pub(crate) fn study_at(evaluator: &Evaluator<'_>, axes: &[Axis], point: &[&str]) -> Result<Study> {
    evaluator.study(&evaluator.version(axes.iter().map(|axis| &axis.keys).zip(point))?)
}
