//! What all narrators share: the page, the names, the picture, and the opening and the end of a solution.

use farkas_certificates::{Claim, Model, Value};
use farkas_problem::{Linear, Objective, Problem, Rational, Relation, Sort, Term, Terms};
use farkas_solver::Method;
use farkas_solver::worked::{Choices, Event, Point, Premise};
use rustc_hash::FxHashMap;

use crate::atoms::disjuncts;
use crate::judge::{Answer, model_of};
use crate::notation::{self, listing};
use crate::page::markup::{code, formula, name, number};
use crate::page::{Block, Figure, Ink, Page};
use crate::picture::Plane;
use crate::slacks::Slacks;
use crate::system::{System, named_conjuncts};

/// A longer problem is not written out in full.
const MOST_STATED: usize = 200;
const MOST_PICTURES: usize = 12;

/// Whose business the events are that several methods have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Simplex,
    Elimination,
    Tree,
}

pub struct Story<'a> {
    pub problem: &'a Problem,
    pub terms: &'a Terms,
    pub query: usize,
    pub objective: Option<Objective>,
    pub method: Method,
    pub choices: Choices,
    pub has_integers: bool,
    /// The trace ends before the search does, or the search before its answer.
    pub is_stopped: bool,
    /// Nothing is left out for its length.
    pub is_full: bool,
    /// The variables of a declared sort are numbers to the user.
    pub is_abstraction: bool,
    pub slacks: Slacks,
    /// What each literal is called.
    pub labels: FxHashMap<Term, String>,
    /// The cuts so far, which are no literals.
    pub cuts: Vec<Linear>,
    pub phase: Phase,
    /// The search is for a better solution than one that is known.
    pub is_improving: bool,
    /// Past the end of the trace, only pictures are added to.
    pub is_muted: bool,
    pub plane: Option<Plane>,
    page: &'a mut Page,
    /// The cuts and branches of a later search would crowd the picture of the first.
    first_plane: Option<Plane>,
}

