//! All that a solver's file can say, whatever its layout.

use std::borrow::Cow;

use super::printed::Printed;
use crate::{Failure, Result, Stated};

/// A variable or a row. At least one of the two is known.
#[derive(Clone)]
pub(super) struct Key<'a> {
    /// Empty if there is none.
    pub name: Cow<'a, str>,
    /// From 0, in the solver's own order.
    pub position: Option<usize>,
    pub line: usize,
}

impl<'a> Key<'a> {
    pub fn new(line: usize, name: impl Into<Cow<'a, str>>, position: Option<usize>) -> Key<'a> {
        Key { name: name.into(), position, line }
    }

    pub fn with_number(self, word: &str) -> Result<(Key<'a>, Printed)> {
        let number = Printed::read(word).map_err(|cause| Failure::invalid(cause).at(self.line))?;
        Ok((self, number))
    }
}

pub(super) type Numbers<'a> = Vec<(Key<'a>, Printed)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Basic,
    Lower,
    Upper,
}

/// A column that is left out is at its lower bound, and a row is basic.
#[derive(Default)]
pub(super) struct Places<'a> {
    pub columns: Vec<(Key<'a>, Place)>,
    pub rows: Vec<(Key<'a>, Place)>,
}

/// Writers whose habits matter.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Writer {
    /// Prints eight digits, and numbers the variables if one has a name that it dislikes.
    Cbc,
    /// Takes the objective's entry in RHS for the constant itself, where others negate it.
    Glpk,
    /// Respells names for the LP file, and not for the solution.
    Cplex,
    /// In exact mode, prints the objective without its constant.
    Soplex,
    /// Values from a program, with all the digits that it had.
    Values,
    #[default]
    Other,
}

#[derive(Default)]
pub(super) struct Solution<'a> {
    pub writer: Writer,
    /// The significant digits that its writer is known to print.
    pub digits: i64,
    pub stated: Stated,
    /// With its line.
    pub objective: Option<(usize, Printed)>,
    /// A variable that is left out is zero.
    pub point: Option<Numbers<'a>>,
    /// The `(root-obj ...)` of each irrational value.
    pub roots: Vec<(Key<'a>, &'a str)>,
    /// For each row, how fast the optimum changes with its limit.
    pub duals: Option<Numbers<'a>>,
    pub basis: Option<Places<'a>>,
    /// Multipliers of the rows that add up to a contradiction.
    pub farkas: Option<Numbers<'a>>,
    /// A direction in which the objective improves without end.
    pub ray: Option<Numbers<'a>>,
    /// How to make the solver say more, if it says nothing.
    pub advice: Option<&'static str>,
}

/// What a writer of doubles prints at least.
pub(super) const DOUBLE: i64 = 12;

/// An answer as a program holds it. Each number is a decimal or `p/q`.
#[derive(Clone, Debug, Default)]
pub struct Reported {
    pub status: Stated,
    pub objective: Option<String>,
    /// By name. A variable that is left out is zero.
    pub values: Option<Vec<(String, String)>>,
}

impl Reported {
    pub(super) fn solution(&self) -> Result<Solution<'_>> {
        let entries = self.values.as_ref().map(|values| {
            values.iter().map(|(name, value)| Key::new(0, name, None).with_number(value)).collect::<Result<_>>()
        });
        let objective = self.objective.as_deref().map(Printed::read).transpose()?.map(|value| (0, value));
        let (writer, point) = (Writer::Values, entries.transpose()?);
        Ok(Solution { writer, digits: 8, stated: self.status, objective, point, ..Solution::default() })
    }
}
