//! Disequalities by case splits, made only for one that the point in hand violates.

use farkas_certificates::{Id, Step};
use farkas_problem::Term;

use crate::base::events::Event;
use crate::base::premise::{Derived, Finding, Premise, resolvent, value_at};
use crate::base::{Context, Procedure, Unknown};

/// Each disequality is a negated `=` between numbers, with its fact unless it is assumed.
pub fn solve(
    cx: &mut Context,
    procedure: Procedure,
    premises: &mut Vec<Premise>,
    disequalities: &[(Term, Option<Id>)],
) -> Result<Finding, Unknown> {
    let point = match procedure(cx, premises)? {
        Finding::Point(point) => point,
        refuted => return Ok(refuted),
    };
    cx.budget.spend(10 * disequalities.len())?;
    let is_violated =
        |literal: Term| cx.terms.constraint(!literal).is_some_and(|(form, _)| value_at(&form, &point).is_zero());
    let Some(&(literal, fact)) = disequalities.iter().find(|entry| is_violated(entry.0)) else {
        return Ok(Finding::Point(point));
    };
    let (a, b) = (cx.terms.args(literal)[0], cx.terms.args(literal)[1]);
    let sides = [cx.terms.lt(a, b), cx.terms.lt(b, a)];
    let mut refutations = Vec::new();
    for side in sides {
        cx.observe(|| Event::Case { disequality: literal, side });
        premises.extend(Premise::of(cx.terms, side, None));
        let finding = solve(cx, procedure, premises, disequalities);
        premises.pop();
        match finding? {
            Finding::Refuted(derived) if derived.clause.contains(&!side) => refutations.push(derived),
            finding => return Ok(finding),
        }
    }
    let cases =
        cx.proof.add(Step::Unfold { id: 0, term: !literal, case: 2, clause: vec![!literal, sides[0], sides[1]] });
    let mut clause = resolvent([&refutations[0].clause, &refutations[1].clause], sides.map(|side| !side));
    clause.extend(fact.is_none().then_some(!literal));
    let hints = fact.into_iter().chain([refutations[0].fact, refutations[1].fact, cases]);
    Ok(Finding::Refuted(Derived { fact: cx.proof.resolve(clause.as_slice(), hints), clause: clause.into() }))
}
