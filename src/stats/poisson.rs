//! The interval of a rare count.

/// The standard normal quantile of 97.5 %.
const Z: f64 = 1.959_963_984_540_054;

/// Garwood's 95 % bounds on the mean of a Poisson count, by Byar's approximation.
///
/// The count is above zero, and need not be whole. From a count of 1, the upper bound is within
/// 0.2 % of the exact one, and the lower errs on the low side.
pub(crate) fn garwood(count: f64) -> [f64; 2] {
    let gamma_quantile = |shape: f64, z: f64| {
        let root = 1.0 - (9.0 * shape).recip() + z / (3.0 * shape.sqrt());
        shape * root.max(0.0).powi(3)
    };
    [gamma_quantile(count, -Z), gamma_quantile(count + 1.0, Z)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_match_the_tables() {
        for (count, low, high) in [
            (1.0, 0.0253, 5.5716),
            (3.0, 0.6187, 8.7673),
            (30.0, 20.2409, 42.8269),
        ] {
            let found = garwood(count);
            assert!((low - 0.02..=low).contains(&found[0]), "{found:?}");
            assert!((found[1] / high - 1.0).abs() < 0.002, "{found:?}");
        }
    }
}
