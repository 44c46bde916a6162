//! The narrators of the nonlinear methods, and what they share: the conditions and their names.

mod covering;
mod intervals;
mod simple;
mod substitution;
mod subtropical;
mod tree;

use farkas_problem::{Problem, Term};
use farkas_solver::Budget;
use farkas_solver::worked::{Condition, Event, Progress, Sign, condition_of};
use rustc_hash::FxHashMap;

use super::{Narrator, Story};
use crate::page::markup::{formula, name};
use crate::polynomial;
use crate::system::named_conjuncts;

/// A narrator that is told only of nonlinear progress.
trait Part {
    fn tell(&mut self, story: &mut Story, names: &Names, progress: &Progress);
    /// What is still to be said is said now, since something else comes next.
    fn finish(&mut self, _story: &mut Story, _names: &Names) {}
}

/// The labels of the conditions that the problem asserts.
struct Names(FxHashMap<Condition, String>);

/// Conditions that differ by a factor get the same key.
fn key((poly, sign): &Condition) -> Condition {
    let poly = poly.scaled(&poly.integral_scale());
    (if matches!(sign, Sign::Zero | Sign::NotZero) { poly.negated().max(poly) } else { poly }, *sign)
}

/// The conditions that a query asserts outright, each with its label. None stands for any other assertion.
fn asserted(problem: &Problem, query: usize) -> Vec<(String, Option<Condition>)> {
    let budget = Budget::default();
    let read = |literal: Term| budget.within(1_000_000, || condition_of(literal, &problem.terms, &budget)).ok()?;
    named_conjuncts(problem, query).into_iter().map(|(label, literal)| (label, literal.and_then(read))).collect()
}

/// Whether a query is a conjunction of comparisons between polynomials, in nothing but variables.
pub fn is_conjunction(problem: &Problem, query: usize) -> bool {
    let is_plain = |(poly, _): &Condition| poly.unknowns().iter().all(|&x| problem.terms.variable_name(x).is_some());
    asserted(problem, query).iter().all(|conjunct| conjunct.1.as_ref().is_some_and(is_plain))
}

impl Names {
    fn of(story: &Story) -> Names {
        let conditions = asserted(story.problem, story.query).into_iter().rev();
        Names(conditions.filter_map(|(label, condition)| Some((key(&condition?), name(&label)))).collect())
    }

    fn find(&self, condition: &Condition) -> Option<String> {
        self.0.get(&key(condition)).cloned()
    }

    /// The label of a condition; for one that has none, what it says.
    fn label(&self, story: &Story, condition: &Condition) -> String {
        self.find(condition).unwrap_or_else(|| polynomial::condition(story.terms, condition))
    }
}

pub struct Nonlinear {
    names: Option<Names>,
    /// The tree comes last, since its headings follow what the others have left to say.
    parts: [Box<dyn Part>; 5],
}

impl Default for Nonlinear {
    fn default() -> Nonlinear {
        let parts: [Box<dyn Part>; 5] = [
            Box::<intervals::Intervals>::default(),
            Box::<subtropical::Subtropical>::default(),
            Box::<substitution::Substitution>::default(),
            Box::<covering::Covering>::default(),
            Box::<tree::Tree>::default(),
        ];
        Nonlinear { names: None, parts }
    }
}

/// Lists the conditions, unless they are just those of the problem.
fn introduce(story: &mut Story, names: &Names, conditions: &[Condition]) {
    if conditions.len() != names.0.len() || conditions.iter().any(|condition| names.find(condition).is_none()) {
        story.heading(1, "Polynomial constraints");
        story.say("These conditions are to be satisfied together.");
        let line =
            |condition| [names.find(condition).unwrap_or_default(), polynomial::condition(story.terms, condition)];
        story.table(["", ""], conditions.iter().map(line).collect::<Vec<_>>());
    }
}

impl Narrator for Nonlinear {
    fn tell(&mut self, story: &mut Story, event: &Event) {
        let Event::Nonlinear(progress) = event else { return };
        let names = self.names.get_or_insert_with(|| Names::of(story));
        if let Progress::Conjunction(conditions) = &**progress {
            introduce(story, names, conditions);
        }
        self.parts.iter_mut().for_each(|part| part.tell(story, names, progress));
        if let Progress::Replaced { unknown, by } = &**progress {
            let equation = formula!("{} = {}", story.term(*unknown), polynomial::show(story.terms, by));
            story.say(format!("An equation gives {equation}, which is put into the other constraints."));
        }
    }

    fn pause(&mut self, story: &mut Story, next: &Event) {
        if !matches!(next, Event::Nonlinear(progress) if !matches!(**progress, Progress::Conjunction(_))) {
            self.finish(story);
        }
    }

    fn finish(&mut self, story: &mut Story) {
        if let Some(names) = &self.names {
            self.parts.iter_mut().for_each(|part| part.finish(story, names));
        }
    }
}
