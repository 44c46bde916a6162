//! Looks for a solution in a linear slice: with enough unknowns fixed, the linear solver finds the others.

use std::collections::BTreeMap;

use farkas_problem::{Rational, Term};

use super::Random;
use super::constraint::Constraints;
use super::scratch::Scratch;
use crate::base::numbers::sparse::Monomial;
use crate::base::{Context, Spent};

type Point = BTreeMap<Term, Rational>;

/// Fixes some unknowns at their values in a point, and solves for the rest.
pub fn solve(cx: &Context, constraints: &Constraints, near: &Point, random: &mut Random) -> Spent<Option<Point>> {
    let (terms, budget) = (&*cx.terms, cx.budget);
    let mut fixed = Point::new();
    let mut products: Vec<Monomial> =
        constraints.iter().flat_map(|c| c.poly.parts()).map(|part| part.0.clone()).collect();
    loop {
        budget.spend(10 * products.len())?;
        products.retain(|monomial| !matches!(monomial[..], [] | [(_, 1)]));
        let mut counts: BTreeMap<Term, usize> = BTreeMap::new();
        products.iter().flatten().for_each(|&(x, exponent)| *counts.entry(x).or_default() += exponent as usize);
        let Some((_, x)) = counts.into_iter().map(|(x, count)| (count * (2 + random.below(3)), x)).max() else { break };
        let value = fixed.entry(x).or_insert(near.get(&x).cloned().unwrap_or_default());
        products.retain(|monomial| !value.is_zero() || monomial.iter().all(|factor| factor.0 != x));
        products.iter_mut().for_each(|monomial| monomial.retain(|factor| factor.0 != x));
    }
    let mut scratch = Scratch::default();
    for constraint in constraints {
        let poly = constraint.poly.given(|x| fixed.get(&x), budget)?;
        if poly.degree() == 0 && !constraint.sign.allows(poly.offset().sign()) {
            return Ok(None);
        }
        let sum = poly.varying().map(|(x, c)| (c.clone(), scratch.variable(x[0].0, terms.sort(x[0].0)))).collect();
        let condition = scratch.condition(sum, &poly.offset(), constraint.sign);
        scratch.assertions.push(condition);
    }
    Ok(scratch.solve(cx)?.map(|rest| rest.into_iter().chain(fixed).collect()))
}
