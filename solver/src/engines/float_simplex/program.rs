//! A linear program in exact numbers: `min cost x`, with bounds on each column and on each row's value.

use farkas_problem::{Accumulator, Int, Rational};

use super::revised::Simplex;
use super::sparse::Lines;
use crate::base::numbers::float::{approximate, approximate_int};

/// The lower and the upper bound. Throughout, side 0 is the lower one and side 1 the upper.
pub type Range = [Option<Rational>; 2];

/// The variables are the columns, and then one slack for each row, which is the row's value.
#[derive(Clone, Default)]
pub struct Program {
    /// Coprime integers, by ascending column.
    pub rows: Lines<Int>,
    pub bounds: Vec<Range>,
    /// Coprime integers, one for each column.
    pub costs: Vec<Int>,
    /// For each column, whether it must be an integer.
    pub integer: Vec<bool>,
}

/// Keeps a product of two numbers finite.
const LARGEST: f64 = 1e150;

pub fn float(number: &Int) -> f64 {
    approximate_int(number).clamp(-LARGEST, LARGEST)
}

pub fn float_range(range: &Range) -> [f64; 2] {
    let side = |bound: &Option<Rational>, absent| {
        bound.as_ref().map_or(absent, |value| approximate(value).clamp(-LARGEST, LARGEST))
    };
    [side(&range[0], f64::NEG_INFINITY), side(&range[1], f64::INFINITY)]
}

/// The value of a row at a point.
pub fn activity(row: &[(u32, Int)], point: &[Int]) -> Int {
    let mut sum = Accumulator::default();
    row.iter().for_each(|(column, value)| sum.add_product(value, &point[*column as usize]));
    sum.take()
}

impl Program {
    pub fn width(&self) -> usize {
        self.costs.len()
    }

    /// Whether a variable, column or slack, is an integer at every solution.
    pub fn is_integral(&self, variable: usize) -> bool {
        match variable.checked_sub(self.width()) {
            Some(row) => self.rows[row].iter().all(|entry| self.integer[entry.0 as usize]),
            None => self.integer[variable],
        }
    }

    pub fn has_integral_objective(&self) -> bool {
        self.costs.iter().zip(&self.integer).all(|(cost, &integer)| integer || cost.is_zero())
    }

    /// Whether every number, and every product of a few of them, is within the range of floating point.
    pub fn fits_floating_point(&self) -> bool {
        let integers = self.rows.iter().flatten().map(|entry| &entry.1).chain(&self.costs).map(Int::bits);
        integers.chain(self.bounds.iter().flatten().flatten().map(Rational::bits)).all(|bits| bits <= 250)
    }

    pub fn float_rows(&self) -> Lines<f64> {
        self.rows.iter().map(|row| row.iter().map(|(column, value)| (*column, float(value)))).collect()
    }

    pub fn simplex(&self) -> Simplex {
        let mut simplex = Simplex::new(self.float_rows(), &self.costs.iter().map(float).collect::<Vec<_>>());
        self.bounds.iter().enumerate().for_each(|(variable, range)| simplex.set_bounds(variable, float_range(range)));
        simplex
    }
}
