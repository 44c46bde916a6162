//! Luteberget and Sartor's feasibility jump: a local search for a first point that needs no relaxation.
//!
//! A column jumps to the value at which the weighted violation of its rows is least. Where no jump helps, the rows that
//! are violated get heavier.

use crate::base::Spent;
use crate::engines::float_simplex::revised::jitter;
use crate::searches::branch_and_cut::domain::Domain;

/// The columns that are tried for one jump.
const SAMPLE: usize = 25;

struct Walk<'a> {
    domain: &'a Domain<'a>,
    values: Vec<f64>,
    activities: Vec<f64>,
    weights: Vec<f64>,
    violated: Vec<u32>,
    is_listed: Vec<bool>,
    draws: usize,
    /// The values at which a row starts or stops being violated, and by how much the slope rises there.
    breakpoints: Vec<(f64, f64)>,
}

/// The values of the columns at a point that seems feasible, if one is found within this much work.
pub fn jump(domain: &Domain, start: Vec<f64>, work: u64) -> Spent<Option<Vec<f64>>> {
    let (rows, end) = (&domain.rows, domain.budget.work() + work);
    let inside = |(column, value): (usize, f64)| {
        let ([lower, upper], value) =
            (domain.trail.bounds[column], if domain.integer[column] { value.round() } else { value });
        value.max(lower).min(upper)
    };
    let values: Vec<f64> = start.into_iter().enumerate().map(inside).collect();
    let activities = (0..rows.own).map(|row| rows.value(row, &values)).collect();
    let weights = (0..rows.own as usize).map(|row| (rows.floats[row].len() as f64).sqrt() / rows.norms[row]).collect();
    let (violated, is_listed) = ((0..rows.own).collect(), vec![true; rows.own as usize]);
    let mut walk = Walk { domain, values, activities, weights, violated, is_listed, draws: 0, breakpoints: Vec::new() };
    while domain.budget.work() < end {
        let Some(work) = walk.step() else { return Ok(Some(walk.values)) };
        domain.budget.spend(work)?;
    }
    Ok(None)
}

impl Walk<'_> {
    fn draw(&mut self, count: usize) -> usize {
        self.draws += 1;
        ((jitter(self.draws) - 1.0) * count as f64) as usize
    }

    fn violation(&self, row: usize, activity: f64) -> f64 {
        let [lower, upper] = self.domain.rows.nominal[row];
        Some((lower - activity).max(activity - upper)).filter(|&excess| excess > 1e-7).unwrap_or(0.0)
    }

    fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let rows = &self.domain.rows;
        rows.columns[column].iter().take_while(|entry| entry.0 < rows.own).map(|&(row, value)| (row as usize, value))
    }

    fn violated_row(&mut self) -> Option<usize> {
        loop {
            let place = self.draw(self.violated.len());
            let row = *self.violated.get(place)? as usize;
            if self.violation(row, self.activities[row]) > 0.0 {
                return Some(row);
            }
            self.is_listed[self.violated.swap_remove(place) as usize] = false;
        }
    }

    /// Returns its work, unless no row is violated.
    fn step(&mut self) -> Option<usize> {
        let (rows, mut best, mut work) = (&self.domain.rows, (1e-9, None), 0);
        for _ in 0..SAMPLE {
            let entries = &rows.floats[self.violated_row()?];
            let column = entries[self.draw(entries.len())].0 as usize;
            let change = self.target(column) - self.values[column];
            let relief = |(row, value): (usize, f64)| {
                let old = self.activities[row];
                self.weights[row] * (self.violation(row, old) - self.violation(row, old + value * change))
            };
            let relief: f64 = self.entries(column).map(relief).sum();
            best = if relief > best.0 { (relief, Some((column, change))) } else { best };
            work += 40 + 15 * rows.columns[column].len();
        }
        let Some((column, change)) = best.1 else {
            for row in self.violated.iter().map(|&row| row as usize) {
                if self.violation(row, self.activities[row]) > 0.0 {
                    self.weights[row] += (rows.floats[row].len() as f64).sqrt() / rows.norms[row];
                }
            }
            return Some(work + 5 * self.violated.len());
        };
        self.values[column] += change;
        for &(row, value) in rows.columns[column].iter().take_while(|entry| entry.0 < rows.own) {
            self.activities[row as usize] += value * change;
            if !std::mem::replace(&mut self.is_listed[row as usize], true) {
                self.violated.push(row);
            }
        }
        Some(work)
    }

    /// The violation is convex in the column, so it is least where its slope stops being negative.
    fn target(&mut self, column: usize) -> f64 {
        let ([lower, upper], own, integer) =
            (self.domain.trail.bounds[column], self.values[column], self.domain.integer[column]);
        if integer && upper - lower <= 1.0 {
            return lower + upper - own;
        }
        let (mut points, mut slope) = (std::mem::take(&mut self.breakpoints), 0.0);
        points.clear();
        for (row, value) in self.entries(column) {
            let (rate, sides) = (self.weights[row] * value.abs(), self.domain.rows.nominal[row]);
            for (side, bound) in sides.into_iter().enumerate().filter(|own| own.1.is_finite()) {
                let (at, is_floor) = (own + (bound - self.activities[row]) / value, (side == 0) == (value > 0.0));
                slope -= if is_floor { rate } else { 0.0 };
                points.push((
                    if !integer {
                        at
                    } else if is_floor {
                        (at - 1e-9).ceil()
                    } else {
                        (at + 1e-9).floor()
                    },
                    rate,
                ));
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let target = points.iter().find(|point| {
            slope += point.1;
            slope >= -1e-12
        });
        let target = target.map_or(own, |point| point.0.max(lower).min(upper));
        self.breakpoints = points;
        target
    }
}
