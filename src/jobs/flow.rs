//! The DC power flow of a MATPOWER case.

use std::path::Path;

use super::Outcome;
use crate::error::Result;
use crate::grid::{self, BranchFlow};
use crate::input::{Span, read_text};
use crate::report::{Cell, Sheet};

/// The DC power flow of a MATPOWER case, in the order of its branches: `fettler flow`.
///
/// The outcome displays as CSV.
///
/// ```
/// let case = tempfile::NamedTempFile::new()?;
/// std::fs::write(
///     &case,
///     "mpc.version = '2'; mpc.baseMVA = 100;
///      mpc.bus = [1 3 0 0 0 0 1 1 0 132 1 1.1 0.9; 2 1 40 0 0 0 1 1 0 132 1 1.1 0.9];
///      mpc.gen = [1 40 0 0 0 1 100 1 90 0];
///      mpc.branch = [1 2 0 0.1 0 60 0 0 0 0 1 -360 360];",
/// )?;
/// let flows = fettler::jobs::flow(&case)?;
/// assert!((flows[0].flow_mw - 40.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn flow(case: impl AsRef<Path>) -> Result<Outcome<Vec<BranchFlow>>> {
    let case = case.as_ref();
    let decoded = read_text(case).map_err(|error| {
        error.remedy("give the path of a MATPOWER case, a text file that ends in .m")
    })?;
    let flow = grid::of_case(&Span::of_lines(case, &decoded.text))?;
    let mut sheet = Sheet::new(["from", "to", "flow_mw", "rating_mw"]);
    for branch in &flow.branches {
        let [from, to] = branch.ends.clone().map(Cell::Text);
        sheet.push([
            from,
            to,
            Cell::of(branch.flow_mw),
            Cell::Number(branch.rating_mw),
        ]);
    }
    Ok(Outcome::new(flow.branches, sheet.to_csv(), flow.warnings))
}
