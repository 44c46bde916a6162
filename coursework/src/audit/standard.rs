//! Lines that follow the simplex methods of the standard course. The sheet chooses the pivots.

use farkas_problem::{Linear, Rational, Relation, Terms};

use super::dictionary::Dictionary;
use super::names::{self, mentions, respelled};
use super::{Line, Sheet, wrong};
use crate::choice::{Convention, Rule};
use crate::input::{self, quoted, unusable};
use crate::page::markup::{formula, number};
use crate::standard::{Goal, Outcome, Program, Row, Tableau};
use crate::system::System;
use crate::{Trouble, notation};

impl Sheet<'_> {
    /// The tableau after the sheet's steps so far. It starts with artificial variables if the sheet's steps name any.
    pub(super) fn standard_tableau(&mut self) -> Result<&mut Tableau, Trouble> {
        let tableau = match self.standard.take() {
            Some(tableau) => tableau,
            None => {
                let (program, terms) = (Program::of(&self.problem)?, &self.problem.terms);
                let mut tableau = Tableau::new(&program, true);
                let text: String = self.lines.iter().map(|line| format!("{} {} ", line.argument, line.body)).collect();
                let text = respelled(terms, Some(&tableau), &text);
                let is_named = |own: usize| tableau.is_artificial(own) && mentions(&text, &tableau.columns[own].name);
                if !(0..tableau.columns.len()).any(is_named) {
                    tableau = Tableau::new(&program, false);
                }
                if !self.setting.basic.is_empty() {
                    rebase(&mut tableau, terms, &self.setting.basic.join(","))?;
                }
                tableau
            }
        };
        Ok(self.standard.insert(tableau))
    }

    /// The tableau, and a text in its names.
    fn in_standard_names(&mut self, text: &str) -> Result<(Tableau, String), Trouble> {
        let tableau = self.standard_tableau()?.clone();
        let text = respelled(&self.problem.terms, Some(&tableau), text);
        Ok((tableau, text))
    }

    /// Goes on to the last tableau of the relaxation, if the sheet has skipped the pivots up to this point.
    pub(super) fn skip_to_optimum(&mut self, is_there: impl Fn(&Tableau) -> bool) -> Result<(), Trouble> {
        let (judge, tableau) = (self.judge, self.standard_tableau()?);
        if !is_there(tableau) {
            let (mut last, is_pure) = (Tableau::new(&tableau.program, true), !tableau.has_artificials());
            if is_pure && tableau.is_dual_feasible() {
                last = tableau.clone();
            }
            if matches!(last.solve(&judge.budget)?, Outcome::Optimal) && is_there(&last) {
                *tableau = last;
            }
        }
        Ok(())
    }
}

pub(super) fn rebase(tableau: &mut Tableau, terms: &Terms, names: &str) -> Result<(), Trouble> {
    let names = respelled(terms, Some(tableau), names);
    tableau.rebase(&input::items(input::inside(&names, '(', ')')).map(str::to_owned).collect::<Vec<_>>())
}

fn column(tableau: &Tableau, name: &str) -> Result<usize, Trouble> {
    let all = || notation::commas((0..tableau.columns.len()).map(|own| tableau.shown(own)));
    tableau
        .find(name)
        .map_or_else(|| unusable(format!("the tableau has no {}; its variables are {}", quoted(name), all())), Ok)
}

/// The tableau, with a row for the costs of the objective plus this multiple of the artificial variables.
fn dictionary(tableau: &Tableau, name: &str, share: i64, penalty: &Rational) -> Dictionary {
    let (mut system, columns) =
        (System::over(tableau.columns.iter().map(|own| own.name.clone())), 0..tableau.columns.len());
    let over = |entry: &dyn Fn(usize) -> Rational, constant| {
        system.form(&columns.clone().map(entry).collect::<Vec<_>>(), constant)
    };
    let constraints = tableau.program.constraints.iter().enumerate();
    let equations =
        constraints.map(|(place, own)| (over(&|column| tableau.coefficient(place, column), -&own.limit), Relation::Eq));
    let equations = equations.collect();
    let solved = |row: &Row| -> (_, Linear) {
        let entry = |column: usize| if column == row.basic { Rational::ZERO } else { -&row.entries[column] };
        (system.variables[row.basic], over(&entry, row.value.clone()))
    };
    let rows = tableau.rows.iter().map(solved).collect();
    let cost = |own: usize| {
        if tableau.is_artificial(own) { penalty.clone() } else { tableau.cost(own) * Rational::from(share) }
    };
    let objective = over(&cost, &tableau.program.constant * Rational::from(share));
    let idle = || columns.clone().filter(|&own| tableau.row_of(own).is_none());
    let places = idle().map(|own| (system.variables[own], Rational::ZERO)).collect();
    let optional = idle().filter(|&own| tableau.is_artificial(own)).map(|own| system.variables[own]).collect();
    system.rows = equations;
    let mut dictionary = Dictionary { system, rows, places, optional };
    dictionary.define(name, &objective);
    dictionary
}

