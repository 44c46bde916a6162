//! The disjunctions of a program: indicators, special ordered sets and semi-continuous variables.
//!
//! Each literal beneath them becomes a switch, which a search can branch on like a binary variable, and which puts its
//! bounds in force while it is on. So no large constant is needed, and no variable that the file does not have.

use std::rc::Rc;

use farkas_certificates::{Id, Step};
use farkas_problem::{Int, Op, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::log::Inequality;
use crate::base::Proof;
use crate::base::numbers::primitive;
use crate::engines::float_simplex::program::Range;

#[derive(Clone, Copy)]
pub enum Choice {
    Switch(usize),
    /// A bound on an integer needs no switch.
    Bound {
        unknown: u32,
        upper: bool,
        value: i64,
    },
}

/// The form of the switch's literal, times the weight, is that of the inequality before any rounding.
pub struct Guarded {
    pub inequality: Inequality,
    pub weight: Rational,
}

pub struct Switch {
    pub literal: Term,
    pub bounds: Vec<Guarded>,
}

/// One of the choices holds, if the guard is on or there is none.
pub struct Clause {
    pub guard: Option<usize>,
    pub choices: Vec<(Choice, Term)>,
    pub fact: Id,
}

#[derive(Default)]
pub struct Logic {
    /// Each after those beneath it.
    pub switches: Vec<Switch>,
    /// By their guards, and then those without one.
    pub clauses: Vec<Clause>,
}

/// The parts of a conjunction, with true, or of a disjunction.
pub fn parts(terms: &Terms, literal: Term) -> Option<(bool, Vec<Term>)> {
    let is_conjunction = match terms.op(literal) {
        Op::True if !literal.is_negated() => true,
        Op::And => !literal.is_negated(),
        Op::Or => literal.is_negated(),
        _ => return None,
    };
    Some((is_conjunction, terms.args(literal).iter().map(|arg| arg.negated_if(literal.is_negated())).collect()))
}

/// The step that the literal implies one of these parts, which is its defining clause with that number.
pub fn unfold(proof: &mut Proof, literal: Term, case: usize, parts: &[Term]) -> Id {
    let clause = [!literal].into_iter().chain(parts.iter().copied()).collect();
    proof.add(Step::Unfold { id: 0, term: literal.atom(), case, clause })
}

/// The bounds that a constraint puts on its row. One on a single integer is rounded, and an equation that holds
/// an integer at its lower bound is only an upper bound.
fn bounds(terms: &Terms, literal: Term, unknowns: &[Term], ranges: &[Range]) -> Option<(Vec<Guarded>, bool)> {
    let (form, relation) = terms.constraint(literal)?;
    let (mut integers, mut factor) = primitive(form.parts.iter().map(|part| &part.0));
    if integers.first().is_some_and(Int::is_negative) {
        (integers, factor) = (integers.into_iter().map(|integer| -integer).collect(), -factor);
    }
    let places = form.parts.iter().map(|part| Some(unknowns.binary_search(&part.1).ok()? as u32));
    let row: Rc<[(u32, Int)]> = places.zip(integers).map(|(at, value)| Some((at?, value))).collect::<Option<_>>()?;
    let value = -form.constant / &factor;
    let is_integer = matches!(form.parts[..], [(_, only)] if terms.sort(only) == Sort::Int);
    let is_short = row.iter().all(|entry| entry.1.bits() <= 250) && value.bits() <= 250;
    if relation == Relation::Lt || !is_short || (is_integer && value.floor().bits() > 49) {
        return None;
    }
    let side = |upper: bool| {
        let bound = if is_integer { if upper { value.floor() } else { value.ceil() }.into() } else { value.clone() };
        let weight = if upper { factor.inverse() } else { -factor.inverse() };
        Guarded { inequality: Inequality { row: row.clone(), upper, bound }, weight }
    };
    let is_lowest = is_integer && factor.is_positive() && ranges[row[0].0 as usize][0].as_ref() == Some(&value);
    let is_equation = relation == Relation::Eq && !is_lowest;
    let sides = [false, true].into_iter().filter(|&upper| is_equation || upper == factor.is_positive());
    Some((sides.map(side).collect(), is_integer))
}

impl Logic {
    /// Nothing, unless all that is beneath the clauses is a weak linear constraint on the unknowns, which ascend.
    pub fn new(
        terms: &Terms,
        proof: &mut Proof,
        given: Vec<(Vec<Term>, Id)>,
        unknowns: &[Term],
        ranges: &[Range],
    ) -> Option<Logic> {
        let (mut open, mut seen): (Vec<Term>, _) =
            (given.iter().flat_map(|own| own.0.clone()).collect(), FxHashSet::default());
        while let Some(literal) = open.pop() {
            if seen.insert(literal) {
                open.extend(parts(terms, literal).into_iter().flat_map(|parts| parts.1));
            }
        }
        let mut literals: Vec<Term> = seen.into_iter().collect();
        literals.sort_unstable();
        let (mut logic, mut choices) = (Logic::default(), FxHashMap::default());
        let listed = |choices: &FxHashMap<Term, Choice>, parts: &[Term]| {
            parts.iter().map(|&part| (choices[&part], part)).collect()
        };
        for literal in literals {
            let (number, mut switch) = (logic.switches.len(), Switch { literal, bounds: Vec::new() });
            if let Some((is_conjunction, parts)) = parts(terms, literal) {
                let (first, length) = if is_conjunction { (0, 1) } else { (parts.len(), parts.len()) };
                logic.clauses.extend((first..).zip(parts.chunks(length)).map(|(case, parts)| Clause {
                    guard: Some(number),
                    choices: listed(&choices, parts),
                    fact: unfold(proof, literal, case, parts),
                }));
            } else {
                let (bounds, is_integer) = bounds(terms, literal, unknowns, ranges)?;
                if let ([Guarded { inequality: Inequality { row, upper, bound }, .. }], true) =
                    (&bounds[..], is_integer)
                {
                    let value = bound.numerator().as_i64()?;
                    choices.insert(literal, Choice::Bound { unknown: row[0].0, upper: *upper, value });
                    continue;
                }
                switch.bounds = bounds;
            }
            choices.insert(literal, Choice::Switch(number));
            logic.switches.push(switch);
        }
        let clause = |(parts, fact): (Vec<Term>, Id)| Clause { guard: None, choices: listed(&choices, &parts), fact };
        logic.clauses.extend(given.into_iter().map(clause));
        Some(logic)
    }

    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    /// With repeats.
    pub fn unknowns(&self) -> impl Iterator<Item = u32> {
        let guarded = self.switches.iter().flat_map(|switch| &switch.bounds);
        let bounded = self.clauses.iter().flat_map(|clause| &clause.choices).filter_map(|choice| match choice.0 {
            Choice::Bound { unknown, .. } => Some(unknown),
            Choice::Switch(_) => None,
        });
        guarded.flat_map(|guarded| guarded.inequality.row.iter().map(|entry| entry.0)).chain(bounded)
    }
}
