//! SoPlex: the lists of `-x`, `-y`, `-X` and `-Y`, in files of their own or after the log.

use super::lines::{self, CUT_SHORT, Line, entry, last_word};
use crate::solution::file::{Numbers, Solution, Writer};
use crate::{Result, Stated};

pub(super) fn is_heading(line: &str) -> bool {
    let is_lacking = (line.starts_with("No primal ") || line.starts_with("No dual ")) && line.ends_with(" available.");
    is_lacking || line.ends_with(" (name, value):") || line.starts_with("SoPlex status ")
}

fn list<'a>(lines: &[Line<'a>], heading: &str) -> Result<Option<Numbers<'a>>> {
    let Some(rest) = lines::from(lines, |line| line.strip_suffix(" (name, value):") == Some(heading)) else {
        return Ok(None);
    };
    let end = rest.iter().position(|line| line.1.starts_with("All other ")).ok_or(CUT_SHORT)?;
    let read = |&line: &Line<'a>| entry(line, last_word(line.1).0, None, last_word(line.1).1);
    rest[1..end].iter().map(read).collect::<Result<_>>().map(Some)
}

pub(super) fn read<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    Ok(Solution {
        writer: Writer::Soplex,
        digits: 9,
        stated: lines::field(lines, "SoPlex status").map_or(Stated::Unknown, |status| Stated::of(status.1)),
        objective: lines::field(lines, "Objective value").and_then(lines::objective),
        point: list(lines, "Primal solution")?,
        duals: list(lines, "Dual solution")?,
        farkas: list(lines, "Dual ray")?,
        ray: list(lines, "Primal ray")?,
        advice: Some("run `soplex -x -y -s0`, and check all that it prints"),
        ..Solution::default()
    })
}
