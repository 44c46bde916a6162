//! Small random problems, and the points at which they are judged.

use std::ops::Range;

use farkas_problem::Source;
use fastrand::Rng;
use num_traits::{Signed, Zero};
use serde_json::{Value, json};

use crate::meaning::{COMPARISONS, Point, Q, VARIABLES, list, number, whole, written};
use crate::pick;

/// A CNF has five variables, and leaves two for `rat` to bring in.
pub const DECLARED: i32 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Linear,
    Operators,
    Polynomials,
    Clauses,
}

/// `a x + b y + c z`, compared with a number.
#[derive(Clone)]
pub struct Linear {
    pub coefficients: [Q; 3],
    pub comparison: &'static str,
    pub bound: Q,
}

impl Linear {
    pub fn at_most(coefficients: [Q; 3], bound: Q) -> Linear {
        Linear { coefficients, comparison: "<=", bound }
    }

    pub fn at(&self, point: &Point) -> Q {
        self.coefficients.iter().zip(&point.values).map(|(coefficient, value)| coefficient * value).sum()
    }

    pub fn sum(&self) -> Value {
        let parts = self.coefficients.iter().zip(VARIABLES).filter(|part| !part.0.is_zero());
        json!({"sum": parts.map(|(&coefficient, name)| json!([written(coefficient), name])).collect::<Value>()})
    }

    pub fn literal(&self) -> Value {
        let mut literal = self.sum();
        literal[self.comparison] = written(self.bound);
        literal
    }
}

#[derive(Clone)]
pub struct Assertion {
    pub term: Value,
    pub linear: Option<Linear>,
    pub queries: Range<usize>,
}

impl Assertion {
    fn swapped(&self) -> Assertion {
        let mut image = Assertion { term: swapped(&self.term, self.term[1].is_i64()), ..self.clone() };
        if let Some(linear) = &mut image.linear {
            linear.coefficients.swap(0, 1);
            image.term = linear.literal();
        }
        image
    }
}

/// With x for y and y for x; or among clauses, 1 for 2 and 2 for 1.
pub fn swapped(term: &Value, is_clause: bool) -> Value {
    match term {
        Value::Array(items) => items.iter().map(|item| swapped(item, is_clause)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), swapped(field, false))).collect(),
        _ if term == "x" => json!("y"),
        _ if term == "y" => json!("x"),
        _ => match term.as_i64() {
            Some(literal @ -2..=2) if is_clause => json!(3 * literal.signum() - literal),
            _ => term.clone(),
        },
    }
}

#[derive(Clone)]
pub struct World {
    pub family: Family,
    pub is_integer: [bool; 3],
    pub assertions: Vec<Assertion>,
    pub queries: usize,
    /// Each with whether it is maximised. Only a problem with one query has any.
    pub objectives: Vec<(Value, bool)>,
    /// 128 of them: every assignment of a CNF; or else a grid for x and y, which for integers is all of [-5, 5]^2, and
    /// a few points far out.
    pub points: Vec<Point>,
}

