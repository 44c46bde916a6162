//! Writes the stacks that a search kept as a `covering` step.

use std::collections::BTreeSet;

use farkas_certificates::{self as format, Covering, Monomials, Root};
use farkas_problem::Term;
use rustc_hash::FxHashMap;

use super::line::{Reason, Stack};
use super::projection::Table;
use crate::engines::algebra::{Poly, Real};

/// The step but for its clause, and the conditions that are to be its literals.
pub fn write(stack: &Stack, table: &Table, order: &[Term]) -> (Covering, Vec<usize>) {
    let mut writer = Writer::default();
    writer.stack(stack, table);
    let Writer { polynomials, factorisations, stacks, core, depth, .. } = writer;
    let (variables, factorisations) = (order[..depth].to_vec(), factorisations.into_iter().collect());
    (Covering { id: 0, clause: Vec::new(), variables, polynomials, factorisations, stacks }, core)
}

#[derive(Default)]
struct Writer {
    indices: FxHashMap<Poly, usize>,
    polynomials: Vec<Monomials>,
    factorisations: BTreeSet<Vec<usize>>,
    stacks: Vec<format::Stack>,
    core: Vec<usize>,
    level: usize,
    depth: usize,
}

impl Writer {
    fn polynomial(&mut self, poly: &Poly) -> usize {
        if let Some(&index) = self.indices.get(poly) {
            return index;
        }
        let mut monomials = Monomials::new();
        poly.for_each_monomial(&mut |coefficient, exponents| {
            let length = exponents.iter().rposition(|&exponent| exponent > 0).map_or(0, |last| last + 1);
            monomials.push((coefficient.clone().into(), exponents[..length].to_vec()));
        });
        self.indices.insert(poly.clone(), self.polynomials.len());
        self.polynomials.push(monomials);
        self.polynomials.len() - 1
    }

    fn factors(&mut self, factors: &[usize], table: &Table) -> Vec<usize> {
        factors.iter().map(|&factor| self.polynomial(table.poly(factor))).collect()
    }

    fn factorisation(&mut self, factors: &[usize], table: &Table) {
        if factors.len() > 1 {
            let factors = self.factors(factors, table);
            self.factorisations.insert(factors);
        }
    }

    fn root(&mut self, root: &Real) -> Root {
        root.rational().map_or_else(|| Root::Of(self.polynomial(&root.poly()), root.ends()), Root::At)
    }

    fn reason(&mut self, reason: &Reason, table: &Table) -> format::Reason {
        match reason {
            Reason::Stack(above) => format::Reason::Stack(self.stack(above, table)),
            Reason::Condition(index, factors) => {
                self.factorisation(factors, table);
                let place = self.core.iter().position(|known| known == index).unwrap_or(self.core.len());
                self.core.extend((place == self.core.len()).then_some(index));
                format::Reason::Literal(place)
            }
        }
    }

    fn stack(&mut self, stack: &Stack, table: &Table) -> usize {
        let index = self.stacks.len();
        self.stacks.push(format::Stack::default());
        self.level += 1;
        self.depth = self.depth.max(self.level);
        for (sample, cell) in &stack.cells {
            let (reason, factors) = (self.reason(&cell.reason, table), self.factors(&cell.factors, table));
            self.stacks[index].cells.push(format::Cell { sample: sample.clone(), factors, reason });
        }
        stack.factorisations.iter().for_each(|factors| self.factorisation(factors, table));
        self.stacks[index].roots = stack.roots.iter().map(|root| self.root(root)).collect();
        self.level -= 1;
        index
    }
}
