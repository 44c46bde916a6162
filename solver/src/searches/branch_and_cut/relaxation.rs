//! The linear relaxation of a node: solved in floating point, and refuted by rounded multipliers or else exactly.

use farkas_problem::{Int, Rational};

use super::domain::{Domain, LARGEST_BOUND, RowSum};
use super::log::{CUTOFF, Fact, Multipliers, Sum};
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::basis::{Basis, least};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::program::Program;
use crate::engines::float_simplex::revised::{Limits, Outcome, Simplex, Status};

const TOLERANCE: f64 = 1e-8;
/// A value this near to an integer is not branched on while there are others.
pub const INTEGRALITY: f64 = 1e-6;

pub struct Relaxation {
    /// With the cuts in use. The bounds of its integer columns are set only before it is solved exactly.
    pub program: Program,
    pub simplex: Simplex,
    /// For each row, its index in the domain.
    pub rows: Vec<u32>,
    /// For each row, about how far its value can range. This is what an error in its multiplier costs.
    spans: Vec<f64>,
    pub integers: Vec<usize>,
}

/// The distance to the nearest integer.
#[inline]
pub fn fractionality(value: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (value - ((value + SHIFT) - SHIFT)).abs()
}

impl Relaxation {
    pub fn new(program: Program, rows: Vec<u32>, domain: &Domain) -> Relaxation {
        let reach = |column: u32| domain.permanent[column as usize].iter().map(|bound| bound.abs()).fold(1.0, f64::max);
        let finite = |size: f64| if size.is_finite() { size } else { 1e3 };
        let span = |&row: &u32| {
            domain.rows[row as usize].iter().map(|&(column, value)| value.abs() * finite(reach(column))).sum()
        };
        let integers = (0..program.width()).filter(|&column| program.integer[column]).collect();
        let mut simplex = program.simplex();
        simplex.tolerance = TOLERANCE;
        Relaxation { spans: rows.iter().map(span).collect(), simplex, program, rows, integers }
    }

    pub fn solve(&mut self, domain: &Domain, limits: Limits, budget: &Budget) -> Result<Outcome, Stopped> {
        self.integers.iter().for_each(|&column| self.simplex.set_bounds(column, domain.bounds[column]));
        self.simplex.solve(limits, budget)
    }

    /// The integer columns that can be branched on, with their values.
    pub fn fractional(&self, domain: &Domain, tolerance: f64) -> Vec<(usize, f64)> {
        let basic = self.integers.iter().filter(|&&column| self.simplex.basis()[column] == Status::Basic);
        let inside = |column: usize, value: f64| domain.bounds[column][0] < value && value < domain.bounds[column][1];
        let open = |&(column, value): &(usize, f64)| {
            fractionality(value) > tolerance && inside(column, value) && value.abs() < LARGEST_BOUND
        };
        basic.map(|&column| (column, self.simplex.value(column))).filter(open).collect()
    }

    /// Scales multipliers of the rows, and then one of the objective, to the shortest integers that lose well under
    /// the margin by which their sum is violated.
    fn round(&self, domain: &Domain, multipliers: &[(u32, f64)], objective: f64, margin: f64) -> RowSum {
        let span: f64 = multipliers.iter().map(|&(row, _)| self.spans[row as usize]).sum();
        let scale = (4.0 * span / margin).clamp(1.0, 1e60).log2().ceil().exp2();
        let scaled = multipliers.iter().map(|&(row, value)| (self.rows[row as usize], (value * scale).round()));
        let usable = |&(row, value): &(u32, f64)| {
            value != 0.0 && value.is_finite() && domain.sides[row as usize][usize::from(value > 0.0)].is_finite()
        };
        scaled.filter(usable).chain((objective > 0.0).then_some((domain.objective_row, scale))).collect()
    }

