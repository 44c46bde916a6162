//! What an observer is told about the nonlinear methods.

use std::collections::BTreeMap;

use farkas_problem::{Rational, Term};

use super::{Event, Observer};
use crate::base::Spent;
use crate::base::numbers::interval::Interval;
use crate::base::numbers::signs::{Candidate, Formula, Sign, Signs};
use crate::base::numbers::sparse::{Monomial, Sparse};

pub type Condition = (Sparse, Sign);

/// A narrow interval around a number. The ends are equal if the number is known to be rational.
pub type Enclosure = [Rational; 2];

#[derive(Clone, Debug)]
pub enum Progress {
    /// A method starts on these conditions.
    Conjunction(Vec<Condition>),
    /// The unknown is replaced everywhere by this polynomial, which an equation says it is.
    Replaced { unknown: Term, by: Sparse },
    /// A tree starts at its root, and will go no deeper than this.
    Root { limit: usize },
    /// The node in hand is not split: it has a solution, or has none, or is left open.
    Leaf { is_solved: Option<bool> },
    /// The unknown is to be an integer, and the real solution has it between this one and the next.
    Fractional { unknown: Term, floor: Rational },
    /// The search moves to the node at this depth that assumes the condition.
    Branch { depth: usize, side: Condition },

    /// The interval of a monomial has narrowed.
    Contracted { monomial: Monomial, from: Interval, to: Interval, by: Contractor },
    /// No point is left in the box: the last contraction has emptied an interval, or else this cannot hold.
    Empty(Option<Contractor>),
    /// Contraction has stalled in this box.
    Stalled(Vec<(Term, Interval)>),

    /// The conditions hold at this point of the curve on which each unknown is a power of the base, or its negation.
    Curve {
        conditions: Vec<Condition>,
        exponents: BTreeMap<Term, i64>,
        base: Rational,
        point: BTreeMap<Term, Rational>,
    },

    /// Virtual substitution takes an unknown out of a conjunction, by these candidates.
    Eliminate { depth: usize, unknown: Term, conjunction: Vec<(Sparse, Signs)>, candidates: Vec<Candidate> },
    /// What each condition on the unknown becomes at a candidate.
    Substituted { depth: usize, unknown: Term, candidate: Candidate, results: Vec<(Sparse, Signs, Formula)> },
    /// A power of an unknown is taken for an unknown.
    Shifted { unknown: Term, exponent: u32 },

    /// A covering samples the unknowns in this order.
    Covering { order: Vec<Term>, conditions: Vec<Condition> },
    /// A Sturm sequence, and the number of roots in each interval (a, b] that bisection looked at.
    Isolated { sequence: Vec<Sparse>, counts: Vec<([Rational; 2], usize)> },
    /// The cell around the last coordinate of a sample holds no solution: a condition fails, or the line above is covered.
    Excluded { sample: Vec<Enclosure>, ends: [Option<Enclosure>; 2], closed: bool, violated: Option<usize> },
    /// The line above a sample is covered, and so is each line nearby on which these polynomials keep their signs.
    Covered { sample: Vec<Enclosure>, projection: Vec<Sparse> },
    /// This sample, or this point of a box, is a solution.
    Found(Vec<(Term, Enclosure)>),
}

#[derive(Clone, Debug)]
pub enum Contractor {
    /// The splits before it that are still in force number this many.
    Split(usize),
    Integrality,
    /// The condition, and the interval of each of its monomials.
    Condition(Condition, Vec<(Monomial, Interval)>),
    /// A monomial is the product of two others or a power of one. These are they, with their intervals, and it is last.
    Definition(Vec<(Monomial, Interval)>),
}

impl Progress {
    /// Tells an observer, if there is one with room left.
    pub(crate) fn tell(observer: Option<&dyn Observer>, progress: impl FnOnce() -> Spent<Progress>) -> Spent {
        if let Some(observer) = observer.filter(|observer| observer.room() > 0) {
            observer.see(Event::Nonlinear(Box::new(progress()?)));
        }
        Ok(())
    }

    /// Roughly, the lines that it takes to tell.
    pub fn size(&self) -> usize {
        match self {
            Progress::Conjunction(conditions) | Progress::Covering { conditions, .. } => conditions.len(),
            Progress::Eliminate { conjunction, candidates, .. } => conjunction.len() + candidates.len(),
            Progress::Contracted { .. } => 3,
            Progress::Substituted { results, .. } => 2 * results.len(),
            Progress::Isolated { sequence, counts } => sequence.len() + counts.len(),
            _ => 0,
        }
    }
}
