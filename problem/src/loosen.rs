//! `--loosen`: the problem that a floating-point solver really answers. `spec/formats.md` says what moves.

use rustc_hash::FxHashMap;

use crate::{Assertion, Format, Op, Problem, Rational, ReadError, Sort, Term, Terms};

/// Replaces each assertion by a weaker one, and each equation by its two sides.
pub(crate) fn loosen(problem: &mut Problem, size: &Rational, typed: &str) -> Result<(), ReadError> {
    if matches!(problem.format, Format::SmtLib | Format::Dimacs) {
        return Err(ReadError::new(0, 0, "--loosen is for the rows and bounds of a program, and this file has none"));
    }
    let terms = &mut problem.terms;
    let mut weaker: FxHashMap<Term, Term> = FxHashMap::default();
    for term in terms.all().filter(|&term| matches!(terms.op(term), Op::And | Op::Or)).collect::<Vec<Term>>() {
        let mut args = terms.args(term).to_vec();
        for arg in &mut args {
            let sides = weaker.get(arg).map_or_else(|| sides(terms, *arg, size, true), |&known| vec![known]);
            *arg = terms.and(&sides);
        }
        weaker.insert(term, terms.build(terms.op(term).clone(), &args));
    }
    for assertion in std::mem::take(&mut problem.assertions) {
        let (literal, part) = (assertion.clause[0], assertion.label.as_ref().and_then(|label| label.part.as_deref()));
        let may_be_bound = matches!(part, Some("lower" | "upper")) || problem.format == Format::Ineq;
        let sides =
            weaker.get(&literal).map_or_else(|| sides(terms, literal, size, may_be_bound), |&known| vec![known]);
        for (&side, name) in sides.iter().zip(["min", "max"]) {
            let mut side = Assertion { clause: [side].into(), ..assertion.clone() };
            if let Some(label) = side.label.as_mut().filter(|_| sides.len() == 2) {
                label.part = Some(format!("{}{name}", part.unwrap_or("")));
            }
            problem.assertions.push(side);
        }
    }
    problem.loosened = Some(typed.to_owned());
    terms.admit().map_err(|cause| ReadError::new(0, 0, cause))
}

/// The one or two literals that take the place of a comparison. Anything else stays, and so does an integer's bound.
fn sides(terms: &mut Terms, literal: Term, size: &Rational, may_be_bound: bool) -> Vec<Term> {
    let Some((form, _)) = terms.constraint(literal).filter(|_| !literal.is_negated()) else { return vec![literal] };
    let (a, b) = (terms.args(literal)[0], terms.args(literal)[1]);
    let bounds =
        |x, limit| terms.variable_name(x).is_some() && terms.sort(x) == Sort::Int && terms.as_number(limit).is_some();
    if may_be_bound && (bounds(a, b) || bounds(b, a)) {
        return vec![literal];
    }
    let slack = terms.number(size * form.constant.abs().max(Rational::ONE));
    let pairs = if *terms.op(literal) == Op::Eq { &[(b, a), (a, b)][..] } else { &[(a, b)] };
    let at_most = |&(low, high): &(Term, Term)| {
        let upwards = terms.as_number(high).is_some();
        let (limit, sign) = if upwards { (high, Rational::ONE) } else { (low, -Rational::ONE) };
        let moved = terms.sum([(Rational::ONE, limit), (sign, slack)]);
        if upwards { terms.le(low, moved) } else { terms.le(moved, high) }
    };
    pairs.iter().map(at_most).collect()
}
