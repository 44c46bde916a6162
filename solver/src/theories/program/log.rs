//! The facts of a search, kept in a compact form until it is known which of them the answer needs.
//!
//! A fact holds under assumptions: bounds that were branched on, and the cutoff "the objective is better than v". The
//! value v is filled in only when the fact is written. It only ever improves, so what followed from an earlier one still
//! follows. A fact owns its premises, so whatever led nowhere is freed as soon as the search lets go of it.
//!
//! Rows here are over the unknowns of the problem, whatever presolve has since made of the columns.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use farkas_certificates::Id;
use farkas_problem::{Int, Rational, Term};
use rustc_hash::FxHashMap;

use super::symmetry::Swap;

/// An atom or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

pub const CUTOFF: Lit = Lit(0);

impl std::ops::Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl Lit {
    pub(super) fn atom(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Cutoff,
    /// An integer unknown, and a bound on it. Every sum is tightened, so the negation is the next lower bound.
    AtMost(u32, i64),
    Term(Term),
}

/// In a sum it stands for `row - bound` if it is an upper bound, and otherwise for `bound - row`.
#[derive(Clone)]
pub struct Inequality {
    pub row: Rc<[(u32, Int)]>,
    pub upper: bool,
    pub bound: Rational,
}

impl Inequality {
    pub fn on(unknown: u32, upper: bool, bound: Rational) -> Inequality {
        Inequality { row: Rc::from([(unknown, Int::ONE)]), upper, bound }
    }
}

#[derive(Clone)]
pub enum Conclusion {
    Absurd,
    Literal(Lit),
    Row(Box<Inequality>),
    /// A row over integers, whose bound is rounded.
    Rounded(Box<Inequality>),
}

impl Conclusion {
    pub fn row(row: Inequality, rounded: bool) -> Conclusion {
        if rounded { Conclusion::Rounded(Box::new(row)) } else { Conclusion::Row(Box::new(row)) }
    }

    fn literal(&self) -> Option<Lit> {
        if let Conclusion::Literal(literal) = self { Some(*literal) } else { None }
    }
}

pub type Parts = Vec<(Rational, Fact)>;

/// Rounded multipliers are integers, and take less than half of the room.
pub enum Multipliers {
    Rounded(Box<[(f64, Fact)]>),
    Exact(Parts),
}

/// A row that follows in each of a list of cases. Case i has the splits before i false and split i true, if there is one.
pub struct Cases {
    /// Upper bounds on integer forms.
    pub splits: Vec<Inequality>,
    /// The multipliers of facts, and those of the splits as the case has them.
    pub sums: Vec<(Parts, Vec<Rational>)>,
    pub bounds: Vec<Fact>,
    pub conclusion: Conclusion,
}

/// The bound that the cutoff puts on a model's cost, which is `scale * (the problem's cost) + offset`.
pub struct Objective {
    pub row: Rc<[(u32, Int)]>,
    pub link: Link,
    pub integral: bool,
}

#[derive(Clone)]
pub struct Link {
    pub scale: Rational,
    pub offset: Rational,
    /// That the model's cost is at most that, times the scale's denominator. There is none if the two are the same.
    pub fact: Option<Fact>,
}

impl Link {
    /// The fact as a part of a sum, in which it stands for `the model's cost - scale * (the problem's) - offset`.
    pub fn part(&self) -> Option<(Rational, Fact)> {
        Some((Rational::new(Int::ONE, self.scale.denominator().clone()), self.fact.clone()?))
    }
}

/// A step of the proof.
#[derive(Clone)]
pub(super) struct Written {
    pub id: Id,
    /// What its form is multiplied by, to be that of the inequality that it stands for.
    pub weight: Option<Box<Rational>>,
    /// The values of the cutoff that it assumes, by their numbers with the writer.
    pub cutoffs: Box<[u32]>,
}

pub(super) enum Rule {
    Assumed,
    Written(Written),
    Objective(Box<Objective>),
    /// What does not cancel is paid for with the listed bounds, the assumed ones and the permanent ones.
    Sum {
        multipliers: Multipliers,
        bounds: Vec<Fact>,
        conclusion: Conclusion,
    },
    Cases(Box<Cases>),
    Resolve {
        hints: Vec<Fact>,
        conclusion: Conclusion,
    },
    Image(Fact, Rc<Swap>),
}

impl Rule {
    pub(super) fn for_each_premise(&self, mut visit: impl FnMut(&Fact)) {
        match self {
            Rule::Sum { multipliers, bounds, .. } => {
                match multipliers {
                    Multipliers::Rounded(parts) => parts.iter().for_each(|part| visit(&part.1)),
                    Multipliers::Exact(parts) => parts.iter().for_each(|part| visit(&part.1)),
                }
                bounds.iter().for_each(visit);
            }
            Rule::Cases(cases) => {
                cases.sums.iter().flat_map(|sum| &sum.0).map(|part| &part.1).chain(&cases.bounds).for_each(visit);
            }
            Rule::Objective(objective) => objective.link.fact.iter().for_each(visit),
            Rule::Resolve { hints, .. } => hints.iter().for_each(visit),
            Rule::Image(fact, _) => visit(fact),
            Rule::Assumed | Rule::Written(_) => {}
        }
    }
}

pub(super) struct Entry {
    /// Greater than that of any premise.
    pub serial: u64,
    /// Ascending.
    pub assumptions: Box<[Lit]>,
    pub literal: Option<Lit>,
    permanent: Cell<bool>,
    pub rule: RefCell<Rule>,
}

/// Chains of facts grow too long to be freed by recursion.
impl Drop for Entry {
    fn drop(&mut self) {
        let mut last_uses = Vec::new();
        let release = |rule: &mut Rule, last_uses: &mut Vec<Fact>| {
            rule.for_each_premise(|premise| last_uses.extend((!premise.is_shared()).then(|| premise.clone())));
            *rule = Rule::Assumed;
        };
        release(self.rule.get_mut(), &mut last_uses);
        while let Some(fact) = last_uses.pop() {
            release(&mut fact.0.rule.borrow_mut(), &mut last_uses);
        }
    }
}

#[derive(Clone)]
pub struct Fact(pub(super) Rc<Entry>);

impl Fact {
    pub fn assumes(&self, literal: Lit) -> bool {
        self.0.assumptions.binary_search(&literal).is_ok()
    }

