//! A stored certificate, told step by step. Only steps that the checker has accepted arrive here.

use farkas_certificates::{
    Claim, Combination, Constraint, Covering, Id, Input, Product, Reason as Why, Root, Sample, Step, Summand,
};
use farkas_problem::{Linear, Problem, Rational, Relation, Term};
use farkas_solver::worked::{Choices, Premise, Reason};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Explanation, READABLE, Story};
use crate::judge::Answer;
use crate::notation::{self, listing};
use crate::page::markup::{code, formula, math, name, number, raised};
use crate::page::{Ink, Page};
use crate::picture::{Node, draw_tree};
use crate::polynomial;

/// The steps of each section that are to be told, and past those, the ones that make up its tree.
pub struct Retelling {
    sections: Vec<Vec<(Step, bool)>>,
    room: usize,
}

/// A multiplier, and the name and the constraint that it multiplies.
type Summed = (Rational, String, Linear, Relation);

struct Fact {
    label: String,
    clause: Vec<Term>,
    row: Option<(Linear, Relation)>,
}

struct Teller<'a, 'b> {
    story: &'b mut Story<'a>,
    facts: FxHashMap<Id, Fact>,
    /// For each node of a tree, its split and the facts of its two sides.
    branches: FxHashMap<Id, ([Term; 2], [Id; 2])>,
    last_branch: Option<Id>,
    /// The facts that bound one unknown and say nothing else, by that unknown. A sum may use them without citing them.
    bounds: FxHashMap<Term, Vec<Id>>,
}

impl Retelling {
    /// Unless it is `full`, a long certificate is cut short.
    pub fn new(full: bool) -> Retelling {
        Retelling { sections: vec![Vec::new()], room: if full { usize::MAX } else { READABLE } }
    }

    pub fn see(&mut self, step: Step) {
        let ends = matches!(step, Step::Claim(_));
        self.room = self.room.saturating_sub(match &step {
            Step::Define(..) | Step::Delete(_) => return,
            Step::Farkas(sum) | Step::Round(sum) | Step::Gomory(sum) | Step::Gmi(sum) => {
                2 + sum.weights.len() + sum.sum.len()
            }
            Step::Product(step) => 2 + step.sum.len(),
            Step::Covering(step) => 2 + step.stacks.iter().map(|stack| stack.cells.len()).sum::<usize>(),
            _ => 1,
        });
        if let Some(section) =
            self.sections.last_mut().filter(|_| self.room > 0 || ends || matches!(step, Step::Branch(_)))
        {
            section.push((step, self.room > 0));
        }
        self.sections.extend(ends.then(Vec::new));
    }

    /// The verdicts are the checker's, one for each claim.
    pub fn tell(self, problem: &Problem, title: &str, verdicts: Vec<String>) -> Explanation {
        let mut page = Page { title: format!("The certificate for {}", code(title)), ..Page::default() };
        let (mut query, mut objective, mut is_complete) = (0, 0, true);
        for (mut steps, verdict) in self.sections.into_iter().zip(verdicts.iter().cloned()) {
            let Some((Step::Claim(claim), is_whole)) = steps.pop() else { break };
            let mut story = Story::new(problem, query, objective, &mut page, Choices::default());
            story.state_problem();
            if !steps.is_empty() {
                story.heading(1, "Proof");
            }
            let mut teller = Teller {
                story: &mut story,
                facts: FxHashMap::default(),
                branches: FxHashMap::default(),
                last_branch: None,
                bounds: FxHashMap::default(),
            };
            for (step, is_told) in &steps {
                teller.story.is_muted = !is_told;
                teller.step(step);
            }
            teller.draw();
            is_complete &= !matches!(*claim, Claim::Unknown {});
            let goes_on =
                matches!(*claim, Claim::Optimal { .. }) && objective + 1 < problem.queries[query].objectives.len();
            story.conclude(&Answer { claim: *claim, verdict, reason: None }, !is_whole);
            (query, objective) = if goes_on { (query, objective + 1) } else { (query + 1, 0) };
        }
        Explanation { page, claims: verdicts, is_complete }
    }
}

impl Teller<'_, '_> {
    fn label(&self, id: Id) -> String {
        self.facts.get(&id).map_or_else(|| formula!("({id})"), |fact| fact.label.clone())
    }

    fn labels(&self, ids: &[Id]) -> String {
        listing(ids.iter().map(|&id| self.label(id)))
    }

