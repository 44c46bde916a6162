//! Holds each accepted line to the points of its world. A fact must be true wherever the facts that it cites are, so a
//! wrong step shows even in a problem without solutions.

use std::collections::HashMap;
use std::rc::Rc;

use num_traits::Zero;
use serde_json::Value;

use crate::meaning::{Definitions, Point, Q, Term, changed, list, number, read, whole, written};
use crate::world::{DECLARED, Family, World};

/// A set of points, one bit for each.
type Points = u128;
type Ruling = Result<(), String>;

/// Where something is known to be true, and where known to be false.
#[derive(Clone, Copy)]
struct Truth {
    holds: Points,
    fails: Points,
}

fn require(condition: bool, fault: &str) -> Ruling {
    if condition { Ok(()) } else { Err(fault.to_owned()) }
}

/// A world, with what has been worked out about it.
pub struct Oracle<'a> {
    pub world: &'a World,
    given: Definitions,
    assertions: Vec<Rc<Term>>,
    truths: HashMap<Rc<Term>, Truth>,
}

impl<'a> Oracle<'a> {
    pub fn new(world: &'a World) -> Oracle<'a> {
        let numbered = if world.family == Family::Clauses { DECLARED as usize } else { 0 };
        let given = (1..).zip((0..numbered).map(|place| Rc::new(Term::Variable(place)))).collect();
        let assertions = world.assertions.iter().map(|assertion| read(&assertion.term, &given)).collect();
        Oracle { world, given, assertions, truths: HashMap::new() }
    }

    fn truth(&mut self, literal: Rc<Term>) -> Truth {
        *self.truths.entry(literal).or_insert_with_key(|literal| {
            let truths: Vec<Option<bool>> = self.world.points.iter().map(|point| point.truth(literal)).collect();
            let where_it_is =
                |wanted| truths.iter().rev().fold(0, |set, &truth| set << 1 | u128::from(truth == Some(wanted)));
            Truth { holds: where_it_is(true), fails: where_it_is(false) }
        })
    }
}

/// Follows one certificate.
pub struct Judge<'a, 'w> {
    oracle: &'a mut Oracle<'w>,
    defined: Definitions,
    pub query: usize,
    /// "Objective = its optimum", for those that are settled.
    settled: Vec<Rc<Term>>,
    section: Section,
    /// The last section that had facts, and the last model of a `sat` claim.
    earlier: Section,
    model: Value,
}

#[derive(Default)]
struct Section {
    live: HashMap<u64, Truth>,
    last: u64,
    /// Where a fact of one literal or one row is not known to hold. `bounds` may use these without citing them.
    out_of_bounds: Points,
    redundant: bool,
}

impl<'a, 'w> Judge<'a, 'w> {
    pub fn new(oracle: &'a mut Oracle<'w>) -> Judge<'a, 'w> {
        Judge {
            defined: oracle.given.clone(),
            oracle,
            query: 0,
            settled: vec![],
            section: Section::default(),
            earlier: Section::default(),
            model: Value::Null,
        }
    }

    /// Whether a step with this id is refused whatever else it says.
    pub fn is_taken(&self, id: &Value) -> bool {
        id.as_u64().is_some_and(|id| id <= self.section.last)
    }

    /// Fails if the checker should not have accepted the line.
    pub fn accepted(&mut self, rule: &str, body: &Value) -> Ruling {
        match rule {
            "define" => {
                let term = read(&body[1], &self.defined);
                require(self.defined.insert(body[0].as_u64().unwrap(), term).is_none(), "a number names two terms")
            }
            "delete" => {
                list(body).iter().try_for_each(|id| self.fact(id).map(|_| ()))?;
                self.section.live.retain(|id, _| !list(body).contains(&(*id).into()));
                Ok(())
            }
            "resume" => {
                require(self.section.last == 0, "the section has facts")?;
                self.section = Section { out_of_bounds: 0, ..std::mem::take(&mut self.earlier) };
                Ok(())
            }
            "claim" => body.as_object().unwrap().iter().try_for_each(|(kind, claim)| self.claim(kind, claim)),
            _ => self.step(rule, body),
        }
    }

