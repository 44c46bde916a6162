//! Finding good points early, so that the cutoff prunes. Each method has a share of the work, and a point counts only
//! once it is exact.

mod dive;
mod jump;
mod neighbourhood;

use super::history::History;
use super::subproblem::{Setting, Subproblem};
use crate::base::Spent;
use crate::theories::program::model::Model;

/// Searches a smaller model for points, and says whether it got to the end.
pub type SmallerSearch = fn(Model, Setting, History) -> bool;

pub struct Heuristics {
    /// A smaller search has none of its own.
    smaller: Option<SmallerSearch>,
    dives: usize,
    dive_work: u64,
    jump_work: u64,
    neighbourhoods: usize,
    neighbourhood_work: u64,
    /// How many neighbourhoods in a row have had no better point.
    failures: u64,
    /// The next neighbourhood is wider if the last was exhausted, and narrower if it was too hard.
    breadth: f64,
}

impl Heuristics {
    pub fn new(smaller: Option<SmallerSearch>) -> Heuristics {
        let (dive_work, jump_work, neighbourhood_work, failures) = Default::default();
        Heuristics {
            smaller,
            dives: 0,
            dive_work,
            jump_work,
            neighbourhoods: 0,
            neighbourhood_work,
            failures,
            breadth: 1.0,
        }
    }

    fn is_worth(node: &Subproblem) -> bool {
        !node.was_misled && node.would_improve(node.cost())
    }

    /// Runs at most this many dives from a solved node, as far as they are due.
    pub fn dive(&mut self, node: &mut Subproblem, history: &History, count: usize) -> Spent {
        for _ in 0..count {
            let (start, share) = (node.work(), if node.has_point() { 20 } else { 4 });
            let allowed = start / share + 8 * node.relaxation_work;
            if self.dive_work > allowed || !Self::is_worth(node) {
                break;
            }
            let rule = dive::RULES[self.dives % dive::RULES.len()];
            node.try_out(|node| dive::dive(node, history, rule, start + allowed / 2 + 1_000_000))?;
            (self.dives, self.dive_work) = (self.dives + 1, self.dive_work + node.work() - start);
        }
        Ok(())
    }

    pub fn jump(&mut self, node: &mut Subproblem) -> Spent {
        let (start, work) = (node.work(), (2 * self.jump_work).max(300 * node.domain.rows.columns.size() as u64));
        if !node.has_point() && node.domain.logic.is_empty() && 10 * self.jump_work <= start {
            let found = jump::jump(&node.domain, node.lp.values(), work.min(start + 1_000_000))?;
            found.iter().try_for_each(|values| node.complete(values))?;
            self.jump_work += node.work() - start;
        }
        Ok(())
    }

    pub fn search_nearby(&mut self, node: &mut Subproblem, history: &History) -> Spent {
        let (start, known, budget) = (node.work(), node.known_points, node.setting.budget);
        let allowed = (start + 10 * node.relaxation_work) / (3 + 2 * self.failures.min(10));
        let Some(search) = self.smaller.filter(|_| self.neighbourhood_work <= allowed && Self::is_worth(node)) else {
            return Ok(());
        };
        let (guided, seed) = (!self.neighbourhoods.is_multiple_of(4), self.neighbourhoods);
        if let Some(model) = node.try_out(|node| neighbourhood::smaller_model(node, guided, self.breadth, seed))? {
            let work = (allowed / 2 + 5_000_000).min(300 * node.relaxation_work);
            let ended = node.setting.log.aside(|| budget.within(work, || search(model, node.setting, history.clone())));
            self.breadth = (self.breadth * if ended { 1.4 } else { 0.7 }).clamp(0.1, 100.0);
            budget.look()?;
            node.follow_incumbent();
        }
        self.failures = if node.known_points > known { 0 } else { self.failures + 1 };
        self.neighbourhoods += 1;
        self.neighbourhood_work += node.work() - start;
        Ok(())
    }
}
