//! The full tableau of a program in standard form: equations over variables that are at least zero.

use farkas_problem::Rational;

use super::program::{Constraint, Program, Sense};
use crate::Trouble;
use crate::input::{quoted, unusable};
use crate::page::markup::name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A variable of the program, or with the flag its negative. A free one has both.
    Part(usize, bool),
    Slack(usize),
    Artificial(usize),
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub role: Role,
    pub is_integer: bool,
}

/// The entries times the columns add up to the value.
#[derive(Clone)]
pub struct Row {
    pub basic: usize,
    pub entries: Vec<Rational>,
    pub value: Rational,
    /// The multiples of the constraints that add up to it: a row of the inverse of the basis.
    pub origin: Vec<Rational>,
}

#[derive(Clone)]
pub struct Tableau {
    pub program: Program,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The origins of the rows that came out as 0 = 0, and were dropped.
    pub dependent: Vec<Vec<Rational>>,
}

/// What the pivots improve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Objective,
    /// The sum of the artificial variables is to be small.
    Feasibility,
    /// The objective, with that sum at the price of M.
    Penalised,
}

/// A sum of costs times columns, as `value + rates * columns` over the non-basic ones.
pub struct Line {
    pub value: Rational,
    pub rates: Vec<Rational>,
    /// How fast the value grows with each right-hand side.
    pub prices: Vec<Rational>,
}

impl Row {
    fn subtract(&mut self, factor: &Rational, other: &Row) {
        let own = self.entries.iter_mut().chain(&mut self.origin).chain([&mut self.value]);
        own.zip(other.entries.iter().chain(&other.origin).chain([&other.value])).for_each(|(a, b)| *a -= factor * b);
    }

    fn divide(&mut self, divisor: &Rational) {
        let all = self.entries.iter_mut().chain(&mut self.origin).chain([&mut self.value]);
        all.for_each(|entry| *entry = &*entry / divisor);
    }
}

impl Tableau {
    /// The slack basis. An equation takes a variable that stands only there, or else an artificial one. If the start is to
    /// be `feasible`, so does each row whose basic variable would be negative.
    pub fn new(program: &Program, feasible: bool) -> Tableau {
        let mut tableau = Tableau { program: program.clone(), columns: vec![], rows: vec![], dependent: vec![] };
        for (place, variable) in program.variables.iter().enumerate() {
            let parts: &[(&str, bool)] = match variable.sign {
                Some(Sense::AtMost) => &[("'", true)],
                Some(_) => &[("", false)],
                None => &[("'", false), ("''", true)],
            };
            for &(primes, negated) in parts {
                tableau.open(format!("{}{primes}", variable.name), Role::Part(place, negated), variable.is_integer);
            }
        }
        (0..program.constraints.len()).for_each(|place| tableau.open_slack(place));
        for (place, constraint) in program.constraints.iter().enumerate() {
            let is_alone = |column: &usize| {
                let mut others = (0..program.constraints.len()).filter(|&other| other != place);
                let own = tableau.coefficient(place, *column);
                own.abs().is_one()
                    && !(feasible && (own * &constraint.limit).is_negative())
                    && others.all(|other| tableau.coefficient(other, *column).is_zero())
            };
            let may_serve = |column: &usize| {
                constraint.sense == Sense::Equal || tableau.columns[*column].role == Role::Slack(place)
            };
            let candidates = (0..tableau.columns.len()).rev().filter(may_serve).filter(is_alone);
            let basic = candidates.min_by_key(|&column| !tableau.cost(column).is_zero()).unwrap_or_else(|| {
                tableau.open(format!("a{}", place + 1), Role::Artificial(place), false);
                tableau.columns.len() - 1
            });
            tableau.push_row(place, basic);
        }
        tableau
    }

    /// Adds a column of zeros, with primes on a name that is taken.
    fn open(&mut self, mut name: String, role: Role, is_integer: bool) {
        let is_own = |place: usize| role == Role::Part(place, false);
        while self.find(&name).is_some() || self.program.place(&name).is_some_and(|place| !is_own(place)) {
            name.push('\'');
        }
        self.columns.push(Column { name, role, is_integer });
        self.rows.iter_mut().for_each(|row| row.entries.push(Rational::ZERO));
    }

