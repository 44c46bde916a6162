//! The LP format of CPLEX and its followers. `spec/mps-and-lp.md` states the dialect.

mod names;
mod reader;
mod token;

use crate::program::{Side, Writer, number};
use crate::{Format, Problem, ReadError, Reading};
use reader::Reader;
use token::{Section, Token, keyword, tokens};

/// A `.ineq` file may start with `maximize` too. With `subject to` alone on a line, it could be an LP file cut short.
pub(crate) fn starts_file(text: &str) -> bool {
    let section = |line| {
        let words: Vec<Token> = tokens(line, "plain").take(3).collect();
        keyword(&words).filter(|&(_, length)| length == words.len()).map(|(section, _)| section)
    };
    let first: Vec<Token> = tokens(text, "plain").take(1).collect();
    matches!(keyword(&first), Some((Section::Objective { .. }, _)))
        && (text.starts_with('\\')
            || text
                .lines()
                .any(|line| matches!(section(line), Some(Section::Constraints | Section::Extra | Section::End))))
}

pub(crate) fn read(text: &str, reading: &Reading) -> Result<Problem, ReadError> {
    let head: Vec<Token> = tokens(text, "words").take(2).collect();
    if let Some(word) = head.get(1).filter(|word| word.text.eq_ignore_ascii_case("multi-objectives")) {
        return Err(word.error("several objectives are not supported"));
    }
    let Reader { mut program, firsts, constant, .. } = match reading.dialect("names") {
        Some(names) => Reader::read(text, names, reading)?,
        None => names::read_as_shown(text, reading)?,
    };
    for (token, _) in firsts.into_iter().filter(|first| !first.1) {
        program.note("a variable stands in no constraint and not in the objective", token.text, token.line);
    }
    if let Some(token) = constant {
        program.note("a constant on the left counts, though HiGHS and Gurobi drop it", token.text, token.line);
    }
    // GLPK keeps the objective's constant in a comment.
    let stated = text.lines().find_map(|line| line.strip_prefix("\\* constant term = ")?.strip_suffix(" *\\"));
    if let Some(Ok(value)) = stated.map(number)
        && program.settle("constant", "plain", "none") != "none"
    {
        program.constant += value;
    }
    // OR-Tools writes every lower bound but minus infinity.
    let shown = if program.writer == Some(Writer::OrTools) { "free" } else { "zero" };
    for column in 0..program.columns.len() {
        if matches!(program.columns[column].bounds, [None, Some(_)])
            && program.settle("lone-upper", shown, "zero") == "free"
        {
            program.columns[column].bounds[0] = Some(Side::default());
        }
    }
    program.settle_negative_uppers(Some("zero"), "zero")?;
    program.into_problem(Format::Lp)
}
