//! Root isolation: Sturm's sequence counts the roots in an interval, and bisection separates them.

use std::cmp::Ordering;

use farkas_problem::Rational;

use super::poly::Poly;
use super::real::{Point, Real};
use crate::base::Spent;

/// A number, the sign there of the polynomial, and the sign changes there of its sequence.
#[derive(Clone)]
struct Probe {
    at: Rational,
    sign: Ordering,
    changes: usize,
}

fn changes(signs: &[Ordering]) -> usize {
    let signs = || signs.iter().filter(|sign| sign.is_ne());
    signs().zip(signs().skip(1)).filter(|(a, b)| a != b).count()
}

/// The real roots of a polynomial, ascending, and how they were found.
#[derive(Default)]
pub struct Isolation {
    pub roots: Vec<Real>,
    pub sequence: Vec<Poly>,
    /// The number of roots in each interval (a, b] that was looked at.
    pub counts: Vec<([Rational; 2], usize)>,
}

impl Point<'_> {
    /// The real roots in the next variable, ascending; none if the polynomial vanishes identically.
    pub fn roots(self, poly: &Poly) -> Spent<Vec<Real>> {
        self.isolation(poly).map(|isolation| isolation.roots)
    }

    pub fn isolation(self, poly: &Poly) -> Spent<Isolation> {
        let poly = self.positive(self.specialise(poly)?)?;
        if poly.main() != Some(self.values.len()) {
            return Ok(Isolation::default());
        } else if let [Poly::Constant(b), Poly::Constant(a)] = poly.inner() {
            return Ok(Isolation { roots: vec![Rational::new(-b, a.clone()).into()], ..Isolation::default() });
        }
        let sequence = self.remainders(poly.clone(), poly.derivative())?;
        match sequence.last().filter(|gcd| gcd.main() == poly.main()) {
            Some(repeated) => self.isolation(&self.divide(&poly, repeated, true)?[0]),
            None => self.isolate(sequence),
        }
    }

    fn probe(self, sequence: &[Poly], at: Rational) -> Spent<Probe> {
        let signs: Vec<Ordering> = sequence.iter().map(|poly| self.sign_at(poly, &at)).collect::<Spent<_>>()?;
        Ok(Probe { at, sign: signs[0], changes: changes(&signs) })
    }

    /// The first power of two, and its negative, that are beyond every root.
    fn enclose_roots(self, sequence: &[Poly]) -> Spent<[Probe; 2]> {
        let right: Vec<Ordering> = sequence.iter().map(|poly| self.final_sign(poly)).collect::<Spent<_>>()?;
        let odd = |poly: &Poly| poly.degree_in(self.values.len()) % 2 == 1;
        let left: Vec<_> = sequence.iter().zip(&right).map(|(p, &s)| if odd(p) { s.reverse() } else { s }).collect();
        let mut bound = Rational::ONE;
        loop {
            let ends = [self.probe(sequence, -&bound)?, self.probe(sequence, bound.clone())?];
            if ends[0].changes == changes(&left) && ends[1].changes == changes(&right) {
                return Ok(ends);
            }
            bound *= Rational::from(if bound.bits() < 8 { 2 } else { 16 });
        }
    }

    fn isolate(self, sequence: Vec<Poly>) -> Spent<Isolation> {
        let (mut roots, mut counts, mut pending) = (Vec::new(), Vec::new(), vec![self.enclose_roots(&sequence)?]);
        while let Some([low, high]) = pending.pop() {
            counts.push(([low.at.clone(), high.at.clone()], low.changes - high.changes));
            match low.changes - high.changes {
                0 => {}
                1 if high.sign.is_eq() => roots.push(high.at.into()),
                1 if low.sign.is_ne() => roots.push(Real::new(sequence[0].clone(), [low.at, high.at], high.sign)),
                _ => {
                    let middle = self.probe(&sequence, (&low.at + &high.at) / Rational::from(2))?;
                    pending.extend([[middle.clone(), high], [low, middle]]);
                }
            }
        }
        Ok(Isolation { roots, sequence, counts })
    }
}
