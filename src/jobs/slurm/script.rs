//! The shell script that submits job arrays of shards, and the job that merges them.

use std::ffi::OsStr;
use std::path::PathBuf;

use super::options::SbatchOptions;
use super::task::Task;
use crate::error::{Error, Result};
use crate::store::SUBMISSION;

pub(super) struct Jobs {
    pub(super) program: PathBuf,
    pub(super) scenario: PathBuf,
    pub(super) out: PathBuf,
    pub(super) count: u64,
    /// In one array.
    pub(super) most_tasks: u64,
    pub(super) sbatch: SbatchOptions,
    pub(super) task: Task,
}

impl Jobs {
    /// Users' text reaches it only as quoted words on one line, and never in a `#SBATCH` line.
    pub(super) fn script(&self) -> Result<String> {
        let out = quoted([&self.out])?;
        let submission = &self.task.submission;
        let options = quoted(&self.sbatch.words)?;
        let sbatch = format!("sbatch --parsable --chdir={out} {options}");
        let sbatch = sbatch.trim_end();
        let mut script = format!(
            r#"#!/bin/sh
set -eu
unset SBATCH_ARRAY_INX
mkdir -p {out}/slurm

# The folder is for the latest submission. One that submits nothing hands it back.
latest={out}/{SUBMISSION}
earlier=$(cat "$latest" 2>/dev/null) || earlier=
echo {submission} >"$latest"
arrays=

# Submits the script on standard input, and leaves its id in $job.
submit() {{
    status=0
    said=$({sbatch} "$@") || status=$?
    job=$(printf '%s\n' "$said" | sed -n 's/;.*//; s/^Submitted batch job //; /^[0-9][0-9]*$/p' | tail -n 1)
    [ -z "$job" ] || return 0
    [ -n "$arrays" ] || printf '%s\n' "$earlier" >"$latest"
    [ "$status" -eq 0 ] || exit "$status"
    echo "error: sbatch printed no job id, so no merge can wait for the shards" >&2
    exit 1
}}
"#
        );
        for offset in (0..self.count).step_by(self.most_tasks as usize) {
            script += &self.array(offset)?;
        }
        let program = quoted([&self.program])?;
        let guard = self.guard()?;
        let count = self.count;
        let run_id = &self.task.run_id;
        let partial = if self.task.time_limit.is_some() {
            " --partial"
        } else {
            ""
        };
        let force = if self.task.force { " --force" } else { "" };
        script += &format!(
            r#"
# It runs even if a shard fails, so that its log names that shard.
submit --dependency="afterany$arrays" <<'JOB'
#!/bin/sh
#SBATCH --job-name=fettler-merge
#SBATCH --output=slurm/merge.log
#SBATCH --open-mode=append
#SBATCH --requeue
{guard}
exec {program} merge {out}/shard-*-of-{count} --out {out} --run-id={run_id}{partial}{force}
JOB
echo "Submitted their merge as job $job."
if [ -n "$earlier" ] && [ "$earlier" != {submission} ]; then
    echo "This replaces an earlier submission to the folder, whose jobs will do nothing if they are still queued."
fi
exit "$status"
"#
        );
        Ok(script)
    }

    /// Submits as many of the shards after `offset` as one array can hold.
    fn array(&self, offset: u64) -> Result<String> {
        let count = self.count;
        let tasks = self.most_tasks.min(count - offset);
        let throttle = self
            .sbatch
            .throttle
            .map_or(String::new(), |most| format!("%{most}"));
        // A throttle holds within one array, so the arrays take turns.
        let takes_turn = offset > 0 && !throttle.is_empty();
        let turn = if takes_turn {
            r#" --dependency="afterany:$job""#
        } else {
            ""
        };
        let log = if offset == 0 {
            "%a".into()
        } else {
            format!("{offset}+%a")
        };
        let cores = self
            .task
            .threads
            .map(|threads| format!("#SBATCH --cpus-per-task={threads}\n"));
        let cores = cores.unwrap_or_default();
        let which = if tasks == count {
            format!("the {count} shards")
        } else {
            format!("shards {} to {}", offset + 1, offset + tasks)
        };
        let guard = self.guard()?;
        let program = quoted([&self.program])?;
        let scenario = quoted([&self.scenario])?;
        let words = quoted(self.task.words())?;
        let command = self.task.command;
        let out = quoted([&self.out])?;
        Ok(format!(
            r#"
submit{turn} <<'JOB'
#!/bin/sh
#SBATCH --job-name=fettler-shard
#SBATCH --array=1-{tasks}{throttle}
#SBATCH --output=slurm/shard-{log}.log
#SBATCH --open-mode=append
#SBATCH --requeue
{cores}{guard}
shard=$(({offset} + $SLURM_ARRAY_TASK_ID))
exec {program} {command} {scenario} {words} \
    --resume --shard "$shard/{count}" \
    --out {out}/"shard-$shard-of-{count}" \
    --threads "${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}"
JOB
arrays=$arrays:$job
echo "Submitted {which} as job $job."
"#
        ))
    }

    /// Stops a job whose folder has since been given to other jobs, so that it spoils nothing of theirs.
    fn guard(&self) -> Result<String> {
        let out = quoted([&self.out])?;
        let submission = &self.task.submission;
        Ok(format!(
            r#"if [ "$(cat {out}/{SUBMISSION})" != {submission} ]; then
    echo "error: this job is not of the latest submission to its folder, and so does nothing" >&2
    echo "help: to have the results of both, give each its own --out" >&2
    exit 2
fi"#
        ))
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
