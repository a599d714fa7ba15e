//! The two factorisations that flows and dispatches need.

use rsparse::data::{Nmrc, Sprs, Symb, Trpl};

/// A smaller matrix gains nothing from an ordering of its columns.
const SMALLEST_ORDERED: usize = 8;

/// A sparse LU factorisation with partial pivoting (Gilbert and Peierls).
pub(super) struct Lu {
    ordering: Symb,
    factors: Nmrc<f64>,
}

impl Lu {
    /// Of a matrix given by rows, columns and values, which add up where they repeat. There is none if it
    /// is singular. An `earlier` one of the same pattern saves ordering the columns again.
    pub(super) fn of(
        size: usize,
        entries: impl Iterator<Item = (usize, usize, f64)>,
        earlier: Option<Self>,
    ) -> Option<Self> {
        let matrix = compressed(size, entries.collect());
        let method = if size < SMALLEST_ORDERED { -1 } else { 1 };
        let mut ordering =
            earlier.map_or_else(|| rsparse::sqr(&matrix, method, false), |lu| lu.ordering);
        let factors = rsparse::lu(&matrix, &mut ordering, 1.0).ok()?;
        Some(Self { ordering, factors })
    }

    pub(super) fn solve(&self, values: &mut [f64]) {
        let place = |order: &Option<Vec<isize>>, index: usize| {
            order.as_ref().map_or(index, |order| order[index] as usize)
        };
        let mut permuted = vec![0.0; values.len()];
        for (row, &value) in values.iter().enumerate() {
            permuted[place(&self.factors.pinv, row)] = value;
        }
        rsparse::lsolve(&self.factors.l, &mut permuted);
        rsparse::usolve(&self.factors.u, &mut permuted);
        for (column, value) in permuted.into_iter().enumerate() {
            values[place(&self.ordering.q, column)] = value;
        }
    }
}

/// By columns, with the entries that repeat added up in the order in which they came.
fn compressed(size: usize, entries: Vec<(usize, usize, f64)>) -> Sprs<f64> {
    let mut triplets = Trpl::new();
    (triplets.m, triplets.n) = (size, size);
    for (row, column, value) in entries {
        triplets.append(row, column, value);
    }
    let mut matrix = triplets.to_sprs();
    let mut latest_in_row = vec![None; size];
    let mut kept = 0;
    for column in 0..size {
        let first = kept;
        for entry in matrix.p[column] as usize..matrix.p[column + 1] as usize {
            let row = matrix.i[entry];
            if let Some(earlier) = latest_in_row[row].filter(|&earlier| earlier >= first) {
                matrix.x[earlier] += matrix.x[entry];
            } else {
                latest_in_row[row] = Some(kept);
                matrix.i[kept] = row;
                matrix.x[kept] = matrix.x[entry];
                kept += 1;
            }
        }
        matrix.p[column] = first as isize;
    }
    matrix.p[size] = kept as isize;
    matrix.quick_trim();
    matrix
}

/// Cholesky's factor of a dense symmetric matrix, as the rows of a lower triangle.
pub(super) struct Cholesky {
    size: usize,
    rows: Vec<f64>,
}

impl Cholesky {
    /// `entry` is asked for the lower triangle alone. There is none unless the matrix is positive definite.
    pub(super) fn of(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut rows = vec![0.0; size * size];
        for row in 0..size {
            let (above, own) = rows.split_at_mut(row * size);
            for (column, other) in above.chunks(size).enumerate() {
                own[column] = (entry(row, column) - dot(&own[..column], other)) / other[column];
            }
            let pivot = entry(row, row) - dot(&own[..row], own);
            own[row] = Some(pivot).filter(|&pivot| pivot > 0.0)?.sqrt();
        }
        Some(Self { size, rows })
    }

    pub(super) fn solve(&self, values: &mut [f64]) {
        let rows = self.rows.chunks(self.size).enumerate();
        for (place, row) in rows.clone() {
            values[place] = (values[place] - dot(&values[..place], row)) / row[place];
        }
        for (place, row) in rows.rev() {
            let (earlier, own) = values.split_at_mut(place);
            own[0] /= row[place];
            add_times(earlier, -own[0], row);
        }
    }
}

/// Over the length of `first`. Several sums at once let the processor overlap the additions.
#[inline]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first_eights, first_rest) = first.as_chunks::<8>();
    let (second_eights, second_rest) = second[..first.len()].as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in first_eights.iter().zip(second_eights) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    let rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b);
    rest.sum::<f64>() + ((halves[0] + halves[2]) + (halves[1] + halves[3]))
}

#[inline]
pub(super) fn add_times(totals: &mut [f64], factor: f64, values: &[f64]) {
    for (total, value) in totals.iter_mut().zip(values) {
        *total += factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Symmetric, and positive definite since its diagonal dominates.
    fn entry(row: usize, column: usize) -> f64 {
        match row.abs_diff(column) {
            0 => 9.0 + row as f64,
            apart @ (1 | 5) => -3.0 / apart as f64,
            _ => 0.0,
        }
    }

    #[test]
    fn both_factorisations_recover_a_known_solution() {
        for size in [1, 2, 3, 8, 9, 40] {
            let known = Vec::from_iter((0..size).map(|row| (row as f64).cos()));
            let product = |row| (0..size).map(|at| entry(row, at) * known[at]).sum();
            let mut dense: Vec<f64> = (0..size).map(product).collect();
            // The rows are reversed, so that it must pivot, and each entry comes in two halves.
            let mut sparse = Vec::from_iter(dense.iter().copied().rev());
            let halves = (0..2 * size * size)
                .map(|nth| (nth / size % size, nth % size))
                .map(|(row, column)| (size - 1 - row, column, entry(row, column) / 2.0))
                .filter(|&(.., value)| value != 0.0);
            Cholesky::of(size, entry).unwrap().solve(&mut dense);
            Lu::of(size, halves, None).unwrap().solve(&mut sparse);
            for (found, known) in dense.iter().chain(&sparse).zip(known.iter().cycle()) {
                assert!((found - known).abs() < 1e-13, "{size}");
            }
        }
    }

    #[test]
    fn a_singular_matrix_has_no_factors() {
        let ones = [(0, 0, 1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 1.0)];
        assert!(Lu::of(2, ones.into_iter(), None).is_none());
        assert!(Cholesky::of(2, |_, _| 1.0).is_none());
    }
}
