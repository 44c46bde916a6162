//! `farkas-check`: checks a certificate against a problem, with no solver linked.

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use farkas_check::Report;
use farkas_problem::{Limits, Reading, Source, printable};
use lexopt::prelude::*;

const USAGE: &str = "Usage: farkas-check [OPTIONS] <PROBLEM> <CERTIFICATE>";
const HELP: &str = "\
Check a farkas certificate against a problem. No solver is linked.
Either file may be gzipped, or be - for standard input.

Options:
      --expect <CLAIM>        Fail if another claim is proved, such as `unsat` or `optimal 21/2`
      --sense <max|min>       Override the sense of the objective
      --dialect <NAME=VALUE>  Settle a matter on which readers of the format differ, such as infinity=1e30
      --loosen <T>            Move each limit b of a row or a continuous variable outward by T max(1, |b|)
      --json                  Print one JSON object
      --limit <NAME=N>        Change a limit on input, such as digits=1000000
  -h, --help                  Print help
  -V, --version               Print version

Example:
  farkas-check problem.smt2 answer.cert --expect unsat

Exit status: 0 valid, 1 invalid or not as expected, 2 wrong usage or an unreadable problem, 3 incomplete";

fn main() -> ExitCode {
    let printed = run().and_then(|(text, status)| match writeln!(io::stdout(), "{text}") {
        // The exit status carries the verdict even if nobody reads the output.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the verdict: {error}"))?,
        _ => Ok(status),
    });
    ExitCode::from(printed.unwrap_or_else(|cause| {
        let _ = writeln!(io::stderr(), "error: {cause}");
        2
    }))
}

/// What to print, and the exit status.
fn run() -> Result<(String, u8), Box<dyn Error>> {
    let (mut files, mut expected, mut json) = (Vec::<PathBuf>::new(), None, false);
    let (mut arguments, mut limits, mut reading) = (lexopt::Parser::from_env(), Limits::default(), Reading::default());
    while let Some(argument) = arguments.next()? {
        match argument {
            Value(file) => files.push(file.into()),
            Long("expect") if expected.is_none() => {
                expected = Some(Report::expectation(&arguments.value()?.string()?)?)
            }
            Long("expect") => return Err("--expect is given twice; separate several claims with commas".into()),
            Long("json") => json = true,
            Long("limit") => limits.set(&arguments.value()?.string()?).map_err(|cause| printable(&cause))?,
            Long(option @ ("sense" | "dialect" | "loosen")) => {
                let option = option.to_owned();
                reading.set(&option, &arguments.value()?.string()?)?;
            }
            Long("help") | Short('h') => return Ok((format!("{USAGE}\n\n{HELP}"), 0)),
            Long("version") | Short('V') => return Ok((format!("farkas-check {}", env!("CARGO_PKG_VERSION")), 0)),
            other => return Err(format!("{}\n{USAGE}", printable(&other.unexpected().to_string())).into()),
        }
    }
    let [problem, certificate] = &files[..] else {
        return Err(format!("expected a problem and a certificate\n{USAGE}").into());
    };
    let report = limits.apply(|| farkas_check::check_file(&Source::load(problem)?.with(reading), certificate))?;
    let report = report.expecting(expected.as_deref());
    let _ = report.notes.iter().try_for_each(|note| writeln!(io::stderr(), "note: {}", printable(note)));
    Ok((if json { report.json().to_string() } else { report.to_string() }, report.exit_code()))
}
