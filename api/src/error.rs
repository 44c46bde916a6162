//! Why a call could not do its job at all. Evidence that is wrong is no error: it gets a verdict.

use std::{fmt, io};

use farkas_problem::ReadError;

#[derive(Debug)]
pub enum Error {
    /// An input cannot be read.
    Read(Box<ReadError>),
    /// The inputs and the options do not go together.
    Usage(String),
    /// A stream of the caller's has failed.
    Io(io::Error),
}

impl Error {
    pub fn usage(cause: impl Into<String>) -> Error {
        Error::Usage(cause.into())
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        Error::Read(Box::new(error))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Read(error) => error.fmt(f),
            Error::Usage(cause) => f.write_str(cause),
            Error::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
