//! Marchand and Wolsey's heuristic for sums of rows that give a good mixed-integer rounding cut.
//!
//! Starting from each row, it adds further rows to eliminate the continuous columns that are far from their bounds, puts
//! variable bounds in the place of others, and then tries divisors and complemented columns on the result.

use super::{LEAST_EFFICACY, Point, Proposal};
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::sparse::Vector;
use crate::searches::branch_and_cut::domain::Domain;

/// The most rows in a sum, variable bounds aside.
const LENGTH: usize = 6;
const DIVISORS: usize = 8;
/// A right-hand side nearer than this to an integer gives a weak or unstable cut.
const AWAY: f64 = 0.01;

pub(super) struct Aggregator<'a> {
    domain: &'a Domain,
    /// For each row of the relaxation, its index in the domain.
    rows: &'a [u32],
    point: &'a Point,
    /// For each continuous column: its distance to its nearest bound, and the row if that is a variable bound.
    nearest: Vec<(f64, Option<(u32, f64)>)>,
    sum: Vector,
    multipliers: Vec<(u32, f64)>,
}

/// A variable of the sum, as its distance from one of its bounds.
#[derive(Clone, Copy)]
struct Part {
    variable: usize,
    coefficient: f64,
    distance: f64,
    range: f64,
}

/// The equation `sum of the parts = rhs`. Of the continuous parts, what matters is their value and their squared length,
/// for the negative and the positive coefficients.
#[derive(Default)]
struct Equation {
    integers: Vec<Part>,
    value: [f64; 2],
    length: [f64; 2],
    rhs: f64,
}

impl Equation {
    /// About the efficacy of the cut for a divisor, and whether the negated equation states it more briefly.
    fn efficacy(&self, divisor: f64, point: &Point) -> (f64, bool) {
        let floor = (self.rhs / divisor).floor();
        let below = self.rhs - floor * divisor;
        let above = divisor - below;
        if below.min(above) < AWAY * divisor || floor.abs() > 1e9 {
            return (0.0, false);
        }
        let (mut violation, mut lengths) = (self.value[0] - above * floor, self.length);
        for part in &self.integers {
            let whole = ((part.coefficient - below) / divisor).ceil();
            let rest = part.coefficient - whole * divisor;
            let coefficients = [above * whole + rest.min(0.0), below * whole + rest.max(0.0)];
            violation += coefficients[0] * part.distance;
            (0..2).for_each(|side| lengths[side] += (coefficients[side] * point.norms[part.variable]).powi(2));
        }
        (violation / lengths[0].min(lengths[1]).sqrt().max(1e-9), lengths[1] < lengths[0])
    }

    fn complement(&mut self, place: usize) {
        let part = &mut self.integers[place];
        self.rhs -= part.coefficient * part.range;
        (part.coefficient, part.distance) = (-part.coefficient, part.range - part.distance);
    }

    /// The coefficients of the integers that are away from their bounds, and then the largest of all.
    fn divisors(&self) -> Vec<f64> {
        let inside = self.integers.iter().filter(|part| part.distance > 1e-6).map(|part| part.coefficient.abs());
        let largest = self.integers.iter().map(|part| part.coefficient.abs()).fold(0.0, f64::max);
        let mut divisors: Vec<f64> = Vec::new();
        for divisor in inside {
            if divisors.len() < DIVISORS && divisors.iter().all(|known| (known - divisor).abs() > 1e-9 * known) {
                divisors.push(divisor);
            }
        }
        divisors.extend((!divisors.is_empty() && !divisors.contains(&largest)).then_some(largest));
        divisors
    }
}

