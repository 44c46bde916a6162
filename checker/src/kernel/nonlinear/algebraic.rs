//! The numbers of a model that has irrational values: quotients of polynomials, with a variable for each such value.

use std::cmp::Ordering;

use farkas_certificates::{Algebraic, InField, Model, Moving, Value};
use farkas_problem::{Int, Limit, Rational, spend};
use rustc_hash::FxHashMap;

use super::point::{Coordinate, Point};
use super::polynomial::{Polynomial, STEP};
use super::{Checked, Refusal, admit_variables, require};
use crate::kernel::numbers::{NO_ROOT, Numbers};

#[derive(Default)]
pub struct Algebraics<'a> {
    /// Every number that the model writes down.
    written: Vec<&'a Value>,
    known: FxHashMap<&'a Algebraic, Fraction>,
    coordinates: Vec<Coordinate>,
    /// For each variable, its polynomial with leading coefficient 1.
    moduli: Vec<Polynomial>,
}

/// The denominator is not zero at the point.
#[derive(Clone)]
pub struct Fraction {
    numerator: Polynomial,
    denominator: Polynomial,
}

fn whole(numerator: Polynomial) -> Fraction {
    Fraction { numerator, denominator: Polynomial::ONE }
}

impl<'a> Algebraics<'a> {
    /// None for a model that is rational throughout.
    pub fn of(model: &'a Model) -> Checked<Option<Algebraics<'a>>> {
        let mut numbers = Algebraics::default();
        numbers.written.extend(model.written().filter(|value| !matches!(value, Value::Bool(_))));
        for value in model.written() {
            if let Value::Algebraic(number) = value {
                numbers.admit(number).map_err(|refusal| refusal.within("an algebraic number"))?;
            }
        }
        Ok((!numbers.known.is_empty()).then_some(numbers))
    }

    fn admit(&mut self, number: &'a Algebraic) -> Checked<Fraction> {
        if let Some(known) = self.known.get(number) {
            return Ok(known.clone());
        }
        Limit::Degree.admit(number.root_of.len().saturating_sub(1) as u64).map_err(Refusal::Incomplete)?;
        let (variable, coefficients) = (self.coordinates.len(), number.root_of.iter().cloned().map(Polynomial::Number));
        let polynomial = Polynomial::of(variable, coefficients.collect());
        let root = self.point().root(&polynomial, &number.between)?;
        let value = if let Some(form) = &number.equals {
            let base = self.admit(&form.of)?;
            self.confirm(number, form, base)?
        } else {
            admit_variables(variable + 1)?;
            let leading = &polynomial.coefficients(variable)[polynomial.degree(variable)];
            self.moduli.push(polynomial.clone().divided(leading));
            self.coordinates.push(root);
            whole(Polynomial::ONE.raised(variable, 1))
        };
        Ok(self.known.entry(number).or_insert(value).clone())
    }

    /// The quotient, if it is a root of the number's polynomial within the number's interval.
    fn confirm(&self, number: &Algebraic, form: &InField, base: Fraction) -> Checked<Fraction> {
        let (denominator, zero) = (self.horner(&form.denominator, &base), whole(Polynomial::ZERO));
        require(self.compare(&denominator, &zero).is_ne(), || "the denominator of `equals` is zero".into())?;
        let value = self.multiply(&self.horner(&form.numerator, &base), &self.inverse(&denominator)?);
        let [low, high] = number.between.each_ref().map(|end| self.constant(end));
        let inside = self.compare(&low, &value).is_lt() && self.compare(&value, &high).is_lt();
        let same = inside && self.compare(&self.horner(&number.root_of, &value), &zero).is_eq();
        require(same, || "`equals` is another number".into()).and(Ok(value))
    }

    fn horner(&self, coefficients: &[Rational], at: &Fraction) -> Fraction {
        let step = |sum: Fraction, coefficient| self.add(self.multiply(&sum, at), coefficient, &whole(Polynomial::ONE));
        coefficients.iter().rev().fold(whole(Polynomial::ZERO), step)
    }

    fn point(&self) -> Point<'_> {
        Point { coordinates: &self.coordinates }
    }

