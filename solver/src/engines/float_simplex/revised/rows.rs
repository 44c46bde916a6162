//! Adding and removing rows, as cuts come and go. The basis stays dual feasible, and keeps its weights.

use super::{Simplex, Status, scale};
use crate::engines::float_simplex::sparse::Vector;

impl Simplex {
    /// Fits the rest to the rows.
    pub(super) fn reshape(&mut self, width: usize) {
        let height = self.rows.count();
        self.columns = self.rows.transposed(width, 0);
        for vector in [&mut self.inverse_row, &mut self.column, &mut self.products, &mut self.spare] {
            vector.clear();
            vector.values.resize(height, 0.0);
        }
        self.row = Vector::zero(width + height);
        let state = &mut self.state;
        state.basis = (0..width + height).filter(|&variable| state.status[variable] == Status::Basic).collect();
        state.moved.clear();
        (state.factored, state.current) = (false, false);
        self.work += 10 * self.rows.size();
    }

    /// Keeps the rows that are marked, among them all whose slacks are nonbasic, and adds new ones with their bounds.
    pub fn replace_rows<'a>(&mut self, kept: &[bool], new: impl Iterator<Item = (&'a [(u32, f64)], [f64; 2])>) {
        let width = self.columns.count();
        if kept.contains(&false) {
            self.rows = self.rows.iter().zip(kept).filter(|pair| *pair.1).map(|pair| pair.0.iter().copied()).collect();
            let state = &mut self.state;
            for list in [&mut self.units, &mut self.costs, &mut state.weights] {
                keep_slacks(list, kept);
            }
            keep_slacks(&mut state.status, kept);
            keep_slacks(&mut state.bounds, kept);
        }
        for (entries, bounds) in new {
            let scaled = entries.iter().map(|&(column, value)| (column, value * self.units[column as usize]));
            let unit = scale::power_of_two(scaled.clone().map(|entry| entry.1.abs()).fold(0.0, f64::max));
            self.rows.add_list(scaled.map(|(column, value)| (column, value / unit)));
            self.units.push(unit);
            self.costs.push(0.0);
            self.state.weights.push(1.0);
            self.state.status.push(Status::Basic);
            self.state.bounds.push([0.0; 2]);
            self.set_bounds(self.units.len() - 1, bounds);
        }
        // The next solve computes these anew.
        let (state, size) = (&mut self.state, self.units.len());
        for list in [&mut state.values, &mut state.costs, &mut state.reduced] {
            list.resize(size, 0.0);
        }
        state.ways.resize(size, 0);
        self.reshape(width);
    }
}

/// The list ends with one item for each row.
fn keep_slacks<T>(list: &mut Vec<T>, kept: &[bool]) {
    let mut marks = std::iter::repeat_n(&true, list.len() - kept.len()).chain(kept);
    list.retain(|_| marks.next() == Some(&true));
}
