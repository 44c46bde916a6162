//! What solving and checking give.

use std::fmt;

use farkas_api::{Answer, Rational, Report, Status, Value, show_value};

use super::number::Number;

/// What the checker has accepted about a query, or about one of its objectives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    Sat,
    Unsat,
    /// `Unsat`, of a problem with an objective.
    Infeasible,
    Optimal(Number),
    /// The optimum, if there is one, lies between these. `None` is infinite.
    Bounds(Option<Number>, Option<Number>),
    Unbounded,
    Unknown,
}

impl Claim {
    fn of(answer: &Answer) -> Claim {
        let end = |end: &Option<Rational>| end.clone().map(Number);
        match answer {
            Answer::Sat => Claim::Sat,
            Answer::Unsat => Claim::Unsat,
            Answer::Infeasible => Claim::Infeasible,
            Answer::Optimal(value) => Claim::Optimal(Number(value.clone())),
            Answer::Bounds(lower, upper) => Claim::Bounds(end(lower), end(upper)),
            Answer::Unbounded => Claim::Unbounded,
            Answer::Unknown => Claim::Unknown,
        }
    }
}

/// Checked answers, and their certificate.
pub struct Solution {
    pub(super) solution: farkas_api::Solution,
    pub(super) certificate: String,
}

impl Solution {
    /// One claim for each query or objective.
    pub fn answers(&self) -> Vec<Claim> {
        self.solution.answers.iter().map(|answered| Claim::of(answered.claim())).collect()
    }

    /// The same as text, such as `sat`, `optimal 21/2`, `bounds 3 inf` or `unknown`.
    pub fn claims(&self) -> Vec<String> {
        self.solution.claims()
    }

    /// The value of a variable in the model of the last claim, if it is a rational number.
    pub fn number(&self, variable: impl AsRef<str>) -> Option<Number> {
        if let Value::Number(number) = self.find(variable.as_ref())? { Some(Number(number.clone())) } else { None }
    }

    /// The value of a variable in the model of the last claim: `true`, `false`, an integer, or `p/q`.
    pub fn value(&self, variable: &str) -> Option<String> {
        self.find(variable).map(show_value)
    }

    /// Why a question is left open, and whatever else `farkas solve` would note about the answers.
    pub fn notes(&self) -> Vec<String> {
        let reasons = self.solution.answers.iter().flat_map(|answered| &answered.reason);
        reasons.chain(&self.solution.notes).cloned().collect()
    }

    /// The certificate, as JSON Lines.
    pub fn certificate(&self) -> &str {
        &self.certificate
    }

    fn find(&self, variable: &str) -> Option<&Value> {
        let model = self.solution.answers.last()?.model.as_ref()?;
        model.values.0.iter().find(|entry| entry.0 == variable).map(|entry| &entry.1)
    }
}

/// The checker's verdict on a certificate. It prints as `farkas-check` prints it.
#[derive(Clone, Debug)]
pub struct Verdict(pub(super) Report);

impl Verdict {
    /// Whether every step holds and every query is answered.
    pub fn is_valid(&self) -> bool {
        self.0.status() == Status::Valid
    }

    /// Whether something in the evidence is wrong. Evidence that is neither valid nor invalid is incomplete.
    pub fn is_invalid(&self) -> bool {
        self.0.status() == Status::Invalid
    }

    /// The claims that are proved; none if a step was refused.
    pub fn answers(&self) -> Vec<Claim> {
        self.0.answers().iter().map(Claim::of).collect()
    }

    /// The same as text.
    pub fn claims(&self) -> Vec<String> {
        self.0.answers().iter().map(ToString::to_string).collect()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
