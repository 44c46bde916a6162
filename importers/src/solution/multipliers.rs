//! Farkas rays and dual values. They must add up as they claim, within rounding; then they are made exact.

use farkas_certificates::{Claim, Combination};
use farkas_problem::{Linear, Problem, Rational, Relation, Term};
use farkas_solver::{Outcome, Steering};
use rustc_hash::FxHashMap;

use super::file::Numbers;
use super::optimal::Goal;
use super::{Case, basis};
use crate::bare::Bare;
use crate::linear::{brief, with_decimal};
use crate::{Failure, Result, Stated, Target};

/// What is left of a sum counts as rounding up to this part of what went into it. Six digits are printed at least.
pub(super) fn noise() -> Rational {
    Rational::from(100_000).inverse()
}

/// A weighted sum of rows, in which the bounds pay for the variables that are left.
#[derive(Default)]
struct Sum {
    /// Each assertion with its multiplier.
    parts: Vec<(Rational, usize)>,
    constant: Tally,
    /// Something was dropped as rounding, so the parts are no proof yet.
    is_rough: bool,
}

/// A sum, and the sum of the sizes of its terms.
#[derive(Default)]
struct Tally(Rational, Rational);

impl Tally {
    fn add(&mut self, term: Rational) {
        self.1 += term.abs();
        self.0 += term;
    }

    fn is_noise(&self) -> bool {
        self.0.abs() <= &self.1 * noise()
    }
}

impl Sum {
    /// A multiplier that is positive, after the sign, is for the lower side of its row. `start` is added as it is.
    fn of(multipliers: &Numbers, sign: &Rational, start: &Linear, case: &Case, problem: &Problem) -> Result<Sum> {
        let Case { names, linear, .. } = case;
        let (mut sum, mut left) = (Sum::default(), FxHashMap::<Term, Tally>::default());
        let mut add = |constant: &mut Tally, form: &Linear, weight: &Rational| {
            form.parts.iter().for_each(|(coefficient, x)| left.entry(*x).or_default().add(coefficient * weight));
            constant.add(&form.constant * weight);
        };
        add(&mut sum.constant, start, sign);
        let largest = multipliers.iter().map(|entry| entry.1.value.abs()).max().unwrap_or_default();
        let small = largest.max(if start.parts.is_empty() { Rational::ZERO } else { Rational::ONE }) * noise();
        for (key, multiplier) in multipliers.iter().filter(|entry| !entry.1.value.is_zero()) {
            let value = &multiplier.value * sign;
            let Some(index) = names.rows[names.row(key)?][usize::from(value.is_negative())] else {
                sum.is_rough = true;
                if value.abs() <= small {
                    continue;
                }
                return Err(
                    Failure::invalid(format!("the multiplier of `{}` has the wrong sign", key.name)).at(key.line)
                );
            };
            let weight = if linear.rows[index].1 == Relation::Eq { -value } else { value.abs() };
            add(&mut sum.constant, &linear.rows[index].0, &weight);
            sum.parts.push((weight, index));
        }
        for variable in &linear.variables {
            let Some(rest) = left.get(variable).filter(|rest| !rest.0.is_zero()) else { continue };
            match names.bounds.get(variable).and_then(|sides| sides[usize::from(rest.0.is_negative())]) {
                _ if rest.is_noise() => sum.is_rough = true,
                Some(index) => {
                    let form = &linear.rows[index].0;
                    let weight = -&rest.0 / &form.parts[0].0;
                    sum.constant.add(&form.constant * &weight);
                    sum.parts.push((weight, index));
                }
                // A solver lets a reduced cost have the wrong sign by a little, whatever it is made of.
                None if rest.0.abs() <= &small * noise() * Rational::from(1000) => sum.is_rough = true,
                None => {
                    let (name, size) = (problem.terms.show(*variable), brief(&rest.0));
                    return Err(
                        format!("the sum of the rows leaves {size} times {name}, and no bound pays for that").into()
                    );
                }
            }
        }
        Ok(sum)
    }
}

