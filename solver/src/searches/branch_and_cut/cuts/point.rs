//! The relaxation's point, as the cuts see it. Its variables are the columns, and then the values of the domain's rows.
//! Its bounds are those of the root, so a cut holds at every node, wherever it was found.

use farkas_problem::Rational;

use crate::searches::branch_and_cut::domain::Domain;
use crate::searches::branch_and_cut::relaxation::Relaxation;

/// The least distance by which a cut must remove the point.
pub const LEAST_EFFICACY: f64 = 1e-5;

pub struct Point<'a> {
    pub domain: &'a Domain<'a>,
    pub width: usize,
    /// A row that is not in the relaxation has none.
    pub values: Vec<f64>,
    pub bounds: Vec<[f64; 2]>,
}

impl<'a> Point<'a> {
    pub fn new(domain: &'a Domain, lp: &Relaxation) -> Point<'a> {
        let (width, trail) = (lp.width, &domain.trail);
        let mut values = lp.values();
        values.resize(width + domain.rows.count() as usize, f64::NAN);
        lp.rows.iter().zip(width..).for_each(|(&row, own)| values[width + row as usize] = lp.simplex.value(own));
        let columns = (0..width).map(|column| [false, true].map(|upper| trail.before(column, upper, trail.root).0));
        Point { domain, width, values, bounds: columns.chain(domain.rows.nominal.iter().copied()).collect() }
    }

    #[inline]
    pub fn is_integral(&self, variable: usize) -> bool {
        variable
            .checked_sub(self.width)
            .map_or_else(|| self.domain.integer[variable], |row| self.domain.rows.integral[row])
    }

    /// 1 for a column, and for a row its length.
    #[inline]
    pub fn norm(&self, variable: usize) -> f64 {
        variable.checked_sub(self.width).map_or(1.0, |row| self.domain.rows.norms[row])
    }

    #[inline]
    pub fn nearer_is_upper(&self, variable: usize) -> bool {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        upper - value < value - lower
    }

    #[inline]
    pub fn distance_to_bound(&self, variable: usize) -> f64 {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        (upper - value).min(value - lower).max(0.0)
    }

    pub fn exact_bound(&self, variable: usize, upper: bool) -> Option<Rational> {
        match variable.checked_sub(self.width) {
            Some(row) => self.domain.rows.sides[row][usize::from(upper)].clone(),
            None => self.domain.exact_bound(variable, upper, self.domain.trail.root),
        }
    }
}
