//! Lines that give a subtropical direction n: on the curve `x = ±a^n` the constraints hold for every large a.
//!
//! Beyond Cauchy's bound on the roots no polynomial in a changes its sign, so one point there tells what the verdict is.
//! The checker evaluates that point, and unless the degree is high, it also refutes that a later one differs.

use farkas_certificates::Value;
use farkas_problem::{Int, Rational, Sort, Term};
use farkas_solver::worked::{condition_of, primitive};
use rustc_hash::FxHashMap;

use super::expression::{apply, fresh};
use super::{Line, Sheet, conjunction, wrong};
use crate::input::{self, unusable};
use crate::judge::units;
use crate::page::markup::{formula, number};
use crate::system::conjuncts;
use crate::{Trouble, notation};

/// The largest entry of a direction in coprime integers.
const STEEPEST: i64 = 1000;
/// The highest degree in a at which the whole end of the curve is put to the checker.
const HIGHEST_DEGREE: i64 = 60;

/// Each variable with its exponent, and whether it is negative.
type Curve = Vec<(Term, i64, bool)>;

fn read_curve(sheet: &mut Sheet, negated: &str, text: &str) -> Result<Curve, Trouble> {
    let terms = &mut sheet.problem.terms;
    let negated = input::items(negated).map(|name| input::variable(terms, name)).collect::<Result<Vec<Term>, _>>()?;
    let (mut variables, mut entries) = (Vec::new(), Vec::new());
    let unnamed =
        text.strip_prefix('n').and_then(|rest| rest.trim_start().strip_prefix('=')).filter(|rest| rest.contains('('));
    for (variable, value) in input::assignment(terms, &sheet.variables, unnamed.unwrap_or(text))? {
        let Value::Number(value) = value else { return unusable("a direction is for variables that are numbers") };
        variables.push(variable);
        entries.push(value);
    }
    let entry = |(variable, exponent): (Term, Int)| match exponent.as_i64().filter(|small| small.abs() <= STEEPEST) {
        Some(exponent) => Ok((variable, exponent, negated.contains(&variable))),
        None => unusable(format!("in coprime integers, a direction has no entry above {STEEPEST}")),
    };
    variables.into_iter().zip(primitive(entries.iter()).0).map(entry).collect()
}

/// An integer beyond every root that an atom's polynomial has along the curve, and the highest degree there.
fn threshold(sheet: &Sheet, formula: Term, curve: &Curve) -> Result<(Rational, i64), Trouble> {
    let (terms, mut bound, mut degree) = (&sheet.problem.terms, Rational::from(2), 0);
    for atom in terms.reachable([formula]) {
        let Some((poly, _)) = condition_of(atom, terms, &sheet.judge.budget)? else { continue };
        let mut powers: FxHashMap<i64, Rational> = FxHashMap::default();
        for (monomial, factor) in poly.parts() {
            let (mut height, mut factor) = (0, factor.clone());
            for &(unknown, k) in monomial {
                let Some(&(_, exponent, negative)) = curve.iter().find(|entry| entry.0 == unknown) else {
                    return unusable(format!("the direction has no entry for {}", notation::term(terms, unknown)));
                };
                height += exponent * i64::from(k);
                factor = if negative && k % 2 == 1 { -factor } else { factor };
            }
            degree = degree.max(height.abs());
            *powers.entry(height).or_default() += factor;
        }
        let Some((_, leading)) = powers.iter().filter(|power| !power.1.is_zero()).max() else { continue };
        let largest = powers.values().map(|factor| (factor / leading).abs()).max().unwrap_or_default();
        bound = bound.max(Rational::from(largest.ceil()) + Rational::ONE);
    }
    Ok((bound, degree))
}

pub(super) fn direction(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (subject, negated) = line.argument.split_once("negating").unwrap_or((line.argument, ""));
    let (curve, given) = (read_curve(sheet, negated, line.body)?, sheet.given());
    let formula = match subject.trim().strip_prefix("for") {
        Some(text) => input::formulas(&mut sheet.problem.terms, text).map(|all| sheet.problem.terms.and(&all))?,
        None if subject.trim().is_empty() => conjunction(&mut sheet.problem.terms, &given),
        None => return unusable("expected `direction:`, or as in `direction for x*y > 1 negating x, y:`"),
    };
    let ((start, degree), terms) = (threshold(sheet, formula, &curve)?, &mut sheet.problem.terms);
    let (a, first) = (fresh(terms, Sort::Real), terms.number(start.clone()));
    let (mut on_curve, mut point) = (vec![terms.le(first, a)], Vec::new());
    for &(variable, exponent, negative) in &curve {
        let (sign, k) = (Rational::from(if negative { -1 } else { 1 }), exponent.unsigned_abs() as u32);
        let size = Rational::from(start.numerator().pow(k));
        point.push((variable, Value::Number(&sign * if exponent < 0 { size.inverse() } else { size })));
        let (power, sign) = (terms.product(&vec![a; k as usize]), terms.number(sign));
        let (left, right) = if exponent < 0 { ([variable, power], sign) } else { ([sign, power], variable) };
        let left = apply(terms, "*", left)?;
        on_curve.push(terms.equal(left, right));
    }
    let (model, parts) = (input::model(terms, point), conjuncts(terms, formula));
    let from = formula!("a = {}", number(&start));
    let mut failed = None;
    for part in [Term::TRUE].into_iter().chain(parts) {
        failed = failed.or(sheet.judge.first_failure(terms, units([part]), vec![model.clone()])?.map(|_| part));
    }
    if failed == Some(Term::TRUE) {
        return wrong("the curve leaves the integers");
    } else if degree <= HIGHEST_DEGREE {
        on_curve.push(failed.unwrap_or(!formula));
        sheet.judge.rule_out(terms, units(on_curve), "a sign changes beyond Cauchy's bound")?;
    }
    match failed {
        Some(part) => wrong(format!("on the curve, {} is false from {from} on", notation::term(terms, part))),
        None => Ok(format!("on the curve, the constraints hold from {from} on")),
    }
}
