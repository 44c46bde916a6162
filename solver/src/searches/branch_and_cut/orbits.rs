//! Orbital branching. Where swaps that keep the node's decisions carry a variable to others, one branch raises the variable
//! and the other lowers them all: if an item is not in this empty bin, it need not be tried in any other.
//!
//! The proof is the first branch's contradiction, mapped to each of the others by the rule `symmetry`.

use std::rc::Rc;

use super::domain::{Bound, Domain};
use crate::engines::float_simplex::revised::jitter;
use crate::theories::program::symmetry::Swap;

/// A column, and the swaps that carry the branching variable to it.
pub type Image = (usize, Vec<Rc<Swap>>);

#[derive(Default)]
pub struct Orbits {
    swaps: Vec<Rc<Swap>>,
    /// For each unknown, the swaps that move it, with its images.
    moves: Vec<Vec<(u32, u32)>>,
    /// For each unknown, a hash of the decisions on it.
    decided: Vec<u64>,
    decisions: Vec<u32>,
}

impl Orbits {
    pub fn new(swaps: Vec<Swap>, unknowns: usize) -> Orbits {
        let mut moves = vec![Vec::new(); unknowns];
        for (number, swap) in (0..).zip(&swaps) {
            swap.images.iter().for_each(|&(from, to)| moves[from as usize].push((number, to)));
        }
        Orbits {
            swaps: swaps.into_iter().map(Rc::new).collect(),
            moves,
            decided: vec![0; unknowns],
            decisions: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.swaps.is_empty()
    }

    /// Takes all the decisions of a node, also those that changed no bound.
    pub fn enter(&mut self, domain: &Domain, decisions: impl Iterator<Item = Bound>) {
        self.decisions.drain(..).for_each(|unknown| self.decided[unknown as usize] = 0);
        for Bound { variable, upper, value } in decisions {
            let unknown = domain.model.unknowns[variable];
            let hash = jitter((2 * value as i64 + i64::from(upper)) as usize).to_bits();
            self.decided[unknown as usize] = self.decided[unknown as usize].wrapping_add(hash);
            self.decisions.push(unknown);
        }
    }

    /// The other columns of a column's orbit at the node that was entered.
    pub fn images(&self, domain: &Domain, column: usize) -> Vec<Image> {
        let Some(&first) = domain.model.unknowns.get(column).filter(|_| !self.is_empty()) else { return Vec::new() };
        let (mut orbit, mut next, mut work) = (vec![(first, Vec::new())], 0, 0);
        let mut known = rustc_hash::FxHashSet::from_iter([first]);
        while let Some((unknown, path)) = orbit.get(next).cloned() {
            for &(number, image) in &self.moves[unknown as usize] {
                let (swap, decided) = (&self.swaps[number as usize], |unknown: u32| self.decided[unknown as usize]);
                work += 5;
                if !known.contains(&image)
                    && swap.images.iter().inspect(|_| work += 2).all(|&(a, b)| decided(a) == decided(b))
                {
                    known.insert(image);
                    orbit.push((image, path.iter().chain([swap]).cloned().collect()));
                }
            }
            next += 1;
        }
        domain.budget.spend(work).ok();
        orbit.into_iter().skip(1).filter_map(|(unknown, path)| Some((domain.model.column(unknown)?, path))).collect()
    }
}
