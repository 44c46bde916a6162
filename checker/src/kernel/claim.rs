//! Claims: what a section proves about its query.

use std::fmt;

use farkas_certificates::{Claim, Id, Model, Moving, Named, Value};
use farkas_problem::{Objective, Op, Problem, Rational, Relation, Term, Terms, excerpt};
use rustc_hash::FxHashSet;

use super::model::{Key, Values, expect_sort, find_symbol};
use super::nonlinear::{Algebraics, FarOut};
use super::numbers::{Numbers, Rationals};
use super::{Basis, Cited, Kernel, Refusal, Row, Section};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    /// `Unsat`, of a problem with an objective.
    Infeasible,
    Optimal(Rational),
    /// The optimum, if there is one, lies between these. `None` is infinite.
    Bounds(Option<Rational>, Option<Rational>),
    Unbounded,
    Unknown,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end =
            |value: &Option<Rational>, infinity: &str| value.as_ref().map_or(infinity.to_owned(), Rational::to_string);
        match self {
            Answer::Sat => f.write_str("sat"),
            Answer::Unsat => f.write_str("unsat"),
            Answer::Infeasible => f.write_str("infeasible"),
            Answer::Optimal(value) => write!(f, "optimal {value}"),
            Answer::Bounds(lower, upper) => write!(f, "bounds {} {}", end(lower, "-inf"), end(upper, "inf")),
            Answer::Unbounded => f.write_str("unbounded"),
            Answer::Unknown => f.write_str("unknown"),
        }
    }
}

/// An answer that the kernel has established.
#[derive(Clone, Debug)]
pub struct Verdict {
    answer: Answer,
    query: usize,
    cited: Vec<usize>,
    inherited: Basis,
}

impl Verdict {
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The indices of the assertions that the section's facts may rest on, ascending. After a refutation they are an
    /// unsat core.
    pub fn cited(&self, problem: &Problem) -> Vec<usize> {
        let in_force = problem.in_force(self.query).map(|entry| entry.0);
        let beneath = in_force.take_while(|&index| Basis::Assertion(index as u32) <= self.inherited);
        let cited: std::collections::BTreeSet<usize> = beneath.chain(self.cited.iter().copied()).collect();
        cited.into_iter().collect()
    }
}

