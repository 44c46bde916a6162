//! A problem as it was read, with the text that it was read from.

use std::sync::Arc;

use farkas_problem::{Format, Source};

use crate::control::{Control, Stage};
use crate::error::Error;

/// A search adds terms to a problem, so each call takes its own: clone it to use it twice.
#[derive(Clone)]
pub struct Problem {
    pub(crate) source: Arc<Source>,
    pub(crate) parsed: farkas_problem::Problem,
}

impl Problem {
    pub fn read(source: Source, control: &Control) -> Result<Problem, Error> {
        control.enter(Stage::Reading);
        Ok(Problem { parsed: control.run(|| source.read())?, source: Arc::new(source) })
    }

    /// For the header of a certificate.
    pub(crate) fn hash(&self) -> String {
        self.source.sha256()
    }

    pub fn format(&self) -> Format {
        self.parsed.format
    }

    /// What the user should know about how the problem was read.
    pub fn notes(&self) -> &[String] {
        &self.parsed.notes
    }
}
