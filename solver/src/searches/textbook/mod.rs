//! The methods that a course teaches, on conjunctions of linear constraints. Each step cites the user's own assertions.

mod box_bound;
mod branch_and_bound;
mod conjunction;
mod disequalities;
pub mod fourier_motzkin;
mod incumbent;
mod simplex;

use farkas_problem::Sort;

use crate::base::premise::{Finding, Premise};
use crate::base::question::Question;
use crate::base::{Context, Method, Unknown};
pub use conjunction::{Conjunction, branch_to_optimum};

/// Decides the premises by the question's method.
pub fn decide(cx: &mut Context, question: &Question, premises: &[Premise]) -> Result<Finding, Unknown> {
    let finding = match question.method {
        Method::BranchAndBound | Method::Gomory => {
            branch_and_bound::solve(cx, premises, question.method == Method::Gomory, question.objective)?
        }
        Method::FourierMotzkin => fourier_motzkin::solve(cx, premises)?,
        _ => simplex::solve(cx, premises, question.objective)?,
    };
    let Finding::Point(point) = &finding else { return Ok(finding) };
    match point.iter().filter(|&(&unknown, value)| cx.terms.sort(unknown) == Sort::Int && !value.is_integer()).min() {
        None => Ok(finding),
        Some((&unknown, value)) => Err(Unknown::GaveUp(format!(
            "the method {} works over the rationals, and its solution has {} = {value}; use branch-and-bound, gomory or auto",
            question.method.name(),
            cx.terms.show(unknown)
        ))),
    }
}
