//! The facts of a search, kept in a compact form until it is known which of them the answer needs.
//!
//! A fact holds under a set of assumptions: branching decisions, and the cutoff "the objective is better than v". The
//! value v is filled in only at the end. It only ever improves, so whatever followed from an earlier one still follows.

use std::rc::Rc;

use farkas_certificates::{Branch, Combination, Comparison, Constraint, Id, Step};
use farkas_problem::{Int, Rational, Term, Terms};

use crate::base::Proof;
use crate::base::numbers::float::nearest_int;
use crate::theories::linear::as_program::{Reading, Source};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact(u32);

/// The bound on the objective's row that the cutoff gives.
pub const CUTOFF: Fact = Fact(0);

#[derive(Clone)]
pub struct Inequality {
    pub row: Rc<[(u32, Int)]>,
    pub upper: bool,
    pub bound: Rational,
}

/// Positive multipliers. Rounded ones are integers, and take a third of the room.
pub enum Multipliers {
    Rounded(Box<[(f64, Fact)]>),
    Exact(Box<[(Rational, Fact)]>),
}

/// A weighted sum, in which what does not cancel is paid for with the cited bounds and the permanent ones.
pub struct Sum {
    pub multipliers: Multipliers,
    pub bounds: Box<[Fact]>,
    /// Without one, the sum is a contradiction.
    pub conclusion: Option<Inequality>,
    pub round: bool,
}

enum Rule {
    Cutoff,
    Given(Source),
    Decision(Inequality),
    Sum(Sum),
    Branch { sides: [Fact; 2], facts: [Fact; 2], conclusion: Option<Inequality> },
}

struct Entry {
    rule: Rule,
    /// Ascending.
    assumptions: Box<[Fact]>,
    permanent: bool,
}

pub struct Log {
    entries: Vec<Entry>,
    /// About the work of checking all that is recorded.
    pub size: usize,
}

/// The cutoff as the certificate states it.
pub struct Cutoff {
    /// "No point is better", and the weight that turns its negation into `cost x - v < 0`.
    pub literal: Term,
    pub weight: Rational,
    pub row: Constraint,
}

impl Rule {
    fn for_each_premise(&self, mut visit: impl FnMut(Fact)) {
        match self {
            Rule::Sum(sum) => {
                match &sum.multipliers {
                    Multipliers::Rounded(parts) => parts.iter().for_each(|part| visit(part.1)),
                    Multipliers::Exact(parts) => parts.iter().for_each(|part| visit(part.1)),
                }
                sum.bounds.iter().copied().for_each(visit);
            }
            Rule::Branch { sides, facts, .. } => sides.iter().chain(facts).copied().for_each(visit),
            Rule::Cutoff | Rule::Given(_) | Rule::Decision(_) => {}
        }
    }
}

impl Log {
    pub fn new() -> Log {
        Log { entries: vec![Entry { rule: Rule::Cutoff, assumptions: [CUTOFF].into(), permanent: false }], size: 0 }
    }

    fn add(&mut self, rule: Rule) -> Fact {
        let fact = Fact(self.entries.len() as u32);
        let mut assumptions = Vec::new();
        rule.for_each_premise(|premise| assumptions.extend_from_slice(&self.entries[premise.0 as usize].assumptions));
        assumptions.sort_unstable();
        assumptions.dedup();
        match &rule {
            Rule::Decision(_) => assumptions.push(fact),
            Rule::Branch { sides, .. } => assumptions.retain(|assumption| !sides.contains(assumption)),
            _ => {}
        }
        self.size += 50 + 10 * assumptions.len();
        self.entries.push(Entry { rule, assumptions: assumptions.into(), permanent: false });
        fact
    }

    pub fn given(&mut self, source: Source) -> Fact {
        self.add(Rule::Given(source))
    }

    pub fn decision(&mut self, inequality: Inequality) -> Fact {
        self.add(Rule::Decision(inequality))
    }

    pub fn sum(&mut self, sum: Sum) -> Fact {
        self.add(Rule::Sum(sum))
    }

    /// The sides are decisions, the upper bound first. Each fact gives the conclusion on its side.
    pub fn branch(&mut self, sides: [Fact; 2], facts: [Fact; 2], conclusion: Option<Inequality>) -> Fact {
        self.add(Rule::Branch { sides, facts, conclusion })
    }

    /// Lets later sums pay with this bound, which has no assumptions, without citing it.
    pub fn make_permanent(&mut self, fact: Fact) {
        self.entries[fact.0 as usize].permanent = true;
    }

    pub fn assumes(&self, fact: Fact, assumption: Fact) -> bool {
        self.entries[fact.0 as usize].assumptions.binary_search(&assumption).is_ok()
    }

