//! The basis files of MPS, which CPLEX, Gurobi, SoPlex, Clp and others write.

use super::lines::{self, Line, first_word};
use crate::solution::file::{Key, Place, Places, Solution};
use crate::{Failure, Result};

fn records<'l, 'a>(lines: &'l [Line<'a>]) -> impl Iterator<Item = &'l Line<'a>> {
    lines.iter().filter(|line| !line.1.starts_with('*'))
}

/// In a list of names and values, `NAME` could be a variable.
pub(super) fn is_basis(lines: &[Line]) -> bool {
    let mut words = records(lines).map(|line| first_word(line.1).0);
    words.next() == Some("NAME") && matches!(words.next(), Some("XU" | "XL" | "UL" | "LL" | "BS" | "ENDATA"))
}

/// `XU` and `XL` exchange a row for a column, and `UL` and `LL` say where a nonbasic column is. Values may follow.
pub(super) fn read<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let mut basis = Places::default();
    for &(line, text) in records(lines::until(lines, "ENDATA")?).skip(1) {
        let key = |name: &'a str| Key::new(line, name, None);
        match text.split_whitespace().collect::<Vec<&str>>()[..] {
            [code @ ("XU" | "XL"), column, row, ..] => {
                basis.columns.push((key(column), Place::Basic));
                basis.rows.push((key(row), if code == "XU" { Place::Upper } else { Place::Lower }));
            }
            ["UL", column, ..] => basis.columns.push((key(column), Place::Upper)),
            ["LL", column, ..] => basis.columns.push((key(column), Place::Lower)),
            ["BS", column, ..] => basis.columns.push((key(column), Place::Basic)),
            _ => return Err(Failure::invalid("expected XU or XL with a column and a row, or UL or LL").at(line)),
        }
    }
    Ok(Solution { basis: Some(basis), ..Solution::default() })
}
