//! Where a run's numbers come from.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::input::differences;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) kind: String,
    pub(crate) name: String,
    pub(crate) file: String,
    pub(crate) overrides: Vec<String>,
    pub(crate) seed: u64,
    /// The file with the overrides applied.
    pub(crate) scenario: Value,
}

impl Origin {
    /// The scenario without its seed and number of replications, which say how the model is
    /// sampled and not what it is.
    fn model(&self) -> Value {
        let mut model = self.scenario.clone();
        if let Some(Value::Object(simulation)) = model.get_mut("simulation") {
            simulation.retain(|key, _| key != "seed" && key != "replications");
        }
        model
    }

    /// Comments and spacing do not count. The order of keys does, since it settles ties.
    pub(crate) fn scenario_hash(&self) -> String {
        hex(&Sha256::digest(self.model().to_string()))
    }

    /// Each thing that differs in the model or the seed, with our value and the other's.
    pub(super) fn differences(&self, other: &Self) -> Vec<[String; 3]> {
        let keys = differences(&self.model(), &other.model()).into_iter();
        let mut found: Vec<_> = keys
            .map(|found| [format!("`{}`", found.key), found.before, found.after])
            .collect();
        if found.is_empty() && self.scenario_hash() != other.scenario_hash() {
            found.push([
                "the order of the scenario's keys".into(),
                "one".into(),
                "another".into(),
            ]);
        }
        if self.seed != other.seed {
            found.push([
                "the seed".into(),
                self.seed.to_string(),
                other.seed.to_string(),
            ]);
        }
        found
    }

    /// The number of replications that the scenario itself asks for, if it does.
    pub(crate) fn replications_written(&self) -> &Value {
        &self.scenario["simulation"]["replications"]
    }
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
