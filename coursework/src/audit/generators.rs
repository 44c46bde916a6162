//! Lines that give the relaxation as hull(X) + cone(V), and the bound B that follows from them.

use farkas_certificates::{Model, Value};
use farkas_problem::{Linear, Rational, Relation, Sort};

use super::{Line, Sheet, wrong};
use crate::judge::units;
use crate::notation::{self, tuple};
use crate::page::markup::{formula, name, number};
use crate::polyhedron::{Generators, Vector};
use crate::system::{Row, System, asserted};
use crate::{Trouble, input};

pub(super) fn vectors(system: &mut System, text: &str) -> Result<Vec<Vector>, Trouble> {
    let read = |text: &str| {
        let given = input::assignment(&mut system.terms, &system.variables, text)?;
        let coordinate = |variable| match given.iter().find(|entry| entry.0 == variable) {
            Some((_, Value::Number(value))) => Ok(value.clone()),
            _ => wrong(format!("{} has no value in {}", notation::term(&system.terms, variable), input::quoted(text))),
        };
        system.variables.iter().copied().map(coordinate).collect()
    };
    input::tuples(text)?.into_iter().map(read).collect()
}

/// The generators on all the lines of the sheet. Without a `hull` line, the hull is the origin.
fn stated(sheet: &Sheet, system: &mut System) -> Result<Generators, Trouble> {
    let mut all = |keyword: &str| {
        let lines = sheet.lines.iter().filter(|line| line.keyword == keyword);
        let read = |line: &Line| {
            vectors(system, line.body)
                .or_else(|_| input::unusable(format!("it depends on line {}, which cannot be read", line.number)))
        };
        lines.map(read).collect::<Result<Vec<_>, _>>()
    };
    let (hulls, cones) = (all("hull")?, all("cone")?);
    let points = if hulls.is_empty() { vec![vec![Rational::ZERO; system.variables.len()]] } else { hulls.concat() };
    Ok(Generators { points, rays: cones.concat(), lines: Vec::new() })
}

/// Succeeds if each vector lies in the closure of the relaxation, or if they are directions, in its recession cone.
fn lie_inside(sheet: &Sheet, system: &mut System, vectors: &[Vector], directions: bool) -> Result<(), Trouble> {
    let models: Vec<Model> = vectors.iter().map(|vector| system.model(vector)).collect();
    for ((form, relation), label) in system.rows.iter().zip(&system.labels) {
        let constant = if directions { Rational::ZERO } else { form.constant.clone() };
        let row = (Linear { parts: form.parts.clone(), constant }, Relation::Le.min(*relation));
        let clauses = asserted(&mut system.terms, &[row]);
        if let Some(place) = sheet.judge.first_failure(&mut system.terms, clauses, models.clone())? {
            let (what, how) = if directions { ("the direction", "leads out of") } else { ("the point", "violates") };
            return wrong(format!("{what} {} = {} {how} {}", system.axes(), tuple(&vectors[place]), name(label)));
        }
    }
    Ok(())
}

/// Whether the target is a combination of the generators whose weights on the points add up to this total.
fn is_generated(sheet: &Sheet, stated: &Generators, target: &Vector, total: Rational) -> Result<bool, Trouble> {
    let mut terms = farkas_problem::Terms::default();
    let all: Vec<&Vector> = stated.points.iter().chain(&stated.rays).collect();
    let weights: Vec<_> = (0..all.len()).map(|place| terms.variable(&format!("w{place}"), Sort::Real)).collect();
    let equation = |factors: Vec<Rational>, value: &Rational| {
        (Linear { constant: -value, ..terms.linear(factors.into_iter().zip(weights.clone())) }, Relation::Eq)
    };
    let mut rows: Vec<Row> =
        weights.iter().map(|&weight| (terms.linear([(-Rational::ONE, weight)]), Relation::Le)).collect();
    rows.push(equation(vec![Rational::ONE; stated.points.len()], &total));
    rows.extend(
        target
            .iter()
            .enumerate()
            .map(|(axis, value)| equation(all.iter().map(|vector| vector[axis].clone()).collect(), value)),
    );
    let clauses = asserted(&mut terms, &rows);
    Ok(sheet.judge.solve(&mut terms, clauses)?.is_some())
}

/// At the last line of generators, succeeds if they generate each of a certified list.
fn miss_nothing(sheet: &Sheet, system: &mut System, line: &Line, ours: &Generators) -> Result<String, Trouble> {
    if sheet.lines.iter().any(|other| other.number > line.number && ["hull", "cone"].contains(&other.keyword)) {
        return Ok("these belong to the relaxation".into());
    }
    let stated = stated(sheet, system)?;
    if sheet.lines.iter().all(|line| line.keyword != "hull") {
        lie_inside(sheet, system, &stated.points, false)
            .or_else(|_| wrong("there is no `hull` line, and the origin is no solution"))?;
    }
    for (targets, total, what) in [(&ours.directions(), 0, "the direction"), (&ours.points, 1, "the point")] {
        for target in targets {
            if !is_generated(sheet, &stated, target, total.into())? {
                return wrong(format!(
                    "a generator is missing: {what} {} = {} of the relaxation is not generated",
                    system.axes(),
                    tuple(target)
                ));
            }
        }
    }
    Ok("together the generators give exactly the relaxation".into())
}

fn generators(sheet: &mut Sheet, line: &Line, directions: bool) -> Result<String, Trouble> {
    let mut system = System::of(&sheet.problem, 0)?;
    let (vectors, ours) = (vectors(&mut system, line.body)?, Generators::of(&mut system, sheet.judge, None)?);
    if !(directions && ours.points.is_empty()) {
        lie_inside(sheet, &mut system, &vectors, directions)?;
    }
    if ours.points.is_empty() && !directions && !vectors.is_empty() {
        return wrong("the relaxation is empty");
    }
    miss_nothing(sheet, &mut system, line, &ours)
}

pub(super) fn hull(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    generators(sheet, line, false)
}

pub(super) fn cone(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    generators(sheet, line, true)
}

/// A sheet without generators is held to those that `farkas polyhedron` gives.
pub(super) fn bound(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut system, given) =
        (System::of(&sheet.problem, 0)?, input::number(line.body.rsplit('=').next().unwrap_or_default())?);
    let has_own = sheet.lines.iter().any(|line| ["hull", "cone"].contains(&line.keyword));
    let b =
        if has_own { stated(sheet, &mut system)? } else { Generators::of(&mut system, sheet.judge, None)? }.largest();
    let (n, terms) = (system.variables.len(), &mut system.terms);
    let needed = &b * Rational::from(1 + n as i64);
    let sum = formula!("b(1 + n) = {} · (1 + {n}) = {}", number(&b), number(&needed));
    let [needed, given] = [needed, given].map(|value| terms.number(value));
    let enough = terms.le(needed, given);
    match sheet.judge.first_failure(terms, units([enough]), vec![Model::default()])? {
        None => Ok(format!("it is at least {sum}")),
        Some(_) => wrong(format!("it is less than {sum}")),
    }
}