/// Succeeds if the check does for the objective, or for the sum of the artificial variables with either sign.
fn for_some_goal(
    sheet: &Sheet,
    tableau: &Tableau,
    check: impl Fn(Dictionary) -> Result<(), Trouble>,
) -> Result<(), Trouble> {
    let with = |(share, penalty): (i64, i64)| {
        check(dictionary(tableau, names::objective(&sheet.problem.terms), share, &penalty.into()))
    };
    with((1, 0)).or_else(|first| {
        [(0, 1), (0, -1)]
            .into_iter()
            .filter(|_| tableau.has_artificials())
            .find_map(|goal| with(goal).ok())
            .ok_or(first)
    })
}

pub(super) fn check_rows(sheet: &mut Sheet, line: &Line) -> Result<(), Trouble> {
    let ((tableau, text), figures) = (sheet.in_standard_names(line.body)?, sheet.figures(line));
    let m = tableau.program.unused(&["M"]);
    for equation in input::listed(&text) {
        if !mentions(equation, &m) {
            for_some_goal(sheet, &tableau, |mut own| own.check_row(sheet.judge, &figures, equation, None))?;
            continue;
        }
        // A row is linear in M, so two values decide it.
        for value in [1000, 7919].map(Rational::from) {
            let penalty = -&value * tableau.program.direction();
            let mut own = dictionary(&tableau, names::objective(&sheet.problem.terms), 1, &penalty);
            own.check_row(sheet.judge, &Default::default(), equation, Some((&m, &value))).map_err(|trouble| {
                match trouble {
                    Trouble::Wrong(cause) => {
                        Trouble::Wrong(format!("with {}, {cause}", formula!("M = {}", number(&value))))
                    }
                    other => other,
                }
            })?;
        }
    }
    Ok(())
}

pub(super) fn check_values(sheet: &mut Sheet, line: &Line) -> Result<(), Trouble> {
    let ((tableau, text), figures) = (sheet.in_standard_names(line.body)?, sheet.figures(line));
    for_some_goal(sheet, &tableau, |mut own| own.check_values(sheet.judge, &figures, &text))
}

pub(super) fn pivot(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (before, names) = sheet.in_standard_names(line.argument)?;
    let [first, second] = input::items(input::inside(&names, '(', ')')).collect::<Vec<_>>()[..] else {
        return unusable("expected the two variables before the colon, as in `pivot s1, x: x = 4 - y - s1`");
    };
    let mut pair = [column(&before, first)?, column(&before, second)?];
    pair.sort_by_key(|&own| before.row_of(own).is_none());
    let row = before.row_of(pair[0]).filter(|&row| !before.rows[row].entries[pair[1]].is_zero() && pair[0] != pair[1]);
    let Some(row) = row else {
        let [leaving, entering] = pair.map(|own| before.shown(own));
        return wrong(format!("neither of {leaving} and {entering} is a basic variable whose row holds the other"));
    };
    sheet.standard_tableau()?.pivot(row, pair[1]);
    let rule = sheet.setting.rule;
    let reason =
        if before.is_feasible() { primal(&before, row, pair[1], rule)? } else { dual(&before, row, pair[1], rule)? };
    check_rows(sheet, line).map(|()| reason)
}

fn primal(tableau: &Tableau, row: usize, column: usize, rule: Option<Rule>) -> Result<String, Trouble> {
    let [leaving, entering] = [tableau.rows[row].basic, column].map(|own| tableau.shown(own));
    if tableau.is_artificial(tableau.rows[row].basic) && tableau.infeasibility().value.is_zero() {
        return Ok(format!("the artificial variable {leaving} is 0, so it can leave"));
    }
    let has_artificial = tableau.rows.iter().any(|row| tableau.is_artificial(row.basic));
    let goals = if has_artificial { &[Goal::Feasibility, Goal::Penalised][..] } else { &[Goal::Objective] };
    let gains = |goal: &Goal| tableau.gains(*goal);
    if tableau.is_artificial(column) || goals.iter().all(|goal| gains(goal)[column] <= Default::default()) {
        return wrong(format!("raising {entering} does not help"));
    }
    let (ratios, least) = (tableau.ratios(column), tableau.leaving(column));
    let Some(least) = least else {
        return wrong(format!("no row limits {entering}, so there is no pivot: the objective is unbounded"));
    };
    let [first, ratio] = [tableau.shown(tableau.rows[least].basic), number(&ratios[least].clone().unwrap_or_default())];
    if ratios[row] != ratios[least] {
        return wrong(format!("the ratio test chooses {first}, which is 0 once {entering} is {ratio}"));
    }
    if let Some(rule) = rule {
        let chosen = |goal: &Goal| tableau.entering(*goal, rule).unwrap_or(column);
        let is_tied = |goal: &Goal| rule == Rule::Dantzig && gains(goal)[chosen(goal)] == gains(goal)[column];
        if !goals.iter().any(|goal| chosen(goal) == column || is_tied(goal)) {
            return wrong(format!("the rule chooses {} to enter", tableau.shown(chosen(&goals[0]))));
        } else if rule == Rule::Bland && row != least {
            return wrong(format!("of the tied rows, the rule chooses {first}"));
        }
    }
    Ok(format!("{entering} helps, and {leaving} has the least ratio, {ratio}"))
}

