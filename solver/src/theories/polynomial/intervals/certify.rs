//! Proves a conflict among bounds by `product` steps. Each bound is proved by refuting its negation, and a product or
//! a power by cases on signs: where nothing is negative, both grow with their operands.

use std::collections::BTreeSet;

use farkas_problem::{Rational, Term};

use super::network::{Cause, Conflict, Network, Shape};
use crate::base::numbers::interval::End;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::{Sparse, power};
use crate::theories::polynomial::prover::{Lemma, Part, Prover};

/// A literal that is read as `x - end >= 0`, or `> 0`.
#[derive(Clone)]
struct Premise {
    literal: Term,
    end: End,
}

/// What is known of a polynomial x: a lower bound on x, and one on -x.
#[derive(Clone)]
struct Known {
    poly: Sparse,
    sides: [Option<Premise>; 2],
}

impl Known {
    fn negated_if(mut self, negate: bool) -> Known {
        if negate {
            self.poly = self.poly.negated();
            self.sides.reverse();
        }
        self
    }

    fn is_crossed(&self) -> bool {
        let [Some(lower), Some(upper)] = &self.sides else { return false };
        contradicts(-&lower.end.value - &upper.end.value, lower.end.open || upper.end.open)
    }

    /// Whether it is negative, if it is known to stay on one side of zero.
    fn orientation(&self) -> Option<bool> {
        self.sides
            .iter()
            .position(|side| side.as_ref().is_some_and(|side| !side.end.value.is_negative()))
            .map(|at| at == 1)
    }

    /// The literal and the value of a side, which is the upper bound itself and not its negation.
    fn side(&self, upper: bool) -> Option<(Term, Rational, bool)> {
        let Premise { literal, end } = self.sides[usize::from(upper)].as_ref()?;
        Some((*literal, if upper { -&end.value } else { end.value.clone() }, end.open))
    }
}

fn contradicts(sum: Rational, strict: bool) -> bool {
    sum.is_negative() || (strict && sum.is_zero())
}

pub struct Certifier<'a, 'p> {
    pub prover: &'a mut Prover<'p>,
    pub network: &'a Network,
    /// The places of the bounds that steps have used, and that are not proved yet.
    pub needed: BTreeSet<usize>,
}

impl Certifier<'_, '_> {
    fn premise(&mut self, poly: &Sparse, end: End) -> Premise {
        let literal = self.prover.literal(&poly.clone().minus(&end.value.clone().into()), Sign::above_zero(end.open));
        Premise { literal, end }
    }

    fn signed(&self, node: usize, upper: bool) -> Sparse {
        let poly = Sparse::from(self.network.nodes[node].monomial.clone());
        if upper { poly.negated() } else { poly }
    }

    /// The literal of the bound at a place.
    pub fn literal(&mut self, place: usize) -> Term {
        let bound = &self.network.trail[place];
        self.needed.insert(place);
        self.premise(&self.signed(bound.node, bound.upper), bound.end.clone()).literal
    }

    fn known(&mut self, node: usize, before: usize) -> Known {
        let network = self.network;
        let mut premise = |place| Premise { literal: self.literal(place), end: network.trail[place].end.clone() };
        let sides = network.sides_before(node, before).map(|place| place.map(&mut premise));
        Known { poly: self.signed(node, false), sides }
    }

    /// A refutation that rests on the constraints and on the splits alone.
    pub fn conflict(&mut self, conflict: &Conflict) -> Lemma {
        let now = self.network.trail.len();
        let mut lemma = match *conflict {
            Conflict::Crossed(node) => {
                let known = self.known(node, now);
                self.crossed(&known)
            }
            Conflict::Definition(node) => self.definition(node, now, None),
            Conflict::Vanishing(sum) => self.vanishing(sum),
        };
        while let Some(place) = self.needed.last().copied() {
            let literal = self.literal(place);
            self.needed.remove(&place);
            if lemma.assumes(literal)
                && let Some(reason) = self.bound(place, literal)
            {
                lemma = self.prover.resolve(lemma, literal, reason);
            }
        }
        lemma
    }

