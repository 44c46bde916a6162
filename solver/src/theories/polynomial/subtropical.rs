//! The subtropical method of Sturm, and of Fontaine, Ogawa, Sturm and Vu. Along the curve `x = ±a^n`, for a direction n
//! and large a, a polynomial has the sign of the monomial whose exponents lie farthest in that direction. So a
//! hyperplane that cuts a point of the positive frame off from the whole negative frame gives a solution.

use std::collections::BTreeMap;

use farkas_problem::{Int, Rational, Sort, Term};

use super::Outcome;
use super::constraint::{Constraint, Constraints, Origin, all_hold, unknowns};
use super::prover::Prover;
use super::scratch::Scratch;
use super::solution::Solution;
use crate::base::events::nonlinear::Progress;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::{Sparse, power};
use crate::base::{Budget, Spent};

type Point = BTreeMap<Term, Rational>;

/// No coordinate on the curve gets longer than this many bits.
const LONGEST: u64 = 1 << 14;

/// Finds a solution, or gives up: the method refutes nothing.
pub fn solve(prover: &Prover, constraints: &Constraints) -> Spent<Outcome> {
    let (terms, budget) = (&*prover.terms, prover.budget);
    let constraints: Vec<_> = constraints.iter().filter(|c| c.poly.size() > 0 || c.sign.is_strict()).cloned().collect();
    let (equations, others): (Vec<_>, Vec<_>) = constraints.iter().cloned().partition(|c| c.sign == Sign::Zero);
    let found = match &equations[..] {
        [] => far_point(prover, &others, &Point::new())?.map(Solution::from),
        [equation] => {
            let side = |poly: Sparse| [&others[..], &[Constraint::new(poly, Sign::Positive, Origin::Assumed)]].concat();
            let mut ends = None;
            if let Some(above) = far_point(prover, &side(equation.poly.clone()), &Point::new())? {
                let below = side(equation.poly.negated());
                let alike = far_point(prover, &below, &above)?;
                let any = if alike.is_some() { alike } else { far_point(prover, &below, &Point::new())? };
                ends = any.map(|below| [above, below]);
            }
            ends.map(|ends| root_between(&ends, &constraints, budget)).transpose()?.flatten()
        }
        _ => return Ok(Outcome::Unknown("the subtropical method does not apply to more than one equation".into())),
    };
    let integral = |solution: &Solution| solution.fractional(|x| terms.sort(x) == Sort::Int, budget);
    Ok(match found {
        Some(solution) if integral(&solution)?.is_none() => Outcome::Sat(solution),
        _ => Outcome::Unknown("the subtropical method finds no solution, and cannot show that there is none".into()),
    })
}

/// The exponent of a for an unknown, and whether the unknown is negative.
type Curve = BTreeMap<Term, (Int, bool)>;

/// A point on a curve along which the constraints come to hold, with the signs of another point if one is given.
fn far_point(prover: &Prover, constraints: &Constraints, signs: &Point) -> Spent<Option<Point>> {
    let budget = prover.budget;
    let positive: Point = unknowns(constraints).into_iter().map(|x| (x, Rational::ONE)).collect();
    let mut curve = direction(prover, constraints, if signs.is_empty() { &positive } else { signs })?;
    if curve.is_none() && signs.is_empty() {
        curve = direction(prover, constraints, signs)?;
    }
    let Some(curve) = curve else { return Ok(None) };
    let steepest = curve.values().map(|(n, _)| n.abs().as_i64().map_or(u64::MAX, i64::unsigned_abs)).max();
    let mut base = Rational::from(2);
    while base.bits().saturating_mul(steepest.unwrap_or(0).max(1)) <= LONGEST {
        let coordinate = |(n, negative): &(Int, bool)| {
            let size = power(&base, n.abs().as_i64().unwrap_or(0) as u32);
            let size = if n.is_negative() { size.inverse() } else { size };
            if *negative { -size } else { size }
        };
        let point = curve.iter().map(|(&x, slope)| (x, coordinate(slope))).collect();
        if all_hold(constraints, &point, budget)? {
            let conditions = constraints.iter().map(|constraint| constraint.condition());
            let exponents = curve.iter().map(|(&x, (n, _))| (x, n.as_i64().unwrap_or(0))).collect();
            let curve =
                || Ok(Progress::Curve { conditions: conditions.collect(), exponents, base, point: point.clone() });
            return Progress::tell(prover.observer, curve).map(|()| Some(point));
        }
        base = if base.bits() < 8 { base * Rational::from(2) } else { &base * &base };
    }
    Ok(None)
}

