//! A problem in the normal form of `spec/normal-form.md`, which the verified checker reads. That checker's theorem is
//! about what is written here, so this file is trusted.

use std::collections::BTreeMap;
use std::ops::Range;

use farkas_problem::{Format, Op, Sort, Symbol, Term, Terms};
use serde_json::{Value, json};

use crate::problem::Problem;

/// The symbols, nodes, assertions and queries of the problem, each on a line.
pub fn normal_form(problem: &Problem) -> String {
    let (parsed, terms) = (&problem.parsed, &problem.parsed.terms);
    let mut header = json!({ "normal": 1, "problem_sha256": problem.hash() });
    if let Some(size) = &parsed.loosened {
        header["loosened"] = json!(size);
    }
    if parsed.format == Format::Dimacs {
        header["numbered"] = codes(&parsed.numbered).collect();
    }
    let mut text = format!("{header}\n");
    let mut line = |start: Vec<Value>, rest: &mut dyn Iterator<Item = Value>| {
        text += &Value::from_iter(start.into_iter().chain(rest)).to_string();
        text.push('\n');
    };
    for symbol in terms.symbols() {
        let signature = terms.signature(symbol);
        let start = vec![json!("symbol"), json!(terms.name(symbol)), sort(signature.result)];
        line(start, &mut signature.parameters.iter().copied().map(sort));
    }
    let places: BTreeMap<Symbol, usize> = terms.symbols().zip(0..).collect();
    for node in terms.all() {
        line(operator(terms, node, &places), &mut codes(terms.args(node)));
    }
    for assertion in &parsed.assertions {
        let (queries, clause) = (&assertion.queries, codes(&assertion.clause).collect());
        let label = assertion.label.iter().flat_map(|label| [&label.name].into_iter().chain(&label.part));
        line(
            vec![json!("assert"), json!(queries.start), json!(queries.end), clause],
            &mut label.map(|word| json!(word)),
        );
    }
    for (query, whole) in parsed.queries.iter().zip(whole_queries(parsed)) {
        let sense = |maximize: bool| if maximize { "maximize" } else { "minimize" };
        let mut objectives = query.objectives.iter().map(|goal| json!([sense(goal.maximize), goal.term.code()]));
        line(vec![json!("query"), json!(whole)], &mut objectives);
    }
    text
}

/// For each query, whether no symbol of another theory stands beneath its assertions and objectives.
fn whole_queries(problem: &farkas_problem::Problem) -> Vec<bool> {
    let terms = &problem.terms;
    let mut outside = Vec::with_capacity(terms.len());
    for node in terms.all() {
        let own = matches!(terms.op(node), Op::Apply(symbol) if terms.outside(*symbol).is_some());
        outside.push(own || terms.args(node).iter().any(|arg| outside[arg.index()]));
    }
    let is_inside = |term: Term| !outside[term.index()];
    let mut whole: Vec<bool> =
        problem.queries.iter().map(|query| query.objectives.iter().all(|goal| is_inside(goal.term))).collect();
    for assertion in problem.assertions.iter().filter(|assertion| !assertion.clause.iter().copied().all(is_inside)) {
        let Range { start, end } = assertion.queries;
        whole.iter_mut().take(end as usize).skip(start as usize).for_each(|whole| *whole = false);
    }
    whole
}

fn codes(terms: &[Term]) -> impl Iterator<Item = Value> {
    terms.iter().map(|term| json!(term.code()))
}

fn sort(sort: Sort) -> Value {
    match sort {
        Sort::Bool => json!("Bool"),
        Sort::Int => json!("Int"),
        Sort::Real => json!("Real"),
        Sort::Declared(index) => json!(index),
    }
}

/// What comes before the arguments of a node.
fn operator(terms: &Terms, node: Term, places: &BTreeMap<Symbol, usize>) -> Vec<Value> {
    let word = match terms.op(node) {
        Op::Number(value) => return vec![json!("number"), json!(value)],
        Op::Apply(symbol) => return vec![json!("apply"), json!(places[symbol])],
        Op::Sum(weights) => return vec![json!("sum"), json!(weights)],
        Op::True => "true",
        Op::And => "and",
        Op::Or => "or",
        Op::Ite => "ite",
        Op::Eq => "=",
        Op::Distinct => "distinct",
        Op::Le => "<=",
        Op::Product => "*",
        Op::Divide => "/",
        Op::Div => "div",
        Op::Mod => "mod",
        Op::Abs => "abs",
        Op::ToInt => "to_int",
    };
    vec![json!(word)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Control, Source};

    fn lines(name: &str, text: &str) -> Vec<String> {
        let problem = Problem::read(Source::new(name, text), &Control::default()).unwrap();
        normal_form(&problem).lines().skip(1).map(String::from).collect()
    }

    #[test]
    fn the_example_of_the_specification_is_what_is_written() {
        let written = lines("p.ineq", "int x\nmaximize x\nc1: 2x <= 5").join("\n");
        assert!(include_str!("../../spec/normal-form.md").contains(&format!("```text\n{written}\n```")), "{written}");
    }

    #[test]
    fn a_query_is_whole_unless_another_theory_is_in_force() {
        let script =
            "(declare-const a (Array Int Int)) (check-sat) (push) (assert (> (select a 0) 1)) (check-sat) (pop)
            (check-sat) (maximize (select a 1)) (check-sat)";
        let queries = lines("p.smt2", script).into_iter().filter(|line| line.starts_with("[\"query\""));
        assert_eq!(queries.map(|line| line.contains("true")).collect::<Vec<_>>(), [true, false, true, false]);
    }
}
