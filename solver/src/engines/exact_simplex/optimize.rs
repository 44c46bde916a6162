//! The primal simplex, which keeps every bound that holds: optimising, repairing one bound, and moving to a vertex.

use farkas_problem::Rational;

use super::tableau::RowId;
use super::{Bound, Simplex, State, Var};
use crate::base::numbers::Delta;
use crate::base::{Budget, Stopped};

/// A direction in which no bound is ever met: how fast each unknown changes.
pub type Ray = Vec<(Var, Rational)>;

/// Pivots without progress after which Bland's rule takes over.
const STALL: usize = 30;

impl Simplex {
    /// Moves the variable as far up or down as the bounds allow. Returns a ray if there is no end.
    pub fn optimize(&mut self, var: Var, upwards: bool, budget: &Budget) -> Result<Option<Ray>, Stopped> {
        self.wake(var);
        let mut stalled = 0;
        while let Some((entering, rising)) = self.choose_improving(var, upwards, self.always_bland || stalled > STALL) {
            let before = self.values[var as usize].clone();
            if !self.advance(entering, rising, Some(var), None) {
                return Ok(Some(self.ray(entering, rising)));
            }
            stalled = if self.values[var as usize] == before { stalled + 1 } else { 0 };
            budget.spend(std::mem::take(&mut self.work))?;
        }
        Ok(None)
    }

    /// Moves a basic variable to a bound that it violates. Returns whether it gets there; if not, its row shows why.
    pub(super) fn repair(&mut self, goal: &Bound, budget: &Budget) -> Result<bool, Stopped> {
        let mut stalled = 0;
        while let (State::Basic(id), Some(_)) = (self.state(goal.var), self.violated(goal.var)) {
            let Some(entering) = self.choose_entering(id, !goal.upper, stalled > STALL) else { return Ok(false) };
            let (before, rising) = (
                self.values[goal.var as usize].clone(),
                self.tableau.row(id).rate(entering).is_positive() != goal.upper,
            );
            self.advance(entering, rising, None, Some(goal));
            stalled = if self.values[goal.var as usize] == before { stalled + 1 } else { 0 };
            budget.spend(std::mem::take(&mut self.work))?;
        }
        Ok(true)
    }

    /// Moves each non-basic variable that sits at no bound until something stops it, if anything does.
    pub fn move_to_vertex(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for var in self.variables() {
            if self.state(var) == State::NonBasic && self.tight(var, false).or(self.tight(var, true)).is_none() {
                let _ = self.advance(var, false, None, None) || self.advance(var, true, None, None);
                budget.spend(std::mem::take(&mut self.work))?;
            }
        }
        Ok(())
    }

    /// A non-basic variable that improves the objective, and whether by rising.
    fn choose_improving(&self, objective: Var, upwards: bool, bland: bool) -> Option<(Var, bool)> {
        if self.tight(objective, upwards).is_some() {
            return None;
        }
        let Some(row) = self.row(objective) else { return Some((objective, upwards)) };
        let candidates = row.entries.iter().map(|entry| (entry, entry.coefficient.is_positive() == upwards));
        let mut candidates = candidates.filter(|(entry, rising)| self.tight(entry.var, *rising).is_none());
        let chosen =
            if bland { candidates.next() } else { candidates.max_by_key(|(entry, _)| entry.coefficient.abs()) };
        chosen.map(|(entry, rising)| (entry.var, rising))
    }

    /// The ratio test: moves a non-basic variable up to the first bound that holds and is in the way, or until the
    /// goal is met. Returns whether either happens.
    fn advance(&mut self, var: Var, rising: bool, watched: Option<Var>, goal: Option<&Bound>) -> bool {
        let mut first: Option<(Delta, Var, Option<RowId>)> = None;
        let mut consider = |distance: Delta, stopped: Var, row: Option<RowId>| {
            let length = if rising { distance } else { -&distance };
            if length >= Delta::default()
                && first.as_ref().is_none_or(|(known, earlier, _)| (&length, stopped) < (known, *earlier))
            {
                first = Some((length, stopped, row));
            }
        };
        if let Some(own) = self.bound(var, rising) {
            consider(&own.value - &self.values[var as usize], var, None);
        }
        for id in self.tableau.column(var).rows() {
            let row = self.tableau.row(id);
            if !self.is_bounded(row.basic) {
                continue;
            }
            let rate = row.rate(var);
            if let Some(bound) =
                goal.filter(|goal| goal.var == row.basic).or(self.bound(row.basic, rate.is_positive() == rising))
            {
                consider(
                    (&bound.value - &self.values[row.basic as usize]).scaled(&rate.inverse()),
                    row.basic,
                    Some(id),
                );
            }
        }
        let Some((length, _, row)) = first else { return false };
        self.work += 20 * self.tableau.column(var).count();
        self.shift(var, &if rising { length } else { -&length });
        match row {
            Some(id) => self.pivot(id, var, watched),
            None if self.film.room > 0 => self.record([var, var]),
            None => {}
        }
        true
    }

    fn ray(&self, var: Var, rising: bool) -> Ray {
        let basic =
            self.tableau.column(var).rows().map(|id| self.tableau.row(id)).map(|row| (row.basic, row.rate(var)));
        let unknowns = basic.chain([(var, Rational::ONE)]).filter(|(var, _)| self.definition(*var).is_empty());
        unknowns.map(|(var, rate)| (var, if rising { rate } else { -rate })).collect()
    }
}
