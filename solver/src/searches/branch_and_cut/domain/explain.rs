//! From changes and conflicts to facts.
//!
//! The fact of a change on an integer concludes a literal, so that clauses can be resolved with it. That of any other
//! change concludes a row.

use farkas_problem::{Int, Rational};

use super::{Bound, Change, Conflict, Domain, NOW, Nogood, Reason, RowSum};
use crate::base::Spent;
use crate::base::numbers::float::exactly;
use crate::theories::program::log::{Conclusion, Fact, Inequality, Multipliers};

/// Gives the fact for a position of the trail.
pub(super) type Facts<'a> = &'a dyn Fn(u32) -> Fact;

impl Domain<'_> {
    /// The conflict that the sum gives under a cutoff, if it surely gives one.
    pub fn refute(&mut self, sum: RowSum, cutoff: f64) -> Spent<Option<Conflict>> {
        let (work, own) = (self.total.add_up(&self.rows, &sum), self.cutoff());
        self.budget.spend(work)?;
        self.set_cutoff(cutoff);
        let verdict = self.total.judge(&self.rows, &self.trail, &sum, NOW, None);
        self.set_cutoff(own);
        Ok((verdict.margin > 0.0).then(|| Conflict::Sum(sum, verdict.needed())))
    }

    /// The contradiction, under the decisions that it needs.
    pub fn explain(&mut self, conflict: &Conflict) -> Spent<Fact> {
        let premises = self.conflict_premises(conflict)?;
        premises.iter().try_for_each(|&position| self.fact_at(position).map(|_| ()))?;
        Ok(self.conflict_fact(conflict, &premises, &|position| self.cached(position)))
    }

    /// From a contradiction under a decision, the change that the decision is false.
    pub fn deny(&self, decision: Bound, contradiction: Fact) -> std::rc::Rc<Change> {
        let conclusion = Conclusion::Literal(!self.literal(decision));
        Change::known(decision.negated(), self.log.resolve(Vec::new(), contradiction, conclusion))
    }

    /// The facts behind those of these bounds, as they were before a mark, that are not permanent.
    pub fn bound_facts(&mut self, bounds: impl Iterator<Item = (usize, bool)>, mark: u32) -> Spent<Vec<Fact>> {
        let mut positions: Vec<u32> = bounds.filter_map(|(at, upper)| self.trail.before(at, upper, mark).1).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(|position| self.fact_at(position)).collect()
    }

    /// The fact behind a bound that a column or a row has.
    pub fn bound_fact(&mut self, variable: usize, upper: bool) -> Spent<Fact> {
        self.trail.before(variable, upper, NOW).1.map(|position| self.fact_at(position)).transpose()?;
        Ok(self.fact_before(variable, upper, NOW, &|position| self.cached(position)))
    }

    fn fact_before(&self, variable: usize, upper: bool, mark: u32, facts: Facts) -> Fact {
        let given = || match variable.checked_sub(self.rows.first_variable) {
            Some(row) => self.rows.facts[row][usize::from(upper)].clone(),
            None => self.model.facts[variable][usize::from(upper)].clone(),
        };
        self.trail
            .before(variable, upper, mark)
            .1
            .map(facts)
            .or_else(given)
            .expect("a multiplier falls on a finite bound")
    }

    pub(super) fn cached(&self, position: u32) -> Fact {
        self.trail.change(position).fact.get().expect("a premise is proved first").clone()
    }

    /// Proves the change at a position of the trail, and first the earlier ones that it needs.
    pub(super) fn fact_at(&mut self, position: u32) -> Spent<Fact> {
        let is_open = |domain: &Domain, position: u32| domain.trail.change(position).fact.get().is_none();
        let mut pending: Vec<(u32, Option<Vec<u32>>)> =
            Vec::from_iter(is_open(self, position).then_some((position, None)));
        while let Some((position, premises)) = pending.pop() {
            match premises {
                _ if !is_open(self, position) => {}
                Some(premises) => {
                    let fact = self.change_fact(position, &premises, &|premise| self.cached(premise));
                    self.trail.change(position).fact.get_or_init(|| fact);
                }
                None => {
                    let premises = self.premises(position)?;
                    let open: Vec<_> = premises.iter().filter(|&&at| is_open(self, at)).map(|&at| (at, None)).collect();
                    pending.push((position, Some(premises)));
                    pending.extend(open);
                }
            }
        }
        Ok(self.cached(position))
    }

    fn needed(&mut self, sum: &[(u32, f64)], mark: u32, held: Option<(usize, f64)>) -> Spent<Vec<u32>> {
        let work = self.total.add_up(&self.rows, sum);
        self.explained += work as u64 / 2;
        self.budget.spend(200 + work)?;
        Ok(self.total.judge(&self.rows, &self.trail, sum, mark, held).needed())
    }

    /// The bounds of a nogood, but for the one that a change denies.
    fn others(nogood: &Nogood, change: Option<Bound>) -> impl Iterator<Item = Bound> {
        nogood.bounds.iter().copied().filter(move |bound| Some(bound.negated()) != change)
    }

    /// The earlier changes that one rests on.
    pub(super) fn premises(&mut self, position: u32) -> Spent<Vec<u32>> {
        let change = self.trail.change(position).clone();
        let bound = change.bound;
        let held = |domain: &Domain| {
            Some((bound.variable, if domain.integer[bound.variable] { bound.negated().value } else { bound.value }))
        };
        Ok(match &change.reason {
            Reason::Decision | Reason::Known => Vec::new(),
            &Reason::Row(row, sign) => self.needed(&[(row, sign)], position, held(self))?,
            Reason::Sum(sum) => self.needed(sum, position, held(self))?,
            Reason::Nogood(nogood) => {
                Self::others(nogood, Some(bound)).filter_map(|other| self.trail.first_to_imply(other)).collect()
            }
            &Reason::Guard(switch, _) => {
                Vec::from_iter(self.trail.before(self.width() + switch as usize, false, NOW).1)
            }
        })
    }

    pub(super) fn conflict_premises(&mut self, conflict: &Conflict) -> Spent<Vec<u32>> {
        Ok(match conflict {
            Conflict::Sum(_, needed) => needed.clone(),
            &Conflict::Row(row, sign) => self.needed(&[(row, sign)], NOW, None)?,
            Conflict::Nogood(nogood) => {
                nogood.bounds.iter().filter_map(|&bound| self.trail.first_to_imply(bound)).collect()
            }
            &Conflict::Crossed(at) => {
                [false, true].iter().filter_map(|&upper| self.trail.before(at, upper, NOW).1).collect()
            }
        })
    }

    pub(super) fn change_fact(&self, position: u32, premises: &[u32], facts: Facts) -> Fact {
        let Change { bound, reason, .. } = &**self.trail.change(position);
        let literal = || Conclusion::Literal(self.literal(*bound));
        match reason {
            Reason::Decision | Reason::Known => self.log.assume(self.literal(*bound)),
            &Reason::Row(row, sign) if !self.integer[bound.variable] => {
                let entries = &self.rows.exact[row as usize];
                let coefficient = &entries[entries.partition_point(|entry| (entry.0 as usize) < bound.variable)].1;
                let side = self.fact_before(self.rows.variable(row), sign > 0.0, position, facts);
                let multipliers = Multipliers::Exact(vec![(Rational::new(Int::ONE, coefficient.abs()), side)]);
                let row = Inequality::on(self.model.unknowns[bound.variable], bound.upper, exactly(bound.value));
                self.log.grow(entries.len());
                self.log.sum(multipliers, premises.iter().copied().map(facts).collect(), Conclusion::row(row, false))
            }
            &Reason::Row(row, sign) => self.sum_fact(&[(row, sign)], position, premises, facts, literal()),
            Reason::Sum(sum) => self.sum_fact(sum, position, premises, facts, literal()),
            Reason::Nogood(nogood) => self.nogood_fact(nogood, Some(*bound), facts),
            &Reason::Guard(switch, number) => {
                let guarded = &self.logic.switches[switch as usize].bounds[number as usize];
                let rounded = self.model.program.integer.get(bound.variable) == Some(&true);
                let multipliers = Multipliers::Exact(vec![(guarded.weight.clone(), facts(premises[0]))]);
                self.log.sum(multipliers, Vec::new(), Conclusion::row(guarded.inequality.clone(), rounded))
            }
        }
    }

    pub(super) fn conflict_fact(&self, conflict: &Conflict, premises: &[u32], facts: Facts) -> Fact {
        match conflict {
            Conflict::Sum(sum, _) => self.sum_fact(sum, NOW, premises, facts, Conclusion::Absurd),
            &Conflict::Row(row, sign) => self.sum_fact(&[(row, sign)], NOW, premises, facts, Conclusion::Absurd),
            Conflict::Nogood(nogood) => self.nogood_fact(nogood, None, facts),
            &Conflict::Crossed(variable) => {
                let [lower, upper] = [false, true].map(|upper| self.fact_before(variable, upper, NOW, facts));
                match lower.literal().filter(|_| (self.width()..self.rows.first_variable).contains(&variable)) {
                    Some(on) => self.log.resolve(vec![(on, lower)], upper, Conclusion::Absurd),
                    None => self.log.plain_sum(vec![lower, upper], Vec::new(), Conclusion::Absurd),
                }
            }
        }
    }

    fn sum_fact(&self, sum: &[(u32, f64)], mark: u32, premises: &[u32], facts: Facts, conclusion: Conclusion) -> Fact {
        self.log.grow(sum.iter().map(|part| 10 + self.rows.floats[part.0 as usize].len()).sum());
        let part = |&(row, value): &(u32, f64)| {
            (value.abs(), self.fact_before(self.rows.variable(row), value > 0.0, mark, facts))
        };
        self.log.sum(
            Multipliers::Rounded(sum.iter().map(part).collect()),
            premises.iter().copied().map(facts).collect(),
            conclusion,
        )
    }

    /// The fact that concludes the literal of a bound that holds, on an integer.
    pub fn prove(&mut self, bound: Bound) -> Spent<Fact> {
        self.trail.first_to_imply(bound).map(|position| self.fact_at(position)).transpose()?;
        Ok(self.literal_fact(bound, &|position| self.cached(position)))
    }

    fn literal_fact(&self, bound: Bound, facts: Facts) -> Fact {
        let literal = self.literal(bound);
        match self.trail.first_to_imply(bound).map(facts) {
            Some(fact) if fact.literal() == Some(literal) => fact,
            tighter => self.log.plain_sum(
                vec![self.log.assume(!literal)],
                Vec::from_iter(tighter),
                Conclusion::Literal(literal),
            ),
        }
    }

    fn nogood_fact(&self, nogood: &Nogood, change: Option<Bound>, facts: Facts) -> Fact {
        let unit = |bound: Bound| (self.literal(bound), self.literal_fact(bound, facts));
        let conclusion = change.map_or(Conclusion::Absurd, |bound| Conclusion::Literal(self.literal(bound)));
        self.log.resolve(Self::others(nogood, change).map(unit).collect(), nogood.fact.clone(), conclusion)
    }
}
