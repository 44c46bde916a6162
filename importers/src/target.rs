//! Where translated steps go. An importer learns from the sink that a step is wrong, and never decides that one is right.

use farkas_certificates::{Claim, Combination, Constraint, Id, Input, Model, Step, Value};
use farkas_problem::{Linear, Problem, Rational, Relation, Term, Terms};
use farkas_solver::{Budget, Method, Outcome, Proof, Steering};

use crate::{Failure, Result};

/// Checks each step as it comes.
pub trait Sink {
    fn step(&mut self, step: Step, problem: &mut Problem) -> Result<()>;

    /// The row of a live fact, as `form relation 0`, so that an importer need not keep a second copy.
    fn row(&self, id: Id) -> Option<(Linear, Relation)>;

    /// The values of terms in a model, so that an importer needs no evaluator of its own.
    fn evaluate(&self, terms: &Terms, model: &Model, roots: &[Term]) -> Result<Vec<Value>>;

    /// A sink that starts afresh, and whose verdicts reach nobody.
    fn another(&self) -> Box<dyn Sink>;
}

/// What the user should know beside the verdict.
#[derive(Default)]
pub struct Findings {
    pub notes: Vec<String>,
    /// For a point that fails by rounding alone: the least power of ten by which to loosen the problem for it.
    pub loosening: Option<String>,
    /// For a point that is not optimal: a better one, without its zeros.
    pub better: Option<Vec<(String, Rational)>>,
}

/// A problem, and the section of steps that is being written about it.
pub struct Target<'a> {
    /// Private, so that an importer can add terms and change nothing else.
    problem: &'a mut Problem,
    pub(crate) sink: &'a mut dyn Sink,
    pub(crate) budget: &'a Budget,
    /// The id of the newest fact.
    pub(crate) last: Id,
    /// The index of the query that the section is about.
    pub(crate) query: usize,
    /// Reads a loosened problem again as it is written, to tell a wrong answer from one that the loosening spoils.
    pub as_written: Option<&'a dyn Fn() -> Option<Problem>>,
    pub findings: Findings,
}

impl<'a> Target<'a> {
    pub fn new(problem: &'a mut Problem, sink: &'a mut dyn Sink, budget: &'a Budget) -> Target<'a> {
        Target { problem, sink, budget, last: 0, query: 0, as_written: None, findings: Findings::default() }
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.findings.notes.push(note.into());
    }

    /// A script may have thousands of queries with the same to say.
    pub(crate) fn note_once(&mut self, note: String) {
        if !self.findings.notes.contains(&note) {
            self.note(note);
        }
    }

    /// The size by which the problem is loosened.
    pub(crate) fn loosening(&self) -> Option<Rational> {
        let typed = self.problem.loosened.as_deref()?;
        Rational::parse_fraction(typed).or_else(|_| Rational::parse_decimal(typed)).ok()
    }

    /// The problem as it is written, if it is loosened.
    pub(crate) fn unloosened(&self) -> Option<Problem> {
        self.as_written.filter(|_| self.problem.loosened.is_some())?()
    }

    #[inline]
    pub(crate) fn problem(&self) -> &Problem {
        self.problem
    }

    #[inline]
    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.problem.terms
    }

    pub(crate) fn send(&mut self, step: Step) -> Result<()> {
        self.budget.spend(20)?;
        self.sink.step(step, self.problem)
    }

    /// Sends a step that concludes a fact, made for the next id.
    pub(crate) fn conclude(&mut self, step: impl FnOnce(Id) -> Step) -> Result<Id> {
        self.send(step(self.last + 1))?;
        self.last += 1;
        Ok(self.last)
    }

    /// Cites the assertion with this index.
    pub(crate) fn input(&mut self, index: usize) -> Result<Id> {
        self.conclude(|id| Step::Input(Box::new(Input { id, assertion: Some(index + 1), ..Input::default() })))
    }

    pub(crate) fn resolve(&mut self, clause: Vec<Term>, hints: Vec<Id>) -> Result<Id> {
        self.conclude(|id| Step::Resolve { id, clause, row: None, hints })
    }

    pub(crate) fn resolve_row(&mut self, clause: Vec<Term>, row: Constraint, hints: Vec<Id>) -> Result<Id> {
        self.conclude(|id| Step::Resolve { id, clause, row: Some(Box::new(row)), hints })
    }

    pub(crate) fn farkas(&mut self, sum: Combination) -> Result<Id> {
        self.conclude(|id| Step::Farkas(Box::new(Combination { id, ..sum })))
    }

    pub(crate) fn round(&mut self, sum: Combination) -> Result<Id> {
        self.conclude(|id| Step::Round(Box::new(Combination { id, ..sum })))
    }

    pub(crate) fn delete(&mut self, ids: Vec<Id>) -> Result<()> {
        if ids.is_empty() { Ok(()) } else { self.send(Step::Delete(ids)) }
    }

    /// Has the solver answer the query, in a copy of the problem that is adapted first. The two share their terms.
    pub(crate) fn solve(&mut self, adapt: impl FnOnce(&mut Problem), mut steering: Steering) -> Outcome {
        let terms = std::mem::take(self.terms());
        let mut copy = self.problem.clone();
        copy.terms = terms;
        adapt(&mut copy);
        let outcome =
            farkas_solver::solve_steered(&mut copy, self.query, &[], Method::Auto, self.budget, &mut steering);
        *self.terms() = copy.terms;
        outcome
    }

    /// Ends the section with a claim that rests on a proof of the solver's.
    pub(crate) fn adopt(&mut self, proof: Proof, mut claim: Claim) -> Result<()> {
        let refused =
            |failure: Failure| Failure::incomplete(format!("the solver's proof was not accepted: {}", failure.cause));
        if let Claim::Unsat { fact } | Claim::Optimal { fact, .. } | Claim::Bounds { fact: Some(fact), .. } = &mut claim
        {
            for step in proof.prove(*fact, self.last + 1) {
                self.budget.spend(20)?;
                self.last = step.heading().1.unwrap_or(self.last);
                self.sink.step(step, self.problem).map_err(refused)?;
            }
            *fact = self.last;
        }
        self.budget.look()?;
        self.claim(claim).map_err(refused)
    }

    /// Has another checker judge a claim of the solver's, so that a file is never called wrong on the solver's word.
    pub(crate) fn confirm(&mut self, proof: Proof, claim: Claim) -> Result<()> {
        let mut sink = self.sink.another();
        let mut aside = Target::new(self.problem, &mut *sink, self.budget);
        (0..self.query).try_for_each(|_| aside.claim(Claim::Unknown {}))?;
        aside.adopt(proof, claim)
    }

    /// Has the solver prove the empty clause from one that denies some choices which break symmetries.
    pub(crate) fn refute_by_symmetry(&mut self, proof: &mut Proof, choices: &[Term], denial: Id) -> Option<Id> {
        farkas_solver::refute_by_symmetry(self.problem, self.query, proof, self.budget, choices, denial).ok().flatten()
    }

    /// Ends the section.
    pub(crate) fn claim(&mut self, claim: Claim) -> Result<()> {
        self.send(claim.into())?;
        (self.last, self.query) = (0, self.query + 1);
        Ok(())
    }
}
