//! Each method on conjunctions, with the checker as the judge of every lemma and every solution.

use farkas_certificates::{Model, Named, Value};
use farkas_check::Checker;
use farkas_problem::{Format, Op, Problem, Term};
use proptest::prelude::*;

use super::constraint::{Constraints, Reader};
use super::integers::{Relaxation, branch_and_bound, presolved};
use super::prover::Prover;
use super::{Outcome, covering, intervals, substitution, subtropical};
use crate::base::numbers::sparse::Sparse;
use crate::base::numbers::tests::seeded;
use crate::base::{Budget, Proof, Spent};

fn conjuncts(problem: &Problem) -> Vec<Term> {
    let parts = |term| if *problem.terms.op(term) == Op::And { problem.terms.args(term).to_vec() } else { vec![term] };
    problem.assertions.iter().flat_map(|assertion| parts(assertion.clause[0])).collect()
}

/// Runs a method on `.ineq` constraints, separated by semicolons.
pub fn run(text: &str, method: Relaxation) -> (Problem, Proof, Spent<Outcome>) {
    let mut problem = Format::Ineq.read(&text.replace(';', "\n")).unwrap();
    let (mut reader, mut proof, budget) = (Reader::default(), Proof::default(), Budget::default());
    let read = |literal| reader.literal(literal, &problem.terms, &budget).unwrap().unwrap();
    let constraints: Vec<_> = conjuncts(&problem).into_iter().map(read).collect();
    let mut prover =
        Prover { terms: &mut problem.terms, proof: &mut proof, budget: &budget, observer: None, decide: crate::decide };
    let outcome = budget.within(20_000_000, || method(&mut prover, &constraints));
    (problem, proof, outcome)
}

/// The answer of a method, once the checker has accepted it.
fn answer(text: &str, method: Relaxation) -> &'static str {
    let (mut problem, proof, outcome) = run(text, method);
    let (literals, budget) = (conjuncts(&problem), Budget::default());
    match outcome {
        Ok(Outcome::Sat(mut solution)) => {
            let value = |x| {
                Some((
                    problem.terms.variable_name(x)?.to_owned(),
                    solution.value(x, &Sparse::unknown(x), &budget).unwrap(),
                ))
            };
            let values = problem.terms.reachable(literals.clone()).into_iter().filter_map(value);
            let model = Model { values: Named(values.collect()), ..Model::default() };
            let truths = farkas_check::evaluate(&problem.terms, &model, &literals).expect(text);
            assert!(truths.iter().all(|truth| *truth == Value::Bool(true)), "{text}: {model:?}");
            "sat"
        }
        Ok(Outcome::Unsat(lemma)) => {
            assert!(lemma.clause.iter().all(|&literal| literals.contains(&!literal)), "{text}");
            let mut checker = Checker::default();
            proof.prove(lemma.fact, 1).for_each(|step| drop(checker.step(&mut problem, step).expect(text)));
            "unsat"
        }
        Ok(Outcome::Unknown(_)) => "unknown",
        Err(_) => "stopped",
    }
}

pub fn cad(prover: &mut Prover, constraints: &Constraints) -> Spent<Outcome> {
    covering::decide(prover, constraints, &covering::order(constraints, 0), &<_>::default())
}

fn presolved_cad(prover: &mut Prover, constraints: &Constraints) -> Spent<Outcome> {
    presolved(prover, constraints, &cad)
}

fn boxes(prover: &mut Prover, constraints: &Constraints) -> Spent<Outcome> {
    intervals::decide(prover, constraints, 12)
}

fn expect(method: Relaxation, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(text, expected)| assert_eq!(answer(text, method), *expected, "{text}"));
}

#[test]
fn coverings_decide_degenerate_systems() {
    let cases = [
        ("2x^4 - 4x^2 + 1 = 0; -2 < x < 2", "sat"),
        ("x^2 + y^2 <= 1; s^2 = 2; s > 0; x + y > s", "unsat"),
        ("x^2 + y^2 <= 1; s^2 = 2; s > 0; x + y >= s", "sat"),
        ("x^2 = 2; y^2 = 2; (x + y)*z^2 + (x + y)*z + x + y = 1; x*y < 0", "unsat"),
        ("x^2 = 2; y^2 = x; z^3 = x + y", "sat"),
        ("x = 0; y = 0; x*z + y > 0", "unsat"),
        ("x*z + y = 0; x^2 + y^2 <= 0; z^2 = 3", "sat"),
        ("x^4*y^2 + x^2*y^4 - 3x^2*y^2 + 1 < 0", "unsat"),
        ("(x^2 - 2)^2 + (y^2 - x)^2 <= 0; x*y != 0", "sat"),
        ("x*x - x*x > 0", "unsat"),
    ];
    expect(&cad, &cases);
    expect(&presolved_cad, &cases);
}

