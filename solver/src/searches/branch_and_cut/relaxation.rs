//! The linear relaxation of a node in floating point, with the cuts that are in use.

use std::rc::Rc;

use super::domain::{Conflict, Domain, LARGEST_BOUND, RowSum};
use crate::base::Spent;
use crate::engines::float_simplex::program::{float, float_range};
use crate::engines::float_simplex::revised::{Limits, Outcome, Simplex, Status};

const TOLERANCE: f64 = 1e-8;
/// A value this near to an integer is not branched on while there are others.
pub const INTEGRALITY: f64 = 1e-6;

pub struct Relaxation {
    pub simplex: Simplex,
    pub width: usize,
    /// For each row, its index in the domain. All that come before the objective there come first here.
    pub rows: Vec<u32>,
    /// For each row of the domain: its place here if it is in use, and for how many solves it has been slack.
    places: Vec<Option<u32>>,
    idle: Vec<u32>,
    /// For each row, about how far its value can range. This is what an error in its multiplier costs.
    spans: Vec<f64>,
    pub integers: Vec<usize>,
    /// The variables that take their bounds from the trail, each with its index there. The bounds that propagation finds
    /// for real columns would only make the basis degenerate.
    pub followed: Vec<(usize, usize)>,
}

/// The columns that are basic or at their upper bounds, and the rows of the domain that are tight.
pub struct SavedBasis {
    basic: Box<[u32]>,
    upper: Box<[u32]>,
    tight: Box<[(u32, Status)]>,
}

impl SavedBasis {
    pub fn bytes(&self) -> usize {
        4 * (self.basic.len() + self.upper.len()) + 8 * self.tight.len()
    }
}

/// The distance to the nearest integer.
#[inline]
pub fn fractionality(value: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (value - ((value + SHIFT) - SHIFT)).abs()
}

fn span(domain: &Domain, row: u32) -> f64 {
    let reach = |column: u32| domain.trail.bounds[column as usize].iter().map(|bound| bound.abs()).fold(1.0, f64::max);
    let finite = |size: f64| if size.is_finite() { size } else { 1e3 };
    domain.rows.floats[row as usize].iter().map(|&(column, value)| value.abs() * finite(reach(column))).sum()
}

impl Relaxation {
    pub fn new(domain: &Domain) -> Relaxation {
        let (width, program) = (domain.width(), &domain.model.program);
        let rows: Vec<u32> = (0..domain.rows.objective).collect();
        let entries = domain.rows.floats.iter().take(rows.len()).map(|row| row.iter().copied()).collect();
        let mut simplex = Simplex::new(entries, &program.costs.iter().map(float).collect::<Vec<_>>());
        simplex.tolerance = TOLERANCE;
        let bounds = program.bounds.iter().map(float_range).chain(domain.rows.nominal[..rows.len()].iter().copied());
        bounds.enumerate().for_each(|(variable, bounds)| simplex.set_bounds(variable, bounds));
        let integers: Vec<usize> = (0..width).filter(|&column| program.integer[column]).collect();
        let guarded = domain.guarded.iter().flatten().map(|bound| bound.variable);
        let own =
            |variable: usize| variable.checked_sub(domain.rows.first_variable).map_or(variable, |row| width + row);
        let mut followed: Vec<_> = integers.iter().copied().chain(guarded).map(|at| (own(at), at)).collect();
        followed.sort_unstable();
        followed.dedup();
        let (places, spans) =
            (rows.iter().copied().map(Some).collect(), rows.iter().map(|&row| span(domain, row)).collect());
        Relaxation { simplex, width, idle: vec![0; rows.len()], rows, places, spans, integers, followed }
    }

    pub fn solve(&mut self, domain: &Domain, limits: Limits) -> Spent<Outcome> {
        self.followed.iter().for_each(|&(own, variable)| self.simplex.set_bounds(own, domain.trail.bounds[variable]));
        domain.budget.spend(3 * self.followed.len())?;
        self.simplex.solve(limits, domain.budget)
    }

    pub fn values(&self) -> Vec<f64> {
        (0..self.width).map(|column| self.simplex.value(column)).collect()
    }