    pub fn is_unconditional(&self) -> bool {
        self.0.assumptions.is_empty()
    }

    pub fn is_permanent(&self) -> bool {
        self.0.permanent.get()
    }

    /// The conclusion, if that is a literal.
    pub fn literal(&self) -> Option<Lit> {
        self.0.literal
    }

    pub(super) fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }

    pub fn is_written(&self) -> bool {
        matches!(*self.0.rule.borrow(), Rule::Written(_))
    }

    pub(super) fn is_assumed(&self) -> bool {
        matches!(*self.0.rule.borrow(), Rule::Assumed)
    }

    /// The literals that cannot all hold, unless the fact's row does.
    fn denied(&self) -> impl Iterator<Item = Lit> {
        self.0.assumptions.iter().copied().chain(self.0.literal.map(|literal| !literal))
    }
}

pub struct Log {
    atoms: RefCell<Vec<Atom>>,
    numbers: RefCell<FxHashMap<Atom, u32>>,
    /// For each literal, the fact that assumes it.
    assumed: RefCell<Vec<Option<Fact>>>,
    /// Those that are not yet written.
    pub(super) permanent: RefCell<Vec<Fact>>,
    serial: Cell<u64>,
    size: Cell<u64>,
}

impl Log {
    pub fn new() -> Log {
        let (numbers, assumed, permanent, serial, size) = Default::default();
        Log { atoms: RefCell::new(vec![Atom::Cutoff]), numbers, assumed, permanent, serial, size }
    }

    /// About the work of checking all that has been recorded.
    pub fn size(&self) -> u64 {
        self.size.get()
    }

    /// Counts the entries of the rows that a sum adds up.
    pub fn grow(&self, entries: usize) {
        self.size.set(self.size.get() + entries as u64);
    }

    /// Runs a search whose facts will never be written.
    pub fn aside<T>(&self, search: impl FnOnce() -> T) -> T {
        let (size, permanent) = (self.size(), self.permanent.take());
        let result = search();
        self.size.set(size);
        self.permanent.replace(permanent).iter().for_each(|fact| fact.0.permanent.set(false));
        result
    }

    /// For such a search: stands for any bound, and is never cited.
    pub fn unproved(&self) -> Fact {
        let fact = self.given(0, &Rational::ONE);
        fact.0.permanent.set(true);
        fact
    }

    pub(super) fn atom(&self, literal: Lit) -> Atom {
        self.atoms.borrow()[literal.atom()]
    }

    fn intern(&self, atom: Atom, negated: bool) -> Lit {
        let number = *self.numbers.borrow_mut().entry(atom).or_insert_with(|| {
            let mut atoms = self.atoms.borrow_mut();
            atoms.push(atom);
            atoms.len() as u32 - 1
        });
        Lit(2 * number + u32::from(negated))
    }

    /// A bound on an integer unknown.
    pub fn bound(&self, unknown: u32, upper: bool, value: i64) -> Lit {
        self.intern(Atom::AtMost(unknown, value - i64::from(!upper)), !upper)
    }

    pub fn term(&self, literal: Term) -> Lit {
        self.intern(Atom::Term(literal.atom()), literal.is_negated())
    }

    fn add(&self, rule: Rule, mut assumptions: Vec<Lit>, literal: Option<Lit>) -> Fact {
        assumptions.sort_unstable();
        assumptions.dedup();
        assumptions.retain(|&assumption| Some(!assumption) != literal);
        self.grow(50 + 5 * assumptions.len());
        let serial = self.serial.replace(self.serial.get() + 1);
        let (assumptions, permanent) = (assumptions.into(), Cell::new(false));
        Fact(Rc::new(Entry { serial, assumptions, literal, permanent, rule: RefCell::new(rule) }))
    }

