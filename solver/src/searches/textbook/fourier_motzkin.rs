//! Gaussian elimination of equations, then Fourier-Motzkin elimination, and a model by back-substitution.
//!
//! Each row carries its multipliers over the premises, so a contradiction is one Farkas step. Two kinds of redundant row
//! are dropped: the weaker of two parallel rows, and, by Chernikov's rule, one that combines more than k + 1
//! inequalities after k eliminations.

use std::collections::BTreeMap;

use farkas_problem::{Int, Linear, Rational, Relation, Term};
use rustc_hash::FxHashMap;

use crate::base::events::{Event, Inequality, rank};
use crate::base::numbers::primitive;
use crate::base::premise::{Finding, Point, Premise, refute, value_at};
use crate::base::{Context, Unknown};

/// The most coefficients and multipliers held at once. Elimination is doubly exponential, and memory is not.
const LARGEST: usize = 5_000_000;

/// An observer sees every pair combined and every row kept, as on paper, while there are at most this many rows.
const BY_HAND: usize = 24;

#[derive(Clone)]
struct Row {
    number: usize,
    form: Linear,
    relation: Relation,
    /// The multiplier of each premise, by its position.
    origin: Vec<(Rational, usize)>,
    /// The inequalities that were added up since the last fresh start, in ascending order.
    history: Vec<usize>,
}

/// `a * left + b * right`, of vectors sorted by their keys.
fn mix<K: Ord + Copy>(
    a: &Rational,
    left: &[(Rational, K)],
    b: &Rational,
    right: &[(Rational, K)],
) -> Vec<(Rational, K)> {
    let mut sum: BTreeMap<K, Rational> = left.iter().map(|(value, key)| (*key, value * a)).collect();
    right.iter().for_each(|(value, key)| *sum.entry(*key).or_default() += value * b);
    sum.into_iter().filter(|(_, value)| !value.is_zero()).map(|(key, value)| (value, key)).collect()
}

impl Row {
    fn coefficient(&self, unknown: Term) -> Option<&Rational> {
        self.form.parts.binary_search_by_key(&unknown, |part| part.1).ok().map(|place| &self.form.parts[place].0)
    }

    fn size(&self) -> usize {
        1 + self.form.parts.len() + self.origin.len()
    }

    fn shown(&self) -> Inequality {
        Inequality { number: self.number, form: self.form.clone(), relation: self.relation }
    }

    /// This row plus the multiple of the other that cancels the unknown. `made` counts the rows so far.
    fn cancel(&self, cx: &Context, other: &Row, unknown: Term, history: Vec<usize>, made: &mut usize) -> Row {
        let factor = self
            .coefficient(unknown)
            .zip(other.coefficient(unknown))
            .map_or(Rational::ZERO, |(mine, theirs)| -(mine / theirs));
        let parts = mix(&Rational::ONE, &self.form.parts, &factor, &other.form.parts);
        let form = Linear { parts, constant: &self.form.constant + &factor * &other.form.constant };
        let origin = mix(&Rational::ONE, &self.origin, &factor, &other.origin);
        let row = Row { number: *made, form, relation: self.relation.max(other.relation), origin, history };
        *made += 1;
        cx.observe(|| Event::Combined { row: row.shown(), parents: [self.number, other.number], factor });
        row
    }
}

fn rows_of(premises: &[Premise]) -> Vec<Row> {
    let row = |(place, premise): (usize, &Premise)| Row {
        number: place,
        form: premise.form.clone(),
        relation: premise.relation,
        origin: vec![(Rational::ONE, place)],
        history: vec![place],
    };
    premises.iter().enumerate().map(row).collect()
}

/// One step: constraints without the unknown, which hold exactly where it can be given a value.
pub fn eliminate(cx: &Context, premises: &[Premise], unknown: Term) -> Result<Vec<(Linear, Relation)>, Unknown> {
    let (mut bounds, mut rows): (Vec<Row>, Vec<Row>) =
        rows_of(premises).into_iter().partition(|row| row.coefficient(unknown).is_some());
    match bounds.iter().position(|row| row.relation == Relation::Eq).map(|place| bounds.remove(place)) {
        Some(equation) => rows.extend(bounds.iter().map(|row| row.cancel(cx, &equation, unknown, Vec::new(), &mut 0))),
        None => combine_pairs(cx, &bounds, unknown, usize::MAX, &mut rows, &mut 0)?,
    }
    Ok(rows.into_iter().map(|row| (row.form, row.relation)).collect())
}

