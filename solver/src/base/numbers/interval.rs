//! Exact interval arithmetic, with open, closed and infinite ends.

use std::fmt;

use farkas_problem::{Int, Rational};

use super::sparse::power;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    pub value: Rational,
    pub open: bool,
}

/// An end that is left out is infinite.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub lower: Option<End>,
    pub upper: Option<End>,
}

impl End {
    pub fn closed(value: Rational) -> End {
        End { value, open: false }
    }

    pub fn negated(&self) -> End {
        End { value: -&self.value, open: self.open }
    }

    /// As lower ends: whether this one leaves out a number that the other allows.
    pub fn is_above(&self, other: &End) -> bool {
        (&self.value, self.open) > (&other.value, other.open)
    }

    fn is_closed_zero(&self) -> bool {
        self.value.is_zero() && !self.open
    }

    /// The k-th root of an end that is not negative. If it is irrational, a number just outside.
    fn root(&self, k: u32, upper: bool) -> End {
        let scale = self.value.denominator() * Int::from(1 << 12);
        let radicand = (&self.value * Rational::from(scale.pow(k))).floor();
        let floor = Int::from(radicand.to_big().nth_root(k));
        let exact = floor.pow(k) == radicand;
        End { value: Rational::new(floor + Int::from(i64::from(upper && !exact)), scale), open: self.open || !exact }
    }
}

/// The higher of two lower ends, or else the lower.
fn pick(a: Option<End>, b: Option<End>, higher: bool) -> Option<End> {
    let a_is_higher = a.as_ref().is_some_and(|a| b.as_ref().is_none_or(|b| a.is_above(b)));
    if a_is_higher == higher { a } else { b }
}

impl Interval {
    pub fn point(value: Rational) -> Interval {
        Interval { lower: Some(End::closed(value.clone())), upper: Some(End::closed(value)) }
    }

    fn from_zero(open: bool) -> Interval {
        Interval { lower: Some(End { value: Rational::ZERO, open }), upper: None }
    }

    pub fn is_empty(&self) -> bool {
        let (Some(lower), Some(upper)) = (&self.lower, &self.upper) else { return false };
        lower.value > upper.value || (lower.value == upper.value && (lower.open || upper.open))
    }

    pub fn contains(&self, value: &Rational) -> bool {
        self.meet(&Interval::point(value.clone())).is_some()
    }

    pub fn width(&self) -> Option<Rational> {
        Some(&self.upper.as_ref()?.value - &self.lower.as_ref()?.value)
    }

    pub fn negated(&self) -> Interval {
        Interval { lower: self.upper.as_ref().map(End::negated), upper: self.lower.as_ref().map(End::negated) }
    }

    pub fn negated_if(&self, negate: bool) -> Interval {
        if negate { self.negated() } else { self.clone() }
    }

    fn combine(&self, other: &Interval, narrower: bool) -> Interval {
        let mirrored = |end: &Option<End>| end.as_ref().map(End::negated);
        let upper = mirrored(&pick(mirrored(&self.upper), mirrored(&other.upper), narrower));
        Interval { lower: pick(self.lower.clone(), other.lower.clone(), narrower), upper }
    }

    /// The intersection, unless it is empty.
    pub fn meet(&self, other: &Interval) -> Option<Interval> {
        Some(self.combine(other, true)).filter(|common| !common.is_empty())
    }

    /// The least interval that holds some others, if there are any.
    pub fn hull(pieces: impl IntoIterator<Item = Interval>) -> Option<Interval> {
        pieces.into_iter().reduce(|a, b| a.combine(&b, false))
    }

    pub fn plus(&self, other: &Interval) -> Interval {
        let add = |a: &Option<End>, b: &Option<End>| {
            a.as_ref().zip(b.as_ref()).map(|(a, b)| End { value: &a.value + &b.value, open: a.open || b.open })
        };
        Interval { lower: add(&self.lower, &other.lower), upper: add(&self.upper, &other.upper) }
    }

