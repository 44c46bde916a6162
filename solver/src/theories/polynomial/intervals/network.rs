//! Contraction. Each monomial is a chain of powers and products, each constraint a sum of monomials, and bounds pass
//! along both in both directions. Every bound remembers those it came from, so that a conflict can be proved.

use std::rc::Rc;

use farkas_problem::{Int, Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::numbers::cost;
use crate::base::numbers::interval::{End, Interval};
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::Monomial;
use crate::base::{Budget, Spent};
use crate::theories::polynomial::constraint::{Constraint, Constraints};

/// Contraction can creep on for ever, so it stops after this many rounds.
const ROUNDS: usize = 12;

/// Bounds are rounded outwards to about this many bits, and dropped if they are far longer.
const PRECISION: u64 = 48;

#[derive(Clone, Copy)]
pub enum Shape {
    Unknown(Term),
    Power(usize, u32),
    Product(usize, usize),
}

/// The places in the trail of a lower and an upper bound.
pub type Sides = [Option<usize>; 2];

pub struct Node {
    pub monomial: Monomial,
    pub shape: Shape,
    pub integer: bool,
    pub sides: Sides,
}

pub struct Sum {
    pub constraint: Rc<Constraint>,
    pub parts: Vec<(Rational, usize)>,
}

/// `node >= end`, or for an upper bound `-node >= end`.
pub struct Bound {
    pub node: usize,
    pub upper: bool,
    pub end: End,
    pub cause: Cause,
    replaced: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Cause {
    Split,
    /// The bound at this place, rounded to an integer.
    Rounding(usize),
    /// A sum, negated if the flag is set, with the bounds on its nodes as they were then.
    Sum(usize, bool),
    /// The definition of a node, with the bounds on it and on its operands as they were then.
    Definition(usize),
}

pub enum Conflict {
    /// The two bounds of this node.
    Crossed(usize),
    Definition(usize),
    /// This sum is not to be zero, and is.
    Vanishing(usize),
}

#[derive(Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub sums: Vec<Sum>,
    pub trail: Vec<Bound>,
    numbers: FxHashMap<Monomial, usize>,
}

type Contracted = Result<(), Conflict>;

impl Network {
    pub fn new(constraints: &Constraints, terms: &Terms) -> Network {
        let mut network = Network::default();
        for constraint in constraints {
            let parts = constraint.poly.varying().map(|(monomial, c)| (c.clone(), network.node(monomial, terms)));
            let sum = Sum { constraint: constraint.clone(), parts: parts.collect() };
            network.sums.push(sum);
        }
        network.sums.sort_by_key(|sum| sum.parts.len());
        network
    }

    fn node(&mut self, monomial: &[(Term, u32)], terms: &Terms) -> usize {
        if let Some(&known) = self.numbers.get(monomial) {
            return known;
        }
        let shape = match *monomial {
            [(unknown, 1)] => Shape::Unknown(unknown),
            [(unknown, exponent)] => Shape::Power(self.node(&[(unknown, 1)], terms), exponent),
            _ => {
                let (first, second) = monomial.split_at(monomial.len().div_ceil(2));
                Shape::Product(self.node(first, terms), self.node(second, terms))
            }
        };
        let integer = monomial.iter().all(|factor| terms.sort(factor.0) == Sort::Int);
        self.nodes.push(Node { monomial: monomial.to_vec(), shape, integer, sides: [None; 2] });
        self.numbers.insert(monomial.to_vec(), self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    pub fn interval(&self, node: usize) -> Interval {
        self.between(self.nodes[node].sides)
    }

    pub fn between(&self, sides: Sides) -> Interval {
        let [lower, upper] = sides.map(|place| place.map(|place| &self.trail[place].end));
        Interval { lower: lower.cloned(), upper: upper.map(End::negated) }
    }

    /// The bounds that a node had before a place in the trail was filled.
    pub fn sides_before(&self, node: usize, place: usize) -> Sides {
        let earlier = |side| std::iter::successors(side, |&at: &usize| self.trail[at].replaced).find(|&at| at < place);
        self.nodes[node].sides.map(earlier)
    }

    pub fn undo(&mut self, length: usize) {
        for bound in self.trail.drain(length..).rev() {
            self.nodes[bound.node].sides[usize::from(bound.upper)] = bound.replaced;
        }
    }

    /// Records a bound that is better than the one there is.
    pub fn assert(&mut self, node: usize, upper: bool, end: End, cause: Cause) -> Contracted {
        let place = self.trail.len();
        let replaced = self.nodes[node].sides[usize::from(upper)].replace(place);
        let rounded = Rational::from(end.value.floor() + Int::ONE);
        let fractional = self.nodes[node].integer && (end.open || !end.value.is_integer());
        self.trail.push(Bound { node, upper, end, cause, replaced });
        if self.interval(node).is_empty() {
            return Err(Conflict::Crossed(node));
        }
        if fractional { self.assert(node, upper, End::closed(rounded), Cause::Rounding(place)) } else { Ok(()) }
    }

    /// Records a bound if it is worth having: if it conflicts, or gains a good part of the interval.
    fn offer(&mut self, node: usize, upper: bool, mut end: End, cause: &Cause) -> Contracted {
        let current = self.nodes[node].sides[usize::from(upper)].map(|place| &self.trail[place].end);
        if current.is_some_and(|current| !end.is_above(current)) {
            return Ok(());
        }
        let old = self.interval(node).negated_if(upper);
        if !(Interval { lower: Some(end.clone()), upper: old.upper.clone() }).is_empty() {
            let exact = matches!(cause, Cause::Sum(sum, _) if self.sums[*sum].parts.len() == 1);
            if !exact && end.value.denominator().bits() > PRECISION {
                let scale = Int::from(1 << PRECISION);
                end = End::closed(Rational::new((&end.value * Rational::from(scale.clone())).floor(), scale));
            }
            let slight = |old: &Interval, current: &End| {
                let gain = (&end.value - &current.value) * Rational::from(32);
                let measure = old.width().unwrap_or_else(|| current.value.abs());
                !end.is_above(current) || (!gain.is_zero() && gain < measure && !end.value.is_zero())
            };
            if !exact && (end.value.bits() > 8 * PRECISION || current.is_some_and(|current| slight(&old, current))) {
                return Ok(());
            }
        }
        self.assert(node, upper, end, cause.clone())
    }

    /// Narrows a node to the hull of its parts within some pieces, by the definition of another node or its own.
    fn narrow(&mut self, node: usize, pieces: Vec<Interval>, defined: usize) -> Contracted {
        let old = self.interval(node);
        let new = Interval::hull(pieces.iter().filter_map(|piece| piece.meet(&old)));
        let Interval { lower, upper } = new.ok_or(Conflict::Definition(defined))?;
        let cause = Cause::Definition(defined);
        lower.map_or(Ok(()), |end| self.offer(node, false, end, &cause))?;
        upper.map_or(Ok(()), |end| self.offer(node, true, end.negated(), &cause))
    }

    fn forwards(&mut self, node: usize) -> Contracted {
        match self.nodes[node].shape {
            Shape::Unknown(_) => Ok(()),
            Shape::Power(x, k) => self.narrow(node, vec![self.interval(x).pow(k)], node),
            Shape::Product(x, y) => self.narrow(node, vec![self.interval(x).times(&self.interval(y))], node),
        }
    }

    fn backwards(&mut self, node: usize) -> Contracted {
        let value = self.interval(node);
        match self.nodes[node].shape {
            Shape::Unknown(_) => Ok(()),
            Shape::Power(x, k) => self.narrow(x, value.roots(k), node),
            Shape::Product(x, y) => {
                self.narrow(x, value.divided_by(&self.interval(y)), node)?;
                self.narrow(y, value.divided_by(&self.interval(x)), node)
            }
        }
    }

    /// Bounds each part of a sum, or of its negation, by what the others leave it to make up.
    fn propagate(&mut self, number: usize, negated: bool) -> Contracted {
        let Sum { constraint, parts } = &self.sums[number];
        let signed = |value: &Rational| if negated { -value } else { value.clone() };
        let most = |(coefficient, node): &(Rational, usize)| {
            let end = &self.trail[self.nodes[*node].sides[usize::from(coefficient.is_positive() != negated)]?].end;
            Some(End { value: -coefficient.abs() * &end.value, open: end.open })
        };
        let most: Vec<Option<End>> = parts.iter().map(most).collect();
        let infinite = most.iter().filter(|end| end.is_none()).count();
        if infinite > 1 {
            return Ok(());
        }
        let total = most.iter().flatten().fold(signed(&constraint.poly.offset()), |sum, end| sum + &end.value);
        let open = most.iter().flatten().filter(|end| end.open).count() + usize::from(constraint.sign.is_strict());
        let bounded = parts.iter().zip(most).filter(|part| infinite == 0 || part.1.is_none());
        let bound = |((coefficient, node), own): (&(Rational, usize), Option<End>)| {
            let own = own.unwrap_or(End::closed(Rational::ZERO));
            let end = End { value: (own.value - &total) / coefficient.abs(), open: open > usize::from(own.open) };
            (*node, coefficient.is_positive() == negated, end)
        };
        let bounds: Vec<_> = bounded.map(bound).collect();
        bounds.into_iter().try_for_each(|(node, upper, end)| self.offer(node, upper, end, &Cause::Sum(number, negated)))
    }

    fn sum(&mut self, number: usize) -> Contracted {
        let Sum { constraint, parts } = &self.sums[number];
        match constraint.sign {
            Sign::Positive | Sign::NotNegative => self.propagate(number, false),
            Sign::Zero => self.propagate(number, false).and_then(|()| self.propagate(number, true)),
            Sign::NotZero => {
                let part = |(c, node): &(Rational, usize)| self.interval(*node).times(&Interval::point(c.clone()));
                let range = parts.iter().fold(Interval::point(constraint.poly.offset()), |sum, p| sum.plus(&part(p)));
                if range == Interval::point(Rational::ZERO) { Err(Conflict::Vanishing(number)) } else { Ok(()) }
            }
        }
    }

    pub fn contract(&mut self, budget: &Budget) -> Spent<Contracted> {
        let (sums, nodes) = (self.sums.len(), self.nodes.len());
        for _ in 0..ROUNDS {
            let length = self.trail.len();
            for step in 0..sums + 2 * nodes {
                let last = self.trail.last().map_or(1, |bound| cost(bound.end.value.numerator(), &Int::ONE));
                budget.spend(last * self.sums.get(step).map_or(30, |sum| 10 * sum.parts.len()))?;
                let contracted = match step.checked_sub(sums) {
                    None => self.sum(step),
                    Some(node) if node < nodes => self.forwards(node),
                    Some(back) => self.backwards(2 * nodes - 1 - back),
                };
                if contracted.is_err() {
                    return Ok(contracted);
                }
            }
            if self.trail.len() == length {
                break;
            }
        }
        Ok(Ok(()))
    }
}
