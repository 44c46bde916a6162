//! The claim `sat_after`: only what is read from a changed entry of the model is evaluated again. See `spec/dialogues.md`.

use farkas_certificates::Model;
use farkas_problem::{Problem, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Key, Values};
use super::numbers::Rationals;
use super::{Kernel, Refusal};

pub(super) struct LastModel {
    values: Values<Rationals>,
    /// Each known value and each watched assertion is listed under all that it was read from.
    readers: FxHashMap<Key, FxHashSet<Key>>,
}

impl Kernel {
    /// Keeps the model of a `sat` claim. Nothing is evaluated until it is changed, which most never are.
    pub(super) fn remember(&mut self, terms: &Terms, model: &Model) {
        let values = Values::of(terms, model, Rationals).ok().filter(|values| values.is_rational());
        self.last_model = values.map(|values| LastModel { values, readers: FxHashMap::default() });
        self.stack.watched = 0;
    }

    /// The model is taken out meanwhile, so that one which is refused or half changed is never built upon.
    pub(super) fn change(&mut self, problem: &Problem, changes: &Model) -> Result<(), Refusal> {
        let (terms, last) = (&problem.terms, self.last_model.take());
        let changes = Values::of(terms, changes, Rationals)?;
        let last = last.filter(|_| changes.is_rational());
        let LastModel { mut values, mut readers } =
            last.ok_or("this needs an earlier `sat`, and rational numbers in both")?;
        let changed = changes
            .entries
            .into_iter()
            .filter(|(key, new)| values.entries.insert(key.clone(), new.clone()).as_ref() != Some(new));
        let mut stale: Vec<Key> = changed.map(|entry| entry.0).collect();
        let mut open = self.stack.in_force[self.stack.watched..].to_vec();
        while let Some(key) = stale.pop() {
            stale.extend(readers.remove(&key).into_iter().flatten());
            match key {
                Key::Term(term) => values.discard(term),
                Key::Assertion(index) => open.push(index),
                _ => {}
            }
        }
        open.retain(|&index| problem.assertions[index as usize].queries.contains(&(self.query as u32)));
        open.sort_unstable();
        open.dedup();
        let mut note = |source: Key, reader: Key| readers.entry(source).or_default().insert(reader);
        for term in self.satisfy(problem, &mut values, &open)? {
            let args = terms.args(term).iter().map(|arg| Key::Term(arg.atom()));
            args.chain(values.keys(terms, term)?.into_iter().flatten())
                .for_each(|source| _ = note(source, Key::Term(term)));
        }
        for index in open {
            let clause = problem.assertions[index as usize].clause.iter();
            clause.for_each(|literal| _ = note(Key::Term(literal.atom()), Key::Assertion(index)));
        }
        (self.last_model, self.stack.watched) = (Some(LastModel { values, readers }), self.stack.in_force.len());
        Ok(())
    }
}
