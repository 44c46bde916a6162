//! Polynomials in numbered variables, with rational coefficients. Their operations and copies pay for themselves.

use farkas_problem::{Held, Int, Rational, spend};

/// Equal polynomials have equal representations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Polynomial {
    Number(Rational),
    /// The coefficients of a variable's powers, constant first. There are two or more, the last is not zero, and they
    /// mention earlier variables only.
    In(usize, Vec<Polynomial>, Held),
}
use Polynomial::{In, Number};

/// The ticks for an operation on two short fractions.
pub const STEP: usize = 64;

impl Polynomial {
    pub const ZERO: Polynomial = Number(Rational::ZERO);
    pub const ONE: Polynomial = Number(Rational::ONE);

    /// The coefficients must mention earlier variables only.
    pub fn of(variable: usize, mut coefficients: Vec<Polynomial>) -> Polynomial {
        coefficients.truncate(coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
        match coefficients.len() {
            0 | 1 => coefficients.pop().unwrap_or(Self::ZERO),
            length => In(variable, coefficients, Held::words(12 + 5 * length)),
        }
    }

    /// The product with a power of a variable that comes after all those mentioned.
    pub fn raised(self, variable: usize, exponent: usize) -> Polynomial {
        Polynomial::of(variable, std::iter::repeat_n(Self::ZERO, exponent).chain([self]).collect())
    }

    pub fn as_number(&self) -> Option<&Rational> {
        if let Number(value) = self { Some(value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    /// The last variable mentioned.
    pub fn top(&self) -> Option<usize> {
        if let In(variable, ..) = self { Some(*variable) } else { None }
    }

    /// The coefficients of a variable's powers, if no later one is mentioned. Every walk goes through here, and pays.
    pub fn coefficients(&self, variable: usize) -> &[Polynomial] {
        let all = match self {
            In(top, coefficients, _) if *top == variable => coefficients,
            _ => std::slice::from_ref(self),
        };
        spend(4 * all.len());
        all
    }

    pub fn degree(&self, variable: usize) -> usize {
        match self.top() {
            Some(top) if top > variable => self.coefficients(top).iter().fold(0, |d, c| d.max(c.degree(variable))),
            _ => self.coefficients(variable).len() - 1,
        }
    }

    /// Adds `a * b`.
    pub fn add_product(&mut self, a: &Polynomial, b: &Polynomial) {
        if a.is_zero() || b.is_zero() {
            return spend(2);
        }
        spend(STEP);
        if let (Number(sum), Number(a), Number(b)) = (&mut *self, a, b) {
            return *sum += a * b;
        }
        let variable = self.top().max(a.top()).max(b.top()).expect("one of the three is not a number");
        let mut sum = match std::mem::replace(self, Self::ZERO) {
            In(top, coefficients, _) if top == variable => coefficients,
            lower => vec![lower],
        };
        let (a, b) = (a.coefficients(variable), b.coefficients(variable));
        sum.resize(sum.len().max(a.len() + b.len() - 1), Self::ZERO);
        for (i, a) in a.iter().enumerate() {
            b.iter().zip(&mut sum[i..]).for_each(|(b, sum)| sum.add_product(a, b));
        }
        *self = Polynomial::of(variable, sum);
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Self::ZERO;
        product.add_product(self, other);
        product
    }

    pub fn scaled(&self, factor: impl Into<Rational>) -> Polynomial {
        self.times(&Number(factor.into()))
    }

    /// The derivative by the last variable.
    pub fn derivative(&self) -> Polynomial {
        let In(variable, coefficients, _) = self else { return Self::ZERO };
        let lowered = coefficients[1..].iter().zip(1..).map(|(coefficient, power)| coefficient.scaled(power));
        Polynomial::of(*variable, lowered.collect())
    }

    /// The coefficients that are not zero, the leading one last.
    fn numbers<'a>(&'a self, found: &mut Vec<&'a Rational>) {
        match self {
            Number(value) => found.extend(Some(value).filter(|value| !value.is_zero())),
            In(top, ..) => self.coefficients(*top).iter().for_each(|coefficient| coefficient.numbers(found)),
        }
    }

    /// The positive multiple whose coefficients are integers without a common divisor.
    pub fn primitive(self) -> Polynomial {
        let mut numbers = Vec::new();
        self.numbers(&mut numbers);
        let divisor = numbers.iter().fold(Int::ZERO, |divisor, number| divisor.gcd(number.numerator()));
        let multiple = Rational::common_denominator(numbers);
        if divisor.is_zero() || divisor == multiple { self } else { self.scaled(Rational::new(multiple, divisor)) }
    }

    /// One form for all multiples by numbers other than zero.
    pub fn normal(self) -> Polynomial {
        let mut numbers = Vec::new();
        self.numbers(&mut numbers);
        let negative = numbers.last().is_some_and(|leading| leading.is_negative());
        if negative { self.scaled(-1) } else { self }.primitive()
    }

    /// Reads the polynomial as one in the later variables, and maps each of its coefficients.
    fn map_up_to(&self, variable: usize, map: &dyn Fn(&[Polynomial]) -> Polynomial) -> Polynomial {
        match self.top().filter(|&top| top > variable) {
            Some(top) => {
                Polynomial::of(top, self.coefficients(top).iter().map(|c| c.map_up_to(variable, map)).collect())
            }
            None => map(self.coefficients(variable)),
        }
    }

    /// A positive multiple of the polynomial with a number for one variable.
    pub fn substitute(&self, variable: usize, value: &Rational) -> Polynomial {
        let (degree, up, down) = (self.degree(variable), value.numerator(), value.denominator());
        let mut powers = vec![(0..degree).fold(Int::ONE, |power, _| power * down)];
        (0..degree).for_each(|power| powers.push(&powers[power] * up / down));
        let powers: Vec<Polynomial> = powers.into_iter().map(|power| Number(power.into())).collect();
        self.map_up_to(variable, &|coefficients| {
            let mut sum = Self::ZERO;
            coefficients.iter().zip(&powers).for_each(|(c, power)| sum.add_product(c, power));
            sum
        })
    }

    /// The pseudo-remainder: `c^k * self - q * divisor`, of lower degree in the variable than the divisor, whose last
    /// variable it is and whose leading coefficient is c.
    pub fn remainder(&self, variable: usize, divisor: &Polynomial) -> Polynomial {
        let (leading, rest) = divisor.coefficients(variable).split_last().expect("a divisor is not zero");
        let degree = self.degree(variable);
        self.map_up_to(variable, &|coefficients| {
            let mut left = coefficients.to_vec();
            left.resize(degree + 1, Self::ZERO);
            while left.len() > rest.len() {
                let top = left.pop().unwrap_or(Self::ZERO).scaled(-1);
                if *leading != Self::ONE {
                    left = left.iter().map(|c| c.times(leading)).collect();
                }
                left.iter_mut().rev().zip(rest.iter().rev()).for_each(|(c, d)| c.add_product(&top, d));
            }
            Polynomial::of(variable, left)
        })
    }

    /// The quotient of a division that is known to leave no remainder.
    pub fn divided(self, divisor: &Polynomial) -> Polynomial {
        spend(STEP);
        let (variable, mut left) = match (self, divisor) {
            (Number(a), Number(b)) if a.is_integer() && b.is_integer() && (a.numerator() % b.numerator()).is_zero() => {
                return Number((a.numerator() / b.numerator()).into());
            }
            (Number(a), Number(b)) => return Number(a / b),
            (Number(zero), _) => return Number(zero),
            (In(variable, coefficients, _), _) => (variable, coefficients),
        };
        let (leading, rest) = divisor.coefficients(variable).split_last().expect("a divisor is not zero");
        for power in (rest.len()..left.len()).rev() {
            left[power] = std::mem::replace(&mut left[power], Self::ZERO).divided(leading);
            let negated = if rest.is_empty() { Self::ZERO } else { left[power].scaled(-1) };
            left[power - rest.len()..].iter_mut().zip(rest).for_each(|(c, d)| c.add_product(&negated, d));
        }
        Polynomial::of(variable, left.split_off(rest.len()))
    }
}
