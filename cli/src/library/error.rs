//! Why a call of the library fails.

use std::fmt;

/// A problem that cannot be read, or an option that does not exist. It prints with file, line and cause.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub(super) fn of(cause: impl fmt::Display) -> Error {
        Error(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
