//! Lines that follow a run of the simplex. The sheet chooses the pivots, and the solver's tableau carries them out.

use farkas_certificates::Value;
use farkas_problem::{Linear, Rational, Relation, Sort, Term};
use farkas_solver::worked::{Delta, gain};

use super::tableau::{carry_out, view};
use super::{Line, Sheet, wrong};
use crate::input::{self, quoted, unusable};
use crate::judge::units;
use crate::page::markup::{formula, name};
use crate::slacks::{Variable, delta};
use crate::system::{Row, System, asserted, row_of};
use crate::{Trouble, notation};

fn place(view: &[Variable], text: &str) -> Result<usize, Trouble> {
    let found = view.iter().position(|variable| variable.name == input::name(text));
    let names = || notation::commas(view.iter().map(Variable::shown));
    found.map_or_else(|| unusable(format!("the tableau has no {}; its variables are {}", quoted(text), names())), Ok)
}

/// The columns as real variables, with the definitions of the slacks as rows. The variables are in the columns' order.
fn as_system(sheet: &Sheet, view: &[Variable]) -> System {
    let mut system = System::over(view.iter().map(|variable| variable.name.clone()));
    for (variable, &own) in view.iter().zip(&system.variables) {
        let copy = |(factor, unknown): &(Rational, Term)| {
            (-factor, system.terms.variable(&sheet.problem.terms.show(*unknown), Sort::Real))
        };
        let parts: Vec<_> = variable.column.form.iter().map(copy).chain([(Rational::ONE, own)]).collect();
        system.rows.push((system.terms.linear(parts), Relation::Eq));
        if sheet.tableau.as_ref().is_some_and(|own| own.slacks.is_hidden(&sheet.problem.terms, &own.choices, variable))
        {
            system.rows.push((system.terms.linear([(Rational::ONE, own)]), Relation::Eq));
        }
    }
    system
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
    check_rows(sheet, line.body).map(|()| reason)
}

/// A non-basic variable improves the objective all the way to its own bound.
pub(super) fn flip(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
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

/// Each equation must hold one basic variable, and follow from the definitions of the slacks.
fn check_rows(sheet: &mut Sheet, text: &str) -> Result<(), Trouble> {
    let after = view(sheet)?;
    let System { mut terms, variables, rows, .. } = as_system(sheet, &after);
    for equation in input::formulas(&mut terms, text)? {
        let shown = notation::term(&terms, equation);
        let Some((form, Relation::Eq)): Option<Row> = row_of(&terms, equation) else {
            return unusable(format!("{shown} is no linear equation"));
        };
        let is_in = |own: &Term| form.parts.iter().any(|part| part.1 == *own);
        let basic: Vec<_> = after
            .iter()
            .zip(&variables)
            .filter(|(_, own)| is_in(own))
            .filter_map(|(variable, _)| Some((variable, variable.column.row.as_ref()?)))
            .collect();
        let [(variable, row)] = basic[..] else {
            return wrong(format!("{shown} is no row of the new tableau: a row holds exactly one basic variable"));
        };
        let clauses = [asserted(&mut terms, &rows), units([!equation])].concat();
        if sheet.judge.solve(&mut terms, clauses)?.is_some() {
            let right = notation::sum(row.iter().map(|(rate, place)| (rate.clone(), after[*place].shown())));
            return wrong(format!("{shown} is false: the row is {}", formula!("{} = {right}", variable.shown())));
        }
    }
    Ok(())
}

/// The values follow from the definitions once each non-basic variable is where the pivots have left it.
pub(super) fn assignment(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let now = view(sheet)?;
    let System { mut terms, variables, mut rows, .. } = as_system(sheet, &now);
    let equals = |variable: Term, value: &Rational| {
        (Linear { parts: vec![(Rational::ONE, variable)], constant: -value }, Relation::Eq)
    };
    let placed = now.iter().zip(&variables).filter(|(variable, _)| variable.column.row.is_none());
    rows.extend(placed.map(|(variable, &own)| equals(own, &variable.column.value.real)));
    for (own, value) in input::assignment(&mut terms, &variables, line.body)? {
        let Value::Number(value) = value else { continue };
        let clauses = asserted(&mut terms, &[&rows[..], &[equals(own, &value)]].concat());
        if sheet.judge.solve(&mut terms, clauses)?.is_none() {
            let variable = &now[place(&now, &terms.show(own))?];
            return wrong(format!("here {}", formula!("{} = {}", name(&variable.name), delta(&variable.column.value))));
        }
    }
    Ok("these are the values after the pivots so far".into())
}
