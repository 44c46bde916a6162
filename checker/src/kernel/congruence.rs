//! The rule `congruence`: equality is reflexive, symmetric and transitive, and equal arguments give equal values.

use farkas_problem::{Op, Sort, Term, Terms, spend};
use rustc_hash::FxHashMap;

use super::{Basis, Fact, Goal, Kernel, Refusal, expect_literals};

/// Terms known to be equal, as a union-find forest.
#[derive(Default)]
struct Classes(FxHashMap<Term, Term>);

impl Classes {
    fn find(&mut self, term: Term) -> Term {
        let mut root = term;
        while let Some(&parent) = self.0.get(&root) {
            root = parent;
        }
        let mut below = term;
        while below != root {
            below = self.0.insert(below, root).unwrap_or(root);
        }
        root
    }

    fn same(&mut self, a: Term, b: Term) -> bool {
        self.find(a) == self.find(b)
    }

    /// Equal literals have equal negations.
    fn merge(&mut self, terms: &Terms, a: Term, b: Term) {
        for negate in [false, true].into_iter().filter(|&negate| !negate || terms.sort(a) == Sort::Bool) {
            let (a, b) = (self.find(a.negated_if(negate)), self.find(b.negated_if(negate)));
            if a != b {
                self.0.insert(a, b);
            }
        }
    }

    /// Whether the two apply one operator to equal arguments, in either order if it is `=`.
    fn congruent(&mut self, terms: &Terms, a: Term, b: Term) -> bool {
        let (left, right) = (terms.args(a), terms.args(b));
        spend(32 * left.len());
        (a.is_negated(), terms.op(a), left.len()) == (b.is_negated(), terms.op(b), right.len())
            && (left.iter().zip(right).all(|(&x, &y)| self.same(x, y))
                || (*terms.op(a) == Op::Eq && left.iter().zip(right.iter().rev()).all(|(&x, &y)| self.same(x, y))))
    }
}

impl Kernel {
    pub fn congruence(&mut self, terms: &Terms, clause: Vec<Term>, pairs: &[[Term; 2]]) -> Result<Fact, Refusal> {
        expect_literals(terms, &clause)?;
        let sides =
            |literal: Term| (*terms.op(literal) == Op::Eq).then(|| (terms.args(literal)[0], terms.args(literal)[1]));
        let mut classes = Classes::default();
        for &literal in &clause {
            classes.merge(terms, literal, Term::FALSE);
            sides(literal).filter(|_| literal.is_negated()).into_iter().for_each(|(a, b)| classes.merge(terms, a, b));
        }
        for &[a, b] in pairs {
            if !classes.congruent(terms, a, b) {
                let (a, b) = (terms.show(a), terms.show(b));
                return Err(format!("{a} and {b} do not apply one operator to arguments known to be equal").into());
            }
            classes.merge(terms, a, b);
        }
        let mut wanted = clause.iter().filter(|literal| !literal.is_negated()).filter_map(|&literal| sides(literal));
        if !classes.same(Term::TRUE, Term::FALSE) && !wanted.any(|(a, b)| classes.same(a, b)) {
            return Err(
                format!("{} does not follow from its equalities and the pairs", terms.show_clause(&clause)).into()
            );
        }
        Ok(self.conclude(terms, Goal::clause(clause), Basis::Meaning))
    }
}
