//! The names by which a sheet refers to constraints: a label, a slack, or for a bound its variable.

use farkas_problem::{Assertion, Problem, Relation};

use crate::input::{self, quoted, unusable};
use crate::judge::Clause;
use crate::slacks::Slacks;
use crate::system::{Row, row_of};
use crate::{Trouble, notation};

fn row(problem: &Problem, assertion: &Assertion) -> Option<Row> {
    if let [only] = *assertion.clause { row_of(&problem.terms, only) } else { None }
}

/// The assertions that a name stands for, and whether they are the bounds of a variable.
pub(super) fn called(problem: &Problem, text: &str) -> Result<(Vec<usize>, bool), Trouble> {
    let wanted = input::name(text);
    let those = |test: &dyn Fn(usize, &Assertion) -> bool| {
        Some(problem.in_force(0).filter(|own| test(own.0, own.1)).map(|own| own.0).collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
    };
    let labelled = |wanted: &str| {
        those(&|index, own| {
            notation::label(problem, index) == wanted || own.label.as_ref().is_some_and(|label| label.name == wanted)
        })
    };
    let by_slack = || labelled(&Slacks::of(problem, 0).list.into_iter().find(|slack| slack.name == wanted)?.label);
    let is_bound =
        |row: Row| matches!(row.0.parts[..], [(_, only)] if problem.terms.variable_name(only) == Some(&wanted));
    let bounds = || those(&|_, own| row(problem, own).is_some_and(is_bound)).map(|all| (all, true));
    let found = labelled(&wanted).or_else(by_slack).map(|all| (all, false)).or_else(bounds);
    found.map_or_else(|| unusable(format!("the problem has no constraint {}", quoted(text))), Ok)
}

/// The rows of a tableau that is typed as equations. They go without saying beside the bounds of its variables.
pub(super) fn equations(problem: &Problem) -> Vec<Clause> {
    let is_row = |own: &&Assertion| row(problem, own).is_some_and(|row| row.1 == Relation::Eq && row.0.parts.len() > 1);
    problem.in_force(0).map(|own| own.1).filter(is_row).map(|own| own.clause.clone()).collect()
}

/// The clauses of the constraints in a list.
pub(super) fn subset<'a>(problem: &Problem, names: impl Iterator<Item = &'a str>) -> Result<Vec<Clause>, Trouble> {
    let named = names.map(|name| called(problem, name)).collect::<Result<Vec<_>, _>>()?;
    let rows = if named.iter().any(|own| own.1) { equations(problem) } else { Vec::new() };
    Ok(named.iter().flat_map(|own| &own.0).map(|&index| problem.assertions[index].clause.clone()).chain(rows).collect())
}
