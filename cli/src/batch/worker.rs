//! The process in which a batch's files are checked, so that one that runs out of time or memory takes no other with it.
//!
//! It reads a line with a list of tasks, writes a line with a finding for each, and waits for the next list.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use farkas_api::{
    CheckOptions, Control, Error, Evidence, Format, Judgement, Limits, Problem, Rational, Reading, Status, expecting,
    on_large_stack,
};
use serde::{Deserialize, Serialize};

use super::Choices;
use super::record::{Finding, Outcome};

/// The first argument of a worker. The second is its settings.
pub const FLAG: &str = "--batch-worker";

/// The exit statuses of a worker that has reached a limit.
pub const OUT_OF_TIME: i32 = 3;
pub const OUT_OF_MEMORY: i32 = 4;

#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub expected: Option<String>,
    pub tolerance: Option<Rational>,
    pub optimal: bool,
    pub choices: Choices,
    pub timeout: Duration,
    /// In MiB.
    pub memory: u32,
    pub limits: Limits,
}

#[derive(Serialize, Deserialize)]
pub struct Task {
    pub problem: Option<OsString>,
    pub evidence: OsString,
    pub expected: Option<String>,
    pub choices: Choices,
}

/// When the task at hand was begun.
static BEGUN: Mutex<Option<Instant>> = Mutex::new(None);

pub fn is_called_for() -> bool {
    std::env::args_os().nth(1).is_some_and(|argument| argument == FLAG)
}

pub fn main() -> ExitCode {
    if on_large_stack(serve).is_ok() { ExitCode::SUCCESS } else { ExitCode::from(2) }
}

fn serve() -> io::Result<()> {
    let settings: Settings = serde_json::from_str(&std::env::args().nth(2).unwrap_or_default())?;
    let (timeout, batch) = (settings.timeout, system::parent());
    std::thread::Builder::new().spawn(move || watch(timeout, batch))?;
    system::limit_memory(u64::from(settings.memory) << 20)?;
    let mark = |begun| *BEGUN.lock().unwrap_or_else(PoisonError::into_inner) = begun;
    for line in io::stdin().lines() {
        for task in serde_json::from_str::<Vec<Task>>(&line?)? {
            mark(Some(Instant::now()));
            let finding = match check(&task, &settings) {
                Ok(judgement) => {
                    expecting(judgement.report, task.expected.as_deref(), task.choices.gap.as_ref()).into()
                }
                Err(error) => Finding::failed(Outcome::Error, &error.to_string()),
            };
            // Reading asks for memory in a way that can fail, and then blames the file.
            let no_memory = io::ErrorKind::OutOfMemory.to_string();
            if finding.result != Outcome::Valid && finding.details.iter().any(|line| line.ends_with(&no_memory)) {
                std::process::exit(OUT_OF_MEMORY);
            }
            mark(None);
            io::stdout().write_all((serde_json::to_string(&finding)? + "\n").as_bytes())?;
        }
    }
    Ok(())
}

/// Ends the process when a task is overdue, or the batch is gone.
fn watch(timeout: Duration, batch: u32) {
    loop {
        std::thread::sleep(Duration::from_millis(50));
        let begun = BEGUN.lock().unwrap_or_else(PoisonError::into_inner);
        if begun.is_some_and(|begun| begun.elapsed() > timeout) || system::parent() != batch {
            std::process::exit(OUT_OF_TIME);
        }
    }
}

/// A batch may hold evidence of many kinds, so each option goes only to those that it is for.
fn check(task: &Task, settings: &Settings) -> Result<Judgement, Error> {
    let (control, path) = (Control::default().limits(settings.limits), Path::new(&task.evidence));
    let Choices { reading: given, gap, prove } = &task.choices;
    let mut options = CheckOptions { gap: gap.clone(), prove: *prove == Some(true), ..CheckOptions::default() };
    let evidence = Evidence::open(path)?;
    let Some(problem) = &task.problem else { return farkas_api::check_alone(evidence, &options, &control) };
    let mut reading = Reading::default();
    given.iter().try_for_each(|(option, value)| reading.set(option, value)).map_err(Error::Usage)?;
    let loosen = reading.loosen.take();
    let mut source = control.load(Path::new(problem))?.with(reading);
    let is_program = !matches!(source.format(), Format::Dimacs | Format::SmtLib);
    if is_program && evidence.is_native() && loosen.is_some() {
        // A certificate does not say whether it was made under `--loosen`.
        let as_written = farkas_api::check(Problem::read(source.clone(), &control)?, evidence, &options, &control)?;
        if as_written.report.status() == Status::Valid {
            return Ok(as_written);
        }
        source.reading.loosen = loosen;
        return farkas_api::check(Problem::read(source, &control)?, Evidence::open(path)?, &options, &control);
    }
    if is_program && !evidence.is_native() && !evidence.is_vipr() {
        (options.tolerance, options.optimal) = (settings.tolerance.clone(), settings.optimal);
        source.reading.loosen = loosen;
    }
    farkas_api::check(Problem::read(source, &control)?, evidence, &options, &control)
}

#[cfg(unix)]
mod system {
    pub use std::os::unix::process::parent_id as parent;

    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    /// The large stack counts as data though it is hardly touched, so it comes on top. No core is dumped at the limit.
    pub fn limit_memory(bytes: u64) -> std::io::Result<()> {
        for (resource, wanted) in [(Resource::Data, bytes + farkas_api::STACK as u64), (Resource::Core, 0)] {
            let old = getrlimit(resource);
            setrlimit(resource, Rlimit { current: Some(wanted.min(old.current.unwrap_or(wanted))), ..old })?;
        }
        Ok(())
    }
}

#[cfg(not(unix))]
mod system {
    pub fn parent() -> u32 {
        0
    }

    pub fn limit_memory(_: u64) -> std::io::Result<()> {
        Ok(())
    }
}
