//! How often each strategy takes each rank, when inputs are known only as ranges or from few records.

use indexmap::IndexMap;

use super::{Axis, Evaluator};
use crate::engine::Key;
use crate::error::Result;
use crate::stats::wilson;

pub(crate) struct InputDraw {
    /// For each axis.
    pub(crate) values: Vec<String>,
    /// Each parameter of a law of `current` that has an `uncertainty`, with its value.
    pub(crate) parameters: Vec<(String, String)>,
    /// For each strategy, in file order.
    pub(crate) results: Vec<f64>,
    warnings: Vec<String>,
}

/// Draws the inputs by Latin hypercube, and runs every strategy on each draw.
pub(crate) fn sample(
    evaluator: &Evaluator<'_>,
    axes: &[Axis],
    samples: u64,
    measure: &str,
) -> Result<Vec<InputDraw>> {
    let measure = &evaluator.base.headlines[evaluator.measure(measure)?];
    for axis in axes {
        axis.extremes().iter().try_for_each(|value| {
            evaluator
                .study(&evaluator.version([(&axis.keys, value)])?)
                .map(drop)
        })?;
    }
    let root = Key::from_seed(evaluator.base.origin.seed).child(Key::name("uncertain inputs"));
    let draws: Vec<Vec<String>> = axes
        .iter()
        .map(|axis| stratified(axis, samples, root.child(Key::name(&axis.keys.name()))))
        .collect();
    let study = |index: usize| {
        let values = draws.iter().map(|draws| &draws[index]);
        let version = evaluator.version(axes.iter().map(|axis| &axis.keys).zip(values))?;
        evaluator
            .study(&version.drawing(root.child(Key::name("measured inputs")).child(index as u64)))
    };
    (0..samples as usize).try_for_each(|index| study(index).map(drop))?;
    let run = |index: usize| {
        let mut study = study(index)?;
        // A seed for each draw lets the simulation's noise average out over the draws.
        study.origin.seed = root.child(index as u64).below(u64::MAX);
        let results = evaluator.run(&study)?;
        let value = |name: &str| {
            results
                .value_of(name, measure)
                .map_or(f64::INFINITY, |found| found.value)
        };
        Ok(InputDraw {
            values: draws.iter().map(|draws| draws[index].clone()).collect(),
            parameters: study.strategies[0]
                .model
                .data()
                .into_iter()
                .flat_map(|data| &data.uncertain)
                .flat_map(|input| input.drawn.clone())
                .collect(),
            results: study
                .strategies
                .iter()
                .map(|strategy| value(&strategy.name))
                .collect(),
            warnings: evaluator.own_warnings(&results),
        })
    };
    (0..samples as usize).map(run).collect()
}

/// The first of each sort of warning, with the number of draws that gave one.
pub(crate) fn warnings(draws: &[InputDraw]) -> Vec<String> {
    // Two of a sort differ only in their figures, and in the names that they quote.
    let sort = |warning: &str| {
        let prose = String::from_iter(warning.split('`').step_by(2));
        prose.replace(|c: char| !c.is_alphabetic(), "")
    };
    let mut sorts = IndexMap::new();
    for draw in draws {
        let own = draw.warnings.iter().map(|warning| (sort(warning), warning));
        for (sort, warning) in IndexMap::<_, _>::from_iter(own) {
            sorts.entry(sort).or_insert((0, draw, warning)).0 += 1;
        }
    }
    let told = |(count, draw, warning): (usize, &InputDraw, &String)| {
        let example = match &draw.values[..] {
            [] => String::new(),
            values => format!(", as at {}", values.join(", ")),
        };
        format!("in {count} of {} draws{example}: {warning}", draws.len())
    };
    sorts.into_values().map(told).collect()
}

/// One value from each of so many equal slices of the axis, in random order.
fn stratified(axis: &Axis, samples: u64, key: Key) -> Vec<String> {
    let mut slices: Vec<u64> = (0..samples).collect();
    slices.sort_by_key(|&slice| key.child(slice).below(u64::MAX));
    let value =
        |slice: u64| axis.at((slice as f64 + key.child(slice).child(0).uniform()) / samples as f64);
    slices.into_iter().map(value).collect()
}

/// For each rank from the best, a strategy's probability of it, with the bounds of a 95 % interval.
/// Strategies that tie share their ranks evenly.
pub(crate) fn rank_probabilities(
    samples: &[InputDraw],
    strategy: usize,
    highest_first: bool,
) -> Vec<[f64; 3]> {
    let mut times = vec![0.0; samples.first().map_or(0, |sample| sample.results.len())];
    for InputDraw { results, .. } in samples {
        let better = results
            .iter()
            .filter(|&&other| other < results[strategy])
            .count();
        let tied = results
            .iter()
            .filter(|&&other| other == results[strategy])
            .count();
        times[better..better + tied]
            .iter_mut()
            .for_each(|times| *times += 1.0 / tied as f64);
    }
    if highest_first {
        times.reverse();
    }
    times
        .into_iter()
        .map(|times| wilson(times, samples.len() as f64))
        .collect()
}
