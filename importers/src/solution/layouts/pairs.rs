//! Lines of a name and a value, as SCIP, Gurobi and MIPLIB have them; what `farkas solve` prints; and a status alone.

use super::lines::{self, Line, entry, first_word, last_word};
use crate::solution::file::{DOUBLE, Key, Solution};
use crate::solution::printed::Printed;
use crate::{Result, Stated};

const STATUSES: [&str; 9] =
    ["sat", "unsat", "feasible", "infeasible", "unbounded", "optimal", "bounds", "unknown", "infeasible or unbounded"];

pub(super) fn read<'a>(lines: &[Line<'a>], is_variable: &dyn Fn(&str) -> bool) -> Result<Solution<'a>> {
    let first = lines[0].1.split(" (loosened by ").next().unwrap_or_default().trim();
    let (word, rest) = first_word(first);
    let is_status = |words: &str| STATUSES.iter().any(|status| status.eq_ignore_ascii_case(words));
    let has_equations = lines.iter().any(|line| line.1.contains(" = "));
    if is_status(first) || (is_status(word) && !rest.starts_with('=') && (has_equations || !is_variable(word))) {
        return answer(first, lines);
    }
    let mut solution = Solution::default();
    let mut values = Vec::new();
    for &line in lines {
        let text = line.1.trim().to_ascii_lowercase();
        let remark = text.trim_start_matches(['#', ' ']);
        if let Some(status) = remark.strip_prefix("solution status:") {
            solution.stated = Stated::of(status);
        } else if let Some(value) = remark.strip_prefix("objective value").or(remark.strip_prefix("=obj=")) {
            solution.objective = lines::objective((line.0, value));
        } else if text == "=infeas=" {
            solution.stated = Stated::Infeasible;
        } else if !text.starts_with('#') && text != "no solution available" {
            values.push(line);
        }
    }
    if lines.iter().take(3).any(|line| line.1.starts_with("objective value:") || line.1.starts_with("# Solution for")) {
        solution.digits = DOUBLE;
    }
    if !values.is_empty() || solution.objective.is_some() {
        solution.read_values(&values)?;
    }
    Ok(solution)
}

/// A status, and perhaps `name = value` for each variable.
fn answer<'a>(first: &str, lines: &[Line<'a>]) -> Result<Solution<'a>> {
    let is_value = |line: &&Line| {
        let (word, rest) = first_word(line.1);
        line.1.contains(" = ") && (rest.starts_with("= ") || !["dual", "reduced", "ray"].contains(&word))
    };
    let mut solution = Solution { stated: Stated::of(first), ..Solution::default() };
    if let (Stated::Optimal, (_, value)) = (solution.stated, first_word(first))
        && !value.is_empty()
    {
        solution.objective = Some((lines[0].0, Printed::read(value)?));
    }
    let values: Vec<Line> = lines.iter().filter(is_value).copied().collect();
    if !values.is_empty() && solution.stated != Stated::Infeasible {
        solution.read_values(&values)?;
    }
    Ok(solution)
}

impl<'a> Solution<'a> {
    fn read_values(&mut self, lines: &[Line<'a>]) -> Result<()> {
        let mut point = Vec::new();
        for &line in lines {
            let exact = line.1.rsplit_once("(obj:").or(line.1.rsplit_once(" ~ ")).map_or(line.1, |parts| parts.0);
            let root = exact.find(" (root-obj ").map(|place| exact.split_at(place));
            let (name, value) = root.unwrap_or_else(|| last_word(exact));
            let name = name.trim().strip_suffix(" =").unwrap_or(name.trim());
            match root {
                Some(_) => self.roots.push((Key::new(line.0, name, None), value)),
                None => point.push(entry(line, name, None, value)?),
            }
        }
        self.point = Some(point);
        Ok(())
    }
}
