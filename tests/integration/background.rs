//! A run that goes on while the test does something to it.

use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::{Desk, Printed};

/// A run that will not end by itself.
pub(crate) const ENDLESS: &str = "run line.toml --out out --threads 1 --replications 1000000000000";

/// It is killed when dropped, so a failing test leaves nothing running.
pub(crate) struct Background(Option<Child>);

impl Background {
    pub(crate) fn start(desk: &Desk, arguments: &str) -> Self {
        let mut command = desk.command(arguments);
        Self(Some(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        ))
    }

    /// Sends a signal, and expects the run to end with `code`.
    #[track_caller]
    pub(crate) fn signal(mut self, signal: &str, code: i32) -> Printed {
        let child = self.0.take().unwrap();
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        Printed::expecting(code, child.wait_with_output().unwrap())
    }

    /// With no chance to tidy up.
    #[track_caller]
    pub(crate) fn kill(mut self) {
        assert!(
            self.0.as_mut().unwrap().try_wait().unwrap().is_none(),
            "it had already ended"
        );
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// The deadline only keeps a broken test from hanging.
#[track_caller]
pub(crate) fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(
            started.elapsed() < Duration::from_secs(240),
            "waited in vain"
        );
        sleep(Duration::from_millis(20));
    }
}

/// The replications in a folder's checkpoint, or 0 if it has none yet.
pub(crate) fn saved(desk: &Desk, folder: &str) -> u64 {
    let file = format!("{folder}/checkpoint.json");
    match desk.path(&file).exists() {
        true => desk.json(&file)["contents"]["run"]["tally"]["replications"]
            .as_u64()
            .unwrap(),
        false => 0,
    }
}

/// Leaves an unfinished checkpoint in `out`, and gives the number of its replications.
pub(crate) fn killed_run(desk: &Desk, options: &str) -> u64 {
    let run = Background::start(desk, &format!("{ENDLESS} {options}"));
    wait_until(|| saved(desk, "out") > 0);
    run.kill();
    saved(desk, "out")
}
