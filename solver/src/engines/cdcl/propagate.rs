//! Unit propagation with two watched literals, and a blocker that spares most looks at the clause.

use super::{ClauseRef, Lit, Reason, Sat};

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause; in a binary clause, the other one.
    blocker: Lit,
    /// Twice the clause, plus one if it is binary.
    tagged: u32,
}

impl Watch {
    #[inline]
    pub fn clause(self) -> ClauseRef {
        self.tagged / 2
    }
}

impl Sat {
    /// Watches the first two literals.
    pub(super) fn watch(&mut self, clause: ClauseRef) {
        let lits = self.clauses.lits(clause);
        let tagged = 2 * clause + u32::from(lits.len() == 2);
        self.watches[lits[0].code()].push(Watch { blocker: lits[1], tagged });
        self.watches[lits[1].code()].push(Watch { blocker: lits[0], tagged });
    }

    /// Returns a clause that is false, if one turns up.
    pub fn propagate(&mut self) -> Option<ClauseRef> {
        if let Some(conflict) = self.clauses.false_from_start.take() {
            return Some(conflict);
        }
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).code()]);
            self.work += 4 + watches.len();
            let conflict = self.visit(!lit, &mut watches);
            self.watches[(!lit).code()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Visits the clauses that watch a literal which has become false.
    #[inline]
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> Option<ClauseRef> {
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if self.is_true(watch.blocker) {
                continue;
            }
            let (clause, mut other) = (watch.clause(), watch.blocker);
            if watch.tagged % 2 == 0 {
                let lits = self.clauses.lits_mut(clause);
                other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                watches[kept - 1].blocker = other;
                if self.values[other.code()] > 0 {
                    continue;
                }
                if let Some(offset) = lits[2..].iter().position(|lit| self.values[lit.code()] >= 0) {
                    let found = lits[2 + offset];
                    if self.values[found.code()] > 0 {
                        watches[kept - 1].blocker = found;
                    } else {
                        (lits[0], lits[1], lits[2 + offset]) = (other, found, falsified);
                        self.watches[found.code()].push(Watch { blocker: other, ..watch });
                        kept -= 1;
                    }
                    continue;
                }
            }
            if self.is_false(other) {
                conflict = Some(clause);
                break;
            }
            self.assign(other, Reason::Clause(clause));
        }
        watches.drain(kept..next);
        conflict
    }
}
