//! A sparse tableau of integer rows. Each row has one denominator, so a pivot takes one gcd pass a row and no fractions.

use farkas_problem::{Int, Rational};

use super::Var;

pub type RowId = u32;

#[derive(Clone, Debug)]
pub struct Entry {
    pub var: Var,
    /// Where the column of the variable lists this row.
    place: u32,
    pub coefficient: Int,
}

/// `denominator * basic = sum of coefficient * var`, over non-basic variables in ascending order.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub basic: Var,
    /// Positive.
    pub denominator: Int,
    pub entries: Vec<Entry>,
}

impl Row {
    #[inline]
    fn position(&self, var: Var) -> usize {
        self.entries.partition_point(|entry| entry.var < var)
    }

    /// How fast the basic variable changes with a variable of the row.
    #[inline]
    pub fn rate(&self, var: Var) -> Rational {
        Rational::new(self.entries[self.position(var)].coefficient.clone(), self.denominator.clone())
    }
}

const UNLISTED: u32 = u32::MAX;

/// The rows that hold a variable. A row that goes leaves a hole for the next, so no other row changes its place.
#[derive(Clone, Default)]
pub struct Column {
    slots: Vec<RowId>,
    holes: Vec<u32>,
}

impl Column {
    #[inline]
    pub fn count(&self) -> usize {
        self.slots.len() - self.holes.len()
    }

    #[inline]
    pub fn rows(&self) -> impl Iterator<Item = RowId> {
        self.slots.iter().copied().filter(|&id| id != UNLISTED)
    }

    #[inline]
    fn list(&mut self, id: RowId) -> u32 {
        let place = self.holes.pop().unwrap_or_else(|| {
            self.slots.push(UNLISTED);
            self.slots.len() as u32 - 1
        });
        self.slots[place as usize] = id;
        place
    }

    #[inline]
    fn unlist(&mut self, place: u32) {
        self.slots[place as usize] = UNLISTED;
        self.holes.push(place);
        if self.count() == 0 {
            self.slots.clear();
            self.holes.clear();
        }
    }
}

#[derive(Clone, Default)]
pub struct Tableau {
    rows: Vec<Row>,
    unused: Vec<RowId>,
    columns: Vec<Column>,
    /// Room for a row being made, in 128 bits and as it will be stored.
    wide: Vec<(Var, u32, i128)>,
    merged: Vec<Entry>,
}

impl Tableau {
    pub fn add_column(&mut self) {
        self.columns.push(Column::default());
    }

    /// The column must be empty.
    pub fn remove_last_column(&mut self) {
        self.columns.pop();
    }

    #[inline]
    pub fn row(&self, id: RowId) -> &Row {
        &self.rows[id as usize]
    }

    /// The rows in which a non-basic variable occurs.
    #[inline]
    pub fn column(&self, var: Var) -> &Column {
        &self.columns[var as usize]
    }

    /// Adds the row `basic = sum of parts`, in which basic variables may still stand until they are substituted.
    pub fn insert(&mut self, basic: Var, parts: &[(Var, Int)]) -> RowId {
        let id = self.unused.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.rows.len() as RowId - 1
        });
        let row = &mut self.rows[id as usize];
        (row.basic, row.denominator) = (basic, Int::ONE);
        for (var, coefficient) in parts {
            let place = self.columns[*var as usize].list(id);
            row.entries.push(Entry { var: *var, place, coefficient: coefficient.clone() });
        }
        id
    }

    pub fn remove(&mut self, id: RowId) {
        self.rows[id as usize].entries.drain(..).for_each(|entry| self.columns[entry.var as usize].unlist(entry.place));
        self.unused.push(id);
    }

    /// Solves the row for the entering variable, and substitutes it in every other row. Returns the work done.
    pub fn pivot(&mut self, id: RowId, entering: Var) -> usize {
        let row = &mut self.rows[id as usize];
        let pivot = row.entries.remove(row.position(entering));
        let (leaving, mut coefficient) = (row.basic, std::mem::replace(&mut row.denominator, pivot.coefficient.abs()));
        if pivot.coefficient.is_positive() {
            row.entries.iter_mut().for_each(|entry| entry.coefficient = -&entry.coefficient);
        } else {
            coefficient = -coefficient;
        }
        row.basic = entering;
        let place = self.columns[leaving as usize].list(id);
        row.entries.insert(row.position(leaving), Entry { var: leaving, place, coefficient });
        self.columns[entering as usize].unlist(pivot.place);
        let others: Vec<RowId> = self.column(entering).rows().collect();
        others.into_iter().map(|other| self.substitute(other, id)).sum()
    }

    /// Replaces the basic variable of the source by its row, in the target. Returns the work done.
    pub fn substitute(&mut self, target: RowId, source: RowId) -> usize {
        let Tableau { rows, columns, wide, merged, .. } = self;
        let [row, source] = rows.get_disjoint_mut([target as usize, source as usize]).expect("two different rows");
        let replaced = row.entries.remove(row.position(source.basic));
        columns[replaced.var as usize].unlist(replaced.place);
        let work = row.entries.len() + source.entries.len();
        if source.denominator.is_one() && row.denominator.is_one() {
            add_multiple(row, target, source, &replaced.coefficient, columns, merged);
            return work;
        }
        let common = replaced.coefficient.gcd(&source.denominator);
        let (keep, add) = (&source.denominator / &common, replaced.coefficient / common);
        let cost = combine_small(row, &keep, source, &add, wide, merged).map(|()| 2).unwrap_or_else(|| {
            combine(row, &keep, source, &add, merged);
            10 + (row.denominator.bits() as usize / 64).pow(2)
        });
        merged.retain_mut(|entry| {
            if entry.coefficient.is_zero() {
                columns[entry.var as usize].unlist(entry.place);
            } else if entry.place == UNLISTED {
                entry.place = columns[entry.var as usize].list(target);
            }
            !entry.coefficient.is_zero()
        });
        row.entries.clear();
        row.entries.append(merged);
        work * cost
    }
}