    /// The absolute values on each side of zero, each with whether that is the negative side.
    fn magnitudes(&self, without_zero: bool) -> impl Iterator<Item = (Interval, bool)> {
        let side = move |negative| self.negated_if(negative).meet(&Interval::from_zero(without_zero || negative));
        [false, true].into_iter().filter_map(move |negative| Some((side(negative)?, negative)))
    }

    /// Of two intervals without negative numbers.
    fn times_magnitude(&self, other: &Interval) -> Interval {
        let multiply = |a: &Option<End>, b: &Option<End>| match (a, b) {
            (Some(zero), _) | (_, Some(zero)) if zero.is_closed_zero() => Some(zero.clone()),
            (Some(a), Some(b)) => Some(End { value: &a.value * &b.value, open: a.open || b.open }),
            _ => None,
        };
        Interval { lower: multiply(&self.lower, &other.lower), upper: multiply(&self.upper, &other.upper) }
    }

    /// Of two intervals that are not empty.
    pub fn times(&self, other: &Interval) -> Interval {
        let quadrants = self.magnitudes(false).flat_map(|(a, first)| {
            other.magnitudes(false).map(move |(b, second)| a.times_magnitude(&b).negated_if(first != second))
        });
        Interval::hull(quadrants).unwrap_or_default()
    }

    /// Every x with `x * y = z` for some z here and y in the divisor, in up to two pieces.
    pub fn divided_by(&self, divisor: &Interval) -> Vec<Interval> {
        if self.contains(&Rational::ZERO) && divisor.contains(&Rational::ZERO) {
            return vec![Interval::default()];
        }
        let invert = |end: End| (!end.value.is_zero()).then(|| End { value: end.value.inverse(), open: end.open });
        let piece = |(Interval { lower, upper }, negative): (Interval, bool)| {
            let inverse = Interval {
                lower: upper.map_or(Interval::from_zero(true).lower, invert),
                upper: lower.and_then(invert),
            };
            self.times(&inverse).negated_if(negative)
        };
        divisor.magnitudes(true).map(piece).collect()
    }

    fn map(self, change: impl Fn(End, bool) -> End) -> Interval {
        Interval { lower: self.lower.map(|end| change(end, false)), upper: self.upper.map(|end| change(end, true)) }
    }

    pub fn pow(&self, k: u32) -> Interval {
        let raise = |(side, negative): (Interval, bool)| {
            side.map(|end, _| End { value: power(&end.value, k), ..end }).negated_if(negative && k % 2 == 1)
        };
        Interval::hull(self.magnitudes(false).map(raise)).unwrap_or_default()
    }

    /// Pieces that hold every number whose k-th power is here.
    pub fn roots(&self, k: u32) -> Vec<Interval> {
        let sides = self.magnitudes(false).filter(|side| !side.1 || k % 2 == 1);
        let pieces = sides.map(|(side, negative)| side.map(|end, upper| end.root(k, upper)).negated_if(negative));
        pieces.flat_map(|piece| k.is_multiple_of(2).then(|| piece.negated()).into_iter().chain([piece])).collect()
    }

    /// Zero if that is inside; else the integer nearest to zero; else the middle.
    pub fn simplest(&self) -> Rational {
        let nearest = |side: &Interval| side.lower.as_ref().map(|end| end.value.floor()).unwrap_or_default();
        let Some((side, negative)) = self.magnitudes(false).next() else { return Rational::ZERO };
        let integers = [nearest(&side), nearest(&side) + Int::ONE].map(Rational::from);
        let value = integers.into_iter().find(|n| side.contains(n)).or_else(|| side.middle()).unwrap_or_default();
        if negative { -value } else { value }
    }

    pub fn middle(&self) -> Option<Rational> {
        Some(&self.lower.as_ref()?.value + self.width()? / Rational::from(2))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.lower {
            Some(End { value, open }) => write!(f, "{}{value}, ", if *open { '(' } else { '[' })?,
            None => f.write_str("(-inf, ")?,
        }
        match &self.upper {
            Some(End { value, open }) => write!(f, "{value}{}", if *open { ')' } else { ']' }),
            None => f.write_str("inf)"),
        }
    }
}
