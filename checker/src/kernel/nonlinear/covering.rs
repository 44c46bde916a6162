//! The `covering` rule: cylindrical cells that cover the space, with a literal of the clause true in each.
//!
//! What is shown of a cell: above any connected set through its sample on which its factors keep their signs, the
//! clause is true everywhere. On a line, root number r has place 2r + 1, and the gap before it has place 2r.

use std::cmp::Reverse;

use farkas_certificates::{Cell, Covering, Reason, Root, Sample, Stack};
use farkas_problem::{Terms, spend};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::Expander;
use super::point::{Coordinate, Point};
use super::polynomial::{Polynomial, STEP};
use super::projection::{Base, Table, Truncated};
use super::{Checked, Refusal, require};

/// Succeeds only if the clause is true for all real values of its unknowns.
pub fn check(terms: &Terms, step: &Covering) -> Checked {
    let (expander, table) = (Expander::over(terms, &step.variables)?, Table::of(step)?);
    let origin = Base { point: Point { coordinates: &[] }, factors: &FxHashSet::default() };
    Walk { step, expander, table }.stack(0, origin).map(|_| ())
}

struct Walk<'a> {
    step: &'a Covering,
    expander: Expander<'a>,
    table: Table,
}

/// The line above a sample.
struct Line {
    roots: Vec<Coordinate>,
    /// For each factor met so far: its degree, and the places of its roots. None if it has no degree.
    factors: FxHashMap<usize, Option<(Truncated, Vec<usize>)>>,
}

/// An end of a cell: the place of a root, and a factor that has this root.
type End = (usize, Truncated);

/// Unbounded where it has no end.
struct Extent {
    lower: Option<End>,
    upper: Option<End>,
    closed: bool,
}