    /// Tells a fact and how it follows.
    fn conclude(&mut self, id: Id, clause: &[Term], row: Option<&Constraint>, how: &str) {
        let terms = self.story.terms;
        let row = row.map(|row| row.form(terms));
        let cases = clause
            .iter()
            .map(|&literal| notation::term(terms, literal))
            .chain(row.iter().map(|row| notation::tidy(terms, &row.0, row.1)));
        let cases: Vec<String> = cases.collect();
        let statement = if cases.is_empty() { "A contradiction".into() } else { cases.join(" or ") };
        self.story.say(format!("{} {statement}{how}", formula!("({id})")));
        self.note(id, Fact { label: formula!("({id})"), clause: clause.to_vec(), row });
    }

    fn note(&mut self, id: Id, fact: Fact) {
        let alone = match (&fact.clause[..], &fact.row) {
            ([], row) => row.clone(),
            (&[only], None) => self.story.terms.constraint(only),
            _ => None,
        };
        if let Some([(_, unknown)]) = alone.as_ref().map(|row| &row.0.parts[..]) {
            self.bounds.entry(*unknown).or_default().push(id);
        }
        self.facts.insert(id, fact);
    }

    fn input(&mut self, input: &Input) {
        let problem = self.story.problem;
        let is_cited = |(index, assertion): &(usize, &farkas_problem::Assertion)| match &assertion.label {
            Some(label) if input.name.is_some() => Some(&label.name) == input.name.as_ref() && label.part == input.part,
            _ => input.assertion == Some(index + 1),
        };
        let fact = match problem.in_force(self.story.query).find(is_cited) {
            Some((index, assertion)) => {
                Fact { label: name(&notation::label(problem, index)), clause: assertion.clause.to_vec(), row: None }
            }
            None => Fact { label: "an earlier optimum".into(), clause: Vec::new(), row: None },
        };
        self.note(input.id, fact);
    }

    /// The constraints of a sum: those that the negated clause gives, and the one that is left of each cited fact.
    fn summands(&self, step: &Combination) -> Vec<Summed> {
        let terms = self.story.terms;
        let assumed = step.clause.iter().zip(&step.weights).filter_map(|(&literal, weight)| {
            Some((
                weight,
                self.story.labels.get(&!literal).cloned().unwrap_or_else(|| "assumed".into()),
                terms.constraint(!literal)?,
            ))
        });
        let cited = step.sum.iter().filter_map(|(weight, id)| {
            let fact = self.facts.get(id)?;
            let open = fact.clause.iter().find(|literal| !step.clause.contains(literal));
            Some((weight, fact.label.clone(), open.map_or(fact.row.clone(), |&literal| terms.constraint(literal))?))
        });
        let read = |(weight, label, (form, relation)): (&Rational, String, (Linear, Relation))| {
            let premise = Premise { form, relation, reason: Reason::Assumed(Term::TRUE), literal: None };
            let premise = if step.tighten { premise.tightened(terms) } else { premise };
            (weight.clone(), label, premise.form, premise.relation)
        };
        assumed.chain(cited).filter(|part| !part.0.is_zero()).map(read).collect()
    }

    /// The tightest bound on each unknown that the sum does not cancel, with the multiplier that cancels it.
    fn payments(&self, step: &Combination, summands: &[Summed]) -> Vec<Summed> {
        let terms = self.story.terms;
        let (total, _) = notation::add_up(terms, summands.iter().map(|part| (&part.0, &part.2, part.3)));
        let goal = step.row.iter().flat_map(|row| row.form(terms).0.parts).map(|(factor, unknown)| (-factor, unknown));
        let left = terms.linear(total.parts.into_iter().chain(goal)).parts;
        let known = left.iter().filter_map(|part| self.bounds.get(&part.1)).flatten();
        let sum = step.bounds.iter().flatten().chain(known).map(|&id| (Rational::ONE, id)).collect();
        let offers =
            self.summands(&Combination { weights: vec![Rational::ONE; step.clause.len()], sum, ..step.clone() });
        let pay = |(factor, unknown): &(Rational, Term)| {
            let bounds = offers.iter().filter(|own| matches!(&own.2.parts[..], [(_, only)] if only == unknown));
            let weighted = bounds.map(|own| (-factor / &own.2.parts[0].0, own.1.clone(), own.2.clone(), own.3));
            weighted
                .filter(|own| own.0.is_positive() || own.3 == Relation::Eq)
                .max_by_key(|own| &own.0 * &own.2.constant)
        };
        left.iter().filter(|_| step.bounds.is_some()).filter_map(pay).collect()
    }