    fn open_slack(&mut self, place: usize) {
        let Constraint { label, factors, sense, limit } = &self.program.constraints[place];
        let is_named = label.strip_prefix('s').is_some_and(|rest| rest.parse::<u32>().is_ok());
        let name = if is_named { label.clone() } else { format!("s{}", place + 1) };
        if *sense != Sense::Equal {
            self.open(name, Role::Slack(place), self.program.is_integral(factors, limit));
        }
    }

    /// Adds the equation of a constraint, without the other basic variables.
    fn push_row(&mut self, place: usize, basic: usize) {
        let count = self.program.constraints.len();
        let mut row = Row {
            basic,
            entries: (0..self.columns.len()).map(|column| self.coefficient(place, column)).collect(),
            value: self.program.constraints[place].limit.clone(),
            origin: (0..count).map(|other| Rational::from(i64::from(other == place))).collect(),
        };
        for other in &mut self.rows {
            other.origin.resize(count, Rational::ZERO);
            row.subtract(&row.entries[other.basic].clone(), other);
        }
        row.divide(&row.entries[basic].clone());
        self.rows.push(row);
    }

    /// Adds an inequality, whose slack becomes basic.
    pub fn add(&mut self, constraint: Constraint) {
        self.program.constraints.push(constraint);
        self.open_slack(self.program.constraints.len() - 1);
        self.push_row(self.program.constraints.len() - 1, self.columns.len() - 1);
    }

    /// The factor of a column in the equation of a constraint.
    pub fn coefficient(&self, place: usize, column: usize) -> Rational {
        let constraint = &self.program.constraints[place];
        match self.columns[column].role {
            Role::Slack(own) if own == place => constraint.sense.unit(),
            Role::Artificial(own) if own == place => {
                Rational::from(if constraint.limit.is_negative() { -1 } else { 1 })
            }
            _ => self.share(&constraint.factors, column),
        }
    }

    /// The factor of a column in a sum over the program's variables.
    pub fn share(&self, factors: &[Rational], column: usize) -> Rational {
        match self.columns[column].role {
            Role::Part(variable, false) => factors[variable].clone(),
            Role::Part(variable, true) => -&factors[variable],
            _ => Rational::ZERO,
        }
    }

    pub fn cost(&self, column: usize) -> Rational {
        self.share(&self.program.costs, column)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    pub fn shown(&self, column: usize) -> String {
        name(&self.columns[column].name)
    }

    /// The row in which a column is basic.
    pub fn row_of(&self, column: usize) -> Option<usize> {
        self.rows.iter().position(|row| row.basic == column)
    }

    pub fn is_artificial(&self, column: usize) -> bool {
        matches!(self.columns[column].role, Role::Artificial(_))
    }

    pub fn has_artificials(&self) -> bool {
        (0..self.columns.len()).any(|column| self.is_artificial(column))
    }

    /// Whether a row stands for a free variable, which may change its sign.
    pub fn is_free(&self, row: &Row) -> bool {
        matches!(self.columns[row.basic].role, Role::Part(own, _) if self.program.variables[own].sign.is_none())
    }

    pub fn is_feasible(&self) -> bool {
        self.rows.iter().all(|row| !row.value.is_negative())
    }

    /// The basic columns in ascending order.
    pub fn basis(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| self.row_of(column).is_some()).collect()
    }

    pub fn line(&self, cost: impl Fn(usize) -> Rational) -> Line {
        let weights: Vec<Rational> = self.rows.iter().map(|row| cost(row.basic)).collect();
        let total = |part: &dyn Fn(&Row) -> &Rational| Rational::dot(weights.iter().zip(self.rows.iter().map(part)));
        Line {
            value: total(&|row| &row.value),
            rates: (0..self.columns.len()).map(|column| cost(column) - total(&|row| &row.entries[column])).collect(),
            prices: (0..self.program.constraints.len()).map(|place| total(&|row| &row.origin[place])).collect(),
        }
    }

    pub fn objective(&self) -> Line {
        let line = self.line(|column| self.cost(column));
        Line { value: line.value + &self.program.constant, ..line }
    }