impl<'a> Story<'a> {
    pub fn new(
        problem: &'a Problem,
        query: usize,
        objective: usize,
        page: &'a mut Page,
        choices: Choices,
    ) -> Story<'a> {
        let terms = &problem.terms;
        let labels = named_conjuncts(problem, query)
            .into_iter()
            .rev()
            .filter_map(|(label, literal)| Some((literal?, name(&label))));
        let variables = notation::variables(problem, query);
        let mut plane = Some(problem)
            .filter(|_| variables.len() == 2)
            .and_then(|problem| Plane::new(System::of(problem, query).ok()?));
        plane.iter_mut().for_each(|plane| plane.integer = [0, 1].map(|axis| terms.sort(variables[axis]) == Sort::Int));
        Story {
            problem,
            terms,
            query,
            objective: problem.queries[query].objectives.get(objective).copied(),
            method: Method::Auto,
            choices,
            has_integers: variables.iter().any(|&variable| terms.sort(variable) == Sort::Int),
            is_stopped: false,
            is_full: false,
            is_abstraction: false,
            slacks: Slacks::of(problem, query).naming(terms, problem.queries[query].objectives.get(objective)),
            labels: labels.collect(),
            cuts: Vec::new(),
            phase: Phase::Simplex,
            is_improving: false,
            is_muted: false,
            plane,
            page,
            first_plane: None,
        }
    }

    pub fn heading(&mut self, level: usize, text: impl Into<String>) {
        self.push(Block::Heading(level, text.into()));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.push(Block::Paragraph(text.into()));
    }

    pub fn table<const N: usize>(&mut self, header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) {
        if !self.is_muted {
            self.page.table(header, rows);
        }
    }

    pub fn push(&mut self, block: Block) {
        self.page.blocks.extend((!self.is_muted).then_some(block));
    }

    pub fn figure(&mut self, figure: Figure) {
        self.page.blocks.push(Block::Figure(figure));
    }

    /// Adds one of many pictures, while the page has room for it.
    pub fn illustrate(&mut self, draw: impl FnOnce() -> Figure) {
        if self.page.blocks.iter().filter(|block| matches!(block, Block::Figure(_))).count() < MOST_PICTURES {
            self.figure(draw());
        }
    }

    pub fn term(&self, term: Term) -> String {
        notation::term(self.terms, term)
    }

    /// The name of a premise; for one that has none, what it says.
    pub fn label(&self, premise: &Premise) -> String {
        match premise.literal {
            Some(literal) => self.labels.get(&literal).cloned().unwrap_or_else(|| formula!("({})", self.term(literal))),
            None => self
                .cuts
                .iter()
                .rposition(|cut| *cut == premise.form)
                .map_or("cut".into(), |place| format!("cut {}", place + 1)),
        }
    }

    /// A table of weighted constraints, with their sum as its last row.
    pub fn add_up(&mut self, rows: &[(Rational, String, Linear, Relation)]) -> (Linear, Relation) {
        self.add_up_in(self.terms, rows)
    }

    /// The same for rows over another graph.
    pub fn add_up_in(&mut self, terms: &Terms, rows: &[(Rational, String, Linear, Relation)]) -> (Linear, Relation) {
        let (total, relation) = notation::add_up(terms, rows.iter().map(|row| (&row.0, &row.2, row.3)));
        let line = |(weight, label, form, relation): &(Rational, String, Linear, Relation)| {
            let [own, product] =
                [form, &notation::scaled(form, weight)].map(|form| notation::constraint(terms, form, *relation));
            [label.clone(), own, number(weight), product]
        };
        let last = ["sum".into(), String::new(), String::new(), notation::constraint(terms, &total, relation)];
        self.table(["", "constraint", "times", "product"], rows.iter().map(line).chain([last]));
        (total, relation)
    }

    /// Tells an infeasible subset and its Farkas sum.
    pub fn contradiction(&mut self, sum: &[(Rational, Premise)]) {
        let rows: Vec<_> = sum
            .iter()
            .map(|(weight, premise)| (weight.clone(), self.label(premise), premise.form.clone(), premise.relation))
            .collect();
        let subset = notation::commas(rows.iter().map(|row| row.1.clone()));
        self.say(format!("The subset {{{subset}}} is infeasible. Its Farkas sum is a contradiction:"));
        self.add_up(&rows);
    }

    pub fn state_problem(&mut self) {
        let (problem, terms) = (self.problem, self.terms);
        self.heading(
            1,
            if problem.queries.len() > 1 { format!("Problem {}", self.query + 1) } else { "Problem".into() },
        );
        let integers: Vec<String> = notation::variables(problem, self.query)
            .into_iter()
            .filter(|&variable| terms.sort(variable) == Sort::Int)
            .map(|variable| self.term(variable))
            .collect();
        let task = self.objective.map_or("Decide whether there is a solution".into(), |objective| {
            format!("{} {}", if objective.maximize { "Maximize" } else { "Minimize" }, self.term(objective.term))
        });
        let few = |names: Vec<String>| {
            if names.len() > MOST_STATED { format!("{} variables", names.len()) } else { listing(names) }
        };
        self.say(if integers.is_empty() {
            format!("{task}.")
        } else {
            format!("{task}, with integer values for {}.", few(integers))
        });
        let stated = problem.in_force(self.query).take(MOST_STATED).map(|(index, assertion)| {
            let literals: Vec<String> = disjuncts(terms, &assertion.clause)
                .into_iter()
                .map(|literal| notation::operand(terms, literal))
                .collect();
            [
                name(&notation::label(problem, index)),
                if let [only] = &literals[..] { only.clone() } else { notation::disjunction(literals) },
            ]
        });
        self.table(["", ""], stated);
        if let Some(more) = problem.in_force(self.query).count().checked_sub(MOST_STATED + 1) {
            self.say(format!("The problem has {} more.", more + 1));
        }
    }

    /// Keeps track of the method at work, and tells the turns that belong to none.
    pub fn follow(&mut self, event: &Event) {
        match event {
            Event::Question(assumptions) => {
                (self.phase, self.is_improving) = (Phase::Simplex, !assumptions.is_empty());
                if self.is_improving {
                    self.first_plane = self.first_plane.take().or(self.plane.take());
                    self.labels.extend(assumptions.iter().map(|&demand| (demand, "goal".to_owned())));
                    let demand = listing(assumptions.iter().map(|&demand| self.term(demand)));
                    self.heading(1, format!("Is there a solution with {demand}?"));
                    self.say("This goal joins the constraints. Where it fails, it bounds the optimum.");
                }
            }
            Event::Case { disequality, side } => {
                self.phase = Phase::Simplex;
                self.heading(1, format!("The case {}", self.term(*side)));
                self.say(format!(
                    "A solution of the other constraints has violated {}, so each side of it is tried in turn.",
                    self.term(*disequality)
                ));
            }
            Event::Rows(_) => self.phase = Phase::Elimination,
            Event::Root => self.phase = Phase::Tree,
            Event::Trail { .. } => self.phase = Phase::Simplex,
            _ => {}
        }
    }

    fn point_of(&self, model: &Model) -> Point {
        let value = |variable: Term| match notation::value_in(self.terms, model, variable) {
            Value::Number(value) => Some((variable, value)),
            _ => None,
        };
        notation::variables(self.problem, self.query).into_iter().filter_map(value).collect()
    }

    pub fn conclude(&mut self, answer: &Answer, is_cut_short: bool) {
        self.is_muted = false;
        if is_cut_short {
            self.say(format!("The trace is cut short here. {} tells all of it.", code("--full")));
        }
        self.heading(1, "Answer");
        let model = model_of(&answer.claim);
        let variables = notation::variables(self.problem, self.query);
        let values =
            model.filter(|_| !variables.is_empty()).map(|model| notation::assignment(self.terms, model, &variables));
        let mut text = format!(
            "The answer is {}{}.",
            answer.verdict,
            values.map_or(String::new(), |values| format!(", with {values}"))
        );
        if let Claim::Unbounded { ray, .. } = &answer.claim {
            let steps = ray.0.iter().map(|(variable, step)| format!("{} to {}", number(step), name(variable)));
            text += &format!(" Adding {} gives a better solution, again and again.", listing(steps));
        }
        if model.is_some()
            && !self.is_abstraction
            && variables.iter().any(|&variable| matches!(self.terms.sort(variable), Sort::Declared(_)))
        {
            text += " The numbers stand for elements of the declared sorts.";
        }
        self.say(text);
        answer.reason.iter().for_each(|reason| self.say(format!("There is no full answer: {}.", code(reason))));
        if !matches!(answer.claim, Claim::Unknown {}) {
            self.say("The checker has verified the certificate of this answer.");
        }
        if let Some(mut plane) = self.first_plane.take().or(self.plane.take()) {
            model.iter().for_each(|model| plane.mark(self.terms, &self.point_of(model), Ink::Solution));
            self.figure(plane.draw());
        }
    }
}
