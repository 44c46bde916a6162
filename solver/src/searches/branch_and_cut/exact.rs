//! The relaxation in exact arithmetic, for the nodes that floating point cannot decide and the points that it finds.

use farkas_problem::{Accumulator, Int, Rational};

use super::domain::{Domain, NOW};
use super::relaxation::Relaxation;
use crate::base::Spent;
use crate::base::numbers::float::nearest_int;
use crate::engines::float_simplex::basis::{Basis, least};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::lifting::Fractions;
use crate::engines::float_simplex::program::{Program, activity};
use crate::engines::float_simplex::revised::Outcome;
use crate::theories::program::log::{Conclusion, Fact, Multipliers};

/// Multipliers of all the variables, as [`least`] takes them, and one of the objective.
pub struct Refutation(pub Vec<Int>, pub Int);

pub struct ExactRelaxation {
    pub program: Program,
    /// The rows of the domain that it has.
    rows: Vec<u32>,
}

impl ExactRelaxation {
    pub fn new(domain: &Domain) -> ExactRelaxation {
        ExactRelaxation { program: domain.model.program.clone(), rows: Vec::new() }
    }

    /// Takes the relaxation's rows and the node's bounds. Returns a variable whose bounds cross, if there is one.
    pub fn update(&mut self, lp: &Relaxation, domain: &Domain) -> Spent<Option<usize>> {
        let program = &mut self.program;
        if self.rows != lp.rows {
            self.rows.clone_from(&lp.rows);
            program.rows = lp.rows.iter().map(|&row| domain.rows.exact[row as usize].iter().cloned()).collect();
            program.bounds.truncate(lp.width);
            program.bounds.extend(lp.rows.iter().map(|&row| domain.rows.sides[row as usize].clone()));
        }
        domain.budget.spend(40 * lp.followed.len())?;
        for &(own, variable) in &lp.followed {
            program.bounds[own] = [false, true].map(|upper| domain.exact_bound(variable, upper, NOW));
        }
        Ok(program.bounds.iter().position(|range| matches!(range, [Some(lower), Some(upper)] if lower > upper)))
    }

    /// The contradiction from the bounds of a variable that cross by less than floating point shows.
    pub fn record_crossing(&self, domain: &mut Domain, own: usize) -> Spent<Fact> {
        let variable = own.checked_sub(self.program.width()).map_or(own, |row| domain.rows.variable(self.rows[row]));
        let facts = vec![domain.bound_fact(variable, false)?, domain.bound_fact(variable, true)?];
        Ok(domain.log.plain_sum(facts, Vec::new(), Conclusion::Absurd))
    }

    /// The point with these whole values, if it is feasible.
    pub fn integer_point(&self, values: &[f64]) -> Option<Fractions> {
        let mut numerators: Vec<Int> = values.iter().map(|&value| nearest_int(value)).collect();
        let slacks: Vec<Int> = self.program.rows.iter().map(|row| activity(row, &numerators)).collect();
        numerators.extend(slacks);
        Some(Fractions { numerators, denominator: Int::ONE }).filter(|point| self.is_feasible(point))
    }

    fn is_feasible(&self, point: &Fractions) -> bool {
        exact::violations(&self.program, point).iter().all(Int::is_zero)
    }

    /// A feasible point at or near the basis at hand.
    pub fn point(&self, lp: &mut Relaxation, domain: &Domain) -> Spent<Option<Fractions>> {
        let point = Basis::new(&self.program, lp.simplex.basis().to_vec(), domain.budget)?.point()?;
        if self.is_feasible(&point) {
            return Ok(Some(point));
        }
        let solution = exact::solve(&self.program, &mut lp.simplex, Outcome::Optimal, domain.budget)?;
        Ok(if let Solution::Optimal { point, .. } = solution { Some(point) } else { None })
    }

    /// Tries the dual values as simple fractions, and then those of the basis. Where a node's cost equals the best one,
    /// only exact multipliers will do. `excluded` says whether a cost is too high to be of interest.
    pub fn refute(
        &self,
        lp: &mut Relaxation,
        domain: &Domain,
        outcome: Outcome,
        excluded: impl Fn(&Rational) -> bool,
    ) -> Spent<Option<Refutation>> {
        let basis = |lp: &Relaxation| Basis::new(&self.program, lp.simplex.basis().to_vec(), domain.budget);
        if let Outcome::Infeasible { variable, too_high } = outcome {
            return Ok(exact::refute_row(&basis(lp)?, variable, too_high)?.map(|found| Refutation(found, Int::ZERO)));
        }
        let judged = |Fractions { numerators, denominator }: Fractions| {
            let bound = least(&self.program, &numerators)? / Rational::from(denominator.clone());
            excluded(&bound).then_some(Refutation(numerators, denominator))
        };
        let duals = lp.multipliers(outcome);
        if let Some(scale) = lp.common_denominator(domain, &duals) {
            domain.budget.spend(40 * self.program.bounds.len() + 4 * self.program.rows.size())?;
            if let Some(refutation) = judged(self.reduced_costs(&duals, scale)) {
                return Ok(Some(refutation));
            }
        }
        Ok(judged(basis(lp)?.reduced_costs(&self.program.costs)?))
    }

    fn reduced_costs(&self, duals: &[(u32, f64)], scale: f64) -> Fractions {
        let (width, denominator) = (self.program.width(), nearest_int(scale));
        let (mut sums, mut numerators) =
            (vec![Accumulator::default(); width], vec![Int::ZERO; self.program.bounds.len()]);
        for &(row, dual) in duals {
            let dual = nearest_int(dual * scale);
            self.program.rows[row as usize].iter().for_each(|(at, value)| sums[*at as usize].add_product(value, &dual));
            numerators[width + row as usize] = -dual;
        }
        for ((numerator, sum), cost) in numerators.iter_mut().zip(&mut sums).zip(&self.program.costs) {
            sum.add_product(cost, &denominator);
            *numerator = sum.take();
        }
        Fractions { numerators, denominator }
    }

    pub fn record(&self, domain: &mut Domain, Refutation(multipliers, objective): Refutation) -> Spent<Fact> {
        let (columns, rows) = multipliers.split_at(self.program.width());
        let paid = columns.iter().enumerate().filter(|(_, value)| !value.is_zero());
        let bounds = domain.bound_facts(paid.map(|(column, value)| (column, value.is_negative())), NOW)?;
        let rows = self.rows.iter().copied().zip(rows.iter().cloned()).chain([(domain.rows.objective, -objective)]);
        let part = |(row, value): (u32, Int)| {
            Ok((value.abs().into(), domain.bound_fact(domain.rows.variable(row), value.is_negative())?))
        };
        let parts = rows.filter(|part| !part.1.is_zero()).map(part).collect::<Spent<_>>()?;
        domain.log.grow(2 * self.program.rows.size());
        Ok(domain.log.sum(Multipliers::Exact(parts), bounds, Conclusion::Absurd))
    }
}
