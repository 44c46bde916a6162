//! Dual values, read off the certificate as it passes the checker: they are the multipliers of its one Farkas sum.

use std::collections::HashMap;

use farkas_certificates::{Claim, Id, Named, Step, Value};
use farkas_problem::{Problem, Rational, Sort};

use crate::rows::{is_bound, is_program, limit};

/// How fast the optimum changes with the side or bound that holds it. Zeros are left out.
#[derive(Clone, Debug, Default)]
pub struct DualValues {
    pub rows: Named<Value>,
    pub columns: Named<Value>,
}

#[derive(Default)]
pub struct Duals {
    /// For each fact that cites an assertion, the assertion's index.
    inputs: HashMap<Id, usize>,
    /// The multipliers of facts, and that of "the objective is better".
    sum: Vec<(Rational, Id)>,
    weight: Option<Rational>,
    /// The steps that derive something. With more than one, the proof is of another shape.
    derivations: usize,
}

impl Duals {
    /// Only the optimum of a program without integers has dual values.
    pub fn expected(problem: &Problem, claim: &Claim) -> Option<Duals> {
        let terms = &problem.terms;
        let is_linear = || terms.symbols().all(|symbol| terms.signature(symbol).result == Sort::Real);
        (is_program(problem.format) && matches!(claim, Claim::Optimal { .. }) && is_linear()).then(Duals::default)
    }

    pub fn observe(&mut self, step: &Step) {
        match step {
            Step::Input(input) => self.inputs.extend(input.assertion.map(|position| (input.id, position - 1))),
            Step::Farkas(step) if step.clause.len() == 1 && step.row.is_none() && step.bounds.is_none() => {
                (self.sum, self.weight) = (step.sum.clone(), step.weights.first().cloned());
                self.derivations += 1;
            }
            // One assertion alone may say that nothing is better.
            Step::Claim(_) if self.derivations == 0 => {
                (self.sum, self.weight) =
                    (self.inputs.keys().map(|&id| (Rational::ONE, id)).collect(), Some(Rational::ONE));
            }
            Step::Claim(_) | Step::Delete(_) => {}
            _ => self.derivations += 2,
        }
    }

    pub fn by_name(&self, problem: &Problem) -> Option<DualValues> {
        let weight = self.weight.as_ref().filter(|weight| self.derivations <= 1 && !weight.is_zero())?;
        let maximize = problem.queries[0].objectives[0].maximize;
        let mut parts: Vec<_> =
            self.sum.iter().map(|(multiplier, id)| Some((*self.inputs.get(id)?, multiplier))).collect::<Option<_>>()?;
        parts.sort_by_key(|part| part.0);
        let mut lists = DualValues::default();
        for (index, multiplier) in parts.into_iter().filter(|part| !part.1.is_zero()) {
            let (assertion, terms) = (&problem.assertions[index], &problem.terms);
            let (label, literal) = (assertion.label.as_ref()?, assertion.clause[0]);
            let from_below = limit(terms, literal).is_some_and(|limit| limit.0 == ">=");
            let rate = multiplier / weight;
            let list = if is_bound(label) { &mut lists.columns } else { &mut lists.rows };
            list.0.push((label.name.clone(), Value::Number(if from_below == maximize { -rate } else { rate })));
        }
        Some(lists)
    }
}
