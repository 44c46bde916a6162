//! The factors of a basis, the two solves with them, and Forrest and Tomlin's update.
//!
//! Factoring reorders the basis so that each column stands at its pivot's row. One index then serves for both.

use super::field::{Field, Floats};
use super::markowitz::Elimination;
use super::sparse::{Lines, Vector, gather};
use crate::base::{Budget, Stopped};

/// Elementary matrices, each the identity but for one line.
#[derive(Clone, Default)]
struct Etas<N> {
    pivots: Vec<u32>,
    lines: Lines<N>,
}

impl<N: Copy + Default + PartialEq> Etas<N> {
    fn add(&mut self, pivot: usize, line: &[(u32, N)]) {
        if !line.is_empty() {
            self.pivots.push(pivot as u32);
            self.lines.add_list(line.iter().copied());
        }
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[(u32, N)])> {
        self.pivots.iter().map(|&pivot| pivot as usize).zip(self.lines.iter())
    }
}

#[derive(Clone, Default)]
pub struct Lu<F: Field> {
    field: F,
    lower: Etas<F::Number>,
    /// The rows that updates have eliminated with.
    updates: Etas<F::Number>,
    /// The pivots, in an order that makes U triangular.
    order: Vec<u32>,
    /// This many of the first pivots are slacks, whose columns of U are empty.
    slacks: usize,
    inverse_diagonal: Vec<F::Number>,
    upper_columns: Lines<F::Number>,
    upper_rows: Lines<F::Number>,
    /// The entries off the diagonal: when the factors were new, and now.
    sizes: [usize; 2],
    pub age: usize,
}

/// Subtracts a multiple of the line from the vector.
#[inline]
fn scatter<F: Field>(field: F, x: &mut [F::Number], line: &[(u32, F::Number)], factor: F::Number) {
    for &(index, value) in line {
        x[index as usize] = field.less_product(x[index as usize], value, factor);
    }
}

