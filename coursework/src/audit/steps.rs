//! A problem without a solution implies everything. There a line must follow as a step of its kind, from the problem and
//! from the sheet's earlier lines that are correct.

use farkas_problem::{Op, Term, Terms};
use farkas_solver::{Budget, Stopped};
use rustc_hash::FxHashSet;

use super::{Sheet, wrong};
use crate::atoms::{disjuncts, is_connective};
use crate::judge::{Clause, units};
use crate::system::conjuncts;
use crate::{Trouble, notation};

/// How many questions the search for a satisfiable subset may ask.
const MOST_QUESTIONS: usize = 600;

pub(super) fn only_vacuously<T>(missing: &str) -> Result<T, Trouble> {
    Err(Trouble::Undecided(format!("the constraints have no solution, so they imply anything, and {missing}")))
}

/// Each conjunct of the clauses, as a clause.
pub(super) fn parts(terms: &Terms, clauses: &[Clause]) -> Vec<Clause> {
    let split =
        |clause: &Clause| if let [only] = **clause { units(conjuncts(terms, only)) } else { vec![clause.clone()] };
    clauses.iter().flat_map(split).collect()
}

/// Succeeds if some of the premises and earlier lines, which have a common solution, contradict the denial. A line that
/// says there is no solution needs none.
pub(super) fn from_some(
    sheet: &mut Sheet,
    premises: &[Clause],
    claim: &[Clause],
    denial: &[Clause],
) -> Result<(), Trouble> {
    if sheet.solve(claim.to_vec())?.is_none() {
        return Ok(());
    }
    let all = parts(&sheet.problem.terms, &[premises, &sheet.facts].concat());
    let (mut pending, mut seen, mut asked) = (vec![Vec::from_iter(0..all.len())], FxHashSet::default(), 0);
    while let Some(allowed) = pending.pop().filter(|_| asked + all.len() < MOST_QUESTIONS) {
        let mut refutes = |subset: &[usize], more: &[Clause]| {
            asked += 1;
            let clauses = subset.iter().map(|&own| all[own].clone()).chain(more.iter().cloned());
            sheet.solve(clauses.collect()).map(|model| model.is_none())
        };
        if !seen.insert(allowed.clone()) || !refutes(&allowed, denial)? {
            continue;
        }
        let mut needed = allowed.clone();
        for spare in &allowed {
            let rest: Vec<usize> = needed.iter().copied().filter(|own| own != spare).collect();
            needed = if refutes(&rest, denial)? { rest } else { needed };
        }
        if !refutes(&needed, &[])? {
            return Ok(());
        }
        // These contradict one another, so one of them must go.
        pending.extend(needed.iter().map(|gone| allowed.iter().copied().filter(|own| own != gone).collect()));
    }
    only_vacuously("no part of them that has one was found to imply this line")
}

/// A branch must leave out no integer point within the bounds of the variables.
pub(super) fn branch(sheet: &mut Sheet, sides: &[Term]) -> Result<(), Trouble> {
    let terms = &sheet.problem.terms;
    let mut bounds = parts(terms, &[sheet.given(), sheet.facts.clone()].concat());
    bounds.retain(
        |clause| matches!(**clause, [only] if terms.constraint(only).is_some_and(|row| row.0.parts.len() == 1)),
    );
    if sheet.solve(bounds.clone())?.is_none() {
        bounds.clear();
    }
    let Some(model) = sheet.solve([bounds, units(sides.iter().map(|&side| !side))].concat())? else { return Ok(()) };
    let variables = notation::variables_below(&sheet.problem.terms, sides.iter().copied());
    wrong(format!("it leaves out the point {}", notation::assignment(&sheet.problem.terms, &model, &variables)))
}

/// The clauses, and those that say what each `and` and `or` in them means.
fn clausal(terms: &Terms, clauses: &[Clause]) -> Vec<Vec<Term>> {
    let mut found: Vec<Vec<Term>> = clauses.iter().map(|clause| disjuncts(terms, clause)).collect();
    for node in terms.reachable(found.concat()).into_iter().filter(|&own| matches!(terms.op(own), Op::And | Op::Or)) {
        let is_and = *terms.op(node) == Op::And;
        let (whole, args) = (node.negated_if(is_and), terms.args(node).iter().map(|arg| arg.negated_if(is_and)));
        found.extend(args.clone().map(|arg| vec![whole, !arg]));
        found.push(args.chain([!whole]).collect());
    }
    found
}

/// The literals that unit propagation makes true, or none at a conflict.
fn propagate(clauses: &[Vec<Term>], budget: &Budget) -> Result<Option<Vec<Term>>, Stopped> {
    let (mut trail, mut known, mut before) = (vec![Term::TRUE], FxHashSet::from_iter([Term::TRUE]), 0);
    while std::mem::replace(&mut before, trail.len()) < trail.len() {
        budget.spend(10 * clauses.len())?;
        for clause in clauses {
            let mut open = clause.iter().filter(|&&literal| !known.contains(&!literal));
            let Some(&first) = open.next() else { return Ok(None) };
            if open.all(|&other| other == first) && known.insert(first) {
                trail.push(first);
            }
        }
    }
    Ok(Some(trail))
}

/// Whether propagation ends in a conflict, or in atoms that the theory refutes.
fn conflicts(sheet: &mut Sheet, clauses: &[Clause]) -> Result<bool, Trouble> {
    let terms = &sheet.problem.terms;
    let Some(trail) = propagate(&clausal(terms, clauses), &sheet.judge.budget)? else { return Ok(true) };
    let atoms = units(trail.into_iter().filter(|&literal| !is_connective(terms, literal)));
    Ok(sheet.solve(atoms)?.is_none())
}

/// A learned clause must follow by unit propagation. Where that refutes the premises by themselves it shows nothing.
pub(super) fn learn(sheet: &mut Sheet, premises: &[Clause], clause: &[Term]) -> Result<(), Trouble> {
    let (known, denial) = ([premises, &sheet.facts].concat(), units(clause.iter().map(|&literal| !literal)));
    if conflicts(sheet, &known)? {
        return from_some(sheet, premises, &[clause.into()], &denial);
    } else if conflicts(sheet, &[known, denial].concat())? {
        return Ok(());
    }
    let terms = &sheet.problem.terms;
    if terms.reachable(premises.concat()).iter().all(|&node| terms.sort(node) == farkas_problem::Sort::Bool) {
        return wrong(
            "with the clause false, unit propagation over the problem and the earlier lines finds no conflict",
        );
    }
    only_vacuously("unit propagation does not give this clause; put the theory's lemmas on earlier lines")
}
