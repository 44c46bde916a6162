//! Weispfenning's virtual substitution. If an unknown of degree at most two has a solution at all, it has one among a
//! few test candidates: minus infinity, a root, or a root plus epsilon. Each is substituted in turn, depth first.

mod near;
mod rules;

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use farkas_certificates::MOST_VARIABLES;
use farkas_problem::{Rational, Term, Terms};
use num_integer::Integer;

use super::constraint::Constraints;
use super::prover::Prover;
use super::solution::Solution;
use super::{Outcome, covering};
use crate::base::events::nonlinear::Progress;
use crate::base::events::{Observer, rank};
use crate::base::numbers::signs::{Candidate, Formula, Sign, Signs, all, any, atom};
use crate::base::numbers::sparse::{Sparse, monomial_term};
use crate::base::{Budget, Spent};
use crate::engines::algebra::factor;
pub use near::holds_near;

/// Each polynomial has coprime integers for coefficients, the first of them positive.
type Conjunction = BTreeMap<Sparse, Signs>;

/// Decides the constraints over the reals. A covering certifies what is refuted.
pub fn decide(prover: &mut Prover, constraints: &Constraints) -> Spent<Outcome> {
    match search(prover, constraints)? {
        Ok(Some(solution)) => Ok(Outcome::Sat(solution)),
        Ok(None) => covering::decide(prover, constraints, &covering::order(constraints, 0), &BTreeMap::new()),
        Err(cause) => Ok(Outcome::Unknown(cause.into())),
    }
}

/// A solution if there is one, or why the method cannot tell.
pub fn search(prover: &mut Prover, constraints: &Constraints) -> Spent<Result<Option<Solution>, &'static str>> {
    let mut search =
        Search { terms: prover.terms, budget: prover.budget, observer: prover.observer, depth: 0, stuck: false };
    let found = search.formula(all(constraints.iter().map(|c| atom(&c.poly, c.sign.into()))))?;
    let cause = "virtual substitution does not apply: every unknown that is left has a degree above two";
    Ok(if found.is_none() && search.stuck { Err(cause) } else { Ok(found) })
}

struct Search<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    observer: Option<&'a dyn Observer>,
    depth: usize,
    /// Some case could not be decided.
    stuck: bool,
}

/// Adds a condition, and says whether the conjunction can still hold.
fn conjoin(conjunction: &mut Conjunction, poly: &Sparse, signs: Signs) -> bool {
    let Some((_, first)) = poly.varying().next() else { return signs.has(poly.offset().sign()) };
    let scale = if first.is_negative() { -poly.integral_scale() } else { poly.integral_scale() };
    if signs == Signs::ANY {
        return true;
    }
    let known = conjunction.entry(poly.scaled(&scale)).or_insert(Signs::ANY);
    *known = known.and(signs.mirrored_if(first.is_negative()));
    *known != Signs::NONE
}

