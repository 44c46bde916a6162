//! One way into every reader, for the fuzzer.
//!
//! An input is the extension of a problem on a line of its own, and then the problem. After a line `=====` comes
//! evidence of any kind; after a line `==?==`, an answer sheet. The extension `ine` stands for any polyhedron's file.

use std::time::{Duration, Instant};

use farkas_certificates::Step;
use farkas_coursework::audit::Auditor;
use farkas_coursework::polyhedron::Polyhedron;
use farkas_coursework::{Judge, Trouble};
use farkas_problem::{Problem, Source};
use farkas_solver::Budget;

/// A question may be hard however short it is, and that is no fault of a reader.
const SEARCH: Duration = Duration::from_millis(20);

struct Checker(farkas_check::Checker);

impl farkas_coursework::Checker for Checker {
    fn step(&mut self, problem: &mut Problem, step: Step) -> Result<Option<String>, Trouble> {
        let verdict = self.0.step(problem, step).map_err(|refusal| Trouble::Wrong(refusal.message().to_owned()))?;
        Ok(verdict.map(|verdict| verdict.answer().to_string()))
    }
}

fn judge() -> Judge {
    let start = Instant::now();
    let budget = Budget::stopping_when(move || start.elapsed() >= SEARCH);
    Judge { checker: || Box::new(Checker(farkas_check::Checker::default())), budget }
}

fn split<'a>(bytes: &'a [u8], mark: &str) -> Option<(&'a [u8], &'a [u8])> {
    let place = bytes.windows(mark.len()).position(|window| window == mark.as_bytes())?;
    Some((&bytes[..place], &bytes[place + mark.len()..]))
}

/// What the user would be told, or why the input cannot be read.
pub fn read(input: &[u8]) -> Result<String, String> {
    let (extension, rest) = split(input, "\n").ok_or("there is no extension")?;
    let name = format!("input.{}", String::from_utf8_lossy(extension));
    let load = |bytes: &[u8]| Source::from_reader(&name, bytes).map_err(|error| error.to_string());
    let problem = |bytes: &[u8]| load(bytes)?.read().map_err(|error| error.to_string());
    if extension == b"ine" {
        let polyhedron = Polyhedron::convert(&load(rest)?, None, &judge());
        polyhedron.map(|polyhedron| polyhedron.ext()).map_err(|_| "there is no polyhedron".to_owned())
    } else if let Some((text, evidence)) = split(rest, "\n=====\n") {
        let problem = farkas::Problem::parse(&name, &load(text)?.text).map_err(|error| error.to_string())?;
        Ok(problem.check(evidence).to_string())
    } else if let Some((text, sheet)) = split(rest, "\n==?==\n") {
        let mut problem = problem(text)?;
        problem.queries.resize_with(problem.queries.len().max(1), Default::default);
        let auditor = Auditor::new(problem, Default::default()).map_err(|_| "there is no exercise".to_owned())?;
        Ok(auditor.audit(&load(sheet)?.text, &judge).to_string())
    } else {
        problem(rest).map(|problem| format!("{} assertions", problem.assertions.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::read;

    const SAMPLES: [(&str, &str); 6] = [
        ("lp\nMinimize\n x\nSubject To\n c: x >= 1\nEnd\n", "2 assertions"),
        ("cnf\np cnf 1 2\n1 0\n-1 0\n=====\n3 0 1 2 0\n", "valid unsat"),
        ("smt2\n(declare-const x Int)(assert (> x 0))(check-sat)\n=====\nsat ((define-fun x () Int 1))", "valid sat"),
        ("mps\nROWS\n N c\n G r\nCOLUMNS\n x r 1\nRHS\n b r 1\nENDATA\n=====\nx 0\n", "invalid"),
        ("ineq\nx + y <= 1\nx >= 0\n==?==\nimplies: y <= 1\nmodel: x = 2, y = 0\n", "wrong at line 2"),
        ("ine\nH-representation\nbegin\n1 2 rational\n1 -1\nend\n", "V-representation"),
    ];

    #[test]
    fn each_kind_of_input_reaches_its_reader_and_survives_being_cut() {
        for (input, expected) in SAMPLES {
            let told = read(input.as_bytes()).unwrap();
            assert!(told.contains(expected), "{input} gave {told}");
            for place in 0..input.len() {
                let (start, rest) = input.as_bytes().split_at(place);
                for damaged in [start, &[start, &rest[1..]].concat()] {
                    let (Ok(told) | Err(told)) = read(damaged);
                    assert!(!told.is_empty());
                }
            }
        }
    }
}
