//! Orders of the variables. The cost of a covering can differ by any factor between two of them, so several are tried.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use farkas_problem::Term;

use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::monomial_degree;
use crate::theories::polynomial::constraint::Constraints;

/// The number of different heuristics.
const ORDERS: usize = 4;

/// How hard a variable is to project away.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Weight {
    degree: u32,
    total_degree: u32,
    monomials: u32,
}

/// The unknowns in the order of sampling. The heuristics are Brown's, the order of declaration, equations' solutions
/// last, and the reverse of Brown's among equal degrees.
pub fn order(constraints: &Constraints, heuristic: usize) -> Vec<Term> {
    let mut weights: BTreeMap<Term, Weight> = BTreeMap::new();
    for (monomial, _) in constraints.iter().flat_map(|constraint| constraint.poly.parts()) {
        for &(unknown, exponent) in monomial {
            let weight = weights.entry(unknown).or_default();
            weight.degree = weight.degree.max(exponent);
            weight.total_degree = weight.total_degree.max(monomial_degree(monomial));
            weight.monomials += 1;
        }
    }
    let mut order: Vec<Term> = weights.keys().copied().collect();
    match heuristic % ORDERS {
        1 => {}
        3 => order.sort_by_key(|unknown| (Reverse(weights[unknown].degree), weights[unknown], Reverse(*unknown))),
        _ => order.sort_by_key(|unknown| Reverse(weights[unknown])),
    }
    if heuristic % ORDERS == 2 { solved_last(order, constraints) } else { order }
}

/// Gives each equation, as far as possible, a main variable of its own in which it is linear.
fn solved_last(mut order: Vec<Term>, constraints: &Constraints) -> Vec<Term> {
    let equations = constraints.iter().filter(|constraint| constraint.sign == Sign::Zero);
    let mut equations: Vec<(BTreeSet<Term>, _)> = equations.map(|c| (c.poly.unknowns(), &c.poly)).collect();
    let mut last = Vec::new();
    loop {
        let candidates = order.iter().enumerate().rev().filter_map(|(place, unknown)| {
            let mentioning = || equations.iter().filter(|equation| equation.0.contains(unknown));
            mentioning().any(|equation| equation.1.degree_in(*unknown) == 1).then(|| (mentioning().count(), place))
        });
        let Some((_, place)) = candidates.min_by_key(|candidate| candidate.0) else { break };
        let unknown = order.remove(place);
        equations.retain(|equation| !equation.0.contains(&unknown));
        last.push(unknown);
    }
    order.extend(last.into_iter().rev());
    order
}
