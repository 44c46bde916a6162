//! FRAT, as the DRAT proof that it holds. Its hints are optional, so the lemmas are checked without them.

use std::io::BufRead;

use farkas_problem::{Problem, Term};
use rustc_hash::FxHashSet;

use super::records::Records;
use crate::Result;

/// A proof starts by listing the problem's clauses, with `o`.
pub(crate) fn is_frat(start: &[u8]) -> bool {
    let is_comment = |line: &&[u8]| line.is_empty() || line.starts_with(b"c");
    start.split(|&byte| byte == b'\n').find(|line| !is_comment(line)).is_some_and(|line| line.starts_with(b"o"))
}

/// What a step does to the formula.
pub(super) enum Change {
    Add,
    Delete,
    /// It says that the problem has this clause.
    Original,
    Nothing,
}

/// Reads one step, and leaves its literals in `numbers`.
pub(super) fn step(records: &mut Records<impl BufRead>, numbers: &mut Vec<i64>) -> Result<Change> {
    let tag = records.peek()?.filter(|tag| b"oadfrt".contains(tag));
    let tag = tag.ok_or("a step of FRAT must start with `o`, `a`, `d`, `f`, `r` or `t`")?;
    records.tag(tag)?;
    if b"rt".contains(&tag) {
        while records.id()? != 0 {}
        return Ok(Change::Nothing);
    }
    records.id()?;
    records.list(numbers)?;
    if tag == b'a' && records.tag(b'l')? {
        while records.id()? != 0 {}
    }
    Ok(match tag {
        b'a' => Change::Add,
        b'd' => Change::Delete,
        b'o' => Change::Original,
        _ => Change::Nothing,
    })
}

/// The problem's clauses, whatever the order of their literals.
pub(super) struct Originals(FxHashSet<Vec<Term>>);

fn sorted(clause: &[Term]) -> Vec<Term> {
    let mut clause = clause.to_vec();
    clause.sort_unstable();
    clause.dedup();
    clause
}

impl Originals {
    pub fn of(problem: &Problem) -> Originals {
        Originals(problem.assertions.iter().map(|assertion| sorted(&assertion.clause)).collect())
    }

    pub fn has(&self, clause: &[Term]) -> bool {
        self.0.contains(&sorted(clause))
    }
}
