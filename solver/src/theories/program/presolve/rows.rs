//! What one row shows: that it is a bound, that it always holds, that it leaves its columns no choice, or that an
//! integer's coefficient is larger than it need be.

use farkas_problem::{Int, Rational};
use rustc_hash::FxHashMap;

use super::rewrite;
use super::table::{Activity, End, Row, Side, Table};
use crate::base::Budget;
use crate::base::numbers::float::approximate;
use crate::engines::float_simplex::program::float;
use crate::theories::program::log::{Cases, Conclusion, Inequality, Multipliers};

/// Each bound from a forcing row takes a sum as long as the row.
const LONGEST_FORCING: usize = 200;

pub fn simplify(table: &mut Table, budget: &Budget) -> Result<(), End> {
    for mut row in std::mem::take(&mut table.rows) {
        budget.spend(40 + 15 * row.entries.len())?;
        rewrite::update(table, &mut row);
        if check(table, &mut row)? && is_needed(table, &mut row)? {
            table.rows.push(row);
            continue;
        }
        table.changes += 1;
    }
    Ok(())
}

/// Whether the row still has entries. One that has none may be false, and so is one whose sides cross.
pub fn check(table: &Table, row: &mut Row) -> Result<bool, End> {
    let violated: &[usize] = match &row.sides {
        [Some(lower), Some(upper)] if lower.value > upper.value => &[0, 1],
        _ if !row.entries.is_empty() => return Ok(true),
        [Some(lower), _] if lower.value.is_positive() => &[0],
        [_, Some(upper)] if upper.value.is_negative() => &[1],
        _ => return Ok(false),
    };
    let sides = violated.iter().filter_map(|&side| row.sides[side].take());
    Err(table.contradiction(sides.flat_map(|mut side| std::mem::take(side.open())).collect()))
}

fn is_needed(table: &mut Table, row: &mut Row) -> Result<bool, End> {
    let log = table.log;
    if let [(unknown, _)] = row.entries[..] {
        for upper in [false, true] {
            if let Some((fact, side)) = row.fact(upper, log).zip(row.sides[usize::from(upper)].take()) {
                table.tighten(unknown, upper, side.value, || fact)?;
            }
        }
        return Ok(false);
    }
    let activity = table.activity(row);
    for upper in [false, true] {
        let Some(value) = row.sides[usize::from(upper)].as_ref().map(|side| side.value.clone()) else { continue };
        // How far the greatest or least value of the row is beyond this side, if that is not clearly of the other sign.
        let beyond = |greatest: bool, positive: bool| {
            let (end, sign) = (usize::from(greatest), if upper == positive { 1.0 } else { -1.0 });
            let near = sign * (activity.finite[end] - approximate(&value)) >= -activity.noise;
            let exact = (activity.infinite[end] == 0 && near).then(|| table.exact_activity(row, greatest))??;
            Some(if upper { exact - &value } else { &value - exact })
        };
        if let Some(excess) = beyond(!upper, true).filter(|excess| !excess.is_negative()) {
            force(table, row, upper, excess.is_positive())?;
            return Ok(true);
        } else if beyond(upper, false).is_some_and(|excess| !excess.is_positive()) {
            row.sides[usize::from(upper)] = None;
        }
    }
    if table.integers
        && let [Some(_), None] | [None, Some(_)] = &row.sides
    {
        strengthen(table, row, &activity);
    }
    Ok(row.sides.iter().any(Option::is_some))
}

/// The side can be met only with every column at one of its bounds, or not at all.
fn force(table: &mut Table, row: &mut Row, upper: bool, infeasible: bool) -> Result<(), End> {
    let Some(fact) = row.fact(upper, table.log) else { return Ok(()) };
    let cancelled: Vec<_> = row.entries.iter().map(|entry| table.cancel(entry, !upper)).collect();
    let parts = |skipped: usize, divisor: &Rational| {
        let others = cancelled.iter().enumerate().filter(|pair| pair.0 != skipped).filter_map(|pair| pair.1.clone());
        others.chain([(Rational::ONE, fact.clone())]).map(|(multiplier, fact)| (multiplier / divisor, fact)).collect()
    };
    if infeasible {
        return Err(table.contradiction(parts(usize::MAX, &Rational::ONE)));
    }
    let log = table.log;
    for (place, entry) in row.entries.iter().enumerate().take_while(|_| row.entries.len() <= LONGEST_FORCING) {
        let Some((value, _)) = table.extreme(entry, !upper).cloned() else { continue };
        let side = entry.1.is_positive() == upper;
        table.tighten(entry.0, side, value.clone(), || {
            let multipliers = Multipliers::Exact(parts(place, &entry.1.abs().into()));
            log.sum(multipliers, Vec::new(), Conclusion::row(Inequality::on(entry.0, side, value), false))
        })?;
    }
    Ok(())
}

