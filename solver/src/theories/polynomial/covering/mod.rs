//! Cylindrical algebraic decomposition, as conflict-driven coverings (Ábrahám, Davenport, England and Kremer).
//!
//! A sample is extended one variable at a time. Where a constraint fails, the cell around the sample is excluded; once
//! the cells cover a line, their projection gives the cell to exclude one level down. No other cell is ever built.

mod certificate;
#[path = "../../../worked/hooks/covering.rs"]
mod hooks;
mod line;
mod order;
mod projection;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::rc::Rc;

use farkas_certificates::{MOST_VARIABLES, Step};
use farkas_problem::{Rational, Sort, Term};

use super::constraint::Constraints;
use super::prover::{Lemma, Prover};
use super::solution::Solution;
use super::{Outcome, too_many_variables};
use crate::base::events::Observer;
use crate::base::events::nonlinear::Progress;
use crate::base::numbers::signs::Sign;
use crate::base::{Budget, Spent};
use crate::engines::algebra::{Point, Poly, Real};
use line::{Cell, Line, Reason, Stack};
pub use order::order;
use projection::Table;

/// Decides the constraints over the reals. The order has all their unknowns, and the first is sampled first.
/// A hint is the first sample that is tried for its unknown.
pub fn decide(
    prover: &mut Prover,
    constraints: &Constraints,
    order: &[Term],
    hints: &BTreeMap<Term, Rational>,
) -> Spent<Outcome> {
    if order.len() > MOST_VARIABLES {
        return Ok(too_many_variables());
    }
    if let Some(absurd) = constraints.iter().find(|c| c.poly.degree() == 0 && !c.sign.allows(c.poly.offset().sign())) {
        return Ok(Outcome::Unsat(prover.absurd(absurd)));
    }
    let (budget, order) = (prover.budget, &hooks::chosen_order(prover.observer, order)[..]);
    let conditions = constraints.iter().map(|c| Ok((c.poly.nested(order, budget)?, c.sign))).collect::<Spent<_>>()?;
    let integers = order.iter().map(|&unknown| prover.terms.sort(unknown) == Sort::Int).collect();
    let mut search = Search::new(conditions, integers, Vec::new(), budget);
    search.hints = order.iter().map(|unknown| hints.get(unknown).cloned()).collect();
    (search.observer, search.order) = (prover.observer, order);
    let conditions = || constraints.iter().map(|constraint| constraint.condition()).collect();
    Progress::tell(prover.observer, || Ok(Progress::Covering { order: order.to_vec(), conditions: conditions() }))?;
    let Some(stack) = search.cover()? else {
        search.report_solution()?;
        return Ok(Outcome::Sat(Solution::at(order.to_vec(), search.sample)));
    };
    let (mut step, core) = certificate::write(&stack, &search.table, order);
    let used: Vec<_> = core.iter().map(|&index| constraints[index].clone()).collect();
    step.clause = used.iter().map(|constraint| !prover.literal_of(constraint)).collect();
    let lemma = Lemma { clause: step.clause.clone(), fact: prover.proof.add(Step::Covering(Box::new(step))) };
    Ok(Outcome::Unsat(prover.justify(lemma, &used)))
}

/// A value for the variable after a point that meets the conditions on it.
pub fn next_value(point: &[Real], conditions: Vec<(Poly, Sign)>, budget: &Budget) -> Spent<Option<Real>> {
    let mut search = Search::new(conditions, vec![false; point.len() + 1], point.to_vec(), budget);
    Ok(search.exclude()?.map_or_else(|| search.sample.pop(), |_| None))
}

