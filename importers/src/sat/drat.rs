//! DRAT, forwards: the proof is replayed without checks until unit propagation alone finds a conflict.

use std::io::BufRead;

use farkas_problem::Term;
use rustc_hash::FxHashMap;

use super::frat::{self, Change, Originals};
use super::propagate::{Clause, Formula, Literal, State};
use super::records::Records;
use super::{Fresh, backward};
use crate::{Failure, Result, Target, counted};

/// A clause of the problem or of the proof.
pub(super) struct Entry {
    pub clause: Clause,
    /// The first literal as written, on which the clause may be RAT.
    pub pivot: Literal,
    /// The length of the trail before the clause came.
    pub trail: u32,
    /// The line in a text, or the position of the record in a binary file.
    pub place: usize,
    /// The previous clause with the same hash that is still in the formula.
    twin: Option<u32>,
}

/// The proof up to its first conflict.
#[derive(Default)]
pub(super) struct Replay {
    pub formula: Formula,
    /// By number: first the problem's clauses, then the lemmas.
    pub entries: Vec<Entry>,
    /// Each deleted clause, with the number of entries before its deletion.
    pub deletions: Vec<(Clause, u32)>,
    /// For each variable, its term.
    pub variables: Vec<Term>,
    pub binary: bool,
    conflict: Option<Clause>,
    /// For each hash, the newest clause that has it.
    by_hash: FxHashMap<u64, u32>,
    /// The clause in hand, and for each literal whether it is in there.
    literals: Vec<Literal>,
    in_hand: Vec<bool>,
    unmatched: usize,
}

pub(crate) fn import(input: impl BufRead, binary: bool, is_frat: bool, target: &mut Target) -> Result<()> {
    let mut replay = Replay { binary, ..Replay::default() };
    for assertion in &target.problem().assertions {
        if replay.conflict.is_none() {
            replay.take(&assertion.clause);
            replay.add(0)?;
        }
    }
    let mut records = Records::new(input, binary);
    let originals = is_frat.then(|| Originals::of(target.problem()));
    replay.read(&mut records, originals, target).map_err(|failure| failure.at(records.line()))?;
    let conflict = replay.conflict.ok_or("the proof ends, and unit propagation finds no conflict")?;
    if replay.unmatched > 0 {
        target
            .note(format!("ignored {} of a clause that is not in the formula", counted(replay.unmatched, "deletion")));
    }
    replay.by_hash = FxHashMap::default();
    backward::elaborate(replay, conflict, target)
}

fn step(records: &mut Records<impl BufRead>, numbers: &mut Vec<i64>) -> Result<Change> {
    let change = if records.tag(b'd')? { Change::Delete } else { records.addition().map(|()| Change::Add)? };
    records.list(numbers).map(|()| change)
}

impl Replay {
    /// Reads to the end even after the conflict, so that a malformed file is never valid. FRAT has originals.
    fn read(
        &mut self,
        records: &mut Records<impl BufRead>,
        originals: Option<Originals>,
        target: &mut Target,
    ) -> Result<()> {
        let (mut fresh, mut numbers, mut clause) = (Fresh::default(), Vec::new(), Vec::new());
        let mut count = 0;
        while records.peek()?.is_some() {
            count += 1;
            let place = if self.binary { count } else { records.line() };
            let read =
                if originals.is_some() { frat::step(records, &mut numbers) } else { step(records, &mut numbers) };
            let change = read.map_err(|failure| self.blame(failure, place))?;
            target.budget.spend(numbers.len() + std::mem::take(&mut self.formula.work))?;
            if matches!((&change, self.conflict), (Change::Nothing, _) | (Change::Add | Change::Delete, Some(_))) {
                continue;
            }
            clause.clear();
            for &number in &numbers {
                clause.push(fresh.literal(number, target)?);
            }
            self.take(&clause);
            if let Change::Original = change {
                if originals.as_ref().is_some_and(|originals| !originals.has(&clause)) {
                    return Err(self.blame("the problem does not have this original clause".into(), place));
                }
            } else if let Change::Delete = change {
                self.delete();
            } else if clause.is_empty() {
                return Err(self.blame("the empty clause does not follow by unit propagation".into(), place));
            } else {
                self.add(place)?;
            }
        }
        Ok(())
    }

    pub fn blame(&self, failure: Failure, place: usize) -> Failure {
        if self.binary { failure.in_step(place) } else { failure.at(place) }
    }

    /// Takes a clause in hand, without repeated literals.
    fn take(&mut self, clause: &[Term]) {
        self.literals.drain(..).for_each(|literal| self.in_hand[literal as usize] = false);
        for &literal in clause {
            if literal.index() >= self.variables.len() {
                self.variables.resize(literal.index() + 1, Term::TRUE);
                self.in_hand.resize(2 * self.variables.len(), false);
                self.formula.grow(self.variables.len());
            }
            self.variables[literal.index()] = literal.atom();
            if !std::mem::replace(&mut self.in_hand[literal.code()], true) {
                self.literals.push(literal.code() as Literal);
            }
        }
    }

    /// The same in every order of the literals.
    fn hash(&self) -> u64 {
        let mix = |literal: Literal| {
            let spread = u64::from(literal).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (spread ^ (spread >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        self.literals.iter().fold(0, |hash, &literal| hash.wrapping_add(mix(literal)))
    }

    fn add(&mut self, place: usize) -> Result<()> {
        let number = self.entries.len() as u32;
        let clause = self.formula.store(&self.literals, number);
        let clause = clause.ok_or_else(|| Failure::incomplete("the proof has more than 2^32 literals; use LRAT"))?;
        let twin = self.by_hash.insert(self.hash(), number);
        let (pivot, trail) = (self.literals.first().copied().unwrap_or(0), self.formula.trail.len() as u32);
        self.entries.push(Entry { clause, pivot, trail, place, twin });
        self.formula.attach(clause);
        let mut open =
            self.formula.literals(clause).iter().take(2).filter(|&&literal| self.formula.value(literal) >= 0);
        match (open.next().copied(), open.next()) {
            (None, _) => self.conflict = Some(clause),
            (Some(unit), None) if self.formula.value(unit) == 0 => {
                self.formula.assign(unit, clause);
                self.conflict = self.formula.propagate();
            }
            _ => {}
        }
        Ok(())
    }

    /// A unit that a deleted clause gave stays, as every solver assumes.
    fn delete(&mut self) {
        let hash = self.hash();
        let (mut newer, mut next): (Option<u32>, _) = (None, self.by_hash.get(&hash).copied());
        while let Some(number) = next {
            let Entry { clause, twin, .. } = self.entries[number as usize];
            let literals = self.formula.literals(clause);
            if literals.len() == self.literals.len() && literals.iter().all(|&literal| self.in_hand[literal as usize]) {
                let gave =
                    |&literal: &Literal| self.formula.value(literal) > 0 && self.formula.origin(literal).0 == clause;
                if literals.iter().take(2).any(gave) {
                    return;
                }
                match (newer, twin) {
                    (Some(newer), _) => self.entries[newer as usize].twin = twin,
                    (None, Some(twin)) => drop(self.by_hash.insert(hash, twin)),
                    (None, None) => drop(self.by_hash.remove(&hash)),
                }
                self.formula.set(clause, State::Absent);
                return self.deletions.push((clause, self.entries.len() as u32));
            }
            (newer, next) = (next, twin);
        }
        self.unmatched += 1;
    }
}
