//! Clauses that give a term a finite range: `t = a or t = b or ...`.

use farkas_certificates::Id;
use farkas_problem::{Op, Sort, Term, Terms};

use crate::base::question::Given;

pub struct Domain {
    pub subject: Term,
    /// Each value, with the literal which says that the subject has it.
    pub cases: Vec<(Term, Term)>,
    pub fact: Id,
}

impl Domain {
    pub fn of(terms: &Terms, (clause, fact): &Given) -> Option<Domain> {
        let is_equation = |&literal: &Term| {
            !literal.is_negated() && *terms.op(literal) == Op::Eq && terms.sort(terms.args(literal)[0]) != Sort::Bool
        };
        if clause.len() < 2 || !clause.iter().all(is_equation) {
            return None;
        }
        let is_common = |side: &&Term| clause.iter().all(|&literal| terms.args(literal).contains(side));
        let subject = *terms.args(clause[0]).iter().find(is_common)?;
        let case = |&literal: &Term| (terms.args(literal)[usize::from(terms.args(literal)[0] == subject)], literal);
        Some(Domain { subject, cases: clause.iter().map(case).collect(), fact: *fact })
    }

    pub fn given(&self) -> Given {
        (self.cases.iter().map(|case| case.1).collect(), self.fact)
    }
}