#[test]
fn virtual_substitution_stays_within_degree_two() {
    expect(
        &substitution::decide,
        &[
            ("2x^2*y - 3x^2 > 0; y > 2", "sat"),
            ("x^2 - 1 < 0; x*y > 2; y^2 <= 4", "unsat"),
            ("x^2 + y^2 < 1; x*y > 1", "unsat"),
            ("2x^4 - 4x^2 + 1 = 0; x < 0", "sat"),
            ("x^5 - x = 1", "unknown"),
        ],
    );
}

#[test]
fn intervals_refute_or_give_up() {
    expect(
        &boxes,
        &[
            ("1 <= a <= 2; -3 <= b <= 4; 5 <= c <= 6; r = a + b*c; r > 26", "unsat"),
            ("1 <= a <= 2; -3 <= b <= 4; 5 <= c <= 6; r = a + b*c; r > 25", "sat"),
            ("x^2 + y^2 + z^2 < 1; x*y*z > 1", "unsat"),
            ("x*y > 0; x > 0; y <= 0", "unsat"),
            ("x = 0; x*y != 0", "unsat"),
            ("x^3 < -8; x >= -2", "unsat"),
            ("x^2 > 2; x^2 < 3", "sat"),
            ("x^2 = 2", "unknown"),
        ],
    );
}

#[test]
fn the_subtropical_method_only_finds_solutions() {
    expect(
        &|prover, constraints| subtropical::solve(prover, constraints),
        &[
            ("x > 0; y > 0; 2x*y - 2x*y^5 - 3x^2*y^3 + x^3*y^2 - 6x^5*y > 0", "sat"),
            ("x^3*y > x^2 + y^2 + 9; y < 0", "sat"),
            ("x*y^2 > 100z; z > x^2 + 1; x*z != 1", "sat"),
            ("x^3*y - x*y^2 - 7 = 0; x > 0; y > 0", "sat"),
            ("int x, y; x^2 > 50y^3 + 3; y > 2", "sat"),
            ("x^2 - 3x + 2 < 0", "unknown"),
            ("x^2 < 0", "unknown"),
            ("x^2 = 2; y^2 = 3", "unknown"),
        ],
    );
}

#[test]
fn branch_and_bound_looks_only_at_integers() {
    expect(
        &|prover, constraints| branch_and_bound(prover, constraints, &presolved_cad),
        &[
            ("int x, y; x^2 + y^2 = 7", "unsat"),
            ("int x, y; x^2 + y^2 = 65; x > y; y > 1", "sat"),
            ("int x, y; x*y = 7; x > 1; y > 1", "unsat"),
            ("int n; x^2 = n; 1 < x < 3/2", "sat"),
        ],
    );
}

/// A few constraints of a few monomials, in which each of three variables has a degree up to this.
pub fn system(degree: u32) -> impl Strategy<Value = String> {
    let power = |name: &'static str| {
        (0..=2 * degree)
            .prop_map(move |k| k.checked_sub(degree + 1).map_or(String::new(), |k| format!("*{name}^{}", k + 1)))
    };
    let monomial = (-3..=3, power("x"), power("y"), power("z")).prop_map(|(c, x, y, z)| format!("({c}){x}{y}{z}"));
    let relation = prop::sample::select(&["<", "<=", "=", ">=", ">", "!="][..]);
    let constraint = (prop::collection::vec(monomial, 1..4), relation, -3..=3);
    let constraint = constraint.prop_map(|(sum, relation, bound)| format!("{} {relation} {bound}", sum.join(" + ")));
    prop::collection::vec(constraint, 2..6).prop_map(|constraints| constraints.join(";"))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_answer_of_a_covering_is_accepted(text in system(2)) {
        let answers = [answer(&text, &cad), answer(&text, &presolved_cad)];
        prop_assert!(!answers.contains(&"unknown"));
    }

    #[test]
    fn virtual_substitution_refutes_only_what_has_no_solution(text in system(2)) {
        let method = |prover: &mut Prover, constraints: &Constraints| {
            let found = substitution::search(prover, constraints)?;
            Ok(match (found, cad(prover, constraints)?) {
                (Ok(None), Outcome::Sat(_)) => panic!("{text} has a solution"),
                (Ok(Some(solution)), _) => Outcome::Sat(solution),
                (_, covered) => covered,
            })
        };
        prop_assert_ne!(answer(&text, &method), "unknown");
    }

    #[test]
    fn every_answer_of_intervals_is_accepted(text in system(3), integer: bool) {
        let text = format!("{}{text}; -4 <= x + y <= 4; -3 < z <= 3", if integer { "int x, y, z;" } else { "" });
        prop_assert_ne!(answer(&text, &boxes), "stopped");
    }
}
