//! How much a step says. The limits on work and memory grow with it, so a size that is too small can only lose a proof.

use farkas_problem::Rational;

use crate::{Claim, Constraint, Model, Step, Value};

/// What any step counts for.
const LEAST: usize = 16;

fn numbers<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> usize {
    numbers.into_iter().map(|number| number.numerator().words() + number.denominator().words()).sum()
}

fn row<T>(row: Option<&Constraint<T>>) -> usize {
    row.map_or(0, |row| numbers(row.sum.iter().map(|part| &part.0).chain([&row.bound])))
}

impl Model {
    /// As [`Step::size`].
    pub fn size(&self) -> usize {
        let size = |value: &Value| match value {
            Value::Bool(_) => 1,
            Value::Number(number) => numbers([number]),
            Value::Algebraic(number) => {
                let quotient = number.equals.iter().flat_map(|form| form.numerator.iter().chain(&form.denominator));
                numbers(number.root_of.iter().chain(&number.between).chain(quotient))
            }
        };
        self.written().map(size).sum()
    }
}

impl<T> Step<T> {
    /// About the number of its literals, ids and machine words of numbers.
    pub fn size(&self) -> usize {
        let own = match self {
            Step::Define(..) | Step::Input(_) | Step::Split { .. } | Step::Resume {} | Step::Delete(_) => 0,
            Step::Unfold { clause, .. } => clause.len(),
            Step::Resolve { clause, row: given, hints, .. } => clause.len() + row(given.as_deref()) + hints.len(),
            Step::Rat(step) => step.clause.len() + step.hints.len() + step.cases.len(),
            Step::Farkas(step) | Step::Round(step) | Step::Gomory(step) | Step::Gmi(step) => {
                let multipliers = step.weights.iter().chain(step.sum.iter().map(|part| &part.0));
                step.clause.len() + row(step.row.as_ref()) + numbers(multipliers)
            }
            Step::Branch(step) => step.clause.len() + row(step.row.as_ref()),
            Step::Bounded(step) => step.clause.len() + step.unknowns.len(),
            Step::Congruence { clause, pairs, .. } => clause.len() + pairs.len(),
            Step::Product(step) => step.clause.len() + numbers(step.sum.iter().map(|summand| &summand.weight)),
            Step::Covering(step) => {
                let cells: usize = step.stacks.iter().map(|stack| stack.roots.len() + stack.cells.len()).sum();
                step.clause.len() + cells + numbers(step.polynomials.iter().flatten().map(|monomial| &monomial.0))
            }
            Step::Renaming(step) => 2 * step.names.0.len(),
            Step::Symmetry(step) => step.clause.len() + row(step.row.as_ref()) + step.by.len(),
            Step::Claim(claim) => match &**claim {
                Claim::Sat { model }
                | Claim::SatAfter { changes: model }
                | Claim::Optimal { model, .. }
                | Claim::Bounds { model: Some(model), .. }
                | Claim::UnboundedAlong { model, .. } => model.size(),
                Claim::Unbounded { model, ray } => model.size() + numbers(ray.0.iter().map(|entry| &entry.1)),
                Claim::Unsat { .. } | Claim::Bounds { .. } | Claim::Unknown {} => 0,
            },
        };
        LEAST + own
    }
}
