//! The program while it is presolved. Its columns are numbered as the problem's unknowns.

use farkas_problem::{Int, Rational};

use crate::base::Stopped;
use crate::base::numbers::float::approximate;
use crate::engines::float_simplex::program::{Program, float, float_range};
use crate::theories::program::log::{Conclusion, Fact, Inequality, Link, Log, Multipliers, Parts};
use crate::theories::program::model::Removed;
use crate::theories::program::reading::Reading;

/// Why presolve gives no model.
pub enum End {
    Contradiction(Fact),
    Stopped,
}

impl From<Stopped> for End {
    fn from(_: Stopped) -> End {
        End::Stopped
    }
}

/// One side of a row. A row may change many times before its fact is wanted, so until then it only collects the parts
/// of the sum that gives it.
#[derive(Default)]
pub struct Side {
    pub value: Rational,
    fact: Option<Fact>,
    pub parts: Parts,
}

impl Side {
    pub fn proved(value: Rational, fact: Fact) -> Side {
        Side { value, fact: Some(fact), parts: Vec::new() }
    }

    /// The parts, for a change.
    pub fn open(&mut self) -> &mut Parts {
        self.parts.extend(self.fact.take().map(|fact| (Rational::ONE, fact)));
        &mut self.parts
    }
}

#[derive(Default)]
pub struct Row {
    pub entries: Vec<(u32, Int)>,
    pub sides: [Option<Side>; 2],
    /// Zero, but for the objective: its row is less this multiple of the problem's cost.
    pub scale: Rational,
}

impl Row {
    pub fn fact(&mut self, upper: bool, log: &Log) -> Option<Fact> {
        self.conclude(upper, false, log)
    }

    pub fn conclude(&mut self, upper: bool, rounded: bool, log: &Log) -> Option<Fact> {
        let side = self.sides[usize::from(upper)].as_mut()?;
        let fact = side.fact.get_or_insert_with(|| {
            let row = Inequality { row: self.entries.as_slice().into(), upper, bound: side.value.clone() };
            log.grow(3 * self.entries.len());
            log.sum(Multipliers::Exact(std::mem::take(&mut side.parts)), Vec::new(), Conclusion::row(row, rounded))
        });
        Some(fact.clone())
    }

    pub fn is_equation(&self) -> bool {
        matches!(&self.sides, [Some(lower), Some(upper)] if lower.value == upper.value)
    }
}

/// `row = value`, with the facts of its two sides.
pub struct Equation {
    pub entries: Vec<(u32, Int)>,
    pub pivot: Int,
    pub value: Rational,
    pub facts: [Fact; 2],
}

#[derive(Default)]
pub enum State {
    #[default]
    Open,
    Fixed(Rational),
    Substituted(Box<Equation>),
}

#[derive(Default)]
pub struct Column {
    pub bounds: [Option<(Rational, Fact)>; 2],
    pub floats: [f64; 2],
    pub integer: bool,
    /// A disjunction speaks of it, so it must stay.
    pub frozen: bool,
    pub state: State,
}

/// About the least and the greatest value of a row, without its infinite terms, which are counted.
#[derive(Default)]
pub struct Activity {
    pub finite: [f64; 2],
    pub infinite: [u32; 2],
    /// Floating point cannot tell apart what is nearer than this.
    pub noise: f64,
}

pub struct Table<'a> {
    pub log: &'a Log,
    pub integers: bool,
    pub columns: Vec<Column>,
    /// The columns that were open at the start.
    pub unknowns: &'a [u32],
    pub rows: Vec<Row>,
    pub objective: Row,
    pub removed: Vec<Removed>,
    pub changes: usize,
}

