//! A question to a search, and the ways in which it can end.

use farkas_certificates::{Id, Model};
use farkas_problem::{Objective, Term};

use super::premise::{Derived, Point};
use super::{Method, Stopped};

/// A clause, with its fact.
pub type Given = (Box<[Term]>, Id);

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub given: &'a [Given],
    pub assumptions: &'a [Term],
    /// A solution gives it a value, and a method may let it guide the search.
    pub objective: Option<Objective>,
    pub method: Method,
}

pub enum Decision {
    Solved(Solution),
    /// The clause holds negated assumptions and nothing else.
    Refuted(Derived),
}

pub struct Solution {
    /// It leaves out the variables whose values do not matter.
    pub model: Model,
    pub point: Point,
    /// Linear constraints that the point satisfies. Any other point that does, and that has integers where they belong
    /// and the same values for the `pinned` terms, is a solution too.
    pub literals: Vec<Term>,
    pub pinned: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    /// The budget is spent.
    Stopped,
    /// The method does not apply, or is not complete for this problem, for this reason.
    GaveUp(String),
}

impl From<Stopped> for Unknown {
    fn from(_: Stopped) -> Unknown {
        Unknown::Stopped
    }
}

impl std::fmt::Display for Unknown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Unknown::Stopped => "the search was stopped at its limit",
            Unknown::GaveUp(reason) => reason,
        })
    }
}