    /// The integer columns that can be branched on, with their values.
    pub fn fractional(&self, domain: &Domain, tolerance: f64) -> Vec<(usize, f64)> {
        let basic = self.integers.iter().filter(|&&column| self.simplex.basis()[column] == Status::Basic);
        let open = |&(column, value): &(usize, f64)| {
            let [lower, upper] = domain.trail.bounds[column];
            fractionality(value) > tolerance && lower < value && value < upper && value.abs() < LARGEST_BOUND
        };
        basic.map(|&column| (column, self.simplex.value(column))).filter(open).collect()
    }

    pub fn uses(&self, row: u32) -> bool {
        self.places.get(row as usize).is_some_and(Option::is_some)
    }

    /// The cuts that hold the point.
    pub fn tight_cuts(&self, domain: &Domain) -> Vec<u32> {
        self.tight().map(|(row, _)| row).filter(|&row| row > domain.rows.objective).collect()
    }

    fn tight(&self) -> impl Iterator<Item = (u32, Status)> {
        self.rows
            .iter()
            .copied()
            .zip(self.simplex.basis()[self.width..].iter().copied())
            .filter(|row| row.1 != Status::Basic)
    }

    /// Counts a solve towards the age of the cuts that are slack, and returns how many are older than this.
    pub fn age_cuts(&mut self, domain: &Domain, patience: u32) -> usize {
        let mut old = 0;
        for (&row, &status) in
            self.rows.iter().zip(&self.simplex.basis()[self.width..]).skip(domain.rows.objective as usize)
        {
            let idle = &mut self.idle[row as usize];
            *idle = if status == Status::Basic { *idle + 1 } else { 0 };
            old += usize::from(*idle > patience);
        }
        old
    }

    /// Drops the cuts that have been slack for at least this many solves, and adds others.
    pub fn replace_cuts(&mut self, domain: &Domain, age: u32, new: &[u32]) {
        let is_kept = |(&row, &status): (&u32, &Status)| {
            row < domain.rows.objective || status != Status::Basic || self.idle[row as usize] < age
        };
        let kept: Vec<bool> = self.rows.iter().zip(&self.simplex.basis()[self.width..]).map(is_kept).collect();
        if new.is_empty() && !kept.contains(&false) {
            return;
        }
        let entries = new.iter().map(|&row| (&domain.rows.floats[row as usize], domain.rows.nominal[row as usize]));
        self.simplex.replace_rows(&kept, entries);
        self.rows.iter().for_each(|&row| self.places[row as usize] = None);
        self.places.resize(domain.rows.count() as usize, None);
        self.idle.resize(self.places.len(), 0);
        new.iter().for_each(|&row| self.idle[row as usize] = 0);
        let old =
            self.rows.iter().copied().zip(self.spans.iter().copied()).zip(kept).filter(|own| own.1).map(|own| own.0);
        (self.rows, self.spans) = old.chain(new.iter().map(|&row| (row, span(domain, row)))).unzip();
        (0..).zip(&self.rows).for_each(|(place, &row)| self.places[row as usize] = Some(place));
    }

    pub fn save_basis(&self) -> Rc<SavedBasis> {
        let columns = |wanted| {
            (0..).zip(&self.simplex.basis()[..self.width]).filter(|own| *own.1 == wanted).map(|own| own.0).collect()
        };
        Rc::new(SavedBasis {
            basic: columns(Status::Basic),
            upper: columns(Status::Upper),
            tight: self.tight().collect(),
        })
    }

    /// Brings back the cuts that the basis needs.
    pub fn load_basis(&mut self, domain: &Domain, basis: &SavedBasis) {
        let missing: Vec<u32> = basis.tight.iter().map(|row| row.0).filter(|&row| !self.uses(row)).collect();
        if !missing.is_empty() {
            self.replace_cuts(domain, u32::MAX, &missing);
        }
        let mut status = [vec![Status::Lower; self.width], vec![Status::Basic; self.rows.len()]].concat();
        basis.basic.iter().for_each(|&column| status[column as usize] = Status::Basic);
        basis.upper.iter().for_each(|&column| status[column as usize] = Status::Upper);
        for &(row, own) in &basis.tight {
            self.places[row as usize].into_iter().for_each(|place| status[self.width + place as usize] = own);
        }
        self.simplex.set_basis(&status);
    }

