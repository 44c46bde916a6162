//! From a point in floating point to one that is exactly feasible, as far as the options allow.

use farkas_certificates::Claim;
use farkas_problem::{Int, Problem, Rational, Sort, Term};
use farkas_solver::Method;

use super::printed::{FEWEST, half_unit};
use super::written::Written;
use super::{Case, LISTED};
use crate::linear::{LinearProblem, Point, Violation, brief, point_of};
use crate::{Failure, Result, Target, bare, counted};

/// Solvers hold integers and rows to 1e-4 or less. What misses by more than this is wrong, and not rounded.
pub(super) fn rounding() -> Rational {
    Rational::from(1000).inverse()
}

/// The least power of ten that is at least this size, as an option takes it.
pub(super) fn power_above(size: &Rational) -> String {
    let is_enough = |exponent: &u32| size * Rational::from(Int::from(10).pow(*exponent)) <= Rational::ONE;
    (1..=15).rev().find(is_enough).map_or("1".to_owned(), |exponent| format!("1e-{exponent}"))
}

/// The differences between two points, the largest first.
pub(super) fn differences(from: &Point, to: &Point, linear: &LinearProblem) -> Vec<(Rational, Term)> {
    let difference = |&variable: &Term| ((at(to, variable) - at(from, variable)).abs(), variable);
    let mut moves: Vec<_> = linear.variables.iter().map(difference).filter(|found| !found.0.is_zero()).collect();
    moves.sort_by(|a, b| b.0.cmp(&a.0));
    moves
}

fn at(point: &Point, variable: Term) -> Rational {
    point.get(&variable).cloned().unwrap_or_default()
}

/// The point with each integer variable rounded that is within this distance of whole.
fn rounded(point: &Point, distance: &Rational, target: &Target) -> Point {
    let mut point = point.clone();
    let is_open =
        |variable: Term, value: &Rational| target.problem().terms.sort(variable) == Sort::Int && !value.is_integer();
    for (_, value) in point.iter_mut().filter(|(variable, value)| is_open(**variable, value)) {
        let whole = Rational::from((&*value + Rational::from(2).inverse()).floor());
        if (&whole - &*value).abs() <= *distance {
            *value = whole;
        }
    }
    point
}

/// The point that is to be checked. `vertex` is an optimal point, if one is at hand.
pub(super) fn exact(written: &Written, vertex: Option<Point>, case: &Case, target: &mut Target) -> Result<Point> {
    let Case { linear, options, .. } = case;
    let loosening = target.loosening();
    let integrality = loosening.clone().map(|size| size.max(rounding())).max(options.tolerance.clone());
    let centre = rounded(&written.point, &integrality.unwrap_or_default(), target);
    let violations = linear.violations(target.problem(), &centre);
    let around = Around { centre: &centre, slacks: &written.slacks, linear };
    let best = options.optimal && options.tolerance.is_some();
    let found = if violations.iter().any(|violation| violation.what.is_err()) {
        None
    } else if violations.is_empty() && !best {
        Some(centre.clone())
    } else if let Some(tolerance) = &options.tolerance {
        match vertex.filter(|vertex| around.holds(vertex, tolerance)) {
            None => around.nearest(tolerance, best, target)?,
            vertex => vertex,
        }
    } else if let Some(size) = loosening.filter(|_| (FEWEST..15).contains(&written.digits)) {
        // The solver's own point was one of those that print like this.
        let radius = |variable: Term| {
            let printed = written.places.get(&variable).map_or(Rational::ZERO, |&place| half_unit(place));
            printed.min(&size * at(&centre, variable).abs().max(Rational::ONE))
        };
        around.search(&radius, false, target)?
    } else {
        None
    };
    let exact = found.ok_or_else(|| refusal(written, &violations, case, target))?;
    let moves = differences(&written.point, &exact, linear);
    if let Some((largest, _)) = moves.first() {
        let count = counted(moves.len(), "variable");
        target.note(format!("the point that was checked differs in {count}, by at most {}", brief(largest)));
    }
    Ok(exact)
}

