//! Collins's projection, cut short at a sample: of the coefficients, and of the subresultants, only those up to the
//! first that does not vanish there. It holds without conditions, and at most samples it is as small as McCallum's.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Budget, Spent};
use crate::engines::algebra::{Point, Poly, factor, principal_subresultants};

/// Numbers in the table, with repetitions.
pub type Factors = Rc<[usize]>;

/// A factor, and the number of its coefficients that are left at a sample.
type Reductum = (usize, usize);

/// Every factor of a search, and what has been computed from them.
#[derive(Default)]
pub struct Table {
    polys: Vec<Poly>,
    factored: FxHashMap<Poly, Factors>,
    chains: FxHashMap<(Reductum, Option<Reductum>), Rc<[Poly]>>,
}

impl Table {
    pub fn poly(&self, factor: usize) -> &Poly {
        &self.polys[factor]
    }

    /// Simple factors come first, and so become the ends of cells.
    pub fn rank(&self, factor: usize) -> (usize, usize, usize) {
        (self.polys[factor].inner().len(), self.polys[factor].size(), factor)
    }

    pub fn factors(&mut self, poly: &Poly, budget: &Budget) -> Spent<Factors> {
        let poly = poly.clone().normal(budget)?;
        if let Some(known) = self.factored.get(&poly) {
            return Ok(known.clone());
        }
        let mut factors = Vec::new();
        for part in factor(&poly, budget)? {
            let known = self.factored.entry(part).or_insert_with_key(|part| {
                self.polys.push(part.clone());
                Rc::new([self.polys.len() - 1])
            });
            factors.extend(known.iter());
        }
        Ok(self.factored.entry(poly).or_insert(factors.into()).clone())
    }

    /// The principal subresultant coefficients of a factor with another, or with its derivative.
    fn chain(&mut self, a: Reductum, b: Option<Reductum>, budget: &Budget) -> Spent<Rc<[Poly]>> {
        let key = b.map_or((a, None), |b| (a.min(b), Some(a.max(b))));
        if let Some(chain) = self.chains.get(&key) {
            return Ok(chain.clone());
        }
        let cut = |(factor, length): Reductum| self.polys[factor].inner()[..length].to_vec();
        let main = self.polys[a.0].main().unwrap_or(0);
        let second = b.map_or_else(|| Poly::from_powers(main, cut(a)).derivative().powers(main), cut);
        let chain = principal_subresultants(cut(a), second, budget)?;
        Ok(self.chains.entry(key).or_insert(chain.into()).clone())
    }
}

/// Collects the factors that must keep their signs around a sample.
pub struct Projection<'a> {
    table: &'a mut Table,
    point: Point<'a>,
    lengths: FxHashMap<usize, usize>,
    /// With each factor, whether it vanishes at the sample, if that has been asked.
    kept: FxHashMap<usize, Option<bool>>,
    factorisations: BTreeSet<Factors>,
}

impl<'a> Projection<'a> {
    pub fn new(table: &'a mut Table, point: Point<'a>) -> Projection<'a> {
        Projection { table, point, lengths: <_>::default(), kept: <_>::default(), factorisations: BTreeSet::new() }
    }

    /// Keeps the sign of a polynomial, and says whether it vanishes.
    fn keep_sign(&mut self, poly: &Poly) -> Spent<bool> {
        if let Some(value) = poly.constant() {
            return Ok(value.is_zero());
        }
        let (factors, mut vanishes) = (self.table.factors(poly, self.point.budget)?, false);
        for &factor in factors.iter() {
            let known = self.kept.entry(factor).or_default();
            if !vanishes && known.is_none() {
                *known = Some(self.point.sign(self.table.poly(factor))?.is_eq());
            }
            vanishes |= *known == Some(true);
        }
        self.factorisations.insert(factors);
        Ok(vanishes)
    }

    /// Keeps the degree of a factor in the next variable, and returns the number of its coefficients.
    pub fn keep_degree(&mut self, factor: usize) -> Spent<usize> {
        if self.table.poly(factor).main() < Some(self.point.values.len()) {
            self.kept.entry(factor).or_default();
            return Ok(1);
        } else if let Some(&length) = self.lengths.get(&factor) {
            return Ok(length);
        }
        let mut length = self.table.poly(factor).inner().len();
        while length > 0 && self.keep_sign(&self.table.poly(factor).inner()[length - 1].clone())? {
            length -= 1;
        }
        self.lengths.insert(factor, length);
        Ok(length)
    }

    /// Keeps the degree of the gcd of a factor with another, or with its derivative.
    pub fn keep_gcd(&mut self, a: usize, b: Option<usize>) -> Spent {
        if self.point.values.is_empty() || b == Some(a) {
            return Ok(());
        }
        let a = (a, self.keep_degree(a)?);
        let b = b.map(|b| self.keep_degree(b).map(|length| (b, length))).transpose()?;
        if b.map_or(a.1.saturating_sub(1), |b| a.1.min(b.1)) < 2 {
            return Ok(());
        }
        for coefficient in self.table.chain(a, b, self.point.budget)?.iter() {
            if !self.keep_sign(coefficient)? {
                break;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> (Vec<usize>, Vec<Factors>) {
        (self.kept.into_keys().collect(), self.factorisations.into_iter().collect())
    }
}
