//! What one row says about the bounds of its columns, and which rows are worth asking.
//!
//! All arithmetic is in floating point with its error bounded, so that what is concluded here is true exactly.

use std::collections::VecDeque;

use super::rows::Rows;
use super::trail::{Bound, Trail};

/// Integers up to this size, and their neighbours, are exact in floating point.
pub const LARGEST_BOUND: f64 = 1e15;
/// A bound on a real column is rounded outwards to a multiple of one over this, to keep certificates short.
const GRID: f64 = 1024.0;
/// Below the root, real columns are tightened only by rows this short: precedences, and variable bounds.
const SHORT: usize = 4;

/// The sides of rows that may have something to say.
#[derive(Default)]
pub struct Agenda {
    queue: VecDeque<(u32, bool)>,
    queued: Vec<[bool; 2]>,
    /// How much more of each side's slack the bounds can take before it can tighten one. Most long rows never get there,
    /// and are never read.
    spare: Vec<[f64; 2]>,
    /// Asks every row about every column.
    pub thorough: bool,
}

impl Agenda {
    pub fn new(rows: usize) -> Agenda {
        Agenda { queued: vec![[false; 2]; rows], spare: vec![[f64::NEG_INFINITY; 2]; rows], ..Agenda::default() }
    }

    #[inline]
    pub fn wake(&mut self, row: u32, upper: bool) {
        if !std::mem::replace(&mut self.queued[row as usize][usize::from(upper)], true) {
            self.queue.push_back((row, upper));
        }
    }

    pub fn next(&mut self) -> Option<(u32, bool)> {
        self.queue.pop_front().inspect(|&(row, upper)| self.queued[row as usize][usize::from(upper)] = false)
    }

    /// Notes that a column's bound has moved inwards by this much, or back if that is negative.
    #[inline]
    pub fn note(&mut self, column: &[(u32, f64)], upper: bool, distance: f64, wakes: bool) {
        let distance = if distance.is_finite() { distance } else { 0.0 };
        for &(row, value) in column {
            let side = (value > 0.0) != upper;
            let spare = &mut self.spare[row as usize][usize::from(side)];
            *spare -= value.abs() * distance;
            if wakes && (*spare < 0.0 || (self.thorough && *spare < f64::INFINITY)) {
                self.wake(row, side);
            }
        }
    }

    /// Measures a row by the bounds at the root.
    pub fn measure(&mut self, rows: &Rows, trail: &Trail, integer: &[bool], row: u32) {
        let entries = &rows.floats[row as usize];
        for (side, sign) in [(0, -1.0), (1, 1.0)] {
            let (mut slack, mut widest) = (sign * trail.bounds[rows.variable(row)][side], 0.0_f64);
            // The sides of a row that a switch bounds come and go.
            let is_switched = (rows.own..rows.objective).contains(&row);
            if slack == f64::INFINITY || is_switched {
                self.spare[row as usize][side] = if is_switched { f64::NEG_INFINITY } else { f64::INFINITY };
                continue;
            }
            for &(column, value) in entries {
                let [low, high] = trail.bounds[column as usize].map(|bound| sign * value * bound);
                slack -= low.min(high);
                if integer[column as usize] || entries.len() <= SHORT {
                    widest = widest.max((high - low).abs());
                }
            }
            let spare = slack - widest;
            self.spare[row as usize][side] = if spare.is_finite() { spare } else { f64::NEG_INFINITY };
        }
    }
}

/// Adds the tighter bounds that a side of a row gives. False if it cannot hold.
pub fn read_row(entries: &[(u32, f64)], sign: f64, side: f64, view: View, found: &mut Vec<Bound>) -> bool {
    let mut slack = sign * side;
    let (mut size, mut widest, mut unbounded) = (slack.abs(), 0.0, None);
    for (place, &(column, value)) in entries.iter().enumerate() {
        let [lower, upper] = view.trail.bounds[column as usize];
        let (low, high) = (sign * value * lower, sign * value * upper);
        let least = if low < high { low } else { high };
        if least > f64::NEG_INFINITY {
            (slack, size) = (slack - least, size + least.abs());
        } else if unbounded.replace(place).is_some() {
            return true;
        }
        widest = if (high - low).abs() > widest { (high - low).abs() } else { widest };
    }
    let error = size * (entries.len() + 8) as f64 * f64::EPSILON;
    if slack + error < 0.0 && unbounded.is_none() {
        return false;
    }
    let (reals, mut is_exact) = (view.thorough || entries.len() <= SHORT, None);
    for &(column, value) in
        unbounded.map_or(entries, |place| &entries[place..=place]).iter().take_while(|_| widest > slack)
    {
        let [lower, upper] = view.trail.bounds[column as usize];
        if value.abs() * (upper - lower) <= slack {
            continue;
        }
        // A real bound that is a whole step too loose would hide that a column is fixed, so exactness counts there.
        let exact = || size < 1e12 && is_on_grid(side) && entries.iter().all(|entry| view.term_is_exact(entry, sign));
        let room = match view.integer[column as usize] {
            true => Some(slack + error),
            false if !reals => continue,
            false => (!*is_exact.get_or_insert_with(exact)).then_some(slack + error),
        };
        found.extend(view.tightened(column as usize, sign * value, room.unwrap_or(slack), room.is_none()));
    }
    true
}

fn is_on_grid(value: f64) -> bool {
    (value * GRID) as i64 as f64 == value * GRID
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub trail: &'a Trail,
    pub integer: &'a [bool],
    pub thorough: bool,
}

impl View<'_> {
    fn term_is_exact(self, &(column, value): &(u32, f64), sign: f64) -> bool {
        let bound = self.trail.bounds[column as usize][usize::from(sign * value < 0.0)];
        value.abs() < 1e12 && (bound.is_infinite() || is_on_grid(bound))
    }

    /// The column's term may rise by at most the slack from its least value or, if it has none, from zero. Bounds that
    /// gain little are left out, since rows can hand those back and forth for ever.
    #[inline]
    pub fn tightened(self, column: usize, coefficient: f64, slack: f64, is_exact: bool) -> Option<Bound> {
        let ([lower, upper], rising) = (self.trail.bounds[column], coefficient > 0.0);
        let (near, far) = if rising { (lower, upper) } else { (-upper, -lower) };
        let (start, reach) = (if near.is_finite() { near } else { 0.0 }, slack / coefficient.abs());
        let safe = start + reach + (start.abs() + reach.abs()) * 4.0 * f64::EPSILON;
        let bound = match self.integer[column] {
            true => safe.floor(),
            false if is_exact => start + (reach * GRID).ceil() / GRID,
            false => (safe * GRID).ceil() / GRID,
        };
        let (width, gain) = ((far - near).min(far.abs().max(bound.abs()).max(1.0)), far - bound);
        let is_worth = match self.integer[column] {
            true => bound.abs() < LARGEST_BOUND && gain >= (0.02 * width).max(1.0),
            false => bound.abs() < 1e10 && gain >= (if self.thorough { 0.02 } else { 0.1 } * width).max(0.01),
        };
        is_worth.then_some(Bound { variable: column, upper: rising, value: if rising { bound } else { 0.0 - bound } })
    }
}
