//! A depth-first branching tree over a relaxation. What to split on is the caller's choice.

use farkas_certificates::{Branch, Step};
use farkas_problem::{Int, Rational, Term};

use crate::base::events::Event;
use crate::base::premise::{Derived, Finding, Point, Reason, refute, resolvent};
use crate::base::{Context, Stopped};
use crate::engines::exact_simplex::Var;
use crate::theories::linear::relaxation::{Mark, Relaxation};

/// What to do at a node whose relaxation is feasible.
pub enum Move {
    Found(Point),
    /// Splits an integer form above the floor, and visits the upper side first or last.
    Split {
        var: Var,
        floor: Int,
        upper_first: bool,
    },
    /// Premises were added, so the node is solved again.
    Again,
    /// The same, and an assumption has given way to one that differs only in a tighter constant.
    Tightened {
        old: Term,
        new: Term,
    },
}

struct Node {
    mark: Mark,
    split: [Term; 2],
    /// The side that is being searched.
    side: usize,
    /// The refutation of the other side, once there is one.
    other: Option<Derived>,
}

/// The strategy is told the depth of each node.
pub fn search(
    cx: &mut Context,
    relaxation: &mut Relaxation,
    mut strategy: impl FnMut(&mut Context, &mut Relaxation, usize) -> Result<Move, Stopped>,
) -> Result<Finding, Stopped> {
    let mut path: Vec<Node> = Vec::new();
    loop {
        cx.budget.spend(200)?;
        let node = match relaxation.check(cx)? {
            Some(refutation) => match close(cx, &mut path, refutation) {
                Ok(node) => node,
                Err(refutation) => return Ok(Finding::Refuted(refutation)),
            },
            None => match strategy(cx, relaxation, path.len())? {
                Move::Found(point) => return Ok(Finding::Point(point)),
                Move::Again => continue,
                Move::Tightened { old, new } => {
                    path.iter_mut().flat_map(|node| &mut node.other).for_each(|other| rest_on(cx, other, old, new));
                    continue;
                }
                Move::Split { var, floor, upper_first } => {
                    let split = relaxation.forms.split(cx.terms, var, floor);
                    Node { mark: relaxation.mark(), split, side: usize::from(upper_first), other: None }
                }
            },
        };
        cx.observe(|| Event::Branch { depth: path.len() + 1, side: node.split[node.side] });
        relaxation.backtrack(node.mark);
        relaxation.assume(cx.terms, node.split[node.side]);
        path.push(node);
    }
}

/// Makes a refutation that assumes the old literal assume the new one.
fn rest_on(cx: &mut Context, refutation: &mut Derived, old: Term, new: Term) {
    if refutation.clause.contains(&!old) {
        let clause = refutation.clause.iter().copied().filter(|&literal| literal != !old).collect();
        let reasons = [Reason::Assumed(new), Reason::Derived(Derived { fact: refutation.fact, clause })];
        *refutation = refute(cx.proof, reasons.iter().map(|reason| (Rational::ONE, reason)), false);
    }
}

/// Carries a refutation up the path to a node with a side still to search, or else to the root. A split that the
/// refutation does not use is skipped.
fn close(cx: &mut Context, path: &mut Vec<Node>, mut refutation: Derived) -> Result<Node, Derived> {
    while let Some(node) = path.pop() {
        if !refutation.clause.contains(&!node.split[node.side]) {
            continue;
        }
        let Some(other) = node.other else {
            return Ok(Node { side: 1 - node.side, other: Some(refutation), ..node });
        };
        let sides = if node.side == 1 { [other, refutation] } else { [refutation, other] };
        let clause = resolvent([&sides[0].clause, &sides[1].clause], node.split.map(|side| !side));
        let step = Branch { id: 0, clause, row: None, split: node.split, facts: sides.map(|side| side.fact) };
        refutation =
            Derived { clause: step.clause.as_slice().into(), fact: cx.proof.add(Step::Branch(Box::new(step))) };
    }
    Err(refutation)
}
