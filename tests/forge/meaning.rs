//! What a certificate's terms mean, straight from `spec/terms.md`, with none of the product's numbers or terms.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Signed, Zero};
use serde_json::{Value, json};

/// False is 0 and true is 1. A value is `None` where it overflows, or an approximation cannot tell.
pub type Q = num_rational::Ratio<i128>;

pub const COMPARISONS: [&str; 5] = ["<=", "<", ">=", ">", "="];
/// The last two are Boolean. In a DIMACS problem, the variables 1 to 7 take these places.
pub const VARIABLES: [&str; 5] = ["x", "y", "z", "p", "q"];

pub fn whole(number: impl Into<i128>) -> Q {
    Q::from_integer(number.into())
}

pub fn number(written: &Value) -> Option<Q> {
    match written {
        Value::Bool(truth) => Some(whole(*truth)),
        Value::String(text) => text.parse().ok(),
        _ => written.as_number()?.as_i128().map(whole),
    }
}

pub fn written(number: Q) -> Value {
    if number.is_integer() { json!(number.to_integer()) } else { json!(number.to_string()) }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[derive(PartialEq, Eq, Hash)]
pub enum Term {
    Number(Option<Q>),
    Variable(usize),
    Sum(Vec<(Option<Q>, Rc<Term>)>),
    /// An operator, or the function `f`.
    Apply(String, Vec<Rc<Term>>),
}

pub type Definitions = HashMap<u64, Rc<Term>>;

pub fn read(term: &Value, defined: &Definitions) -> Rc<Term> {
    let all = |args: &[Value]| args.iter().map(|arg| read(arg, defined)).collect();
    Rc::new(match term {
        Value::Number(index) => match index.as_i64().unwrap() {
            index @ 0.. => return defined[&index.unsigned_abs()].clone(),
            index => Term::Apply("not".into(), vec![defined[&index.unsigned_abs()].clone()]),
        },
        Value::String(name) => {
            let place = VARIABLES.iter().position(|variable| variable == name);
            Term::Variable(place.unwrap_or_else(|| name.parse::<usize>().unwrap().wrapping_sub(1)))
        }
        Value::Array(items) if items[0] == "apply" && items.len() == 2 => return read(&items[1], defined),
        Value::Array(items) if items[0] == "apply" => Term::Apply("f".into(), all(&items[2..])),
        Value::Array(items) => Term::Apply(items[0].as_str().unwrap().into(), all(&items[1..])),
        _ if term.get("number").is_some() => Term::Number(number(&term["number"])),
        _ => {
            let sum =
                Term::Sum(list(&term["sum"]).iter().map(|part| (number(&part[0]), read(&part[1], defined))).collect());
            let Some(name) = COMPARISONS.into_iter().find(|name| term.get(name).is_some()) else { return sum.into() };
            Term::Apply(name.into(), vec![sum.into(), Term::Number(number(&term[name])).into()])
        }
    })
}

/// Values for the variables, and for what is left open: the function `f`, and quotients by zero.
#[derive(Clone)]
pub struct Point {
    pub values: Vec<Q>,
    open: Open,
    /// Numbers that are closer than this cannot be compared. It is zero unless a value is approximated.
    blur: Q,
}

#[derive(Clone)]
enum Open {
    Seed(u64),
    Model(Value),
}

impl Point {
    pub fn new(values: Vec<Q>, seed: u64) -> Point {
        Point { values, open: Open::Seed(seed), blur: Q::zero() }
    }

    pub fn of_model(model: &Value, names: &[String]) -> Option<Point> {
        let given = || names.iter().map(|name| &model["values"][name]);
        let value = |given: &Value| match given {
            Value::Null => Some(Q::zero()),
            Value::Object(_) => approximate(given),
            _ => number(given),
        };
        let blur = if given().any(Value::is_object) { Q::new(1, 100) } else { Q::zero() };
        Some(Point { values: given().map(value).collect::<Option<_>>()?, open: Open::Model(model.clone()), blur })
    }

    pub fn truth(&self, term: &Term) -> Option<bool> {
        self.value(term).map(|value| !value.is_zero())
    }

    pub fn value(&self, term: &Term) -> Option<Q> {
        match term {
            Term::Number(value) => *value,
            Term::Variable(place) => self.values.get(*place).copied(),
            Term::Sum(parts) => parts.iter().try_fold(Q::zero(), |sum, (weight, part)| {
                sum.checked_add(&self.value(part)?.checked_mul(weight.as_ref()?)?)
            }),
            Term::Apply(name, args) if name == "and" || name == "or" => {
                let truths: Vec<_> = args.iter().map(|arg| self.truth(arg)).collect();
                let decisive = name == "or";
                let decided = truths.contains(&Some(decisive));
                (decided || !truths.contains(&None)).then(|| whole(decided == decisive))
            }
            Term::Apply(name, args) => {
                self.apply(name, &args.iter().map(|arg| self.value(arg)).collect::<Option<Vec<Q>>>()?)
            }
        }
    }

    pub fn compare(&self, a: Q, b: Q) -> Option<Ordering> {
        (self.blur.is_zero() || a.checked_sub(&b)?.abs() > self.blur).then(|| a.cmp(&b))
    }

    fn apply(&self, name: &str, args: &[Q]) -> Option<Q> {
        let chain = |holds: fn(Ordering) -> bool| {
            args.windows(2).try_fold(true, |all, pair| Some(holds(self.compare(pair[0], pair[1])?) && all)).map(whole)
        };
        let fold = |step: &dyn Fn(Q, &Q) -> Option<Q>| args[1..].iter().try_fold(args[0], step);
        match (name, args) {
            ("not", [a]) => Some(whole(a.is_zero())),
            ("xor", _) => fold(&|a, &b| Some(whole(a != b))),
            ("=>", [premises @ .., last]) => Some(whole(premises.iter().any(Q::is_zero) || !last.is_zero())),
            ("ite", &[condition, a, b]) => Some(if condition.is_zero() { b } else { a }),
            ("=", _) => chain(Ordering::is_eq),
            ("<=", _) => chain(Ordering::is_le),
            ("<", _) => chain(Ordering::is_lt),
            (">=", _) => chain(Ordering::is_ge),
            (">", _) => chain(Ordering::is_gt),
            ("-", [a]) => Some(-a),
            ("+", _) => fold(&|a, b| a.checked_add(b)),
            ("-", _) => fold(&|a, b| a.checked_sub(b)),
            ("*", _) => fold(&|a, b| a.checked_mul(b)),
            ("abs", [a]) => Some(a.abs()),
            // The rest can jump.
            _ if !self.blur.is_zero() => None,
            ("distinct", _) => Some(whole((1..args.len()).all(|last| !args[..last].contains(&args[last])))),
            ("to_int", [a]) => Some(a.floor()),
            ("f", &[a]) => self.open("f", a),
            ("/" | "div" | "mod", _) => fold(&|a, &b| self.quotient(name, a, b)),
            _ => panic!("`{name}` was accepted with {} arguments", args.len()),
        }
    }

    fn quotient(&self, name: &str, a: Q, b: Q) -> Option<Q> {
        match name {
            _ if b.is_zero() => self.open(name, a),
            "/" => a.checked_div(&b),
            _ if !a.is_integer() || !b.is_integer() => panic!("`{name}` was accepted for {a} and {b}"),
            "div" => Some(whole(a.to_integer().div_euclid(b.to_integer()))),
            _ => Some(whole(a.to_integer().rem_euclid(b.to_integer()))),
        }
    }

    fn open(&self, name: &str, at: Q) -> Option<Q> {
        let model = match &self.open {
            Open::Model(model) => model,
            Open::Seed(seed) => {
                let mut hasher = DefaultHasher::new();
                (seed, name, at).hash(&mut hasher);
                return Some(whole(hasher.finish() % 5) - 2);
            }
        };
        let is_here = |argument: &Value| !argument.is_boolean() && number(argument) == Some(at);
        let (found, otherwise): (Vec<&Value>, _) = if name == "f" {
            let function = &model["functions"][0];
            let points = list(&function["points"]).iter().filter(|point| matches!(list(&point[0]), [a] if is_here(a)));
            (points.map(|point| &point[1]).collect(), &function["otherwise"])
        } else {
            let entries =
                list(&model["by_zero"]).iter().filter(|entry| entry["op"] == name && is_here(&entry["numerator"]));
            (entries.map(|entry| &entry["value"]).collect(), &Value::Null)
        };
        assert!(found.len() < 2, "a model was accepted with two values for `{name}` at {at}");
        let value = found.first().copied().unwrap_or(otherwise);
        if value.is_null() { Some(Q::zero()) } else { number(value) }
    }
}

/// An algebraic number to within 2^-20, by bisection.
fn approximate(root: &Value) -> Option<Q> {
    let float = |value: &Value| number(value).map(|q| *q.numer() as f64 / *q.denom() as f64);
    let coefficients: Vec<f64> = list(&root["root_of"]).iter().map(float).collect::<Option<_>>()?;
    let is_positive = |at: f64| coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * at + coefficient) > 0.0;
    let (mut low, mut high) = (float(&root["between"][0])?, float(&root["between"][1])?);
    let rising = is_positive(high);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if is_positive(middle) == rising { high = middle } else { low = middle }
    }
    (low.abs() < 20.0).then(|| Q::new((low * f64::from(1 << 20)) as i128, 1 << 20))
}

/// The model of a `sat_after` claim. The problems have one function, of one argument.
pub fn changed(model: &Value, changes: &Value) -> Value {
    let (mut model, same) = (model.clone(), |a: &Value, b: &Value| {
        a == b || (!a.is_boolean() && !b.is_boolean() && number(a).is_some() && number(a) == number(b))
    });
    changes["values"].as_object().into_iter().flatten().for_each(|(name, value)| model["values"][name] = value.clone());
    let merged = |old: &Value, new: &Value, clash: &dyn Fn(&Value, &Value) -> bool| -> Value {
        list(old).iter().filter(|old| !list(new).iter().any(|new| clash(old, new))).chain(list(new)).cloned().collect()
    };
    if let Some(new) = changes["functions"].get(0) {
        let points = merged(&model["functions"][0]["points"], &new["points"], &|a, b| {
            list(&a[0]).len() == list(&b[0]).len() && same(&a[0][0], &b[0][0])
        });
        model["functions"] = json!([{"name": "f", "points": points, "otherwise": new["otherwise"]}]);
    }
    model["by_zero"] = merged(&model["by_zero"], &changes["by_zero"], &|a, b| {
        a["op"] == b["op"] && same(&a["numerator"], &b["numerator"])
    });
    model
}
