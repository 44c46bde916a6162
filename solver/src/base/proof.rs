//! The log of a search. Steps are recorded as they are found, and only those that the answer uses are handed on.

use farkas_certificates::{Claim, Combination, Id, Input, Step};
use farkas_problem::{Rational, Term};

/// Facts are numbered from 1, in the order of their recording.
#[derive(Default)]
pub struct Proof {
    entries: Vec<Entry>,
    kept: Vec<Id>,
}

enum Entry {
    /// The commonest step by far, at half the size.
    Resolve(Box<[Term]>, Box<[u32]>),
    /// A tightened Farkas sum over the clause's own literals, with small integer weights.
    Lemma(Box<[Term]>, Box<[i32]>),
    Input(usize),
    /// A fact that the checker already holds under this id.
    External(Id),
    Step(Box<Step>),
}

/// Facts are deleted in groups of at least this many.
const DELETION_BATCH: usize = 256;

impl Proof {
    fn push(&mut self, entry: Entry) -> Id {
        self.entries.push(entry);
        self.entries.len() as Id
    }

    /// Records any step that concludes a fact, whatever id it carries, and returns the id of the fact.
    pub fn add(&mut self, step: Step) -> Id {
        self.push(Entry::Step(Box::new(step)))
    }

    /// Cites the assertion with this index.
    pub fn input(&mut self, index: usize) -> Id {
        self.push(Entry::Input(index))
    }

    /// Stands for a fact that the checker holds already.
    pub fn external(&mut self, id: Id) -> Id {
        self.push(Entry::External(id))
    }

    pub fn resolve(&mut self, clause: impl Into<Box<[Term]>>, hints: impl IntoIterator<Item = Id>) -> Id {
        let hints =
            hints.into_iter().map(|id| u32::try_from(id).expect("fewer than 2^32 steps fit in memory")).collect();
        self.push(Entry::Resolve(clause.into(), hints))
    }

    pub fn farkas(&mut self, combination: Combination) -> Id {
        self.add(Step::Farkas(Box::new(combination)))
    }

    /// Records that the negated literals, tightened and with these weights, add up to a contradiction.
    pub fn lemma(&mut self, clause: Vec<Term>, weights: Vec<Rational>) -> Id {
        let small =
            |weight: &Rational| i32::try_from(weight.numerator().as_i64().filter(|_| weight.is_integer())?).ok();
        match weights.iter().map(small).collect() {
            Some(weights) => self.push(Entry::Lemma(clause.into(), weights)),
            None => self.farkas(Combination { clause, weights, tighten: true, ..Combination::default() }),
        }
    }

    /// Whether a fact holds in a theory, whatever the problem says.
    pub(crate) fn is_theory_lemma(&self, fact: Id) -> bool {
        match &self.entries[fact as usize - 1] {
            Entry::Step(step) => !matches!(**step, Step::Unfold { .. } | Step::Input(_)),
            entry => matches!(entry, Entry::Lemma(..)),
        }
    }

    /// The multipliers of the negated literals of a fact, if it is a Farkas sum.
    pub(crate) fn weights(&self, fact: Id) -> Vec<Rational> {
        match &self.entries[fact as usize - 1] {
            Entry::Lemma(_, weights) => weights.iter().map(|&weight| i64::from(weight).into()).collect(),
            Entry::Step(step) => {
                if let Step::Farkas(sum) = &**step {
                    sum.weights.clone()
                } else {
                    Vec::new()
                }
            }
            _ => Vec::new(),
        }
    }

    /// Keeps a fact that later steps use without citing it: a bound that pays for what does not cancel.
    pub fn keep(&mut self, id: Id) {
        self.kept.push(id);
    }

    /// The section of a certificate that ends in this claim.
    pub fn conclude(self, claim: Claim) -> impl Iterator<Item = Step> + Send {
        self.trimmed(claim.into(), 1, false)
    }

    /// The steps that prove a recorded fact, with ids from `first` on. The last one concludes that fact, and all the
    /// others that they cite are deleted after it. There are none if the fact is an external one.
    pub fn prove(self, fact: Id, first: Id) -> impl Iterator<Item = Step> + Send {
        let steps = self.trimmed(Claim::Unsat { fact }.into(), first, true);
        steps.filter(|step| !matches!(step, Step::Claim(_)))
    }

    /// For each entry, the position of the last one that cites it, or zero if the last step does not need it.
    fn last_uses(&mut self) -> Vec<u32> {
        let mut last_use = vec![0; self.entries.len() + 1];
        last_use[self.entries.len()] = u32::MAX;
        let mut pays = false;
        for position in (1..=self.entries.len()).rev() {
            if pays && last_use[position] == 0 && self.kept.binary_search(&(position as Id)).is_ok() {
                last_use[position] = position as u32;
            }
            if last_use[position] != 0 {
                let mut mark = |id: usize| last_use[id] = last_use[id].max(position as u32);
                match &mut self.entries[position - 1] {
                    Entry::Resolve(_, hints) => hints.iter().for_each(|&id| mark(id as usize)),
                    Entry::Step(step) => {
                        pays |= combination(step).is_some_and(|sum| sum.bounds.is_some());
                        for_each_citation(step, &mut |id| mark(*id as usize));
                    }
                    Entry::Lemma(..) | Entry::Input(_) | Entry::External(_) => {}
                }
            }
        }
        last_use
    }

