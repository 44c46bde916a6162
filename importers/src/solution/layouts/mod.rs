//! The layouts in which solvers write their answers, told apart by their content.

mod basis;
mod cbc;
mod cplex;
mod glpk;
mod gurobi;
mod highs;
mod json;
mod lines;
mod pairs;
mod soplex;

use super::file::Solution;
use crate::Result;
use lines::Line;

/// Whether JSON that starts like this is another solver's, and not a certificate of ours.
pub(crate) fn is_foreign_json(start: &[u8]) -> bool {
    let first_key = start.split(|&byte| byte == b'"').nth(1);
    matches!(first_key, Some(b"CPLEXSolution" | b"SolutionInfo"))
}

/// `is_variable` settles whether a word such as `optimal` is a name.
pub(super) fn read<'a>(text: &'a str, is_variable: &dyn Fn(&str) -> bool) -> Result<Solution<'a>> {
    if text.trim_start().starts_with(['{', '[']) && is_foreign_json(text.as_bytes()) {
        let is_gurobi = text.split('"').nth(1) == Some("SolutionInfo");
        return if is_gurobi { gurobi::json(text) } else { cplex::json(text) };
    } else if text.trim_start().starts_with('<') && text.contains("<CPLEXSolution") {
        return cplex::xml(text);
    }
    let lines: Vec<Line> = (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty()).collect();
    let first = lines.first().ok_or("the file is empty")?.1.trim();
    if first.starts_with("Model status") {
        highs::raw(&lines)
    } else if first == "Columns" {
        highs::pretty(&lines)
    } else if first.contains(": Number of columns and rows") {
        highs::old(&lines)
    } else if highs::starts_basis(first) {
        highs::basis_alone(&lines)
    } else if let Some(rest) = lines::from(&lines, glpk::is_status) {
        glpk::plain(rest)
    } else if first.starts_with("Problem:") {
        glpk::printable(&lines)
    } else if first.contains(" - objective value") {
        cbc::listing(&lines)
    } else if first == "name,solution" {
        cbc::csv(&lines[1..])
    } else if lines.iter().any(|line| soplex::is_heading(line.1)) {
        soplex::read(&lines)
    } else if basis::is_basis(&lines) {
        basis::read(&lines)
    } else {
        pairs::read(&lines, is_variable)
    }
}
