//! What became of a register's rows.

use crate::input::list;

#[derive(Clone, Debug)]
pub(crate) struct Census {
    pub(crate) file: String,
    pub(super) read: u64,
    pub(super) filtered_out: u64,
    pub(super) of_other_types: u64,
    /// The commonest first.
    pub(super) other_types: Vec<String>,
    pub(super) without_position: u64,
}

impl Census {
    fn left_out(&self) -> u64 {
        self.filtered_out + self.of_other_types + self.without_position
    }

    pub(super) fn kept(&self) -> u64 {
        self.read - self.left_out()
    }

    pub(crate) fn entries(&self) -> Vec<(&'static str, String)> {
        vec![
            ("rows read", self.read.to_string()),
            ("kept", self.kept().to_string()),
            ("left out", self.reasons()),
        ]
    }

    pub(super) fn reasons(&self) -> String {
        let others = format!(
            "of other types ({})",
            list(self.other_types.iter().map(String::as_str))
        );
        let reasons = [
            (self.filtered_out, "by `where`"),
            (self.of_other_types, others.as_str()),
            (self.without_position, "with no position"),
        ];
        let given = reasons.into_iter().filter(|&(rows, _)| rows > 0);
        match &Vec::from_iter(given.map(|(rows, why)| format!("{rows} {why}")))[..] {
            [] => "0".into(),
            [only] => only.clone(),
            several => format!("{}: {}", self.left_out(), several.join(", ")),
        }
    }
}
