//! Solves a side question over the reals, in a problem of its own.

use farkas_certificates::Claim;
use farkas_problem::{Format, Linear, Problem, Query, Relation, Sort, Term};
use farkas_solver::Method;
use rustc_hash::FxHashMap;

use crate::linear::{Point, point_of};
use crate::{Failure, Result, Target};

/// A point at which each form is at most zero, or is zero if it is an equation.
pub(super) fn solve(
    rows: impl Iterator<Item = (Linear, Relation)>,
    variables: &[Term],
    target: &Target,
) -> Result<Option<Point>> {
    let mut problem = Problem::new(Format::Lp);
    let copy = |variable: &Term| (*variable, problem.terms.variable(&variable.index().to_string(), Sort::Real));
    let copies: FxHashMap<Term, Term> = variables.iter().map(copy).collect();
    for (Linear { parts, constant }, relation) in rows {
        let sum = problem.terms.sum(parts.into_iter().map(|(coefficient, variable)| (coefficient, copies[&variable])));
        let limit = problem.terms.number(-constant);
        let literal =
            if relation == Relation::Eq { problem.terms.equal(sum, limit) } else { problem.terms.le(sum, limit) };
        problem.assert([literal], None, 0);
    }
    problem.queries.push(Query::default());
    let outcome = farkas_solver::solve(&mut problem, 0, &[], Method::Auto, target.budget);
    match outcome.claim {
        Claim::Sat { model } => {
            let mut found = point_of(&model, &mut problem.terms);
            Ok(Some(copies.into_iter().filter_map(|(variable, copy)| Some((variable, found.remove(&copy)?))).collect()))
        }
        Claim::Unsat { .. } => Ok(None),
        _ => Err(Failure::incomplete(format!("no exact values were found: {}", outcome.reason.unwrap_or_default()))),
    }
}
