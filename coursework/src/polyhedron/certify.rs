//! That `{x : A x <= 0}` and `span(L) + cone(R)` are the same cone, as questions for the checker.
//!
//! One inclusion is a model for each generator. For the other, take x in the first cone. If some r in R lies on every
//! constraint on which x lies, then a multiple of r can be taken off x so that it stays in the cone and lies on one more
//! constraint. So it suffices to refute that an x which is not on all constraints has no such r, and that an x which is
//! on all of them is outside span(L). Both are formulas without quantifiers, with one atom for each constraint.
//!
//! The inclusion holds exactly when the polar one does, in which R are the constraints and A the generators. The side with
//! fewer atoms is taken.

use farkas_problem::{Int, Linear, Rational, Relation, Term};
use farkas_solver::worked::Cone;

use super::Halfspace;
use crate::judge::{Clause, units};
use crate::system::{Row, System, asserted, denied, literal};
use crate::{Judge, Trouble};

pub(super) fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).fold(Int::ZERO, |sum, (a, b)| sum + a * b)
}

fn form(space: &System, normal: &[Int]) -> Linear {
    space.terms.linear(normal.iter().cloned().map(Rational::from).zip(space.variables.iter().copied()))
}

fn rows(space: &System, halfspaces: &[Halfspace]) -> Vec<Row> {
    halfspaces
        .iter()
        .map(|(normal, equation)| (form(space, normal), if *equation { Relation::Eq } else { Relation::Le }))
        .collect()
}

fn equations<'a>(space: &System, normals: impl IntoIterator<Item = &'a Vec<Int>>) -> Vec<Row> {
    normals.into_iter().map(|normal| (form(space, normal), Relation::Eq)).collect()
}

pub(super) fn same_cone(dimension: usize, halfspaces: &[Halfspace], cone: &Cone, judge: &Judge) -> Result<(), Trouble> {
    let space = &mut System::over((0..dimension).map(|axis| format!("x{axis}")));
    let opposite = cone.lines.iter().map(|line| line.iter().map(|entry| -entry).collect());
    let vectors = cone.rays.iter().chain(&cone.lines).cloned().chain(opposite);
    let models =
        vectors.map(|vector| space.model(&vector.into_iter().map(Rational::from).collect::<Vec<_>>())).collect();
    let constraints = rows(space, halfspaces);
    let clauses = asserted(&mut space.terms, &constraints);
    if judge.first_failure(&mut space.terms, clauses.clone(), models)?.is_some() {
        return Err(Trouble::Wrong("a generator lies outside the polyhedron".into()).ours());
    }
    if halfspaces.len() <= cone.rays.len() {
        return generates(space, halfspaces, &cone.rays, &cone.lines, judge);
    }
    let polar: Vec<Halfspace> = cone
        .rays
        .iter()
        .map(|ray| (ray.clone(), false))
        .chain(cone.lines.iter().map(|line| (line.clone(), true)))
        .collect();
    // The lines of the polar are equations of the cone, and by Farkas' lemma combinations of A if A implies them.
    let both: Vec<Halfspace> = polar.iter().map(|(normal, _)| (normal.clone(), true)).collect();
    let lines = Cone::from_constraints(dimension, &both, &judge.budget)?.lines;
    let flat = equations(space, &lines);
    let leaves = denied(&mut space.terms, &flat);
    judge.rule_out(&mut space.terms, [clauses, vec![leaves]].concat(), "the generators span too little")?;
    let normals: Vec<Vec<Int>> = halfspaces.iter().map(|halfspace| halfspace.0.clone()).collect();
    generates(space, &polar, &normals, &lines, judge)
}

/// Confirms that rays and lines, which are known to lie in a cone, generate it.
fn generates(
    space: &mut System,
    halfspaces: &[Halfspace],
    rays: &[Vec<Int>],
    lines: &[Vec<Int>],
    judge: &Judge,
) -> Result<(), Trouble> {
    let constraints = rows(space, halfspaces);
    let on_all = equations(space, halfspaces.iter().map(|halfspace| &halfspace.0).chain(lines));
    let origin: Vec<Row> =
        space.variables.iter().map(|&axis| (space.terms.linear([(Rational::ONE, axis)]), Relation::Eq)).collect();
    let terms = &mut space.terms;
    let clauses = [asserted(terms, &on_all), vec![denied(terms, &origin)]].concat();
    judge.rule_out(terms, clauses, "a line is missing")?;

    let total = terms.linear(constraints.iter().flat_map(|row| row.0.parts.clone()));
    let off_some = literal(terms, &(Linear { constant: Rational::ONE, ..total }, Relation::Le));
    let lies_on: Vec<Term> = constraints.iter().map(|row| !literal(terms, &(row.0.clone(), Relation::Lt))).collect();
    let mut clauses = [asserted(terms, &constraints), units([off_some])].concat();
    for ray in rays {
        judge.budget.spend(halfspaces.len() * ray.len())?;
        let missed = halfspaces.iter().zip(&lies_on).filter(|(halfspace, _)| !dot(&halfspace.0, ray).is_zero());
        clauses.extend(Some(missed.map(|entry| *entry.1).collect::<Clause>()).filter(|clause| !clause.is_empty()));
    }
    judge.rule_out(terms, clauses, "a generator is missing")
}
