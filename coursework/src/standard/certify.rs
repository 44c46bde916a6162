//! From a last tableau to a certificate: its prices are the multipliers of one Farkas sum.

use farkas_certificates::{Claim, Combination, Constraint, Named};
use farkas_problem::{Objective, Rational, Relation};
use farkas_solver::Proof;

use super::program::Program;
use super::simplex::Outcome;
use super::tableau::Tableau;
use crate::system::{System, asserted};
use crate::{Judge, Trouble, notation};

impl Program {
    /// The multiplier of each row of [`Program::system`], with which the prices add up to the costs.
    pub fn multipliers(&self, costs: &[Rational], prices: &[Rational]) -> Vec<Rational> {
        let constraints = self.constraints.iter().zip(prices).map(|(own, price)| price * own.sense.unit());
        let signs = self.variables.iter().zip(self.reduced_costs(costs, prices));
        constraints.chain(signs.filter_map(|(variable, left)| Some(left * variable.sign?.unit()))).collect()
    }

    /// Has the checker confirm that the point is a solution of the relaxation, and that the prices prove it the best.
    pub fn confirm_optimum(&self, judge: &Judge, point: &[Rational], prices: &[Rational]) -> Result<(), Trouble> {
        let (system, value, direction) = (self.system(), self.worth(point), self.direction());
        let (mut proof, model) = (Proof::default(), system.model(point));
        if self.maximize.is_none() {
            return self.confirm(judge, system, proof, Claim::Sat { model });
        }
        let excess = notation::scaled(&system.form(&self.costs, &self.constant - &value), &direction);
        let weights = self.multipliers(&self.costs, prices).into_iter().map(|weight| weight * &direction);
        let fact = sum(&mut proof, weights, Some(Constraint::from_form(excess, Relation::Le)));
        self.confirm(judge, system, proof, Claim::Optimal { value, model, fact })
    }

    fn confirm(&self, judge: &Judge, mut system: System, proof: Proof, claim: Claim) -> Result<(), Trouble> {
        let term = system.term(&self.costs, &self.constant);
        let objective = self.maximize.map(|maximize| Objective { term, maximize });
        let clauses = asserted(&mut system.terms, &system.rows);
        judge.accept_for(&mut system.terms, clauses, objective, proof, claim).map_err(Trouble::ours)
    }
}

fn sum(proof: &mut Proof, weights: impl Iterator<Item = Rational>, row: Option<Constraint>) -> u64 {
    let used = weights.enumerate().filter(|(_, weight)| !weight.is_zero());
    let sum = used.map(|(place, weight)| (weight, proof.input(place))).collect();
    proof.farkas(Combination { row, sum, ..Combination::default() })
}

impl Tableau {
    /// The claim that the objective grows without limit with this column.
    pub fn unbounded(&self, column: usize) -> Claim {
        let steps = self.program.variables.iter().map(|variable| variable.name.clone()).zip(self.ray(column));
        let ray = Named(steps.filter(|step| !step.1.is_zero()).collect());
        Claim::Unbounded { model: self.program.system().model(&self.point()), ray }
    }

    /// Has the checker confirm the outcome for the relaxation.
    pub fn confirm(&self, judge: &Judge, outcome: &Outcome) -> Result<(), Trouble> {
        let (program, mut proof) = (&self.program, Proof::default());
        let claim = match outcome {
            Outcome::Optimal => return program.confirm_optimum(judge, &self.point(), &self.objective().prices),
            Outcome::Unbounded(column) => self.unbounded(*column),
            Outcome::Infeasible(weights) => {
                let weights = program.multipliers(&vec![Rational::ZERO; program.variables.len()], weights);
                Claim::Unsat { fact: sum(&mut proof, weights.into_iter(), None) }
            }
        };
        program.confirm(judge, program.system(), proof, claim)
    }

    /// The last tableau of a program, with its confirmed outcome.
    pub fn solved(program: &Program, judge: &Judge) -> Result<(Tableau, Outcome), Trouble> {
        let mut tableau = Tableau::new(program, true);
        let outcome = tableau.solve(&judge.budget)?;
        tableau.confirm(judge, &outcome).map(|()| (tableau, outcome))
    }
}
