//! Lines of virtual substitution: a set of test candidates, and the result of substituting one.
//!
//! The solver's rules say what a formula means at an infinity or beside a point. All else is put to the checker.

use farkas_certificates::Model;
use farkas_problem::{Rational, Sort, Term, Terms};
use farkas_solver::worked::holds_near;

use super::consequences::premises;
use super::expression::{self, Expression, Meaning, fresh, replaced};
use super::references::subset;
use super::steps::{only_vacuously, parts};
use super::{Line, Sheet, conjunction, wrong};
use crate::input::{self, quoted, unusable};
use crate::judge::{Clause, units};
use crate::{Trouble, notation};

/// The text without a last `+ eps` or `- eps`, and whether there was one and it was added.
fn without_epsilon<'a>(terms: &Terms, text: &'a str) -> (&'a str, Option<bool>) {
    let words = ["epsilon", "eps", "ε", "ϵ", "e"].into_iter().filter(|word| terms.find_symbol(word).is_none());
    let rest = words.filter_map(|word| text.strip_suffix(word)).map(str::trim_end).next();
    let parts = match rest {
        Some("") => Some(("", true)),
        rest => rest.and_then(|rest| Some((rest.strip_suffix(['+', '-', '−', '–'])?, rest.ends_with('+')))),
    };
    parts.map_or((text, None), |(rest, is_added)| (if rest.trim().is_empty() { "0" } else { rest }, Some(is_added)))
}

/// The formula at a candidate, without the variable. It means that wherever the meaning holds.
fn substituted(sheet: &mut Sheet, formula: Term, x: Term, text: &str, meaning: &mut Meaning) -> Result<Term, Trouble> {
    let terms = &mut sheet.problem.terms;
    let (place, side) = without_epsilon(terms, text.trim());
    // What lies to the left of a point, or at plus infinity, is the mirror image of what the rules know.
    let is_mirrored = expression::infinity(place).unwrap_or(side == Some(false));
    let sign = Rational::from(if is_mirrored { -1 } else { 1 });
    let image = terms.sum([(sign.clone(), x)]);
    let (formula, mut at) = (replaced(terms, formula, x, image)?, None);
    if expression::infinity(place).is_none() {
        let expression = Expression::read(place)?;
        let (value, own) = (expression.denote(terms, meaning)?, fresh(terms, Sort::Real));
        if expression.has(|part| matches!(part, Expression::Interval(_))) {
            return unusable(format!("expected a candidate such as `2 + eps`, not {}", quoted(text)));
        } else if terms.reachable(meaning.definitions.iter().copied().chain([value])).contains(&x) {
            return wrong(format!("the candidate {} still holds {}", quoted(text), notation::term(terms, x)));
        }
        let value = terms.sum([(sign, value)]);
        meaning.definitions.push(terms.equal(own, value));
        at = Some((own, side.is_some()));
    }
    Ok(holds_near(terms, &sheet.judge.budget, formula, x, at)?)
}

fn real_variable(terms: &mut Terms, name: &str) -> Result<Term, Trouble> {
    let variable = input::variable(terms, name)?;
    if terms.sort(variable) == Sort::Real {
        Ok(variable)
    } else {
        unusable(format!("{} is not a real variable", quoted(name)))
    }
}

pub(super) fn candidates(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (name, given) = premises(sheet, line.argument)?;
    if name.is_empty() {
        return unusable("expected the variable before the colon, as in `candidates x: -inf, 2 + eps`");
    }
    let x = real_variable(&mut sheet.problem.terms, name.strip_prefix("for ").unwrap_or(name))?;
    let name = notation::term(&sheet.problem.terms, x);
    if let Some(model) = missed(sheet, line, x, &given)? {
        return wrong(format!("{} is a solution, yet no candidate for {name} gives one there", sheet.show(&model)));
    }
    // Any list is complete for constraints without a solution, so there it must serve each of them.
    let alone = if sheet.has_no_solution(&given)? { parts(&sheet.problem.terms, &given) } else { Vec::new() };
    for part in alone {
        let terms = &sheet.problem.terms;
        if terms.reachable(part.iter().copied()).contains(&x)
            && missed(sheet, line, x, std::slice::from_ref(&part))?.is_some()
        {
            let shown = notation::listing(part.iter().map(|&own| notation::term(&sheet.problem.terms, own)));
            return only_vacuously(&format!(
                "the candidates miss a solution of {shown}; name the constraints with `from`"
            ));
        }
    }
    Ok(format!("wherever a value of {name} satisfies the constraints, one of the candidates does"))
}

/// A solution of the constraints at which no candidate of the line gives one.
fn missed(sheet: &mut Sheet, line: &Line, x: Term, given: &[Clause]) -> Result<Option<Model>, Trouble> {
    let formula = conjunction(&mut sheet.problem.terms, given);
    let mut all_fail = vec![formula];
    for text in expression::list(line.body, &[',', ';']) {
        let text = text.replace("+-", "±").replace("+/-", "±");
        for sign in ["+", "-"].into_iter().take(1 + usize::from(text.contains('±'))) {
            let mut meaning = Meaning::default();
            let holds = substituted(sheet, formula, x, &text.replace('±', sign), &mut meaning)?;
            all_fail.push(!sheet.problem.terms.and(&[meaning.guards, vec![holds]].concat()));
            all_fail.extend(meaning.definitions);
        }
    }
    sheet.solve(units(all_fail))
}

pub(super) fn substitute(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (argument, given) = premises(sheet, line.argument)?;
    let (choice, subject) = argument.split_once(" in ").map_or((argument, None), |parts| (parts.0, Some(parts.1)));
    let Some((name, candidate)) = choice.split_once('=') else {
        return unusable("expected the candidate before the colon, as in `substitute y = 2 + eps: x^2 > 0`");
    };
    let given = match subject {
        Some(text) => subset(&sheet.problem, input::items(text))
            .or_else(|_| input::formulas(&mut sheet.problem.terms, text).map(units))?,
        None => given,
    };
    let (terms, mut meaning) = (&mut sheet.problem.terms, Meaning::default());
    let (x, formula, stated) =
        (real_variable(terms, name)?, conjunction(terms, &given), input::formulas(terms, line.body)?);
    let (stated, others) =
        (terms.and(&stated), Vec::from_iter(sheet.variables.iter().copied().filter(|&own| own != x)));
    if terms.reachable([stated]).contains(&x) {
        return wrong(format!("{} is substituted, but still stands in the line", notation::term(terms, x)));
    }
    let holds = substituted(sheet, formula, x, candidate, &mut meaning)?;
    if sheet.solve(units([&meaning.definitions[..], &meaning.guards].concat()))?.is_none() {
        return wrong(format!("the candidate {} exists nowhere", quoted(candidate)));
    }
    for (truth, [line_is, formula_is]) in [(true, ["true", "fail"]), (false, ["false", "hold"])] {
        let differs = [stated.negated_if(!truth), holds.negated_if(truth)];
        if let Some(model) = sheet.solve(units([&meaning.definitions[..], &meaning.guards, &differs].concat()))? {
            let at = notation::assignment(&sheet.problem.terms, &model, &others);
            let at = if others.is_empty() { at } else { format!("at {at} ") };
            return wrong(format!("{at}the line is {line_is}, yet the constraints {formula_is} at the candidate"));
        }
    }
    Ok("it holds exactly where the constraints hold at the candidate".into())
}
