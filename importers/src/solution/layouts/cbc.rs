//! CBC and Clp: the listing of `solution`, with or without the rows, and its CSV.

use super::lines::{self, Line, entry, first_word, last_word};
use crate::solution::file::{Solution, Writer};
use crate::{Result, Stated};

const DIGITS: i64 = 8;

/// The position, the name, the value and the dual value. If the positions start again, the rows came first.
pub(super) fn listing<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let (status, value) = lines[0].1.split_once(" - objective value").unwrap_or_default();
    let mut solution =
        Solution { writer: Writer::Cbc, digits: DIGITS, stated: Stated::of(status), ..Solution::default() };
    if status.contains("no integer solution") || status.contains("Status unknown") {
        return Ok(solution);
    }
    let (mut point, mut duals, mut previous) = (Vec::new(), Vec::new(), None);
    for &line in &lines[1..] {
        let (position, rest) = first_word(line.1.trim_start_matches(['*', ' ']));
        let position = Some(position.parse::<usize>().map_err(|_| lines::malformed(line))?);
        if position <= std::mem::replace(&mut previous, position) && solution.duals.is_none() {
            solution.duals = Some(std::mem::take(&mut duals));
            point.clear();
        }
        let (rest, dual) = last_word(rest);
        let (name, value) = last_word(rest);
        if name.is_empty() {
            return Err(lines::malformed(line));
        }
        point.push(entry(line, name, position, value)?);
        duals.push(entry(line, name, position, dual)?);
    }
    Ok(Solution { objective: lines::objective((lines[0].0, value)), point: Some(point), ..solution })
}

/// Names are not quoted, though they may hold commas.
pub(super) fn csv<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let read = |&line: &Line<'a>| {
        let (name, value) = line.1.rsplit_once(',').unwrap_or_default();
        entry(line, name.trim(), None, value.trim())
    };
    let point = Some(lines.iter().map(read).collect::<Result<_>>()?);
    Ok(Solution { writer: Writer::Cbc, digits: DIGITS, point, ..Solution::default() })
}
