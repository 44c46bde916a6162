//! A tableau in which somebody else chooses the pivots.

use farkas_problem::{Objective, Terms};

use crate::base::events::{Choices, Tableau};
use crate::base::numbers::Delta;
use crate::base::premise::Premise;
use crate::engines::exact_simplex::Var;
use crate::theories::linear::relaxation::{Relaxation, gain};

pub struct Pivoting(Relaxation);

impl Pivoting {
    /// The first tableau of a worked solution with these choices.
    pub fn new(terms: &Terms, premises: &[Premise], choices: &Choices) -> Pivoting {
        Pivoting(Relaxation::laid_out(terms, premises, choices))
    }

    /// The objective has a row too, as it has in a worked solution.
    pub fn tableau(&mut self, terms: &Terms, objective: Option<Objective>) -> Tableau {
        if let Some(gain) = gain(terms, objective) {
            let (var, _) = self.0.forms.locate(terms, &gain);
            self.0.forms.simplex.wake(var);
        }
        self.0.tableau(&self.0.forms.simplex)
    }

    /// Exchanges two columns, unless they are one. The leaving one takes the value, or else the bound that it violates.
    pub fn exchange(&mut self, leaving: usize, entering: usize, value: Option<Delta>) {
        let simplex = &mut self.0.forms.simplex;
        simplex.exchange(leaving as Var, entering as Var);
        if let Some(value) = value {
            simplex.move_to(leaving as Var, &value);
        }
        self.0.prepare();
    }
}
