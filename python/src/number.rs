//! A number of a user's model. A float is the shortest decimal that gives it back, which is how Rust prints it.

use std::fmt;

use farkas_api::Rational;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

/// Solvers take a float of this size or more as no limit.
const INFINITE: f64 = 1e20;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Float(f64),
    /// An `int` or a `Fraction` that no float spells.
    Exact(Box<Rational>),
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Number> {
        if let Ok(float) = object.cast::<PyFloat>() {
            return Ok(Number::Float(float.value()));
        }
        if let Ok(small) = object.extract::<i32>() {
            return Ok(Number::Float(small.into()));
        }
        if !object.hasattr("denominator")? {
            return object.extract().map(Number::Float);
        }
        let text = format!("{}/{}", object.getattr("numerator")?.str()?, object.getattr("denominator")?.str()?);
        let value = Rational::parse_fraction(&text).map_err(crate::job::Failure::Input)?;
        Ok(Number::Exact(Box::new(value)))
    }
}

impl Number {
    pub fn is_finite(&self) -> bool {
        !matches!(self, Number::Float(float) if !float.is_finite())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Number::Float(0.0))
    }

    pub fn exact(&self) -> Result<Rational, String> {
        match self {
            Number::Float(float) => Rational::parse_decimal(&format!("{float:e}")),
            Number::Exact(value) => Ok((**value).clone()),
        }
    }

    /// This as a lower or an upper limit, unless it limits nothing.
    pub fn limit(&self, is_upper: bool) -> Result<Option<&Number>, String> {
        match *self {
            Number::Float(float) if float.is_nan() => Err("a limit that is not a number".to_owned()),
            Number::Float(float) if float.abs() >= INFINITE && (float > 0.0) == is_upper => Ok(None),
            Number::Float(float) if float.abs() >= INFINITE => {
                Err(format!("the {} limit {float:e}", if is_upper { "upper" } else { "lower" }))
            }
            _ => Ok(Some(self)),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Number::Float(float) => float.is_sign_negative(),
            Number::Exact(value) => value.is_negative(),
        }
    }
}

/// Never with an exponent, which would make a large limit infinite.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Most coefficients are whole, and an integer prints several times faster.
            &Number::Float(float) if f64::from(float as i32) == float && float != 0.0 => (float as i32).fmt(f),
            Number::Float(float) => float.fmt(f),
            Number::Exact(value) => value.fmt(f),
        }
    }
}
