//! The rows and values of a tableau of either style, held against the equations that define its variables.

use farkas_certificates::Value;
use farkas_problem::{Linear, Rational, Relation, Sort, Term};

use super::expression::replaced;
use super::wrong;
use crate::figures::Figures;
use crate::input::{self, unusable};
use crate::judge::units;
use crate::page::markup::{formula, number};
use crate::system::{System, asserted, literal, row_of};
use crate::{Judge, Trouble, notation};

pub(super) struct Dictionary {
    /// Its variables are the columns, and its rows define them.
    pub system: System,
    /// Each basic variable by the non-basic ones.
    pub rows: Vec<(Term, Linear)>,
    /// Where each non-basic variable is.
    pub places: Vec<(Term, Rational)>,
    /// Non-basic variables at zero that a row may leave out.
    pub optional: Vec<Term>,
}

impl Dictionary {
    /// Adds the row of an objective, which is a form over the columns.
    pub fn define(&mut self, name: &str, form: &Linear) {
        let terms = &mut self.system.terms;
        let (own, mut constant, mut parts) = (terms.variable(name, Sort::Real), form.constant.clone(), Vec::new());
        for (factor, column) in &form.parts {
            let itself = Linear { parts: vec![(Rational::ONE, *column)], constant: Rational::ZERO };
            let part =
                notation::scaled(self.rows.iter().find(|row| row.0 == *column).map_or(&itself, |row| &row.1), factor);
            parts.extend(part.parts);
            constant += part.constant;
        }
        self.rows.push((own, Linear { constant, ..terms.linear(parts) }));
        let difference = terms.linear(form.parts.iter().cloned().chain([(-Rational::ONE, own)]));
        self.system.rows.push((Linear { constant: form.constant.clone(), ..difference }, Relation::Eq));
    }

    /// Whether the definitions, with these variables fixed, imply an equation.
    fn implies(&mut self, judge: &Judge, fixed: &[(Term, Rational)], equation: Term) -> Result<bool, Trouble> {
        let System { terms, rows, .. } = &mut self.system;
        let pinned =
            fixed.iter().map(|(own, at)| (Linear { parts: vec![(Rational::ONE, *own)], constant: -at }, Relation::Eq));
        let clauses = [asserted(terms, &[rows.clone(), pinned.collect()].concat()), units([!equation])].concat();
        Ok(judge.solve(terms, clauses)?.is_none())
    }

    /// Succeeds if the equation holds one basic variable, and follows from the definitions. A number may stand in for a
    /// name in it.
    pub fn check_row(
        &mut self,
        judge: &Judge,
        figures: &Figures,
        text: &str,
        given: Option<(&str, &Rational)>,
    ) -> Result<(), Trouble> {
        let terms = &mut self.system.terms;
        let given = given.map(|(name, value)| [terms.variable(name, Sort::Real), terms.number(value.clone())]);
        let mut equation = input::formula(terms, text)?;
        if let Some([name, value]) = given {
            equation = replaced(terms, equation, name, value)?;
        }
        let shown = notation::term(terms, equation);
        let Some((form, Relation::Eq)) = row_of(terms, equation) else {
            return unusable(format!("{shown} is no linear equation"));
        };
        let factor = |form: &Linear, own: Term| form.parts.iter().find(|part| part.1 == own).map(|part| part.0.clone());
        let [(basic, row)] =
            &self.rows.iter().filter(|row| factor(&form, row.0).is_some()).cloned().collect::<Vec<_>>()[..]
        else {
            return wrong(format!("{shown} is no row of the tableau: a row holds exactly one basic variable"));
        };
        let absent: Vec<_> = self
            .optional
            .iter()
            .filter(|&&own| factor(&form, own).is_none())
            .map(|&own| (own, Rational::ZERO))
            .collect();
        let mut row = row.clone();
        row.parts.retain(|part| absent.iter().all(|own| own.0 != part.1));
        // The row as the sheet has scaled it.
        let whole = Linear {
            constant: row.constant.clone(),
            ..terms.linear(row.parts.iter().cloned().chain([(-Rational::ONE, *basic)]))
        };
        let exact = notation::scaled(&whole, &-factor(&form, *basic).unwrap_or_default());
        let fits = |part: &(Rational, Term)| {
            figures.fits(&factor(&form, part.1).unwrap_or_default(), &factor(&exact, part.1).unwrap_or_default())
        };
        if form.parts.iter().chain(&exact.parts).all(fits) && figures.fits(&form.constant, &exact.constant) {
            equation = literal(terms, &(exact, Relation::Eq));
        }
        let right = formula!("{} = {}", notation::term(terms, *basic), notation::form(terms, &row));
        if self.implies(judge, &absent, equation)? {
            Ok(())
        } else {
            wrong(format!("{shown} is false: the row is {right}"))
        }
    }

    /// Succeeds if these are the values once each non-basic variable is in its place.
    pub fn check_values(&mut self, judge: &Judge, figures: &Figures, text: &str) -> Result<(), Trouble> {
        let places = self.places.clone();
        let at =
            |own: Term| places.iter().find(|place| place.0 == own).map(|place| place.1.clone()).unwrap_or_default();
        for (own, stated) in input::assignment(&mut self.system.terms, &self.system.variables, text)? {
            let value =
                |row: &Linear| row.parts.iter().fold(row.constant.clone(), |sum, part| sum + &part.0 * at(part.1));
            let exact = self.rows.iter().find(|row| row.0 == own).map_or(at(own), |row| value(&row.1));
            let terms = &mut self.system.terms;
            let (shown, side) =
                (formula!("{} = {}", notation::term(terms, own), number(&exact)), terms.number(exact.clone()));
            let equation = terms.equal(own, side);
            if !self.implies(judge, &places, equation)? {
                return Err(Trouble::Wrong("a value of the tableau does not follow".into()).ours());
            } else if !matches!(&stated, Value::Number(stated) if figures.fits(stated, &exact)) {
                return wrong(format!("here {shown}"));
            }
        }
        Ok(())
    }
}