    fn fact(&self, id: &Value) -> Result<Truth, String> {
        self.section.live.get(&id.as_u64().unwrap()).copied().ok_or_else(|| format!("fact {id} is not live"))
    }

    fn in_force(&self) -> Vec<Rc<Term>> {
        let all = self.oracle.world.assertions.iter().zip(&self.oracle.assertions);
        let asserted = all.filter(|(assertion, _)| assertion.queries.contains(&self.query)).map(|(_, term)| term);
        asserted.chain(&self.settled).cloned().collect()
    }

    fn solutions(&mut self) -> Points {
        self.in_force().into_iter().fold(Points::MAX, |set, term| set & self.oracle.truth(term).holds)
    }

    fn step(&mut self, rule: &str, step: &Value) -> Ruling {
        require(!self.is_taken(&step["id"]), "the id does not increase")?;
        let parts: Vec<Rc<Term>> = match rule {
            "input" => vec![self.input(step).ok_or("it is not in force")?],
            "renaming" => vec![Term::Apply("and".into(), vec![]).into()],
            _ => list(&step["clause"]).iter().chain(step.get("row")).map(|part| read(part, &self.defined)).collect(),
        };
        let mut fact = Truth { holds: 0, fails: Points::MAX };
        for part in &parts {
            let part = self.oracle.truth(part.clone());
            fact = Truth { holds: fact.holds | part.holds, fails: fact.fails & part.fails };
        }
        let sum = list(&step["sum"]).iter().filter_map(|part| part.get(1));
        let cited = ["hints", "facts", "bounds"].iter().flat_map(|key| list(&step[key])).chain(sum);
        let mut premises = if step.get("bounds").is_some() { !self.section.out_of_bounds } else { Points::MAX };
        for id in cited {
            premises &= self.fact(id)?.holds;
        }
        let models = self.section.live.values().fold(Points::MAX, |set, fact| set & fact.holds);
        self.section.redundant |= rule == "rat";
        // A renamed fact follows from the assertions alone, and a resumed one must still follow from them.
        let solutions = if self.section.redundant { 0 } else { self.solutions() };
        match (rule, (solutions | if rule == "symmetry" { 0 } else { premises }) & fact.fails) {
            ("rat", _) => require(models == 0 || models & !fact.fails != 0, "it leaves the facts no model")?,
            ("input", _) | (_, 0) => {}
            (_, wrong) => {
                let point = &self.oracle.world.points[wrong.trailing_zeros() as usize];
                return Err(format!("it is false at {:?}", point.values.iter().map(Q::to_string).collect::<Vec<_>>()));
            }
        }
        require(!self.section.redundant || rule != "input", "it follows a `rat` step")?;
        self.section.out_of_bounds |= if parts.len() == 1 { !fact.holds } else { 0 };
        self.section.last = step["id"].as_u64().unwrap();
        self.section.live.insert(self.section.last, fact);
        Ok(())
    }

    fn input(&self, step: &Value) -> Option<Rc<Term>> {
        if let Some(position) = step["objective"].as_u64() {
            return self.settled.get(position.checked_sub(1)? as usize).cloned();
        }
        let position = step["assertion"].as_u64().or_else(|| step["name"].as_str()?.strip_prefix('a')?.parse().ok())?;
        let index = position.checked_sub(1)? as usize;
        self.oracle
            .world
            .assertions
            .get(index)?
            .queries
            .contains(&self.query)
            .then(|| self.oracle.assertions[index].clone())
    }

