//! The numbers far out along a ray or a curve: polynomials in t, in the order that they have for all large t.

use std::cmp::Ordering;

use farkas_certificates::{Moving, Value};
use farkas_problem::Rational;

use super::Checked;
use super::polynomial::Polynomial;
use crate::kernel::numbers::{NO_ROOT, Numbers};

#[derive(PartialEq, Eq)]
pub enum FarOut {
    /// Every number is linear in t, and the arguments of functions stay.
    Ray,
    Curve,
}

impl FarOut {
    /// The leading coefficient, or zero for a number that stays.
    pub fn growth(number: &Polynomial) -> Rational {
        coefficients(number).split_off(1).pop().unwrap_or_default()
    }

    fn refusal<T>(&self) -> Checked<T> {
        let how = if *self == FarOut::Ray { "linearly" } else { "as a polynomial" };
        Err(format!("a term does not change {how} along the ray").into())
    }
}

/// There is one variable, so each coefficient is a number. The constant comes first, and is always there.
fn coefficients(number: &Polynomial) -> Vec<Rational> {
    number.coefficients(0).iter().filter_map(Polynomial::as_number).cloned().collect()
}

impl Numbers for FarOut {
    type Number = Polynomial;

    fn constant(&self, value: &Rational) -> Polynomial {
        Polynomial::Number(value.clone())
    }

    fn special(&self, value: &Moving) -> Checked<Polynomial> {
        let Moving::Along(coefficients) = value else { return Err(NO_ROOT.into()) };
        Ok(Polynomial::of(0, coefficients.iter().map(|coefficient| self.constant(coefficient)).collect()))
    }

    fn sum<'a>(&self, parts: impl Iterator<Item = (&'a Rational, &'a Polynomial)>) -> Polynomial {
        let mut sum = Polynomial::ZERO;
        parts.for_each(|(weight, part)| sum.add_product(part, &self.constant(weight)));
        sum
    }

    fn product(&self, a: &Polynomial, b: &Polynomial) -> Checked<Polynomial> {
        if *self == FarOut::Ray && a.top().and(b.top()).is_some() { self.refusal() } else { Ok(a.times(b)) }
    }

    fn inverse(&self, a: &Polynomial) -> Checked<Polynomial> {
        Ok(Polynomial::Number(self.rational(a)?.inverse()))
    }

    /// At an integer t, all but the constant must add up to an integer.
    fn floor(&self, a: &Polynomial) -> Checked<Polynomial> {
        let mut all = coefficients(a);
        all[0] = all[0].floor().into();
        if all.iter().all(Rational::is_integer) { self.special(&Moving::Along(all)) } else { self.refusal() }
    }

    fn compare(&self, a: &Polynomial, b: &Polynomial) -> Ordering {
        let difference = self.sum([(&Rational::ONE, a), (&-Rational::ONE, b)].into_iter());
        coefficients(&difference).last().map_or(Ordering::Equal, Rational::sign)
    }

    fn rational(&self, a: &Polynomial) -> Checked<Rational> {
        a.as_number().map_or_else(|| self.refusal(), |value| Ok(value.clone()))
    }

    /// Polynomials that differ do so at every large t.
    fn key(&self, a: &Polynomial) -> Checked<Option<Moving>> {
        let moves = *self == FarOut::Curve && a.top().is_some();
        Ok(Some(if moves { Moving::Along(coefficients(a)) } else { Value::Number(self.rational(a)?).into() }))
    }
}
