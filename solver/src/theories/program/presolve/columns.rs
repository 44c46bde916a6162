//! Removing columns: one that no row holds back goes to its bound, and one that an equation defines is substituted.

use farkas_problem::{Int, Rational};

use super::rewrite;
use super::table::{Activity, Equation, Row, Side, State, Table};
use crate::base::numbers::float::approximate;
use crate::base::{Budget, Spent};
use crate::engines::float_simplex::program::float;
use crate::theories::program::model::Removed;

/// Exact solves are quick while coefficients fit in a word, so substitution may not make them longer than this.
const COEFFICIENT_BITS: u64 = 48;
/// Nor may the substitutions of one round multiply a row by more than this.
const DENOMINATOR_BITS: u64 = 12;
/// A pivot is at least this share of its row's largest entry.
const THRESHOLD: f64 = 1e-3;

/// How a column is used, by the rows and the objective.
#[derive(Clone, Default)]
struct Use {
    rows: usize,
    has_cost: bool,
    /// Whether anything objects to a move downwards, and to one upwards.
    locked: [bool; 2],
    /// Of its entries.
    gcd: Int,
    /// Of the longest entry in any of its rows.
    bits: u64,
    /// It has a variable bound, which cuts rely on.
    is_switched: bool,
    /// It is in an equation that was picked in this round.
    is_taken: bool,
}

fn uses(table: &Table, budget: &Budget) -> Spent<Vec<Use>> {
    let mut uses = vec![Use::default(); table.columns.len()];
    for row in table.rows.iter().chain([&table.objective]) {
        budget.spend(20 + 20 * row.entries.len())?;
        let bits = row.entries.iter().map(|entry| entry.1.bits()).max().unwrap_or(0);
        let is_pair = row.entries.len() == 2 && row.entries.iter().any(|entry| table.column(entry.0).integer);
        for (unknown, value) in &row.entries {
            let own = &mut uses[*unknown as usize];
            own.rows += usize::from(row.scale.is_zero());
            own.has_cost |= !row.scale.is_zero();
            for (upper, _) in [false, true].into_iter().zip(&row.sides).filter(|side| side.1.is_some()) {
                own.locked[usize::from(value.is_positive() == upper)] = true;
            }
            if !own.gcd.is_one() {
                own.gcd = own.gcd.gcd(value);
            }
            own.bits = own.bits.max(bits);
            own.is_switched |= is_pair;
        }
    }
    Ok(uses)
}

pub fn remove(table: &mut Table, budget: &Budget) -> Spent {
    let mut objective = std::mem::take(&mut table.objective);
    rewrite::update(table, &mut objective);
    table.objective = objective;
    let mut uses = uses(table, budget)?;
    for &unknown in table.unknowns {
        let (column, locked) = (table.column(unknown), uses[unknown as usize].locked);
        let free = (0..2).filter(|&side| !locked[side]).find_map(|side| column.bounds[side].as_ref());
        let unused = (locked == [false; 2]).then_some(Rational::ZERO);
        if let Some(value) = free.map(|bound| bound.0.clone()).or(unused) {
            table.fix(unknown, value);
        }
    }
    let mut common = Int::ONE;
    for index in 0..table.rows.len() {
        if let Some((place, multiple)) = pivot(table, &table.rows[index], &uses, &common) {
            table.rows[index].entries.iter().for_each(|entry| uses[entry.0 as usize].is_taken = true);
            substitute(table, index, place);
            common = multiple;
        }
    }
    Ok(())
}

/// The place in the row of the best column to substitute, and the round's common denominator with it.
fn pivot(table: &Table, row: &Row, uses: &[Use], common: &Int) -> Option<(usize, Int)> {
    if !row.is_equation() || !row.entries.iter().all(|entry| matches!(table.column(entry.0).state, State::Open)) {
        return None;
    }
    let (length, activity) = (row.entries.len(), table.activity(row));
    let value = approximate(&row.sides[0].as_ref()?.value);
    let largest = row.entries.iter().map(|entry| float(&entry.1).abs()).fold(0.0, f64::max);
    let integral = row.entries.iter().all(|entry| table.column(entry.0).integer);
    let rate = |(place, entry): (usize, &(u32, Int))| {
        let (column, own, size) = (table.column(entry.0), &uses[entry.0 as usize], float(&entry.1).abs());
        if column.frozen || own.is_taken || (column.integer && !(integral && size == 1.0)) {
            return None;
        }
        let is_slack = own.rows == 1 && !own.has_cost;
        let is_sparse = (own.rows - 1) * (length - 1) <= own.rows + length && (!own.is_switched || column.integer);
        let pays = length == 2 || (is_sparse && is_implied(table, entry, &activity, value));
        let is_stable =
            size >= THRESHOLD * largest && own.bits as f64 + (largest / size).log2() < COEFFICIENT_BITS as f64;
        if !(is_slack || (pays && is_stable)) {
            return None;
        }
        let multiple = common.lcm(&(entry.1.abs() / entry.1.gcd(&own.gcd)));
        (multiple.bits() <= DENOMINATOR_BITS).then_some((own.rows, place, multiple))
    };
    row.entries.iter().enumerate().filter_map(rate).min().map(|(_, place, multiple)| (place, multiple))
}

/// Whether the equation seems to keep the entry's column within its bounds, so that no row need stay for them.
fn is_implied(table: &Table, entry: &(u32, Int), activity: &Activity, value: f64) -> bool {
    let range = table.range(entry);
    [(0, 1, -1.0), (1, 0, 1.0)].into_iter().all(|(end, other, sign)| {
        let own = if range[other].is_finite() { range[other] } else { 0.0 };
        let is_finite = activity.infinite[other] == u32::from(range[other].is_infinite());
        let implied = value - (activity.finite[other] - own);
        range[end].is_infinite() || (is_finite && sign * (implied - range[end]) <= activity.noise)
    })
}

/// The equation's place goes to a row for the column's bounds, which is then rewritten like any other.
fn substitute(table: &mut Table, index: usize, place: usize) {
    let mut row = std::mem::take(&mut table.rows[index]);
    let facts = [false, true].map(|upper| row.fact(upper, table.log).expect("an equation has two sides"));
    let ((unknown, pivot), [lower, _]) = (row.entries[place].clone(), row.sides);
    let value = lower.unwrap_or_default().value;
    let rest = row.entries.iter().filter(|entry| entry.0 != unknown).cloned().collect();
    table.removed.push(Removed { unknown, value: value.clone(), rest, divisor: pivot.clone() });
    let column = &mut table.columns[unknown as usize];
    let sides = column.bounds.clone().map(|bound| bound.map(|(value, fact)| Side::proved(value, fact)));
    column.state = State::Substituted(Box::new(Equation { entries: row.entries, pivot, value, facts }));
    table.rows[index] = Row { entries: vec![(unknown, Int::ONE)], sides, scale: Rational::ZERO };
    table.changes += 1;
}
