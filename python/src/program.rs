//! What an adapter has read, as an LP file in which nothing is rounded. That text is the problem: it is what the checker
//! reads, and what is kept for `farkas-check`. So this file is trusted, as the adapters are.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use farkas_api::{Rational, excerpt};
use pyo3::prelude::*;

use crate::names::Names;
use crate::number::Number;

/// `Program` in `_model.py` says what the fields mean.
#[derive(FromPyObject)]
pub struct Program {
    columns: Vec<String>,
    lower: Vec<Number>,
    upper: Vec<Number>,
    integer: Vec<bool>,
    semi: Vec<usize>,
    rows: Vec<String>,
    row_lower: Vec<Number>,
    row_upper: Vec<Number>,
    starts: Vec<usize>,
    indices: Vec<usize>,
    values: Vec<Number>,
    by_column: bool,
    guards: HashMap<usize, (usize, bool)>,
    sets: Vec<(String, u8, Vec<usize>)>,
    costs: BTreeMap<usize, Number>,
    constant: Number,
    maximize: bool,
}

/// The text, and the names that it has for the columns, the rows and the sets.
pub type Written = (Vec<u8>, Vec<String>, Vec<String>, Vec<String>);

/// Writing to a `String` cannot fail.
macro_rules! put {
    ($($arguments:tt)*) => {{ let _ = write!($($arguments)*); }};
}

