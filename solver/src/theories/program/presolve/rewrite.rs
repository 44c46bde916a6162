//! Taking the columns that were removed out of a row, and bringing it back to coprime integers.

use farkas_problem::{Int, Rational};

use super::table::{Row, State, Table};
use crate::base::numbers::primitive;

pub fn update(table: &Table, row: &mut Row) {
    let is_open = |entry: &(u32, Int)| matches!(table.column(entry.0).state, State::Open);
    let changed = !row.entries.iter().all(is_open);
    if changed {
        while row.entries.iter().any(|entry| matches!(table.column(entry.0).state, State::Substituted(_))) {
            substitute(table, row);
        }
        drop_fixed(table, row);
    }
    normalise(table, row);
}

fn substitute(table: &Table, row: &mut Row) {
    let mut terms: Vec<(u32, Rational)> = Vec::with_capacity(row.entries.len());
    for (unknown, value) in std::mem::take(&mut row.entries) {
        let State::Substituted(equation) = &table.column(unknown).state else {
            terms.push((unknown, value.into()));
            continue;
        };
        let factor = Rational::new(-value, equation.pivot.clone());
        let others = equation.entries.iter().filter(|entry| entry.0 != unknown);
        terms.extend(others.map(|(other, value)| (*other, &factor * Rational::from(value.clone()))));
        for (upper, side) in [false, true].into_iter().zip(&mut row.sides) {
            if let Some(side) = side {
                side.open().push((factor.abs(), equation.facts[usize::from(upper == factor.is_positive())].clone()));
                side.value += &factor * &equation.value;
            }
        }
    }
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += &later.1).is_some());
    terms.retain(|term| !term.1.is_zero());
    let (integers, factor) = primitive(terms.iter().map(|term| &term.1));
    row.entries = terms.iter().map(|term| term.0).zip(integers).collect();
    divide_sides(row, &factor);
}

fn drop_fixed(table: &Table, row: &mut Row) {
    let Row { entries, sides, .. } = row;
    entries.retain(|entry| {
        let State::Fixed(value) = &table.column(entry.0).state else { return true };
        for (upper, side) in [false, true].into_iter().zip(&mut *sides) {
            if let Some(side) = side {
                side.open().extend(table.cancel(entry, !upper));
                if !value.is_zero() {
                    side.value -= value * Rational::from(entry.1.clone());
                }
            }
        }
        false
    });
}

fn divide_sides(row: &mut Row, divisor: &Rational) {
    if !divisor.is_one() {
        row.scale = &row.scale / divisor;
        for side in row.sides.iter_mut().flatten() {
            side.value = &side.value / divisor;
            side.open().iter_mut().for_each(|part| part.0 = &part.0 / divisor);
        }
    }
}

/// A row starts with a positive coefficient, so that parallel rows are equal, and one over integers has whole sides.
fn normalise(table: &Table, row: &mut Row) {
    let common =
        row.entries.iter().try_fold(Int::ZERO, |all, entry| Some(all.gcd(&entry.1)).filter(|all| !all.is_one()));
    if let Some(common) = common.filter(|common| !common.is_zero()) {
        row.entries.iter_mut().for_each(|entry| entry.1 /= &common);
        divide_sides(row, &common.into());
    }
    if !row.scale.is_zero() || row.entries.is_empty() {
        return;
    }
    if row.entries[0].1.is_negative() {
        row.entries.iter_mut().for_each(|entry| entry.1 = -&entry.1);
        row.sides.reverse();
        row.sides.iter_mut().flatten().for_each(|side| side.value = -&side.value);
    }
    for upper in [false, true] {
        if let Some(side) = row.sides[usize::from(upper)].as_mut().filter(|side| !side.value.is_integer())
            && row.entries.iter().all(|entry| table.column(entry.0).integer)
        {
            side.open();
            side.value = if upper { side.value.floor() } else { side.value.ceil() }.into();
            row.conclude(upper, true, table.log);
        }
    }
}
