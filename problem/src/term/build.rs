//! The constructors. Each panics on arguments of the wrong sort; input goes through [`Terms::operator`] instead.

use super::{Op, Signature, Sort, Symbol, Term, Terms};
use crate::Rational;

impl Terms {
    pub fn number(&mut self, value: Rational) -> Term {
        let sort = if value.is_integer() { Sort::Int } else { Sort::Real };
        self.intern(Op::Number(Box::new(value)), Box::default(), sort)
    }

    /// Declares a variable, and returns it.
    pub fn variable(&mut self, name: &str, sort: Sort) -> Term {
        let symbol = self.declare(name, Signature { parameters: Vec::new(), result: sort });
        self.build(Op::Apply(symbol), &[])
    }

    pub fn apply(&mut self, symbol: Symbol, args: &[Term]) -> Result<Term, String> {
        self.try_build(Op::Apply(symbol), args)
    }

    /// The conjunction; of one term, that term.
    pub fn and(&mut self, args: &[Term]) -> Term {
        self.build(Op::And, args)
    }

    /// The disjunction; of one term, that term.
    pub fn or(&mut self, args: &[Term]) -> Term {
        self.build(Op::Or, args)
    }

    /// `a = b`, which is another term than `b = a`.
    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        self.build(Op::Eq, &[a, b])
    }

    pub fn le(&mut self, a: Term, b: Term) -> Term {
        self.build(Op::Le, &[a, b])
    }

    pub fn lt(&mut self, a: Term, b: Term) -> Term {
        !self.le(b, a)
    }

    /// The weighted sum, as written: nested sums stay nested.
    pub fn sum(&mut self, parts: impl IntoIterator<Item = (Rational, Term)>) -> Term {
        let (coefficients, args): (Vec<Rational>, Vec<Term>) = parts.into_iter().unzip();
        self.build(Op::Sum(coefficients.into()), &args)
    }

    pub fn product(&mut self, factors: &[Term]) -> Term {
        self.build(Op::Product, factors)
    }

    pub fn build(&mut self, op: Op, args: &[Term]) -> Term {
        self.try_build(op, args).unwrap_or_else(|cause| panic!("an ill-sorted term was built: {cause}"))
    }

    /// Any operator on any arguments. Only arithmetic on numbers and operators on too few arguments are simplified.
    pub fn try_build(&mut self, op: Op, args: &[Term]) -> Result<Term, String> {
        let sort = self.result_sort(&op, args)?;
        Ok(match (op, args) {
            (Op::Number(value), _) => self.number(*value),
            (Op::And, []) => Term::TRUE,
            (Op::Or, []) => Term::FALSE,
            (Op::And | Op::Or, &[only]) => only,
            (Op::Distinct, &[a, b]) => !self.equal(a, b),
            (Op::Sum(coefficients), &[only]) if coefficients[0].is_one() => only,
            (Op::Sum(coefficients), _) if args.iter().all(|&arg| self.as_number(arg).is_some()) => {
                let values = args.iter().filter_map(|&arg| self.as_number(arg));
                self.number(Rational::dot(coefficients.iter().zip(values)))
            }
            (Op::Product, _) => self.fold_product(args),
            (Op::Divide, &[a, b]) => match self.as_number(b).filter(|divisor| !divisor.is_zero()) {
                Some(divisor) => self.sum([(divisor.inverse(), a)]),
                None => self.intern(Op::Divide, args.into(), sort),
            },
            (op, _) => self.intern(op, args.into(), sort),
        })
    }

    /// Collects the numbers among the factors into one coefficient.
    fn fold_product(&mut self, args: &[Term]) -> Term {
        let coefficient = args.iter().filter_map(|&arg| self.as_number(arg)).fold(Rational::ONE, |all, n| all * n);
        let factors: Vec<Term> = args.iter().copied().filter(|&arg| self.as_number(arg).is_none()).collect();
        let product = match factors[..] {
            [] => return self.number(coefficient),
            [only] => only,
            _ => self.intern(Op::Product, factors.as_slice().into(), self.number_sort(&factors)),
        };
        self.sum([(coefficient, product)])
    }

    fn number_sort(&self, args: &[Term]) -> Sort {
        if args.iter().all(|&arg| self.sort(arg) == Sort::Int) { Sort::Int } else { Sort::Real }
    }

    pub(crate) fn expect(&self, sort: Sort, args: &[Term]) -> Result<(), String> {
        let Some(&arg) = args.iter().find(|&&arg| !sort.includes(self.sort(arg))) else { return Ok(()) };
        let wanted = if sort == Sort::Real { "a number" } else { self.sort_name(sort) };
        Err(format!("{} has sort {}, where {wanted} is expected", self.show(arg), self.sort_name(self.sort(arg))))
    }

    /// The least sort that includes those of all the terms, of which there is at least one.
    pub(crate) fn common_sort(&self, args: &[Term]) -> Result<Sort, String> {
        let first = self.sort(args[0]);
        self.expect(if first.is_number() { Sort::Real } else { first }, args)?;
        Ok(if first.is_number() { self.number_sort(args) } else { first })
    }

    fn result_sort(&self, op: &Op, args: &[Term]) -> Result<Sort, String> {
        if !args.iter().all(|&arg| self.contains(arg)) {
            return Err("only a Boolean term can be negated".into());
        }
        let takes = |parameter: Sort, result: Sort| self.expect(parameter, args).map(|()| result);
        match (op, args.len()) {
            (Op::True, 0) | (Op::And | Op::Or, _) => takes(Sort::Bool, Sort::Bool),
            (Op::Number(_), 0) | (Op::Divide, 2) => takes(Sort::Real, Sort::Real),
            (Op::Apply(symbol), count) if count == self.signature(*symbol).parameters.len() => {
                let Signature { parameters, result } = self.signature(*symbol);
                parameters.iter().zip(args).try_for_each(|(&sort, &arg)| self.expect(sort, &[arg])).map(|()| *result)
            }
            (Op::Ite, 3) => self.expect(Sort::Bool, &args[..1]).and_then(|()| self.common_sort(&args[1..])),
            (Op::Eq, 2) | (Op::Distinct, 2..) => self.common_sort(args).map(|_| Sort::Bool),
            (Op::Le, 2) => takes(Sort::Real, Sort::Bool),
            (Op::Sum(coefficients), count) if count == coefficients.len() => {
                let integral = coefficients.iter().all(Rational::is_integer);
                takes(Sort::Real, if integral { self.number_sort(args) } else { Sort::Real })
            }
            (Op::Product, _) | (Op::Abs, 1) => takes(Sort::Real, self.number_sort(args)),
            (Op::Div | Op::Mod, 2) => takes(Sort::Int, Sort::Int),
            (Op::ToInt, 1) => takes(Sort::Real, Sort::Int),
            (_, count) => Err(format!("{count} is the wrong number of arguments")),
        }
    }
}
