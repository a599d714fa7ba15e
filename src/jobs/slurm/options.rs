//! The user's own options for sbatch, of which a few would undo those that the jobs depend on.

use crate::error::{Error, Result};

/// sbatch's short options that take no value, and so may be joined, as in `-HQ`.
const SWITCHES: [char; 8] = ['h', 'H', 'O', 'Q', 's', 'v', 'V', 'W'];
/// Those whose value is free text, and so may look like an option.
const LABELS: [&str; 3] = ["--comment", "--job-name", "--wckey"];
/// Each with how many of its characters sbatch needs to know it by, and why it is refused.
const REFUSED: [(&str, usize, &str); 2] = [
    (
        "--wrap",
        4,
        "leave it out: --slurm writes the jobs' scripts",
    ),
    (
        "--test-only",
        4,
        "leave it out: --dry-run shows what would be submitted",
    ),
];

#[derive(Debug, Default, PartialEq)]
pub(super) struct SbatchOptions {
    /// What is passed on, for every job.
    pub(super) words: Vec<String>,
    /// The most shards that may run at once.
    pub(super) throttle: Option<u64>,
}

impl SbatchOptions {
    /// `array` is from the environment, and stands unless the options give one.
    pub(super) fn read(given: &[String], array: Option<&str>, shards: u64) -> Result<Self> {
        let mut options = Self {
            words: Vec::new(),
            throttle: array
                .and_then(|array| array.split_once('%')?.1.parse().ok())
                .filter(|&most| most > 0),
        };
        let mut given = given.iter().map(String::as_str);
        while let Some(word) = given.next() {
            let array = if word.starts_with("--") {
                options.long(word, &mut given)?
            } else if let Some(letters) = word.strip_prefix('-') {
                options.short(letters, &mut given)
            } else {
                options.words.push(word.into());
                None
            };
            if let Some(array) = array {
                options.throttle = throttle(array, shards)?;
            }
        }
        Ok(options)
    }

    /// Gives the array, if that is what the option sets. `--quiet` is dropped, since it hides the job's id.
    fn long<'a>(
        &mut self,
        word: &'a str,
        rest: &mut impl Iterator<Item = &'a str>,
    ) -> Result<Option<&'a str>> {
        let (name, value) = word
            .split_once('=')
            .map_or((word, None), |(name, value)| (name, Some(value)));
        let is = |option: &str, least: usize| name.len() >= least && option.starts_with(name);
        if is("--array", 4) {
            return Ok(value.or_else(|| rest.next()).or(Some("")));
        }
        if let Some((_, _, remedy)) = REFUSED
            .iter()
            .find(|&&(option, least, _)| is(option, least))
        {
            return Err(
                Error::input(format!("`{name}` cannot be passed on to sbatch")).remedy(*remedy),
            );
        }
        if !is("--quiet", 4) {
            self.words.push(word.into());
        }
        if LABELS.contains(&word) {
            self.words.extend(rest.next().map(String::from));
        }
        Ok(None)
    }

    /// The same, for the letters after one hyphen.
    fn short<'a>(
        &mut self,
        letters: &'a str,
        rest: &mut impl Iterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let valued = letters.trim_start_matches(SWITCHES);
        let mut kept = letters[..letters.len() - valued.len()].replace('Q', "");
        let array = match valued.strip_prefix('a') {
            Some("") => rest.next().or(Some("")),
            array => array,
        };
        if array.is_none() {
            kept += valued;
        }
        if !kept.is_empty() {
            self.words.push(format!("-{kept}"));
        }
        if valued == "J" {
            self.words.extend(rest.next().map(String::from));
        }
        array
    }
}

/// An array may say how many tasks run at once, but may not choose other tasks.
fn throttle(array: &str, shards: u64) -> Result<Option<u64>> {
    let all = format!("1-{shards}");
    match array.split_once('%').map(|(tasks, most)| (tasks, most.parse())) {
        None if array == all => Ok(None),
        Some((tasks, Ok(most @ 1..))) if tasks.is_empty() || tasks == all => Ok(Some(most)),
        _ => Err(Error::input(format!("`--array={array}` cannot be passed on to sbatch")).remedy(format!(
            "--slurm sets the array to {all}; to run at most 4 of its tasks at once, write --array=%4"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(given: &str, array: Option<&str>) -> Result<SbatchOptions> {
        SbatchOptions::read(&shlex::split(given).unwrap(), array, 8)
    }

    #[test]
    fn a_throttle_is_taken_and_quiet_is_dropped_however_they_are_spelt() {
        for (given, words, throttle) in [
            ("--array=%2 -p night", "-p night", Some(2)),
            ("--arr 1-8%3 --quiet --time=5", "--time=5", Some(3)),
            ("-a %4 -Q", "", Some(4)),
            ("-HQa1-8%5 --qui", "-H", Some(5)),
            ("--array=1-8 -QpQuick", "-pQuick", None),
            (
                "-J -Q --comment --quiet -Aa --qos=a",
                "-J -Q --comment --quiet -Aa --qos=a",
                Some(6),
            ),
        ] {
            let options = read(given, Some("0-99%6")).unwrap();
            assert_eq!(options.words.join(" "), words);
            assert_eq!(options.throttle, throttle, "{given}");
        }
    }

    #[test]
    fn other_tasks_and_other_scripts_are_refused() {
        for given in [
            "--array=1-9%2",
            "-a0-7",
            "--array=%0",
            "--ar=%x",
            "-a",
            "--wrap=ls",
            "--test",
        ] {
            assert!(read(given, None).is_err(), "{given}");
        }
    }
}
