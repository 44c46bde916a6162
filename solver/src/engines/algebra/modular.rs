//! Polynomials in one variable over a small prime field, and their factors by Cantor and Zassenhaus.

use farkas_problem::Int;

use super::poly::Poly;
use crate::base::{Budget, Spent};

/// Coefficients from the constant one up to one that is not zero.
pub type Residues = Vec<u64>;

/// An odd prime below 2^16, so that sums of products need no reduction on the way.
#[derive(Clone, Copy)]
pub struct Field(pub u64);

impl Field {
    fn reduced(self, mut a: Residues) -> Residues {
        a.iter_mut().for_each(|c| *c %= self.0);
        while a.pop_if(|c| *c == 0).is_some() {}
        a
    }

    pub fn image(self, poly: &Poly) -> Residues {
        let prime = self.0 as i64;
        let residue = |c: &Poly| c.constant().and_then(|c| (c % Int::from(prime)).as_i64()).unwrap_or(0) + prime;
        self.reduced(poly.inner().iter().map(|c| residue(c) as u64).collect())
    }

    fn invert(self, a: u64) -> u64 {
        let (exponent, step) = (self.0 - 2, |power: u64, factor: u64| power * power * factor % self.0);
        (0..16).rev().fold(1, |power, bit| step(power, if exponent >> bit & 1 == 1 { a } else { 1 }))
    }

    pub fn multiply(self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        for (shift, x) in a.iter().enumerate() {
            product[shift..].iter_mut().zip(b).for_each(|(entry, y)| *entry += x * y);
        }
        self.reduced(product)
    }

    fn subtract(self, mut a: Residues, b: &[u64]) -> Residues {
        a.resize(a.len().max(b.len()), 0);
        a.iter_mut().zip(b).for_each(|(x, y)| *x += self.0 - y);
        self.reduced(a)
    }

    /// The quotient and the remainder.
    pub fn divide(self, mut a: Residues, b: &[u64]) -> (Residues, Residues) {
        let inverse = self.invert(b[b.len() - 1]);
        let mut quotient = vec![0; (a.len() + 1).saturating_sub(b.len())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = a[shift + b.len() - 1] % self.0 * inverse % self.0;
            a[shift..].iter_mut().zip(b).for_each(|(entry, y)| *entry += (self.0 - quotient[shift]) * y);
        }
        (quotient, self.reduced(a))
    }

    /// The monic gcd, and the multiplier of `a` that gives it modulo `b`.
    pub fn gcd(self, mut a: Residues, mut b: Residues) -> (Residues, Residues) {
        let (mut s, mut t) = (vec![1], vec![]);
        while !b.is_empty() {
            let (quotient, remainder) = self.divide(a, &b);
            let next = self.subtract(s, &self.multiply(&quotient, &t));
            (a, b, s, t) = (b, remainder, t, next);
        }
        let scale = [self.invert(a[a.len() - 1])];
        (self.multiply(&a, &scale), self.multiply(&s, &scale))
    }

    fn power(self, base: &[u64], exponent: u64, modulus: &[u64], budget: &Budget) -> Spent<Residues> {
        (0..=exponent.ilog2()).rev().try_fold(vec![1], |power, bit| {
            budget.spend(16 + modulus.len().pow(2) / 4)?;
            let square = self.divide(self.multiply(&power, &power), modulus).1;
            Ok(if exponent >> bit & 1 == 1 { self.divide(self.multiply(&square, base), modulus).1 } else { square })
        })
    }

    /// The monic irreducible factors of a polynomial without repeated ones.
    pub fn factors(self, poly: &[u64], budget: &Budget) -> Spent<Vec<Residues>> {
        let mut rest = self.multiply(poly, &[self.invert(poly[poly.len() - 1])]);
        let (mut factors, mut frobenius, mut degree) = (Vec::new(), vec![0, 1], 1);
        while 2 * degree < rest.len() {
            frobenius = self.power(&frobenius, self.0, &rest, budget)?;
            let of_this_degree = self.gcd(self.subtract(frobenius.clone(), &[0, 1]), rest.clone()).0;
            rest = self.divide(rest, &of_this_degree).0;
            factors.extend(self.separate(of_this_degree, degree, budget)?);
            degree += 1;
        }
        factors.extend((rest.len() > 1).then_some(rest));
        Ok(factors)
    }

    /// Splits a product of irreducible factors of one degree, by which of them make some polynomial a square.
    fn separate(self, product: Residues, degree: usize, budget: &Budget) -> Spent<Vec<Residues>> {
        let (mut done, mut pending, mut seed) = (Vec::new(), vec![product], 1_u64);
        while let Some(poly) = pending.pop() {
            if poly.len() <= degree + 1 {
                done.extend((poly.len() > 1).then_some(poly));
                continue;
            }
            let draw = |_| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                seed >> 33
            };
            let mut conjugate = self.reduced((1..poly.len()).map(draw).collect());
            let mut norm = conjugate.clone();
            for _ in 1..degree {
                conjugate = self.power(&conjugate, self.0, &poly, budget)?;
                norm = self.divide(self.multiply(&norm, &conjugate), &poly).1;
            }
            let character = self.power(&norm, self.0 / 2, &poly, budget)?;
            let part = self.gcd(self.subtract(character, &[1]), poly.clone()).0;
            pending.extend([self.divide(poly, &part).0, part]);
        }
        Ok(done)
    }
}
