//! The node at hand: its bounds and its relaxation. Every part of the search works on this, and leaves it as it was
//! unless it says otherwise. Here a point becomes exact, and a node that is not worth branching on gets its contradiction.

use std::rc::Rc;

use farkas_problem::{Int, Rational};

use super::disjunctions::Violations;
use super::domain::{Bound, Conflict, Domain, LARGEST_BOUND, Nogood, outwards};
use super::exact::{ExactRelaxation, Refutation};
use super::incumbent::Incumbent;
use super::relaxation::{INTEGRALITY, Relaxation};
use crate::base::numbers::float::{approximate, approximate_int};
use crate::base::{Budget, Spent, Stopped};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::lifting::Fractions;
use crate::engines::float_simplex::program::float;
use crate::engines::float_simplex::revised::{Limits, Outcome};
use crate::theories::program::log::{Fact, Log};
use crate::theories::program::reading::Reading;

/// What all the searches for one answer share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub reading: &'a Reading,
    pub log: &'a Log,
    pub budget: &'a Budget,
    pub incumbent: &'a Incumbent<'a>,
    /// With more, from 1 up, the search goes on for longer before it leaves wide integers to the complete methods.
    pub patience: u64,
}

/// Why a search ended before its root was closed.
pub enum Halt {
    /// The budget is spent, or the search is unlikely to end.
    Stopped,
    /// The relaxation has this ray, over the unknowns.
    Unbounded(Vec<Rational>),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Halt {
        Halt::Stopped
    }
}

/// A variable, a value between its two branches, and whether to go up first.
#[derive(Clone, Copy)]
pub struct Choice {
    pub variable: usize,
    pub value: f64,
    pub up: bool,
}

pub enum Finding {
    Contradiction(Fact),
    Branch(Choice),
}

pub struct Subproblem<'a> {
    pub setting: Setting<'a>,
    pub domain: Domain<'a>,
    pub lp: Relaxation,
    exact: ExactRelaxation,
    pub costs: Vec<f64>,
    pub locks: Vec<[u32; 2]>,
    /// The number of the best point that the cutoff is from.
    pub known_points: usize,
    /// A point that was feasible in floating point was not so exactly. The next node may be like it.
    pub was_misled: bool,
    /// Nogoods that have not yet been looked at as cuts.
    pub learned: Vec<Rc<Nogood>>,
    /// The work done before this model's search, and that of its first relaxation.
    start: u64,
    pub relaxation_work: u64,
}

/// What floating point cannot tell from no difference, near this cost.
pub fn noise(cost: f64) -> f64 {
    1e-9 * cost.abs() + 1e-7
}

/// Gives a domain the cutoff of the best point.
pub fn take_cutoff(domain: &mut Domain, incumbent: &Incumbent) {
    if let Some(cost) = incumbent.best().map(|best| domain.model.own_cost(&best.cutoff)) {
        let cost = if domain.has_integral_objective() { (cost.ceil() - Int::ONE).into() } else { cost };
        domain.set_cutoff(outwards(Some(&cost), true));
    }
}