/// Asks the linear solver for signs, a direction, and for each constraint a separating hyperplane.
fn direction(prover: &Prover, constraints: &Constraints, signs: &Point) -> Spent<Option<Curve>> {
    let (terms, budget) = (&*prover.terms, prover.budget);
    let (mut scratch, mut negative) = (Scratch::default(), BTreeMap::new());
    for x in unknowns(constraints) {
        let n = scratch.variable(x, Sort::Real);
        let growing = scratch.condition(vec![(Rational::ONE, n)], &Rational::ZERO, Sign::NotNegative);
        scratch.assertions.extend((terms.sort(x) == Sort::Int).then_some(growing));
        // The negation of a number names nothing else, so it names the number whose sign the unknown takes.
        let witness = scratch.variable(!x, Sort::Real);
        let literal = scratch.condition(vec![(-Rational::ONE, witness)], &Rational::ZERO, Sign::Positive);
        scratch.assertions.extend(signs.get(&x).map(|value| literal.negated_if(!value.is_negative())));
        negative
            .insert(x, if signs.contains_key(&x) { Term::FALSE.negated_if(signs[&x].is_negative()) } else { literal });
    }
    for constraint in constraints {
        let (level, mut leaders) = (scratch.fresh(Sort::Real), Vec::new());
        let upright = if constraint.sign == Sign::NotZero { scratch.fresh(Sort::Bool) } else { Term::TRUE };
        for (monomial, coefficient) in constraint.poly.parts() {
            budget.spend(100)?;
            let odd = monomial.iter().filter(|factor| factor.1 % 2 == 1).map(|factor| negative[&factor.0]);
            let flip = |sign: Term, negative: Term| match negative {
                Term::TRUE | Term::FALSE => sign.negated_if(negative == Term::TRUE),
                _ => !scratch.terms.equal(sign, negative),
            };
            let positive = odd.fold(upright.negated_if(coefficient.is_negative()), flip);
            let exponents = monomial.iter().map(|&(x, k)| (i64::from(k).into(), scratch.variable(x, Sort::Real)));
            let height: Vec<(Rational, Term)> = exponents.chain([(-Rational::ONE, level)]).collect();
            let beyond = scratch.condition(height.clone(), &Rational::ZERO, Sign::NotNegative);
            let behind = !scratch.condition(height, &Rational::ONE, Sign::Positive);
            leaders.push(scratch.terms.and(&[positive, beyond]));
            scratch.assertions.push(scratch.terms.or(&[positive, behind]));
        }
        scratch.assertions.push(scratch.terms.or(&leaders));
    }
    let Some(values) = scratch.solve(prover)? else { return Ok(None) };
    let slopes: Sparse = negative.keys().map(|&x| (vec![(x, 1)], values[&x].clone())).collect();
    let scale = slopes.integral_scale();
    Ok(Some(negative.keys().map(|&x| (x, ((&values[&x] * &scale).floor(), values[&!x].is_negative()))).collect()))
}

/// A solution on the line through two points, between which an equation changes its sign.
fn root_between([from, to]: &[Point; 2], constraints: &Constraints, budget: &Budget) -> Spent<Option<Solution>> {
    let Some((&leader, start)) = from.iter().find(|(x, value)| to[x] != **value) else { return Ok(None) };
    let progress = Sparse::unknown(leader).minus(&start.clone().into()).scaled(&(&to[&leader] - start).inverse());
    let along = |x: Term| Sparse::from(from[&x].clone()).plus(&(&to[&x] - &from[&x]), &progress);
    let followers = || from.keys().copied().filter(|&x| x != leader);
    let mut conditions = Vec::new();
    for constraint in constraints {
        let restrict = |poly: Sparse, x| poly.substitute(x, &along(x), budget).map(|[result, _]| result);
        conditions.push((followers().try_fold(constraint.poly.clone(), restrict)?, constraint.sign));
    }
    let mut solution = Solution::default();
    if !solution.extend(leader, &conditions, budget)? {
        return Ok(None);
    }
    for x in followers() {
        solution.extend(x, &[(along(x).minus(&Sparse::unknown(x)), Sign::Zero)], budget)?;
    }
    Ok(Some(solution))
}
