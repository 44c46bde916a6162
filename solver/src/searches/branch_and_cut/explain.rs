//! Safe bounds: from approximate multipliers to facts.
//!
//! Any multipliers give a valid sum of rows. What fails to cancel is paid for with the columns' bounds, and the checker
//! does that exactly. Here it is enough to know, with the rounding error bounded, that the result is a contradiction, and
//! which bounds of the node it needs.

use std::rc::Rc;

use farkas_problem::{Accumulator, Int, Rational};

use super::domain::{Change, Conflict, Domain, Reason, RowSum};
use super::log::{Fact, Inequality, Multipliers, Sum};
use crate::base::numbers::float::{exactly, nearest_int};
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::sparse::gather;

/// Sums of products of integers are exact below this.
const EXACT: f64 = (1_u64 << 52) as f64;

/// A sum of rows against the bounds.
struct Verdict {
    /// At least by how much the sum is violated everywhere.
    margin: f64,
    /// The changes that the margin rests on, each with what it adds to it.
    changes: Vec<(u32, f64)>,
}

impl Verdict {
    /// Does without as many changes as the margin allows, the latest first.
    fn needed(mut self) -> Vec<u32> {
        self.changes.sort_unstable_by_key(|change| std::cmp::Reverse(change.0));
        let mut spare = 0.999 * self.margin;
        let needed = self.changes.into_iter().filter(|&(_, gain)| {
            let dispensable = gain < spare;
            spare -= if dispensable { gain } else { 0.0 };
            !dispensable
        });
        needed.map(|change| change.0).collect()
    }
}

impl Domain {
    /// The bound as it was when the trail had this length, and where it was set.
    #[inline]
    fn bound_before(&self, column: usize, upper: bool, mark: u32) -> (f64, Option<u32>) {
        let mut bound = (self.bounds[column][usize::from(upper)], self.setters[column][usize::from(upper)]);
        while let Some(position) = bound.1.filter(|&position| position >= mark) {
            bound = self.trail[position as usize].previous;
        }
        bound
    }

    /// Adds up the rows in `total` and `sizes`, and returns the work that it took.
    fn add_up(&mut self, sum: &[(u32, f64)]) -> usize {
        self.total.pattern.iter().for_each(|&column| self.sizes[column as usize] = 0.0);
        self.total.clear();
        let work: usize = sum.iter().map(|&(row, _)| self.rows[row as usize].len()).sum();
        let sparse = 3 * work < self.sizes.len();
        for &(row, multiplier) in sum {
            for &(column, value) in &self.rows[row as usize] {
                if sparse && self.sizes[column as usize] == 0.0 {
                    self.total.pattern.push(column);
                }
                self.total.values[column as usize] += multiplier * value;
                self.sizes[column as usize] += (multiplier * value).abs();
            }
        }
        if !sparse {
            gather(&self.sizes, &mut self.total.pattern, |size| size != 0.0);
        }
        work + 5 * self.total.pattern.len()
    }

    /// How far a coefficient of the latest sum, of this many rows, can be from the true one.
    #[inline]
    fn error(&self, column: usize, rows: usize) -> f64 {
        if self.sizes[column] < EXACT { 0.0 } else { self.sizes[column] * (rows + 4) as f64 * f64::EPSILON }
    }

    /// Judges the latest sum by the bounds before a mark, with one column perhaps held at a value.
    fn judge(&self, sum: &[(u32, f64)], mark: u32, held: Option<(usize, f64)>) -> Verdict {
        let sides =
            sum.iter().map(|&(row, multiplier)| multiplier * self.sides[row as usize][usize::from(multiplier > 0.0)]);
        let (mut margin, mut size) = sides.fold((0.0, 0.0), |(margin, size), side| (margin - side, size + side.abs()));
        let mut changes = Vec::new();
        for (column, coefficient) in self.total.entries() {
            let error = self.error(column, sum.len());
            let term = match held {
                Some((held, value)) if held == column => coefficient * value - error * value.abs(),
                _ if coefficient.abs() > error => {
                    let (bound, setter) = self.bound_before(column, coefficient < 0.0, mark);
                    let loosening = (bound - self.permanent[column][usize::from(coefficient < 0.0)]).abs();
                    changes.extend(setter.map(|position| (position, (coefficient.abs() + error) * loosening)));
                    coefficient * bound - error * bound.abs()
                }
                _ if error == 0.0 => continue,
                _ => -2.0 * error * self.farthest_bound(column, mark, &mut changes),
            };
            (margin, size) = (margin + term, size + term.abs());
        }
        Verdict { margin: margin - size * (sum.len() + self.total.pattern.len() + 8) as f64 * f64::EPSILON, changes }
    }

