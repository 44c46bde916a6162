//! A convex quadratic objective under linear constraints, by outer approximation (Duran and Grossmann).
//!
//! The search sees no product. It is asked for a point at which the tangents so far promise something better. That point
//! is moved to the best one with the same integers and Boolean choices, whose tangent then rules those out. Without
//! integers or choices, the first tangent is the whole proof.

use farkas_certificates::Claim;
use farkas_problem::{Objective, Op, Rational, Sort, Term};

use super::{Optimiser, move_model};
use crate::base::premise::{Derived, Point, Premise, value_at};
use crate::base::question::{Decision, Question, Solution};
use crate::base::{Context, Method, Spent, Unknown};
use crate::strategy::route;
use crate::theories::polynomial::{Convex, Descent, Start};

/// Tangents alone let the search creep towards the optimum from afar. So integers are first sought in a box around the
/// optimum of the relaxation, which grows by this factor whenever it is in the way, up to this radius.
const WIDENING: i64 = 3;
const WIDEST: i64 = 1 << 12;

struct Tangents {
    convex: Convex,
    /// Where they touch.
    points: Vec<Point>,
    /// The least loss that some region reaches or approaches.
    level: Option<Rational>,
    centre: Vec<(Term, Rational)>,
    radius: i64,
}

impl Optimiser<'_> {
    /// None if the problem is not of this kind, or its optimum may not be reached. What was found is kept.
    pub(super) fn by_tangents(&mut self, cx: &mut Context) -> Result<Option<Claim>, Unknown> {
        let asserted = cx.terms.reachable(self.question.given.iter().flat_map(|given| given.0.iter().copied()));
        if self.question.method != Method::Auto
            || cx.observer.is_some()
            || asserted.iter().any(|&node| *cx.terms.op(node) == Op::Product)
        {
            return Ok(None);
        }
        let Some(convex) = Convex::of(cx, self.objective)? else { return Ok(None) };
        // In place of the objective, so that its unknowns get values.
        let term = cx.terms.sum(convex.unknowns.iter().map(|&x| (Rational::ONE, x)));
        let question = Question { objective: Some(Objective { term, ..self.objective }), ..self.question };
        let mut tangents = Tangents { convex, points: Vec::new(), level: None, centre: Vec::new(), radius: 0 };
        loop {
            let level = tangents.level.clone().unwrap_or_default();
            let cuts: Vec<Term> = tangents.points.iter().map(|point| tangents.convex.cut(cx, point, &level)).collect();
            let walls = tangents.walls(cx);
            match route::exactly(cx, &Question { assumptions: &[&walls[..], &cuts].concat(), ..question })? {
                Decision::Refuted(refutation) if walls.iter().any(|&wall| refutation.clause.contains(&!wall)) => {
                    tangents.radius = (tangents.radius * WIDENING).max(1);
                }
                Decision::Refuted(Derived { fact, .. }) if tangents.level.is_none() => {
                    return Ok(Some(Claim::Unsat { fact }));
                }
                Decision::Refuted(Derived { fact, clause }) => {
                    let better = self.at_least(cx, &-&level, true);
                    let used = tangents.points.iter().zip(cuts).filter(|(_, cut)| clause.contains(&!*cut));
                    let mut hints: Vec<_> =
                        used.map(|(point, cut)| tangents.convex.prove(cx, point, cut, better)).collect();
                    hints.push(fact);
                    self.ceiling = Some((-level, cx.proof.resolve([!better], hints)));
                    return Ok(self.optimum());
                }
                Decision::Solved(solution) if !solution.pinned.is_empty() => return Ok(None),
                Decision::Solved(solution) => match self.touch(cx, &mut tangents, &solution)? {
                    None => return Ok(None),
                    Some(Descent::Reaches(point)) => tangents.points.push(point),
                    Some(Descent::Endless(direction)) => {
                        let motion = direction.into_iter().map(|(x, rate)| (x, vec![rate])).collect();
                        let curve = Start { solution: &solution, nodes: &self.nodes }.curve(cx, &motion)?;
                        return Ok(Some(Claim::UnboundedAlong { model: solution.model, curve }));
                    }
                },
            }
        }
    }

    /// Descends from a solution within its region, and records what that reaches.
    fn touch(&mut self, cx: &mut Context, tangents: &mut Tangents, solution: &Solution) -> Spent<Option<Descent>> {
        let (terms, convex) = (&*cx.terms, &tangents.convex);
        let premises = solution.literals.iter().filter_map(|&literal| Premise::of(terms, literal, None));
        let premises: Vec<Premise> = premises.map(|premise| premise.tightened(terms)).collect();
        let is_integer = |x: Term| terms.sort(x) == Sort::Int;
        if tangents.level.is_none() && solution.point.keys().chain(&convex.unknowns).any(|&x| is_integer(x)) {
            match convex.descend(&premises, &solution.point, |_| false, cx.budget)? {
                Some(Descent::Reaches(relaxed)) => {
                    let integers = convex.unknowns.iter().filter(|&&x| is_integer(x));
                    tangents.centre = integers.map(|x| (*x, relaxed[x].clone())).collect();
                    tangents.points.push(relaxed);
                }
                other => return Ok(other),
            }
        }
        let descent = convex.descend(&premises, &solution.point, is_integer, cx.budget)?;
        if let Some(Descent::Reaches(point)) = &descent {
            let is_reached =
                premises.iter().all(|premise| premise.relation.holds(value_at(&premise.form, point).sign()));
            let reached = if is_reached { point } else { &solution.point };
            if self.best.as_ref().is_none_or(|best| best.0 < -convex.loss(reached)) {
                let mut model = solution.model.clone();
                move_model(cx, &mut model, reached);
                self.best = Some((-convex.loss(reached), model));
            }
            tangents.level = tangents.level.take().into_iter().chain([convex.loss(point)]).min();
        }
        Ok(descent)
    }
}

impl Tangents {
    fn walls(&self, cx: &mut Context) -> Vec<Term> {
        let (radius, mut walls) = (Rational::from(self.radius), Vec::new());
        for (x, middle) in self.centre.iter().filter(|_| self.radius <= WIDEST) {
            let [low, high] =
                [(middle - &radius).floor(), (middle + &radius).ceil()].map(|end| cx.terms.number(end.into()));
            walls.extend([cx.terms.le(low, *x), cx.terms.le(*x, high)]);
        }
        walls
    }
}
