//! Lines that give the answer, or the evidence for it: a model, a Farkas sum, an infeasible subset.

use farkas_certificates::{Claim, Combination, Value};
use farkas_problem::{Rational, Relation, Sort, Terms};
use farkas_solver::{Method, Proof};

use super::expression::{Expression, Meaning, apply};
use super::references::{called, equations, subset};
use super::{Line, Sheet, after, names, wrong};
use crate::figures::Figures;
use crate::input::{self, quoted, unusable};
use crate::judge::{Answer, Answers, Clause, model_of, units};
use crate::page::markup::{code, formula, name, number};
use crate::slacks::Slacks;
use crate::system::literal;
use crate::{Trouble, notation};

pub(super) fn answer(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (mut answers, mut verdicts) = (Answers::new(sheet.judge), Vec::new());
    let (mut stated, figures) = (line.body.split(','), sheet.figures(line));
    if stated.clone().skip(1).any(|next| next.starts_with(|c: char| c.is_ascii_digit())) {
        return unusable("this comma could be a decimal comma or separate thousands; write 1.5 or 1500");
    }
    while answers.query < sheet.problem.queries.len() {
        let maximize = sheet.problem.queries[answers.query]
            .objectives
            .get(answers.settled.len())
            .map(|objective| objective.maximize);
        let text = stated.next().ok_or_else(|| {
            Trouble::Wrong("the script asks more questions; give one answer to each, with commas".into())
        })?;
        let answer = answers.next(sheet.judge, &mut sheet.problem, Method::Auto, None)?;
        if !agrees(text, &figures, &answer, maximize)? {
            let model = model_of(&answer.claim).map_or(String::new(), |model| format!(", with {}", sheet.show(model)));
            return wrong(format!("the answer is {}{model}, not {}", answer.verdict, code(text.trim())));
        }
        verdicts.push(answer.verdict);
    }
    match stated.next() {
        Some(_) => wrong("there are more answers than questions"),
        None => Ok(format!("the answer is {}", verdicts.join(", "))),
    }
}

/// The value in `8` or `z = 8`.
fn optimum(text: &str) -> Result<Rational, Trouble> {
    input::number(text.trim_end_matches('.').trim_start_matches(|c: char| c.is_alphabetic() || "*= ".contains(c)))
}

/// Whether a claim is true, given the checked answer and the direction of the objective.
fn agrees(text: &str, figures: &Figures, answer: &Answer, maximize: Option<bool>) -> Result<bool, Trouble> {
    let text = text.trim().trim_end_matches('.').to_lowercase().replace('=', " ");
    let open = || Trouble::Undecided(answer.reason.clone().unwrap_or_default());
    let is_feasible = || {
        if matches!(answer.claim, Claim::Unsat { .. }) {
            Ok(false)
        } else {
            model_of(&answer.claim).map(|_| true).ok_or_else(open)
        }
    };
    let settled = || {
        if matches!(answer.claim, Claim::Unknown {} | Claim::Bounds { .. }) { Err(open()) } else { Ok(&answer.claim) }
    };
    let end = |text: &str, infinite: &[&str]| (!infinite.contains(&text)).then(|| input::number(text)).transpose();
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["sat" | "satisfiable" | "feasible"] => is_feasible(),
        ["unsat" | "unsatisfiable" | "infeasible"] => is_feasible().map(|feasible| !feasible),
        ["unbounded"] => Ok(matches!(settled()?, Claim::Unbounded { .. })),
        ["optimal" | "optimum", ref value @ ..] => {
            let stated = optimum(&value.join(" "))?;
            Ok(matches!(settled()?, Claim::Optimal { value, .. } if figures.fits(&stated, value)))
        }
        ["bounds", low, high] => {
            let (low, high) = (end(low, &["-inf", "−∞", "-∞"])?, end(high, &["inf", "+inf", "∞"])?);
            let (near, far) = if maximize == Some(true) { (&low, &high) } else { (&high, &low) };
            Ok(match settled()? {
                Claim::Optimal { value, .. } => {
                    low.iter().all(|low| figures.ends(low)[0] <= *value)
                        && high.iter().all(|high| *value <= figures.ends(high)[1])
                }
                Claim::Unbounded { .. } => far.is_none(),
                _ => maximize.is_some() && near.is_none(),
            })
        }
        _ => unusable(format!(
            "expected sat, unsat, infeasible, unbounded, `optimal V` or `bounds LOW HIGH`, not {}",
            quoted(&text)
        )),
    }
}

