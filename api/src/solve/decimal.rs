//! A fraction as a decimal that a person can read, of whatever size.

use farkas_problem::{Int, Rational};

const DIGITS: i64 = 15;

/// Rounded to fifteen significant digits, with an exponent if it is very large or small.
pub fn decimal(number: &Rational) -> String {
    if number.is_zero() {
        return "0".to_owned();
    }
    let (numerator, denominator) = (number.numerator().abs(), number.denominator());
    let power = |exponent: i64| Int::from(10).pow(exponent.max(0) as u32);
    // A little under the exponent of the first digit, and then up until no more digits are left than are wanted.
    let mut exponent =
        ((numerator.bits() as i64 - denominator.bits() as i64) as f64 * std::f64::consts::LOG10_2) as i64 - 2;
    let digits = loop {
        let (top, bottom) = (&numerator * power(DIGITS - 1 - exponent), denominator * power(exponent + 1 - DIGITS));
        let rounded = (&top + &top + &bottom) / (&bottom + &bottom);
        if rounded < power(DIGITS) {
            break rounded.to_string();
        }
        exponent += 1;
    };
    let pointed = |digits: &str, place: usize| {
        format!("{}.{}", &digits[..place], &digits[place..]).trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    let magnitude = match exponent {
        0..DIGITS => pointed(&digits, exponent as usize + 1),
        -5..0 => pointed(&("0".repeat(-exponent as usize) + &digits), 1),
        _ => format!("{}e{exponent}", pointed(&digits, 1)),
    };
    if number.is_negative() { format!("-{magnitude}") } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounds_at_every_size() {
        for (text, shown) in [
            ("0", "0"),
            ("1200", "1200"),
            ("-10.5", "-10.5"),
            ("0.00125", "0.00125"),
            ("0.66666666666666666", "0.666666666666667"),
            ("9.9999999999999999", "10"),
            ("123456789012345", "123456789012345"),
            ("1e15", "1e15"),
            ("-2.5e-400", "-2.5e-400"),
            ("7e400", "7e400"),
        ] {
            assert_eq!(decimal(&Rational::parse_decimal(text).unwrap()), shown);
        }
    }
}
