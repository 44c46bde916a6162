//! Lines about a linear program as a whole: its dual, its prices, what binds, its ranges, and its corners.

use farkas_problem::{Format, Rational, Relation};

use super::generators::vectors;
use super::names::within;
use super::{Line, Sheet, expression, wrong};
use crate::Trouble;
use crate::input::{self, quoted, unusable};
use crate::judge::units;
use crate::notation::{self, tuple};
use crate::page::markup::{code, formula, name, number};
use crate::polyhedron::Generators;
use crate::standard::{Outcome, Program, Role, Sense, Subject, Tableau};
use crate::system::{System, asserted, denied, literal};

/// The last tableau of the relaxation, which must have an optimum.
fn optimum(sheet: &Sheet) -> Result<Tableau, Trouble> {
    let program = Program::of(&sheet.problem)?;
    match Tableau::solved(&program, sheet.judge)? {
        _ if program.maximize.is_none() => unusable("the problem has no objective"),
        (tableau, Outcome::Optimal) => Ok(tableau),
        (_, Outcome::Unbounded(_)) => wrong("there is no optimum: the objective is unbounded"),
        (_, Outcome::Infeasible(_)) => wrong("there is no optimum: the constraints have no solution"),
    }
}

/// The constraint with this label or slack, or with this number after the letter of a price or a right-hand side.
fn constraint(tableau: &Tableau, text: &str) -> Result<usize, Trouble> {
    let (wanted, constraints) = (input::name(text), &tableau.program.constraints);
    let labelled = constraints.iter().position(|own| own.label == wanted);
    let slack = tableau
        .find(&wanted)
        .and_then(|own| if let Role::Slack(row) = tableau.columns[own].role { Some(row) } else { None });
    let numbered = wanted
        .strip_prefix(['y', 'u', 'v', 'w', 'b', 'λ', 'π'])
        .and_then(|rest| rest.trim_start_matches('_').parse::<usize>().ok());
    let found =
        labelled.or(slack).or(numbered.and_then(|own| own.checked_sub(1)).filter(|&own| own < constraints.len()));
    found.map_or_else(
        || unusable(format!("the program has no constraint {}; a sign condition is none", quoted(text))),
        Ok,
    )
}

/// Some books turn each inequality so that its price is at least zero. These factors make shadow prices of theirs.
fn turns(program: &Program) -> Vec<Rational> {
    let turn = |sense: Sense| if sense == Sense::Equal { Rational::ONE } else { sense.unit() * program.direction() };
    program.constraints.iter().map(|own| turn(own.sense)).collect()
}

/// One price for each constraint, in their order or by name.
fn stated_prices(tableau: &Tableau, text: &str) -> Result<Vec<Rational>, Trouble> {
    let text = text.split_once('=').filter(|parts| parts.1.trim().starts_with('(')).map_or(text, |parts| parts.1);
    let (count, items) =
        (tableau.program.constraints.len(), Vec::from_iter(input::items(input::inside(text, '(', ')'))));
    let mut prices = vec![None; count];
    for (place, item) in items.iter().enumerate().filter(|_| items.len() == count) {
        let (place, value) = item
            .split_once('=')
            .map_or(Ok((place, *item)), |own| constraint(tableau, own.0).map(|place| (place, own.1)))?;
        prices[place] = Some(input::number(value)?);
    }
    let labels = || notation::listing(tableau.program.constraints.iter().map(|own| name(&own.label)));
    let all = prices.into_iter().collect::<Option<_>>().filter(|_| items.len() == count);
    all.map_or_else(|| wrong(format!("expected {count} prices, one for each of {}", labels())), Ok)
}

