//! A plain compiled simulator, with a timer for each element in one binary heap.
//!
//! It is a yardstick for fettler's speed, so it shares no code with fettler and is not tuned. It
//! covers the part of docs/method/model.md that the high-speed line uses as it stands, and refuses the
//! rest. Times are in hours.

mod agenda;
mod corrective;
mod element;
mod file;
mod law;
mod line;
mod preventive;
mod replication;
mod time;
mod traffic;

pub(crate) use line::Line;

/// What one replication gives.
pub(crate) struct Outcome {
    pub(crate) unavailability_pct: f64,
    /// Events handled, the warm-up's included; stale timers do not count.
    pub(crate) events: u64,
}

impl Line {
    pub(crate) fn parse(toml_text: &str) -> Result<Line, Box<dyn std::error::Error>> {
        Ok(Line::new(toml::from_str(toml_text)?)?)
    }

    pub(crate) fn replicate(&self, seed: u64) -> Outcome {
        replication::Replication::new(self, seed).run()
    }
}
