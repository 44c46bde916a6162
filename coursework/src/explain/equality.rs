//! Equality logic that is typed with numbers as its variables. Told over the numbers, each disequality would become two
//! inequalities; over a sort of its own the search is the textbook's.

use farkas_problem::{Op, Problem, Sort, Terms};

use crate::copy::copied;
use crate::system::named_conjuncts;

/// The same problem over a declared sort, if it does nothing with numbers but ask whether variables are equal. There are
/// always enough numbers, so it has the same answer. A system of equations alone is left to linear algebra.
pub fn abstracted(problem: &Problem) -> Option<Problem> {
    let ([query], terms) = (&problem.queries[..], &problem.terms) else { return None };
    let roots: Vec<_> = problem.assertions.iter().flat_map(|assertion| assertion.clause.iter().copied()).collect();
    let nodes = terms.reachable(roots.iter().copied());
    let is_logical = |&node: &_| {
        terms.variable_name(node).is_some() || matches!(terms.op(node), Op::And | Op::Or | Op::Eq | Op::True)
    };
    let has = |sort: Sort| nodes.iter().any(|&node| terms.sort(node) == sort);
    let is_system =
        named_conjuncts(problem, 0).iter().all(|own| own.1.is_some_and(|literal| terms.constraint(literal).is_some()));
    if !query.objectives.is_empty()
        || !nodes.iter().all(is_logical)
        || !(has(Sort::Int) || has(Sort::Real))
        || is_system
    {
        return None;
    }
    let mut copy = Problem { terms: Terms::default(), ..problem.clone() };
    let own = copy.terms.declare_sort("U");
    let image =
        &mut |to: &mut Terms, name: &str, sort: Sort| to.variable(name, if sort == Sort::Bool { sort } else { own });
    let mut literals = copied(terms, &roots, &mut copy.terms, image)?.into_iter();
    for assertion in &mut copy.assertions {
        assertion.clause = literals.by_ref().take(assertion.clause.len()).collect();
    }
    Some(copy)
}
