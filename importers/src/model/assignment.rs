//! A SAT solver's answer: `s SATISFIABLE` and `v` lines as in the competitions, MiniSat's `SAT` and one line, or
//! our own `sat` and a `v` line.

use std::collections::BTreeMap;

use farkas_certificates::{Claim, Model, Named, Value};
use farkas_problem::excerpt;

use crate::bare::{Bare, NO_EVIDENCE};
use crate::{Failure, Options, Result, Stated, Target, counted};

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('c'))
}

pub(crate) fn is_assignment(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let first = content(&text).next().and_then(|(_, line)| line.split_whitespace().next());
    matches!(first, Some("s" | "v" | "SAT" | "UNSAT" | "sat" | "unsat" | "unknown"))
}

pub(crate) fn import(text: &str, options: &Options, target: &mut Target) -> Result<()> {
    let (mut values, mut ended) = (BTreeMap::<u64, bool>::new(), false);
    let variables = target.problem().numbered.len();
    for (number, line) in content(text).filter(|(_, line)| !["s SATISFIABLE", "SAT", "sat"].contains(line)) {
        if line.starts_with("s ") || ["UNSAT", "unsat", "unknown"].contains(&line) {
            let refutes = line.to_ascii_lowercase().contains("unsat");
            let bare = Bare::from(if refutes { Stated::Infeasible } else { Stated::Unknown });
            return bare.settle(Failure::incomplete(NO_EVIDENCE).at(number), options, target);
        }
        for word in line.strip_prefix('v').unwrap_or(line).split_whitespace() {
            let fail = |cause: &str| Failure::invalid(format!("`{}` {cause}", excerpt(word))).at(number);
            match word.parse::<i64>().map_err(|_| fail("is not a literal"))? {
                _ if ended => return Err(fail("comes after the closing 0")),
                0 => ended = true,
                literal if literal.unsigned_abs() > variables as u64 => {
                    return Err(fail("is no literal of the problem"));
                }
                literal if values.insert(literal.unsigned_abs(), literal > 0) == Some(literal < 0) => {
                    return Err(fail("contradicts an earlier literal"));
                }
                _ => {}
            }
        }
    }
    if !ended && values.is_empty() {
        return Bare::from(Stated::Feasible).settle(Failure::incomplete(NO_EVIDENCE), options, target);
    } else if !ended {
        return Err("the literals have no closing 0; is the file cut short?".into());
    }
    if values.len() < variables {
        target.note(format!("{} left out, and taken as false", counted(variables - values.len(), "variable")));
    }
    let values =
        Named(values.into_iter().map(|(variable, truth)| (variable.to_string(), Value::Bool(truth))).collect());
    target.claim(Claim::Sat { model: Model { values, ..Model::default() } })
}
