//! Clausal proofs of DIMACS problems: LRAT, DRAT and FRAT, as text and in binary.

mod backward;
mod drat;
mod frat;
mod lrat;
mod propagate;
mod records;

use farkas_problem::{Limit, Sort, Term};
use rustc_hash::FxHashMap;

use crate::{Result, Target};
pub(crate) use drat::import as drat;
pub(crate) use frat::is_frat;
pub(crate) use lrat::import as lrat;
pub(crate) use records::{is_binary, is_lrat};

/// The variables that a proof brings in beyond the problem's.
#[derive(Default)]
struct Fresh(FxHashMap<u64, Term>);

impl Fresh {
    /// The literal with this number, which is not zero.
    #[inline]
    fn literal(&mut self, number: i64, target: &mut Target) -> Result<Term> {
        let variable = match target.problem().numbered.get(number.unsigned_abs() as usize - 1) {
            Some(&variable) => variable,
            None => self.variable(number.unsigned_abs(), target)?,
        };
        Ok(variable.negated_if(number < 0))
    }

    fn variable(&mut self, number: u64, target: &mut Target) -> Result<Term> {
        Limit::Declared.admit(self.0.len() as u64)?;
        Ok(*self.0.entry(number).or_insert_with(|| target.terms().variable(&number.to_string(), Sort::Bool)))
    }
}
