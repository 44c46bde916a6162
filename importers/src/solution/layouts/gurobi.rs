//! Gurobi's JSON. With `JSONSolDetail=1` it has the basis too.

use serde::Deserialize;

use super::json::{self, Number};
use crate::solution::file::{DOUBLE, Key, Place, Places, Solution};
use crate::{Result, Stated};

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", bound(deserialize = "'de: 'a"))]
struct File<'a> {
    solution_info: Info<'a>,
    vars: Option<Vec<Entry<'a>>>,
    #[serde(default)]
    constrs: Vec<Entry<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", bound(deserialize = "'de: 'a"))]
struct Info<'a> {
    status: Number<'a>,
    obj_val: Option<Number<'a>>,
}

/// A variable or a constraint.
#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", bound(deserialize = "'de: 'a"))]
struct Entry<'a> {
    #[serde(rename = "VarName", alias = "ConstrName")]
    name: Option<String>,
    #[serde(rename = "X", alias = "Pi")]
    value: Option<Number<'a>>,
    #[serde(rename = "VBasis", alias = "CBasis")]
    basis: Option<Number<'a>>,
}

impl<'a> Entry<'a> {
    fn key(&self) -> Key<'a> {
        Key::new(0, self.name.clone().unwrap_or_default(), None)
    }

    fn place(&self) -> Option<(Key<'a>, Place)> {
        let place = match self.basis?.text() {
            "0" => Place::Basic,
            "-2" => Place::Upper,
            _ => Place::Lower,
        };
        Some((self.key(), place))
    }
}

pub(super) fn json(text: &str) -> Result<Solution<'_>> {
    let File { solution_info: info, vars, constrs } = json::parse(text)?;
    let stated = match info.status.text() {
        "2" => Stated::Optimal,
        "3" => Stated::Infeasible,
        "4" => Stated::InfeasibleOrUnbounded,
        "5" => Stated::Unbounded,
        _ => Stated::Unknown,
    };
    let objective = info.obj_val.and_then(Number::objective);
    let solution = Solution { digits: DOUBLE, stated, objective, ..Solution::default() };
    // An optimum at which every variable is zero has no list.
    let Some(vars) = vars.or((stated == Stated::Optimal).then(Vec::new)) else { return Ok(solution) };
    if vars.iter().any(|entry| entry.name.is_none()) {
        return Ok(Solution { advice: Some("it names no variable, so set no tags, or write a .sol file"), ..solution });
    }
    let numbers = |entries: &[Entry]| {
        let given = entries.iter().filter_map(|entry| Some((entry.name.clone()?, entry.value?)));
        given.map(|(name, value)| Key::new(0, name, None).with_number(value.text())).collect::<Result<Vec<_>>>()
    };
    let basis = Places {
        columns: vars.iter().filter_map(Entry::place).collect(),
        rows: constrs.iter().filter_map(Entry::place).collect(),
    };
    Ok(Solution {
        point: Some(numbers(&vars)?),
        duals: Some(numbers(&constrs)?).filter(|duals| !duals.is_empty()),
        basis: Some(basis).filter(|basis| !basis.columns.is_empty()),
        ..solution
    })
}