    fn combination(&mut self, step: &Combination, how: &str, is_cut: bool) {
        let rounded = if step.tighten { ", with constants rounded over the integers" } else { "" };
        let (terms, mut summands) = (self.story.terms, self.summands(step));
        let payments = if self.story.is_muted { Vec::new() } else { self.payments(step, &summands) };
        let paid = if payments.is_empty() { "" } else { ", and with bounds for what does not cancel" };
        self.conclude(step.id, &step.clause, step.row.as_ref(), &format!(", {how}{rounded}{paid}:"));
        summands.extend(payments);
        if is_cut && summands.iter().any(|part| part.0.is_negative()) {
            let line = |(weight, label, form, relation): &Summed| {
                [label.clone(), notation::constraint(terms, form, *relation), number(weight)]
            };
            self.story.table(["", "constraint", "factor of its slack"], summands.iter().map(line));
        } else {
            self.story.add_up(&summands);
        }
        for (plane, (form, relation)) in
            self.story.plane.iter_mut().zip(step.row.iter().filter(|_| is_cut).map(|row| row.form(terms)))
        {
            plane.line(terms, &form, Ink::Cut, notation::tidy(terms, &form, relation));
        }
    }

    /// The row says that an integer form is a fraction plus multiples of the slacks, each of which is at most zero.
    fn gomory_row(&mut self, step: &Combination) {
        let (terms, summands) = (self.story.terms, self.summands(step));
        let (total, _) = notation::add_up(terms, summands.iter().map(|part| (&part.0, &part.2, part.3)));
        let (value, slacks) = (-&total.constant, summands.iter().map(|part| (part.0.clone(), part.1.clone())));
        let row = notation::sum([(value.clone(), String::new())].into_iter().chain(slacks));
        let moving = |positive: bool| {
            let members = summands.iter().filter(|part| part.3 != Relation::Eq && part.0.is_positive() == positive);
            notation::set(members.map(|part| part.1.clone()))
        };
        self.story
            .say("In the row, a name stands for its constraint's left side less the right, at its upper bound 0.");
        self.story.table(
            ["", ""],
            [
                ["row".into(), formula!("{} = {row}", notation::parts(terms, &total.parts))],
                ["fraction".into(), formula!("c = {}", number(&value.fraction()))],
                ["sets".into(), formula!("U⁺ = {}, U⁻ = {}", moving(true), moving(false))],
            ],
        );
    }

    fn product(&mut self, step: &Product) {
        let terms = self.story.terms;
        self.conclude(step.id, &step.clause, None, ", since otherwise these products would add up to a contradiction:");
        let line = |summand: &Summand| {
            let constraints =
                summand.factors.iter().map(|&place| formula!("({})", notation::term(terms, !step.clause[place])));
            let square = summand.square.map(|base| formula!("({}){}", notation::term(terms, base), raised(2)));
            let parts: Vec<String> =
                constraints.chain(square).chain(summand.times.map(|by| notation::operand(terms, by))).collect();
            [number(&summand.weight), if parts.is_empty() { math(1) } else { parts.join(" · ") }]
        };
        self.story.table(["times", "product of"], step.sum.iter().map(line));
    }

    /// The stacks are told depth first.
    fn covering(&mut self, step: &Covering) {
        let terms = self.story.terms;
        self.conclude(
            step.id,
            &step.clause,
            None,
            ", since these cells cover the space, and one case holds throughout each:",
        );
        let cells = |stack: usize, depth: usize| {
            (0..step.stacks[stack].cells.len()).rev().map(move |cell| (stack, cell, depth))
        };
        let (mut pending, mut lines) =
            (Vec::from_iter(step.stacks.first().into_iter().flat_map(|_| cells(0, 0))), Vec::new());
        let mut seen = FxHashSet::default();
        while let Some((stack, cell, depth)) = pending.pop().filter(|_| !self.story.is_muted) {
            let (stack, x) = (&step.stacks[stack], notation::term(terms, step.variables[depth]));
            let at = |value: &Rational| formula!("{x} = {}", number(value));
            let sample = match &stack.cells[cell].sample {
                Sample::At(value) => at(value),
                Sample::Root(place) => match &stack.roots[*place] {
                    Root::At(value) => at(value),
                    Root::Of(_, ends) => format!("the root {}", formula!("{x} ∈ {}", notation::tuple(ends))),
                },
            };
            let factors = stack.cells[cell].factors.iter().map(|&place| {
                let monomial = |exponents: &[u32]| {
                    step.variables.iter().copied().zip(exponents.to_vec()).filter(|factor| factor.1 > 0).collect()
                };
                let poly =
                    step.polynomials[place].iter().map(|(factor, exponents)| (monomial(exponents), factor.clone()));
                polynomial::show(terms, &poly.collect())
            });
            let reason = match stack.cells[cell].reason {
                Why::Literal(place) => notation::term(terms, step.clause[place]),
                Why::Stack(above) => {
                    let is_new = seen.insert(above);
                    pending.extend(cells(above, depth + 1).filter(|_| is_new));
                    if is_new { "the cells above it" } else { "cells as before" }.into()
                }
            };
            lines.push([". ".repeat(depth) + &sample, notation::commas(factors), reason]);
        }
        self.story.table(["cell around", "between roots of", "holds"], lines);
    }

