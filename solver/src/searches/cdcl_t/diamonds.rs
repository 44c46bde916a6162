//! Equalities that every branch of a disjunction implies.
//!
//! From `(x = y and y = z) or (x = w and w = z)` follows `x = z`. Without that atom, a chain of n such diamonds takes
//! 2^n conflicts.

use farkas_certificates::{Id, Step};
use farkas_problem::{Op, Sort, Term, Terms};

use super::Search;
use crate::base::Context;

/// Only branches with at most this many conjuncts are looked into.
const WIDEST: usize = 16;

/// The conjuncts that equate terms of a declared sort, with their positions.
fn equalities(terms: &Terms, branch: Term) -> Vec<(usize, Term)> {
    let is_narrow = !branch.is_negated() && *terms.op(branch) == Op::And && terms.args(branch).len() <= WIDEST;
    let is_equality = |term: Term| {
        !term.is_negated() && *terms.op(term) == Op::Eq && matches!(terms.sort(terms.args(term)[0]), Sort::Declared(_))
    };
    terms.args(branch).iter().copied().enumerate().filter(|&(_, conjunct)| is_narrow && is_equality(conjunct)).collect()
}

/// The terms that a branch makes equal to the first.
fn class(terms: &Terms, equalities: &[(usize, Term)], first: Term) -> Vec<Term> {
    let (mut class, mut next) = (vec![first], 0);
    while let Some(&member) = class.get(next) {
        for sides in
            equalities.iter().map(|&(_, equality)| terms.args(equality)).filter(|sides| sides.contains(&member))
        {
            class.extend(sides.iter().find(|side| !class.contains(side)).copied());
        }
        next += 1;
    }
    class
}

impl Search<'_> {
    pub(super) fn learn_common_equalities(&mut self, cx: &mut Context, disjunction: Term, branches: &[Term]) {
        let found = branches.iter().map(|&branch| Some(equalities(cx.terms, branch)).filter(|found| !found.is_empty()));
        let Some(found) = found.collect::<Option<Vec<_>>>() else { return };
        let mut left: Vec<Term> = found[0].iter().flat_map(|&(_, equality)| cx.terms.args(equality)).copied().collect();
        while let Some(&first) = left.first() {
            let mut common = class(cx.terms, &found[0], first);
            for other in &found[1..] {
                let theirs = class(cx.terms, other, first);
                common.retain(|member| theirs.contains(member));
            }
            left.retain(|term| !common.contains(term));
            for &member in &common[1..] {
                let equal = cx.terms.equal(first, member);
                let mut hints: Vec<Id> =
                    branches.iter().zip(&found).map(|(&branch, own)| implication(cx, branch, own, equal)).collect();
                let clause = [&[!disjunction], branches].concat();
                hints.push(cx.proof.add(Step::Unfold {
                    id: 0,
                    term: disjunction.atom(),
                    case: branches.len(),
                    clause,
                }));
                let fact = cx.proof.resolve([!disjunction, equal], hints);
                self.add(cx, &[!disjunction, equal], fact, Some(!disjunction));
            }
        }
    }
}

/// The fact that the branch implies the equality.
fn implication(cx: &mut Context, branch: Term, equalities: &[(usize, Term)], equal: Term) -> Id {
    let unfold = |&(case, equality): &(usize, Term)| {
        cx.proof.add(Step::Unfold { id: 0, term: branch, case, clause: vec![!branch, equality] })
    };
    let mut hints: Vec<Id> = equalities.iter().map(unfold).collect();
    let clause = equalities.iter().map(|&(_, equality)| !equality).chain([equal]).collect();
    hints.push(cx.proof.add(Step::Congruence { id: 0, clause, pairs: Vec::new() }));
    cx.proof.resolve([!branch, equal], hints)
}