impl World {
    pub fn new(family: Family, random: &mut Rng) -> World {
        let is_integer = [3, 2, 1].map(|chance| family != Family::Polynomials && random.u8(..4) < chance);
        let mut world =
            World { family, is_integer, assertions: vec![], queries: 1, objectives: vec![], points: vec![] };
        world.scatter(random);
        for _ in 0..if family == Family::Clauses { random.u8(6..22) } else { random.u8(2..5) } {
            let linear = (family == Family::Linear).then(|| world.constraint(random));
            let term = match family {
                Family::Linear => linear.as_ref().unwrap().literal(),
                Family::Operators => world.formula(2, random),
                Family::Polynomials => polynomial(random),
                Family::Clauses => {
                    let literals =
                        (0..random.u8(2..4)).map(|_| json!(random.i32(1..=DECLARED) * pick(random, &[1, -1])));
                    [json!("or")].into_iter().chain(literals).collect()
                }
            };
            world.assertions.push(Assertion { term, linear, queries: 0..2 });
        }
        if random.u8(..3) == 0 {
            let images: Vec<Assertion> = world.assertions.iter().map(Assertion::swapped).collect();
            world.assertions.extend(images);
        }
        if family == Family::Linear && random.bool() {
            for side in [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]] {
                let linear = Linear::at_most(side.map(whole), whole(5));
                world.assertions.push(Assertion { term: linear.literal(), linear: Some(linear), queries: 0..2 });
            }
        }
        match (family, random.u8(..4)) {
            (Family::Clauses, _) => {}
            (_, 0) => {
                world.queries = 2;
                world.assertions.last_mut().unwrap().queries = 0..1;
                world.assertions.push(Assertion {
                    term: world.constraint(random).literal(),
                    linear: None,
                    queries: 1..2,
                });
            }
            (Family::Linear, count @ 1..=2) => {
                world.objectives = (0..count).map(|_| (world.constraint(random).sum(), random.bool())).collect();
            }
            _ => {}
        }
        world
    }

    fn scatter(&mut self, random: &mut Rng) {
        let is_integer = self.is_integer;
        let mut point = |index: i32| {
            let far = [0; 2].map(|_| random.i32(-40..=40));
            let [x, y] = if index < 121 { [index / 11 - 5, index % 11 - 5] } else { far };
            let numbers = [x, y, random.i32(-3..=3)].into_iter().zip(is_integer);
            let numbers = numbers.map(|(value, is_integer)| whole(value) / if is_integer { 1 } else { 2 });
            Point::new(numbers.chain([whole(random.bool()), whole(random.bool())]).collect(), random.u64(..))
        };
        let assignment = |index: i32| Point::new((0..7).map(|bit| whole(index >> bit & 1)).collect(), 0);
        self.points = (0..128)
            .map(|index| if self.family == Family::Clauses { assignment(index) } else { point(index) })
            .collect();
    }

    /// The problem with one change, for which this one's certificates are nearly right.
    pub fn neighbour(&self, random: &mut Rng) -> World {
        let mut other = self.clone();
        let changed = &mut other.assertions[random.usize(..self.assertions.len())];
        match (self.family, &mut changed.linear) {
            (Family::Linear, _) if random.bool() => {
                other.is_integer[random.usize(..2)] ^= true;
                other.scatter(random);
            }
            (_, Some(linear)) => {
                if random.bool() {
                    linear.bound += 1
                } else {
                    linear.comparison = *pick(random, &COMPARISONS)
                }
                changed.term = linear.literal();
            }
            (Family::Clauses, _) => changed.term[1] = json!(-changed.term[1].as_i64().unwrap()),
            (Family::Polynomials, _) if changed.term.is_array() => changed.term[0] = json!(pick(random, &COMPARISONS)),
            _ => changed.term = json!(["not", changed.term]),
        }
        other
    }

    /// A constraint whose boundary passes through one of the points, or close by.
    pub fn constraint(&self, random: &mut Rng) -> Linear {
        let point = pick(random, &self.points[..121]);
        let mut linear = through(point, random);
        linear.bound += Q::new(*pick(random, &[0, 0, 0, 1, -1, 2]), 2);
        linear
    }

    pub fn formula(&self, depth: u8, random: &mut Rng) -> Value {
        let (kind, below) = (random.u8(..if depth == 0 { 4 } else { 9 }), depth.saturating_sub(1));
        let comparison = *pick(random, &COMPARISONS);
        match kind {
            0 => json!(pick(random, &["p", "q"])),
            1..=4 => json!([comparison, self.term(depth, random), self.term(below, random)]),
            5 => json!(["distinct", self.term(below, random), self.term(0, random), self.term(0, random)]),
            6 => json!(["not", self.formula(below, random)]),
            _ => {
                let name = *pick(random, &["and", "and", "or", "xor", "=>", "=", "ite"]);
                let args = (0..if name == "ite" { 3 } else { 2 }).map(|_| self.formula(below, random));
                [json!(name)].into_iter().chain(args).collect()
            }
        }
    }

    /// A number. It is linear once its operators are unfolded, so that the solver always finishes.
    pub fn term(&self, depth: u8, random: &mut Rng) -> Value {
        let constant = json!({"number": random.i32(-2..=3)});
        if depth == 0 {
            return pick(random, &[json!("x"), json!("x"), json!("y"), json!("y"), json!("z"), constant]).clone();
        }
        let inner = self.term(depth - 1, random);
        match random.u8(..7) {
            0 => json!(["abs", inner]),
            1 => json!(["ite", self.formula(0, random), inner, self.term(0, random)]),
            2 => json!([pick(random, &["div", "mod"]), ["to_int", inner], constant]),
            3 => json!(["/", inner, constant]),
            4 => json!(["apply", "f", inner]),
            _ => json!([pick(random, &["+", "-"]), inner, self.term(0, random)]),
        }
    }

    pub fn names(&self) -> Vec<String> {
        match self.family {
            Family::Clauses => (1..=DECLARED).map(|variable| variable.to_string()).collect(),
            _ => VARIABLES.map(String::from).into(),
        }
    }

    pub fn source(&self) -> Source {
        if self.family == Family::Clauses {
            let clause = |term: &Value| list(term)[1..].iter().map(|literal| format!("{literal} ")).collect::<String>();
            let clauses: String = self.assertions.iter().map(|assertion| clause(&assertion.term) + "0\n").collect();
            return Source::new("p.cnf", format!("p cnf {DECLARED} {}\n{clauses}", self.assertions.len()));
        }
        let mut text = String::from("(declare-const p Bool) (declare-const q Bool) (declare-fun f (Real) Int)\n");
        for (name, is_integer) in VARIABLES.iter().zip(self.is_integer) {
            text += &format!("(declare-const {name} {})\n", if is_integer { "Int" } else { "Real" });
        }
        for (position, Assertion { term, queries, .. }) in (1..).zip(&self.assertions) {
            let line = format!("(assert (! {} :named a{position}))\n", smtlib(term));
            text += &if queries.end == 1 { format!("(push 1) {line}(check-sat) (pop 1)\n") } else { line };
        }
        for (term, maximize) in &self.objectives {
            text += &format!("({} {})\n", if *maximize { "maximize" } else { "minimize" }, smtlib(term));
        }
        Source::new("p.smt2", text + "(check-sat)\n")
    }
}

