//! Answers without usable evidence, and `--prove`.

use crate::{check, check_with, damaged, file, reported};

const PROBLEMS: [(&str, &str); 3] = [
    ("infeasible", "Maximize\n x\nSubject To\n a: x <= -1\nEnd"),
    ("unbounded", "Maximize\n x\nSubject To\n a: x >= 1\nEnd"),
    ("optimal 1/3", "Maximize\n x\nSubject To\n a: 3 x <= 1\nEnd"),
];

/// Each answer is right for the claims that are listed with it, and wrong for the others.
#[test]
fn a_status_is_proved_or_refuted() {
    for (answer, right) in [
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "infeasible"),
        ("solution status: infeasible or unbounded\nno solution available\n", "infeasible unbounded"),
        ("Unbounded - objective value 0\n 0 x -5 0\n", "unbounded"),
        ("s mip 1 1 n 0\ni 1 0\nj 1 -5\ne o f\n", "infeasible"),
        (r#"{ "SolutionInfo": { "Status": 5 }}"#, "unbounded"),
        (r#"<CPLEXSolution><header solutionStatusString="integer infeasible"/></CPLEXSolution>"#, "infeasible"),
        ("=infeas=", "infeasible"),
        ("INFEASIBLE\n", "infeasible"),
        ("optimal 0.3333", "optimal 1/3"),
        ("optimal 0.3334", ""),
    ] {
        check(PROBLEMS[0].1, answer).is(3, "incomplete", "--prove");
        for (claim, problem) in PROBLEMS {
            let run = check_with(problem, answer, &["--prove", "--optimal"]);
            if right.contains(claim) {
                run.is(0, &format!("valid {claim}"), "proved by farkas, and not by the file");
            } else {
                run.is_invalid("the file says that");
            }
        }
    }
}

#[test]
fn the_values_at_which_a_solver_stopped_are_no_claim() {
    let (problem, listing) = (reported("cbc-infeasible.mps"), reported("cbc-infeasible.sol"));
    check(&problem, &listing).is(3, "incomplete", "--prove");
    check_with(&problem, &listing, &["--prove"]).proves("infeasible");
    check(PROBLEMS[2].1, "Infeasible - objective value 0\n 0 x 0 0").is_invalid("but lists one");
    check(PROBLEMS[1].1, "Unbounded - objective value 1\n 0 x 1 0").is(0, "valid sat", "--prove");
}

#[test]
fn no_answer_leaves_nothing_to_prove() {
    for (answer, detail) in [
        ("no solution available\n", "no point and no answer"),
        ("Stopped on time (no integer solution - continuous used) - objective value 1\n 0 x 1 0", "no point"),
        ("Status unknown - objective value 0\n 0 x 0 0", "no point"),
        ("s bas 1 1 u u 0\ni 1 b 0 0\nj 1 l 0 0\ne o f\n", "--nopresol"),
    ] {
        check_with(PROBLEMS[1].1, answer, &["--prove"]).is(3, "incomplete", detail);
    }
}

#[test]
fn loosening_never_makes_a_right_status_wrong() {
    let options = ["--prove", "--loosen", "1e-9"];
    check_with(reported("balanced.lp"), "infeasible", &options).is(3, "incomplete", "without --loosen");
    check_with(reported("third.lp"), reported("inf.highs.sol"), &options).is_invalid("there is one");
}

#[test]
fn each_query_of_a_script_and_a_formula_is_proved() {
    let script = "(declare-const x Int)(assert (> x 1))(check-sat)(assert (< x 2))(check-sat)";
    check_with(script, "sat\nunsat", &["--prove"]).proves("sat, unsat");
    check_with(script, "sat ((x 2))\nunsat", &["--prove"]).proves("sat, unsat");
    check_with(script, "sat ((x 1))\nunsat", &["--prove"]).is_invalid("violates");
    check_with(script, "sat\nsat", &["--prove"]).is_invalid("evidence:2: the file says that there is a solution");
    check_with(script, "sat\nunknown (TIMEOUT)", &["--prove"]).is(3, "incomplete", "sat, unknown");
    check_with(file("pigeons.cnf"), "s UNSATISFIABLE", &["--prove"]).proves("unsat");
    check_with(file("pigeons.cnf"), "s SATISFIABLE", &["--prove"]).is_invalid("there is no solution");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let script = reported("other.smt2");
    for (problem, evidence, name, claim) in [
        (&script, reported("other.cpc"), "CPC", "unsat"),
        (&script, "unsat\n((proof (mp (asserted p) (rewrite q) false)))".into(), "z3's proof terms", "unsat"),
        (&script, "(declare-fun x () Int)\n(assume $1)\n(infer rup)".into(), "z3's proof log", "unsat"),
        (&script, "unsat\n(check (# a0 (holds p) (: (holds false) a0)))".into(), "LFSC", "unsat"),
        (&script, "unsat\n(step t1 (let ((a x)) (cl (= a a))) :rule refl)".into(), "cvc5 1.0", "unsat"),
        (&script, "unsat\n(\n(error \"Proof unsupported by Alethe\"))".into(), "could not write", "unsat"),
        (&reported("php.cnf"), reported("php.pbp"), "VeriPB", "unsat"),
        (&PROBLEMS[0].1.into(), "<osrl><status type=\"infeasible\"/></osrl>".into(), "OSrL", "infeasible"),
        (&reported("root.smt2"), reported("root.yices"), "rounds an irrational value", "sat"),
    ] {
        check(problem, &evidence).is(3, "incomplete", name);
        check_with(problem, &evidence, &["--prove"]).is(0, &format!("valid {claim}"), name);
    }
    check_with(damaged(&script, "y)) 2)", "y)) 3)"), reported("other.cpc"), &["--prove"]).is_invalid("there is one");
}

#[test]
fn a_certificate_of_a_presolved_copy_must_at_least_be_right_about_that() {
    let (problem, proof) = (reported("fixed.lp"), reported("fixed.vipr"));
    check(&problem, &proof).is(3, "incomplete", "set presolving maxrounds 0");
    check_with(&problem, &proof, &["--prove"]).proves("optimal 36");
    check_with(&problem, damaged(&proof, "7 32/13", "7 33/13"), &["--prove"]).is_invalid("DualBound_10");
}
