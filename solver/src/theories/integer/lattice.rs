//! The complete integer method behind `auto`: branching on reduced integer forms along the bounded directions.
//!
//! Let D be the rows that are bounded on both sides over the polyhedron. A unimodular change of the integer variables
//! separates those on which D depends, even after the real variables have moved, from the free ones. The first kind are
//! bounded, so branching on them ends. Once they are integers, rounding the free ones keeps D satisfiable, and far enough
//! along a ray no other row minds the rounding. Lattice reduction, with each row of D weighted by one over its width,
//! makes the forms that are split those along which the polyhedron is thin. Equations have no width, so they are solved
//! over the integers on the way.

use farkas_problem::{Int, Rational};

use super::directions::{self, Directions};
use super::reduction::{self, Basis};
use super::tree::{self, Move};
use crate::base::numbers::float::approximate;
use crate::base::numbers::{Delta, primitive};
use crate::base::premise::{Finding, Point, Premise};
use crate::base::{Budget, Context, Stopped};
use crate::engines::exact_simplex::Var;
use crate::theories::linear::forms::Forms;
use crate::theories::linear::relaxation::Relaxation;

/// With more bounded rows than this, a row's own two bounds stand for its width.
const MEASURED_ROWS: usize = 100;
/// How much heavier an equation is than the heaviest entry of any other row.
const EQUATION_WEIGHT: f64 = 1e3;

pub fn solve(cx: &mut Context, premises: &[Premise]) -> Result<Finding, Stopped> {
    let mut relaxation = Relaxation::new(cx.terms, premises, true);
    if let Some(refutation) = relaxation.check(cx)? {
        return Ok(Finding::Refuted(refutation));
    }
    let forms = &mut relaxation.forms;
    if forms.fractional().next().is_none() {
        return Ok(Finding::Point(forms.point()));
    }
    if let Some(point) = cube_test(forms, cx.budget)? {
        return Ok(Finding::Point(point));
    }
    let Directions { bounded, ray } = directions::analyse(forms, cx.budget)?;
    let (integers, terms): (Vec<Var>, Vec<_>) =
        forms.unknowns().filter(|&(var, _)| forms.is_integer(var) && !forms.simplex.is_fixed(var)).unzip();
    let basis = reduced_basis(forms, &bounded, &integers, cx.budget)?;
    let mut splits = Vec::new();
    for direction in basis.bound.iter().rev() {
        let parts = direction.form.iter().zip(&terms).filter(|(entry, _)| !entry.is_zero());
        splits.push(
            forms.locate(cx.terms, &parts.map(|(entry, &term)| (entry.clone().into(), term)).collect::<Vec<_>>()).0,
        );
    }
    tree::search(cx, &mut relaxation, |cx, relaxation, _| {
        for &var in &splits {
            cx.budget.spend(20 * relaxation.forms.simplex.definition(var).len())?;
            let value = relaxation.forms.simplex.value(var);
            if !value.is_integer() {
                let floor = value.floor();
                let upper_first = (value.real - Rational::from(floor.clone())) * Rational::from(2) > Rational::ONE;
                return Ok(Move::Split { var, floor, upper_first });
            }
        }
        round_along_ray(&mut relaxation.forms, &integers, &basis, &ray, cx.budget).map(Move::Found)
    })
}

fn nearest(value: &Rational) -> Int {
    (value + Rational::new(1.into(), 2.into())).floor()
}

/// The point with these integer values, if the real unknowns can complete it.
fn complete(
    forms: &mut Forms,
    values: impl Iterator<Item = (Var, Int)>,
    budget: &Budget,
) -> Result<Option<Point>, Stopped> {
    let mark = forms.simplex.trail().len();
    let mut sides = values
        .flat_map(|(var, value)| [false, true].map(|upper| (var, upper, Delta::from(Rational::from(value.clone())))));
    let within = sides.all(|(var, upper, value)| forms.simplex.assert(var, upper, &value, 0).is_ok());
    let point = (within && forms.simplex.check(budget)?.is_none()).then(|| forms.point());
    forms.simplex.backtrack(mark);
    Ok(point)
}

/// Bromberger and Weidenbach's test: if a unit cube fits into the polyhedron, its centre rounds to a solution.
fn cube_test(forms: &Forms, budget: &Budget) -> Result<Option<Point>, Stopped> {
    let mut inner = forms.clone();
    let moves = |var: Var| forms.is_integer(var) && !forms.simplex.is_fixed(var);
    for bound in forms.simplex.trail() {
        let norm = forms
            .simplex
            .definition(bound.var)
            .iter()
            .filter(|part| moves(part.0))
            .fold(Int::ZERO, |sum, part| sum + part.1.abs());
        let margin = Delta::from(Rational::new(if bound.upper { -norm } else { norm }, 2.into()));
        if inner.simplex.assert(bound.var, bound.upper, &(&bound.value + &margin), 0).is_err() {
            return Ok(None);
        }
    }
    if inner.simplex.check(budget)?.is_some() {
        return Ok(None);
    }
    let centre = inner.point();
    inner.simplex.backtrack(forms.simplex.trail().len());
    let rounded =
        forms.unknowns().filter(|&(var, _)| moves(var)).map(|(var, unknown)| (var, nearest(&centre[&unknown])));
    complete(&mut inner, rounded, budget)
}

