//! The assertions of an MPS or LP file, seen as the rows and bounds that its user wrote.

use farkas_problem::{Format, Label, Op, Rational, Term, Terms};

pub fn is_program(format: Format) -> bool {
    matches!(format, Format::Mps | Format::Lp)
}

pub fn is_bound(label: &Label) -> bool {
    matches!(label.part.as_deref(), Some("lower" | "upper"))
}

/// The comparison and the number in a row or a bound.
pub fn limit(terms: &Terms, literal: Term) -> Option<(&'static str, &Rational)> {
    let &[left, right] = terms.args(literal) else { return None };
    let at_most = terms.as_number(right).map(|value| (if *terms.op(literal) == Op::Eq { "=" } else { "<=" }, value));
    at_most.or_else(|| terms.as_number(left).map(|value| (">=", value)))
}
