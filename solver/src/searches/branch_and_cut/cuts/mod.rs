//! Rounds of cutting planes at the root.
//!
//! Gomory's mixed-integer cuts and mixed-integer rounding cuts are the same cut from different sums of rows: a row of
//! the tableau, or a few rows that `aggregate` picks. Floating point proposes the sum, and `derive` makes the cut from it
//! exactly, with its proof.

mod aggregate;
mod derive;

use super::log::Inequality;
use super::relaxation::{INTEGRALITY, Relaxation, fractionality};
use super::search::Search;
use crate::base::Stopped;
use crate::base::numbers::float::approximate;
use crate::engines::float_simplex::program::{Program, float, float_range};
use crate::engines::float_simplex::revised::{Limits, Outcome, Status};
use aggregate::Aggregator;
use derive::Cut;

const ROUNDS: usize = 60;
/// Cuts from the tableau grow dense and weak after this many rounds.
const TABLEAU_ROUNDS: usize = 10;
/// Cutting ends after this many rounds in a row that gain little.
const STALLS: usize = 3;
/// The least distance by which a cut must remove the point.
const LEAST_EFFICACY: f64 = 1e-5;
/// Of two cuts whose cosine is above this, only the better one is added in a round.
const PARALLEL: f64 = 0.9;

/// A sum of rows to round, in which these columns are measured from their farther bound.
struct Proposal {
    multipliers: Vec<(u32, f64)>,
    complemented: Vec<usize>,
}

/// The relaxation's point, with an entry for each column and each slack.
struct Point {
    values: Vec<f64>,
    /// The bounds that a cut may measure from. A continuous column has the program's own where there are any.
    bounds: Vec<[f64; 2]>,
    integral: Vec<bool>,
    /// 1 for a column, and for a slack the length of its row.
    norms: Vec<f64>,
}

impl Point {
    fn nearer_is_upper(&self, variable: usize) -> bool {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        upper - value < value - lower
    }

    fn distance_to_bound(&self, variable: usize) -> f64 {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        (upper - value).min(value - lower).max(0.0)
    }
}

/// A cut with its row scaled to length 1.
struct Rated {
    cut: Cut,
    direction: Vec<(u32, f64)>,
    efficacy: f64,
}

