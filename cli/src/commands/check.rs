//! `farkas check`, and what `farkas convert` shares with it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use farkas_check::Report;
use farkas_importers::Options;
use farkas_problem::{Rational, Source};
use farkas_solver::Budget;

use super::Failure;
use crate::evidence::{self, Check};
use crate::output::{note, say};

/// Check a certificate, proof, model or solution, from farkas or from another tool
#[derive(clap::Args)]
#[command(
    after_help = "The evidence may be a farkas certificate, VIPR, Alethe, LRAT, DRAT, a solution file or a model.\n\n\
Examples:\n  farkas check problem.smt2 answer.cert --expect unsat\n  farkas check model.mps model.sol --tolerance 1e-6\n  \
farkas check proof.vipr"
)]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input. Or a VIPR file alone
    pub problem: PathBuf,
    /// The evidence, gzipped or not; - for standard input
    pub evidence: Option<PathBuf>,
    /// For a solution file: accept an exactly feasible point within T of it in each variable
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tolerance: Option<Rational>,
    /// For a solution file: also prove that no point is better
    #[arg(long)]
    optimal: bool,
    /// Give up on another tool's evidence after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = super::solve::seconds)]
    timeout: Option<Duration>,
    /// Fail if another claim is proved, such as `unsat` or `optimal 21/2`
    #[arg(long, value_name = "CLAIM")]
    expect: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn tolerance(text: &str) -> Result<Rational, String> {
    let number = Rational::parse_fraction(text).or_else(|_| Rational::parse_decimal(text))?;
    if number.is_negative() { Err("a tolerance cannot be negative".into()) } else { Ok(number) }
}

impl Arguments {
    /// The file that holds the evidence.
    pub fn evidence(&self) -> Result<&Path, Failure> {
        if self.evidence.as_deref() == Some(Path::new("-")) && self.problem == Path::new("-") {
            return Err(Failure("the problem and the evidence cannot both be standard input".into()));
        }
        Ok(self.evidence.as_deref().unwrap_or(&self.problem))
    }

    pub fn check(&self) -> Result<Check, Failure> {
        Ok(Check {
            options: Options { tolerance: self.tolerance.clone(), optimal: self.optimal },
            budget: Budget::stopping_when(crate::clock::past(
                self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            )),
            last: true,
            ..Check::of(self.evidence()?)
        })
    }

    /// Prints the report, and returns the exit status.
    pub fn tell(&self, report: Report) -> u8 {
        let report = report.expecting(self.expect.as_deref());
        report.notes.iter().for_each(note);
        say(if self.json { report.json().to_string() } else { report.to_string() });
        report.exit_code()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let check = arguments.check()?;
    let report = match &arguments.evidence {
        None => check.alone(evidence::open(&arguments.problem)?)?,
        Some(path) => {
            let (source, evidence) = (Source::load(&arguments.problem)?, evidence::open(path)?);
            check.against(&source, &mut source.read()?, evidence, None)?
        }
    };
    Ok(arguments.tell(report))
}
