//! The two kinds of number that a basis is factored in: floating point to search, and residues to solve exactly.

use farkas_problem::Int;

pub trait Field: Copy + Default {
    type Number: Copy + Default + PartialEq;

    /// How good a pivot the number is.
    fn size(number: Self::Number) -> f64;
    fn is_negligible(number: Self::Number) -> bool;
    fn minus_one(self) -> Self::Number;
    fn product(self, a: Self::Number, b: Self::Number) -> Self::Number;
    /// `a - b * c`.
    fn less_product(self, a: Self::Number, b: Self::Number, c: Self::Number) -> Self::Number;
    fn inverse(self, number: Self::Number) -> Self::Number;
}

#[derive(Clone, Copy, Default)]
pub struct Floats;

impl Field for Floats {
    type Number = f64;

    #[inline]
    fn size(number: f64) -> f64 {
        number.abs()
    }

    #[inline]
    fn is_negligible(number: f64) -> bool {
        number.abs() < 1e-14
    }

    fn minus_one(self) -> f64 {
        -1.0
    }

    #[inline]
    fn product(self, a: f64, b: f64) -> f64 {
        a * b
    }

    #[inline]
    fn less_product(self, a: f64, b: f64, c: f64) -> f64 {
        a - b * c
    }

    fn inverse(self, number: f64) -> f64 {
        1.0 / number
    }
}

/// The integers modulo a prime of 62 bits, in Montgomery's form: `x` is held as `x * 2^64`.
#[derive(Clone, Copy, Default)]
pub struct Residues {
    pub prime: u64,
    /// The inverse of the prime modulo 2^128.
    pub reciprocal: u128,
    /// 2^128 modulo the prime.
    square: u64,
}

impl Residues {
    /// A prime with no pattern in its bits, so that a user's numbers are unlikely to be related to it.
    pub fn first() -> Residues {
        Residues::modulo(4_271_828_182_845_904_591)
    }

    /// Another prime, far from this one, for a matrix whose determinant this one divides.
    pub fn next(self) -> Residues {
        let mut field = Residues::modulo(self.prime - 1_414_213_562_373_095_048);
        while ![2, 3, 5, 7].into_iter().all(|base| field.passes_fermat(base)) {
            field = Residues::modulo(field.prime + 2);
        }
        field
    }

    fn modulo(prime: u64) -> Residues {
        let wide = u128::from(prime);
        let newton = |x: u128, _| x.wrapping_mul(2_u128.wrapping_sub(wide.wrapping_mul(x)));
        Residues { prime, reciprocal: (0..6).fold(wide, newton), square: ((u128::MAX % wide + 1) % wide) as u64 }
    }

    fn passes_fermat(self, base: u64) -> bool {
        let base = self.product(base, self.square);
        self.product(self.product(base, self.inverse(base)), 1) == 1
    }

    /// The number as it is, not in Montgomery's form. Solving is linear, so a right-hand side needs no conversion.
    #[inline]
    pub fn plain(self, number: i128) -> u64 {
        match i64::try_from(number) {
            Ok(small) => small.rem_euclid(self.prime as i64) as u64,
            Err(_) => number.rem_euclid(self.prime.into()) as u64,
        }
    }

    pub fn plain_int(self, number: &Int) -> u64 {
        let small = number.as_i64().or_else(|| (number % Int::from(self.prime as i64)).as_i64());
        self.plain(small.unwrap_or(0).into())
    }

    pub fn residue(self, number: &Int) -> u64 {
        self.product(self.plain_int(number), self.square)
    }

    #[inline]
    fn difference(self, a: u64, b: u64) -> u64 {
        let wrapped = a.wrapping_sub(b);
        wrapped.min(wrapped.wrapping_add(self.prime))
    }
}

impl Field for Residues {
    type Number = u64;

    #[inline]
    fn size(_: u64) -> f64 {
        1.0
    }

    #[inline]
    fn is_negligible(number: u64) -> bool {
        number == 0
    }

    fn minus_one(self) -> u64 {
        self.product(self.prime - 1, self.square)
    }

    #[inline]
    fn product(self, a: u64, b: u64) -> u64 {
        let full = u128::from(a) * u128::from(b);
        let multiple = u128::from((full as u64).wrapping_mul(self.reciprocal as u64)) * u128::from(self.prime);
        self.difference((full >> 64) as u64, (multiple >> 64) as u64)
    }

    #[inline]
    fn less_product(self, a: u64, b: u64, c: u64) -> u64 {
        self.difference(a, self.product(b, c))
    }

    /// By Fermat's little theorem; 1 and -1, the commonest pivots, are their own inverses.
    fn inverse(self, number: u64) -> u64 {
        let one = self.product(1, self.square);
        if number == one || number == self.prime - one {
            return number;
        }
        (0..62).rev().fold(one, |power, bit| {
            let squared = self.product(power, power);
            if (self.prime - 2) >> bit & 1 == 1 { self.product(squared, number) } else { squared }
        })
    }
}
