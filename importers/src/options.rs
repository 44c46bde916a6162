//! What the user asks of a check.

use farkas_problem::Rational;

use crate::{Failure, Kind, Result};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For a solution: accepts an exactly feasible point that is this close in each variable.
    pub tolerance: Option<Rational>,
    /// For a solution: also proves that no point is better.
    pub optimal: bool,
    /// A point counts as optimal if no other is better by more than this, relative to its value.
    pub gap: Option<Rational>,
    /// Has the solver prove an answer that comes with no usable evidence.
    pub prove: bool,
}

impl Options {
    /// For evidence that is no solution file.
    pub fn expect_none(&self) -> Result<()> {
        if self.tolerance.is_none() && !self.optimal {
            return Ok(());
        }
        Err(Failure::new(Kind::Usage, "--tolerance and --optimal are for solution files of linear programs"))
    }

    /// By how much the optimum may differ from this value.
    pub(crate) fn slack(&self, value: &Rational) -> Rational {
        self.gap.as_ref().map_or(Rational::ZERO, |gap| gap * value.abs().max(Rational::ONE))
    }
}
