//! Where a condition that rises with its argument starts to hold.

/// The `bounds` after so many `halvings`, each of which keeps the half in which `holds` turns true.
pub(super) fn bisect(mut bounds: [f64; 2], halvings: u32, holds: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = bounds[0].midpoint(bounds[1]);
        bounds[usize::from(holds(middle))] = middle;
    }
    bounds
}
