//! `farkas explain`.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use farkas_api::course::{self, Exercise};
use farkas_api::{Error, Evidence, Judgement};
use serde_json::json;

use super::coursework::{Destination, deliver, fail, title};
use super::setup::Setup;
use crate::output::{say, with_notes};

/// Show a worked solution, from the solver's own run or from a stored certificate
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  farkas explain problem.ineq --method gomory -o solution.html\n  \
farkas explain problem.ineq --method simplex --order y,x\n  farkas explain program.ineq --style standard --layout dictionary\n  \
farkas explain problem.ineq answer.cert")]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input
    problem: PathBuf,
    /// Tell this certificate, or any evidence that `farkas check` takes
    #[arg(conflicts_with_all = ["method", "style", "rule", "layout", "order", "eliminate", "branch", "phase", "basic", "at"])]
    certificate: Option<PathBuf>,
    /// The method; auto takes the textbook's for the kind of problem
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Exercise::names("method")))]
    method: String,
    /// Follow the general simplex, or the usual textbooks of linear programming
    #[arg(long, value_parser = PossibleValuesParser::new(Exercise::names("style")))]
    style: Option<String>,
    /// In the standard style, the rule for the entering variable; by default dantzig
    #[arg(long, value_parser = PossibleValuesParser::new(Exercise::names("rule")))]
    rule: Option<String>,
    /// In the standard style, how each step is written; by default tableau
    #[arg(long, value_parser = PossibleValuesParser::new(Exercise::names("layout")))]
    layout: Option<String>,
    /// Variables and slack variables for Bland's rule, or atoms for decisions, smallest first
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    order: Vec<String>,
    /// The variables to eliminate first
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    eliminate: Vec<String>,
    /// The variables to branch on, or to cut from, first
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    branch: Vec<String>,
    /// The value that a decision gives
    #[arg(long, default_value = "false", action = clap::ArgAction::Set)]
    phase: bool,
    /// Start from the tableau with these basic variables
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    basic: Vec<String>,
    /// Start from this assignment, such as x=3/4,y=3/2
    #[arg(long, value_name = "VALUES")]
    at: Option<String>,
    /// Tell all of a long trace
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(arguments: Arguments, setup: &Setup) -> Result<u8, Error> {
    let named = [
        ("method", Some(&arguments.method)),
        ("style", arguments.style.as_ref()),
        ("rule", arguments.rule.as_ref()),
        ("layout", arguments.layout.as_ref()),
    ];
    let mut chosen = Exercise::default();
    for (option, name) in named {
        name.map_or(Ok(()), |name| chosen.set(option, name)).map_err(Error::Usage)?;
    }
    let Arguments { problem: path, certificate, order, eliminate, branch, phase, basic, at, full, destination, .. } =
        arguments;
    let inputs: Vec<&Path> = [&path].into_iter().chain(&certificate).map(PathBuf::as_path).collect();
    let (output, control) = (destination.open(&inputs)?, setup.control.within(destination.timeout));
    let problem = setup.problem(&path)?;
    let explanation = if let Some(certificate) = &certificate {
        match course::retell(problem, Evidence::open(certificate)?, &title(&path), full, &control)? {
            Ok(explanation) => explanation,
            Err(Judgement { report, .. }) => {
                say(if destination.json { report.json().to_string() } else { report.to_string() });
                return Ok(report.exit_code());
            }
        }
    } else {
        let exercise = Exercise { order, eliminate, branch, phase, basic, at, full, ..chosen };
        match course::explain(problem, &title(&path), &exercise, &control) {
            Ok(explanation) => explanation,
            Err(trouble) => return fail(trouble, destination.json),
        }
    };
    let mut text = destination.render(&explanation.page)?;
    if destination.json {
        text = with_notes(json!({ "claims": explanation.claims, "explanation": text })) + "\n";
    }
    deliver(&text, output)?;
    Ok(if explanation.is_complete { 0 } else { 3 })
}
