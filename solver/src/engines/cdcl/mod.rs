//! The CDCL core: the trail, and clauses that each carry the id of their fact.
//!
//! It has no search loop of its own. The one in `searches::cdcl_t` drives it, with or without theories.

mod analyze;
mod clauses;
#[path = "../../worked/hooks/cdcl.rs"]
mod hooks;
mod order;
mod propagate;
mod restart;
mod scope;

use std::ops::Not;

use farkas_certificates::Id;
use farkas_problem::Term;

use crate::base::Proof;
pub use clauses::ClauseRef;
use clauses::Clauses;
use order::Order;
use propagate::Watch;
use restart::Restarts;
pub use scope::Mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    #[inline]
    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number below twice the number of variables.
    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }

    #[inline]
    pub fn positive(var: usize) -> Lit {
        Lit(2 * var as u32)
    }
}

impl Not for Lit {
    type Output = Lit;
    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// A clause and its fact.
pub type Lemma = (Vec<Lit>, Id);

/// Tells the theories that imply literals apart.
pub type Tag = u8;

/// Says why a theory implied a literal, with a lemma whose other literals were false before. It is asked only when a
/// conflict needs the answer.
pub trait Explain {
    fn explain(&mut self, sat: &Sat, proof: &mut Proof, lit: Lit, tag: Tag) -> Lemma;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    Decision,
    Theory(Tag),
    Clause(ClauseRef),
}

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    position: u32,
    reason: Reason,
}

#[derive(Default)]
pub struct Sat {
    /// For each variable, its atom.
    atoms: Vec<Term>,
    /// For each literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    assignments: Vec<Assignment>,
    /// For each variable that is fixed at level 0, the fact of that unit clause; zero until it is recorded.
    units: Vec<Id>,
    /// How much of the trail has its unit facts.
    settled: usize,
    trail: Vec<Lit>,
    /// Where each decision level starts on the trail.
    levels: Vec<usize>,
    propagated: usize,
    /// The shortest that the trail has been since the theories last looked.
    low_water: usize,
    clauses: Clauses,
    watches: Vec<Vec<Watch>>,
    order: Order,
    restarts: Restarts,
    analysis: analyze::Scratch,
    /// What is fixed at level 0 may be taken back.
    has_scopes: bool,
    /// The fact of the empty clause, once there is one.
    pub refutation: Option<Id>,
    /// Work that is not yet reported to the budget.
    pub work: usize,
    pub journal: Option<Box<hooks::Journal>>,
}

impl Sat {
    pub fn add_variable(&mut self, atom: Term) -> Lit {
        self.atoms.push(atom);
        self.values.extend([0, 0]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.assignments.push(Assignment { level: 0, position: 0, reason: Reason::Decision });
        self.units.push(0);
        self.analysis.add_variable();
        self.order.add_variable();
        Lit::positive(self.atoms.len() - 1)
    }

    pub fn variables(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub fn term(&self, lit: Lit) -> Term {
        self.atoms[lit.var()].negated_if(lit.is_negated())
    }

    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    pub fn terms(&self, lits: &[Lit]) -> Vec<Term> {
        lits.iter().map(|&lit| self.term(lit)).collect()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.code()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.code()] < 0
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values[lit.code()] == 0
    }

    /// Whether the literal is true whatever is decided.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var()].level as usize
    }

    pub fn position_of(&self, lit: Lit) -> usize {
        self.assignments[lit.var()].position as usize
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The first literal of each level that has one.
    pub fn decisions(&self) -> impl Iterator<Item = Lit> {
        self.levels.iter().filter_map(|&start| self.trail.get(start).copied())
    }

    /// How much of the trail is unchanged since the last call.
    pub fn take_low_water(&mut self) -> usize {
        std::mem::replace(&mut self.low_water, usize::MAX).min(self.trail.len())
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Reason) {
        (self.values[lit.code()], self.values[(!lit).code()]) = (1, -1);
        self.assignments[lit.var()] =
            Assignment { level: self.levels.len() as u32, position: self.trail.len() as u32, reason };
        self.trail.push(lit);
    }

    /// Opens a level. A literal that is true already leaves it empty.
    pub fn decide(&mut self, lit: Lit) {
        self.levels.push(self.trail.len());
        if self.is_open(lit) {
            self.assign(lit, Reason::Decision);
        }
    }

    /// Assigns an open literal for a reason that a theory will give if asked.
    pub fn imply(&mut self, lit: Lit, tag: Tag) {
        self.assign(lit, Reason::Theory(tag));
    }

    /// The most active open variable, in its saved phase.
    pub fn next_decision(&mut self) -> Option<Lit> {
        if self.trail.len() == self.atoms.len() {
            return None;
        }
        let values = &self.values;
        self.order.pick(self.restarts.is_stable(), |var| values[2 * var] == 0)
    }

    /// Makes the literal the next decision.
    pub fn prefer(&mut self, lit: Lit) {
        self.order.prefer(lit);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        self.work += self.trail.len() - start;
        for lit in self.trail.drain(start..) {
            (self.values[lit.code()], self.values[(!lit).code()]) = (0, 0);
            self.order.release(lit);
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(start);
        self.low_water = self.low_water.min(start);
    }

    /// Adds a clause for good, at any time. It backtracks as far as the clause needs in order to propagate.
    pub fn add_clause(&mut self, proof: &mut Proof, mut lits: Vec<Lit>, mut fact: Id) {
        self.journal.iter_mut().for_each(|journal| journal.added.push(lits.clone()));
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.is_fixed(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        let stripped = lits.extract_if(.., |lit| self.is_fixed(!*lit) && self.units[lit.var()] != 0);
        let mut hints: Vec<Id> = stripped.map(|lit| self.units[lit.var()]).collect();
        if !hints.is_empty() {
            hints.push(fact);
            fact = proof.resolve_few(&self.terms(&lits), &hints);
        }
        lits.sort_by_key(|&lit| {
            if self.is_false(lit) { usize::MAX - self.level_of(lit) } else { usize::from(self.is_open(lit)) }
        });
        match lits[..] {
            [] => self.refutation = Some(fact),
            [unit] => {
                self.backtrack(0);
                if self.is_false(unit) {
                    return self.clauses.postpone(lits, fact);
                }
                self.units[unit.var()] = fact;
                self.assign(unit, Reason::Decision);
            }
            [first, second, ..] if self.is_fixed(!first) && self.is_fixed(!second) => self.clauses.postpone(lits, fact),
            [first, second, ..] => {
                let clause = self.attach(&lits, fact, None);
                let level = self.level_of(second);
                if self.is_false(second) && !(self.is_true(first) && self.level_of(first) <= level) {
                    let both = self.is_false(first) && self.level_of(first) == level;
                    self.backtrack(level - usize::from(both));
                    if !both {
                        self.assign(first, Reason::Clause(clause));
                    }
                }
            }
        }
    }

    /// Chooses the restarts that suit a search with theories.
    pub fn expect_theories(&mut self) {
        self.restarts.beside_theory = true;
    }

    /// From time to time, goes back to this level.
    pub fn restart_if_due(&mut self, level: usize) {
        if self.restarts.is_due() && !self.is_plain() {
            self.backtrack(level);
            self.order.forget_target_length();
        }
    }
}
