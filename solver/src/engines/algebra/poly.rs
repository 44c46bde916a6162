//! Polynomials with integer coefficients in numbered variables, nested by variable as projection and lifting need them.

use std::cmp::Ordering;

use farkas_problem::{Int, Rational};

use crate::base::numbers::cost;
use crate::base::{Budget, Spent};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Poly {
    Constant(Int),
    /// The main variable, and its coefficients from the constant one up to one that is not zero: at least two, all in
    /// lower variables.
    Nested(usize, Vec<Poly>),
}
use Poly::{Constant, Nested};

impl Default for Poly {
    fn default() -> Poly {
        Constant(Int::ZERO)
    }
}

impl From<i64> for Poly {
    fn from(value: i64) -> Poly {
        Constant(value.into())
    }
}

/// Exchanges rows and columns, with zeros for what is missing.
fn transpose(rows: Vec<Vec<Poly>>) -> Vec<Vec<Poly>> {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut columns = vec![vec![Poly::default(); rows.len()]; width];
    for (i, row) in rows.into_iter().enumerate() {
        row.into_iter().zip(&mut columns).for_each(|(entry, column)| column[i] = entry);
    }
    columns
}

/// Drops leading zeros.
pub fn trim(coefficients: &mut Vec<Poly>) {
    while coefficients.pop_if(|leading| leading.is_zero()).is_some() {}
}

impl Poly {
    pub fn variable(variable: usize) -> Poly {
        Nested(variable, vec![0.into(), 1.into()])
    }

    /// The polynomial with these coefficients of a variable, which they do not mention.
    pub fn from_powers(variable: usize, mut coefficients: Vec<Poly>) -> Poly {
        trim(&mut coefficients);
        match coefficients.iter().filter_map(Poly::main).max() {
            _ if coefficients.len() < 2 => coefficients.pop().unwrap_or_default(),
            Some(main) if main > variable => {
                let columns = transpose(coefficients.iter().map(|c| c.powers(main)).collect());
                Nested(main, columns.into_iter().map(|column| Poly::from_powers(variable, column)).collect())
            }
            _ => Nested(variable, coefficients),
        }
    }