impl<'a> Aggregator<'a> {
    pub fn new(domain: &'a Domain, rows: &'a [u32], point: &'a Point) -> Aggregator<'a> {
        let width = domain.integer.len();
        let mut nearest: Vec<_> = (0..width).map(|column| (point.distance_to_bound(column), None)).collect();
        for (row, entries) in (0..domain.objective_row).zip(domain.rows.iter()) {
            if let &[a, b] = entries
                && domain.integer[a.0 as usize] != domain.integer[b.0 as usize]
            {
                let (column, value) = if domain.integer[a.0 as usize] { b } else { a };
                let distance = point.distance_to_bound(width + row as usize) / value.abs();
                if distance <= nearest[column as usize].0 + 1e-9 {
                    nearest[column as usize] = (distance, Some((row, value)));
                }
            }
        }
        Aggregator { domain, rows, point, nearest, sum: Vector::zero(width), multipliers: Vec::new() }
    }

    /// The best first.
    pub fn proposals(mut self, budget: &Budget) -> Result<Vec<Proposal>, Stopped> {
        let mut found = Vec::new();
        for start in 0..self.domain.objective_row {
            self.sum.clear();
            self.multipliers.clear();
            let (mut next, mut best) = (Some((start, 1.0)), 0.0);
            while let Some((row, multiplier)) = next.filter(|_| self.multipliers.len() < LENGTH) {
                self.add(row, multiplier);
                budget.spend(30 + 30 * self.sum.pattern.len())?;
                if let Some(proposal) = self.propose().filter(|proposal| proposal.0 > 1.1 * best) {
                    best = proposal.0;
                    found.push(proposal);
                }
                next = self.next_row();
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(found.into_iter().map(|(_, proposal)| proposal).collect())
    }

    fn add(&mut self, row: u32, multiplier: f64) {
        self.multipliers.push((row, multiplier));
        for &(column, value) in &self.domain.rows[self.rows[row as usize] as usize] {
            let (old, term) = (self.sum.values[column as usize], multiplier * value);
            self.sum.add(column, if (old + term).abs() < 1e-12 * term.abs() { -old } else { term });
        }
    }

    fn is_used(&self, row: u32) -> bool {
        self.multipliers.iter().any(|used| used.0 == row)
    }

    fn continuous(&self) -> impl Iterator<Item = (usize, f64)> {
        self.sum.entries().filter(|&(column, value)| !self.domain.integer[column] && value.abs() > 1e-50)
    }

    /// A tight and short row that eliminates the continuous column which is farthest from its bounds.
    fn next_row(&self) -> Option<(u32, f64)> {
        let width = self.domain.integer.len();
        let mut best: Option<((f64, f64), (u32, f64))> = None;
        for (column, coefficient) in self.continuous().filter(|&(column, _)| self.nearest[column].0 > 1e-6) {
            for &(row, value) in self.domain.columns[column].iter().filter(|entry| entry.0 != self.domain.objective_row)
            {
                let slack = self.point.distance_to_bound(width + row as usize) / value.abs();
                let merit = (self.nearest[column].0, -slack - 1e-6 * self.domain.rows[row as usize].len() as f64);
                if slack < 0.5 * merit.0 && !self.is_used(row) && best.is_none_or(|best| merit > best.0) {
                    best = Some((merit, (row, -coefficient / value)));
                }
            }
        }
        best.map(|best| best.1)
    }

    /// The sum less its slacks is zero, and each variable is measured from its nearer bound.
    fn equation(&self) -> Option<Equation> {
        let (point, width, mut equation) = (self.point, self.domain.integer.len(), Equation::default());
        let slacks = self.multipliers.iter().map(|&(row, multiplier)| (width + row as usize, -multiplier));
        for (variable, value) in self.sum.entries().filter(|entry| entry.1.abs() > 1e-50).chain(slacks) {
            let ([lower, upper], from_upper) = (point.bounds[variable], point.nearer_is_upper(variable));
            let (coefficient, distance) = (if from_upper { -value } else { value }, point.distance_to_bound(variable));
            equation.rhs -= value * if from_upper { upper } else { lower };
            if lower < upper && point.integral[variable] {
                equation.integers.push(Part { variable, coefficient, distance, range: upper - lower });
            } else if lower < upper {
                equation.value[usize::from(coefficient > 0.0)] += coefficient * distance;
                equation.length[usize::from(coefficient > 0.0)] += (coefficient * point.norms[variable]).powi(2);
            }
        }
        equation.rhs.is_finite().then_some(equation)
    }

    /// The cut from the sum with its variable bounds substituted, if it removes the point.
    fn propose(&mut self) -> Option<(f64, Proposal)> {
        let bounded = self
            .continuous()
            .filter_map(|(column, value)| self.nearest[column].1.map(|(row, own)| (row, -value / own)));
        let substitutions: Vec<(u32, f64)> = bounded.filter(|&(row, _)| !self.is_used(row)).collect();
        let count = self.multipliers.len();
        substitutions.iter().for_each(|&(row, multiplier)| self.add(row, multiplier));
        let proposal = self.equation().and_then(|equation| self.round(equation));
        substitutions.iter().for_each(|&(row, multiplier)| self.add(row, -multiplier));
        self.multipliers.truncate(count);
        proposal
    }

    fn round(&self, mut equation: Equation) -> Option<(f64, Proposal)> {
        let rated = |equation: &Equation, divisor: f64| (equation.efficacy(divisor, self.point), divisor);
        let better = |a: &((f64, bool), f64), b: &((f64, bool), f64)| a.0.0.total_cmp(&b.0.0);
        let first = equation.divisors().into_iter().map(|divisor| rated(&equation, divisor)).max_by(better)?;
        let mut best =
            [8.0, 4.0, 2.0].map(|part| rated(&equation, first.1 / part)).into_iter().chain([first]).max_by(better)?;
        let movable =
            |part: &Part| part.distance > 1e-6 && part.range.is_finite() && part.variable < self.domain.integer.len();
        let mut complemented = Vec::new();
        for place in 0..equation.integers.len() {
            if movable(&equation.integers[place]) {
                equation.complement(place);
                let attempt = rated(&equation, best.1);
                if attempt.0.0 > best.0.0 + 1e-9 {
                    best = attempt;
                    complemented.push(equation.integers[place].variable);
                } else {
                    equation.complement(place);
                }
            }
        }
        let ((efficacy, negate), divisor) = best;
        let factor = if negate { -1.0 } else { 1.0 } / divisor;
        let multipliers = self.multipliers.iter().map(|&(row, multiplier)| (row, multiplier * factor)).collect();
        (efficacy > 10.0 * LEAST_EFFICACY).then_some((efficacy, Proposal { multipliers, complemented }))
    }
}
