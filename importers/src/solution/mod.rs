//! Solution files. The point is checked exactly as it is written; a tolerance only guides the search for an exact point
//! nearby, and never reaches the checker.

mod formats;
mod general;

use farkas_certificates::{Claim, Model, Value};
use farkas_problem::{Linear, Objective, Op, Rational, Sort, Term, Terms, excerpt};
use farkas_solver::Method;
use rustc_hash::FxHashMap;

use crate::linear::{self, LinearProblem, Point, brief};
use crate::{Failure, Kind, Options, Result, Target, counted};
use formats::{Column, Solution};

/// So many violations, or differences between two points, are listed.
const LISTED: usize = 10;

pub(crate) fn import(text: &str, options: &Options, target: &mut Target) -> Result<()> {
    let solution = formats::read(text)?;
    let problem = match LinearProblem::of(target.problem(), "a search near the point, or for a better one,") {
        Ok(problem) if solution.roots.is_empty() => problem,
        Err(failure) if options.expect_none().is_err() => return Err(failure),
        _ => return options.expect_none().and_then(|()| general::import(&solution, target)),
    };
    if options.optimal && problem.objective.is_none() {
        return Err(Failure::new(Kind::Usage, "--optimal needs a problem with an objective"));
    }
    let written = point(&solution, &problem, target)?;
    let violations = problem.violations(&target.problem().terms, &written);
    let exact = match &options.tolerance {
        Some(tolerance) if options.optimal || !violations.is_empty() => {
            nearby(&written, tolerance, options.optimal, &problem, target)
        }
        _ if violations.is_empty() => Ok(written.clone()),
        _ => Err(format!(
            "the point is not feasible as written, with {}; if it is rounded, try --tolerance",
            counted(violations.len(), "violation")
        )
        .into()),
    };
    let exact = exact.inspect_err(|_| {
        let worst: Vec<String> = violations.iter().take(LISTED).map(|found| found.describe(target.problem())).collect();
        target.notes.extend(worst);
    })?;
    let model = problem.model(&target.problem().terms, &exact);
    let Some((objective, form)) = &problem.objective else { return target.claim(Claim::Sat { model }) };
    let value = linear::value(form, &exact);
    if let Some(stated) = solution.objective.filter(|stated| {
        (stated - linear::value(form, &written)).abs() * Rational::from(1000) > stated.abs().max(Rational::ONE)
    }) {
        target
            .notes
            .push(format!("the file states the objective value {}, which is not that of its point", brief(&stated)));
    }
    if options.optimal {
        return optimal(model, &exact, value, (objective, form), &problem, target);
    }
    target.notes.insert(0, format!("the objective value is {}", with_decimal(&value)));
    target.claim(Claim::Sat { model })
}

fn with_decimal(value: &Rational) -> String {
    if value.is_integer() { value.to_string() } else { format!("{value}, about {}", farkas_solver::approximate(value)) }
}

/// Solvers write a name with blanks, which fixed MPS allows, with underscores for them or without them.
fn names(problem: &LinearProblem, terms: &Terms) -> FxHashMap<String, Term> {
    let named = || problem.variables.iter().filter_map(|&variable| Some((terms.variable_name(variable)?, variable)));
    let with_blanks = named().filter(|(name, _)| name.contains(' '));
    let respelled =
        with_blanks.flat_map(|(name, variable)| ["", "_"].map(|blank| (name.replace(' ', blank), variable)));
    respelled.chain(named().map(|(name, variable)| (name.to_owned(), variable))).collect()
}

fn point(solution: &Solution, problem: &LinearProblem, target: &mut Target) -> Result<Point> {
    let (mut point, terms) = (Point::default(), &target.problem().terms);
    let names = names(problem, terms);
    for (line, column, value) in &solution.values {
        let variable = match *column {
            Column::Named(name) => {
                names.get(name).ok_or_else(|| format!("the problem has no variable `{}`", excerpt(name)))
            }
            Column::Numbered(place) => {
                problem.variables.get(place).ok_or_else(|| format!("the problem has no column {}", place + 1))
            }
        };
        let variable = *variable.map_err(|cause| Failure::invalid(cause).at(*line))?;
        if point.insert(variable, value.clone()).is_some() {
            return Err(Failure::invalid(format!("{} is given two values", terms.show(variable))).at(*line));
        }
    }
    if point.len() < problem.variables.len() {
        target
            .notes
            .push(format!("{} left out, and taken as 0", counted(problem.variables.len() - point.len(), "variable")));
    }
    Ok(point)
}

fn of_model(model: &Model, target: &mut Target) -> Point {
    let terms = target.terms();
    let entry = |(name, value): &(String, Value)| match value {
        Value::Number(number) => {
            Some((terms.try_build(Op::Apply(terms.find_symbol(name)?), &[]).ok()?, number.clone()))
        }
        _ => None,
    };
    model.values.0.iter().filter_map(entry).collect()
}

