//! Being started as tools start z3 and cvc5.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::scratch::Scratch;

const SCRIPT: &str = "(declare-const n Int) (assert (< 0 (* 2 n) 2)) (check-sat)";

fn linked() -> Scratch {
    let scratch = Scratch::with(&[("p.smt2", SCRIPT), ("goal.lp", SCRIPT)]);
    scratch.sh("ln -s $(which farkas) z3; ln -s $(which farkas) cvc5").exits(0);
    scratch
}

/// The least solution has numbers of sixteen digits.
const HARD: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int)
    (assert (= (+ (* x x x) (* y y y) (* z z z)) 33)) (check-sat)";

#[test]
fn the_flags_of_both_solvers_are_taken() {
    let scratch = linked();
    for command in [
        "farkas p.smt2",
        "farkas p.smt2 --expect unsat -o c --limit digits=9",
        "farkas -in -smt2 < p.smt2",
        "farkas -smt2 -T:50 -t:50000 goal.lp",
        "farkas --lang smt2 --incremental --tlimit=50000 --produce-models < p.smt2",
        "./z3 -smt2 model=true -file:p.smt2",
        "./cvc5 -L smt2.6 -i --tlimit-per 50000 p.smt2",
        "./cvc5 < p.smt2",
    ] {
        let run = scratch.sh(command).exits(0);
        assert_eq!((run.out.as_str(), run.err.as_str()), ("unsat\n", ""), "{command}");
    }
    for command in ["farkas smt.random_seed=42 -st p.smt2", "./cvc5 --seed 42 --nl-ext-tplanes p.smt2"] {
        assert_eq!(scratch.sh(command).exits(0).complains("ignored").complains("seed=42").out, "unsat\n");
    }
    scratch.sh("./z3 -version").exits(0).prints("Z3 version ").prints("farkas");
    scratch.sh("./cvc5 --version").exits(0).prints("This is cvc5 version ").prints("farkas");
    assert!(scratch.sh("farkas --version").exits(0).out.starts_with("farkas "));
}

#[test]
fn a_slip_or_another_question_is_wrong_usage() {
    let scratch = linked();
    for (command, cause) in [
        ("farkas slove p.smt2", "solve"),
        ("farkas slove", "solve"),
        ("farkas p.smt2 --expct sat", "--expct"),
        ("farkas -T:soon p.smt2", "time limit"),
        ("./z3 opt.priority=box p.smt2", "changes the question"),
        ("./z3 -wcnf p.smt2", "not read"),
        ("./cvc5 --lang sygus p.smt2", "SMT-LIB"),
        ("./z3 missing.smt2", "missing.smt2"),
    ] {
        assert_eq!(scratch.sh(command).exits(2).complains(cause).out, "", "{command}");
    }
}

#[test]
fn each_client_gets_the_responses_that_it_expects() {
    let scratch = linked();
    scratch
        .write("q.smt2", "(set-option :smt.mbqi false) (echo \"done\") (declare-const p Bool) (assert p) (check-sat)");
    for (command, out) in [
        ("farkas solve", "unsupported\n\"done\"\nsat\n"),
        ("./z3", "done\nsat\n"),
        ("./cvc5", "\"done\"\nsat\n"),
        ("./z3 smtlib2_compliant=true", "success\n\"done\"\nsuccess\nsuccess\nsat\n"),
        ("./z3 -model", "done\nsat\n(\n  (define-fun p () Bool true)\n)\n"),
    ] {
        assert_eq!(scratch.sh(&format!("{command} q.smt2")).exits(0).out, out, "{command}");
    }
}

#[test]
fn a_time_limit_gives_unknown_which_is_no_failure_for_a_link() {
    let scratch = linked();
    scratch.write("hard.smt2", HARD);
    for (command, status) in [("farkas -t:50", 3), ("./z3 -T:0.05", 0), ("./cvc5 --tlimit=50 <", 0)] {
        assert_eq!(scratch.sh(&format!("{command} hard.smt2")).exits(status).out, "unknown\n");
    }
}

#[test]
fn the_evidence_folder_holds_what_was_answered_even_after_a_kill() {
    let scratch = linked();
    scratch.sh("FARKAS_EVIDENCE=kept/all ./z3 p.smt2").exits(0);
    let mut command = scratch.command("FARKAS_EVIDENCE=kept/all exec ./z3 -in");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    write!(input, "(push) {SCRIPT} (pop) (check-sat) {HARD}").unwrap();
    assert_eq!(output.lines().take(2).map(Result::unwrap).collect::<Vec<String>>(), ["unsat", "sat"]);
    child.kill().and_then(|()| child.wait()).unwrap();

    scratch.sh("farkas batch kept --jsonl r").exits(0);
    let claims: Vec<String> = scratch.records("r").iter().map(|record| record["claims"].to_string()).collect();
    assert_eq!(claims, [r#"["unsat"]"#, r#"["unsat","sat"]"#]);
    scratch.sh("FARKAS_EVIDENCE=p.smt2 ./z3 p.smt2").exits(2).complains("cannot write");
}
