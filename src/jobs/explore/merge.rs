//! Joins the shards of a sweep, each of which has some of its points.

use std::collections::BTreeMap;

use super::record::{StudyRecord, next_step};
use super::summary::Summary;
use super::sweep::SweepPoint;
use crate::error::{Error, Result};
use crate::explore::Axis;
use crate::explore::sweep::points;
use crate::jobs::observer::go_on;
use crate::jobs::outcome::open_folder;
use crate::jobs::run::identity::check_shard;
use crate::jobs::{Merge, Observer, Outcome};
use crate::report::Exploration;
use crate::scenario::kind_named;
use crate::store::{Folder, Rows, Stored};
use crate::study::{Results, Roll, Shard};

/// The shards that were found.
struct Gathered {
    /// The first one's record, with the effort of them all.
    whole: StudyRecord,
    axes: Vec<Axis>,
    /// Each one's finished points, under its number.
    steps: BTreeMap<u64, Option<Rows>>,
    is_complete: bool,
}

impl Merge {
    /// Whether the folders hold shards of a sweep, which [`run_sweep`](Self::run_sweep) joins.
    pub fn is_of_a_sweep(&self) -> bool {
        self.shards
            .iter()
            .any(|folder| folder.join(StudyRecord::FILES[0]).exists())
    }

    /// Joins the shards of a [`Sweep`](crate::jobs::Sweep) into the results of an unbroken one. It holds one point at a
    /// time in memory, and keeps no point's metrics.
    pub fn run_sweep(&self, observer: &dyn Observer) -> Result<Outcome<Vec<SweepPoint>>> {
        let Gathered {
            whole,
            axes,
            mut steps,
            is_complete,
        } = self.gather(observer)?;
        let kind = kind_named(&whole.origin.kind)?;
        let next_point = |rows: &mut Option<Rows>| -> Result<_> {
            go_on(observer)?;
            Ok(next_step(rows)?.and_then(|step| step.run))
        };
        let first = steps
            .values()
            .find_map(|rows| next_point(&mut rows.clone()).transpose());
        let first = first.unwrap_or_else(|| {
            Err(Error::input("no shard has finished a point")
                .remedy("go on with `sweep --shard I/N --resume`"))
        })?;
        let caption = Results::new(kind, &first).caption();
        let summary = Summary::new(
            &axes,
            &whole.origin,
            caption,
            first.strategies().count(),
            false,
        );

        let folder = open_folder(self.out.as_deref(), Folder::open_without_run, observer)?;
        let points = points(&axes)?;
        let count = whole.shard.unwrap_or(Shard::WHOLE).count;
        let mut findings = summary.of(folder.as_ref(), |take| {
            for (place, point) in points.iter().enumerate() {
                let rows = steps.get_mut(&Shard::taking(place, count).index);
                if let Some(run) = rows.map(next_point).transpose()?.flatten() {
                    take(point, &Results::new(kind, &run))?;
                }
            }
            Ok(())
        })?;
        if !is_complete {
            findings.warnings.push(format!(
                "these results are partial: the shards have {} of the {} points. Finish them with --resume, and merge \
                 again.",
                findings.found.len(),
                points.len(),
            ));
        }
        let effort = Exploration {
            command: &whole.command,
            origin: &whole.origin,
            replications: whole.replications,
            replications_run: whole.replications_run,
            elapsed_s: whole.elapsed_s,
            is_complete,
        };
        findings.publish(
            &effort,
            || whole.listings.clone(),
            folder.as_ref(),
            observer,
        )
    }

    fn gather(&self, observer: &dyn Observer) -> Result<Gathered> {
        let mut first: Option<(String, StudyRecord, Vec<Axis>)> = None;
        let mut steps = BTreeMap::new();
        let mut roll = Roll::default();
        let mut replications_run = 0;
        let mut elapsed_s = 0.0;
        for folder in &self.shards {
            go_on(observer)?;
            let Some(checkpoint) = self.checkpoint_in::<StudyRecord>(folder)? else {
                continue;
            };
            let name = folder.display().to_string();
            let record = &checkpoint.run;
            check_shard(&record.id(), &name, self.run_id.as_deref())?;
            let shard = record.shard.ok_or_else(|| {
                Error::input(format!(
                    "{name} holds a whole `{}`, not a shard",
                    record.command
                ))
                .remedy("merge only the folders written by `sweep --shard`")
            })?;
            let (first_name, whole, axes) = match &mut first {
                Some(first) => first,
                none => none.insert((name.clone(), record.clone(), axes_of(record)?)),
            };
            let differences = whole.differences(record, [first_name, &name]);
            if !differences.is_empty() {
                return Err(Error::input(format!(
                    "{first_name} and {name} are not shards of one sweep"
                ))
                .notes(differences)
                .remedy("run every shard with the same scenario, options and version of fettler"));
            }
            let points = axes.iter().map(|axis| axis.values.len() as u64).product();
            roll.enter(&name, shard, [record.steps, shard.share(points)], "points")?;
            steps.insert(shard.index, checkpoint.rows(folder)?);
            replications_run += record.replications_run;
            elapsed_s += record.elapsed_s;
        }
        let (_, record, axes) = first.ok_or_else(|| Error::input("there is no shard to merge"))?;
        let is_complete =
            match roll.check_whole(record.shard.unwrap_or(Shard::WHOLE).count, "sweep") {
                Err(error) if !self.partial => return Err(error),
                whole => whole.is_ok(),
            };
        let whole = StudyRecord {
            replications_run,
            elapsed_s,
            ..record
        };
        Ok(Gathered {
            whole,
            axes,
            steps,
            is_complete,
        })
    }
}

fn axes_of(record: &StudyRecord) -> Result<Vec<Axis>> {
    let varied = record
        .arguments
        .iter()
        .filter_map(|word| word.strip_prefix("--vary="));
    varied.map(Axis::parse).collect()
}