    /// Writes the steps that a contradiction needs, and returns the last. Its clause is at most the cutoff's literal.
    pub fn write(
        mut self,
        goal: Fact,
        cutoff: Option<Cutoff>,
        reading: &Reading,
        terms: &mut Terms,
        proof: &mut Proof,
    ) -> Id {
        self.entries.truncate(goal.0 as usize + 1);
        let mut needed: Vec<bool> = self.entries.iter().map(|entry| entry.permanent).collect();
        needed[goal.0 as usize] = true;
        for (index, entry) in self.entries.iter().enumerate().rev() {
            if needed[index] {
                entry.rule.for_each_premise(|premise| needed[premise.0 as usize] = true);
            }
        }
        let mut writer = Writer { reading, terms, proof, cutoff, written: Vec::with_capacity(needed.len()) };
        for (entry, needed) in self.entries.into_iter().zip(needed) {
            let written = if needed { writer.write(entry) } else { Written::default() };
            writer.written.push(written);
        }
        writer.written[goal.0 as usize].id.unwrap_or_default()
    }
}

/// A decision has no step, and only an assumption has a literal.
#[derive(Default)]
struct Written {
    id: Option<Id>,
    /// The negated assumption, as it stands in a clause.
    literal: Option<Term>,
    weight: Option<Box<Rational>>,
}

struct Writer<'a> {
    reading: &'a Reading,
    terms: &'a mut Terms,
    proof: &'a mut Proof,
    cutoff: Option<Cutoff>,
    written: Vec<Written>,
}

impl Writer<'_> {
    fn constraint(&self, Inequality { row, upper, bound }: Inequality) -> Constraint {
        Constraint {
            sum: self.reading.sum(&row),
            comparison: if upper { Comparison::Le } else { Comparison::Ge },
            bound,
        }
    }

    fn get(&self, fact: Fact) -> &Written {
        &self.written[fact.0 as usize]
    }

    fn clause(&self, assumptions: &[Fact]) -> Vec<Term> {
        assumptions.iter().filter_map(|&assumption| self.get(assumption).literal).collect()
    }

    fn write(&mut self, Entry { rule, assumptions, permanent }: Entry) -> Written {
        let written = match rule {
            Rule::Cutoff => self.write_cutoff(),
            Rule::Given(Source { fact, weight }) => {
                Written { id: Some(fact), weight: (!weight.is_one()).then(|| weight.into()), literal: None }
            }
            Rule::Decision(inequality) => {
                Written { literal: Some(!self.constraint(inequality).literal(self.terms)), ..Written::default() }
            }
            Rule::Sum(sum) => Written { id: Some(self.write_sum(sum, &assumptions)), ..Written::default() },
            Rule::Branch { sides, facts, conclusion } => {
                let split = sides.map(|side| !self.get(side).literal.unwrap_or(Term::TRUE));
                let facts = facts.map(|fact| self.get(fact).id.unwrap_or_default());
                let (clause, row) = (self.clause(&assumptions), conclusion.map(|row| self.constraint(row)));
                let step = Step::Branch(Box::new(Branch { id: 0, clause, row, split, facts }));
                Written { id: Some(self.proof.add(step)), ..Written::default() }
            }
        };
        written.id.filter(|_| permanent).inspect(|&id| self.proof.keep(id));
        written
    }

    fn write_cutoff(&mut self) -> Written {
        let Some(Cutoff { literal, weight, row }) = self.cutoff.take() else { return Written::default() };
        let rule = if row.comparison == Comparison::Lt { Step::Farkas } else { Step::Round };
        let step =
            Combination { clause: vec![literal], weights: vec![weight], row: Some(row), ..Combination::default() };
        Written { id: Some(self.proof.add(rule(Box::new(step)))), literal: Some(literal), weight: None }
    }

    fn write_sum(&mut self, Sum { multipliers, bounds, conclusion, round }: Sum, assumptions: &[Fact]) -> Id {
        let bounds = Some(bounds.iter().filter_map(|&bound| self.get(bound).id).collect());
        let row = conclusion.map(|row| self.constraint(row));
        let mut step = Combination { clause: self.clause(assumptions), row, bounds, ..Combination::default() };
        let multipliers = match multipliers {
            Multipliers::Rounded(parts) => {
                parts.iter().map(|&(value, fact)| (nearest_int(value).into(), fact)).collect()
            }
            Multipliers::Exact(parts) => parts.into_vec(),
        };
        step.sum.reserve_exact(multipliers.len());
        for (multiplier, fact) in multipliers {
            match self.get(fact) {
                Written { id: Some(id), weight: Some(weight), .. } => step.sum.push((multiplier * &**weight, *id)),
                Written { id: Some(id), .. } => step.sum.push((multiplier, *id)),
                Written { id: None, .. } => {
                    let place = assumptions.partition_point(|&assumption| assumption < fact);
                    step.weights.resize(step.weights.len().max(place + 1), Rational::ZERO);
                    step.weights[place] = multiplier;
                }
            }
        }
        self.proof.add(if round { Step::Round(Box::new(step)) } else { Step::Farkas(Box::new(step)) })
    }
}