/// An equation, or an inequality with `<=` or `<`, whose boundary passes through the point.
pub fn through(point: &Point, random: &mut Rng) -> Linear {
    let z = if random.u8(..4) == 0 { random.i32(-2..=2) } else { 0 };
    let coefficients = [random.i32(-4..=4), random.i32(-4..=4), z].map(whole);
    let comparison = *pick(random, &["<=", "<=", "<=", "<", "<", "="]);
    let mut linear = Linear { coefficients, comparison, bound: Q::zero() };
    linear.bound = linear.at(point);
    linear
}

fn polynomial(random: &mut Rng) -> Value {
    let monomials = [["x", "x"], ["y", "y"], ["x", "y"], ["x", ""], ["y", ""]];
    let mut parts = Vec::new();
    for [a, b] in monomials {
        let coefficient = *pick(random, &[0, 0, 1, 1, -1, 2]);
        parts.extend(
            (coefficient != 0).then(|| json!([coefficient, if b.is_empty() { json!(a) } else { json!(["*", a, b]) }])),
        );
    }
    json!([pick(random, &["<=", "<", "=", "=", ">", ">="]), {"sum": parts}, {"number": random.i32(-2..=3)}])
}

pub fn smtlib(term: &Value) -> String {
    let constant = |value: &Value| {
        let value = number(value).unwrap();
        let size = if value.is_integer() {
            value.abs().to_string()
        } else {
            format!("(/ {} {})", value.numer().abs(), value.denom())
        };
        if value.is_negative() { format!("(- {size})") } else { size }
    };
    match term {
        Value::String(name) => name.clone(),
        Value::Array(items) => {
            format!("({})", items.iter().filter(|&item| item != "apply").map(smtlib).collect::<Vec<_>>().join(" "))
        }
        _ if term.get("number").is_some() => constant(&term["number"]),
        _ => {
            let parts: Vec<String> = list(&term["sum"])
                .iter()
                .map(|part| format!("(* {} {})", constant(&part[0]), smtlib(&part[1])))
                .collect();
            let sum = if parts.is_empty() { "0".to_owned() } else { format!("(+ {})", parts.join(" ")) };
            let comparison = COMPARISONS.into_iter().find(|name| term.get(name).is_some());
            comparison.map_or(sum.clone(), |name| format!("({name} {sum} {})", constant(&term[name])))
        }
    }
}