    fn bound(&mut self, place: usize, literal: Term) -> Option<Lemma> {
        let bound = &self.network.trail[place];
        Some(match bound.cause {
            Cause::Split => return None,
            Cause::Definition(node) => self.definition(node, place, Some(literal)),
            Cause::Sum(sum, negated) => {
                let given = self.prover.literal_of(&self.network.sums[sum].constraint);
                let mut parts = self.summed(sum, negated, place, Some((bound.node, !literal)));
                parts.push(Part::new(if negated { -1 } else { 1 }, [given]));
                (given != literal).then(|| self.prover.refute(parts))?
            }
            Cause::Rounding(earlier) => {
                let end = End::closed(Rational::ONE - &bound.end.value);
                let below = self.premise(&self.signed(bound.node, !bound.upper), end).literal;
                let parts = [Part::new(1, [self.literal(earlier)]), Part::new(1, [below])];
                let (refutation, split) = (self.prover.refute(parts), self.prover.split([below, literal]));
                self.prover.resolve(refutation, below, split)
            }
        })
    }

    /// The bounds that keep a sum, or its negation, from growing. One node may have a literal of its own.
    fn summed(&mut self, sum: usize, negated: bool, before: usize, own: Option<(usize, Term)>) -> Vec<Part> {
        let network = self.network;
        let part = |(coefficient, node): &(Rational, usize)| {
            let side = network.sides_before(*node, before)[usize::from(coefficient.is_positive() != negated)];
            let own = own.filter(|own| own.0 == *node).map(|own| own.1);
            Some(Part::new(coefficient.abs(), [own.or_else(|| side.map(|place| self.literal(place)))?]))
        };
        network.sums[sum].parts.iter().filter_map(part).collect()
    }

    /// The square of the sum is positive, and yet it is the negated product of two sums of bounds.
    fn vanishing(&mut self, sum: usize) -> Lemma {
        let constraint = &self.network.sums[sum].constraint;
        let (given, now) = (self.prover.literal_of(constraint), self.network.trail.len());
        let sides = [constraint.poly.negated(), constraint.poly.clone()];
        let sides = sides.map(|poly| self.prover.literal(&poly, Sign::NotNegative));
        let mut lemma = self.prover.refute([Part::new(1, [given, given]), Part::new(1, sides)]);
        for (side, negated) in sides.into_iter().zip([false, true]) {
            let mut parts = self.summed(sum, negated, now, None);
            parts.push(Part::new(1, [!side]));
            let reason = self.prover.refute(parts);
            lemma = self.prover.resolve(lemma, side, reason);
        }
        lemma
    }

    fn crossed(&mut self, known: &Known) -> Lemma {
        self.prover.refute(known.sides.iter().flatten().map(|side| Part::new(1, [side.literal])))
    }

    /// Refutes the bounds on a node and its operands, with the negation of the one at a place if that has a literal.
    fn definition(&mut self, node: usize, place: usize, concluded: Option<Term>) -> Lemma {
        let (nodes, exponent) = match self.network.nodes[node].shape {
            Shape::Product(x, y) => (vec![x, y, node], 1),
            Shape::Power(x, k) => (vec![x, node], k),
            Shape::Unknown(_) => unreachable!("an unknown has no definition"),
        };
        let mut known: Vec<Known> = nodes.iter().map(|&node| self.known(node, place)).collect();
        if let Some(literal) = concluded {
            let bound = &self.network.trail[place];
            let negation = Premise { literal: !literal, end: End { value: -&bound.end.value, open: !bound.end.open } };
            let index = nodes.iter().position(|&node| node == bound.node).expect("it bounds a node of its cause");
            let side = &mut known[index].sides[usize::from(!bound.upper)];
            if side.as_ref().is_none_or(|side| negation.end.is_above(&side.end)) {
                *side = Some(negation);
            }
        }
        self.by_signs(known, exponent)
    }

