//! Points with real algebraic coordinates, and the sign of a polynomial at one, by the theorem of Sturm and Tarski.

use std::cmp::Ordering;

use farkas_problem::{Rational, spend};

use super::polynomial::{Polynomial, STEP};
use super::{Checked, require};

#[derive(Clone)]
pub enum Coordinate {
    Rational(Rational),
    Root(Root),
}

/// The only root of a polynomial in an open interval. It is a simple root, and neither end is a root.
#[derive(Clone)]
pub struct Root {
    /// Its last variable is this coordinate's, and its leading coefficient is positive at the earlier coordinates.
    polynomial: Polynomial,
    between: [Rational; 2],
    rising: bool,
}

impl Coordinate {
    /// The ends of a closed interval that holds the number.
    pub fn ends(&self) -> [&Rational; 2] {
        match self {
            Coordinate::Rational(value) => [value, value],
            Coordinate::Root(root) => root.between.each_ref(),
        }
    }
}

/// Values for the first few variables.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub coordinates: &'a [Coordinate],
}

/// Polynomials in the first variable without a value, each the negated remainder of the two before it. Up to positive
/// factors, that is what they are at the point; there, none has a leading coefficient that vanishes.
pub struct Remainders<'a> {
    point: Point<'a>,
    sequence: Vec<Polynomial>,
}

impl<'a> Point<'a> {
    /// A simpler polynomial that, at the point, is a positive multiple of this one.
    pub fn simplify(self, polynomial: &Polynomial) -> Polynomial {
        spend(STEP + 4 * self.coordinates.len());
        let mut result = polynomial.clone();
        for (variable, coordinate) in self.coordinates.iter().enumerate() {
            if let Coordinate::Rational(value) = coordinate
                && result.degree(variable) != 0
            {
                result = result.substitute(variable, value);
            }
        }
        for (variable, coordinate) in self.coordinates.iter().enumerate().rev() {
            if let Coordinate::Root(root) = coordinate
                && result.degree(variable) >= root.polynomial.degree(variable)
            {
                result = result.remainder(variable, &root.polynomial);
            }
        }
        result.primitive()
    }

    /// The sign of a polynomial, all of whose variables have values.
    pub fn sign(self, polynomial: &Polynomial) -> Ordering {
        if let Polynomial::Number(value) = polynomial {
            return value.sign();
        }
        let polynomial = self.simplify(polynomial);
        let [low, high] = self.enclose(&polynomial);
        let Some(variable) = polynomial.top().filter(|_| low.sign() != high.sign()) else { return low.sign() };
        let Coordinate::Root(root) = &self.coordinates[variable] else { unreachable!("it has been substituted") };
        let earlier = Point { coordinates: &self.coordinates[..variable] };
        let index = earlier.remainders(&root.polynomial, &polynomial).index(&root.between);
        if root.rising { index.cmp(&0) } else { 0.cmp(&index) }
    }

    /// A closed interval that holds the value, by Horner's scheme.
    pub fn enclose(self, polynomial: &Polynomial) -> [Rational; 2] {
        let (variable, coefficients) = match polynomial {
            Polynomial::Number(value) => return [value.clone(), value.clone()],
            Polynomial::In(variable, coefficients, _) => (*variable, coefficients),
        };
        let [a, b] = self.coordinates[variable].ends();
        coefficients.iter().rev().fold([Rational::ZERO, Rational::ZERO], |[low, high], coefficient| {
            spend(8 * STEP);
            let mut corners = [&low * a, &low * b, &high * a, &high * b];
            corners.sort();
            let ([least, .., most], [from, to]) = (corners, self.enclose(coefficient));
            [least + from, most + to]
        })
    }

    /// Drops the leading coefficients, in the next variable, that vanish at the point.
    pub fn truncate(self, polynomial: &Polynomial) -> Polynomial {
        let variable = self.coordinates.len();
        let mut coefficients = polynomial.coefficients(variable);
        while let [rest @ .., leading] = coefficients
            && self.sign(leading).is_eq()
        {
            coefficients = rest;
        }
        Polynomial::of(variable, coefficients.to_vec())
    }

    /// The polynomial or its negation, whichever has a positive leading coefficient at the point.
    fn upright(self, truncated: &Polynomial) -> Polynomial {
        let leading = truncated.coefficients(self.coordinates.len()).last().unwrap_or(&Polynomial::ZERO);
        truncated.scaled(self.sign(leading) as i64)
    }