    /// Adds a fact that assumes all that its premises do.
    fn derive(&self, rule: Rule, mut assumptions: Vec<Lit>, literal: Option<Lit>) -> Fact {
        rule.for_each_premise(|premise| assumptions.extend_from_slice(&premise.0.assumptions));
        self.add(rule, assumptions, literal)
    }

    pub fn assume(&self, literal: Lit) -> Fact {
        let (mut assumed, index) = (self.assumed.borrow_mut(), literal.0 as usize);
        if assumed.len() <= index {
            assumed.resize(index + 1, None);
        }
        assumed[index].get_or_insert_with(|| self.add(Rule::Assumed, vec![literal], Some(literal))).clone()
    }

    /// A step of the proof whose form, times the weight, is that of a bound on a column or a row.
    pub fn given(&self, id: Id, weight: &Rational) -> Fact {
        let weight = (!weight.is_one()).then(|| Box::new(weight.clone()));
        self.add(Rule::Written(Written { id, weight, cutoffs: Box::default() }), Vec::new(), None)
    }

    /// A step of the proof that says that these literals cannot all hold.
    pub fn given_conflict(&self, id: Id, literals: Vec<Lit>) -> Fact {
        self.add(Rule::Written(Written { id, weight: None, cutoffs: Box::default() }), literals, None)
    }

    pub fn objective(&self, objective: Objective) -> Fact {
        self.derive(Rule::Objective(Box::new(objective)), vec![CUTOFF], None)
    }

    pub fn sum(&self, multipliers: Multipliers, bounds: Vec<Fact>, conclusion: Conclusion) -> Fact {
        let literal = conclusion.literal();
        self.derive(Rule::Sum { multipliers, bounds, conclusion }, Vec::new(), literal)
    }

    /// A sum of facts with the multiplier 1.
    pub fn plain_sum(&self, facts: Vec<Fact>, bounds: Vec<Fact>, conclusion: Conclusion) -> Fact {
        self.sum(Multipliers::Rounded(facts.into_iter().map(|fact| (1.0, fact)).collect()), bounds, conclusion)
    }

    pub fn cases(&self, cases: Cases) -> Fact {
        self.derive(Rule::Cases(Box::new(cases)), Vec::new(), None)
    }

    /// Each unit is a literal, and a fact that concludes it or assumes its negation. The last fact may then assume
    /// those literals. Any fact with a row must have the conclusion's.
    pub fn resolve(&self, mut units: Vec<(Lit, Fact)>, last: Fact, conclusion: Conclusion) -> Fact {
        units.retain(|unit| !unit.1.is_assumed());
        let mut assumptions: Vec<Lit> = last.denied().filter(|&lit| units.iter().all(|unit| unit.0 != lit)).collect();
        for (literal, fact) in &units {
            assumptions.extend(fact.denied().filter(|&other| other != !*literal));
        }
        let (hints, literal) = (units.into_iter().map(|unit| unit.1).chain([last]).collect(), conclusion.literal());
        self.add(Rule::Resolve { hints, conclusion }, assumptions, literal)
    }

    /// The image of a contradiction that assumes only bounds and the cutoff.
    pub fn image(&self, fact: Fact, swap: &Rc<Swap>) -> Fact {
        let image = |&literal: &Lit| match self.atom(literal) {
            Atom::AtMost(unknown, value) => self.intern(Atom::AtMost(swap.image(unknown), value), literal.is_negated()),
            Atom::Cutoff | Atom::Term(_) => literal,
        };
        let assumptions = fact.0.assumptions.iter().map(image).collect();
        self.add(Rule::Image(fact, swap.clone()), assumptions, None)
    }

    /// Lets later sums pay with this bound without citing it. It is a row, and has no assumptions.
    pub fn make_permanent(&self, fact: &Fact) {
        if !fact.0.permanent.replace(true) {
            self.permanent.borrow_mut().push(fact.clone());
        }
    }
}

/// The same sum over steps of the proof. Every fact beneath it must be a plain sum that pays for nothing.
pub fn flatten(parts: Parts) -> Vec<(Rational, Id)> {
    let mut open: std::collections::BTreeMap<u64, (Rational, Fact)> = Default::default();
    let mut flat: Vec<(Rational, Id)> = Vec::new();
    let mut parts = parts;
    loop {
        for (multiplier, fact) in parts {
            if let Rule::Written(Written { id, weight, .. }) = &*fact.0.rule.borrow() {
                flat.push((weight.iter().fold(multiplier, |multiplier, weight| multiplier * &**weight), *id));
                continue;
            }
            open.entry(fact.0.serial).or_insert((Rational::ZERO, fact)).0 += multiplier;
        }
        let Some((_, (factor, fact))) = open.pop_last() else { break };
        parts = match &*fact.0.rule.borrow() {
            Rule::Sum { multipliers: Multipliers::Exact(own), .. } => {
                own.iter().map(|(multiplier, fact)| (multiplier * &factor, fact.clone())).collect()
            }
            _ => unreachable!("a program without integers is presolved by exact sums alone"),
        };
    }
    flat.sort_by_key(|part| part.1);
    flat.dedup_by(|later, kept| (later.1 == kept.1).then(|| kept.0 += &later.0).is_some());
    flat.retain(|part| !part.0.is_zero());
    flat
}
