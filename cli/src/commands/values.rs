//! The values of options that several commands have.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use farkas_api::{Method, Rational};

pub(super) fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(|entry| entry.0)).map(|name| Method::from_name(&name).unwrap_or_default())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".to_owned())
}

pub(super) fn tolerance(text: &str) -> Result<Rational, String> {
    let number = Rational::parse_fraction(text).or_else(|_| Rational::parse_decimal(text))?;
    if number.is_negative() { Err("a tolerance cannot be negative".into()) } else { Ok(number) }
}
