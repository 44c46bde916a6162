//! The bounds at a node, their propagation, and the facts behind them.
//!
//! - The `trail` holds the bounds. `activity` tightens them by the `rows`, and `nogoods` by clauses.
//! - `explain` turns changes and conflicts into facts, with `total` to judge sums, and `learn` conflicts into nogoods.
//! - `fixing` draws what the reduced costs say, and `convert` goes from a model to a domain and back.

mod activity;
mod convert;
mod explain;
mod fixing;
mod learn;
mod nogoods;
mod rows;
mod total;
mod trail;

use std::rc::Rc;

use farkas_problem::{Int, Rational};

use crate::base::numbers::float::exactly;
use crate::base::{Budget, Spent};
use crate::theories::program::log::{Fact, Lit, Log};
use crate::theories::program::logic::Logic;
use crate::theories::program::model::Model;
pub use activity::LARGEST_BOUND;
use activity::{Agenda, View};
use nogoods::{Finding, Nogoods};
pub use rows::Rows;
use total::Total;
pub use trail::{Bound, Change, Conflict, NOW, Nogood, Reason, RowSum, Trail, outwards};

/// Longer rows rest while explaining their conclusions takes more than one part in `EXPLANATION_COST` of all the work.
const SHORT: usize = 30;
const EXPLANATION_COST: u64 = 30;

pub struct Domain<'a> {
    pub log: &'a Log,
    pub budget: &'a Budget,
    pub logic: &'a Logic,
    /// Its rows have moved to `rows`.
    pub model: Model,
    pub rows: Rows,
    pub trail: Trail,
    /// For each column and each switch.
    pub integer: Vec<bool>,
    /// For each switch, the bounds that it puts in force.
    pub guarded: Vec<Vec<Bound>>,
    agenda: Agenda,
    nogoods: Nogoods,
    /// The nogoods and the switches have seen this many changes.
    seen: u32,
    total: Total,
    /// The entries of rows that explanations have added up, and that the checker will add up again.
    explained: u64,
}

