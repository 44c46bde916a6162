//! The SMT-LIB protocol, as the clients of other solvers use it.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::{Run, run};

pub fn script(text: &str) -> Run {
    run(Path::new("."), "farkas solve -", text)
}

#[test]
fn a_dialogue_has_whole_models_and_goes_on_after_queries_that_need_a_search_of_their_own() {
    let result = script(
        "(declare-const x Int) (declare-const y Int) (declare-fun f (Int) Int) (assert (= y 7)) (assert (= (f y) 1)) (check-sat)
        (push) (assert (= x 2)) (check-sat) (pop) (push) (assert (= x 3)) (assert (= (f x) 4)) (check-sat) (get-value (x y (f 3) (f 7))) (pop)
        (push) (assert (= (* x x) 25)) (assert (> x 0)) (check-sat) (get-value (x)) (pop)
        (push) (assert (< y 0)) (check-sat) (pop) (push) (assert (< x y)) (maximize x) (check-sat) (get-value (x)) (pop)
        (assert (= x y)) (check-sat) (get-value ((f x))) (check-sat-assuming ((= (f x) 2)))",
    );
    let expected = "sat sat sat ((x 3) (y 7) ((f 3) 4) ((f 7) 1)) sat ((x 5)) unsat sat ((x 6)) sat (((f x) 1)) unsat";
    assert_eq!((result.status, result.out.lines().collect::<Vec<_>>().join(" ")), (0, expected.to_owned()));
}

