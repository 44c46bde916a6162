//! Splits polynomials into factors, which keeps projections small. In several variables the factors are those that
//! gcds find: contents and repeated factors. Nothing but speed depends on their being irreducible.

use farkas_problem::Int;

use super::poly::Poly;
use super::zassenhaus;
use crate::base::numbers::cost;
use crate::base::{Budget, Spent};

/// A gcd is given up once its evaluations pass this length.
const LONGEST_EVALUATION: u64 = 1 << 17;

/// Factors in normal form, with repetitions, whose product is the polynomial up to a constant.
pub fn factor(poly: &Poly, budget: &Budget) -> Spent<Vec<Poly>> {
    let (mut factors, mut pending) = (Vec::new(), vec![poly.clone()]);
    while let Some(poly) = pending.pop() {
        if poly.main().is_none() {
            continue;
        }
        let poly = poly.normal(budget)?;
        let divisor = proper_divisor(&poly, budget)?;
        if let Some(divisor) = divisor
            && let Some(cofactor) = poly.quotient(&divisor, budget)?
        {
            let common = common_divisor(vec![divisor.clone(), cofactor.clone()], budget)?;
            for part in [divisor, cofactor] {
                pending.extend(
                    part.quotient(&common, budget)?.map_or_else(|| vec![part], |rest| vec![rest, common.clone()]),
                );
            }
        } else if poly.is_univariate() {
            factors.extend(zassenhaus::irreducible_factors(poly, budget)?);
        } else {
            factors.push(poly);
        }
    }
    factors.sort();
    Ok(factors)
}

fn proper_divisor(poly: &Poly, budget: &Budget) -> Spent<Option<Poly>> {
    let variables = poly.variables();
    for &variable in &variables {
        budget.spend(poly.size())?;
        let coefficients = poly.powers(variable);
        if coefficients[0].is_zero() && *poly != Poly::variable(variable) {
            return Ok(Some(Poly::variable(variable)));
        }
        let content = common_divisor(coefficients, budget)?;
        if content.main().is_some() {
            return Ok(Some(content));
        }
    }
    if variables.iter().any(|&variable| poly.degree_in(variable) == 1) {
        return Ok(None);
    }
    let repeated = gcd(poly, &poly.derivative(), budget)?.normal(budget)?;
    Ok(repeated.main().is_some().then_some(repeated))
}

/// A common divisor in normal form.
fn common_divisor(mut polys: Vec<Poly>, budget: &Budget) -> Spent<Poly> {
    polys.sort_by_key(Poly::size);
    let mut common = Poly::default();
    for poly in &polys {
        common = gcd(&common, poly, budget)?;
        if common.main().is_none() && !common.is_zero() {
            break;
        }
    }
    common.normal(budget)
}

/// A common divisor, which is the greatest unless the numbers get too long: the heuristic of Char, Geddes and Gonnet
/// takes the gcd of the values at a large integer, and reads the coefficients off its digits.
fn gcd(a: &Poly, b: &Poly, budget: &Budget) -> Spent<Poly> {
    let (a, b) = if a.main() >= b.main() { (a, b) } else { (b, a) };
    if a.is_zero() || b.is_zero() {
        return Ok(if a.is_zero() { b } else { a }.clone());
    }
    let (first, second) = (a.content(), b.content());
    budget.spend(a.size() + b.size() + 8 * cost(&first, &second))?;
    let integer = Poly::Constant(first.gcd(&second));
    let Some(main) = b.main() else { return Ok(integer) };
    if a.main() > b.main() {
        return a.inner().iter().try_fold(b.clone(), |common, coefficient| gcd(&common, coefficient, budget));
    }
    let (a, b) = (a.map(&|value| value / &first), b.map(&|value| value / &second));
    let mut base = Int::from(2).pow(a.height().min(b.height()) as u32 + 2) + Int::from(29);
    for _ in 0..4 {
        if base.bits() * a.inner().len().max(b.inner().len()) as u64 > LONGEST_EVALUATION {
            break;
        }
        let point = base.clone().into();
        let value = gcd(&a.at(main, &point, budget)?, &b.at(main, &point, budget)?, budget)?;
        let candidate = Poly::from_powers(main, digits(value, &base, budget)?).normal(budget)?;
        if !candidate.is_zero()
            && a.quotient(&candidate, budget)?.is_some()
            && b.quotient(&candidate, budget)?.is_some()
        {
            return candidate.mul(&integer, budget);
        }
        base = base * Int::from(73_794) + Int::from(11);
    }
    Ok(integer)
}

/// The residue of least absolute value.
pub(super) fn balanced(value: &Int, modulus: &Int) -> Int {
    value - (value + modulus / Int::from(2)).div_floor(modulus) * modulus
}

fn digits(mut value: Poly, base: &Int, budget: &Budget) -> Spent<Vec<Poly>> {
    let mut digits = Vec::new();
    while !value.is_zero() {
        budget.spend(value.size() * (2 + base.bits() as usize / 128))?;
        digits.push(value.map(&|n| balanced(n, base)));
        value = value.map(&|n| (n - balanced(n, base)) / base);
    }
    Ok(digits)
}
