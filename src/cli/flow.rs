//! `fettler flow`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use crate::error::Result;
use crate::grid;
use crate::input::{Span, read_text};
use crate::report::{Cell, Sheet};

#[derive(Args)]
#[command(after_help = "Example:\n  fettler flow case14.m > flows.csv")]
pub(super) struct Arguments {
    /// A MATPOWER case file
    file: PathBuf,
}

pub(super) fn flow(arguments: &Arguments) -> Result<()> {
    let decoded = read_text(&arguments.file).map_err(|error| {
        error.remedy("give the path of a MATPOWER case, a text file that ends in .m")
    })?;
    let flow = grid::of_case(&Span::of_lines(&arguments.file, &decoded.text))?;
    flow.warnings
        .iter()
        .for_each(|warning| console::warn(warning));
    let mut sheet = Sheet::new(["from", "to", "flow_mw", "rating_mw"]);
    for branch in flow.branches {
        sheet.push(
            branch
                .ends
                .map(Cell::Text)
                .into_iter()
                .chain([Cell::of(branch.flow), Cell::Number(branch.rating)]),
        );
    }
    console::print(&sheet.to_csv())
}
