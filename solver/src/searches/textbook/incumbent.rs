//! An optimum by one textbook tree, which keeps the best solution so far and closes each node that cannot beat it.
//!
//! Such a node is refuted under the assumption that the objective is better than that solution's. Each better solution
//! tightens the assumption, which the refutations so far then rest on too.

use farkas_certificates::Id;
use farkas_problem::{Objective, Rational, Relation, Term};

use super::branch_and_bound::{Strategy, integers_are_bounded};
use crate::base::events::Event;
use crate::base::premise::{Finding, Point, Premise, value_at};
use crate::base::{Context, Stopped};
use crate::theories::integer::tree::{self, Move};
use crate::theories::linear::relaxation::{Relaxation, gain};

/// In an unbounded relaxation, the search may go on for ever until it has a solution. It gets this many nodes for one.
const FIRST_SOLUTION: usize = 200;

/// Whether the optimum of each node is reached, and finitely many nodes are as good as any one solution.
fn suits(cx: &mut Context, premises: &[Premise], gain: &[(Rational, Term)]) -> Result<bool, Stopped> {
    let mut relaxation = Relaxation::new(cx.terms, premises, false);
    if premises.iter().any(|premise| premise.relation == Relation::Lt && !premise.is_over_integers(cx.terms))
        || relaxation.conflict(cx.budget)?.is_some()
    {
        return Ok(false);
    }
    let (var, scale) = relaxation.forms.locate(cx.terms, gain);
    if relaxation.forms.simplex.optimize(var, scale.is_positive(), cx.budget)?.is_some() {
        return Ok(false);
    }
    let floor = cx.terms.number(relaxation.forms.simplex.value(var).scaled(&scale).real - Rational::ONE);
    let gain = cx.terms.sum(gain.iter().cloned());
    let high = cx.terms.le(floor, gain);
    relaxation.assume(cx.terms, high);
    integers_are_bounded(cx, relaxation)
}

/// Keeps the best solution in `best`, and returns the fact that there is none better, or none at all. There is no fact if
/// one tree is not the way to it.
pub fn solve(
    cx: &mut Context,
    premises: &[Premise],
    cuts: bool,
    objective: Objective,
    best: &mut Option<Point>,
) -> Result<Option<Id>, Stopped> {
    let Some(gain) = gain(cx.terms, Some(objective)) else { return Ok(None) };
    if !suits(cx, premises, &gain)? {
        return Ok(None);
    }
    let is_bounded = integers_are_bounded(cx, Relaxation::new(cx.terms, premises, false))?;
    cx.observe(|| Event::Question(Vec::new()));
    let mut relaxation = Relaxation::observed(cx, premises);
    if let Some(refutation) = relaxation.check(cx)? {
        return Ok(Some(refutation.fact));
    }
    relaxation.improve(cx, &gain)?;
    cx.observe(|| Event::Root);
    let form = cx.terms.linear([(Rational::ONE, objective.term)]);
    let (mut strategy, mut assumed, mut nodes) = (Strategy::new(cuts), None, 0);
    let finding = tree::search(cx, &mut relaxation, |cx, relaxation, depth| {
        nodes += 1;
        if !is_bounded && best.is_none() && nodes > FIRST_SOLUTION {
            return Ok(Move::Found(Point::default()));
        }
        relaxation.improve(cx, &gain)?;
        let (var, scale) = relaxation.forms.locate(cx.terms, &gain);
        let gained = relaxation.forms.simplex.value(var).scaled(&scale).real;
        let reach = &form.constant + if objective.maximize { gained } else { -gained };
        let known = best.as_ref().map(|point| value_at(&form, point));
        let (value, is_new) =
            match known.filter(|known| if objective.maximize { reach <= *known } else { reach >= *known }) {
                Some(known) => {
                    cx.observe(|| Event::Feasible(relaxation.forms.point()));
                    (known, false)
                }
                None => match strategy.visit(cx, relaxation, depth)? {
                    Move::Found(point) => (value_at(&form, best.insert(point)), true),
                    other => return Ok(other),
                },
            };
        let cutoff = objective.better_than(&value, cx.terms);
        cx.observe(|| Event::Closed { best: value, is_new });
        relaxation.assume(cx.terms, cutoff);
        Ok(assumed.replace(cutoff).filter(|_| is_new).map_or(Move::Again, |old| Move::Tightened { old, new: cutoff }))
    })?;
    let Finding::Refuted(refutation) = finding else {
        cx.observe(|| Event::Abandoned);
        return Ok(None);
    };
    Ok(Some(refutation.fact))
}
