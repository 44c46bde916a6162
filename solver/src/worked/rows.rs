//! Systems of linear rows over the rationals, for projections. The caller certifies what it concludes.

use farkas_problem::{Linear, Relation, Term, Terms};

use super::unrecorded;
use crate::base::premise::{Premise, Reason};
use crate::base::{Budget, Spent, Unknown};
use crate::searches::textbook::fourier_motzkin;
use crate::theories::linear::relaxation::Relaxation;

/// `form relation 0`.
type Row = (Linear, Relation);

fn premise((form, relation): &Row) -> Premise {
    Premise { form: form.clone(), relation: *relation, reason: Reason::Assumed(Term::TRUE), literal: None }
}

/// One step of Fourier and Motzkin.
pub fn eliminate(terms: &mut Terms, budget: &Budget, rows: &[Row], unknown: Term) -> Result<Vec<Row>, Unknown> {
    let premises: Vec<Premise> = rows.iter().map(premise).collect();
    unrecorded(terms, budget, |cx| fourier_motzkin::eliminate(cx, &premises, unknown))
}

/// A system that keeps its tableau from one question to the next.
#[derive(Default)]
pub struct Rows(Relaxation);

impl Rows {
    pub fn new<'a>(terms: &Terms, rows: impl IntoIterator<Item = &'a Row>) -> Rows {
        Rows(Relaxation::new(terms, &rows.into_iter().map(premise).collect::<Vec<_>>(), false))
    }

    /// Adds a row, and returns whether there still is a solution.
    pub fn add(&mut self, terms: &Terms, row: &Row, budget: &Budget) -> Spent<bool> {
        self.0.add(terms, premise(row));
        Ok(self.0.conflict(budget)?.is_none())
    }

    /// Whether a system that has a solution would have one with this row too.
    pub fn allow(&mut self, terms: &Terms, row: &Row, budget: &Budget) -> Spent<bool> {
        let mark = self.0.mark();
        let feasible = self.add(terms, row, budget)?;
        self.0.backtrack(mark);
        Ok(feasible)
    }
}
