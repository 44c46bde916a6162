//! Local search. A move changes one unknown so that a violated constraint holds; constraints that stay violated gain
//! weight. It finds the small solutions of large, loose systems, which cost the complete methods dearly.

use std::collections::BTreeMap;

use farkas_problem::{Int, Rational, Sort, Term, Terms};

use super::Random;
use super::constraint::{Constraints, unknowns};
use crate::base::numbers::cost;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::power;
use crate::base::{Budget, Spent};
use crate::engines::algebra::{Point, Poly};

/// Values with longer numerators or denominators are not tried.
const LONGEST_BITS: u64 = 40;

/// The unknowns of a constraint that are considered for one move.
const BREADTH: usize = 5;

struct Row {
    monomials: Vec<(Rational, Vec<(usize, u32)>)>,
    unknowns: Vec<usize>,
    sign: Sign,
    holds: bool,
    weight: i64,
}

struct Unknown {
    term: Term,
    integer: bool,
    value: Rational,
    rows: Vec<usize>,
    /// It is not moved again before this step.
    free_at: usize,
}

pub struct LocalSearch<'a> {
    rows: Vec<Row>,
    unknowns: Vec<Unknown>,
    steps: usize,
    budget: &'a Budget,
}

fn sign_at(coefficients: &[Rational], x: &Rational) -> std::cmp::Ordering {
    coefficients.iter().rev().fold(Rational::ZERO, |sum, coefficient| sum * x + coefficient).sign()
}