/// If the row can be violated by at most d, an integer that takes one step back satisfies it with the coefficient d too.
/// The proof is a split on whether any of these integers takes a step.
fn strengthen(table: &mut Table, row: &mut Row, activity: &Activity) {
    let upper = row.sides[1].is_some();
    let (end, sign) = (usize::from(upper), Rational::from(if upper { 1 } else { -1 }));
    let Some(value) = row.sides[end].as_ref().map(|side| side.value.clone()) else { return };
    let rough = (activity.finite[end] - approximate(&value)).abs();
    let is_large = |entry: &(u32, Int)| table.column(entry.0).integer && float(&entry.1).abs() > 1.001 * rough;
    if activity.infinite[end] > 0 || !row.entries.iter().any(is_large) {
        return;
    }
    let Some(most) = table.exact_activity(row, upper).map(|extreme| ((extreme - &value) * &sign).ceil()) else {
        return;
    };
    let shrinks = |entry: &(u32, Int)| table.column(entry.0).integer && entry.1.abs() > most;
    let Some(largest) = row.entries.iter().filter(|entry| shrinks(entry)).map(|entry| entry.1.abs()).max() else {
        return;
    };
    let Some(old) = row.fact(upper, table.log) else { return };
    let bounds = row.entries.iter().filter_map(|entry| Some(table.cancel(entry, upper)?.1)).collect();
    let (mut steps, mut none, mut value) = (Vec::new(), Rational::ZERO, value);
    for entry in row.entries.iter_mut().filter(|entry| shrinks(entry)) {
        let Some((bound, _)) = table.extreme(entry, upper) else { continue };
        let back = Int::from(if entry.1.is_positive() == upper { -1 } else { 1 });
        let new = if entry.1.is_positive() { most.clone() } else { -&most };
        none += bound * Rational::from(back.clone());
        value -= bound * Rational::from(&entry.1 - &new);
        steps.push((entry.0, back));
        entry.1 = new;
    }
    table.log.grow(10 * row.entries.len());
    let fact = table.log.cases(Cases {
        splits: vec![Inequality { row: steps.into(), upper: true, bound: none }],
        sums: vec![(vec![(Rational::ONE, old)], vec![largest.into()]), (Vec::new(), vec![most.into()])],
        bounds,
        conclusion: Conclusion::row(
            Inequality { row: row.entries.as_slice().into(), upper, bound: value.clone() },
            false,
        ),
    });
    row.sides[end] = Some(Side::proved(value, fact));
    table.changes += 1;
}

/// Of rows with the same entries, the first takes the tightest sides.
pub fn merge_parallel(table: &mut Table, budget: &Budget) -> Result<(), End> {
    let mut first = FxHashMap::default();
    let firsts: Vec<usize> =
        table.rows.iter().enumerate().map(|(index, row)| *first.entry(&row.entries[..]).or_insert(index)).collect();
    for (index, first) in firsts.into_iter().enumerate() {
        budget.spend(40 + 5 * table.rows[index].entries.len())?;
        for upper in [false, true].into_iter().filter(|_| first != index) {
            let Some(side) = table.rows[index].sides[usize::from(upper)].take() else { continue };
            let kept = &mut table.rows[first].sides[usize::from(upper)];
            if kept.as_ref().is_none_or(|kept| kept.value != side.value && (side.value < kept.value) == upper) {
                *kept = Some(side);
            }
        }
    }
    table.rows.retain(|row| row.sides.iter().any(Option::is_some));
    Ok(())
}
