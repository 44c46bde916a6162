//! Factors, subresultants and roots, on polynomials whose answers are known by construction.

use farkas_problem::Rational;
use proptest::prelude::*;

use super::{Point, Poly, factor, principal_subresultants};
use crate::base::numbers::tests::seeded;
use crate::base::{Budget, Stopped};

fn univariate(variable: usize, coefficients: &[i64]) -> Poly {
    Poly::from_powers(variable, coefficients.iter().map(|&c| c.into()).collect())
}

fn product(factors: &[Poly]) -> Poly {
    let budget = Budget::default();
    factors.iter().fold(Poly::from(1), |all, next| all.mul(next, &budget).unwrap()).normal(&budget).unwrap()
}

#[test]
fn factors_in_one_variable_are_irreducible() {
    // The first splits modulo every prime.
    let mut parts =
        [&[1, 0, -10, 0, 1][..], &[-2, 0, 1], &[-2, 0, 1], &[-7, 3], &[1, 1, 0, 5]].map(|c| univariate(0, c));
    parts.sort();
    assert_eq!(factor(&product(&parts), &Budget::default()).unwrap(), parts);
}

#[test]
fn subresultants_of_a_cubic_and_its_derivative() {
    let [p, q] = [0, 1].map(Poly::variable);
    let cubic = Poly::from_powers(2, vec![q, p.clone(), 0.into(), 1.into()]);
    let chain = principal_subresultants(cubic.powers(2), cubic.derivative().powers(2), &Budget::default()).unwrap();
    let discriminant = Poly::from_powers(1, vec![univariate(0, &[0, 0, 0, 4]), 0.into(), 27.into()]);
    assert_eq!(chain.into_iter().map(|c| product(&[c])).collect::<Vec<_>>(), [discriminant, p]);
}

#[test]
fn a_resultant_stops_at_the_deadline() {
    let dense =
        |step: i64| (0..40).map(|i| univariate(0, &Vec::from_iter((0..40).map(|j| (i * step + j * j) % 97)))).collect();
    assert_eq!(principal_subresultants(dense(3), dense(5), &Budget::stopping_when(|| true)), Err(Stopped));
}

#[test]
fn roots_over_an_algebraic_coordinate_are_compared_exactly() {
    let budget = Budget::default();
    let origin = Point { values: &[], budget: &budget };
    let point = Point { values: &origin.roots(&univariate(0, &[-2, 0, 1])).unwrap()[1..], ..origin };
    let root_of_x = point.roots(&Poly::from_powers(1, vec![univariate(0, &[0, -1]), 0.into(), 1.into()])).unwrap();
    let fourth_root = point.roots(&univariate(1, &[-2, 0, 0, 0, 1])).unwrap();
    assert!(point.compare(&root_of_x[1], &fourth_root[1]).unwrap().is_eq());
    assert!(point.compare(&root_of_x[0], &fourth_root[1]).unwrap().is_lt());
    assert_eq!(point.floor(&root_of_x[1], &1_000_000.into()).unwrap(), 1_189_207.into());
}

fn bivariate() -> impl Strategy<Value = Poly> {
    let rows = prop::collection::vec(prop::collection::vec(-4..=4_i64, 1..4), 1..4);
    let poly = rows.prop_map(|rows| Poly::from_powers(1, rows.iter().map(|row| univariate(0, row)).collect()));
    poly.prop_filter("not zero", |poly| !poly.is_zero())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn factors_multiply_back_and_show_a_square(a in bivariate(), b in bivariate()) {
        let whole = product(&[a.clone(), a.clone(), b]);
        let factors = factor(&whole, &Budget::default()).unwrap();
        prop_assert_eq!(product(&factors), whole);
        prop_assert!(a.main().is_none() || factors.windows(2).any(|pair| pair[0] == pair[1]));
    }

    #[test]
    fn isolation_finds_each_root_once(mut roots in prop::collection::vec(-20..20_i64, 1..7)) {
        let factors: Vec<Poly> = roots.iter().map(|&root| univariate(0, &[-root, 3])).chain([univariate(0, &[1, 0, 1])]).collect();
        let point = Point { values: &[], budget: &Budget::default() };
        let found = point.roots(&product(&factors)).unwrap();
        found.iter().for_each(|root| point.minimise(root).unwrap());
        roots.sort_unstable();
        roots.dedup();
        let expected: Vec<_> = roots.iter().map(|&root| Some(Rational::new(root.into(), 3.into()))).collect();
        prop_assert_eq!(found.iter().map(|root| root.rational()).collect::<Vec<_>>(), expected);
    }
}