struct Search<'a> {
    conditions: Vec<(Poly, Sign)>,
    /// For each variable, the conditions of which it is the main one: equations first, and then the simplest.
    levels: Vec<Vec<usize>>,
    integers: Vec<bool>,
    hints: Vec<Option<Rational>>,
    sample: Vec<Real>,
    table: Table,
    observer: Option<&'a dyn Observer>,
    order: &'a [Term],
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn new(conditions: Vec<(Poly, Sign)>, integers: Vec<bool>, sample: Vec<Real>, budget: &'a Budget) -> Search<'a> {
        let mut levels = vec![Vec::new(); integers.len()];
        for (index, (poly, _)) in conditions.iter().enumerate() {
            // Only `next_value` starts from a sample, and it must look at what that sample decides already.
            if let Some(level) = levels.get_mut(poly.main().unwrap_or(0).max(sample.len())) {
                level.push(index);
            }
        }
        let rank =
            |(poly, sign): &(Poly, Sign)| (!poly.is_univariate(), *sign != Sign::Zero, poly.inner().len(), poly.size());
        levels.iter_mut().for_each(|level| level.sort_by_cached_key(|&index| rank(&conditions[index])));
        Search {
            conditions,
            levels,
            integers,
            hints: Vec::new(),
            sample,
            table: Table::default(),
            observer: None,
            order: &[],
            budget,
        }
    }

    /// Covers the line of the next variable; or extends the sample to a solution, and returns nothing.
    fn cover(&mut self) -> Spent<Option<Rc<Stack>>> {
        if self.sample.len() == self.levels.len() {
            return Ok(None);
        }
        let Some(line) = self.exclude()? else { return Ok(None) };
        let point = Point { values: &self.sample, budget: self.budget };
        let stack = line.into_stack(&mut self.table, point)?;
        self.report_cover(&stack.projection).map(|()| Some(Rc::new(stack)))
    }

    /// Tries samples for the next variable until one leads to a solution, or none is left outside the cells.
    fn exclude(&mut self) -> Spent<Option<Line>> {
        let (level, budget, mut line) = (self.sample.len(), self.budget, Line::default());
        let base = self.sample.clone();
        let point = Point { values: &base, budget };
        budget.spend(20 + level)?;
        let reduce = |&index: &usize| Ok((index, point.reduce(&self.conditions[index].0)?));
        let local: Vec<(usize, Poly)> = self.levels[level].iter().map(reduce).collect::<Spent<_>>()?;
        let mut hint = self.hints.get(level).cloned().flatten().map(Real::from);
        while let Some(value) =
            hint.take().map_or_else(|| line.choose(point, self.integers[level]), |hint| Ok(Some(hint)))?
        {
            self.sample.push(value.clone());
            let (reason, mut factors, strict) = if let Some(index) = self.violated(&local)? {
                let (poly, sign) = &self.conditions[index];
                let factors = self.table.factors(poly, budget)?;
                (Reason::Condition(index, factors.clone()), factors.to_vec(), sign.is_strict())
            } else {
                let Some(stack) = self.cover()? else { return Ok(None) };
                (Reason::Stack(stack.clone()), stack.projection.clone(), stack.strict)
            };
            factors.sort_by_cached_key(|&factor| self.table.rank(factor));
            factors.dedup();
            if let Some(equation) = self.equation_at(&local, &reason)? {
                factors.retain(|&factor| factor != equation);
                factors.insert(0, equation);
            }
            self.sample.pop();
            let cell = Cell { sample: value, factors, reason, strict, lower: None, upper: None };
            line.add(cell, &self.table, point, |isolation| self.report_isolation(isolation))?;
            self.report_cell(&line, point)?;
        }
        Ok(Some(line))
    }

    fn violated(&self, local: &[(usize, Poly)]) -> Spent<Option<usize>> {
        let point = Point { values: &self.sample, budget: self.budget };
        for (index, poly) in local {
            if !self.conditions[*index].1.allows(point.sign(poly)?) {
                return Ok(Some(*index));
            }
        }
        Ok(None)
    }

    /// A factor of an equation that has the last coordinate as a root. A cell that is its section is all that the
    /// equation leaves to cover, and its projection needs nothing but resultants with that factor.
    fn equation_at(&mut self, local: &[(usize, Poly)], reason: &Reason) -> Spent<Option<usize>> {
        let (level, budget) = (self.sample.len() - 1, self.budget);
        let (base, point) = (Point { values: &self.sample[..level], budget }, Point { values: &self.sample, budget });
        let satisfied = local.iter().take_while(|part| !matches!(reason, Reason::Condition(i, _) if *i == part.0));
        for (poly, _) in satisfied.map(|part| &self.conditions[part.0]).filter(|c| c.1 == Sign::Zero) {
            if base.specialise(poly)?.main() == Some(level) {
                for &factor in self.table.factors(poly, budget)?.iter() {
                    if point.sign(self.table.poly(factor))?.is_eq() {
                        return Ok(Some(factor));
                    }
                }
            }
        }
        Ok(None)
    }
}