fn dual(tableau: &Tableau, row: usize, column: usize, rule: Option<Rule>) -> Result<String, Trouble> {
    let own = &tableau.rows[row];
    let (value, entering) = (formula!("{} = {}", tableau.shown(own.basic), number(&own.value)), tableau.shown(column));
    let (ratios, chosen) = (tableau.dual_ratios(row), tableau.violated(rule.unwrap_or_default()).unwrap_or(row));
    let least = ratios.iter().enumerate().filter_map(|(place, ratio)| Some((ratio.as_ref()?, place))).min();
    let is_tied = rule == Some(Rule::Dantzig) && tableau.rows[chosen].value == own.value;
    match least.filter(|_| ratios[column].is_some()) {
        _ if !own.value.is_negative() => wrong(format!(
            "{} is negative and {value} is not, so this is no step of the dual simplex",
            tableau.shown(tableau.rows[chosen].basic)
        )),
        None => wrong(format!("raising {entering} does not raise {value}")),
        _ if rule.is_some() && chosen != row && !is_tied => {
            wrong(format!("the rule chooses {} to leave", tableau.shown(tableau.rows[chosen].basic)))
        }
        _ if !tableau.is_dual_feasible() => Ok(format!("{value} is negative, and {entering} can repair it")),
        Some((ratio, _)) if ratios[column].as_ref() == Some(ratio) => {
            Ok(format!("{value} is negative, and {entering} has the least ratio, {}", number(ratio)))
        }
        Some((ratio, first)) => {
            wrong(format!("the ratio test chooses {}, with {}", tableau.shown(first), number(ratio)))
        }
    }
}

/// The ratios of an entering variable, or in the dual simplex of a leaving one.
pub(super) fn ratios(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if sheet.style != Convention::Standard {
        return unusable("this line is for `--style standard`");
    }
    let (tableau, name) = sheet.in_standard_names(line.argument.strip_prefix("for ").unwrap_or(line.argument))?;
    let own = column(&tableau, &name)?;
    let exact = tableau.row_of(own).map_or_else(|| tableau.ratios(own), |row| tableau.dual_ratios(row));
    let mut exact: Vec<Rational> = exact.into_iter().flatten().collect();
    let shown = if exact.is_empty() { "none".into() } else { notation::commas(exact.iter().map(number)) };
    let listed = input::items(line.body).filter(|item| !["-", "−", "–", "none", "inf", "∞"].contains(item));
    let mut stated =
        listed.map(|item| input::number(item.rsplit('=').next().unwrap_or(item))).collect::<Result<Vec<_>, _>>()?;
    [&mut stated, &mut exact].into_iter().for_each(|list| list.sort());
    let figures = sheet.figures(line);
    if stated.len() == exact.len() && stated.iter().zip(&exact).all(|(stated, exact)| figures.fits(stated, exact)) {
        Ok("these are the ratios".into())
    } else {
        wrong(format!("the ratios are {shown}"))
    }
}

/// The sheet goes on from another basis.
pub(super) fn basis(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if sheet.style != Convention::Standard {
        return unusable("this line is for `--style standard`");
    }
    let (mut tableau, names) = sheet.in_standard_names(line.body)?;
    input::items(input::inside(&names, '(', ')')).try_for_each(|name| column(&tableau, name).map(drop))?;
    rebase(&mut tableau, &sheet.problem.terms, &names)
        .or_else(|_| wrong("the rows cannot be solved for just these variables"))?;
    let tableau = sheet.standard.insert(tableau);
    match tableau.violated(Rule::Bland).map(|row| &tableau.rows[row]) {
        Some(row) => wrong(format!(
            "the basis is not feasible: {}",
            formula!("{} = {}", tableau.shown(row.basic), number(&row.value))
        )),
        None => Ok(format!("the basis is feasible, at {}", tableau.program.show_point(&tableau.point()))),
    }
}
