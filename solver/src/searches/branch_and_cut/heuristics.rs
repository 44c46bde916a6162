//! Finding good points early: rounding, diving, and searching near known points. A point counts only once it is exact.

use farkas_problem::{Int, Rational};

use super::branching::distances;
use super::domain::{Change, Domain, Reason};
use super::relaxation::{INTEGRALITY, fractionality};
use super::search::{Incumbent, Search};
use crate::base::Stopped;
use crate::base::numbers::float::{approximate, approximate_ratio, nearest_int};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::lifting::Fractions;
use crate::engines::float_simplex::program::activity;
use crate::engines::float_simplex::revised::{Limits, Outcome};

/// How a dive picks the column to round, and the direction.
#[derive(Clone, Copy, PartialEq)]
enum Dive {
    /// The way that fewest rows object to.
    Locks,
    /// The least rise in cost for each row that the column is in.
    Length,
    Nearest,
    /// Towards the best point so far.
    Guided,
    PseudoCosts,
    /// As the tree would, after fixing the columns on which the relaxation and the best point agree.
    Neighbourhood,
}

const DIVES: [Dive; 8] = {
    use Dive::*;
    [Locks, Neighbourhood, Length, PseudoCosts, Neighbourhood, Nearest, Guided, Neighbourhood]
};

/// For each column, the number of rows that a move downwards, and one upwards, can violate.
pub fn locks(domain: &Domain) -> Vec<[u32; 2]> {
    let count = |column: &[(u32, f64)], up: bool| {
        let rows = column.iter().filter(|entry| entry.0 != domain.objective_row);
        rows.filter(|&&(row, value)| domain.sides[row as usize][usize::from((value > 0.0) == up)].is_finite()).count()
            as u32
    };
    domain.columns.iter().map(|column| [count(column, false), count(column, true)]).collect()
}

