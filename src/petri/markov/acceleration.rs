//! Anderson's acceleration of an iteration, for two runs side by side.
//!
//! It finds the mix of the last few iterates whose steps come nearest to cancelling, and goes on
//! from there. Everything is a relative change, so probabilities stay positive, small ones count as
//! much as large ones, and single precision is enough.

use rayon::prelude::*;

const MEMORY: usize = 4;

/// A value for each run.
type Pair = [f32; 2];

pub(super) struct Acceleration {
    states: Vec<History>,
    steps: usize,
    /// For each run, the products of the changes of step with one another.
    products: [[[f64; MEMORY]; MEMORY]; 2],
}

#[derive(Clone, Default)]
struct History {
    /// Where the last step began, how far it went, and what was added to it.
    start: [f64; 2],
    step: Pair,
    leap: Pair,
    /// How each of the last few steps, and the point at which it ended, differed from the one before.
    step_changes: [Pair; MEMORY],
    end_changes: [Pair; MEMORY],
}

impl Acceleration {
    pub(super) fn new(values: &[[f64; 2]]) -> Self {
        Self {
            states: values
                .iter()
                .map(|&start| History {
                    start,
                    ..History::default()
                })
                .collect(),
            steps: 0,
            products: Default::default(),
        }
    }

    /// Moves on from `values`, which the iteration has reached since the last call, and scales them.
    /// Gives the largest relative change that the iteration had made.
    pub(super) fn leap(
        &mut self,
        values: &mut [[f64; 2]],
        scales: [f64; 2],
        negligible: f64,
    ) -> f64 {
        let slot = self.steps % MEMORY;
        let is_first = self.steps == 0;
        // Short sums in single precision lose little, and the processor does several at once.
        let record = |(histories, values): (&mut [History], &[[f64; 2]])| {
            let mut newest = [[0.0_f32; 2]; MEMORY];
            let mut steps = [[0.0_f32; 2]; MEMORY];
            let mut largest = 0.0_f32;
            for (history, value) in histories.iter_mut().zip(values) {
                let step = [0, 1].map(|run| {
                    ((value[run] * scales[run] - history.start[run])
                        / (history.start[run] + negligible))
                        .min(1.0) as f32
                });
                let change = if is_first {
                    [0.0; 2]
                } else {
                    [0, 1].map(|run| step[run] - history.step[run])
                };
                history.step_changes[slot] = change;
                history.end_changes[slot] = [0, 1].map(|run| history.leap[run] + step[run]);
                history.step = step;
                largest = if step[0].abs() > largest {
                    step[0].abs()
                } else {
                    largest
                };
                for (earlier, (newest, steps)) in history
                    .step_changes
                    .iter()
                    .zip(newest.iter_mut().zip(&mut steps))
                {
                    *newest = [0, 1].map(|run| newest[run] + earlier[run] * change[run]);
                    *steps = [0, 1].map(|run| steps[run] + earlier[run] * step[run]);
                }
            }
            (newest, steps, largest)
        };
        let parts: Vec<_> = self
            .states
            .par_chunks_mut(256)
            .zip(values.par_chunks(256))
            .with_min_len(64)
            .map(record)
            .collect();
        let mut with_newest = [[0.0; 2]; MEMORY];
        let mut with_step = [[0.0; 2]; MEMORY];
        for (newest, steps, _) in &parts {
            for (at, run) in (0..MEMORY).flat_map(|at| [(at, 0), (at, 1)]) {
                with_newest[at][run] += f64::from(newest[at][run]);
                with_step[at][run] += f64::from(steps[at][run]);
            }
        }
        self.steps += 1;
        let shares = [0, 1].map(|run| {
            for (at, product) in with_newest.iter().enumerate() {
                (self.products[run][at][slot], self.products[run][slot][at]) =
                    (product[run], product[run]);
            }
            least_squares(self.products[run], with_step.map(|product| product[run]))
        });
        self.states
            .par_iter_mut()
            .zip(values)
            .with_min_len(1 << 14)
            .for_each(|(history, value)| {
                let back = |run: usize| {
                    (0..MEMORY)
                        .map(|at| shares[run][at] * history.end_changes[at][run])
                        .sum::<f32>()
                };
                history.leap = [0, 1].map(|run| (-back(run)).clamp(-0.5, 1.0));
                *value = [0, 1]
                    .map(|run| value[run] * scales[run] * (1.0 + f64::from(history.leap[run])));
                history.start = *value;
            });
        parts.iter().map(|part| part.2).fold(0.0, f32::max).into()
    }
}

/// Solves the normal equations. A direction that adds nothing to those before it gets no share.
fn least_squares(
    mut products: [[f64; MEMORY]; MEMORY],
    mut wanted: [f64; MEMORY],
) -> [f32; MEMORY] {
    let floors: [f64; MEMORY] = std::array::from_fn(|at| 1e-5 * products[at][at]);
    let mut shares = [0.0; MEMORY];
    for pivot in 0..MEMORY {
        if products[pivot][pivot] <= floors[pivot] {
            continue;
        }
        for row in pivot + 1..MEMORY {
            let factor = products[row][pivot] / products[pivot][pivot];
            let above = products[pivot];
            products[row]
                .iter_mut()
                .zip(above)
                .for_each(|(product, above)| *product -= factor * above);
            wanted[row] -= factor * wanted[pivot];
        }
    }
    for row in (0..MEMORY)
        .rev()
        .filter(|&row| products[row][row] > floors[row])
    {
        shares[row] = (wanted[row]
            - (row + 1..MEMORY)
                .map(|later| products[row][later] * shares[later])
                .sum::<f64>())
            / products[row][row];
    }
    shares.map(|share| share as f32)
}
