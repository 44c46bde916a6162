//! Optimisation on top of any method that decides.
//!
//! Each solution is polished by the simplex with its integers and its Boolean choices held. Then the method is asked for
//! a better one, in turn anything better and something halfway to the best bound known. Within a bounded range the
//! polished values are finitely many, so this ends; and a feasible problem whose relaxation is unbounded is unbounded.
//!
//! That needs linear regions. With products or functions, `tangents` or `bracket` takes over.

mod bracket;
mod tangents;

use farkas_certificates::{Claim, Id, Model, Named, Value};
use farkas_problem::{Objective, Op, Rational, Term};
use rustc_hash::FxHashMap;

use super::route;
use crate::base::numbers::{Delta, primitive};
use crate::base::premise::{Point, Premise, value_at};
use crate::base::question::{Decision, Question, Solution};
use crate::base::{Context, Stopped, Unknown};
use crate::engines::exact_simplex::Ray;
use crate::searches::textbook;
use crate::theories::linear::relaxation::Relaxation;

/// Values are gains: those of the objective, negated if it is minimised.
struct Optimiser<'a> {
    question: Question<'a>,
    objective: Objective,
    gap: Option<&'a Rational>,
    /// The nodes of the question and the objective.
    nodes: Vec<Term>,
    /// A gain that is reached or exceeded, with the model that shows it.
    best: Option<(Rational, Model)>,
    /// A gain that nothing exceeds, with the fact that says so.
    ceiling: Option<(Rational, Id)>,
}

enum Polished {
    Unbounded(Claim),
    /// The gain that the solution's own region comes ever closer to without reaching it.
    Approaches(Rational),
    /// The best in its region is reached. With fractions allowed, the region would give this gain.
    Reached(Option<Rational>),
}

/// The claim, and the reason if it is neither the full answer nor bounds within the gap.
pub fn optimize(
    cx: &mut Context,
    question: Question,
    objective: Objective,
    gap: Option<&Rational>,
) -> (Claim, Option<Unknown>) {
    let nodes =
        cx.terms.reachable(question.given.iter().flat_map(|given| given.0.iter().copied()).chain([objective.term]));
    let mut optimiser = Optimiser { question, objective, gap, nodes, best: None, ceiling: None };
    match optimiser.run(cx) {
        Ok(claim) => (claim, None),
        Err(reason) => (optimiser.bounds(), Some(reason)),
    }
}

