//! The line of one variable above a sample: the roots found on it, and the cells excluded from it.
//!
//! Root number r in ascending order has place 2r + 1, and the gap before it has place 2r.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::rc::Rc;

use farkas_certificates::Sample;
use farkas_problem::{Int, Rational};
use rustc_hash::FxHashMap;

use super::projection::{Factors, Projection, Table};
use crate::base::Spent;
use crate::engines::algebra::{Isolation, Point, Real};

/// An end of a cell: a root, by the order in which roots were found, and a factor that has it.
#[derive(Clone, Copy)]
pub struct End {
    root: usize,
    factor: usize,
}

pub enum Reason {
    Condition(usize, Factors),
    Stack(Rc<Stack>),
}

pub struct Cell {
    pub sample: Real,
    pub factors: Vec<usize>,
    pub reason: Reason,
    /// Only strict conditions fail in it, so they fail at its ends too.
    pub strict: bool,
    pub lower: Option<End>,
    pub upper: Option<End>,
}

/// Cells that cover a line.
pub struct Stack {
    pub roots: Vec<Real>,
    pub cells: Vec<(Sample, Cell)>,
    pub strict: bool,
    /// The factors that must keep their signs for the same cells to cover the lines nearby.
    pub projection: Vec<usize>,
    pub factorisations: Vec<Factors>,
}

#[derive(Default)]
pub struct Line {
    /// In the order in which they were found, each with its place.
    roots: Vec<(Real, usize)>,
    ascending: Vec<usize>,
    roots_of: FxHashMap<usize, Vec<usize>>,
    cells: Vec<Cell>,
}

/// The place of a number among ascending roots.
fn locate<'a>(number: &Real, count: usize, root: impl Fn(usize) -> &'a Real, point: Point) -> Spent<usize> {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = low.midpoint(high);
        match point.compare(root(middle), number)? {
            std::cmp::Ordering::Less => low = middle + 1,
            std::cmp::Ordering::Equal => return Ok(2 * middle + 1),
            std::cmp::Ordering::Greater => high = middle,
        }
    }
    Ok(2 * low)
}

/// The number nearest to zero among those with the least power of two as denominator, strictly between two others.
fn simplest_between(low: Option<&Real>, high: Option<&Real>, point: Point) -> Spent<Rational> {
    let sign = |end: Option<&Real>| end.map(|end| point.compare_rational(end, &Rational::ZERO)).transpose();
    let (near, far, step) = match (low, sign(low)?, high, sign(high)?) {
        (Some(low), Some(sign), ..) if sign.is_ge() => (low, high, 1),
        (.., Some(high), Some(sign)) if sign.is_le() => (high, low, -1),
        _ => return Ok(Rational::ZERO),
    };
    let mut scale = Int::ONE;
    loop {
        let floor = Rational::new(point.floor(near, &scale)?, scale.clone());
        let on_grid = near.rational().as_ref() == Some(&floor);
        let candidate = if step < 0 && !on_grid { floor } else { floor + Rational::new(step.into(), scale.clone()) };
        let beyond = far.map(|far| point.compare_rational(far, &candidate)).transpose()?;
        if beyond.is_none_or(|order| order as i64 == step) {
            return Ok(candidate);
        }
        scale *= Int::from(if scale.bits() < 32 { 2 } else { 256 });
    }
}

impl Line {
    fn root(&self, number: usize) -> &Real {
        &self.roots[self.ascending[number]].0
    }

    fn place(&self, root: usize) -> usize {
        self.roots[root].1
    }

    fn locate(&self, number: &Real, point: Point) -> Spent<usize> {
        locate(number, self.roots.len(), |index| self.root(index), point)
    }

    fn insert(&mut self, root: Real, point: Point) -> Spent<usize> {
        let place = self.locate(&root, point)?;
        if place % 2 == 0 {
            self.ascending.insert(place / 2, self.roots.len());
            self.roots.iter_mut().filter(|root| root.1 > place).for_each(|root| root.1 += 2);
            self.roots.push((root, place + 1));
        }
        Ok(self.ascending[place / 2])
    }

    /// Excludes the cell around its sample, and finds its ends. Of the factors that share a root, the first is the end.
    pub fn add(&mut self, mut cell: Cell, table: &Table, point: Point, isolated: impl Fn(Isolation) -> Spent) -> Spent {
        for &factor in &cell.factors {
            if !self.roots_of.contains_key(&factor) {
                let poly = table.poly(factor);
                let mut found =
                    if poly.main() == Some(point.values.len()) { point.isolation(poly)? } else { Isolation::default() };
                let roots = std::mem::take(&mut found.roots);
                Some(found).filter(|found| !found.counts.is_empty()).map_or(Ok(()), &isolated)?;
                let roots = roots.into_iter().map(|root| self.insert(root, point)).collect::<Spent<_>>()?;
                self.roots_of.insert(factor, roots);
            }
        }
        let place = self.locate(&cell.sample, point)?;
        let ends = cell
            .factors
            .iter()
            .flat_map(|&factor| self.roots_of[&factor].iter().map(move |&root| End { root, factor }));
        cell.lower =
            ends.clone().filter(|end| self.place(end.root) <= place).min_by_key(|end| Reverse(self.place(end.root)));
        cell.upper = ends.filter(|end| self.place(end.root) >= place).min_by_key(|end| self.place(end.root));
        self.cells.push(cell);
        Ok(())
    }

