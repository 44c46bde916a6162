//! HiGHS: the raw layout, dense or sparse, the pretty one, that of its first releases, and its basis files.

use super::lines::{self, CUT_SHORT, Line, entry, first_word, last_word};
use crate::solution::file::{DOUBLE, Key, Numbers, Place, Places, Solution};
use crate::{Failure, Result, Stated};

pub(super) fn starts_basis(line: &str) -> bool {
    line.starts_with("HiGHS_basis_file") || line.starts_with("HiGHS v")
}

fn status(lines: &[Line]) -> Stated {
    let Some(rest) = lines::from(lines, |line| line.starts_with("Model status")) else { return Stated::Unknown };
    Stated::of(rest[0].1.split_once(':').map(|parts| parts.1).or(rest.get(1).map(|line| line.1)).unwrap_or(""))
}

/// The count after a heading such as `# Columns`, and the lines after it.
fn counted<'l, 'a>(lines: &'l [Line<'a>], heading: &str) -> Result<(isize, &'l [Line<'a>])> {
    let rest = lines::from(lines, |line| line.starts_with(heading)).ok_or(CUT_SHORT)?;
    let count = first_word(&rest[0].1.trim()[heading.len()..]).0.parse();
    Ok((count.map_err(|_| Failure::invalid("expected a count").at(rest[0].0))?, &rest[1..]))
}

/// A negative count announces a sparse list, whose lines end in the position.
fn numbers<'a>(lines: &[Line<'a>], heading: &str) -> Result<Numbers<'a>> {
    let (count, rest) = counted(lines, heading)?;
    let read = |(place, &line): (usize, &Line<'a>)| {
        let (text, position) = if count < 0 { last_word(line.1) } else { (line.1, "") };
        let (name, value) = last_word(text);
        entry(line, name, if count < 0 { position.parse().ok() } else { Some(place) }, value)
    };
    rest.get(..count.unsigned_abs()).ok_or(CUT_SHORT)?.iter().enumerate().map(read).collect()
}

/// The lines of a part that says of itself that it is `Feasible`, `Infeasible` or `None`, and that word.
fn part<'l, 'a>(lines: &'l [Line<'a>], heading: &str) -> Option<(&'a str, &'l [Line<'a>])> {
    let rest = lines::from(lines, |line| line == heading)?;
    Some((rest.get(1)?.1.trim(), rest))
}

pub(super) fn raw<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let mut solution = Solution { digits: DOUBLE, stated: status(lines), ..Solution::default() };
    let (quality, primal) = part(lines, "# Primal solution values").ok_or(CUT_SHORT)?;
    if quality != "None" && (quality != "Infeasible" || solution.stated == Stated::Optimal) {
        solution.objective = lines::field(&primal[..primal.len().min(3)], "Objective ").and_then(lines::objective);
        solution.point = Some(numbers(primal, "# Columns")?);
    }
    if let Some(("Feasible", dual)) = part(lines, "# Dual solution values") {
        solution.duals = Some(numbers(dual, "# Rows")?);
    }
    if let Some(rest) = lines::from(lines, starts_basis) {
        solution.basis = basis(rest)?;
    }
    Ok(solution)
}

pub(super) fn basis_alone<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    Ok(Solution { basis: basis(lines)?, ..Solution::default() })
}

fn place(code: &str, line: usize) -> Result<Place> {
    match code {
        "1" => Ok(Place::Basic),
        "2" => Ok(Place::Upper),
        "0" | "3" | "4" => Ok(Place::Lower),
        _ => Err(Failure::invalid("expected a status from 0 to 4").at(line)),
    }
}

