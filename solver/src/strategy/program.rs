//! A query as a linear or mixed-integer program.

use farkas_certificates::Claim;
use farkas_problem::{Objective, Terms};

use crate::base::question::Given;
use crate::base::{Budget, Proof};
use crate::engines::float_simplex::program::Program;
use crate::searches::{branch_and_cut, linear_program};
use crate::theories::linear::as_program::Reading;

/// A conjunction of linear constraints, read as a program.
pub struct ProgramSearch {
    pub proof: Proof,
    reading: Reading,
    program: Program,
}

impl ProgramSearch {
    /// The clauses come with their facts in the proof. There is none for a problem of another kind.
    pub fn new(
        terms: &Terms,
        mut proof: Proof,
        given: &[Given],
        objective: Option<Objective>,
    ) -> Option<ProgramSearch> {
        let (reading, program) = Reading::new(terms, &mut proof, given, objective)?;
        Some(ProgramSearch { proof, reading, program })
    }

    /// The same as a part of a longer proof, which has to be swapped in for each call.
    pub fn within(terms: &Terms, proof: &mut Proof, given: &[Given]) -> Option<ProgramSearch> {
        let (reading, program) = Reading::new(terms, proof, given, None)?;
        Some(ProgramSearch { proof: Proof::default(), reading, program })
    }

    pub fn has_integers(&self) -> bool {
        self.program.integer.contains(&true)
    }

    /// The claim is the bounds reached so far, or unknown, if the budget runs out, and also if the problem seems to need
    /// the complete integer methods. With more `patience`, from 1 up, the search goes on for longer before it says so.
    pub fn solve(&mut self, terms: &mut Terms, patience: u64, budget: &Budget) -> Claim {
        let (has_integers, ProgramSearch { proof, reading, program }) = (self.has_integers(), self);
        if let Some(contradiction) = reading.plain_contradiction(program) {
            Claim::Unsat { fact: proof.farkas(contradiction) }
        } else if has_integers {
            branch_and_cut::solve(terms, proof, budget, reading, program, patience)
        } else {
            linear_program::solve(terms, proof, budget, reading, program).unwrap_or(Claim::Unknown {})
        }
    }
}
