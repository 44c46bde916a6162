//! Safe bounds: judging a sum of rows in floating point.
//!
//! Any multipliers give a valid sum of rows. What fails to cancel is paid for with the columns' bounds, and the checker
//! does that exactly. Here it is enough to know, with the rounding error bounded, that the result is a contradiction, and
//! which changes of the trail it needs.

use super::rows::Rows;
use super::trail::Trail;
use crate::engines::float_simplex::sparse::{Vector, gather};

/// Sums of products of integers are exact below this.
const EXACT: f64 = (1_u64 << 52) as f64;

/// A sum of rows against the bounds.
pub struct Verdict {
    /// At least by how much the sum is violated everywhere.
    pub margin: f64,
    /// The changes that the margin rests on, each with what it adds to it.
    pub changes: Vec<(u32, f64)>,
}

impl Verdict {
    /// Does without as many changes as the margin allows, the latest first.
    pub fn needed(mut self) -> Vec<u32> {
        self.changes.sort_unstable_by_key(|change| std::cmp::Reverse(change.0));
        let mut spare = 0.999 * self.margin;
        let needed = self.changes.into_iter().filter(|&(_, gain)| {
            let dispensable = gain < spare;
            spare -= if dispensable { gain } else { 0.0 };
            !dispensable
        });
        needed.map(|change| change.0).collect()
    }
}

/// The coefficients of the latest sum, and the sum of the sizes that went into each.
pub struct Total {
    pub coefficients: Vector,
    sizes: Vec<f64>,
    rows: usize,
}

impl Total {
    pub fn new(width: usize) -> Total {
        Total { coefficients: Vector::zero(width), sizes: vec![0.0; width], rows: 0 }
    }

    /// Returns the work that it took.
    pub fn add_up(&mut self, rows: &Rows, sum: &[(u32, f64)]) -> usize {
        let Total { coefficients: total, sizes, .. } = self;
        total.pattern.iter().for_each(|&column| sizes[column as usize] = 0.0);
        total.clear();
        let work: usize = sum.iter().map(|&(row, _)| rows.floats[row as usize].len()).sum();
        let sparse = 3 * work < sizes.len();
        for &(row, multiplier) in sum {
            for &(column, value) in &rows.floats[row as usize] {
                if sparse && sizes[column as usize] == 0.0 {
                    total.pattern.push(column);
                }
                total.values[column as usize] += multiplier * value;
                sizes[column as usize] += (multiplier * value).abs();
            }
        }
        if !sparse {
            gather(sizes, &mut total.pattern, |size| size != 0.0);
        }
        self.rows = sum.len();
        2 * work + 6 * total.pattern.len()
    }

    /// How far a coefficient can be from the true one.
    #[inline]
    pub fn error(&self, column: usize) -> f64 {
        if self.sizes[column] < EXACT { 0.0 } else { self.sizes[column] * (self.rows + 4) as f64 * f64::EPSILON }
    }

    /// Judges the sum by the bounds before a mark, with one column perhaps held at a value.
    pub fn judge(
        &self,
        rows: &Rows,
        trail: &Trail,
        sum: &[(u32, f64)],
        mark: u32,
        held: Option<(usize, f64)>,
    ) -> Verdict {
        let (mut margin, mut size, mut changes) = (0.0, 0.0, Vec::new());
        for &(row, multiplier) in sum {
            let (side, setter) = trail.before(rows.variable(row), multiplier > 0.0, mark);
            changes.extend(setter.map(|position| (position, f64::INFINITY)));
            (margin, size) = (margin - multiplier * side, size + (multiplier * side).abs());
        }
        for (column, coefficient) in self.coefficients.entries() {
            let error = self.error(column);
            let term = match held {
                Some((held, value)) if held == column => coefficient * value - error * value.abs(),
                _ if coefficient.abs() > error => {
                    let (bound, setter) = trail.before(column, coefficient < 0.0, mark);
                    if let Some(position) = setter {
                        let loosening = (bound - trail.permanent[column][usize::from(coefficient < 0.0)]).abs();
                        changes.push((position, (coefficient.abs() + error) * loosening));
                    }
                    coefficient * bound - error * bound.abs()
                }
                _ if error == 0.0 => continue,
                _ => -2.0 * error * farthest_bound(trail, column, mark, &mut changes),
            };
            (margin, size) = (margin + term, size + term.abs());
        }
        Verdict {
            margin: margin - size * (sum.len() + self.coefficients.pattern.len() + 8) as f64 * f64::EPSILON,
            changes,
        }
    }
}

/// For a coefficient of unknown sign, both bounds count: the permanent ones where they are finite.
fn farthest_bound(trail: &Trail, column: usize, mark: u32, changes: &mut Vec<(u32, f64)>) -> f64 {
    let size = |upper: bool| match trail.permanent[column][usize::from(upper)] {
        bound if bound.is_finite() => bound.abs(),
        _ => {
            let (bound, setter) = trail.before(column, upper, mark);
            changes.extend(setter.map(|position| (position, f64::INFINITY)));
            bound.abs()
        }
    };
    [false, true].map(size).into_iter().fold(0.0, f64::max)
}
