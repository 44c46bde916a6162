//! The dual simplex method, with steepest-edge pricing. It does nearly all the work: it needs few pivots from a cold
//! start, and after a change of bounds the old basis is still dual feasible.

use super::{Limits, Outcome, Simplex, Status, add_column, jitter};
use crate::base::{Budget, Stopped};

/// The costs are perturbed after this many pivots in a row that leave the objective where it was.
const STALL: usize = 20;
/// The perturbation, in multiples of the tolerance.
const PERTURBATION: f64 = 10.0;
const LEAST_WEIGHT: f64 = 1e-4;

impl Simplex {
    /// Phase 1. With every finite bound at zero and every infinite one at 1 or -1, any basis is dual feasible, and the
    /// optimal one has the least dual infeasibility under the real bounds.
    pub(super) fn find_dual_feasible_basis(&mut self, limits: Limits, budget: &Budget) -> Result<(), Stopped> {
        let artificial = self.state.bounds.iter().map(|&[lower, upper]| match (lower.is_finite(), upper.is_finite()) {
            (false, false) => [-1000.0, 1000.0],
            (has_lower, has_upper) => [if has_lower { 0.0 } else { -1.0 }, if has_upper { 0.0 } else { 1.0 }],
        });
        let artificial = artificial.collect();
        let real = std::mem::replace(&mut self.state.bounds, artificial);
        self.place_nonbasics();
        self.start_dual();
        let outcome = self.dual(Limits { cutoff: f64::INFINITY, ..limits }, budget);
        (self.state.bounds, self.state.current) = (real, false);
        self.place_nonbasics();
        outcome.map(|_| ())
    }

    /// With the nonbasic variables placed, shifts the costs of those that lack a bound, and computes the basic ones.
    pub(super) fn start_dual(&mut self) {
        self.shift_attractive_costs();
        self.compute_values();
    }

    fn shift_attractive_costs(&mut self) {
        for variable in 0..self.units.len() {
            if self.state.attraction(variable) > self.tolerance {
                self.state.shift_cost(variable, self.away_from_zero(variable) * self.tolerance * jitter(variable));
            }
        }
    }

    /// The sign of a reduced cost that holds the variable at its bound.
    fn away_from_zero(&self, variable: usize) -> f64 {
        match self.state.status[variable] {
            Status::Lower => 1.0,
            Status::Upper => -1.0,
            Status::Basic | Status::Free => 0.0,
        }
    }

    /// Breaks the ties among reduced costs on which the method stalls.
    fn perturb_costs(&mut self) {
        for variable in 0..self.units.len() {
            let ([lower, upper], sign) = (self.state.bounds[variable], self.away_from_zero(variable));
            if sign != 0.0 && lower < upper {
                let size = PERTURBATION * self.tolerance * (1.0 + self.costs[variable].abs().min(100.0));
                let change = sign * size * jitter(variable + self.pivots);
                self.state.shift_cost(variable, self.state.reduced[variable] + change);
            }
        }
    }

    fn refresh_dual(&mut self, budget: &Budget) -> Result<(), Stopped> {
        self.factor(budget)?;
        self.compute_reduced_costs();
        self.place_nonbasics();
        self.start_dual();
        self.rate_rows();
        Ok(())
    }

    fn rate_rows(&mut self) {
        self.work += 4 * self.state.basis.len();
        self.candidates.reset(self.state.basis.iter().map(|&variable| self.state.merit(variable, self.tolerance)));
    }

    /// The row whose violation is largest for the length of its edge, with its row of the inverse computed. That shows
    /// its true length; if it is far greater than was thought, another row may be better.
    fn choose_row(&mut self) -> Option<usize> {
        loop {
            let row = self.candidates.best()?;
            self.compute_inverse_row(row);
            let weight = self.inverse_row.entries().map(|(_, value)| value * value).sum::<f64>().max(LEAST_WEIGHT);
            let leaving = self.state.basis[row];
            if std::mem::replace(&mut self.state.weights[leaving], weight) >= 0.25 * weight || weight.is_infinite() {
                return Some(row);
            }
            self.candidates.set(row, self.state.merit(leaving, self.tolerance));
        }
    }

