//! Reliability branching: a variable is judged by its `history`, and by trying both branches for as long as there is too
//! little of that. A branch that a trial closes fixes the variable the other way, and costs no node.

use super::domain::{Bound, Conflict};
use super::history::{History, distances};
use super::orbits::Orbits;
use super::subproblem::{Choice, Finding, Subproblem};
use crate::base::Spent;
use crate::engines::float_simplex::revised::Outcome;
use crate::theories::program::log::Fact;

/// Trials end after this many candidates in a row that are no better.
const LOOKAHEAD: usize = 6;
const TRIAL_PIVOTS: usize = 50;

#[derive(Default)]
pub struct Brancher {
    trial_work: u64,
}

enum Trial {
    Gain(f64),
    /// With the contradiction, if it is wanted and was found.
    Closed(Option<Fact>),
}

impl Brancher {
    /// None if a bound has changed instead, and the node must be solved again.
    pub fn choose(
        &mut self,
        node: &mut Subproblem,
        history: &mut History,
        orbits: &Orbits,
        candidates: Vec<(usize, f64)>,
    ) -> Spent<Option<Finding>> {
        let expected =
            |(at, value)| (history.score(&node.domain, at, history.gains(&node.domain, at, value)), at, value);
        let mut rated: Vec<(f64, usize, f64)> = candidates.into_iter().map(expected).collect();
        rated.sort_by(|a, b| b.0.total_cmp(&a.0));
        node.setting.budget.spend(100 * rated.len())?;
        let (mut best, mut failures) = ((f64::NEG_INFINITY, rated[0].1, rated[0].2), 0);
        for &(mut score, variable, value) in rated.iter().take_while(|_| rated.len() > 1) {
            let affordable = 2 * self.trial_work < node.work() + 100 * node.relaxation_work;
            if affordable && !history.is_reliable(&node.domain, variable) {
                let (start, mut gains) = (node.work(), [0.0; 2]);
                let images: Vec<usize> =
                    orbits.images(&node.domain, variable).into_iter().map(|image| image.0).collect();
                for up in [true, false] {
                    let trial =
                        node.try_out(|node| try_branch(node, history, Choice { variable, value, up }, &images))?;
                    match trial {
                        Trial::Gain(gain) => gains[usize::from(up)] = gain,
                        Trial::Closed(None) => return Ok(Some(Finding::Branch(Choice { variable, value, up }))),
                        Trial::Closed(Some(fact)) => {
                            return deny(node, Bound::branch(variable, value.floor(), up), fact);
                        }
                    }
                }
                self.trial_work += node.work() - start;
                score = history.score(&node.domain, variable, gains);
            }
            (best, failures) = if score > best.0 { ((score, variable, value), 0) } else { (best, failures + 1) };
            if failures >= LOOKAHEAD {
                break;
            }
        }
        let (_, variable, value) = best;
        let up = node.best_value(variable).map_or(distances(value)[0] > 0.3, |best| best > value);
        Ok(Some(Finding::Branch(Choice { variable, value, up })))
    }
}

fn deny(node: &mut Subproblem, decision: Bound, fact: Fact) -> Spent<Option<Finding>> {
    if !fact.assumes(node.domain.literal(decision)) {
        return Ok(Some(Finding::Contradiction(fact)));
    }
    let conflict = node.domain.apply(node.domain.deny(decision, fact)).err();
    conflict.map(|conflict| node.domain.explain(&conflict).map(Finding::Contradiction)).transpose()
}

/// Strong branching: the rise in cost after a few pivots. Downwards, the variable's images go with it.
fn try_branch(node: &mut Subproblem, history: &mut History, choice: Choice, images: &[usize]) -> Spent<Trial> {
    let (Choice { variable, value, up }, mark, cost) = (choice, node.domain.trail.mark(), node.cost());
    let mut variables = [variable].into_iter().chain(images.iter().copied().filter(|_| !up));
    let decided: Result<(), Conflict> =
        variables.try_for_each(|at| node.domain.decide(Bound::branch(at, value.floor(), up)));
    let mut conflict = decided.map_or_else(|conflict| Ok(Some(conflict)), |()| node.domain.propagate())?;
    let (consequences, mut closed, mut gain) = (node.domain.trail.mark() - mark, true, 0.0);
    if conflict.is_none() {
        let outcome = node.solve(TRIAL_PIVOTS)?;
        gain = (node.cost() - cost).min(f64::MAX);
        closed = matches!(outcome, Outcome::Infeasible { .. } | Outcome::Cutoff);
        if !matches!(outcome, Outcome::Infeasible { .. }) {
            history.note_gain(&node.domain, variable, up, gain, distances(value)[usize::from(up)]);
        }
        if closed {
            conflict = node.conflict(outcome)?;
        } else if outcome == Outcome::Optimal {
            closed = !node.would_improve(node.cost());
            node.candidates_after_rounding()?;
        }
    }
    history.note_branch(&node.domain, variable, up, consequences, closed);
    match conflict.filter(|_| images.is_empty()) {
        _ if !closed => Ok(Trial::Gain(gain)),
        conflict => conflict.map(|conflict| node.refute(&conflict)).transpose().map(Trial::Closed),
    }
}
