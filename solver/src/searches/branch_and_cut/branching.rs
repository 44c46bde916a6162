//! Reliability branching: a column is judged by what branching on it has gained before, its pseudo-costs, and by trying
//! both branches for as long as there are too few of those.

use super::domain::Change;
use super::search::Search;
use crate::base::Stopped;
use crate::engines::float_simplex::revised::{Limits, Outcome};

/// Pseudo-costs are trusted after this many observations.
const RELIABLE: f64 = 4.0;
/// Trials end after this many in a row that find nothing better.
const LOOKAHEAD: usize = 6;

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// The rise in cost for each unit that a column is moved: downwards, and upwards.
pub struct PseudoCosts {
    columns: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    /// The work that trials have taken.
    trial_work: u64,
}

impl PseudoCosts {
    pub fn new(width: usize) -> PseudoCosts {
        PseudoCosts { columns: vec![Default::default(); width], overall: Default::default(), trial_work: 0 }
    }

    pub fn observe(&mut self, column: usize, up: bool, gain: f64, distance: f64) {
        if gain.is_finite() && distance > 1e-4 {
            for mean in [&mut self.columns[column][usize::from(up)], &mut self.overall[usize::from(up)]] {
                *mean = Mean { sum: mean.sum + gain.max(0.0) / distance, count: mean.count + 1.0 };
            }
        }
    }

    /// The expected rise in cost in each branch.
    pub fn gains(&self, column: usize, value: f64) -> [f64; 2] {
        let distances = distances(value);
        [0, 1].map(|side| {
            let known = [self.columns[column][side], self.overall[side]].into_iter().find(|mean| mean.count > 0.0);
            distances[side] * known.map_or(1.0, |mean| mean.sum / mean.count)
        })
    }

    /// The product rule.
    pub fn score(&self, [down, up]: [f64; 2]) -> f64 {
        let [low, high] = self.overall;
        let least = 1e-9 + 1e-4 * (low.sum + high.sum) / (low.count + high.count + 1.0);
        down.max(least) * up.max(least)
    }
}

/// From a value to the integers below and above it.
pub fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.floor() + 1.0 - value]
}

/// A column, its value, and whether to go up first.
pub struct Choice {
    pub column: usize,
    pub value: f64,
    pub up: bool,
}

impl Search<'_> {
    pub(super) fn choose(&mut self, mut candidates: Vec<(usize, f64)>) -> Result<Choice, Stopped> {
        let expected = |costs: &PseudoCosts, (column, value): (usize, f64)| costs.score(costs.gains(column, value));
        candidates.sort_by(|&a, &b| expected(&self.pseudo_costs, b).total_cmp(&expected(&self.pseudo_costs, a)));
        let (mut best, mut best_score, mut failures) = (candidates[0], f64::NEG_INFINITY, 0);
        let affordable =
            2 * self.pseudo_costs.trial_work < self.budget.work() - self.start + 100 * self.relaxation_work;
        for (column, value) in candidates.iter().copied().take_while(|_| candidates.len() > 1) {
            let mut gains = self.pseudo_costs.gains(column, value);
            if affordable && self.pseudo_costs.columns[column].iter().any(|mean| mean.count < RELIABLE) {
                gains = [self.try_branch(column, value, false)?, self.try_branch(column, value, true)?];
                if let Some(side) = gains.iter().position(|gain| gain.is_infinite()) {
                    return Ok(Choice { column, value, up: side == 1 });
                }
            }
            let score = self.pseudo_costs.score(gains);
            (best, best_score, failures) =
                if score > best_score { ((column, value), score, 0) } else { (best, best_score, failures + 1) };
            if failures >= LOOKAHEAD {
                break;
            }
        }
        let (column, value) = best;
        Ok(Choice {
            column,
            value,
            up: self.incumbent.as_ref().map_or(distances(value)[0] > 0.3, |best| best.values[column] > value),
        })
    }

    /// Strong branching: the rise in cost after a few pivots, which is infinite if the branch has no point of interest.
    fn try_branch(&mut self, column: usize, value: f64, up: bool) -> Result<f64, Stopped> {
        let (mark, work, cost) = (self.domain.mark(), self.budget.work(), self.lp.simplex.objective());
        let applied = self.domain.apply(Change::decision(column, value.floor(), up));
        let mut gain = f64::INFINITY;
        if applied.is_ok() && self.domain.propagate(false, self.budget)?.is_none() {
            let state = self.lp.simplex.state.clone();
            let outcome = self.lp.solve(&self.domain, Limits { pivots: 50, ..self.limits() }, self.budget)?;
            let rise = self.lp.simplex.objective() - cost;
            if !matches!(outcome, Outcome::Infeasible { .. }) {
                self.pseudo_costs.observe(column, up, rise, distances(value)[usize::from(up)]);
                gain = if outcome == Outcome::Cutoff { gain } else { rise.min(f64::MAX) };
            }
            self.lp.simplex.state = state;
        }
        self.domain.undo(mark);
        self.pseudo_costs.trial_work += self.budget.work() - work;
        Ok(gain)
    }
}