/// The differences between two points, the largest first.
fn differences(from: &Point, to: &Point, problem: &LinearProblem) -> Vec<(Rational, Term)> {
    let at = |point: &Point, variable| point.get(variable).cloned().unwrap_or_default();
    let mut moves: Vec<_> =
        problem.variables.iter().map(|variable| ((at(to, variable) - at(from, variable)).abs(), *variable)).collect();
    moves.retain(|found| !found.0.is_zero());
    moves.sort_by(|a, b| b.0.cmp(&a.0));
    moves
}

/// An exactly feasible point within the tolerance, with the same integers after rounding; if asked, the best such.
/// Otherwise smaller boxes are tried first, since the solver ends in a corner of the box.
fn nearby(
    written: &Point,
    tolerance: &Rational,
    best: bool,
    problem: &LinearProblem,
    target: &mut Target,
) -> Result<Point> {
    let none = || Failure::invalid(format!("no feasible point is within {} of this one", brief(tolerance)));
    let mut rounded = written.clone();
    for (_, value) in rounded.iter_mut().filter(|entry| target.problem().terms.sort(*entry.0) == Sort::Int) {
        let whole = Rational::from((&*value + Rational::from(2).inverse()).floor());
        *value = Some(whole).filter(|whole| (whole - &*value).abs() <= *tolerance).ok_or_else(none)?;
    }
    let fractions: &[i64] = if best { &[1] } else { &[1_000_000, 1_000, 1] };
    let mut attempts = fractions
        .iter()
        .map(|&fraction| within(&rounded, &(tolerance / Rational::from(fraction)), best, problem, target));
    let exact = attempts.find_map(Result::transpose).ok_or_else(none)??;
    let moves = differences(written, &exact, problem);
    if let Some((largest, _)) = moves.first() {
        let count = counted(moves.len(), "variable");
        target.notes.push(format!("the point that was checked differs in {count}, by at most {}", brief(largest)));
    }
    Ok(exact)
}

/// A feasible point with the same integers, whose other values differ by at most the radius.
fn within(
    centre: &Point,
    radius: &Rational,
    best: bool,
    problem: &LinearProblem,
    target: &mut Target,
) -> Result<Option<Point>> {
    let mut boxed = target.problem().clone();
    let mut query = boxed.queries.remove(0);
    for &variable in &problem.variables {
        let value = centre.get(&variable).cloned().unwrap_or_default();
        let radius = if boxed.terms.sort(variable) == Sort::Int { &Rational::ZERO } else { radius };
        let (low, high) = (boxed.terms.number(&value - radius), boxed.terms.number(value + radius));
        for side in [boxed.terms.le(low, variable), boxed.terms.le(variable, high)] {
            boxed.assert([side], None, 0);
        }
    }
    query.objectives.retain(|_| best);
    boxed.queries.push(query);
    let outcome = farkas_solver::solve(&mut boxed, 0, &[], Method::Auto, target.budget);
    match outcome.claim {
        Claim::Sat { model } | Claim::Optimal { model, .. } => Ok(Some(of_model(&model, target))),
        Claim::Unsat { .. } => Ok(None),
        _ => Err(Failure::incomplete(format!("no exact point was found: {}", outcome.reason.unwrap_or_default()))),
    }
}

/// Proves that no point is better, or shows one that is.
fn optimal(
    model: Model,
    point: &Point,
    value: Rational,
    (objective, form): (&Objective, &Linear),
    problem: &LinearProblem,
    target: &mut Target,
) -> Result<()> {
    let outcome = target.solve();
    let found = match &outcome.claim {
        Claim::Optimal { value: best, fact, .. } if *best == value => {
            return outcome
                .proof
                .conclude(Claim::Optimal { value, model, fact: *fact })
                .try_for_each(|step| target.send(step));
        }
        Claim::Unbounded { .. } => return Err("the point is feasible, but the problem is unbounded".into()),
        Claim::Optimal { model, .. } | Claim::Bounds { model: Some(model), .. } => Some(of_model(model, target)),
        _ => None,
    };
    let better = |other: &Point| {
        let gain = linear::value(form, other) - &value;
        !gain.is_zero()
            && gain.is_positive() == objective.maximize
            && problem.violations(&target.problem().terms, other).is_empty()
    };
    let Some(other) = found.filter(better) else {
        let reason = outcome.reason.unwrap_or_default();
        return Err(Failure::incomplete(format!("the point is feasible, but was not proved optimal: {reason}")));
    };
    let moves = differences(point, &other, problem);
    target.notes.push(format!("the better point differs in {}", counted(moves.len(), "variable")));
    for (_, variable) in moves.iter().take(LISTED) {
        let (name, value) = (target.problem().terms.show(*variable), other.get(variable).cloned().unwrap_or_default());
        target.notes.push(format!("  {name} = {}", excerpt(&value.to_string())));
    }
    let (ours, theirs) = (with_decimal(&value), with_decimal(&linear::value(form, &other)));
    Err(format!("the point is not optimal: its value is {ours}, and another has {theirs}").into())
}
