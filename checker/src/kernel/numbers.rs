//! The kinds of number in which terms are evaluated.

use std::cmp::Ordering;

use farkas_certificates::{Moving, Value};
use farkas_problem::{Limit, Rational};

use super::Refusal;

pub(super) const NO_ROOT: &str = "an algebraic number cannot stand here";

/// Exact arithmetic. An operation whose result this kind of number cannot express is refused.
pub(super) trait Numbers {
    type Number: Clone;

    fn constant(&self, value: &Rational) -> Self::Number;
    fn sum<'a>(&self, parts: impl Iterator<Item = (&'a Rational, &'a Self::Number)>) -> Self::Number
    where
        Self::Number: 'a;
    fn product(&self, a: &Self::Number, b: &Self::Number) -> Result<Self::Number, Refusal>;
    /// Of a number other than zero.
    fn inverse(&self, a: &Self::Number) -> Result<Self::Number, Refusal>;
    fn floor(&self, a: &Self::Number) -> Result<Self::Number, Refusal>;
    fn compare(&self, a: &Self::Number, b: &Self::Number) -> Ordering;
    fn rational(&self, a: &Self::Number) -> Result<Rational, Refusal>;

    /// A value of a model that is no truth value.
    fn read(&self, value: &Moving) -> Result<Self::Number, Refusal> {
        if let Moving::Fixed(Value::Number(number)) = value { Ok(self.constant(number)) } else { self.special(value) }
    }

    /// One that is no plain number either.
    fn special(&self, _: &Moving) -> Result<Self::Number, Refusal> {
        Err(NO_ROOT.into())
    }

    /// The value under which tables list the number, if any can. It depends on the number alone.
    fn key(&self, a: &Self::Number) -> Result<Option<Moving>, Refusal> {
        self.rational(a).map(|number| Some(Value::Number(number).into()))
    }
}

pub(super) struct Rationals;

impl Numbers for Rationals {
    type Number = Rational;

    fn constant(&self, value: &Rational) -> Rational {
        value.clone()
    }

    fn sum<'a>(&self, parts: impl Iterator<Item = (&'a Rational, &'a Rational)>) -> Rational {
        Rational::dot(parts)
    }

    fn product(&self, a: &Rational, b: &Rational) -> Result<Rational, Refusal> {
        Limit::Digits.admit((a.bits() + b.bits()) * 3 / 10).map_err(Refusal::Incomplete)?;
        Ok(a * b)
    }

    fn inverse(&self, a: &Rational) -> Result<Rational, Refusal> {
        Ok(a.inverse())
    }

    fn floor(&self, a: &Rational) -> Result<Rational, Refusal> {
        Ok(a.floor().into())
    }

    fn compare(&self, a: &Rational, b: &Rational) -> Ordering {
        a.cmp(b)
    }

    fn rational(&self, a: &Rational) -> Result<Rational, Refusal> {
        Ok(a.clone())
    }
}