    /// The product, with the same value at the point and with every degree below that of the variable's polynomial.
    fn times(&self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        let mut product = a.times(b);
        for (variable, modulus) in self.moduli.iter().enumerate() {
            if product.degree(variable) >= modulus.degree(variable) {
                product = product.remainder(variable, modulus);
            }
        }
        product
    }

    fn multiply(&self, a: &Fraction, b: &Fraction) -> Fraction {
        let numerator = self.times(&a.numerator, &b.numerator);
        Fraction { numerator, denominator: self.times(&a.denominator, &b.denominator) }
    }

    /// `a + weight * b`.
    fn add(&self, mut a: Fraction, weight: &Rational, b: &Fraction) -> Fraction {
        spend(STEP + a.denominator.degree(0));
        let mut added = b.numerator.clone();
        if a.denominator != b.denominator {
            added = self.times(&added, &a.denominator);
            a.numerator = self.times(&a.numerator, &b.denominator);
            a.denominator = self.times(&a.denominator, &b.denominator);
        }
        a.numerator.add_product(&added, &Polynomial::Number(weight.clone()));
        a
    }
}

impl Numbers for Algebraics<'_> {
    type Number = Fraction;

    fn constant(&self, value: &Rational) -> Fraction {
        whole(Polynomial::Number(value.clone()))
    }

    fn special(&self, value: &Moving) -> Checked<Fraction> {
        let Moving::Fixed(Value::Algebraic(number)) = value else { return Err(NO_ROOT.into()) };
        Ok(self.known[&**number].clone())
    }

    fn sum<'a>(&self, parts: impl Iterator<Item = (&'a Rational, &'a Fraction)>) -> Fraction {
        parts.fold(whole(Polynomial::ZERO), |sum, (weight, part)| self.add(sum, weight, part))
    }

    fn product(&self, a: &Fraction, b: &Fraction) -> Checked<Fraction> {
        Ok(self.multiply(a, b))
    }

    fn inverse(&self, a: &Fraction) -> Checked<Fraction> {
        Ok(Fraction { numerator: a.denominator.clone(), denominator: a.numerator.clone() })
    }

    /// By doubling, and then bisection.
    fn floor(&self, a: &Fraction) -> Checked<Fraction> {
        let reaches = |n: &Int| self.compare(a, &self.constant(&n.clone().into())).is_ge();
        let (mut high, two) = (Int::ONE, Int::from(2));
        while reaches(&high) || !reaches(&-&high) {
            high *= &two;
        }
        let mut low = -&high;
        while &high - &low > Int::ONE {
            let middle = (&low + &high) / &two;
            (low, high) = if reaches(&middle) { (middle, high) } else { (low, middle) };
        }
        Ok(self.constant(&low.into()))
    }

    fn compare(&self, a: &Fraction, b: &Fraction) -> Ordering {
        let difference = self.add(a.clone(), &-Rational::ONE, b);
        let sign = self.point().sign(&difference.numerator);
        if self.point().sign(&difference.denominator).is_lt() { sign.reverse() } else { sign }
    }

    fn rational(&self, a: &Fraction) -> Checked<Rational> {
        let quotient = a.numerator.as_number().zip(a.denominator.as_number()).map(|(p, q)| p / q);
        quotient.ok_or_else(|| {
            Refusal::Incomplete("a value is not plainly rational, and the model does not name it".into())
        })
    }

    /// Of all the ways in which the model writes this number, the first.
    fn key(&self, a: &Fraction) -> Checked<Option<Moving>> {
        let mut written = self.written.iter().map(|&value| Moving::Fixed(value.clone()));
        Ok(written.find(|value| self.read(value).is_ok_and(|number| self.compare(a, &number).is_eq())))
    }
}