    /// Starts from a dual feasible basis with its values.
    pub(super) fn dual(&mut self, limits: Limits, budget: &Budget) -> Result<Outcome, Stopped> {
        self.rate_rows();
        let (mut stalled, mut skipped) = (0, false);
        loop {
            self.report_work(budget)?;
            if self.state.lu.is_worn() {
                self.refresh_dual(budget)?;
            }
            if self.state.objective > limits.cutoff {
                return Ok(Outcome::Cutoff);
            }
            let Some(row) = self.choose_row() else {
                return Ok(if skipped || !self.state.objective.is_finite() {
                    Outcome::Unfinished
                } else {
                    Outcome::Optimal
                });
            };
            if self.pivots >= limits.pivots {
                return Ok(Outcome::Unfinished);
            }
            let (leaving, before) = (self.state.basis[row], self.state.objective);
            self.compute_row();
            let excess = self.state.excess(leaving);
            let entering = self.ratio.choose(&self.state, &self.row, excess, self.tolerance);
            entering.inspect(|&entering| self.compute_column(entering));
            match entering {
                Some(entering) if self.pivot_is_accurate(row, entering) => self.dual_pivot(row, entering, excess > 0.0),
                None if self.state.lu.age == 0 || (self.state.lu.age < 30 && excess.abs() > 1e-3) => {
                    return Ok(Outcome::Infeasible { variable: leaving, too_high: excess > 0.0 });
                }
                _ if self.state.lu.age > 0 => self.refresh_dual(budget)?,
                _ => {
                    self.candidates.set(row, 0.0);
                    skipped = true;
                }
            }
            stalled =
                if self.state.objective - before > 1e-3 * self.tolerance * excess.abs() { 0 } else { stalled + 1 };
            if stalled >= STALL {
                self.perturb_costs();
                stalled = 0;
            }
        }
    }

    fn dual_pivot(&mut self, row: usize, entering: usize, to_upper: bool) {
        self.flip_bounds();
        self.update_weights(row, entering);
        if self.state.attraction(entering) > 0.0 {
            self.state.shift_cost(entering, 0.0);
        }
        let leaving = self.state.basis[row];
        let distance = self.state.values[leaving] - self.state.bounds[leaving][usize::from(to_upper)];
        self.advance(entering, distance / self.column.values[row]);
        self.exchange(row, entering, to_upper);
        for (row, _) in self.column.entries().chain(self.spare.entries()) {
            self.candidates.set(row, self.state.merit(self.state.basis[row], self.tolerance));
        }
        self.spare.clear();
    }

    /// Leaves the changes of the basic variables in `spare`.
    fn flip_bounds(&mut self) {
        let state = &mut self.state;
        for variable in self.ratio.flips() {
            let old = state.values[variable];
            state.place(variable, state.status[variable] == Status::Lower);
            let change = state.values[variable] - old;
            state.objective += change * state.reduced[variable];
            add_column(&self.columns, variable, change, &mut self.spare);
        }
        if !self.spare.pattern.is_empty() {
            self.work += state.lu.solve(&mut self.spare, None) + 6 * self.spare.pattern.len();
            self.spare.entries().for_each(|(row, change)| state.values[state.basis[row]] -= change);
        }
    }

    /// Forrest and Goldfarb's recurrence for the lengths of the rows of the inverse.
    fn update_weights(&mut self, row: usize, entering: usize) {
        let (state, products) = (&mut self.state, &mut self.products);
        let weight = state.weights[state.basis[row]];
        products.pattern.clone_from(&self.inverse_row.pattern);
        self.inverse_row.entries().for_each(|(index, value)| products.values[index] = value);
        self.work += state.lu.solve(products, None);
        let inverse_pivot = 1.0 / self.column.values[row];
        for (other, value) in self.column.entries() {
            let (ratio, slot) = (value * inverse_pivot, &mut state.weights[state.basis[other]]);
            *slot = (*slot + ratio * (ratio * weight - 2.0 * products.values[other])).max(LEAST_WEIGHT);
        }
        state.weights[state.basis[row]] = weight.max(LEAST_WEIGHT);
        state.weights[entering] = (weight * inverse_pivot * inverse_pivot).max(LEAST_WEIGHT);
        products.clear();
    }
}
