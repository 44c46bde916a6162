//! A ray along which the objective improves without end. It must be one within rounding; then it is made exact.

use farkas_certificates::{Claim, Model, Named};
use farkas_problem::{Linear, Problem, Rational, Relation, Term};
use farkas_solver::Steering;

use super::file::Numbers;
use super::multipliers::noise;
use super::names::Column;
use super::optimal::Goal;
use super::written::Written;
use super::{Case, system};
use crate::bare::{self, Bare};
use crate::linear::{self, Point, brief};
use crate::{Result, Stated, Target};

pub(super) fn import(slopes: &Numbers, case: &Case, target: &mut Target) -> Result<()> {
    let (linear, goal) = (case.linear, Goal::of(case)?);
    let columns = case.names.columns(slopes.iter().map(|slope| &slope.0), false)?;
    let variable = |column| if let Column::Variable(variable) = column { Some(variable) } else { None };
    let written: Point = columns
        .into_iter()
        .zip(slopes)
        .filter_map(|(column, slope)| Some((variable(column)?, slope.1.value.clone())))
        .collect();
    let improves = |ray: &Point| goal.gain(&goal.value(ray), &goal.value(&Point::default())).is_positive();
    if !improves(&written) {
        return Err("the objective does not improve along the ray".into());
    }
    let cone = || linear.rows.iter().map(|(form, relation)| (homogeneous(form), (*relation).min(Relation::Le)));
    let (largest, mut is_exact) = (written.values().map(Rational::abs).max().unwrap_or_default(), true);
    for (index, (form, relation)) in cone().enumerate() {
        let slope = linear::value(&form, &written);
        if !relation.holds(slope.sign()) {
            let size = form.parts.iter().filter(|part| written.contains_key(&part.1)).map(|part| part.0.abs()).max();
            if slope.abs() > size.unwrap_or_default() * &largest * noise() {
                let row = target.problem().describe(index);
                return Err(format!("each step along the ray leaves {row} by {}", brief(&slope.abs())).into());
            }
            is_exact = false;
        }
    }
    let ray = if is_exact {
        Some(written)
    } else {
        target.note("the ray is rounded, so an exact one was solved for");
        let around = linear.variables.iter().flat_map(|&variable| near(variable, &written));
        system::solve(cone().chain(around), &linear.variables, target)?.filter(improves)
    };
    match ray.zip(start(case, target)?) {
        Some((ray, model)) => {
            let scale = Rational::from(Rational::common_denominator(ray.values()));
            let named = |variable: &Term| {
                let slope = ray.get(variable).filter(|slope| !slope.is_zero())?;
                Some((target.problem().terms.variable_name(*variable)?.to_owned(), slope * &scale))
            };
            let ray = Named(linear.variables.iter().filter_map(named).collect());
            target.claim(Claim::Unbounded { model, ray })
        }
        None => Bare::from(Stated::Unbounded).prove(case.options, target),
    }
}

fn homogeneous(form: &Linear) -> Linear {
    Linear { parts: form.parts.clone(), constant: Rational::ZERO }
}

/// The two bounds that keep a slope within rounding of what is written.
fn near(variable: Term, written: &Point) -> [(Linear, Relation); 2] {
    let slope = written.get(&variable).cloned().unwrap_or_default();
    [Rational::ONE, -Rational::ONE].map(|sign| {
        let constant = -(&slope * &sign) - slope.abs() * noise();
        (Linear { parts: vec![(sign, variable)], constant }, Relation::Le)
    })
}

/// Where the ray starts: at the file's point if that is exactly feasible, and otherwise at any.
fn start(case: &Case, target: &mut Target) -> Result<Option<Model>> {
    let written = case.solution.point.as_ref().map(|values| Written::read(values, case, target)).transpose()?;
    if let Some(written) = written.filter(|written| case.linear.violations(target.problem(), &written.point).is_empty())
    {
        return Ok(Some(case.linear.model(&target.problem().terms, &written.point)));
    }
    target.note("a feasible point for the ray to start from was solved for");
    let outcome = target.solve(|problem: &mut Problem| problem.queries[0].objectives.clear(), Steering::default());
    Ok(bare::model(&outcome.claim).cloned())
}
