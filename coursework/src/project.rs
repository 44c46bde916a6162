//! Rational projection by Fourier-Motzkin elimination, one certified variable at a time.
//!
//! That the old rows imply the new ones is one refutation. The converse needs a value for the variable that has gone: the
//! middle between its greatest lower and least upper bound. With that value the new rows must imply the old ones, which
//! is a second refutation, without a quantifier.

use farkas_problem::{Linear, Problem, Rational, Relation, Sort, Term, Terms};
use farkas_solver::worked::{self, Rows};
use farkas_solver::{Budget, Stopped};

use crate::judge::{Clause, units};
use crate::notation::{self, scaled};
use crate::page::{Block, Page};
use crate::picture::Plane;
use crate::system::{Row, System, absurd, asserted, denied};
use crate::{Judge, Trouble, input};

/// The projection of the first query's relaxation onto the variables that are named, as a page and as JSON.
pub fn project(
    problem: &Problem,
    title: &str,
    keep: &[String],
    judge: &Judge,
) -> Result<(Page, serde_json::Value), Trouble> {
    let mut system = System::of(problem, 0)?;
    let kept = keep.iter().map(|name| input::variable(&mut system.terms, name)).collect::<Result<Vec<_>, _>>()?;
    let (kept, gone): (Vec<Term>, Vec<Term>) = system.variables.iter().partition(|variable| kept.contains(variable));
    let rows = eliminate(&mut system.terms, system.rows.clone(), &gone, judge)?;
    certify_irredundant(&mut system.terms, &rows, judge)?;
    let terms = &system.terms;
    let mut page = Page { title: format!("Projection of {}", crate::page::markup::code(title)), ..Page::default() };
    let mut lines: Vec<String> = rows.iter().map(|(form, relation)| notation::tidy(terms, form, *relation)).collect();
    lines.extend(rows.is_empty().then(|| notation::constraint(terms, &Linear::default(), Relation::Le)));
    page.blocks.push(Block::Lines(lines));
    let onto = notation::listing(kept.iter().map(|&variable| notation::term(terms, variable)));
    let extent = match &rows[..] {
        [] => ", which is everything",
        [(form, _)] if form.parts.is_empty() => ", which is empty",
        _ => "",
    };
    page.blocks.push(Block::Remark(format!(
        "The rational projection onto {onto}{extent}. Checked in both directions; no row is redundant."
    )));
    let labels = (1..=rows.len()).map(|place| format!("c{place}")).collect();
    let projection = System { variables: kept, rows, labels, ..system };
    let json = projection.json();
    page.blocks.extend(Plane::new(projection).map(|plane| Block::Figure(plane.draw())));
    Ok((page, json))
}

/// Rows without the variables, none of them redundant, that hold exactly where the given ones can be satisfied.
pub(crate) fn eliminate(
    terms: &mut Terms,
    given: Vec<Row>,
    variables: &[Term],
    judge: &Judge,
) -> Result<Vec<Row>, Trouble> {
    let mut rows = prune(terms, given.clone(), &judge.budget)?;
    certify(terms, &given, &rows, Vec::new(), judge)?;
    let mut left = variables.to_vec();
    while let Some(place) = (0..left.len()).min_by_key(|&place| growth(&rows, left[place])) {
        let variable = left.remove(place);
        let combined = worked::eliminate(terms, &judge.budget, &rows, variable)?;
        let next = prune(terms, combined, &judge.budget)?;
        if next.iter().any(|row| rate(row, variable).is_some()) {
            return Err(Trouble::Wrong("a variable is left after its elimination".into()).ours());
        }
        let witness = witness(terms, &rows, variable);
        certify(terms, &rows, &next, witness, judge)?;
        rows = next;
    }
    Ok(rows)
}

fn rate(row: &Row, variable: Term) -> Option<&Rational> {
    row.0.parts.iter().find(|part| part.1 == variable).map(|part| &part.0)
}

/// How many more rows there are after an elimination. An equation makes it cheapest of all.
fn growth(rows: &[Row], variable: Term) -> i64 {
    if rows.iter().any(|row| row.1 == Relation::Eq && rate(row, variable).is_some()) {
        return i64::MIN;
    }
    let count = |upper: bool| {
        rows.iter().filter_map(|row| rate(row, variable)).filter(|rate| rate.is_positive() == upper).count() as i64
    };
    count(false) * count(true) - count(false) - count(true)
}

