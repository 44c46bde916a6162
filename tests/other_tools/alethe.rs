//! Alethe.

use std::io::Read;

use crate::{check, damaged, farkas, file, place, reported};

const PROBLEM: &str = "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const c U)(declare-fun f (U) U)
(declare-const x Int)(declare-const y Int)(declare-const r Real)(declare-const p Bool)(declare-const q Bool)
(assert (and p q))(assert (= a b))(assert (= c b))(assert (< (- x y 1) 0))(assert false)(check-sat)";

/// The steps stand on line 2 of a proof that holds without them.
fn with(steps: &str) -> crate::Run {
    let start = "(assume pq (and p q))(assume ab (= a b))(assume bc (= b c))(assume no false)";
    check(PROBLEM, format!("{start}\n{steps}\n(step end (cl) :rule resolution :premises (no))"))
}

#[test]
fn real_proofs_are_valid() {
    check(file("mixed.smt2"), file("cvc5.alethe.gz")).is(0, "valid unsat", "re-proved");
    check(file("mixed.smt2"), file("cvc5-dsl.alethe.gz")).proves("unsat");
}

#[test]
fn divisibility_products_and_several_queries() {
    for (name, claims) in [("divis", "unsat"), ("nra2", "unsat"), ("al-push", "unsat, unsat")] {
        check(reported(&format!("{name}.smt2")), reported(&format!("{name}.alethe"))).proves(claims);
    }
}

#[test]
fn each_proof_has_the_assertions_and_names_of_its_own_query() {
    let problem = "(push 1)(declare-const x Int)(assert (< x x))(check-sat)(pop 1)(check-sat)
        (declare-const x Bool)(define-fun y () Bool (not x))(assert x)(assert y)(check-sat)";
    let first = "unsat\n((assume a (< x x))(step b (cl (not (< x x))) :rule la_generic :args (1))
        (step c (cl) :rule resolution :premises (a b)))\n";
    let output =
        format!("{first}sat\n()\nunsat\n(assume a x)\n(assume b y)(step c (cl) :rule resolution :premises (a b))");
    check(problem, &output).proves("unsat, sat, unsat");
    check(problem, damaged(&output, "sat\n()\n", first)).is_invalid("evidence:5");
    check(problem, damaged(&output, "b y", "b (not y)")).is_invalid("evidence:8");
    let unknown = damaged(&output, "la_generic", "magic");
    check(problem, &unknown).is(3, "incomplete", "unknown, sat, unsat");
    crate::check_with(problem, &unknown, &["--prove"]).proves("unsat, sat, unsat");
}

/// No rule panics on a clause or premises of a shape that it does not expect, or accepts an empty clause from nothing.
#[test]
fn odd_steps_get_a_verdict() {
    let problem = farkas::Problem::parse("p.smt2", &damaged(PROBLEM, "(assert false)", "")).unwrap();
    let start =
        "(assume pq (and p q))(assume ab (= a b))(step two (cl p (not p)) :rule tautology)(step gone (cl) :rule magic)";
    let rules = "resolution and trans cong la_generic ac_simp la_disequality hole subproof let magic";
    let clauses = [
        "",
        "false",
        "(not true)",
        "p",
        "(= 1 2)",
        "(= (+ x 1) 2)",
        "(= p (not p))",
        "(= a b) (= x 0)",
        "(distinct a a a)",
    ];
    for rule in rules.split(' ') {
        for clause in clauses {
            for rest in ["", ":premises (ab)", ":premises (two pq)", ":premises (gone)", ":args ()", ":args (0)"] {
                let step = format!("(step s (cl {clause}) :rule {rule} {rest})");
                for steps in [step.clone(), format!("(anchor :step s)(assume s.a p){step}")] {
                    assert!(!problem.check(format!("{start}{steps}").as_bytes()).is_valid(), "{steps}");
                }
            }
        }
    }
    check(PROBLEM, "(assume h (and p q))\n(step t1 (cl) :rule trans)").is_invalid("evidence:2: step t1");
}

