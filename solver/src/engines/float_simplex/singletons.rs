//! Most of a basis is triangular once it is reordered. Counting finds that part, at a fraction of the cost of the lists
//! that elimination needs.

use super::field::Field;
use super::sparse::Lists;

/// A smaller pivot is left to elimination, which may call its column dependent.
const SMALLEST_PIVOT: f64 = 1e-7;

pub struct Singletons<'a, F: Field> {
    matrix: &'a [&'a [(u32, F::Number)]],
    /// For each open row, its columns.
    rows: Lists<u32>,
    /// The entries that each column has in open rows, and each row in open columns.
    column_counts: Vec<u32>,
    row_counts: Vec<u32>,
    single_columns: Vec<u32>,
    single_rows: Vec<u32>,
    pub taken: Vec<bool>,
}

impl<'a, F: Field> Singletons<'a, F> {
    /// The rows that are `done` belong to earlier pivots.
    pub fn new(matrix: &'a [&'a [(u32, F::Number)]], done: &[bool]) -> Self {
        let open =
            |column: &'a [(u32, F::Number)]| column.iter().map(|entry| entry.0 as usize).filter(|&row| !done[row]);
        let (mut row_counts, mut column_counts) = (vec![0; done.len()], vec![0; matrix.len()]);
        for (column, count) in matrix.iter().zip(&mut column_counts) {
            open(column).for_each(|row| (row_counts[row], *count) = (row_counts[row] + 1, *count + 1));
        }
        let mut rows = Lists::with_capacities(row_counts.iter().copied());
        (0..).zip(matrix).for_each(|(index, column)| open(column).for_each(|row| rows.push(row, index)));
        let single = |counts: &[u32]| (0..).zip(counts).filter(|pair| *pair.1 == 1).map(|pair| pair.0).collect();
        let (single_columns, single_rows) = (single(&column_counts), single(&row_counts));
        Singletons {
            matrix,
            rows,
            column_counts,
            row_counts,
            single_columns,
            single_rows,
            taken: vec![false; matrix.len()],
        }
    }

    /// A row, a column and their entry, which is alone in one of the two. The caller then marks the row as done.
    pub fn take(&mut self, done: &[bool]) -> Option<(usize, usize, F::Number)> {
        let (column, (row, pivot)) = loop {
            let found = match self.single_columns.pop() {
                Some(column) => self.entry(column, |row| !done[row as usize]),
                None => {
                    let row = self.single_rows.pop()?;
                    let column = self.rows[row as usize].iter().find(|&&column| !self.taken[column as usize]);
                    column.filter(|_| !done[row as usize]).and_then(|&column| self.entry(column, |other| other == row))
                }
            };
            if let Some(found) = found {
                break found;
            }
        };
        self.taken[column] = true;
        for &other in &self.rows[row as usize] {
            self.column_counts[other as usize] -= 1;
            self.single_columns.extend((self.column_counts[other as usize] == 1).then_some(other));
        }
        for &(other, _) in self.matrix[column].iter().filter(|entry| !done[entry.0 as usize]) {
            self.row_counts[other as usize] -= 1;
            self.single_rows.extend((self.row_counts[other as usize] == 1).then_some(other));
        }
        Some((row as usize, column, pivot))
    }

    /// The column and its entry in a wanted row, if that can be a pivot.
    fn entry(&self, column: u32, wanted: impl Fn(u32) -> bool) -> Option<(usize, (u32, F::Number))> {
        let column = Some(column as usize).filter(|&column| !self.taken[column])?;
        let entry = *self.matrix[column].iter().find(|entry| wanted(entry.0))?;
        (!F::is_negligible(entry.1) && F::size(entry.1) >= SMALLEST_PIVOT).then_some((column, entry))
    }
}
