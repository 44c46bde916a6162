//! The subresultant remainder sequence of Collins and Brown, whose exact divisions keep coefficients short.

use super::poly::{Poly, pseudo_divide};
use crate::base::{Budget, Spent};

/// The last two members of a sequence, by their coefficients, and what the next division needs.
pub struct Chain {
    a: Vec<Poly>,
    b: Vec<Poly>,
    g: Poly,
    /// The principal subresultant coefficient whose number is the degree of `a`.
    h: Poly,
    /// The last step multiplied the remainder by these, and by squares, or divided it by them.
    factors: Vec<Poly>,
    /// For the last two members, whether they are negative multiples of those of the signed remainder sequence.
    flipped: [bool; 2],
}

fn exactly(a: &Poly, b: &Poly, budget: &Budget) -> Spent<Poly> {
    Ok(a.quotient(b, budget)?.expect("the subresultant theorem makes it exact"))
}

impl Chain {
    /// The second polynomial is not zero, and not of a higher degree than the first.
    pub fn new(a: Vec<Poly>, b: Vec<Poly>) -> Chain {
        Chain { a, b, g: 1.into(), h: 1.into(), factors: Vec::new(), flipped: [false; 2] }
    }

    /// The principal subresultant coefficient whose number is the degree of the last member.
    fn principal(&self, budget: &Budget) -> Spent<Poly> {
        match self.a.len() - self.b.len() {
            0 => Ok(self.h.clone()),
            gap => exactly(&self.b[self.b.len() - 1].pow(gap, budget)?, &self.h.pow(gap - 1, budget)?, budget),
        }
    }

    /// The next member.
    pub fn advance(&mut self, budget: &Budget) -> Spent<&[Poly]> {
        let (gap, leading) = (self.a.len() - self.b.len(), self.b[self.b.len() - 1].clone());
        let (divisor, h) = (self.g.mul(&self.h.pow(gap, budget)?, budget)?, self.principal(budget)?);
        let [_, remainder] = pseudo_divide(std::mem::take(&mut self.a), &self.b, false, budget)?;
        let next = remainder.iter().map(|coefficient| exactly(coefficient, &divisor, budget)).collect::<Spent<_>>()?;
        let (g, h) = (std::mem::replace(&mut self.g, leading), std::mem::replace(&mut self.h, h));
        self.factors = vec![g, if gap % 2 == 1 { h } else { self.g.clone() }];
        self.a = std::mem::replace(&mut self.b, next);
        Ok(&self.b)
    }

    /// Once after each step: whether the new member must be negated to continue a signed remainder sequence.
    pub fn sign_flips(&mut self, is_negative: impl Fn(&Poly) -> Spent<bool>) -> Spent<bool> {
        let flips =
            self.factors.iter().try_fold(!self.flipped[0], |flips, factor| Ok(flips != is_negative(factor)?))?;
        self.flipped = [self.flipped[1], flips];
        Ok(flips)
    }
}

/// The principal subresultant coefficients, up to their signs, of two polynomials given by their coefficients: the
/// resultant first, and as many as the lower of the two degrees.
pub fn principal_subresultants(a: Vec<Poly>, b: Vec<Poly>, budget: &Budget) -> Spent<Vec<Poly>> {
    let mut chain = if a.len() < b.len() { Chain::new(b, a) } else { Chain::new(a, b) };
    let mut principal = vec![Poly::default(); chain.b.len().saturating_sub(1)];
    while chain.b.len() > 1 {
        let degree = chain.b.len() - 1;
        chain.advance(budget)?;
        principal.get_mut(degree).into_iter().for_each(|entry| entry.clone_from(&chain.h));
    }
    if let ([resultant, ..], [_]) = (&mut principal[..], &chain.b[..]) {
        *resultant = chain.principal(budget)?;
    }
    Ok(principal)
}
