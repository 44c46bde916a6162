//! Presolve: a smaller program with the same optimum. Real models are full of fixed columns, rows that only define a
//! variable, and coefficients that are larger than they need be.
//!
//! Every row that it leaves is a consequence of those that it was given, so it needs no rule of its own. That is so even
//! where a column is fixed only because nothing speaks against it: each of its rows is then weakened by the column's bound.
//!
//! It works in rounds, each a pass over the `rows` and one over the `columns`. A column that is removed is only marked,
//! and `rewrite` takes it out of its rows in the next pass. So a long row costs its length in each round, and no more.

mod columns;
mod rewrite;
mod rows;
mod table;

use std::rc::Rc;

use farkas_problem::{Int, Rational};

use super::log::{Conclusion, Inequality, Link, Log, Multipliers};
use super::model::{Model, Removed};
use super::reading::Reading;
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::program::Program;
pub use table::End;
use table::{Row, State, Table};

const ROUNDS: usize = 40;
/// A round that removes less than one in this many rows and columns is not worth another.
const WORTH: usize = 400;

/// Without `integers`, every fact is a plain sum, and bounds are cited and never paid with.
pub fn presolve(model: Model, reading: &Reading, integers: bool, log: &Log, budget: &Budget) -> Result<Model, End> {
    let Model { program, unknowns, facts, link, mut removed } = model;
    let mut table = Table::new(program, &unknowns, facts, link, reading, integers, log);
    let mut merged = false;
    for _ in 0..ROUNDS {
        table.changes = 0;
        rows::simplify(&mut table, budget)?;
        columns::remove(&mut table, budget)?;
        if WORTH * table.changes <= table.rows.len() + unknowns.len() {
            if std::mem::replace(&mut merged, true) {
                break;
            }
            rows::simplify(&mut table, budget)?;
            rows::merge_parallel(&mut table, budget)?;
        }
    }
    for mut row in std::mem::take(&mut table.rows) {
        rewrite::update(&table, &mut row);
        if rows::check(&table, &mut row)? {
            table.rows.push(row);
        }
    }
    removed.push(std::mem::take(&mut table.removed).into());
    Ok(finish(table, removed, &reading.costs, budget)?)
}

fn finish(mut table: Table, removed: Vec<Rc<[Removed]>>, costs: &[Int], budget: &Budget) -> Result<Model, Stopped> {
    let mut objective = std::mem::take(&mut table.objective);
    rewrite::update(&table, &mut objective);
    let mut unknowns = table.unknowns.to_vec();
    unknowns.retain(|&unknown| matches!(table.columns[unknown as usize].state, State::Open));
    let (mut places, mut program, mut facts) = (vec![0; table.columns.len()], Program::default(), Vec::new());
    for (place, &unknown) in (0..).zip(&unknowns) {
        let column = &table.columns[unknown as usize];
        places[unknown as usize] = place;
        program.integer.push(column.integer);
        program.bounds.push(column.bounds.each_ref().map(|bound| Some(bound.as_ref()?.0.clone())));
        facts.push(column.bounds.each_ref().map(|bound| Some(bound.as_ref()?.1.clone())));
    }
    program.costs = vec![Int::ZERO; unknowns.len()];
    objective.entries.iter().for_each(|(at, cost)| program.costs[places[*at as usize] as usize] = cost.clone());
    for mut row in table.rows {
        budget.spend(50 + 5 * row.entries.len())?;
        facts.push([false, true].map(|upper| row.fact(upper, table.log)));
        program.bounds.push(row.sides.map(|side| Some(side?.value)));
        program.rows.add_list(row.entries.into_iter().map(|(unknown, value)| (places[unknown as usize], value)));
    }
    Ok(Model { program, unknowns, facts, link: link(objective, costs, table.log), removed })
}

/// The objective is kept as a row that leaves out the problem's own cost. Here that is put back.
fn link(objective: Row, costs: &[Int], log: &Log) -> Link {
    let Row { entries, sides: [_, side], scale, .. } = objective;
    let side = side.unwrap_or_default();
    if side.parts.is_empty() && scale.is_one() && entries.len() == costs.iter().filter(|cost| !cost.is_zero()).count() {
        return Link { scale, offset: side.value, fact: None };
    }
    let mut row: Vec<Int> = costs.iter().map(|cost| -(cost * scale.numerator())).collect();
    entries.iter().for_each(|(unknown, value)| row[*unknown as usize] += value * scale.denominator());
    let row = (0..).zip(row).filter(|entry| !entry.1.is_zero()).collect();
    let factor = Rational::from(scale.denominator().clone());
    let whole = Inequality { row, upper: true, bound: &side.value * &factor };
    let parts = side.parts.into_iter().map(|(multiplier, fact)| (multiplier * &factor, fact)).collect();
    let fact = log.sum(Multipliers::Exact(parts), Vec::new(), Conclusion::row(whole, false));
    Link { scale, offset: side.value, fact: Some(fact) }
}
