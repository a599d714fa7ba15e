//! How large a job array the cluster takes.

use std::process::{Command, Stdio};

use crate::error::{Error, Result};

/// Slurm's own default, for when it cannot be asked.
const MAX_ARRAY_SIZE: u64 = 1001;

/// The most tasks of one array that is numbered from 1.
pub(super) fn most_tasks() -> Result<u64> {
    let asked = Command::new("scontrol")
        .args(["show", "config"])
        .stdin(Stdio::null())
        .output();
    let config = asked.map(|output| output.stdout).unwrap_or_default();
    match most_tasks_under(&String::from_utf8_lossy(&config)) {
        0 => Err(
            Error::system("this cluster's MaxArraySize allows no job arrays").remedy(
                "submit a job for each `run --shard I/N`, and join them with `fettler merge`",
            ),
        ),
        most => Ok(most),
    }
}

/// An index must be below `MaxArraySize`, and the scheduler's `max_array_tasks` may limit their number too.
fn most_tasks_under(config: &str) -> u64 {
    let setting = |wanted: &str| {
        let mut settings = config.lines().filter_map(|line| line.split_once('='));
        settings
            .find(|(name, _)| name.trim() == wanted)
            .map_or("", |(_, value)| value.trim())
    };
    let size = setting("MaxArraySize").parse().unwrap_or(MAX_ARRAY_SIZE);
    let mut parameters = setting("SchedulerParameters").split(',');
    let tasks =
        parameters.find_map(|parameter| parameter.strip_prefix("max_array_tasks=")?.parse().ok());
    size.saturating_sub(1).min(tasks.unwrap_or(u64::MAX))
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_of_slurms_limits_count() {
        for (config, most) in [
            ("", 1000),
            ("MaxArraySize            = 0\n", 0),
            ("MaxArraySize = 50\nSchedulerParameters = (null)\n", 49),
            (
                "MaxArraySize = 50\nSchedulerParameters = defer,max_array_tasks=20,bf_continue\n",
                20,
            ),
        ] {
            assert_eq!(super::most_tasks_under(config), most);
        }
    }
}
