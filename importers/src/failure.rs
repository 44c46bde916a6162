//! Why evidence was not accepted, in the foreign file's own lines and names.

use std::fmt;

use farkas_problem::{ReadError, excerpt};
use farkas_solver::Stopped;

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The evidence is malformed or wrong.
    Invalid,
    /// It could be neither confirmed nor refuted.
    Incomplete,
    /// The fault is not the evidence's: the files do not go together, or the output cannot be written.
    Usage,
}

/// Boxed, so that the results of inner loops stay small.
#[derive(Debug)]
pub struct Failure(Box<Details>);

#[derive(Debug)]
pub struct Details {
    pub kind: Kind,
    /// From 1; zero if no line is to blame, or the file has no lines.
    pub line: usize,
    /// What the file calls the step.
    pub step: Option<String>,
    pub cause: String,
}

impl Failure {
    #[cold]
    pub fn new(kind: Kind, cause: impl Into<String>) -> Failure {
        Failure(Box::new(Details { kind, line: 0, step: None, cause: cause.into() }))
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Failure {
        Failure::new(Kind::Invalid, cause)
    }

    pub(crate) fn incomplete(cause: impl Into<String>) -> Failure {
        Failure::new(Kind::Incomplete, cause)
    }

    /// Gives the line, unless it is known already.
    pub(crate) fn at(mut self, line: usize) -> Failure {
        if self.0.line == 0 {
            self.0.line = line;
        }
        self
    }

    /// Names the step, unless it is known already.
    pub(crate) fn in_step(mut self, name: impl fmt::Display) -> Failure {
        self.0.step.get_or_insert_with(|| excerpt(&name.to_string()));
        self
    }

    /// For a failure in a part of a file, before which there are so many lines.
    pub(crate) fn after(mut self, lines: usize) -> Failure {
        self.0.line += if self.0.line == 0 { 0 } else { lines };
        self
    }

    /// Says what to do next.
    pub(crate) fn advising(mut self, advice: impl fmt::Display) -> Failure {
        self.0.cause = format!("{}; {advice}", self.0.cause);
        self
    }

    /// Says what was being done.
    pub(crate) fn because(mut self, context: impl fmt::Display) -> Failure {
        self.0.cause = format!("{context}: {}", self.0.cause);
        self
    }
}

impl std::ops::Deref for Failure {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        Failure::invalid(error.message).at(error.line)
    }
}

impl From<String> for Failure {
    fn from(cause: String) -> Failure {
        Failure::invalid(cause)
    }
}

impl From<&str> for Failure {
    fn from(cause: &str) -> Failure {
        Failure::invalid(cause)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        Failure::invalid(format!("the file cannot be read to its end: {error}"))
    }
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Failure {
        Failure::incomplete("stopped at the time limit")
    }
}

/// `1 step`, `2 steps`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