impl Program {
    pub fn by_row(mut self) -> Program {
        if !std::mem::take(&mut self.by_column) {
            return self;
        }
        let mut starts = vec![0; self.rows.len() + 1];
        self.indices.iter().for_each(|&row| starts[row + 1] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut next = starts.clone();
        let (mut indices, mut values) = (vec![0; self.indices.len()], vec![Number::Float(0.0); self.indices.len()]);
        for column in 0..self.columns.len() {
            for (row, value) in self.entries(column) {
                (indices[next[row]], values[next[row]]) = (column, value.clone());
                next[row] += 1;
            }
        }
        Program { starts, indices, values, ..self }
    }

    fn entries(&self, line: usize) -> impl Iterator<Item = (usize, &Number)> {
        let span = self.starts[line]..self.starts[line + 1];
        self.indices[span.clone()].iter().copied().zip(&self.values[span])
    }

    pub fn write(&self) -> Result<Written, String> {
        let mut names = Names::default();
        let (columns, rows) = (names.assign('x', self.columns.iter()), names.assign('r', self.rows.iter()));
        let sets = names.assign('s', self.sets.iter().map(|set| &set.0));
        let mut text = String::with_capacity(20 * self.values.len());
        // With a comment of this kind, the reader suspects no slip of a hand in a name.
        text.push_str("\\* Written by farkas *\\\n");
        self.objective(&mut text, &columns).map_err(|fault| format!("the objective has {fault}"))?;
        text.push_str("Subject To\n");
        for (row, name) in rows.iter().enumerate() {
            self.row(&mut text, row, name, &columns)
                .map_err(|fault| blame("constraint", &self.rows[row], name, &fault))?;
        }
        text.push_str("Bounds\n");
        for (column, name) in columns.iter().enumerate() {
            self.bounds(&mut text, column, name)
                .map_err(|fault| blame("variable", &self.columns[column], name, &fault))?;
        }
        let integers = (0..columns.len()).filter(|&column| self.integer[column]).collect();
        for (heading, members) in [("Generals", &integers), ("Semi-continuous", &self.semi)] {
            members.first().inspect(|_| put!(text, "{heading}\n"));
            members.iter().for_each(|&column| put!(text, " {}\n", columns[column]));
        }
        sets.first().inspect(|_| text.push_str("SOS\n"));
        for (name, (_, kind, members)) in sets.iter().zip(&self.sets).filter(|(_, set)| !set.2.is_empty()) {
            put!(text, " {name}: S{kind}::");
            members.iter().zip(1..).for_each(|(&column, weight)| put!(text, " {}:{weight}", columns[column]));
            text.push('\n');
        }
        text.push_str("End\n");
        Ok((text.into_bytes(), columns, rows, sets))
    }

    fn objective(&self, text: &mut String, columns: &[String]) -> Result<(), String> {
        text.push_str(if self.maximize { "Maximize\n obj:" } else { "Minimize\n obj:" });
        sum(text, self.costs.iter().map(|(&column, cost)| (column, cost)), columns)?;
        if !self.constant.is_zero() {
            signed(text, &self.constant)?;
        }
        text.push('\n');
        Ok(())
    }

    fn row(&self, text: &mut String, row: usize, name: &str, columns: &[String]) -> Result<(), String> {
        let (lower, upper) = (self.row_lower[row].limit(false)?, self.row_upper[row].limit(true)?);
        let (before, relation, limit) = match (lower, upper) {
            (None, None) => return Ok(()),
            (Some(lower), Some(upper)) if lower == upper => (None, "=", upper),
            (_, Some(upper)) => (lower, "<=", upper),
            (Some(lower), None) => (None, ">=", lower),
        };
        put!(text, " {name}:");
        self.guards.get(&row).inspect(|&&(column, value)| put!(text, " {} = {} ->", columns[column], u8::from(value)));
        before.inspect(|lower| put!(text, " {lower} <="));
        let start = text.len();
        sum(text, self.entries(row), columns)?;
        if let Some(any) = columns.first().filter(|_| text.len() == start) {
            put!(text, " 0 {any}");
        }
        put!(text, " {relation} {limit}\n");
        Ok(())
    }

    fn bounds(&self, text: &mut String, column: usize, name: &str) -> Result<(), String> {
        match self.lower[column].limit(false)? {
            Some(lower) => put!(text, " {lower} <= {name}"),
            None => put!(text, " -inf <= {name}"),
        }
        match self.upper[column].limit(true)? {
            Some(upper) => put!(text, " <= {upper}\n"),
            None => text.push_str(" <= +inf\n"),
        }
        Ok(())
    }

    /// The rows that the point violates, guards aside: each with its value, and the limit that this passes.
    pub fn violations(&self, point: &[Number]) -> Result<Vec<(usize, String, String)>, String> {
        let point: Vec<Rational> = point.iter().map(Number::exact).collect::<Result<_, _>>()?;
        let mut found = Vec::new();
        for row in 0..self.rows.len() {
            let entries = self.entries(row).filter(|&(column, _)| !point[column].is_zero());
            let terms =
                entries.map(|(column, value)| Ok((value.exact()?, column))).collect::<Result<Vec<_>, String>>()?;
            let total = Rational::dot(terms.iter().map(|(value, column)| (value, &point[*column])));
            for (limit, is_upper) in [(&self.row_lower[row], false), (&self.row_upper[row], true)] {
                let limit = limit.limit(is_upper)?.map(Number::exact).transpose()?;
                let passed = limit.filter(|limit| if is_upper { total > *limit } else { total < *limit });
                found.extend(passed.map(|limit| (row, total.to_string(), limit.to_string())));
            }
        }
        Ok(found)
    }
}

fn sum<'a>(
    text: &mut String,
    terms: impl Iterator<Item = (usize, &'a Number)>,
    columns: &[String],
) -> Result<(), String> {
    for (column, value) in terms.filter(|term| !term.1.is_zero()) {
        signed(text, value)?;
        text.push(' ');
        text.push_str(&columns[column]);
    }
    Ok(())
}

fn signed(text: &mut String, value: &Number) -> Result<(), String> {
    if !value.is_finite() {
        return Err(format!("the number {value}"));
    }
    text.push_str(if value.is_negative() { " " } else { " +" });
    put!(text, "{value}");
    Ok(())
}

fn blame(kind: &str, own: &str, assigned: &str, fault: &str) -> String {
    format!("the {kind} {} has {fault}", excerpt(if own.is_empty() { assigned } else { own }))
}
