//! What a basis means in exact arithmetic: its point, its reduced costs, and the rows and columns of its tableau.
//!
//! A basic slack is determined by the columns, so only the square part where basic columns meet tight rows is solved.

use farkas_problem::{Accumulator, Int, Rational};

use super::field::Residues;
use super::lifting::{Fractions, System};
use super::lu::Lu;
use super::program::{Program, activity};
use super::revised::Status;
use super::sparse::Lines;
use crate::base::{Budget, Stopped};

pub struct Basis<'a> {
    program: &'a Program,
    budget: &'a Budget,
    pub status: Vec<Status>,
    /// The basic columns and the tight rows, in the order of the square part.
    columns: Vec<usize>,
    rows: Vec<usize>,
    by_rows: Lines<Int>,
    field: Residues,
    lu: Lu<Residues>,
}

/// The entries of the rows that lie in the columns, renumbered.
fn square_part(program: &Program, rows: &[usize], columns: &[usize]) -> Lines<Int> {
    let mut places = vec![None; program.width()];
    (0..).zip(columns).for_each(|(place, &column)| places[column] = Some(place));
    let entry = |(column, value): &(u32, Int)| Some((places[*column as usize]?, value.clone()));
    rows.iter().map(|&row| program.rows[row].iter().filter_map(entry)).collect()
}

