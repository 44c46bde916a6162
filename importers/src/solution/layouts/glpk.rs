//! GLPK: the plain layout of `-w`, and the printable one of `-o`.

use super::lines::{self, Line, entry, first_word};
use crate::solution::file::{DOUBLE, Key, Place, Places, Solution, Writer};
use crate::{Result, Stated};

/// GLPK lists values whether or not they mean anything.
fn finished(mut solution: Solution) -> Solution {
    if solution.stated == Stated::Unknown {
        let advice = Some("GLPK's presolver hides why there is no optimum, so run glpsol with --nopresol --nointopt");
        return Solution { advice, ..Solution::default() };
    }
    solution.basis = solution.basis.filter(|basis| !basis.columns.is_empty());
    Solution { writer: Writer::Glpk, ..solution }
}

pub(super) fn is_status(line: &str) -> bool {
    ["s mip ", "s bas ", "s ipt "].iter().any(|start| line.starts_with(start))
}

/// The status line, then `i ROW VALUE` and `j COLUMN VALUE`. In a basic solution a status comes before each value.
pub(super) fn plain<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let heading: Vec<&str> = lines[0].1.split_whitespace().collect();
    let stated = match (heading[1], heading.get(4..).unwrap_or_default()) {
        ("bas", ["f", "f", ..]) | (_, ["o", ..]) => Stated::Optimal,
        ("bas", ["f", "n", ..]) => Stated::Unbounded,
        ("bas" | "mip", ["n", ..]) => Stated::Infeasible,
        ("bas", [_, "n", ..]) | ("ipt", ["n", ..]) => Stated::InfeasibleOrUnbounded,
        (_, ["f", ..]) => Stated::Feasible,
        _ => Stated::Unknown,
    };
    let (mut point, mut duals, mut basis) = (Vec::new(), Vec::new(), Places::default());
    for &line in lines::until(lines, "e o f")? {
        let words: Vec<&str> = line.1.split_whitespace().collect();
        let ["i" | "j", number, ref rest @ ..] = words[..] else { continue };
        let position = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let (status, values) = rest.split_at(usize::from(heading[1] == "bas").min(rest.len()));
        let places = if words[0] == "j" { &mut basis.columns } else { &mut basis.rows };
        places.extend(status.first().and_then(|word| place(word)).map(|at| (Key::new(line.0, "", position), at)));
        if words[0] == "j" {
            point.push(entry(line, "", position, values.first().unwrap_or(&""))?);
        } else if let Some(dual) = values.get(1) {
            duals.push(entry(line, "", position, dual)?);
        }
    }
    Ok(finished(Solution {
        digits: DOUBLE,
        stated,
        objective: lines::objective((lines[0].0, lines::last_word(lines[0].1).1)),
        point: Some(point),
        duals: Some(duals).filter(|duals| !duals.is_empty()),
        basis: Some(basis),
        ..Solution::default()
    }))
}

fn place(status: &str) -> Option<Place> {
    match status {
        "b" | "B" => Some(Place::Basic),
        "u" | "NU" => Some(Place::Upper),
        "l" | "f" | "s" | "NL" | "NF" | "NS" => Some(Place::Lower),
        _ => None,
    }
}

/// The position, the name, perhaps a status, and the value. After a long name the rest is on the next line.
pub(super) fn printable<'a>(lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let lines = lines::until(lines, "End of output")?;
    let (mut point, mut basis) = (Vec::new(), Places::default());
    for (heading, places) in [("No.   Row name", &mut basis.rows), ("No. Column name", &mut basis.columns)] {
        let mut rest = lines::from(lines, |line| line.starts_with(heading)).unwrap_or_default().iter().skip(2);
        while let Some(&line) = rest.next()
            && let Ok(number) = first_word(line.1).0.parse::<usize>()
        {
            let (name, fields) = first_word(first_word(line.1).1);
            let fields = if fields.is_empty() { rest.next().map_or("", |next| next.1) } else { fields };
            let (status, position) = (place(first_word(fields).0), number.checked_sub(1));
            places.extend(status.map(|status| (Key::new(line.0, name, position), status)));
            if heading.contains("Column") {
                let value = fields.split_whitespace().find(|&word| word != "*" && place(word).is_none());
                point.push(entry(line, name, position, value.unwrap_or(""))?);
            }
        }
    }
    let objective = lines::field(lines, "Objective:");
    Ok(finished(Solution {
        stated: lines::field(lines, "Status:").map_or(Stated::Unknown, |status| Stated::of(status.1)),
        objective: objective.and_then(|(line, text)| lines::objective((line, text.rsplit('=').next()?))),
        point: Some(point),
        basis: Some(basis),
        ..Solution::default()
    }))
}
