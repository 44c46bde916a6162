//! The program `farkas-check`: what it prints, and its exit status.

use std::process::{Command, Stdio};

const FILES: [(&str, &str); 6] = [
    ("p.ineq", "maximize x \n 2x <= 21"),
    ("none.smt2", "(declare-const x Real)"),
    ("noted.mps", "NAME\nROWS\n N z\nCOLUMNS\n x z 1\nRHS\n r z 1\nENDATA"),
    ("empty", r#"{"farkas":1}"#),
    ("unknown", "{\"farkas\":1}\n{\"claim\":{\"unknown\":{}}}"),
    (
        "c",
        r#"{"farkas":1}
        {"input":{"id":1,"assertion":1}}
        {"claim":{"optimal":{"value":"21/2","model":{"values":{"x":"21/2"}},"fact":1}}}"#,
    ),
];

/// The exit status, then standard output and standard error.
fn run(arguments: &[&str], output: Stdio) -> String {
    run_among(&FILES, arguments, output)
}

pub(crate) fn run_among(files: &[(&str, &str)], arguments: &[&str], output: Stdio) -> String {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_farkas-check"));
    let done = command.args(arguments).current_dir(&folder).stdout(output).output().unwrap();
    format!("{} {}", done.status.code().unwrap(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

#[test]
fn each_outcome_has_its_status() {
    for (arguments, start) in [
        ("p.ineq c", "0 valid optimal 21/2\n"),
        ("--json p.ineq c", r#"0 {"claims":["optimal 21/2"],"details":[],"notes":[],"verdict":"valid"}"#),
        ("p.ineq empty", "1 invalid\nempty:1: the certificate ends"),
        ("p.ineq unknown --expect sat", "3 incomplete\nthe claims are unknown\n"),
        ("none.smt2 empty", "3 incomplete\nthe problem has no query"),
        ("noted.mps unknown", "3 incomplete\nthe claims are unknown\nnote: "),
        ("p.ineq c --limit=bytes=30", "3 incomplete\nc:2: past the limit of 30 bytes"),
        ("p.ineq missing", "2 error: missing: "),
        ("p.ineq", "2 error: expected a problem and a certificate\nUsage: "),
        ("p.ineq c c", "2 error: expected a problem"),
        ("p.ineq c --trust", "2 error: invalid option '--trust'"),
        ("p.ineq c --limit patience=1", "2 error: there is no limit"),
        ("p.ineq c --expect sat --expect optimal", "2 error: --expect is given twice"),
        ("-h", "0 Usage: farkas-check"),
        ("--version", "0 farkas-check "),
    ] {
        let printed = run(&arguments.split(' ').collect::<Vec<_>>(), Stdio::piped());
        assert!(printed.starts_with(start), "{arguments}: {printed}");
    }
}

#[test]
fn another_claim_than_the_expected_one_fails() {
    let expecting = |claim| run(&["p.ineq", "c", "--expect", claim], Stdio::piped());
    for claim in ["optimal 21/2", "Optimal 10.5", "optimal"] {
        assert_eq!(expecting(claim), "0 valid optimal 21/2\n");
    }
    for claim in ["optimal 10", "sat", "optimal, optimal"] {
        assert_eq!(expecting(claim), format!("1 valid optimal 21/2\nexpected {claim}, but optimal 21/2 is proved\n"));
    }
    for misspelt in ["optimum", "optimal ten", "sat 1", "bounds 1", "sat,", ""] {
        assert!(expecting(misspelt).starts_with("2 error: `"), "{misspelt}");
    }
}

#[test]
fn only_a_closed_pipe_may_swallow_the_verdict() {
    let (_, unread) = std::io::pipe().unwrap();
    assert_eq!(run(&["p.ineq", "empty"], unread.into()), "1 ");
    if cfg!(target_os = "linux") {
        let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        assert!(run(&["p.ineq", "c"], full.into()).starts_with("2 error: cannot write the verdict"));
    }
}