impl Search<'_> {
    /// Starts and, unless the outcome says otherwise, ends with the relaxation solved.
    pub(super) fn add_cuts(&mut self) -> Result<Outcome, Stopped> {
        let (first, mut stalls, start) = (self.lp.simplex.objective(), 0, self.budget.work());
        for round in 0..ROUNDS {
            let cost = self.lp.simplex.objective();
            let spent = self.budget.work() - start > 100_000_000 + 30 * self.relaxation_work;
            if stalls == STALLS
                || spent
                || !self.would_improve(cost)
                || self.lp.fractional(&self.domain, INTEGRALITY).is_empty()
            {
                break;
            }
            let cuts = self.separate(round)?;
            if cuts.is_empty() {
                break;
            }
            let outcome = self.replace_cuts(cuts, true)?;
            if outcome != Outcome::Optimal {
                return Ok(outcome);
            }
            let new = self.lp.simplex.objective();
            stalls = if new - cost > 0.005 * (new - first).min(self.domain.cutoff() - new) + 1e-7 * new.abs() + 1e-6 {
                0
            } else {
                stalls + 1
            };
        }
        let gain = self.lp.simplex.objective() - first;
        let gap = if self.incumbent.is_some() { self.domain.cutoff() - first } else { 0.0 };
        self.replace_cuts(Vec::new(), gain > 0.02 * gap + 1e-7 * first.abs() + 1e-6)
    }

    /// Drops the cuts that are slack, or all of them, adds new ones, and solves again.
    fn replace_cuts(&mut self, cuts: Vec<Cut>, keep_tight: bool) -> Result<Outcome, Stopped> {
        let (old, status) = (&self.lp.program, self.lp.simplex.basis());
        let (width, own) = (old.width(), self.domain.objective_row as usize);
        let kept: Vec<usize> = (0..self.lp.rows.len())
            .filter(|&row| row < own || (keep_tight && status[width + row] != Status::Basic))
            .collect();
        let variables = || (0..width).chain(kept.iter().map(|row| width + row));
        let mut program = Program {
            rows: kept.iter().map(|&row| old.rows[row].iter().cloned()).collect(),
            bounds: variables().map(|variable| old.bounds[variable].clone()).collect(),
            costs: old.costs.clone(),
            integer: old.integer.clone(),
        };
        let mut status: Vec<Status> = variables().map(|variable| status[variable]).collect();
        let mut rows: Vec<u32> = kept.iter().map(|&row| self.lp.rows[row]).collect();
        for cut in cuts {
            let Inequality { row, bound, .. } = cut.inequality.clone();
            let fact = cut.prove(&mut self.domain, self.budget)?;
            rows.push(self.domain.add_cut(&row, approximate(&bound), fact));
            program.rows.add_list(row.iter().cloned());
            program.bounds.push([None, Some(bound)]);
            status.push(Status::Basic);
        }
        self.budget.spend(40 * program.rows.size())?;
        self.lp = Relaxation::new(program, rows, &self.domain);
        if status.iter().filter(|&&status| status == Status::Basic).count() == self.lp.rows.len() {
            self.lp.simplex.set_basis(&status);
        }
        self.lp.solve(&self.domain, Limits::NONE, self.budget)
    }

    fn point(&mut self) -> Point {
        self.lp.take_exact_bounds(&self.domain);
        let (program, domain) = (&self.lp.program, &self.domain);
        let mut bounds: Vec<[f64; 2]> = program.bounds.iter().map(float_range).collect();
        for (bound, implied) in bounds.iter_mut().flatten().zip(domain.bounds.iter().flatten()) {
            *bound = if bound.is_finite() { *bound } else { *implied };
        }
        let norm = |&row: &u32| domain.rows[row as usize].iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        Point {
            values: (0..bounds.len()).map(|variable| self.lp.simplex.value(variable)).collect(),
            integral: (0..bounds.len()).map(|variable| program.is_integral(variable)).collect(),
            norms: std::iter::repeat_n(1.0, program.width()).chain(self.lp.rows.iter().map(norm)).collect(),
            bounds,
        }
    }

    /// The rows of the tableau for the most fractional integer variables.
    fn tableau_rows(&mut self, point: &Point, count: usize) -> Vec<Proposal> {
        let basic = (0..point.values.len())
            .filter(|&variable| point.integral[variable] && self.lp.simplex.basis()[variable] == Status::Basic);
        let mut fractional: Vec<usize> = basic
            .filter(|&variable| fractionality(point.values[variable]) > 0.01 && point.norms[variable] < 100.0)
            .collect();
        fractional.sort_by(|&a, &b| fractionality(point.values[b]).total_cmp(&fractionality(point.values[a])));
        let proposal =
            |variable| Proposal { multipliers: self.lp.simplex.inverse_row(variable), complemented: Vec::new() };
        fractional.into_iter().take(count).map(proposal).collect()
    }

    fn separate(&mut self, round: usize) -> Result<Vec<Cut>, Stopped> {
        let point = self.point();
        let mut proposals = Aggregator::new(&self.domain, &self.lp.rows, &point).proposals(self.budget)?;
        proposals.truncate(500);
        if round < TABLEAU_ROUNDS {
            proposals.extend(self.tableau_rows(&point, 100));
        }
        let longest = 50 + self.costs.len() / 10;
        let mut rated = Vec::new();
        for proposal in proposals {
            let cut = derive::cut(&self.lp, &self.domain, &point, &proposal, self.budget)?;
            rated.extend(cut.filter(|cut| cut.inequality.row.len() <= longest).and_then(|cut| rate(cut, &point)));
        }
        rated.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
        self.select(rated)
    }

    /// The best cuts that differ in direction, up to a number of entries.
    fn select(&self, rated: Vec<Rated>) -> Result<Vec<Cut>, Stopped> {
        let (mut chosen, mut dense): (Vec<Rated>, _) = (Vec::new(), vec![0.0; self.costs.len()]);
        let room = 1000 + self.domain.columns.size() / 2;
        let mut used = 0;
        for candidate in rated {
            self.budget.spend(used)?;
            candidate.direction.iter().for_each(|&(column, value)| dense[column as usize] = value);
            let cosine = |other: &Rated| {
                other.direction.iter().map(|&(column, value)| value * dense[column as usize]).sum::<f64>()
            };
            let wanted = used < room && chosen.iter().all(|other| cosine(other) < PARALLEL);
            candidate.direction.iter().for_each(|&(column, _)| dense[column as usize] = 0.0);
            if wanted {
                used += candidate.direction.len();
                chosen.push(candidate);
            }
        }
        Ok(chosen.into_iter().map(|rated| rated.cut).collect())
    }
}

fn rate(cut: Cut, point: &Point) -> Option<Rated> {
    let mut direction: Vec<(u32, f64)> =
        cut.inequality.row.iter().map(|(column, value)| (*column, float(value))).collect();
    let norm = direction.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
    direction.iter_mut().for_each(|entry| entry.1 /= norm);
    let reach: f64 = direction.iter().map(|&(column, value)| value * point.values[column as usize]).sum();
    let efficacy = reach - approximate(&cut.inequality.bound) / norm;
    (efficacy > LEAST_EFFICACY).then_some(Rated { cut, direction, efficacy })
}
