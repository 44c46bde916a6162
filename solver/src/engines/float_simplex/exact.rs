//! From the basis that floating point found to an exact answer.
//!
//! Mostly that basis is right. If it is not, iterative refinement lets floating point correct it, and what remains after
//! that is done by exact pivots, which always end. So rounding can cost time, but never the answer.

use farkas_problem::{Accumulator, Int, Rational};

use super::basis::Basis;
use super::lifting::Fractions;
use super::program::Program;
use super::revised::{Outcome, Simplex, Status};
use crate::base::numbers::float::approximate_ratio;
use crate::base::{Budget, Stopped};

const REFINEMENTS: usize = 8;

/// Every vector has an entry for each column and each slack.
pub enum Solution {
    Optimal {
        point: Fractions,
        reduced_costs: Fractions,
    },
    /// The variables with these multipliers add up to zero, yet within their bounds the sum is positive.
    Infeasible(Vec<Int>),
    Unbounded {
        point: Fractions,
        ray: Vec<Int>,
    },
}

pub fn cost(program: &Program, point: &Fractions) -> Rational {
    let mut sum = Accumulator::default();
    program.costs.iter().zip(&point.numerators).for_each(|(cost, value)| sum.add_product(cost, value));
    Rational::new(sum.take(), point.denominator.clone())
}

/// The numerator of `bound - value`, over the product of their denominators.
fn distance(bound: &Rational, point: &Fractions, variable: usize) -> Int {
    bound.numerator() * &point.denominator - bound.denominator() * &point.numerators[variable]
}

/// For each variable: 1 if it is above its bounds, -1 if it is below them, and otherwise 0.
pub fn violations(program: &Program, point: &Fractions) -> Vec<Int> {
    let violation = |(variable, [lower, upper]): (usize, &[Option<Rational>; 2])| {
        let below = lower.as_ref().is_some_and(|lower| distance(lower, point, variable).is_positive());
        let above = upper.as_ref().is_some_and(|upper| distance(upper, point, variable).is_negative());
        Int::from(i64::from(above) - i64::from(below))
    };
    program.bounds.iter().enumerate().map(violation).collect()
}

/// The nonbasic variables that can move so as to lower the cost.
fn improving(program: &Program, status: &[Status], reduced: &Fractions) -> Vec<usize> {
    let improves = |&variable: &usize| match (status[variable], &reduced.numerators[variable]) {
        (Status::Lower, cost) if !cost.is_negative() => false,
        (Status::Upper, cost) if !cost.is_positive() => false,
        (_, cost) => !cost.is_zero() && !matches!(&program.bounds[variable], [Some(a), Some(b)] if a == b),
    };
    (0..status.len()).filter(improves).collect()
}

/// The proof that one basic variable cannot reach its bounds, if its row of the tableau is one.
pub fn refute_row(basis: &Basis, variable: usize, too_high: bool) -> Result<Option<Vec<Int>>, Stopped> {
    let mut directions = vec![Int::ZERO; basis.status.len()];
    directions[variable] = Int::from(if too_high { 1 } else { -1 });
    Ok(basis.farkas(&directions)?.ok())
}

