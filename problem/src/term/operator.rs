//! SMT-LIB's operators by name, for problems and certificates alike. `spec/terms.md` has the same table.

use super::{Op, Sort, Term, Terms};
use crate::{Limit, Meter, Rational};

impl Terms {
    pub const OPERATORS: [&str; 23] = [
        "not", "and", "or", "=>", "xor", "=", "distinct", "ite", "<=", "<", ">=", ">", "+", "-", "*", "/", "div",
        "mod", "abs", "to_real", "to_int", "is_int", "^",
    ];

    /// Applies one of [`Terms::OPERATORS`] to arguments from an input, within the limits.
    pub fn operator(&mut self, name: &str, args: &[Term]) -> Result<Term, String> {
        self.expand(name, args).map_err(|cause| format!("in `{}`: {cause}", crate::excerpt(name)))
    }

    /// Like [`Terms::try_build`], for arguments from an input: within the limits.
    pub fn limited(&mut self, op: Op, args: &[Term]) -> Result<Term, String> {
        let growth = self.growth(&op, args);
        Limit::Degree.admit(growth.degree.into())?;
        Limit::Digits.admit(u64::from(growth.bits) * 3 / 10)?;
        // The estimate misses denominators that multiply in a sum of numbers.
        let folds = matches!(op, Op::Sum(_)) && args.iter().all(|&arg| self.as_number(arg).is_some());
        let term = if folds {
            Meter::default().run(args.len(), || self.try_build(op, args))?
        } else {
            self.try_build(op, args)
        }?;
        Limit::Digits.admit(self.as_number(term).map_or(0, |number| number.bits().saturating_sub(1)) * 3 / 10)?;
        self.admit().map(|()| term)
    }

    fn expand(&mut self, name: &str, args: &[Term]) -> Result<Term, String> {
        let signs = |first: i64, rest: i64| {
            Op::Sum((0..args.len()).map(|place| Rational::from(if place == 0 { first } else { rest })).collect())
        };
        match (name, args) {
            ("not", &[_]) => Ok(!self.limited(Op::And, args)?),
            ("and", _) => self.limited(Op::And, args),
            ("or", _) => self.limited(Op::Or, args),
            ("=>", [premises @ .., conclusion]) if !premises.is_empty() => {
                let literals: Vec<Term> = premises.iter().map(|&premise| !premise).chain([*conclusion]).collect();
                self.limited(Op::Or, &literals)
            }
            ("xor", &[first, ref rest @ ..]) if !rest.is_empty() => {
                let first = self.limited(Op::And, &[first])?;
                rest.iter().try_fold(first, |parity, &next| Ok(!self.limited(Op::Eq, &[parity, next])?))
            }
            ("=", [_, _, ..]) => self.chain(args, |terms, a, b| terms.limited(Op::Eq, &[a, b])),
            ("<=", [_, _, ..]) => self.chain(args, |terms, a, b| terms.limited(Op::Le, &[a, b])),
            (">=", [_, _, ..]) => self.chain(args, |terms, a, b| terms.limited(Op::Le, &[b, a])),
            ("<", [_, _, ..]) => self.chain(args, |terms, a, b| Ok(!terms.limited(Op::Le, &[b, a])?)),
            (">", [_, _, ..]) => self.chain(args, |terms, a, b| Ok(!terms.limited(Op::Le, &[a, b])?)),
            ("distinct", _) => self.limited(Op::Distinct, args),
            ("ite", _) => self.limited(Op::Ite, args),
            ("+", [_, ..]) | ("to_real", [_]) => self.limited(signs(1, 1), args),
            ("-", [_]) => self.limited(signs(-1, -1), args),
            ("-", [_, ..]) => self.limited(signs(1, -1), args),
            ("*", [_, ..]) => self.limited(Op::Product, args),
            ("/" | "div", &[first, ref rest @ ..]) if !rest.is_empty() => {
                let op = if name == "/" { Op::Divide } else { Op::Div };
                rest.iter().try_fold(first, |quotient, &next| self.limited(op.clone(), &[quotient, next]))
            }
            ("mod", _) => self.limited(Op::Mod, args),
            ("abs", _) => self.limited(Op::Abs, args),
            ("to_int", _) => self.limited(Op::ToInt, args),
            ("is_int", &[value]) => {
                let floor = self.limited(Op::ToInt, args)?;
                self.limited(Op::Eq, &[floor, value])
            }
            ("^", &[base, exponent]) => self.power(base, exponent),
            _ if Terms::OPERATORS.contains(&name) => Err(format!("{} is the wrong number of arguments", args.len())),
            _ => Err("there is no such operator".into()),
        }
    }

    fn chain(
        &mut self,
        args: &[Term],
        link: fn(&mut Terms, Term, Term) -> Result<Term, String>,
    ) -> Result<Term, String> {
        let links: Vec<Term> = args.windows(2).map(|pair| link(self, pair[0], pair[1])).collect::<Result<_, _>>()?;
        self.limited(Op::And, &links)
    }

    /// Exponent 0 is refused, since solvers disagree on 0^0.
    fn power(&mut self, base: Term, exponent: Term) -> Result<Term, String> {
        let count = self.as_number(exponent).filter(|n| self.sort(exponent) == Sort::Int && n.is_positive());
        let count =
            count.ok_or("an exponent must be a positive whole number")?.numerator().as_i64().unwrap_or(i64::MAX);
        Limit::Degree.admit(count.unsigned_abs())?;
        self.limited(Op::Product, &vec![base; count as usize])
    }
}
