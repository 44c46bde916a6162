//! Lines that every solution must satisfy: an implied formula, a learned clause, a cut, a branch.

use farkas_certificates::Model;
use farkas_problem::{Relation, Term};

use super::references::subset;
use super::{Line, Sheet, names, splits, steps, wrong};
use crate::atoms::Atoms;
use crate::choice::Convention;
use crate::input::{self, unusable};
use crate::judge::{Clause, units};
use crate::page::markup::name;
use crate::standard::{Constraint, Sense, Tableau};
use crate::system::row_of;
use crate::{Trouble, notation};

/// What stands before `from`, and the constraints after it, or else all.
pub(super) fn premises<'a>(sheet: &Sheet, argument: &'a str) -> Result<(&'a str, Vec<Clause>), Trouble> {
    match argument.strip_prefix("from ").map(|names| ("", names)).or(argument.rsplit_once(" from ")) {
        Some((before, names)) => Ok((before.trim(), subset(&sheet.problem, input::items(names))?)),
        None => Ok((argument, sheet.given())),
    }
}

/// The same for a line that takes nothing else.
fn only_premises(sheet: &Sheet, line: &Line) -> Result<Vec<Clause>, Trouble> {
    match premises(sheet, line.argument)? {
        ("", clauses) => Ok(clauses),
        _ => unusable(format!("expected `{0}:` or `{0} from c1, c2:`", line.keyword)),
    }
}

fn statements(sheet: &mut Sheet, line: &Line) -> Result<Vec<Term>, Trouble> {
    let formulas = names::formulas(sheet, line.body)?;
    if formulas.is_empty() { unusable("expected a formula after the colon") } else { Ok(formulas) }
}

/// Succeeds if the premises imply the disjunction.
fn follows(sheet: &mut Sheet, premises: Vec<Clause>, disjunction: &[Term], what: &str) -> Result<(), Trouble> {
    let Some(model) = sheet.solve([premises, units(disjunction.iter().map(|&literal| !literal))].concat())? else {
        return Ok(());
    };
    let terms = &sheet.problem.terms;
    let variables = notation::variables_below(terms, sheet.variables.iter().chain(disjunction).copied());
    wrong(format!("the solution {} violates {what}", notation::assignment(terms, &model, &variables)))
}

fn each_follows(sheet: &mut Sheet, premises: &[Clause], formulas: &[Term]) -> Result<(), Trouble> {
    formulas.iter().try_for_each(|&formula| {
        let shown = notation::term(&sheet.problem.terms, formula);
        follows(sheet, premises.to_vec(), &[formula], &shown)
    })
}

pub(super) fn implies(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (premises, formulas) = (only_premises(sheet, line)?, statements(sheet, line)?);
    each_follows(sheet, &premises, &formulas)?;
    let is_vacuous = sheet.has_no_solution(&premises)?;
    for &formula in formulas.iter().filter(|_| is_vacuous) {
        steps::from_some(sheet, &premises, &units([formula]), &units([!formula]))?;
    }
    sheet.remember(units(formulas));
    Ok(if is_vacuous { "it follows from a part of the constraints" } else { "every solution satisfies it" }.into())
}

pub(super) fn learn(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (premises, atoms) = (only_premises(sheet, line)?, Atoms::of(&sheet.problem));
    let mut read = |text: &str| {
        let parts = text.split(" or ").flat_map(|part| part.split(['∨', ','])).filter(|part| !part.trim().is_empty());
        parts.map(|part| atoms.read(&mut sheet.problem.terms, part)).collect::<Result<Vec<Term>, Trouble>>()
    };
    let clause = read(input::inside(line.body, '(', ')')).or_else(|_| read(line.body))?;
    if line.body.is_empty() {
        return unusable("expected a clause after the colon; the empty one is `()`");
    }
    follows(sheet, premises.clone(), &clause, "the clause")?;
    let is_vacuous = sheet.has_no_solution(&premises)?;
    if is_vacuous {
        steps::learn(sheet, &premises, &clause)?;
    }
    sheet.remember(vec![clause.into()]);
    Ok(if is_vacuous { "the clause follows by propagation" } else { "the clause is implied" }.into())
}

