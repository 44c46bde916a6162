//! Evaluating terms in a model.

use std::cmp::Ordering;

use farkas_certificates::{Model, Moving, Quotient, Value};
use farkas_problem::{Meter, Op, Rational, Sort, Symbol, Term, Terms, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refusal;
use super::nonlinear::Algebraics;
use super::numbers::{Numbers, Rationals};

/// The values of terms in a model, as the checker computes them.
pub fn evaluate(terms: &Terms, model: &Model, roots: &[Term]) -> Result<Vec<Value>, Refusal> {
    let work = || match Algebraics::of(model)? {
        Some(numbers) => Values::of(terms, model, numbers)?.list(terms, roots),
        None => Values::of(terms, model, Rationals)?.list(terms, roots),
    };
    Meter::default().run(model.size(), work).map_err(Refusal::Incomplete)?
}

/// Whatever has a value. The first three are the entries of a model; a variable is a function without points.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Point(Symbol, Vec<Moving>),
    Otherwise(Symbol),
    ByZero(Quotient, Moving),
    Term(Term),
    Assertion(u32),
}

pub(super) fn find_symbol(terms: &Terms, name: &str, is_function: bool) -> Result<Symbol, Refusal> {
    let symbol = terms.find_symbol(name).filter(|&symbol| terms.signature(symbol).parameters.is_empty() != is_function);
    let kind = if is_function { "function" } else { "variable" };
    symbol.ok_or_else(|| format!("the problem has no {kind} `{}`", excerpt(name)).into())
}

pub(super) fn expect_sort(terms: &Terms, name: &str, value: &Moving, sort: Sort) -> Result<(), Refusal> {
    let numbers = match (value, sort) {
        (Moving::Fixed(Value::Bool(_)), Sort::Bool) | (Moving::Fixed(Value::Algebraic(_)), Sort::Real) => return Ok(()),
        (Moving::Fixed(Value::Bool(truth)), _) => Err(truth.to_string()),
        (Moving::Fixed(Value::Algebraic(_)), _) => Err("written as a root".into()),
        (Moving::Fixed(Value::Number(number)), _) => Ok(std::slice::from_ref(number)),
        (Moving::Along(_), Sort::Bool) => Err("a polynomial".into()),
        (Moving::Along(coefficients), _) => Ok(&coefficients[..]),
    };
    let fits = |number: &&Rational| sort == Sort::Real || (sort != Sort::Bool && number.is_integer());
    let wrong = numbers.map_or_else(Some, |numbers| Some(excerpt(&numbers.iter().find(|n| !fits(n))?.to_string())));
    let Some(shown) = wrong else { return Ok(()) };
    Err(format!("`{}` has sort {}, so its value cannot be {shown}", excerpt(name), terms.sort_name(sort)).into())
}

fn quotient_of(op: &Op) -> Option<Quotient> {
    let all = [(Op::Divide, Quotient::Divide), (Op::Div, Quotient::Div), (Op::Mod, Quotient::Mod)];
    all.iter().find(|entry| entry.0 == *op).map(|entry| entry.1)
}

/// A model, and the values of some terms in it. False is 0 and true is 1, so that `=`, `distinct` and `ite` need one case.
pub(super) struct Values<N: Numbers> {
    pub numbers: N,
    /// Each has the right sort. Arguments are listed under their keys, however the model spells them.
    pub entries: FxHashMap<Key, Moving>,
    truths: [N::Number; 2],
    /// Of each Boolean node that has a value, the literal that is true.
    holds: FxHashSet<Term>,
    known: FxHashMap<Term, N::Number>,
}

