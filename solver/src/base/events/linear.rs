//! What an observer is told about the linear and Boolean methods, in terms of the problem.

use farkas_certificates::BoundMethod;
use farkas_problem::{Int, Linear, Rational, Relation, Term};

use super::nonlinear::Progress;
use crate::base::numbers::Delta;
use crate::base::premise::{Point, Premise};

#[derive(Clone, Debug)]
pub enum Event {
    /// A search starts under these assumptions. Optimisation asks several such questions.
    Question(Vec<Term>),
    /// The point in hand violates a disequality, so this side of it is assumed.
    Case {
        disequality: Term,
        side: Term,
    },

    /// The tableau before its bounds are checked, or after the pivot of a leaving and an entering column. These are one
    /// if it has only moved to its own bound.
    Tableau {
        tableau: Tableau,
        pivot: Option<[usize; 2]>,
    },
    /// A weighted sum that is a contradiction, and whether the first row that violates a bound gave it.
    Infeasible {
        sum: Vec<(Rational, Premise)>,
        from_row: bool,
    },
    /// A solution over the rationals.
    Feasible(Point),
    /// The pivots that follow push this form up.
    Improve(Vec<(Rational, Term)>),
    /// The form has no largest value.
    Endless,

    /// An elimination starts from these rows, numbered from zero.
    Rows(Vec<Premise>),
    /// The unknown goes next: by the one equation, or by its bounds.
    Eliminate {
        unknown: Term,
        rows: Vec<Inequality>,
    },
    /// The row is the first parent plus the factor times the second.
    Combined {
        row: Inequality,
        parents: [usize; 2],
        factor: Rational,
    },
    /// Rows that others make redundant.
    Dropped(Vec<usize>),
    /// Back-substitution: the lower and the upper limit, each with whether it is strict, and the value taken.
    Range {
        unknown: Term,
        limits: [Option<(Rational, bool)>; 2],
        value: Rational,
    },

    /// The search keeps to `[-bound, bound]`. With the method of generators, these are the points and the directions.
    Box {
        unknowns: Vec<Term>,
        method: BoundMethod,
        b: Rational,
        bound: Int,
        generators: [Vec<Vec<Rational>>; 2],
    },
    /// A tree starts at its root.
    Root,
    /// The node in hand is split into two sides.
    Split {
        unknown: Term,
        sides: [Term; 2],
    },
    /// The search moves to the node at this depth that assumes the literal.
    Branch {
        depth: usize,
        side: Term,
    },
    /// The node in hand holds nothing better than this value of the objective, which it has itself just given or not.
    Closed {
        best: Rational,
        is_new: bool,
    },
    /// The tree is given up, since it has no solution yet and might never end.
    Abandoned,
    /// A cut from the row of a basic column: the sum of each factor times the distance of its column from its upper or
    /// lower bound is at least 1. In the unknowns, it is `cut <= 0`.
    Cut {
        tableau: Tableau,
        basic: usize,
        distances: Vec<(Rational, usize, bool)>,
        cut: Linear,
    },

    /// A clause joins the Boolean search: from the problem, from a definition, or from a theory.
    Clause(Vec<Term>),
    /// The trail keeps its first literals, and gains others.
    Trail {
        kept: usize,
        gained: Vec<Assigned>,
    },
    /// If a watch is new or has moved, every clause that is watched, with its two watched literals first.
    Watches(Vec<Vec<Term>>),
    /// The theories have no objection to the trail.
    Consistent,
    /// A false clause. One from arithmetic has the multipliers of its negated literals.
    Conflict {
        clause: Vec<Term>,
        from_theory: bool,
        weights: Vec<Rational>,
    },
    /// What the analysis of the conflict gives, with its asserting literal first, and the level to go back to.
    Learned {
        clause: Vec<Term>,
        level: usize,
    },

    Nonlinear(Box<Progress>),
}

/// `form relation 0`, with its number in an elimination.
#[derive(Clone, Debug)]
pub struct Inequality {
    pub number: usize,
    pub form: Linear,
    pub relation: Relation,
}

/// The columns are in the order of Bland's rule, and keep their places from pivot to pivot.
#[derive(Clone, Debug, PartialEq)]
pub struct Tableau {
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// The form over the unknowns that it stands for.
    pub form: Vec<(Rational, Term)>,
    /// The unknown that it is, or the constraint whose own slack it is.
    pub owner: Option<Term>,
    pub value: Delta,
    /// The lower and the upper bound.
    pub bounds: [Option<Delta>; 2],
    /// For a basic column, its row over the places of non-basic ones.
    pub row: Option<Vec<(Rational, usize)>>,
}

#[derive(Clone, Debug)]
pub struct Assigned {
    pub literal: Term,
    pub level: usize,
    /// The literals of the clause that implied it, without some that are false at level 0. Empty for a decision.
    pub reason: Vec<Term>,
}

impl Event {
    /// Roughly, the lines that it takes to tell.
    pub fn size(&self) -> usize {
        1 + match self {
            Event::Tableau { tableau, .. } | Event::Cut { tableau, .. } => {
                let (all, basic) =
                    (tableau.columns.len(), tableau.columns.iter().filter(|own| own.row.is_some()).count());
                all + basic * (all - basic) / 20
            }
            Event::Infeasible { sum, .. } => sum.len(),
            Event::Rows(rows) => rows.len(),
            Event::Eliminate { rows, .. } => rows.len(),
            Event::Trail { gained, .. } => gained.len(),
            Event::Watches(clauses) => clauses.len() / 8,
            Event::Nonlinear(progress) => progress.size(),
            _ => 0,
        }
    }
}
