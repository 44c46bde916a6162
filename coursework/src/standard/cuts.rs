//! Gomory's cuts, from a row of the last tableau.

use farkas_problem::Rational;

use super::program::{Constraint, Program, Sense};
use super::tableau::{Role, Tableau};

/// The factors times the columns are at least the fraction.
pub struct Cut {
    pub row: usize,
    /// Every column of the row is an integer, so the factors are the fractional parts of its entries.
    pub is_fractional: bool,
    pub factors: Vec<Rational>,
    pub fraction: Rational,
    /// The same, at the same scale, in the variables of the program.
    pub constraint: Constraint,
}

impl Program {
    /// Multiplies out the denominators of the constraints on integers, so that their slacks are integers too. Returns
    /// those that changed.
    pub fn clear_denominators(&mut self) -> Vec<usize> {
        let mut changed = Vec::new();
        for place in 0..self.constraints.len() {
            let own = &self.constraints[place];
            let scale = Rational::from(Rational::common_denominator(own.factors.iter().chain([&own.limit])));
            let (factors, limit): (Vec<_>, _) =
                (own.factors.iter().map(|own| own * &scale).collect(), &own.limit * &scale);
            if !scale.is_one() && self.is_integral(&factors, &limit) {
                self.constraints[place] = Constraint { factors, limit, ..own.clone() };
                changed.push(place);
            }
        }
        changed
    }
}

impl Tableau {
    /// The cut from a row, if its basic variable is an integer whose value is not, and the cut can be told in the
    /// variables of the program. It cannot while both parts of a free variable are non-basic.
    pub fn cut(&self, place: usize, label: String) -> Option<Cut> {
        let row = &self.rows[place];
        let fraction = Some(row.value.fraction()).filter(|own| !own.is_zero() && self.columns[row.basic].is_integer)?;
        let parts = || row.entries.iter().zip(&self.columns);
        let is_fractional = parts().all(|(entry, column)| entry.is_zero() || column.is_integer);
        let odds = &fraction / (Rational::ONE - &fraction);
        let factor = |entry: &Rational, is_integer: bool| match entry.fraction() {
            own if is_fractional || (is_integer && own <= fraction) => own,
            own if is_integer => (Rational::ONE - own) * &odds,
            _ if entry.is_negative() => -entry * &odds,
            _ => entry.clone(),
        };
        let factors: Vec<Rational> = parts().map(|(entry, column)| factor(entry, column.is_integer)).collect();
        let (mut own, mut limit) = (vec![None; self.program.variables.len()], fraction.clone());
        let mut sum = vec![Rational::ZERO; own.len()];
        for (factor, column) in factors.iter().zip(&self.columns) {
            match column.role {
                Role::Part(variable, negated) => {
                    let signed = if negated { -factor } else { factor.clone() };
                    (*own[variable].get_or_insert(signed.clone()) == signed).then_some(())?;
                }
                Role::Slack(source) => {
                    let source = &self.program.constraints[source];
                    let weight = factor * source.sense.unit();
                    sum.iter_mut().zip(&source.factors).for_each(|(all, part)| *all -= &weight * part);
                    limit -= weight * &source.limit;
                }
                Role::Artificial(_) => {}
            }
        }
        sum.iter_mut().zip(own).for_each(|(all, part)| *all += part.unwrap_or_default());
        let constraint = Constraint { label, factors: sum, sense: Sense::AtLeast, limit };
        Some(Cut { row: place, is_fractional, factors, fraction, constraint })
    }

    /// The slack of a fractional cut is an integer, whatever its factors are.
    pub fn add_cut(&mut self, cut: &Cut) {
        self.add(cut.constraint.clone());
        self.columns.last_mut().into_iter().for_each(|slack| slack.is_integer |= cut.is_fractional);
    }
}
