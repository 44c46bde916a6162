//! Which part of a query is outside our theories, for the user who wonders why it has no answer.

use std::collections::HashMap;

use farkas_problem::{Op, Problem, Symbol, Term, excerpt};

pub(crate) fn has_any(problem: &Problem) -> bool {
    problem.terms.symbols().any(|symbol| problem.terms.outside(symbol).is_some())
}

/// Names the first assertion or objective of the query that no model can be checked for.
pub(crate) fn reason(problem: &Problem, query: usize) -> Option<String> {
    let (terms, mut causes) = (&problem.terms, HashMap::<Term, Symbol>::new());
    let asserted = problem
        .in_force(query)
        .flat_map(|(_, assertion)| assertion.clause.iter().map(|&literal| (literal, Some(assertion.line))));
    let objectives = problem.queries.get(query)?.objectives.iter().map(|objective| (objective.term, None));
    let roots: Vec<(Term, Option<usize>)> = asserted.chain(objectives).collect();
    for node in terms.reachable(roots.iter().map(|root| root.0)) {
        let cause = match terms.op(node) {
            &Op::Apply(symbol) if terms.outside(symbol).is_some() => Some(symbol),
            _ => terms.args(node).iter().find_map(|arg| causes.get(&arg.atom()).copied()),
        };
        causes.extend(cause.map(|cause| (node, cause)));
    }
    let mut found = roots.iter().filter_map(|(root, line)| Some((*causes.get(&root.atom())?, line)));
    let (symbol, line) = found.next()?;
    let place = line.map_or("the objective".to_owned(), |line| format!("line {line}"));
    let (name, theory) = (excerpt(terms.name(symbol).split('|').next()?), terms.outside(symbol)?);
    let others = Some(found.count()).filter(|&count| count > 0).map(|count| format!(", as are {count} more"));
    let others = others.unwrap_or_default();
    Some(format!("no contradiction was found, but {place} is set aside{others}: `{name}` needs {theory}"))
}
