//! A number as a solver printed it: an exact value, and how much rounding its digits leave room for.

use farkas_problem::{Int, Rational};

#[derive(Clone)]
pub(super) struct Printed {
    pub value: Rational,
    /// The significant digits, and the place of the last one after the point. A fraction has neither.
    size: Option<(i64, i64)>,
}

impl Printed {
    pub fn read(word: &str) -> Result<Printed, String> {
        if word.contains('/') {
            return Ok(Printed { value: Rational::parse_fraction(word)?, size: None });
        }
        let value = Rational::parse_decimal(word)?;
        let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count();
        let decimals = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
        Ok(Printed { value, size: Some((digits as i64, decimals as i64 - exponent.parse::<i64>().unwrap_or(0))) })
    }

    /// How far off a number that stands alone may be. `1000` is read to the unit, and `1e+06` to six digits.
    pub fn error(&self) -> Rational {
        self.size.map_or(Rational::ZERO, |(digits, place)| half_unit(place.max((place + FEWEST - digits).min(0))))
    }

    /// The same for a number that is known to have at least the usual digits, unless the rest were zeros.
    pub fn error_in_full(&self) -> Rational {
        self.size.map_or(Rational::ZERO, |(digits, place)| half_unit(place + (FEWEST - digits).max(0)))
    }
}

/// No solver prints fewer significant digits than C's `%g`.
pub(super) const FEWEST: i64 = 6;

/// Half a unit in this place after the point.
pub(super) fn half_unit(place: i64) -> Rational {
    let power = Rational::from(Int::from(10).pow(place.unsigned_abs() as u32));
    (if place < 0 { power } else { power.inverse() }) / Rational::from(2)
}

/// How one file prints its values. Most writers drop zeros at the end, so `0.2` beside `0.793103448` is exact
/// to nine digits.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The most significant digits, and the most decimals, of any value.
    pub digits: i64,
    place: i64,
    /// The digits that its writer is known to print.
    least: i64,
}

impl Style {
    pub fn of<'a>(values: impl Iterator<Item = &'a Printed>, least: i64) -> Style {
        let sizes = values.filter_map(|value| value.size);
        let (digits, place) = sizes.fold((0, 0), |most, size| (most.0.max(size.0), most.1.max(size.1)));
        Style { digits, place, least }
    }

    /// The place to which a value was rounded, unless it is exact.
    pub fn place(&self, value: &Printed) -> Option<i64> {
        let (digits, place) = value.size?;
        let is_full = self.digits >= self.least || self.least == FEWEST;
        if is_full && place >= 2 && (digits == self.digits || place == self.place) {
            return Some(place);
        }
        Some(place + self.digits.max(self.least) - digits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropped_zeros_count_as_digits() {
        for (file, least, places) in [
            ("0.2 0.793103448 12", FEWEST, vec![Some(9), Some(9), Some(7)]),
            ("0.333 2 1/3", FEWEST, vec![Some(3), Some(5), None]),
            ("0.25 2", 8, vec![Some(8), Some(7)]),
            ("1234.500000 0.000001", FEWEST, vec![Some(6), Some(6)]),
            ("1.23457e+06 1e+06", FEWEST, vec![Some(-1), Some(-1)]),
        ] {
            let values: Vec<Printed> = file.split(' ').map(|word| Printed::read(word).unwrap()).collect();
            let style = Style::of(values.iter(), least);
            assert_eq!(values.iter().map(|value| style.place(value)).collect::<Vec<_>>(), places, "{file}");
        }
    }

    #[test]
    fn a_number_alone_is_right_to_its_last_digit() {
        for (word, error) in [("1000", "1/2"), ("44.55", "1/200"), ("1e+06", "5"), ("1e3", "1/2"), ("1/3", "0")] {
            assert_eq!(Printed::read(word).unwrap().error().to_string(), error, "{word}");
        }
    }
}
