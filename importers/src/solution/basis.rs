//! A solver's basis. Beside a point it only spares the search its pivots; alone, it is an answer to be judged.

use farkas_certificates::Claim;
use farkas_problem::{Linear, Problem, Rational, Relation, Term};
use farkas_solver::{Basis, Outcome, approximate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Numbers, Place, Places};
use super::names::{Column, Sides};
use super::optimal::Goal;
use super::{Case, near, system};
use crate::linear::{self, LinearProblem, Point, point_of};
use crate::{Failure, Result, Target};

/// A basis over the problem's own rows and variables.
pub(super) struct Resolved {
    basic: Vec<Term>,
    /// The nonbasic rows and bounds, each with its side.
    tight: Vec<(Sides, Place)>,
    /// The nonbasic variables without bounds.
    free: Vec<Term>,
}

fn side(sides: Sides, place: Place) -> Option<usize> {
    let [lower, upper] = sides;
    if place == Place::Upper { upper.or(lower) } else { lower.or(upper) }
}

impl Resolved {
    /// A row that the problem lacks is passed over unless the basis is to be judged: solvers keep free rows.
    fn of(places: &Places, strict: bool, Case { names, linear, .. }: &Case) -> Result<Resolved> {
        let (mut rows, mut columns) = (vec![Place::Basic; names.rows.len()], FxHashMap::default());
        for (key, place) in places.rows.iter().filter(|row| row.1 != Place::Basic) {
            match names.row(key) {
                Ok(row) => rows[row] = *place,
                Err(failure) if strict => return Err(failure),
                Err(_) => {}
            }
        }
        let keys = places.columns.iter().map(|column| &column.0);
        for (column, (_, place)) in names.columns(keys, true)?.into_iter().zip(&places.columns) {
            match column {
                Column::Variable(variable) => drop(columns.insert(variable, *place)),
                Column::Range(row) if *place == Place::Basic => rows[row] = Place::Basic,
                Column::Range(_) | Column::Constant => {}
            }
        }
        let tight = names.rows.iter().copied().zip(rows).filter(|row| row.1 != Place::Basic).collect();
        let mut basis = Resolved { basic: Vec::new(), tight, free: Vec::new() };
        for &variable in &linear.variables {
            match (columns.get(&variable).copied().unwrap_or(Place::Lower), names.bounds.get(&variable)) {
                (Place::Basic, _) => basis.basic.push(variable),
                (place, Some(&sides)) => basis.tight.push((sides, place)),
                (_, None) => basis.free.push(variable),
            }
        }
        Ok(basis)
    }

    fn for_solver(&self) -> Basis {
        Basis {
            basic: self.basic.clone(),
            tight: self.tight.iter().filter_map(|&(sides, at)| side(sides, at)).collect(),
        }
    }

    /// The equations of the vertex. Solvers disagree on which side of a range is which, so the point says that.
    fn equations<'a>(&'a self, linear: &'a LinearProblem, point: &'a Point) -> impl Iterator<Item = Linear> + 'a {
        let distance = |&side: &usize| linear::value(&linear.rows[side].0, point).abs();
        let nearer = move |&(sides, place): &(Sides, Place)| {
            let is_bound = side(sides, place).is_some_and(|side| linear.rows[side].0.parts.len() == 1);
            if is_bound { side(sides, place) } else { sides.into_iter().flatten().min_by_key(distance) }
        };
        let zero = |&variable: &Term| Linear { parts: vec![(Rational::ONE, variable)], constant: Rational::ZERO };
        self.tight.iter().filter_map(nearer).map(|side| linear.rows[side].0.clone()).chain(self.free.iter().map(zero))
    }
}

/// Where to start the simplex method: the file's basis, or else what its dual values and its point show of one.
pub(super) fn start(point: Option<&Point>, case: &Case) -> Option<Basis> {
    let given = case.solution.basis.as_ref().and_then(|places| Resolved::of(places, false, case).ok());
    given.map(|basis| basis.for_solver()).or_else(|| Some(from_duals(case.solution.duals.as_ref()?, point, case)))
}

