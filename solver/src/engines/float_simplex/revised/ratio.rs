//! The ratio test of the dual simplex method, with bound flipping and Harris's tolerance.
//!
//! As the dual step grows, reduced costs pass zero one after another. A variable with two bounds can then flip to its
//! other one, and the step goes on for as long as the leaving variable is still outside its bound.

use super::state::{EITHER, State};
use crate::engines::float_simplex::sparse::Vector;

/// A smaller entry of the tableau is taken for noise.
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// How fast the reduced cost nears zero, and how far it has to go.
    rate: f64,
    room: f64,
    /// How much of the leaving variable's excess a flip removes.
    relief: f64,
}

#[derive(Default)]
pub struct Test {
    candidates: Vec<u32>,
    breakpoints: Vec<Breakpoint>,
    /// Where each group of breakpoints that tie, within the tolerance, ends.
    groups: Vec<usize>,
    flipped: usize,
}

impl Test {
    /// The entering variable, for a row of the tableau whose basic variable has this excess.
    pub fn choose(&mut self, state: &State, row: &Vector, excess: f64, tolerance: f64) -> Option<usize> {
        let first = self.collect(state, row, excess.signum(), tolerance);
        self.keep_nearest(first, excess.abs());
        self.groups.clear();
        let (mut passed, mut left) = (0, excess.abs());
        while left > tolerance {
            let rest = &mut self.breakpoints[passed..];
            let reach = rest.iter().map(|point| (point.room + tolerance) / point.rate).fold(f64::INFINITY, f64::min);
            let (count, relief) = bring_forward(rest, reach);
            if count == 0 {
                return None;
            }
            (passed, left) = (passed + count, left - relief);
            self.groups.push(passed);
        }
        let steepest = |points: &[Breakpoint]| points.iter().copied().max_by(|a, b| a.rate.total_cmp(&b.rate));
        let acceptable = (0.1 * steepest(&self.breakpoints[..passed])?.rate).min(1.0);
        while let Some(end) = self.groups.pop() {
            self.flipped = self.groups.last().copied().unwrap_or(0);
            if let Some(point) = steepest(&self.breakpoints[self.flipped..end]).filter(|point| point.rate >= acceptable)
            {
                return Some(point.variable);
            }
        }
        None
    }

    /// The variables that the chosen step passes.
    pub fn flips(&self) -> impl Iterator<Item = usize> {
        self.breakpoints[..self.flipped].iter().map(|point| point.variable)
    }

    /// Lists the breakpoints, and returns the longest step that passes none by more than the tolerance.
    fn collect(&mut self, state: &State, row: &Vector, sign: f64, tolerance: f64) -> f64 {
        self.breakpoints.clear();
        // Which entries count is as good as random, so they are picked out without a branch.
        if self.candidates.len() < row.pattern.len() {
            self.candidates.resize(row.pattern.len(), 0);
        }
        let mut count = 0;
        for (variable, value) in row.entries() {
            let way = state.ways[variable];
            self.candidates[count] = variable as u32;
            count += usize::from((f64::from(way) * sign * value > SMALLEST_PIVOT) | (way == EITHER));
        }
        let mut first = f64::INFINITY;
        for variable in self.candidates[..count].iter().map(|&variable| variable as usize) {
            let (value, [lower, upper]) = (sign * row.values[variable], state.bounds[variable]);
            let rate = value.abs();
            if rate > SMALLEST_PIVOT {
                let room = (value.signum() * state.reduced[variable]).max(-0.5 * tolerance);
                self.breakpoints.push(Breakpoint { variable, rate, room, relief: rate * (upper - lower) });
                if room + tolerance < first * rate {
                    first = (room + tolerance) / rate;
                }
            }
        }
        first
    }

    /// Drops, in a few coarse passes, the breakpoints that the step cannot reach.
    fn keep_nearest(&mut self, first: f64, excess: f64) {
        let (mut kept, mut left, mut reach) = (0, excess, first);
        while left > 0.0 && kept < self.breakpoints.len() && reach.is_finite() {
            let (count, relief) = bring_forward(&mut self.breakpoints[kept..], reach);
            let nearest =
                || self.breakpoints[kept..].iter().map(|point| point.room / point.rate).fold(f64::INFINITY, f64::min);
            reach = (8.0 * if count == 0 { nearest().max(reach) } else { reach }).max(f64::MIN_POSITIVE);
            (kept, left) = (kept + count, left - relief);
        }
        self.breakpoints.truncate(kept);
    }
}

/// Moves to the front the breakpoints that a step of this length reaches. Returns their number and their relief.
fn bring_forward(points: &mut [Breakpoint], step: f64) -> (usize, f64) {
    let (mut count, mut relief) = (0, 0.0);
    for index in 0..points.len() {
        if points[index].room <= step * points[index].rate {
            relief += points[index].relief;
            points.swap(count, index);
            count += 1;
        }
    }
    (count, relief)
}
