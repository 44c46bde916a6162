//! Sums of products, added up column by column as on paper, with the carries left until the end.

use num_bigint::{BigInt, Sign};

use super::Int;
use crate::{Held, spend};

/// Beyond this many digits in both factors, the library multiplies faster.
const SCHOOLBOOK: usize = 24;

/// A sum of products. Once it has room, adding to it allocates nothing.
#[derive(Clone, Default)]
pub struct Accumulator {
    small: i128,
    /// Column i counts 2^(64 i). Each addition to one is below 2^64, so it would take 2^62 of them to overflow.
    columns: Vec<i128>,
    room: Held,
}

/// A product by which many numbers are multiplied. Multipliers from floating point often make it two words long, and
/// then it needs no allocation.
pub enum Factor {
    Plain(Int),
    Double(i128),
}

impl Factor {
    #[inline]
    pub fn of(a: &Int, b: &Int) -> Factor {
        match a.as_i128().zip(b.as_i128()).and_then(|(a, b)| a.checked_mul(b)) {
            Some(product) => i64::try_from(product).map_or(Factor::Double(product), |word| Factor::Plain(word.into())),
            None => Factor::Plain(a * b),
        }
    }
}

impl Accumulator {
    #[inline]
    pub fn add_multiple(&mut self, factor: &Factor, number: &Int) {
        match (factor, number.as_i64()) {
            (Factor::Plain(factor), _) => self.add_product(factor, number),
            (&Factor::Double(factor), None) => self.add_long_product(&Int::from_i128(factor), number),
            (&Factor::Double(factor), Some(word)) => {
                if let Some(sum) = factor.checked_mul(word.into()).and_then(|product| product.checked_add(self.small)) {
                    self.small = sum;
                } else {
                    let digits = [factor.unsigned_abs() as u64, (factor.unsigned_abs() >> 64) as u64];
                    self.add_row(digits.into_iter(), word.unsigned_abs(), 0, (factor < 0) != (word < 0));
                }
            }
        }
    }

    #[inline]
    pub fn add_product(&mut self, a: &Int, b: &Int) {
        if let (Some(a), Some(b)) = (a.as_i64(), b.as_i64())
            && let Some(sum) = self.small.checked_add(i128::from(a) * i128::from(b))
        {
            self.small = sum;
        } else {
            self.add_long_product(a, b);
        }
    }

    fn add_long_product(&mut self, a: &Int, b: &Int) {
        spend(a.words().saturating_mul(b.words()));
        let (short, long) = if a.as_i64().is_some() { (a, b.to_big()) } else { (b, a.to_big()) };
        let negative = a.is_negative() != b.is_negative();
        if let Some(digit) = short.as_i64() {
            return self.add_row(long.iter_u64_digits(), digit.unsigned_abs(), 0, negative);
        }
        let short = short.to_big();
        if short.iter_u64_digits().len().min(long.iter_u64_digits().len()) > SCHOOLBOOK {
            return self.add_row((short.magnitude() * long.magnitude()).iter_u64_digits(), 1, 0, negative);
        }
        short
            .iter_u64_digits()
            .enumerate()
            .for_each(|(shift, digit)| self.add_row(long.iter_u64_digits(), digit, shift, negative));
    }

    /// Adds or subtracts `number * digit * 2^(64 shift)`.
    #[inline]
    fn add_row(&mut self, number: impl ExactSizeIterator<Item = u64>, digit: u64, shift: usize, negative: bool) {
        let length = shift + number.len() + 1;
        if self.columns.capacity() < length {
            self.room = Held::words(4 * length);
        }
        if self.columns.len() < length {
            self.columns.resize(length, 0);
        }
        let signed = |part: u64| if negative { -i128::from(part) } else { i128::from(part) };
        let mut carry = 0;
        for (column, other) in self.columns[shift..].iter_mut().zip(number) {
            let product = u128::from(digit) * u128::from(other) + carry;
            *column += signed(product as u64);
            carry = product >> 64;
        }
        self.columns[length - 1] += signed(carry as u64);
    }

    /// Makes every column a digit but the last, which then has the sign of the sum.
    fn carry(&mut self) {
        for place in 1..self.columns.len() {
            self.columns[place] += self.columns[place - 1] >> 64;
            self.columns[place - 1] &= i128::from(u64::MAX);
        }
    }

    /// Returns the sum, and starts again from zero.
    #[inline]
    pub fn take(&mut self) -> Int {
        if self.columns.is_empty() { Int::from_i128(std::mem::take(&mut self.small)) } else { self.take_long() }
    }

    fn take_long(&mut self) -> Int {
        let small = std::mem::take(&mut self.small);
        self.columns.extend([0, 0]);
        self.columns[0] += i128::from(small as u64);
        self.columns[1] += small >> 64;
        self.carry();
        let negative = self.columns.last().is_some_and(|&last| last < 0);
        if negative {
            self.columns.iter_mut().for_each(|column| *column = -*column);
            self.carry();
        }
        while self.columns.pop_if(|column| *column == 0).is_some() {}
        if self.columns.is_empty() {
            return Int::ZERO;
        }
        let magnitude = super::from_digits(self.columns.drain(..).map(|digit| digit as u64));
        BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, magnitude).into()
    }
}
