//! `farkas solve` and `farkas-check`: first lines, exit statuses and stored certificates.

use std::fs;

use crate::run;

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn a_stored_certificate_checks_and_is_reproducible() {
    for (name, claim) in [
        ("simplex-conflict.ineq", "unsat"),
        ("gomory-optimum.ineq", "optimal 8"),
        ("ray.ineq", "unbounded"),
        ("equality-logic.smt2", "sat, unsat"),
        ("queens-3.cnf", "unsat"),
    ] {
        let folder =
            folder(&[(name, &fs::read_to_string(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap())]);
        for output in ["a.cert", "b.cert", "c.cert.gz"] {
            let solved = run(folder.path(), &format!("farkas solve {name} -o {output}"), "");
            assert!(solved.status == 0 && solved.out.starts_with(&claim.replace(", ", "\n")), "{}", solved.out);
            for checker in ["farkas-check", "farkas check"] {
                let checked = run(folder.path(), &format!("{checker} {name} {output}"), "");
                assert_eq!((checked.status, checked.out), (0, format!("valid {claim}\n")));
            }
        }
        let bytes = |name: &str| fs::read(folder.path().join(name)).unwrap();
        assert_eq!(bytes("a.cert"), bytes("b.cert"));
        assert_eq!(bytes("c.cert.gz")[..2], [0x1f, 0x8b]);
    }
}

#[test]
fn no_truncation_of_a_certificate_is_valid() {
    let text = include_str!("../../examples/equality-logic.smt2");
    let (problem, solution) = (farkas::Problem::parse("p.smt2", text).unwrap(), crate::solve("p.smt2", text, "auto"));
    let whole = solution.certificate().trim_end().as_bytes();
    (0..whole.len()).for_each(|length| assert!(problem.check(&whole[..length]).to_string().starts_with("invalid\n")));
    let folder = folder(&[("p.smt2", text), ("cut.cert", &solution.certificate()[..whole.len() - 5])]);
    assert_eq!(run(folder.path(), "farkas-check p.smt2 cut.cert", "").status, 1);
    assert_eq!(run(folder.path(), "farkas-check p.smt2 missing.cert", "").status, 2);
}

#[test]
fn expectations_and_json() {
    let folder = folder(&[("p.ineq", "maximize x\n2x <= 21")]);
    for (expectation, status) in [("optimal", 0), ("unbounded", 1), ("sat", 1)] {
        assert_eq!(
            run(folder.path(), &format!("farkas solve p.ineq -o p.cert --expect {expectation}"), "").status,
            status
        );
        assert_eq!(
            run(folder.path(), &format!("farkas-check p.ineq p.cert --expect {expectation}"), "").status,
            status
        );
    }
    let json = |line: &str| serde_json::from_str::<serde_json::Value>(&run(folder.path(), line, "").out).unwrap();
    assert_eq!(json("farkas solve p.ineq --json")["model"]["x"], "21/2");
    assert_eq!(json("farkas-check p.ineq p.cert --json")["claims"][0], "optimal 21/2");
}

#[test]
fn an_unreadable_problem_is_named_with_line_and_cause() {
    let folder = folder(&[("p.ineq", "x >= 0\nx + <= 1")]);
    for line in ["farkas solve p.ineq", "farkas-check p.ineq p.ineq"] {
        let result = run(folder.path(), line, "");
        assert_eq!((result.status, result.out.as_str()), (2, ""));
        assert!(result.err.starts_with("error: p.ineq:2:5: expected a number, a name or `(`"), "{}", result.err);
    }
}

#[test]
fn a_method_that_does_not_apply_says_why() {
    let result = run(folder(&[]).path(), "farkas solve - --method simplex", "int x\n1 <= 3x <= 2");
    assert_eq!((result.status, result.out.as_str()), (3, "unknown\n"));
    assert!(result.err.contains("works over the rationals"), "{}", result.err);
}

/// Random clauses of three literals, too many to have a solution, and with no structure that would shorten the proof.
fn hard_clauses() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut literal = || random.i32(1..=1000) * if random.bool() { 1 } else { -1 };
    let clauses: String = (0..5000).map(|_| format!("{} {} {} 0\n", literal(), literal(), literal())).collect();
    format!("p cnf 1000 5000\n{clauses}")
}

#[test]
fn the_time_limit_gives_unknown_and_keeps_the_old_certificate() {
    let strip = "int x, y\n1 <= 3x - 3y <= 2\nz >= 1000000000000x";
    let folder = folder(&[("p.cnf", &hard_clauses()), ("p.ineq", strip), ("old.cert", "old")]);
    for problem in ["p.cnf", "p.ineq --method branch-and-bound"] {
        let result = run(folder.path(), &format!("farkas solve {problem} --timeout 0.2 -o old.cert"), "");
        assert_eq!((result.status, result.out.as_str()), (3, "unknown\n"));
        assert!(result.err.contains("the search was stopped"), "{}", result.err);
    }
    assert_eq!(fs::read_to_string(folder.path().join("old.cert")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