/// Each row is a step that holds, and a change after which it does not.
#[test]
fn each_means_accepts_what_holds_and_no_more() {
    for (step, old, new) in [
        ("(cl q) :rule and :premises (pq)", "(cl q)", "(cl (not q))"),
        ("(cl q) :rule and :premises (pq)", " :premises (pq)", ""),
        ("(cl (not (xor p q)) p q) :rule xor_pos1", "p q) :rule", "p) :rule"),
        ("(cl (not (ite p q false)) p false) :rule ite_pos1", "p false) :rule", "(not p) false) :rule"),
        ("(cl (and p q) (not p) (not q)) :rule and_neg", "(not q)", "q"),
        ("(cl (= c a)) :rule trans :premises (ab bc)", "ab bc", "ab"),
        ("(cl (= (f b) (f a))) :rule cong :premises (ab)", "(f b)", "(f c)"),
        ("(cl (not (= a b)) (= (f a) (f b))) :rule eq_congruent", "(not (= a b))", "(= a b)"),
        ("(cl (= (+ x 1) (+ x 1))) :rule refl", "(+ x 1))", "(+ 1 x))"),
        ("(cl (not (< x 1)) (<= (* 2 x) 0)) :rule la_generic :args (2 1)", "(2 1)", "(1 1)"),
        ("(cl (not (< x 1)) (<= x 0)) :rule la_generic :args (1 1)", "(< x 1)) (<= x", "(< r 1)) (<= r"),
        ("(cl (not (= x 1)) (not (= 2 x))) :rule la_generic :args (1 1)", "(= 2 x)", "(= x 2)"),
        ("(cl (not (<= (* 3 x) 2)) (< x 1)) :rule la_generic :args ((div 1 3) 1)", "(div 1 3)", "(div 1 2)"),
        ("(cl (= (or p (or q p)) (or p q))) :rule ac_simp", "(or p q))", "p)"),
        ("(cl (= (* 2 (+ x y)) (+ y x y x))) :rule poly_simp", "y x y x", "y x y"),
        ("(cl (= (> x y) (>= (- x y) 1))) :rule hole", "y) 1)", "y) 2)"),
        ("(cl (= (<= (ite p 1 0) r) (ite p (<= 1 r) (<= 0 r)))) :rule hole", "(<= 0 r)", "(< 0 r)"),
        (
            "(cl (= (distinct a b c) (and (not (= b a)) (not (= a c)) (not (= c b))))) :rule distinct_elim",
            "(= c b)",
            "(= c a)",
        ),
        ("(cl (= p (and p (ite q (= x (ite q x y)) (= y (ite q x y)))))) :rule ite_intro", "(= y (ite", "(= x (ite"),
        ("(cl (or (= r 0) (not (<= r 0)) (not (<= 0 r)))) :rule la_disequality", "(= r 0)", "(= r 1)"),
        ("(cl (not (= (* 2 x) (+ (* 4 y) 1))) (< x y)) :rule lia_generic", "y) 1)", "y) 2)"),
        ("(cl (= (f a) (f c))) :rule hole :premises (ab bc)", "ab bc", "bc"),
        ("(cl (= ((_ divisible 3) x) (= (mod x 3) 0))) :rule hole", "divisible 3", "divisible 6"),
        ("(cl (=> (and (> r 0) (< x 0)) (< (* r x) 0))) :rule la_mult_sign", "(< x 0)", "(<= x 0)"),
        ("(cl (and p q) q) :rule resolution :premises (pq)", "(and p q) q", "q"),
    ] {
        with(&format!("(step s {step})")).proves("unsat");
        with(&format!("(step s {})", damaged(step, old, new))).is_invalid("evidence:2: step s");
    }
}

#[test]
fn subproofs_keep_their_assumptions_and_names() {
    let proof = "(anchor :step s)(assume s.a (or p q))(assume s.b (not p))(step s.1 (cl p q) :rule or :premises (s.a))\
        (step s.2 (cl q) :rule resolution :premises (s.1 s.b))(step s (cl (not (or p q)) (not (not p)) q) :rule subproof :discharge (s.a s.b))";
    with(proof).proves("unsat");
    with(&damaged(proof, "(not (not p)) q", "q")).is_invalid("does not discharge");
    with(&damaged(proof, "(s.1 s.b)", "(s.1)")).is_invalid("step s.2");
    with(&damaged(proof, "(step s (cl", "(step t (cl")).is_invalid("no subproof of this name");
    with(&format!("{proof}(step t (cl q) :rule resolution :premises (s.2))")).is_invalid("no earlier step `s.2`");
    with("(anchor :step s)").is_invalid("never closed");
}

