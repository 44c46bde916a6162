//! The command line: one module for each command.

mod audit;
mod batch;
mod check;
mod convert;
mod coursework;
mod explain;
mod manual;
mod polyhedron;
mod print;
mod project;
mod setup;
mod solve;
mod stand_in;
mod values;
mod watchdog;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use farkas_api::{Control, Error, Limits, Reading, on_large_stack};

use crate::{output, progress, signals};
use setup::Setup;
use stand_in::Start;
use values::TRIED;

/// Solve arithmetic constraints, and check every answer before it is printed.
#[derive(Parser)]
#[command(
    name = "farkas",
    version,
    after_help = "Examples:\n  farkas solve problem.smt2 -o answer.cert\n  farkas check problem.smt2 answer.cert\n  \
farkas -smt2 -in    (as tools start z3 or cvc5; a link of either name works too)\n\n\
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
    /// Override the sense of the objective
    #[arg(long, global = true, value_name = "max|min", value_parser = values::reading("sense"))]
    sense: Option<String>,
    /// Settle a matter on which readers of the format differ, such as infinity=1e30
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = values::reading("dialect"))]
    dialect: Vec<String>,
}

fn limit(setting: &str) -> Result<String, String> {
    Limits::default().set(setting).map(|()| setting.to_owned())
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Check(check::Arguments),
    Convert(convert::Arguments),
    Print(print::Arguments),
    Explain(explain::Arguments),
    Project(project::Arguments),
    Polyhedron(polyhedron::Arguments),
    Audit(audit::Arguments),
    Batch(batch::Arguments),
    Merge(batch::Merge),
    Completions(manual::Completions),
    Man(manual::Man),
}

pub fn main() -> ExitCode {
    if crate::batch::worker::is_called_for() {
        return crate::batch::worker::main();
    }
    let status = run();
    progress::clear();
    let status = status.and_then(|status| Ok(output::all_said().map(|()| status)?));
    ExitCode::from(status.unwrap_or_else(|error| {
        let _ = writeln!(io::stderr(), "error: {error}");
        2
    }))
}

/// The exit status, unless the command could not do its job at all.
fn run() -> Result<u8, Error> {
    let words: Vec<OsString> = std::env::args_os().collect();
    let (words, client) = match stand_in::start(&words, Arguments::command)? {
        Start::Own => (words, None),
        Start::Solve(words, client) => (words, Some(client)),
        Start::Version(version) => {
            output::say(version);
            return Ok(0);
        }
    };
    let Arguments { command, limit, sense, dialect } = Arguments::parse_from(words);
    let (mut limits, mut reading) = (Limits::default(), Reading::default());
    limit.iter().try_for_each(|setting| limits.set(setting)).expect(TRIED);
    sense.iter().try_for_each(|sense| reading.set("sense", sense)).expect(TRIED);
    dialect.iter().try_for_each(|setting| reading.set("dialect", setting)).expect(TRIED);
    signals::listen();
    progress::enable();
    let setup = &Setup { control: Control::default().limits(limits).listen(progress::follow), limits, reading };
    on_large_stack(|| match command {
        Command::Solve(arguments) => solve::run(&arguments, client.as_ref(), setup),
        Command::Check(arguments) => check::run(&arguments, setup),
        Command::Convert(arguments) => convert::run(&arguments, setup),
        Command::Print(arguments) => print::run(&arguments, setup),
        Command::Explain(arguments) => explain::run(arguments, setup),
        Command::Project(arguments) => project::run(&arguments, setup),
        Command::Polyhedron(arguments) => polyhedron::run(&arguments, setup),
        Command::Audit(arguments) => audit::run(&arguments, setup),
        Command::Batch(arguments) => batch::run(&arguments, setup),
        Command::Merge(arguments) => batch::merge(&arguments, setup),
        Command::Completions(arguments) => manual::completions(&arguments, Arguments::command()),
        Command::Man(_) => manual::man(Arguments::command()),
    })
}