fn apply_as_columns<'a, F: Field<Number: 'a>>(
    field: F,
    x: &mut [F::Number],
    etas: impl Iterator<Item = (usize, &'a [(u32, F::Number)])>,
) {
    for (pivot, line) in etas {
        if !F::is_negligible(x[pivot]) {
            scatter(field, x, line, x[pivot]);
        }
    }
}

fn apply_as_rows<'a, F: Field<Number: 'a>>(
    field: F,
    x: &mut [F::Number],
    etas: impl Iterator<Item = (usize, &'a [(u32, F::Number)])>,
) {
    for (pivot, line) in etas {
        x[pivot] = line.iter().fold(x[pivot], |sum, &(index, value)| field.less_product(sum, value, x[index as usize]));
    }
}

impl<F: Field> Lu<F> {
    /// Factors the basis and reorders it. Variable `columns.count() + i` is the slack of row i, whose column is minus
    /// the unit vector. Slacks replace dependent columns, which are returned.
    pub fn new(
        field: F,
        columns: &Lines<F::Number>,
        basis: &mut [usize],
        budget: &Budget,
    ) -> Result<(Lu<F>, Vec<usize>), Stopped> {
        let (size, first_slack) = (basis.len(), columns.count());
        let mut lu = Lu { field, inverse_diagonal: vec![field.minus_one(); size], ..Lu::default() };
        let structural: Vec<usize> = basis.iter().copied().filter(|&variable| variable < first_slack).collect();
        lu.order.extend(basis.iter().filter_map(|variable| Some(variable.checked_sub(first_slack)? as u32)));
        lu.slacks = lu.order.len();
        let mut done = vec![false; size];
        lu.order.iter().for_each(|&row| done[row as usize] = true);
        let matrix: Vec<_> = structural.iter().map(|&variable| &columns[variable]).collect();
        let mut elimination = Elimination::new(field, &matrix, &done);
        let (mut column_at, mut used) = (vec![None; size], vec![false; matrix.len()]);
        while lu.order.len() < size
            && let Some((row, column)) = elimination.choose()
        {
            lu.inverse_diagonal[row] = elimination.pivot(row, column);
            lu.lower.add(row, &elimination.multipliers);
            lu.order.push(row as u32);
            (column_at[row], used[column], done[row]) = (Some(column), true, true);
            budget.spend(40 + std::mem::take(&mut elimination.work))?;
        }
        lu.order.extend((0..size as u32).filter(|&row| !done[row as usize]));
        for (row, column) in column_at.into_iter().enumerate() {
            basis[row] = column.map_or(first_slack + row, |column| structural[column]);
            lu.upper_columns.add_list(column.map_or(&[][..], |column| &elimination.above[column]).iter().copied());
        }
        lu.upper_rows = lu.upper_columns.transposed(size, 2);
        lu.sizes = [lu.lower.lines.size() + lu.upper_columns.size(); 2];
        Ok((lu, structural.into_iter().zip(used).filter(|pair| !pair.1).map(|pair| pair.0).collect()))
    }

    /// About the work of one solve.
    pub fn size(&self) -> usize {
        self.order.len() + self.sizes[1]
    }

    fn substitute(&self, x: &mut Vector<F::Number>, lines: &Lines<F::Number>, order: impl Iterator<Item = u32>) {
        x.pattern.clear();
        let values = &mut x.values[..];
        for pivot in order {
            let value = &mut values[pivot as usize];
            if F::is_negligible(*value) {
                *value = F::Number::default();
            } else {
                let solved = self.field.product(*value, self.inverse_diagonal[pivot as usize]);
                *value = solved;
                x.pattern.push(pivot);
                scatter(self.field, values, &lines[pivot as usize], solved);
            }
        }
    }

    /// Replaces b by the solution of `B x = b`. The pattern of b is not read. An update needs the `spike`.
    pub fn solve(&self, x: &mut Vector<F::Number>, spike: Option<&mut Vec<(u32, F::Number)>>) {
        apply_as_columns(self.field, &mut x.values, self.lower.iter());
        apply_as_rows(self.field, &mut x.values, self.updates.iter());
        if let Some(spike) = spike {
            gather(&x.values, &mut x.pattern, |value| !F::is_negligible(value));
            spike.clear();
            spike.extend(x.entries().map(|(index, value)| (index as u32, value)));
        }
        let (slacks, others) = self.order.split_at(self.slacks);
        self.substitute(x, &self.upper_columns, others.iter().rev().copied());
        // The same for the slacks, without a branch that could be mispredicted.
        let (mut count, minus_one) = (x.pattern.len(), self.field.minus_one());
        x.pattern.resize(count + slacks.len(), 0);
        for &row in slacks {
            let value = &mut x.values[row as usize];
            let counts = !F::is_negligible(*value);
            *value = [F::Number::default(), self.field.product(*value, minus_one)][usize::from(counts)];
            x.pattern[count] = row;
            count += usize::from(counts);
        }
        x.pattern.truncate(count);
    }

    /// Replaces c by the solution of `y B = c`. The pattern of c is not read. An update needs the `partial` result.
    pub fn solve_transposed(&self, y: &mut Vector<F::Number>, partial: Option<&mut Vec<(u32, F::Number)>>) {
        self.substitute(y, &self.upper_rows, self.order.iter().copied());
        if let Some(partial) = partial {
            partial.clear();
            partial.extend(y.entries().map(|(index, value)| (index as u32, value)));
        }
        apply_as_columns(self.field, &mut y.values, self.updates.iter().rev());
        apply_as_rows(self.field, &mut y.values, self.lower.iter().rev());
        for value in &mut y.values {
            *value = if F::is_negligible(*value) { F::Number::default() } else { *value };
        }
        gather(&y.values, &mut y.pattern, |value| value != F::Number::default());
    }
}

impl Lu<Floats> {
    /// Replaces the column at a row, given the spike of the new column, the partial result for the row's unit vector,
    /// and the entry of the tableau where the two meet.
    pub fn update(&mut self, row: usize, spike: &[(u32, f64)], partial: &mut Vec<(u32, f64)>, pivot: f64) {
        let here = |entry: &(u32, f64)| entry.0 as usize == row;
        for &(column, _) in &self.upper_rows[row] {
            self.upper_columns.remove_where(column as usize, here);
        }
        for &(other, _) in &self.upper_columns[row] {
            self.upper_rows.remove_where(other as usize, here);
        }
        self.sizes[1] -= self.upper_rows[row].len() + self.upper_columns[row].len();
        self.upper_rows.clear(row);
        self.upper_columns.clear(row);
        for &(other, value) in spike.iter().filter(|entry| !here(entry)) {
            self.upper_columns.push(row, (other, value));
            self.upper_rows.push(other as usize, (row as u32, value));
        }
        let diagonal = 1.0 / self.inverse_diagonal[row];
        partial.retain(|entry| !here(entry));
        partial.iter_mut().for_each(|entry| entry.1 *= -diagonal);
        self.updates.add(row, partial);
        self.inverse_diagonal[row] /= pivot;
        if let Some(position) = self.order.iter().rposition(|&pivot| pivot as usize == row) {
            self.order[position..].rotate_left(1);
            self.slacks -= usize::from(position < self.slacks);
        }
        self.sizes[1] += partial.len() + self.upper_columns[row].len();
        self.age += 1;
    }

    /// Whether new factors would be cheaper, or more accurate, than further updates.
    pub fn is_worn(&self) -> bool {
        self.age >= 100 + self.order.len() / 40
            || (self.age >= 25 && self.size() > 3 * (self.order.len() + self.sizes[0]))
    }
}
