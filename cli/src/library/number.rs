//! Exact numbers.

use std::fmt;
use std::str::FromStr;

use farkas_api::{Rational, approximate};

use super::error::Error;

/// A rational number of any size. It parses from an integer, a decimal or `p/q`, and prints as an integer or `p/q`.
///
/// ```
/// use farkas::Number;
///
/// let tenth: Number = "1/10".parse()?;
/// assert_eq!(Number::try_from(0.1)?, tenth);
/// assert!(tenth < Number::from(1) && tenth.to_f64() == 0.1 && tenth.to_i64().is_none());
/// assert!(Number::try_from(f64::NAN).is_err());
/// # Ok::<(), farkas::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(super) Rational);

impl Number {
    /// Nothing, unless it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.0.numerator().as_i64().filter(|_| self.0.is_integer())
    }

    /// Approximately.
    pub fn to_f64(&self) -> f64 {
        approximate(&self.0)
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Number {
        Number(integer.into())
    }
}

impl From<i32> for Number {
    fn from(integer: i32) -> Number {
        i64::from(integer).into()
    }
}

/// A float is the shortest decimal that gives it back.
impl TryFrom<f64> for Number {
    type Error = Error;

    fn try_from(float: f64) -> Result<Number, Error> {
        format!("{float:e}").parse()
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Number, Error> {
        Rational::parse_fraction(text).or_else(|_| Rational::parse_decimal(text)).map(Number).map_err(Error::of)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
