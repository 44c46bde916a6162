//! Random certificates. Their steps are right or only just wrong: they follow the rules' arithmetic, but guess at
//! strictness, pay no heed to sorts, and are often off by a little.

mod clauses;
mod linear;
mod operators;
mod polynomials;

use fastrand::Rng;
use serde_json::{Map, Value, json};

use crate::meaning::{Point, VARIABLES, list, read, written};
use crate::pick;
use crate::world::{Family, World, swapped};

struct Inventor<'a> {
    world: &'a World,
    random: &'a mut Rng,
    lines: Vec<Value>,
    last: usize,
}

pub fn certificate(world: &World, random: &mut Rng) -> Vec<Value> {
    let mut inventor = Inventor { world, random, lines: vec![], last: 0 };
    for query in 0..world.queries {
        inventor.section(query);
    }
    inventor.lines
}

fn not(literal: Value) -> Value {
    json!(["not", literal])
}

impl<'a> Inventor<'a> {
    /// Assertion number n is fact n, also where it is resumed and has been popped.
    fn section(&mut self, query: usize) {
        let resumes = query > 0 && self.random.u8(..4) > 0;
        if resumes {
            self.lines.push(json!({"resume": {}}));
            (0..3).for_each(|_| self.restate(None));
        } else {
            self.last = 0;
        }
        for position in (1..=self.world.assertions.len()).filter(|_| !resumes) {
            let by_name = self.world.family != Family::Clauses && self.random.bool();
            self.step(
                "input",
                if by_name { json!({"name": format!("a{position}")}) } else { json!({"assertion": position}) },
            );
        }
        if self.world.family == Family::Clauses {
            if self.random.u8(..4) > 0 {
                self.clauses();
            }
        } else {
            let rules: &[fn(&mut Self)] = match self.world.family {
                Family::Linear => &[Self::sum, Self::sum, Self::cut, Self::branch, Self::bounded, Self::weaken],
                Family::Operators => &[Self::unfold, Self::unfold, Self::congruence],
                _ => &[Self::product, Self::covering],
            };
            (0..4).for_each(|_| pick(self.random, rules)(self));
        }
        if self.random.bool() {
            let is_cnf = self.world.family == Family::Clauses;
            let names = if is_cnf { json!({"1": "2", "2": "1"}) } else { json!({"x": "y", "y": "x"}) };
            let renaming = self.step("renaming", json!({ "names": names }));
            (0..3).for_each(|_| self.restate(Some(renaming)));
        }
        self.claim(query);
    }

    /// Concludes an earlier fact once more, or its image under a renaming.
    fn restate(&mut self, renaming: Option<usize>) {
        let (fact, is_cnf) = (self.random.usize(1..=self.last), self.world.family == Family::Clauses);
        let mut steps = self.lines.iter().rev().flat_map(|line| line.as_object().unwrap().values());
        let earlier = steps.find(|step| step["id"] == fact).unwrap();
        let clause = match self.world.assertions.get(fact - 1) {
            Some(assertion) if is_cnf => json!(list(&assertion.term)[1..]),
            Some(assertion) => json!([assertion.term]),
            None => earlier.get("clause").cloned().unwrap_or(json!([["and"]])),
        };
        let image = |part: &Value| if renaming.is_some() { swapped(part, is_cnf) } else { part.clone() };
        let mut fields = renaming.map_or(json!({"hints": [fact]}), |by| json!({"fact": fact, "by": [by]}));
        fields["clause"] = image(&clause);
        earlier.get("row").into_iter().for_each(|row| fields["row"] = image(row));
        self.step(if renaming.is_some() { "symmetry" } else { "resolve" }, fields);
    }

    fn step(&mut self, rule: &str, mut fields: Value) -> usize {
        self.last += 1;
        fields["id"] = json!(self.last);
        self.lines.push(json!({ rule: fields }));
        self.last
    }

    fn point(&mut self) -> &'a Point {
        pick(self.random, &self.world.points)
    }

    /// Whether the point is a solution, and would be without its choice of a function.
    fn solves(&self, query: usize, point: &Point) -> bool {
        let plain = Point::of_model(&self.model(point), &self.world.names()).unwrap();
        let mut in_force = self.world.assertions.iter().filter(|assertion| assertion.queries.contains(&query));
        self.world.family != Family::Clauses
            && in_force.all(|assertion| plain.truth(&read(&assertion.term, &<_>::default())) == Some(true))
    }

    fn model(&self, point: &Point) -> Value {
        let is_cnf = self.world.family == Family::Clauses;
        let value = |(place, (name, &value)): (usize, (String, _))| {
            (name, if is_cnf || place > 2 { json!(written(value) == 1) } else { written(value) })
        };
        let values: Map<_, _> = self.world.names().into_iter().zip(&point.values).enumerate().map(value).collect();
        json!({ "values": values })
    }

    /// Mostly one whose far end is a solution, if there is one.
    fn curve(&mut self, point: &Point) -> Value {
        let mut rates = [[0; 2]; 3];
        for _ in 0..20 {
            rates = rates.map(|_| [self.random.i32(-2..=2), self.random.i32(-1..=1)]);
            let mut far = point.clone();
            far.values.iter_mut().zip(rates).for_each(|(value, [a, b])| *value += i128::from(100 * a + 10_000 * b));
            if self.solves(0, &far) {
                break;
            }
        }
        let path = |place: usize| json!([written(point.values[place]), rates[place][0], rates[place][1]]);
        json!({"values": {"x": path(0), "y": path(1), "z": path(2)}})
    }

    fn claim(&mut self, query: usize) {
        // Mostly a solution, where there is one, so that the next query and the ray get their turn.
        let tries: Vec<&Point> = (0..20).map(|_| self.point()).collect();
        let solution = tries.iter().find(|point| self.solves(query, point));
        let point = *solution.unwrap_or(&tries[0]);
        let (model, fact) = (self.model(point), self.random.usize(1..=self.last));
        let reached = self.world.objectives.first().map(|(term, _)| point.value(&read(term, &<_>::default())));
        let claim = match (reached.flatten().map(written), self.random.u8(..7)) {
            _ if query + 1 < self.world.queries && solution.is_some() => json!({"sat": {"model": model}}),
            _ if query + 1 < self.world.queries => json!({"unknown": {}}),
            (_, 0) => json!({"unknown": {}}),
            (_, 1) => json!({"unsat": {"fact": self.last}}),
            (None, 2..5) if query > 0 => json!({"sat_after": {"changes": model}}),
            (None, _) => json!({"sat": {"model": model}}),
            (Some(value), 2) => json!({"optimal": {"value": value, "model": model, "fact": fact}}),
            (Some(value), 3) => json!({"bounds": {*pick(self.random, &["lower", "upper"]): value, "model": model}}),
            (_, 4 | 5) => json!({"unbounded_along": {"model": model, "curve": self.curve(point)}}),
            _ => {
                let ray: Map<_, _> =
                    VARIABLES[..3].iter().map(|&name| (name.into(), json!(self.random.i32(-2..=2)))).collect();
                json!({"unbounded": {"model": model, "ray": ray}})
            }
        };
        self.lines.push(json!({ "claim": claim }));
    }
}