impl<N: Numbers> Values<N> {
    pub fn of<V: Clone + Into<Moving>>(terms: &Terms, model: &Model<V>, numbers: N) -> Result<Values<N>, Refusal> {
        let mut entries = FxHashMap::default();
        let mut enter = |key: Key, name: &str, value: &V, sort: Sort| {
            let value = value.clone().into();
            expect_sort(terms, name, &value, sort)?;
            let twice = |_| Err(Refusal::from(format!("the model gives `{}` two values", excerpt(name))));
            entries.insert(key, value).map_or(Ok(()), twice)
        };
        let key = |value: &V| match value.clone().into() {
            truth @ Moving::Fixed(Value::Bool(_)) => Ok::<_, Refusal>(truth),
            number => Ok(numbers.key(&numbers.read(&number)?)?.unwrap_or(number)),
        };
        for (name, value) in &model.values.0 {
            let symbol = find_symbol(terms, name, false)?;
            enter(Key::Otherwise(symbol), name, value, terms.signature(symbol).result)?;
        }
        for function in &model.functions {
            let (name, symbol) = (&function.name, find_symbol(terms, &function.name, true)?);
            let sort = terms.signature(symbol).result;
            enter(Key::Otherwise(symbol), name, &function.otherwise, sort)?;
            for (args, value) in &function.points {
                enter(Key::Point(symbol, args.iter().map(key).collect::<Result<_, _>>()?), name, value, sort)?;
            }
        }
        for entry in &model.by_zero {
            let sort = if entry.op == Quotient::Divide { Sort::Real } else { Sort::Int };
            enter(Key::ByZero(entry.op, key(&entry.numerator)?), "a quotient by zero", &entry.value, sort)?;
        }
        let truths = [Rational::ZERO, Rational::ONE].map(|truth| numbers.constant(&truth));
        Ok(Values { numbers, entries, truths, holds: FxHashSet::default(), known: FxHashMap::default() })
    }

    pub fn is_rational(&self) -> bool {
        !self.entries.values().any(|value| matches!(value, Moving::Fixed(Value::Algebraic(_))))
    }

