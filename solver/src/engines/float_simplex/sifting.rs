//! Sifting, for programs with far more columns than rows. Every pivot of the whole program prices all its columns, and
//! nearly all of them stay at zero. So a few are solved alone, and those that the dual values ask for are added in rounds.

use super::program::{Program, float, float_range};
use super::revised::{Limits, Outcome, Simplex, Status};
use super::sparse::Lines;
use crate::base::{Budget, Spent};

/// Sifting pays with this many columns for each row, and this many in all.
const SHAPE: usize = 10;
const WIDTH: usize = 5000;
/// The first columns for each row, and the most that a round adds for each.
const FIRST: usize = 2;
const ROUNDS: usize = 60;

/// A basis of the whole program that is optimal or near to it, if the program has the shape.
pub fn sift(program: &Program, budget: &Budget) -> Spent<Option<Vec<Status>>> {
    let (width, height) = (program.width(), program.rows.count());
    if width < WIDTH.max(SHAPE * height) {
        return Ok(None);
    }
    let (rows, costs): (_, Vec<f64>) = (program.float_rows(), program.costs.iter().map(float).collect());
    let (columns, bounds): (_, Vec<_>) = (rows.transposed(width, 0), program.bounds.iter().map(float_range).collect());
    // Only a column that rests at zero can be left out.
    let mut active: Vec<bool> = bounds[..width].iter().map(|&[lower, _]| lower != 0.0).collect();
    for row in rows.iter() {
        let price =
            |&(column, _): &(u32, f64)| (costs[column as usize] / columns[column as usize].len() as f64, column);
        activate(&mut active, row.iter().map(price).collect(), FIRST);
    }
    let (mut status, mut is_feasible) = ([vec![Status::Lower; width], vec![Status::Basic; height]].concat(), false);
    for _ in 0..ROUNDS {
        budget.spend(10 * rows.size())?;
        let variables: Vec<usize> = (0..width).filter(|&column| active[column]).chain(width..width + height).collect();
        let chosen = &variables[..variables.len() - height];
        let part: Lines<f64> = chosen.iter().map(|&column| columns[column].iter().copied()).collect();
        let mut simplex =
            Simplex::new(part.transposed(height, 0), &chosen.iter().map(|&at| costs[at]).collect::<Vec<_>>());
        variables.iter().enumerate().for_each(|(own, &variable)| simplex.set_bounds(own, bounds[variable]));
        simplex.set_basis(&variables.iter().map(|&variable| status[variable]).collect::<Vec<_>>());
        if is_feasible {
            simplex.improve(budget)?;
        }
        let outcome = simplex.solve(Limits::NONE, budget)?;
        variables.iter().zip(simplex.basis()).for_each(|(&variable, &own)| status[variable] = own);
        let (mut duals, weight) = (vec![0.0; height], f64::from(u8::from(outcome == Outcome::Optimal)));
        match outcome {
            Outcome::Optimal => (0..height).for_each(|row| duals[row] = simplex.reduced_cost(chosen.len() + row)),
            Outcome::Infeasible { variable, too_high } => {
                let sign = if too_high { 1.0 } else { -1.0 };
                simplex.inverse_row(variable).into_iter().for_each(|(row, value)| duals[row as usize] = sign * value);
            }
            _ => break,
        }
        is_feasible = outcome == Outcome::Optimal;
        let attraction = |column: usize| {
            let price: f64 = columns[column].iter().map(|&(row, value)| duals[row as usize] * value).sum();
            let reduced = weight * costs[column] - price;
            (reduced < -1e-9 * price.abs() - 1e-12).then_some((reduced, column as u32))
        };
        let wanted: Vec<_> = (0..width).filter(|&column| !active[column]).filter_map(attraction).collect();
        if wanted.is_empty() {
            break;
        }
        activate(&mut active, wanted, FIRST * height);
    }
    Ok(Some(status))
}

/// Takes this many of the columns, the cheapest first.
fn activate(active: &mut [bool], mut priced: Vec<(f64, u32)>, count: usize) {
    if priced.len() > count {
        priced.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
    }
    priced.iter().take(count).for_each(|&(_, column)| active[column as usize] = true);
}
