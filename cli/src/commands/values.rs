//! The values of options that several commands have.

use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use farkas_api::{Method, Reading};

/// Why a value that clap has let through cannot fail later.
pub(super) const TRIED: &str = "each value was tried as it was parsed";

/// Takes what [`Reading::set`] takes for this option.
pub(super) fn reading(option: &'static str) -> impl TypedValueParser<Value = String> {
    move |value: &str| Reading::default().set(option, value).map(|()| value.to_owned())
}

pub(super) fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(|entry| entry.0)).map(|name| Method::from_name(&name).unwrap_or_default())
}

/// One of these names.
pub(super) fn choice<T>(names: &'static [&str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds".to_owned())
}
