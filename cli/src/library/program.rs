//! A linear problem that is built in code. It is written as MPS and read back, so that the trusted reader says what it
//! means, and so that its certificates can be checked against that file later.

use std::collections::{HashMap, HashSet};
use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use farkas_api::{Rational, excerpt};

use super::error::Error;
use super::number::Number;
use super::problem::Problem;

/// The name of the objective's row. No other name has a full stop.
const OBJECTIVE: &str = "objective.row";

/// A linear or mixed-integer program. Names are made of ASCII letters, digits and `_[](),`.
///
/// ```
/// use farkas::{Claim, Options, Program};
///
/// let mut program = Program::default();
/// let (x, y) = (program.integer("x", 0..=10), program.real("y", 0..));
/// program.constrain("wood", [(2, &x), (4, &y)], ..=7);
/// program.maximize([(3, &x), (2, &y)]);
///
/// let solution = program.problem()?.solve(&Options::default());
/// assert_eq!(solution.answers(), [Claim::Optimal("19/2".parse()?)]);
/// assert_eq!(solution.number(&x), Some(3.into()));
/// # Ok::<(), farkas::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Program {
    columns: Vec<Column>,
    rows: Vec<Row>,
    objective: Sum,
    maximize: bool,
}

/// A variable of a [`Program`], known by its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable(String);

/// The limits of a variable or a row. It is made from `a..=b`, `a..`, `..=b` or `..`; an equation is `b..=b`.
#[derive(Clone, Debug)]
pub struct Interval {
    lower: Option<Rational>,
    upper: Option<Rational>,
}

type Sum = Vec<(Rational, Variable)>;

#[derive(Clone, Debug)]
struct Column {
    name: String,
    is_integer: bool,
    bounds: Interval,
}

#[derive(Clone, Debug)]
struct Row {
    name: String,
    sum: Sum,
    limits: Interval,
}

fn sum<'a>(parts: impl IntoIterator<Item = (impl Into<Number>, &'a Variable)>) -> Sum {
    parts.into_iter().map(|(coefficient, variable)| (coefficient.into().0, variable.clone())).collect()
}

impl Program {
    /// Adds a variable that takes any value within its bounds.
    pub fn real(&mut self, name: &str, bounds: impl Into<Interval>) -> Variable {
        self.column(name, false, bounds.into())
    }

    /// Adds a variable that takes whole values.
    pub fn integer(&mut self, name: &str, bounds: impl Into<Interval>) -> Variable {
        self.column(name, true, bounds.into())
    }

    /// Adds a row: the sum of these multiples of variables lies within the limits.
    pub fn constrain<'a>(
        &mut self,
        name: &str,
        parts: impl IntoIterator<Item = (impl Into<Number>, &'a Variable)>,
        limits: impl Into<Interval>,
    ) {
        self.rows.push(Row { name: name.to_owned(), sum: sum(parts), limits: limits.into() });
    }

