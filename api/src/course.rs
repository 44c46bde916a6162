//! Worked solutions, answer sheets and polyhedra, with the checker behind each verdict.

use std::time::Duration;

use farkas_certificates::Step;
use farkas_check::{Refusal, Status};
use farkas_coursework::Judge;
pub use farkas_coursework::Trouble;
use farkas_coursework::audit::Setting;
pub use farkas_coursework::audit::{CSV_HEADER, Mark, Report as Marks};
pub use farkas_coursework::choice::{Construction, Convention, Rule};
use farkas_coursework::explain::Retelling;
pub use farkas_coursework::explain::{Exercise, Explanation};
pub use farkas_coursework::page::{Page, Style, markup};
pub use farkas_coursework::polyhedron::Polyhedron;
use farkas_problem::Source;

use crate::check::{CheckOptions, Evidence, Judgement, observe};
use crate::control::Control;
use crate::error::Error;
use crate::problem::Problem;

/// Solves a problem by a textbook's method, and tells each step.
pub fn explain(problem: Problem, title: &str, exercise: &Exercise, control: &Control) -> Result<Explanation, Trouble> {
    control.run(|| farkas_coursework::explain::explain(&mut posed(problem), title, exercise, &judge(control)))
}

/// Tells the steps of stored evidence, if it is valid. `full` tells all of a long one.
pub fn retell(
    mut problem: Problem,
    evidence: Evidence,
    title: &str,
    full: bool,
    control: &Control,
) -> Result<Result<Explanation, Judgement>, Error> {
    control.run(|| {
        let (mut retelling, options) = (Retelling::new(full), CheckOptions::default());
        let judgement = observe(&mut problem, evidence, &options, control, Some(&mut |step, _| retelling.see(step)))?;
        if judgement.report.status() != Status::Valid {
            return Ok(Err(judgement));
        }
        let claims = judgement.report.answers().iter().map(ToString::to_string).collect();
        Ok(Ok(retelling.tell(&problem.parsed, title, claims)))
    })
}

/// Projects linear constraints onto the variables that are kept. Gives a page, and the same as JSON.
pub fn project(
    problem: Problem,
    title: &str,
    keep: &[String],
    control: &Control,
) -> Result<(Page, serde_json::Value), Trouble> {
    control.run(|| farkas_coursework::project::project(&posed(problem), title, keep, &judge(control)))
}

/// Turns constraints into generators, or generators into constraints. `steps` also tells that construction.
pub fn polyhedron(source: &Source, steps: Option<Construction>, control: &Control) -> Result<Polyhedron, Trouble> {
    control.run(|| Polyhedron::convert(source, steps, &judge(control)))
}

#[derive(Clone, Debug, Default)]
pub struct AuditOptions {
    /// Without one, each sheet is marked in the style that it follows.
    pub style: Option<Convention>,
    /// The rule that the pivots must follow, in the standard style.
    pub rule: Option<Rule>,
    /// A figure counts if it is right to the digits shown.
    pub rounded: bool,
    /// Pivots start from the tableau with these basic variables.
    pub basic: Vec<String>,
    /// Pivots start from this assignment, such as `x=3/4,y=3/2`.
    pub at: Option<String>,
    /// The time limit for each line.
    pub timeout: Option<Duration>,
}

/// Judges any number of answer sheets for one problem.
pub struct Auditor {
    inner: farkas_coursework::audit::Auditor,
    timeout: Option<Duration>,
}

impl Auditor {
    pub fn new(problem: Problem, options: &AuditOptions, control: &Control) -> Result<Auditor, Trouble> {
        let AuditOptions { style, rule, rounded, basic, at, timeout } = options.clone();
        let setting = Setting { style, rule, rounded, basic, at };
        Ok(Auditor { inner: control.run(|| farkas_coursework::audit::Auditor::new(posed(problem), setting))?, timeout })
    }

    pub fn audit(&self, sheet: &str, control: &Control) -> Marks {
        let for_a_line = || judge(&control.within(self.timeout));
        control.run(|| self.inner.audit(sheet, &for_a_line))
    }
}

/// A script without `check-sat` is taken to end in one.
fn posed(Problem { parsed: mut problem, .. }: Problem) -> farkas_problem::Problem {
    problem.queries.resize_with(problem.queries.len().max(1), Default::default);
    problem
}

fn judge(control: &Control) -> Judge {
    Judge { checker: || Box::<Checker>::default(), budget: control.budget() }
}

#[derive(Default)]
struct Checker(farkas_check::Checker);

impl farkas_coursework::Checker for Checker {
    fn step(&mut self, problem: &mut farkas_problem::Problem, step: Step) -> Result<Option<String>, Trouble> {
        match self.0.step(problem, step) {
            Ok(verdict) => Ok(verdict.map(|verdict| verdict.answer().to_string())),
            Err(Refusal::Invalid(cause)) => {
                Err(Trouble::Wrong(markup::code(cause.strip_prefix("claim: ").unwrap_or(&cause))))
            }
            Err(Refusal::Incomplete(cause)) => Err(Trouble::Undecided(markup::code(&cause))),
        }
    }
}
