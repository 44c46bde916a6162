//! CDCL and less-lazy SMT: decisions and propagations by level, watches, theory calls, and conflict resolution.

use farkas_problem::{Rational, Term};
use farkas_solver::Method;
use farkas_solver::worked::{Assigned, Event};
use rustc_hash::FxHashMap;

use super::{Narrator, Story};
use crate::atoms::{Atoms, disjuncts, is_connective};
use crate::notation::{self, commas};
use crate::page::markup::{formula, name};

#[derive(Default)]
pub struct Cdcl {
    atoms: Atoms,
    /// The atoms whose names have been explained.
    introduced: Vec<Term>,
    clauses: Vec<(String, Vec<Term>)>,
    /// How many of the clauses have been shown.
    shown: usize,
    /// How many clauses have been named with each letter.
    counts: FxHashMap<char, usize>,
    trail: Vec<Assigned>,
    conflict: Vec<Term>,
    is_started: bool,
    /// A method has been at work on the assignment, so the next clause is its lemma.
    awaits_lemma: bool,
    /// The lines of the table that goes on until the next conflict.
    lines: Vec<[String; 3]>,
    /// The watch lists as they were last told.
    watched: Vec<(Term, Vec<String>)>,
}

fn same(a: &[Term], b: &[Term]) -> bool {
    a.iter().all(|literal| b.contains(literal)) && b.iter().all(|literal| a.contains(literal))
}

impl Cdcl {
    fn position(&self, literal: Term) -> Option<usize> {
        self.trail.iter().position(|assigned| assigned.literal == literal)
    }

    fn show(&self, story: &Story, clause: &[Term]) -> String {
        self.atoms.show_clause(story.terms, clause)
    }

    /// Gives a clause the next name with this letter.
    fn add(&mut self, story: &Story, letter: char, clause: &[Term]) -> String {
        let count = self.counts.entry(letter).or_default();
        *count += 1;
        let label = name(&format!("{letter}{count}"));
        clause.iter().for_each(|&literal| self.atoms.meet(story.terms, literal));
        self.clauses.push((label.clone(), clause.to_vec()));
        label
    }

    /// The solver asserts a disjunction and then unfolds it. The two clauses are told as the one that the user wrote.
    fn clause(&mut self, story: &Story, clause: &[Term]) {
        if !std::mem::replace(&mut self.is_started, true) {
            self.atoms = Atoms::of(story.problem);
            let given = story.problem.in_force(story.query);
            self.clauses = given
                .map(|(index, assertion)| {
                    (name(&notation::label(story.problem, index)), disjuncts(story.terms, &assertion.clause))
                })
                .collect();
            self.clauses.iter().flat_map(|clause| &clause.1).for_each(|&literal| self.atoms.meet(story.terms, literal));
        }
        let rest: Vec<Term> = clause.iter().copied().filter(|&literal| !self.is_hidden(story, literal)).collect();
        if !rest.is_empty() && !self.clauses.iter().any(|known| same(&known.1, &rest)) {
            let letter = if std::mem::take(&mut self.awaits_lemma) { 'T' } else { 'D' };
            self.add(story, letter, &rest);
        }
    }

    /// `true`, and a disjunction that is asserted as a whole.
    fn is_hidden(&self, story: &Story, literal: Term) -> bool {
        literal.atom() == Term::TRUE
            || (is_connective(story.terms, literal)
                && disjuncts(story.terms, &[literal.atom()]).len() > 1
                && story.labels.contains_key(&literal.atom())
                && story.problem.in_force(story.query).any(|(_, assertion)| *assertion.clause == [literal.atom()]))
    }

    /// The clause of which the solver holds these literals, having dropped others that are false at level 0.
    fn find(&self, story: &Story, held: &[Term]) -> (String, Vec<Term>) {
        let held: Vec<Term> = held.iter().copied().filter(|&literal| !self.is_hidden(story, literal)).collect();
        let settled = self
            .position(held.first().copied().unwrap_or(Term::TRUE))
            .filter(|_| held.len() == 1)
            .unwrap_or(usize::MAX);
        let is_gone = |literal: Term| {
            literal == Term::FALSE
                || self.position(!literal).is_some_and(|place| self.trail[place].level == 0 && place < settled)
        };
        let fits = |known: &&(String, Vec<Term>)| {
            held.iter().all(|literal| known.1.contains(literal))
                && known.1.iter().all(|&literal| held.contains(&literal) || is_gone(literal))
        };
        self.clauses
            .iter()
            .filter(fits)
            .min_by_key(|known| known.1.len())
            .cloned()
            .unwrap_or_else(|| (self.show(story, &held), held.clone()))
    }

