//! `farkas convert`. The evidence is checked as it is translated, and the output appears only if it is valid.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use farkas_api::{Conversion, Error, Evidence, Format, Problem, Status};

use super::check;
use super::setup::Setup;
use crate::output::OutputFile;

/// Turn another tool's evidence into a farkas certificate, or a farkas certificate into VIPR
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:\n  farkas convert problem.smt2 proof.alethe -o proof.cert\n  \
farkas convert model.mps answer.cert -o answer.vipr")]
pub(super) struct Arguments {
    #[command(flatten)]
    inputs: check::Arguments,
    /// Where to write; gzipped if the name ends in .gz, and always VIPR if it ends in .vipr
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub(super) fn run(Arguments { inputs: given, output }: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let (path, options, control) = (given.evidence()?, given.options(), setup.control.within(given.timeout));
    let setup = &setup.with(&given.standard.loosen);
    let source = setup.source(&given.problem)?;
    let evidence = match &given.evidence {
        Some(path) => Evidence::open(path)?,
        None => Evidence::new(&source.name, Cursor::new(source.text.clone())),
    };
    let problem = match Problem::read(source, &control) {
        Ok(problem) if given.evidence.is_some() || problem.format() == Format::Vipr => problem,
        Err(error) if given.evidence.is_some() => return Err(error),
        _ => return Ok(given.tell(given.alone(evidence, setup, &control)?)),
    };
    let mut file = OutputFile::create(output, &[&given.problem, path])?;
    let to_vipr = evidence.is_native() || is_vipr(output);
    let conversion = if to_vipr { Conversion::Vipr(&mut file) } else { Conversion::Certificate(&mut file) };
    let judgement = farkas_api::convert(problem, evidence, conversion, &options, &control)?;
    if judgement.report.status() == Status::Valid {
        file.finish()?;
    }
    Ok(given.tell(judgement))
}

fn is_vipr(output: &Path) -> bool {
    Format::from_name(&output.to_string_lossy()) == Some(Format::Vipr)
}
