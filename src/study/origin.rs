//! Where a run's numbers come from.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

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
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
