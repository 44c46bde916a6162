//! Solving every query of a problem. [`crate::script`] runs a script for its responses.

mod answered;
mod conflict;
mod decimal;
mod rounding;

use std::io::Write;

use farkas_check::{Answer, Verdict};
use farkas_problem::{Format, Rational};
use farkas_solver::Method;

use crate::certify::Certifier;
use crate::control::Control;
use crate::error::Error;
use crate::problem::Problem;
use crate::writer::Writer;
pub use answered::{Answered, show_value};
pub use conflict::{Conflict, Member};
pub use decimal::decimal;

#[derive(Clone, Debug, Default)]
pub struct SolveOptions {
    pub method: Method,
    /// Stops at bounds that differ by at most this times `max(1, |value|)`, and counts them as a full answer.
    pub gap: Option<Rational>,
    /// If there is no solution, also finds an irreducible set of constraints that conflict.
    pub conflict: bool,
}

pub struct Solution {
    /// One for each query, or for each of its objectives that is reached.
    pub answers: Vec<Answered>,
    /// What the user should know, beside the problem's own notes and each answer's reason.
    pub notes: Vec<String>,
}

impl Solution {
    pub fn claims(&self) -> Vec<String> {
        self.answers.iter().map(|answered| answered.claim().to_string()).collect()
    }

    pub fn verdicts(&self) -> Vec<Verdict> {
        self.answers.iter().map(|answered| answered.verdict.clone()).collect()
    }

    /// Whether all that was asked for is settled.
    pub fn is_complete(&self) -> bool {
        let is_reduced = |answered: &Answered| answered.conflict.as_ref().is_none_or(|conflict| conflict.irreducible);
        self.answers.iter().all(|answered| answered.is_complete && is_reduced(answered))
    }
}

/// Has each answer checked, and writes the steps that the checker accepts to `certificate`.
pub fn solve(
    problem: Problem,
    options: &SolveOptions,
    certificate: Option<&mut dyn Write>,
    control: &Control,
) -> Result<Solution, Error> {
    let hash = certificate.as_ref().map(|_| problem.hash());
    let Problem { source, parsed: mut problem } = problem;
    if options.conflict && matches!(problem.format, Format::SmtLib | Format::Dimacs) {
        return Err(Error::usage("an irreducible conflict is for MPS, LP and .ineq files"));
    }
    control.run(|| {
        let writer = certificate.map(|output| Writer::new(output, &problem, hash)).transpose()?;
        let (mut certifier, mut answers, mut notes) =
            (Certifier::new(options.method, writer).with_gap(options.gap.clone()), Vec::new(), Vec::new());
        for query in 0..problem.queries.len() {
            let mut checked = certifier.answer(&mut problem, control)?;
            checked.iter_mut().for_each(|last| certifier.fill_in(last));
            let each = checked.into_iter().enumerate();
            answers.extend(each.map(|(place, checked)| Answered::of(checked, &problem, query, place)));
        }
        let work = certifier.work();
        certifier.finish()?;
        if answers.last().is_some_and(|last| matches!(last.claim(), Answer::Infeasible | Answer::Unsat)) {
            notes.extend(rounding::hint(&source, &problem, work, control)?);
        }
        if let Some(last) = answers.last_mut().filter(|_| options.conflict) {
            if matches!(last.claim(), Answer::Infeasible | Answer::Unsat) {
                let cited = last.verdict.cited(&problem);
                let conflict = last.conflict.insert(Conflict::find(problem, &cited, control)?);
                notes.extend((!conflict.irreducible).then(|| UNREDUCED.to_owned()));
            } else {
                notes.push("the problem is not shown to be infeasible, so there is no conflict to list".to_owned());
            }
        }
        Ok(Solution { answers, notes })
    })
}

const UNREDUCED: &str =
    "these constraints conflict, but the search stopped before it had shown that all of them are needed";