    /// Shows the atoms and clauses that are new.
    fn catch_up(&mut self, story: &mut Story) {
        if self.shown == self.clauses.len() {
            return;
        }
        let (new, terms) = (&self.clauses[self.shown..], story.terms);
        let occurs = |atom: Term| new.iter().flat_map(|clause| &clause.1).any(|literal| literal.atom() == atom.atom());
        let fresh: Vec<Term> = self
            .atoms
            .list
            .iter()
            .map(|atom| atom.0)
            .filter(|&atom| occurs(atom) && !self.introduced.contains(&atom))
            .collect();
        if self.shown == 0 {
            story.heading(1, "Conflict-driven clause learning");
            let order =
                story.choices.decide.iter().filter(|&&atom| occurs(atom)).map(|&atom| self.atoms.show(terms, atom));
            let order = commas(order);
            if !order.is_empty() {
                story.say(format!(
                    "Each decision makes the first open variable {}, in the order {order}.",
                    story.choices.phase
                ));
            }
        } else {
            story.say("The search gains these clauses.");
        }
        let abstracted = fresh.iter().filter(|&&atom| terms.variable_name(atom).is_none());
        let meanings: Vec<_> =
            abstracted.map(|&atom| [self.atoms.show(terms, atom), notation::term(terms, atom)]).collect();
        // The clauses of a propositional problem have just been stated.
        let stated =
            if self.shown == 0 && meanings.is_empty() { story.problem.in_force(story.query).count() } else { 0 };
        story.table(["variable", "stands for"], meanings);
        let line = |(label, clause): &(String, Vec<Term>)| [label.clone(), self.atoms.show_clause(terms, clause)];
        story.table(["", ""], new.iter().skip(stated).map(line));
        let is_false = |&literal: &Term| self.position(!literal).is_some_and(|place| self.trail[place].level == 0);
        if let Some((label, clause)) =
            new.iter().find(|clause| clause.1.iter().all(is_false)).filter(|_| self.shown > 0 || self.trail.len() <= 1)
        {
            let cause = if clause.is_empty() { "the empty clause" } else { "false without any decision" };
            story.say(format!("{label} is {cause}, so there is no solution."));
        }
        if self.shown == 0 && self.counts.contains_key(&'D') {
            story.say(format!(
                "The clauses from {} on define the variables that stand for larger formulas.",
                name("D1")
            ));
        }
        self.introduced.extend(fresh);
        self.shown = self.clauses.len();
    }

    fn trail(&mut self, story: &mut Story, kept: usize, gained: &[Assigned]) {
        self.trail.splice(kept.min(self.trail.len()).., gained.iter().cloned());
        self.catch_up(story);
        let line = |assigned: &Assigned| {
            let reason = if assigned.reason.is_empty() {
                "decision".to_owned()
            } else {
                let (label, clause) = self.find(story, &assigned.reason);
                format!("implied by {label}: {}", self.show(story, &clause))
            };
            [assigned.level.to_string(), self.atoms.show(story.terms, assigned.literal), reason]
        };
        let lines: Vec<_> =
            gained.iter().filter(|assigned| !self.is_hidden(story, assigned.literal)).map(line).collect();
        self.lines.extend(lines);
    }

    fn watches(&mut self, story: &mut Story, clauses: &[Vec<Term>]) {
        let mut lists: Vec<(Term, Vec<String>)> = Vec::new();
        for clause in clauses {
            for &literal in &clause[..2] {
                let place = lists.iter().position(|list| list.0 == literal).unwrap_or(lists.len());
                lists.extend((place == lists.len()).then(|| (literal, Vec::new())));
                lists[place].1.push(self.find(story, clause).0);
            }
        }
        lists.sort_by_key(|list| (self.atoms.place(list.0), list.0));
        if lists.is_empty() {
            return;
        }
        let known = std::mem::replace(&mut self.watched, lists.clone());
        if known.is_empty() {
            let list = |own: (Term, Vec<String>)| format!("{}: {}", self.atoms.show(story.terms, own.0), commas(own.1));
            let shown: Vec<String> = lists.into_iter().map(list).collect();
            self.finish(story);
            return story.say(format!("Watch lists: {}.", shown.join("; ")));
        }
        let is_known =
            |literal: Term, label: &String| known.iter().any(|own| own.0 == literal && own.1.contains(label));
        let moves = lists.iter().flat_map(|(literal, labels)| labels.iter().map(move |label| (*literal, label)));
        let moves = moves.filter(|own| !is_known(own.0, own.1));
        let moves =
            commas(moves.map(|(literal, label)| format!("{label} watches {}", self.atoms.show(story.terms, literal))));
        self.remark(moves);
    }

