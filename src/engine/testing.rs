//! A goodness-of-fit test for the samplers.

/// Kolmogorov–Smirnov at the 0.01 % level, so that a hundred such tests pass together 99 % of
/// the time.
pub(crate) fn assert_uniform(sample: impl Iterator<Item = f64>, name: &str) {
    const CRITICAL: f64 = 2.226;
    let mut sample: Vec<f64> = sample.collect();
    assert!(sample.iter().all(|value| value.is_finite()), "{name}");
    sample.sort_by(f64::total_cmp);
    let n = sample.len() as f64;
    let distance = (sample.iter().enumerate())
        .map(|(i, value)| (value - i as f64 / n).max((i + 1) as f64 / n - value))
        .fold(0.0, f64::max);
    let statistic = distance * n.sqrt();
    assert!(
        n > 0.0 && statistic < CRITICAL,
        "{name}: statistic {statistic}"
    );
}
