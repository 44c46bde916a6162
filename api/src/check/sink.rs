//! The checker, as the place where an importer sends its steps.

use farkas_certificates::{Id, Model, Step, Value};
use farkas_check::{Checker, Observer, Refusal, Verdict};
use farkas_importers::{Failure, Kind, Sink};
use farkas_problem::{Linear, Problem, Relation, Term, Terms};

#[derive(Default)]
pub(super) struct Checking<'a> {
    pub checker: Checker,
    pub verdicts: Vec<Verdict>,
    pub observer: Option<Observer<'a>>,
}

/// Our own name for the step means nothing to someone who holds another tool's file.
fn failure(refusal: Refusal) -> Failure {
    let message = refusal.message();
    let ours = message.starts_with("step ") || message.starts_with("delete: ") || message.starts_with("claim: ");
    let cause = message.split_once(": ").filter(|_| ours).map_or(message, |parts| parts.1);
    Failure::new(if matches!(refusal, Refusal::Invalid(_)) { Kind::Invalid } else { Kind::Incomplete }, cause)
}

impl Sink for Checking<'_> {
    #[inline]
    fn step(&mut self, step: Step, problem: &mut Problem) -> Result<(), Failure> {
        let copy = self.observer.is_some().then(|| step.clone());
        self.verdicts.extend(self.checker.step(problem, step).map_err(failure)?);
        self.observer.iter_mut().zip(copy).for_each(|(observer, step)| observer(step, problem));
        Ok(())
    }

    fn row(&self, id: Id) -> Option<(Linear, Relation)> {
        self.checker.row(id)
    }

    fn evaluate(&self, terms: &Terms, model: &Model, roots: &[Term]) -> Result<Vec<Value>, Failure> {
        farkas_check::evaluate(terms, model, roots).map_err(failure)
    }

    fn another(&self) -> Box<dyn Sink> {
        Box::new(Checking::default())
    }
}