    /// The cell that was added last, its ends, and whether they belong to it.
    pub fn newest(&self) -> (&Cell, [Option<&Real>; 2], bool) {
        let cell = &self.cells[self.cells.len() - 1];
        let ends = [cell.lower, cell.upper].map(|end| end.map(|end| &self.roots[end.root].0));
        (cell, ends, cell.strict || cell.section().is_some())
    }

    fn places(&self, cell: &Cell) -> RangeInclusive<usize> {
        let inwards = usize::from(!cell.strict && cell.section().is_none());
        let first = cell.lower.map_or(0, |end| self.place(end.root) + inwards);
        first..=cell.upper.map_or(2 * self.roots.len(), |end| self.place(end.root) - inwards)
    }

    /// The simplest number outside the cells. Roots come last, unless they are integers.
    pub fn choose(&self, point: Point, integer: bool) -> Spent<Option<Real>> {
        let mut free = vec![true; 2 * self.roots.len() + 1];
        point.budget.spend(8 + self.cells.len() * (1 + free.len() / 16))?;
        self.cells.iter().for_each(|cell| free[self.places(cell)].fill(false));
        let (mut candidates, mut first) = (Vec::new(), 0);
        for run in free.chunk_by(|a, b| a == b) {
            let last = first + run.len() - 1;
            if run[0] && (first < last || first % 2 == 0) {
                let low = (first > 0).then(|| self.root((first - 1) / 2));
                let high = (last / 2 < self.roots.len()).then(|| self.root(last / 2));
                candidates.push((false, simplest_between(low, high, point)?));
            }
            first = last + 1;
        }
        let free_roots = || self.roots.iter().filter(|root| free[root.1]).map(|root| &root.0);
        if integer || candidates.is_empty() {
            free_roots().try_for_each(|root| point.minimise(root))?;
        }
        candidates.extend(free_roots().filter_map(Real::rational).map(|value| (true, value)));
        let rank =
            |(root, n): &(bool, Rational)| (!n.is_integer(), *root, n.denominator().clone(), n.abs(), n.is_negative());
        let rational = candidates.into_iter().min_by_key(rank).map(|candidate| Real::from(candidate.1));
        Ok(rational.or_else(|| free_roots().min_by_key(|root| root.poly().inner().len()).cloned()))
    }

    /// As few cells as cover the line, from left to right.
    fn take_cover(&mut self) -> Vec<Cell> {
        let (mut cover, mut next) = (Vec::new(), 0);
        while next <= 2 * self.roots.len() {
            let reaching = (0..self.cells.len()).filter(|&index| self.places(&self.cells[index]).contains(&next));
            let merit = |cell: &Cell| (*self.places(cell).end(), Reverse(cell.factors.len()));
            let best = reaching.max_by_key(|&index| merit(&self.cells[index])).expect("no number is left to choose");
            next = self.places(&self.cells[best]).end() + 1;
            cover.push(self.cells.swap_remove(best));
        }
        cover
    }

    /// What the checker will ask of a cell: that its factors stay apart from its ends, or stay on them.
    fn project(&self, cell: &Cell, projection: &mut Projection) -> Spent {
        for &factor in &cell.factors {
            projection.keep_degree(factor)?;
            if let Some(section) = cell.section() {
                projection.keep_gcd(factor, (factor != section.factor).then_some(section.factor))?;
                continue;
            }
            projection.keep_gcd(factor, None)?;
            let places = || self.roots_of[&factor].iter().map(|&root| self.place(root));
            let lower = cell.lower.filter(|end| places().any(|place| place <= self.place(end.root)));
            let upper = cell.upper.filter(|end| places().any(|place| place >= self.place(end.root)));
            lower.iter().chain(&upper).try_for_each(|end| projection.keep_gcd(factor, Some(end.factor)))?;
        }
        cell.lower.zip(cell.upper).map_or(Ok(()), |(a, b)| projection.keep_gcd(a.factor, Some(b.factor)))
    }

    /// The covering, once no number is left to choose.
    pub fn into_stack(mut self, table: &mut Table, point: Point) -> Spent<Stack> {
        let cover = self.take_cover();
        let mut projection = Projection::new(table, point);
        cover.iter().try_for_each(|cell| self.project(cell, &mut projection))?;
        for (upper, lower) in cover.windows(2).filter_map(|pair| pair[0].upper.zip(pair[1].lower)) {
            projection.keep_gcd(upper.factor, Some(lower.factor))?;
        }
        let factors = cover.iter().flat_map(|cell| &cell.factors);
        let mut listed: Vec<usize> = factors.flat_map(|f| &self.roots_of[f]).map(|&root| self.place(root)).collect();
        for cell in cover.iter().filter(|cell| cell.sample.rational().is_none()) {
            listed.push(self.locate(&cell.sample, point)?);
        }
        listed.sort_unstable();
        listed.dedup();
        let roots: Vec<Real> = listed.iter().map(|place| self.root(place / 2).clone()).collect();
        let strict = cover.iter().all(|cell| cell.strict);
        let with_sample = |cell: Cell| {
            let place = locate(&cell.sample, roots.len(), |index| &roots[index], point)?;
            let in_gap = cell.sample.rational().filter(|_| place % 2 == 0);
            Ok((in_gap.map_or(Sample::Root(place / 2), Sample::At), cell))
        };
        let cells = cover.into_iter().map(with_sample).collect::<Spent<_>>()?;
        let (projection, factorisations) = projection.finish();
        Ok(Stack { roots, cells, strict, projection, factorisations })
    }
}

impl Cell {
    fn section(&self) -> Option<End> {
        self.lower.filter(|lower| self.upper.is_some_and(|upper| upper.root == lower.root))
    }
}
