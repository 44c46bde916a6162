//! Virtual substitution into a formula of the problem, for judging somebody else's test candidates.

use farkas_problem::{Op, Rational, Sort, Term};
use rustc_hash::FxHashMap;

use crate::base::numbers::signs::{Candidate, Formula, Root, Signs, all};
use crate::base::numbers::sparse::Sparse;
use crate::base::{Context, Unknown};
use crate::theories::polynomial::constraint::Reader;
use crate::theories::polynomial::too_large;

/// A formula without the unknown that holds exactly if the given one does: at minus infinity if there is no place, and
/// otherwise at the value of a variable, or with the flag just after it.
pub fn holds_near(
    cx: &mut Context,
    formula: Term,
    unknown: Term,
    place: Option<(Term, bool)>,
) -> Result<Term, Unknown> {
    let candidate = place.map_or(Candidate::MinusInfinity, |(variable, after)| {
        let (a, c, d) = (Sparse::unknown(variable), Sparse::default(), Rational::ONE.into());
        let root = Root { a, b: 0, c, d, guard: all([]) };
        if after { Candidate::After(root) } else { Candidate::At(root) }
    });
    let (mut reader, mut images) = (Reader::default(), FxHashMap::<Term, Term>::default());
    for term in cx.terms.reachable([formula]) {
        let (op, args) = (cx.terms.op(term).clone(), cx.terms.args(term).to_vec());
        let image = |arg: &Term| images.get(&arg.atom()).map(|image| image.negated_if(arg.is_negated()));
        if term != unknown && args.iter().all(|arg| image(arg).is_none()) {
            continue;
        }
        let new = match op {
            _ if term == unknown || matches!(op, Op::Sum(_) | Op::Product) => term,
            Op::Le | Op::Eq if cx.terms.sort(args[0]).is_number() => {
                let constraint =
                    reader.literal(term, cx.terms, cx.budget)?.ok_or_else(|| Unknown::GaveUp(too_large()))?;
                write(cx, &candidate.substitute(&constraint.poly, constraint.sign.into(), unknown, cx.budget)?)
            }
            _ if args.iter().all(|&arg| cx.terms.sort(arg) == Sort::Bool) && cx.terms.sort(term) == Sort::Bool => {
                cx.terms.build(op, &args.iter().map(|arg| image(arg).unwrap_or(*arg)).collect::<Vec<_>>())
            }
            _ => return Err(Unknown::GaveUp("the variable stands in something other than a polynomial".into())),
        };
        images.insert(term, new);
    }
    Ok(images.get(&formula.atom()).map_or(formula, |image| image.negated_if(formula.is_negated())))
}

fn write(cx: &mut Context, formula: &Formula) -> Term {
    match formula {
        Formula::Atom(poly, signs) if poly.degree() == 0 || *signs == Signs::NONE => {
            Term::FALSE.negated_if(signs.has(poly.offset().sign()))
        }
        Formula::Atom(poly, signs) => {
            let (poly, sign) = signs.on(poly);
            cx.literal(&poly, sign)
        }
        Formula::All(parts) | Formula::Any(parts) => {
            let parts: Vec<Term> = parts.iter().map(|part| write(cx, part)).collect();
            if matches!(formula, Formula::All(_)) { cx.terms.and(&parts) } else { cx.terms.or(&parts) }
        }
    }
}
