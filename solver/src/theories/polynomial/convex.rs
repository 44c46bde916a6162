//! A convex quadratic objective lies above each of its tangents, and the difference is a sum of squares. So one `product`
//! step turns "better than this" into a linear constraint, in any number of variables.

use farkas_certificates::{Id, MOST_VARIABLES, Summand};
use farkas_problem::{Objective, Rational, Relation, Term};
use rustc_hash::FxHashMap;

use super::constraint::Reader;
use super::prover::Prover;
use crate::base::numbers::signs::Sign;
use crate::base::numbers::sparse::Sparse;
use crate::base::premise::{Point, Premise};
use crate::base::{Budget, Spent};
use crate::engines::quadratic::{Least, Limit, Quadratic, Row, dot, squares};

/// The loss: the objective, negated if it is maximised.
pub struct Convex {
    pub unknowns: Vec<Term>,
    quadratic: Quadratic,
    constant: Rational,
    squares: Vec<(Rational, Row)>,
}

pub enum Descent {
    Reaches(Point),
    /// A direction.
    Endless(Point),
}

impl Convex {
    pub fn of(prover: &Prover, objective: Objective) -> Spent<Option<Convex>> {
        let poly = Reader::default().term(objective.term, prover.terms, prover.budget)?;
        let Some(poly) = poly.filter(|poly| poly.degree() == 2 && poly.unknowns().len() <= MOST_VARIABLES) else {
            return Ok(None);
        };
        let loss = if objective.maximize { poly.negated() } else { Sparse::clone(&poly) };
        let unknowns = Vec::from_iter(loss.unknowns());
        let place = |x: Term| unknowns.partition_point(|&other| other < x);
        let (mut hessian, mut slopes) = (vec![Row::new(); unknowns.len()], vec![Rational::ZERO; unknowns.len()]);
        for (monomial, coefficient) in loss.varying() {
            match monomial[..] {
                [(x, 1)] => slopes[place(x)] = coefficient.clone(),
                [(x, _)] => _ = hessian[place(x)].insert(place(x), coefficient + coefficient),
                _ => [[0, 1], [1, 0]].into_iter().for_each(|[a, b]| {
                    _ = hessian[place(monomial[a].0)].insert(place(monomial[b].0), coefficient.clone())
                }),
            }
        }
        let Some(squares) = squares(hessian.clone(), prover.budget)? else { return Ok(None) };
        Ok(Some(Convex { unknowns, quadratic: Quadratic { hessian, slopes }, constant: loss.offset(), squares }))
    }

    fn coordinates(&self, point: &Point) -> Vec<Rational> {
        self.unknowns.iter().map(|x| point.get(x).cloned().unwrap_or_default()).collect()
    }

    pub fn loss(&self, point: &Point) -> Rational {
        let at = self.coordinates(point);
        let both: Vec<Rational> =
            self.quadratic.gradient(&at).iter().zip(&self.quadratic.slopes).map(|(a, b)| a + b).collect();
        Rational::dot(both.iter().zip(&at)) / Rational::from(2) + &self.constant
    }

    /// From a point that satisfies the premises to the least loss in their closure, with some unknowns held.
    pub fn descend(
        &self,
        premises: &[Premise],
        from: &Point,
        is_held: impl Fn(Term) -> bool,
        budget: &Budget,
    ) -> Spent<Option<Descent>> {
        let mut all = self.unknowns.clone();
        let mut places: FxHashMap<Term, usize> = all.iter().copied().zip(0..).collect();
        let mut limits = Vec::new();
        for Premise { form, relation, .. } in premises {
            let mut place = |x: Term| {
                *places.entry(x).or_insert_with(|| {
                    all.push(x);
                    all.len() - 1
                })
            };
            let row = form.parts.iter().map(|(coefficient, x)| (place(*x), coefficient.clone())).collect();
            limits.push(Limit { row, constant: form.constant.clone(), is_equation: *relation == Relation::Eq });
        }
        let start: Vec<Rational> = all.iter().map(|x| from.get(x).cloned().unwrap_or_default()).collect();
        let held = (0..all.len()).filter(|&place| is_held(all[place]));
        limits.extend(held.map(|place| Limit {
            row: [(place, Rational::ONE)].into(),
            constant: -&start[place],
            is_equation: true,
        }));
        Ok(self.quadratic.least(&limits, start, budget)?.map(|least| match least {
            Least::At(point) => Descent::Reaches(all.into_iter().zip(point).collect()),
            Least::Along(direction) => Descent::Endless(all.into_iter().zip(direction).collect()),
        }))
    }

    /// `row * (x - at)`.
    fn centred(&self, row: &Row, at: &[Rational]) -> Sparse {
        let parts = row.iter().map(|(&place, entry)| (vec![(self.unknowns[place], 1)], entry.clone()));
        parts.chain([(Vec::new(), -dot(row, at))]).collect()
    }

    /// The literal that the tangent at a point is below a level.
    pub fn cut(&self, prover: &mut Prover, point: &Point, level: &Rational) -> Term {
        let at = self.coordinates(point);
        let rise = self.centred(&self.quadratic.gradient(&at).into_iter().enumerate().collect(), &at);
        prover.literal(&Sparse::from(level - self.loss(point)).minus(&rise), Sign::Positive)
    }

    /// Proves a cut from `better`, the literal that the loss is below the same level.
    pub fn prove(&self, prover: &mut Prover, point: &Point, cut: Term, better: Term) -> Id {
        let at = self.coordinates(point);
        let summand = |weight, factors, square| Summand { weight, factors, square, times: None };
        let mut sum = Vec::from([0, 1].map(|literal| summand(Rational::from(2), vec![literal], None)));
        for (weight, row) in &self.squares {
            sum.push(summand(weight.clone(), Vec::new(), Some(self.centred(row, &at).term(prover.terms))));
        }
        prover.product(vec![!better, cut], sum).fact
    }
}