    /// The coefficients of any variable, from the constant one to the leading one.
    pub fn powers(&self, variable: usize) -> Vec<Poly> {
        match self {
            Nested(main, inner) if *main == variable => inner.clone(),
            Nested(main, inner) if *main > variable => {
                let columns = transpose(inner.iter().map(|c| c.powers(variable)).collect());
                columns.into_iter().map(|column| Poly::from_powers(*main, column)).collect()
            }
            Constant(Int::ZERO) => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// The coefficients of the main variable; of a constant, itself.
    pub fn inner(&self) -> &[Poly] {
        if let Nested(_, inner) = self { inner } else { std::slice::from_ref(self) }
    }

    /// The coefficients of a polynomial in at most one variable.
    pub fn rationals(&self) -> Vec<Rational> {
        self.inner().iter().flat_map(Poly::constant).map(|coefficient| coefficient.clone().into()).collect()
    }

    pub fn main(&self) -> Option<usize> {
        if let Nested(main, _) = self { Some(*main) } else { None }
    }

    pub fn constant(&self) -> Option<&Int> {
        if let Constant(value) = self { Some(value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.constant().is_some_and(Int::is_zero)
    }

    pub fn is_univariate(&self) -> bool {
        self.inner().iter().all(|coefficient| coefficient.main().is_none())
    }

    /// The leading coefficient in the main variable.
    pub fn leading(&self) -> &Poly {
        &self.inner()[self.inner().len() - 1]
    }

    pub fn degree_in(&self, variable: usize) -> usize {
        match self.main().cmp(&Some(variable)) {
            Ordering::Less => 0,
            Ordering::Equal => self.inner().len() - 1,
            Ordering::Greater => self.inner().iter().map(|c| c.degree_in(variable)).max().unwrap_or(0),
        }
    }

    /// Visits each coefficient that is not zero, with the exponents of the variables up to the main one.
    pub fn for_each_monomial(&self, visit: &mut dyn FnMut(&Int, &[u32])) {
        fn walk(poly: &Poly, exponents: &mut [u32], visit: &mut dyn FnMut(&Int, &[u32])) {
            match poly {
                Constant(Int::ZERO) => {}
                Constant(value) => visit(value, exponents),
                Nested(main, inner) => {
                    for (coefficient, power) in inner.iter().zip(0..inner.len() as u32).rev() {
                        exponents[*main] = power;
                        walk(coefficient, exponents, visit);
                    }
                }
            }
        }
        walk(self, &mut vec![0; self.main().map_or(0, |main| main + 1)], visit);
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<usize> {
        let mut found: Vec<usize> = match self {
            Constant(_) => return Vec::new(),
            Nested(main, inner) => inner.iter().flat_map(Poly::variables).chain([*main]).collect(),
        };
        found.sort_unstable();
        found.dedup();
        found
    }

    fn fold<T>(&self, start: T, step: &impl Fn(T, &Int) -> T) -> T {
        match self {
            Constant(Int::ZERO) => start,
            Constant(value) => step(start, value),
            Nested(_, inner) => inner.iter().fold(start, |so_far, coefficient| coefficient.fold(so_far, step)),
        }
    }

    /// About the number of machine words in the coefficients.
    pub fn size(&self) -> usize {
        self.fold(0, &|words, value| words + 1 + value.bits() as usize / 64)
    }

    /// The length in binary of the longest coefficient.
    pub fn height(&self) -> u64 {
        self.fold(0, &|bits, value| value.bits().max(bits))
    }

    /// The gcd of the integer coefficients.
    pub fn content(&self) -> Int {
        self.fold(Int::ZERO, &|common, value| common.gcd(value))
    }

    pub fn map(&self, change: &impl Fn(&Int) -> Int) -> Poly {
        match self {
            Constant(value) => Constant(change(value)),
            Nested(main, inner) => Poly::from_powers(*main, inner.iter().map(|c| c.map(change)).collect()),
        }
    }

    pub fn negated(&self) -> Poly {
        self.map(&|value| -value)
    }

    /// The sign of the integer that leads in every variable.
    pub fn leading_sign(&self) -> Ordering {
        self.constant().map_or_else(|| self.leading().leading_sign(), Int::sign)
    }

    /// Divided by its content, which keeps its sign.
    pub fn primitive(self, budget: &Budget) -> Spent<Poly> {
        budget.spend(self.size() * (1 + self.height() as usize / 256))?;
        let content = self.content();
        Ok(if content.bits() < 2 { self } else { self.map(&|value| value / &content) })
    }

    /// Primitive, and with a positive leading integer.
    pub fn normal(self, budget: &Budget) -> Spent<Poly> {
        if self.leading_sign().is_lt() { self.negated() } else { self }.primitive(budget)
    }

    pub fn derivative(&self) -> Poly {
        let Nested(main, inner) = self else { return Poly::default() };
        let scaled = inner.iter().zip(0..).skip(1).map(|(c, power)| c.map(&|value| value * Int::from(power)));
        Poly::from_powers(*main, scaled.collect())
    }

    /// Adds the product of two polynomials.
    pub fn accumulate(&mut self, a: &Poly, b: &Poly, budget: &Budget) -> Spent {
        let (high, low) = if a.main() >= b.main() { (a, b) } else { (b, a) };
        if low.is_zero() || high.is_zero() {
            return Ok(());
        }
        match (&mut *self, high, low) {
            (Constant(total), Constant(a), Constant(b)) => {
                *total += a * b;
                budget.spend(cost(a, b))
            }
            (Nested(main, inner), ..) if Some(*main) > high.main() => inner[0].accumulate(high, low, budget),
            _ => {
                let main = high.main().expect("constants are handled above");
                let low = if low.main() == Some(main) { low.inner() } else { std::slice::from_ref(low) };
                let mut total = match std::mem::take(self) {
                    Nested(variable, inner) if variable == main => inner,
                    other => vec![other],
                };
                let length = high.inner().len() + low.len() - 1;
                budget.spend(4 + length)?;
                total.resize_with(length.max(total.len()), Poly::default);
                for (shift, factor) in low.iter().enumerate().filter(|part| !part.1.is_zero()) {
                    for (power, coefficient) in high.inner().iter().enumerate() {
                        total[shift + power].accumulate(coefficient, factor, budget)?;
                    }
                }
                *self = Poly::from_powers(main, total);
                Ok(())
            }
        }
    }

    /// The sum of the products of some pairs.
    pub fn dot(pairs: &[(&Poly, &Poly)], budget: &Budget) -> Spent<Poly> {
        let mut total = Poly::default();
        pairs.iter().try_for_each(|(a, b)| total.accumulate(a, b, budget)).map(|()| total)
    }

    pub fn mul(&self, other: &Poly, budget: &Budget) -> Spent<Poly> {
        Poly::dot(&[(self, other)], budget)
    }

    pub fn pow(&self, exponent: usize, budget: &Budget) -> Spent<Poly> {
        (0..exponent).try_fold(Poly::from(1), |power, _| power.mul(self, budget))
    }

    /// The quotient, if the division leaves nothing.
    pub fn quotient(&self, divisor: &Poly, budget: &Budget) -> Spent<Option<Poly>> {
        let (main, mut rest) = match (self, divisor) {
            (Constant(a), Constant(b)) => {
                budget.spend(2 * cost(a, b))?;
                let quotient = a / b;
                return Ok((&quotient * b == *a).then_some(Constant(quotient)));
            }
            (Nested(main, inner), _) if divisor.main() <= Some(*main) => (*main, inner.clone()),
            _ => return Ok(self.is_zero().then(Poly::default)),
        };
        let mut lower: Vec<Poly> = divisor.powers(main).iter().map(Poly::negated).collect();
        let leading = lower.pop().unwrap_or_default().negated();
        let mut quotient = Vec::new();
        while let Some(shift) = rest.len().checked_sub(lower.len() + 1) {
            let Some(part) = rest.pop().unwrap_or_default().quotient(&leading, budget)? else { return Ok(None) };
            rest[shift..].iter_mut().zip(&lower).try_for_each(|(entry, c)| entry.accumulate(c, &part, budget))?;
            quotient.push(part);
        }
        quotient.reverse();
        Ok(rest.iter().all(Poly::is_zero).then(|| Poly::from_powers(main, quotient)))
    }

    /// The value for one variable, times that power of its denominator which makes it integral.
    pub fn at(&self, variable: usize, value: &Rational, budget: &Budget) -> Spent<Poly> {
        let (numerator, mut scale) = (Constant(value.numerator().clone()), Int::ONE);
        let mut total = Poly::default();
        budget.spend(self.size())?;
        for coefficient in self.powers(variable).iter().rev() {
            total = Poly::dot(&[(&total, &numerator), (coefficient, &Constant(scale.clone()))], budget)?;
            scale *= value.denominator();
        }
        Ok(total)
    }
}

/// The quotient and the remainder of `c^(deg a - deg b + 1) * a` by b, whose leading coefficient is c. The quotient
/// is left empty unless it is wanted.
pub fn pseudo_divide(mut a: Vec<Poly>, b: &[Poly], wanted: bool, budget: &Budget) -> Spent<[Vec<Poly>; 2]> {
    let (leading, mut quotient) = (&b[b.len() - 1], Vec::new());
    while let Some(shift) = a.len().checked_sub(b.len()) {
        let head = a.pop().unwrap_or_default();
        if *leading != Poly::from(1) {
            for entry in a.iter_mut().chain(&mut quotient) {
                *entry = leading.mul(entry, budget)?;
            }
        }
        let taken = head.negated();
        a[shift..].iter_mut().zip(b).try_for_each(|(entry, c)| entry.accumulate(c, &taken, budget))?;
        quotient.extend(wanted.then_some(head));
    }
    trim(&mut a);
    quotient.reverse();
    Ok([quotient, a])
}
