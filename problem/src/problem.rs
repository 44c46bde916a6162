//! A problem, whatever its format: assertions over a term graph, and the queries asked about them.

use std::ops::Range;

use crate::reading::Former;
use crate::{Format, Rational, Term, Terms, excerpt};

#[derive(Clone)]
pub struct Problem {
    pub format: Format,
    pub terms: Terms,
    /// In the order of the file.
    pub assertions: Vec<Assertion>,
    /// One for each `check-sat` of a script; exactly one in every other format.
    pub queries: Vec<Query>,
    /// The terms that a certificate may call 1, 2, ... without defining them: the variables of a DIMACS file.
    pub numbered: Vec<Term>,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
    pub former: Former,
    /// The size by which it was loosened, as the user typed it.
    pub loosened: Option<String>,
}

/// An assertion, constraint, row, bound or clause.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// A disjunction. It has one literal, except in DIMACS.
    pub clause: Box<[Term]>,
    pub label: Option<Box<Label>>,
    pub line: usize,
    /// The queries for which it is in force. Assertions form a stack: of two that are in force together, the later one
    /// ends no later. Facts that outlive a query rest on that.
    pub queries: Range<u32>,
}

/// The user's name for an assertion. No two assertions in force have the same label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: String,
    /// Tells apart the assertions that share a name: the links of a chain, the sides of a range, a variable's bounds.
    pub part: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    /// Optimised one after the other, each with the earlier ones held at their optima.
    pub objectives: Vec<Objective>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub term: Term,
    pub maximize: bool,
}

impl Objective {
    /// The literal "the objective is better than this value".
    pub fn better_than(self, value: &Rational, terms: &mut Terms) -> Term {
        let value = terms.number(value.clone());
        if self.maximize { terms.lt(value, self.term) } else { terms.lt(self.term, value) }
    }

    /// The literal "the objective has this value".
    pub fn equals(self, value: &Rational, terms: &mut Terms) -> Term {
        let value = terms.number(value.clone());
        terms.equal(self.term, value)
    }
}

impl Problem {
    pub fn new(format: Format) -> Problem {
        let (terms, former, notes) = (Terms::default(), Former::new(), Vec::new());
        Problem { format, terms, assertions: vec![], queries: vec![], numbered: vec![], notes, former, loosened: None }
    }

    /// Adds an assertion that is in force from the next query on.
    pub fn assert(&mut self, clause: impl Into<Box<[Term]>>, label: Option<Label>, line: usize) {
        let queries = self.queries.len() as u32..u32::MAX;
        self.assertions.push(Assertion { clause: clause.into(), label: label.map(Box::new), line, queries });
    }

    /// The assertions in force for a query, with their indices.
    pub fn in_force(&self, query: usize) -> impl Iterator<Item = (usize, &Assertion)> {
        self.assertions.iter().enumerate().filter(move |(_, assertion)| assertion.queries.contains(&(query as u32)))
    }

    /// Whether the two differ in names and lines at most.
    pub(crate) fn is_like(&self, other: &Problem) -> bool {
        let (ours, theirs) = (&self.terms, &other.terms);
        let node = |t| ours.op(t) == theirs.op(t) && ours.args(t) == theirs.args(t) && ours.sort(t) == theirs.sort(t);
        let same = |(a, b): (&Assertion, &Assertion)| a.clause == b.clause && a.queries == b.queries;
        (ours.len(), self.assertions.len(), &self.queries) == (theirs.len(), other.assertions.len(), &other.queries)
            && ours.all().all(node)
            && self.assertions.iter().zip(&other.assertions).all(same)
    }

    /// An assertion as the user knows it, for messages.
    pub fn describe(&self, index: usize) -> String {
        let Assertion { label, line, .. } = &self.assertions[index];
        match label.as_deref() {
            Some(Label { name, part: None }) => format!("{} (line {line})", excerpt(name)),
            Some(Label { name, part: Some(part) }) => format!("{}, part {part} (line {line})", excerpt(name)),
            None if self.format == Format::Dimacs => format!("clause {} (line {line})", index + 1),
            None => format!("assertion {} (line {line})", index + 1),
        }
    }
}
