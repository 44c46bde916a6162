//! A stream of evidence, and what messages need to know about it.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use farkas_check::{Refusal, Report};
use farkas_importers::{Failure, Kind, Reported};
use farkas_problem::source::{self, Decoded};
use farkas_problem::{Limit, ReadError, quote};

use crate::error::Error;

/// A certificate, a proof, a model or a solution, in any format. It is read as it is checked.
pub struct Evidence<'a> {
    pub(crate) origin: Origin,
    pub(crate) stream: farkas_importers::Evidence<'a>,
}

#[derive(Clone)]
pub(crate) struct Origin {
    /// What messages call the evidence.
    pub name: String,
    /// Where it can be read again.
    path: Option<PathBuf>,
}

impl<'a> Evidence<'a> {
    pub fn new(name: &str, input: impl BufRead + Send + 'a) -> Evidence<'a> {
        let stream = farkas_importers::Evidence::new(Box::new(Decoded::new(input)));
        Evidence { origin: Origin { name: name.to_owned(), path: None }, stream }
    }

    /// A status, a point and an objective value that the caller holds. They are judged as a solution file is.
    pub fn reported(name: &str, reported: Reported) -> Evidence<'static> {
        let stream = farkas_importers::Evidence::reported(reported);
        Evidence { origin: Origin { name: name.to_owned(), path: None }, stream }
    }

    /// Opens a file, gzipped or not, or standard input if the path is `-`.
    pub fn open(path: &Path) -> Result<Evidence<'static>, ReadError> {
        let name = path.display().to_string();
        let input = source::open(path).map_err(|error| ReadError::new(0, 0, error.to_string()).in_file(&name, ""))?;
        let mut evidence = Evidence::new(&name, input);
        evidence.origin.path = (path != Path::new("-") && path.is_file()).then(|| path.to_owned());
        evidence.stream.path.clone_from(&evidence.origin.path);
        Ok(evidence)
    }

    /// Whether it is a certificate in our own format.
    pub fn is_native(&self) -> bool {
        self.stream.is_native()
    }

    pub fn is_vipr(&self) -> bool {
        self.stream.is_vipr()
    }
}

impl Origin {
    /// The report on an importer's failure, unless the fault is not the evidence's.
    pub fn refused(&self, failure: &Failure) -> Result<Report, Error> {
        let cause = failure.step.as_ref().map_or(String::new(), |step| format!("step {step}: ")) + &failure.cause;
        let refusal = match failure.kind {
            Kind::Invalid => Refusal::Invalid(cause),
            Kind::Incomplete => Refusal::Incomplete(cause),
            Kind::Usage => return Err(Error::Usage(cause)),
        };
        let mut report = Report::refused(&refusal, &self.name, failure.line);
        // A caret helps where the cause names a word of the line, and would mislead where a whole step is wrong.
        let cause = failure.cause.rsplit(": ").next().unwrap_or_default();
        let word = cause.split('`').nth(1).filter(|_| matches!(refusal, Refusal::Invalid(_)));
        if let Some(line) = word.and_then(|word| self.line(failure.line).filter(|line| line.contains(word))) {
            report.details.extend(quote(&line, 0, cause));
        }
        Ok(report)
    }

    /// Evidence is streamed, so a line that is to be quoted is read again. That of a pipe is gone.
    fn line(&self, number: usize) -> Option<String> {
        let (path, index) = (self.path.as_deref()?, number.checked_sub(1)?);
        Decoded::new(source::open(path).ok()?.take(Limit::Bytes.get())).lines().nth(index)?.ok()
    }
}
