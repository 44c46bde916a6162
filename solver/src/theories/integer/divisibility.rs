//! Splits that come from divisibility, after Griggio's "A practical approach to satisfiability modulo linear integer
//! arithmetic".
//!
//! The equations in force are solved over the integers. On their solutions a bounded form may be `g f + c` with `g > 1`
//! and f an integer form. A split on f then moves the bound to the next value that the form can take.

use std::collections::BTreeMap;

use farkas_problem::{Int, Rational, Term};
use rustc_hash::FxHashMap;

use crate::base::numbers::Delta;
use crate::base::{Budget, Stopped};
use crate::engines::exact_simplex::Var;
use crate::theories::linear::forms::Forms;

/// A split on a form with longer coefficients than this slows the simplex more than it helps.
const LONGEST_BITS: u64 = 64;

/// Over the unknowns, and past those the parameters.
#[derive(Clone, Default)]
struct Form {
    parts: BTreeMap<Var, Int>,
    constant: Int,
}

impl Form {
    fn of(forms: &Forms, var: Var) -> Form {
        let mut parts: BTreeMap<Var, Int> = forms.simplex.definition(var).iter().cloned().collect();
        parts.extend(parts.is_empty().then_some((var, Int::ONE)));
        Form { parts, constant: Int::ZERO }
    }

    fn add(&mut self, factor: &Int, other: &Form) {
        for (&var, coefficient) in &other.parts {
            let own = self.parts.entry(var).or_default();
            *own += factor * coefficient;
            if own.is_zero() {
                self.parts.remove(&var);
            }
        }
        self.constant += factor * &other.constant;
    }

    /// Divides the coefficients by their gcd, and returns that. The constant stays.
    fn extract_gcd(&mut self) -> Int {
        let common = self.parts.values().fold(Int::ZERO, |all, coefficient| all.gcd(coefficient));
        self.parts.values_mut().for_each(|coefficient| *coefficient /= &common);
        common
    }
}

/// The integer solutions of some equations.
struct Solutions<'a> {
    forms: &'a Forms,
    budget: &'a Budget,
    /// For each variable that is solved, its turn, and its value in those that were not solved before it.
    solved: FxHashMap<Var, (usize, Form)>,
    /// What each parameter is in the unknowns.
    parameters: Vec<Form>,
}

impl Solutions<'_> {
    fn first_parameter(&self) -> Var {
        self.forms.simplex.variables().end
    }

    fn substitute(&self, mut form: Form) -> Result<Form, Stopped> {
        loop {
            self.budget.spend(4 * form.parts.len())?;
            let solved = form.parts.keys().filter_map(|var| Some((*var, self.solved.get(var)?)));
            let Some((var, (_, value))) = solved.min_by_key(|entry| entry.1.0) else { return Ok(form) };
            let factor = form.parts.remove(&var).unwrap_or_default();
            self.budget.spend(value.parts.len() * (10 + factor.bits() as usize / 8))?;
            form.add(&factor, value);
        }
    }

    /// The form without its constant, in the unknowns.
    fn in_unknowns(&self, form: &Form) -> Form {
        let mut result = Form::default();
        for (&var, factor) in &form.parts {
            match var.checked_sub(self.first_parameter()) {
                Some(place) => result.add(factor, &self.parameters[place as usize]),
                None => result.add(factor, &Form::of(self.forms, var)),
            }
        }
        result
    }

    /// Takes in `equation = 0`, by Euclid's algorithm on its least coefficient. If no solution is left, returns an integer
    /// form that would have to be a fraction.
    fn restrict(&mut self, mut equation: Form) -> Result<Option<Form>, Stopped> {
        loop {
            equation = self.substitute(equation)?;
            let common = equation.extract_gcd();
            let Some((&var, least)) = equation.parts.iter().rev().min_by_key(|part| part.1.abs()) else {
                return Ok(None);
            };
            if equation.constant.gcd(&common) != common {
                return Ok(Some(self.in_unknowns(&equation)));
            }
            equation.constant /= &common;
            let (mut whole, mut value) = (Form::default(), Form::default());
            if least.abs().is_one() {
                whole.add(least, &equation);
            } else {
                let quotients =
                    equation.parts.iter().map(|(&other, coefficient)| (other, coefficient.div_floor(least)));
                whole.parts = quotients.filter(|part| !part.1.is_zero()).collect();
                value.parts.insert(self.first_parameter() + self.parameters.len() as Var, Int::ONE);
                self.parameters.push(self.in_unknowns(&whole));
            }
            whole.parts.remove(&var);
            value.add(&-Int::ONE, &whole);
            self.solved.insert(var, (self.solved.len(), value));
        }
    }

    /// A form to split on if the variable lies between a bound and the next value that it can take, with the distance
    /// between such values.
    fn tightening(&self, var: Var) -> Result<Option<(Int, Form)>, Stopped> {
        let (simplex, mut form) = (&self.forms.simplex, self.substitute(Form::of(self.forms, var))?);
        let step = form.extract_gcd();
        if step <= Int::ONE {
            return Ok(None);
        }
        let (offset, size) = (Delta::from(Rational::from(form.constant.clone())), Rational::from(step.clone()));
        let steps = (&simplex.value(var) - &offset).scaled(&size.inverse());
        let below = &Delta::from(Rational::from(steps.floor()) * &size) + &offset;
        let is_beyond = simplex.bound(var, false).is_some_and(|lower| below < lower.value)
            || simplex.bound(var, true).is_some_and(|upper| &below + &Delta::from(size) > upper.value);
        Ok((is_beyond && !steps.is_integer()).then(|| (step, self.in_unknowns(&form))))
    }
}

/// An integer form with a fractional value, such that one side of a split on it is infeasible; of several, the one with
/// the longest step. Equations that merely fix an unknown come in only if the others give nothing, since what is learned
/// without them holds more widely.
pub fn split(forms: &Forms, budget: &Budget) -> Result<Option<Vec<(Rational, Term)>>, Stopped> {
    let simplex = &forms.simplex;
    budget.spend(2 * simplex.variables().len())?;
    let is_bounded = |var: Var| simplex.bound(var, false).or(simplex.bound(var, true)).is_some();
    let (fixed, open): (Vec<Var>, Vec<Var>) = simplex
        .variables()
        .filter(|&var| forms.is_integer(var) && is_bounded(var))
        .partition(|&var| simplex.is_fixed(var));
    let (mut solutions, mut found) =
        (Solutions { forms, budget, solved: FxHashMap::default(), parameters: Vec::new() }, Vec::new());
    'stages: for is_unknown in [false, true] {
        let before = solutions.solved.len();
        for &var in fixed.iter().filter(|&&var| simplex.definition(var).is_empty() == is_unknown) {
            let equation = Form { constant: -simplex.value(var).floor(), ..Form::of(forms, var) };
            if let Some(form) = solutions.restrict(equation)? {
                found.push((Int::ONE, form));
                break 'stages;
            }
        }
        for &var in open.iter().filter(|_| solutions.solved.len() > before) {
            found.extend(solutions.tightening(var)?);
        }
        if !found.is_empty() {
            break;
        }
    }
    found.retain(|(_, form)| form.parts.values().all(|coefficient| coefficient.bits() <= LONGEST_BITS));
    let named = |form: Form| {
        form.parts.into_iter().filter_map(|(var, factor)| Some((factor.into(), forms.owner(var)?))).collect()
    };
    Ok(found.into_iter().min_by(|a, b| b.0.cmp(&a.0)).map(|entry| named(entry.1)))
}
