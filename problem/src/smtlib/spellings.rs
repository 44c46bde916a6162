//! z3's own operators, each as a term of the standard's. A name that the script declares hides them.

use super::Sexp;
use super::term::Builder;
use crate::{Op, Rational, ReadError, Sort, Term, Terms};

const SYNONYMS: [(&str, &str); 3] = [("implies", "=>"), ("if", "ite"), ("**", "^")];
/// Each compares a sum of truths with its first index. Those that start with `pb` have a weight for each truth after it.
const COUNTS: [(&str, &str); 5] =
    [("at-most", "<="), ("at-least", ">="), ("pble", "<="), ("pbge", ">="), ("pbeq", "=")];

impl Terms {
    /// The weight if the formula holds, and else zero.
    pub(super) fn weighted(&mut self, formula: Term, weight: Term) -> Result<Term, String> {
        let [one, zero] = [Rational::ONE, Rational::ZERO].map(|number| self.number(number));
        let truth = self.limited(Op::Ite, &[formula, one, zero])?;
        self.limited(Op::Product, &[weight, truth])
    }
}

impl Builder<'_, '_> {
    /// Applies a name that the script has not declared.
    pub(super) fn apply_builtin(&mut self, head: Sexp, name: &str, args: &[Term]) -> Result<Term, ReadError> {
        let name = SYNONYMS.iter().find(|synonym| synonym.0 == name).map_or(name, |synonym| synonym.1);
        let is_count = |exponent| self.terms.as_number(exponent).is_some_and(|n| n.is_integer() && n.is_positive());
        match (name, args) {
            ("^", &[base, exponent]) if !is_count(exponent) => {
                let [one, zero] = [Rational::ONE, Rational::ZERO].map(|number| self.terms.number(number));
                if exponent != zero {
                    return self.apply_listed(head, args);
                }
                // Solvers disagree on 0^0 alone. For `**` on integers, the standard has settled it.
                let is_settled = head.text() == "**" && self.terms.sort(base) == Sort::Int;
                if is_settled {
                    return Ok(one);
                }
                let (power, is_zero) = (self.apply_listed(head, args)?, self.terms.equal(base, zero));
                self.terms.operator("ite", &[is_zero, power, one])
            }
            ("rem", &[_, divisor]) => self.terms.operator("mod", args).and_then(|modulus| {
                let (zero, negated) = (self.terms.number(Rational::ZERO), self.terms.operator("-", &[modulus])?);
                let is_positive = self.terms.le(zero, divisor);
                self.terms.operator("ite", &[is_positive, modulus, negated])
            }),
            ("+" | "-" | "*", _) if args.iter().any(|&arg| self.terms.sort(arg) == Sort::Bool) => {
                let (one, terms) = (self.terms.number(Rational::ONE), &mut *self.terms);
                let number = |&arg| if terms.sort(arg) == Sort::Bool { terms.weighted(arg, one) } else { Ok(arg) };
                args.iter().map(number).collect::<Result<Vec<Term>, _>>().and_then(|args| terms.operator(name, &args))
            }
            ("and" | "or", _) | (_, [_, ..]) if Terms::OPERATORS.contains(&name) => self.terms.operator(name, args),
            (_, []) => return self.constant(head),
            _ => return self.apply_listed(head, args),
        }
        .map_err(|cause| head.error(cause))
    }

    /// Applies `(_ NAME INDEX ...)`.
    pub(super) fn apply_indexed(&mut self, head: Sexp, name: &str, args: &[Term]) -> Result<Term, ReadError> {
        let Some(&(_, comparison)) = COUNTS.iter().find(|count| count.0 == name) else {
            return self.apply_listed(head, args);
        };
        let mut indices: Vec<Term> =
            head.members().skip(2).map(|index| self.constant(index)).collect::<Result<_, _>>()?;
        indices.extend(args.iter().filter(|_| !name.starts_with("pb")).map(|_| self.terms.number(Rational::ONE)));
        if indices.len() != args.len() + 1 {
            return Err(head.within("this is the wrong number of indices"));
        }
        let parts = args.iter().zip(&indices[1..]).map(|(&formula, &weight)| self.terms.weighted(formula, weight));
        let sum = parts.collect::<Result<Vec<Term>, _>>().and_then(|parts| self.terms.operator("+", &parts));
        sum.and_then(|sum| self.terms.operator(comparison, &[sum, indices[0]])).map_err(|cause| head.within(cause))
    }
}