impl Walk<'_> {
    /// Checks a stack, and says whether only strict conditions are false in it.
    fn stack(&mut self, index: usize, base: Base) -> Checked<bool> {
        let stack = self.step.stacks.get(index).ok_or_else(|| format!("there is no stack with index {index}"))?;
        let mut line = self.line(stack, base.point).map_err(|refusal| refusal.within(&format!("stack {index}")))?;
        let (mut previous, mut all_strict) = (None, true);
        for (number, cell) in stack.cells.iter().enumerate() {
            let within = |refusal: Refusal| refusal.within(&format!("stack {index}, cell {number}"));
            let (place, coordinate) = line.locate(&cell.sample).map_err(within)?;
            spend(STEP * (1 + line.roots.len() + cell.factors.len() + base.point.coordinates.len()));
            let coordinates = [base.point.coordinates, &[coordinate]].concat();
            let factors = cell.factors.iter().copied().collect();
            let own = Base { point: Point { coordinates: &coordinates }, factors: &factors };
            let strict = match cell.reason {
                Reason::Literal(literal) => self.literal(literal, own).map_err(within)?,
                Reason::Stack(above) => self.stack(above, own)?,
            };
            let mut extent = self.extent(cell, place, &mut line, base).map_err(within)?;
            extent.closed |= strict;
            self.join(previous, &extent, base).map_err(within)?;
            (previous, all_strict) = (Some(extent), all_strict && strict);
        }
        let complete = previous.is_some_and(|last| last.upper.is_none());
        require(complete, || format!("stack {index}: a cell is missing after the last one")).map(|()| all_strict)
    }

    /// Checks that a literal is true around a sample, and says whether its negation is strict.
    fn literal(&mut self, index: usize, base: Base) -> Checked<bool> {
        let (polynomial, condition) = self.expander.negated(&self.step.clause, index)?;
        let assigned = polynomial.top() < Some(base.point.coordinates.len());
        require(assigned, || format!("literal {index} mentions a variable that has no value yet"))?;
        let true_here = !condition.holds(base.point.sign(&polynomial));
        require(true_here, || format!("literal {index} is false at the sample"))?;
        self.table.vanishes(&polynomial.normal(), base, || format!("literal {index}"))?;
        Ok(condition.is_strict())
    }

    fn line(&self, stack: &Stack, point: Point) -> Checked<Line> {
        let variable = point.coordinates.len();
        require(variable < self.step.variables.len(), || "there is no variable left to cover".into())?;
        let root = |root: &Root| match root {
            Root::At(value) => Ok(Coordinate::Rational(value.clone())),
            Root::Of(index, between) => point.root(self.up_to(*index, variable)?, between),
        };
        let roots: Vec<Coordinate> = stack.roots.iter().map(root).collect::<Checked<_>>()?;
        let ascending = roots.windows(2).all(|pair| {
            let ([a, b], [c, d]) = (pair[0].ends(), pair[1].ends());
            b <= c && a < d
        });
        require(ascending, || "the roots are not in ascending order, or their intervals overlap".into())?;
        Ok(Line { roots, factors: FxHashMap::default() })
    }

    fn up_to(&self, index: usize, variable: usize) -> Checked<&Polynomial> {
        let polynomial = self.table.get(index)?;
        require(polynomial.top() <= Some(variable), || format!("polynomial {index} mentions a later variable"))?;
        Ok(polynomial)
    }

    /// The degree and the roots of a factor, which are the same throughout the base. None if it is constant on each line.
    fn study(&self, index: usize, roots: &[Coordinate], base: Base) -> Checked<Option<(Truncated, Vec<usize>)>> {
        let (point, variable) = (base.point, base.point.coordinates.len());
        let polynomial = self.up_to(index, variable)?;
        let Some(degree @ 1..) = self.table.degree(index, base)? else { return Ok(None) };
        let polynomial = point.truncate(&point.simplify(polynomial));
        let (sturm, mut places) = (point.sturm(&polynomial), Vec::new());
        for (number, root) in roots.iter().enumerate() {
            spend(STEP * (1 + variable));
            let coordinates = [point.coordinates, std::slice::from_ref(root)].concat();
            let irrational = matches!(root, Coordinate::Root(_));
            let apart = irrational && sturm.roots_between(&root.ends().map(Clone::clone)) == Some(0);
            if !apart && (Point { coordinates: &coordinates }).sign(&polynomial).is_eq() {
                places.push(2 * number + 1);
            }
        }
        let (count, listed) = (sturm.real_roots(), places.len() as i64);
        require(count == listed, || format!("polynomial {index} has {count} real roots, and {listed} are listed"))?;
        Ok(Some(((index, degree), places)))
    }

    /// Finds the ends of a cell, and checks that between them its factors keep their signs throughout the base.
    fn extent(&mut self, cell: &Cell, place: usize, line: &mut Line, base: Base) -> Checked<Extent> {
        for &index in &cell.factors {
            if !line.factors.contains_key(&index) {
                line.factors.insert(index, self.study(index, &line.roots, base)?);
            }
        }
        let factors = || cell.factors.iter().filter_map(|index| line.factors[index].as_ref());
        let roots = || factors().flat_map(|(factor, places)| places.iter().map(|&place| (place, *factor)));
        spend(8 * roots().count());
        let lower = roots().filter(|end| end.0 <= place).min_by_key(|end| Reverse(end.0));
        let upper = roots().filter(|end| end.0 >= place).min_by_key(|end| end.0);
        let section = lower.filter(|end| end.0 == place);
        for (factor, places) in factors() {
            if section.is_none_or(|end| end.1 == *factor) {
                self.table.gcd_is_steady(*factor, None, base)?;
            }
            let below = lower.filter(|end| section.is_some() || places.first().is_some_and(|&root| root <= end.0));
            let above = upper.filter(|end| places.last().is_some_and(|&root| root >= end.0));
            for end in below.into_iter().chain(above) {
                self.table.gcd_is_steady(*factor, Some(end.1), base)?;
            }
        }
        if let (Some(lower), Some(upper)) = (lower, upper) {
            self.table.gcd_is_steady(lower.1, Some(upper.1), base)?;
        }
        Ok(Extent { lower, upper, closed: section.is_some() })
    }

    /// Checks that no point lies between a cell and the one before it, anywhere above the base.
    fn join(&mut self, previous: Option<Extent>, next: &Extent, base: Base) -> Checked {
        let missing = || "a cell is missing before this one".into();
        let Some(lower) = next.lower else { return Ok(()) };
        let previous = previous.ok_or_else(missing)?;
        let Some(upper) = previous.upper else { return Ok(()) };
        require(lower.0 < upper.0 || (lower.0 == upper.0 && (previous.closed || next.closed)), missing)?;
        self.table.gcd_is_steady(upper.1, Some(lower.1), base)
    }
}

impl Line {
    /// The place and the value of a sample.
    fn locate(&self, sample: &Sample) -> Checked<(usize, Coordinate)> {
        let value = match sample {
            Sample::At(value) => value,
            &Sample::Root(number) => {
                let root = self.roots.get(number).ok_or_else(|| format!("there is no root with index {number}"))?;
                return Ok((2 * number + 1, root.clone()));
            }
        };
        let below = |root: &&Coordinate| root.ends()[0] < value && root.ends()[1] <= value;
        let gap = self.roots.iter().take_while(below).count();
        let apart = self.roots.get(gap).is_none_or(|root| value <= root.ends()[0] && value < root.ends()[1]);
        require(apart, || format!("the sample {value} is a root, or inside the interval of one"))?;
        Ok((2 * gap, Coordinate::Rational(value.clone())))
    }
}
