//! A program as presolve and restarts leave it: over some of the problem's unknowns, with a fact for each of its bounds.
//!
//! All of a model follows from the problem, so a refutation of the one is a refutation of the other. And each of its
//! points can be restored to a point of the problem with the same cost.

use std::rc::Rc;

use farkas_problem::{Int, Rational};

use super::log::{Fact, Link, Log};
use super::reading::{Reading, Source};
use crate::base::{Budget, Spent};
use crate::engines::float_simplex::lifting::Fractions;
use crate::engines::float_simplex::program::Program;

/// An unknown that presolve has removed is `(value - rest) / divisor`.
pub struct Removed {
    pub unknown: u32,
    pub value: Rational,
    pub rest: Vec<(u32, Int)>,
    pub divisor: Int,
}

#[derive(Clone)]
pub struct Model {
    pub program: Program,
    /// The unknown that each column is. They ascend.
    pub unknowns: Vec<u32>,
    /// Where the program has a bound, its fact.
    pub facts: Vec<[Option<Fact>; 2]>,
    pub link: Link,
    /// In the order of their removal.
    pub removed: Vec<Rc<[Removed]>>,
}

impl Model {
    pub fn new(reading: &Reading, program: Program, log: &Log) -> Model {
        let fact = |source: &Option<Source>| source.as_ref().map(|source| log.given(source.fact, &source.weight));
        Model {
            unknowns: (0..program.width() as u32).collect(),
            facts: reading.sources.iter().map(|sides| sides.each_ref().map(fact)).collect(),
            link: Link { scale: Rational::ONE, offset: Rational::ZERO, fact: None },
            removed: Vec::new(),
            program,
        }
    }

    /// A row over the columns, as one over the unknowns.
    pub fn named(&self, row: &[(u32, Int)]) -> Rc<[(u32, Int)]> {
        row.iter().map(|(column, value)| (self.unknowns[*column as usize], value.clone())).collect()
    }

    pub fn column(&self, unknown: u32) -> Option<usize> {
        self.unknowns.binary_search(&unknown).ok()
    }

    /// The model's cost for this cost of the problem.
    pub fn own_cost(&self, cost: &Rational) -> Rational {
        cost * &self.link.scale + &self.link.offset
    }

    pub fn problem_cost(&self, cost: &Rational) -> Rational {
        (cost - &self.link.offset) / &self.link.scale
    }

    /// The values of all unknowns, times a factor by which those of the columns are multiplied too.
    fn scaled(&self, columns: &[Int], factor: &Int, budget: &Budget) -> Spent<Vec<Rational>> {
        let count = self.unknowns.len() + self.removed.iter().map(|list| list.len()).sum::<usize>();
        let (mut values, factor) = (vec![Rational::ZERO; count], Rational::from(factor.clone()));
        self.unknowns.iter().zip(columns).for_each(|(&unknown, value)| values[unknown as usize] = value.clone().into());
        for Removed { unknown, value, rest, divisor } in self.removed.iter().flat_map(|list| list.iter()).rev() {
            budget.spend((1 + rest.len()) * (30 + factor.bits() as usize / 16))?;
            let part =
                |(other, coefficient): &(u32, Int)| &values[*other as usize] * Rational::from(coefficient.clone());
            let left = rest.iter().fold(value * &factor, |left, entry| left - part(entry));
            values[*unknown as usize] = left / Rational::from(divisor.clone());
        }
        Ok(values)
    }

    /// The point of the problem, with a value for each unknown.
    pub fn restore(&self, point: &Fractions, budget: &Budget) -> Spent<Vec<Rational>> {
        let denominator = Rational::from(point.denominator.clone());
        let divide = |value: Rational| {
            budget.spend((1 + value.bits() as usize / 32).pow(2))?;
            Ok(if value.is_zero() { value } else { value / &denominator })
        };
        self.scaled(&point.numerators, &point.denominator, budget)?.into_iter().map(divide).collect()
    }

    pub fn restore_ray(&self, ray: &[Int], budget: &Budget) -> Spent<Vec<Rational>> {
        self.scaled(ray, &Int::ZERO, budget)
    }
}
