//! What the layouts in JSON share. Numbers are kept as text, so that each is the exact value that it spells.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::solution::printed::Printed;
use crate::{Failure, Result};

/// A number, in quotation marks or not.
#[derive(Clone, Copy, Deserialize)]
#[serde(transparent)]
pub(super) struct Number<'a>(#[serde(borrow)] &'a RawValue);

impl<'a> Number<'a> {
    pub fn text(self) -> &'a str {
        self.0.get().trim_matches('"')
    }

    /// A solver that has no value writes such words as `inf`.
    pub fn objective(self) -> Option<(usize, Printed)> {
        Some((0, Printed::read(self.text()).ok()?))
    }
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Failure::invalid(error.to_string()).at(error.line()))
}
