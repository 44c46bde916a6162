//! Writes the steps that every nonlinear method needs: products, splits, resolution, and derived constraints.

use std::rc::Rc;

use farkas_certificates::{Id, Product, Step, Summand};
use farkas_problem::{Rational, Term};

use super::constraint::{Constraint, Origin};
use crate::base::Context;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::Sparse;

/// A clause that is true in arithmetic, and its fact.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub clause: Vec<Term>,
    pub fact: Id,
}

impl Lemma {
    /// Whether the lemma, as a refutation, rests on this literal.
    pub fn assumes(&self, literal: Term) -> bool {
        self.clause.contains(&!literal)
    }
}

/// A weight times the polynomials of some literals, and times any term if one of them is an equation.
pub struct Part {
    pub weight: Rational,
    pub literals: Vec<Term>,
    pub times: Option<Term>,
}

impl Part {
    pub fn new(weight: impl Into<Rational>, literals: impl Into<Vec<Term>>) -> Part {
        Part { weight: weight.into(), literals: literals.into(), times: None }
    }
}

/// The context of a search, as the writer of nonlinear steps.
pub type Prover<'a> = Context<'a>;

impl Prover<'_> {
    /// The literal that is read as exactly this condition.
    pub(super) fn literal(&mut self, poly: &Sparse, sign: Sign) -> Term {
        let flipped = poly.varying().next().is_some_and(|first| first.1.is_negative());
        let oriented = if flipped { poly.negated() } else { poly.clone() };
        let constant = oriented.offset();
        let sum = oriented.minus(&constant.clone().into()).term(self.terms);
        let bound = self.terms.number(-constant);
        let (larger, smaller) = if flipped { (bound, sum) } else { (sum, bound) };
        match sign {
            Sign::NotNegative => self.terms.le(smaller, larger),
            Sign::Positive => self.terms.lt(smaller, larger),
            Sign::Zero | Sign::NotZero => self.terms.equal(larger, smaller).negated_if(sign == Sign::NotZero),
        }
    }

    pub(super) fn literal_of(&mut self, constraint: &Constraint) -> Term {
        match constraint.origin {
            Origin::Literal(literal) => literal,
            _ => self.literal(&constraint.poly, constraint.sign),
        }
    }

    /// Refutes the literals of some parts, whose sum is a negative number, or zero with one of them positive.
    pub(super) fn refute(&mut self, parts: impl IntoIterator<Item = Part>) -> Lemma {
        let mut clause = Vec::new();
        let mut index = |literal: Term| {
            clause.iter().position(|&known| known == !literal).unwrap_or_else(|| {
                clause.push(!literal);
                clause.len() - 1
            })
        };
        let summand = |Part { weight, literals, times }| {
            let factors = literals.into_iter().map(&mut index).collect();
            Summand { weight, factors, square: None, times }
        };
        let sum = parts.into_iter().filter(|part| !part.weight.is_zero()).map(summand).collect();
        self.product(clause, sum)
    }

    pub(super) fn product(&mut self, clause: Vec<Term>, sum: Vec<Summand>) -> Lemma {
        let fact = self.proof.add(Step::Product(Box::new(Product { id: 0, clause: clause.clone(), sum })));
        Lemma { clause, fact }
    }

    /// Proves a literal that is read as `base * base >= 0`.
    pub(super) fn square(&mut self, literal: Term, base: &Sparse) -> Lemma {
        let summand = |factors, square| Summand { weight: Rational::ONE, factors, square, times: None };
        let base = base.term(self.terms);
        self.product(vec![literal], vec![summand(vec![0], None), summand(vec![], Some(base))])
    }

    /// Refutes a constraint without unknowns that is false.
    pub(super) fn absurd(&mut self, constraint: &Rc<Constraint>) -> Lemma {
        let literal = self.literal_of(constraint);
        let part = match constraint.sign {
            Sign::Zero => Part::new(-constraint.poly.offset(), [literal]),
            Sign::NotZero => Part::new(1, [literal, literal]),
            Sign::Positive | Sign::NotNegative => Part::new(1, [literal]),
        };
        let lemma = self.refute([part]);
        self.justify(lemma, std::slice::from_ref(constraint))
    }

    /// Two inequalities, one of which every integer point satisfies.
    pub(super) fn split(&mut self, sides: [Term; 2]) -> Lemma {
        Lemma { clause: sides.to_vec(), fact: self.proof.add(Step::Split { id: 0, clause: sides }) }
    }

    /// Frees a refutation of a literal that it may rest on, by a lemma that has the literal.
    pub(super) fn resolve(&mut self, refutation: Lemma, literal: Term, reason: Lemma) -> Lemma {
        if !refutation.assumes(literal) || reason.assumes(literal) {
            return refutation;
        } else if !reason.clause.contains(&literal) {
            return reason;
        }
        let mut clause: Vec<Term> = refutation.clause.into_iter().filter(|&other| other != !literal).collect();
        clause.extend(reason.clause.into_iter().filter(|&other| other != literal));
        clause.sort_unstable();
        clause.dedup();
        Lemma { fact: self.proof.resolve(clause.clone(), [reason.fact, refutation.fact]), clause }
    }

    /// Turns a refutation of some constraints into one of those from which they were derived.
    pub(super) fn justify(&mut self, mut lemma: Lemma, used: &[Rc<Constraint>]) -> Lemma {
        let mut pending = used.to_vec();
        pending.sort_by_key(|constraint| constraint.depth);
        while let Some(constraint) = pending.pop_if(|deepest| deepest.depth > 0) {
            let premises = constraint.origin.premises();
            let literal = self.literal_of(&constraint);
            if lemma.assumes(literal) {
                let reason = match &constraint.origin {
                    Origin::Reduced { from, equation, times } => self.reduction(literal, from, equation, times),
                    Origin::Paired(..) => self.pairing(&constraint, &premises),
                    _ => self.rounding(&constraint, &premises[0]),
                };
                lemma = self.resolve(lemma, literal, reason);
                pending.extend(premises);
                pending.sort_by_key(|constraint| constraint.depth);
            }
        }
        lemma
    }

    /// Proves a literal whose polynomial is that of a constraint, less a multiple of an equation.
    fn reduction(&mut self, new: Term, from: &Constraint, equation: &Constraint, times: &Sparse) -> Lemma {
        let (old, equation, times) = (self.literal_of(from), self.literal_of(equation), times.term(self.terms));
        let multiple = |weight: i64, literals: &[Term]| Part { times: Some(times), ..Part::new(weight, literals) };
        let (zero, other, sign) = if from.sign == Sign::Zero { (old, !new, 1) } else { (!new, old, -1) };
        self.refute(match from.sign {
            Sign::Positive | Sign::NotNegative => {
                [Part::new(1, [old]), Part::new(1, [!new]), multiple(-1, &[equation])]
            }
            _ => [Part::new(1, [other, other]), Part::new(-1, [zero, other]), multiple(sign, &[equation, other])],
        })
    }

    /// Proves an equation from its two inequalities, whose product is a negative multiple of its square.
    fn pairing(&mut self, equation: &Constraint, sides: &[Rc<Constraint>]) -> Lemma {
        let differs = !self.literal_of(equation);
        let weight = sides[1].poly.integral_scale() / equation.poly.integral_scale();
        let sides = [self.literal_of(&sides[0]), self.literal_of(&sides[1])];
        self.refute([Part::new(1, [differs, differs]), Part::new(weight, sides)])
    }

    /// Proves `t >= k + 1` from a constraint that rules out `t <= k`.
    fn rounding(&mut self, rounded: &Constraint, from: &Constraint) -> Lemma {
        let below = self.literal(&Sparse::from(-Rational::ONE).minus(&rounded.poly), Sign::NotNegative);
        let (old, new) = (self.literal_of(from), self.literal_of(rounded));
        let refutation = self.refute([Part::new(from.poly.integral_scale(), [old]), Part::new(1, [below])]);
        let split = self.split([below, new]);
        self.resolve(refutation, below, split)
    }
}