    /// For a coefficient of unknown sign, both bounds count: the permanent ones where they are finite.
    fn farthest_bound(&self, column: usize, mark: u32, changes: &mut Vec<(u32, f64)>) -> f64 {
        let size = |upper: bool| match self.permanent[column][usize::from(upper)] {
            bound if bound.is_finite() => bound.abs(),
            _ => {
                let (bound, setter) = self.bound_before(column, upper, mark);
                changes.extend(setter.map(|position| (position, f64::INFINITY)));
                bound.abs()
            }
        };
        [false, true].map(size).into_iter().fold(0.0, f64::max)
    }

    pub fn side_fact(&self, row: u32, upper: bool) -> Fact {
        self.side_facts[row as usize][usize::from(upper)]
    }

    fn facts_at(&mut self, positions: &[u32], budget: &Budget) -> Result<Box<[Fact]>, Stopped> {
        positions.iter().map(|&position| self.fact_at(position, budget)).collect()
    }

    /// The facts behind those of these bounds, each a column and a side, that are not permanent.
    pub fn bound_facts(
        &mut self,
        bounds: impl Iterator<Item = (usize, bool)>,
        budget: &Budget,
    ) -> Result<Box<[Fact]>, Stopped> {
        let positions: Vec<u32> =
            bounds.filter_map(|(column, upper)| self.setters[column][usize::from(upper)]).collect();
        self.facts_at(&positions, budget)
    }

    /// Proves the change at a position of the trail, and first the earlier ones that it needs.
    pub(super) fn fact_at(&mut self, position: u32, budget: &Budget) -> Result<Fact, Stopped> {
        let fact = |domain: &Domain, position: u32| domain.trail[position as usize].change.fact.get();
        let mut pending: Vec<(u32, Option<Vec<u32>>)> = Vec::new();
        let mut next = (position, None::<Vec<u32>>);
        loop {
            if let Some(fact) = fact(self, next.0) {
                let Some(earlier) = pending.pop() else { return Ok(fact) };
                next = earlier;
            } else if let Some(premises) = &next.1 {
                let change = self.trail[next.0 as usize].change.clone();
                let bounds = premises.iter().filter_map(|&premise| fact(self, premise)).collect();
                change.fact.set(Some(self.record(&change, bounds)));
            } else {
                let premises = self.premises(next.0, budget)?;
                let open = premises.iter().filter(|&&premise| fact(self, premise).is_none());
                let open: Vec<_> = open.map(|&premise| (premise, None)).collect();
                pending.push((next.0, Some(premises)));
                pending.extend(open);
                next = pending.pop().unwrap_or(next);
            }
        }
    }

    fn premises(&mut self, position: u32, budget: &Budget) -> Result<Vec<u32>, Stopped> {
        let change = self.trail[position as usize].change.clone();
        let sum = match &change.reason {
            Reason::Decision => return Ok(Vec::new()),
            Reason::Row(row, sign) => &[(*row, *sign)][..],
            Reason::Sum(sum) => sum,
        };
        let work = self.add_up(sum);
        self.log.size += work;
        self.explained += work as u64;
        budget.spend(50 + work)?;
        let beyond = f64::from(i8::from(self.integer[change.column]) * if change.upper { 1 } else { -1 });
        Ok(self.judge(sum, position, Some((change.column, change.value + beyond))).needed())
    }

