//! Lemmas about divisibility, which no reasoning over the reals finds and branching never finishes.
//!
//! Once the equations of quotients and remainders are used up, "d divides it" reads `0 < d * p < d`, for a polynomial p
//! in the quotients. The linear solver sees each monomial of `d * p` alone; what it lacks is that p is an integer, so that
//! `d * p` skips all between two multiples of d. Under a constant modulus it lacks that a product has the residue of its
//! factors' residues.

use std::collections::BTreeSet;
use std::rc::Rc;

use farkas_problem::{Int, Op, Rational, Term};

use super::constraint::{Constraint, Constraints, Reader, over_integers, unknowns};
use super::linearise::{Factor, Round, without};
use super::presolve::Presolved;
use super::prover::{Lemma, Prover};
use crate::base::Spent;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::{Monomial, Sparse, monomial_degree};

/// Without a quotient, only a system this small is likely to be about divisibility.
const SMALL: usize = 16;
/// A larger modulus has too many residues to try them all.
const LARGEST_MODULUS: i64 = 64;
const MOST_MODULI: usize = 3;

/// The constraints over the integers with their equations used up, or none if these lemmas are unlikely to help.
pub fn reduced(prover: &Prover, constraints: &Constraints) -> Spent<Vec<Rc<Constraint>>> {
    let has_quotient = || unknowns(constraints).into_iter().any(|x| *prover.terms.op(x) == Op::Div);
    let integral: Vec<_> = constraints.iter().filter(|own| over_integers(&own.poly, prover.terms)).cloned().collect();
    if integral.len() > SMALL && !has_quotient() {
        return Ok(Vec::new());
    }
    Ok(Presolved::new(&integral, prover.terms, prover.budget)?.constraints)
}

impl Round<'_, '_> {
    pub(super) fn divisibility(&mut self, reader: &mut Reader, given: &Constraints, reduced: &Constraints) -> Spent {
        let nonlinear = || reduced.iter().filter(|constraint| constraint.poly.degree() > 1);
        if nonlinear().next().is_none() {
            return Ok(());
        }
        nonlinear().filter(|constraint| constraint.depth > 0).for_each(|constraint| self.teach(constraint));
        let mut pairs = BTreeSet::new();
        for constraint in nonlinear() {
            for x in constraint.poly.unknowns() {
                let parts = constraint.poly.varying().filter(|part| part.0.iter().any(|factor| factor.0 == x));
                let cofactor: Sparse = parts
                    .map(|(monomial, c)| (without(monomial, x), c.clone()))
                    .filter(|part| !part.0.is_empty())
                    .collect();
                let lead = cofactor.parts().next().filter(|_| cofactor.size() > 1);
                let Some(sign) = lead.map(|lead| Rational::from(lead.1.sign() as i64)) else { continue };
                let cofactor = cofactor.scaled(&(cofactor.integral_scale() * sign));
                pairs.insert((Sparse::unknown(x), cofactor.clone()));
                for quotient in cofactor.unknowns().into_iter().filter(|&q| *self.prover.terms.op(q) == Op::Div) {
                    let divisor =
                        reader.term(self.prover.terms.args(quotient)[1], self.prover.terms, self.prover.budget)?;
                    pairs.extend(
                        divisor
                            .filter(|divisor| divisor.degree() > 0)
                            .map(|divisor| (Sparse::clone(&divisor), cofactor.clone())),
                    );
                }
            }
        }
        pairs.iter().try_for_each(|(divisor, cofactor)| self.multiples_of(divisor, cofactor))?;
        let monomials: BTreeSet<&Monomial> =
            given.iter().chain(reduced).flat_map(|own| own.poly.parts()).map(|part| part.0).collect();
        for modulus in self.moduli(given) {
            monomials.iter().try_for_each(|&monomial| self.residues(monomial.clone(), &modulus))?;
        }
        Ok(())
    }

    /// Hands the linear solver a constraint that was derived by substitution, which it cannot do within a product.
    fn teach(&mut self, constraint: &Rc<Constraint>) {
        let literal = self.prover.literal_of(constraint);
        // The same constraint may follow from other literals under another assignment.
        let (mut key, mut pending, mut seen) = (vec![literal], constraint.origin.premises(), BTreeSet::new());
        while let Some(origin) = pending.pop() {
            if seen.insert(Rc::as_ptr(&origin)) {
                key.extend(Factor::from(&*origin).2);
                pending.extend(origin.origin.premises());
            }
        }
        if self.given.insert(key) {
            let clause = vec![literal, !literal];
            let either = Lemma { fact: self.prover.proof.resolve(clause.clone(), []), clause };
            let lemma = self.prover.justify(either, std::slice::from_ref(constraint));
            self.lemmas.extend((!lemma.assumes(literal)).then_some(lemma));
        }
    }

    /// The product is at most k times the divisor, or at least k + 1 times, for the k near its value in the model.
    fn multiples_of(&mut self, divisor: &Sparse, cofactor: &Sparse) -> Spent {
        let (size, product) = (self.value(divisor), self.value(&divisor.times(cofactor, self.prover.budget)?));
        if size.is_zero() || product == &size * self.value(cofactor) {
            return Ok(());
        }
        let (ratio, sign) = (product / size, self.signed(divisor.clone()));
        for below in BTreeSet::from([ratio.floor(), ratio.ceil() - Int::ONE]) {
            let room = Sparse::from(Rational::from(below)).minus(cofactor);
            for side in [Sparse::from(-Rational::ONE).minus(&room), room] {
                self.conclude(&Factor(side, Sign::NotNegative, None), &sign)?;
            }
        }
        Ok(())
    }

    /// The small coefficients of quotients, and of the parts of equations.
    fn moduli(&self, constraints: &Constraints) -> Vec<Rational> {
        let (terms, mut found) = (&*self.prover.terms, BTreeSet::new());
        for Constraint { poly, sign, .. } in
            constraints.iter().map(|own| &**own).filter(|own| over_integers(&own.poly, terms))
        {
            let scale = poly.integral_scale();
            for (monomial, coefficient) in poly.varying() {
                let is_quotient = matches!(monomial[..], [(x, 1)] if *terms.op(x) == Op::Div);
                found
                    .extend((is_quotient || *sign == Sign::Zero).then(|| (!is_quotient, (coefficient * &scale).abs())));
            }
        }
        let moduli =
            found.into_iter().map(|entry| entry.1).filter(|m| *m > Rational::ONE && *m <= LARGEST_MODULUS.into());
        moduli.take(MOST_MODULI).collect()
    }

    /// If x = m q + r, then x b = m q b + r b, in which q b is an integer.
    fn residues(&mut self, mut monomial: Monomial, modulus: &Rational) -> Spent {
        while monomial_degree(&monomial) > 1 && over_integers(&monomial.clone().into(), self.prover.terms) {
            let (x, whole): (Term, _) = (monomial[0].0, self.value(&monomial.clone().into()));
            monomial = without(&monomial, x);
            let (rest, residue) =
                (Sparse::from(monomial.clone()), (self.value(&Sparse::unknown(x)) / modulus).fraction() * modulus);
            if !((whole - &residue * self.value(&rest)) / modulus).is_integer() {
                let divisor = self.prover.terms.number(modulus.clone());
                let quotient = Sparse::unknown(self.prover.terms.build(Op::Div, &[x, divisor]));
                let equation = Sparse::unknown(x).plus(&-modulus, &quotient).minus(&residue.into());
                self.conclude(&Factor(equation, Sign::Zero, None), &Factor(rest, Sign::NotZero, None))?;
            }
        }
        Ok(())
    }
}
