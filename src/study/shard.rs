//! One of several runs that share the replications between them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Shard `index` of `count`, from 1, takes every `count`th replication. Dealing them out like
/// cards lets shards be extended without any replication changing hands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    pub(crate) const MOST: u64 = 100_000;
    /// A run that is not divided.
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// How many of so many replications in all are this shard's.
    pub(crate) fn share(self, replications: u64) -> u64 {
        replications
            .saturating_sub(self.index - 1)
            .div_ceil(self.count)
    }

    /// Which replication is the shard's `nth`, both from 0.
    pub(super) fn replication(self, nth: u64) -> u64 {
        nth * self.count + self.index - 1
    }

    /// The shard of `count` that takes this replication, or this point of a sweep, from 0.
    pub(crate) fn taking(place: usize, count: u64) -> Self {
        Self {
            index: place as u64 % count + 1,
            count,
        }
    }

    pub(crate) fn folder_name(self) -> String {
        format!("shard-{}-of-{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| {
            Some((index.trim().parse().ok()?, count.trim().parse().ok()?))
        });
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) && count <= Self::MOST => {
                Ok(Self { index, count })
            }
            _ => Err(format!(
                "write I/N, as in 2/8, with I from 1 to N and N up to {}",
                Self::MOST
            )),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
