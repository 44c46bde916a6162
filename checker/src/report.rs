//! What the user is told about a piece of evidence, by both programs alike.

use std::fmt;

use farkas_problem::{Problem, Rational, excerpt, printable};

use crate::{Answer, Refusal, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Valid,
    Invalid,
    Incomplete,
}

/// Only verdicts of the kernel make a valid report.
#[derive(Clone, Debug)]
pub struct Report {
    status: Status,
    answers: Vec<Answer>,
    unexpected: bool,
    /// The lines after the first.
    pub details: Vec<String>,
    /// Remarks on how the problem was read, for standard error.
    pub notes: Vec<String>,
    /// The size by which the problem was loosened, as the user typed it.
    pub loosened: Option<String>,
}

const CLAIMS: &str = "sat, unsat, infeasible, unbounded, optimal [VALUE] or bounds [LO HI]";

/// Numbers may be spelled in any exact way; `unsat` and `infeasible` are one claim.
fn words(claim: &str) -> Vec<String> {
    let canonical = |word: &str| match Rational::parse_fraction(word).or_else(|_| Rational::parse_decimal(word)) {
        Ok(number) => number.to_string(),
        Err(_) => word.to_ascii_lowercase().replace("infeasible", "unsat"),
    };
    claim.split_whitespace().map(canonical).collect()
}

impl Report {
    /// The report on evidence whose every step was accepted.
    pub fn of(verdicts: &[Verdict]) -> Report {
        let answers: Vec<Answer> = verdicts.iter().map(|verdict| verdict.answer().clone()).collect();
        let mut report = Report { answers, ..Report::new(Status::Valid, vec![]) };
        let empty = |answer: &Answer| matches!(answer, Answer::Unknown | Answer::Bounds(None, None));
        if report.answers.is_empty() {
            (report.status, report.details) =
                (Status::Incomplete, vec!["the problem has no query to answer".to_owned()]);
        } else if report.answers.iter().any(empty) {
            (report.status, report.details) = (Status::Incomplete, vec![format!("the claims are {}", report.claims())]);
        }
        report
    }

    /// The report on evidence that was refused at a line of a file. Line 0 is no line.
    pub fn refused(refusal: &Refusal, file: &str, line: usize) -> Report {
        let status = if matches!(refusal, Refusal::Invalid(_)) { Status::Invalid } else { Status::Incomplete };
        let place = if line == 0 { file.to_owned() } else { format!("{file}:{line}") };
        Report::new(status, vec![format!("{place}: {}", refusal.message())])
    }

    fn new(status: Status, details: Vec<String>) -> Report {
        Report { status, answers: vec![], unexpected: false, details, notes: vec![], loosened: None }
    }

    /// Adds how the problem was read.
    pub fn about(self, problem: &Problem) -> Report {
        Report { notes: problem.notes.clone(), loosened: problem.loosened.clone(), ..self }
    }

    /// Makes the run fail if the claims that are proved are other than these.
    pub fn expecting(mut self, expected: Option<&str>) -> Report {
        if let Some(expected) = expected.filter(|expected| self.status == Status::Valid && !self.proves(expected)) {
            self.details.insert(0, format!("expected {expected}, but {} is proved", self.claims()));
            self.unexpected = true;
        }
        self
    }

    /// The value of `--expect`, if it is a list of claims.
    pub fn expectation(expected: &str) -> Result<String, String> {
        let is_value = |word: &str| word.ends_with("inf") || Rational::parse_fraction(word).is_ok();
        for claim in expected.split(',') {
            match words(claim).iter().map(String::as_str).collect::<Vec<&str>>()[..] {
                ["sat" | "unsat" | "unbounded" | "unknown" | "optimal" | "bounds"] => {}
                ["optimal", value] if Rational::parse_fraction(value).is_ok() => {}
                ["bounds", lower, upper] if is_value(lower) && is_value(upper) => {}
                _ => return Err(format!("`{}` is no claim; write {CLAIMS}", excerpt(claim.trim()))),
            }
        }
        Ok(expected.to_owned())
    }

    /// Numbers may be left out, and one claim stands for every query.
    fn proves(&self, expected: &str) -> bool {
        [1, self.answers.len()].contains(&expected.split(',').count())
            && expected.split(',').map(words).cycle().zip(&self.answers).all(|(wanted, answer)| {
                let proved = words(&answer.to_string());
                wanted == proved || wanted == proved[..1]
            })
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    pub fn claims(&self) -> String {
        self.answers.iter().map(Answer::to_string).collect::<Vec<String>>().join(", ")
    }

    pub fn exit_code(&self) -> u8 {
        match self.status {
            Status::Valid => u8::from(self.unexpected),
            Status::Invalid => 1,
            Status::Incomplete => 3,
        }
    }

    pub fn json(&self) -> serde_json::Value {
        let claims: Vec<String> = self.answers.iter().map(Answer::to_string).collect();
        let mut json = serde_json::json!({
            "verdict": self.status.to_string(), "claims": claims, "details": self.details, "notes": self.notes
        });
        self.loosened.iter().for_each(|size| json["loosened"] = size.as_str().into());
        json
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["valid", "invalid", "incomplete"][*self as usize])
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.status {
            Status::Valid => write!(f, "valid {}", self.claims())?,
            status => write!(f, "{status}")?,
        }
        self.loosened.iter().try_for_each(|size| write!(f, " (loosened by {size})"))?;
        self.details.iter().try_for_each(|detail| write!(f, "\n{}", printable(detail)))
    }
}
