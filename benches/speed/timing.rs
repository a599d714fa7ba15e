//! Side-by-side measurement.

use crate::Outcome;

/// Contenders take turns in each round, so a busy spell on the machine slows them alike.
const ROUNDS: u64 = 7;

/// What one turn cost, and what it found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) seconds: f64,
    pub(crate) replications: u64,
    pub(crate) events: u64,
    pub(crate) unavailability_pct: f64,
    /// Known only for the `fettler` command, and only on Linux.
    pub(crate) peak_megabytes: Option<f64>,
}

impl Turn {
    pub(crate) fn seconds_each(&self) -> f64 {
        self.seconds / self.replications as f64
    }
}

/// For each contender, its turns. Each is given the round's number as a seed.
pub(crate) fn take_turns<T, const N: usize>(
    contenders: [&dyn Fn(u64) -> Outcome<T>; N],
) -> Outcome<[Vec<T>; N]> {
    take_turns_over(ROUNDS, contenders)
}

pub(crate) fn take_turns_over<T, const N: usize>(
    rounds: u64,
    contenders: [&dyn Fn(u64) -> Outcome<T>; N],
) -> Outcome<[Vec<T>; N]> {
    let mut turns = [const { Vec::new() }; N];
    for round in 1..=rounds {
        for (contender, turns) in contenders.iter().zip(&mut turns) {
            turns.push(contender(round)?);
        }
    }
    Ok(turns)
}

pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The median over the rounds of a measure of `turns`, as a multiple of that of `base`.
pub(crate) fn ratio<T>(turns: &[T], base: &[T], measure: impl Fn(&T) -> f64) -> f64 {
    median(
        turns
            .iter()
            .zip(base)
            .map(|(turn, base)| measure(turn) / measure(base)),
    )
}