impl<'a> Subproblem<'a> {
    pub fn new(domain: Domain<'a>, setting: Setting<'a>) -> Subproblem<'a> {
        let mut locks = domain.rows.locks();
        let frozen = domain.logic.unknowns().filter_map(|unknown| domain.model.column(unknown));
        frozen.for_each(|column| locks[column] = locks[column].map(|count| count.max(1)));
        locks.resize(domain.integer.len(), [1; 2]);
        let mut costs: Vec<f64> = domain.model.program.costs.iter().map(float).collect();
        costs.resize(domain.integer.len(), 0.0);
        let (lp, exact) = (Relaxation::new(&domain), ExactRelaxation::new(&domain));
        let (known_points, start) = (setting.incumbent.number(), setting.budget.work());
        let (was_misled, learned, relaxation_work) = (false, Vec::new(), 0);
        Subproblem {
            setting,
            domain,
            lp,
            exact,
            costs,
            locks,
            known_points,
            was_misled,
            learned,
            start,
            relaxation_work,
        }
    }

    /// The work of this model's search so far.
    pub fn work(&self) -> u64 {
        self.setting.budget.work() - self.start
    }

    pub fn has_point(&self) -> bool {
        self.known_points > 0
    }

    /// A column's value at the best point.
    pub fn best_value(&self, variable: usize) -> Option<f64> {
        Some(self.setting.incumbent.best()?.floats[*self.domain.model.unknowns.get(variable)? as usize])
    }

    /// Takes note of a better point, whoever found it.
    pub fn follow_incumbent(&mut self) {
        self.known_points = self.setting.incumbent.number();
        take_cutoff(&mut self.domain, self.setting.incumbent);
    }

    pub fn cost(&self) -> f64 {
        self.lp.simplex.objective()
    }

    /// Solves the relaxation, and stops once it is clearly above the cutoff.
    pub fn solve(&mut self, pivots: usize) -> Spent<Outcome> {
        let cutoff = self.domain.cutoff();
        self.lp.solve(&self.domain, Limits { cutoff: cutoff + 100.0 * noise(cutoff), pivots })
    }

    /// Whether a point of about this cost would be clearly better than the best.
    pub fn would_improve(&self, cost: f64) -> bool {
        let (cutoff, step) = (self.domain.cutoff(), f64::from(u8::from(self.domain.has_integral_objective())));
        !self.has_point() || cost < cutoff + noise(cutoff).min(step - noise(cutoff))
    }

    /// Whether no point of at least this cost is of interest.
    fn exclusion(&self) -> impl Fn(&Rational) -> bool + use<> {
        let cutoff = self.setting.incumbent.best().map(|best| self.domain.model.own_cost(&best.cutoff));
        let integral = self.domain.has_integral_objective();
        move |cost| {
            cutoff.as_ref().is_some_and(|own| if integral { Rational::from(cost.ceil()) >= *own } else { cost >= own })
        }
    }

    /// Does something with the bounds and the basis, and brings both back.
    pub fn try_out<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, state) = (self.domain.trail.mark(), self.lp.simplex.state.clone());
        self.setting.budget.spend(500 + 4 * (self.lp.width + 3 * self.lp.rows.len())).ok();
        let result = trial(self);
        self.domain.undo(mark);
        self.lp.simplex.state = state;
        result
    }

    /// What the relaxation's point leaves to be branched on.
    pub fn candidates(&self, tolerance: f64) -> Vec<(usize, f64)> {
        let mut candidates = self.lp.fractional(&self.domain, tolerance);
        if !self.domain.logic.is_empty() {
            self.setting.budget.spend(20 * self.domain.logic.clauses.len() + self.domain.rows.columns.size()).ok();
            candidates.extend(Violations::rough(&self.domain, &self.lp.values()).candidates());
        }
        candidates
    }

    pub fn learn(&mut self, conflict: &Conflict) -> Spent {
        let nogood = self.domain.learn(conflict)?;
        self.learned.extend(nogood.filter(|_| !self.domain.logic.is_empty()));
        Ok(())
    }

    /// Learns from a conflict, and returns its contradiction.
    pub fn refute(&mut self, conflict: &Conflict) -> Spent<Fact> {
        self.learn(conflict)?;
        self.domain.explain(conflict)
    }

    /// The conflict behind an outcome of the relaxation, if floating point can vouch for one.
    pub fn conflict(&mut self, outcome: Outcome) -> Spent<Option<Conflict>> {
        let cutoff = self.domain.cutoff();
        self.lp.refute(&mut self.domain, outcome, cutoff)
    }

    /// Takes an exact solution of the relaxation as the best point, if it is a point and is better.
    fn offer(&mut self, point: &Fractions) -> Spent<bool> {
        if self.exactly_fractional(point).is_some() || !Violations::exact(&self.domain, point).all_hold() {
            return Ok(false);
        }
        let cost = self.domain.model.problem_cost(&exact::cost(&self.exact.program, point));
        if self.setting.incumbent.best().is_none_or(|best| cost < best.cost) {
            self.setting.incumbent.improve(self.domain.model.restore(point, self.setting.budget)?, cost);
            self.follow_incumbent();
        }
        Ok(true)
    }

    fn exactly_fractional(&self, point: &Fractions) -> Option<usize> {
        self.lp.integers.iter().copied().find(|&column| !(&point.numerators[column] % &point.denominator).is_zero())
    }

    /// Rounds each fractional column of the relaxation's point in a direction that no row objects to, if there is one.
    pub fn round(&mut self, candidates: &[(usize, f64)]) -> Spent {
        let (mut cost, mut rounded) = (self.cost(), Vec::new());
        for &(variable, value) in candidates {
            let Some(side) = self.locks[variable].iter().position(|&locks| locks == 0) else { return Ok(()) };
            rounded.push((variable, value.floor() + side as f64));
            cost += self.costs[variable] * (value.floor() + side as f64 - value);
        }
        if !self.would_improve(cost) {
            return Ok(());
        }
        let mut values = self.lp.values();
        rounded.into_iter().for_each(|(column, value)| values[column] = value);
        self.complete(&values)
    }

    /// Holds the integer columns and the disjunctions as they nearly are at this point, and solves for the rest exactly.
    pub fn complete(&mut self, values: &[f64]) -> Spent {
        if self.lp.integers.len() == values.len() {
            self.setting.budget.spend(10 * self.exact.program.rows.size() + 50 * values.len())?;
            self.exact.update(&self.lp, &self.domain)?;
            return self.exact.integer_point(values).map_or(Ok(()), |point| self.offer(&point).map(|_| ()));
        }
        let fixed = self.lp.integers.iter().flat_map(|&variable| {
            [false, true].map(|upper| Bound { variable, upper, value: values[variable].round() })
        });
        let bounds: Vec<Bound> = fixed.chain(Violations::rough(&self.domain, values).nearest_choices()).collect();
        self.try_out(|this| {
            if bounds.into_iter().all(|bound| bound.value.abs() < LARGEST_BOUND && this.domain.decide(bound).is_ok())
                && (this.domain.logic.is_empty() || this.domain.propagate()?.is_none())
                && this.solve(usize::MAX)? == Outcome::Optimal
                && this.would_improve(this.cost())
                && this.exact.update(&this.lp, &this.domain)?.is_none()
            {
                let point = this.exact.point(&mut this.lp, &this.domain)?;
                this.was_misled |= !point.map_or(Ok(false), |point| this.offer(&point))?;
            }
            Ok(())
        })
    }

    /// The contradiction, if the relaxation has no point exactly though it has one in floating point.
    pub fn refute_misleading(&mut self) -> Spent<Option<Fact>> {
        if let Some(crossed) = self.exact.update(&self.lp, &self.domain)? {
            return self.exact.record_crossing(&mut self.domain, crossed).map(Some);
        }
        match self.try_out(|this| {
            exact::solve(&this.exact.program, &mut this.lp.simplex, Outcome::Optimal, this.setting.budget)
        })? {
            Solution::Infeasible(found) => self.exact.record(&mut self.domain, Refutation(found, Int::ZERO)).map(Some),
            _ => Ok(None),
        }
    }

    /// A cost just under that of the solved relaxation, with the contradiction for any cutoff that is no higher.
    pub fn prove_bound(&mut self, at_any_price: bool) -> Spent<Option<(f64, Fact)>> {
        let bound = self.cost() - 100.0 * noise(self.cost());
        let mut fact = self.lp.refute(&mut self.domain, Outcome::Optimal, bound)?.map(|own| self.domain.explain(&own));
        if fact.is_none() && at_any_price && self.exact.update(&self.lp, &self.domain)?.is_none() {
            let excluded = |cost: &Rational| approximate(cost) > bound + noise(bound);
            let found = self.exact.refute(&mut self.lp, &self.domain, Outcome::Optimal, excluded)?;
            fact = found.map(|refutation| self.exact.record(&mut self.domain, refutation));
        }
        Ok(fact.transpose()?.map(|fact| (bound, fact)))
    }

    /// Closes a node that floating point sees no reason to branch on, by the cheapest means that works.
    pub fn prune(&mut self, mut outcome: Outcome) -> Result<Finding, Halt> {
        let mut conflict = self.conflict(outcome)?;
        if conflict.is_none() && outcome == Outcome::Cutoff {
            outcome = self.lp.solve(&self.domain, Limits::NONE)?;
            conflict = self.conflict(outcome)?;
        }
        if let Some(conflict) = conflict {
            return Ok(Finding::Contradiction(self.refute(&conflict)?));
        } else if let Some(crossed) = self.exact.update(&self.lp, &self.domain)? {
            return Ok(Finding::Contradiction(self.exact.record_crossing(&mut self.domain, crossed)?));
        }
        let excluded = self.exclusion();
        match self.exact.refute(&mut self.lp, &self.domain, outcome, excluded)? {
            Some(refutation) => Ok(Finding::Contradiction(self.exact.record(&mut self.domain, refutation)?)),
            None => self.settle(outcome),
        }
    }

    /// Decides by the exact solution of the relaxation what floating point could not.
    fn settle(&mut self, outcome: Outcome) -> Result<Finding, Halt> {
        let refutation = match exact::solve(&self.exact.program, &mut self.lp.simplex, outcome, self.setting.budget)? {
            Solution::Unbounded { ray, .. } if self.domain.logic.is_empty() => {
                return Err(Halt::Unbounded(self.domain.model.restore_ray(&ray, self.setting.budget)?));
            }
            Solution::Unbounded { point, ray } => {
                // The disjunctions that fail far along the ray may yet bound it.
                let far = Int::from(1 << 40) * &point.denominator;
                let numerators = point.numerators.iter().zip(&ray).map(|(start, slope)| start + slope * &far).collect();
                return self.branch_on_disjunction(&Fractions { numerators, ..point });
            }
            Solution::Infeasible(multipliers) => Refutation(multipliers, Int::ZERO),
            Solution::Optimal { point, reduced_costs } => {
                if !self.offer(&point)? && !self.exclusion()(&exact::cost(&self.exact.program, &point)) {
                    let Some(variable) = self.exactly_fractional(&point) else {
                        return self.branch_on_disjunction(&point);
                    };
                    let floor = approximate_int(&point.numerators[variable].div_floor(&point.denominator));
                    let choice = Choice { variable, value: floor + 0.5, up: false };
                    return (floor.abs() < LARGEST_BOUND).then_some(Finding::Branch(choice)).ok_or(Halt::Stopped);
                }
                Refutation(reduced_costs.numerators, reduced_costs.denominator)
            }
        };
        Ok(Finding::Contradiction(self.exact.record(&mut self.domain, refutation)?))
    }

    fn branch_on_disjunction(&self, point: &Fractions) -> Result<Finding, Halt> {
        let &(variable, value) = Violations::exact(&self.domain, point).candidates().first().ok_or(Halt::Stopped)?;
        Ok(Finding::Branch(Choice { variable, value, up: true }))
    }

    /// What is left to branch on, after taking the point if it is one or rounds to one.
    pub fn candidates_after_rounding(&mut self) -> Spent<Vec<(usize, f64)>> {
        let candidates = self.candidates(INTEGRALITY);
        self.round(&candidates)?;
        Ok(candidates)
    }
}
