//! `farkas project`.

use std::path::PathBuf;

use farkas_api::{Error, course};

use super::coursework::{Destination, deliver, fail, title};
use super::setup::Setup;
use crate::output::with_notes;

/// Project linear constraints onto some of their variables, over the rationals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas project problem.ineq --keep x,y")]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input
    problem: PathBuf,
    /// The variables that stay
    #[arg(long, value_name = "NAMES", value_delimiter = ',', required = true)]
    keep: Vec<String>,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(Arguments { problem, keep, destination }: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let (output, control) = (destination.open(&[problem])?, setup.control.within(destination.timeout));
    match course::project(setup.problem(problem)?, &title(problem), keep, &control) {
        Ok((_, json)) if destination.json => deliver(&(with_notes(json) + "\n"), output).map(|()| 0),
        Ok((page, _)) => deliver(&destination.render(&page)?, output).map(|()| 0),
        Err(trouble) => fail(trouble, destination.json),
    }
}