pub(super) fn model(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    if line.body.contains('√') || line.body.contains("sqrt") {
        return irrational_model(sheet, line);
    }
    let point = names::point(sheet, line, line.body)?;
    if let Some(&missing) = sheet.variables.iter().find(|&&variable| point.iter().all(|own| own.term != variable)) {
        return wrong(format!("{} has no value", notation::term(&sheet.problem.terms, missing)));
    }
    let conditions = units(point.iter().map(|own| own.holds));
    if !sheet.setting.rounded || sheet.solve([sheet.given(), conditions.clone()].concat())?.is_none() {
        let terms = &mut sheet.problem.terms;
        let is_variable = |own: &&names::Coordinate| terms.variable_name(own.term) == Some(&own.name);
        let model = input::model(terms, point.iter().filter(is_variable).map(|own| (own.term, own.value.clone())));
        sheet.judge.accept(&mut sheet.problem, Proof::default(), Claim::Sat { model: model.clone() })?;
        for own in &point {
            let terms = &mut sheet.problem.terms;
            if sheet.judge.first_failure(terms, units([own.holds]), vec![model.clone()])?.is_some() {
                let definition = formula!("{} = {}", name(&own.name), notation::term(terms, own.term));
                return wrong(format!("the point violates {definition}"));
            }
        }
    }
    reaches(sheet, line, conditions)
}

/// A solution after the sheet's optimum, or its last one, must have that value or the true optimum.
fn reaches(sheet: &mut Sheet, line: &Line, point: Vec<Clause>) -> Result<String, Trouble> {
    let ([query], Some(objective)) = (&sheet.problem.queries[..], sheet.objective()) else {
        return Ok("the point satisfies the problem".into());
    };
    let is_last = sheet.lines.iter().all(|other| other.keyword != "model" || other.number <= line.number);
    let answers = sheet.lines.iter().filter(|own| own.keyword == "answer" && (is_last || own.number < line.number));
    let stated = answers.filter(|_| query.objectives.len() == 1).find_map(|own| {
        let value = optimum(after(own.body, "optimal").or(after(own.body, "optimum"))?).ok()?;
        Some((sheet.figures(own).ends(&value), value))
    });
    let (worth, point) =
        (super::expression::fresh(&mut sheet.problem.terms, Sort::Real), [sheet.given(), point].concat());
    let definition = units([sheet.problem.terms.equal(worth, objective.term)]);
    let model = sheet.solve([point.clone(), definition].concat())?.unwrap_or_default();
    let value = notation::value_in(&sheet.problem.terms, &model, worth);
    if let Value::Number(value) = &value {
        sheet.solutions.push(value.clone());
    }
    let Some((ends, stated)) = stated else { return Ok("the point satisfies the problem".into()) };
    let mut target = names::within(&mut sheet.problem.terms, objective.term, ends);
    if sheet.solve([point.clone(), units([target])].concat())?.is_some() {
        return Ok(format!("the point satisfies the problem, and has the value {}", number(&stated)));
    }
    if let Claim::Optimal { value, .. } =
        Answers::new(sheet.judge).next(sheet.judge, &mut sheet.problem, Method::Auto, None)?.claim
    {
        target = objective.equals(&value, &mut sheet.problem.terms);
        if sheet.solve([point, units([target])].concat())?.is_some() {
            return Ok("the point satisfies the problem, and is optimal".into());
        }
    }
    wrong(format!(
        "the point has the value {}, and not the optimum {} that the sheet states",
        notation::value(&value),
        number(&stated)
    ))
}

/// A point with square roots in it is the one solution of its own definitions.
fn irrational_model(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let (terms, mut meaning, mut named) = (&mut sheet.problem.terms, Meaning::default(), Vec::new());
    for (variable, text) in input::pairs(terms, &sheet.variables, line.body)? {
        let expression = Expression::read(text)?;
        if expression.has(|part| matches!(part, Expression::Name(_) | Expression::Interval(_))) {
            return unusable(format!("expected a number such as `1 + sqrt(2)`, not {}", quoted(text)));
        }
        let value = expression.denote(terms, &mut meaning)?;
        meaning.definitions.push(apply(terms, "=", [variable, value])?);
        named.push(variable);
    }
    if let Some(&missing) = sheet.variables.iter().find(|variable| !named.contains(variable)) {
        return wrong(format!("{} has no value", notation::term(terms, missing)));
    }
    let point = units([meaning.definitions, meaning.guards].concat());
    if sheet.solve([sheet.given(), point.clone()].concat())?.is_some() {
        return reaches(sheet, line, point);
    } else if sheet.solve(point.clone())?.is_none() {
        return wrong("a value is no real number, or no integer where it must be one");
    }
    let assertions: Vec<_> = sheet.problem.in_force(0).map(|(index, own)| (index, own.clause.clone())).collect();
    for (index, clause) in assertions {
        if sheet.solve([vec![clause], point.clone()].concat())?.is_none() {
            return wrong(format!("the point violates {}", name(&notation::label(&sheet.problem, index))));
        }
    }
    wrong("the point does not satisfy the problem")
}

