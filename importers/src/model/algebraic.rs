//! Irrational values, as z3 and cvc5 print them.

use farkas_certificates::Value;
use farkas_problem::smtlib::Sexp;
use farkas_problem::{Limit, Rational};
use farkas_solver::{Budget, nth_root, root_between};

use crate::Result;

/// A coefficient and an exponent.
type Monomial = (Rational, u32);

/// `(root-obj (+ (^ x 2) (- 2)) 1)` or `(_ real_algebraic_number <1*x^2 + (-2), (-3/2, -5/4)>)`.
pub(crate) fn read(term: Sexp, budget: &Budget) -> Result<Value> {
    let malformed = || term.error("this is not a real algebraic number");
    let value = if let Some([_, polynomial, index]) = term.exactly() {
        let is_sum = polynomial.members().next().and_then(Sexp::word) == Some("+");
        let monomials = if is_sum {
            polynomial.members().skip(1).map(prefix).collect()
        } else {
            prefix(polynomial).map(|only| vec![only])
        };
        nth_root(
            &coefficients(monomials.ok_or_else(malformed)?)?,
            index.text().parse().map_err(|_| malformed())?,
            budget,
        )?
    } else {
        let text: String =
            term.text().split(['<', '>']).nth(1).unwrap_or("").chars().filter(|c| !"() ".contains(*c)).collect();
        let [polynomial, low, high] = text.split(',').collect::<Vec<&str>>()[..] else {
            return Err(malformed().into());
        };
        let monomials = polynomial.split('+').map(infix).collect::<Option<_>>().ok_or_else(malformed)?;
        let ends = [Rational::parse_fraction(low)?, Rational::parse_fraction(high)?];
        root_between(&coefficients(monomials)?, ends.each_ref(), budget)?
    };
    Ok(value.ok_or_else(|| term.error("the polynomial has no such root"))?)
}

fn coefficients(monomials: Vec<Monomial>) -> Result<Vec<Rational>> {
    let degree = monomials.iter().map(|monomial| monomial.1).max().unwrap_or(0);
    Limit::Degree.admit(degree.into())?;
    let mut coefficients = vec![Rational::ZERO; degree as usize + 1];
    monomials.into_iter().for_each(|(coefficient, exponent)| coefficients[exponent as usize] += coefficient);
    if coefficients[1..].iter().all(Rational::is_zero) {
        Err("a constant has no root".into())
    } else {
        Ok(coefficients)
    }
}

/// `c`, `x`, `(^ x n)` or `(* c POWER)`, where c may be `(- d)`.
fn prefix(term: Sexp) -> Option<Monomial> {
    let number = |term: Sexp| match term.exactly() {
        Some([minus, magnitude]) if minus.word() == Some("-") => {
            Rational::parse_decimal(magnitude.text()).ok().map(|n| -n)
        }
        _ => Rational::parse_decimal(term.text()).ok(),
    };
    let power = |term: Sexp| match term.exactly() {
        Some([caret, x, exponent]) if (caret.text(), x.text()) == ("^", "x") => exponent.text().parse().ok(),
        _ => (term.text() == "x").then_some(1),
    };
    match term.exactly() {
        Some([times, coefficient, rest]) if times.text() == "*" => number(coefficient).zip(power(rest)),
        _ => number(term).map(|constant| (constant, 0)).or_else(|| Some((Rational::ONE, power(term)?))),
    }
}

/// `c`, `c*x` or `c*x^n`.
fn infix(text: &str) -> Option<Monomial> {
    let (coefficient, exponent) = match text.split_once("*x") {
        None => (text, 0),
        Some((coefficient, "")) => (coefficient, 1),
        Some((coefficient, power)) => (coefficient, power.strip_prefix('^')?.parse().ok()?),
    };
    Some((Rational::parse_fraction(coefficient).ok()?, exponent))
}