impl<'a> Basis<'a> {
    /// Slacks replace the columns that depend on the others, and each nonbasic variable goes to a bound that it has.
    pub fn new(program: &'a Program, mut status: Vec<Status>, budget: &'a Budget) -> Result<Basis<'a>, Stopped> {
        let (width, mut field, mut retried) = (program.width(), Residues::first(), false);
        loop {
            budget.spend(10 * status.len() + 2 * program.rows.size())?;
            let columns: Vec<usize> = (0..width).filter(|&column| status[column] == Status::Basic).collect();
            let rows: Vec<usize> =
                (0..program.rows.count()).filter(|row| status[width + row] != Status::Basic).collect();
            let square = square_part(program, &rows, &columns);
            let residues: Lines<u64> =
                square.iter().map(|row| row.iter().map(|(at, value)| (*at, field.residue(value)))).collect();
            let mut order: Vec<usize> = (0..rows.len()).collect();
            let (lu, dependent) = Lu::new(field, &residues.transposed(rows.len(), 0), &mut order, budget)?;
            if dependent.is_empty() {
                let columns: Vec<usize> = order.into_iter().map(|place| columns[place]).collect();
                status
                    .iter_mut()
                    .zip(&program.bounds)
                    .for_each(|(status, [lower, upper])| *status = status.given(lower.is_some(), upper.is_some()));
                let by_rows = square_part(program, &rows, &columns);
                return Ok(Basis { program, budget, status, columns, rows, by_rows, field, lu });
            } else if !std::mem::replace(&mut retried, true) {
                field = field.next();
                continue;
            }
            dependent.into_iter().for_each(|place| status[columns[place]] = Status::Lower);
            order
                .iter()
                .filter_map(|place| place.checked_sub(rows.len()))
                .for_each(|place| status[width + rows[place]] = Status::Basic);
        }
    }

    /// The value of every variable.
    pub fn point(&self) -> Result<Fractions, Stopped> {
        let resting = self.status.iter().zip(&self.program.bounds).map(|(status, [lower, upper])| match status {
            Status::Lower => lower.as_ref(),
            Status::Upper => upper.as_ref(),
            Status::Basic | Status::Free => None,
        });
        let common = Rational::common_denominator(resting.clone().flatten());
        let point =
            self.complete(resting.map(|value| value.map_or(Int::ZERO, |value| value.scaled_to(&common))).collect())?;
        Ok(Fractions { denominator: point.denominator * common, ..point })
    }

    /// How every variable changes, up to a positive factor, as a nonbasic one moves.
    pub fn direction(&self, variable: usize, upwards: bool) -> Result<Vec<Int>, Stopped> {
        let mut changes = vec![Int::ZERO; self.status.len()];
        changes[variable] = Int::from(if upwards { 1 } else { -1 });
        Ok(self.complete(changes)?.numerators)
    }

    /// Fills in the basic variables, which are given as zero.
    fn complete(&self, mut values: Vec<Int>) -> Result<Fractions, Stopped> {
        let (program, width) = (self.program, self.program.width());
        let rhs: Vec<Int> =
            self.rows.iter().map(|&row| &values[width + row] - activity(&program.rows[row], &values)).collect();
        let system = System { field: self.field, lu: &self.lu, equations: &self.by_rows, transposed: false };
        let Fractions { numerators, denominator } = system.solve(&rhs, self.budget)?;
        values.iter_mut().for_each(|value| *value *= &denominator);
        self.columns.iter().zip(numerators).for_each(|(&column, value)| values[column] = value);
        for (index, row) in
            program.rows.iter().enumerate().filter(|(index, _)| self.status[width + index] == Status::Basic)
        {
            self.budget.spend(row.len() * (4 + denominator.bits() as usize / 32))?;
            values[width + index] = activity(row, &values);
        }
        Ok(Fractions { numerators: values, denominator })
    }

    /// The same linear function as the costs, written over the nonbasic variables. Costs left out at the end are zero.
    pub fn reduced_costs(&self, costs: &[Int]) -> Result<Fractions, Stopped> {
        let (program, width) = (self.program, self.program.width());
        let mut costs = costs.to_vec();
        costs.resize(self.status.len(), Int::ZERO);
        for (index, row) in program.rows.iter().enumerate() {
            if self.status[width + index] == Status::Basic && !costs[width + index].is_zero() {
                let cost = std::mem::take(&mut costs[width + index]);
                row.iter().for_each(|(column, value)| costs[*column as usize] += value * &cost);
            }
        }
        let rhs: Vec<Int> = self.columns.iter().map(|&column| costs[column].clone()).collect();
        let equations = &self.by_rows.transposed(self.rows.len(), 0);
        let duals = System { field: self.field, lu: &self.lu, equations, transposed: true }.solve(&rhs, self.budget)?;
        costs.iter_mut().for_each(|cost| *cost *= &duals.denominator);
        let mut sums = vec![Accumulator::default(); width];
        for (&row, dual) in self.rows.iter().zip(&duals.numerators).filter(|(_, dual)| !dual.is_zero()) {
            self.budget.spend(program.rows[row].len() * (4 + dual.bits() as usize / 32))?;
            let nonbasic = program.rows[row].iter().filter(|entry| self.status[entry.0 as usize] != Status::Basic);
            nonbasic.for_each(|(column, value)| sums[*column as usize].add_product(value, dual));
            costs[width + row] += dual;
        }
        costs.iter_mut().zip(&mut sums).for_each(|(cost, sum)| *cost -= sum.take());
        self.columns.iter().for_each(|&column| costs[column] = Int::ZERO);
        Ok(Fractions { numerators: costs, denominator: duals.denominator })
    }

    /// A proof that these basic variables cannot all be within their bounds, if the tableau shows it. Each is given
    /// with 1 if it is too high and -1 if it is too low. The multipliers are those of [`least`].
    pub fn farkas(&self, directions: &[Int]) -> Result<Result<Vec<Int>, Fractions>, Stopped> {
        let reduced = self.reduced_costs(directions)?;
        let less = |(cost, direction): (&Int, &Int)| cost - direction * &reduced.denominator;
        let multipliers: Vec<Int> = reduced.numerators.iter().zip(directions).map(less).collect();
        Ok(if least(self.program, &multipliers).is_some_and(|least| least.is_positive()) {
            Ok(multipliers)
        } else {
            Err(reduced)
        })
    }
}

/// The least value, within the bounds, of the sum of the variables with these multipliers.
pub fn least(program: &Program, multipliers: &[Int]) -> Option<Rational> {
    let used = || multipliers.iter().zip(&program.bounds).filter(|(multiplier, _)| !multiplier.is_zero());
    let bounds = used().map(|(multiplier, range)| range[usize::from(multiplier.is_negative())].as_ref());
    let bounds: Vec<&Rational> = bounds.collect::<Option<_>>()?;
    let (common, mut sum) = (Rational::common_denominator(bounds.iter().copied()), Accumulator::default());
    used().zip(bounds).for_each(|((multiplier, _), bound)| sum.add_product(multiplier, &bound.scaled_to(&common)));
    Some(Rational::new(sum.take(), common))
}