/// The bound forms are integers here. Rounds the free ones, ever further along the ray, until the point is a solution.
fn round_along_ray(
    forms: &mut Forms,
    integers: &[Var],
    basis: &Basis,
    ray: &[Rational],
    budget: &Budget,
) -> Result<Point, Stopped> {
    let start: Vec<Rational> = integers.iter().map(|&var| forms.simplex.value(var).real).collect();
    let mut distance = Rational::ZERO;
    loop {
        budget.spend(20 * integers.len().pow(2))?;
        let there: Vec<Rational> =
            integers.iter().zip(&start).map(|(&var, value)| value + &distance * &ray[var as usize]).collect();
        let mut rounded = vec![Int::ZERO; integers.len()];
        for direction in basis.free.iter().chain(&basis.bound) {
            let form: Vec<Rational> = direction.form.iter().map(|entry| entry.clone().into()).collect();
            let steps = nearest(&Rational::dot(form.iter().zip(&there)));
            rounded.iter_mut().zip(&direction.step).for_each(|(value, step)| *value += &steps * step);
        }
        if let Some(point) = complete(forms, integers.iter().copied().zip(rounded), budget)? {
            return Ok(point);
        }
        distance = (&distance + &distance).max(Rational::ONE);
    }
}

/// How far a bounded variable can move over the polyhedron.
fn width(forms: &mut Forms, var: Var, measure: bool, budget: &Budget) -> Result<f64, Stopped> {
    let mut ends = [Rational::ZERO, Rational::ZERO];
    for (upper, end) in [false, true].into_iter().zip(&mut ends) {
        *end = match forms.simplex.bound(var, upper) {
            Some(bound) if !measure || forms.simplex.is_fixed(var) => bound.value.real.clone(),
            _ => forms.simplex.optimize(var, upper, budget).map(|_| forms.simplex.value(var).real)?,
        };
    }
    Ok(approximate(&(&ends[1] - &ends[0])))
}

fn reduced_basis(forms: &mut Forms, bounded: &[Var], integers: &[Var], budget: &Budget) -> Result<Basis, Stopped> {
    let reals: Vec<Var> = forms
        .unknowns()
        .map(|(var, _)| var)
        .filter(|&var| !forms.is_integer(var) && !forms.simplex.is_fixed(var))
        .collect();
    let mut rows: Vec<(Vec<Rational>, f64)> = Vec::new();
    for &var in bounded {
        let own = [(var, Int::ONE)];
        let parts = Some(forms.simplex.definition(var)).filter(|parts| !parts.is_empty()).unwrap_or(&own);
        let entry = |column: &Var| {
            parts
                .binary_search_by_key(column, |part| part.0)
                .map_or(Rational::ZERO, |place| parts[place].1.clone().into())
        };
        let row: Vec<Rational> = integers.iter().chain(&reals).map(entry).collect();
        budget.spend(row.len())?;
        if row.iter().any(|entry| !entry.is_zero()) {
            rows.push((row, 1.0 / width(forms, var, bounded.len() <= MEASURED_ROWS, budget)?));
        }
    }
    for column in integers.len()..integers.len() + reals.len() {
        eliminate(&mut rows, column, budget)?;
    }
    rows.retain(|(row, _)| row.iter().any(|entry| !entry.is_zero()));
    let scaled = rows.iter().map(|(row, weight)| {
        let (row, scale) = primitive(row[..integers.len()].iter());
        (row, if weight.is_finite() { weight * approximate(&scale) } else { *weight })
    });
    let (rows, mut weights): (Vec<Vec<Int>>, Vec<f64>) = scaled.unzip();
    let entries = rows.iter().zip(&weights).flat_map(|(row, weight)| {
        row.iter().map(move |entry| crate::base::numbers::float::approximate_int(entry).abs() * weight)
    });
    let heaviest = entries.filter(|entry| entry.is_finite()).fold(1.0, f64::max);
    weights.iter_mut().filter(|weight| !weight.is_finite()).for_each(|weight| *weight = EQUATION_WEIGHT * heaviest);
    reduction::reduce(
        (0..integers.len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect(),
        &weights,
        budget,
    )
}

/// Projects a real variable out, by the row that holds it most tightly.
fn eliminate(rows: &mut Vec<(Vec<Rational>, f64)>, column: usize, budget: &Budget) -> Result<(), Stopped> {
    let grip = |place: usize| approximate(&rows[place].0[column]).abs() * rows[place].1;
    let holders = (0..rows.len()).filter(|&place| !rows[place].0[column].is_zero());
    let Some(tightest) = holders.max_by(|&a, &b| grip(a).total_cmp(&grip(b))) else { return Ok(()) };
    let (pivot, pivot_weight) = rows.remove(tightest);
    for (row, weight) in rows.iter_mut().filter(|(row, _)| !row[column].is_zero()) {
        budget.spend(10 * row.len())?;
        let factor = &row[column] / &pivot[column];
        row.iter_mut()
            .zip(&pivot)
            .filter(|(_, other)| !other.is_zero())
            .for_each(|(own, other)| *own -= &factor * other);
        *weight = 1.0 / (1.0 / *weight + approximate(&factor).abs() / pivot_weight);
    }
    Ok(())
}