impl Optimiser<'_> {
    /// Turns a gain into a value of the objective, and back.
    fn signed(&self, number: &Rational) -> Rational {
        if self.objective.maximize { number.clone() } else { -number }
    }

    fn run(&mut self, cx: &mut Context) -> Result<Claim, Unknown> {
        let is_curved = |&node: &Term| match (cx.terms.op(node), cx.terms.args(node)) {
            (Op::Product | Op::Divide, _) => true,
            (Op::Div | Op::Mod, &[_, divisor]) => cx.terms.as_number(divisor).is_none_or(Rational::is_zero),
            (Op::Apply(_), args @ [_, ..]) => args.iter().chain([&node]).any(|&part| cx.terms.sort(part).is_number()),
            _ => false,
        };
        if self.nodes.iter().any(is_curved) {
            return self.by_tangents(cx)?.map_or_else(|| self.by_bracket(cx), Ok);
        }
        if let Some(claim) = self.in_one_tree(cx)? {
            return Ok(claim);
        }
        // The gain that is asked for next, and whether it must be exceeded.
        let mut demand: Option<(Rational, bool)> = None;
        loop {
            if self.gap.is_some_and(|gap| gap.is_positive() && self.is_within(gap)) {
                return Ok(self.bounds());
            }
            let assumption = demand.as_ref().map(|(gain, strictly)| self.at_least(cx, gain, *strictly));
            let decision = route::exactly(cx, &Question { assumptions: assumption.as_slice(), ..self.question })?;
            let hope = match (decision, demand, &self.best) {
                (Decision::Refuted(refutation), Some((gain, true)), Some((_, model))) => {
                    return Ok(Claim::Optimal {
                        value: self.signed(&gain),
                        model: model.clone(),
                        fact: refutation.fact,
                    });
                }
                (Decision::Refuted(refutation), Some((gain, _)), _) => {
                    self.ceiling = Some((gain, refutation.fact));
                    None
                }
                (Decision::Refuted(refutation), None, _) => return Ok(Claim::Unsat { fact: refutation.fact }),
                (Decision::Solved(solution), ..) => match self.polish(cx, &solution)? {
                    Polished::Unbounded(claim) => return Ok(claim),
                    Polished::Reached(relaxed) => {
                        relaxed.into_iter().chain(self.ceiling.iter().map(|ceiling| ceiling.0.clone())).min()
                    }
                    Polished::Approaches(limit) if self.ceiling.as_ref().is_some_and(|ceiling| ceiling.0 == limit) => {
                        let limit = self.signed(&limit);
                        return Err(Unknown::GaveUp(format!(
                            "there is no optimum: the objective approaches {limit}, and never reaches it"
                        )));
                    }
                    Polished::Approaches(limit) => {
                        demand = Some((limit, false));
                        continue;
                    }
                },
            };
            let best = self.best.as_ref().map_or(Rational::ZERO, |best| best.0.clone());
            let halfway = hope
                .map(|hope| Rational::from(((hope + &best) / Rational::from(2)).floor()))
                .filter(|halfway| *halfway > &best + Rational::ONE);
            demand = Some(halfway.map_or((best, true), |halfway| (halfway, false)));
        }
    }

    fn in_one_tree(&mut self, cx: &mut Context) -> Result<Option<Claim>, Stopped> {
        let mut best = None;
        let fact = textbook::branch_to_optimum(cx, &self.question, &mut best);
        let form = cx.terms.linear([(Rational::ONE, self.objective.term)]);
        self.best = best.map(|best| (self.signed(&value_at(&form, &best.point)), best.model));
        Ok(fact?.map(|fact| match self.best.take() {
            Some((gain, model)) => Claim::Optimal { value: self.signed(&gain), model, fact },
            None => Claim::Unsat { fact },
        }))
    }

    fn at_least(&self, cx: &mut Context, gain: &Rational, strictly: bool) -> Term {
        let reversed = Objective { maximize: !self.objective.maximize, ..self.objective };
        if strictly {
            self.objective.better_than(&self.signed(gain), cx.terms)
        } else {
            !reversed.better_than(&self.signed(gain), cx.terms)
        }
    }

    /// The claim, once the best has met the ceiling.
    fn optimum(&self) -> Option<Claim> {
        let ((gain, model), (ceiling, fact)) = self.best.as_ref().zip(self.ceiling.as_ref())?;
        (gain == ceiling).then(|| Claim::Optimal { value: self.signed(gain), model: model.clone(), fact: *fact })
    }

    fn is_within(&self, gap: &Rational) -> bool {
        let ends = self.best.as_ref().zip(self.ceiling.as_ref());
        ends.is_some_and(|(best, ceiling)| {
            &ceiling.0 - &best.0 <= gap * best.0.abs().min(ceiling.0.abs()).max(Rational::ONE)
        })
    }

    fn bounds(&mut self) -> Claim {
        let ((near, model), (far, fact)) = (self.best.take().unzip(), self.ceiling.take().unzip());
        let [near, far] = [near, far].map(|gain| gain.map(|gain| self.signed(&gain)));
        let (lower, upper) = if self.objective.maximize { (near, far) } else { (far, near) };
        if model.is_none() { Claim::Unknown {} } else { Claim::Bounds { lower, upper, model, fact } }
    }

    /// Improves a solution within its own region, and records it as the best.
    fn polish(
        &mut self,
        cx: &mut Context,
        Solution { model, point, literals, pinned }: &Solution,
    ) -> Result<Polished, Stopped> {
        let (gain, mut model) = (cx.terms.linear([(self.signed(&Rational::ONE), self.objective.term)]), model.clone());
        self.best = Some((value_at(&gain, point), model.clone()));
        if gain.parts.is_empty() {
            return Ok(Polished::Reached(None));
        }
        let premises: Vec<Premise> =
            literals.iter().filter_map(|&literal| Premise::of(cx.terms, literal, None)).collect();
        let mut region = Relaxation::new(cx.terms, &premises, true);
        pinned.iter().for_each(|&term| pin(cx, &mut region, term, point));
        let (var, scale) = region.forms.locate(cx.terms, &gain.parts);
        let climb = |cx: &Context, region: &mut Relaxation| {
            region.conflict(cx.budget)?;
            let ray = region.forms.simplex.optimize(var, scale.is_positive(), cx.budget)?;
            Ok((ray, &region.forms.simplex.value(var).scaled(&scale) + &Delta::from(gain.constant.clone())))
        };
        let (ray, relaxed) = climb(cx, &mut region)?;
        if let Some(ray) = ray {
            return Ok(Polished::Unbounded(Claim::Unbounded { model, ray: named_ray(cx, &region, &ray) }));
        }
        if region.forms.fractional().next().is_some() {
            let integers: Vec<Term> =
                region.forms.unknowns().filter(|&(var, _)| region.forms.is_integer(var)).map(|entry| entry.1).collect();
            integers.into_iter().for_each(|unknown| pin(cx, &mut region, unknown, point));
        }
        let (_, reached) = climb(cx, &mut region)?;
        let point = region.forms.point();
        move_model(cx, &mut model, &point);
        self.best = Some((value_at(&gain, &point), model));
        Ok(if reached.delta.is_zero() {
            Polished::Reached(Some(relaxed.real))
        } else {
            Polished::Approaches(reached.real)
        })
    }
}

fn pin(cx: &mut Context, region: &mut Relaxation, term: Term, point: &Point) {
    let value = cx.terms.number(value_at(&cx.terms.linear([(Rational::ONE, term)]), point));
    let equation = cx.terms.equal(term, value);
    region.assume(cx.terms, equation);
}

fn move_model(cx: &Context, model: &mut Model, point: &Point) {
    let mut moved: FxHashMap<&str, &Rational> =
        point.iter().filter_map(|(&unknown, value)| Some((cx.terms.variable_name(unknown)?, value))).collect();
    for (name, value) in &mut model.values.0 {
        moved.remove(name.as_str()).into_iter().for_each(|new| *value = Value::Number(new.clone()));
    }
    let mut rest: Vec<_> = moved.into_iter().collect();
    rest.sort_unstable();
    model.values.0.extend(rest.into_iter().map(|(name, value)| (name.to_owned(), Value::Number(value.clone()))));
}

/// The ray in whole steps, by the names of the variables.
fn named_ray(cx: &Context, region: &Relaxation, ray: &Ray) -> Named<Rational> {
    let steps: FxHashMap<_, _> =
        ray.iter().map(|part| part.0).zip(primitive(ray.iter().map(|part| &part.1)).0).collect();
    let named = region.forms.unknowns().filter_map(|(var, unknown)| {
        Some((cx.terms.variable_name(unknown)?.to_owned(), steps.get(&var)?.clone().into()))
    });
    Named(named.collect())
}
