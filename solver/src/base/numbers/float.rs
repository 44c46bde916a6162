//! Between exact numbers and floating point, which only ever guides a search.

use farkas_problem::{Int, Rational};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// Infinite beyond the range of `f64`.
#[inline]
pub fn approximate_int(n: &Int) -> f64 {
    n.as_i64().map_or_else(|| n.to_big().to_f64().unwrap_or(f64::NAN), |small| small as f64)
}

/// `numerator / denominator` to within a few units in the last place, however long the two are.
#[inline]
pub fn approximate_ratio(numerator: &Int, denominator: &Int) -> f64 {
    if numerator.bits().max(denominator.bits()) < 1000 {
        return approximate_int(numerator) / approximate_int(denominator);
    }
    let leading = |n: &Int| {
        let shift = n.bits().saturating_sub(64);
        ((&*n.to_big() >> shift).to_f64().unwrap_or(f64::NAN), shift as f64)
    };
    let ((top, up), (bottom, down)) = (leading(numerator), leading(denominator));
    if top == 0.0 { 0.0 } else { top / bottom * (up - down).exp2() }
}

#[inline]
pub fn approximate(number: &Rational) -> f64 {
    approximate_ratio(number.numerator(), number.denominator())
}

/// The nearest integer; zero for an infinity or NaN.
pub fn nearest_int(x: f64) -> Int {
    if x.abs() < 1e18 { Int::from(x.round() as i64) } else { BigInt::from_f64(x).map_or(Int::ZERO, Int::from) }
}

/// The value that a finite number has exactly.
pub fn exactly(x: f64) -> Rational {
    let (mantissa, exponent, sign) = num_traits::Float::integer_decode(x);
    if x == x.trunc() {
        return nearest_int(x).into();
    }
    Rational::new((mantissa as i64 * i64::from(sign)).into(), Int::from(2).pow(exponent.unsigned_abs().into()))
}
