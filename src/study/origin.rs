//! Where a run's numbers come from.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::Correction;
use crate::input::{Data, differences};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub(crate) kind: String,
    pub(crate) name: String,
    pub(crate) file: String,
    pub(crate) overrides: Vec<String>,
    pub(crate) seed: u64,
    /// The file with the overrides applied.
    pub(crate) scenario: Arc<Value>,
    /// The SHA-256 of the text of each data file, under its path as the scenario has it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) data: BTreeMap<String, String>,
    /// What was guessed or ignored in the data files, and what the models alone show would mislead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<String>,
    /// The corrected rules that it follows, each under its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) corrections: BTreeMap<String, String>,
    /// The corrected rules that its tables were read by. They matter only where values differ.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) rereadings: BTreeSet<String>,
}

impl Origin {
    pub(crate) fn add_corrections(&mut self, corrections: &[Correction]) {
        for correction in corrections {
            self.corrections
                .insert(correction.name.into(), correction.rule.into());
        }
    }

    /// The corrected rules that it follows, and `other` does not.
    pub(crate) fn corrections_beyond(&self, other: &Self) -> impl Iterator<Item = &str> {
        self.corrections
            .iter()
            .filter(|(name, _)| !other.corrections.contains_key(*name))
            .map(|(_, rule)| rule.as_str())
    }

    pub(crate) fn add_warnings(&mut self, data: &Data) {
        let rereadings = data.files.iter().flat_map(|file| file.text.rereadings());
        self.rereadings.extend(rereadings.map(String::from));
        for warning in &data.warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
    }

    pub(crate) fn add_data(&mut self, data: &Data) {
        self.add_warnings(data);
        self.data.extend(
            data.files
                .iter()
                .map(|file| (file.written.clone(), hex(&file.text.digest))),
        );
    }

    /// The scenario without its seed and number of replications, which say how the model is
    /// sampled and not what it is.
    fn model(&self) -> IndexMap<&str, Cow<'_, Value>> {
        let keys = self.scenario.as_object().into_iter().flatten();
        let mut model =
            IndexMap::from_iter(keys.map(|(key, value)| (key.as_str(), Cow::Borrowed(value))));
        if let Some(Value::Object(simulation)) = model.get_mut("simulation").map(Cow::to_mut) {
            simulation.retain(|key, _| key != "seed" && key != "replications");
        }
        model
    }

    fn model_text(&self) -> String {
        serde_json::to_string(&self.model()).expect("it has only names and values")
    }

    /// Comments and spacing do not count. The order of keys does, since it settles ties.
    pub(crate) fn scenario_hash(&self) -> String {
        let files: String = self.data.values().map(String::as_str).collect();
        hex(&Sha256::digest(self.model_text() + &files))
    }

    /// Each thing that differs in the model or the seed, with our value and the other's.
    pub(crate) fn differences(&self, other: &Self) -> Vec<[String; 3]> {
        let is_same_model = self.model_text() == other.model_text();
        let model = |origin: &Self| {
            if is_same_model {
                Value::Null
            } else {
                serde_json::json!(origin.model())
            }
        };
        let keys = differences(&model(self), &model(other)).into_iter();
        let mut found: Vec<_> = keys
            .map(|found| [format!("`{}`", found.key), found.before, found.after])
            .collect();
        for (file, ours) in &self.data {
            if let Some(theirs) = other.data.get(file).filter(|&theirs| theirs != ours) {
                found.push([
                    format!("the checksum of {file}"),
                    format!("{ours:.12}"),
                    format!("{theirs:.12}"),
                ]);
            }
        }
        if found.is_empty() && !is_same_model {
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

pub(crate) fn short_hash(parts: &Value) -> String {
    hex(&Sha256::digest(parts.to_string())[..6])
}
