//! The simplex methods of the textbooks: primal, with two phases or big M, and dual.

use farkas_problem::Rational;
use farkas_solver::{Budget, Stopped};

use super::tableau::{Goal, Tableau};
use crate::choice::Rule;

/// What is about to happen to the tableau that comes with it. A pivot is a row and a column.
#[derive(Clone, Copy)]
pub enum Event {
    Begin(Goal),
    Primal(Goal, [usize; 2], Rule),
    Dual([usize; 2], Rule),
    /// The basis is that of so many pivots ago, so Bland's rule takes over.
    Cycle(usize),
    /// An artificial variable at zero leaves the basis.
    Expel([usize; 2]),
    /// The row has only artificial variables, and is dropped.
    Dependent(usize),
    /// No column helps any more.
    End(Goal),
    Unbounded(Goal, usize),
    /// The row is negative, and no column can repair it.
    Stuck(usize),
}

#[derive(Clone)]
pub enum Outcome {
    Optimal,
    /// The column can rise for ever.
    Unbounded(usize),
    /// These multiples of the constraints add up to a contradiction, given the signs of the variables.
    Infeasible(Vec<Rational>),
}

pub struct Run<'a> {
    pub rule: Rule,
    pub budget: &'a Budget,
    pub watch: &'a mut dyn FnMut(&Tableau, Event),
}

impl Tableau {
    /// The column that the rule chooses, if any helps. An artificial variable does not come back.
    pub fn entering(&self, goal: Goal, rule: Rule) -> Option<usize> {
        let gains = self.gains(goal);
        let helps = |column: &usize| gains[*column] > Default::default() && !self.is_artificial(*column);
        let helping = (0..gains.len()).rev().filter(helps);
        match rule {
            Rule::Dantzig => helping.max_by_key(|&column| &gains[column]),
            Rule::Bland => helping.max_by_key(|&column| gains[column][0].is_positive()),
        }
    }

    pub fn leaving(&self, column: usize) -> Option<usize> {
        let ratios = self.ratios(column).into_iter().enumerate();
        ratios.filter_map(|(row, ratio)| Some((ratio?, self.rows[row].basic, row))).min().map(|least| least.2)
    }

    /// The negative row that the dual simplex repairs.
    pub fn violated(&self, rule: Rule) -> Option<usize> {
        let negative = self.rows.iter().enumerate().filter(|(_, row)| row.value.is_negative());
        negative.min_by_key(|(_, row)| ((rule == Rule::Dantzig).then_some(&row.value), row.basic)).map(|own| own.0)
    }

    /// Solves it in two phases, with nobody watching.
    pub fn solve(&mut self, budget: &Budget) -> Result<Outcome, Stopped> {
        Run { rule: Rule::Dantzig, budget, watch: &mut |_, _| {} }.solve(self, Goal::Feasibility)
    }
}

impl Run<'_> {
    /// Starts from a tableau that is feasible, or else dual feasible. Artificial variables are removed by the first goal.
    pub fn solve(&mut self, tableau: &mut Tableau, first: Goal) -> Result<Outcome, Stopped> {
        if !tableau.is_feasible() {
            return self.dual(tableau);
        } else if tableau.has_artificials() {
            let outcome = self.primal(tableau, first)?;
            let infeasibility = tableau.infeasibility();
            if infeasibility.value.is_positive() {
                return Ok(Outcome::Infeasible(infeasibility.prices.iter().map(|price| -price).collect()));
            } else if let Outcome::Unbounded(_) = outcome {
                return Ok(outcome);
            }
            let has_pivoted = self.expel(tableau)?;
            if first == Goal::Penalised && !has_pivoted {
                return Ok(outcome);
            }
        }
        self.primal(tableau, Goal::Objective)
    }

    fn pivot(&mut self, tableau: &mut Tableau, [row, column]: [usize; 2], event: Event) -> Result<(), Stopped> {
        self.budget.spend(10 * tableau.rows.len() * (tableau.columns.len() + tableau.rows.len()))?;
        (self.watch)(tableau, event);
        tableau.pivot(row, column);
        Ok(())
    }

    /// Notes the basis, and changes the rule if it has been seen before.
    fn guard(&mut self, tableau: &Tableau, seen: &mut Vec<Vec<usize>>) {
        let basis = tableau.basis();
        if let Some(earlier) = seen.iter().position(|own| *own == basis).filter(|_| self.rule == Rule::Dantzig) {
            (self.watch)(tableau, Event::Cycle(seen.len() - earlier));
            self.rule = Rule::Bland;
        }
        seen.push(basis);
    }

    fn primal(&mut self, tableau: &mut Tableau, goal: Goal) -> Result<Outcome, Stopped> {
        let mut seen = Vec::new();
        (self.watch)(tableau, Event::Begin(goal));
        loop {
            self.guard(tableau, &mut seen);
            let is_done = goal == Goal::Feasibility && tableau.infeasibility().value.is_zero();
            let Some(column) = tableau.entering(goal, self.rule).filter(|_| !is_done) else {
                (self.watch)(tableau, Event::End(goal));
                return Ok(Outcome::Optimal);
            };
            match tableau.leaving(column) {
                Some(row) => self.pivot(tableau, [row, column], Event::Primal(goal, [row, column], self.rule))?,
                None => {
                    let is_void = tableau.infeasibility().value.is_positive();
                    (self.watch)(tableau, if is_void { Event::End(goal) } else { Event::Unbounded(goal, column) });
                    return Ok(Outcome::Unbounded(column));
                }
            }
        }
    }

    /// Removes the artificial variables, which are all zero. Returns whether one was basic.
    fn expel(&mut self, tableau: &mut Tableau) -> Result<bool, Stopped> {
        let mut was_basic = false;
        while let Some(row) = tableau.rows.iter().position(|row| tableau.is_artificial(row.basic)) {
            let serves = |&own: &usize| !tableau.is_artificial(own) && !tableau.rows[row].entries[own].is_zero();
            if let Some(column) = (0..tableau.columns.len()).find(serves) {
                self.pivot(tableau, [row, column], Event::Expel([row, column]))?;
            } else {
                (self.watch)(tableau, Event::Dependent(row));
                tableau.dependent.push(tableau.rows.remove(row).origin);
            }
            was_basic = true;
        }
        tableau.drop_artificials();
        Ok(was_basic)
    }

    fn dual(&mut self, tableau: &mut Tableau) -> Result<Outcome, Stopped> {
        let mut seen = Vec::new();
        loop {
            self.guard(tableau, &mut seen);
            let Some(row) = tableau.violated(self.rule) else {
                (self.watch)(tableau, Event::End(Goal::Objective));
                return Ok(Outcome::Optimal);
            };
            let ratios = tableau.dual_ratios(row).into_iter().enumerate();
            let Some((_, column)) = ratios.filter_map(|(column, ratio)| Some((ratio?, column))).min() else {
                (self.watch)(tableau, Event::Stuck(row));
                return Ok(Outcome::Infeasible(tableau.rows[row].origin.clone()));
            };
            self.pivot(tableau, [row, column], Event::Dual([row, column], self.rule))?;
        }
    }
}