pub fn solve(cx: &mut Context, premises: &[Premise]) -> Result<Finding, Unknown> {
    let mut rows = rows_of(premises);
    let (mut stages, mut eliminations, mut made) = (Vec::<(Term, Vec<Row>)>::new(), 0, rows.len());
    cx.observe(|| Event::Rows(premises.to_vec()));
    loop {
        if let Some(absurd) =
            rows.iter().find(|row| row.form.parts.is_empty() && !row.relation.holds(row.form.constant.sign()))
        {
            let sum = absurd.origin.iter().map(|(weight, place)| (weight.clone(), &premises[*place]));
            cx.observe(|| Event::Infeasible {
                sum: sum.clone().map(|(weight, premise)| (weight, premise.clone())).collect(),
                from_row: false,
            });
            let sum = sum.map(|(weight, premise)| (weight, &premise.reason));
            return Ok(Finding::Refuted(refute(cx.proof, sum, false)));
        }
        rows.retain(|row| !row.form.parts.is_empty());
        cx.budget.spend(rows.iter().map(Row::size).sum())?;
        if let Some((place, unknown)) = next_equation(cx, &rows) {
            let equation = rows.remove(place);
            cx.observe(|| Event::Eliminate { unknown, rows: vec![equation.shown()] });
            for row in rows.iter_mut().filter(|row| row.coefficient(unknown).is_some()) {
                cx.budget.spend(20 * (row.size() + equation.size()))?;
                *row = row.cancel(cx, &equation, unknown, row.history.clone(), &mut made);
            }
            stages.push((unknown, vec![equation]));
            continue;
        }
        let by_hand = cx.observer.is_some() && rows.len() <= BY_HAND;
        if !by_hand && drop_parallel(cx, &mut rows) {
            // Chernikov's rule is only valid while no other kind of row is dropped, so its count starts again.
            rows.iter_mut().enumerate().for_each(|(place, row)| row.history = vec![place]);
            eliminations = 0;
        }
        let Some(unknown) = chosen(cx, &rows).or_else(|| cheapest(&rows)) else {
            return Ok(Finding::Point(back_substitute(cx, &stages)));
        };
        eliminations += 1;
        let bounds: Vec<Row> = rows.extract_if(.., |row| row.coefficient(unknown).is_some()).collect();
        cx.observe(|| Event::Eliminate { unknown, rows: bounds.iter().map(Row::shown).collect() });
        combine_pairs(cx, &bounds, unknown, if by_hand { usize::MAX } else { eliminations + 1 }, &mut rows, &mut made)?;
        stages.push((unknown, bounds));
    }
}

/// The first unknown of these rows in the order that an exercise fixes.
fn chosen<'a>(cx: &Context, rows: impl IntoIterator<Item = &'a Row>) -> Option<Term> {
    let order = &cx.choices()?.eliminate;
    rows.into_iter().flat_map(|row| &row.form.parts).map(|part| part.1).min_by_key(|&unknown| rank(order, unknown))
}

/// The place of an equation, and the unknown to solve it for.
fn next_equation(cx: &Context, rows: &[Row]) -> Option<(usize, Term)> {
    let is_equation = |row: &&Row| row.relation == Relation::Eq;
    let first = rows.iter().find(is_equation)?;
    let unknown = chosen(cx, rows.iter().filter(is_equation)).unwrap_or(first.form.parts[0].1);
    Some((rows.iter().position(|row| is_equation(&row) && row.coefficient(unknown).is_some())?, unknown))
}

/// Keeps the strongest of each family of parallel rows. Returns whether any row was dropped.
fn drop_parallel(cx: &Context, rows: &mut Vec<Row>) -> bool {
    type Direction = Vec<(Int, Term)>;
    let mut strongest: FxHashMap<Direction, ((Rational, Relation), usize)> = FxHashMap::default();
    let mut keep = vec![true; rows.len()];
    for (place, row) in rows.iter().enumerate() {
        let (integers, scale) = primitive(row.form.parts.iter().map(|part| &part.0));
        let strength = (&row.form.constant / scale, row.relation);
        let direction = integers.into_iter().zip(row.form.parts.iter().map(|part| part.1)).collect();
        let known = strongest.entry(direction).or_insert((strength.clone(), place));
        if strength > known.0 {
            keep[std::mem::replace(known, (strength, place)).1] = false;
        } else {
            keep[place] = known.1 == place;
        }
    }
    cx.observe(|| {
        Event::Dropped(rows.iter().zip(&keep).filter(|entry| !entry.1).map(|entry| entry.0.number).collect())
    });
    let mut kept = keep.iter();
    rows.retain(|_| kept.next() == Some(&true));
    keep.contains(&false)
}

