//! From the facts of a log to steps of the proof. A fact that is written lets go of its premises, so a long search can
//! write what it has finished, hand the steps on, and keep only their ids.

use std::rc::Rc;

use farkas_certificates::{Combination, Comparison, Constraint, Id, Named, Renaming, Step, Symmetry};
use farkas_problem::{Problem, Rational, Term, Terms};
use rustc_hash::FxHashMap;

use super::log::{
    Atom, CUTOFF, Cases, Conclusion, Fact, Inequality, Link, Lit, Log, Multipliers, Objective, Rule, Written,
};
use super::reading::Reading;
use super::symmetry::Generator;
use crate::base::numbers::float::nearest_int;
use crate::base::steering::Sink;
use crate::base::{Budget, Proof};

pub struct Writer<'a> {
    problem: &'a mut Problem,
    proof: &'a mut Proof,
    reading: &'a Reading,
    log: &'a Log,
    atoms: Vec<Option<Term>>,
    /// The costs that the cutoff has been written with, each with the literal "no point costs less".
    cutoffs: Vec<(Rational, Term)>,
    /// The bound on an objective is written anew for each of those.
    objectives: FxHashMap<(u64, u32), Written>,
    renamings: FxHashMap<usize, Id>,
    /// The facts that were written and may be cited again.
    written: Vec<Fact>,
}

/// What the steps for one fact have in common.
struct Goal {
    /// The assumptions but for the cutoff. Their negations start the clause, and the conclusion's literal ends it.
    assumptions: Vec<Lit>,
    clause: Vec<Term>,
    /// The number of the cutoff that an objective among the premises is taken at.
    cutoff: Option<u32>,
}

