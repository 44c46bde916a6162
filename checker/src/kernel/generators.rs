//! The Farkas-Minkowski-Weyl construction: the generators of a polyhedron, from subsets of its rows.
//!
//! The checker finds them all itself. A list in the certificate could leave one out, and so shrink the bound B.

use farkas_problem::{Held, Rational, Relation, Term, spend};
use rustc_hash::FxHashMap;

use super::Row;

type Vector = Vec<Rational>;

/// The ticks for one entry of a matrix.
const ENTRY: usize = 64;

/// The number b: at least 1, and at least the absolute value of each coordinate of each generator.
pub(super) fn largest_coordinate<'a>(
    rows: impl ExactSizeIterator<Item = &'a Row>,
    columns: &FxHashMap<Term, usize>,
    n: usize,
) -> Rational {
    let entries = (rows.len() + n + 1).saturating_mul(n + 1);
    let _held = Held::words(entries.saturating_mul(6));
    // The homogenised cone: its last coordinate t multiplies the constants, and t >= 0.
    let mut cone = vec![(unit(n, n).iter().map(|entry| -entry).collect::<Vector>(), Relation::Le)];
    for row in rows {
        let mut normal = vec![Rational::ZERO; n + 1];
        row.parts.iter().for_each(|(coefficient, unknown)| normal[columns[unknown]] = coefficient.clone().into());
        normal[n] = row.constant.clone().into();
        cone.push((normal, row.relation.min(Relation::Le)));
    }
    // The lines in the cone are generators in both directions. What is orthogonal to them is a pointed cone, each of
    // whose edges lies on n independent hyperplanes.
    let lines = null_space(cone.iter().map(|row| row.0.clone()).collect(), n + 1);
    let mut b = lines.iter().map(|line| size(line)).fold(Rational::ONE, Rational::max);
    let mut subset: Vec<usize> = (0..n - lines.len()).collect();
    loop {
        let planes = lines.iter().chain(subset.iter().map(|&index| &cone[index].0)).cloned().collect();
        spend(entries.saturating_mul(ENTRY));
        if let [edge] = &null_space(planes, n + 1)[..] {
            let signs =
                cone.iter().map(|(normal, relation)| (Rational::dot(normal.iter().zip(edge)).sign(), *relation));
            let signs: Vec<_> = signs.collect();
            if signs.iter().all(|(sign, row)| row.holds(*sign))
                || signs.iter().all(|(sign, row)| row.holds(sign.reverse()))
            {
                b = b.max(size(edge));
            }
        }
        if !advance(&mut subset, cone.len()) {
            return b;
        }
    }
}

/// The vector of `last + 1` coordinates that is 1 at the index and 0 elsewhere.
fn unit(index: usize, last: usize) -> Vector {
    (0..=last).map(|place| Rational::from(i64::from(place == index))).collect()
}

/// The largest coordinate of a generator: of the point x / t, or for t = 0 of the direction x scaled to integers.
/// One entry of the vector is 1, so those integers are coprime.
fn size(vector: &[Rational]) -> Rational {
    let (x, t) = vector.split_at(vector.len() - 1);
    let scale = if t[0].is_zero() { Rational::common_denominator(x).into() } else { t[0].inverse() };
    x.iter().map(|entry| (entry * &scale).abs()).fold(Rational::ZERO, Rational::max)
}

/// Steps to the next subset of 0..count of the same size, if there is one.
fn advance(subset: &mut [usize], count: usize) -> bool {
    let size = subset.len();
    let Some(place) = (0..size).rfind(|&place| subset[place] + size - place < count) else { return false };
    let start = subset[place] + 1;
    subset[place..].iter_mut().zip(start..).for_each(|(member, next)| *member = next);
    true
}

/// The basis that the reduced row echelon form gives: one vector for each column without a pivot.
fn null_space(mut rows: Vec<Vector>, width: usize) -> Vec<Vector> {
    let mut pivots: Vec<usize> = Vec::new();
    for column in 0..width {
        let rank = pivots.len();
        let Some(found) = (rank..rows.len()).find(|&row| !rows[row][column].is_zero()) else { continue };
        rows.swap(rank, found);
        let pivot: Vector = rows[rank].iter().map(|entry| entry / &rows[rank][column]).collect();
        spend((rows.len() * width).saturating_mul(ENTRY));
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= &factor * above);
        }
        rows[rank] = pivot;
        pivots.push(column);
    }
    let solution = |free: usize| {
        let mut vector = unit(free, width - 1);
        pivots.iter().zip(&rows).for_each(|(&column, row)| vector[column] = -&row[free]);
        vector
    };
    (0..width).filter(|column| !pivots.contains(column)).map(solution).collect()
}
