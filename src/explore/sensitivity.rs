//! How far each key moves a result, the others staying as they are.

use super::evaluator::Trial;
use super::{Axis, Evaluator};
use crate::error::Result;
use crate::stats::Student;
use crate::study::Interval;

/// How far one key moves a measure: a row of `sensitivity.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The key, or with commas those that move together.
    pub key: String,
    /// The key's value that gives the lowest result, with that result.
    pub lowest: (String, f64),
    /// The same for the highest.
    pub highest: (String, f64),
    /// The paired difference between the two.
    pub swing: Interval,
}

pub(crate) struct Sensitivity {
    /// The measure as the scenario stands, and what would mislead in it.
    pub(crate) base: f64,
    pub(crate) warnings: Vec<String>,
    /// Largest first.
    pub(crate) effects: Vec<Effect>,
}

pub(crate) fn one_at_a_time(
    evaluator: &Evaluator<'_>,
    axes: &[Axis],
    strategy: &str,
    measure: &str,
) -> Result<Sensitivity> {
    let measure = evaluator.measure(measure)?;
    let replications = evaluator.base.replications;
    let study = |axis: &Axis, value: &str| {
        evaluator.study_of(&evaluator.version([(&axis.keys, value)])?, strategy)
    };
    for axis in axes {
        axis.extremes()
            .iter()
            .try_for_each(|value| study(axis, value).map(drop))?;
    }
    let run = |study| {
        let mut trial = Trial::new(study);
        trial.run_to(replications, evaluator).map(|()| trial)
    };
    let base = run(evaluator.study_of(&evaluator.scenario, strategy)?)?;
    let mut effects = Vec::new();
    for axis in axes {
        let trials = axis
            .extremes()
            .into_iter()
            .map(|value| Ok((run(study(axis, &value)?)?, value)));
        let mut trials = trials.collect::<Result<Vec<_>>>()?;
        trials.sort_by(|a, b| a.0.mean(measure).value.total_cmp(&b.0.mean(measure).value));
        let lowest = &trials[0];
        let highest = &trials[trials.len() - 1];
        effects.push(Effect {
            key: axis.keys.name(),
            lowest: (lowest.1.clone(), lowest.0.mean(measure).value),
            highest: (highest.1.clone(), highest.0.mean(measure).value),
            swing: Interval::around(
                highest.0.excess_over(&lowest.0, measure),
                Student { replications },
            ),
        });
    }
    effects.sort_by(|a, b| b.swing.value.total_cmp(&a.swing.value));
    let idle = effects.iter().filter(|effect| effect.swing.value == 0.0);
    let idle = idle.map(|effect| format!("`{}` has no effect at all. Check that `{strategy}` uses it, and does not set it itself.", effect.key));
    Ok(Sensitivity {
        base: base.mean(measure).value,
        warnings: base.warnings(evaluator).into_iter().chain(idle).collect(),
        effects,
    })
}