pub(super) fn prices(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (tableau, figures) = (optimum(sheet)?, sheet.figures(line));
    let (program, stated, best) = (&tableau.program, stated_prices(&tableau, line.body)?, tableau.objective().value);
    let (dual, mut failure) = (program.dual(), None);
    for turns in [vec![Rational::ONE; stated.len()], turns(program)] {
        let mut system = dual.system();
        let (worth, mut stands) = (system.term(&dual.costs, &dual.constant), Vec::new());
        for ((&own, turn), price) in system.variables.iter().zip(turns).zip(&stated) {
            let turned = system.terms.sum([(turn, own)]);
            stands.push(within(&mut system.terms, turned, figures.ends(price)));
        }
        let (rows, reaches) =
            (asserted(&mut system.terms, &system.rows), within(&mut system.terms, worth, [best.clone(), best.clone()]));
        let feasible = [rows.clone(), units(stands.clone())].concat();
        if let Some(model) = sheet.judge.solve(&mut system.terms, [feasible.clone(), units([reaches])].concat())? {
            program.confirm_optimum(sheet.judge, &tableau.point(), &system.point(&model))?;
            return proves(sheet, line, program, &best);
        } else if let Some(model) = sheet.judge.solve(&mut system.terms, feasible)? {
            let bound = number(&dual.worth(&system.point(&model)));
            return wrong(format!(
                "these prices are feasible, and prove only the bound {bound}; the optimum is {}",
                number(&best)
            ));
        }
        for (row, (form, relation)) in rows.into_iter().zip(&system.rows.clone()) {
            if failure.is_none()
                && sheet.judge.solve(&mut system.terms, [vec![row], units(stands.clone())].concat())?.is_none()
            {
                failure = Some(notation::tidy(&system.terms, form, *relation));
            }
        }
    }
    wrong(failure.map_or("no prices that round to these are feasible".into(), |row| {
        format!("the prices violate the dual's {row}")
    }))
}

/// The prices prove the optimum of the relaxation. That of an integer program may be worse.
fn proves(sheet: &mut Sheet, line: &Line, program: &Program, best: &Rational) -> Result<String, Trouble> {
    let Some(objective) = sheet.objective().filter(|_| program.has_integers() && line.keyword == "dual") else {
        return Ok(format!("the prices are feasible, and prove the optimum {}", number(best)));
    };
    let reaches = objective.equals(&program.rounded(best), &mut sheet.problem.terms);
    match sheet.solve([sheet.given(), units([reaches])].concat())? {
        Some(_) => Ok(format!("the prices prove the bound {}, and so the optimum", number(best))),
        None => wrong(format!(
            "the prices prove only the relaxation's {}; for that write {}",
            number(best),
            code("`dual of the relaxation:`")
        )),
    }
}

/// The dual, typed as a problem on one line. Its variables, in alphabetical order, are the prices.
pub(super) fn dual_program(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let program = Program::of(&sheet.problem)?;
    let typed = Format::Ineq.read(line.body).or_else(|error| unusable(code(&error.message)))?;
    let (stated, dual) = (Program::of(&typed)?, program.dual());
    if program.maximize.is_none() {
        return unusable("the problem has no objective");
    } else if stated.variables.len() != dual.variables.len() || stated.has_integers() {
        return wrong(format!("the dual has {} real variables, one for each constraint", dual.variables.len()));
    } else if stated.maximize != dual.maximize {
        return wrong(format!("the dual is a {}", if dual.maximize == Some(true) { "maximum" } else { "minimum" }));
    }
    let compare = |turns: Vec<Rational>| {
        let mut dual = dual.clone();
        for (place, turn) in turns.iter().enumerate() {
            let sign = dual.variables[place].sign.map(|sign| sign.mirrored_if(turn.is_negative()));
            (dual.variables[place].name, dual.variables[place].sign) = (stated.variables[place].name.clone(), sign);
            dual.constraints
                .iter_mut()
                .map(|own| &mut own.factors)
                .chain([&mut dual.costs])
                .for_each(|own| own[place] *= turn);
        }
        if (&dual.costs, &dual.constant) != (&stated.costs, &stated.constant) {
            return wrong(format!("the objective of the dual is {}", dual.show_sum(&dual.costs, &dual.constant)));
        }
        // Both graphs hold the same variables in the same order.
        let (mut system, theirs) = (dual.system(), stated.system().rows);
        for (given, needed, fault) in [
            (&system.rows.clone(), &theirs, "does not hold in the dual"),
            (&theirs, &system.rows.clone(), "is missing"),
        ] {
            for row in needed {
                let question =
                    [asserted(&mut system.terms, given), vec![denied(&mut system.terms, std::slice::from_ref(row))]]
                        .concat();
                if sheet.judge.solve(&mut system.terms, question)?.is_some() {
                    return wrong(format!("{} {fault}", notation::tidy(&system.terms, &row.0, row.1)));
                }
            }
        }
        Ok("it has the objective and the solutions of the dual".to_owned())
    };
    let turned = || compare(turns(&program));
    // The fault to tell is that of the convention whose objective the line has.
    compare(vec![Rational::ONE; dual.variables.len()])
        .or_else(|first| turned().map_err(|second| if stated.costs == dual.costs { first } else { second }))
}

