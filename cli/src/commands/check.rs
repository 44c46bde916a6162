//! `farkas check`, and what `farkas convert` and `farkas batch` share with it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use farkas_api::{CheckOptions, Control, Error, Evidence, Judgement, Problem, Rational, Report, expecting, parse_size};

use super::setup::{Loosen, Setup};
use super::values::seconds;
use crate::output::{note, say};
use crate::progress;

/// Check a certificate, proof, model or solution, from farkas or from another tool
#[derive(clap::Args)]
#[command(
    after_help = "The evidence may be a farkas certificate, VIPR, Alethe, LRAT, DRAT, a solution file or a model.\n\n\
Examples:\n  farkas check problem.smt2 answer.cert --expect unsat\n  \
farkas check model.mps model.sol --loosen 1e-6 --optimal --gap 1e-4 --prove\n  farkas check proof.vipr"
)]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input. Or a VIPR file alone
    pub problem: PathBuf,
    /// The evidence, gzipped or not; - for standard input
    pub evidence: Option<PathBuf>,
    #[command(flatten)]
    pub standard: Standard,
    /// Give up on another tool's evidence after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Fail if another claim is proved, such as `unsat` or `optimal 21/2`
    #[arg(long, value_name = "CLAIM", value_parser = Report::expectation)]
    expect: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// What the evidence is held to.
#[derive(clap::Args)]
pub(super) struct Standard {
    /// For a solution file: accept an exactly feasible point within T of it in each variable
    #[arg(long, value_name = "T", value_parser = parse_size)]
    pub tolerance: Option<Rational>,
    #[command(flatten)]
    pub loosen: Loosen,
    /// For a solution file: also prove that no point is better
    #[arg(long)]
    pub optimal: bool,
    /// For --optimal and --expect: bounds that differ by at most G max(1, |value|) count as the optimum
    #[arg(long, value_name = "G", value_parser = parse_size)]
    pub gap: Option<Rational>,
    /// Have our solver prove an answer that comes with no usable evidence
    #[arg(long)]
    pub prove: bool,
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
        let Standard { tolerance, optimal, gap, prove, .. } = &self.standard;
        CheckOptions { tolerance: tolerance.clone(), optimal: *optimal, gap: gap.clone(), prove: *prove, leak: true }
    }

    /// Checks a VIPR file against its own copy of the problem, which there is only one way to read.
    pub fn alone(&self, evidence: Evidence, setup: &Setup, control: &Control) -> Result<Judgement, Error> {
        if evidence.is_vipr() && (setup.reading.maximize.is_some() || setup.reading.loosen.is_some()) {
            return Err(Error::usage("--sense and --loosen need a problem beside the VIPR file"));
        }
        farkas_api::check_alone(evidence, &self.options(), control)
    }

    /// Prints the report, and returns the exit status.
    pub fn tell(&self, judgement: Judgement) -> u8 {
        progress::clear();
        let report = expecting(judgement.report, self.expect.as_deref(), self.standard.gap.as_ref());
        report.notes.iter().for_each(note);
        say(if self.json { report.json().to_string() } else { report.to_string() });
        report.exit_code()
    }
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let (path, setup) = (arguments.evidence()?, &setup.with(&arguments.standard.loosen));
    let control = setup.control.within(arguments.timeout);
    let judgement = if arguments.evidence.is_none() {
        arguments.alone(Evidence::open(path)?, setup, &control)?
    } else {
        let (source, evidence) = (setup.source(&arguments.problem)?, Evidence::open(path)?);
        farkas_api::check(Problem::read(source, &control)?, evidence, &arguments.options(), &control)?
    };
    Ok(arguments.tell(judgement))
}