impl Kernel {
    /// Checks a claim, and starts the next section.
    pub fn claim<'a>(
        &mut self,
        problem: &mut Problem,
        claim: &Claim,
        find: impl Fn(Id) -> Result<Cited<'a>, Refusal>,
    ) -> Result<Verdict, Refusal> {
        self.enter(problem)?;
        let (query, objectives) = (self.query, problem.queries[self.query].objectives.clone());
        let answer = self.establish(problem, claim, objectives.get(self.settled.len()).copied(), find)?;
        match &answer {
            Answer::Optimal(value) if self.settled.len() + 1 < objectives.len() => {
                self.settled.push(objectives[self.settled.len()].equals(value, &mut problem.terms));
            }
            _ => (self.query, self.settled) = (self.query + 1, Vec::new()),
        }
        let Section { number, cited, inherited, .. } = std::mem::take(&mut self.section);
        self.section.number = number + 1;
        Ok(Verdict { answer, query, cited, inherited })
    }

    fn establish<'a>(
        &mut self,
        problem: &Problem,
        claim: &Claim,
        objective: Option<Objective>,
        find: impl Fn(Id) -> Result<Cited<'a>, Refusal>,
    ) -> Result<Answer, Refusal> {
        let optimised = || objective.ok_or("this claim is about an objective, and the query has none");
        match claim {
            Claim::Unknown {} => Ok(Answer::Unknown),
            Claim::Sat { model } => {
                self.solution(problem, model, None)?;
                self.remember(&problem.terms, model);
                Ok(Answer::Sat)
            }
            Claim::SatAfter { changes } => self.change(problem, changes).map(|()| Answer::Sat),
            Claim::Unsat { fact: id } => {
                let fact = self.recall(find(*id)?)?;
                if !fact.is_empty_clause() {
                    return Err(format!("fact {id} is {}, not the empty clause", fact.show(&problem.terms)).into());
                }
                Ok(if objective.is_some() { Answer::Infeasible } else { Answer::Unsat })
            }
            Claim::Optimal { value, model, fact } => {
                self.solution(problem, model, Some((optimised()?, value)))?;
                self.excludes(problem, optimised()?, Some(find(*fact)?), value)?;
                Ok(Answer::Optimal(value.clone()))
            }
            Claim::Bounds { lower, upper, model, fact } => {
                let (objective, fact) = (optimised()?, fact.map(find).transpose()?);
                let (near, far) = if objective.maximize { (lower, upper) } else { (upper, lower) };
                if (near.is_none() && model.is_some()) || (far.is_none() && fact.is_some()) {
                    return Err("a model or a fact is given for a side that has no bound".into());
                }
                if let Some(value) = near {
                    let model = model.as_ref().ok_or_else(|| format!("no model shows that {value} is reached"))?;
                    self.solution(problem, model, Some((objective, value)))?;
                }
                far.iter().try_for_each(|value| self.excludes(problem, objective, fact, value))?;
                Ok(Answer::Bounds(lower.clone(), upper.clone()))
            }
            Claim::Unbounded { model, ray } => {
                self.improves(problem, optimised()?, model, along(&problem.terms, model, ray)?)
            }
            Claim::UnboundedAlong { model, curve } => {
                self.improves(problem, optimised()?, model, Values::of(&problem.terms, curve, FarOut::Curve)?)
            }
        }
    }

    /// The fact implies that no solution is better than the value.
    fn excludes(
        &mut self,
        problem: &Problem,
        objective: Objective,
        cited: Option<Cited>,
        value: &Rational,
    ) -> Result<(), Refusal> {
        let cited @ (id, fact) = cited.ok_or_else(|| format!("no fact shows that nothing is better than {value}"))?;
        let (goal, terms) = (self.recall(cited)?, &problem.terms);
        let sign = Rational::from(if objective.maximize { 1 } else { -1 });
        let mut form = terms.linear([(sign.clone(), objective.term)]);
        form.constant -= sign * value;
        let wanted = Row::of(form, Relation::Le, terms);
        if !goal.is_empty_clause() && !self.as_constraint(terms, fact).is_some_and(|row| row.implies(&wanted)) {
            return Err(
                format!("fact {id} is {}, which does not imply {}", goal.show(terms), wanted.show(terms)).into()
            );
        }
        Ok(())
    }

    fn improves(
        &self,
        problem: &Problem,
        objective: Objective,
        model: &Model,
        mut far: Values<FarOut>,
    ) -> Result<Answer, Refusal> {
        self.solution(problem, model, None)?;
        let evaluated = self
            .satisfy(problem, &mut far, &self.stack.in_force)
            .and_then(|_| far.extend(&problem.terms, [objective.term]));
        evaluated.map_err(|refusal| refusal.within("far along the ray"))?;
        let slope = FarOut::growth(far.number(objective.term));
        if slope.is_zero() || slope.is_positive() != objective.maximize {
            return Err(
                format!("each step along the ray changes the objective by {slope}, which is no improvement").into()
            );
        }
        Ok(Answer::Unbounded)
    }

    /// The model is a solution, with an objective at least as good as the value if one is given.
    fn solution(
        &self,
        problem: &Problem,
        model: &Model,
        wanted: Option<(Objective, &Rational)>,
    ) -> Result<(), Refusal> {
        match Algebraics::of(model)? {
            Some(numbers) => self.reaches(problem, Values::of(&problem.terms, model, numbers)?, wanted),
            None => self.reaches(problem, Values::of(&problem.terms, model, Rationals)?, wanted),
        }
    }

    fn reaches<N: Numbers>(
        &self,
        problem: &Problem,
        mut values: Values<N>,
        wanted: Option<(Objective, &Rational)>,
    ) -> Result<(), Refusal> {
        self.satisfy(problem, &mut values, &self.stack.in_force)?;
        let Some((Objective { term, maximize }, value)) = wanted else { return Ok(()) };
        values.extend(&problem.terms, [term])?;
        let (numbers, reached) = (&values.numbers, values.number(term));
        let order = numbers.compare(reached, &numbers.constant(value));
        if order.is_ne() && order.is_lt() == maximize {
            let reached = numbers.rational(reached).map_or("of a root".into(), |reached| reached.to_string());
            return Err(format!("the model has the objective value {reached}, not {value}").into());
        }
        Ok(())
    }

    /// These assertions and the earlier optima are true. Returns the nodes that had to be evaluated.
    pub(super) fn satisfy<N: Numbers>(
        &self,
        problem: &Problem,
        values: &mut Values<N>,
        indices: &[u32],
    ) -> Result<Vec<Term>, Refusal> {
        let (terms, clause) = (&problem.terms, |index: &u32| &problem.assertions[*index as usize].clause[..]);
        let new = values.extend(terms, indices.iter().flat_map(clause).chain(&self.settled).copied())?;
        if let Some(index) = indices.iter().find(|index| !clause(index).iter().any(|&literal| values.truth(literal))) {
            let (name, shown) = (problem.describe(*index as usize), terms.show_clause(clause(index)));
            return Err(format!("the model violates {name}: {shown}{}", sides(terms, values, clause(index))).into());
        }
        if let Some(&held) = self.settled.iter().find(|&&held| !values.truth(held)) {
            return Err(format!("the model gives up an earlier optimum: {}", terms.show(held)).into());
        }
        Ok(new)
    }
}

/// The model, with its variables moving along the ray. An algebraic value stays, and is refused where it is read.
fn along(terms: &Terms, model: &Model, ray: &Named<Rational>) -> Result<Values<FarOut>, Refusal> {
    let (mut far, mut moved) = (Values::of(terms, model, FarOut::Ray)?, FxHashSet::default());
    for (name, slope) in &ray.0 {
        let symbol = find_symbol(terms, name, false)?;
        expect_sort(terms, name, &Value::Number(slope.clone()).into(), terms.signature(symbol).result)?;
        if !terms.signature(symbol).result.is_number() || !moved.insert(symbol) {
            return Err(format!("`{}` is not a number, or is twice in the ray", excerpt(name)).into());
        }
        let entry = far.entries.entry(Key::Otherwise(symbol)).or_insert(Value::Number(Rational::ZERO).into());
        if let Moving::Fixed(Value::Number(base)) = entry {
            *entry = Moving::Along(vec![base.clone(), slope.clone()]);
        }
    }
    Ok(far)
}

/// For a message about a comparison, the values of its sides.
fn sides<N: Numbers>(terms: &Terms, values: &Values<N>, clause: &[Term]) -> String {
    let compared = clause.iter().filter(|&&literal| clause.len() == 1 && matches!(terms.op(literal), Op::Le | Op::Eq));
    let sides = compared.flat_map(|&literal| terms.args(literal)).filter(|&&side| terms.as_number(side).is_none());
    sides
        .filter_map(|&side| match values.value(side) {
            Ok(Value::Number(value)) => Some(format!("; {} is {}", terms.show(side), excerpt(&value.to_string()))),
            _ => None,
        })
        .collect()
}
