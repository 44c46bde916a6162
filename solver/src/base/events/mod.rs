//! Watching a search as it runs, and fixing the choices that an exercise fixes.
//!
//! An observer is reached through the `Context`. Without one, a hook is one untaken branch and no event is ever built. With
//! one, each method also leaves out the shortcuts that a textbook does not have, such as restarts.

mod linear;
pub mod nonlinear;

use farkas_problem::{Rational, Term};

pub use linear::{Assigned, Column, Event, Inequality, Tableau};

/// Whatever a list leaves out comes after it, oldest first.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The order of Bland's rule. It lists unknowns, and constraints that get a slack variable of their own.
    pub columns: Vec<Term>,
    /// The columns that are basic at the start. If there are none, the slacks that `start` puts at a bound leave.
    pub basic: Vec<Term>,
    /// The values of unknowns at the start.
    pub start: Vec<(Term, Rational)>,
    pub eliminate: Vec<Term>,
    /// The unknowns to branch on, or to cut from.
    pub branch: Vec<Term>,
    /// The atoms to decide, and the value that each gets.
    pub decide: Vec<Term>,
    pub phase: bool,
}

pub trait Observer {
    fn choices(&self) -> &Choices;
    /// How much more it will take, as [`Event::size`] counts. At zero it is told nothing more.
    fn room(&self) -> usize;
    fn see(&self, event: Event);
}

/// The place of a term in a list of choices, as a key to sort by.
pub fn rank(list: &[Term], term: Term) -> (usize, Term) {
    (list.iter().position(|&listed| listed == term).unwrap_or(list.len()), term)
}
