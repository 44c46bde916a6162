//! Many checks in one run. Cases come from files paired by name or from a manifest, a pool of worker processes checks
//! them, and their records go to the reports in a fixed order, so that a report depends on neither cores nor shards.

pub mod files;
mod junit;
pub mod manifest;
pub mod merge;
pub mod pairing;
pub mod pool;
mod record;
pub mod report;
pub mod worker;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use farkas_api::Rational;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// One piece of evidence to check. Only a VIPR file needs no problem.
#[derive(Default)]
pub struct Case {
    pub problem: Option<PathBuf>,
    pub evidence: Option<PathBuf>,
    pub expected: Option<String>,
    pub choices: Choices,
    /// Why there is nothing to check.
    pub fault: Option<String>,
}

/// The options that a manifest may set for each case. The command line's hold where it does not.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Choices {
    /// Values for `sense`, `dialect` and `loosen`.
    pub reading: Vec<(String, String)>,
    pub gap: Option<Rational>,
    pub prove: Option<bool>,
}

impl Choices {
    fn over(&self, defaults: &Choices) -> Choices {
        Choices {
            reading: [&defaults.reading[..], &self.reading].concat(),
            gap: self.gap.clone().or_else(|| defaults.gap.clone()),
            prove: self.prove.or(defaults.prove),
        }
    }
}

impl Case {
    /// The file that the case is known by.
    fn name(&self) -> &Path {
        self.evidence.as_deref().or(self.problem.as_deref()).unwrap_or(Path::new(""))
    }

    /// Its place in the reports.
    pub fn key(&self) -> &[u8] {
        self.name().as_os_str().as_encoded_bytes()
    }
}

/// Part `part` of `parts`, counting from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    part: u64,
    parts: u64,
}

impl Shard {
    /// The name alone decides, so a case stays in its shard when others come and go.
    fn holds(self, case: &Case) -> bool {
        let hash = Sha256::digest(case.key()).iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte));
        hash % self.parts + 1 == self.part
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let numbers = text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
        let shard = numbers.map(|(part, parts)| Shard { part, parts });
        shard.filter(|shard| (1..=shard.parts).contains(&shard.part)).ok_or("expected K/N, with K from 1 to N")
    }
}
