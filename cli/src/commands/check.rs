//! `farkas check`, and what `farkas convert` shares with it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use farkas_api::{CheckOptions, Error, Evidence, Judgement, Problem, Rational};

use super::setup::Setup;
use super::values::{seconds, tolerance};
use crate::output::{note, say};
use crate::progress;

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
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Fail if another claim is proved, such as `unsat` or `optimal 21/2`
    #[arg(long, value_name = "CLAIM")]
    expect: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    /// The file that holds the evidence.
    pub fn evidence(&self) -> Result<&Path, Error> {
        if self.evidence.as_deref() == Some(Path::new("-")) && self.problem == Path::new("-") {
            return Err(Error::Usage("the problem and the evidence cannot both be standard input".into()));
        }
        Ok(self.evidence.as_deref().unwrap_or(&self.problem))
    }

    pub fn options(&self) -> CheckOptions {
        CheckOptions { tolerance: self.tolerance.clone(), optimal: self.optimal, leak: true }
    }

    /// Prints the report, and returns the exit status.
    pub fn tell(&self, judgement: Judgement) -> u8 {
        progress::clear();
        let report = judgement.report.expecting(self.expect.as_deref());
        report.notes.iter().for_each(note);
        say(if self.json { report.json().to_string() } else { report.to_string() });
        report.exit_code()
    }
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let (path, options, control) =
        (arguments.evidence()?, arguments.options(), setup.control.within(arguments.timeout));
    let judgement = if arguments.evidence.is_none() {
        farkas_api::check_alone(Evidence::open(path)?, &options, &control)?
    } else {
        let (source, evidence) = (setup.source(&arguments.problem)?, Evidence::open(path)?);
        farkas_api::check(Problem::read(source, &control)?, evidence, &options, &control)?
    };
    Ok(arguments.tell(judgement))
}