/// The multiplier of each assertion in a sum of their names, and whether one of these is a variable.
fn multipliers(sheet: &Sheet, text: &str) -> Result<(Vec<(Rational, usize)>, bool), Trouble> {
    let mut names = Terms::default();
    for (index, assertion) in sheet.problem.in_force(0) {
        names.variable(&notation::label(&sheet.problem, index), Sort::Real);
        assertion.label.iter().for_each(|label| _ = names.variable(&label.name, Sort::Real));
    }
    let variables = sheet.variables.iter().map(|&own| sheet.problem.terms.show(own));
    for other in variables.chain(Slacks::of(&sheet.problem, 0).list.into_iter().map(|slack| slack.name)) {
        names.variable(&other, Sort::Real);
    }
    let (sum, mut has_bounds) = (input::term(&mut names, text)?, false);
    let sum = Some(sum).filter(|&sum| names.sort(sum).is_number()).map(|sum| names.linear([(Rational::ONE, sum)]));
    let is_sum = |sum: &farkas_problem::Linear| {
        sum.constant.is_zero() && sum.parts.iter().all(|part| names.variable_name(part.1).is_some())
    };
    let Some(sum) = sum.filter(is_sum) else {
        return unusable("expected multiples of the constraints' names, as in `2 c1 + 1/2 c3`");
    };
    let weighted = sum.parts.into_iter().map(|(weight, label)| {
        let label = names.variable_name(label).unwrap_or_default();
        let (assertions, are_bounds) = called(&sheet.problem, label)?;
        has_bounds |= are_bounds;
        match assertions[..] {
            [only] => Ok((weight, only)),
            ref parts => {
                let parts = notation::listing(parts.iter().map(|&index| code(&notation::label(&sheet.problem, index))));
                unusable(format!("{} has several parts, which are called {parts}", quoted(label)))
            }
        }
    });
    Ok((weighted.collect::<Result<_, _>>()?, has_bounds))
}

pub(super) fn farkas(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let ((weights, has_bounds), problem, mut rows) = (multipliers(sheet, line.body)?, &sheet.problem, Vec::new());
    let (mut proof, mut step, mut negative) = (Proof::default(), Combination::default(), None);
    for (weight, index) in weights {
        let label = name(&notation::label(problem, index));
        let row =
            if let [literal] = *problem.assertions[index].clause { problem.terms.constraint(literal) } else { None };
        let Some((form, relation)) = row else { return wrong(format!("{label} is no linear equation or inequality")) };
        if weight.is_negative() && relation != Relation::Eq {
            negative.get_or_insert(format!(
                "{label} is an inequality, and has the negative multiplier {}",
                number(&weight)
            ));
        }
        step.sum.push((weight.clone(), proof.input(index)));
        rows.push((weight, form, relation));
    }
    let (total, relation) = notation::add_up(&problem.terms, rows.iter().map(|row| (&row.0, &row.1, row.2)));
    let sum = format!("the sum is {}", notation::constraint(&problem.terms, &total, relation));
    if has_bounds && negative.is_none() {
        let clauses = [equations(problem), units([literal(&mut sheet.problem.terms, &(total, relation))])].concat();
        return match sheet.solve(clauses)? {
            Some(_) => wrong(format!("{sum}, which the equations allow")),
            None => Ok(format!("{sum}, which contradicts the equations")),
        };
    }
    let fact = proof.farkas(step);
    match sheet.judge.accept(&mut sheet.problem, proof, Claim::Unsat { fact }) {
        Err(Trouble::Wrong(_)) => wrong(negative.unwrap_or(format!("{sum}, which is no contradiction"))),
        other => other.map(|_| format!("{sum}, a contradiction")),
    }
}

pub(super) fn infeasible(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let clauses = subset(&sheet.problem, input::items(line.body))?;
    match sheet.solve(clauses)? {
        Some(model) => wrong(format!("these constraints all hold at {}", sheet.show(&model))),
        None => Ok("these constraints have no common solution".into()),
    }
}

pub(super) fn minimal(sheet: &mut Sheet, line: &Line) -> Result<String, Trouble> {
    let reason = infeasible(sheet, line)?;
    for spare in input::items(line.body) {
        let others =
            subset(&sheet.problem, input::items(line.body).filter(|&name| input::name(name) != input::name(spare)))?;
        if sheet.solve(others)?.is_none() {
            return wrong(format!("the subset is infeasible, but so it is without {}", code(spare)));
        }
    }
    Ok(format!("{reason}, and without any one of them there is a solution"))
}
