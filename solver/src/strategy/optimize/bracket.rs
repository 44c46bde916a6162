//! Optimisation through products and functions, where no region is linear and improvements can be as small as they like.
//!
//! The gain is galloped upward until it is refuted, and the bracket then narrows. Every third question is whether anything
//! beats the best, and every third is about the simplest fraction in the bracket. A rational optimum soon is that
//! fraction, so it is found exactly. An irrational one gets bounds.

use farkas_certificates::{Claim, Value};
use farkas_problem::{Int, Rational};

use super::{Optimiser, Polished};
use crate::base::premise::{Premise, value_at};
use crate::base::question::{Decision, Question, Solution};
use crate::base::{Context, Spent, Unknown};
use crate::strategy::route;
use crate::theories::linear::relaxation::Relaxation;
use crate::theories::polynomial::Start;

/// Each leap is this many times the last, and after so many the search gives up.
const STRIDE: i64 = 16;
const MOST_LEAPS: u32 = 48;
/// Without a gap, the bracket narrows to this many bits, in which a fraction with half as many stands alone.
const PRECISION: u32 = 80;
/// The work for the first attempt at a curve. It doubles with each leap, so many times.
const CURVE_WORK: u64 = 100_000;
const CURVE_DOUBLINGS: u32 = 7;

/// A gain that is asked for, and whether it must be exceeded.
type Demand = (Rational, bool);

#[derive(Default)]
struct Bracket {
    round: u32,
    leaps: u32,
    /// The best gain has been exceeded, by an amount that is irrational and so not known.
    is_beaten: bool,
    /// The most that the last solution's linear constraints allow.
    hope: Option<Rational>,
}