impl<'a> Table<'a> {
    pub fn new(
        program: Program,
        unknowns: &'a [u32],
        facts: Vec<[Option<Fact>; 2]>,
        link: Link,
        reading: &Reading,
        integers: bool,
        log: &'a Log,
    ) -> Table<'a> {
        let mut columns: Vec<Column> = std::iter::repeat_with(Column::default).take(reading.unknowns.len()).collect();
        reading.logic.unknowns().for_each(|unknown| columns[unknown as usize].frozen = true);
        let mut bounds = program.bounds.into_iter().zip(facts).map(|(range, [lower_fact, upper_fact])| {
            let (floats, [lower, upper]) = (float_range(&range), range);
            (floats, [lower.zip(lower_fact), upper.zip(upper_fact)])
        });
        for ((&unknown, &integer), (floats, bounds)) in unknowns.iter().zip(&program.integer).zip(&mut bounds) {
            let column = &mut columns[unknown as usize];
            (column.integer, column.floats, column.bounds) = (integer, floats, bounds);
        }
        let named = |(column, value): &(u32, Int)| (unknowns[*column as usize], value.clone());
        let rows = program.rows.iter().zip(bounds).map(|(row, (_, sides))| Row {
            entries: row.iter().map(named).collect(),
            sides: sides.map(|side| side.map(|(value, fact)| Side::proved(value, fact))),
            scale: Rational::ZERO,
        });
        let rows = rows.collect();
        let entries = unknowns.iter().copied().zip(program.costs).filter(|entry| !entry.1.is_zero()).collect();
        let side = Side { parts: Vec::from_iter(link.part()), value: link.offset, fact: None };
        let objective = Row { entries, sides: [None, Some(side)], scale: link.scale };
        let mut table = Table { log, integers, columns, unknowns, rows, objective, removed: Vec::new(), changes: 0 };
        unknowns.iter().for_each(|&unknown| table.fix_if_narrow(unknown));
        table
    }

    pub fn column(&self, unknown: u32) -> &Column {
        &self.columns[unknown as usize]
    }

    pub fn fix(&mut self, unknown: u32, value: Rational) {
        let column = &mut self.columns[unknown as usize];
        if matches!(column.state, State::Open) && !column.frozen {
            self.removed.push(Removed { unknown, value: value.clone(), rest: Vec::new(), divisor: Int::ONE });
            column.state = State::Fixed(value);
            self.changes += 1;
        }
    }

    fn fix_if_narrow(&mut self, unknown: u32) {
        if let [Some((lower, _)), Some((upper, _))] = &self.column(unknown).bounds
            && lower == upper
        {
            self.fix(unknown, lower.clone());
        }
    }

    /// Takes the bound if it is tighter, and only then asks for its fact. That of an integer must be whole.
    pub fn tighten(
        &mut self,
        unknown: u32,
        upper: bool,
        value: Rational,
        fact: impl FnOnce() -> Fact,
    ) -> Result<(), End> {
        let (column, side) = (&mut self.columns[unknown as usize], usize::from(upper));
        if column.bounds[side].as_ref().is_some_and(|(old, _)| value == *old || (value > *old) == upper) {
            return Ok(());
        }
        let fact = fact();
        if self.integers && fact.is_unconditional() {
            self.log.make_permanent(&fact);
        }
        (column.floats[side], column.bounds[side]) = (approximate(&value), Some((value, fact)));
        if let [Some(lower), Some(upper)] = &column.bounds
            && lower.0 > upper.0
        {
            let facts = [&lower.1, &upper.1].map(|fact| (Rational::ONE, fact.clone()));
            return Err(self.contradiction(facts.into()));
        }
        self.fix_if_narrow(unknown);
        Ok(())
    }

    pub fn contradiction(&self, parts: Parts) -> End {
        End::Contradiction(self.log.sum(Multipliers::Exact(parts), Vec::new(), Conclusion::Absurd))
    }

    /// The bound at which the entry's term is greatest, or least.
    pub fn extreme(&self, (unknown, value): &(u32, Int), greatest: bool) -> Option<&(Rational, Fact)> {
        self.column(*unknown).bounds[usize::from(value.is_positive() == greatest)].as_ref()
    }

    /// That bound as a part of a sum, in which it cancels the term. A permanent one pays for itself.
    pub fn cancel(&self, entry: &(u32, Int), greatest: bool) -> Option<(Rational, Fact)> {
        let (_, fact) = self.extreme(entry, greatest).filter(|bound| !bound.1.is_permanent())?;
        Some((entry.1.abs().into(), fact.clone()))
    }

    /// The least and the greatest value of the entry's term.
    pub fn range(&self, (unknown, value): &(u32, Int)) -> [f64; 2] {
        let (value, [lower, upper]) = (float(value), self.column(*unknown).floats);
        if value > 0.0 { [value * lower, value * upper] } else { [value * upper, value * lower] }
    }

    pub fn activity(&self, row: &Row) -> Activity {
        let mut activity = Activity::default();
        for range in row.entries.iter().map(|entry| self.range(entry)) {
            for (side, term) in range.into_iter().enumerate() {
                if term.is_finite() {
                    activity.finite[side] += term;
                    activity.noise += 1e-12 * term.abs();
                } else {
                    activity.infinite[side] += 1;
                }
            }
        }
        activity
    }

    pub fn exact_activity(&self, row: &Row, greatest: bool) -> Option<Rational> {
        let mut sum = Rational::ZERO;
        for entry in &row.entries {
            let bound = &self.extreme(entry, greatest)?.0;
            if !bound.is_zero() {
                sum += bound * Rational::from(entry.1.clone());
            }
        }
        Some(sum)
    }
}
