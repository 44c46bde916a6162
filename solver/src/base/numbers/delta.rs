//! Numbers with an infinitesimal part, which turn `x < c` into the weak bound `x <= c - delta`.

use std::ops::{Add, Neg, Sub};

use farkas_problem::{Int, Rational};

/// `real + delta * (a small enough positive number)`. The derived order is the right one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub real: Rational,
    pub delta: Rational,
}

impl Delta {
    /// The weak bound that stands for a bound that may be strict.
    pub fn bound(value: Rational, upper: bool, strict: bool) -> Delta {
        Delta { real: value, delta: Rational::from(if upper { -1 } else { 1 } * i64::from(strict)) }
    }

    pub fn is_integer(&self) -> bool {
        self.real.is_integer() && self.delta.is_zero()
    }

    pub fn floor(&self) -> Int {
        self.real.floor() - Int::from(i64::from(self.real.is_integer() && self.delta.is_negative()))
    }

    #[inline]
    pub fn add_scaled(&mut self, factor: &Rational, other: &Delta) {
        if !other.real.is_zero() {
            self.real += factor * &other.real;
        }
        if !other.delta.is_zero() {
            self.delta += factor * &other.delta;
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Delta {
        let mut product = Delta::default();
        product.add_scaled(factor, self);
        product
    }

    /// The number, with this value for the infinitesimal.
    pub fn at(&self, delta: &Rational) -> Rational {
        if self.delta.is_zero() { self.real.clone() } else { &self.real + &self.delta * delta }
    }
}

impl From<Rational> for Delta {
    fn from(real: Rational) -> Delta {
        Delta { real, delta: Rational::ZERO }
    }
}

impl Add for &Delta {
    type Output = Delta;
    fn add(self, other: &Delta) -> Delta {
        Delta { real: &self.real + &other.real, delta: &self.delta + &other.delta }
    }
}

impl Sub for &Delta {
    type Output = Delta;
    fn sub(self, other: &Delta) -> Delta {
        Delta { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }
}

impl Neg for &Delta {
    type Output = Delta;
    fn neg(self) -> Delta {
        Delta { real: -&self.real, delta: -&self.delta }
    }
}