impl Optimiser<'_> {
    pub(super) fn by_bracket(&mut self, cx: &mut Context) -> Result<Claim, Unknown> {
        let mut bracket = Bracket::default();
        let mut demand: Option<Demand> = self.ceiling.as_ref().map(|ceiling| (ceiling.0.clone(), false));
        loop {
            let assumption = demand.as_ref().map(|(gain, strictly)| self.at_least(cx, gain, *strictly));
            match (route::exactly(cx, &Question { assumptions: assumption.as_slice(), ..self.question })?, demand) {
                (Decision::Refuted(refutation), None) => return Ok(Claim::Unsat { fact: refutation.fact }),
                (Decision::Refuted(refutation), Some((gain, _))) => self.ceiling = Some((gain, refutation.fact)),
                (Decision::Solved(solution), demand) => {
                    if let Some(unbounded) = self.take(cx, &mut bracket, solution, demand)? {
                        return Ok(unbounded);
                    }
                }
            }
            if let Some(claim) = self.optimum() {
                return Ok(claim);
            }
            // The question that may end the search exactly comes before the gap does.
            if bracket.round % 3 == 1 && self.gap.is_some_and(|gap| self.is_within(gap)) {
                return Ok(self.bounds());
            }
            demand = Some(self.next_demand(&mut bracket)?);
        }
    }

    /// Records a solution, or finds that there is no end to better ones.
    fn take(
        &mut self,
        cx: &mut Context,
        bracket: &mut Bracket,
        solution: Solution,
        demand: Option<Demand>,
    ) -> Spent<Option<Claim>> {
        let gain = cx.terms.linear([(self.signed(&Rational::ONE), self.objective.term)]);
        if solution.model.written().any(|value| matches!(value, Value::Algebraic(_))) {
            let is_known = gain.parts.iter().all(|part| solution.point.contains_key(&part.1));
            let reached = is_known.then(|| (value_at(&gain, &solution.point), false)).or(demand);
            bracket.is_beaten = reached.as_ref().is_some_and(|reached| reached.1);
            self.best = reached.map(|reached| (reached.0, solution.model));
            return Ok(None);
        }
        let premises: Vec<Premise> =
            solution.literals.iter().filter_map(|&literal| Premise::of(cx.terms, literal, None)).collect();
        let mut region = Relaxation::new(cx.terms, &premises, true);
        (bracket.is_beaten, bracket.hope) = (false, None);
        if !gain.parts.is_empty() {
            let (var, scale) = region.forms.locate(cx.terms, &gain.parts);
            if region.conflict(cx.budget)?.is_none()
                && region.forms.simplex.optimize(var, scale.is_positive(), cx.budget)?.is_none()
            {
                bracket.hope = Some(region.forms.simplex.value(var).scaled(&scale).real + &gain.constant);
            }
        }
        if let Polished::Unbounded(claim) = self.polish(cx, &solution)? {
            return Ok(Some(claim));
        }
        if self.ceiling.is_none() && bracket.hope.is_none() && bracket.round.is_multiple_of(3) {
            let (start, leaps) = (Start { solution: &solution, nodes: &self.nodes }, bracket.leaps);
            let work = CURVE_WORK << leaps.min(CURVE_DOUBLINGS);
            if let Ok(Some(motion)) = cx.budget.within(work, || start.find(cx, self.objective, 1 + leaps / 2 % 4)) {
                let curve = start.curve(cx, &motion)?;
                return Ok(Some(Claim::UnboundedAlong { model: solution.model, curve }));
            }
        }
        Ok(None)
    }

    fn next_demand(&self, bracket: &mut Bracket) -> Result<Demand, Unknown> {
        let (best, ceiling) = (self.best.as_ref().map(|best| &best.0), self.ceiling.as_ref().map(|ceiling| &ceiling.0));
        let finest = Rational::new(Int::ONE, Int::from(2).pow(PRECISION));
        if self.gap.is_none_or(Rational::is_zero) && self.is_within(&finest) {
            let cause = "the optimum is irrational or is never reached, so it has only bounds; --gap says how close they must be";
            return Err(Unknown::GaveUp(cause.to_owned()));
        }
        let is_inside =
            |hope: &Rational| best.is_some_and(|best| best < hope) && ceiling.is_none_or(|ceiling| hope < ceiling);
        loop {
            bracket.round += 1;
            let hope = bracket.hope.take_if(|_| bracket.round % 3 == 2).filter(is_inside);
            let gain = match (bracket.round % 3, best, ceiling, hope) {
                (1, Some(best), ..) if !bracket.is_beaten => return Ok((best.clone(), true)),
                (2, .., Some(hope)) => hope,
                (2, Some(best), Some(ceiling), _) => simplest(best, ceiling),
                (1 | 2, ..) => continue,
                (_, Some(best), Some(ceiling), _) => {
                    let third = (ceiling - best) / Rational::from(3);
                    simplest(&(best + &third), &(ceiling - third))
                }
                _ if bracket.leaps == MOST_LEAPS => {
                    return Err(Unknown::GaveUp(
                        "the objective keeps improving, and no ray or optimum was found".to_owned(),
                    ));
                }
                _ => {
                    bracket.leaps += 1;
                    let leap = Int::from(STRIDE).pow(bracket.leaps);
                    best.map_or_else(
                        || ceiling.map_or(Int::ZERO, |ceiling| ceiling.floor() - &leap),
                        |best| best.floor() + &leap,
                    )
                    .into()
                }
            };
            return Ok((gain, false));
        }
    }
}

/// The fraction with the least denominator strictly between two others, from their continued fractions.
fn simplest(low: &Rational, high: &Rational) -> Rational {
    if low.is_negative() {
        return if high.is_positive() { Rational::ZERO } else { -simplest(&-high, &-low) };
    }
    let whole = Rational::from(low.floor());
    if &whole + Rational::ONE < *high {
        return whole + Rational::ONE;
    }
    let (below, least) = (low - &whole, (high - &whole).inverse());
    let rest = if below.is_zero() { (least.floor() + Int::ONE).into() } else { simplest(&least, &below.inverse()) };
    whole + rest.inverse()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simplest_fraction_lies_strictly_inside() {
        for (low, high, wanted) in
            [("0", "1", "1/2"), ("-1/2", "7", "0"), ("-2/5", "-3/10", "-1/3"), ("2", "9", "3"), ("3", "22/7", "25/8")]
        {
            let [low, high, wanted] = [low, high, wanted].map(|text| Rational::parse_fraction(text).unwrap());
            assert_eq!(simplest(&low, &high), wanted);
        }
    }
}