impl Search<'_> {
    /// Takes an exact solution as the incumbent, if it is better.
    pub(super) fn offer(&mut self, mut point: Fractions) {
        let cost = exact::cost(&self.lp.program, &point);
        if self.incumbent.as_ref().is_none_or(|best| cost < best.cost) {
            point.numerators.truncate(self.lp.program.width());
            let values = point.numerators.iter().map(|value| approximate_ratio(value, &point.denominator)).collect();
            self.domain.set_cutoff(approximate(&(&cost - Rational::from(i64::from(self.integral_objective)))));
            (self.incumbent, self.root_is_stale) = (Some(Incumbent { point, values, cost }), true);
        }
    }

    /// Rounds each fractional column of the relaxation's point in a direction that no row objects to, if there is one.
    pub(super) fn round(&mut self, fractional: &[(usize, f64)]) -> Result<(), Stopped> {
        let mut cost = self.lp.simplex.objective();
        let mut rounded = Vec::new();
        for &(column, value) in fractional {
            let Some(side) = self.locks[column].iter().position(|&locks| locks == 0) else { return Ok(()) };
            rounded.push((column, value.floor() + side as f64));
            cost += self.costs[column] * (value.floor() + side as f64 - value);
        }
        if !self.would_improve(cost) {
            return Ok(());
        }
        let mut values: Vec<f64> = (0..self.costs.len()).map(|column| self.lp.simplex.value(column).round()).collect();
        rounded.into_iter().for_each(|(column, value)| values[column] = value);
        if self.lp.integers.len() == values.len() { self.check_integers(&values) } else { self.complete(&values) }
    }

    fn check_integers(&mut self, values: &[f64]) -> Result<(), Stopped> {
        self.budget.spend(4 * self.lp.program.rows.size())?;
        self.lp.take_exact_bounds(&self.domain);
        let mut numerators: Vec<Int> = values.iter().map(|&value| nearest_int(value)).collect();
        let slacks: Vec<Int> = self.lp.program.rows.iter().map(|row| activity(row, &numerators)).collect();
        numerators.extend(slacks);
        let point = Fractions { numerators, denominator: Int::ONE };
        if exact::violations(&self.lp.program, &point).iter().all(Int::is_zero) {
            self.offer(point);
        }
        Ok(())
    }

    /// Fixes the integer columns, and solves for the others exactly.
    fn complete(&mut self, values: &[f64]) -> Result<(), Stopped> {
        let (mark, state) = (self.domain.mark(), self.lp.simplex.state.clone());
        let fixed = self.lp.integers.iter().all(|&column| {
            [false, true]
                .into_iter()
                .all(|upper| self.domain.replay(Change::new(column, upper, values[column], Reason::Decision)).is_ok())
        });
        if fixed
            && self.lp.solve(&self.domain, self.limits(), self.budget)? == Outcome::Optimal
            && self.would_improve(self.lp.simplex.objective())
        {
            match self.lp.solve_exactly(&self.domain, Outcome::Optimal, self.budget)? {
                Solution::Optimal { point, .. } if self.exactly_fractional(&point).is_none() => self.offer(point),
                _ => self.was_misled = true,
            }
        }
        self.domain.undo(mark);
        self.lp.simplex.state = state;
        Ok(())
    }

    /// Runs the next dives from the node at hand, while they have taken no more than their share of the work.
    pub(super) fn dive_if_due(&mut self, at_root: bool) -> Result<(), Stopped> {
        for _ in 0..if at_root { DIVES.len() } else { 1 } {
            let (work, share) = (self.budget.work(), if self.incumbent.is_some() { 12 } else { 4 });
            let allowed = (work - self.start) / share + 10 * self.relaxation_work;
            if self.dive_work > allowed || self.was_misled || !self.would_improve(self.lp.simplex.objective()) {
                break;
            }
            let (mark, state) = (self.domain.mark(), self.lp.simplex.state.clone());
            self.dives += 1;
            self.dive(DIVES[(self.dives - 1) % DIVES.len()], work + allowed / 2 + 1_000_000)?;
            self.domain.undo(mark);
            self.lp.simplex.state = state;
            self.dive_work += self.budget.work() - work;
        }
        Ok(())
    }

    /// Fixes the integer columns that are at their value in the best point or, without one, at any integer.
    fn fix_neighbourhood(&mut self) -> bool {
        let (mut fixed, mut open) = (0, 0);
        for &column in &self.lp.integers {
            let value = self.lp.simplex.value(column);
            let agrees = self.incumbent.as_ref().is_none_or(|best| (best.values[column] - value).abs() < 0.1);
            open += usize::from(!self.domain.is_fixed(column));
            if agrees && fractionality(value) < 0.1 && !self.domain.is_fixed(column) {
                fixed += 1;
                let mut changes =
                    [false, true].into_iter().map(|upper| Change::new(column, upper, value.round(), Reason::Decision));
                if changes.any(|change| self.domain.apply(change).is_err()) {
                    return false;
                }
            }
        }
        3 * fixed >= open
    }

    /// A depth-first search that proves nothing, and gives up after a few dead ends.
    fn dive(&mut self, rule: Dive, last_work: u64) -> Result<(), Stopped> {
        let mut dead_ends = if rule == Dive::Neighbourhood { 200 } else { 8 };
        let mut alive = rule != Dive::Neighbourhood || self.fix_neighbourhood();
        let mut alternatives = Vec::new();
        while dead_ends > 0 && self.budget.work() < last_work && alternatives.len() <= 10 * self.lp.integers.len() {
            alive = alive
                && self.domain.propagate(false, self.budget)?.is_none()
                && self.lp.solve(&self.domain, Limits { pivots: 1000, ..self.limits() }, self.budget)?
                    == Outcome::Optimal;
            let fractional = if alive { self.lp.fractional(&self.domain, INTEGRALITY) } else { Vec::new() };
            if alive {
                self.round(&fractional)?;
                alive = self.would_improve(self.lp.simplex.objective());
            }
            let scored = fractional.iter().map(|&(column, value)| (self.rate(rule, column, value), column, value));
            let change = match scored.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).filter(|_| alive) {
                Some(((_, up), column, value)) => {
                    alternatives.push((self.domain.mark(), Change::decision(column, value.floor(), !up)));
                    Change::decision(column, value.floor(), up)
                }
                None => {
                    let Some((mark, change)) = alternatives.pop() else { break };
                    self.domain.undo(mark);
                    dead_ends -= 1;
                    change
                }
            };
            alive = self.domain.apply(change).is_ok();
        }
        Ok(())
    }

    /// A score, of which the least is best, and whether to round up.
    fn rate(&self, rule: Dive, column: usize, value: f64) -> (f64, bool) {
        let (distances, gains, locks) = (distances(value), self.pseudo_costs.gains(column, value), self.locks[column]);
        let nearer = distances[1] < distances[0];
        let up = match (rule, &self.incumbent) {
            (Dive::Locks, _) if locks.contains(&0) => locks[0] == 0,
            (Dive::Locks, _) if locks[0] != locks[1] => locks[1] < locks[0],
            (Dive::Length, _) => self.costs[column] >= 0.0,
            (Dive::Guided, Some(best)) => best.values[column] > value,
            (Dive::Guided, None) => true,
            (Dive::PseudoCosts, _) if (0.3..0.7).contains(&distances[0]) => gains[1] < gains[0],
            _ => nearer,
        };
        let (this, other) = (usize::from(up), usize::from(!up));
        let score = match rule {
            Dive::Locks => f64::from(locks[this]) + distances[this] + if locks.contains(&0) { 1e6 } else { 0.0 },
            Dive::Length => {
                distances[this] * (self.costs[column].abs() + 1e-6) / self.domain.columns[column].len() as f64
            }
            Dive::Nearest | Dive::Guided => distances[this],
            Dive::PseudoCosts => distances[this].sqrt() * (1.0 + gains[this]) / (1.0 + gains[other]),
            Dive::Neighbourhood => -self.pseudo_costs.score(gains),
        };
        (score, up)
    }
}
