//! A stack of premises in a simplex, whose conflicts become Farkas steps.

use farkas_problem::{Objective, Rational, Relation, Term, Terms};

use super::forms::Forms;
use crate::base::events::Event;
use crate::base::numbers::Delta;
use crate::base::premise::{Derived, Premise, refute};
use crate::base::{Context, Stopped};
use crate::engines::exact_simplex::{Bound, Conflict};

#[derive(Clone, Default)]
pub struct Relaxation {
    pub forms: Forms,
    /// Each premise, and the multiple of its variable that its form is.
    premises: Vec<(Premise, Rational)>,
    /// Premises over integers are rounded, here and in each step.
    pub tighten: bool,
    /// A contradiction among the premises that needs no pivot.
    clash: Option<Vec<(Rational, usize)>>,
    pub(super) is_observed: bool,
}

#[derive(Clone, Copy)]
pub struct Mark {
    premises: usize,
    bounds: usize,
}

impl Relaxation {
    /// The unknowns come first and oldest first, which is the order of Bland's rule.
    pub fn new(terms: &Terms, premises: &[Premise], tighten: bool) -> Relaxation {
        let mut relaxation = Relaxation { tighten, ..Relaxation::default() };
        let mut unknowns: Vec<Term> =
            premises.iter().flat_map(|premise| &premise.form.parts).map(|part| part.1).collect();
        unknowns.sort_unstable();
        unknowns.into_iter().for_each(|unknown| _ = relaxation.forms.unknown(terms, unknown));
        premises.iter().for_each(|premise| relaxation.add(terms, premise.clone()));
        relaxation
    }

    pub fn add(&mut self, terms: &Terms, premise: Premise) {
        let premise = if self.tighten { premise.tightened(terms) } else { premise };
        let (index, relation) = (self.premises.len(), premise.relation);
        if premise.form.parts.is_empty() {
            if !relation.holds(premise.form.constant.sign()) {
                self.clash.get_or_insert(vec![(Rational::ONE, index)]);
            }
            return self.premises.push((premise, Rational::ONE));
        }
        let (var, scale) = self.forms.locate_own(terms, premise.literal, &premise.form.parts);
        let (limit, upper) = (-&premise.form.constant / &scale, scale.is_positive());
        let value = Delta::bound(limit, upper, relation == Relation::Lt);
        self.premises.push((premise, scale));
        for side in [upper, !upper].into_iter().take(if relation == Relation::Eq { 2 } else { 1 }) {
            if let Err(conflict) = self.forms.simplex.assert(var, side, &value, index as u32) {
                let sum = self.weights(conflict);
                self.clash.get_or_insert(sum);
            }
        }
    }

    /// Assumes a literal that is a linear constraint.
    pub fn assume(&mut self, terms: &Terms, literal: Term) {
        self.add(terms, Premise::of(terms, literal, None).expect("a linear constraint"));
    }

    /// A point to come back to. There must be no clash yet.
    pub fn mark(&self) -> Mark {
        Mark { premises: self.premises.len(), bounds: self.forms.simplex.trail().len() }
    }

    pub fn backtrack(&mut self, mark: Mark) {
        self.premises.truncate(mark.premises);
        self.forms.simplex.backtrack(mark.bounds);
        self.clash = None;
    }

    /// The premise behind a bound, and the multiplier with which it is that bound.
    pub fn premise(&self, bound: &Bound) -> (&Premise, Rational) {
        let (premise, scale) = &self.premises[bound.reason as usize];
        (premise, if bound.upper { scale.inverse() } else { -scale.inverse() })
    }

    fn weights(&self, conflict: Conflict) -> Vec<(Rational, usize)> {
        conflict
            .into_iter()
            .map(|(weight, bound)| (self.premise(&bound).1 * Rational::from(weight), bound.reason as usize))
            .collect()
    }

    /// The multipliers of a contradiction, by the premises' positions, if there is one.
    pub fn conflict(&mut self, budget: &crate::base::Budget) -> Result<Option<Vec<(Rational, usize)>>, Stopped> {
        if self.clash.is_some() {
            return Ok(self.clash.clone());
        }
        Ok(self.forms.simplex.check(budget)?.map(|conflict| self.weights(conflict)))
    }

    /// A refutation, if the premises have no rational solution.
    pub fn check(&mut self, cx: &mut Context) -> Result<Option<Derived>, Stopped> {
        self.show_tableau(cx);
        let Some(mut sum) = self.filmed(cx, |own| own.conflict(cx.budget))? else { return Ok(None) };
        sum.sort_by_key(|part| part.1);
        if self.is_observed {
            let sum = sum.iter().map(|(weight, index)| (weight.clone(), self.premises[*index].0.clone()));
            cx.observe(|| Event::Infeasible { sum: sum.collect(), from_row: self.clash.is_none() });
        }
        Ok(Some(refute(
            cx.proof,
            sum.into_iter().map(|(weight, index)| (weight, &self.premises[index].0.reason)),
            self.tighten,
        )))
    }
}

/// The form that an objective wants large, unless it is constant.
pub fn gain(terms: &Terms, objective: Option<Objective>) -> Option<Vec<(Rational, Term)>> {
    let Objective { term, maximize } = objective?;
    Some(terms.linear([(Rational::from(if maximize { 1 } else { -1 }), term)]).parts).filter(|parts| !parts.is_empty())
}