/// The rows with a price are tight. As many variables are basic: those without a reduced cost, the inner ones first.
fn from_duals(duals: &Numbers, point: Option<&Point>, Case { names, linear, .. }: &Case) -> Basis {
    let (objective, form) = linear.objective.clone().unzip();
    let sign = if objective.is_some_and(|objective| objective.maximize) { -1.0 } else { 1.0 };
    // For each variable, its reduced cost and the sum of the sizes of what went into that.
    let mut costs: FxHashMap<Term, (f64, f64)> = FxHashMap::default();
    let mut add = |form: &Linear, weight: f64| {
        for (coefficient, variable) in &form.parts {
            let (cost, part) = (costs.entry(*variable).or_default(), weight * approximate(coefficient));
            *cost = (cost.0 + part, cost.1 + part.abs());
        }
    };
    form.iter().for_each(|form| add(form, sign));
    let mut tight = Vec::new();
    for (key, dual) in duals.iter().filter(|dual| !dual.1.value.is_zero()) {
        let price = sign * approximate(&dual.value);
        let Some(index) = names.row(key).ok().and_then(|row| names.rows[row][usize::from(price < 0.0)]) else {
            continue;
        };
        add(&linear.rows[index].0, if linear.rows[index].1 == Relation::Eq { -price } else { price.abs() });
        tight.push(index);
    }
    let is_at = |index: usize| {
        let form = &linear.rows[index].0;
        point.is_some_and(|point| {
            approximate(&linear::value(form, point)).abs() <= 1e-7 * approximate(&form.constant).abs().max(1.0)
        })
    };
    let (mut basic, mut undecided, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    for &variable in &linear.variables {
        let ((cost, size), sides) = (
            costs.get(&variable).copied().unwrap_or_default(),
            names.bounds.get(&variable).copied().unwrap_or_default(),
        );
        let resting = sides.into_iter().flatten().find(|&index| is_at(index));
        match resting.or(sides[usize::from(cost < 0.0)].filter(|_| point.is_none())) {
            None => basic.push(variable),
            Some(bound) if cost.abs() <= 1e-7 * size => undecided.push((variable, bound)),
            Some(bound) => bounds.push(bound),
        }
    }
    let priced: FxHashSet<usize> = tight.iter().copied().collect();
    let unpriced = names.rows.iter().filter(|sides| !sides.iter().flatten().any(|index| priced.contains(index)));
    let more_rows = unpriced.filter_map(|sides| sides.iter().flatten().copied().find(|&index| is_at(index)));
    tight.extend(more_rows.take(basic.len().saturating_sub(priced.len())));
    let (more_columns, resting) = undecided.split_at(tight.len().saturating_sub(basic.len()).min(undecided.len()));
    basic.extend(more_columns.iter().map(|entry| entry.0));
    tight.extend(bounds.into_iter().chain(resting.iter().map(|entry| entry.1)));
    Basis { basic, tight }
}

/// A basis alone says that its vertex is optimal. A solver's last basis may also show that there is no optimum.
pub(super) fn judge(places: &Places, case: &Case, target: &mut Target) -> Result<()> {
    let (basis, goal) = (Resolved::of(places, true, case)?, Goal::of(case)?);
    let Outcome { proof, claim, reason } = Goal::solve_from(Some(basis.for_solver()), target);
    let optimum = match &claim {
        Claim::Optimal { model, .. } => point_of(model, target.terms()),
        Claim::Unsat { .. } | Claim::Unbounded { .. } if case.options.optimal => {
            let what = if matches!(claim, Claim::Unsat { .. }) { "infeasible" } else { "unbounded" };
            target.confirm(proof, claim)?;
            let failure = Failure::invalid(format!("no basis is optimal, since the problem is {what}"));
            return Err(failure.advising("if rounding is the cause, try --loosen"));
        }
        Claim::Unsat { .. } | Claim::Unbounded { .. } => {
            target.note("the proof was found from this basis");
            return target.adopt(proof, claim);
        }
        _ => return Err(Failure::incomplete(format!("the basis was not solved: {}", reason.unwrap_or_default()))),
    };
    if basis.equations(case.linear, &optimum).all(|form| linear::value(&form, &optimum).is_zero()) {
        return target.adopt(proof, claim);
    }
    judge_vertex(places, &optimum, &goal, case, target)?;
    target.note("the basis is optimal within rounding, and further pivots made it exactly so");
    target.adopt(proof, claim)
}

/// Refuses a basis whose vertex is not optimal within the usual tolerances of the problem as it is written.
fn judge_vertex(places: &Places, optimum: &Point, goal: &Goal, case: &Case, target: &mut Target) -> Result<()> {
    let (vertex, violations) =
        case.as_written(target, |case, problem| vertex(places, optimum, case, problem, target))?;
    if !violations.is_empty() {
        violations.into_iter().for_each(|violation| target.note(violation));
        return Err("the vertex of this basis is not feasible".into());
    }
    let value = goal.value(&vertex);
    let allowance = case.options.slack(&value).max(usual_tolerance() * value.abs().max(Rational::ONE));
    if goal.gain(&goal.value(optimum), &value) > allowance {
        Err(goal.refusal(&vertex, optimum, target))
    } else {
        Ok(())
    }
}

fn usual_tolerance() -> Rational {
    near::rounding() * near::rounding()
}

/// The vertex, and its worst violations beyond rounding.
fn vertex(
    places: &Places,
    near: &Point,
    case: &Case,
    problem: &Problem,
    target: &Target,
) -> Result<(Point, Vec<String>)> {
    let (basis, linear) = (Resolved::of(places, true, case)?, case.linear);
    let equations = basis.equations(linear, near).map(|form| (form, Relation::Eq));
    let vertex = system::solve(equations, &linear.variables, target)?.ok_or("the basis is singular")?;
    let violations = linear.violations(problem, &vertex);
    let beyond = violations.iter().filter(|violation| violation.miss.relative > usual_tolerance());
    Ok((vertex, beyond.take(super::LISTED).map(|violation| violation.describe(problem)).collect()))
}
