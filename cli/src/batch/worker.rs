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
    CheckOptions, Control, Error, Evidence, Format, Judgement, Limits, Problem, Rational, on_large_stack,
};
use serde::{Deserialize, Serialize};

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
                Ok(judgement) => judgement.report.expecting(task.expected.as_deref()).into(),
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

fn check(task: &Task, settings: &Settings) -> Result<Judgement, Error> {
    let (control, mut options) = (Control::default().limits(settings.limits), CheckOptions::default());
    let evidence = Evidence::open(Path::new(&task.evidence))?;
    let Some(problem) = &task.problem else { return farkas_api::check_alone(evidence, &options, &control) };
    let problem = Problem::read(control.load(Path::new(problem))?, &control)?;
    if !(evidence.is_native() || evidence.is_vipr() || matches!(problem.format(), Format::Dimacs | Format::SmtLib)) {
        (options.tolerance, options.optimal) = (settings.tolerance.clone(), settings.optimal);
    }
    farkas_api::check(problem, evidence, &options, &control)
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
