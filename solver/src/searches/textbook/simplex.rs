//! The method `simplex`, over the rationals.

use farkas_problem::Objective;

use crate::base::events::Event;
use crate::base::premise::{Finding, Premise};
use crate::base::{Context, Stopped};
use crate::theories::linear::relaxation::{Relaxation, gain};

/// The caller improves each solution; an observer sees that done here.
pub fn solve(cx: &mut Context, premises: &[Premise], objective: Option<Objective>) -> Result<Finding, Stopped> {
    let mut relaxation = Relaxation::observed(cx, premises);
    if let Some(refutation) = relaxation.check(cx)? {
        return Ok(Finding::Refuted(refutation));
    }
    if let Some(gain) = gain(cx.terms, objective.filter(|_| cx.observer.is_some())) {
        relaxation.improve(cx, &gain)?;
    }
    cx.observe(|| Event::Feasible(relaxation.forms.point()));
    Ok(Finding::Point(relaxation.forms.point()))
}