    /// Adds a line that assigns nothing to the table.
    fn remark(&mut self, text: String) {
        self.lines.extend((!text.is_empty()).then(|| [String::new(), String::new(), text]));
    }

    /// The literals of the trail that a theory is asked about, if there are any.
    fn theory_call(&self, story: &Story) -> Option<String> {
        let is_theory =
            |&literal: &Term| !is_connective(story.terms, literal) && story.terms.variable_name(literal).is_none();
        let literals: Vec<String> = self
            .trail
            .iter()
            .map(|assigned| assigned.literal)
            .filter(is_theory)
            .map(|literal| story.term(literal))
            .collect();
        (!literals.is_empty()).then(|| format!("Theory call with {}", commas(literals)))
    }

    fn conflict(&mut self, story: &mut Story, clause: &[Term], from_theory: bool, weights: &[Rational]) {
        let (label, whole) = self.find(story, clause);
        if !from_theory || self.clauses.iter().any(|known| known.0 == label) {
            story.say(format!("Conflict: {label}: {} is false.", self.show(story, &whole)));
            return self.conflict = whole;
        }
        let label = self.add(story, 'T', clause);
        (self.shown, self.conflict) = (self.clauses.len(), clause.to_vec());
        story.say(format!(
            "{}: inconsistent. The subset {{{}}} is infeasible, which gives the conflict clause {label}: {}.",
            self.theory_call(story).unwrap_or_else(|| "Theory call".into()),
            commas(clause.iter().map(|&literal| story.term(!literal))),
            self.show(story, clause)
        ));
        let rows = clause.iter().zip(weights).filter_map(|(&literal, weight)| {
            let premise = farkas_solver::worked::Premise::of(story.terms, !literal, None)?.tightened(story.terms);
            Some((weight.clone(), self.atoms.show(story.terms, !literal), premise.form, premise.relation))
        });
        let rows: Vec<_> = rows.collect();
        if !rows.is_empty() {
            story.add_up(&rows);
        }
    }

    /// Resolves the conflict with the reason of its latest literal, until the clause is the one that the solver learned.
    fn learned(&mut self, story: &mut Story, learned: &[Term], level: usize) {
        let (mut clause, mut lines) = (std::mem::take(&mut self.conflict), Vec::new());
        while let Some(place) = clause
            .iter()
            .filter(|literal| !learned.contains(literal))
            .filter_map(|&literal| self.position(!literal))
            .max()
        {
            let pivot = self.trail[place].literal;
            let (label, reason) = self.find(story, &self.trail[place].reason);
            let before = self.show(story, &clause);
            clause.retain(|&literal| literal != !pivot);
            clause.extend(
                reason.iter().filter(|&&literal| literal != pivot && !clause.contains(&literal)).collect::<Vec<_>>(),
            );
            let with = format!("{label}: {}", self.show(story, &reason));
            lines.push([before, with, self.atoms.show(story.terms, pivot), self.show(story, &clause)]);
        }
        story.table(["resolve", "with", "on", "resolvent"], lines);
        if learned.is_empty() {
            return story.say(format!(
                "The conflict needs no decision, so the empty clause {} follows, and there is no solution.",
                formula!("()")
            ));
        }
        let label = self.add(story, 'L', learned);
        self.shown = self.clauses.len();
        story.say(format!(
            "The clause {} has just one literal of the conflict's level. It is learned as {label}, and the search goes back to level {level}.",
            self.show(story, learned)
        ));
    }
}

impl Narrator for Cdcl {
    fn tell(&mut self, story: &mut Story, event: &Event) {
        match event {
            Event::Question(_) => *self = Cdcl::default(),
            Event::Clause(clause) => self.clause(story, clause),
            Event::Trail { kept, gained } => self.trail(story, *kept, gained),
            Event::Watches(clauses) => self.watches(story, clauses),
            Event::Nonlinear(_) | Event::Infeasible { .. } => self.awaits_lemma = true,
            // These methods wait for a complete assignment.
            Event::Consistent if story.method.is_nonlinear() || story.method == Method::FourierMotzkin => {}
            Event::Consistent => {
                self.remark(self.theory_call(story).map_or(String::new(), |_| "theory call: no conflict".into()))
            }
            Event::Conflict { clause, from_theory, weights } => self.conflict(story, clause, *from_theory, weights),
            Event::Learned { clause, level } => self.learned(story, clause, *level),
            _ => {}
        }
    }

    fn pause(&mut self, story: &mut Story, next: &Event) {
        if !matches!(next, Event::Trail { .. } | Event::Watches(_) | Event::Consistent) {
            self.finish(story);
        }
    }

    fn finish(&mut self, story: &mut Story) {
        story.table(["level", "literal", "reason"], self.lines.drain(..));
    }
}
