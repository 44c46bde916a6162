//! The `product` rule: Farkas's lemma for products and squares.

use farkas_certificates::{Product, Summand};
use farkas_problem::{Term, Terms, spend};

use super::expand::{Condition, Expander};
use super::polynomial::Polynomial;
use super::{Checked, require};

/// Succeeds only if the clause is true for all real values of its unknowns.
pub fn check(terms: &Terms, step: &Product) -> Checked {
    let mut expander = Expander::over(terms, &[])?;
    let (mut sum, mut positive) = (Polynomial::ZERO, false);
    for summand in &step.sum {
        let (product, strict) = multiply(summand, &step.clause, &mut expander)?;
        sum.add_product(&product, &Polynomial::ONE);
        positive |= strict;
    }
    let Polynomial::Number(sum) = sum else {
        return Err("the sum does not multiply out to a number".to_owned().into());
    };
    require(sum.is_negative() || (positive && sum.is_zero()), || format!("the sum is {sum}, which contradicts nothing"))
}

/// A polynomial that is not negative while the clause is false, and whether it is then positive.
fn multiply(summand: &Summand, clause: &[Term], expander: &mut Expander) -> Checked<(Polynomial, bool)> {
    let Summand { weight, factors, square, times } = summand;
    let mut product = Polynomial::Number(weight.clone());
    let (mut zero, mut signed) = (false, !weight.is_negative() && times.is_none());
    let mut strict = weight.is_positive() && square.is_none();
    for &index in factors {
        let (factor, condition) = expander.negated(clause, index)?;
        product = product.times(&factor);
        spend(factors.len());
        zero |= condition == Condition::Zero;
        strict &= condition.is_strict();
        signed &= condition != Condition::NotZero || factors.iter().filter(|&&other| other == index).count() % 2 == 0;
    }
    let cause = "a summand without an equation has a negative weight, `times`, or an odd power of a disequality";
    require(zero || signed, || cause.into())?;
    for &term in [square, square, times].into_iter().flatten() {
        product = product.times(expander.term(term)?);
    }
    Ok((product, strict))
}
