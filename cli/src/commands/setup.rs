//! What the options of every command come to, and how a problem is read under them.

use std::path::Path;

use farkas_api::{Control, Error, Limits, Problem, Reading, Source};

use super::values::{TRIED, reading};
use crate::output::note;

/// The option of those commands whose answers say that the problem was loosened.
#[derive(clap::Args)]
pub(super) struct Loosen {
    /// Move each limit b of a row or a continuous variable outward by T max(1, |b|)
    #[arg(long, value_name = "T", value_parser = reading("loosen"))]
    loosen: Option<String>,
}

#[derive(Clone)]
pub(super) struct Setup {
    pub control: Control,
    pub limits: Limits,
    pub reading: Reading,
}

impl Setup {
    pub fn with(&self, Loosen { loosen }: &Loosen) -> Setup {
        let mut setup = self.clone();
        loosen.iter().try_for_each(|size| setup.reading.set("loosen", size)).expect(TRIED);
        setup
    }

    /// The text of a problem.
    pub fn source(&self, path: &Path) -> Result<Source, Error> {
        Ok(self.control.load(path)?.with(self.reading.clone()))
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
