//! The bounds of the columns at a node, and their propagation through the rows.
//!
//! A change remembers only its reason. `explain` turns it into a fact if a contradiction ever rests on it. All
//! arithmetic is in floating point with its error bounded, so that what is concluded here is true exactly.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use farkas_problem::{Int, Rational};

use super::log::{CUTOFF, Fact, Log};
use crate::base::numbers::float::exactly;
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::program::{Program, Range, float, float_range};
use crate::engines::float_simplex::sparse::{Lines, Vector};
use crate::theories::linear::as_program::{Reading, Source};

/// Integers up to this size, and their neighbours, are exact in floating point.
pub const LARGEST_BOUND: f64 = 1e15;

/// Longer rows rest while explaining their conclusions takes more than one part in `EXPLANATION_COST` of all the work.
const SHORT: usize = 30;
const EXPLANATION_COST: u64 = 50;

/// Rows with multipliers that are integers. A positive one takes the row's upper side, and a negative one its lower.
pub type RowSum = Rc<[(u32, f64)]>;

pub enum Reason {
    Decision,
    /// A row, with the multiplier 1 or -1.
    Row(u32, f64),
    Sum(RowSum),
}

pub struct Change {
    pub column: usize,
    pub upper: bool,
    pub value: f64,
    pub reason: Reason,
    pub fact: Cell<Option<Fact>>,
}

impl Change {
    pub fn new(column: usize, upper: bool, value: f64, reason: Reason) -> Rc<Change> {
        Rc::new(Change { column, upper, value, reason, fact: Cell::new(None) })
    }

    /// One side of a branching on a column whose value lies above this integer.
    pub fn decision(column: usize, floor: f64, up: bool) -> Rc<Change> {
        Change::new(column, !up, floor + f64::from(u8::from(up)), Reason::Decision)
    }
}

pub(super) struct Applied {
    pub change: Rc<Change>,
    /// The bound that it replaced, and where on the trail that was set.
    pub previous: (f64, Option<u32>),
}

/// Why a node has no point.
#[derive(Clone, Copy)]
pub enum Conflict {
    Row(u32, f64),
    Crossed(usize),
}

pub struct Domain {
    pub log: Log,
    pub integer: Vec<bool>,
    pub bounds: Vec<[f64; 2]>,
    /// The bounds that hold with no assumption, and that a sum need not cite.
    pub(super) permanent: Vec<[f64; 2]>,
    given: Vec<Range>,
    /// Where on the trail each bound was set.
    pub(super) setters: Vec<[Option<u32>; 2]>,
    pub(super) trail: Vec<Applied>,
    /// The program's rows, then the objective, and then every cut there has been.
    pub(super) rows: Lines<f64>,
    pub(super) exact_rows: Lines<Int>,
    pub(super) sides: Vec<[f64; 2]>,
    pub(super) side_facts: Vec<[Fact; 2]>,
    pub objective_row: u32,
    /// Cuts are left out of these, and so out of propagation.
    pub columns: Lines<f64>,
    /// The entries of rows that explanations have added up, and that the checker will add up again.
    pub(super) explained: u64,
    queue: VecDeque<(u32, bool)>,
    queued: Vec<[bool; 2]>,
    /// The coefficients of the latest sum of rows, and the sum of the sizes that went into each.
    pub(super) total: Vector,
    pub(super) sizes: Vec<f64>,
}

