//! Terms and literals, multiplied out. Whatever is not a number, a sum or a product is a variable.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use farkas_problem::{Op, Term, Terms, spend};
use rustc_hash::FxHashMap;

use super::polynomial::{Polynomial, STEP};
use super::{Checked, admit_variables, require};

/// What a literal says about the sign of its polynomial.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Zero,
    NotZero,
    NotNegative,
    Positive,
}

impl Condition {
    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Condition::Zero => sign.is_eq(),
            Condition::NotZero => sign.is_ne(),
            Condition::NotNegative => sign.is_ge(),
            Condition::Positive => sign.is_gt(),
        }
    }

    pub fn is_strict(self) -> bool {
        !self.holds(Ordering::Equal)
    }
}

pub struct Expander<'a> {
    terms: &'a Terms,
    known: FxHashMap<Term, Polynomial>,
    variables: usize,
}

impl<'a> Expander<'a> {
    /// The first variables are these terms. Others are numbered as they are met.
    pub fn over(terms: &'a Terms, variables: &[Term]) -> Checked<Expander<'a>> {
        admit_variables(variables.len())?;
        let known = variables.iter().zip(0..).map(|(&term, place)| (term, Polynomial::ONE.raised(place, 1))).collect();
        Ok(Expander { terms, known, variables: variables.len() })
    }

    pub fn term(&mut self, root: Term) -> Checked<&Polynomial> {
        let number = self.terms.contains(root) && self.terms.sort(root).is_number();
        require(number, || "a term that is multiplied out must be a number".into())?;
        let (mut needed, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(term) = pending.pop() {
            spend(STEP);
            let compound = matches!(self.terms.op(term), Op::Sum(_) | Op::Product);
            if !self.known.contains_key(&term) && needed.insert(term) && compound {
                pending.extend(self.terms.args(term));
            }
        }
        for term in needed {
            let polynomial = self.node(term)?;
            self.known.insert(term, polynomial);
        }
        Ok(&self.known[&root])
    }

    /// Multiplies out a term whose arguments are known.
    fn node(&mut self, term: Term) -> Checked<Polynomial> {
        let args = self.terms.args(term).iter().map(|arg| &self.known[arg]);
        match self.terms.op(term) {
            Op::Number(value) => Ok(Polynomial::Number((**value).clone())),
            Op::Sum(weights) => Ok(args.zip(weights).fold(Polynomial::ZERO, |mut sum, (arg, weight)| {
                sum.add_product(arg, &Polynomial::Number(weight.clone()));
                sum
            })),
            Op::Product => Ok(args.fold(Polynomial::ONE, |product, arg| product.times(arg))),
            _ => {
                let variable = Polynomial::ONE.raised(self.variables, 1);
                self.variables += 1;
                admit_variables(self.variables).map(|()| variable)
            }
        }
    }

    /// What holds while a literal of the clause is false: `a - b > 0` for `a <= b`, `b - a >= 0` for its negation,
    /// `a - b != 0` for `a = b`, and `a - b = 0` for its negation.
    pub fn negated(&mut self, clause: &[Term], index: usize) -> Checked<(Polynomial, Condition)> {
        let literal = *clause.get(index).ok_or_else(|| format!("the clause has no literal with index {index}"))?;
        let (left, right, condition) = match (self.terms.op(literal), self.terms.args(literal), literal.is_negated()) {
            (Op::Le, &[a, b], false) => (a, b, Condition::Positive),
            (Op::Le, &[a, b], true) => (b, a, Condition::NotNegative),
            (Op::Eq, &[a, b], false) => (a, b, Condition::NotZero),
            (Op::Eq, &[a, b], true) => (a, b, Condition::Zero),
            _ => return Err(format!("{} does not compare numbers", self.terms.show(literal)).into()),
        };
        let mut difference = self.term(right)?.scaled(-1);
        difference.add_product(self.term(left)?, &Polynomial::ONE);
        Ok((difference, condition))
    }
}
