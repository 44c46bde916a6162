//! The bounds in force, and the changes that led to them.
//!
//! The variables are the columns, then the switches of the disjunctions, and then the values of the rows. A bound here
//! is true exactly: one that floating point cannot hold is rounded outwards.

use std::cell::OnceCell;
use std::rc::Rc;

use farkas_problem::Rational;

use crate::base::numbers::float::approximate;
use crate::theories::program::log::Fact;

/// Rows with multipliers that are integers. A positive one takes the row's upper side, and a negative one its lower.
pub type RowSum = Rc<[(u32, f64)]>;

#[derive(Clone, Copy, PartialEq)]
pub struct Bound {
    pub variable: usize,
    pub upper: bool,
    pub value: f64,
}

impl Bound {
    /// One side of a branching on a variable whose value lies above this integer.
    pub fn branch(variable: usize, floor: f64, up: bool) -> Bound {
        Bound { variable, upper: !up, value: floor + f64::from(u8::from(up)) }
    }

    /// Of a bound on an integer.
    pub fn negated(self) -> Bound {
        Bound { upper: !self.upper, value: self.value + if self.upper { 1.0 } else { -1.0 }, ..self }
    }

    /// Whether a bound on the same side, with this value, implies this one.
    #[inline]
    pub fn follows_from(self, value: f64) -> bool {
        if self.upper { value <= self.value } else { value >= self.value }
    }
}

/// Bounds on integers that cannot all hold.
pub struct Nogood {
    pub bounds: Box<[Bound]>,
    pub fact: Fact,
}

pub enum Reason {
    Decision,
    /// A row, with the multiplier 1 or -1.
    Row(u32, f64),
    Sum(RowSum),
    Nogood(Rc<Nogood>),
    /// A switch that is on, and the number of one of its bounds.
    Guard(u32, u32),
    /// It came with its fact.
    Known,
}

/// A change remembers only its reason. It gets its fact if a contradiction ever rests on it.
pub struct Change {
    pub bound: Bound,
    pub reason: Reason,
    pub fact: OnceCell<Fact>,
}

impl Change {
    pub fn new(bound: Bound, reason: Reason) -> Rc<Change> {
        Rc::new(Change { bound, reason, fact: OnceCell::new() })
    }

    pub fn known(bound: Bound, fact: Fact) -> Rc<Change> {
        Rc::new(Change { bound, reason: Reason::Known, fact: fact.into() })
    }
}

/// Why a node has no point.
pub enum Conflict {
    /// The sum is violated, given the changes at these positions of the trail.
    Sum(RowSum, Vec<u32>),
    Row(u32, f64),
    Nogood(Rc<Nogood>),
    Crossed(usize),
}

struct Applied {
    change: Rc<Change>,
    /// The value that it replaced, and where on the trail that was set.
    previous: (f64, Option<u32>),
}

#[derive(Default)]
pub struct Trail {
    pub bounds: Vec<[f64; 2]>,
    /// The bounds that hold with no assumption, and that a sum need not cite.
    pub permanent: Vec<[f64; 2]>,
    setters: Vec<[Option<u32>; 2]>,
    applied: Vec<Applied>,
    /// This many changes hold at every node.
    pub root: u32,
}

/// Stands for the end of the trail.
pub const NOW: u32 = u32::MAX;

pub fn outwards(bound: Option<&Rational>, upper: bool) -> f64 {
    let sign = if upper { 1.0 } else { -1.0 };
    let Some(bound) = bound else { return sign * f64::INFINITY };
    let is_dyadic = bound.denominator().as_i64().is_some_and(|denominator| denominator.count_ones() == 1);
    let value = approximate(bound);
    if is_dyadic && bound.numerator().bits() <= 53 { value } else { value + sign * 8.0 * f64::EPSILON * value.abs() }
}

impl Trail {
    pub fn add_variable(&mut self, bounds: [f64; 2]) {
        self.bounds.push(bounds);
        self.permanent.push(bounds);
        self.setters.push([None; 2]);
    }

    /// The number of changes in force.
    pub fn mark(&self) -> u32 {
        self.applied.len() as u32
    }

    pub fn change(&self, position: u32) -> &Rc<Change> {
        &self.applied[position as usize].change
    }

    pub fn changes_since(&self, mark: u32) -> impl Iterator<Item = &Rc<Change>> {
        self.applied[mark as usize..].iter().map(|applied| &applied.change)
    }

    #[inline]
    pub fn holds(&self, bound: Bound) -> bool {
        bound.follows_from(self.bounds[bound.variable][usize::from(bound.upper)])
    }

    pub fn is_fixed(&self, variable: usize) -> bool {
        self.bounds[variable][0] == self.bounds[variable][1]
    }

    /// Returns the value that the change replaces.
    #[inline]
    pub fn push(&mut self, change: Rc<Change>) -> f64 {
        let (Bound { variable, upper, value }, position) = (change.bound, self.mark());
        let old = std::mem::replace(&mut self.bounds[variable][usize::from(upper)], value);
        self.applied
            .push(Applied { change, previous: (old, self.setters[variable][usize::from(upper)].replace(position)) });
        old
    }

    /// Takes back the latest change after a mark, and returns it with the value that is back in force.
    #[inline]
    pub fn pop(&mut self, mark: u32) -> Option<(Bound, f64)> {
        let Applied { change, previous } = if self.mark() > mark { self.applied.pop()? } else { return None };
        let (variable, side) = (change.bound.variable, usize::from(change.bound.upper));
        (self.bounds[variable][side], self.setters[variable][side]) = previous;
        Some((change.bound, previous.0))
    }

    /// The bound as it was when the trail had this length, and where it was set.
    #[inline]
    pub fn before(&self, variable: usize, upper: bool, mark: u32) -> (f64, Option<u32>) {
        let mut bound = (self.bounds[variable][usize::from(upper)], self.setters[variable][usize::from(upper)]);
        while let Some(position) = bound.1.filter(|&position| position >= mark) {
            bound = self.applied[position as usize].previous;
        }
        bound
    }

    /// Where a bound that holds came to hold, unless it always has.
    pub fn first_to_imply(&self, bound: Bound) -> Option<u32> {
        let mut position = self.setters[bound.variable][usize::from(bound.upper)]?;
        while let (value, earlier) = self.applied[position as usize].previous
            && bound.follows_from(value)
        {
            position = earlier?;
        }
        Some(position)
    }
}