/// The constraints that have no slack at an optimum.
pub(super) fn binding(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let tableau = optimum(sheet)?;
    let listed = input::items(line.body).filter(|item| *item != "none").map(|item| constraint(&tableau, item));
    let (listed, program, best) = (listed.collect::<Result<Vec<_>, _>>()?, &tableau.program, tableau.objective().value);
    let mut system = program.system();
    let worth = system.term(&program.costs, &program.constant);
    let (mut question, terms) = (asserted(&mut system.terms, &system.rows), &mut system.terms);
    question.extend(units([within(terms, worth, [best.clone(), best])]));
    for (place, _) in program.constraints.iter().enumerate().filter(|own| own.1.sense != Sense::Equal) {
        let is_loose = literal(terms, &(system.rows[place].0.clone(), Relation::Lt));
        question.extend(units([is_loose.negated_if(listed.contains(&place))]));
    }
    if sheet.judge.solve(terms, question)?.is_some() {
        return Ok("just these have no slack at an optimum".into());
    }
    let point = tableau.point();
    let tight =
        notation::set(program.constraints.iter().filter(|own| own.slack(&point).is_zero()).map(|own| name(&own.label)));
    wrong(format!("at the optimum {} the binding constraints are {tight}", program.show_point(&point)))
}

/// The range of a variable's cost or of a constraint's right-hand side, for any optimal basis.
pub(super) fn range(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (tableau, figures) = (optimum(sheet)?, sheet.figures(line));
    let Some(wanted) = line.argument.split_whitespace().last() else {
        return unusable("expected a variable or a constraint before the colon, as in `range x1: [2, inf)`");
    };
    let cost = tableau.program.place(&input::name(wanted)).map(Subject::Cost);
    let subject = cost.map_or_else(|| constraint(&tableau, wanted).map(Subject::Limit), Ok)?;
    let stated = expression::interval(line.body)?;
    let stated = [stated.lower, stated.upper].map(|end| end.map(|end| end.value));
    let fits = |(stated, exact): (&Option<Rational>, &Option<Rational>)| match (stated, exact) {
        (Some(stated), Some(exact)) => figures.fits(stated, exact),
        _ => stated == exact,
    };
    for other in tableau.alternatives() {
        if stated.iter().zip(&other.range(subject, sheet.judge)?).all(fits) {
            return Ok("an optimal basis stays optimal just within this range".into());
        }
    }
    let basis = notation::set(tableau.basis().into_iter().map(|own| tableau.shown(own)));
    wrong(format!(
        "the basis {basis} stays optimal just within {}",
        notation::closed(&tableau.range(subject, sheet.judge)?)
    ))
}

/// All the corners of the relaxation.
pub(super) fn corners(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut system, figures) = (System::of(&sheet.problem, 0)?, sheet.figures(line));
    let (stated, generators) = (vectors(&mut system, line.body)?, Generators::of(&mut system, sheet.judge, None)?);
    let exact = if generators.lines.is_empty() { generators.points } else { Vec::new() };
    let fits = |stated: &[Rational], exact: &[Rational]| {
        stated.iter().zip(exact).all(|(stated, exact)| figures.fits(stated, exact))
    };
    if let Some(other) = stated.iter().find(|stated| !exact.iter().any(|exact| fits(stated, exact))) {
        return wrong(format!("{} is no corner", formula!("{} = {}", system.axes(), tuple(other))));
    }
    match exact.iter().find(|exact| !stated.iter().any(|stated| fits(stated, exact))) {
        Some(missing) => wrong(format!("the corner {} is missing", tuple(missing))),
        None => Ok("these are all the corners".into()),
    }
}
