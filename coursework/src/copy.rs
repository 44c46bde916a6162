//! Terms of one graph as terms of another, in which the variables may be other things.

use farkas_problem::{Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

/// What a variable of this name and sort becomes.
pub type Image<'a> = &'a mut dyn FnMut(&mut Terms, &str, Sort) -> Term;

/// The roots in the other graph. None if it lacks one of their functions, or an image does not fit its place.
pub fn copied(from: &Terms, roots: &[Term], to: &mut Terms, image: Image) -> Option<Vec<Term>> {
    let mut copies: FxHashMap<Term, Term> = FxHashMap::default();
    let find = |copies: &FxHashMap<Term, Term>, term: &Term| copies[&term.atom()].negated_if(term.is_negated());
    for term in from.reachable(roots.iter().copied()) {
        let args: Vec<Term> = from.args(term).iter().map(|arg| find(&copies, arg)).collect();
        let copy = match (from.variable_name(term), from.op(term)) {
            (Some(name), _) => image(to, name, from.sort(term)),
            (_, Op::Apply(symbol)) => to.apply(to.find_symbol(from.name(*symbol))?, &args).ok()?,
            (_, op) => to.try_build(op.clone(), &args).ok()?,
        };
        copies.insert(term, copy);
    }
    Some(roots.iter().map(|root| find(&copies, root)).collect())
}

/// The image of a variable in a relaxation.
pub fn relaxed(to: &mut Terms, name: &str, sort: Sort) -> Term {
    to.variable(name, if sort == Sort::Int { Sort::Real } else { sort })
}