/// Solvers differ in the sign of the whole ray, so either will do.
pub(super) fn farkas(multipliers: &Numbers, case: &Case, target: &mut Target) -> Result<()> {
    let contradiction = |sign: Rational, case: &Case, problem: &Problem| {
        let sum = Sum::of(multipliers, &sign, &Linear::default(), case, problem)?;
        if sum.constant.0.is_positive() || (sum.is_rough && sum.constant.is_noise() && !sum.constant.1.is_zero()) {
            return Ok(sum);
        }
        let limit = brief(&-sum.constant.0);
        Err(Failure::invalid(format!("the sum of the rows is 0 <= {limit}, which is no contradiction")))
    };
    let either = |case: &Case, problem: &Problem| {
        contradiction(Rational::ONE, case, problem)
            .or_else(|failure| contradiction(-Rational::ONE, case, problem).map_err(|_| failure))
    };
    let Ok(sum) = either(case, target.problem()) else {
        // A ray that is right for the problem as it is written may be too weak for the loosened one.
        case.as_written(target, either)?;
        return Bare::from(Stated::Infeasible).prove(case.options, target);
    };
    if !sum.is_rough {
        let cite = |(weight, index)| Ok((weight, target.input(index)?));
        let sum = sum.parts.into_iter().map(cite).collect::<Result<_>>()?;
        let fact = target.farkas(Combination { sum, ..Combination::default() })?;
        return target.claim(Claim::Unsat { fact });
    }
    let mut is_used = vec![false; case.linear.rows.len()];
    let bounds = case.names.bounds.values().flatten().flatten().copied();
    sum.parts.iter().map(|part| part.1).chain(bounds).for_each(|index| is_used[index] = true);
    let only_these = |problem: &mut Problem| {
        problem.assertions.iter_mut().zip(is_used).filter(|row| !row.1).for_each(|row| row.0.queries = 0..0);
        problem.queries[0].objectives.clear();
    };
    match target.solve(only_these, Steering::default()) {
        Outcome { proof, claim: claim @ Claim::Unsat { .. }, .. } => target.adopt(proof, claim)?,
        _ => Bare::from(Stated::Infeasible).prove(case.options, target)?,
    }
    target.note("the multipliers are rounded, so exact ones were solved for");
    Ok(())
}

/// Dual values alone say what the optimum is. The simplex method starts from them, and finds the point.
pub(super) fn duals(multipliers: &Numbers, case: &Case, target: &mut Target) -> Result<()> {
    let (goal, (objective, form)) = (Goal::of(case)?, case.linear.objective.as_ref().ok_or("there is no objective")?);
    let sign = Rational::from(if objective.maximize { -1 } else { 1 });
    let Tally(bound, size) = Sum::of(multipliers, &sign, form, case, target.problem())?.constant;
    let (bound, Outcome { proof, claim, reason }) = (bound * sign, Goal::solve_from(basis::start(None, case), target));
    let failure = match &claim {
        Claim::Optimal { value, .. } => {
            let allowance = case.options.slack(value).max(size.max(Rational::ONE) * noise());
            if goal.gain(&bound, value).abs() <= allowance {
                target.note("the exact dual values, and a point that goes with them, were solved for");
                return target.adopt(proof, claim);
            }
            let (theirs, ours) = (farkas_solver::approximate(&bound), with_decimal(value));
            Failure::invalid(format!("these dual values give the bound {theirs}, but the optimum is {ours}"))
        }
        Claim::Unsat { .. } => {
            Failure::invalid("the problem is infeasible").advising("if rounding is the cause, try --loosen")
        }
        Claim::Unbounded { .. } => Failure::invalid("the problem is unbounded, so it has no dual solution"),
        _ => return Err(Failure::incomplete(format!("no exact values were found: {}", reason.unwrap_or_default()))),
    };
    target.confirm(proof, claim)?;
    Err(failure)
}
