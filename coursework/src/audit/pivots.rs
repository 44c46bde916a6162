//! Lines that follow a run of the simplex. The sheet chooses the pivots, and the solver's tableau carries them out.

use farkas_problem::{Linear, Rational, Relation, Sort, Term};
use farkas_solver::worked::{Delta, gain};

use super::dictionary::Dictionary;
use super::tableau::{carry_out, view};
use super::{Line, Sheet, names, standard, wrong};
use crate::choice::Convention;
use crate::input::{self, quoted, unusable};
use crate::page::markup::formula;
use crate::slacks::{Variable, delta};
use crate::system::System;
use crate::{Trouble, notation};

fn place(view: &[Variable], text: &str) -> Result<usize, Trouble> {
    let found = view.iter().position(|variable| variable.name == input::name(text));
    let names = || notation::commas(view.iter().map(Variable::shown));
    found.map_or_else(|| unusable(format!("the tableau has no {}; its variables are {}", quoted(text), names())), Ok)
}

/// The tableau after the sheet's pivots so far, with a row for the objective as it was typed.
fn dictionary(sheet: &mut Sheet) -> Result<Dictionary, Trouble> {
    let (view, terms) = (view(sheet)?, &sheet.problem.terms);
    let mut system = System::over(view.iter().map(|variable| variable.name.clone()));
    let is_hidden = |variable: &Variable| {
        sheet.tableau.as_ref().is_some_and(|own| own.slacks.is_hidden(terms, &own.choices, variable))
    };
    let copied = |system: &mut System, parts: &[(Rational, Term)]| -> Vec<(Rational, Term)> {
        parts
            .iter()
            .map(|(factor, unknown)| (factor.clone(), system.terms.variable(&terms.show(*unknown), Sort::Real)))
            .collect()
    };
    let (mut rows, mut places, columns) = (Vec::new(), Vec::new(), system.variables.clone());
    for (variable, &own) in view.iter().zip(&columns) {
        let (definition, value) = (copied(&mut system, &variable.column.form), &variable.column.value.real);
        system.rows.push((system.terms.linear(definition.into_iter().chain([(-Rational::ONE, own)])), Relation::Eq));
        if is_hidden(variable) {
            system.rows.push((Linear { parts: vec![(Rational::ONE, own)], constant: -value }, Relation::Eq));
        }
        let Some(entries) = &variable.column.row else {
            places.push((own, value.clone()));
            continue;
        };
        let (hidden, shown): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| is_hidden(&view[entry.1]));
        let constant = Rational::dot(hidden.iter().map(|entry| (&entry.0, &view[entry.1].column.value.real)));
        let form = system.terms.linear(shown.iter().map(|entry| (entry.0.clone(), columns[entry.1])));
        rows.push((own, Linear { constant, ..form }));
    }
    let mut dictionary = Dictionary { system, rows, places, optional: Vec::new() };
    let name = names::objective(terms);
    if let Some(objective) = sheet.objective().filter(|_| view.iter().all(|variable| variable.name != name)) {
        let typed = terms.linear([(Rational::ONE, objective.term)]);
        let parts = copied(&mut dictionary.system, &typed.parts);
        dictionary.define(name, &Linear { parts, ..typed });
    }
    Ok(dictionary)
}

/// How fast a variable changes with a non-basic one.
fn rate(view: &[Variable], of: usize, with: usize) -> Rational {
    let entry = view[of].column.row.iter().flatten().find(|entry| entry.1 == with);
    entry.map_or(Rational::from(i64::from(of == with)), |entry| entry.0.clone())
}

/// Whether a non-basic variable must rise to improve the objective. None while a bound is violated, or without one.
fn improves_upwards(sheet: &Sheet, view: &[Variable], moving: usize) -> Option<Result<bool, Trouble>> {
    let gain = gain(&sheet.problem.terms, sheet.problem.queries[0].objectives.first().copied())?;
    view.iter().all(|variable| variable.violation().is_none()).then_some(())?;
    let part = |(factor, unknown): &(Rational, Term)| {
        Some(factor * rate(view, view.iter().position(|variable| variable.column.owner == Some(*unknown))?, moving))
    };
    let slope = gain.iter().filter_map(part).fold(Rational::ZERO, |all, part| all + part);
    let (upwards, moving) = (slope.is_positive(), &view[moving]);
    Some(if slope.is_zero() {
        wrong(format!("the objective does not change with {}", moving.shown()))
    } else {
        can_move(moving, upwards).map(|()| upwards)
    })
}

fn can_move(variable: &Variable, upwards: bool) -> Result<(), Trouble> {
    if variable.can_move(upwards) {
        return Ok(());
    }
    let direction = if upwards { "rise" } else { "fall" };
    wrong(format!("{} would have to {direction}, but is held by {}", variable.shown(), variable.bound(upwards)))
}

