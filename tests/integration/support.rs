//! Ways to build, run and judge a scenario.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use fettler::{Interval, Results, RunOptions, Scenario};
use tempfile::TempDir;

pub(crate) const HEADER: &str = "format = 1\nkind = 'maintenance'\n";
pub(crate) const STARTER: &str = include_str!("../../scenarios/starter.toml");
pub(crate) const CASE_STUDY: &str = include_str!("../../scenarios/high-speed-line.toml");
pub(crate) const URBAN_LINE: &str = include_str!("../../scenarios/urban-line.toml");

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn parse(text: &str, overrides: &[&str]) -> Scenario {
    let mut scenario = Scenario::parse("test.toml", text).unwrap();
    for assignment in overrides {
        let (key, value) = assignment.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    scenario
}

pub(crate) fn run(text: &str, overrides: &[&str], replications: u64) -> Results {
    let options = RunOptions::new().replications(replications);
    parse(text, overrides).run(&options).unwrap()
}

/// Runs a maintenance scenario given without its header, with the default seed.
pub(crate) fn simulate(body: &str, overrides: &[&str], replications: u64) -> Results {
    run(&format!("{HEADER}{body}"), overrides, replications)
}

/// For element types `a`, `b` and `c` that start aged 1000 h: each has `law` fire at its hour.
pub(crate) fn firing_at(body: &str, law: &str, hours: &[f64], overrides: &[&str]) -> Results {
    let set = |(kind, hour)| format!("elements.{kind}.{law}={} h", 1000.0 + hour);
    let laws: Vec<String> = ["a", "b", "c"].into_iter().zip(hours).map(set).collect();
    let all: Vec<&str> = laws
        .iter()
        .map(String::as_str)
        .chain(overrides.iter().copied())
        .collect();
    simulate(body, &all, 2)
}

/// The metric of `current` at `scope/item/name`, or at `name` for the line.
pub(crate) fn metric(results: &Results, path: &str) -> Option<Interval> {
    match path.split('/').collect::<Vec<_>>()[..] {
        [scope, item, name] => results.metric("current", scope, item, name),
        _ => results.metric("current", "line", "", path),
    }
}

/// For a scenario with fixed delays only.
#[track_caller]
pub(crate) fn assert_exact(results: &Results, path: &str, expected: f64) {
    let found = metric(results, path).unwrap_or_else(|| panic!("{path} has no value"));
    let close = (found.value - expected).abs() <= 1e-9 * expected.abs();
    assert!(close, "{path} is {}, not {expected}", found.value);
}

/// Within four standard errors, of a run precise enough for that to mean something.
#[track_caller]
pub(crate) fn assert_agrees(results: &Results, path: &str, expected: f64) {
    let found = metric(results, path).unwrap_or_else(|| panic!("{path} has no value"));
    let error = found.standard_error.unwrap();
    assert!(error < 0.01 * expected, "{path} is too vague: {found:?}");
    let distance = (found.value - expected) / error;
    assert!(
        distance.abs() < 4.0,
        "{path} is {}, {distance:.1} standard errors from {expected}",
        found.value
    );
}

/// An empty folder in which to run the command.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With `text` saved as `line.toml`.
    pub(crate) fn with(text: &str) -> Self {
        let desk = Self::new();
        desk.write("line.toml", text);
        desk
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub(crate) fn write(&self, file: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), contents).unwrap();
    }

    #[track_caller]
    pub(crate) fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap_or_else(|cause| panic!("{file}: {cause}"))
    }

    pub(crate) fn json(&self, file: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(file)).unwrap()
    }

    /// The names in a folder, sorted.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Both CSV files of an output folder.
    pub(crate) fn tables(&self, folder: &str) -> [String; 2] {
        ["ranking.csv", "metrics.csv"].map(|file| self.read(&format!("{folder}/{file}")))
    }

    /// The arguments are split as a shell would split them.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fettler"));
        command
            .current_dir(self.0.path())
            .args(shlex::split(arguments).unwrap());
        command
    }

    #[track_caller]
    pub(crate) fn succeeds(&self, arguments: &str) -> Printed {
        Printed::expecting(0, self.command(arguments).output().unwrap())
    }

    /// What it said on standard error, having ended with `code`.
    #[track_caller]
    pub(crate) fn fails(&self, code: i32, arguments: &str) -> String {
        Printed::expecting(code, self.command(arguments).output().unwrap()).err
    }
}

impl Desk {
    /// What it said of bad input, with its memory capped where a shell can do that.
    #[track_caller]
    pub(crate) fn fails_within_2_gb(&self, arguments: &str) -> String {
        if !cfg!(target_os = "linux") {
            return self.fails(2, arguments);
        }
        let mut shell = Command::new("sh");
        shell.current_dir(self.0.path()).args([
            "-c",
            &format!("ulimit -v 2097152; exec \"$0\" {arguments}"),
            env!("CARGO_BIN_EXE_fettler"),
        ]);
        // Each thread reserves address space, which the cap counts although it is never used.
        Printed::expecting(2, shell.env("MALLOC_ARENA_MAX", "2").output().unwrap()).err
    }
}

pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Printed {
    #[track_caller]
    pub(crate) fn expecting(code: i32, output: Output) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{out}\n{err}");
        Self { out, err }
    }
}

#[track_caller]
pub(crate) fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// Those with this extension, at any depth.
pub(crate) fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files
}

/// For a test of what only the plain estimator does.
pub(crate) fn plain(scenario: &str) -> String {
    scenario.replace("\"controlled\"", "\"plain\"")
}
