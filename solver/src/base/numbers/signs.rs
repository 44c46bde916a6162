//! Conditions on the signs of polynomials, and the places at which virtual substitution tests them.

use std::cmp::Ordering;
use std::rc::Rc;

use super::sparse::Sparse;

/// From the most telling to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sign {
    Zero,
    Positive,
    NotNegative,
    NotZero,
}

impl Sign {
    pub fn allows(self, sign: Ordering) -> bool {
        matches!(
            (self, sign),
            (Sign::Zero | Sign::NotNegative, Ordering::Equal)
                | (Sign::Positive | Sign::NotNegative | Sign::NotZero, Ordering::Greater)
                | (Sign::NotZero, Ordering::Less)
        )
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Sign::Positive | Sign::NotZero)
    }

    pub fn above_zero(strictly: bool) -> Sign {
        if strictly { Sign::Positive } else { Sign::NotNegative }
    }
}

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const NEGATIVE: Signs = Signs(1);
    pub const ZERO: Signs = Signs(2);
    pub const NOT_POSITIVE: Signs = Signs(3);
    pub const POSITIVE: Signs = Signs(4);
    pub const NOT_ZERO: Signs = Signs(5);
    pub const NOT_NEGATIVE: Signs = Signs(6);
    pub const ANY: Signs = Signs(7);

    pub fn has(self, sign: Ordering) -> bool {
        self.0 >> (sign as i8 + 1) & 1 == 1
    }

    pub fn and(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }

    pub fn or(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }

    pub fn mirrored_if(self, mirror: bool) -> Signs {
        if mirror { Signs(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2) } else { self }
    }

    /// The same condition, as a constraint states it.
    pub fn on(self, poly: &Sparse) -> (Sparse, Sign) {
        match self {
            Signs::ZERO => (poly.clone(), Sign::Zero),
            Signs::NOT_ZERO => (poly.clone(), Sign::NotZero),
            _ if self.has(Ordering::Greater) => (poly.clone(), Sign::above_zero(self == Signs::POSITIVE)),
            _ => (poly.negated(), Sign::above_zero(self == Signs::NEGATIVE)),
        }
    }
}

impl From<Sign> for Signs {
    fn from(sign: Sign) -> Signs {
        [Signs::ZERO, Signs::POSITIVE, Signs::NOT_NEGATIVE, Signs::NOT_ZERO][sign as usize]
    }
}

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Rc<Sparse>, Signs),
    All(Rc<[Formula]>),
    Any(Rc<[Formula]>),
}

pub fn atom(poly: &Sparse, signs: Signs) -> Formula {
    Formula::Atom(Rc::new(poly.clone()), signs)
}

pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::All(parts.into_iter().collect())
}

pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::Any(parts.into_iter().collect())
}

/// `(a + b * sqrt(c)) / d`, where b is -1, 0 or 1 and d is positive.
#[derive(Clone, Debug)]
pub struct Root {
    pub a: Sparse,
    pub b: i64,
    pub c: Sparse,
    pub d: Sparse,
    /// When it exists, and is a root.
    pub guard: Formula,
}

#[derive(Clone, Debug)]
pub enum Candidate {
    MinusInfinity,
    At(Root),
    /// The root plus epsilon.
    After(Root),
}
