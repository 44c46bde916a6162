//! Lattice basis reduction: a unimodular change of the integer variables that makes a matrix's columns short.
//!
//! This is LLL in the manner of Schnorr and Euchner. Columns are exact and only their Gram-Schmidt coefficients are
//! rounded, so rounding can make the basis worse but never wrong.

use farkas_problem::Int;

use crate::base::numbers::float::{approximate_int, nearest_int};
use crate::base::{Budget, Stopped};

/// One new integer variable y.
pub struct Direction {
    /// The matrix times `step`.
    image: Vec<Int>,
    /// How the old variables change with y.
    pub step: Vec<Int>,
    /// y as a form in the old variables.
    pub form: Vec<Int>,
}

/// The new variables. The matrix does not depend on the `free` ones, and has independent columns for the `bound` ones.
pub struct Basis {
    pub free: Vec<Direction>,
    /// From the shortest column to the longest.
    pub bound: Vec<Direction>,
}

const LOVASZ: f64 = 0.99;
/// Rounding could make the reduction cycle, so it gets this many steps for each pair of columns.
const STEPS: usize = 400;

/// Reduces columns whose rows have these weights in the norm.
pub fn reduce(columns: Vec<Vec<Int>>, weights: &[f64], budget: &Budget) -> Result<Basis, Stopped> {
    let n = columns.len();
    let unit = |axis: usize| (0..n).map(|place| Int::from(i64::from(place == axis))).collect::<Vec<Int>>();
    let bound =
        columns.into_iter().enumerate().map(|(axis, image)| Direction { image, step: unit(axis), form: unit(axis) });
    let mut basis = Basis { free: Vec::new(), bound: bound.collect() };
    basis.lll(weights, budget)?;
    if !basis.is_independent(budget)? {
        basis.echelon(budget)?;
        basis.lll(weights, budget)?;
    }
    Ok(basis)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Basis {
    /// Takes a multiple of one column from another, and keeps the forms inverse to the steps.
    fn subtract(&mut self, target: usize, factor: &Int, source: usize) -> usize {
        let [target, source] = self.bound.get_disjoint_mut([target, source]).expect("two different columns");
        let pairs = target.image.iter_mut().zip(&source.image).chain(target.step.iter_mut().zip(&source.step));
        pairs.filter(|(_, other)| !other.is_zero()).for_each(|(own, other)| *own -= factor * other);
        source
            .form
            .iter_mut()
            .zip(&target.form)
            .filter(|(_, other)| !other.is_zero())
            .for_each(|(own, other)| *own += factor * other);
        target.image.len() + 2 * target.step.len()
    }

    fn lll(&mut self, weights: &[f64], budget: &Budget) -> Result<(), Stopped> {
        // The orthogonal parts of the columns before k, with their squared lengths, and those columns' coefficients.
        let mut orthogonal: Vec<(Vec<f64>, f64, Vec<f64>)> = Vec::new();
        for _ in 0..STEPS * (2 + self.bound.len()).pow(2) {
            let k = orthogonal.len();
            let Some(column) = self.bound.get(k) else { break };
            if column.image.iter().all(Int::is_zero) {
                self.free.push(self.bound.remove(k));
                continue;
            }
            budget.spend((k + 2) * weights.len() / 2)?;
            let mut rest: Vec<f64> =
                column.image.iter().zip(weights).map(|(entry, weight)| approximate_int(entry) * weight).collect();
            let mut coefficients = vec![0.0; k];
            for ((earlier, length, _), coefficient) in orthogonal.iter().zip(&mut coefficients) {
                *coefficient = dot(&rest, earlier) / length;
                rest.iter_mut().zip(earlier).for_each(|(own, other)| *own -= *coefficient * other);
            }
            let mut trustworthy = true;
            for j in (0..k).rev() {
                let factor = coefficients[j].round();
                if coefficients[j].abs() > 0.51 && factor.is_finite() {
                    budget.spend(self.subtract(k, &nearest_int(factor), j))?;
                    coefficients.iter_mut().zip(&orthogonal[j].2).for_each(|(own, other)| *own -= factor * other);
                    coefficients[j] -= factor;
                    trustworthy = false;
                }
            }
            let length = dot(&rest, &rest);
            if !length.is_finite() {
                break;
            } else if !trustworthy {
                continue;
            } else if k > 0 && length < (LOVASZ - coefficients[k - 1].powi(2)) * orthogonal[k - 1].1 {
                self.bound.swap(k - 1, k);
                orthogonal.pop();
            } else {
                orthogonal.push((rest, length, coefficients));
            }
        }
        Ok(())
    }

    /// Columns that are independent modulo a prime are independent.
    fn is_independent(&self, budget: &Budget) -> Result<bool, Stopped> {
        const PRIME: i64 = (1 << 31) - 1;
        let mut pivots: Vec<(usize, Vec<i64>)> = Vec::new();
        for column in &self.bound {
            budget.spend(pivots.len() * column.image.len())?;
            let mut rest: Vec<i64> =
                column.image.iter().map(|entry| (entry % Int::from(PRIME)).as_i64().unwrap_or(0)).collect();
            for (place, pivot) in &pivots {
                let factor = rest[*place];
                if factor != 0 {
                    rest.iter_mut()
                        .zip(pivot)
                        .for_each(|(own, other)| *own = (*own * pivot[*place] - factor * other) % PRIME);
                }
            }
            let Some(place) = rest.iter().position(|&entry| entry != 0) else { return Ok(false) };
            pivots.push((place, rest));
        }
        Ok(true)
    }

    /// Euclid's algorithm along each row in turn, which frees every dependent column exactly.
    fn echelon(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let mut settled = 0;
        for row in 0..self.bound.first().map_or(0, |column| column.image.len()) {
            loop {
                let live: Vec<usize> =
                    (settled..self.bound.len()).filter(|&k| !self.bound[k].image[row].is_zero()).collect();
                let Some(&least) = live.iter().min_by_key(|&&k| self.bound[k].image[row].abs()) else { break };
                if live.len() == 1 {
                    self.bound.swap(settled, least);
                    settled += 1;
                    break;
                }
                for k in live.into_iter().filter(|&k| k != least) {
                    let factor = &self.bound[k].image[row] / &self.bound[least].image[row];
                    budget.spend(10 * self.subtract(k, &factor, least))?;
                }
            }
        }
        self.free.extend(self.bound.drain(settled..));
        Ok(())
    }
}