    /// Evaluates the roots, and returns the nodes that had no value yet.
    pub fn extend(&mut self, terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Result<Vec<Term>, Refusal> {
        let new = terms
            .reachable_until(roots, |term| self.truth(term) || self.truth(!term) || self.known.contains_key(&term));
        for &term in &new {
            if terms.sort(term) == Sort::Bool {
                self.holds.insert(term.negated_if(!self.compute_truth(terms, term)?));
            } else {
                self.known.insert(term, self.compute_number(terms, term)?);
            }
        }
        Ok(new)
    }

    pub fn discard(&mut self, term: Term) {
        _ = (self.holds.remove(&term), self.holds.remove(&!term), self.known.remove(&term));
    }

    pub fn truth(&self, literal: Term) -> bool {
        self.holds.contains(&literal)
    }

    pub fn number(&self, term: Term) -> &N::Number {
        self.known.get(&term).unwrap_or_else(|| &self.truths[usize::from(self.truth(term))])
    }

    pub fn value(&self, term: Term) -> Result<Value, Refusal> {
        let Some(number) = self.known.get(&term) else { return Ok(Value::Bool(self.truth(term))) };
        self.numbers.rational(number).map(Value::Number)
    }

    /// An irrational value is given as the model writes it.
    fn list(mut self, terms: &Terms, roots: &[Term]) -> Result<Vec<Value>, Refusal> {
        self.extend(terms, roots.iter().copied())?;
        let written =
            |root, cause| if let Some(Moving::Fixed(value)) = self.key(root)? { Ok(value) } else { Err(cause) };
        roots.iter().map(|&root| self.value(root).or_else(|cause| written(root, cause))).collect()
    }

    fn key(&self, term: Term) -> Result<Option<Moving>, Refusal> {
        self.known.get(&term).map_or(Ok(Some(Value::Bool(self.truth(term)).into())), |number| self.numbers.key(number))
    }

    /// The entries that give a node its value: the first of them that the model has.
    pub fn keys(&self, terms: &Terms, term: Term) -> Result<[Option<Key>; 2], Refusal> {
        Ok(match (terms.op(term), quotient_of(terms.op(term)), terms.args(term)) {
            (&Op::Apply(symbol), _, args) => {
                if let Some(theory) = terms.outside(symbol) {
                    return Err(Refusal::Incomplete(format!(
                        "no model can be checked for {theory}, which are set aside"
                    )));
                }
                let point: Option<Vec<Moving>> = args.iter().map(|&arg| self.key(arg)).collect::<Result<_, _>>()?;
                [
                    point.filter(|point| !point.is_empty()).map(|point| Key::Point(symbol, point)),
                    Some(Key::Otherwise(symbol)),
                ]
            }
            (_, Some(op), &[a, b]) if self.sign(self.number(b)).is_eq() => {
                [self.key(a)?.map(|a| Key::ByZero(op, a)), None]
            }
            _ => [None, None],
        })
    }

    fn look_up(&self, terms: &Terms, term: Term) -> Result<Option<&Moving>, Refusal> {
        Ok(self.keys(terms, term)?.iter().flatten().find_map(|key| self.entries.get(key)))
    }

    fn compute_truth(&self, terms: &Terms, term: Term) -> Result<bool, Refusal> {
        let (args, compare) =
            (terms.args(term), |a: Term, b: Term| self.numbers.compare(self.number(a), self.number(b)));
        Ok(match terms.op(term) {
            Op::True | Op::And => args.iter().all(|&arg| self.truth(arg)),
            Op::Or => args.iter().any(|&arg| self.truth(arg)),
            Op::Ite => self.truth(args[if self.truth(args[0]) { 1 } else { 2 }]),
            Op::Le => compare(args[0], args[1]).is_le(),
            Op::Eq => compare(args[0], args[1]).is_eq(),
            Op::Distinct => {
                let mut sorted = args.to_vec();
                sorted.sort_by(|&a, &b| compare(a, b));
                sorted.windows(2).all(|pair| compare(pair[0], pair[1]).is_ne())
            }
            Op::Apply(_) => self.look_up(terms, term)? == Some(&Value::Bool(true).into()),
            op => unreachable!("{op:?} is not Boolean"),
        })
    }

    fn compute_number(&self, terms: &Terms, term: Term) -> Result<N::Number, Refusal> {
        let (numbers, args) = (&self.numbers, terms.args(term));
        let arg = |index: usize| self.number(args[index]);
        match terms.op(term) {
            Op::Number(value) => Ok(numbers.constant(value)),
            Op::Ite => Ok(arg(if self.truth(args[0]) { 1 } else { 2 }).clone()),
            Op::Sum(coefficients) => Ok(numbers.sum(coefficients.iter().zip((0..args.len()).map(arg)))),
            Op::Product => {
                (1..args.len()).try_fold(arg(0).clone(), |product, next| numbers.product(&product, arg(next)))
            }
            Op::Abs => Ok(self.signed(self.sign(arg(0)), arg(0))),
            Op::ToInt => numbers.floor(arg(0)),
            op @ (Op::Divide | Op::Div | Op::Mod) if self.sign(arg(1)).is_ne() => self.quotient(op, arg(0), arg(1)),
            // The model chooses the values of symbols and of quotients by zero. What it leaves out is zero.
            Op::Apply(_) | Op::Divide | Op::Div | Op::Mod => {
                self.look_up(terms, term)?.map_or(Ok(self.truths[0].clone()), |value| numbers.read(value))
            }
            op => unreachable!("{op:?} is Boolean"),
        }
    }

    fn sign(&self, number: &N::Number) -> Ordering {
        self.numbers.compare(number, &self.truths[0])
    }

    fn signed(&self, sign: Ordering, number: &N::Number) -> N::Number {
        self.numbers.sum([(&Rational::from(sign as i64), number)].into_iter())
    }

    /// As SMT-LIB has it: the remainder is never negative.
    fn quotient(&self, op: &Op, a: &N::Number, b: &N::Number) -> Result<N::Number, Refusal> {
        let (numbers, sign) = (&self.numbers, self.sign(b));
        let ratio = numbers.product(a, &numbers.inverse(b)?)?;
        if *op == Op::Divide {
            return Ok(ratio);
        }
        let whole = self.signed(sign, &numbers.floor(&self.signed(sign, &ratio))?);
        if *op == Op::Div {
            return Ok(whole);
        }
        Ok(numbers.sum([(&Rational::ONE, a), (&-Rational::ONE, &numbers.product(b, &whole)?)].into_iter()))
    }
}
