//! Every row that a search knows: the model's, those that only a switch bounds, the objective, and then each cut.

use farkas_problem::Int;

use crate::engines::float_simplex::program::{Range, float, float_range};
use crate::engines::float_simplex::sparse::Lines;
use crate::theories::program::log::Fact;

#[derive(Default)]
pub struct Rows {
    pub floats: Lines<f64>,
    pub exact: Lines<Int>,
    /// The sides that hold at every node, exactly and to the nearest.
    pub sides: Vec<Range>,
    pub nominal: Vec<[f64; 2]>,
    pub facts: Vec<[Option<Fact>; 2]>,
    /// Whether the row is an integer at every solution.
    pub integral: Vec<bool>,
    pub norms: Vec<f64>,
    /// The cuts are left out of these, and so out of propagation.
    pub columns: Lines<f64>,
    /// The number of the model's rows, and the index of the objective.
    pub own: u32,
    pub objective: u32,
    /// The variable of the trail that stands for the first row.
    pub first_variable: usize,
}

impl Rows {
    pub fn count(&self) -> u32 {
        self.floats.count() as u32
    }

    #[inline]
    pub fn variable(&self, row: u32) -> usize {
        self.first_variable + row as usize
    }

    pub fn add(&mut self, entries: &[(u32, Int)], sides: Range, facts: [Option<Fact>; 2], integer: &[bool]) -> u32 {
        self.floats.add_list(entries.iter().map(|(column, value)| (*column, float(value))));
        self.exact.add_list(entries.iter().cloned());
        self.nominal.push(float_range(&sides));
        self.sides.push(sides);
        self.facts.push(facts);
        self.integral.push(entries.iter().all(|entry| integer[entry.0 as usize]));
        self.norms.push(entries.iter().map(|entry| float(&entry.1).powi(2)).sum::<f64>().sqrt());
        self.count() - 1
    }

    pub fn value(&self, row: u32, point: &[f64]) -> f64 {
        self.floats[row as usize].iter().map(|&(column, value)| value * point[column as usize]).sum()
    }

    /// For each column, the number of rows that a move downwards, and one upwards, can violate.
    pub fn locks(&self) -> Vec<[u32; 2]> {
        let count = |column: &[(u32, f64)], up: bool| {
            let objects = |&&(row, value): &&(u32, f64)| match row < self.own {
                true => self.nominal[row as usize][usize::from((value > 0.0) == up)].is_finite(),
                false => row != self.objective,
            };
            column.iter().filter(objects).count() as u32
        };
        self.columns.iter().map(|column| [count(column, false), count(column, true)]).collect()
    }
}
