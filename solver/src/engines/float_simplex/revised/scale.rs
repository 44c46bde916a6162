//! Scaling by powers of two, which brings the entries near 1 and rounds nothing.

use crate::engines::float_simplex::sparse::Lines;

const PASSES: usize = 4;

pub fn power_of_two(size: f64) -> f64 {
    if size.is_normal() { f64::from_bits((size * std::f64::consts::SQRT_2).to_bits() & (0x7ff << 52)) } else { 1.0 }
}

/// The least and the greatest size in a line, with each entry multiplied by the factor of the line that crosses it.
fn extremes(line: &[(u32, f64)], factors: &[f64]) -> (f64, f64) {
    let sizes = line.iter().map(|&(other, value)| value.abs() * factors[other as usize]);
    sizes.fold((f64::INFINITY, 0.0), |(least, greatest), size| (least.min(size), greatest.max(size)))
}

/// The unit of each column, and then of each row's slack: geometric means first, and at last the largest entry of each
/// row is made about 1.
pub fn units(rows: &Lines<f64>, columns: &Lines<f64>) -> Vec<f64> {
    let geometric = |line, factors: &[f64]| {
        let (least, greatest) = extremes(line, factors);
        1.0 / power_of_two(least.max(1e-8 * greatest).sqrt() * greatest.sqrt())
    };
    let mut units = vec![1.0; columns.count()];
    for _ in 0..PASSES {
        let row_factors: Vec<f64> = rows.iter().map(|row| geometric(row, &units)).collect();
        units = columns.iter().map(|column| geometric(column, &row_factors)).collect();
    }
    let slack_units: Vec<f64> = rows.iter().map(|row| power_of_two(extremes(row, &units).1)).collect();
    [units, slack_units].concat()
}

/// The geometric mean of the sizes that are not zero.
pub fn typical(numbers: &[f64]) -> f64 {
    let exponents = numbers.iter().filter(|number| number.is_normal()).map(|number| number.abs().to_bits() >> 52);
    let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
    sum.checked_div(count).map_or(1.0, |exponent| f64::from_bits(exponent << 52))
}
