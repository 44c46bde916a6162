//! Integers of any size.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::gcd;
use crate::{Held, spend};

/// An integer. `/` and `%` truncate, as they do for Rust's own integers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` holds only what `Small` cannot, so equal numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<(BigInt, Held)>),
}
use Repr::{Big, Small};

impl Int {
    pub const ZERO: Int = Int(Small(0));
    pub const ONE: Int = Int(Small(1));

    fn big(n: BigInt) -> Int {
        let held = Held::words(8 + n.iter_u64_digits().len());
        Int(Big(Box::new((n, held))))
    }

    /// The length in machine words.
    #[inline]
    pub fn words(&self) -> usize {
        if let Big(n) = &self.0 { n.0.iter_u64_digits().len() } else { 1 }
    }

    #[inline]
    pub fn as_i64(&self) -> Option<i64> {
        match self.0 {
            Small(n) => Some(n),
            Big(_) => None,
        }
    }

    #[inline]
    pub(super) fn as_i128(&self) -> Option<i128> {
        match &self.0 {
            Small(n) => Some((*n).into()),
            Big(n) => n.0.to_i128(),
        }
    }

    pub fn to_big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(&n.0),
        }
    }

    #[inline]
    pub fn from_i128(n: i128) -> Int {
        i64::try_from(n).map_or_else(|_| Int::big(n.into()), Int::from)
    }

    /// How the number compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(n) => n.cmp(&0),
            Big(n) if n.0.is_negative() => Ordering::Less,
            Big(_) => Ordering::Greater,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the absolute value in binary.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.0.bits(),
        }
    }

    /// Never negative, and zero only for two zeros.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => Int::from_i128(gcd::small(a.unsigned_abs(), b.unsigned_abs()).into()),
            (Small(1), _) | (_, Small(1)) => Int::ONE,
            _ => match (self.as_i128(), other.as_i128()) {
                (Some(a), Some(b)) if a != 0 && b != 0 && a != i128::MIN => {
                    Int::from_i128(gcd::double(a.unsigned_abs(), b.unsigned_abs()) as i128)
                }
                _ => BigInt::from(gcd::big(self.to_big().magnitude(), other.to_big().magnitude())).into(),
            },
        }
    }

    /// The least common multiple of two positive numbers.
    #[inline]
    pub fn lcm(&self, other: &Int) -> Int {
        if other.is_one() || self == other { self.clone() } else { self * (other / self.gcd(other)) }
    }

    /// The quotient, rounded down.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (&self.0, &divisor.0) {
            (Small(a), Small(b)) if *b > 0 => a.div_euclid(*b).into(),
            _ => {
                spend(dividing(self.words(), divisor.words()));
                self.to_big().div_floor(&divisor.to_big()).into()
            }
        }
    }

    pub fn pow(&self, exponent: u32) -> Int {
        match self.as_i64().and_then(|n| n.checked_pow(exponent)) {
            Some(power) => power.into(),
            None => self.to_big().pow(exponent).into(),
        }
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Int {
        Int(Small(n))
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Int {
        n.to_i64().map_or_else(|| Int::big(n), Int::from)
    }
}

/// The ticks that a division takes, by the words of its operands.
pub(super) fn dividing(dividend: usize, divisor: usize) -> usize {
    (dividend.saturating_sub(divisor) + 1).saturating_mul(divisor + 8)
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $assign_trait:ident, $assign:ident, $ticks:path) => {
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn wide(a: &Int, b: &Int) -> Int {
                    spend($ticks(a.words(), b.words()));
                    Int::from(match (&a.0, &b.0) {
                        (Small(a), Small(b)) => return Int::from_i128(i128::from(*a).$method(i128::from(*b))),
                        (Small(a), Big(b)) => (*a).$method(&b.0),
                        (Big(a), Small(b)) => (&a.0).$method(*b),
                        (Big(a), Big(b)) => (&a.0).$method(&b.0),
                    })
                }
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = i64::$checked(*a, *b)
                {
                    return Int(Small(result));
                }
                wide(self, other)
            }
        }
        forward_operator!(Int, $trait, $method, $assign_trait, $assign);
    };
}
operator!(Add, add, checked_add, AddAssign, add_assign, usize::max);
operator!(Sub, sub, checked_sub, SubAssign, sub_assign, usize::max);
operator!(Mul, mul, checked_mul, MulAssign, mul_assign, usize::saturating_mul);
operator!(Div, div, checked_div, DivAssign, div_assign, dividing);
operator!(Rem, rem, checked_rem, RemAssign, rem_assign, dividing);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        match self.0 {
            Big(mut n) if n.0.bits() > 64 => {
                n.0 = -std::mem::take(&mut n.0);
                Int(Big(n))
            }
            _ => -&self,
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign(),
            (Small(_), Big(_)) => other.sign().reverse(),
            (Big(a), Big(b)) => {
                spend(self.words());
                a.0.cmp(&b.0)
            }
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n) => n.fmt(f),
            Big(n) => n.0.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
