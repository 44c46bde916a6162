//! A linear constraint over one denominator, so that sums need no gcd.

use farkas_problem::{Accumulator, Held, Int, Linear, Rational, Relation, Sort, Term, Terms};

/// `(sum of coefficient * unknown + constant) / denominator`, in a relation to zero. The denominator is positive.
#[derive(Clone)]
pub(crate) struct Row {
    pub(super) parts: Box<[(Int, Term)]>,
    pub(super) constant: Int,
    pub(super) denominator: Int,
    pub(super) relation: Relation,
    /// Every unknown has sort `Int`.
    over_integers: bool,
    held: Held,
}

impl Row {
    pub fn of(form: Linear, relation: Relation, terms: &Terms) -> Row {
        let denominator = Rational::common_denominator(form.parts.iter().map(|part| &part.0).chain([&form.constant]));
        Row {
            parts: form
                .parts
                .iter()
                .map(|(coefficient, unknown)| (coefficient.scaled_to(&denominator), *unknown))
                .collect(),
            constant: form.constant.scaled_to(&denominator),
            denominator,
            relation,
            over_integers: form.parts.iter().all(|part| terms.sort(part.1) == Sort::Int),
            held: Held::words(12 + 3 * form.parts.len()),
        }
    }

    pub fn form(&self) -> Linear {
        let divided = |number: &Int| Rational::new(number.clone(), self.denominator.clone());
        Linear {
            parts: self.parts.iter().map(|(c, unknown)| (divided(c), *unknown)).collect(),
            constant: divided(&self.constant),
        }
    }

    /// The work of one pass over the row, apart from that of long numbers.
    pub(super) fn ticks(&self) -> usize {
        8 * self.parts.len()
    }

    pub fn relation(&self) -> Relation {
        self.relation
    }

    pub fn show(&self, terms: &Terms) -> String {
        terms.show_constraint(&self.form(), self.relation)
    }

    /// Whether the form has an integer value at every point.
    pub fn is_integer_valued(&self) -> bool {
        let mut numerators = self.parts.iter().map(|part| &part.0).chain([&self.constant]);
        self.over_integers && numerators.all(|numerator| (numerator % &self.denominator).is_zero())
    }

    /// The form, or its negative, in a relation of choice.
    pub(super) fn turned(&self, negate: bool, relation: Relation) -> Row {
        let signed = |number: &Int| if negate { -number } else { number.clone() };
        let parts = self.parts.iter().map(|(coefficient, unknown)| (signed(coefficient), *unknown)).collect();
        let (denominator, held) = (self.denominator.clone(), self.held.clone());
        Row { parts, constant: signed(&self.constant), denominator, relation, held, ..*self }
    }

    /// A stronger row with the same integer points, if rounding the constant gives one.
    pub(super) fn tightened(&self) -> Option<Row> {
        if !self.over_integers || self.parts.is_empty() {
            return None;
        }
        // The sum of the parts is a multiple of `step`.
        let step =
            self.parts.iter().try_fold(Int::ZERO, |all, part| Some(all.gcd(&part.0)).filter(|gcd| !gcd.is_one()));
        let step = step.unwrap_or(Int::ONE);
        if self.relation != Relation::Lt && (&self.constant % &step).is_zero() {
            return None;
        }
        if self.relation == Relation::Eq {
            return Some(Row { parts: Box::default(), constant: Int::ONE, denominator: Int::ONE, ..self.clone() });
        }
        let constant = (self.constant.div_floor(&step) + Int::ONE) * step;
        Some(Row { constant, relation: Relation::Le, ..self.clone() })
    }

    pub(super) fn is_absurd(&self) -> bool {
        self.parts.is_empty() && !self.relation.holds(self.constant.sign())
    }

    /// Whether the other row is a multiple of this one, but for a constant that makes it no stronger.
    pub(super) fn implies(&self, other: &Row) -> bool {
        let (Some((mine, _)), Some((theirs, _))) = (self.parts.first(), other.parts.first()) else {
            return self.is_absurd() || (other.parts.is_empty() && !other.is_absurd());
        };
        let mut minor = Accumulator::default();
        let opposite = -mine;
        let mut proportional = |a: &Int, b: &Int| {
            minor.add_product(a, theirs);
            minor.add_product(b, &opposite);
            minor.take().is_zero()
        };
        let parallel = self.parts.len() == other.parts.len()
            && self.parts.iter().zip(&other.parts).all(|(a, b)| a.1 == b.1 && proportional(&a.0, &b.0));
        // The other form is `theirs / mine` times this one, plus a constant of this sign.
        let excess = (&other.constant * mine - &self.constant * theirs).sign();
        let excess = if mine.is_negative() { excess.reverse() } else { excess };
        parallel
            && match (self.relation, other.relation) {
                (Relation::Eq, relation) => relation.holds(excess),
                (_, Relation::Eq) => false,
                (Relation::Le, relation) => mine.sign() == theirs.sign() && relation.holds(excess),
                (Relation::Lt, _) => mine.sign() == theirs.sign() && excess.is_le(),
            }
    }

    /// The values at which the row bounds its one unknown: the unknown, whether from above, and the bound.
    pub(super) fn as_bounds(&self) -> impl Iterator<Item = (Term, bool, Rational)> {
        let only = if let [(coefficient, unknown)] = &*self.parts { Some((coefficient, *unknown)) } else { None };
        only.into_iter().flat_map(move |(coefficient, unknown)| {
            let sides = [false, true].into_iter();
            let sides = sides.filter(move |&upper| self.relation == Relation::Eq || upper == coefficient.is_positive());
            sides.map(move |upper| (unknown, upper, Rational::new(-&self.constant, coefficient.clone())))
        })
    }
}
