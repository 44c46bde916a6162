//! Tells an observer of contractions, by reading them off the trail.

use crate::base::events::nonlinear::{Contractor, Progress};
use crate::base::numbers::interval::Interval;
use crate::theories::polynomial::intervals::network::{Cause, Conflict, Network, Shape};

impl Network {
    fn interval_before(&self, node: usize, place: usize) -> Interval {
        self.between(self.sides_before(node, place))
    }

    /// A cause, with the intervals that it saw before a place in the trail was filled.
    fn contractor(&self, cause: &Cause, place: usize) -> Contractor {
        let known = |node: usize| (self.nodes[node].monomial.clone(), self.interval_before(node, place));
        match *cause {
            Cause::Split => Contractor::Split(self.trail[..place].iter().filter(|b| b.cause == Cause::Split).count()),
            Cause::Rounding(_) => Contractor::Integrality,
            Cause::Sum(sum, _) => {
                let sum = &self.sums[sum];
                Contractor::Condition(sum.constraint.condition(), sum.parts.iter().map(|part| known(part.1)).collect())
            }
            Cause::Definition(node) => Contractor::Definition(match self.nodes[node].shape {
                Shape::Product(x, y) => [x, y, node].map(known).into(),
                Shape::Power(x, _) => [x, node].map(known).into(),
                Shape::Unknown(_) => vec![known(node)],
            }),
        }
    }

    pub fn contraction(&self, place: usize) -> Progress {
        let bound = &self.trail[place];
        let [from, to] = [place, place + 1].map(|place| self.interval_before(bound.node, place));
        let monomial = self.nodes[bound.node].monomial.clone();
        Progress::Contracted { monomial, from, to, by: self.contractor(&bound.cause, place) }
    }

    pub fn emptiness(&self, conflict: &Conflict) -> Progress {
        let cause = match *conflict {
            Conflict::Crossed(_) => None,
            Conflict::Definition(node) => Some(Cause::Definition(node)),
            Conflict::Vanishing(sum) => Some(Cause::Sum(sum, false)),
        };
        Progress::Empty(cause.map(|cause| self.contractor(&cause, self.trail.len())))
    }
}
