//! `farkas polyhedron`.

use std::path::PathBuf;

use farkas_api::Error;
use farkas_api::course::{self, Construction};

use super::coursework::{Destination, Format, deliver, fail, title};
use super::setup::Setup;
use super::values::choice;
use crate::output::with_notes;

/// Turn constraints into hull(X) + cone(V) with the bound B, or generators into constraints
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  farkas polyhedron problem.ineq --steps\n  farkas polyhedron cube.ine -o cube.ext")]
pub(super) struct Arguments {
    /// A problem, an .ine or .ext file, or lines such as `hull: (0, 0), (1, 0)` and `cone: (1, 1)`; - for standard input
    file: PathBuf,
    /// Show the construction
    #[arg(long)]
    steps: bool,
    /// Show this construction; normals takes the normal vector of each subset of the rows
    #[arg(long, value_parser = choice::<Construction>(Construction::NAMES))]
    method: Option<Construction>,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(Arguments { file, steps, method, destination }: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let (output, control) = (destination.open(&[file])?, setup.control.within(destination.timeout));
    let polyhedron =
        match course::polyhedron(&setup.source(file)?, method.or(steps.then(Construction::default)), &control) {
            Ok(polyhedron) => polyhedron,
            Err(trouble) => return fail(trouble, destination.json),
        };
    let text = match destination.format() {
        _ if destination.json => with_notes(polyhedron.json()) + "\n",
        Format::Ine => polyhedron.ine(),
        Format::Ext => polyhedron.ext(),
        _ => destination.render(&polyhedron.page(&title(file)))?,
    };
    deliver(&text, output).map(|()| 0)
}
