//! The log of a search. Steps are recorded as they are found, and `handover` passes on only those that are needed.

mod citations;
mod handover;

use farkas_certificates::{Combination, Id, Step};
use farkas_problem::{Rational, Term, Terms};
use rustc_hash::FxHashMap;

use citations::for_each_citation;

/// Facts are numbered from 1, in the order of their recording.
#[derive(Default)]
pub struct Proof {
    /// The facts up to this id have been thinned out, and those that are left of them are in `older`.
    start: Id,
    recent: Vec<Slot>,
    older: FxHashMap<Id, Slot>,
    kept: Vec<Id>,
    /// About how many bytes the steps take that are neither sent nor forgotten.
    bytes: usize,
    /// The last id that the checker has been given.
    last_sent: Id,
    /// Whether it is worked out what each fact rests on, which costs a look at all that it cites.
    is_tracking: bool,
    /// The negation of what is supposed.
    escape: Option<Term>,
}

struct Slot {
    entry: Entry,
    /// The number, from 1, of the latest assertion beneath the fact; or zero, or [`SUPPOSED`].
    rests_on: u32,
    /// While steps are handed over: the last of them that cites this one, or zero.
    last_use: u32,
}

const SUPPOSED: u32 = u32::MAX;

enum Entry {
    /// The commonest step by far, at half the size.
    Resolve(Box<[Term]>, Box<[u32]>),
    /// A tightened Farkas sum over the clause's own literals, with small integer weights.
    Lemma(Box<[Term]>, Box<[i32]>),
    Unfold(Term, usize, Box<[Term]>),
    /// Clausification is mostly short steps, and would spend its time on allocating them.
    ShortUnfold(Term, usize, Short<Term>),
    ShortResolve(Short<Term>, Short<u32>),
    Input(usize),
    Step(Box<Step>),
    /// A fact that the checker holds under this id: another's, which must stay, or one that was sent from here.
    External(Id),
    Sent(Id),
    Deleted,
}

#[derive(Clone, Copy)]
struct Short<T>([T; 3], u8);

impl<T: Copy> Short<T> {
    fn of(items: &[T], filler: T) -> Option<Short<T>> {
        let mut all = [filler; 3];
        all.get_mut(..items.len())?.copy_from_slice(items);
        Some(Short(all, items.len() as u8))
    }

    fn items(&self) -> &[T] {
        &self.0[..self.1.into()]
    }
}

impl Entry {
    fn for_each_citation(&mut self, mut visit: impl FnMut(Id)) {
        match self {
            Entry::Resolve(_, hints) => hints.iter().for_each(|&id| visit(id.into())),
            Entry::ShortResolve(_, hints) => hints.items().iter().for_each(|&id| visit(id.into())),
            Entry::Step(step) => for_each_citation(step, &mut |id| visit(*id)),
            _ => {}
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Slot>()
            + match self {
                Entry::Resolve(clause, hints) => 32 + 4 * (clause.len() + hints.len()),
                Entry::Lemma(clause, _) | Entry::Unfold(.., clause) => 32 + 8 * clause.len(),
                Entry::Step(step) => 100 + 8 * step.size(),
                _ => 0,
            }
    }
}

impl Proof {
    /// A proof that knows what each fact [rests on](Proof::rests_on).
    pub(crate) fn tracking() -> Proof {
        Proof { is_tracking: true, ..Proof::default() }
    }

    /// The id of the newest fact.
    pub(crate) fn last(&self) -> Id {
        self.start + self.recent.len() as Id
    }

    #[inline]
    fn slot(&self, id: Id) -> &Slot {
        if id > self.start { &self.recent[(id - self.start - 1) as usize] } else { &self.older[&id] }
    }

    #[inline]
    fn slot_mut(&mut self, id: Id) -> &mut Slot {
        if id > self.start {
            return &mut self.recent[(id - self.start - 1) as usize];
        }
        self.older.get_mut(&id).expect("a fact that is cited was named as live")
    }

    /// The number, from 1, of the latest assertion beneath a fact, or zero if there is none.
    pub(crate) fn rests_on(&self, fact: Id) -> usize {
        self.slot(fact).rests_on as usize
    }

    fn push(&mut self, mut entry: Entry) -> Id {
        let mut rests_on = if let Entry::Input(index) = entry { index as u32 + 1 } else { 0 };
        if self.is_tracking {
            entry.for_each_citation(|id| rests_on = rests_on.max(self.slot(id).rests_on));
        }
        if let (SUPPOSED, Some(escape), Entry::Resolve(clause, _)) = (rests_on, self.escape, &mut entry) {
            *clause = clause.iter().copied().chain([escape]).collect();
        }
        self.bytes += entry.bytes();
        self.recent.push(Slot { entry, rests_on, last_use: 0 });
        self.last()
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

    /// The same, quicker for the few literals and hints that clausification has.
    pub(crate) fn resolve_few(&mut self, clause: &[Term], hints: &[Id]) -> Id {
        match Short::of(clause, Term::TRUE).zip(Short::of(hints, 0)) {
            Some((clause, Short(hints, count))) if self.escape.is_none() => {
                self.push(Entry::ShortResolve(clause, Short(hints.map(|id| id as u32), count)))
            }
            _ => self.resolve(clause, hints.iter().copied()),
        }
    }

    /// Defining clause number `case` of the literal's atom.
    pub(crate) fn unfold(&mut self, literal: Term, case: usize, clause: impl AsRef<[Term]>) -> Id {
        self.push(match Short::of(clause.as_ref(), Term::TRUE) {
            Some(short) => Entry::ShortUnfold(literal.atom(), case, short),
            None => Entry::Unfold(literal.atom(), case, clause.as_ref().into()),
        })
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

    /// Gives facts that a search may take for the literals themselves, so that these cost it nothing, where assumptions
    /// would lengthen every learned clause. Whatever is resolved from them silently gets one more literal, the one
    /// that is returned, which denies them.
    pub(crate) fn suppose(&mut self, terms: &mut Terms, literals: &[Term]) -> (Term, Vec<Id>) {
        let escape = !terms.and(&[literals, &[Term::TRUE]].concat());
        (self.is_tracking, self.escape) = (true, Some(escape));
        let suppose = |(case, &literal): (usize, &Term)| {
            let fact = self.unfold(escape, case, [escape, literal]);
            self.slot_mut(fact).rests_on = SUPPOSED;
            fact
        };
        (escape, literals.iter().enumerate().map(suppose).collect())
    }

    /// From now on, each clause is as it is written.
    pub(crate) fn stop_supposing(&mut self) {
        self.escape = None;
    }

    /// Whether a fact holds in a theory, whatever the problem says.
    pub(crate) fn is_theory_lemma(&self, fact: Id) -> bool {
        match &self.slot(fact).entry {
            Entry::Step(step) => !matches!(**step, Step::Unfold { .. } | Step::Input(_)),
            entry => matches!(entry, Entry::Lemma(..)),
        }
    }

    /// The multipliers of the negated literals of a fact, if it is a Farkas sum.
    pub(crate) fn weights(&self, fact: Id) -> Vec<Rational> {
        match &self.slot(fact).entry {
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
}
