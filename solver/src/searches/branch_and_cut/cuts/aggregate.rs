//! Sums of rows that give a good mixed-integer rounding cut: rows of the tableau, and Marchand and Wolsey's paths.
//!
//! A path starts from each row, and adds further rows to eliminate the continuous columns that are far from their bounds.
//! In either kind of sum, variable bounds then take the place of the continuous columns that are near them.

use super::derive::Proposal;
use super::point::{LEAST_EFFICACY, Point};
use super::rounding::Equation;
use crate::engines::float_simplex::sparse::Vector;

/// The most rows in a path, variable bounds aside.
const LENGTH: usize = 6;

pub struct Aggregator<'a> {
    point: &'a Point<'a>,
    /// For each continuous column: its distance to its nearest bound, and the row if that is a variable bound.
    nearest: Vec<(f64, Option<(u32, f64)>)>,
    sum: Vector,
    multipliers: Vec<(u32, f64)>,
    used: Vec<bool>,
    pub found: Vec<Proposal>,
    pub work: usize,
}

impl<'a> Aggregator<'a> {
    /// The rows are those of the relaxation.
    pub fn new(point: &'a Point, rows: &[u32]) -> Aggregator<'a> {
        let (domain, width) = (point.domain, point.width);
        let mut nearest: Vec<_> = (0..width).map(|column| (point.distance_to_bound(column), None)).collect();
        for &row in rows {
            if let [a, b] = domain.rows.floats[row as usize]
                && domain.integer[a.0 as usize] != domain.integer[b.0 as usize]
            {
                let (column, value) = if domain.integer[a.0 as usize] { b } else { a };
                let distance = point.distance_to_bound(width + row as usize) / value.abs();
                if distance <= nearest[column as usize].0 + 1e-9 && distance.is_finite() {
                    nearest[column as usize] = (distance, Some((row, value)));
                }
            }
        }
        let (sum, used) = (Vector::zero(width), vec![false; domain.rows.count() as usize]);
        Aggregator {
            point,
            nearest,
            sum,
            multipliers: Vec::new(),
            used,
            found: Vec::new(),
            work: 10 * (width + rows.len()),
        }
    }

    pub fn try_path(&mut self, start: u32) {
        self.clear();
        let (point, own) = (self.point, self.point.width + start as usize);
        // A row that is far from tight gives a cut only by its integers, as a knapsack does.
        let is_tight = point.distance_to_bound(own) < 1e-6 * point.norm(own);
        let signs = match point.bounds[own] {
            [lower, upper] if lower == upper => &[1.0, -1.0][..],
            _ if point.nearer_is_upper(own) => &[1.0],
            _ => &[-1.0],
        };
        let (mut next, mut best) = (Some((start, 1.0)), 0.0);
        while let Some((row, multiplier)) = next.filter(|_| self.multipliers.len() < if is_tight { LENGTH } else { 1 })
        {
            self.add(row, multiplier);
            if let Some(proposal) = self.propose(true, signs).filter(|proposal| proposal.efficacy > 1.1 * best) {
                best = proposal.efficacy;
                self.found.push(proposal);
            }
            next = self.next_row();
        }
    }

    /// A sum with more columns than this is left alone.
    pub fn try_sum(&mut self, multipliers: impl Iterator<Item = (u32, f64)>, longest: usize) {
        self.clear();
        multipliers.for_each(|(row, multiplier)| self.add(row, multiplier));
        let Vector { values, pattern, .. } = &mut self.sum;
        pattern.retain(|&column| {
            let value = &mut values[column as usize];
            *value = if value.abs() > 1e-9 { *value } else { 0.0 };
            *value != 0.0
        });
        if self.sum.pattern.len() <= longest {
            let substitutes = self.continuous().any(|(column, _)| self.nearest[column].1.is_some());
            let proposals = [self.propose(false, &[]), substitutes.then(|| self.propose(true, &[])).flatten()];
            self.found.extend(proposals.into_iter().flatten().max_by(|a, b| a.efficacy.total_cmp(&b.efficacy)));
        }
    }

    fn clear(&mut self) {
        self.sum.clear();
        self.multipliers.drain(..).for_each(|(row, _)| self.used[row as usize] = false);
    }

    fn add(&mut self, row: u32, multiplier: f64) {
        self.multipliers.push((row, multiplier));
        self.used[row as usize] = true;
        let entries = &self.point.domain.rows.floats[row as usize];
        self.work += 20 + 4 * entries.len();
        for &(column, value) in entries {
            let (old, term) = (self.sum.values[column as usize], multiplier * value);
            self.sum.add(column, if (old + term).abs() < 1e-12 * term.abs() { -old } else { term });
        }
    }

    fn continuous(&self) -> impl Iterator<Item = (usize, f64)> {
        self.sum.entries().filter(|&(column, value)| !self.point.domain.integer[column] && value.abs() > 1e-50)
    }

    /// A tight and short row that eliminates the continuous column which is farthest from its bounds.
    fn next_row(&mut self) -> Option<(u32, f64)> {
        let (rows, mut work) = (&self.point.domain.rows, 0);
        let mut best: Option<((f64, f64), (u32, f64))> = None;
        for (column, coefficient) in self.continuous() {
            let distance = self.nearest[column].0;
            if distance > 1e-6 && best.is_none_or(|best| distance >= best.0.0) {
                work += 10 * rows.columns[column].len();
                for &(row, value) in rows.columns[column].iter().filter(|entry| entry.0 < rows.own) {
                    let slack = self.point.distance_to_bound(self.point.width + row as usize) / value.abs();
                    let merit = (distance, -slack - 1e-6 * rows.floats[row as usize].len() as f64);
                    if slack < 0.5 * distance && !self.used[row as usize] && best.is_none_or(|best| merit > best.0) {
                        best = Some((merit, (row, -coefficient / value)));
                    }
                }
            }
        }
        self.work += work;
        best.map(|best| best.1)
    }

    /// The cut from the sum, perhaps with its variable bounds substituted, if it removes the point.
    fn propose(&mut self, substitutes: bool, signs: &[f64]) -> Option<Proposal> {
        let bounded = self
            .continuous()
            .filter_map(|(column, value)| self.nearest[column].1.map(|(row, own)| (row, -value / own)));
        let substitutions: Vec<(u32, f64)> =
            bounded.filter(|&(row, _)| substitutes && !self.used[row as usize]).collect();
        let count = self.multipliers.len();
        substitutions.iter().for_each(|&(row, multiplier)| self.add(row, multiplier));
        let slacks = self.multipliers.iter().map(|&(row, multiplier)| (self.point.width + row as usize, -multiplier));
        let terms = self.sum.entries().filter(|entry| entry.1.abs() > 1e-50).chain(slacks);
        self.work += 200 + 20 * (self.sum.pattern.len() + self.multipliers.len());
        let rounding = Equation::new(terms, self.point).and_then(|equation| equation.round(signs, &mut self.work));
        let proposal = rounding.filter(|own| own.2 > 10.0 * LEAST_EFFICACY).map(|(divisor, complemented, efficacy)| {
            let multipliers = self.multipliers.iter().map(|&(row, multiplier)| (row, multiplier / divisor)).collect();
            Proposal { multipliers, complemented, efficacy }
        });
        substitutions.iter().for_each(|&(row, multiplier)| self.add(row, -multiplier));
        self.multipliers.drain(count..).for_each(|(row, _)| self.used[row as usize] = false);
        proposal
    }
}