/// By how much this problem has to be loosened for the point, if it fails by rounding alone.
pub(super) fn loosening(point: &Point, linear: &LinearProblem, problem: &Problem) -> Option<Rational> {
    let violations = linear.violations(problem, point);
    let worst = violations.iter().map(|violation| &violation.miss.relative).max().cloned().unwrap_or_default();
    (worst <= rounding()).then_some(worst)
}

/// Lists the worst violations, and says which option would let the point pass.
fn refusal(written: &Written, violations: &[Violation], case: &Case, target: &mut Target) -> Failure {
    let count = counted(violations.len(), "violation");
    let failure = Failure::invalid(match &case.options.tolerance {
        Some(tolerance) => format!("no feasible point is within {} of this one", brief(tolerance)),
        None if target.loosening().is_some() => format!("the point is not feasible even when loosened, with {count}"),
        None => format!("the point is not feasible as written, with {count}"),
    });
    for violation in violations.iter().take(LISTED) {
        target.note(violation.describe(target.problem()));
    }
    let Some(size) = loosening(&rounded(&written.point, &rounding(), target), case.linear, target.problem()) else {
        return failure;
    };
    let size = size + target.loosening().unwrap_or_default();
    let power = target.findings.loosening.insert(power_above(&size));
    let other = if case.options.tolerance.is_some() { "a larger --tolerance" } else { "--tolerance" };
    failure.advising(format!(
        "it misses by rounding alone, {} of a limit, so try --loosen {power}, or {other}",
        brief(&size)
    ))
}

/// The points with the same integers as the centre. The slacks of ranges follow the other variables.
struct Around<'a> {
    centre: &'a Point,
    slacks: &'a [Term],
    linear: &'a LinearProblem,
}

impl Around<'_> {
    fn bound(&self) -> impl Iterator<Item = Term> {
        self.linear.variables.iter().copied().filter(|variable| self.slacks.binary_search(variable).is_err())
    }

    fn holds(&self, point: &Point, radius: &Rational) -> bool {
        self.bound().all(|variable| (at(point, variable) - at(self.centre, variable)).abs() <= *radius)
    }

    /// Unless the best is wanted, smaller boxes are tried first, since the solver ends in a corner of the box.
    fn nearest(&self, tolerance: &Rational, best: bool, target: &mut Target) -> Result<Option<Point>> {
        let fractions: &[i64] = if best { &[1] } else { &[1_000_000, 1_000, 1] };
        let attempt =
            |&fraction: &i64| self.search(&|_| tolerance / Rational::from(fraction), best, target).transpose();
        fractions.iter().find_map(attempt).transpose()
    }

    /// A feasible point in the box; if asked, the best one.
    fn search(&self, radius: &dyn Fn(Term) -> Rational, best: bool, target: &mut Target) -> Result<Option<Point>> {
        let mut boxed = target.problem().clone();
        let mut query = boxed.queries.remove(0);
        for variable in self.bound() {
            let value = at(self.centre, variable);
            let radius = if boxed.terms.sort(variable) == Sort::Int { Rational::ZERO } else { radius(variable) };
            let (low, high) = (boxed.terms.number(&value - &radius), boxed.terms.number(value + radius));
            for side in [boxed.terms.le(low, variable), boxed.terms.le(variable, high)] {
                boxed.assert([side], None, 0);
            }
        }
        query.objectives.retain(|_| best);
        boxed.queries.push(query);
        let outcome = farkas_solver::solve(&mut boxed, 0, &[], Method::Auto, target.budget);
        match (bare::model(&outcome.claim), &outcome.claim) {
            (Some(model), _) => Ok(Some(point_of(model, target.terms()))),
            (None, Claim::Unsat { .. }) => Ok(None),
            _ => Err(Failure::incomplete(format!("no exact point was found: {}", outcome.reason.unwrap_or_default()))),
        }
    }
}
