//! What scripts hold beyond our part of the standard: z3's spellings, soft assertions, and other theories.

use farkas::{Options, Problem};

use crate::protocol::script;

const DECLARED: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const n Int) (declare-const r Real)
    (declare-const a (Array Int Int)) (declare-const v (_ BitVec 1)) (declare-const w (_ BitVec 1)) (declare-const s String)
    (declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T)))))) (declare-const l (List Int))
    (declare-datatypes () ((Colour red (green)))) (declare-const c Colour)";

fn problem(commands: &str) -> Result<Problem, farkas::Error> {
    Problem::parse("p.smt2", &format!("{DECLARED}\n{commands} (check-sat)"))
}

/// The claim, which the stored certificate must prove as well.
fn answer(commands: &str) -> String {
    let problem = problem(commands).unwrap_or_else(|error| panic!("{commands}\n{error}"));
    let solution = problem.solve(&Options::default());
    assert_eq!(problem.check(solution.certificate().as_bytes()).claims(), solution.claims(), "{commands}");
    solution.claims().join(", ")
}

#[test]
fn each_spelling_means_what_it_does_in_z3() {
    for (spelled, meaning) in [
        ("(implies p q)", "(or (not p) q)"),
        ("(if p q and)", "(or q (not p))"),
        ("or", "false"),
        ("(= (** n 2) 4)", "(= (* n n) 4)"),
        ("(= (** n 0) 1)", "true"),
        ("(= (rem 7 (- 4)) (- 3) (* 3 (rem (- 7) (- 4))) (- (rem (- 7) 4) 4))", "true"),
        ("(= (rem n 0) (mod n 0))", "true"),
        ("(= (+ p (* 2 q)) 2)", "(and q (not p))"),
        ("((_ at-most 1) p q)", "(not (and p q))"),
        ("((_ at-least 2) p q false)", "(and p q)"),
        ("((_ pble 2 3 -1) p q)", "(or q (not p))"),
        ("((_ pbge 3 2 1) p q)", "(and p q)"),
        ("((_ pbeq 1 2 1) p q)", "(and q (not p))"),
    ] {
        assert_eq!(answer(&format!("(assert (xor {spelled} {meaning}))")), "unsat", "{spelled}");
    }
    assert_eq!(answer("(declare-fun rem (Int Int) Int) (assert (= (rem 7 4) 9))"), "sat");
}

/// Each of these has no model, though it would have one if the other theory's symbols could be anything.
#[test]
fn no_model_is_found_or_accepted_for_what_is_set_aside() {
    let nothing = r#"{"farkas":1}
{"claim":{"sat":{"model":{"values":{}}}}}"#;
    for commands in [
        "(assert (forall ((x Int)) (= x 0)))",
        "(assert (not (exists ((x Int)) (= x 1))))",
        "(assert (not (= (select (store a 0 1) 0) 1)))",
        "(declare-const u (_ BitVec 1)) (assert (distinct u v w))",
        "(assert (= #b0 #b1))",
        "(assert (= (str.len \"ab\") 0))",
        "(assert (= red green))",
        "(assert (not (or ((_ is red) c) (is-green c))))",
        "(assert (= 0 (match l ((nil 1) ((cons h t) (+ 1 (abs h)))))))",
        "(define-fun-rec f ((x Int)) Int (+ 1 (f x)))",
        "(define-funs-rec ((f () Int) (g () Int)) ((+ g 1) f))",
        "(assert (not (fp.isNaN (_ NaN 8 24))))",
        "(assert (= (exp r) 0))",
        "(assert (= (^ 2 r) 0))",
        "(define-fun f ((x Int)) Bool (exists ((y Int)) (= x y))) (assert (not (f 1)))",
    ] {
        assert_eq!(answer(commands), "unknown", "{commands}");
        let verdict = problem(commands).unwrap().check(nothing.as_bytes());
        assert!(!verdict.is_valid() && verdict.to_string().contains("set aside"), "{commands}: {verdict}");
    }
    assert_eq!(answer("(assert (<= 0 (select a 0) 5)) (maximize (select a 0))"), "unknown");
}

#[test]
fn nor_is_one_accepted_as_a_change_to_an_earlier_model() {
    let problem = problem("(check-sat) (assert (or p (forall ((x Int)) (= x 0))))").unwrap();
    let certificate = r#"{"farkas":2}
{"claim":{"sat":{"model":{"values":{}}}}}
{"claim":{"sat_after":{"changes":{"values":{}}}}}"#;
    assert!(problem.check(certificate.as_bytes()).to_string().starts_with("incomplete\nevidence:3: "));
}