impl<'a> Writer<'a> {
    pub fn new(problem: &'a mut Problem, proof: &'a mut Proof, reading: &'a Reading, log: &'a Log) -> Writer<'a> {
        let (atoms, cutoffs, objectives, renamings, written) = Default::default();
        Writer { problem, proof, reading, log, atoms, cutoffs, objectives, renamings, written }
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.problem.terms
    }

    /// Writes a fact with this cost for the cutoff.
    pub fn write(&mut self, fact: &Fact, cost: Option<&Rational>) {
        let cutoff = cost.map(|cost| self.cutoff(cost));
        self.write_all(vec![fact.clone()], cutoff);
    }

    /// Writes a contradiction that needs a lower cutoff than its premises, which other facts may share.
    pub fn write_bound(&mut self, fact: &Fact, bound: &Rational, cost: Option<&Rational>) {
        let mut premises = Vec::new();
        fact.0.rule.borrow().for_each_premise(|premise| match &*premise.0.rule.borrow() {
            Rule::Objective(objective) => premises.extend(objective.link.fact.clone()),
            _ => premises.push(premise.clone()),
        });
        let cutoff = cost.map(|cost| self.cutoff(cost));
        self.write_all(premises, cutoff);
        self.write(fact, Some(bound));
    }

    /// Writes a contradiction, as the step that says that there is no point, or none that costs less than this. No fact
    /// beneath it may have been written with a lower cost.
    pub fn conclude(&mut self, fact: &Fact, cost: Option<&Rational>) -> Id {
        self.write(fact, cost);
        let own = cost.map(|cost| self.cutoff(cost));
        let Written { id, cutoffs, .. } = self.find(fact, own).expect("the fact was written just now");
        let Some(own) = own.filter(|&own| cutoffs.iter().any(|&other| other != own)) else { return id };
        let literal = self.cutoffs[own as usize].1;
        let weaker = cutoffs
            .iter()
            .filter(|&&other| other != own)
            .map(|&other| self.proof.lemma(vec![literal, !self.cutoffs[other as usize].1], vec![Rational::ONE; 2]));
        let hints: Vec<Id> = weaker.chain([id]).collect();
        self.proof.resolve([literal], hints)
    }

    /// Hands on the steps so far, and has those deleted that nothing holds any more. False if one was refused.
    /// A spent budget does not end the batch, which is small, and which the bound that was reached rests on.
    pub fn hand_over(&mut self, sink: &mut Sink, budget: &Budget) -> bool {
        self.written.retain(Fact::is_shared);
        let facts = self.written.iter().filter_map(|fact| match &*fact.0.rule.borrow() {
            Rule::Written(written) => Some(written.id),
            _ => None,
        });
        self.objectives.clear();
        let live = facts.chain(self.renamings.values().copied()).chain(self.reading.facts());
        let mut is_taken = true;
        for step in self.proof.drain(live) {
            is_taken = is_taken && (sink(self.problem, step) || budget.look().is_err());
        }
        is_taken
    }

    /// The literal compares `objective - value` with zero, so that it is never one that also stands for a bound.
    fn cutoff(&mut self, cost: &Rational) -> u32 {
        let known = self.cutoffs.iter().position(|known| known.0 == *cost);
        known.unwrap_or_else(|| {
            let literal = self.reading.objective.map_or(Term::FALSE, |objective| {
                let (value, terms) = (self.reading.value(cost), &mut self.problem.terms);
                let shift = terms.number(-value);
                let term = terms.sum([(Rational::ONE, objective.term), (Rational::ONE, shift)]);
                !farkas_problem::Objective { term, ..objective }.better_than(&Rational::ZERO, terms)
            });
            self.cutoffs.push((cost.clone(), literal));
            self.cutoffs.len() - 1
        }) as u32
    }

    /// Calls back with the fact's step, if it has one.
    fn look<T>(&self, fact: &Fact, cutoff: Option<u32>, read: impl FnOnce(&Written) -> T) -> Option<T> {
        match &*fact.0.rule.borrow() {
            Rule::Written(written) => Some(read(written)),
            Rule::Objective(_) => self.objectives.get(&(fact.0.serial, cutoff?)).map(read),
            _ => None,
        }
    }

    fn find(&self, fact: &Fact, cutoff: Option<u32>) -> Option<Written> {
        self.look(fact, cutoff, Written::clone)
    }

    fn ids(&self, facts: &[Fact], goal: &Goal) -> Vec<Id> {
        facts.iter().filter_map(|fact| self.look(fact, goal.cutoff, |written| written.id)).collect()
    }

    /// The permanent bounds come first, since any sum may pay with them.
    fn write_all(&mut self, facts: Vec<Fact>, cutoff: Option<u32>) {
        for fact in self.log.permanent.take() {
            self.write_beneath(vec![fact.clone()], None);
            self.look(&fact, None, |written| written.id).into_iter().for_each(|id| self.proof.keep(id));
        }
        self.write_beneath(facts, cutoff);
    }

    fn write_beneath(&mut self, mut open: Vec<Fact>, cutoff: Option<u32>) {
        while let Some(fact) = open.last().cloned() {
            let is_done = |fact: &Fact| fact.is_assumed() || self.look(fact, cutoff, |_| ()).is_some();
            let count = open.len();
            if is_done(&fact) {
                open.pop();
                continue;
            }
            fact.0.rule.borrow().for_each_premise(|premise| open.extend((!is_done(premise)).then(|| premise.clone())));
            if open.len() == count {
                self.write_one(&fact, cutoff);
            }
        }
    }

    fn write_one(&mut self, fact: &Fact, cutoff: Option<u32>) {
        let rule = fact.0.rule.replace(Rule::Assumed);
        let mut cutoffs = Vec::new();
        if matches!(rule, Rule::Objective(_)) {
            cutoffs.push(cutoff.expect("a bound on the objective is used only once there is a cutoff"));
        }
        if fact.assumes(CUTOFF) {
            rule.for_each_premise(|premise| {
                self.look(premise, cutoff, |written| cutoffs.extend_from_slice(&written.cutoffs));
            });
        }
        cutoffs.sort_unstable();
        cutoffs.dedup();
        let assumptions: Vec<Lit> = fact.0.assumptions.iter().copied().filter(|&lit| lit != CUTOFF).collect();
        let mut clause: Vec<Term> = assumptions.iter().map(|&assumption| self.literal(!assumption)).collect();
        clause.extend(cutoffs.iter().rev().map(|&number| self.cutoffs[number as usize].1));
        clause.extend(fact.literal().map(|literal| self.literal(literal)));
        let goal = Goal { assumptions, clause, cutoff };
        let id = match rule {
            Rule::Objective(objective) => {
                let id = self.write_objective(&objective, goal);
                let written = Written { id, weight: None, cutoffs: cutoffs.into() };
                self.objectives.extend(cutoff.map(|number| ((fact.0.serial, number), written)));
                fact.0.rule.replace(Rule::Objective(objective));
                return;
            }
            Rule::Sum { multipliers, bounds, conclusion } => {
                let step = self.combination(multipliers, &bounds, goal);
                self.add_sum(step, &conclusion)
            }
            Rule::Cases(cases) => self.write_cases(*cases, goal),
            Rule::Resolve { hints, conclusion } => {
                self.add_resolution(self.ids(&hints, &goal), goal.clause, &conclusion)
            }
            Rule::Image(premise, swap) => {
                let (fact, clause) = (self.ids(&[premise], &goal)[0], goal.clause);
                let by = swap.word.iter().map(|generator| self.renaming(generator)).collect();
                self.proof.add(Step::Symmetry(Box::new(Symmetry { id: 0, clause, row: None, fact, by })))
            }
            Rule::Assumed | Rule::Written(_) => unreachable!("these need no step"),
        };
        fact.0.rule.replace(Rule::Written(Written { id, weight: None, cutoffs: cutoffs.into() }));
        self.written.push(fact.clone());
    }

    fn literal(&mut self, literal: Lit) -> Term {
        if self.atoms.len() <= literal.atom() {
            self.atoms.resize(literal.atom() + 1, None);
        }
        let atom = self.atoms[literal.atom()].unwrap_or_else(|| match self.log.atom(literal) {
            Atom::AtMost(unknown, value) => {
                let (unknown, value) = (self.reading.unknowns[unknown as usize], self.terms().number(value.into()));
                self.terms().le(unknown, value)
            }
            Atom::Term(term) => term,
            Atom::Cutoff => unreachable!("the cutoff has a literal for each value"),
        });
        self.atoms[literal.atom()] = Some(atom);
        atom.negated_if(literal.is_negated())
    }

    fn constraint(&self, Inequality { row, upper, bound }: &Inequality) -> Constraint {
        let comparison = if *upper { Comparison::Le } else { Comparison::Ge };
        Constraint { sum: self.reading.sum(row), comparison, bound: bound.clone() }
    }

    fn row(&self, conclusion: &Conclusion) -> Option<Constraint> {
        match conclusion {
            Conclusion::Row(row) | Conclusion::Rounded(row) => Some(self.constraint(row)),
            Conclusion::Absurd | Conclusion::Literal(_) => None,
        }
    }

    fn combination(&self, multipliers: Multipliers, bounds: &[Fact], goal: Goal) -> Combination {
        let mut step = Combination { bounds: Some(self.ids(bounds, &goal)), tighten: true, ..Combination::default() };
        let is_exact = matches!(multipliers, Multipliers::Exact(_));
        let mut add = |multiplier: Rational, fact: &Fact| {
            // An exact sum may need the cutoff's strictness, which VIPR can follow only if the sum takes it at first hand.
            if let Rule::Objective(objective) = &*fact.0.rule.borrow()
                && (is_exact && !objective.integral)
            {
                return self.add_cutoff(&mut step, &multiplier, &objective.link, &goal);
            }
            let part = |Written { id, weight, .. }: &Written| {
                (weight.as_ref().map_or_else(|| multiplier.clone(), |weight| &multiplier * &**weight), *id)
            };
            if let Some(part) = self.look(fact, goal.cutoff, part) {
                return step.sum.push(part);
            }
            // It is assumed: as an assumption of the step, or else as the negation of its conclusion.
            let place = fact.literal().and_then(|literal| goal.assumptions.binary_search(&literal).ok());
            let place = place.unwrap_or(goal.clause.len() - 1);
            step.weights.resize(step.weights.len().max(place + 1), Rational::ZERO);
            step.weights[place] += multiplier;
        };
        match multipliers {
            Multipliers::Rounded(parts) => parts.iter().for_each(|(value, fact)| add(nearest_int(*value).into(), fact)),
            Multipliers::Exact(parts) => parts.into_iter().for_each(|(value, fact)| add(value, &fact)),
        }
        Combination { clause: goal.clause, ..step }
    }

    fn add_sum(&mut self, step: Combination, conclusion: &Conclusion) -> Id {
        let rule = if matches!(conclusion, Conclusion::Rounded(_)) { Step::Round } else { Step::Farkas };
        self.proof.add(rule(Box::new(Combination { row: self.row(conclusion), ..step })))
    }

    fn add_resolution(&mut self, hints: Vec<Id>, clause: Vec<Term>, conclusion: &Conclusion) -> Id {
        match self.row(conclusion) {
            None => self.proof.resolve(clause, hints),
            Some(row) => self.proof.add(Step::Resolve { id: 0, clause, row: Some(Box::new(row)), hints }),
        }
    }

    fn write_cases(&mut self, Cases { splits, sums, bounds, conclusion }: Cases, goal: Goal) -> Id {
        let splits: Vec<Term> = splits.iter().map(|split| self.constraint(split).literal(self.terms())).collect();
        let mut hints = Vec::new();
        for (case, (parts, weights)) in sums.into_iter().enumerate() {
            let own = Goal { assumptions: goal.assumptions.clone(), clause: goal.clause.clone(), ..goal };
            let mut step = self.combination(Multipliers::Exact(parts), &bounds, own);
            step.weights.resize(step.clause.len(), Rational::ZERO);
            step.weights.extend(weights);
            step.clause.extend(splits[..case].iter().copied().chain(splits.get(case).map(|&split| !split)));
            hints.push(self.add_sum(step, &conclusion));
        }
        self.add_resolution(hints, goal.clause, &conclusion)
    }

    /// Adds a multiple of the bound on a model's cost, before any rounding.
    fn add_cutoff(&self, step: &mut Combination, multiplier: &Rational, link: &Link, goal: &Goal) {
        let literal = goal.cutoff.map(|number| self.cutoffs[number as usize].1);
        if let Some(place) = goal.clause.iter().position(|&own| Some(own) == literal) {
            step.weights.resize(step.weights.len().max(place + 1), Rational::ZERO);
            step.weights[place] += multiplier * &link.scale * self.reading.cutoff_weight();
        }
        step.sum.extend(link.part().map(|(own, fact)| (own * multiplier, self.ids(&[fact], goal)[0])));
    }

    fn write_objective(&mut self, Objective { row, link, integral }: &Objective, goal: Goal) -> Id {
        let mut step = Combination::default();
        self.add_cutoff(&mut step, &Rational::ONE, link, &goal);
        let (sum, bound) = (
            self.reading.sum(row),
            &self.cutoffs[goal.cutoff.unwrap_or_default() as usize].0 * &link.scale + &link.offset,
        );
        let (rule, row): (fn(_) -> Step, _) = match integral {
            _ if sum.is_empty() && !bound.is_positive() => (Step::Farkas, None),
            true => (
                Step::Round,
                Some(Constraint {
                    sum,
                    comparison: Comparison::Le,
                    bound: Rational::from(bound.ceil()) - Rational::ONE,
                }),
            ),
            false => (Step::Farkas, Some(Constraint { sum, comparison: Comparison::Lt, bound })),
        };
        self.proof.add(rule(Box::new(Combination { clause: goal.clause, row, ..step })))
    }

    fn renaming(&mut self, generator: &Rc<Generator>) -> Id {
        *self.renamings.entry(generator.number).or_insert_with(|| {
            let name = |variable: Term| self.problem.terms.variable_name(variable).unwrap_or_default().to_owned();
            let names = Named(generator.images.iter().map(|&(from, to)| (name(from), name(to))).collect());
            self.proof.add(Step::Renaming(Box::new(Renaming { id: 0, names })))
        })
    }
}
