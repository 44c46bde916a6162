//! What every search works with.

use farkas_problem::{Term, Terms};

use super::events::{Choices, Event, Observer};
use super::premise::{Finding, Premise};
use super::question::{Decision, Given, Unknown};
use super::{Budget, Proof};

/// Decides clauses under assumptions.
pub type Decider = fn(&mut Terms, &mut Proof, &Budget, &[Given], &[Term]) -> Result<Decision, Unknown>;

/// Decides conjunctions of linear constraints.
pub type Procedure<'a> = &'a dyn Fn(&mut Context, &[Premise]) -> Result<Finding, Unknown>;

pub struct Context<'a> {
    pub terms: &'a mut Terms,
    pub proof: &'a mut Proof,
    pub budget: &'a Budget,
    pub observer: Option<&'a dyn Observer>,
    /// The whole solver, handed down for the side questions of a theory.
    pub decide: Decider,
}

impl<'a> Context<'a> {
    #[inline]
    pub fn observe(&self, event: impl FnOnce() -> Event) {
        if let Some(observer) = self.observer.filter(|observer| observer.room() > 0) {
            observer.see(event());
        }
    }

    #[inline]
    pub fn choices(&self) -> Option<&'a Choices> {
        self.observer.map(Observer::choices)
    }
}