    fn claim(&mut self, kind: &str, claim: &Value) -> Ruling {
        let world = self.oracle.world;
        require(self.query < world.queries, "there is no query left")?;
        match kind {
            "sat" => self.model = claim["model"].clone(),
            "sat_after" => self.model = changed(&self.model, &claim["changes"]),
            _ => {}
        }
        let model = if kind == "sat_after" { Some(&self.model) } else { claim.get("model") };
        let model = model.and_then(|model| Point::of_model(model, &world.names()));
        model.iter().try_for_each(|model| self.solves(model))?;
        let fact = claim.get("fact").map(|id| self.fact(id)).transpose()?;
        match kind {
            "sat" | "sat_after" | "unknown" => {}
            "unsat" => require(fact.unwrap().holds == 0 && self.solutions() == 0, "there is a solution")?,
            _ => {
                let (objective, maximize) = world.objectives.get(self.settled.len()).ok_or("there is no objective")?;
                let objective = read(objective, &self.defined);
                match kind {
                    "unbounded" => {
                        model.iter().try_for_each(|model| self.ray(&objective, *maximize, model, &claim["ray"]))?
                    }
                    "unbounded_along" => self.curve(&objective, *maximize, &claim["curve"])?,
                    _ => self.bounds(&objective, *maximize, claim, model, fact)?,
                }
                if kind == "optimal" && self.settled.len() + 1 < world.objectives.len() {
                    self.settled.push(
                        Term::Apply("=".into(), vec![objective, Term::Number(number(&claim["value"])).into()]).into(),
                    );
                    self.end_section();
                    return Ok(());
                }
            }
        }
        (self.query, self.settled) = (self.query + 1, vec![]);
        self.end_section();
        Ok(())
    }

    fn end_section(&mut self) {
        if self.section.last > 0 {
            self.earlier = std::mem::take(&mut self.section);
        }
    }

    fn solves(&self, point: &Point) -> Ruling {
        let world = self.oracle.world;
        let fractions =
            point.values.iter().zip(world.is_integer).any(|(value, is_integer)| is_integer && !value.is_integer());
        require(!fractions, "an integer variable has a fraction")?;
        require(self.in_force().iter().all(|term| point.truth(term) != Some(false)), "the point is no solution")
    }

    fn bounds(
        &mut self,
        objective: &Rc<Term>,
        maximize: bool,
        claim: &Value,
        model: Option<Point>,
        fact: Option<Truth>,
    ) -> Ruling {
        let [worse, better, near, far] =
            if maximize { ["<", ">", "lower", "upper"] } else { [">", "<", "upper", "lower"] };
        let compared = |comparison: &str, side: &str| {
            let value = claim.get(side).or(claim.get("value"))?;
            Some(Rc::new(Term::Apply(comparison.into(), vec![objective.clone(), Term::Number(number(value)).into()])))
        };
        if let Some(falls_short) = compared(worse, near) {
            require(claim.get("model").is_some(), "there is no model")?;
            require(model.is_none_or(|model| model.truth(&falls_short) != Some(true)), "the model falls short")?;
        }
        let Some(beyond) = compared(better, far) else { return Ok(()) };
        let possible = fact.ok_or("there is no fact")?.holds | self.solutions();
        require(possible & self.oracle.truth(beyond).holds == 0, "a point is better")
    }

    fn ray(&self, objective: &Term, maximize: bool, model: &Point, ray: &Value) -> Ruling {
        let along = |steps: i32| {
            let mut point = model.clone();
            for (value, name) in point.values.iter_mut().zip(self.oracle.world.names()) {
                *value += number(&ray[name]).unwrap_or_else(Q::zero) * whole(steps);
            }
            point
        };
        self.improves(objective, maximize, [1_000_000, 1_000_001].map(along))
    }

    /// The problems with objectives have no function.
    fn curve(&self, objective: &Term, maximize: bool, curve: &Value) -> Ruling {
        let at = |t: i32| {
            let mut model = curve.clone();
            for value in model["values"].as_object_mut().unwrap().values_mut().filter(|value| value.is_array()) {
                *value = written(
                    list(value).iter().rev().fold(Q::zero(), |sum, part| sum * whole(t) + number(part).unwrap()),
                );
            }
            Point::of_model(&model, &self.oracle.world.names()).unwrap()
        };
        self.improves(objective, maximize, [10_000, 10_001].map(at))
    }

    fn improves(&self, objective: &Term, maximize: bool, [far, further]: [Point; 2]) -> Ruling {
        self.solves(&far).and(self.solves(&further))?;
        let [from, to] = [far, further].map(|point| point.value(objective));
        require(if maximize { to > from } else { to < from }, "the ray does not improve the objective")
    }
}