/// The unknown whose elimination adds the fewest rows; of those, the oldest.
fn cheapest(rows: &[Row]) -> Option<Term> {
    let mut counts: BTreeMap<Term, [i64; 2]> = BTreeMap::new();
    for (coefficient, unknown) in rows.iter().flat_map(|row| &row.form.parts) {
        counts.entry(*unknown).or_default()[usize::from(coefficient.is_positive())] += 1;
    }
    counts.into_iter().min_by_key(|(_, [lower, upper])| lower * upper - lower - upper).map(|(unknown, _)| unknown)
}

/// Adds the sum of each lower with each upper bound, unless its history is longer than allowed.
fn combine_pairs(
    cx: &Context,
    bounds: &[Row],
    unknown: Term,
    longest: usize,
    rows: &mut Vec<Row>,
    made: &mut usize,
) -> Result<(), Unknown> {
    let (upper, lower): (Vec<&Row>, Vec<&Row>) =
        bounds.iter().partition(|row| row.coefficient(unknown).is_some_and(Rational::is_positive));
    let mut size: usize = rows.iter().map(Row::size).sum();
    for (lower, upper) in lower.iter().flat_map(|lower| upper.iter().map(move |upper| (lower, upper))) {
        let mut history = [&lower.history[..], &upper.history].concat();
        history.sort_unstable();
        history.dedup();
        cx.budget.spend(history.len())?;
        if history.len() <= longest {
            let row = lower.cancel(cx, upper, unknown, history, made);
            cx.budget.spend(20 * row.size())?;
            size += row.size();
            rows.push(row);
        }
        if size > LARGEST {
            return Err(Unknown::GaveUp(format!("Fourier-Motzkin elimination has grown past {LARGEST} coefficients")));
        }
    }
    Ok(())
}

/// Gives each unknown, from the last eliminated to the first, a simple value in the range that its rows leave.
fn back_substitute(cx: &Context, stages: &[(Term, Vec<Row>)]) -> Point {
    let mut point = Point::default();
    for (unknown, rows) in stages.iter().rev() {
        let limits: Vec<(Rational, bool, Relation)> = rows
            .iter()
            .filter_map(|row| {
                row.coefficient(*unknown)
                    .map(|rate| (-value_at(&row.form, &point) / rate, rate.is_positive(), row.relation))
            })
            .collect();
        let fits = |value: &Rational| {
            limits.iter().all(|(limit, upper, relation)| {
                relation.holds(if *upper { value.cmp(limit) } else { limit.cmp(value) })
            })
        };
        let side = |upper: bool| {
            limits.iter().filter(move |limit| limit.1 == upper || limit.2 == Relation::Eq).map(|limit| &limit.0)
        };
        let (lower, upper) = (side(false).max(), side(true).min());
        let above = lower.into_iter().flat_map(|lower| [lower.ceil(), lower.floor() + Int::ONE]);
        let below = upper.into_iter().flat_map(|upper| [upper.floor(), upper.ceil() - Int::ONE]);
        let integers = [Int::ZERO].into_iter().chain(above).chain(below).map(Rational::from);
        let middle = || lower.zip(upper).map_or(Rational::ZERO, |(lower, upper)| (lower + upper) / Rational::from(2));
        let value = integers.filter(fits).min_by_key(Rational::abs).unwrap_or_else(middle);
        let is_strict = |end: &Rational| limits.iter().any(|limit| limit.0 == *end && limit.2 == Relation::Lt);
        cx.observe(|| {
            let limits = [lower, upper].map(|end| end.map(|end| (end.clone(), is_strict(end))));
            Event::Range { unknown: *unknown, limits, value: value.clone() }
        });
        point.insert(*unknown, value);
    }
    point
}
