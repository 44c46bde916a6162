//! The polynomials of a covering, and Collins's projection of them at a sample.

use farkas_certificates::{Covering, Monomials};
use farkas_problem::{Limit, spend};
use rustc_hash::{FxHashMap, FxHashSet};

use super::point::Point;
use super::polynomial::Polynomial;
use super::{Checked, Refusal, require, subresultant};

/// A polynomial of the table by its index, and its degree at a sample.
pub type Truncated = (usize, usize);

pub struct Table {
    polynomials: Vec<Polynomial>,
    /// For a polynomial in normal form, the known ways to write it as a product.
    products: FxHashMap<Polynomial, Vec<Vec<usize>>>,
    /// In normal form. Without a second polynomial, they are those of the first and its derivative.
    subresultants: FxHashMap<(Truncated, Option<Truncated>, usize), Polynomial>,
}

/// A sample, and the factors that keep their signs around it.
#[derive(Clone, Copy)]
pub struct Base<'a> {
    pub point: Point<'a>,
    pub factors: &'a FxHashSet<usize>,
}

fn read(monomials: &Monomials, variables: usize) -> Checked<Polynomial> {
    let mut sum = Polynomial::ZERO;
    for (coefficient, exponents) in monomials {
        require(exponents.len() <= variables, || "a monomial has more exponents than there are variables".into())?;
        let mut monomial = Polynomial::Number(coefficient.clone());
        for (variable, &exponent) in exponents.iter().enumerate() {
            Limit::Degree.admit(exponent.into()).map_err(Refusal::Incomplete)?;
            monomial = monomial.raised(variable, exponent as usize);
        }
        sum.add_product(&monomial, &Polynomial::ONE);
    }
    Ok(sum.normal())
}

impl Table {
    pub fn of(step: &Covering) -> Checked<Table> {
        let polynomials = step.polynomials.iter().map(|p| read(p, step.variables.len())).collect::<Checked<_>>()?;
        let mut table = Table { polynomials, products: <_>::default(), subresultants: <_>::default() };
        let alone = (0..step.polynomials.len()).map(|index| vec![index]);
        for factors in alone.chain(step.factorisations.iter().cloned()) {
            let product = factors
                .iter()
                .try_fold(Polynomial::ONE, |all, &index| table.get(index).map(|factor| all.times(factor)))?;
            table.products.entry(product.normal()).or_default().push(factors);
        }
        Ok(table)
    }

    pub fn get(&self, index: usize) -> Checked<&Polynomial> {
        Ok(self.polynomials.get(index).ok_or_else(|| format!("there is no polynomial with index {index}"))?)
    }

    /// Requires that a polynomial in normal form keeps its sign around the sample, and says whether it is zero there.
    pub fn vanishes(&self, normal: &Polynomial, base: Base, name: impl Fn() -> String) -> Checked<bool> {
        let ways = self.products.get(normal).map_or(&[][..], Vec::as_slice);
        spend(8 * ways.iter().map(|way| 1 + way.len()).sum::<usize>() + normal.degree(0));
        let found = ways.iter().find(|way| way.iter().all(|index| base.factors.contains(index)));
        match found {
            _ if normal.top().is_none() => Ok(normal.is_zero()),
            Some(way) => way.iter().try_fold(false, |zero, &f| Ok(zero || base.point.sign(self.get(f)?).is_eq())),
            None => Err(format!("{} is not a product of the cell's factors", name()).into()),
        }
    }

    /// Requires that a polynomial has one degree in the next variable around the sample, and returns it. There is none
    /// if the polynomial vanishes identically.
    pub fn degree(&self, index: usize, base: Base) -> Checked<Option<usize>> {
        let coefficients = self.get(index)?.coefficients(base.point.coordinates.len());
        for (power, coefficient) in coefficients.iter().enumerate().rev() {
            let name = || format!("the coefficient of power {power} in polynomial {index}");
            if !self.vanishes(&coefficient.clone().normal(), base, name)? {
                return Ok(Some(power));
            }
        }
        Ok(None)
    }

    /// Requires that a polynomial has a gcd of one degree around the sample: with another, or with its derivative.
    pub fn gcd_is_steady(&mut self, a: Truncated, b: Option<Truncated>, base: Base) -> Checked {
        if base.point.coordinates.is_empty() || b == Some(a) {
            return Ok(());
        }
        let (a, b) = b.map_or((a, None), |b| (a.min(b), Some(a.max(b))));
        for j in 0..b.map_or(a.1.saturating_sub(1), |b| a.1.min(b.1)) {
            if !self.subresultants.contains_key(&(a, b, j)) {
                let coefficient = self.subresultant(a, b, j, base.point.coordinates.len());
                self.subresultants.insert((a, b, j), coefficient);
            }
            let other = || b.map_or("its derivative".into(), |b| format!("polynomial {}", b.0));
            let name = || format!("principal subresultant coefficient {j} of polynomial {} and {}", a.0, other());
            if !self.vanishes(&self.subresultants[&(a, b, j)], base, name)? {
                break;
            }
        }
        Ok(())
    }

    fn subresultant(&self, a: Truncated, b: Option<Truncated>, j: usize, variable: usize) -> Polynomial {
        let cut = |(index, degree): Truncated| &self.polynomials[index].coefficients(variable)[..=degree];
        let derivative = Polynomial::of(variable, cut(a).to_vec()).derivative();
        let second = b.map_or(derivative.coefficients(variable), cut);
        subresultant::principal(cut(a), second, j).normal()
    }
}