    fn step(&mut self, step: &Step) {
        let terms = self.story.terms;
        match step {
            Step::Input(input) => self.input(input),
            Step::Unfold { id, term, clause, .. } => {
                self.conclude(*id, clause, None, &format!(", by the meaning of {}.", notation::term(terms, *term)))
            }
            Step::Resolve { id, clause, row, hints } => {
                let how = if hints.is_empty() {
                    ", trivially.".into()
                } else {
                    format!(", by resolution from {}.", self.labels(hints))
                };
                self.conclude(*id, clause, row.as_deref(), &how);
            }
            Step::Rat(step) => {
                self.conclude(step.id, &step.clause, None, ", which can be added without losing satisfiability.")
            }
            Step::Farkas(step) => self.combination(step, "by a Farkas sum", false),
            Step::Round(step) => self.combination(step, "by rounding this sum", true),
            Step::Gomory(step) | Step::Gmi(step) => {
                self.combination(step, "as the Gomory cut from this row of a tableau", true);
                self.gomory_row(step);
            }
            Step::Split { id, clause } => self.conclude(*id, clause, None, ", since no integer lies between."),
            Step::Branch(step) => {
                let cases = [0, 1].map(|side| {
                    format!("{} where {}", self.label(step.facts[side]), notation::term(terms, step.split[side]))
                });
                self.conclude(
                    step.id,
                    &step.clause,
                    step.row.as_ref(),
                    &format!(", by branching: {}.", listing(cases)),
                );
                self.branches.insert(step.id, (step.split, step.facts));
                self.last_branch = Some(step.id);
                for (form, _) in step.split.iter().filter_map(|&side| terms.constraint(side)) {
                    self.story.plane.iter_mut().for_each(|plane| plane.line(terms, &form, Ink::Branch, String::new()));
                }
            }
            Step::Bounded(step) => {
                let source = if step.method == farkas_certificates::BoundMethod::Generators {
                    "the generators"
                } else {
                    "Hadamard's inequality"
                };
                let (bound, inside) = (formula!("B = b(1 + n) = {}", number(&step.bound)), self.label(step.fact));
                let how = format!(
                    ": by {inside} there is no solution within {bound}, with {} from {source}, and so none at all.",
                    formula!("b")
                );
                self.conclude(step.id, &step.clause, None, &how);
                self.story.plane.iter_mut().for_each(|plane| plane.bound = Some(step.bound.clone()));
            }
            Step::Congruence { id, clause, .. } => self.conclude(*id, clause, None, ", by the laws of equality."),
            Step::Product(step) => self.product(step),
            Step::Covering(step) => self.covering(step),
            Step::Renaming(step) => {
                let pairs = step.names.0.iter().map(|(name, image)| format!("{} to {}", code(name), code(image)));
                let (label, pairs) = (self.label(step.id), listing(pairs));
                self.story.say(format!("{label} Renaming {pairs} maps the problem to itself."));
            }
            Step::Symmetry(step) => {
                let how = format!(", from {} by the symmetry {}.", self.label(step.fact), self.labels(&step.by));
                self.conclude(step.id, &step.clause, step.row.as_ref(), &how);
            }
            Step::Resume {} => self.story.say("The facts of the proof before still hold, if their assertions do."),
            Step::Define(..) | Step::Delete(_) | Step::Claim(_) => {}
        }
    }

    /// The tree below the last branch. A subtree that is cited twice is drawn once.
    fn draw(&mut self) {
        let Some(root) = self.last_branch else { return };
        let (mut nodes, mut ids) = (vec![Node::new(String::new(), &self.label(root), Ink::Region)], vec![root]);
        for place in 0.. {
            let Some(id) = ids.get(place) else { break };
            let Some((split, facts)) = self.branches.remove(id) else {
                nodes[place].ink = Ink::Cut;
                continue;
            };
            nodes[place].children = vec![nodes.len(), nodes.len() + 1];
            nodes.extend(
                [0, 1].map(|side| Node::new(self.story.term(split[side]), &self.label(facts[side]), Ink::Region)),
            );
            ids.extend(facts);
        }
        self.story.figure(draw_tree(&nodes));
    }
}
