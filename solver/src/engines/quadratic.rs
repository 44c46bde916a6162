//! Convex quadratic programs in exact arithmetic, by the primal active-set method. It holds some constraints as
//! equations and moves to the least point that they leave, so unlike an interior method it ends at the optimum itself.

use std::collections::BTreeMap;

use farkas_problem::Rational;

use crate::base::numbers::cost;
use crate::base::{Budget, Spent};

/// No entry is zero.
pub type Row = BTreeMap<usize, Rational>;

/// `row * x + constant <= 0`, or `= 0`.
pub struct Limit {
    pub row: Row,
    pub constant: Rational,
    pub is_equation: bool,
}

/// Minimises `x H x / 2 + slopes * x`, for a symmetric H that has [`squares`].
pub struct Quadratic {
    pub hessian: Vec<Row>,
    pub slopes: Vec<Rational>,
}

pub enum Least {
    At(Vec<Rational>),
    /// From any point within the limits, this direction stays within them and falls at a steady rate.
    Along(Vec<Rational>),
}

/// A degenerate vertex can make the method cycle, so it gives up after this many steps for each limit and variable.
const PATIENCE: usize = 20;

pub fn dot(row: &Row, vector: &[Rational]) -> Rational {
    Rational::dot(row.iter().map(|(&column, entry)| (entry, &vector[column])))
}

fn subtract(from: &mut Row, factor: &Rational, row: &Row, budget: &Budget) -> Spent {
    for (&column, entry) in row {
        budget.spend(8 * cost(factor.denominator(), entry.denominator()))?;
        let left = from.remove(&column).unwrap_or_default() - factor * entry;
        from.extend((!left.is_zero()).then_some((column, left)));
    }
    Ok(())
}

/// A vector x with `row * (x, 1) = 0` for each row, if there is one. Short rows go first, so bounds cause no fill.
fn solve(mut rows: Vec<Row>, width: usize, budget: &Budget) -> Spent<Option<Vec<Rational>>> {
    let mut pivots = Vec::new();
    while let Some(place) = (0..rows.len()).min_by_key(|&place| rows[place].len()) {
        budget.spend(rows.len())?;
        let mut row = rows.swap_remove(place);
        let Some((column, pivot)) = row.pop_first() else { continue };
        if column == width {
            return Ok(None);
        }
        row.values_mut().for_each(|entry| *entry /= &pivot);
        for other in &mut rows {
            other.remove(&column).map_or(Ok(()), |factor| subtract(other, &factor, &row, budget))?;
        }
        pivots.push((column, row));
    }
    let mut solution = vec![Rational::ZERO; width];
    solution.push(Rational::ONE);
    pivots.iter().rev().for_each(|(column, row)| solution[*column] = -dot(row, &solution));
    solution.pop();
    Ok(Some(solution))
}

/// `x H x` as a sum of positive weights times squares of rows, if it is never negative.
pub fn squares(mut hessian: Vec<Row>, budget: &Budget) -> Spent<Option<Vec<(Rational, Row)>>> {
    let mut found = Vec::new();
    for place in 0..hessian.len() {
        let mut row = std::mem::take(&mut hessian[place]);
        if row.is_empty() {
            continue;
        }
        let Some(weight) = row.get(&place).filter(|entry| entry.is_positive()).cloned() else { return Ok(None) };
        row.values_mut().for_each(|entry| *entry /= &weight);
        for (&other, entry) in row.range(place + 1..) {
            subtract(&mut hessian[other], &(entry * &weight), &row, budget)?;
        }
        found.push((weight, row));
    }
    Ok(Some(found))
}

impl Quadratic {
    pub fn gradient(&self, at: &[Rational]) -> Vec<Rational> {
        self.hessian.iter().zip(&self.slopes).map(|(row, slope)| dot(row, at) + slope).collect()
    }

    /// Starts from a point within the limits. Variables beyond those of the objective cost nothing.
    pub fn least(&self, limits: &[Limit], mut point: Vec<Rational>, budget: &Budget) -> Spent<Option<Least>> {
        let mut held: Vec<usize> = (0..limits.len()).filter(|&index| limits[index].is_equation).collect();
        for _ in 0..PATIENCE * (1 + limits.len() + point.len()) {
            let rows: Vec<&Row> = held.iter().map(|&index| &limits[index].row).collect();
            let Some((step, prices)) = self.step(&rows, &point, budget)? else { return Ok(None) };
            budget.spend(16 * limits.iter().map(|limit| limit.row.len()).sum::<usize>())?;
            let room = |(index, limit): (usize, &Limit)| {
                let rate = Some(dot(&limit.row, &step)).filter(Rational::is_positive)?;
                Some((-(dot(&limit.row, &point) + &limit.constant) / rate, index))
            };
            let blocked = limits.iter().enumerate().filter_map(room).min();
            match (blocked.filter(|(length, _)| prices.is_none() || *length < Rational::ONE), prices) {
                (Some((length, index)), _) => {
                    point.iter_mut().zip(&step).for_each(|(value, change)| *value += change * &length);
                    held.push(index);
                }
                (None, None) => return Ok(Some(Least::Along(step))),
                (None, Some(prices)) => {
                    point.iter_mut().zip(step).for_each(|(value, change)| *value += change);
                    let pulling = held
                        .iter()
                        .zip(&prices)
                        .filter(|(index, price)| price.is_negative() && !limits[**index].is_equation);
                    let Some(&freed) = pulling.map(|entry| entry.0).min() else { return Ok(Some(Least::At(point))) };
                    held.retain(|&index| index != freed);
                }
            }
        }
        Ok(None)
    }

    /// The step to the least point that keeps the rows, with their multipliers there. If there is no such point, a
    /// direction in which the objective falls for ever, and no multipliers.
    #[allow(clippy::type_complexity)]
    fn step(
        &self,
        rows: &[&Row],
        point: &[Rational],
        budget: &Budget,
    ) -> Spent<Option<(Vec<Rational>, Option<Vec<Rational>>)>> {
        let (count, width) = (point.len(), point.len() + rows.len());
        let mut system = self.hessian.clone();
        system.resize(count, Row::new());
        for (place, row) in (count..).zip(rows) {
            row.iter().for_each(|(&column, entry)| _ = system[column].insert(place, entry.clone()));
            system.push(Row::clone(row));
        }
        let gradient: Row = self.gradient(point).into_iter().enumerate().filter(|entry| !entry.1.is_zero()).collect();
        let mut stationary = system.clone();
        gradient.iter().for_each(|(&column, slope)| _ = stationary[column].insert(width, slope.clone()));
        if let Some(mut step) = solve(stationary, width, budget)? {
            let prices = step.split_off(count);
            return Ok(Some((step, Some(prices))));
        }
        system.push(gradient.into_iter().chain([(width, Rational::ONE)]).collect());
        Ok(solve(system, width, budget)?.map(|direction| (direction[..count].to_vec(), None)))
    }
}