fn implies(terms: &Terms, system: &mut Rows, (form, relation): &Row, budget: &Budget) -> Result<bool, Stopped> {
    let beyond = (scaled(form, &-Rational::ONE), if *relation == Relation::Lt { Relation::Le } else { Relation::Lt });
    Ok(!system.allow(terms, &beyond, budget)?
        && (*relation != Relation::Eq || !system.allow(terms, &(form.clone(), Relation::Lt), budget)?))
}

/// The same set without redundant rows, and with each inequality that is never slack as an equation.
fn prune(terms: &Terms, mut rows: Vec<Row>, budget: &Budget) -> Result<Vec<Row>, Stopped> {
    let (mut so_far, mut kept) = (Rows::default(), Vec::new());
    rows.sort_by_key(|row| row.1 != Relation::Eq);
    for row in rows {
        if !implies(terms, &mut so_far, &row, budget)? {
            if !so_far.add(terms, &row, budget)? {
                return Ok(vec![absurd()]);
            }
            kept.push(row);
        }
    }
    for row in kept.iter_mut().filter(|row| row.1 == Relation::Le) {
        if !so_far.allow(terms, &(row.0.clone(), Relation::Lt), budget)? {
            row.1 = Relation::Eq;
        }
    }
    for place in (0..kept.len()).rev() {
        budget.spend(50 * kept.len())?;
        if implies(terms, &mut Rows::new(terms, kept[..place].iter().chain(&kept[place + 1..])), &kept[place], budget)?
        {
            kept.remove(place);
        }
    }
    Ok(kept)
}

/// Clauses that define the variable from the others. They can be satisfied whatever values those have.
fn witness(terms: &mut Terms, rows: &[Row], variable: Term) -> Vec<Clause> {
    if let Some(equation) = rows.iter().find(|row| row.1 == Relation::Eq && rate(row, variable).is_some()) {
        return asserted(terms, std::slice::from_ref(equation));
    }
    let (mut clauses, mut ends) = (Vec::new(), Vec::new());
    for (upper, name) in [(false, "greatest lower bound|"), (true, "least upper bound|")] {
        let end = terms.variable(name, Sort::Real);
        let mut is_within = Vec::new();
        for row in rows {
            let Some(rate) = rate(row, variable).filter(|rate| rate.is_positive() == upper) else { continue };
            let Linear { parts, constant } = scaled(&row.0, &-rate.inverse());
            let constant = (Rational::ONE, terms.number(constant));
            let limit = terms.sum(parts.into_iter().filter(|part| part.1 != variable).chain([constant]));
            let (inner, outer) = if upper { (end, limit) } else { (limit, end) };
            clauses.extend(units([terms.le(inner, outer)]));
            is_within.push(terms.le(outer, inner));
        }
        if !is_within.is_empty() {
            clauses.push(is_within.into());
            ends.push((upper, end));
        }
    }
    let (half, one) = (Rational::from(2).inverse(), terms.number(Rational::ONE));
    let value = match ends[..] {
        [(upper, end)] => terms.sum([(Rational::ONE, end), (Rational::from(if upper { -1 } else { 1 }), one)]),
        _ => terms.sum(ends.into_iter().map(|(_, end)| (half.clone(), end))),
    };
    [clauses, units([terms.equal(variable, value)])].concat()
}

fn certify(terms: &mut Terms, old: &[Row], new: &[Row], witness: Vec<Clause>, judge: &Judge) -> Result<(), Trouble> {
    for (from, to, definition) in [(old, new, Vec::new()), (new, old, witness)] {
        let open: Vec<Row> = to.iter().filter(|row| !from.contains(row)).cloned().collect();
        let clauses = [asserted(terms, from), definition, vec![denied(terms, &open)]].concat();
        judge.rule_out(terms, clauses, "an elimination has changed the projection")?;
    }
    Ok(())
}

/// Each row has a point that it alone excludes.
fn certify_irredundant(terms: &mut Terms, rows: &[Row], judge: &Judge) -> Result<(), Trouble> {
    for place in 0..rows.len() {
        let mut clauses = asserted(terms, rows);
        clauses[place] = denied(terms, &rows[place..=place]);
        judge.solve(terms, clauses)?.ok_or_else(|| Trouble::Wrong("a redundant row is left".into()).ours())?;
    }
    Ok(())
}
