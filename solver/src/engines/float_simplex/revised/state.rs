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

pub(super) const EITHER: i8 = 2;

/// All that changes in a solve, so that a caller can try something and come back.
#[derive(Clone, Default)]
pub struct State {
    pub(super) status: Vec<Status>,
    /// The way in which each variable can leave its bound: 1, -1, [`EITHER`], or 0 if it is basic or fixed.
    pub(super) ways: Vec<i8>,
    /// The basic variable of each row.
    pub(super) basis: Vec<usize>,
    pub(super) lu: Lu<Floats>,
    pub(super) factored: bool,
    pub(super) bounds: Vec<[f64; 2]>,
    pub(super) values: Vec<f64>,
    /// The values suit the basis and the bounds, but for the variables whose bounds have `moved`.
    pub(super) current: bool,
    pub(super) moved: Vec<u32>,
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
        (self.values[variable], self.ways[variable]) = match status {
            Status::Lower => (lower, i8::from(lower < upper)),
            Status::Upper => (upper, -i8::from(lower < upper)),
            Status::Basic | Status::Free => (0.0, EITHER),
        };
    }

    /// Puts a nonbasic variable at the bound that its reduced cost asks for. False if it lacks that bound.
    #[inline]
    pub(super) fn place_by_cost(&mut self, variable: usize, tolerance: f64) -> bool {
        let reduced = self.reduced[variable];
        let matters = reduced.abs() > tolerance;
        self.place(variable, if matters { reduced < 0.0 } else { self.status[variable] == Status::Upper });
        !matters || self.bounds[variable][usize::from(reduced < 0.0)].is_finite()
    }

    #[inline]
    pub(super) fn make_basic(&mut self, variable: usize) {
        (self.status[variable], self.ways[variable]) = (Status::Basic, 0);
    }

    #[inline]
    pub(super) fn excess(&self, variable: usize) -> f64 {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        let (below, above) = (value - lower, value - upper);
        (if below < 0.0 { below } else { 0.0 }) + if above > 0.0 { above } else { 0.0 }
    }

    /// The square of a basic variable's distance from its bounds, for the length of its edge.
    #[inline]
    pub(super) fn merit(&self, variable: usize, tolerance: f64) -> f64 {
        let excess = self.excess(variable);
        if excess.abs() > tolerance { excess * excess / self.weights[variable] } else { 0.0 }
    }

    /// How fast the objective falls as the variable leaves its bound; not positive if the variable should stay.
    #[inline]
    pub(super) fn attraction(&self, variable: usize) -> f64 {
        match self.ways[variable] {
            EITHER => self.reduced[variable].abs(),
            way => -f64::from(way) * self.reduced[variable],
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
