//! The best point so far, and the cutoff that it sets. Both are the problem's own, so they outlast every model.

use std::cell::{Ref, RefCell};

use farkas_problem::Rational;

use crate::base::numbers::float::approximate;
use crate::theories::program::reading::Reading;

pub struct Best {
    /// For each unknown.
    pub values: Vec<Rational>,
    pub floats: Vec<f64>,
    pub cost: Rational,
    /// Only points that cost less than this are still looked for. Without a gap it is the cost.
    pub cutoff: Rational,
    /// How many points have been the best.
    pub number: usize,
}

pub struct Incumbent<'a> {
    reading: &'a Reading,
    /// Every point has a whole cost.
    integral: bool,
    gap: Rational,
    /// The cutoff that the caller's own point would set. The caller wants to know about that point, so a slightly better
    /// one does not lower it.
    anchor: Option<Rational>,
    best: RefCell<Option<Best>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(reading: &'a Reading, integral: bool, gap: Rational, start: Option<&Rational>) -> Incumbent<'a> {
        let incumbent = Incumbent { reading, integral, gap, anchor: None, best: RefCell::new(None) };
        Incumbent { anchor: start.map(|cost| incumbent.lowered(cost)), ..incumbent }
    }

    fn lowered(&self, cost: &Rational) -> Rational {
        let lowered =
            cost - &self.gap * self.reading.value(cost).abs().max(Rational::ONE) * self.reading.cutoff_weight();
        if self.integral { lowered.ceil().into() } else { lowered }
    }

    pub fn best(&self) -> Option<Ref<'_, Best>> {
        Ref::filter_map(self.best.borrow(), Option::as_ref).ok()
    }

    pub fn number(&self) -> usize {
        self.best().map_or(0, |best| best.number)
    }

    pub fn take(&self) -> Option<Best> {
        self.best.take()
    }

    /// The point is better than the best.
    pub fn improve(&self, values: Vec<Rational>, cost: Rational) {
        let kept = self.best().map(|best| best.cutoff.clone()).into_iter().chain(self.anchor.clone());
        let cutoff = kept.filter(|cutoff| *cutoff <= cost).fold(self.lowered(&cost), Rational::max);
        let cutoff = self.best().map_or(cutoff.clone(), |best| cutoff.min(best.cutoff.clone()));
        let (floats, number) = (values.iter().map(approximate).collect(), self.number() + 1);
        self.best.replace(Some(Best { values, floats, cost, cutoff, number }));
    }
}
