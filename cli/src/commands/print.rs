//! `farkas print`.

use std::path::PathBuf;

use farkas_api::Error;

use super::setup::{Loosen, Setup};
use crate::output::say;

/// Show a problem as it was read, as plain SMT-LIB
#[derive(clap::Args)]
#[command(after_help = "Example:\n  farkas print plan.mps --sense max")]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input
    problem: PathBuf,
    #[command(flatten)]
    loosen: Loosen,
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    say(farkas_api::print(&setup.with(&arguments.loosen).problem(&arguments.problem)?).trim_end());
    Ok(0)
}
