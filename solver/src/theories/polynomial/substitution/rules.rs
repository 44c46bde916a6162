//! The rules of virtual substitution: conditions, free of roots and of infinitesimals, for a sign at a test candidate.

use std::cmp::Ordering;

use farkas_problem::{Rational, Term};

use crate::base::numbers::signs::{Candidate, Formula, Root, Signs, all, any, atom};
use crate::base::numbers::sparse::Sparse;
use crate::base::{Budget, Spent};

/// The roots of a polynomial of degree one or two, by the sign of the coefficient that leads.
pub fn roots(poly: &Sparse, unknown: Term, budget: &Budget) -> Spent<Vec<Root>> {
    let mut coefficients = poly.powers(unknown);
    coefficients.resize(3, Sparse::default());
    let [r, q, p] = &coefficients[..] else { unreachable!("there are three") };
    let discriminant = q.times(q, budget)?.plus(&Rational::from(-4), &p.times(r, budget)?);
    let mut roots = Vec::new();
    for side in [Rational::ONE, -Rational::ONE] {
        let (a, d) = (r.scaled(&-&side), q.scaled(&side));
        let guard = all([atom(p, Signs::ZERO), atom(&d, Signs::POSITIVE)]);
        roots.push(Root { a, b: 0, c: Sparse::default(), d, guard });
        let (a, d) = (q.scaled(&-&side), p.scaled(&(side * Rational::from(2))));
        let guard = all([atom(&d, Signs::POSITIVE), atom(&discriminant, Signs::NOT_NEGATIVE)]);
        roots.extend([-1, 1].map(|b| Root {
            a: a.clone(),
            b,
            c: discriminant.clone(),
            d: d.clone(),
            guard: guard.clone(),
        }));
    }
    roots.retain(|root| root.d.degree() > 0 || root.d.offset().is_positive());
    Ok(roots)
}

impl Candidate {
    /// The condition that a polynomial has one of some signs at the candidate.
    pub fn substitute(&self, poly: &Sparse, signs: Signs, unknown: Term, budget: &Budget) -> Spent<Formula> {
        let mut powers = poly.powers(unknown);
        // Away from a root, the first of a list of signs that is not zero decides.
        let mut deciding = Vec::new();
        let strict = signs.and(Signs::NOT_ZERO);
        let identically_zero = all(powers.iter().map(|coefficient| atom(coefficient, Signs::ZERO)));
        match self {
            Candidate::At(root) => return root.sign(&powers, signs, budget),
            _ if signs == Signs::ZERO => return Ok(identically_zero),
            _ if signs == Signs::NOT_ZERO => return Ok(any(powers.iter().map(|c| atom(c, Signs::NOT_ZERO)))),
            Candidate::MinusInfinity => deciding.extend(powers.iter().enumerate().rev().map(|(power, coefficient)| {
                [atom(coefficient, strict.mirrored_if(power % 2 == 1)), atom(coefficient, Signs::ZERO)]
            })),
            Candidate::After(root) => {
                while !powers.is_empty() {
                    deciding.push([root.sign(&powers, strict, budget)?, root.sign(&powers, Signs::ZERO, budget)?]);
                    powers = powers.iter().zip(0..).skip(1).map(|(c, power)| c.scaled(&power.into())).collect();
                }
            }
        }
        let last = if signs.has(Ordering::Equal) { all([]) } else { any([]) };
        Ok(deciding.into_iter().rev().fold(last, |later, [decides, vanishes]| any([decides, all([vanishes, later])])))
    }
}

impl Root {
    /// The condition on the sign, at the root, of the polynomial with these coefficients.
    fn sign(&self, powers: &[Sparse], signs: Signs, budget: &Budget) -> Spent<Formula> {
        // Horner's scheme gives the value as (a + b * sqrt(c)) over a power of d.
        let (mut a, mut b, mut scale) = (Sparse::default(), Sparse::default(), Sparse::from(Rational::ONE));
        for coefficient in powers.iter().rev() {
            let rational = a.times(&self.a, budget)?.plus(&self.b.into(), &b.times(&self.c, budget)?);
            b = b.times(&self.a, budget)?.plus(&self.b.into(), &a);
            a = rational.plus(&Rational::ONE, &coefficient.times(&scale, budget)?);
            scale = scale.times(&self.d, budget)?;
        }
        if b.size() == 0 {
            return Ok(atom(&a, signs));
        }
        let norm = a.times(&a, budget)?.minus(&b.times(&b, budget)?.times(&self.c, budget)?);
        let (of_a, of_b) = (atom(&a, signs), atom(&b, signs));
        let opposed = |first: Signs| all([atom(&a, first), atom(&b, first.mirrored_if(true))]);
        let alike = |both: Signs| all([atom(&a, both), atom(&b, both)]);
        Ok(match signs {
            Signs::ZERO => all([atom(&norm, signs), any([Signs::NOT_NEGATIVE, Signs::NOT_POSITIVE].map(opposed))]),
            Signs::NOT_ZERO => any([atom(&norm, signs), alike(Signs::POSITIVE), alike(Signs::NEGATIVE)]),
            Signs::POSITIVE | Signs::NEGATIVE => any([
                all([of_a.clone(), atom(&norm, Signs::POSITIVE)]),
                all([of_b, any([of_a, atom(&norm, Signs::NEGATIVE)])]),
            ]),
            _ => any([all([of_a, atom(&norm, Signs::NOT_NEGATIVE)]), all([of_b, atom(&norm, Signs::NOT_POSITIVE)])]),
        })
    }
}