impl Domain<'_> {
    pub fn width(&self) -> usize {
        self.model.unknowns.len()
    }

    /// The cost that a point may have at most, if it is to be of interest.
    pub fn cutoff(&self) -> f64 {
        self.trail.bounds[self.rows.variable(self.rows.objective)][1]
    }

    pub fn set_cutoff(&mut self, cost: f64) {
        self.trail.bounds[self.rows.variable(self.rows.objective)][1] = cost;
    }

    pub fn has_integral_objective(&self) -> bool {
        self.rows.integral[self.rows.objective as usize]
    }

    /// Adds the row `entries <= bound`, and returns its index.
    pub fn add_cut(&mut self, entries: &[(u32, Int)], bound: Rational, fact: Fact) -> u32 {
        self.trail.add_variable([f64::NEG_INFINITY, outwards(Some(&bound), true)]);
        self.rows.add(entries, [None, Some(bound)], [None, Some(fact)], &self.integer)
    }

    /// The bound of a column or a row before a mark, as its fact has it.
    pub fn exact_bound(&self, variable: usize, upper: bool, mark: u32) -> Option<Rational> {
        let (value, setter) = self.trail.before(variable, upper, mark);
        let given = match variable.checked_sub(self.rows.first_variable) {
            Some(row) => self.rows.sides[row][usize::from(upper)].as_ref(),
            None => self.model.program.bounds[variable][usize::from(upper)].as_ref(),
        };
        match setter.map(|position| &self.trail.change(position).reason) {
            Some(&Reason::Guard(switch, number)) => {
                Some(self.logic.switches[switch as usize].bounds[number as usize].inequality.bound.clone())
            }
            Some(_) if value != outwards(given, upper) => Some(exactly(value)),
            _ => given.cloned(),
        }
    }

    /// The literal for a bound on an integer column or a switch.
    pub fn literal(&self, bound: Bound) -> Lit {
        match bound.variable.checked_sub(self.width()) {
            Some(switch) => self.log.term(self.logic.switches[switch].literal.negated_if(bound.upper)),
            None => self.log.bound(self.model.unknowns[bound.variable], bound.upper, bound.value as i64),
        }
    }

    pub fn conflict_activity(&self, variable: usize) -> [f64; 2] {
        self.nogoods.activity(variable)
    }

    pub fn undo(&mut self, mark: u32) {
        while let Some((bound, old)) = self.trail.pop(mark) {
            if bound.variable < self.width() {
                self.agenda.note(&self.rows.columns[bound.variable], bound.upper, -(old - bound.value).abs(), false);
            }
        }
        self.seen = self.seen.min(mark);
        while self.agenda.next().is_some() {}
    }

    pub fn decide(&mut self, bound: Bound) -> Result<(), Conflict> {
        if self.trail.holds(bound) { Ok(()) } else { self.apply(Change::new(bound, Reason::Decision)) }
    }

    /// Applies a change, unless the bound is already as tight.
    pub fn apply(&mut self, change: Rc<Change>) -> Result<(), Conflict> {
        self.change(change, true)
    }

    /// The same, for a change whose consequences by the rows are known.
    pub fn replay(&mut self, change: Rc<Change>) -> Result<(), Conflict> {
        self.change(change, false)
    }

    #[inline]
    fn change(&mut self, change: Rc<Change>, wakes: bool) -> Result<(), Conflict> {
        let bound @ Bound { variable, upper, value } = change.bound;
        if !self.trail.holds(bound) {
            let old = self.trail.push(change);
            if variable < self.width() {
                self.agenda.note(&self.rows.columns[variable], upper, (old - value).abs(), wakes);
            } else if let Some(row) = variable.checked_sub(self.rows.first_variable).filter(|_| wakes) {
                self.agenda.wake(row as u32, upper);
            }
        }
        let [lower, upper] = self.trail.bounds[variable];
        if lower > upper { Err(Conflict::Crossed(variable)) } else { Ok(()) }
    }

    /// Decides a bound and propagates it.
    pub fn probe(&mut self, bound: Bound) -> Spent<Option<Conflict>> {
        self.decide(bound).map_or_else(|conflict| Ok(Some(conflict)), |()| self.propagate())
    }

    /// Whether something was learned that holds at the root.
    pub fn has_units(&self) -> bool {
        !self.nogoods.units.is_empty()
    }

    /// Propagates every row into every column, where nothing is decided. What is then in force holds at every node.
    pub fn settle_root(&mut self) -> Spent<Option<Conflict>> {
        let objective = self.rows.objective;
        self.agenda.measure(&self.rows, &self.trail, &self.integer, objective);
        self.agenda.wake(objective, true);
        self.nogoods.fresh.append(&mut self.nogoods.units);
        self.agenda.thorough = true;
        let conflict = self.propagate();
        (self.agenda.thorough, self.trail.root) = (false, self.trail.mark());
        conflict
    }

    pub fn propagate(&mut self) -> Spent<Option<Conflict>> {
        let thorough = self.agenda.thorough;
        let longest =
            if thorough || EXPLANATION_COST * self.explained < self.budget.work() { usize::MAX } else { SHORT };
        let (mut visits, mut found) = (100 + 10 * self.rows.objective, Vec::new());
        let fresh = std::mem::take(&mut self.nogoods.fresh);
        let mut findings = fresh.iter().filter_map(|nogood| nogoods::examine(nogood, &self.trail)).collect();
        loop {
            let mut work = 0;
            let followed = self.follow_clauses(&mut findings, &mut work);
            self.budget.spend(work)?;
            let Some((row, upper)) = self.agenda.next().filter(|_| visits > 0 && followed.is_ok()) else {
                return Ok(followed.err());
            };
            let (entries, sign) = (&self.rows.floats[row as usize], if upper { 1.0 } else { -1.0 });
            let side = self.trail.bounds[self.rows.variable(row)][usize::from(upper)];
            if entries.len() > longest || side.is_infinite() {
                continue;
            }
            visits -= 1;
            self.budget.spend(20 + 3 * entries.len())?;
            let view = View { trail: &self.trail, integer: &self.integer, thorough };
            if !activity::read_row(entries, sign, side, view, &mut found) {
                return Ok(Some(Conflict::Row(row, sign)));
            }
            if let Err(conflict) =
                found.drain(..).try_for_each(|bound| self.apply(Change::new(bound, Reason::Row(row, sign))))
            {
                return Ok(Some(conflict));
            }
        }
    }

    /// Shows the new changes to the nogoods and the switches, and applies what those find.
    fn follow_clauses(&mut self, findings: &mut Vec<Finding>, work: &mut usize) -> Result<(), Conflict> {
        loop {
            for (nogood, open) in findings.drain(..) {
                let Some(open) = open.filter(|&open| !self.trail.holds(open)) else {
                    return Err(Conflict::Nogood(nogood));
                };
                if !self.trail.holds(open.negated()) {
                    self.apply(Change::new(open.negated(), Reason::Nogood(nogood)))?;
                }
            }
            if self.seen == self.trail.mark() {
                return Ok(());
            }
            let bound = self.trail.change(self.seen).bound;
            self.seen += 1;
            *work += 40 + self.nogoods.visit(bound, &self.trail, findings);
            match bound.variable.checked_sub(self.width()) {
                None => *work += 4 * self.rows.columns[bound.variable].len(),
                Some(switch) if switch < self.guarded.len() && !bound.upper => {
                    for number in 0..self.guarded[switch].len() {
                        self.apply(Change::new(
                            self.guarded[switch][number],
                            Reason::Guard(switch as u32, number as u32),
                        ))?;
                    }
                }
                Some(_) => {}
            }
        }
    }
}
