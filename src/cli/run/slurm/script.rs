//! The shell script that submits a job array of shards, and the job that merges them.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::cli::run::Arguments;
use crate::cli::run::identity::run_id;
use crate::error::{Error, Result};
use crate::study::Run;

pub(super) struct Jobs<'a> {
    pub(super) program: PathBuf,
    pub(super) scenario: PathBuf,
    pub(super) out: &'a Path,
    pub(super) count: u64,
    pub(super) run: &'a Run,
    pub(super) arguments: &'a Arguments,
}

impl Jobs<'_> {
    /// Users' text reaches it only as quoted words on one line, and never in a `#SBATCH` line.
    pub(super) fn script(&self) -> Result<String> {
        let (arguments, count) = (self.arguments, self.count);
        if let Some(array) = arguments
            .sbatch
            .iter()
            .find(|word| word.starts_with("--array") || word.starts_with("-a"))
        {
            return Err(
                Error::input(format!("`{array}` cannot be passed on to sbatch"))
                    .remedy("leave it out: --slurm sets the array"),
            );
        }
        let (program, out) = (quoted([&self.program])?, quoted([self.out])?);
        let sbatch = format!(
            "sbatch --parsable --chdir={out} {}",
            quoted(&arguments.sbatch)?
        );
        let sbatch = sbatch.trim_end();
        let shard = quoted(self.shard_words())?;
        let scenario = quoted([&self.scenario])?;
        let cores = arguments
            .threads
            .map(|threads| format!("#SBATCH --cpus-per-task={threads}\n"))
            .unwrap_or_default();
        let partial = if arguments.time_limit.is_some() {
            " --partial"
        } else {
            ""
        };
        let force = if arguments.force { " --force" } else { "" };
        let run_id = run_id(self.run);
        Ok(format!(
            r#"#!/bin/sh
set -eu
mkdir -p {out}/slurm

submit_shards() {{
{sbatch} <<'JOB'
#!/bin/sh
#SBATCH --job-name=fettler-shard
#SBATCH --array=1-{count}
#SBATCH --output=slurm/shard-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
{cores}exec {program} run {scenario} {shard} \
    --resume --shard "$SLURM_ARRAY_TASK_ID/{count}" \
    --out {out}/"shard-$SLURM_ARRAY_TASK_ID-of-{count}" \
    --threads "${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}"
JOB
}}

# It runs even if a shard fails, so that its log names that shard.
submit_merge() {{
{sbatch} --dependency="afterany:$1" <<'JOB'
#!/bin/sh
#SBATCH --job-name=fettler-merge
#SBATCH --output=slurm/merge.log
#SBATCH --open-mode=append
#SBATCH --requeue
exec {program} merge {out}/shard-*-of-{count} --out {out} --run-id={run_id}{partial}{force}
JOB
}}

shards=$(submit_shards)
echo "Submitted the {count} shards as job ${{shards%%;*}}."
merge=$(submit_merge "${{shards%%;*}}")
echo "Submitted their merge as job ${{merge%%;*}}."
"#
        ))
    }

    fn shard_words(&self) -> Vec<String> {
        let arguments = self.arguments;
        let mut words = vec![
            format!("--replications={}", self.run.goal.replications),
            format!("--seed={}", self.run.origin.seed),
            format!("--run-id={}", run_id(self.run)),
        ];
        words.extend(
            self.run
                .origin
                .overrides
                .iter()
                .map(|assignment| format!("--set={assignment}")),
        );
        words.extend(
            arguments
                .only
                .iter()
                .map(|strategy| format!("--only={strategy}")),
        );
        words.extend(
            arguments
                .time_limit
                .map(|limit| format!("--time-limit={}s", limit.as_secs_f64())),
        );
        words.extend(
            arguments
                .per_replication
                .then(|| "--per-replication".into()),
        );
        words.extend(arguments.force.then(|| "--force".into()));
        words
    }
}

fn quoted(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String> {
    let quote = |word: &OsStr| {
        let text = word
            .to_str()
            .filter(|text| !text.contains(char::is_control));
        text.and_then(|text| shlex::try_quote(text).ok())
            .map(String::from)
            .ok_or_else(|| {
                Error::input(format!("{word:?} cannot go into a job script"))
                    .remedy("write it on one line, in UTF-8")
            })
    };
    let words: Result<Vec<String>> = words.into_iter().map(|word| quote(word.as_ref())).collect();
    Ok(words?.join(" "))
}
