//! Which reader a problem needs.

use crate::{Problem, ReadError, Reading, dimacs, ineq, lp, mps, smtlib, vipr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Ineq,
    SmtLib,
    Dimacs,
    Mps,
    Lp,
    /// The copy of the problem in a VIPR certificate.
    Vipr,
}

impl Format {
    /// The format that a file's extension names, in either case and before any `.gz`.
    pub fn from_name(name: &str) -> Option<Format> {
        let name = name.to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
            "ineq" => Some(Format::Ineq),
            "smt2" | "smt" => Some(Format::SmtLib),
            "cnf" | "dimacs" => Some(Format::Dimacs),
            "mps" => Some(Format::Mps),
            "lp" => Some(Format::Lp),
            "vipr" => Some(Format::Vipr),
            _ => None,
        }
    }

    /// The format that the start of a text shows.
    pub fn from_content(text: &str) -> Format {
        if smtlib::starts_script(text) {
            Format::SmtLib
        } else if dimacs::has_header(text) {
            Format::Dimacs
        } else if vipr::starts_file(text.as_bytes()) {
            Format::Vipr
        } else if mps::starts_file(text) {
            Format::Mps
        } else if lp::starts_file(text) {
            Format::Lp
        } else {
            Format::Ineq
        }
    }

    pub fn read(self, text: &str) -> Result<Problem, ReadError> {
        self.read_as(text, &Reading::default())
    }

    /// Reads the text in the user's dialect. [`crate::Source::read`] applies the rest of the reading.
    pub(crate) fn read_as(self, text: &str, reading: &Reading) -> Result<Problem, ReadError> {
        match self {
            Format::Ineq => ineq::read(text, reading),
            Format::SmtLib => smtlib::read(text),
            Format::Dimacs => dimacs::read(text),
            Format::Mps => mps::read(text, reading),
            Format::Lp => lp::read(text, reading),
            Format::Vipr => vipr::read(text),
        }
    }

    /// Whether a certificate cites this format's assertions by label rather than by position.
    pub fn cites_labels(self) -> bool {
        !matches!(self, Format::SmtLib | Format::Dimacs | Format::Vipr)
    }
}
