//! Lines that give a node of branch and bound: what its relaxation has, or that it is pruned.

use farkas_problem::{Rational, Term};

use super::{Line, Sheet, after, names, wrong};
use crate::Trouble;
use crate::input::{self, unusable};
use crate::judge::units;
use crate::page::markup::number;
use crate::standard::{Outcome, Program, Tableau};
use crate::system::conjuncts;

/// The last tableau of the relaxation with these constraints added.
fn solved(sheet: &Sheet, added: &[Term]) -> Result<(Tableau, Outcome), Trouble> {
    let mut problem = sheet.problem.clone();
    for literal in added.iter().flat_map(|&formula| conjuncts(&sheet.problem.terms, formula)) {
        problem.assertions.push(farkas_problem::Assertion {
            clause: [literal].into(),
            label: None,
            line: 0,
            queries: 0..1,
        });
    }
    Tableau::solved(&Program::of(&problem)?, sheet.judge)
}

pub(super) fn node(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let added = names::formulas(sheet, if line.argument == "root" { "" } else { line.argument })?;
    let ((tableau, outcome), body) = (solved(sheet, &added)?, line.body.trim_end_matches('.'));
    let (program, value) = (&tableau.program, tableau.objective().value);
    let truth = match outcome {
        Outcome::Optimal => {
            format!("the relaxation has the optimum {}, at {}", number(&value), program.show_point(&tableau.point()))
        }
        Outcome::Unbounded(_) => "the relaxation is unbounded".into(),
        Outcome::Infeasible(_) => "the relaxation is infeasible".into(),
    };
    let is_right = match (&body.to_lowercase()[..], &outcome) {
        ("infeasible" | "pruned", Outcome::Infeasible(_)) | ("unbounded", Outcome::Unbounded(_)) => true,
        ("pruned", Outcome::Optimal) => return pruned(sheet, program, &value),
        ("infeasible" | "unbounded" | "pruned", _) => false,
        _ => {
            let (stated, point) = body.split_once(" at ").map_or((body, None), |parts| (parts.0, Some(parts.1)));
            let stated = after(stated, "optimal").unwrap_or(stated).rsplit('=').next().unwrap_or(stated);
            let stated = input::number(stated)
                .or_else(|_| unusable("expected `optimal 8 at (1, 2)`, `infeasible`, `unbounded` or `pruned`"))?;
            let is_optimal = matches!(outcome, Outcome::Optimal) && sheet.figures(line).fits(&stated, &value);
            is_optimal && reaches(sheet, line, &added, &value, point)?
        }
    };
    if is_right { Ok(truth) } else { wrong(truth) }
}

/// Whether the point, if there is one, is an optimum of the node. An integer one becomes the best so far.
fn reaches(
    sheet: &mut Sheet,
    line: &Line,
    added: &[Term],
    value: &Rational,
    point: Option<&str>,
) -> Result<bool, Trouble> {
    let point = point.map(|text| names::point(sheet, line, text)).transpose()?.unwrap_or_default();
    let worth = sheet.objective().map(|objective| objective.equals(value, &mut sheet.problem.terms));
    let conditions = added.iter().copied().chain(point.iter().map(|own| own.holds)).chain(worth);
    let question = [sheet.given(), units(conditions)].concat();
    if sheet.solve(question.clone())?.is_some() {
        sheet.solutions.push(value.clone());
    }
    Ok(sheet.solve_relaxed(&question)?.is_some())
}

fn pruned(sheet: &Sheet, program: &Program, bound: &Rational) -> Result<String, Trouble> {
    let gain = |value: &Rational| value * program.direction();
    match sheet.solutions.iter().max_by_key(|own| gain(own)) {
        Some(best) if gain(&program.rounded(bound)) <= gain(best) => {
            Ok(format!("its bound {} leaves nothing better than {}, the best so far", number(bound), number(best)))
        }
        Some(best) => {
            wrong(format!("its bound {} leaves room for better than {}, the best so far", number(bound), number(best)))
        }
        None => {
            wrong(format!("it has the bound {}, and no earlier line has a solution to set against that", number(bound)))
        }
    }
}
