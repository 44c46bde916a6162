//! Factors in one variable: found modulo a prime, lifted by Hensel's lemma, and recombined.

use farkas_problem::Int;

use super::factor::balanced;
use super::modular::{Field, Residues};
use super::poly::Poly;
use crate::base::{Budget, Spent};

/// Recombination is exponential, so it stops after this many subsets.
const MOST_SUBSETS: usize = 20_000;

/// Above this degree, factors cost more than they save.
const HIGHEST_DEGREE: usize = 128;

/// The factors of a polynomial in normal form without repeated factors.
pub(super) fn irreducible_factors(poly: Poly, budget: &Budget) -> Spent<Vec<Poly>> {
    let primes = (1009..3000).filter(|&n| (2..55).all(|divisor| n % divisor != 0)).map(Field);
    let suits = |field: &Field| {
        let image = field.image(&poly);
        image.len() == poly.inner().len() && field.gcd(image, field.image(&poly.derivative())).0.len() == 1
    };
    if !(2..=HIGHEST_DEGREE).contains(&(poly.inner().len() - 1)) {
        return Ok(vec![poly]);
    }
    let Some(field) = primes.take(12).find(suits) else { return Ok(vec![poly]) };
    let modular = field.factors(&field.image(&poly), budget)?;
    if modular.len() == 1 {
        return Ok(vec![poly]);
    }
    let (lifted, modulus) = lift(&poly, &modular, field, budget)?;
    recombine(poly, lifted, &modulus, budget)
}

/// The leading coefficient of a polynomial times some factors, with coefficients of least absolute value.
fn product<'a>(
    poly: &Poly,
    mut factors: impl Iterator<Item = &'a Poly>,
    modulus: &Int,
    budget: &Budget,
) -> Spent<Poly> {
    let times = |all: Poly, next| Ok(all.mul(next, budget)?.map(&|value| balanced(value, modulus)));
    factors.try_fold(poly.leading().clone(), times)
}

/// Monic factors modulo a power of the prime that is past Mignotte's bound on the coefficients of a true factor.
fn lift(poly: &Poly, modular: &[Residues], field: Field, budget: &Budget) -> Spent<(Vec<Poly>, Int)> {
    let variable = poly.main().unwrap_or(0);
    let integral = |a: &[u64]| Poly::from_powers(variable, a.iter().map(|&c| Poly::from(c as i64)).collect());
    let cofactor_inverse = |factor: &Residues| field.gcd(field.divide(field.image(poly), factor).0, factor.clone()).1;
    let inverses: Vec<Residues> = modular.iter().map(cofactor_inverse).collect();
    let mut lifted: Vec<Poly> = modular.iter().map(|factor| integral(factor)).collect();
    let prime = Int::from(field.0 as i64);
    let mut modulus = prime.clone();
    while modulus.bits() < poly.height() + poly.leading().height() + poly.inner().len() as u64 + 4 {
        let next = &modulus * &prime;
        let mut error = product(poly, lifted.iter(), &next, budget)?.negated();
        error.accumulate(poly, &1.into(), budget)?;
        let error = field.image(&error.map(&|value| value / &modulus));
        for ((factor, image), inverse) in lifted.iter_mut().zip(modular).zip(&inverses) {
            let correction = field.divide(field.multiply(&error, inverse), image).1;
            factor.accumulate(&integral(&correction), &Poly::Constant(modulus.clone()), budget)?;
        }
        modulus = next;
    }
    Ok((lifted, modulus))
}

fn recombine(mut poly: Poly, mut lifted: Vec<Poly>, modulus: &Int, budget: &Budget) -> Spent<Vec<Poly>> {
    let (mut factors, mut subset) = (Vec::new(), vec![0]);
    for _ in 0..MOST_SUBSETS {
        if 2 * subset.len() > lifted.len() {
            break;
        }
        let chosen = || subset.iter().map(|&index| &lifted[index]);
        let constant = product(&poly, chosen().map(|factor| &factor.inner()[0]), modulus, budget)?;
        let multiple = poly.leading().mul(&poly.inner()[0], budget)?;
        if constant.is_zero() || multiple.quotient(&constant, budget)?.is_some() {
            let candidate = product(&poly, chosen(), modulus, budget)?.normal(budget)?;
            if let Some(cofactor) = poly.quotient(&candidate, budget)? {
                subset.iter().rev().for_each(|&index| drop(lifted.remove(index)));
                factors.push(candidate);
                (poly, subset) = (cofactor, (0..subset.len()).collect());
                continue;
            }
        }
        advance(&mut subset, lifted.len());
    }
    factors.push(poly);
    Ok(factors)
}

/// The next subset of the same size, or else the first of the next size.
fn advance(subset: &mut Vec<usize>, count: usize) {
    let size = subset.len();
    match (0..size).rfind(|&place| subset[place] + size < count + place) {
        Some(place) => {
            let start = subset[place] + 1;
            subset[place..].iter_mut().zip(start..).for_each(|(index, next)| *index = next);
        }
        None => *subset = (0..=size).collect(),
    }
}