/// Version 1 has all the codes of a list on one line, and version 2 a line with a name for each.
fn basis<'a>(lines: &[Line<'a>]) -> Result<Option<Places<'a>>> {
    if lines.get(1).ok_or(CUT_SHORT)?.1.trim() == "None" {
        return Ok(None);
    }
    let list = |heading: &str| -> Result<Vec<(Key<'a>, Place)>> {
        let (count, rest) = counted(lines, heading)?;
        let entries: Vec<(usize, (&str, &str))> = if lines[0].1.trim().ends_with("v1") {
            rest.iter().take(1).flat_map(|line| line.1.split_whitespace().map(|code| (line.0, ("", code)))).collect()
        } else {
            rest.iter().map(|line| (line.0, last_word(line.1))).collect()
        };
        let entries = entries.get(..count.unsigned_abs()).ok_or(CUT_SHORT)?.iter().zip(0..);
        entries.map(|(&(line, (name, code)), at)| Ok((Key::new(line, name, Some(at)), place(code, line)?))).collect()
    };
    Ok(Some(Places { columns: list("# Columns")?, rows: list("# Rows")? }))
}

/// The index, perhaps a status, both bounds, the value, perhaps a dual value, perhaps a type, and the name.
pub(super) fn pretty<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let columns = lines::until(&lines[1..], "Rows")?;
    let rows = &lines[columns.len() + 2..];
    let rows = &rows[..rows.iter().take_while(|line| line.1.starts_with(' ')).count()];
    let (mut point, mut basis) = (Vec::new(), Places::default());
    for (table, places, is_columns) in [(columns, &mut basis.columns, true), (rows, &mut basis.rows, false)] {
        let name_column = table.first().and_then(|heading| heading.1.find("Name"));
        for (position, &line) in table.iter().skip(1).enumerate() {
            let aligned = name_column.and_then(|column| line.1.split_at_checked(column));
            let (fields, name) = match aligned.filter(|parts| parts.0.ends_with("  ")) {
                None if name_column.is_some() => last_word(line.1),
                aligned => aligned.unwrap_or((line.1, "")),
            };
            let fields = fields.split_whitespace().skip(1);
            let status = match fields.clone().next() {
                Some("BS") => Some(Place::Basic),
                Some("UB") => Some(Place::Upper),
                Some("LB" | "FX" | "FR" | "NB") => Some(Place::Lower),
                _ => None,
            };
            places.extend(status.map(|status| (Key::new(line.0, name.trim(), Some(position)), status)));
            let value = fields.filter(|word| !word.starts_with(|c: char| c.is_ascii_uppercase())).nth(2);
            if is_columns && (value.is_some() || !point.is_empty()) {
                point.push(entry(line, name.trim(), Some(position), value.unwrap_or(""))?);
            }
        }
    }
    Ok(Solution {
        stated: status(lines),
        objective: lines::field(lines, "Objective value:").and_then(lines::objective),
        point: Some(point).filter(|point| !point.is_empty()),
        basis: Some(basis).filter(|basis| !basis.columns.is_empty()),
        ..Solution::default()
    })
}

/// No names. Lines with `T` or `F` say which of the value, the dual value and the status each line has.
pub(super) fn old<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let flags = || lines.iter().skip(1).take(3).map(|line| line.1.to_ascii_lowercase());
    let has = |part: &str| flags().any(|flag| flag.starts_with("t ") && flag.contains(part));
    let (has_point, has_basis) = (has("primal"), has("basis"));
    let mut solution = Solution { digits: DOUBLE, ..Solution::default() };
    if !has_point {
        return Ok(solution);
    }
    let (mut counts, mut point, mut basis) = (lines[0].1.split_whitespace(), Vec::new(), Places::default());
    for (heading, places) in [("Columns", &mut basis.columns), ("Rows", &mut basis.rows)] {
        let count = counts.next().and_then(|count| count.parse::<usize>().ok());
        let count = count.ok_or_else(|| Failure::invalid("expected a count").at(lines[0].0))?;
        let table = lines::from(lines, |line| line == heading).and_then(|rest| rest[1..].get(..count));
        for (position, &line) in table.ok_or(CUT_SHORT)?.iter().enumerate() {
            if heading == "Columns" {
                point.push(entry(line, "", Some(position), first_word(line.1).0)?);
            }
            if has_basis {
                places.push((Key::new(line.0, "", Some(position)), place(last_word(line.1).1, line.0)?));
            }
        }
    }
    (solution.point, solution.basis) = (Some(point), has_basis.then_some(basis));
    Ok(solution)
}