    /// Coefficients in irrational coordinates would double in length at each step. So they are left unsimplified, and
    /// each remainder is divided by the multiplier of the step before, as in Collins's reduced sequence.
    fn remainders(self, truncated: &Polynomial, second: &Polynomial) -> Remainders<'a> {
        let variable = self.coordinates.len();
        let (mut last, mut next, mut multiplier) = (truncated.clone(), self.truncate(second), Polynomial::ONE);
        let mut sequence = vec![truncated.clone()];
        while !next.is_zero() {
            sequence.push(self.simplify(&next));
            let (divisor, degree @ 1..) = (self.upright(&next), next.degree(variable)) else { break };
            let remainder = last.remainder(variable, &divisor).divided(&multiplier).scaled(-1);
            let (leading, shorter) = (&divisor.coefficients(variable)[degree], self.truncate(&remainder));
            if shorter == remainder && remainder.coefficients(variable).iter().any(|c| c.top().is_some()) {
                multiplier = (degree..=last.degree(variable)).fold(Polynomial::ONE, |m, _| m.times(leading));
                (last, next) = (next, remainder);
            } else {
                (last, next, multiplier) = (self.simplify(&next), self.simplify(&shorter), Polynomial::ONE);
            }
        }
        Remainders { point: self, sequence }
    }

    /// The Sturm sequence of a truncated polynomial that mentions the next variable.
    pub fn sturm(self, truncated: &Polynomial) -> Remainders<'a> {
        self.remainders(truncated, &truncated.derivative())
    }

    /// The sign of a polynomial with a number for the next variable.
    fn sign_at(self, polynomial: &Polynomial, value: &Rational) -> Ordering {
        self.sign(&polynomial.substitute(self.coordinates.len(), value))
    }

    /// Makes a next coordinate from a polynomial that mentions no later variable, and an interval.
    pub fn root(self, polynomial: &Polynomial, between: &[Rational; 2]) -> Checked<Coordinate> {
        let ([low, high], variable) = (between, Some(self.coordinates.len()));
        require(low < high, || format!("there is nothing between {low} and {high}"))?;
        let polynomial = self.upright(&self.truncate(&self.simplify(polynomial)));
        require(polynomial.top() == variable, || "the polynomial of a root is constant".into())?;
        let sturm = self.sturm(&polynomial);
        let simple = sturm.sequence.last().is_some_and(|gcd| gcd.top() != variable);
        require(simple, || "the polynomial of a root has a repeated root".into())?;
        let count = sturm.roots_between(between).ok_or_else(|| format!("{low} or {high} is itself a root"))?;
        require(count == 1, || format!("there are {count} roots between {low} and {high}, not one"))?;
        let rising = self.sign_at(&polynomial, high).is_gt();
        Ok(Coordinate::Root(Root { polynomial, between: between.clone(), rising }))
    }
}

impl Remainders<'_> {
    fn sign_changes(&self, sign: impl Fn(&Polynomial) -> Ordering) -> i64 {
        let mut signs = self.sequence.iter().map(sign).collect::<Vec<_>>();
        signs.retain(|sign| sign.is_ne());
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count() as i64
    }

    /// The Cauchy index of the second polynomial over the first, between two numbers that are not roots of the first.
    fn index(&self, [low, high]: &[Rational; 2]) -> i64 {
        self.sign_changes(|p| self.point.sign_at(p, low)) - self.sign_changes(|p| self.point.sign_at(p, high))
    }

    /// For a Sturm sequence, the number of distinct roots between two numbers, unless one of the two is a root.
    pub fn roots_between(&self, between: &[Rational; 2]) -> Option<i64> {
        let is_root = |end| self.point.sign_at(&self.sequence[0], end).is_eq();
        (!between.iter().any(is_root)).then(|| self.index(between))
    }

    /// For a Sturm sequence, the number of distinct real roots.
    pub fn real_roots(&self) -> i64 {
        let far_out = |polynomial: &Polynomial, left: bool| {
            let coefficients = polynomial.coefficients(self.point.coordinates.len());
            let sign = self.point.sign(&coefficients[coefficients.len() - 1]);
            if left && coefficients.len().is_multiple_of(2) { sign.reverse() } else { sign }
        };
        self.sign_changes(|p| far_out(p, true)) - self.sign_changes(|p| far_out(p, false))
    }
}