    /// Refutes bounds on one or two operands, and last on their power or product.
    fn by_signs(&mut self, mut known: Vec<Known>, exponent: u32) -> Lemma {
        if let Some(crossed) = known.iter().find(|known| known.is_crossed()) {
            return self.crossed(crossed);
        }
        let result = known.len() - 1;
        if let Some(index) = known[..result].iter().position(|operand| operand.orientation().is_none()) {
            let positive = self.premise(&known[index].poly, End::closed(Rational::ZERO));
            let (literal, mut negative) = (positive.literal, known.clone());
            known[index].sides[0] = Some(positive);
            negative[index].sides[1] =
                Some(Premise { literal: !literal, end: End { value: Rational::ZERO, open: true } });
            let (first, second) = (self.by_signs(known, exponent), self.by_signs(negative, exponent));
            return self.prover.resolve(first, literal, second);
        }
        let mut negate = false;
        for operand in &mut known[..result] {
            let negative = operand.orientation() == Some(true);
            *operand = operand.clone().negated_if(negative);
            negate ^= negative && exponent % 2 == 1;
        }
        let z = known[result].clone().negated_if(negate);
        let parts = match &known[..result] {
            [x, y] => product_too_large(x, y, &z).or_else(|| product_too_small(x, y, &z)),
            _ => power_outside(&known[0], exponent, &z),
        };
        self.prover.refute(parts.expect("interval arithmetic has shown that the bounds conflict"))
    }
}

/// `x*y - a*c = (x - a)(y - c) + a(y - c) + c(x - a)`, against the upper bound on the product.
fn product_too_large(x: &Known, y: &Known, z: &Known) -> Option<Vec<Part>> {
    let ((above_a, a, x_open), (above_c, c, y_open)) = (x.side(false)?, y.side(false)?);
    let (below, most, z_open) = z.side(true)?;
    let strict = z_open || (x_open && (y_open || c.is_positive())) || (y_open && a.is_positive());
    contradicts(most - &a * &c, strict).then(|| {
        vec![Part::new(1, [below]), Part::new(1, [above_a, above_c]), Part::new(a, [above_c]), Part::new(c, [above_a])]
    })
}

/// `b*d - x*y = d(b - x) + x(d - y)`, both ways round, against the lower bound on the product.
fn product_too_small(x: &Known, y: &Known, z: &Known) -> Option<Vec<Part>> {
    let above = z.side(false)?.0;
    // `x(d - y)`, where x is its lower bound a plus `x - a`.
    let gap = |x: &Known, y: &Known| {
        let ((above_a, a, _), (below_d, ..)) = (x.side(false)?, y.side(true)?);
        Some([Part::new(a, [below_d]), Part::new(1, [above_a, below_d])])
    };
    let vanishes = |known: &Known| known.side(true).is_some_and(|side| side.1.is_zero());
    if vanishes(x) || vanishes(y) {
        let parts = if vanishes(y) { gap(x, y) } else { gap(y, x) }?;
        return Some(parts.into_iter().chain([Part::new(1, [above])]).collect());
    }
    let ((below_b, b, _), (below_d, d, _)) = (x.side(true)?, y.side(true)?);
    let linear = [Part::new(2, [above]), Part::new(d, [below_b]), Part::new(b, [below_d])];
    Some(gap(x, y)?.into_iter().chain(gap(y, x)?).chain(linear).collect())
}

/// In powers of `x - a`: either `x^k - a^k` against the upper bound, or `(b^k - x^k) / (b - x)` against the lower.
fn power_outside(x: &Known, k: u32, z: &Known) -> Option<Vec<Part>> {
    let (above_a, a, x_open) = x.side(false)?;
    let horner = |coefficients: &mut dyn Iterator<Item = Rational>| {
        coefficients.fold(Vec::new(), |mut shifted: Vec<Rational>, coefficient| {
            shifted.insert(0, coefficient);
            (1..shifted.len()).for_each(|i| shifted[i - 1] = &shifted[i - 1] + &a * &shifted[i]);
            shifted
        })
    };
    let part = |(i, weight): (usize, Rational), more: &[Term]| Part::new(weight, [&vec![above_a; i], more].concat());
    if let Some((below, most, z_open)) = z.side(true)
        && contradicts(most - power(&a, k), z_open || x_open)
    {
        let weights = horner(&mut (0..=k).map(|i| Rational::from(i64::from(i == 0))));
        return Some(
            weights.into_iter().enumerate().skip(1).map(|w| part(w, &[])).chain([Part::new(1, [below])]).collect(),
        );
    }
    let ((below_b, b, _), (above, ..)) = (x.side(true)?, z.side(false)?);
    let weights = horner(&mut (0..k).map(|i| power(&b, i)));
    Some(weights.into_iter().enumerate().map(|w| part(w, &[below_b])).chain([Part::new(1, [above])]).collect())
}
