//! Work without the GIL. It runs on a thread of its own, so that the caller's can answer Ctrl-C whatever the work is doing.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use farkas_api::{Control, Error, Limit, ReadError, STACK};
use pyo3::prelude::*;

pyo3::import_exception!(farkas._errors, InputError);
pyo3::import_exception!(farkas._errors, LimitError);
pyo3::import_exception!(farkas._errors, InternalError);

/// How long a signal may wait.
const TICK: Duration = Duration::from_millis(50);

pub enum Failure {
    Input(String),
    Limit(String),
    Io(io::Error),
    Panic(String),
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        if Limit::explains(&error.message) {
            Failure::Limit(error.to_string())
        } else {
            Failure::Input(error.to_string())
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Read(error) => (*error).into(),
            Error::Usage(cause) => Failure::Input(cause),
            Error::Io(error) => Failure::Io(error),
        }
    }
}

impl From<String> for Failure {
    fn from(cause: String) -> Failure {
        Failure::Input(cause)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> PyErr {
        match failure {
            Failure::Input(cause) => InputError::new_err(cause),
            Failure::Limit(cause) => LimitError::new_err(cause),
            Failure::Io(error) => error.into(),
            Failure::Panic(cause) => InternalError::new_err(format!("this is a bug in farkas: {cause}")),
        }
    }
}

/// After a signal, the work is told to stop and is left to end by itself.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Control) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let is_stopped = stop.clone();
    let control = Control::default().stop_when(move || is_stopped.load(Ordering::Relaxed));
    std::thread::Builder::new().name("farkas".to_owned()).stack_size(STACK).spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(control)));
        // Nobody listens after a signal.
        let _ = sender.send(result.unwrap_or_else(|panic| Err(Failure::Panic(message(&*panic)))));
    })?;
    let receiver = Mutex::new(receiver);
    loop {
        match py.detach(|| receiver.lock().expect("only this thread takes the lock").recv_timeout(TICK)) {
            Ok(result) => return Ok(result?),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| stop.store(true, Ordering::Relaxed))?
            }
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::Panic("its thread was lost".to_owned()).into()),
        }
    }
}

fn message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or("a panic").to_owned()
}
