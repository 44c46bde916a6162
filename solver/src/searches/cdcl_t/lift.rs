//! Numeric `ite`, kept away from the simplex as far as can be done without copying.
//!
//! Programs are often encoded as deep trees of `ite`. A tree that is only compared with a number is lifted:
//! `(ite c a b) = 5` becomes `ite c (a = 5) (b = 5)`. Any other tree is one unknown, equal to each leaf under the
//! condition of its path, so that its inner nodes are no unknowns at all.

use farkas_certificates::{Combination, Id, Step};
use farkas_problem::{Op, Rational, Term, Terms};

use super::Search;
use crate::base::Context;

/// The truth of a comparison between two numbers.
fn ground_truth(terms: &Terms, literal: Term) -> Option<bool> {
    let &[a, b] = terms.args(literal) else { return None };
    let order = terms.as_number(a)?.cmp(terms.as_number(b)?);
    match terms.op(literal) {
        Op::Eq => Some(order.is_eq() != literal.is_negated()),
        Op::Le => Some(order.is_le() != literal.is_negated()),
        _ => None,
    }
}

/// The fact "one of the escapes holds, or the root of the tree equals this term".
struct Path {
    escapes: Vec<Term>,
    end: Term,
    fact: Id,
}

/// The two ways on from an `ite`, as paths from that `ite`.
fn branches(cx: &mut Context, choice: Term) -> [Path; 2] {
    [0, 1].map(|case| {
        let args = cx.terms.args(choice);
        let (escape, end) = (args[0].negated_if(case == 0), args[1 + case]);
        let clause = vec![escape, cx.terms.equal(choice, end)];
        Path { escapes: vec![escape], end, fact: cx.proof.unfold(choice, case, clause) }
    })
}

/// The path to an `ite`, continued along one of its branches.
fn extend(cx: &mut Context, root: Term, path: &Path, branch: Path) -> Path {
    let links = [(root, path.end), (path.end, branch.end), (root, branch.end)].map(|(a, b)| cx.terms.equal(a, b));
    let chain =
        cx.proof.add(Step::Congruence { id: 0, clause: vec![!links[0], !links[1], links[2]], pairs: Vec::new() });
    let escapes = [&path.escapes[..], &branch.escapes].concat();
    let fact = cx.proof.resolve([&escapes[..], &links[2..]].concat(), [path.fact, branch.fact, chain]);
    Path { escapes, end: branch.end, fact }
}

/// The same path with one escape, so that clauses stay short however deep the tree is.
fn abbreviate(cx: &mut Context, root: Term, path: Path) -> Path {
    let &[first, second] = &path.escapes[..] else { return path };
    let escape = cx.terms.or(&[first, second]);
    let unfold = |(case, own): (usize, Term)| {
        cx.proof.add(Step::Unfold { id: 0, term: escape, case, clause: vec![escape, !own] })
    };
    let [first, second] = [(0, first), (1, second)].map(unfold);
    let fact = cx.proof.resolve([escape, cx.terms.equal(root, path.end)], [first, second, path.fact]);
    Path { escapes: vec![escape], end: path.end, fact }
}

/// `root <= leaf` or `root >= leaf`, as a bound on the difference, which is never lifted.
fn bound(terms: &mut Terms, root: Term, leaf: Term, upper: bool) -> Term {
    let (difference, zero) = (terms.sum([(Rational::ONE, root), (-Rational::ONE, leaf)]), terms.number(Rational::ZERO));
    if upper { terms.le(difference, zero) } else { terms.le(zero, difference) }
}

/// The clause that the bound holds at the end of the path, and its fact.
fn bound_along(cx: &mut Context, path: &Path, literal: Term, upper: bool) -> (Vec<Term>, Id) {
    let (clause, sum) =
        ([&[literal], &path.escapes[..]].concat(), vec![(Rational::from(if upper { 1 } else { -1 }), path.fact)]);
    (
        clause.clone(),
        cx.proof.farkas(Combination { clause, weights: vec![Rational::ONE], sum, ..Combination::default() }),
    )
}

