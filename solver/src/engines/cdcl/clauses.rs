//! Clauses in one array, and the thinning out of learned ones by glue and recent use.

use farkas_certificates::Id;

use super::{Lit, Reason, Sat};

pub type ClauseRef = u32;

/// Before its literals a clause has its length, its fact, its glue, and how many more reductions it will survive.
const HEADER: usize = 4;
const FACT: usize = 1;
const GLUE: usize = 2;
const LIVES: usize = 3;

/// Learned clauses with at most this glue are kept for good, and those up to the second a round longer after each use.
const CORE_GLUE: u32 = 2;
const MIDDLE_GLUE: u32 = 6;

#[derive(Default)]
pub(super) struct Clauses {
    words: Vec<Lit>,
    /// Those that are watched. The others are explanations, which live while they are reasons.
    pub(super) permanent: Vec<ClauseRef>,
    /// Oldest first.
    pub(super) learned: Vec<ClauseRef>,
    /// A clause that was false at level 0 when it was added.
    pub(super) false_from_start: Option<ClauseRef>,
    reductions: u64,
    next_reduction: u64,
    /// The size of the array after the last collection.
    live_words: usize,
}

impl Clauses {
    pub(super) fn store(&mut self, lits: &[Lit], fact: Id, glue: u32) -> ClauseRef {
        let clause = ClauseRef::try_from(self.words.len()).expect("fewer than 2^32 words of clauses fit in memory");
        self.words.extend([lits.len() as u32, fact as u32, glue, 1].map(Lit));
        self.words.extend_from_slice(lits);
        clause
    }

    pub(super) fn watched(&self) -> impl Iterator<Item = ClauseRef> {
        self.permanent.iter().chain(&self.learned).copied()
    }

    pub(super) fn postpone(&mut self, lits: Vec<Lit>, fact: Id) {
        self.false_from_start = Some(self.store(&lits, fact, 0));
    }

    #[inline]
    pub(super) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.words[start..start + self.words[clause as usize].code()]
    }

    #[inline]
    pub(super) fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let (start, length) = (clause as usize + HEADER, self.words[clause as usize].code());
        &mut self.words[start..start + length]
    }

    #[inline]
    pub(super) fn fact(&self, clause: ClauseRef) -> Id {
        self.words[clause as usize + FACT].0.into()
    }

    #[inline]
    pub(super) fn glue(&self, clause: ClauseRef) -> u32 {
        self.words[clause as usize + GLUE].0
    }

    /// Whether the clause may ever be deleted.
    #[inline]
    pub(super) fn is_mortal(&self, clause: ClauseRef) -> bool {
        self.glue(clause) > CORE_GLUE
    }

    /// Notes that the clause took part in a conflict, with this glue.
    pub(super) fn refresh(&mut self, clause: ClauseRef, glue: u32) {
        let glue = glue.min(self.glue(clause));
        self.words[clause as usize + GLUE] = Lit(glue);
        self.words[clause as usize + LIVES] = Lit(1 + u32::from(glue <= MIDDLE_GLUE));
    }
}

impl Sat {
    /// Stores and watches a clause. A learned one has a glue.
    pub(super) fn attach(&mut self, lits: &[Lit], fact: Id, glue: Option<u32>) -> ClauseRef {
        let clause = self.clauses.store(lits, fact, glue.unwrap_or(0));
        if glue.is_some() { &mut self.clauses.learned } else { &mut self.clauses.permanent }.push(clause);
        self.watch(clause);
        clause
    }

    /// From time to time, deletes the worse part of the learned clauses that have not been used lately.
    pub fn reduce_if_due(&mut self) {
        let clauses = &mut self.clauses;
        if self.restarts.conflicts < 1000 + clauses.next_reduction {
            // Explanations, and the clauses of scopes that have ended, fill the array too.
            if clauses.words.len() > 4 * clauses.live_words + (1 << 20) {
                self.collect();
            }
            return;
        }
        clauses.reductions += 1;
        clauses.next_reduction = self.restarts.conflicts + 400 * clauses.reductions.isqrt();
        let mut idle = Vec::new();
        for clause in std::mem::take(&mut clauses.learned) {
            let lives = &mut clauses.words[clause as usize + LIVES].0;
            let spared = *lives > 0;
            *lives -= u32::from(spared);
            if spared || !clauses.is_mortal(clause) { &mut clauses.learned } else { &mut idle }.push(clause);
        }
        idle.sort_by_key(|&clause| (clauses.glue(clause), clauses.lits(clause).len()));
        let spared = idle.len() / 4;
        let (assignments, values) = (&self.assignments, &self.values);
        let is_reason = |clause: ClauseRef| {
            clauses.lits(clause)[..2]
                .iter()
                .any(|lit| values[lit.code()] > 0 && assignments[lit.var()].reason == Reason::Clause(clause))
        };
        let kept: Vec<ClauseRef> = idle
            .iter()
            .enumerate()
            .filter(|&(rank, &clause)| rank < spared || is_reason(clause))
            .map(|(_, &clause)| clause)
            .collect();
        clauses.learned.extend(kept);
        clauses.learned.sort_unstable();
        self.collect();
    }

    /// Moves what is alive to a new array, without the clauses that are true for good, and watches it afresh.
    fn collect(&mut self) {
        let mut old = Clauses { words: std::mem::take(&mut self.clauses.words), ..Clauses::default() };
        self.work += old.words.len() / 4;
        // A clause that has moved has fact 0, and its new place where its glue was.
        let mut moved = |words: &mut Vec<Lit>, clause: ClauseRef| {
            let start = clause as usize;
            if old.fact(clause) != 0 {
                let place = Lit(words.len() as u32);
                words.extend_from_slice(&old.words[start..start + HEADER + old.lits(clause).len()]);
                (old.words[start + FACT], old.words[start + GLUE]) = (Lit(0), place);
            }
            old.glue(clause)
        };
        let mut lists = [std::mem::take(&mut self.clauses.permanent), std::mem::take(&mut self.clauses.learned)];
        lists.iter_mut().flatten().for_each(|clause| *clause = moved(&mut self.clauses.words, *clause));
        for lit in &self.trail {
            if let Reason::Clause(clause) = &mut self.assignments[lit.var()].reason {
                *clause = moved(&mut self.clauses.words, *clause);
            }
        }
        self.watches.iter_mut().for_each(Vec::clear);
        lists
            .iter_mut()
            .filter(|_| !self.has_scopes)
            .for_each(|list| list.retain(|&clause| !self.clauses.lits(clause).iter().any(|&lit| self.is_fixed(lit))));
        for binary in [true, false] {
            for &clause in lists.iter().flatten() {
                if (self.clauses.lits(clause).len() == 2) == binary {
                    self.watch(clause);
                }
            }
        }
        [self.clauses.permanent, self.clauses.learned] = lists;
        self.clauses.live_words = self.clauses.words.len();
    }
}