impl Domain {
    pub fn new(program: &Program, reading: &Reading) -> Domain {
        let (width, mut log) = (program.width(), Log::new());
        for source in reading.sources[..width].iter().flatten().flatten() {
            let fact = log.given(source.clone());
            log.make_permanent(fact);
        }
        let facts =
            |sources: &[Option<Source>; 2]| sources.clone().map(|side| side.map_or(CUTOFF, |side| log.given(side)));
        let side_facts = reading.sources[width..].iter().map(facts).chain([[CUTOFF; 2]]).collect();
        let objective = || (0..).zip(&program.costs).filter(|(_, cost)| !cost.is_zero());
        let (mut rows, mut exact_rows) = (program.float_rows(), program.rows.clone());
        rows.add_list(objective().map(|(column, cost)| (column, float(cost))));
        exact_rows.add_list(objective().map(|(column, cost)| (column, cost.clone())));
        let mut bounds: Vec<[f64; 2]> = program.bounds.iter().chain([&[None, None]]).map(float_range).collect();
        let sides = bounds.split_off(width);
        Domain {
            log,
            integer: program.integer.clone(),
            permanent: bounds.clone(),
            bounds,
            given: program.bounds[..width].to_vec(),
            setters: vec![[None; 2]; width],
            trail: Vec::new(),
            objective_row: program.rows.count() as u32,
            columns: rows.transposed(width, 0),
            queue: (0..rows.count() as u32).flat_map(|row| [(row, false), (row, true)]).collect(),
            queued: vec![[true; 2]; rows.count()],
            explained: 0,
            rows,
            exact_rows,
            sides,
            side_facts,
            total: Vector::zero(width),
            sizes: vec![0.0; width],
        }
    }

    /// Adds the row `entries <= bound`, and returns its index.
    pub fn add_cut(&mut self, entries: &[(u32, Int)], bound: f64, fact: Fact) -> u32 {
        self.rows.add_list(entries.iter().map(|(column, value)| (*column, float(value))));
        self.exact_rows.add_list(entries.iter().cloned());
        self.sides.push([f64::NEG_INFINITY, bound]);
        self.side_facts.push([fact; 2]);
        self.rows.count() as u32 - 1
    }

    /// The cost that a point may have at most, if it is to be of interest.
    pub fn cutoff(&self) -> f64 {
        self.sides[self.objective_row as usize][1]
    }

    pub fn set_cutoff(&mut self, cost: f64) {
        self.sides[self.objective_row as usize][1] = cost;
    }

    pub fn exact_bound(&self, column: usize, upper: bool) -> Option<Rational> {
        let (side, given) = (usize::from(upper), &self.given[column]);
        let value = self.bounds[column][side];
        if value == float_range(given)[side] { given[side].clone() } else { Some(exactly(value)) }
    }

    pub fn is_fixed(&self, column: usize) -> bool {
        self.bounds[column][0] == self.bounds[column][1]
    }