/// The point before the colon, which must lie in the relaxation and make the formula false.
fn excluded(sheet: &mut Sheet, line: &Line, formula: Term, failure: &str) -> Result<Model, Trouble> {
    let point: Vec<Term> = names::point(sheet, line, line.argument)?.into_iter().map(|own| own.holds).collect();
    let terms = &sheet.problem.terms;
    let given = notation::variables_below(terms, point.iter().copied());
    if let Some(&missing) = notation::variables_below(terms, [formula]).iter().find(|own| !given.contains(own)) {
        return wrong(format!("the point gives no value to {}", notation::term(terms, missing)));
    }
    let (point, beyond) = (units(point), units([!formula]));
    if sheet.solve_relaxed(&[&point[..], &beyond].concat())?.is_none() {
        return wrong(failure);
    } else if let Some(model) = sheet.solve_relaxed(&[sheet.given(), point.clone(), beyond].concat())? {
        return Ok(model);
    }
    let assertions: Vec<_> = sheet.problem.in_force(0).map(|(index, own)| (index, own.clause.clone())).collect();
    for (index, clause) in assertions {
        if sheet.solve_relaxed(&[&point[..], &[clause]].concat())?.is_none() {
            return wrong(format!(
                "the point is outside the relaxation: it violates {}",
                name(&notation::label(&sheet.problem, index))
            ));
        }
    }
    wrong("the point is outside the relaxation")
}

pub(super) fn cut(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let formulas = statements(sheet, line)?;
    let whole = sheet.problem.terms.and(&formulas);
    let point = excluded(sheet, line, whole, "the point satisfies the cut, so it is not cut off")?;
    if sheet.style == Convention::Standard && sheet.standard_tableau().is_ok() {
        join_tableau(sheet, &formulas, &point)?;
    }
    each_follows(sheet, &sheet.given(), &formulas)?;
    let is_vacuous = sheet.has_no_solution(&sheet.given())?;
    if is_vacuous {
        splits::cut(sheet, whole, &point)?;
    }
    sheet.remember(units(formulas));
    Ok(format!(
        "the point violates it, and {}",
        if is_vacuous { "it follows by one rounding or split" } else { "every solution satisfies it" }
    ))
}

/// Each cut, right or wrong, gets a row and the next slack, at the scale at which it is written.
fn join_tableau(sheet: &mut Sheet, cuts: &[Term], point: &Model) -> Result<(), Trouble> {
    let terms = sheet.problem.terms.clone();
    let is_there = |tableau: &Tableau| {
        let own = tableau.program.system().model(&tableau.point());
        own.values.0.iter().all(|value| point.values.0.iter().all(|other| other.0 != value.0 || other == value))
    };
    sheet.skip_to_optimum(is_there)?;
    let tableau = sheet.standard_tableau()?;
    for (form, _) in cuts.iter().filter_map(|&cut| row_of(&terms, cut)).filter(|row| row.1 == Relation::Le) {
        let (factors, label) = (tableau.program.dense(&terms, &form).unwrap_or_default(), "cut".into());
        tableau.add(Constraint { label, factors, sense: Sense::AtMost, limit: -form.constant });
    }
    Ok(())
}

pub(super) fn branch(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let sides = statements(sheet, line)?;
    let whole = sheet.problem.terms.or(&sides);
    excluded(sheet, line, whole, "the point lies on one of the sides, so it would come up again")?;
    follows(sheet, sheet.given(), &sides, "every side")?;
    if sheet.has_no_solution(&sheet.given())? {
        return steps::branch(sheet, &sides)
            .map(|()| "the point is on no side, and every integer point is on one".into());
    }
    Ok("the point is on no side, and every solution is on one".into())
}
