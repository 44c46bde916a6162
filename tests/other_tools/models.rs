//! Models of SMT solvers and SAT solvers.

use crate::{check, damaged, file, text};

#[test]
fn real_models_are_valid_for_their_own_problem_alone() {
    for model in ["z3.model", "cvc5.model", "yices.model"].map(file) {
        check(file("functions.smt2"), &model).proves("sat");
        check(damaged(&text("functions.smt2"), "(> (g", "(< (g"), &model).is_invalid("the model violates assertion 4");
    }
}

#[test]
fn what_is_left_out_is_completed_aloud() {
    let problem = "(declare-const x Int)(declare-const y Int)(assert (> x y))(check-sat)";
    check(problem, "sat\n((x 1))").is(0, "valid sat", "taken as 0 or false: y");
    check(problem, "sat\n((y 1))").is_invalid("taken as 0 or false: x");
    check(problem, "sat\n").is(3, "incomplete", "no evidence");
    check(problem, "unsat\n").is(3, "incomplete", "--prove");
}

#[test]
fn a_division_by_zero_has_one_value_for_each_numerator() {
    let problem =
        "(declare-const x Int)(declare-const y Int)(assert (= (div x 0) 3))(assert (= (div y 0) 4))(check-sat)";
    check(problem, "(= x 1)(= y 2)").is(0, "valid sat", "(div 2 0) open, which is taken as 4");
    check(problem, "(= x 1)(= y 1)").is_invalid("violates");
    let given = "((define-fun x () Int 1)(define-fun y () Int 2)(define-fun div0 ((a Int) (b Int)) Int (+ a 2)))";
    check(problem, given).proves("sat");
    check(problem, damaged(given, "(+ a 2)", "3")).is_invalid("assertion 2");
    check("(declare-const x Real)(assert (= (/ x x) 0))(check-sat)", "(= x 0)").is(0, "valid sat", "taken as 0");
}

#[test]
fn algebraic_values_are_exact() {
    let problem = "(declare-const x Real)(assert (= (* x x) 2))(assert (< x 0))(check-sat)";
    let model = |value: &str| check(problem, format!("((define-fun x () Real {value}))"));
    model("(root-obj (+ (^ x 2) (- 2)) 1)").proves("sat");
    model("(_ real_algebraic_number <1*x^2 + (-2), (-3/2, -5/4)>)").proves("sat");
    model("(root-obj (+ (^ x 2) (- 2)) 2)").is_invalid("assertion 2");
    model("(root-obj (+ (^ x 2) (- 2)) 3)").is_invalid("no such root");
    model("-1.414214").is_invalid("assertion 1");
}

#[test]
fn each_query_has_its_answer() {
    let problem =
        "(push 1)(declare-const x Int)(assert (> x 1))(check-sat)(pop 1)(declare-const x Bool)(assert x)(check-sat)";
    check(problem, "sat ((x 2)) sat ((x true))").proves("sat, sat");
    check(problem, "sat ((x 2)) unsat").is(3, "incomplete", "sat, unknown");
    check(problem, "sat ((x 2))").is_invalid("asks for 2");
}

#[test]
fn malformed_models_are_invalid() {
    for (model, detail) in [
        ("((define-fun x () Int 1)(define-fun x () Int 2))", "defined twice"),
        ("((define-fun x () Int y)(define-fun y () Int x))", "cyclic"),
        ("((define-fun x () Int (/ 3 2)))", "has sort Int"),
        ("((define-fun x () Int true))", "has sort Int"),
        ("((define-fun x () Int @U_0))", "not a number"),
        ("((define-fun x () Int 1)", "never closed"),
    ] {
        check("(declare-const x Int)(assert (>= x 0))(check-sat)", model).is_invalid(detail);
    }
}

#[test]
fn assignments_of_sat_solvers() {
    let problem = "p cnf 3 2\n1 2 0\n-1 -3 0\n";
    check(problem, "c a log\ns SATISFIABLE\nv 1 -2\nv -3 0\nc the end\n").proves("sat");
    check(problem, "SAT\n1 0\n").is(0, "valid sat", "2 variables left out");
    check(problem, "v 1 2 3 0\n").is_invalid("clause 2");
    check(problem, "v 1 -1 0\n").is_invalid("contradicts");
    check(problem, "v 1 4 0\n").is_invalid("no literal of the problem");
    check(problem, "v 1 2\n").is_invalid("cut short");
    check(problem, "s UNSATISFIABLE\n").is(3, "incomplete", "no evidence");
}
