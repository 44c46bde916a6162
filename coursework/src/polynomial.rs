//! The textbook's notation for polynomials, conditions on their signs, and intervals.

use std::cmp::{Ordering, Reverse};

use farkas_problem::{Op, Rational, Term, Terms};
use farkas_solver::approximate;
use farkas_solver::worked::{Condition, Enclosure, End, Interval, Monomial, Signs, Sparse};

use crate::notation;
use crate::page::markup::{formula, math, number};

pub fn monomial(terms: &Terms, monomial: &[(Term, u32)]) -> String {
    let mut factors = monomial.to_vec();
    notation::sort_naturally(terms, &mut factors, |factor| factor.0);
    // Virtual substitution may take a power for an unknown.
    let base = |unknown: Term, exponent: u32| match terms.op(unknown) {
        Op::Product if exponent > 1 => formula!("({})", notation::term(terms, unknown)),
        _ => notation::operand(terms, unknown),
    };
    notation::product(factors.into_iter().map(|(unknown, exponent)| (base(unknown, exponent), exponent)))
}

/// By falling degree, and then in the order of a dictionary.
pub fn ordered<'a>(terms: &Terms, poly: &'a Sparse) -> Vec<(&'a Monomial, &'a Rational)> {
    let mut unknowns = Vec::from_iter(poly.unknowns());
    notation::sort_naturally(terms, &mut unknowns, |&unknown| unknown);
    let mut parts: Vec<_> = poly.parts().collect();
    parts.sort_by_cached_key(|part| {
        let exponents: Vec<u32> = unknowns.iter().map(|&unknown| exponent(part.0, unknown)).collect();
        Reverse((exponents.iter().sum::<u32>(), exponents))
    });
    parts
}

pub fn exponent(monomial: &[(Term, u32)], unknown: Term) -> u32 {
    monomial.iter().find(|factor| factor.0 == unknown).map_or(0, |factor| factor.1)
}

pub fn show(terms: &Terms, poly: &Sparse) -> String {
    notation::sum(ordered(terms, poly).into_iter().map(|(power, factor)| (factor.clone(), monomial(terms, power))))
}

/// That a polynomial has one of some signs, with the constant on the right and no minus at the start.
pub fn signed(terms: &Terms, poly: &Sparse, signs: Signs) -> String {
    let mirrored = ordered(terms, poly).first().is_some_and(|first| first.1.is_negative());
    let (poly, signs) = (if mirrored { poly.negated() } else { poly.clone() }, signs.mirrored_if(mirrored));
    let relation = match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|sign| signs.has(sign)) {
        [true, false, false] => "<",
        [true, true, false] => "≤",
        [false, true, false] => "=",
        [false, true, true] => "≥",
        [false, false, true] => ">",
        [true, false, true] => "≠",
        [truth, ..] => return truth.to_string(),
    };
    let constant = poly.offset();
    formula!("{} {relation} {}", show(terms, &poly.minus(&constant.clone().into())), number(&-constant))
}

pub fn condition(terms: &Terms, (poly, sign): &Condition) -> String {
    signed(terms, poly, (*sign).into())
}

/// Each end comes with whether it is open. One that is left out is infinite.
pub fn between([lower, upper]: [Option<(String, bool)>; 2]) -> String {
    let (low, low_is_open) = lower.unwrap_or(("−∞".into(), true));
    let (high, high_is_open) = upper.unwrap_or(("∞".into(), true));
    formula!("{}{low}, {high}{}", if low_is_open { '(' } else { '[' }, if high_is_open { ')' } else { ']' })
}

/// Long ends are rounded.
pub fn interval(interval: &Interval) -> String {
    let end = |End { value, open }: &End| {
        (if value.denominator().bits() > 10 { rounded(approximate(value)) } else { number(value) }, *open)
    };
    if interval.is_empty() {
        math("∅")
    } else {
        between([&interval.lower, &interval.upper].map(|own| own.as_ref().map(end)))
    }
}

pub fn union(pieces: &[Interval]) -> String {
    math(if pieces.is_empty() { "∅".into() } else { pieces.iter().map(interval).collect::<Vec<_>>().join(" ∪ ") })
}

fn rounded(value: f64) -> String {
    let is_plain = (1e-2..1e9).contains(&value.abs());
    formula!("≈{}", if is_plain { format!("{value:.4}") } else { format!("{value:.3e}") }.replace('-', "−"))
}

pub fn middle([low, high]: &Enclosure) -> f64 {
    approximate(low).midpoint(approximate(high))
}

/// A rational number exactly, and any other to four places.
pub fn enclosed(enclosure: &Enclosure) -> String {
    if enclosure[0] == enclosure[1] { number(&enclosure[0]) } else { rounded(middle(enclosure)) }
}

/// `x = 1`, or `x ≈ 1.4142`.
pub fn located(terms: &Terms, unknown: Term, enclosure: &Enclosure) -> String {
    let value = enclosed(enclosure);
    let right = if value.contains('≈') { value.replace('≈', "≈ ") } else { format!("= {value}") };
    formula!("{} {right}", notation::term(terms, unknown))
}