/// The commonest case by far, in one pass: neither row has a denominator.
fn add_multiple(row: &mut Row, id: RowId, source: &Row, factor: &Int, columns: &mut [Column], merged: &mut Vec<Entry>) {
    let start = source.entries.first().map_or(0, |first| row.position(first.var));
    let mut mine = row.entries.drain(start..);
    for other in &source.entries {
        while mine.as_slice().first().is_some_and(|own| own.var < other.var) {
            merged.extend(mine.next());
        }
        let (added, column) = (&other.coefficient * factor, &mut columns[other.var as usize]);
        match if mine.as_slice().first().is_some_and(|own| own.var == other.var) { mine.next() } else { None } {
            None => merged.push(Entry { var: other.var, place: column.list(id), coefficient: added }),
            Some(own) => match added + own.coefficient {
                zero if zero.is_zero() => column.unlist(own.place),
                coefficient => merged.push(Entry { coefficient, ..own }),
            },
        }
    }
    merged.extend(mine);
    row.entries.append(merged);
}

/// Visits each variable of either row, in order, with its place in the first and its two coefficients.
#[inline]
fn merge(mine: &[Entry], theirs: &[Entry], mut visit: impl FnMut(Var, u32, &Int, &Int) -> Option<()>) -> Option<()> {
    const ZERO: &Int = &Int::ZERO;
    let mut theirs = theirs.iter().peekable();
    for entry in mine {
        while let Some(other) = theirs.next_if(|other| other.var < entry.var) {
            visit(other.var, UNLISTED, ZERO, &other.coefficient)?;
        }
        let other = theirs.next_if(|other| other.var == entry.var);
        visit(entry.var, entry.place, &entry.coefficient, other.map_or(ZERO, |other| &other.coefficient))?;
    }
    theirs.try_for_each(|other| visit(other.var, UNLISTED, ZERO, &other.coefficient))
}

/// Puts `keep * row + add * source` into `merged`, in lowest terms with the row's new denominator.
fn combine(row: &mut Row, keep: &Int, source: &Row, add: &Int, merged: &mut Vec<Entry>) {
    merge(&row.entries, &source.entries, |var, place, mine, theirs| {
        let coefficient = match (mine.is_zero(), theirs.is_zero()) {
            (true, _) => theirs * add,
            (_, true) => mine * keep,
            _ => mine * keep + theirs * add,
        };
        merged.push(Entry { var, place, coefficient });
        Some(())
    });
    // The source is in lowest terms and `add` is coprime to `keep`, so a common factor divides the old denominator.
    let common = merged.iter().fold(row.denominator.clone(), |all, entry| all.gcd(&entry.coefficient));
    row.denominator *= keep;
    if !common.is_one() {
        merged.iter_mut().for_each(|entry| entry.coefficient /= &common);
        row.denominator /= &common;
    }
}

/// The same without allocation, if every number fits 64 bits beforehand.
fn combine_small(
    row: &mut Row,
    keep: &Int,
    source: &Row,
    add: &Int,
    wide: &mut Vec<(Var, u32, i128)>,
    merged: &mut Vec<Entry>,
) -> Option<()> {
    let (keep, add, denominator) = (i128::from(keep.as_i64()?), i128::from(add.as_i64()?), row.denominator.as_i64()?);
    wide.clear();
    merge(&row.entries, &source.entries, |var, place, mine, theirs| {
        wide.push((var, place, i128::from(mine.as_i64()?) * keep + i128::from(theirs.as_i64()?) * add));
        Some(())
    })?;
    let mut common = denominator;
    for &(.., value) in wide.iter() {
        if common == 1 {
            break;
        }
        let remainder =
            i64::try_from(value).map_or_else(|_| (value % i128::from(common)) as i64, |value| value % common);
        if remainder != 0 {
            common = Int::from(common).gcd(&remainder.into()).as_i64()?;
        }
    }
    let reduced = |value: i128| match i64::try_from(value) {
        Ok(value) => Int::from(if common == 1 { value } else { value / common }),
        Err(_) => Int::from_i128(value / i128::from(common)),
    };
    merged.extend(wide.iter().map(|&(var, place, value)| Entry { var, place, coefficient: reduced(value) }));
    row.denominator = reduced(i128::from(denominator) * keep);
    Some(())
}
