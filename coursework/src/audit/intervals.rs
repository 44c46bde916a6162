//! Lines that give an interval: the result of interval arithmetic, or of a contraction.

use farkas_problem::{Int, Rational, Sort, Term, Terms};
use farkas_solver::worked::{End, Interval};

use super::consequences::premises;
use super::expression::{self, Expression, Meaning, fresh, within};
use super::{Line, Sheet, steps, wrong};
use crate::input::unusable;
use crate::judge::units;
use crate::{Trouble, notation, polynomial};

/// One interval for an expression without names. An irrational end is rounded out to an integer. None if it has no value.
fn evaluate(expression: &Expression) -> Option<Interval> {
    match expression {
        Expression::Number(value) => Some(Interval::point(value.clone())),
        Expression::Interval(interval) => Some(interval.clone()),
        Expression::Power(base, exponent) => Some(evaluate(base)?.pow(*exponent)),
        Expression::Binary(operator, pair) => match (operator, evaluate(&pair[0])?, evaluate(&pair[1])?) {
            ('*', a, b) => Some(a.times(&b)),
            ('/', a, b) => Interval::hull(a.divided_by(&b)),
            (_, a, b) => Some(a.plus(&b.negated_if(*operator == '-'))),
        },
        Expression::Root(radicand) => {
            let radicand = evaluate(radicand)?;
            let natural = Interval { lower: Some(End::closed(Rational::ZERO)), upper: None };
            let Interval { lower, upper } =
                Interval::hull(radicand.roots(2).iter().filter_map(|piece| piece.meet(&natural)))?;
            let out = |end: Option<End>, square: &Option<End>, round: fn(&Rational) -> Int| {
                let is_exact =
                    |end: &End| square.as_ref().is_some_and(|square| square.value == &end.value * &end.value);
                end.map(|end| if is_exact(&end) { end } else { End::closed(round(&end.value).into()) })
            };
            Some(Interval {
                lower: out(lower, &radicand.lower, Rational::floor),
                upper: out(upper, &radicand.upper, Rational::ceil),
            })
        }
        Expression::Name(_) => Some(Interval::default()),
    }
}

fn within_any(terms: &mut Terms, number: Term, pieces: &[Interval]) -> Term {
    let cases: Vec<Term> = pieces.iter().map(|piece| within(terms, number, piece)).collect();
    terms.or(&cases)
}

/// Succeeds if the pieces go no farther than interval arithmetic, whose ends may be closed.
fn are_tight(sheet: &mut Sheet, expression: &Expression, pieces: &[Interval]) -> Result<(), Trouble> {
    let (exact, terms) = (Vec::from_iter(evaluate(expression)), &mut sheet.problem.terms);
    let close = |end: &Option<End>| end.as_ref().map(|end| End::closed(end.value.clone()));
    let closure: Vec<Interval> =
        exact.iter().map(|own| Interval { lower: close(&own.lower), upper: close(&own.upper) }).collect();
    let spare = fresh(terms, Sort::Real);
    let outside = [within_any(terms, spare, pieces), !within_any(terms, spare, &closure)];
    if sheet.solve(units(outside))?.is_none() {
        return Ok(());
    }
    let (terms, mut meaning) = (&mut sheet.problem.terms, Meaning::default());
    let value = expression.denote(terms, &mut meaning)?;
    let escapes = [meaning.definitions, meaning.guards, vec![!within_any(terms, value, &exact)]].concat();
    sheet.judge.rule_out(terms, units(escapes), "interval arithmetic has lost a value")?;
    wrong(format!("it is too wide: every value lies in {}", polynomial::union(&exact)))
}

pub(super) fn interval(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut subject, given) = premises(sheet, line.argument)?;
    let mut stated = line.body;
    if subject.is_empty() {
        let parts = ["=", "∈", "⊆", " in "].into_iter().find_map(|sign| line.body.rsplit_once(sign));
        let Some(parts) = parts else {
            return unusable("expected an expression before the colon, as in `interval x: [1, 2]`");
        };
        (subject, stated) = parts;
    }
    let stated = stated.replace(" or ", "∪").replace(" u ", "∪").replace(" U ", "∪");
    let pieces = expression::list(&stated, &['∪', ',', ';']).into_iter().map(expression::interval);
    let (expression, pieces) = (Expression::read(subject)?, pieces.collect::<Result<Vec<_>, _>>()?);
    if line.body.is_empty() {
        return unusable("expected an interval after the colon; the empty one is `empty`");
    }
    let is_pure = !expression.has(|part| matches!(part, Expression::Name(_)));
    let (terms, mut meaning) = (&mut sheet.problem.terms, Meaning::default());
    let (value, result) = (expression.denote(terms, &mut meaning)?, fresh(terms, Sort::Real));
    let escapes = vec![terms.equal(result, value), !within_any(terms, result, &pieces)];
    let (claim, question) = (units([!escapes[1]]), units([meaning.definitions, meaning.guards, escapes].concat()));
    if let Some(model) = sheet.solve([if is_pure { &[] } else { &given[..] }, &question].concat())? {
        let value = notation::value(&notation::value_in(&sheet.problem.terms, &model, result));
        let at = if is_pure { String::new() } else { format!(", at {}", sheet.show(&model)) };
        return wrong(format!("it leaves out the value {value}{at}"));
    }
    if !is_pure {
        if sheet.has_no_solution(&given)? {
            steps::from_some(sheet, &given, &claim, &question)?;
        }
        return Ok("it holds every value that is taken".into());
    }
    are_tight(sheet, &expression, &pieces)
        .map(|()| "it holds every value, and is no wider than interval arithmetic makes it".into())
}