    fn trimmed(mut self, last: Step, first: Id, tidy: bool) -> impl Iterator<Item = Step> + Send {
        self.add(last);
        self.kept.sort_unstable();
        let mut last_use = self.last_uses();
        let count = self.entries.len();
        let (mut renamed, mut next, mut dead) = (vec![0; count + 1], first, Vec::new());
        (1..)
            .zip(self.entries)
            .flat_map(move |(position, entry)| {
                let mut step = match entry {
                    _ if last_use[position] == 0 => return [None, None],
                    Entry::External(id) => {
                        (renamed[position], last_use[position]) = (id, u32::MAX);
                        return [None, None];
                    }
                    Entry::Input(index) => {
                        Step::Input(Box::new(Input { assertion: Some(index + 1), ..Input::default() }))
                    }
                    Entry::Resolve(clause, hints) => Step::Resolve {
                        id: 0,
                        clause: clause.into(),
                        row: None,
                        hints: hints.iter().map(|&id| id.into()).collect(),
                    },
                    Entry::Lemma(clause, weights) => {
                        let weights = weights.iter().map(|&weight| i64::from(weight).into()).collect();
                        Step::Farkas(Box::new(Combination {
                            clause: clause.into(),
                            weights,
                            tighten: true,
                            ..Combination::default()
                        }))
                    }
                    Entry::Step(step) => *step,
                };
                let due = dead.len() >= DELETION_BATCH || (tidy && position == count && !dead.is_empty());
                let deletion = due.then(|| Step::Delete(std::mem::take(&mut dead)));
                for_each_citation(&mut step, &mut |id| {
                    let old = *id as usize;
                    *id = renamed[old];
                    if last_use[old] == position as u32 {
                        last_use[old] = u32::MAX;
                        dead.push(*id);
                    }
                });
                if let Some(id) = conclusion(&mut step) {
                    (*id, renamed[position]) = (next, next);
                    next += 1;
                }
                [deletion, Some(step)]
            })
            .flatten()
    }
}

fn combination(step: &mut Step) -> Option<&mut Combination> {
    match step {
        Step::Farkas(sum) | Step::Round(sum) | Step::Gomory(sum) | Step::Gmi(sum) => Some(sum),
        _ => None,
    }
}

fn conclusion(step: &mut Step) -> Option<&mut Id> {
    match step {
        Step::Unfold { id, .. } | Step::Resolve { id, .. } | Step::Split { id, .. } | Step::Congruence { id, .. } => {
            Some(id)
        }
        Step::Farkas(step) | Step::Round(step) | Step::Gomory(step) | Step::Gmi(step) => Some(&mut step.id),
        Step::Input(step) => Some(&mut step.id),
        Step::Rat(step) => Some(&mut step.id),
        Step::Branch(step) => Some(&mut step.id),
        Step::Bounded(step) => Some(&mut step.id),
        Step::Product(step) => Some(&mut step.id),
        Step::Covering(step) => Some(&mut step.id),
        Step::Renaming(step) => Some(&mut step.id),
        Step::Symmetry(step) => Some(&mut step.id),
        Step::Define(..) | Step::Resume {} | Step::Delete(_) | Step::Claim(_) => None,
    }
}

fn for_each_citation(step: &mut Step, visit: &mut dyn FnMut(&mut Id)) {
    match step {
        Step::Resolve { hints, .. } | Step::Delete(hints) => hints.iter_mut().for_each(visit),
        Step::Farkas(step) | Step::Round(step) | Step::Gomory(step) | Step::Gmi(step) => {
            step.sum.iter_mut().map(|(_, id)| id).chain(step.bounds.iter_mut().flatten()).for_each(visit);
        }
        Step::Rat(step) => {
            let cases = step.cases.iter_mut().flat_map(|(id, hints)| [id].into_iter().chain(hints));
            step.hints.iter_mut().chain(cases).for_each(visit);
        }
        Step::Branch(step) => step.facts.iter_mut().for_each(visit),
        Step::Bounded(step) => visit(&mut step.fact),
        Step::Symmetry(step) => step.by.iter_mut().chain([&mut step.fact]).for_each(visit),
        Step::Claim(claim) => match &mut **claim {
            Claim::Unsat { fact } | Claim::Optimal { fact, .. } | Claim::Bounds { fact: Some(fact), .. } => visit(fact),
            Claim::Sat { .. } | Claim::Bounds { .. } | Claim::Unbounded { .. } | Claim::Unknown {} => {}
            Claim::SatAfter { .. } | Claim::UnboundedAlong { .. } => {}
        },
        Step::Define(..) | Step::Input(_) | Step::Unfold { .. } | Step::Split { .. } | Step::Congruence { .. } => {}
        Step::Product(_) | Step::Covering(_) | Step::Renaming(_) | Step::Resume {} => {}
    }
}
