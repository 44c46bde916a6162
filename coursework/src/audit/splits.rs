//! Whether a cut follows by one rounding or split. It is asked where the problem has no solution.
//!
//! A split `k <= p x <= k + 1` gives a cut if all that the cut removes lies strictly inside it. Over the generators of the
//! removed part that is a small integer program in p and k. The checker then confirms the cut on both sides.

use farkas_certificates::Model;
use farkas_problem::{Linear, Rational, Relation, Sort, Term, Terms};
use farkas_solver::worked::primitive;

use super::names::within;
use super::steps::{only_vacuously, parts};
use super::{Sheet, wrong};
use crate::judge::units;
use crate::polyhedron::{Generators, Vector};
use crate::system::{Row, System, asserted, conjuncts, denied, row_of};
use crate::{Judge, Trouble, notation};

/// The largest coefficient of a split that is looked for.
const LARGEST: i64 = 1000;

/// An integer form, and the lower side's bound on it.
type Split = (Vector, Rational);

/// Some linear constraints over the reals, with the variables that are integers in the problem.
struct Space<'a> {
    system: System,
    integer: Vec<bool>,
    judge: &'a Judge,
}

/// The point is the one that is cut off.
pub(super) fn cut(sheet: &mut Sheet, formula: Term, point: &Model) -> Result<(), Trouble> {
    let terms = &sheet.problem.terms;
    let numbers: Vec<Term> = sheet.variables.iter().copied().filter(|&own| terms.sort(own).is_number()).collect();
    let system = System::over(numbers.iter().map(|&own| terms.variable_name(own).unwrap_or_default().to_owned()));
    let linear = |literal: Term| -> Option<Row> {
        let (form, relation) = row_of(terms, literal)?;
        let copy = |(factor, unknown): (Rational, Term)| {
            Some((factor, system.variables[numbers.iter().position(|&own| own == unknown)?]))
        };
        let parts: Vec<_> = form.parts.into_iter().map(copy).collect::<Option<_>>()?;
        Some((Linear { constant: form.constant, ..system.terms.linear(parts) }, relation))
    };
    let known = parts(terms, &[sheet.given(), sheet.facts.clone()].concat());
    let mut rows: Vec<Row> =
        known.iter().filter(|clause| clause.len() == 1).filter_map(|clause| linear(clause[0])).collect();
    let cuts: Option<Vec<Row>> = conjuncts(terms, formula).into_iter().map(linear).collect();
    let Some(cuts) = cuts.filter(|all| all.iter().all(|cut| cut.1 != Relation::Eq)) else {
        return only_vacuously("only a linear inequality can be shown to be a cut");
    };
    let at: Vector = numbers.iter().map(|&own| notation::number_in(terms, point, own)).collect();
    let (is_linear, integer) =
        (rows.len() == known.len(), numbers.iter().map(|&own| terms.sort(own) == Sort::Int).collect());
    let mut space = Space { system, integer, judge: sheet.judge };
    // Earlier cuts may have left nothing, and from nothing everything follows.
    while !space.is_feasible(&rows, &[])? {
        rows.pop();
    }
    let is_tight = |row: &&Row| (Rational::dot(space.system.dense(&row.0).iter().zip(&at)) + &row.0.constant).is_zero();
    let tight: Vec<Row> = rows.iter().filter(is_tight).cloned().collect();
    for cut in &cuts {
        if !space.by_rounding(&rows, cut)? && !space.by_split(&tight, cut)? && !space.by_split(&rows, cut)? {
            let cause =
                format!("{} follows by no rounding or split", notation::tidy(&space.system.terms, &cut.0, cut.1));
            return if is_linear {
                wrong(format!("{cause}; it holds only because there is no solution"))
            } else {
                only_vacuously(&cause)
            };
        }
    }
    Ok(())
}

