//! What the options of every command come to, and how a problem is read under them.

use std::path::Path;

use farkas_api::{Control, Error, Limits, Problem, Source};

use crate::output::note;

pub(super) struct Setup {
    pub control: Control,
    pub limits: Limits,
}

impl Setup {
    /// The text of a problem.
    pub fn source(&self, path: &Path) -> Result<Source, Error> {
        Ok(self.control.load(path)?)
    }

    /// Reads a problem, and prints what the user should know about how it was read.
    pub fn read(&self, source: Source) -> Result<Problem, Error> {
        let problem = Problem::read(source, &self.control)?;
        problem.notes().iter().for_each(note);
        Ok(problem)
    }

    pub fn problem(&self, path: &Path) -> Result<Problem, Error> {
        self.read(self.source(path)?)
    }
}