    /// The objective less the rows times their dual values.
    pub fn dual_sum(&self, domain: &Domain, margin: f64) -> RowSum {
        let width = self.program.width();
        let tight = (0..self.rows.len()).filter(|row| self.simplex.basis()[width + row] != Status::Basic);
        let duals = tight.map(|row| (row as u32, -self.simplex.reduced_cost(width + row))).filter(|dual| dual.1 != 0.0);
        self.round(domain, &duals.collect::<Vec<_>>(), 1.0, margin)
    }

    /// Tries rounded multipliers on a relaxation that is infeasible, or whose cost is above the cutoff.
    pub fn refute(
        &mut self,
        domain: &mut Domain,
        outcome: Outcome,
        cutoff: f64,
        budget: &Budget,
    ) -> Result<Option<Fact>, Stopped> {
        let sum = match outcome {
            Outcome::Infeasible { variable, too_high } => {
                let mut ray = self.simplex.inverse_row(variable);
                ray.iter_mut().for_each(|entry| entry.1 *= if too_high { -1.0 } else { 1.0 });
                self.round(domain, &ray, 0.0, self.simplex.excess(variable).abs() / 64.0)
            }
            _ if self.simplex.objective() > cutoff => self.dual_sum(domain, self.simplex.objective() - cutoff),
            _ => return Ok(None),
        };
        domain.refute(&sum, cutoff, budget)
    }

    pub fn take_exact_bounds(&mut self, domain: &Domain) {
        for &column in &self.integers {
            self.program.bounds[column] = [false, true].map(|upper| domain.exact_bound(column, upper));
        }
    }

    /// Tries the exact multipliers of the basis at hand. `excluded` says whether a cost is too high to be of interest.
    pub fn refute_exactly(
        &mut self,
        domain: &mut Domain,
        outcome: Outcome,
        excluded: impl Fn(&Rational) -> bool,
        budget: &Budget,
    ) -> Result<Option<Fact>, Stopped> {
        self.take_exact_bounds(domain);
        let basis = Basis::new(&self.program, self.simplex.basis().to_vec(), budget)?;
        let found = if let Outcome::Infeasible { variable, too_high } = outcome {
            exact::refute_row(&basis, variable, too_high)?.map(|multipliers| (multipliers, Int::ZERO))
        } else {
            let reduced = basis.reduced_costs(&self.program.costs)?;
            let bound = least(&self.program, &reduced.numerators)
                .map(|least| least / Rational::from(reduced.denominator.clone()));
            bound.filter(excluded).map(|_| (reduced.numerators, reduced.denominator))
        };
        found.map(|(multipliers, objective)| self.record(domain, &multipliers, objective, budget)).transpose()
    }

    pub fn solve_exactly(&mut self, domain: &Domain, outcome: Outcome, budget: &Budget) -> Result<Solution, Stopped> {
        self.take_exact_bounds(domain);
        exact::solve(&self.program, &mut self.simplex, outcome, budget)
    }

    /// Records the contradiction from exact multipliers of all the variables, and one of the cutoff.
    pub fn record(
        &self,
        domain: &mut Domain,
        multipliers: &[Int],
        objective: Int,
        budget: &Budget,
    ) -> Result<Fact, Stopped> {
        let (columns, rows) = multipliers.split_at(self.program.width());
        let paid = columns.iter().enumerate().filter(|(_, value)| !value.is_zero());
        let bounds = domain.bound_facts(paid.map(|(column, value)| (column, value.is_negative())), budget)?;
        let rows =
            self.rows.iter().zip(rows).map(|(&row, value)| (value.abs(), domain.side_fact(row, value.is_negative())));
        let parts = rows.chain([(objective, CUTOFF)]).filter(|part| !part.0.is_zero());
        let multipliers = Multipliers::Exact(parts.map(|(value, fact)| (value.into(), fact)).collect());
        domain.log.size += 4 * self.program.rows.size();
        Ok(domain.log.sum(Sum { multipliers, bounds, conclusion: None, round: false }))
    }
}