/// The ratio test: succeeds, with that bound, if no variable meets a bound before `stopped` does.
fn stops_first(view: &[Variable], moving: usize, upwards: bool, stopped: usize) -> Result<String, Trouble> {
    let stop = |place: usize| -> Option<(Delta, String)> {
        let (rate, variable) = (Some(rate(view, place, moving)).filter(|rate| !rate.is_zero())?, &view[place]);
        let (upper, speed) = (rate.is_positive() == upwards, if upwards { rate } else { -rate });
        let room = variable.column.bounds[usize::from(upper)].as_ref()? - &variable.column.value;
        Some((room.scaled(&speed.inverse()), variable.bound(upper)))
    };
    let Some((length, bound)) = stop(stopped) else {
        return wrong(format!("{} meets no bound as {} moves", view[stopped].shown(), view[moving].shown()));
    };
    match (0..view.len()).filter_map(stop).min().filter(|first| first.0 < length) {
        Some((_, first)) => wrong(format!("{first} stops {} before {bound} does", view[moving].shown())),
        None => Ok(format!("{} improves the objective until {bound} stops it", view[moving].shown())),
    }
}

pub(super) fn pivot(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if sheet.style == Convention::Standard {
        return standard::pivot(sheet, line);
    }
    let before = view(sheet)?;
    let [first, second] = input::items(input::inside(line.argument, '(', ')')).collect::<Vec<_>>()[..] else {
        return unusable("expected the two variables before the colon, as in `pivot s1, x: x = s1 - y`");
    };
    let mut pair = [place(&before, first)?, place(&before, second)?];
    pair.sort_by_key(|&place| before[place].column.row.is_none());
    let [leaving, entering] = pair.map(|place| &before[place]);
    let rate = rate(&before, pair[0], pair[1]);
    if rate.is_zero() || leaving.column.row.is_none() || entering.column.row.is_some() {
        let [leaving, entering] = [leaving, entering].map(Variable::shown);
        return wrong(format!("neither of {leaving} and {entering} is a basic variable whose row holds the other"));
    }
    let improvement = improves_upwards(sheet, &before, pair[1]);
    let side = improvement.as_ref().and_then(|upwards| Some(rate.is_positive() == *upwards.as_ref().ok()?));
    carry_out(sheet, pair, side);
    let reason = match (improvement, leaving.violation()) {
        (Some(upwards), _) => stops_first(&before, pair[1], upwards?, pair[0])?,
        (None, Some(above)) => {
            can_move(entering, rate.is_positive() != above)?;
            format!(
                "{} violates {}, and {} can move to repair it",
                leaving.shown(),
                leaving.bound(above),
                entering.shown()
            )
        }
        (None, None) => {
            let value = formula!("{} = {}", leaving.shown(), delta(&leaving.column.value));
            return wrong(format!("{value} is within its bounds, so it needs no pivot"));
        }
    };
    check_rows(sheet, line).map(|()| reason)
}

/// A non-basic variable improves the objective all the way to its own bound.
pub(super) fn flip(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if sheet.style == Convention::Standard {
        return unusable("in the standard style every step is a pivot");
    }
    let before = view(sheet)?;
    let Some((name, value)) = line.body.split_once('=') else {
        return unusable("expected the variable and where it goes, as in `move: x = 4`");
    };
    let (moving, value) = (place(&before, name)?, input::number(value)?);
    let variable = &before[moving];
    if variable.column.row.is_some() {
        return wrong(format!("{} is basic, so it moves only with the others", variable.shown()));
    }
    let upwards = improves_upwards(sheet, &before, moving).unwrap_or_else(|| {
        wrong("a variable moves without a pivot only once all bounds hold, to improve an objective")
    })?;
    carry_out(sheet, [moving; 2], Some(upwards));
    let reason = stops_first(&before, moving, upwards, moving)?;
    let is_there = variable.column.bounds[usize::from(upwards)].as_ref().is_some_and(|bound| bound.real == value);
    if is_there { Ok(reason) } else { wrong(reason) }
}

fn check_rows(sheet: &mut Sheet, line: &Line) -> Result<(), Trouble> {
    if sheet.style == Convention::Standard {
        return standard::check_rows(sheet, line);
    }
    let mut dictionary = dictionary(sheet)?;
    let (text, figures) = (names::respelled(&sheet.problem.terms, None, line.body), sheet.figures(line));
    input::listed(&text)
        .into_iter()
        .try_for_each(|equation| dictionary.check_row(sheet.judge, &figures, equation, None))
}

pub(super) fn rows(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if input::listed(line.body).is_empty() {
        return unusable("expected equations after the colon, as in `row: s1 = 4 - x - y`");
    }
    check_rows(sheet, line).map(|()| "these are rows of the tableau after the pivots so far".into())
}

pub(super) fn assignment(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if sheet.style == Convention::Standard {
        standard::check_values(sheet, line)?;
    } else {
        let text = names::respelled(&sheet.problem.terms, None, line.body);
        dictionary(sheet)?.check_values(sheet.judge, &sheet.figures(line), &text)?;
    }
    Ok("these are the values after the pivots so far".into())
}
