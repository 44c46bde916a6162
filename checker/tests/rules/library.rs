//! What other crates ask of the checker, and steps in memory that no file could spell.

use farkas_certificates::{Claim, Combination, Comparison, Constraint, Input, Model, Step, Value};
use farkas_check::{Answer, Checker, Refusal, Report, evaluate};
use farkas_problem::{Format, Rational, Relation, Sort, Term};
use serde_json::json;

use crate::nonlinear::root;

fn input(id: u64, position: usize) -> Step {
    Step::Input(Box::new(Input { id, assertion: Some(position), ..Input::default() }))
}

#[test]
fn a_verdict_knows_what_was_cited_and_ends_the_query() {
    let (mut problem, mut checker) = (Format::Ineq.read("x <= 1 \n x >= -9 \n x >= 2").unwrap(), Checker::default());
    let x = problem.terms.variable("x", Sort::Real);
    let row = Constraint { sum: vec![(Rational::ONE, x)], comparison: Comparison::Le, bound: Rational::ONE };
    let sum = |ids: &[u64]| ids.iter().map(|&id| (Rational::ONE, id)).collect();
    for step in [
        input(1, 3),
        input(2, 1),
        input(3, 3),
        Step::Farkas(Box::new(Combination { id: 4, row: Some(row.clone()), sum: sum(&[2]), ..Combination::default() })),
        Step::Farkas(Box::new(Combination { id: 5, sum: sum(&[1, 4]), ..Combination::default() })),
    ] {
        assert!(checker.step(&mut problem, step).unwrap().is_none());
    }
    assert_eq!((checker.row(4), checker.row(5)), (Some((row.form(&problem.terms).0, Relation::Le)), None));
    let verdict = checker.step(&mut problem, Claim::Unsat { fact: 5 }.into()).unwrap().unwrap();
    assert_eq!(verdict.cited(&problem), [0, 2]);
    assert_eq!(Report::of(&[verdict]).answers(), [Answer::Unsat]);
    for late in [input(1, 1), Claim::Unknown {}.into()] {
        assert!(checker.step(&mut problem, late).unwrap_err().message().contains("every query has been answered"));
    }
}

#[test]
fn a_literal_must_belong_to_the_problem() {
    let mut problem = Format::Ineq.read("x <= 1").unwrap();
    let foreign = problem.terms.clone().variable("p", Sort::Bool);
    for literal in [foreign, !problem.terms.variable("x", Sort::Real)] {
        let step = Step::Resolve { id: 1, clause: vec![literal, Term::TRUE], row: None, hints: vec![] };
        let refusal = Checker::default().step(&mut problem, step).unwrap_err();
        assert!(refusal.message().ends_with("not a term of this problem"), "{refusal:?}");
    }
}

/// The values of the left sides of these equations, where x is the given number.
fn values(sides: &[&str], x: serde_json::Value) -> Result<Vec<Value>, Refusal> {
    let equations: String = sides.iter().map(|side| format!("(assert (= {side} {side}))")).collect();
    let problem = Format::SmtLib.read(&format!("(declare-const x Real) {equations}")).unwrap();
    let roots: Vec<Term> =
        problem.assertions.iter().map(|assertion| problem.terms.args(assertion.clause[0])[0]).collect();
    let model: Model = serde_json::from_value(json!({"values": {"x": x}})).unwrap();
    evaluate(&problem.terms, &model, &roots)
}

#[test]
fn terms_evaluate_to_values_that_can_be_written() {
    let written = |values: Result<Vec<Value>, Refusal>| json!(values.unwrap());
    let (sides, two) = (["(/ 3 (* x x))", "(< x 2)", "x"], root(&[-2, 0, 1], 1, 2));
    assert_eq!(written(values(&sides, json!(2))), json!(["3/4", false, 2]));
    assert_eq!(written(values(&sides, two.clone())), json!(["3/2", true, two]));
    assert_eq!(written(values(&["(* x x)"], root(&[-1, 0, 2], 0, 1))), json!(["1/2"]));
    assert!(matches!(values(&["(+ x 1)"], two), Err(Refusal::Incomplete(_))));
}

#[test]
fn only_a_comparison_has_its_sides_shown() {
    let script = "(declare-const x Real) (assert (distinct x x 1)) (check-sat)";
    let printed = crate::verdict("p.smt2", script, "{'claim':{'sat':{'model':{'values':{}}}}}");
    assert!(printed.contains("the model violates") && !printed.contains("x is 0"), "{printed}");
}
