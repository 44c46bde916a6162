//! From evidence of any kind through the checker. An importer only proposes steps, so every report is the checker's.

mod evidence;
mod sink;

use farkas_check::{Observer, Report};
use farkas_importers::{Failure, Findings, Kind, Options, Target};
use farkas_problem::vipr::{Program, Words};
use farkas_problem::{Format, Rational, Source};

use crate::control::{Control, Stage};
use crate::error::Error;
use crate::problem::Problem;
use crate::set_aside;
pub use evidence::Evidence;
use evidence::Origin;
use sink::Checking;

#[derive(Clone, Debug, Default)]
pub struct CheckOptions {
    /// For a solution: accepts an exactly feasible point that is this close in each variable.
    pub tolerance: Option<Rational>,
    /// For a solution: also proves that no point is better.
    pub optimal: bool,
    /// With `optimal`: no point may be better by more than this times `max(1, |value|)`.
    pub gap: Option<Rational>,
    /// Has the solver prove an answer that comes with no usable evidence.
    pub prove: bool,
    /// Leaves the facts in memory, for a process that is about to end: freeing them takes a good part of the time.
    pub leak: bool,
}

/// What a check came to.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// The verdict, as `farkas check` prints it.
    pub report: Report,
    /// For a point that fails by rounding alone: the least power of ten by which to loosen the problem, such as `1e-9`.
    pub loosening: Option<String>,
    /// For a point that is not optimal: a better one, without its zeros.
    pub better: Option<Vec<(String, Rational)>>,
}

impl From<Report> for Judgement {
    fn from(report: Report) -> Judgement {
        Judgement { report, loosening: None, better: None }
    }
}

pub fn check(
    mut problem: Problem,
    evidence: Evidence,
    options: &CheckOptions,
    control: &Control,
) -> Result<Judgement, Error> {
    control.run(|| observe(&mut problem, evidence, options, control, None))
}

/// Checks a VIPR file against its own copy of the problem, without holding the file in memory.
pub fn check_alone(evidence: Evidence, options: &CheckOptions, control: &Control) -> Result<Judgement, Error> {
    let Evidence { origin, stream } = evidence;
    if !stream.is_vipr() && Format::from_name(&origin.name) != Some(Format::Vipr) {
        return Err(Error::Usage(format!(
            "{} is no VIPR file, so both a problem and evidence are needed",
            origin.name
        )));
    }
    control.enter(Stage::Checking);
    control.run(|| {
        let (path, mut words) = (stream.path.clone(), Words::new(stream.into_reader()));
        match options.for_importers().expect_none().and_then(|()| Ok(Program::read(&mut words)?)) {
            Ok(copy) => {
                Import { origin: &origin, source: None, options, control }.run(&mut copy.problem(), None, |target| {
                    farkas_importers::vipr::import(&copy, words, path.as_deref(), &options.for_importers(), target)
                })
            }
            Err(failure) => origin.refused(&failure).map(Judgement::from),
        }
    })
}

/// Checks evidence, and shows the observer each step that is accepted.
pub(crate) fn observe(
    Problem { source, parsed: problem, .. }: &mut Problem,
    Evidence { origin, stream }: Evidence,
    options: &CheckOptions,
    control: &Control,
    observer: Option<Observer>,
) -> Result<Judgement, Error> {
    control.enter(Stage::Checking);
    if !stream.is_native() {
        let import = Import { origin: &origin, source: Some(source), options, control };
        return import.run(problem, observer, |target| stream.import(&source.text, &options.for_importers(), target));
    }
    Ok(Judgement::from(match options.for_importers().expect_none() {
        Ok(()) => farkas_check::observe_certificate(source, problem, &origin.name, stream.into_reader(), observer),
        Err(failure) => origin.refused(&failure)?,
    }))
}

impl CheckOptions {
    fn for_importers(&self) -> Options {
        Options { tolerance: self.tolerance.clone(), optimal: self.optimal, gap: self.gap.clone(), prove: self.prove }
    }
}

/// One check of another tool's evidence.
struct Import<'a> {
    origin: &'a Origin,
    source: Option<&'a Source>,
    options: &'a CheckOptions,
    control: &'a Control,
}

impl Import<'_> {
    fn run(
        &self,
        problem: &mut farkas_problem::Problem,
        observer: Option<Observer>,
        importer: impl FnOnce(&mut Target) -> Result<(), Failure>,
    ) -> Result<Judgement, Error> {
        let (mut checking, budget) = (Checking { observer, ..Checking::default() }, self.control.budget());
        let as_written = || {
            let mut source = self.source.filter(|source| !source.text.is_empty())?.clone();
            source.reading.loosen = None;
            source.read().ok()
        };
        let mut target = Target::new(problem, &mut checking, &budget);
        target.as_written = Some(&as_written);
        let (imported, Findings { notes, loosening, better }) = (importer(&mut target), target.findings);
        let mut report = match imported {
            Ok(()) if checking.checker.query() == problem.queries.len() => Report::of(&checking.verdicts),
            Ok(()) => self.origin.refused(&"not every query is answered".into())?,
            // Such evidence speaks of names and theories that were not read, so what looks wrong in it may be right.
            Err(failure) if failure.kind == Kind::Invalid && set_aside::has_any(problem) => {
                let cause = format!("the script is partly outside our theories, and {}", failure.cause);
                self.origin.refused(&Failure::new(Kind::Incomplete, cause))?
            }
            Err(failure) => self.origin.refused(&failure)?,
        };
        report.details.extend(notes);
        if self.options.leak {
            std::mem::forget(checking);
        }
        Ok(Judgement { report: report.about(problem), loosening, better })
    }
}