/// Finishes from where the simplex method stopped with this outcome. No two bounds of a variable may cross.
pub fn solve(
    program: &Program,
    simplex: &mut Simplex,
    mut outcome: Outcome,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    for round in 0.. {
        let basis = Basis::new(program, simplex.basis().to_vec(), budget)?;
        if let Outcome::Infeasible { variable, too_high } = outcome
            && let Some(multipliers) = refute_row(&basis, variable, too_high)?
        {
            return Ok(Solution::Infeasible(multipliers));
        }
        let (point, reduced_costs) = (basis.point()?, basis.reduced_costs(&program.costs)?);
        let (violations, improving) = (violations(program, &point), improving(program, &basis.status, &reduced_costs));
        let feasible = violations.iter().all(Int::is_zero);
        if feasible && improving.is_empty() {
            return Ok(Solution::Optimal { point, reduced_costs });
        } else if round == REFINEMENTS || (feasible && matches!(outcome, Outcome::Unbounded(_))) {
            break;
        }
        let distances = |(variable, range): (usize, &[Option<Rational>; 2])| {
            let to = |bound: &Rational| {
                approximate_ratio(&distance(bound, &point, variable), &(bound.denominator() * &point.denominator))
            };
            [range[0].as_ref().map_or(f64::NEG_INFINITY, to), range[1].as_ref().map_or(f64::INFINITY, to)]
        };
        let distances: Vec<[f64; 2]> = program.bounds.iter().enumerate().map(distances).collect();
        let costs = reduced_costs.numerators.iter().map(|cost| approximate_ratio(cost, &reduced_costs.denominator));
        simplex.set_basis(&basis.status);
        outcome = simplex.refine(&distances, &costs.collect::<Vec<_>>(), budget)?;
    }
    let first = if let Outcome::Unbounded(variable) = outcome { Some(variable) } else { None };
    pivot(program, simplex.basis().to_vec(), first, budget)
}

/// The primal simplex method in exact arithmetic. While the point is infeasible, its objective is the sum of the
/// violations. After a step of no length, Bland's rule takes over, so that it cannot cycle.
pub fn pivot(
    program: &Program,
    mut status: Vec<Status>,
    mut first: Option<usize>,
    budget: &Budget,
) -> Result<Solution, Stopped> {
    let mut stalled = false;
    loop {
        let basis = Basis::new(program, status, budget)?;
        let point = basis.point()?;
        let violations = violations(program, &point);
        let reduced_costs = if violations.iter().all(Int::is_zero) {
            basis.reduced_costs(&program.costs)?
        } else {
            match basis.farkas(&violations)? {
                Ok(multipliers) => return Ok(Solution::Infeasible(multipliers)),
                Err(reduced) => reduced,
            }
        };
        let candidates = improving(program, &basis.status, &reduced_costs);
        let steepest = candidates.iter().max_by_key(|&&variable| reduced_costs.numerators[variable].bits());
        let usual = if stalled { candidates.first() } else { steepest };
        let Some(entering) = first.take().filter(|variable| candidates.contains(variable)).or(usual.copied()) else {
            return Ok(Solution::Optimal { point, reduced_costs });
        };
        let ray = basis.direction(entering, reduced_costs.numerators[entering].is_negative())?;
        let Some((leaving, upper)) = blocking(program, &point, &violations, &ray, budget)? else {
            return Ok(Solution::Unbounded { point, ray });
        };
        stalled = program.bounds[leaving][usize::from(upper)]
            .as_ref()
            .is_some_and(|bound| distance(bound, &point, leaving).is_zero());
        status = basis.status;
        status[entering] = Status::Basic;
        status[leaving] = if upper { Status::Upper } else { Status::Lower };
    }
}

/// The first variable to reach a bound along the ray, and whether that is its upper one.
fn blocking(
    program: &Program,
    point: &Fractions,
    violations: &[Int],
    ray: &[Int],
    budget: &Budget,
) -> Result<Option<(usize, bool)>, Stopped> {
    let mut best: Option<(Int, Int, (usize, bool))> = None;
    for (variable, (slope, violation)) in ray.iter().zip(violations).enumerate() {
        let upper = if violation.is_zero() { slope.is_positive() } else { violation.is_positive() };
        let approaches = !slope.is_zero() && slope.sign() != violation.sign();
        if let Some(bound) = program.bounds[variable][usize::from(upper)].as_ref().filter(|_| approaches) {
            budget.spend((1 + slope.bits() as usize / 64).pow(2))?;
            let (length, speed) = (distance(bound, point, variable).abs(), slope.abs() * bound.denominator());
            if best.as_ref().is_none_or(|(least, its_speed, _)| &length * its_speed < least * &speed) {
                best = Some((length, speed, (variable, upper)));
            }
        }
    }
    Ok(best.map(|best| best.2))
}
