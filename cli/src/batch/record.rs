//! What a batch says about one case: a line of its JSON Lines report. It holds no time and no host, so the same files
//! give the same bytes.

use farkas_api::{Report, Status};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Record {
    /// The case's place in the whole batch, from 1, and that batch's size. They show a merge what is missing.
    pub number: usize,
    pub total: usize,
    pub problem: Option<String>,
    pub evidence: Option<String>,
    pub expected: Option<String>,
    #[serde(flatten)]
    pub finding: Finding,
    /// Of the files as they are stored.
    pub sha256: Hashes,
    pub checker: String,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Hashes {
    pub problem: Option<String>,
    pub evidence: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Finding {
    pub result: Outcome,
    pub claims: Vec<String>,
    pub details: Vec<String>,
    /// On how the problem was read. They are among the details too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The size by which the problem was loosened.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loosened: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// Valid, and as expected.
    Valid,
    /// Valid, but of another claim.
    Unexpected,
    Invalid,
    Error,
    Incomplete,
}

impl Outcome {
    /// Each with its name and exit status. Of the failures, the first that occurs gives the batch its status.
    pub const ALL: [(Outcome, &str, u8); 5] = [
        (Outcome::Valid, "valid", 0),
        (Outcome::Unexpected, "unexpected", 1),
        (Outcome::Invalid, "invalid", 1),
        (Outcome::Error, "error", 2),
        (Outcome::Incomplete, "incomplete", 3),
    ];

    pub fn name(self) -> &'static str {
        Outcome::ALL[self as usize].1
    }
}

impl Finding {
    pub fn failed(result: Outcome, cause: &str) -> Finding {
        let details = cause.lines().map(str::to_owned).collect();
        Finding { result, claims: Vec::new(), details, notes: Vec::new(), loosened: None }
    }
}

impl From<Report> for Finding {
    fn from(report: Report) -> Finding {
        let result = match report.status() {
            Status::Valid if report.exit_code() == 0 => Outcome::Valid,
            Status::Valid => Outcome::Unexpected,
            Status::Invalid => Outcome::Invalid,
            Status::Incomplete => Outcome::Incomplete,
        };
        let claims = report.answers().iter().map(ToString::to_string).collect();
        let details = [&report.details[..], &report.notes].concat();
        Finding { result, claims, details, notes: report.notes, loosened: report.loosened }
    }
}

impl Record {
    pub fn name(&self) -> &str {
        self.evidence.as_deref().or(self.problem.as_deref()).unwrap_or("")
    }
}
