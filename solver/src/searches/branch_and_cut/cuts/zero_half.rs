//! Zero-half cuts: half the sum of some rows over integers, rounded. Odd cycles and blossoms are of this kind.
//!
//! The cut removes the point if the sum's side is odd, and its slacks and its odd columns' distances from their bounds
//! add up to less than 1. Elimination modulo 2 looks for such sums, and gets rid of the farthest columns first.

use super::derive::Proposal;
use super::point::Point;

/// The most rows, and the most columns.
const SIZE: usize = 1024;
const PROPOSALS: usize = 100;

#[derive(Clone)]
struct Sum {
    /// A bit for each odd column, and then one for each row.
    bits: Vec<u64>,
    is_odd: bool,
}

fn ones(bits: &[u64]) -> impl Iterator<Item = usize> {
    bits.iter().enumerate().flat_map(|(index, &word)| {
        let words = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        words.take_while(|&word| word != 0).map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}

pub fn proposals(point: &Point, rows: &[u32], work: &mut usize) -> Vec<Proposal> {
    let (floats, width, distance) = (&point.domain.rows.floats, point.width, |at: usize| point.distance_to_bound(at));
    let near = |variable: usize| point.bounds[variable][usize::from(point.nearer_is_upper(variable))];
    let is_odd = |value: f64| value as i64 & 1 == 1;
    let mut columns: Vec<usize> = (0..width).filter(|&at| point.is_integral(at) && distance(at) > 1e-6).collect();
    columns.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)));
    let mut places = vec![None; width];
    columns.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
    let is_usable = |&row: &usize| {
        let is_small = point.is_integral(row) && distance(row) < 0.9 && point.norm(row) < 1e6;
        is_small && floats[row - width].iter().any(|entry| places[entry.0 as usize].is_some())
    };
    let mut rows: Vec<usize> = rows.iter().map(|&row| width + row as usize).filter(is_usable).collect();
    rows.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(point.norm(a).total_cmp(&point.norm(b))));
    rows.truncate(if columns.len() > SIZE { 0 } else { SIZE });
    let variables = [&columns[..], &rows].concat();
    let start = |(place, &row): (usize, &usize)| {
        let mut sum = Sum { bits: vec![0; variables.len().div_ceil(64)], is_odd: is_odd(near(row)) };
        let odd = floats[row - width].iter().filter(|entry| is_odd(entry.1)).map(|entry| entry.0 as usize);
        for place in
            odd.inspect(|&at| sum.is_odd ^= is_odd(near(at))).filter_map(|at| places[at]).chain([columns.len() + place])
        {
            sum.bits[place / 64] |= 1 << (place % 64);
        }
        *work += 10 * floats[row - width].len();
        sum
    };
    let (mut sums, mut found): (Vec<Sum>, Vec<(f64, Vec<u64>)>) =
        (rows.iter().enumerate().map(start).collect(), Vec::new());
    let weight = |sum: &Sum| {
        ones(&sum.bits).try_fold(0.0, |total, at| Some(total + distance(variables[at])).filter(|&own| own < 0.95))
    };
    for column in 0..columns.len() {
        let has = |sum: &Sum| sum.bits[column / 64] >> (column % 64) & 1 == 1;
        *work += sums.len();
        let Some(pivot) = sums.iter().position(has).map(|place| sums.remove(place)) else { continue };
        for sum in sums.iter_mut().filter(|sum| has(sum)) {
            sum.bits.iter_mut().zip(&pivot.bits).for_each(|(word, other)| *word ^= other);
            sum.is_odd ^= pivot.is_odd;
            *work += 30 + sum.bits.len();
            if found.len() < 10 * PROPOSALS
                && sum.is_odd
                && let Some(weight) = weight(sum)
            {
                found.push((weight, sum.bits.clone()));
            }
        }
    }
    let proposal = |(weight, bits): (f64, Vec<u64>)| {
        let own = || ones(&bits).map(|place| variables[place]).filter(|&variable| variable >= width);
        let multipliers = own().map(|row| ((row - width) as u32, if point.nearer_is_upper(row) { 0.5 } else { -0.5 }));
        let length = own().map(|row| point.norm(row).powi(2)).sum::<f64>().sqrt();
        Proposal { multipliers: multipliers.collect(), complemented: Vec::new(), efficacy: (1.0 - weight) / length }
    };
    let mut proposals: Vec<Proposal> = found.into_iter().map(proposal).collect();
    proposals.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
    proposals.dedup_by(|a, b| a.multipliers == b.multipliers);
    proposals.truncate(PROPOSALS);
    proposals
}
