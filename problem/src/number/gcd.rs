//! Greatest common divisors. Reducing fractions is the main cost of exact arithmetic.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::int::dividing;
use crate::spend;

/// The twos go first, since many denominators are mostly twos. Then one division, since the operands often differ
/// greatly in size, and then the binary algorithm.
#[inline]
pub(super) fn small(a: u64, b: u64) -> u64 {
    if a.min(b) <= 1 {
        return if a.min(b) == 0 { a | b } else { 1 };
    }
    let (twos, a, b) = ((a | b).trailing_zeros(), a >> a.trailing_zeros(), b >> b.trailing_zeros());
    let (mut a, mut b) = (a.min(b), a.max(b) % a.min(b));
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

/// The binary algorithm, until both fit one word. Neither is zero.
pub(super) fn double(mut a: u128, mut b: u128) -> u128 {
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a.min(b) >> 64 != 0 && a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    let (low, high) = (a.min(b), a.max(b));
    (if low == high { low } else { small(low as u64, (high % low) as u64).into() }) << twos
}

pub(super) fn big(a: &BigUint, b: &BigUint) -> BigUint {
    let words = [a, b].map(|number| number.iter_u64_digits().len());
    spend(dividing(words[0].max(words[1]), words[0].min(words[1])));
    let (Some(twos_a), Some(twos_b)) = (a.trailing_zeros(), b.trailing_zeros()) else { return a + b };
    // The denominator of a floating-point number is a power of two.
    if a.bits() == twos_a + 1 || b.bits() == twos_b + 1 {
        return BigUint::from(1u8) << twos_a.min(twos_b);
    }
    let (a, b) = if a < b { (b, a) } else { (a, b) };
    match (a.to_u128(), b.to_u128(), b.to_u64()) {
        (Some(a), Some(b), _) => double(a, b).into(),
        (.., Some(word)) => small(word, (a % word).iter_u64_digits().next().unwrap_or(0)).into(),
        _ => {
            let (mut a, mut b) = (b.clone(), a % b);
            while b.bits() > 128 {
                (a, b) = lehmer(&a, &b);
                if b.bits() > 0 {
                    (b, a) = (a % &b, b);
                }
            }
            big(&a, &b)
        }
    }
}

/// Lehmer's algorithm on `a >= b`, for as long as their leading bits determine a step of Euclid's.
fn lehmer(a: &BigUint, b: &BigUint) -> (BigUint, BigUint) {
    let (mut a, mut b) = (a.to_u64_digits(), b.to_u64_digits());
    b.resize(a.len(), 0);
    while let ([.., _, a_next, a_top], [.., b_next, b_top]) = (&a[..], &b[..]) {
        spend(64 + 4 * a.len());
        let leading =
            |top: u64, next: u64| ((u128::from(top) << 64 | u128::from(next)) >> (66 - a_top.leading_zeros())) as i64;
        let [p, q, r, s] = cofactors(leading(*a_top, *a_next), leading(*b_top, *b_next)).map(i128::from);
        if q == 0 {
            break;
        }
        let mut carries = (0, 0);
        for (x, y) in a.iter_mut().zip(&mut b) {
            let (old_x, old_y) = (i128::from(*x), i128::from(*y));
            let new = (p * old_x + q * old_y + carries.0, r * old_x + s * old_y + carries.1);
            (*x, *y, carries) = (new.0 as u64, new.1 as u64, (new.0 >> 64, new.1 >> 64));
        }
        assert_eq!(carries, (0, 0), "a remainder of Euclid's algorithm is not negative, and does not grow");
        while a.pop_if(|digit| *digit == 0).is_some() {
            b.pop();
        }
    }
    (super::from_digits(a.into_iter()), super::from_digits(b.into_iter()))
}

/// The product of the Euclidean steps that the leading bits `x >= y` of two numbers determine.
fn cofactors(mut x: i64, mut y: i64) -> [i64; 4] {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    [p, q, r, s]
}
