//! Lines that isolate or count real roots: those of a polynomial, or the solutions of a problem in one variable.

use farkas_problem::{Rational, Sort, Term, Terms};
use farkas_solver::worked::{End, Interval};

use super::expression::{self, fresh, replaced, within};
use super::{Line, Sheet, wrong};
use crate::input::{self, unusable};
use crate::judge::units;
use crate::system::System;
use crate::{Judge, Trouble, notation, polynomial};

/// Counting gives up on roots that this many bisections do not separate.
const DEEPEST: usize = 200;

/// The roots are the values of the variable that satisfy the formula.
struct Roots<'a> {
    judge: &'a Judge,
    terms: Terms,
    variable: Term,
    formula: Term,
}

impl<'a> Roots<'a> {
    /// Reads `of POLYNOMIAL` and `in INTERVAL`, each of which may be left out.
    fn read(sheet: &Sheet<'a>, argument: &str) -> Result<Roots<'a>, Trouble> {
        let padded = format!(" {argument}");
        let (subject, range) = padded.rsplit_once(" in ").unwrap_or((&padded, "(-inf, inf)"));
        let (mut terms, formula) = if let Some(text) = subject.trim().strip_prefix("of") {
            let mut terms = System::over(sheet.variables.iter().map(|&own| sheet.problem.terms.show(own))).terms;
            let (own, zero) = (input::term(&mut terms, text)?, terms.number(Rational::ZERO));
            let formula = if terms.sort(own) == Sort::Bool { own } else { terms.equal(own, zero) };
            (terms, formula)
        } else if subject.trim().is_empty() {
            let mut terms = sheet.problem.terms.clone();
            let formula = super::conjunction(&mut terms, &sheet.given());
            (terms, formula)
        } else {
            return unusable("expected `roots:`, or as in `roots of x^2 - 2 in (0, 4):`");
        };
        let variable = match notation::variables_below(&terms, [formula])[..] {
            [only] if terms.sort(only).is_number() => only,
            _ => return unusable("roots need exactly one variable; name a polynomial, as in `roots of x^2 - 2:`"),
        };
        let both = [formula, within(&mut terms, variable, &expression::interval(range)?)];
        Ok(Roots { judge: sheet.judge, formula: terms.and(&both), terms, variable })
    }

    /// A root that meets the conditions, as text.
    fn find(&mut self, conditions: &[Term]) -> Result<Option<String>, Trouble> {
        let model = self.judge.solve(&mut self.terms, units([&[self.formula], conditions].concat()))?;
        Ok(model.map(|model| notation::assignment(&self.terms, &model, &[self.variable])))
    }

    /// How many there are in an interval, where 2 stands for any more than one.
    fn few(&mut self, interval: &Interval) -> Result<usize, Trouble> {
        let inside = within(&mut self.terms, self.variable, interval);
        if self.find(&[inside])?.is_none() {
            return Ok(0);
        }
        let terms = &mut self.terms;
        let (second, both) = (fresh(terms, terms.sort(self.variable)), terms.and(&[self.formula, inside]));
        let another = [inside, replaced(terms, both, self.variable, second)?, terms.lt(self.variable, second)];
        Ok(1 + usize::from(self.find(&another)?.is_some()))
    }

    fn count(&mut self, interval: Interval, depth: usize) -> Result<usize, Trouble> {
        match self.few(&interval)? {
            2 if depth == DEEPEST => return Err(Trouble::Undecided("bisection does not separate the roots".into())),
            2 => {}
            few => return Ok(few),
        }
        let outwards = |end: &End| (end.value.abs() + Rational::ONE) * Rational::from(4);
        let beyond = interval.lower.as_ref().map(outwards).or(interval.upper.as_ref().map(|end| -outwards(end)));
        let value = interval.middle().or(beyond).unwrap_or_default();
        let below = Interval { lower: interval.lower, upper: Some(End::closed(value.clone())) };
        let above = Interval { lower: Some(End { value, open: true }), upper: interval.upper };
        Ok(self.count(below, depth + 1)? + self.count(above, depth + 1)?)
    }
}

pub(super) fn count(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut roots, stated) = (Roots::read(sheet, line.argument)?, input::number(line.body)?);
    let count = roots.count(Interval::default(), 0)?;
    let reason = format!("the number of distinct real roots is {count}");
    if stated == Rational::from(count as i64) { Ok(reason) } else { wrong(reason) }
}

pub(super) fn isolate(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut roots, mut earlier) = (Roots::read(sheet, line.argument)?, Term::FALSE);
    for text in expression::list(line.body, &[',', ';']) {
        let interval = expression::interval(text)?;
        let (inside, shown) = (within(&mut roots.terms, roots.variable, &interval), polynomial::interval(&interval));
        match roots.few(&interval)? {
            0 => return wrong(format!("{shown} holds no root")),
            2 => return wrong(format!("{shown} holds more than one root")),
            _ => {}
        }
        if let Some(root) = roots.find(&[inside, earlier])? {
            return wrong(format!("{shown} and an earlier interval both hold {root}"));
        }
        earlier = roots.terms.or(&[earlier, inside]);
    }
    match roots.find(&[!earlier])? {
        Some(root) => wrong(format!("no interval holds {root}")),
        None => Ok("each interval holds exactly one root, and each root is in exactly one".into()),
    }
}
