//! Each rule against a table of steps, most of them wrong. A refusal must name its cause.

mod boolean;
mod bound;
mod claims;
mod curves;
mod dialogues;
mod format;
mod integers;
mod library;
mod limits;
mod linear;
mod nonlinear;
mod program;
mod projection;
mod rat;
mod signs;
mod symmetry;

use farkas_problem::Source;

/// What the checker prints for these lines after a plain header. They use `'` for `"`.
fn verdict(name: &str, problem: &str, lines: &str) -> String {
    raw_verdict(name, problem, &format!("{{'farkas':2}}\n{lines}"))
}

fn raw_verdict(name: &str, problem: &str, certificate: &str) -> String {
    let source = Source::new(name, problem);
    let certificate = certificate.replace('\'', "\"");
    farkas_check::check_certificate(&source, &mut source.read().unwrap(), "c", certificate.as_bytes()).to_string()
}

const ACCEPTED: &str = "the claims are unknown";

/// Checks each entry's steps after `input` steps 1, 2, ... for all the assertions. Entries give a part of the verdict.
#[track_caller]
fn steps(name: &str, problem: &str, table: &[(&str, &str)]) {
    let count = Source::new(name, problem).read().unwrap().assertions.len();
    let inputs: String = (1..=count).map(|id| format!("{{'input':{{'id':{id},'assertion':{id}}}}}\n")).collect();
    for (lines, expected) in table {
        let printed = verdict(name, problem, &format!("{inputs}{lines}\n{{'claim':{{'unknown':{{}}}}}}"));
        let status = if *expected == ACCEPTED { "incomplete" } else { "invalid" };
        assert!(
            printed.starts_with(status) && printed.contains(expected),
            "{lines}\nexpected: {expected}\ngot: {printed}"
        );
    }
}

/// Checks each entry as the whole certificate after its header.
#[track_caller]
fn sections(name: &str, problem: &str, table: &[(&str, &str)]) {
    for (lines, expected) in table {
        let printed = verdict(name, problem, lines);
        let right = if expected.starts_with("valid") {
            printed == *expected
        } else {
            !printed.starts_with("valid") && printed.contains(expected)
        };
        assert!(right, "{lines}\nexpected: {expected}\ngot: {printed}");
    }
}