#[test]
fn verit_lets_substitute_on_one_side() {
    let problem =
        "(declare-const x Int)(declare-const y Int)(assert (let ((x y) (y x)) (< x y)))(assert (< x y))(check-sat)";
    let proof =
        "unsupported\nunsat\n(assume h1 (! (let ((x y)(y x)) (! (< x y) :named @p_2)) :named @p_1))\n(assume h2 @p_2)
(anchor :step t :args ((:= x y) (:= y x)))
(step t.1 (cl (= y x)) :rule refl)
(step t.2 (cl (= @p_2 (< y x))) :rule cong :premises (t.1))
(step t (cl (= @p_1 (< y x))) :rule let)
(step u (cl (not @p_1) (not @p_2)) :rule la_generic :args (1 1))
(step v (cl) :rule th_resolution :premises (h1 h2 u))";
    check(problem, proof).proves("unsat");
    check(problem, damaged(proof, "(= y x)) :rule", "(= y y)) :rule")).is_invalid("step t.1");
    check(problem, damaged(proof, "(= @p_1 (< y x))", "(= @p_1 (< x y))")).is_invalid("step t:");
}

#[test]
fn an_assumption_is_an_assertion_however_it_is_grouped() {
    with("(assume s (< (- (- x y) 1) 0))").proves("unsat");
    with("(assume s (< (- (- x y) 2) 0))").is_invalid("is not asserted");
    with("(assume s p)").is_invalid("is not asserted");
}

#[test]
fn a_hole_that_breaks_a_symmetry_is_discharged_unless_there_is_none() {
    let problem = "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const t U)(declare-fun p (U) Bool)
        (assert (or (= t a) (= t b)))(assert (p a))(assert (p b))(assert (not (p t)))(check-sat)";
    let proof = "(assume pa (p a))(assume pt (not (p t)))
        (step s (cl (= t a)) :rule hole :args (\"THEORY_LEMMA\" \"THEORY_UF\"))
        (step c (cl (= (p t) (p a))) :rule cong :premises (s))
        (step e (cl (p t) (not (p a))) :rule equiv2 :premises (c))
        (step end (cl) :rule resolution :premises (e pa pt))";
    check(problem, proof).is(0, "valid unsat", "justified 1 step by symmetry");
    check(damaged(problem, "(assert (p b))", ""), proof).is(3, "incomplete", "symmetry breaking: s");
}

#[test]
fn what_cannot_be_judged_is_incomplete_by_name() {
    let symmetry = "(step s (cl (or (= c a) (= c b))) :rule hole :args (\"THEORY_LEMMA\" \"THEORY_UF\"))";
    with(symmetry).is(3, "incomplete", "symmetry breaking: s");
    with(&damaged(symmetry, "(= c b)", "p")).is_invalid("is false");
    let unknown =
        "(step s (cl p q) :rule magic)(step t (cl q) :rule magic)(step u (cl q p) :rule reordering :premises (s))";
    with(unknown).is(3, "incomplete", "2 of rule `magic`, which is not known here: s, t");
    with(&damaged(unknown, "(cl q p)", "(cl p)")).is_invalid("step u");
}

#[test]
fn malformed_proofs_are_invalid() {
    for (steps, detail) in [
        ("(step s (cl p) :rule resolution :premises (s))", "no earlier step `s`"),
        ("(step pq (cl true) :rule true)", "the same name"),
        ("(step s (cl z) :rule hole)", "`z` is not declared"),
        ("(step s (cl (+ x 1)) :rule hole)", "is not Boolean"),
        ("(step s (cl (= p x)) :rule hole)", "has sort"),
        ("(step s (cl (! @p_1 :named @p_1) @p_1) :rule hole)", "is not declared"),
        ("(step s (cl true) :rule true", "expected"),
        ("(step s (cl (true p)) :rule hole)", "is no function"),
        ("stray", "expected a command"),
    ] {
        with(steps).is_invalid(detail);
    }
    with(&format!("(step s (cl {}true{}) :rule true)", "(not ".repeat(200_000), ")".repeat(200_000))).proves("unsat");
}

/// With its first literal negated, a step of a real proof fails, or else still holds and lets a later one fail.
#[test]
fn a_damaged_step_spoils_a_real_proof() {
    let mut proof = String::new();
    flate2::read::GzDecoder::new(&file("cvc5.alethe.gz")[..]).read_to_string(&mut proof).unwrap();
    let units: Vec<&str> = proof
        .lines()
        .filter(|line| line.contains("(cl (= ") && !line.contains(":rule refl") && !line.contains("bind"))
        .collect();
    assert!(units.len() > 40);
    for line in units.into_iter().step_by(7) {
        let place = place(file("mixed.smt2"), damaged(&proof, line, &damaged(line, "(cl (= ", "(cl (distinct ")));
        farkas(place.path(), &["check", "problem", "evidence"]).is_invalid("");
    }
}
