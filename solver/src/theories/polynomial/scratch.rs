//! Linear side problems, whose answers guide a search and whose proofs nobody needs.

use std::collections::BTreeMap;

use farkas_problem::{Rational, Sort, Term, Terms};

use crate::base::numbers::signs::Sign;
use crate::base::question::Decision;
use crate::base::{Context, Proof, Spent};

#[derive(Default)]
pub struct Scratch {
    pub terms: Terms,
    pub assertions: Vec<Term>,
    /// For an unknown of the problem, the variable that stands for it here.
    variables: BTreeMap<Term, Term>,
}

impl Scratch {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.terms.variable(&self.terms.len().to_string(), sort)
    }

    /// A variable that stands for no unknown, and whose value comes back under itself. A problem has only one kind.
    pub fn wanted(&mut self, sort: Sort) -> Term {
        let variable = self.fresh(sort);
        *self.variables.entry(variable).or_insert(variable)
    }

    pub fn variable(&mut self, unknown: Term, sort: Sort) -> Term {
        let variable = self.variables.get(&unknown).copied().unwrap_or_else(|| self.fresh(sort));
        *self.variables.entry(unknown).or_insert(variable)
    }

    pub fn condition(&mut self, sum: Vec<(Rational, Term)>, constant: &Rational, sign: Sign) -> Term {
        let (sum, bound) = (self.terms.sum(sum), self.terms.number(-constant));
        match sign {
            Sign::Positive => self.terms.lt(bound, sum),
            Sign::NotNegative => self.terms.le(bound, sum),
            Sign::Zero | Sign::NotZero => self.terms.equal(sum, bound).negated_if(sign == Sign::NotZero),
        }
    }

    /// Values for the unknowns, if the assertions have a solution.
    pub fn solve(mut self, cx: &Context) -> Spent<Option<BTreeMap<Term, Rational>>> {
        let mut proof = Proof::default();
        let given: Vec<_> = self.assertions.iter().enumerate().map(|(i, &a)| ([a].into(), proof.input(i))).collect();
        let Ok(Decision::Solved(solution)) = (cx.decide)(&mut self.terms, &mut proof, cx.budget, &given, &[]) else {
            return cx.budget.look().map(|()| None);
        };
        let value = |variable| solution.point.get(&variable).cloned().unwrap_or_default();
        Ok(Some(self.variables.into_iter().map(|(unknown, variable)| (unknown, value(variable))).collect()))
    }
}
