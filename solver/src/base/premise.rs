//! Linear constraints with their reasons, how a conjunction of them turns out, and the steps that sum them.

use std::rc::Rc;

use farkas_certificates::{Combination, Id};
use farkas_problem::{Int, Linear, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Proof;
use super::numbers::primitive;

/// Values of unknowns. One that is left out is zero.
pub type Point = FxHashMap<Term, Rational>;

pub fn value_at(form: &Linear, point: &Point) -> Rational {
    Rational::dot(form.parts.iter().filter_map(|(coefficient, unknown)| Some((coefficient, point.get(unknown)?))))
        + &form.constant
}

/// A fact, with the literals of its clause. If the fact has a row or states a constraint, these are the other literals.
#[derive(Clone, Debug)]
pub struct Derived {
    pub fact: Id,
    pub clause: Rc<[Term]>,
}

/// How a conjunction turned out. The clause of a refutation holds negations of the literals that were assumed.
#[derive(Debug)]
pub enum Finding {
    Point(Point),
    Refuted(Derived),
}

/// Why a constraint holds.
#[derive(Clone, Debug)]
pub enum Reason {
    Assumed(Term),
    Derived(Derived),
}

/// `form relation 0`, and why.
#[derive(Clone, Debug)]
pub struct Premise {
    pub form: Linear,
    pub relation: Relation,
    pub reason: Reason,
    /// The literal that states it, unless it is a row.
    pub literal: Option<Term>,
}

impl Premise {
    /// A literal that is assumed, or known as a fact; none if it is not a linear constraint.
    pub fn of(terms: &Terms, literal: Term, fact: Option<Id>) -> Option<Premise> {
        let (form, relation) = terms.constraint(literal)?;
        let reason =
            fact.map_or(Reason::Assumed(literal), |fact| Reason::Derived(Derived { fact, clause: Rc::default() }));
        Some(Premise { form, relation, reason, literal: Some(literal) })
    }

    pub fn is_over_integers(&self, terms: &Terms) -> bool {
        self.form.parts.iter().all(|part| terms.sort(part.1) == Sort::Int)
    }

    /// The constraint as a step with `tighten` reads it.
    pub fn tightened(mut self, terms: &Terms) -> Premise {
        if self.form.parts.is_empty() || !self.is_over_integers(terms) {
            return self;
        }
        let (_, unit) = primitive(self.form.parts.iter().map(|part| &part.0));
        let units = &self.form.constant / &unit;
        match self.relation {
            Relation::Eq if units.is_integer() => {}
            Relation::Eq => self.form = Linear { parts: Vec::new(), constant: Rational::ONE },
            Relation::Le => self.form.constant = Rational::from(units.ceil()) * unit,
            Relation::Lt => {
                (self.form.constant, self.relation) = (Rational::from(units.floor() + Int::ONE) * unit, Relation::Le)
            }
        }
        self
    }
}

/// The step for a weighted sum of premises, with the clause that their reasons need.
pub fn combine<'a>(sum: impl IntoIterator<Item = (Rational, &'a Reason)>, tighten: bool) -> Combination {
    let mut step = Combination { tighten, ..Combination::default() };
    let mut conditions = Vec::new();
    for (weight, reason) in sum {
        match reason {
            Reason::Assumed(literal) => {
                step.clause.push(!*literal);
                step.weights.push(weight);
            }
            Reason::Derived(derived) => {
                conditions.extend_from_slice(&derived.clause);
                step.sum.push((weight, derived.fact));
            }
        }
    }
    if !conditions.is_empty() {
        let mut seen: FxHashSet<Term> = step.clause.iter().copied().collect();
        step.clause.extend(conditions.into_iter().filter(|&literal| seen.insert(literal)));
    }
    step
}

/// The literals of the clauses, each once, without those that are resolved away.
pub fn resolvent(clauses: [&[Term]; 2], resolved: [Term; 2]) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let sides = clauses.into_iter().zip(resolved);
    sides
        .flat_map(|(clause, gone)| clause.iter().copied().filter(move |&literal| literal != gone))
        .filter(|&literal| seen.insert(literal))
        .collect()
}

/// Records a Farkas sum that is a contradiction.
pub fn refute<'a>(proof: &mut Proof, sum: impl IntoIterator<Item = (Rational, &'a Reason)>, tighten: bool) -> Derived {
    let step = combine(sum, tighten);
    Derived { clause: step.clause.as_slice().into(), fact: proof.farkas(step) }
}