    /// Scales multipliers of the rows, and then one of the objective, to the shortest integers that lose well under
    /// the margin by which their sum is violated.
    fn round(&self, domain: &Domain, multipliers: &[(u32, f64)], objective: bool, margin: f64) -> RowSum {
        let span: f64 = multipliers.iter().map(|&(row, _)| self.spans[row as usize]).sum();
        self.scaled(domain, multipliers, objective, (4.0 * span / margin).clamp(1.0, 1e60).log2().ceil().exp2())
    }

    pub fn scaled(&self, domain: &Domain, multipliers: &[(u32, f64)], objective: bool, scale: f64) -> RowSum {
        let scaled = multipliers.iter().map(|&(row, value)| (self.rows[row as usize], (value * scale).round()));
        let usable = |&(row, value): &(u32, f64)| {
            let side = domain.trail.bounds[domain.rows.variable(row)][usize::from(value > 0.0)];
            value != 0.0 && value.is_finite() && side.is_finite()
        };
        scaled.filter(usable).chain(objective.then_some((domain.rows.objective, scale))).collect()
    }

    /// The multipliers of the rows that show the outcome: those of a ray, or those to be added to the objective.
    pub fn multipliers(&mut self, outcome: Outcome) -> Vec<(u32, f64)> {
        if let Outcome::Infeasible { variable, too_high } = outcome {
            let mut ray = self.simplex.inverse_row(variable);
            ray.iter_mut().for_each(|entry| entry.1 *= if too_high { -1.0 } else { 1.0 });
            return ray;
        }
        let tight = (0..self.rows.len()).filter(|row| self.simplex.basis()[self.width + row] != Status::Basic);
        tight
            .map(|row| (row as u32, -self.simplex.reduced_cost(self.width + row)))
            .filter(|dual| dual.1 != 0.0)
            .collect()
    }

    /// The objective less the rows times their dual values.
    pub fn dual_sum(&mut self, domain: &Domain, margin: f64) -> RowSum {
        let multipliers = self.multipliers(Outcome::Optimal);
        self.round(domain, &multipliers, true, margin)
    }

    /// Tries rounded multipliers on a relaxation that is infeasible, or whose cost is above the cutoff.
    pub fn refute(&mut self, domain: &mut Domain, outcome: Outcome, cutoff: f64) -> Spent<Option<Conflict>> {
        let (objective, margin) = match outcome {
            Outcome::Infeasible { variable, .. } => (false, self.simplex.excess(variable).abs() / 64.0),
            _ if self.simplex.objective() > cutoff => (true, self.simplex.objective() - cutoff),
            _ => return Ok(None),
        };
        let multipliers = self.multipliers(outcome);
        let conflict = domain.refute(self.round(domain, &multipliers, objective, margin), cutoff)?;
        // A column without bounds must cancel exactly, as it does if the multipliers are simple fractions.
        match conflict.is_none().then(|| self.common_denominator(domain, &multipliers)).flatten() {
            Some(scale) => domain.refute(self.scaled(domain, &multipliers, objective, scale), cutoff),
            None => Ok(conflict),
        }
    }

    pub fn common_denominator(&self, domain: &Domain, multipliers: &[(u32, f64)]) -> Option<f64> {
        let norm = |row: u32| domain.rows.norms[self.rows[row as usize] as usize];
        common_denominator(multipliers.iter().map(|&(row, value)| (value, norm(row))))
    }
}

const LARGEST_DENOMINATOR: f64 = 1e7;

/// The denominator of the first convergent that is this near to the number.
fn denominator_of(number: f64, tolerance: f64) -> Option<f64> {
    let (mut rest, mut previous, mut current) = (number - number.floor(), 0.0, 1.0);
    while fractionality(number * current) > tolerance {
        let quotient = rest.recip().floor();
        (rest, previous, current) = (rest.recip() - quotient, current, quotient * current + previous);
        if !(1.0..=LARGEST_DENOMINATOR).contains(&current) {
            return None;
        }
    }
    Some(current)
}

/// That of multipliers, each with the length of its row, if they seem to have a small one.
pub fn common_denominator(mut multipliers: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    multipliers.try_fold(1.0, |common: f64, (value, norm)| {
        let tolerance = (1e-11 * common * (value.abs() + 1.0 / norm)).min(1e-5);
        Some(common * denominator_of(value * common, tolerance)?).filter(|&common| common <= LARGEST_DENOMINATOR)
    })
}
