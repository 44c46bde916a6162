//! Branch and bound for nonlinear integers, over a procedure for the reals. No method can decide these problems, so
//! the depth is limited.

use std::rc::Rc;

use farkas_problem::{Rational, Sort};

use super::constraint::{Constraint, Constraints, Origin};
use super::presolve::Presolved;
use super::prover::Prover;
use super::{Outcome, intervals};
use crate::base::Spent;
use crate::base::events::nonlinear::Progress;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::Sparse;

/// The limit on the depth of the tree.
pub const DEEPEST: usize = 256;

pub type Relaxation<'a> = &'a dyn Fn(&mut Prover, &Constraints) -> Spent<Outcome>;

/// Deepens the tree step by step, so that no endless branch hides a solution in another.
pub fn branch_and_bound(prover: &mut Prover, constraints: &Constraints, relaxation: Relaxation) -> Spent<Outcome> {
    let mut tree = Tree { constraints: constraints.to_vec(), relaxation, limit: 8, cut_off: false };
    loop {
        Progress::tell(prover.observer, || Ok(Progress::Root { limit: tree.limit }))?;
        let outcome = tree.node(prover, 0)?;
        if !matches!(outcome, Outcome::Unknown(_)) || !std::mem::take(&mut tree.cut_off) || tree.limit >= DEEPEST {
            return Ok(outcome);
        }
        tree.limit *= 2;
    }
}

/// Solves what is left of the constraints once their equations have been used.
pub fn presolved(prover: &mut Prover, constraints: &Constraints, method: Relaxation) -> Spent<Outcome> {
    let presolved = Presolved::new(constraints, prover.terms, prover.budget)?;
    for (unknown, by) in &presolved.solved {
        Progress::tell(prover.observer, || Ok(Progress::Replaced { unknown: *unknown, by: by.clone() }))?;
    }
    let mut outcome = method(prover, &presolved.constraints)?;
    if let Outcome::Sat(solution) = &mut outcome {
        presolved.restore(solution, prover.budget)?;
    }
    Ok(outcome)
}

/// Tells an observer how a node ends.
fn leaf(prover: &Prover, outcome: Outcome) -> Spent<Outcome> {
    let is_solved = (!matches!(outcome, Outcome::Unknown(_))).then_some(matches!(outcome, Outcome::Sat(_)));
    Progress::tell(prover.observer, || Ok(Progress::Leaf { is_solved })).map(|()| outcome)
}

struct Tree<'a> {
    constraints: Vec<Rc<Constraint>>,
    relaxation: Relaxation<'a>,
    limit: usize,
    cut_off: bool,
}

impl Tree<'_> {
    fn node(&mut self, prover: &mut Prover, depth: usize) -> Spent<Outcome> {
        if depth > 0
            && let decided @ (Outcome::Sat(_) | Outcome::Unsat(_)) = intervals::decide(prover, &self.constraints, 0)?
        {
            return leaf(prover, decided);
        }
        let solution = match (self.relaxation)(prover, &self.constraints)? {
            Outcome::Sat(solution) => solution,
            other => return leaf(prover, other),
        };
        let is_integer = |unknown| prover.terms.sort(unknown) == Sort::Int;
        let Some((mut unknown, mut floor)) = solution.fractional(is_integer, prover.budget)? else {
            return leaf(prover, Outcome::Sat(solution));
        };
        for &chosen in prover.observer.iter().flat_map(|observer| observer.choices().branch.iter().rev()) {
            let found = solution.fractional(|x| x == chosen && is_integer(x), prover.budget)?;
            (unknown, floor) = found.unwrap_or((unknown, floor));
        }
        if depth == self.limit {
            self.cut_off = true;
            return leaf(prover, Outcome::Unknown(format!("branch and bound reached its limit of {DEEPEST} levels")));
        }
        Progress::tell(prover.observer, || Ok(Progress::Fractional { unknown, floor: floor.clone() }))?;
        let below = Sparse::from(floor.clone()).minus(&Sparse::unknown(unknown));
        let above = Sparse::from(-Rational::ONE).minus(&below);
        self.branch(prover, if floor.is_negative() { [above, below] } else { [below, above] }, depth)
    }

    fn branch(&mut self, prover: &mut Prover, sides: [Sparse; 2], depth: usize) -> Spent<Outcome> {
        let (mut refuted, mut open) = (Vec::new(), None);
        for side in sides {
            let literal = prover.literal(&side, Sign::NotNegative);
            Progress::tell(prover.observer, || {
                Ok(Progress::Branch { depth: depth + 1, side: (side.clone(), Sign::NotNegative) })
            })?;
            self.constraints.push(Constraint::new(side, Sign::NotNegative, Origin::Assumed));
            let outcome = self.node(prover, depth + 1)?;
            self.constraints.pop();
            match outcome {
                Outcome::Unsat(lemma) if lemma.assumes(literal) => refuted.push((literal, lemma)),
                Outcome::Unknown(_) => open = Some(outcome),
                decided => return Ok(decided),
            }
        }
        Ok(open.unwrap_or_else(|| {
            let split = prover.split([refuted[0].0, refuted[1].0]);
            Outcome::Unsat(refuted.into_iter().fold(split, |so_far, (side, lemma)| prover.resolve(lemma, side, so_far)))
        }))
    }
}
