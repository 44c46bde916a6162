//! Diving: a depth-first search that rounds one column after another, and gives up after a few dead ends.

use crate::base::Spent;
use crate::engines::float_simplex::revised::Outcome;
use crate::searches::branch_and_cut::domain::Bound;
use crate::searches::branch_and_cut::history::{History, distances};
use crate::searches::branch_and_cut::subproblem::Subproblem;

const DEAD_ENDS: usize = 8;

/// How a dive picks the column to round, and the direction.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// The way that fewest rows object to.
    Locks,
    /// The least rise in cost for each row that the column is in.
    Length,
    Nearest,
    /// Towards the best point so far, or else upwards.
    Guided,
    PseudoCosts,
}

pub const RULES: [Rule; 5] = [Rule::Guided, Rule::Length, Rule::Locks, Rule::PseudoCosts, Rule::Nearest];

/// Leaves the node at the dive's end. It also ends when the node's work has reached `end`.
pub fn dive(node: &mut Subproblem, history: &History, rule: Rule, end: u64) -> Spent {
    let (mut dead_ends, mut alternatives, mut conflict) = (0, Vec::new(), None);
    while dead_ends < DEAD_ENDS && node.work() < end && alternatives.len() <= 10 * node.domain.integer.len() {
        let mut candidates = Vec::new();
        if conflict.is_none() {
            match node.solve(1000)? {
                Outcome::Optimal => candidates = node.candidates_after_rounding()?,
                outcome @ Outcome::Infeasible { .. } => conflict = node.conflict(outcome)?,
                _ => {}
            }
        }
        conflict.iter().try_for_each(|conflict| node.learn(conflict))?;
        node.setting.budget.spend(30 * candidates.len())?;
        let rated =
            candidates.iter().map(|&(variable, value)| (rate(node, history, rule, variable, value), variable, value));
        let bound = match rated.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).filter(|_| node.would_improve(node.cost())) {
            Some(((_, up), variable, value)) => {
                alternatives.push((node.domain.trail.mark(), Bound::branch(variable, value.floor(), !up)));
                Bound::branch(variable, value.floor(), up)
            }
            None => {
                let Some((mark, bound)) = alternatives.pop() else { break };
                node.domain.undo(mark);
                dead_ends += 1;
                bound
            }
        };
        conflict = node.domain.probe(bound)?;
    }
    Ok(())
}

/// A score, of which the least is best, and whether to round up.
fn rate(node: &Subproblem, history: &History, rule: Rule, variable: usize, value: f64) -> (f64, bool) {
    let (distances, gains, locks) =
        (distances(value), history.gains(&node.domain, variable, value), node.locks[variable]);
    let up = match rule {
        // Turning off a switch that is far from holding settles all its clauses at once.
        Rule::Guided | Rule::Length | Rule::Locks if variable >= node.lp.width => false,
        Rule::Locks if locks.contains(&0) => locks[0] == 0,
        Rule::Locks if locks[0] != locks[1] => locks[1] < locks[0],
        Rule::Length => node.costs[variable] >= 0.0,
        Rule::Guided => node.best_value(variable).is_none_or(|best| best > value),
        Rule::PseudoCosts if (0.3..0.7).contains(&distances[0]) => gains[1] < gains[0],
        _ => distances[1] < distances[0],
    };
    let (this, other) = (usize::from(up), usize::from(!up));
    let score = match rule {
        Rule::Locks => f64::from(locks[this]) + distances[this] + if locks.contains(&0) { 1e6 } else { 0.0 },
        Rule::Length if variable < node.lp.width => {
            distances[this] * (node.costs[variable].abs() + 1e-6) / node.domain.rows.columns[variable].len() as f64
        }
        Rule::Nearest | Rule::Guided | Rule::Length => distances[this],
        Rule::PseudoCosts => distances[this].sqrt() * (1.0 + gains[this]) / (1.0 + gains[other]),
    };
    (score, up)
}