/// Each of these has a model, which a careless reading as uninterpreted would lose.
#[test]
fn setting_aside_makes_no_contradiction() {
    for commands in [
        "(define-fun f ((x Int)) Bool (exists ((y Int)) (< 0 y x))) (assert (f 2)) (assert (not (f 1)))",
        "(assert (let ((k 2)) (exists ((y Int)) (< 0 y k)))) (assert (let ((k 1)) (not (exists ((y Int)) (< 0 y k)))))",
        "(define-fun f ((x Int)) Bool (exists ((y Int)) (= y x))) (assert (and (f 1) (f 2)))",
        "(assert (and (exists ((y Int)) (= y 1)) (exists ((y Int)) (= y 2)) (not (forall ((y Int)) (= y 1)))))",
        "(assert (exists ((x Int) (y Int)) (and (< x y) (exists ((x Int)) (> x y)))))",
        "(assert (not (= ((_ extract 0 0) #b01) ((_ extract 1 1) #b01))))",
        "(declare-const |#b0| (_ BitVec 1)) (assert (not (= |#b0| #b0)))",
        "(assert (not (is_int (seq.nth (seq.unit 2.0) 5))))",
        "(assert (not (= (seq.nth (seq.unit 2.0) 5) (seq.nth (seq.unit 2) 5))))",
        "(assert (< 0 (^ 2 n) 1))",
        "(assert (not (= (^ r 0) 1)))",
    ] {
        assert_eq!(answer(commands), "unknown", "{commands}");
    }
}

#[test]
fn the_rest_is_still_answered() {
    for (commands, expected) in [
        ("(assert (forall ((x Int)) (! (> x n) :pattern ((select a x))))) (assert (< n n))", "unsat"),
        ("(assert (not (forall ((x Int) (y Int)) (=> (< x y) (forall ((z Int)) (<= (+ x z 1) (+ y z)))))))", "unsat"),
        ("(assert (exists ((x Int)) (< n x (+ n 1))))", "unsat"),
        ("(assert (= n 1)) (assert (> (select a n) (select a 1)))", "unsat"),
        ("(assert (< 0 (head l) 1))", "unsat"),
        ("(assert (= l (as nil (List Int)))) (assert (not (= (cons 1 l) (cons 1 (as nil (List Int))))))", "unsat"),
        ("(assert (= a ((as const (Array Int Int)) 0))) (assert (and p (not p)))", "unsat"),
        ("(assert (> r 2)) (assert (not (= (^ r 0) 1)))", "unsat"),
        ("(assert (> n 0))", "sat"),
        ("(push) (assert (bvult v w)) (check-sat) (pop)", "unknown, sat"),
        ("(push) (declare-const x Int) (check-sat) (pop) (declare-const x String) (assert (= x s))", "sat, unknown"),
        ("(declare-fun select (Int) Int) (assert (= (select 1) 2))", "sat"),
    ] {
        assert_eq!(answer(commands), expected, "{commands}");
    }
}

#[test]
fn a_misspelt_name_or_a_wrong_sort_stays_an_error() {
    for (commands, cause) in [
        ("(assert (forall ((x Int)) (> y 0)))", "`y` is not declared"),
        ("(assert (and (forall ((x Int)) p) (> x 0)))", "`x` is not declared"),
        ("(assert (forall ((x Int)) x))", "where Bool is expected"),
        ("(assert (forall ((x Nat)) p))", "the sort `Nat` is not declared"),
        ("(assert (= (selct a 0) 1))", "`selct` is not declared"),
        ("(assert (= bv1 bv2))", "`bv1` is not declared"),
        ("(assert (= (select a p) 1))", "where Int is expected"),
        ("(assert (= (select n 0) 1))", "do not fit"),
        ("(assert (> s 0))", "where a number is expected"),
        ("(assert (bvult v n))", "where [BitVec] is expected"),
        ("(assert (= l nil))", "(as NAME SORT)"),
        ("(assert (= c blue))", "`blue` is not declared"),
        ("(assert (match c ((red p) (green 1))))", "in `match`"),
        ("(define-fun-rec f ((x Int)) Int (g x))", "`g` is not declared"),
        ("(assert ((_ pble 1 1) p q))", "wrong number of indices"),
        ("(assert (> p 0))", "where a number is expected"),
        ("(assert-soft p :wieght 2)", "expected :weight"),
    ] {
        let error = problem(commands).err().unwrap_or_else(|| panic!("{commands}")).to_string();
        assert!(error.contains(cause), "{commands}: {error}");
    }
}

#[test]
fn unknown_says_what_was_set_aside() {
    let run = script("(declare-const n Int)\n(assert (> n 0))\n(assert (forall ((x Int)) (> x n)))\n(check-sat)");
    assert_eq!((run.out.as_str(), run.status), ("unknown\n", 3));
    assert!(run.err.contains("line 3 is set aside: `forall` needs quantifiers"), "{}", run.err);
}

#[test]
fn soft_assertions_lose_the_least_weight_in_each_group() {
    let run = script(
        "(declare-const x Int) (assert (< x 10)) (assert-soft (> x 20) :weight 2 :id g) (assert-soft (< x 0))
        (assert-soft (> x 5) :id g :weight 0.5) (minimize x) (check-sat) (get-objectives)
        (push) (assert-soft (< x 3) :id g :weight 4) (check-sat) (eval (< x 0)) (pop) (check-sat) (eval x)",
    );
    assert_eq!(run.out, "sat\n(objectives\n  (g 2.0)\n  ( 1)\n  (x 6)\n)\nsat\ntrue\nsat\n6\n");
}

#[test]
fn independent_objectives_are_a_query_each() {
    let commands = "(set-option :opt.priority box) (assert (<= 0 n (- 10 r) 10)) (maximize n) (maximize r)";
    assert_eq!(answer(commands), "optimal 10, optimal 10");
    let run = script(&format!("{DECLARED} {commands} (check-sat) (get-objectives)"));
    assert_eq!(run.out, "sat\n(objectives\n  (n 10)\n  (r 10.0)\n)\n");
}