    /// The number of changes in force.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn changes_since(&self, mark: usize) -> impl Iterator<Item = Rc<Change>> {
        self.trail[mark..].iter().map(|applied| applied.change.clone())
    }

    pub fn undo(&mut self, mark: usize) {
        for Applied { change, previous } in self.trail.drain(mark..).rev() {
            let side = usize::from(change.upper);
            (self.bounds[change.column][side], self.setters[change.column][side]) = previous;
        }
        self.queue.drain(..).for_each(|(row, upper)| self.queued[row as usize][usize::from(upper)] = false);
    }

    /// Applies a change whose consequences are known, unless the bound is already as tight.
    pub fn replay(&mut self, change: Rc<Change>) -> Result<(), Conflict> {
        let (column, side) = (change.column, usize::from(change.upper));
        let bound = &mut self.bounds[column][side];
        if if change.upper { change.value < *bound } else { change.value > *bound } {
            let previous =
                (std::mem::replace(bound, change.value), self.setters[column][side].replace(self.trail.len() as u32));
            self.trail.push(Applied { change, previous });
        }
        if self.bounds[column][0] > self.bounds[column][1] { Err(Conflict::Crossed(column)) } else { Ok(()) }
    }

    /// Applies a change, and wakes the sides of rows that it brings nearer.
    pub fn apply(&mut self, change: Rc<Change>) -> Result<(), Conflict> {
        for place in 0..self.columns[change.column].len() {
            let (row, value) = self.columns[change.column][place];
            self.wake(row, (value > 0.0) != change.upper);
        }
        self.replay(change)
    }

    #[inline]
    pub fn wake(&mut self, row: u32, upper: bool) {
        let side = usize::from(upper);
        if self.sides[row as usize][side].is_finite() && !std::mem::replace(&mut self.queued[row as usize][side], true)
        {
            self.queue.push_back((row, upper));
        }
    }

    /// Tightens the bounds of the integer columns and, if `thorough`, of the others too.
    pub fn propagate(&mut self, thorough: bool, budget: &Budget) -> Result<Option<Conflict>, Stopped> {
        let longest = if thorough || EXPLANATION_COST * self.explained < budget.work() { usize::MAX } else { SHORT };
        let mut visits = 100 + 10 * self.queued.len();
        while visits > 0
            && let Some((row, upper)) = self.queue.pop_front()
        {
            visits -= 1;
            self.queued[row as usize][usize::from(upper)] = false;
            let length = self.rows[row as usize].len();
            budget.spend(10 + length.min(longest))?;
            if length <= longest
                && let Err(conflict) = self.propagate_row(row, upper, thorough)
            {
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    fn propagate_row(&mut self, row: u32, upper: bool, thorough: bool) -> Result<(), Conflict> {
        let (sign, entries) = (if upper { 1.0 } else { -1.0 }, &self.rows[row as usize]);
        let mut slack = sign * self.sides[row as usize][usize::from(upper)];
        let (mut size, mut widest, mut unbounded) = (slack.abs(), 0.0, None);
        for (place, &(column, value)) in entries.iter().enumerate() {
            let [lower, upper] = self.bounds[column as usize];
            let (low, high) = (sign * value * lower, sign * value * upper);
            let least = if low < high { low } else { high };
            if least > f64::NEG_INFINITY {
                (slack, size) = (slack - least, size + least.abs());
            } else if unbounded.replace(place).is_some() {
                return Ok(());
            }
            widest = if (high - low).abs() > widest { (high - low).abs() } else { widest };
        }
        slack += size * (entries.len() + 8) as f64 * f64::EPSILON;
        if slack < 0.0 && unbounded.is_none() {
            return Err(Conflict::Row(row, sign));
        } else if widest > slack {
            for place in unbounded.map_or(0..entries.len(), |place| place..place + 1) {
                let (column, value) = self.rows[row as usize][place];
                if thorough || self.integer[column as usize] {
                    self.tighten(column as usize, sign * value, slack, || Reason::Row(row, sign))?;
                }
            }
        }
        Ok(())
    }

    /// The column's term may rise by at most the slack from its least value or, if it has none, from zero.
    #[inline]
    pub(super) fn tighten(
        &mut self,
        column: usize,
        coefficient: f64,
        slack: f64,
        reason: impl Fn() -> Reason,
    ) -> Result<(), Conflict> {
        let ([lower, upper], rising) = (self.bounds[column], coefficient > 0.0);
        if coefficient.abs() * (upper - lower) <= slack {
            return Ok(());
        }
        let (near, far) = if rising { (lower, upper) } else { (-upper, -lower) };
        let (start, reach) = (if near.is_finite() { near } else { 0.0 }, slack / coefficient.abs());
        let bound = start + reach + (start.abs() + reach.abs()) * 4.0 * f64::EPSILON;
        let bound = if self.integer[column] { bound.floor() } else { (bound * 1024.0).ceil() / 1024.0 };
        let width = (far - near).min(far.abs().max(1.0) * 1e3);
        let least_gain = if self.integer[column] { (0.02 * width).max(1.0) } else { (0.2 * width).max(0.01) };
        if bound.abs() < LARGEST_BOUND && far - bound >= least_gain {
            self.apply(Change::new(column, rising, if rising { bound } else { -bound }, reason()))?;
        }
        Ok(())
    }

    /// Proves the changes so far, none of which may rest on an assumption, and makes them permanent.
    pub fn commit(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for position in self.setters.clone().into_iter().flatten().flatten() {
            let fact = self.fact_at(position, budget)?;
            self.log.make_permanent(fact);
        }
        self.permanent.clone_from(&self.bounds);
        self.setters.fill([None; 2]);
        self.trail.clear();
        Ok(())
    }
}
