//! The sort in which a value is printed. To the graph `2.0` and `(to_real n)` are integers, but a client that asks for
//! them expects a real.

use std::collections::HashMap;

use farkas_problem::smtlib::{Meaning, Script, Sexp};
use farkas_problem::{Sort, Term};

pub(super) fn written_sort(script: &Script, sexp: Sexp, term: Term) -> Sort {
    match script.problem.terms.sort(term) {
        Sort::Int if is_written_as_real(script, sexp) => Sort::Real,
        sort => sort,
    }
}

/// Whether a real is among the parts that give the term its sort.
fn is_written_as_real(script: &Script, root: Sexp) -> bool {
    let (mut pending, mut bound) = (vec![root], HashMap::new());
    while let Some(sexp) = pending.pop() {
        let (head, args) = (sexp.members().next().unwrap_or(sexp), sexp.members().skip(1));
        let name = head.symbol().unwrap_or(head.text());
        match (bound.remove(name), script.meaning(name), name) {
            (Some(value), ..) => pending.push(value),
            (_, Some(Meaning::Defined(definition)), _) if definition.sort == Sort::Real => return true,
            (_, Some(_), _) => {}
            (.., "/" | "to_real") => return true,
            (.., "+" | "-" | "*" | "abs" | "^" | "**") => pending.extend(args),
            (.., "ite" | "if") => pending.extend(args.skip(1)),
            (.., "!" | "as") => pending.extend(args.take(1)),
            (.., "let") => {
                let pairs = args.clone().take(1).flat_map(Sexp::members).filter_map(Sexp::exactly);
                bound.extend(pairs.filter_map(|[name, value]| Some((name.symbol()?, value))));
                pending.extend(args.skip(1));
            }
            _ if name.contains('.') => return true,
            _ => {}
        }
    }
    false
}
