//! The mixed-integer rounding cut from a sum of rows, in exact arithmetic, and its proof as a split.
//!
//! Measure each variable, slacks included, from one of its bounds, as `z >= 0`. The sum then reads
//! `d t + sum of e z = d k + f`, with t an integer form, k an integer and `0 < f < d`. The cut is
//! `(d - f) t + sum of e z over the negative e <= (d - f) k`. Where `t <= k`, it is `d - f` times that, plus the bounds
//! with a negative e. Where `t >= k + 1`, it is f times that, plus the bounds with a positive e.

use farkas_problem::{Int, Rational};

use super::cut::{Adder, Cut, Splits};
use super::point::Point;
use crate::base::numbers::float::{approximate, nearest_int};
use crate::engines::float_simplex::program::float;
use crate::searches::branch_and_cut::relaxation::common_denominator;

/// A sum of rows to round, in which these variables are measured from their farther bound.
pub struct Proposal {
    pub multipliers: Vec<(u32, f64)>,
    pub complemented: Vec<usize>,
    /// Roughly.
    pub efficacy: f64,
}

/// A variable of the sum, with its coefficient and the bound that it is measured from.
struct Part {
    variable: usize,
    coefficient: Int,
    from_upper: bool,
    bound: Rational,
}

/// A number that makes the multipliers integers: their common denominator if they seem to have a small one, so that the
/// cut is exact, and otherwise a large power of two.
fn divisor(multipliers: &[(u32, f64)], norms: &[f64]) -> f64 {
    let rows = multipliers.iter().map(|&(row, value)| (value, norms[row as usize]));
    let longest = rows.clone().map(|row| row.1).fold(1.0, f64::max);
    common_denominator(rows).unwrap_or((longest.log2().ceil() + 36.0).exp2())
}

/// The columns of the sum, and its slacks with their negated multipliers, so that together they are zero.
fn parts(proposal: &Proposal, divisor: f64, point: &Point, adder: &mut Adder) -> Option<Vec<Part>> {
    let rounded =
        proposal.multipliers.iter().map(|&(row, value)| (point.width + row as usize, nearest_int(value * divisor)));
    let slacks: Vec<(usize, Int)> = rounded.filter(|slack| !slack.1.is_zero()).collect();
    let columns = adder.expand(point.domain, &slacks).into_iter().map(|(column, value)| (column as usize, value));
    let part = |(variable, coefficient): (usize, Int)| {
        let from_upper = match point.bounds[variable] {
            [lower, upper] if lower == upper => coefficient.is_negative(),
            _ => point.nearer_is_upper(variable) != proposal.complemented.contains(&variable),
        };
        Some(Part { variable, coefficient, from_upper, bound: point.exact_bound(variable, from_upper)? })
    };
    columns.chain(slacks.into_iter().map(|(slack, multiplier)| (slack, -multiplier))).map(part).collect()
}

/// The cut, unless the sum gives none.
pub fn cut(proposal: &Proposal, point: &Point, adder: &mut Adder) -> Option<Cut> {
    let divisor = divisor(&proposal.multipliers, &point.domain.rows.norms);
    let (parts, divisor) = (parts(proposal, divisor, point, adder)?, nearest_int(divisor));
    let value = |factors: &mut dyn Iterator<Item = &Int>| {
        let pairs = factors.zip(&parts).filter(|(factor, part)| !factor.is_zero() && !part.bound.is_zero());
        let pairs: Vec<(Rational, &Rational)> =
            pairs.map(|(factor, part)| (factor.clone().into(), &part.bound)).collect();
        Rational::dot(pairs.iter().map(|pair| (&pair.0, pair.1)))
    };
    let rhs = -value(&mut parts.iter().map(|part| &part.coefficient));
    let floor = rhs.floor().div_floor(&divisor);
    let below = rhs - Rational::from(&floor * &divisor);
    let above = Rational::from(divisor.clone()) - &below;
    if !(0.0005..0.9995).contains(&(approximate(&below) / float(&divisor))) {
        return None;
    }
    let (mut form, mut cut, mut bounds, threshold) = (Vec::new(), Vec::new(), Vec::new(), below.floor());
    let mut sums = vec![(Vec::new(), vec![above.clone()]), (Vec::new(), vec![below])];
    for Part { variable, coefficient, from_upper, .. } in &parts {
        let signed = |number: &Int| if *from_upper { -number } else { number.clone() };
        let ([lower, upper], coefficient) = (point.bounds[*variable], signed(coefficient));
        let rounds = point.is_integral(*variable) && lower < upper;
        let whole = if rounds { -(&threshold - &coefficient).div_floor(&divisor) } else { Int::ZERO };
        let rest = coefficient - &whole * &divisor;
        match variable.checked_sub(point.width) {
            _ if rest.is_zero() => {}
            Some(row) => sums[usize::from(rest.is_positive())].0.push((row as u32, -signed(&rest.abs()))),
            None => bounds.push((*variable, *from_upper)),
        }
        cut.push((*variable, signed(&(above.numerator() * &whole + above.denominator() * rest.min(Int::ZERO)))));
        form.push((*variable, signed(&whole)));
    }
    let split = value(&mut form.iter().map(|part| &part.1)) + Rational::from(floor.clone());
    let rhs = value(&mut cut.iter().map(|part| &part.1)) + Rational::from(above.numerator() * floor);
    let form = Some(adder.expand(point.domain, &form)).filter(|form| !form.is_empty() && split.is_integer())?;
    let splits = Splits { splits: vec![(form, split)], sums, bounds, scale: above.denominator().clone().into() };
    Cut::shortened(adder.expand(point.domain, &cut), rhs, splits, point)
}
