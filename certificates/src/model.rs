//! Models: a value for each symbol, by name.

use std::fmt;
use std::marker::PhantomData;

use farkas_problem::Rational;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Algebraic;

/// Whatever is left out is zero, or false.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "V: Deserialize<'de>"))]
pub struct Model<V = Value> {
    pub values: Named<V>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub functions: Vec<Function<V>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_zero: Vec<ByZero<V>>,
}

impl<V> Default for Model<V> {
    fn default() -> Self {
        Model { values: Named::default(), functions: Vec::new(), by_zero: Vec::new() }
    }
}

impl<V> Model<V> {
    /// Every value that stands anywhere in the model.
    pub fn written(&self) -> impl Iterator<Item = &V> {
        let points = self.functions.iter().flat_map(|function| &function.points);
        let tables = points.flat_map(|(args, value)| args.iter().chain([value]));
        let defaults = self.functions.iter().map(|function| &function.otherwise);
        let quotients = self.by_zero.iter().flat_map(|entry| [&entry.numerator, &entry.value]);
        self.values.0.iter().map(|entry| &entry.1).chain(tables).chain(defaults).chain(quotients)
    }
}

/// The elements of a declared sort are integers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Value {
    Bool(bool),
    Number(Rational),
    Algebraic(Box<Algebraic>),
}

/// A value on a curve.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Moving {
    Fixed(Value),
    /// The coefficients of a polynomial in t, the constant first.
    Along(Vec<Rational>),
}

impl From<Value> for Moving {
    fn from(value: Value) -> Moving {
        Moving::Fixed(value)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
        let Moving::Fixed(value) = Moving::deserialize(deserializer)? else {
            return Err(D::Error::invalid_type(serde::de::Unexpected::Seq, &Kinds));
        };
        Ok(value)
    }
}

/// A derived reader would try each kind in turn, and lose the reason why a value is refused.
impl<'de> Deserialize<'de> for Moving {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Moving, D::Error> {
        deserializer.deserialize_any(Kinds)
    }
}

struct Kinds;

impl<'de> Visitor<'de> for Kinds {
    type Value = Moving;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("true, false, an integer of at most 64 bits, a string \"p\" or \"p/q\", or an algebraic number")
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Moving, E> {
        Ok(Value::Bool(truth).into())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Moving, E> {
        Ok(Value::Number(number.into()).into())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Moving, E> {
        Rational::deserialize(number.into_deserializer()).map(Value::Number).map(Moving::Fixed)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Moving, E> {
        Rational::deserialize(text.into_deserializer()).map(Value::Number).map(Moving::Fixed)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Moving, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(map)).map(Value::Algebraic).map(Moving::Fixed)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Moving, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Moving::Along)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Function<V = Value> {
    pub name: String,
    pub points: Vec<(Vec<V>, V)>,
    pub otherwise: V,
}

/// The value that the model chooses for one numerator divided by zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ByZero<V = Value> {
    pub op: Quotient,
    pub numerator: V,
    pub value: V,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quotient {
    #[serde(rename = "/")]
    Divide,
    Div,
    Mod,
}

/// A JSON object that keeps its order and its repeated keys, so that the checker can refuse them.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<V>(pub Vec<(String, V)>);

impl<V> Default for Named<V> {
    fn default() -> Self {
        Named(Vec::new())
    }
}

impl<V: Serialize> Serialize for Named<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Named<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

struct Entries<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> Visitor<'de> for Entries<V> {
    type Value = Named<V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object from names to values")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<V>, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Named)
    }
}
