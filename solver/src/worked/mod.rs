//! What exists only for worked solutions and answer sheets: the events of a search, and single steps of its methods.
//!
//! `hooks/` holds the code that turns a method's private state into events. Each file there is mounted as a child of the
//! module that it watches, so it sees that state, and may import only what that module may.

mod rows;
mod tableau;

use farkas_problem::{Term, Terms};

pub use crate::base::events::nonlinear::{Condition, Contractor, Enclosure, Progress};
pub use crate::base::events::{Assigned, Choices, Column, Event, Inequality, Observer, Tableau};
pub use crate::base::numbers::interval::{End, Interval};
pub use crate::base::numbers::signs::{Candidate, Formula, Root, Sign, Signs};
pub use crate::base::numbers::sparse::{Monomial, Sparse};
pub use crate::base::numbers::{Delta, make_coprime, primitive};
pub use crate::base::premise::{Point, Premise, Reason, value_at};
use crate::base::{Budget, Context, Proof, Unknown};
pub use crate::engines::cone::Cone;
pub use crate::theories::linear::relaxation::gain;
use crate::theories::polynomial;
pub use crate::theories::polynomial::condition_of;
pub use rows::{Rows, eliminate};
pub use tableau::Pivoting;

/// Runs a step whose proof nobody needs.
fn unrecorded<T>(terms: &mut Terms, budget: &Budget, step: impl FnOnce(&mut Context) -> T) -> T {
    step(&mut Context { terms, proof: &mut Proof::default(), budget, observer: None, decide: crate::strategy::decide })
}

/// Virtual substitution. The result lacks the unknown, and holds exactly if the formula does: at minus infinity if there
/// is no place, and otherwise at the value of a variable, or with the flag just after it.
pub fn holds_near(
    terms: &mut Terms,
    budget: &Budget,
    formula: Term,
    unknown: Term,
    place: Option<(Term, bool)>,
) -> Result<Term, Unknown> {
    unrecorded(terms, budget, |cx| polynomial::holds_near(cx, formula, unknown, place))
}