impl Space<'_> {
    /// Whether the rows have a real solution that violates one of the others, if there are any.
    fn is_feasible(&mut self, rows: &[Row], violated: &[Row]) -> Result<bool, Trouble> {
        let terms = &mut self.system.terms;
        let mut clauses = asserted(terms, rows);
        clauses.extend((!violated.is_empty()).then(|| denied(terms, violated)));
        Ok(self.judge.solve(terms, clauses)?.is_some())
    }

    /// The rows with each side of a split.
    fn sides(&self, rows: &[Row], (factors, low): &Split) -> [Vec<Row>; 2] {
        let above = notation::scaled(&self.system.form(factors, -low - Rational::ONE), &-Rational::ONE);
        [self.system.form(factors, -low), above].map(|form| [rows, &[(form, Relation::Le)]].concat())
    }

    fn holds_on(&mut self, sides: &[Vec<Row>], cut: &Row) -> Result<bool, Trouble> {
        sides.iter().try_fold(true, |all, side| Ok(all && !self.is_feasible(side, std::slice::from_ref(cut))?))
    }

    /// Whether the rows imply the cut, as it is or once the bound on its own form is rounded.
    fn by_rounding(&mut self, rows: &[Row], cut: &Row) -> Result<bool, Trouble> {
        let factors = self.system.dense(&cut.0);
        if cut.0.parts.is_empty()
            || factors.iter().zip(&self.integer).any(|(factor, is_integer)| !factor.is_zero() && !is_integer)
        {
            return self.holds_on(&[rows.to_vec()], cut);
        }
        let (whole, unit) = primitive(factors.iter());
        let limit = -&cut.0.constant / unit;
        let low =
            if cut.1 == Relation::Lt { Rational::from(limit.ceil()) - Rational::ONE } else { limit.floor().into() };
        let sides = self.sides(rows, &(whole.into_iter().map(Rational::from).collect(), low));
        self.holds_on(&sides, cut)
    }

    /// A split that leaves nothing on either side gives every inequality, so it counts only for an absurd one.
    fn by_split(&mut self, rows: &[Row], cut: &Row) -> Result<bool, Trouble> {
        let Some(split) = self.find_split(rows, cut)? else { return Ok(false) };
        let sides = self.sides(rows, &split);
        Ok(self.holds_on(&sides, cut)?
            && (cut.0.parts.is_empty() || self.is_feasible(&sides[0], &[])? || self.is_feasible(&sides[1], &[])?))
    }

    fn find_split(&mut self, rows: &[Row], cut: &Row) -> Result<Option<Split>, Trouble> {
        let beyond = (
            notation::scaled(&cut.0, &-Rational::ONE),
            if cut.1 == Relation::Lt { Relation::Le } else { Relation::Lt },
        );
        let mut removed = System { rows: [rows, &[beyond]].concat(), ..self.system.clone() };
        let generators = Generators::of(&mut removed, self.judge, None)?;
        let (mut terms, mut conditions, normal) = (Terms::default(), Vec::new(), self.system.dense(&cut.0));
        let unknowns: Vec<Term> =
            (0..=normal.len()).map(|axis| terms.variable(&format!("p{axis}"), Sort::Int)).collect();
        let [zero, one] = [0, 1].map(|own| terms.number(own.into()));
        for (&own, is_integer) in unknowns.iter().zip(&self.integer) {
            let reach = Rational::from(if *is_integer { LARGEST } else { 0 });
            conditions.push(within(&mut terms, own, [-&reach, reach]));
        }
        let along = |vector: &Vector| Rational::dot(normal.iter().zip(vector));
        let directions = generators.directions();
        for direction in &directions {
            let slope = terms.sum(direction.iter().cloned().zip(unknowns.iter().copied()));
            conditions.push(terms.equal(slope, zero));
        }
        // From a point on the cut, a direction that violates it leads to removed points of the same height.
        let all_violate = cut.1 == Relation::Lt || directions.iter().any(|own| along(own).is_positive());
        for point in &generators.points {
            let height = terms.sum(point.iter().cloned().chain([-Rational::ONE]).zip(unknowns.iter().copied()));
            let is_strict = all_violate || (along(point) + &cut.0.constant).is_positive();
            conditions.extend(
                [(zero, height), (height, one)].map(|(a, b)| if is_strict { terms.lt(a, b) } else { terms.le(a, b) }),
            );
        }
        let Some(model) = self.judge.solve(&mut terms, units(conditions))? else { return Ok(None) };
        let mut values: Vector = unknowns.iter().map(|&own| notation::number_in(&terms, &model, own)).collect();
        Ok(values.pop().map(|low| (values, low)))
    }
}
