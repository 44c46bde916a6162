//! What Python hands to every call: a file or its content, and how to read it.

use std::io::Cursor;
use std::path::PathBuf;
use std::time::Duration;

use farkas_api::{Control, Evidence, Limits, Problem, Reading, Reported, Stated};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::job::Failure;

#[derive(FromPyObject)]
pub enum Input {
    Content(String, PyBackedBytes),
    File(PathBuf),
}

#[derive(FromPyObject)]
pub enum Offered {
    Input(Input),
    /// Whether a solver calls its point optimal, and the values that are not zero.
    Point(bool, Vec<(String, String)>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    timeout: Option<f64>,
    reading: Vec<(String, String)>,
    limits: Vec<String>,
}

impl Settings {
    /// The limits stay in force while an error is made into an exception, whose kind depends on them.
    pub fn apply<T>(&self, control: Control, work: impl FnOnce(&Control) -> Result<T, Failure>) -> Result<T, Failure> {
        let mut limits = Limits::default();
        self.limits.iter().try_for_each(|limit| limits.set(limit))?;
        let timeout = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        limits.apply(|| work(&control.limits(limits).within(timeout)))
    }

    pub fn read(&self, input: Input, control: &Control) -> Result<Problem, Failure> {
        let mut reading = Reading::default();
        self.reading.iter().try_for_each(|(option, value)| reading.set(option, value))?;
        let source = match input {
            Input::File(path) => control.load(&path)?,
            Input::Content(name, bytes) => control.source(&name, &bytes[..])?,
        };
        Ok(Problem::read(source.with(reading), control)?)
    }
}

impl Offered {
    pub fn open(self) -> Result<Evidence<'static>, Failure> {
        Ok(match self {
            Offered::Input(Input::File(path)) => Evidence::open(&path)?,
            Offered::Input(Input::Content(name, bytes)) => Evidence::new(&name, Cursor::new(bytes)),
            Offered::Point(is_optimal, values) => {
                let status = if is_optimal { Stated::Optimal } else { Stated::Feasible };
                Evidence::reported("the solver's point", Reported { status, objective: None, values: Some(values) })
            }
        })
    }
}
