//! What an observer needs of the simplex: a start of its own choice, and a copy after each pivot.

use crate::base::numbers::Delta;
use crate::engines::exact_simplex::{Simplex, State, Var};

#[derive(Clone, Default)]
pub struct Film {
    /// How many more pivots are recorded.
    pub room: usize,
    /// The leaving and the entering variable, and the state after their pivot. They are one if it only moved to its bound.
    pub frames: Vec<([Var; 2], Simplex)>,
}

impl Simplex {
    #[cold]
    pub(super) fn record(&mut self, pivot: [Var; 2]) {
        let mut film = std::mem::take(&mut self.film);
        film.room -= 1;
        film.frames.push((pivot, self.clone()));
        self.film = film;
    }

    /// Exchanges a basic variable with one of its row. No value changes.
    pub fn exchange(&mut self, leaving: Var, entering: Var) {
        if let State::Basic(id) = self.state(leaving) {
            self.pivot(id, entering, None);
            self.suspect(leaving);
        }
    }

    /// Moves each non-basic variable that violates a bound to that bound.
    pub fn move_into_bounds(&mut self) {
        for var in self.variables() {
            if let Some(bound) = self.violated(var).filter(|_| self.state(var) == State::NonBasic) {
                self.move_to(var, &bound.value.clone());
            }
        }
    }

    /// Gives a non-basic variable a value.
    pub fn move_to(&mut self, var: Var, value: &Delta) {
        self.shift(var, &(value - &self.value(var)));
        self.suspect(var);
    }
}
