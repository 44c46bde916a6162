//! Principal subresultant coefficients, as determinants.

use farkas_problem::Held;

use super::polynomial::Polynomial;

/// Coefficient number j, up to its sign, of two polynomials given by their coefficients. Both have a degree above j.
pub fn principal(a: &[Polynomial], b: &[Polynomial], j: usize) -> Polynomial {
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let (p, q) = (a.len() - 1, b.len() - 1);
    let _held = Held::words((5 * p).saturating_mul(p));
    // The hybrid Bézout matrix, with a column for each power from p - 1 down to 0.
    let shifted = |shift: usize| -> Vec<Polynomial> {
        let at = |power: usize| power.checked_sub(shift).and_then(|index| b.get(index)).cloned();
        (0..p).rev().map(|power| at(power).unwrap_or(Polynomial::ZERO)).collect()
    };
    let mut rows: Vec<Vec<Polynomial>> = (0..p - q).rev().map(shifted).collect();
    let (aligned, mut row) = (shifted(p - q), vec![Polynomial::ZERO; p]);
    for k in 0..q - j {
        // x * row + a[p - k] * x^(p - q) * b - b[q - k] * a, in which the power p cancels.
        row.remove(0);
        row.push(Polynomial::ZERO);
        let negated = b[q - k].scaled(-1);
        for ((entry, of_b), of_a) in row.iter_mut().zip(&aligned).zip(a[..p].iter().rev()) {
            entry.add_product(&a[p - k], of_b);
            entry.add_product(&negated, of_a);
        }
        rows.push(row.clone());
    }
    rows.iter_mut().for_each(|row| row.truncate(p - j));
    determinant(rows)
}

/// The determinant up to its sign, by Bareiss's elimination, in which every division is exact.
fn determinant(mut rows: Vec<Vec<Polynomial>>) -> Polynomial {
    let mut previous = Polynomial::ONE;
    for column in 0..rows.len() {
        let Some(found) = rows.iter().position(|row| !row[column].is_zero()) else { return Polynomial::ZERO };
        let mut pivot = rows.remove(found);
        for row in &mut rows {
            let negated = row[column].scaled(-1);
            for (entry, above) in row.iter_mut().zip(&pivot).skip(column + 1) {
                let mut minor = entry.times(&pivot[column]);
                minor.add_product(&negated, above);
                *entry = minor.divided(&previous);
            }
        }
        previous = pivot.swap_remove(column);
    }
    previous
}
