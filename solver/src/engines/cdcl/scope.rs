//! Going back to an earlier state at level 0. What was added since goes, but what was learned since stays if it neither
//! mentions a new variable nor rests on a new assertion.

use farkas_certificates::Id;

use super::{Lit, Reason, Sat};
use crate::base::Proof;

#[derive(Clone, Copy)]
pub struct Mark {
    pub variables: usize,
    pub trail: usize,
    pub(super) permanent: usize,
    pub(super) last_fact: Id,
}

impl Sat {
    /// To be taken at level 0, when all is propagated and settled.
    pub fn mark(&mut self, proof: &Proof) -> Mark {
        self.has_scopes = true;
        Mark {
            variables: self.variables(),
            trail: self.trail.len(),
            permanent: self.clauses.permanent.len(),
            last_fact: proof.last(),
        }
    }

    /// Goes back from level 0 to a mark. `lasts` tells the facts that are still true there.
    pub fn restore(&mut self, mark: Mark, lasts: impl Fn(Id) -> bool) {
        let mut units = Vec::new();
        for lit in self.trail.drain(mark.trail..) {
            (self.values[lit.code()], self.values[(!lit).code()]) = (0, 0);
            let fact = std::mem::take(&mut self.units[lit.var()]);
            if lit.var() < mark.variables {
                self.order.release(lit);
                units.extend((fact != 0 && lasts(fact)).then_some((lit, fact)));
            }
        }
        (self.propagated, self.settled, self.low_water) = (mark.trail, mark.trail, usize::MAX);
        self.refutation = self.refutation.filter(|&fact| lasts(fact));
        self.remove_clauses(mark, &lasts);
        self.atoms.truncate(mark.variables);
        self.assignments.truncate(mark.variables);
        self.units.truncate(mark.variables);
        self.values.truncate(2 * mark.variables);
        self.watches.truncate(2 * mark.variables);
        self.analysis.truncate(mark.variables);
        self.order.truncate(mark.variables);
        for (lit, fact) in units {
            self.units[lit.var()] = fact;
            self.assign(lit, Reason::Decision);
        }
    }

    fn remove_clauses(&mut self, mark: Mark, lasts: impl Fn(Id) -> bool) {
        let clauses = &mut self.clauses;
        clauses.false_from_start = None;
        let mut gone = clauses.permanent.split_off(mark.permanent);
        let old = clauses.learned.partition_point(|&clause| clauses.fact(clause) <= mark.last_fact);
        for clause in clauses.learned.split_off(old) {
            let stays =
                clauses.lits(clause).iter().all(|lit| lit.var() < mark.variables) && lasts(clauses.fact(clause));
            if stays { &mut clauses.learned } else { &mut gone }.push(clause);
        }
        gone.sort_unstable();
        let watched = gone.iter().flat_map(|&clause| &clauses.lits(clause)[..2]);
        let mut watched: Vec<Lit> = watched.copied().filter(|lit| lit.var() < mark.variables).collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches[lit.code()]
                .retain(|watch| watch.clause() < gone[0] || gone.binary_search(&watch.clause()).is_err());
        }
    }

    /// Every fact that the core may still cite.
    pub fn facts(&self) -> impl Iterator<Item = Id> {
        let reasons = self.trail.iter().filter_map(|lit| match self.assignments[lit.var()].reason {
            Reason::Clause(clause) => Some(clause),
            _ => None,
        });
        let clauses = self.clauses.watched().chain(reasons).chain(self.clauses.false_from_start);
        let units = self.trail.iter().map(|lit| self.units[lit.var()]).filter(|&fact| fact != 0);
        clauses.map(|clause| self.clauses.fact(clause)).chain(units).chain(self.refutation)
    }
}
