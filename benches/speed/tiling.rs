//! A large grid, made of a small one.

use std::path::Path;
use std::{fs, io};

pub(crate) const TABLES: [&str; 5] = ["buses", "branches", "generators", "stations", "tracks"];

/// So many copies of both networks in a ring, each joined to the next by three branches and a track.
pub(crate) fn tile(from: &Path, to: &Path, copies: usize) -> io::Result<()> {
    for (table, named_columns) in TABLES.into_iter().zip([1, 2, 1, 2, 2]) {
        let text = fs::read_to_string(from.join(format!("{table}.csv")))?;
        let mut lines: Vec<String> = text.lines().take(1).map(String::from).collect();
        for (copy, next) in (0..copies).map(|copy| (copy, (copy + 1) % copies)) {
            let renamed = |row: &str| {
                Vec::from_iter(row.split(',').enumerate().map(|(column, cell)| {
                    if column < named_columns {
                        format!("{cell}_{copy}")
                    } else {
                        cell.into()
                    }
                }))
                .join(",")
            };
            lines.extend(text.lines().skip(1).map(renamed));
            match table {
                "branches" => lines.extend(
                    [10, 17, 24].map(|bus| format!("{bus}_{copy},{bus}_{next},0.02,2000,0")),
                ),
                "tracks" => lines.push(format!("London_{copy},London_{next}")),
                _ => {}
            }
        }
        fs::write(to.join(format!("{table}.csv")), lines.join("\n"))?;
    }
    Ok(())
}
