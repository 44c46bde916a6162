//! The options of the command line, as a value.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use farkas_api::{CheckOptions, Control, Limits, Method, Reading, SolveOptions, parse_size};

use super::error::Error;
use super::number::Number;

/// How to read, solve and check. Each method is the option of its name on the command line, and has the same default.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(super) reading: Reading,
    pub(super) solving: SolveOptions,
    pub(super) checking: CheckOptions,
    limits: Limits,
    timeout: Option<Duration>,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Options {
    /// Chooses a method by its name on the command line.
    ///
    /// ```
    /// assert!(farkas::Options::default().method("gomory").is_ok());
    /// assert!(farkas::Options::default().method("guessing").is_err());
    /// ```
    pub fn method(mut self, name: &str) -> Result<Options, Error> {
        self.solving.method =
            Method::from_name(name).ok_or_else(|| Error::of(format!("there is no method `{name}`")))?;
        Ok(self)
    }

    /// Gives up after this long, with the claim `unknown` or with bounds.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }

    /// Gives up as at the time limit once any thread sets the flag.
    pub fn cancelled_by(self, flag: Arc<AtomicBool>) -> Options {
        Options { cancelled: Some(flag), ..self }
    }

    /// Moves a limit on input, as in `digits=1000000`, for the calls that are given these options.
    pub fn limit(mut self, setting: &str) -> Result<Options, Error> {
        self.limits.set(setting).map(|()| self).map_err(Error::of)
    }

    /// For reading: overrides the sense of the objective, with `max` or `min`.
    pub fn sense(self, sense: &str) -> Result<Options, Error> {
        self.read("sense", sense)
    }

    /// For reading: settles a matter on which readers of a format differ, as in `infinity=1e30`.
    pub fn dialect(self, setting: &str) -> Result<Options, Error> {
        self.read("dialect", setting)
    }

    /// For reading: moves each limit b of a row or a continuous variable outward by this times max(1, |b|).
    pub fn loosen(self, size: &Number) -> Result<Options, Error> {
        self.read("loosen", &size.to_string())
    }

    /// For solving and checking: bounds that differ by at most this times max(1, |value|) count as the optimum.
    pub fn gap(mut self, gap: &Number) -> Result<Options, Error> {
        self.solving.gap = Some(parse_size(&gap.to_string()).map_err(Error::of)?);
        self.checking.gap.clone_from(&self.solving.gap);
        Ok(self)
    }

    /// For checking a solution: accepts an exactly feasible point that is this close in each variable.
    pub fn tolerance(mut self, tolerance: &Number) -> Result<Options, Error> {
        self.checking.tolerance = Some(parse_size(&tolerance.to_string()).map_err(Error::of)?);
        Ok(self)
    }

    /// For checking a solution: also proves that no point is better.
    pub fn optimal(mut self) -> Options {
        self.checking.optimal = true;
        self
    }

    /// For checking: has the solver prove an answer that comes with no usable evidence.
    pub fn prove(mut self) -> Options {
        self.checking.prove = true;
        self
    }

    fn read(mut self, option: &str, value: &str) -> Result<Options, Error> {
        self.reading.set(option, value).map(|()| self).map_err(Error::of)
    }

    /// For a call that starts now.
    pub(super) fn control(&self) -> Control {
        let control = Control::default().limits(self.limits).within(self.timeout);
        match self.cancelled.clone() {
            Some(flag) => control.stop_when(move || flag.load(Relaxed)),
            None => control,
        }
    }
}
