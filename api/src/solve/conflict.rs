//! An irreducible infeasible subset: constraints that conflict, though without any one of them the rest do not.
//!
//! This is the deletion filter. It starts from what the certificate cites, and every trial goes through the checker, so
//! the conflict rests on a checked refutation, and the need for each of its members on a checked solution.

use std::io;

use farkas_check::Answer;
use farkas_problem::Problem;
use farkas_solver::{Budget, Method};
use serde_json::json;

use crate::certify::{Certifier, Checked};
use crate::control::{Control, Stage};
use crate::rows::{is_bound, is_program, limit};

pub struct Conflict {
    /// In the order of the file.
    pub members: Vec<Member>,
    /// False if the time ran out first. The members conflict in any case.
    pub irreducible: bool,
}

/// A constraint, or one side of a range, or a bound.
pub struct Member {
    pub name: Option<String>,
    pub part: Option<String>,
    pub line: usize,
    /// As a person would point to it.
    pub description: String,
}

/// The checked answer for these assertions alone.
fn trial(problem: &mut Problem, members: &[usize], budget: &Budget, control: &Control) -> io::Result<Checked> {
    problem.assertions.iter_mut().for_each(|assertion| assertion.queries = 0..0);
    members.iter().for_each(|&member| problem.assertions[member].queries = 0..1);
    control.enter(Stage::Searching);
    let outcome = farkas_solver::solve(problem, 0, &[], Method::Auto, budget);
    Certifier::<io::Sink>::new(Method::Auto, None).certify(problem, outcome, control)
}

impl Conflict {
    /// Reduces the assertions that a checked refutation cites.
    pub(super) fn find(mut problem: Problem, cited: &[usize], control: &Control) -> io::Result<Conflict> {
        problem.queries[0].objectives.clear();
        let budget = control.budget();
        // The members before `needed` are known to be needed. The next `stride` are tried together.
        let (mut members, mut needed, mut stride) = (cited.to_vec(), 0, 1);
        while needed < members.len() {
            let end = members.len().min(needed + stride);
            let rest = [&members[..needed], &members[end..]].concat();
            let checked = trial(&mut problem, &rest, &budget, control)?;
            match checked.verdict.answer() {
                _ if budget.look().is_err() => break,
                Answer::Unsat => (members, stride) = (checked.verdict.cited(&problem), 2 * stride),
                Answer::Sat if end == needed + 1 => (needed, stride) = (needed + 1, 1),
                Answer::Sat => stride = (end - needed) / 2,
                _ => break,
            }
        }
        let irreducible = needed == members.len();
        Ok(Conflict { members: members.into_iter().map(|index| Member::of(&problem, index)).collect(), irreducible })
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let word = if self.irreducible { "iis" } else { "conflict" };
        self.members.iter().map(|member| format!("{word} {}", member.description)).collect()
    }

    pub(super) fn json(&self) -> serde_json::Value {
        let member = |Member { name, part, line, .. }: &Member| json!({ "name": name, "part": part, "line": line });
        json!({ "irreducible": self.irreducible, "members": self.members.iter().map(member).collect::<Vec<_>>() })
    }
}

impl Member {
    fn of(problem: &Problem, index: usize) -> Member {
        let assertion = &problem.assertions[index];
        let (label, line) = (assertion.label.as_deref(), assertion.line);
        let description = match label.filter(|_| is_program(problem.format)) {
            None => problem.describe(index),
            Some(label) => {
                let kind = if is_bound(label) { "bound" } else { "row" };
                let side = label.part.as_ref().and(limit(&problem.terms, assertion.clause[0]));
                let side = side.map_or(String::new(), |(comparison, value)| format!(" {comparison} {value}"));
                format!("{kind} {}{side} (line {line})", label.name)
            }
        };
        let (name, part) = (label.map(|label| label.name.clone()), label.and_then(|label| label.part.clone()));
        Member { name, part, line, description }
    }
}