    /// The sum of the artificial variables.
    pub fn infeasibility(&self) -> Line {
        self.line(|column| Rational::from(i64::from(self.is_artificial(column))))
    }

    /// How much a unit of each column helps: first in multiples of M, and then in numbers.
    pub fn gains(&self, goal: Goal) -> Vec<[Rational; 2]> {
        let penalty = Rational::from(-i64::from(goal != Goal::Objective));
        let direction = if goal == Goal::Feasibility { Rational::ZERO } else { self.program.direction() };
        let rates = self.infeasibility().rates.into_iter().zip(self.objective().rates);
        rates.map(|(artificial, real)| [artificial * &penalty, real * &direction]).collect()
    }

    /// Whether no column improves the objective.
    pub fn is_dual_feasible(&self) -> bool {
        let mut gains = self.gains(Goal::Objective).into_iter().enumerate();
        gains.all(|(column, gain)| !gain[1].is_positive() || self.is_artificial(column))
    }

    /// The ratio test: how far the column can rise before each basic variable is zero.
    pub fn ratios(&self, column: usize) -> Vec<Option<Rational>> {
        let ratio = |row: &Row| row.entries[column].is_positive().then(|| &row.value / &row.entries[column]);
        self.rows.iter().map(ratio).collect()
    }

    /// The ratio test of the dual simplex: what it costs to repair the row with each column.
    pub fn dual_ratios(&self, row: usize) -> Vec<Option<Rational>> {
        let (entries, gains) = (&self.rows[row].entries, self.gains(Goal::Objective));
        let repairs = |column: usize| entries[column].is_negative() && !self.is_artificial(column);
        (0..entries.len()).map(|column| repairs(column).then(|| &gains[column][1] / &entries[column])).collect()
    }

    pub fn pivot(&mut self, place: usize, column: usize) {
        let mut row = self.rows.remove(place);
        row.divide(&row.entries[column].clone());
        row.basic = column;
        self.rows.iter_mut().for_each(|other| other.subtract(&other.entries[column].clone(), &row));
        self.rows.insert(place, row);
    }

    /// Pivots until just these columns are basic.
    pub fn rebase(&mut self, names: &[String]) -> Result<(), Trouble> {
        let find = |own: &String| self.find(own).map_or_else(|| unusable(format!("there is no {}", quoted(own))), Ok);
        let wanted = names.iter().map(find).collect::<Result<Vec<usize>, _>>()?;
        for &column in &wanted {
            let is_spare = |row: &Row| !wanted.contains(&row.basic) && !row.entries[column].is_zero();
            self.rows.iter().position(is_spare).into_iter().for_each(|row| self.pivot(row, column));
        }
        if wanted.len() != self.rows.len() || self.rows.iter().any(|row| !wanted.contains(&row.basic)) {
            return unusable(format!("the {} rows cannot be solved for just these variables", self.rows.len()));
        }
        Ok(())
    }

    /// Removes the artificial columns, none of which is basic.
    pub fn drop_artificials(&mut self) {
        while let Some(column) = (0..self.columns.len()).rfind(|&column| self.is_artificial(column)) {
            self.columns.remove(column);
            for row in &mut self.rows {
                row.entries.remove(column);
                row.basic -= usize::from(row.basic > column);
            }
        }
    }

    /// The program's variables, given a value for each column.
    fn gather(&self, value: impl Fn(usize) -> Rational) -> Vec<Rational> {
        let mut point = vec![Rational::ZERO; self.program.variables.len()];
        for (column, own) in self.columns.iter().enumerate() {
            if let Role::Part(variable, negated) = own.role {
                point[variable] += if negated { -value(column) } else { value(column) };
            }
        }
        point
    }

    pub fn value(&self, column: usize) -> Rational {
        self.row_of(column).map_or(Rational::ZERO, |row| self.rows[row].value.clone())
    }

    pub fn point(&self) -> Vec<Rational> {
        self.gather(|column| self.value(column))
    }

    /// How the point moves as a non-basic column rises by 1.
    pub fn ray(&self, rising: usize) -> Vec<Rational> {
        let own = |column: usize| Rational::from(i64::from(column == rising));
        self.gather(|column| self.row_of(column).map_or(own(column), |row| -&self.rows[row].entries[rising]))
    }
}