impl<'a> LocalSearch<'a> {
    pub fn new(terms: &Terms, constraints: &Constraints, budget: &'a Budget) -> LocalSearch<'a> {
        let order = Vec::from_iter(unknowns(constraints));
        let number = |x: Term| order.partition_point(|&other| other < x);
        let unknown = |&term: &Term| Unknown {
            term,
            integer: terms.sort(term) == Sort::Int,
            value: Rational::ZERO,
            rows: Vec::new(),
            free_at: 0,
        };
        let mut search =
            LocalSearch { rows: Vec::new(), unknowns: order.iter().map(unknown).collect(), steps: 0, budget };
        for constraint in constraints {
            let poly = constraint.poly.scaled(&constraint.poly.integral_scale());
            let monomials =
                poly.parts().map(|(m, c)| (c.clone(), m.iter().map(|&(x, k)| (number(x), k)).collect())).collect();
            let unknowns: Vec<usize> = poly.unknowns().into_iter().map(number).collect();
            unknowns.iter().for_each(|&x| search.unknowns[x].rows.push(search.rows.len()));
            search.rows.push(Row { monomials, unknowns, sign: constraint.sign, holds: false, weight: 1 });
        }
        search
    }

    pub fn point(&self) -> BTreeMap<Term, Rational> {
        self.unknowns.iter().map(|unknown| (unknown.term, unknown.value.clone())).collect()
    }

    /// Starts afresh, and says whether it reached a solution within so many moves.
    pub fn run(
        &mut self,
        mut start: impl FnMut(Term, &mut Random) -> Rational,
        moves: usize,
        random: &mut Random,
    ) -> Spent<bool> {
        self.unknowns.iter_mut().for_each(|unknown| unknown.value = start(unknown.term, random));
        for row in 0..self.rows.len() {
            self.rows[row].weight = 1;
            self.update(row)?;
        }
        for _ in 0..moves {
            self.budget.spend(20 + self.rows.len() / 2)?;
            let violated: Vec<usize> = (0..self.rows.len()).filter(|&row| !self.rows[row].holds).collect();
            if violated.is_empty() {
                return Ok(true);
            }
            self.steps += 1;
            let best = self.best_move(violated[random.below(violated.len())], random)?;
            let gains = best.as_ref().is_some_and(|best| best.0 > 0);
            violated.iter().filter(|_| !gains).for_each(|&row| self.rows[row].weight += 1);
            if let Some((_, x, value)) = best.filter(|_| gains || random.below(4) == 0) {
                (self.unknowns[x].value, self.unknowns[x].free_at) = (value, self.steps + 2 + random.below(3));
                self.unknowns[x].rows.clone().into_iter().try_for_each(|row| self.update(row))?;
            }
        }
        Ok(false)
    }

    fn update(&mut self, row: usize) -> Spent {
        self.rows[row].holds = self.rows[row].sign.allows(self.restrict(row, usize::MAX)?[0].sign());
        Ok(())
    }

    /// The coefficients of a row in one unknown, with the others at their values.
    fn restrict(&self, row: usize, x: usize) -> Spent<Vec<Rational>> {
        let mut coefficients = vec![Rational::ZERO];
        for (coefficient, monomial) in &self.rows[row].monomials {
            let (mut product, mut degree) = (coefficient.clone(), 0);
            for &(y, exponent) in monomial {
                if y == x {
                    degree = exponent as usize;
                } else if !product.is_zero() {
                    product *= power(&self.unknowns[y].value, exponent);
                }
            }
            let each = if product.is_integer() { 1 } else { 4 } * cost(product.numerator(), product.denominator());
            self.budget.spend(each * (2 + monomial.len()))?;
            coefficients.resize(coefficients.len().max(degree + 1), Rational::ZERO);
            coefficients[degree] += product;
        }
        Ok(coefficients)
    }

    /// Round numbers at and around the roots of a polynomial.
    fn targets(&self, coefficients: &[Rational], integer: bool) -> Spent<Vec<Rational>> {
        let denominator = Rational::common_denominator(coefficients);
        let poly =
            Poly::from_powers(0, coefficients.iter().map(|c| Poly::Constant(c.scaled_to(&denominator))).collect());
        let (origin, mut targets) = (Point { values: &[], budget: self.budget }, Vec::new());
        for root in origin.roots(&poly)? {
            for scale in if integer { &[1][..] } else { &[1, 4, 256] }.iter().map(|&scale| Int::from(scale)) {
                let floor = origin.floor(&root, &scale)?;
                targets.extend([-1, 0, 1].map(|step| Rational::new(&floor + Int::from(step), scale.clone())));
            }
            targets.extend(root.rational().filter(|_| !integer));
        }
        targets.sort();
        targets.dedup();
        Ok(targets)
    }

    /// The gain in weight, the unknown and the value of the best move that mends a row, or else of a blind one.
    fn best_move(&self, row: usize, random: &mut Random) -> Spent<Option<(i64, usize, Rational)>> {
        let (Row { unknowns, sign, .. }, mut best) = (&self.rows[row], None);
        let first = random.below(unknowns.len().max(1));
        let rotated = unknowns[first..].iter().chain(&unknowns[..first]).copied();
        for x in rotated.filter(|&x| self.unknowns[x].free_at <= self.steps).take(BREADTH) {
            let (unknown, own) = (&self.unknowns[x], self.restrict(row, x)?);
            let mut targets = self.targets(&own, unknown.integer)?;
            targets.retain(|value| value.bits() <= LONGEST_BITS && sign.allows(sign_at(&own, value)));
            if targets.is_empty() {
                targets.push(&unknown.value + Rational::from(if random.below(2) == 0 { 1 } else { -1 }));
            }
            let mut gains = vec![0; targets.len()];
            for &other in &unknown.rows {
                let (coefficients, Row { sign, holds, weight, .. }) = (self.restrict(other, x)?, &self.rows[other]);
                self.budget.spend(if unknown.integer { 2 } else { 8 } * targets.len() * coefficients.len())?;
                for (gain, value) in gains.iter_mut().zip(&targets) {
                    *gain += weight * (i64::from(sign.allows(sign_at(&coefficients, value))) - i64::from(*holds));
                }
            }
            let moves = gains.into_iter().zip(targets).map(|(gain, value)| (gain, x, value));
            best = moves.chain(best).max_by_key(|(gain, _, value)| (*gain, std::cmp::Reverse(value.bits())));
        }
        Ok(best)
    }
}