impl Search<'_> {
    /// Whether the term is an `ite` that only one other term uses.
    fn is_private_choice(&self, terms: &Terms, term: Term) -> bool {
        *terms.op(term) == Op::Ite && self.survey.is_private(term)
    }

    pub(super) fn define_choice(&mut self, cx: &mut Context, root: Term) {
        let mut pending = Vec::from(branches(cx, root));
        self.bound_choice_of_numbers(cx, root, &pending);
        while let Some(path) = pending.pop() {
            if self.is_private_choice(cx.terms, path.end) {
                let path = abbreviate(cx, root, path);
                pending.extend(branches(cx, path.end).map(|branch| extend(cx, root, &path, branch)));
                continue;
            }
            for upper in [false, true] {
                let literal = bound(cx.terms, root, path.end, upper);
                let (clause, fact) = bound_along(cx, &path, literal, upper);
                self.add(cx, &clause, fact, None);
            }
            // Otherwise the congruence closure would learn of the choice only from one failed model after another.
            if self.theories.egraph.by_term.contains_key(&root) && !self.sat.is_plain() {
                let equal = cx.terms.equal(root, path.end);
                self.node(cx, equal);
                self.add(cx, &[&path.escapes[..], &[equal]].concat(), path.fact, Some(equal));
            }
        }
    }

    /// A choice between two numbers lies between them, whatever its condition.
    fn bound_choice_of_numbers(&mut self, cx: &mut Context, root: Term, paths: &[Path]) {
        let numbers = cx.terms.as_number(paths[0].end).zip(cx.terms.as_number(paths[1].end));
        let Some(ascending) = numbers.map(|(first, second)| first < second) else { return };
        for upper in [false, true] {
            let literal = bound(cx.terms, root, paths[usize::from(upper == ascending)].end, upper);
            let hints: Vec<Id> = paths.iter().map(|path| bound_along(cx, path, literal, upper).1).collect();
            let fact = cx.proof.resolve([literal], hints);
            self.add(cx, &[literal], fact, None);
        }
    }

    /// Defines a comparison of a number with a number, or with a tree that can be lifted. Returns whether it is one.
    pub(super) fn lift(&mut self, cx: &mut Context, literal: Term) -> bool {
        if let Some(truth) = ground_truth(cx.terms, literal) {
            let holds = literal.negated_if(!truth);
            let fact = if !holds.is_negated() && *cx.terms.op(holds) == Op::Eq {
                cx.proof.add(Step::Congruence { id: 0, clause: vec![holds], pairs: Vec::new() })
            } else {
                cx.proof.lemma(vec![holds], vec![Rational::ONE])
            };
            self.add(cx, &[holds], fact, Some(holds));
            return true;
        }
        let (op @ (Op::Eq | Op::Le), &[left, right]) = (cx.terms.op(literal), cx.terms.args(literal)) else {
            return false;
        };
        let (op, tree_first) = (op.clone(), cx.terms.as_number(right).is_some());
        let (tree, number) = if tree_first { (left, right) } else { (right, left) };
        let is_number = |term: &Term| cx.terms.as_number(*term).is_some();
        if *cx.terms.op(tree) != Op::Ite
            || !is_number(&number)
            || !(self.is_private_choice(cx.terms, tree) || cx.terms.args(tree)[1..].iter().all(is_number))
        {
            return false;
        }
        for path in branches(cx, tree) {
            let lifted = cx.terms.build(op.clone(), &if tree_first { [path.end, number] } else { [number, path.end] });
            let wanted = lifted.negated_if(literal.is_negated());
            if ground_truth(cx.terms, wanted) != Some(true) {
                let (clause, pairs) =
                    (vec![!cx.terms.equal(tree, path.end), !literal, wanted], vec![[literal.atom(), lifted]]);
                let transfer = cx.proof.add(Step::Congruence { id: 0, clause, pairs });
                let clause = [path.escapes[0], !literal, wanted];
                let fact = cx.proof.resolve(clause, [path.fact, transfer]);
                self.add(cx, &clause, fact, Some(!literal));
            }
        }
        true
    }
}
