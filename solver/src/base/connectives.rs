//! Nested conjunctions and disjunctions as flat ones, with the steps that show it.

use farkas_certificates::Id;
use farkas_problem::{Op, Term, Terms};
use rustc_hash::FxHashSet;

use super::Proof;
use super::question::Given;

/// An `and`, or a negated `or`. So the negation of a disjunction is one.
#[inline]
pub fn is_conjunction(terms: &Terms, literal: Term) -> bool {
    matches!((terms.op(literal), literal.is_negated()), (Op::And, false) | (Op::Or, true))
}

/// The conjuncts of a conjunction, or the disjuncts of a disjunction.
pub fn members(terms: &Terms, literal: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
    terms.args(literal).iter().map(move |arg| arg.negated_if(literal.is_negated()))
}

/// The members of a disjunction, with the inner disjunctions that `opens` accepts replaced by theirs; and the fact that
/// one of them holds or else its negation.
pub fn disjuncts(terms: &Terms, proof: &mut Proof, root: Term, mut opens: impl FnMut(Term) -> bool) -> (Vec<Term>, Id) {
    let (mut leaves, mut hints, mut clause, mut pending) = (Vec::new(), Vec::new(), Vec::new(), vec![root]);
    while let Some(literal) = pending.pop() {
        if literal == root || (is_conjunction(terms, !literal) && opens(literal)) {
            clause.splice(.., [!literal].into_iter().chain(members(terms, literal)));
            hints.push(proof.unfold(literal, clause.len() - 1, &clause));
            pending.extend(members(terms, literal).rev());
        } else {
            leaves.push(literal);
        }
    }
    let fact = match hints[..] {
        [only] => only,
        _ => proof.resolve([&[!root], &leaves[..]].concat(), hints.into_iter().rev()),
    };
    (leaves, fact)
}

/// The same for a conjunction: each member, with the fact that it holds or else the negation of the whole.
pub fn conjuncts(terms: &Terms, proof: &mut Proof, root: Term, mut opens: impl FnMut(Term) -> bool) -> Vec<(Term, Id)> {
    let (mut leaves, mut pending) = (Vec::new(), vec![(root, None)]);
    while let Some((inner, reached)) = pending.pop() {
        for (case, member) in members(terms, inner).enumerate() {
            let step = proof.unfold(inner, case, [!inner, member]);
            let fact = reached.map_or(step, |reached| proof.resolve_few(&[!root, member], &[reached, step]));
            if is_conjunction(terms, member) && opens(member) {
                pending.push((member, Some(fact)));
            } else {
                leaves.push((member, fact));
            }
        }
    }
    leaves
}

/// The given clauses with their outermost conjunctions taken apart, and the disjunctions below those made clauses.
pub fn top_clauses(terms: &Terms, proof: &mut Proof, given: &[Given]) -> Vec<Given> {
    let (mut clauses, mut seen) = (Vec::new(), FxHashSet::from_iter([Term::TRUE]));
    let mut pending: Vec<Given> = given.iter().rev().cloned().collect();
    while let Some((clause, fact)) = pending.pop() {
        match *clause {
            [literal] if !seen.insert(literal) => {}
            [literal] if is_conjunction(terms, literal) => {
                for (case, member) in members(terms, literal).enumerate().rev() {
                    let step = proof.unfold(literal, case, [!literal, member]);
                    pending.push(([member].into(), proof.resolve_few(&[member], &[fact, step])));
                }
            }
            [literal] if is_conjunction(terms, !literal) => {
                let mut opened = FxHashSet::default();
                let (mut leaves, step) = disjuncts(terms, proof, literal, |inner| opened.insert(inner));
                leaves.retain(|&leaf| leaf != Term::FALSE);
                let fact = proof.resolve(leaves.as_slice(), [fact, step]);
                if leaves.len() == 1 { &mut pending } else { &mut clauses }.push((leaves.into(), fact));
            }
            _ => clauses.push((clause, fact)),
        }
    }
    clauses
}
