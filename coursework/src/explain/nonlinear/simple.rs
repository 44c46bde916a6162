//! The formulas of virtual substitution, simplified for reading: constants are worked out, and the conditions on one
//! polynomial are joined.

use farkas_problem::Terms;
use farkas_solver::worked::{Formula, Signs, Sparse};

use crate::page::markup::math;
use crate::polynomial;

#[derive(Clone, PartialEq)]
pub enum Simple {
    Truth(bool),
    Atom(Sparse, Signs),
    /// A conjunction if the flag is set, or else a disjunction.
    Junction(bool, Vec<Simple>),
}

impl Simple {
    pub fn atom(poly: &Sparse, signs: Signs) -> Simple {
        let Some((_, first)) = poly.varying().next().filter(|_| signs != Signs::NONE && signs != Signs::ANY) else {
            return Simple::Truth(signs.has(poly.offset().sign()));
        };
        let scale = if first.is_negative() { -poly.integral_scale() } else { poly.integral_scale() };
        Simple::Atom(poly.scaled(&scale), signs.mirrored_if(first.is_negative()))
    }

    pub fn of(formula: &Formula) -> Simple {
        match formula {
            Formula::Atom(poly, signs) => Simple::atom(poly, *signs),
            Formula::All(parts) => Simple::join(true, parts.iter().map(Simple::of)),
            Formula::Any(parts) => Simple::join(false, parts.iter().map(Simple::of)),
        }
    }

    pub fn join(is_all: bool, parts: impl IntoIterator<Item = Simple>) -> Simple {
        let opened = |part| match part {
            Simple::Junction(kind, inner) if kind == is_all => inner,
            other => vec![other],
        };
        let mut kept: Vec<Simple> = Vec::new();
        for part in parts.into_iter().flat_map(opened).filter(|part| *part != Simple::Truth(is_all)) {
            let joined = kept.iter().enumerate().find_map(|(place, known)| match (known, &part) {
                (Simple::Atom(poly, a), Simple::Atom(other, b)) if poly == other => {
                    Some((place, Simple::atom(poly, if is_all { a.and(*b) } else { a.or(*b) })))
                }
                _ => (*known == part).then(|| (place, part.clone())),
            });
            match joined {
                Some((place, both)) => kept[place] = both,
                None => kept.push(part),
            }
        }
        match kept.len() {
            _ if kept.contains(&Simple::Truth(!is_all)) => Simple::Truth(!is_all),
            0 | 1 => kept.pop().unwrap_or(Simple::Truth(is_all)),
            _ => Simple::Junction(is_all, kept),
        }
    }

    pub fn show(&self, terms: &Terms) -> String {
        let nested = |part: &Simple| match part {
            Simple::Junction(..) => format!("({})", part.show(terms)),
            _ => part.show(terms),
        };
        match self {
            Simple::Truth(truth) => truth.to_string(),
            Simple::Atom(poly, signs) => polynomial::signed(terms, poly, *signs),
            Simple::Junction(is_all, parts) => parts
                .iter()
                .map(nested)
                .collect::<Vec<_>>()
                .join(&format!(" {} ", math(if *is_all { "∧" } else { "∨" }))),
        }
    }
}
