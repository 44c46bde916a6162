//! The assertions in force, and the rule `input`: each of them is a fact.

use std::cmp::Reverse;

use farkas_certificates::Input;
use farkas_problem::{Label, Problem, excerpt};
use rustc_hash::FxHashMap;

use super::{Basis, Fact, Goal, Kernel, Refusal};

/// The assertions in force, by their indices. It follows the queries, so that each costs only what it pushes and pops.
#[derive(Default)]
pub(super) struct Stack {
    pub in_force: Vec<u32>,
    /// Those of later queries, the next one last; and how many the problem had when they were listed.
    waiting: Vec<u32>,
    seen: u32,
    /// This many at the bottom are true in the last model, and are being watched there.
    pub watched: usize,
    /// This many have their labels listed.
    labelled: usize,
    labels: FxHashMap<Label, usize>,
}

impl Stack {
    pub fn holds(&self, index: u32) -> bool {
        self.in_force.binary_search(&index).is_ok()
    }

    fn find(&mut self, problem: &Problem, label: Label) -> Result<usize, Refusal> {
        let new = self.in_force[self.labelled..].iter().map(|&index| index as usize);
        self.labels.extend(new.filter_map(|index| Some((*problem.assertions[index].label.clone()?, index))));
        self.labelled = self.in_force.len();
        self.labels.get(&label).copied().ok_or_else(|| {
            let part = label.part.map_or("no part".to_owned(), |part| format!("the part `{}`", excerpt(&part)));
            format!("the problem has nothing with the name `{}` and {part}", excerpt(&label.name)).into()
        })
    }
}

impl Kernel {
    /// Brings the stack to the query that is to be answered. In a dialogue, that is not known at the claim before.
    pub fn enter(&mut self, problem: &Problem) -> Result<(), Refusal> {
        if self.query >= problem.queries.len() {
            return Err("every query has been answered already".into());
        }
        let (stack, query, count) = (&mut self.stack, self.query as u32, problem.assertions.len() as u32);
        let queries = |index: u32| &problem.assertions[index as usize].queries;
        while stack.in_force.pop_if(|index| !queries(*index).contains(&query)).is_some() {}
        stack.watched = stack.watched.min(stack.in_force.len());
        stack.labelled = stack.labelled.min(stack.in_force.len());
        if stack.seen < count {
            stack.waiting.extend(std::mem::replace(&mut stack.seen, count)..count);
            stack.waiting.sort_by_key(|&index| Reverse((queries(index).start, index)));
        }
        let due = std::iter::from_fn(|| stack.waiting.pop_if(|index| queries(*index).start <= query));
        stack.in_force.extend(due.filter(|&index| queries(index).contains(&query)));
        self.section.entered = true;
        Ok(())
    }

    pub fn input(&mut self, problem: &Problem, input: Input) -> Result<Fact, Refusal> {
        self.enter(problem)?;
        let index = match (input.assertion, input.name, input.part, input.objective) {
            (Some(position), None, None, None) => position.wrapping_sub(1),
            (None, Some(name), part, None) => self.stack.find(problem, Label { name, part })?,
            (None, None, None, Some(position)) => {
                let held = self.settled.get(position.wrapping_sub(1)).ok_or("that objective has no proved optimum")?;
                return Ok(self.conclude(&problem.terms, Goal::clause([*held]), Basis::Section));
            }
            _ => return Err("expected exactly one of `assertion`, `name` and `objective`".into()),
        };
        let count = problem.assertions.len();
        let assertion =
            problem.assertions.get(index).ok_or_else(|| format!("the problem has assertions 1 to {count}"))?;
        if !assertion.queries.contains(&(self.query as u32)) {
            return Err(format!("{} is not in force for query {}", problem.describe(index), self.query + 1).into());
        }
        self.section.cited.push(index);
        Ok(self.conclude(&problem.terms, Goal::clause(assertion.clause.clone()), Basis::Assertion(index as u32)))
    }
}
