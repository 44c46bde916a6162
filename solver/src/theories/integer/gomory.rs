//! Gomory cuts from a row of the tableau.

use farkas_certificates::{Constraint, Step};
use farkas_problem::{Linear, Rational, Relation, Terms};

use crate::base::Proof;
use crate::base::premise::{Derived, Premise, Reason, combine};
use crate::engines::exact_simplex::{Bound, Var};
use crate::theories::linear::forms::Forms;

/// A cut `form <= 0`, with the tableau row that it comes from.
pub struct Cut {
    pub form: Linear,
    row: Vec<(Rational, Reason)>,
    mixed: bool,
    pub basic: Var,
    /// Unless it is mixed, the cut as an observer is told it: the factor of each variable's distance from its bound.
    pub distances: Vec<(Rational, usize, bool)>,
}

/// The cut from the row of a basic integer variable whose value is fractional. There is none if a variable of the row
/// sits at no bound, unless it and its coefficient are integers.
///
/// `premise` gives the premise behind a bound and the multiplier with which it is that bound. If `mixed`, the
/// integrality of slacks makes the cut stronger.
pub fn derive(
    terms: &Terms,
    forms: &Forms,
    basic: Var,
    mixed: bool,
    premise: impl Fn(&Bound) -> (Premise, Rational),
) -> Option<Cut> {
    let simplex = &forms.simplex;
    let (row, down) = (simplex.row(basic)?, simplex.value(basic).real.fraction());
    if down.is_zero() {
        return None;
    }
    let up = Rational::ONE - &down;
    let mut cut = Cut { form: Linear::default(), row: Vec::new(), mixed, basic, distances: Vec::new() };
    let (mut parts, mut constant) = (Vec::new(), Rational::ONE);
    for entry in &row.entries {
        let rate = Rational::new(entry.coefficient.clone(), row.denominator.clone());
        let is_whole = rate.is_integer() && forms.is_integer(entry.var) && simplex.value(entry.var).is_integer();
        let bound = match simplex.tight(entry.var, false).or(simplex.tight(entry.var, true)) {
            Some(_) if is_whole && mixed => continue,
            Some(bound) => bound,
            None if is_whole => continue,
            None => return None,
        };
        let (premise, multiplier) = premise(bound);
        let weight = if bound.upper { rate * &multiplier } else { -rate * &multiplier };
        let Linear { parts: own, constant: offset } = &premise.form;
        let integer_slack = mixed
            && premise.is_over_integers(terms)
            && offset.is_integer()
            && own.iter().all(|part| part.0.is_integer());
        let strength = match weight.fraction() {
            _ if premise.relation == Relation::Eq => Rational::ZERO,
            fraction if integer_slack => (&fraction / &down).min((Rational::ONE - fraction) / &up),
            _ if weight.is_positive() => &weight / &down,
            _ => -&weight / &up,
        };
        cut.distances.extend((!mixed).then(|| (&strength / multiplier, entry.var as usize, bound.upper)));
        parts.extend(own.iter().map(|(coefficient, unknown)| (coefficient * &strength, *unknown)));
        constant += offset * strength;
        cut.row.push((weight, premise.reason));
    }
    cut.form = Linear { constant, ..terms.linear(parts) };
    Some(cut)
}

impl Cut {
    /// The cut in lowest terms.
    pub fn simplified(&self) -> Linear {
        let (integers, scale) = crate::base::numbers::primitive(self.form.parts.iter().map(|part| &part.0));
        let parts = integers.into_iter().zip(&self.form.parts).map(|(integer, part)| (integer.into(), part.1));
        Linear { parts: parts.collect(), constant: &self.form.constant / scale }
    }

    /// Records the step, and returns the cut in lowest terms as a premise.
    pub fn record(&self, proof: &mut Proof, tighten: bool) -> Premise {
        let form = self.simplified();
        let mut step = Box::new(combine(self.row.iter().map(|(weight, reason)| (weight.clone(), reason)), tighten));
        step.row = Some(Constraint::from_form(form.clone(), Relation::Le));
        let clause = step.clause.as_slice().into();
        let fact = proof.add(if self.mixed { Step::Gmi(step) } else { Step::Gomory(step) });
        Premise { form, relation: Relation::Le, reason: Reason::Derived(Derived { fact, clause }), literal: None }
    }
}
