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
    /// Write the normal form that farkas-verified reads
    #[arg(long)]
    normal: bool,
    #[command(flatten)]
    loosen: Loosen,
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let print = if arguments.normal { farkas_api::normal_form } else { farkas_api::print };
    say(print(&setup.with(&arguments.loosen).problem(&arguments.problem)?).trim_end());
    Ok(0)
}