    /// Replaces the objective, which at first is zero.
    pub fn minimize<'a>(&mut self, parts: impl IntoIterator<Item = (impl Into<Number>, &'a Variable)>) {
        (self.objective, self.maximize) = (sum(parts), false);
    }

    /// Replaces the objective, which at first is zero.
    pub fn maximize<'a>(&mut self, parts: impl IntoIterator<Item = (impl Into<Number>, &'a Variable)>) {
        (self.objective, self.maximize) = (sum(parts), true);
    }

    /// The problem that [`Program::to_mps`] states.
    pub fn problem(&self) -> Result<Problem, Error> {
        Problem::parse("program.mps", &self.to_mps()?)
    }

    /// The program as free MPS with fractions. It fails on a name that is unfit or given twice, on a variable that is
    /// not this program's, and on a row whose lower limit is above its upper one.
    pub fn to_mps(&self) -> Result<String, Error> {
        admit("variable", self.columns.iter().map(|column| &column.name))?;
        admit("row", self.rows.iter().map(|row| &row.name))?;
        let (mut kinds, mut sides, mut ranges) = (String::new(), String::new(), String::new());
        for Row { name, limits, .. } in self.limited_rows() {
            let (kind, side) = match (&limits.lower, &limits.upper) {
                (Some(lower), Some(upper)) if lower > upper => {
                    return Err(Error::of(format!("the row `{name}` has the limits {lower} and {upper}")));
                }
                (Some(lower), Some(upper)) if lower == upper => ('E', lower),
                (Some(lower), upper) => {
                    ranges.extend(upper.iter().map(|upper| format!(" range.set {name} {}\n", upper - lower)));
                    ('G', lower)
                }
                (None, upper) => ('L', upper.as_ref().expect("the row has a limit")),
            };
            kinds += &format!(" {kind} {name}\n");
            sides += &format!(" side.set {name} {side}\n");
        }
        let (sense, columns) = (if self.maximize { "MAX" } else { "MIN" }, self.column_lines()?);
        let bounds: String = self.columns.iter().map(Column::bound_lines).collect();
        Ok(format!(
            "NAME program\nOBJSENSE\n {sense}\nROWS\n N {OBJECTIVE}\n{kinds}COLUMNS\n{columns}RHS\n{sides}\
             RANGES\n{ranges}BOUNDS\n{bounds}ENDATA\n"
        ))
    }

    fn column(&mut self, name: &str, is_integer: bool, bounds: Interval) -> Variable {
        self.columns.push(Column { name: name.to_owned(), is_integer, bounds });
        Variable(name.to_owned())
    }

    fn limited_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.limits.lower.is_some() || row.limits.upper.is_some())
    }

    /// Every column has an entry in the objective, so that one that is in no row exists too.
    fn column_lines(&self) -> Result<String, Error> {
        let start = |column: &'_ Column| (column.name.clone(), vec![(OBJECTIVE, Rational::ZERO)]);
        let mut entries: HashMap<String, Vec<(&str, Rational)>> = self.columns.iter().map(start).collect();
        let rows = self.limited_rows().map(|row| (row.name.as_str(), &row.sum));
        for (row, sum) in [(OBJECTIVE, &self.objective)].into_iter().chain(rows) {
            for (coefficient, Variable(name)) in sum {
                let foreign = || Error::of(format!("the variable `{}` is of another program", excerpt(name)));
                let column = entries.get_mut(name).ok_or_else(foreign)?;
                match column.last_mut().filter(|last| last.0 == row) {
                    Some(last) => last.1 = &last.1 + coefficient,
                    None => column.push((row, coefficient.clone())),
                }
            }
        }
        let lines = |Column { name, is_integer, .. }: &Column| {
            let lines: String = entries[name].iter().map(|(row, value)| format!(" {name} {row} {value}\n")).collect();
            if *is_integer { format!(" M 'MARKER' 'INTORG'\n{lines} M 'MARKER' 'INTEND'\n") } else { lines }
        };
        Ok(self.columns.iter().map(lines).collect())
    }
}

impl Column {
    /// Both bounds are always written, since readers differ on the defaults.
    fn bound_lines(&self) -> String {
        let line = |value: &Option<Rational>, finite: &str, infinite: &str| match value {
            Some(value) => format!(" {finite} bound.set {} {value}\n", self.name),
            None => format!(" {infinite} bound.set {}\n", self.name),
        };
        line(&self.bounds.lower, "LO", "MI") + &line(&self.bounds.upper, "UP", "PL")
    }
}

fn admit<'a>(kind: &str, names: impl Iterator<Item = &'a String>) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for name in names {
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || "_[](),".contains(c)) {
            return Err(Error::of(format!("`{}` cannot be the name of a {kind}", excerpt(name))));
        }
        if !seen.insert(name) {
            return Err(Error::of(format!("there is more than one {kind} `{name}`")));
        }
    }
    Ok(())
}

/// Its name.
impl AsRef<str> for Variable {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl<T: Into<Number>> From<RangeInclusive<T>> for Interval {
    fn from(range: RangeInclusive<T>) -> Interval {
        let (lower, upper) = range.into_inner();
        Interval { lower: Some(lower.into().0), upper: Some(upper.into().0) }
    }
}

impl<T: Into<Number>> From<RangeFrom<T>> for Interval {
    fn from(range: RangeFrom<T>) -> Interval {
        Interval { lower: Some(range.start.into().0), upper: None }
    }
}

impl<T: Into<Number>> From<RangeToInclusive<T>> for Interval {
    fn from(range: RangeToInclusive<T>) -> Interval {
        Interval { lower: None, upper: Some(range.end.into().0) }
    }
}

impl From<RangeFull> for Interval {
    fn from(_: RangeFull) -> Interval {
        Interval { lower: None, upper: None }
    }
}
