//! Mixed-integer programs at real size: branch and cut in floating point, with every step made safe.
//!
//! - `search` walks the `tree`, with `branching` and `heuristics` to guide it and `cuts` to strengthen the root.
//! - `domain` propagates bounds, and `relaxation` solves a node.
//! - `explain` turns their conclusions into facts of the `log`, which become steps at the end.

mod branching;
mod cuts;
mod domain;
mod explain;
mod heuristics;
mod log;
mod relaxation;
mod search;
mod tree;

use farkas_certificates::{Claim, Comparison, Constraint, Id, Model};
use farkas_problem::{Int, Rational, Terms};

use crate::base::numbers::float::exactly;
use crate::base::{Budget, Proof};
use crate::engines::float_simplex::program::Program;
use crate::theories::linear::as_program::Reading;
use log::{Cutoff, Fact};
use search::{Halt, Incumbent, Search};

/// The answer, or as much of it as was reached before the budget or the patience ran out.
pub(crate) fn solve(
    terms: &mut Terms,
    proof: &mut Proof,
    budget: &Budget,
    reading: &Reading,
    program: &Program,
    patience: u64,
) -> Claim {
    if !program.fits_floating_point() {
        return Claim::Unknown {};
    }
    let mut search = Search::new(program.clone(), reading, patience, budget);
    let mut result = search.run();
    let mut ray = None;
    if let Err(Halt::Unbounded(found)) = result {
        // With a ray, the problem is unbounded if it has any point at all.
        ray = Some(found);
        search = Search::new(
            Program { costs: vec![Int::ZERO; program.width()], ..program.clone() },
            reading,
            patience,
            budget,
        );
        result = search.run();
    }
    // The answer is written out even if the budget is spent.
    let model = |best: Incumbent| Some((best.cost, reading.model(terms, &best.point, &Budget::default()).ok()?));
    let best = search.incumbent.take().and_then(model);
    let mut ending = Ending { terms, proof, reading, program };
    match (result, best, ray) {
        (_, Some((_, model)), Some(ray)) => reading.unbounded(ending.terms, model, &ray),
        (_, Some((_, model)), None) if reading.objective.is_none() => Claim::Sat { model },
        (Ok(fact), None, _) => Claim::Unsat { fact: ending.write(search, fact, None) },
        (Ok(fact), Some((cost, model)), None) => {
            Claim::Optimal { value: reading.value(&cost), model, fact: ending.write(search, fact, Some(&cost)) }
        }
        (Err(_), best, None) if reading.objective.is_some() => ending.bounds(search, best),
        (Err(_), ..) => Claim::Unknown {},
    }
}

/// What it takes to turn a search's last fact into a claim.
struct Ending<'a> {
    terms: &'a mut Terms,
    proof: &'a mut Proof,
    reading: &'a Reading,
    program: &'a Program,
}

impl Ending<'_> {
    /// The proof that there is no point, or none that costs less than this.
    fn write(&mut self, search: Search, fact: Fact, cost: Option<&Rational>) -> Id {
        let cutoff = cost.and_then(|cost| {
            let (literal, weight) = self.reading.no_better_than(self.terms, cost)?;
            let sum = self.reading.sum(&search.domain.exact_rows[search.domain.objective_row as usize]);
            let (comparison, bound) = if search.integral_objective {
                (Comparison::Le, cost - Rational::ONE)
            } else {
                (Comparison::Lt, cost.clone())
            };
            Some(Cutoff { literal, weight, row: Constraint { sum, comparison, bound } })
        });
        let asserted = cutoff.as_ref().and_then(|cutoff| self.reading.asserted(cutoff.literal));
        asserted.unwrap_or_else(|| search.domain.log.write(fact, cutoff, self.reading, self.terms, self.proof))
    }

    fn bounds(&mut self, mut search: Search, best: Option<(Rational, Model)>) -> Claim {
        let (reached, model) = best.unzip();
        let proven = search.lower_bound().map(|(bound, fact)| {
            let bound = exactly(bound);
            let cost = if self.program.has_integral_objective() {
                (bound.floor() + Int::ONE).into()
            } else {
                shortened(&bound)
            };
            let cost = reached.iter().fold(cost, |cost, reached| cost.min(reached.clone()));
            (self.write(search, fact, Some(&cost)), cost)
        });
        let (fact, far) = proven.unzip();
        let [near, far] = [reached, far].map(|cost| cost.map(|cost| self.reading.value(&cost)));
        match (model, fact, self.reading.objective.is_some_and(|objective| objective.maximize)) {
            (None, None, _) => Claim::Unknown {},
            (Some(model), Some(fact), _) if near == far => {
                Claim::Optimal { value: near.unwrap_or_default(), model, fact }
            }
            (model, fact, true) => Claim::Bounds { lower: near, upper: far, model, fact },
            (model, fact, false) => Claim::Bounds { lower: far, upper: near, model, fact },
        }
    }
}

/// The number, rounded down to about nine decimal digits.
fn shortened(number: &Rational) -> Rational {
    let digits = number.abs().floor().bits() * 3 / 10;
    let scale = Int::from(10).pow(9_u64.saturating_sub(digits) as u32);
    Rational::new((number * Rational::from(scale.clone())).floor(), scale)
}
