//! What the layouts of plain text share.

use farkas_problem::excerpt;

use crate::solution::file::Key;
use crate::solution::printed::Printed;
use crate::{Failure, Result};

/// A line that is not blank, with its number.
pub(super) type Line<'a> = (usize, &'a str);

pub(super) const CUT_SHORT: &str = "the list of values has no end; is the file cut short?";

/// The lines from the first one that has the mark.
pub(super) fn from<'l, 'a>(lines: &'l [Line<'a>], mark: impl Fn(&str) -> bool) -> Option<&'l [Line<'a>]> {
    lines.iter().position(|line| mark(line.1.trim())).map(|place| &lines[place..])
}

/// The lines before the one that ends a list.
pub(super) fn until<'l, 'a>(lines: &'l [Line<'a>], end: &str) -> Result<&'l [Line<'a>]> {
    Ok(&lines[..lines.iter().position(|line| line.1.trim() == end).ok_or(CUT_SHORT)?])
}

/// The number and the rest of the first line that starts so.
pub(super) fn field<'a>(lines: &[Line<'a>], start: &str) -> Option<Line<'a>> {
    lines.iter().find_map(|line| Some((line.0, line.1.trim().strip_prefix(start)?.trim())))
}

/// The objective value with which a text starts. A solver that has none prints such words as `inf`.
pub(super) fn objective((line, text): Line) -> Option<(usize, Printed)> {
    Some((line, Printed::read(first_word(text.trim_start_matches([':', '=', ' '])).0).ok()?))
}

/// Splits off the last word. What is left may be a name with blanks, as fixed MPS allows.
pub(super) fn last_word(text: &str) -> (&str, &str) {
    text.trim().rsplit_once(char::is_whitespace).map_or(("", text.trim()), |(rest, word)| (rest.trim(), word))
}

pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.trim().split_once(char::is_whitespace).map_or((text.trim(), ""), |(word, rest)| (word, rest.trim()))
}

pub(super) fn malformed((line, text): Line) -> Failure {
    Failure::invalid(format!("expected a variable and its value, not `{}`", excerpt(text.trim()))).at(line)
}

pub(super) fn entry<'a>(line: Line, name: &'a str, position: Option<usize>, value: &str) -> Result<(Key<'a>, Printed)> {
    if value.is_empty() || (name.is_empty() && position.is_none()) {
        return Err(malformed(line));
    }
    Key::new(line.0, name, position).with_number(value)
}
