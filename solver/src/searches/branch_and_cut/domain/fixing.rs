//! Fixing by reduced costs: an integer whose step from its bound would cost more than the gap stays at that bound.
//!
//! Thousands may be fixed at once, and a sum of all rows for each would dwarf the rest of the proof. So one rounded sum
//! says that together they take no step. That row is cut into pieces, and each column takes its bound from a piece.

use farkas_problem::{Int, Rational};

use super::activity::View;
use super::{Bound, Change, Conflict, Domain, NOW, Reason, RowSum};
use crate::base::Spent;
use crate::base::numbers::float::nearest_int;
use crate::theories::program::log::{Conclusion, Inequality, Multipliers};

impl Domain<'_> {
    /// The sum holds the objective's row.
    pub fn fix_by_costs(&mut self, sum: &RowSum) -> Spent<Option<Conflict>> {
        self.budget.spend(self.total.add_up(&self.rows, sum))?;
        let verdict = self.total.judge(&self.rows, &self.trail, sum, NOW, None);
        let slack = -verdict.margin;
        if slack < 0.0 {
            return Ok(Some(Conflict::Sum(sum.clone(), verdict.needed())));
        }
        let (mut fixed, mut narrowed, mut step) = (Vec::new(), Vec::new(), f64::INFINITY);
        let view = View { trail: &self.trail, integer: &self.integer, thorough: false };
        for (column, coefficient) in self.total.coefficients.entries().filter(|_| slack.is_finite()) {
            let least = (coefficient.abs() - 2.0 * self.total.error(column)).floor();
            if self.integer[column]
                && least > 0.0
                && let Some(bound) = view.tightened(column, least.copysign(coefficient), slack, false)
            {
                if least > slack {
                    fixed.push(bound);
                    step = step.min(least);
                } else {
                    narrowed.push(bound);
                }
            }
        }
        fixed.retain(|bound| bound.value == self.trail.bounds[bound.variable][usize::from(!bound.upper)]);
        fixed.sort_by_key(|bound| bound.variable);
        let mut changes: Vec<_> =
            narrowed.into_iter().map(|bound| Change::new(bound, Reason::Sum(sum.clone()))).collect();
        if !fixed.is_empty() {
            let cited = verdict.changes.iter().map(|change| self.fact_at(change.0)).collect::<Spent<_>>()?;
            let part = |&(row, value): &(u32, f64)| {
                let multiplier = Rational::new(nearest_int(value.abs()), nearest_int(step));
                Ok((multiplier, self.bound_fact(self.rows.variable(row), value > 0.0)?))
            };
            let multipliers = Multipliers::Exact(sum.iter().map(part).collect::<Spent<_>>()?);
            let all = self.log.sum(multipliers, cited, Conclusion::row(self.together(&fixed), true));
            let resting =
                |bounds: &[Bound]| bounds.iter().map(|bound| (bound.variable, !bound.upper)).collect::<Vec<_>>();
            let cited = self.bound_facts(resting(&fixed).into_iter(), NOW)?;
            for piece in fixed.chunks(fixed.len().isqrt().max(16)) {
                let row =
                    self.log.plain_sum(vec![all.clone()], cited.clone(), Conclusion::row(self.together(piece), false));
                let cited = self.bound_facts(resting(piece).into_iter(), NOW)?;
                self.log.grow(fixed.len() + piece.len().pow(2));
                changes.extend(piece.iter().map(|&bound| {
                    Change::known(
                        bound,
                        self.log.plain_sum(vec![row.clone()], cited.clone(), Conclusion::Literal(self.literal(bound))),
                    )
                }));
            }
        }
        Ok(changes.into_iter().try_for_each(|change| self.apply(change)).err())
    }

    /// The sum of bounds on different integer columns, which ascend.
    pub fn together(&self, bounds: &[Bound]) -> Inequality {
        let sign = |bound: &Bound| Int::from(if bound.upper { 1 } else { -1 });
        let row = bounds.iter().map(|bound| (self.model.unknowns[bound.variable], sign(bound))).collect();
        let bound = bounds.iter().fold(Int::ZERO, |sum, bound| sum + sign(bound) * nearest_int(bound.value));
        Inequality { row, upper: true, bound: bound.into() }
    }
}