#[test]
fn each_command_is_answered_before_the_next_is_sent() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_farkas"));
    let mut child = command.args(["solve", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (command, response) in [
        ("(set-option :print-success true)", "success"),
        ("(set-option :no-such-option 1)", "unsupported"),
        ("(declare-const |a)b| Int)", "success"),
        ("(assert ; ) is no end\n (< (- 3) |a)b| (- 1)))", "success"),
        ("(check-sat)", "sat"),
        (
            "(get-value (|a)b| (/ |a)b| 4) (> |a)b| 0)))",
            "((|a)b| (- 2)) ((/ |a)b| 4) (- (/ 1.0 2.0))) ((> |a)b| 0) false))",
        ),
        ("(push 1)", "success"),
        ("(get-info :assertion-stack-levels)", "(:assertion-stack-levels 1)"),
        ("(get-info :name)", "(:name \"farkas\")"),
        ("(get-option :print-success)", "true"),
        ("(echo \"a \"\")\"\"\")", "\"a \"\")\"\"\""),
        ("(reset)", "success"),
        ("(declare-const |a)b| Bool)(check-sat)", "sat"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), response);
    }
    input.write_all(b"(exit)").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_term_has_a_value_in_an_irrational_model() {
    let result = script(
        "(declare-const x Real) (assert (= (* x x) 2)) (assert (> x 0)) (check-sat) (get-value ((* x x) (+ x 1) (/ 1 x)))",
    );
    let values = "(((* x x) 2.0) ((+ x 1) (root-obj (+ (^ x 2) (* (- 2) x) (- 1)) 2)) ((/ 1 x) (root-obj (+ (* 2 (^ x 2)) (- 1)) 2)))";
    assert_eq!(result.out.lines().nth(1), Some(values));
}

#[test]
fn cores_are_read_off_the_refutation() {
    let result = script(
        "(declare-const x Int) (declare-const p Bool) (declare-const q Bool)
        (assert (! (> x 2) :named big)) (assert (! (=> q (< x 9)) :named idle)) (assert (! (=> p (! (< x 0) :named |is low|)) :named link))
        (check-sat-assuming ((not q) p)) (get-unsat-core) (get-unsat-assumptions) (get-model)
        (check-sat) (get-assignment) (get-unsat-core)",
    );
    let lines: Vec<&str> = result.out.lines().collect();
    assert_eq!(lines[..3], ["unsat", "(big link)", "(p)"]);
    assert!(lines[3].starts_with("(error \"line 3 column") && lines[6].starts_with("(error"));
    assert_eq!(lines[4..6], ["sat", "((big true) (idle true) (|is low| false) (link true))"]);
    assert_eq!(result.status, 0);
}

#[test]
fn a_name_under_a_second_annotation_is_in_the_core() {
    let result = script(
        "(declare-const x Int) (declare-const p Bool) (assert (! (! (> x 0) :named a) :weight 1)) (assert (=> p (< x 0)))
        (check-sat-using (then simplify smt)) (check-sat p) (get-unsat-core) (get-unsat-assumptions)",
    );
    assert_eq!(result.out, "sat\nunsat\n(a)\n(p)\n");
}

#[test]
fn a_term_of_sort_real_has_a_real_value() {
    let start = "(declare-const x Int) (define-fun two () Real 2) (assert (= x 3)) (check-sat)";
    for (term, value) in [
        ("(to_real x)", "3.0"),
        ("(/ 4 2)", "2.0"),
        ("(+ x 1.0)", "4.0"),
        ("(- two)", "(- 2.0)"),
        ("(let ((y 1.0)) (* y x))", "3.0"),
        ("(ite (< x 1.5) 1 2)", "2"),
        ("(to_int 2.0)", "2"),
    ] {
        let result = script(&format!("{start} (get-value ({term})) (eval {term} :completion true)"));
        assert_eq!(result.out, format!("sat\n(({term} {value}))\n{value}\n"));
    }
}

#[test]
fn a_printed_model_defines_a_solution() {
    let assertion = "(assert (and (> (f 1 p) (f n (not p)) r 0) (< r 1) (< n 0) p))";
    let result = script(&format!(
        "(declare-fun f (Int Bool) Real) (declare-const n Int) (declare-const r Real) (declare-const p Bool) (declare-const unused Int) {assertion} (check-sat) (get-model)"
    ));
    let definitions = result.out.strip_prefix("sat\n(").unwrap().strip_suffix(")\n").unwrap();
    assert_eq!(script(&format!("{definitions} {assertion} (assert (= unused 0)) (check-sat)")).out, "sat\n");
}

#[test]
fn a_printed_proof_is_a_certificate() {
    let text = "(declare-const x Real) (assert (< x 0 x)) (check-sat) (get-proof)";
    let out = script(text).out;
    let certificate =
        out.strip_prefix("unsat\n(proof \"").unwrap().strip_suffix("\")\n").unwrap().replace("\"\"", "\"");
    assert_eq!(
        farkas::Problem::parse("p.smt2", text).unwrap().check(certificate.as_bytes()).to_string(),
        "valid unsat"
    );
}

#[test]
fn objectives_are_optimised_in_order() {
    let result = script(
        "(declare-const x Int) (declare-const y Real) (declare-const z Int) (assert (or (< x 3) (= (* 2 x) 14))) (assert (>= (* 2 y) x))
        (maximize x) (minimize y) (maximize (+ z x)) (check-sat) (get-objectives) (get-value (y))",
    );
    assert_eq!(result.out, "sat\n(objectives\n  (x 7)\n  (y (/ 7.0 2.0))\n  ((+ z x) oo)\n)\n((y (/ 7.0 2.0)))\n");
}

#[test]
fn a_bad_assertion_ends_the_script() {
    let result = script("(declare-const x Int)\n(check-sat)\n(assert (> x y))\n(check-sat)");
    assert_eq!(result.out, "sat\n(error \"line 3 column 14: the name `y` is not declared\")\n");
    assert_eq!(result.status, 2);
}

#[test]
fn a_wrong_status_is_reported() {
    let result = script("(set-info :status unsat) (check-sat) (check-sat)");
    assert_eq!((result.out.as_str(), result.status), ("sat\nsat\n", 1));
    assert_eq!(result.err.matches("states :status unsat, but the checked answer is sat").count(), 1);
}
