//! The linear reading of terms: whatever is not a sum or a number is an unknown.

use std::collections::BTreeMap;

use super::{Op, Term, Terms};
use crate::Rational;

/// `constant + sum of coefficient * unknown`, with the unknowns ascending and no coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub parts: Vec<(Rational, Term)>,
    pub constant: Rational,
}

/// How a linear form compares with zero. A sum of such comparisons has the greatest of their relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Eq,
    Le,
    Lt,
}

impl Relation {
    /// Whether a number with this sign stands in the relation to zero.
    pub fn holds(self, sign: std::cmp::Ordering) -> bool {
        match self {
            Relation::Eq => sign.is_eq(),
            Relation::Le => sign.is_le(),
            Relation::Lt => sign.is_lt(),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Eq => "=",
            Relation::Le => "<=",
            Relation::Lt => "<",
        }
    }
}

impl Terms {
    /// Multiplies out a weighted sum of arithmetic terms. The newest sum is opened first, so each is opened once.
    pub fn linear(&self, parts: impl IntoIterator<Item = (Rational, Term)>) -> Linear {
        let parts = parts.into_iter();
        let mut result = Linear { parts: Vec::with_capacity(parts.size_hint().0), constant: Rational::ZERO };
        let mut sums: BTreeMap<Term, Rational> = BTreeMap::new();
        let mut add = |sums: &mut BTreeMap<Term, Rational>, factor: Rational, term: Term| match self.op(term) {
            Op::Number(value) => result.constant += factor * &**value,
            Op::Sum(_) => *sums.entry(term).or_default() += factor,
            _ => result.parts.push((factor, term)),
        };
        parts.for_each(|(factor, term)| add(&mut sums, factor, term));
        while let Some((sum, factor)) = sums.pop_last() {
            if let Op::Sum(coefficients) = self.op(sum) {
                crate::spend(64 * coefficients.len());
                coefficients.iter().zip(self.args(sum)).for_each(|(c, &arg)| add(&mut sums, c * &factor, arg));
            }
        }
        result.parts.sort_by_key(|part| part.1);
        result.parts.dedup_by(|later, kept| {
            let same = later.1 == kept.1;
            if same {
                kept.0 += &later.0;
            }
            same
        });
        result.parts.retain(|part| !part.0.is_zero());
        result
    }

    /// What a literal says, as `form relation 0`: `a - b <= 0` for `a <= b`, `b - a < 0` for its negation, and
    /// `a - b = 0` for `a = b` between numbers. Any other literal, a disequality too, is not a linear constraint.
    pub fn constraint(&self, literal: Term) -> Option<(Linear, Relation)> {
        let (left, right, relation) = match (self.op(literal), self.args(literal), literal.is_negated()) {
            (Op::Le, &[a, b], false) => (a, b, Relation::Le),
            (Op::Le, &[a, b], true) => (b, a, Relation::Lt),
            (Op::Eq, &[a, b], false) if self.sort(a).is_number() => (a, b, Relation::Eq),
            _ => return None,
        };
        Some((self.linear([(Rational::ONE, left), (-Rational::ONE, right)]), relation))
    }
}