impl Search<'_> {
    /// Tries the conjunctions of the disjunctive normal form, one at a time.
    fn formula(&mut self, formula: Formula) -> Spent<Option<Solution>> {
        let mut cases = vec![(Conjunction::new(), vec![formula], Vec::new())];
        'cases: while let Some((mut conjunction, mut open, mut choices)) = cases.pop() {
            self.budget.spend(20 * conjunction.keys().map(Sparse::size).sum::<usize>() + choices.len() + 20)?;
            while let Some(next) = open.pop() {
                match next {
                    Formula::Atom(poly, signs) if conjoin(&mut conjunction, &poly, signs) => {}
                    Formula::Atom(..) => continue 'cases,
                    Formula::All(parts) => open.extend(parts.iter().cloned()),
                    Formula::Any(parts) => choices.push(parts),
                }
            }
            if let Some(parts) = choices.pop() {
                cases.extend(parts.iter().rev().map(|part| (conjunction.clone(), vec![part.clone()], choices.clone())));
                continue;
            }
            self.depth += 1;
            let found = self.conjunction(&conjunction)?;
            self.depth -= 1;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn conjunction(&mut self, conjunction: &Conjunction) -> Spent<Option<Solution>> {
        let unknowns: BTreeSet<Term> = conjunction.keys().flat_map(Sparse::unknowns).collect();
        if unknowns.is_empty() {
            return Ok(Some(Solution::default()));
        }
        self.budget.spend(unknowns.len() * conjunction.keys().map(Sparse::size).sum::<usize>())?;
        let plans = unknowns.iter().map(|&unknown| {
            let equations = conjunction.iter().filter(|part| *part.1 == Signs::ZERO).map(|part| part.0);
            let equation =
                equations.filter(|poly| matches!(poly.degree_in(unknown), 1 | 2)).min_by_key(|p| p.degree_in(unknown));
            let degrees = || conjunction.keys().map(|poly| poly.degree_in(unknown));
            let degree = equation.map_or_else(|| degrees().max().unwrap_or(0), |poly| poly.degree_in(unknown));
            let chosen = self.observer.map(|observer| rank(&observer.choices().eliminate, unknown).0);
            (degree > 2, chosen, degree, equation.is_none(), degrees().sum::<u32>(), unknown, equation)
        });
        if self.depth <= MOST_VARIABLES {
            if let Some((false, .., unknown, equation)) = plans.min() {
                return self.eliminate(conjunction, unknown, equation);
            } else if let Some(cases) = self.by_factors(conjunction)? {
                return self.formula(cases);
            } else if let Some((unknown, step)) = unknowns.iter().find_map(|&x| Some((x, common_step(conjunction, x)?)))
            {
                return self.shift_degree(conjunction, unknown, step);
            } else if let (Some(&last), 1, 2..) = (unknowns.first(), unknowns.len(), self.depth) {
                // Substitution has raised the degree of the last unknown. Its roots decide what is left.
                let conditions: Vec<_> = conjunction.iter().map(|(poly, signs)| signs.on(poly)).collect();
                let mut solution = Solution::default();
                return Ok(solution.extend(last, &conditions, self.budget)?.then_some(solution));
            }
        }
        self.stuck = true;
        Ok(None)
    }

    /// An equation leaves only its own roots as candidates, unless it vanishes identically.
    fn eliminate(&mut self, conjunction: &Conjunction, x: Term, equation: Option<&Sparse>) -> Spent<Option<Solution>> {
        let mentioning = || conjunction.iter().filter(|part| part.0.degree_in(x) > 0);
        let mut candidates = Vec::from_iter(equation.is_none().then_some(Candidate::MinusInfinity));
        for (poly, signs) in mentioning().filter(|part| equation.is_none_or(|equation| equation == part.0)) {
            let kind = if signs.has(Ordering::Equal) { Candidate::At } else { Candidate::After };
            candidates.extend(rules::roots(poly, x, self.budget)?.into_iter().map(kind));
        }
        let (depth, listed) = (self.depth, || conjunction.iter().map(|(poly, &signs)| (poly.clone(), signs)));
        let start = || {
            Ok(Progress::Eliminate {
                depth,
                unknown: x,
                conjunction: listed().collect(),
                candidates: candidates.clone(),
            })
        };
        Progress::tell(self.observer, start)?;
        for candidate in &candidates {
            let mut parts = Vec::new();
            for (poly, &signs) in conjunction {
                let free = poly.degree_in(x) == 0;
                parts.push(if free { atom(poly, signs) } else { candidate.substitute(poly, signs, x, self.budget)? });
            }
            Progress::tell(self.observer, || {
                let results = listed().zip(parts.clone()).map(|((poly, signs), result)| (poly, signs, result));
                let results = results.filter(|result| result.0.degree_in(x) > 0).collect();
                Ok(Progress::Substituted { depth, unknown: x, candidate: candidate.clone(), results })
            })?;
            if let Candidate::At(root) | Candidate::After(root) = candidate {
                parts.push(root.guard.clone());
            }
            if let Some(mut solution) = self.formula(all(parts))? {
                let conditions: Vec<_> = mentioning().map(|(poly, signs)| signs.on(poly)).collect();
                return Ok(solution.extend(x, &conditions, self.budget)?.then_some(solution));
            }
        }
        let Some(equation) = equation else { return Ok(None) };
        let vanishes = all(equation.powers(x).iter().map(|coefficient| atom(coefficient, Signs::ZERO)));
        self.formula(all([without(conjunction, equation), vanishes]))
    }

    /// Lowers a degree by cases on the sign of a factor.
    fn by_factors(&mut self, conjunction: &Conjunction) -> Spent<Option<Formula>> {
        for (poly, &signs) in conjunction.iter().filter(|part| part.0.degree() > 2) {
            let order = Vec::from_iter(poly.unknowns());
            let nested = poly.nested(&order, self.budget)?;
            if let [first, _, ..] = &factor(&nested, self.budget)?[..]
                && let Some(rest) = nested.quotient(first, self.budget)?
            {
                let (first, rest) = (Sparse::from_nested(first, &order), Sparse::from_nested(&rest, &order));
                let case = |side| all([atom(&first, side), atom(&rest, signs.mirrored_if(side == Signs::NEGATIVE))]);
                let zero = signs.has(Ordering::Equal).then(|| atom(&first, Signs::ZERO));
                let cases = any([Signs::POSITIVE, Signs::NEGATIVE].map(case).into_iter().chain(zero));
                return Ok(Some(all([without(conjunction, poly), cases])));
            }
        }
        Ok(None)
    }

    /// Takes a power of an unknown for the unknown.
    fn shift_degree(&mut self, conjunction: &Conjunction, x: Term, step: u32) -> Spent<Option<Solution>> {
        let (plain, power) = (Sparse::unknown(x), Sparse::unknown(monomial_term(&[(x, step)], self.terms)));
        Progress::tell(self.observer, || Ok(Progress::Shifted { unknown: x, exponent: step }))?;
        let own = conjunction.get(&plain).copied().unwrap_or(Signs::ANY);
        let shifted = if step % 2 == 1 { own } else { own.or(own.mirrored_if(true)).and(Signs::NOT_NEGATIVE) };
        let mut parts = vec![atom(&power, shifted)];
        for (poly, &signs) in conjunction.iter().filter(|part| *part.0 != plain) {
            let horner = |sum: Sparse, next: &Sparse| Ok(sum.times(&power, self.budget)?.plus(&Rational::ONE, next));
            let coefficients = poly.powers(x);
            parts.push(atom(
                &coefficients.iter().step_by(step as usize).rev().try_fold(Sparse::default(), horner)?,
                signs,
            ));
        }
        let Some(mut solution) = self.formula(all(parts))? else { return Ok(None) };
        let mut conditions = vec![(Sparse::from(vec![(x, step)]).minus(&power), Sign::Zero)];
        conditions.extend((own != Signs::ANY).then(|| own.on(&plain)));
        Ok(solution.extend(x, &conditions, self.budget)?.then_some(solution))
    }
}

fn without(conjunction: &Conjunction, left_out: &Sparse) -> Formula {
    all(conjunction.iter().filter(|part| part.0 != left_out).map(|(poly, &signs)| atom(poly, signs)))
}

/// A common divisor of the exponents of an unknown, leaving aside a condition on its own sign.
fn common_step(conjunction: &Conjunction, x: Term) -> Option<u32> {
    let monomials = conjunction.keys().filter(|poly| **poly != Sparse::unknown(x)).flat_map(Sparse::parts);
    let exponents = monomials.flat_map(|part| part.0).filter(|factor| factor.0 == x);
    Some(exponents.fold(0, |common: u32, factor| common.gcd(&factor.1))).filter(|&step| step > 1)
}
