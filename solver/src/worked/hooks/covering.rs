//! Tells an observer of samples, cells and root isolations.

use farkas_problem::{Int, Term};

use crate::base::Spent;
use crate::base::events::nonlinear::{Enclosure, Progress};
use crate::base::events::{Observer, rank};
use crate::base::numbers::sparse::Sparse;
use crate::engines::algebra::{Isolation, Point, Real};
use crate::theories::polynomial::covering::Search;
use crate::theories::polynomial::covering::line::Line;

/// The order of sampling that an exercise fixes, or else the one that is given.
pub(super) fn chosen_order(observer: Option<&dyn Observer>, order: &[Term]) -> Vec<Term> {
    let mut order = order.to_vec();
    observer.iter().for_each(|observer| order.sort_by_cached_key(|&x| rank(&observer.choices().columns, x)));
    order
}

fn enclose(number: &Real, point: Point) -> Spent<Enclosure> {
    point.minimise(number)?;
    point.floor(number, &Int::from(100_000))?;
    Ok(number.ends())
}

impl Search<'_> {
    fn enclosures(&self, sample: &[Real]) -> Spent<Vec<Enclosure>> {
        let below = |level: usize| Point { values: &sample[..level], budget: self.budget };
        sample.iter().enumerate().map(|(level, number)| enclose(number, below(level))).collect()
    }

    pub(super) fn report_solution(&self) -> Spent {
        Progress::tell(self.observer, || {
            Ok(Progress::Found(self.order.iter().copied().zip(self.enclosures(&self.sample)?).collect()))
        })
    }

    pub(super) fn report_isolation(&self, isolation: Isolation) -> Spent {
        let sequence = || isolation.sequence.iter().map(|poly| Sparse::from_nested(poly, self.order)).collect();
        Progress::tell(self.observer, || {
            Ok(Progress::Isolated { sequence: sequence(), counts: isolation.counts.clone() })
        })
    }

    /// The cell that was added to a line last.
    pub(super) fn report_cell(&self, line: &Line, point: Point) -> Spent {
        Progress::tell(self.observer, || {
            let (cell, [lower, upper], closed) = line.newest();
            let end = |end: Option<&Real>| end.map(|end| enclose(end, point)).transpose();
            let sample = self.enclosures(&[point.values, std::slice::from_ref(&cell.sample)].concat())?;
            let violated = if let super::Reason::Condition(index, _) = cell.reason { Some(index) } else { None };
            Ok(Progress::Excluded { sample, ends: [end(lower)?, end(upper)?], closed, violated })
        })
    }

    pub(super) fn report_cover(&self, projection: &[usize]) -> Spent {
        Progress::tell(self.observer, || {
            let mut factors = projection.to_vec();
            factors.sort_by_key(|&factor| self.table.rank(factor));
            let projection = factors.iter().map(|&f| Sparse::from_nested(self.table.poly(f), self.order)).collect();
            Ok(Progress::Covered { sample: self.enclosures(&self.sample)?, projection })
        })
    }
}
