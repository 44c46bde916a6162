//! Telling an observer what the CDCL core has done since it was last told.

use farkas_certificates::Id;
use rustc_hash::FxHashMap;

use crate::base::Context;
use crate::base::events::{Assigned, Event};
use crate::engines::cdcl::{ClauseRef, Lit, Reason, Sat};

/// A core that keeps a journal is plain: it neither restarts nor minimises, and no theory implies a literal.
#[derive(Default)]
pub struct Journal {
    pub(super) added: Vec<Vec<Lit>>,
    trail: Vec<(Lit, usize)>,
    watches: FxHashMap<Id, [Lit; 2]>,
}

impl Sat {
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.journal.is_some()
    }

    /// Tells the new clauses, the change of the trail, and the watches that have moved.
    #[inline]
    pub fn tell_progress(&mut self, cx: &Context) {
        if let Some(mut journal) = self.journal.take() {
            journal.added.drain(..).for_each(|lits| cx.observe(|| Event::Clause(self.terms(&lits))));
            cx.observe(|| self.trail_since(&mut journal.trail));
            cx.observe(|| self.watches_since(&mut journal.watches));
            self.journal = Some(journal);
        }
    }

    fn trail_since(&self, told: &mut Vec<(Lit, usize)>) -> Event {
        let now = self.trail.iter().map(|&lit| (lit, self.level_of(lit)));
        let kept = now.clone().zip(told.iter()).take_while(|(new, old)| new == *old).count();
        told.splice(kept.., now.skip(kept));
        let assigned = |&(lit, level): &(Lit, usize)| {
            let reason = match self.assignments[lit.var()].reason {
                Reason::Clause(clause) => self.terms(self.clauses.lits(clause)),
                _ => self.terms(&[lit][..usize::from(level == 0)]),
            };
            Assigned { literal: self.term(lit), level, reason }
        };
        Event::Trail { kept, gained: told[kept..].iter().map(assigned).collect() }
    }

    fn watches_since(&self, told: &mut FxHashMap<Id, [Lit; 2]>) -> Event {
        let has_moved = |&clause: &ClauseRef| {
            let lits = self.clauses.lits(clause);
            let pair = [lits[0].min(lits[1]), lits[0].max(lits[1])];
            told.insert(self.clauses.fact(clause), pair) != Some(pair)
        };
        let any_moved = self.clauses.watched().filter(has_moved).count() > 0;
        Event::Watches(
            self.clauses.watched().filter(|_| any_moved).map(|clause| self.terms(self.clauses.lits(clause))).collect(),
        )
    }

    #[inline]
    pub fn tell_conflict(&self, cx: &Context, conflict: ClauseRef) {
        cx.observe(|| {
            let (clause, fact) = (self.terms(self.clauses.lits(conflict)), self.clauses.fact(conflict));
            let watched = self.clauses.watched().any(|other| other == conflict);
            let from_theory = !watched && cx.proof.is_theory_lemma(fact);
            Event::Conflict { clause, from_theory, weights: cx.proof.weights(fact) }
        });
    }

    /// To be called right after [`Sat::learn`], when the asserting literal is the last on the trail.
    #[inline]
    pub fn tell_learned(&mut self, cx: &Context) {
        let Some(journal) = &mut self.journal else { return };
        let unit = journal.added.pop();
        cx.observe(|| {
            let clause = match (unit, self.trail.last().map(|lit| self.assignments[lit.var()].reason)) {
                (Some(unit), _) => self.terms(&unit),
                (None, Some(Reason::Clause(clause))) if self.refutation.is_none() => {
                    self.terms(self.clauses.lits(clause))
                }
                _ => Vec::new(),
            };
            Event::Learned { clause, level: self.level() }
        });
    }
}
