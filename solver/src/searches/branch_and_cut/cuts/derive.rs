//! The mixed-integer rounding cut from a sum of rows, in exact arithmetic, and its proof as a split.
//!
//! Measure each variable, slacks included, from one of its bounds, as `z >= 0`. The sum then reads
//! `d t + sum of e z = d k + f`, with t an integer form, k an integer and `0 < f < d`. The cut is
//! `(d - f) t + sum of e z over the negative e <= (d - f) k`. Where `t <= k`, it is `d - f` times that, plus the bounds
//! with a negative e. Where `t >= k + 1`, it is f times that, plus the bounds with a positive e.

use std::rc::Rc;

use farkas_problem::{Accumulator, Int, Rational};

use super::{Point, Proposal};
use crate::base::numbers::float::{approximate, approximate_ratio, nearest_int};
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::program::float;
use crate::searches::branch_and_cut::domain::Domain;
use crate::searches::branch_and_cut::log::{Fact, Inequality, Multipliers, Sum};
use crate::searches::branch_and_cut::relaxation::{Relaxation, fractionality};

/// A cut with longer coefficients is weakened to have them this long.
const COEFFICIENT_BITS: u64 = 24;
const LARGEST_DENOMINATOR: f64 = 1e7;

type Row = Vec<(u32, Int)>;

pub(super) struct Cut {
    pub inequality: Inequality,
    round: bool,
    /// `t <= k`.
    split: Inequality,
    /// On each side of the split: the multipliers of rows, and the split's own.
    sums: [(Vec<(Int, Fact)>, Rational); 2],
    /// What the cut was multiplied by to shorten it.
    scale: Rational,
    /// The columns' bounds that pay for the rest.
    bounds: Vec<(usize, bool)>,
}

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

/// A number that makes the multipliers integers: their common denominator if they seem to have a small one, so that the
/// cut is exact, and otherwise a large power of two.
fn common_denominator(multipliers: &[(u32, f64)], norms: &[f64]) -> f64 {
    let small = multipliers.iter().try_fold(1.0, |common: f64, &(row, value)| {
        let tolerance = (1e-11 * common * (value.abs() + 1.0 / norms[row as usize])).min(1e-5);
        Some(common * denominator_of(value * common, tolerance)?).filter(|&common| common <= LARGEST_DENOMINATOR)
    });
    let longest = multipliers.iter().map(|&(row, _)| norms[row as usize]).fold(1.0, f64::max);
    small.unwrap_or((longest.log2().ceil() + 36.0).exp2())
}

struct Derivation<'a> {
    lp: &'a Relaxation,
    domain: &'a Domain,
    point: &'a Point,
    sums: Vec<Accumulator>,
    work: usize,
}

/// A variable of the sum, with its coefficient and the bound that it is measured from.
struct Part {
    variable: usize,
    coefficient: Int,
    from_upper: bool,
    bound: Rational,
}

/// The cut, unless the sum gives none.
pub(super) fn cut(
    lp: &Relaxation,
    domain: &Domain,
    point: &Point,
    proposal: &Proposal,
    budget: &Budget,
) -> Result<Option<Cut>, Stopped> {
    let sums = vec![Accumulator::default(); lp.program.width()];
    let mut derivation = Derivation { lp, domain, point, work: sums.len(), sums };
    let cut = derivation.cut(proposal);
    budget.spend(derivation.work).map(|()| cut)
}

