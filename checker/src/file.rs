//! Checking a stored certificate in one pass: one thread reads lines while another checks them.

use std::io::{BufRead, Read};
use std::path::Path;
use std::sync::mpsc;

use farkas_certificates::{Definitions, Lines, Step, Syntax};
use farkas_problem::{Limit, Limits, Problem, ReadError, Source, excerpt, source};

use crate::{Checker, Refusal, Report, Status, Verdict};

/// About this many bytes of lines pass between the threads at once.
const BATCH: usize = 1 << 16;

/// Steps with their line numbers, and whether the file may go on.
type Batch = (Vec<(usize, Step<Syntax>)>, Result<bool, ReadError>);

/// Fails only if the problem cannot be read, or the certificate cannot be opened.
pub fn check_file(source: &Source, certificate: &Path) -> Result<Report, ReadError> {
    let name = certificate.display().to_string();
    let input =
        source::open(certificate).map_err(|error| ReadError::new(0, 0, error.to_string()).in_file(&name, ""))?;
    Ok(check_certificate(source, &mut source.read()?, &name, source::Decoded::new(input)))
}

/// Checks a decoded certificate, called `name` in messages, against the problem that was read from the source.
pub fn check_certificate(source: &Source, problem: &mut Problem, name: &str, input: impl BufRead + Send) -> Report {
    observe_certificate(source, problem, name, input, None)
}

/// Is shown each step once it has been accepted.
pub type Observer<'a> = &'a mut dyn FnMut(Step, &Problem);

/// Like [`check_certificate`], for a caller that translates the steps.
pub fn observe_certificate(
    source: &Source,
    problem: &mut Problem,
    name: &str,
    mut input: impl BufRead + Send,
    observer: Option<Observer>,
) -> Report {
    // A stream passes once, so it is kept if it may have to be checked again.
    let (mut kept, most) = (Vec::new(), if problem.former.is_empty() { 0 } else { Limit::Bytes.get() });
    if let Err(error) = input.by_ref().take(most).read_to_end(&mut kept) {
        return Report::refused(&Refusal::Invalid(error.to_string()), name, 0);
    }
    let report = check_once(source, problem, name, kept.as_slice().chain(input), observer);
    let is_suspect = report.status() == Status::Invalid && most > 0;
    let former = is_suspect.then(|| under_former_reading(source, problem, name, &kept)).flatten();
    former.unwrap_or(report).about(problem)
}

/// A certificate that was stored under a reading which has since been corrected proves nothing now, but is not wrong.
fn under_former_reading(source: &Source, problem: &Problem, name: &str, kept: &[u8]) -> Option<Report> {
    let (mut source, mut options) = (source.clone(), String::new());
    for (option, value) in &problem.former {
        source.reading.set(option, value).ok()?;
        options += &format!(" --{option} {value}");
    }
    let verdict = match check_once(&source, &mut source.read().ok()?, name, kept, None).status() {
        Status::Valid => "is",
        _ => Some("may be").filter(|_| kept.len() as u64 == Limit::Bytes.get())?,
    };
    let cause = format!("this is about the problem as release 0.1.0 read it, and {verdict} valid with{options}");
    Some(Report::refused(&Refusal::Incomplete(cause), name, 0))
}

fn check_once(
    source: &Source,
    problem: &mut Problem,
    name: &str,
    input: impl BufRead + Send,
    observer: Option<Observer>,
) -> Report {
    let definitions = Definitions::new(problem);
    let mut progress =
        Progress { checker: Checker::default(), definitions, observer, verdicts: vec![], line: 1, snippet: vec![] };
    let mut report = match progress.run(source, problem, input) {
        Ok(()) => Report::of(&progress.verdicts),
        Err(refusal) => Report::refused(&refusal, name, progress.line),
    };
    report.details.extend(progress.snippet);
    report
}

struct Progress<'a> {
    observer: Option<Observer<'a>>,
    checker: Checker,
    definitions: Definitions,
    verdicts: Vec<Verdict>,
    line: usize,
    snippet: Vec<String>,
}

impl Progress<'_> {
    fn run(&mut self, source: &Source, problem: &mut Problem, input: impl BufRead + Send) -> Result<(), Refusal> {
        let (header, mut lines) = Lines::open(input).map_err(|error| self.unreadable(error))?;
        if let Some(stated) = header.problem_sha256.filter(|stated| !stated.eq_ignore_ascii_case(&source.sha256())) {
            let (stated, name, actual) = (excerpt(&stated), &source.name, source.sha256());
            return Err(
                format!("this certificate is for a problem with SHA-256 {stated}, but {name} has {actual}").into()
            );
        }
        // A small certificate is done before a thread would have started.
        let mut more = self.check(problem, read_batch(&mut lines))?;
        std::thread::scope(|scope| {
            let ((sender, receiver), lines, limits) = (mpsc::sync_channel(4), &mut lines, Limits::in_force());
            let reader = move || limits.apply(|| while sender.send(read_batch(lines)).is_ok() {});
            let started = more && std::thread::Builder::new().spawn_scoped(scope, reader).is_ok();
            while started && more {
                more = self.check(problem, receiver.recv().map_err(|_| "the certificate could not be read")?)?;
            }
            Ok::<(), Refusal>(())
        })?;
        // Where there are no threads, as in a browser, this one reads too.
        while more {
            more = self.check(problem, read_batch(&mut lines))?;
        }
        if self.checker.query() < problem.queries.len() {
            let query = self.checker.query() + 1;
            return Err(format!("the certificate ends without a claim for query {query}; is it cut short?").into());
        }
        Ok(())
    }

    /// Returns whether the file may go on.
    fn check(&mut self, problem: &mut Problem, (steps, more): Batch) -> Result<bool, Refusal> {
        for (line, step) in steps {
            self.line = line;
            if self.checker.query() == problem.queries.len() {
                return Err("every query has been answered, but the certificate goes on".into());
            }
            let step = self.checker.meter.run(0, || self.definitions.resolve(step, &mut problem.terms));
            let step = step.and_then(|step| step).map_err(Refusal::of_input)?;
            let copy = self.observer.is_some().then(|| step.clone());
            self.verdicts.extend(self.checker.step(problem, step)?);
            self.observer.iter_mut().zip(copy).for_each(|(observer, step)| observer(step, problem));
        }
        more.map_err(|error| self.unreadable(error))
    }

    fn unreadable(&mut self, error: ReadError) -> Refusal {
        (self.line, self.snippet) = (error.line, error.snippet);
        Refusal::of_input(if error.column == 0 {
            error.message
        } else {
            format!("column {}: {}", error.column, error.message)
        })
    }
}

fn read_batch(lines: &mut Lines<impl BufRead>) -> Batch {
    let (mut steps, mut bytes) = (Vec::new(), 0);
    while bytes < BATCH {
        match lines.step() {
            Ok(Some((step, length))) => {
                steps.push((lines.number(), step));
                bytes += length;
            }
            end => return (steps, end.map(|_| false)),
        }
    }
    (steps, Ok(true))
}