    fn record(&mut self, change: &Change, bounds: Box<[Fact]>) -> Fact {
        let row = Rc::from([(change.column as u32, Int::ONE)]);
        let inequality = Inequality { row, upper: change.upper, bound: exactly(change.value) };
        let sum = match &change.reason {
            Reason::Decision => return self.log.decision(inequality),
            Reason::Row(row, sign) => &[(*row, *sign)][..],
            Reason::Sum(sum) => sum,
        };
        let mut coefficient = Accumulator::default();
        for &(row, multiplier) in sum {
            let entries = &self.exact_rows[row as usize];
            if let Ok(place) = entries.binary_search_by_key(&(change.column as u32), |entry| entry.0) {
                coefficient.add_product(&entries[place].1, &nearest_int(multiplier));
            }
        }
        let divisor = coefficient.take().abs();
        let part = |&(row, value): &(u32, f64)| {
            (Rational::new(nearest_int(value.abs()), divisor.clone()), self.side_fact(row, value > 0.0))
        };
        let multipliers = Multipliers::Exact(sum.iter().map(part).collect());
        self.log.sum(Sum { multipliers, bounds, conclusion: Some(inequality), round: self.integer[change.column] })
    }

    fn contradiction(&mut self, sum: &[(u32, f64)], needed: &[u32], budget: &Budget) -> Result<Fact, Stopped> {
        let multipliers = Multipliers::Rounded(
            sum.iter().map(|&(row, value)| (value.abs(), self.side_fact(row, value > 0.0))).collect(),
        );
        let bounds = self.facts_at(needed, budget)?;
        Ok(self.log.sum(Sum { multipliers, bounds, conclusion: None, round: false }))
    }

    pub fn explain(&mut self, conflict: Conflict, budget: &Budget) -> Result<Fact, Stopped> {
        match conflict {
            Conflict::Row(row, sign) => {
                let sum = [(row, sign)];
                self.log.size += self.add_up(&sum);
                self.contradiction(&sum, &self.judge(&sum, u32::MAX, None).needed(), budget)
            }
            Conflict::Crossed(column) => {
                // One bound is enough as a summand, since the other one pays for it.
                let bounds = self.bound_facts([(column, false), (column, true)].into_iter(), budget)?;
                let multipliers = Multipliers::Rounded(bounds.iter().take(1).map(|&fact| (1.0, fact)).collect());
                Ok(self.log.sum(Sum { multipliers, bounds, conclusion: None, round: false }))
            }
        }
    }

    /// The contradiction that the sum gives under a cutoff, if it surely gives one.
    pub fn refute(&mut self, sum: &[(u32, f64)], cutoff: f64, budget: &Budget) -> Result<Option<Fact>, Stopped> {
        let (work, own) = (self.add_up(sum), self.cutoff());
        budget.spend(work)?;
        self.set_cutoff(cutoff);
        let verdict = self.judge(sum, u32::MAX, None);
        self.set_cutoff(own);
        if verdict.margin > 0.0 {
            self.log.size += work + 20 * sum.len();
            return self.contradiction(sum, &verdict.needed(), budget).map(Some);
        }
        Ok(None)
    }

    /// Propagates a sum that holds the objective's row, which is fixing by reduced costs.
    pub fn propagate_sum(&mut self, sum: &RowSum, budget: &Budget) -> Result<(), Stopped> {
        budget.spend(self.add_up(sum))?;
        let slack = -self.judge(sum, u32::MAX, None).margin;
        for place in (0..self.total.pattern.len()).take_while(|_| slack >= 0.0 && slack.is_finite()) {
            let column = self.total.pattern[place] as usize;
            let coefficient = self.total.values[column];
            let least = coefficient.abs() - 2.0 * self.error(column, sum.len());
            if self.integer[column] && least > 0.0 {
                // With a slack that is not negative, the new bound cannot cross the other one.
                self.tighten(column, least.copysign(coefficient), slack, || Reason::Sum(sum.clone())).ok();
            }
        }
        Ok(())
    }
}
