//! From a question through the solver to the checker, which the caller supplies.

use farkas_certificates::{Claim, Model, Step};
use farkas_problem::{Format, Objective, Problem, Query, Rational, Term, Terms};
use farkas_solver::worked::Observer;
use farkas_solver::{Budget, Method, Proof, Stopped, Unknown};

/// Checks the steps of one certificate.
pub trait Checker {
    /// A claim that is accepted gives its verdict. An invalid step is [`Trouble::Wrong`].
    fn step(&mut self, problem: &mut Problem, step: Step) -> Result<Option<String>, Trouble>;
}

/// Why there is no result, in [marked-up text](crate::page::markup).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// What the user gave cannot be read, or does not fit the problem.
    Unusable(String),
    /// What was claimed is false.
    Wrong(String),
    /// It could be neither confirmed nor refuted.
    Undecided(String),
}

impl From<Unknown> for Trouble {
    fn from(reason: Unknown) -> Trouble {
        Trouble::Undecided(reason.to_string())
    }
}

impl From<Stopped> for Trouble {
    fn from(stopped: Stopped) -> Trouble {
        Unknown::from(stopped).into()
    }
}

impl Trouble {
    /// The refusal of something that farkas itself has claimed says nothing about the user's work.
    pub(crate) fn ours(self) -> Trouble {
        match self {
            Trouble::Wrong(cause) => Trouble::Undecided(format!("this is a bug in farkas: {cause}")),
            other => other,
        }
    }
}

pub struct Judge {
    /// Makes a fresh checker.
    pub checker: fn() -> Box<dyn Checker>,
    pub budget: Budget,
}

/// A claim that the checker has accepted, in its words, and the reason if it is no full answer.
pub(crate) struct Answer {
    pub claim: Claim,
    pub verdict: String,
    pub reason: Option<String>,
}

/// A disjunction.
pub(crate) type Clause = Box<[Term]>;

pub(crate) fn units(literals: impl IntoIterator<Item = Term>) -> Vec<Clause> {
    literals.into_iter().map(|literal| [literal].into()).collect()
}

/// The clauses in force for a query.
pub(crate) fn clauses(problem: &Problem, query: usize) -> Vec<Clause> {
    problem.in_force(query).map(|(_, assertion)| assertion.clause.clone()).collect()
}

pub(crate) fn model_of(claim: &Claim) -> Option<&Model> {
    match claim {
        Claim::Sat { model }
        | Claim::Optimal { model, .. }
        | Claim::Unbounded { model, .. }
        | Claim::UnboundedAlong { model, .. } => Some(model),
        Claim::Bounds { model, .. } => model.as_ref(),
        Claim::SatAfter { .. } | Claim::Unsat { .. } | Claim::Unknown {} => None,
    }
}

/// Lends the terms to a problem that asserts the clauses, and asks that many times whether they can hold.
fn posed<T>(terms: &mut Terms, clauses: Vec<Clause>, times: usize, work: impl FnOnce(&mut Problem) -> T) -> T {
    let mut problem = Problem { terms: std::mem::take(terms), ..Problem::new(Format::SmtLib) };
    clauses.into_iter().for_each(|clause| problem.assert(clause, None, 0));
    problem.queries = vec![Query::default(); times];
    let result = work(&mut problem);
    *terms = problem.terms;
    result
}

/// Answers the queries of a problem, and their objectives, one after the other.
pub(crate) struct Answers {
    checker: Box<dyn Checker>,
    pub query: usize,
    pub settled: Vec<Rational>,
}

impl Answers {
    pub fn new(judge: &Judge) -> Answers {
        Answers { checker: (judge.checker)(), query: 0, settled: Vec::new() }
    }

    pub fn next(
        &mut self,
        judge: &Judge,
        problem: &mut Problem,
        method: Method,
        observer: Option<&dyn Observer>,
    ) -> Result<Answer, Trouble> {
        let outcome =
            farkas_solver::solve_observed(problem, self.query, &self.settled, method, &judge.budget, observer);
        let verdict =
            judge.feed(&mut *self.checker, problem, outcome.proof, outcome.claim.clone()).map_err(Trouble::ours)?;
        match &outcome.claim {
            Claim::Optimal { value, .. } if self.settled.len() + 1 < problem.queries[self.query].objectives.len() => {
                self.settled.push(value.clone());
            }
            _ => (self.query, self.settled) = (self.query + 1, Vec::new()),
        }
        Ok(Answer { claim: outcome.claim, verdict, reason: outcome.reason })
    }
}

impl Judge {
    fn feed(
        &self,
        checker: &mut dyn Checker,
        problem: &mut Problem,
        proof: Proof,
        claim: Claim,
    ) -> Result<String, Trouble> {
        for step in proof.conclude(claim) {
            if let Some(verdict) = checker.step(problem, step)? {
                return Ok(verdict);
            }
            self.budget.spend(100)?;
        }
        Err(Trouble::Undecided("the checker gave no verdict".into()))
    }

    /// Has the checker judge a claim about the first query.
    pub(crate) fn accept(&self, problem: &mut Problem, proof: Proof, claim: Claim) -> Result<String, Trouble> {
        self.feed(&mut *(self.checker)(), problem, proof, claim)
    }

    /// The same for a claim about these clauses, with this objective.
    pub(crate) fn accept_for(
        &self,
        terms: &mut Terms,
        clauses: Vec<Clause>,
        objective: Option<Objective>,
        proof: Proof,
        claim: Claim,
    ) -> Result<(), Trouble> {
        posed(terms, clauses, 1, |problem| {
            problem.queries[0].objectives.extend(objective);
            self.accept(problem, proof, claim).map(drop)
        })
    }

    /// A checked model of the clauses, or none after a checked refutation.
    pub(crate) fn solve(&self, terms: &mut Terms, clauses: Vec<Clause>) -> Result<Option<Model>, Trouble> {
        self.budget.look()?;
        let answer = posed(terms, clauses, 1, |problem| Answers::new(self).next(self, problem, Method::Auto, None))?;
        match answer.claim {
            Claim::Sat { model } => Ok(Some(model)),
            Claim::Unsat { .. } => Ok(None),
            _ => Err(Trouble::Undecided(answer.reason.unwrap_or_default())),
        }
    }

    /// Confirms a step of our own reasoning, whose failure the clauses describe.
    pub(crate) fn rule_out(&self, terms: &mut Terms, clauses: Vec<Clause>, failure: &str) -> Result<(), Trouble> {
        self.solve(terms, clauses)?.map_or(Ok(()), |_| Err(Trouble::Wrong(failure.into()).ours()))
    }

    /// The place of the first model that does not satisfy the clauses.
    pub(crate) fn first_failure(
        &self,
        terms: &mut Terms,
        clauses: Vec<Clause>,
        models: Vec<Model>,
    ) -> Result<Option<usize>, Trouble> {
        let (mut checker, work) = ((self.checker)(), 20 * clauses.len());
        posed(terms, clauses, models.len(), |problem| {
            for (place, model) in models.into_iter().enumerate() {
                self.budget.spend(work)?;
                match checker.step(problem, Claim::Sat { model }.into()) {
                    Err(Trouble::Wrong(_)) => return Ok(Some(place)),
                    other => other?,
                };
            }
            Ok(None)
        })
    }
}
