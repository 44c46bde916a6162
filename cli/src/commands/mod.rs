//! The command line: one module for each command.

mod audit;
mod batch;
mod check;
mod convert;
mod coursework;
mod explain;
mod manual;
mod polyhedron;
mod project;
mod solve;
mod watchdog;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use farkas_problem::{Limits, ReadError};

/// Solve arithmetic constraints, and check every answer before it is printed.
#[derive(Parser)]
#[command(
    name = "farkas",
    version,
    after_help = "Examples:\n  farkas solve problem.smt2 -o answer.cert\n  farkas check problem.smt2 answer.cert\n\n\
Exit status:\n  0  a checked answer; valid evidence\n  \
1  invalid evidence; a claim other than the expected one\n  2  wrong usage; a problem that cannot be read\n  \
3  unknown or incomplete"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Change a limit on input, such as digits=1000000
    #[arg(long, global = true, value_name = "NAME=N", value_parser = limit)]
    limit: Vec<String>,
}

fn limit(setting: &str) -> Result<String, String> {
    Limits::default().set(setting).map(|()| setting.to_owned())
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Check(check::Arguments),
    Convert(convert::Arguments),
    Explain(explain::Arguments),
    Project(project::Arguments),
    Polyhedron(polyhedron::Arguments),
    Audit(audit::Arguments),
    Batch(batch::Arguments),
    Merge(batch::Merge),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Why a command could not do its job at all: exit status 2.
pub(crate) struct Failure(pub String);

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        Failure(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure(error.to_string())
    }
}

pub fn main() -> ExitCode {
    if crate::batch::worker::is_called_for() {
        return crate::batch::worker::main();
    }
    let (Arguments { command, limit }, mut limits) = (Arguments::parse(), Limits::default());
    limit.iter().try_for_each(|setting| limits.set(setting)).expect("each was tried as it was parsed");
    crate::signals::listen();
    crate::progress::enable();
    let run = || match command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Project(arguments) => project::run(&arguments),
        Command::Polyhedron(arguments) => polyhedron::run(&arguments),
        Command::Audit(arguments) => audit::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Merge(arguments) => batch::merge(&arguments),
        Command::Completions(arguments) => manual::completions(&arguments),
        Command::Man(_) => manual::man(),
    };
    let status = limits.apply(|| crate::certify::on_large_stack(run));
    let status = status.and_then(|status| Ok(crate::output::all_said().map(|()| status)?));
    ExitCode::from(status.unwrap_or_else(|Failure(message)| {
        let _ = writeln!(io::stderr(), "error: {message}");
        2
    }))
}
