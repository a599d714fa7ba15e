//! `fettler merge`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Args;

use super::console;
use super::run::admission::refuse_to_discard;
use super::run::identity::check_shard;
use crate::error::{Error, Result};
use crate::report::{self, replications};
use crate::scenario::kind_named;
use crate::store::{Checkpoint, Folder, Keeper, Rows};
use crate::study::{self, Results, Run, Status};

#[derive(Args)]
#[command(after_help = "Example:\n  fettler merge output/line/shard-* --out output/line")]
pub(super) struct Arguments {
    /// The shards' output folders, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Accept missing and unfinished shards, and mark the results partial
    #[arg(long)]
    partial: bool,
    /// Refuse shards that are not of the run with this id, as the merge of --slurm does
    #[arg(long, value_name = "ID")]
    run_id: Option<String>,
    /// Set aside an unfinished or damaged checkpoint in the output folder
    #[arg(long)]
    force: bool,
    /// Print nothing but warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn merge(arguments: &Arguments) -> Result<()> {
    let mut rows = BTreeMap::new();
    let shards = arguments.shards.iter().filter_map(|folder| {
        let shard = read_shard(folder, arguments).and_then(|found| {
            let Some(checkpoint) = found else {
                return Ok(None);
            };
            let name = folder.display().to_string();
            check_shard(&checkpoint.run, &name, arguments.run_id.as_deref())?;
            rows.insert(
                checkpoint.run.shard.map(|shard| shard.index),
                checkpoint.rows(folder)?,
            );
            Ok(Some((name, checkpoint.run)))
        });
        shard.transpose()
    });
    let run = study::merge(shards, arguments.partial)?;
    let results = Results::new(kind_named(&run.origin.kind)?, &run);

    let folder = Folder::open(&arguments.out)?;
    folder.warning().inspect(|warning| console::warn(warning));
    if !arguments.force {
        refuse_to_discard(folder.path())?;
    }
    let saving = save(&run, &results, rows.into_values().collect(), &folder);
    console::announce(&results, folder.path(), saving, arguments.quiet, &[])
}

/// A shard that was killed before its first checkpoint has none, which `--partial` forgives.
fn read_shard(folder: &Path, arguments: &Arguments) -> Result<Option<Checkpoint>> {
    if same_file::is_same_file(folder, &arguments.out).unwrap_or(false) {
        return Err(Error::input(format!(
            "{} is both a shard and the output folder",
            folder.display()
        ))
        .remedy("give --out a folder of its own"));
    }
    if arguments.partial {
        Checkpoint::find(folder)
    } else {
        Checkpoint::read(folder).map(Some)
    }
}

fn save(run: &Run, results: &Results, rows: Vec<Option<Rows>>, folder: &Folder) -> Result<()> {
    let kept: Vec<Rows> = rows.iter().flatten().cloned().collect();
    let whole = run.status == Status::Complete;
    let has_rows = whole && kept.len() == rows.len();
    if !has_rows && !kept.is_empty() {
        console::warn(
            "replications.csv is not merged, since that needs every shard to have finished with --per-replication.",
        );
    }
    // A run with holes in it cannot be resumed, so it gets no checkpoint.
    if !whole {
        folder.make_way()?;
        return report::write(results, &results.exhibits(), folder, None, None);
    }
    let mut keeper = Keeper::afresh(folder);
    if has_rows {
        replications::interleave(&kept, run.strategies().count(), |piece| {
            keeper.append_rows(piece)
        })?;
    }
    keeper.save(run)?;
    report::write(results, &results.exhibits(), folder, keeper.rows(), None)
}
