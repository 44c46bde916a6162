//! A query as a linear or mixed-integer program.

use farkas_certificates::{Claim, Id};
use farkas_problem::{Format, Objective, Problem, Term, Terms};
use rustc_hash::FxHashSet;

use crate::base::question::Given;
use crate::base::steering::{Basis, Steering};
use crate::base::{Budget, Proof};
use crate::engines::float_simplex::program::Program;
use crate::engines::float_simplex::revised::Status;
use crate::searches::{branch_and_cut, linear_program};
use crate::theories::program::reading::{Reading, Source};

/// Linear constraints, read as a program.
pub struct ProgramSearch {
    pub proof: Proof,
    reading: Reading,
    program: Program,
    start: Option<Vec<Status>>,
}

impl ProgramSearch {
    /// The clauses are the assertions in force and then the settled optima, with their facts in the proof. There is no
    /// search for a problem of another kind. Only MPS and LP files may have disjunctions: those of a formula are better
    /// left to CDCL(T).
    pub fn new(
        problem: &Problem,
        query: usize,
        (mut proof, given): (Proof, &[Given]),
        objective: Option<Objective>,
        basis: Option<&Basis>,
    ) -> Option<ProgramSearch> {
        let is_program = matches!(problem.format, Format::Mps | Format::Lp);
        let (mut reading, program) = Reading::new(&problem.terms, &mut proof, given, objective, is_program)?;
        let is_plain = || reading.unknowns.iter().all(|&unknown| problem.terms.variable_name(unknown).is_some());
        // The steps for a symmetry need version 2, which a script that is answered as it comes cannot announce.
        if problem.format != Format::SmtLib && reading.logic.is_empty() && is_plain() {
            reading.assertions = given.iter().map(|(clause, _)| clause[0]).collect();
        }
        let start = basis.map(|Basis { basic, tight }| {
            let tight: FxHashSet<usize> = tight.iter().copied().collect();
            let facts = problem.in_force(query).zip(given).filter(|own| tight.contains(&own.0.0)).map(|own| own.1.1);
            statuses(&reading, basic, &facts.collect())
        });
        Some(ProgramSearch { proof, reading, program, start })
    }

    /// The same for a conjunction that is a part of a longer proof, which has to be swapped in for each call.
    pub fn within(terms: &Terms, proof: &mut Proof, given: &[Given]) -> Option<ProgramSearch> {
        let (reading, program) = Reading::new(terms, proof, given, None, false)?;
        Some(ProgramSearch { proof: Proof::default(), reading, program, start: None })
    }

    pub fn has_integers(&self) -> bool {
        self.program.integer.contains(&true)
    }

    /// The claim is the bounds reached so far, or unknown, if the budget runs out, and also if the problem seems to need
    /// the complete integer methods. With more `patience`, from 1 up, the search goes on for longer before it says so.
    /// The claim comes with whether it is all that was asked for.
    pub fn solve(
        &mut self,
        problem: &mut Problem,
        patience: u64,
        budget: &Budget,
        steering: &mut Steering,
    ) -> (Claim, bool) {
        let (has_integers, ProgramSearch { proof, reading, program, start }) = (self.has_integers(), self);
        if let Some(contradiction) = reading.plain_contradiction(program) {
            (Claim::Unsat { fact: proof.farkas(contradiction) }, true)
        } else if has_integers || !reading.logic.is_empty() {
            branch_and_cut::solve(problem, proof, budget, (reading, program), steering, patience)
        } else {
            let claim =
                linear_program::solve(&mut problem.terms, proof, budget, reading, program.clone(), start.take());
            claim.map_or((Claim::Unknown {}, false), |claim| (claim, true))
        }
    }
}

/// A basis with these columns and the slacks of the rows that are not tight, as far as their number is right.
fn statuses(reading: &Reading, basic: &[Term], tight: &FxHashSet<Id>) -> Vec<Status> {
    let (basic, width): (FxHashSet<Term>, _) = (basic.iter().copied().collect(), reading.unknowns.len());
    let status = |(variable, sources): (usize, &[Option<_>; 2])| {
        let is_tight = |source: &Option<Source>| source.as_ref().is_some_and(|source| tight.contains(&source.fact));
        match sources.iter().position(is_tight) {
            Some(side) => [Status::Lower, Status::Upper][side],
            None if reading.unknowns.get(variable).is_none_or(|unknown| basic.contains(unknown)) => Status::Basic,
            None => Status::Lower,
        }
    };
    let mut statuses: Vec<Status> = reading.sources.iter().enumerate().map(status).collect();
    let (count, wanted) = (statuses.iter().filter(|&&status| status == Status::Basic).count(), statuses.len() - width);
    let wrong = statuses.iter_mut().rev().filter(|status| (**status == Status::Basic) == (count > wanted));
    wrong
        .take(count.abs_diff(wanted))
        .for_each(|status| *status = if count > wanted { Status::Lower } else { Status::Basic });
    statuses
}
