//! Solving from end to end: the command, the SMT-LIB protocol, the specification's examples, and random problems
//! against enumeration.

mod beyond;
mod command;
mod linear;
mod modular;
mod protocol;
mod scripts;
mod spec;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn solve(name: &str, text: &str, method: &str) -> farkas::Solution {
    let problem = farkas::Problem::parse(name, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    problem.solve(&farkas::Options::default().method(method).unwrap())
}

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// Runs `farkas` or `farkas-check` in a folder, with this on standard input.
fn run(folder: &Path, line: &str, input: &str) -> Run {
    let mut words = line.split(' ');
    let program = Path::new(env!("CARGO_BIN_EXE_farkas")).with_file_name(words.next().unwrap());
    let mut command = Command::new(program);
    let mut child = command
        .args(words)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The program may stop before it has read everything.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}
