//! A program without integers: one run of the floating-point simplex, whose exact multipliers are the proof.

use farkas_certificates::{Claim, Combination};
use farkas_problem::{Rational, Terms};

use crate::base::{Budget, Proof, Stopped};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::program::Program;
use crate::engines::float_simplex::revised::{Limits, Outcome, Simplex};
use crate::theories::linear::as_program::Reading;

/// Solves with the usual tolerance, and then with a fine one, since pivots are much cheaper than exact solves.
fn search(simplex: &mut Simplex, budget: &Budget) -> Result<Outcome, Stopped> {
    let outcome = simplex.solve(Limits::NONE, budget)?;
    if outcome != Outcome::Optimal {
        return Ok(outcome);
    }
    let usual = std::mem::replace(&mut simplex.tolerance, 1e-11);
    let outcome = simplex.solve_afresh(Limits { pivots: 100 + simplex.pivots / 4, ..Limits::NONE }, budget);
    simplex.tolerance = usual;
    outcome
}

pub fn solve(
    terms: &mut Terms,
    proof: &mut Proof,
    budget: &Budget,
    reading: &Reading,
    program: &Program,
) -> Result<Claim, Stopped> {
    let mut simplex = program.simplex();
    let outcome = search(&mut simplex, budget)?;
    let solution = exact::solve(program, &mut simplex, outcome, budget)?;
    Ok(match solution {
        Solution::Infeasible(multipliers) => Claim::Unsat {
            fact: proof.farkas(Combination { sum: reading.bounds_sum(multipliers), ..Combination::default() }),
        },
        Solution::Unbounded { point, ray } => reading.unbounded(terms, reading.model(terms, &point, budget)?, &ray),
        Solution::Optimal { point, reduced_costs } => {
            let (model, cost) = (reading.model(terms, &point, budget)?, exact::cost(program, &point));
            let Some((literal, weight)) = reading.no_better_than(terms, &cost) else { return Ok(Claim::Sat { model }) };
            let fact = reading.asserted(literal).unwrap_or_else(|| {
                let weights = vec![weight * Rational::from(reduced_costs.denominator)];
                let sum = reading.bounds_sum(reduced_costs.numerators);
                proof.farkas(Combination { clause: vec![literal], weights, sum, ..Combination::default() })
            });
            Claim::Optimal { value: reading.value(&cost), model, fact }
        }
    })
}
