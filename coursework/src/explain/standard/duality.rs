//! What the last tableau says beyond the optimum: the dual solution, complementary slackness, and sensitivity.

use farkas_problem::Rational;

use super::{Lesson, state};
use crate::Trouble;
use crate::explain::story::Story;
use crate::notation;
use crate::page::markup::{formula, name, number};
use crate::standard::{Program, Subject, Tableau};

fn state_dual(story: &mut Story, program: &Program) -> (Program, String) {
    let (dual, objective) = (program.dual(), name(&program.unused(&["w", "W"])));
    story.heading(1, "The dual program");
    story.say("Each constraint gets a price, and each variable gives a constraint on the prices.");
    state(story, &dual, &objective);
    (dual, objective)
}

/// The dual of a program that has no optimum, and what is the case with it.
pub fn without_optimum(story: &mut Story, program: &Program, verdict: &str) {
    if program.maximize.is_some() && !program.constraints.is_empty() && !program.has_integers() {
        state_dual(story, program);
        story.say(format!("It is {verdict}."));
    }
}

pub fn contradiction(story: &mut Story, program: &Program, weights: &[Rational]) {
    let system = program.system();
    let weights = program.multipliers(&vec![Rational::ZERO; program.variables.len()], weights);
    let used = weights.into_iter().zip(&system.rows).zip(&system.labels).filter(|own| !own.0.0.is_zero());
    let label = |label: &String| if label.is_empty() { "sign".into() } else { name(label) };
    let rows: Vec<_> = used.map(|((weight, row), own)| (weight, label(own), row.0.clone(), row.1)).collect();
    story.say("The simplex method ends with these multipliers, which add the constraints up to a contradiction:");
    story.add_up_in(&system.terms, &rows);
    without_optimum(story, program, "unbounded or infeasible, since an optimum of it would be one of the program too");
}

pub(super) fn tell(lesson: &mut Lesson, tableau: &Tableau) -> Result<(), Trouble> {
    let (story, program, point) = (&mut lesson.story, &tableau.program, tableau.point());
    let (line, objective) = (tableau.objective(), &lesson.pivots.objective);
    story.is_muted = false;
    let (dual, own) = state_dual(story, program);
    // The point of a program gives the prices of its dual.
    dual.confirm_optimum(lesson.judge, &line.prices, &point)?;
    story.say(format!(
        "The last row gives its solution, {}: up to its sign, a price is the coefficient of the constraint's slack or \
         artificial variable. There {}, so both solutions are optimal.",
        dual.show_point(&line.prices),
        formula!("{own} = {} = {objective}", number(&line.value))
    ));
    story.heading(1, "Complementary slackness and sensitivity");
    story.say(format!(
        "A constraint with slack has the price 0. The shadow price is what {objective} gains with each unit of the right-hand \
         side, while that alone moves within its range."
    ));
    let mut rows = Vec::new();
    for (place, (own, price)) in program.constraints.iter().zip(&line.prices).enumerate() {
        let range = notation::closed(&tableau.range(Subject::Limit(place), lesson.judge)?);
        let price = formula!("{} = {}", name(&dual.variables[place].name), number(price));
        rows.push([name(&own.label), number(&own.slack(&point)), price, number(&own.limit), range]);
    }
    story.table(["", "slack", "shadow price", "right-hand side", "range"], rows);
    story.say(
        "A variable other than 0 has the reduced cost 0: its dual constraint is tight. The solution stays optimal while one \
         cost alone moves within its range.",
    );
    let mut rows = Vec::new();
    for (place, reduced) in program.reduced_costs(&program.costs, &line.prices).iter().enumerate() {
        let range = notation::closed(&tableau.range(Subject::Cost(place), lesson.judge)?);
        let [value, reduced, cost] = [&point[place], reduced, &program.costs[place]].map(number);
        rows.push([name(&program.variables[place].name), value, reduced, cost, range]);
    }
    story.table(["", "value", "reduced cost", "cost", "range"], rows);
    let zeros = tableau.rows.iter().filter(|row| row.value.is_zero() && !tableau.is_free(row));
    let zeros = notation::listing(zeros.map(|row| tableau.shown(row.basic)));
    if !zeros.is_empty() {
        story.say(format!(
            "With {zeros} basic at 0 the optimum is degenerate, so another basis may give other prices and ranges."
        ));
    }
    Ok(())
}