impl Derivation<'_> {
    /// A weighted sum of columns and slacks, written over the columns.
    fn expand(&mut self, parts: &[(usize, Int)]) -> Row {
        let mut touched = Vec::new();
        for (variable, factor) in parts.iter().filter(|part| !part.1.is_zero()) {
            let own = [(*variable as u32, Int::ONE)];
            for (column, value) in
                variable.checked_sub(self.sums.len()).map_or(&own[..], |row| &self.lp.program.rows[row])
            {
                self.sums[*column as usize].add_product(factor, value);
                touched.push(*column);
            }
        }
        self.work += 10 * touched.len();
        touched.sort_unstable();
        touched.dedup();
        self.work += 30 * touched.len();
        touched
            .into_iter()
            .map(|column| (column, self.sums[column as usize].take()))
            .filter(|entry| !entry.1.is_zero())
            .collect()
    }

    fn bound(&self, variable: usize, upper: bool) -> Option<Rational> {
        let own = self.lp.program.bounds[variable][usize::from(upper)].clone();
        own.or_else(|| (variable < self.sums.len()).then(|| self.domain.exact_bound(variable, upper))?)
    }

    /// The columns of the sum, and its slacks with their negated multipliers, so that together they are zero.
    fn parts(&mut self, proposal: &Proposal, divisor: f64) -> Option<Vec<Part>> {
        let (width, point) = (self.sums.len(), self.point);
        let rounded =
            proposal.multipliers.iter().map(|&(row, value)| (width + row as usize, nearest_int(value * divisor)));
        let slacks: Vec<(usize, Int)> = rounded.filter(|slack| !slack.1.is_zero()).collect();
        let columns = self.expand(&slacks).into_iter().map(|(column, value)| (column as usize, value));
        let part = |(variable, coefficient): (usize, Int)| {
            let from_upper = match point.bounds[variable] {
                [lower, upper] if lower == upper => coefficient.is_negative(),
                _ => point.nearer_is_upper(variable) != proposal.complemented.contains(&variable),
            };
            Some(Part { variable, coefficient, from_upper, bound: self.bound(variable, from_upper)? })
        };
        columns.chain(slacks.into_iter().map(|(slack, multiplier)| (slack, -multiplier))).map(part).collect()
    }

    fn cut(&mut self, proposal: &Proposal) -> Option<Cut> {
        let width = self.sums.len();
        let divisor = common_denominator(&proposal.multipliers, &self.point.norms[width..]);
        let (parts, divisor) = (self.parts(proposal, divisor)?, nearest_int(divisor));
        let value = |pairs: &[(usize, Int)]| {
            let factors: Vec<Rational> = pairs.iter().map(|pair| pair.1.clone().into()).collect();
            Rational::dot(factors.iter().zip(parts.iter().map(|part| &part.bound)))
        };
        let rhs = -value(&parts.iter().map(|part| (part.variable, part.coefficient.clone())).collect::<Vec<_>>());
        let floor = rhs.floor().div_floor(&divisor);
        let below = rhs - Rational::from(&floor * &divisor);
        let above = Rational::from(divisor.clone()) - &below;
        if !(0.005..0.995).contains(&(approximate(&below) / float(&divisor))) {
            return None;
        }
        let (mut form, mut cut, mut bounds, threshold) = (Vec::new(), Vec::new(), Vec::new(), below.floor());
        let mut sums = [(Vec::new(), above.clone()), (Vec::new(), below)];
        for Part { variable, coefficient, from_upper, .. } in &parts {
            let signed = |number: &Int| if *from_upper { -number } else { number.clone() };
            let ([lower, upper], coefficient) = (self.point.bounds[*variable], signed(coefficient));
            let rounds = self.point.integral[*variable] && lower < upper;
            let whole = if rounds { -(&threshold - &coefficient).div_floor(&divisor) } else { Int::ZERO };
            let rest = coefficient - &whole * &divisor;
            match variable.checked_sub(width) {
                _ if rest.is_zero() => {}
                Some(row) => sums[usize::from(rest.is_positive())]
                    .0
                    .push((rest.abs(), self.domain.side_fact(self.lp.rows[row], *from_upper))),
                None => bounds.push((*variable, *from_upper)),
            }
            cut.push((*variable, signed(&(above.numerator() * &whole + above.denominator() * rest.min(Int::ZERO)))));
            form.push((*variable, signed(&whole)));
        }
        let split = Inequality {
            bound: value(&form) + Rational::from(floor.clone()),
            row: self.expand(&form).into(),
            upper: true,
        };
        let (rhs, row) = (value(&cut) + Rational::from(above.numerator() * floor), self.expand(&cut));
        let (row, rhs, divided) = self.shorten(row, rhs, &mut bounds)?;
        let round = row.iter().all(|entry| self.domain.integer[entry.0 as usize]);
        let bound = match rhs {
            _ if round => rhs.floor().into(),
            _ if rhs.denominator().bits() > 20 => Rational::new((rhs * Rational::from(1024)).ceil(), 1024.into()),
            _ => rhs,
        };
        let (inequality, scale) =
            (Inequality { row: row.into(), upper: true, bound }, Rational::new(above.denominator().clone(), divided));
        (!split.row.is_empty() && !inequality.row.is_empty()).then_some(Cut {
            inequality,
            round,
            split,
            sums,
            scale,
            bounds,
        })
    }

    /// Divides `row <= rhs` so that its coefficients are short integers. Where that takes rounding, a bound pays for it.
    fn shorten(&self, row: Row, rhs: Rational, bounds: &mut Vec<(usize, bool)>) -> Option<(Row, Rational, Int)> {
        let common = row.iter().fold(Int::ZERO, |all, entry| all.gcd(&entry.1));
        let bits = row.iter().map(|entry| entry.1.bits()).max()?;
        let divisor = if bits - common.bits() <= COEFFICIENT_BITS {
            common
        } else {
            Int::from(2).pow((bits - COEFFICIENT_BITS) as u32)
        };
        let (mut short, mut payments) = (Row::new(), vec![(Rational::ONE, rhs)]);
        for (column, value) in row {
            let (variable, size) = (column as usize, approximate_ratio(&value, &divisor).abs());
            let [lower, upper] = self.point.bounds[variable];
            let rounded = match self.point.nearer_is_upper(variable) {
                _ if lower == upper
                    || (size < 16.0 && size * (upper - lower) < 16.0 && !(&value % &divisor).is_zero()) =>
                {
                    Int::ZERO
                }
                true => -(-&value).div_floor(&divisor),
                false => value.div_floor(&divisor),
            };
            let change = &rounded * &divisor - value;
            if !change.is_zero() {
                bounds.push((variable, change.is_positive()));
                payments.push((self.bound(variable, change.is_positive())?, change.into()));
            }
            short.extend((!rounded.is_zero()).then_some((column, rounded)));
        }
        let rhs = Rational::dot(payments.iter().map(|(a, b)| (a, b)));
        Some((short, rhs / Rational::from(divisor.clone()), divisor))
    }
}

impl Cut {
    pub fn prove(self, domain: &mut Domain, budget: &Budget) -> Result<Fact, Stopped> {
        let bounds = domain.bound_facts(self.bounds.into_iter(), budget)?;
        let other =
            Inequality { row: Rc::clone(&self.split.row), upper: false, bound: &self.split.bound + Rational::ONE };
        let sides = [self.split, other].map(|side| domain.log.decision(side));
        let mut sums = self.sums.into_iter().zip(sides).map(|((rows, own), side)| {
            domain.log.size += 50 * (rows.len() + self.inequality.row.len());
            let parts = rows.into_iter().map(|(multiplier, fact)| (multiplier.into(), fact)).chain([(own, side)]);
            let multipliers =
                Multipliers::Exact(parts.map(|(multiplier, fact)| (multiplier * &self.scale, fact)).collect());
            let conclusion = Some(self.inequality.clone());
            domain.log.sum(Sum { multipliers, bounds: bounds.clone(), conclusion, round: self.round })
        });
        let facts = [(); 2].map(|()| sums.next().unwrap_or_default());
        Ok(domain.log.branch(sides, facts, Some(self.inequality)))
    }
}
