//! Between polynomials over terms, as literals have them, and those over numbered variables.

use farkas_problem::{Rational, Term};

use super::Poly;
use crate::base::numbers::sparse::{Monomial, Sparse};
use crate::base::{Budget, Spent};

impl Sparse {
    /// A positive multiple, with the unknowns numbered by their places in a list that has them all.
    pub fn nested(&self, order: &[Term], budget: &Budget) -> Spent<Poly> {
        let (denominator, mut sum) = (Rational::common_denominator(self.parts().map(|part| part.1)), Poly::default());
        for (monomial, coefficient) in self.parts() {
            let mut product = Poly::Constant(coefficient.scaled_to(&denominator));
            for &(unknown, exponent) in monomial {
                let place = order.iter().position(|&other| other == unknown).expect("the list has every unknown");
                let zeros = std::iter::repeat_n(Poly::default(), exponent as usize);
                product = Poly::from_powers(place, zeros.chain([product]).collect());
            }
            sum.accumulate(&product, &1.into(), budget)?;
        }
        sum.primitive(budget)
    }

    pub fn from_nested(poly: &Poly, order: &[Term]) -> Sparse {
        let mut sum = Sparse::default();
        poly.for_each_monomial(&mut |coefficient, exponents| {
            let mut monomial: Monomial = order.iter().copied().zip(exponents.iter().copied()).collect();
            monomial.retain(|factor| factor.1 > 0);
            monomial.sort_unstable();
            sum.add_monomial(monomial, coefficient.clone().into());
        });
        sum
    }
}
