//! A basis with its factors, and the primal and dual values that go with it.

use crate::engines::float_simplex::field::Floats;
use crate::engines::float_simplex::lu::Lu;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Basic,
    Lower,
    Upper,
    /// Without bounds, and held at zero.
    Free,
}

impl Status {
    /// The nearest status that a variable with these bounds can have.
    #[inline]
    pub fn given(self, has_lower: bool, has_upper: bool) -> Status {
        match self {
            Status::Basic => Status::Basic,
            _ if has_upper && (self == Status::Upper || !has_lower) => Status::Upper,
            _ if has_lower => Status::Lower,
            _ => Status::Free,
        }
    }
}

/// All that changes in a solve, so that a caller can try something and come back.
#[derive(Clone, Default)]
pub struct State {
    pub(super) status: Vec<Status>,
    /// The basic variable of each row.
    pub(super) basis: Vec<usize>,
    pub(super) lu: Lu<Floats>,
    pub(super) factored: bool,
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) values: Vec<f64>,
    /// The costs with their perturbation and shifts, if `shifted`.
    pub(super) costs: Vec<f64>,
    pub(super) shifted: bool,
    pub(super) reduced: Vec<f64>,
    /// For each variable, the squared length of its row of the inverse when it was last basic.
    pub(super) weights: Vec<f64>,
    pub(super) objective: f64,
}

impl State {
    /// Makes the variable nonbasic at this bound or, if there is none, at the other.
    #[inline]
    pub(super) fn place(&mut self, variable: usize, at_upper: bool) {
        let [lower, upper] = self.bounds[variable];
        let status = if at_upper { Status::Upper } else { Status::Lower }.given(lower.is_finite(), upper.is_finite());
        self.status[variable] = status;
        self.values[variable] = match status {
            Status::Lower => lower,
            Status::Upper => upper,
            Status::Basic | Status::Free => 0.0,
        };
    }

    #[inline]
    pub(super) fn excess(&self, variable: usize) -> f64 {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        if value < lower {
            value - lower
        } else if value > upper {
            value - upper
        } else {
            0.0
        }
    }

    #[inline]
    pub(super) fn violation(&self, row: usize, tolerance: f64) -> f64 {
        let excess = self.excess(self.basis[row]);
        if excess.abs() > tolerance { excess * excess } else { 0.0 }
    }

    /// How fast the objective falls as the variable leaves its bound; not positive if the variable should stay.
    #[inline]
    pub(super) fn attraction(&self, variable: usize) -> f64 {
        match self.status[variable] {
            Status::Basic => 0.0,
            _ if self.bounds[variable][0] == self.bounds[variable][1] => 0.0,
            Status::Lower => -self.reduced[variable],
            Status::Upper => self.reduced[variable],
            Status::Free => self.reduced[variable].abs(),
        }
    }

    pub(super) fn compute_objective(&mut self) {
        self.objective = self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum();
    }

    /// Changes the cost of a nonbasic variable so that it has this reduced cost.
    pub(super) fn shift_cost(&mut self, variable: usize, reduced: f64) {
        let change = reduced - std::mem::replace(&mut self.reduced[variable], reduced);
        self.costs[variable] += change;
        self.objective += change * self.values[variable];
        self.shifted = true;
    }
}
