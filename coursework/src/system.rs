//! The rational relaxation of a problem that is a conjunction of linear constraints.

use farkas_certificates::{Constraint, Model, Value};
use farkas_problem::{Linear, Op, Problem, Rational, Relation, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::json;

use crate::input::{self, unusable};
use crate::judge::{Clause, units};
use crate::page::markup::code;
use crate::{Trouble, notation};

/// `form relation 0`.
pub type Row = (Linear, Relation);

/// It has a term graph of its own, in which every variable is real.
#[derive(Clone, Default)]
pub struct System {
    pub terms: Terms,
    /// In alphabetical order, which is also their order as terms.
    pub variables: Vec<Term>,
    pub rows: Vec<Row>,
    /// The name of each row.
    pub labels: Vec<String>,
}

/// The literals whose conjunction a formula is, each once.
pub fn conjuncts(terms: &Terms, formula: Term) -> Vec<Term> {
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(literal) = pending.pop() {
        match (terms.op(literal), literal.is_negated()) {
            _ if literal == Term::TRUE || !seen.insert(literal) => {}
            (Op::And, false) | (Op::Or, true) => {
                pending.extend(terms.args(literal).iter().rev().map(|arg| arg.negated_if(literal.is_negated())));
            }
            _ => found.push(literal),
        }
    }
    found
}

/// The conjuncts of a query's assertions, each with its name. A clause that is no unit stands as none.
pub fn named_conjuncts(problem: &Problem, query: usize) -> Vec<(String, Option<Term>)> {
    let mut found = Vec::new();
    for (index, assertion) in problem.in_force(query) {
        let label = notation::label(problem, index);
        let parts = if let [only] = *assertion.clause {
            conjuncts(&problem.terms, only).into_iter().map(Some).collect()
        } else {
            vec![None]
        };
        let name = |part: usize| if parts.len() == 1 { label.clone() } else { format!("{label}_{part}") };
        found.extend((1..).zip(&parts).map(|(part, &literal)| (name(part), literal)));
    }
    found
}

/// The constraint that a literal states, if it is linear in plain variables.
pub fn row_of(terms: &Terms, literal: Term) -> Option<Row> {
    if literal == Term::FALSE {
        return Some(absurd());
    }
    terms.constraint(literal).filter(|(form, _)| form.parts.iter().all(|part| terms.variable_name(part.1).is_some()))
}

pub fn absurd() -> Row {
    (Linear { parts: Vec::new(), constant: Rational::ONE }, Relation::Le)
}

pub fn literal(terms: &mut Terms, (form, relation): &Row) -> Term {
    Constraint::from_form(form.clone(), *relation).literal(terms)
}

/// One unit clause for each row.
pub fn asserted(terms: &mut Terms, rows: &[Row]) -> Vec<Clause> {
    units(rows.iter().map(|row| literal(terms, row)))
}

/// The clause that some row is violated.
pub fn denied(terms: &mut Terms, rows: &[Row]) -> Clause {
    rows.iter().map(|row| !literal(terms, row)).collect()
}

impl System {
    /// A system without rows.
    pub fn over(names: impl IntoIterator<Item = String>) -> System {
        let mut terms = Terms::default();
        let variables = names.into_iter().map(|name| terms.variable(&name, Sort::Real)).collect();
        System { terms, variables, ..System::default() }
    }

    pub fn of(problem: &Problem, query: usize) -> Result<System, Trouble> {
        let terms = &problem.terms;
        let declared = terms.all().filter(|_| problem.format.cites_labels());
        let mut originals = notation::variables_below(terms, declared.chain(notation::variables(problem, query)));
        originals.retain(|&variable| terms.sort(variable).is_number());
        let mut system =
            System::over(originals.iter().filter_map(|&variable| Some(terms.variable_name(variable)?.to_owned())));
        let copies: FxHashMap<Term, Term> = originals.into_iter().zip(system.variables.clone()).collect();
        for (label, literal) in named_conjuncts(problem, query) {
            let Some((form, relation)) = literal.and_then(|literal| row_of(terms, literal)) else {
                let shown = literal.map_or("a disjunction".into(), |literal| notation::term(terms, literal));
                return unusable(format!(
                    "this needs a conjunction of linear equations and inequalities, but {} is {shown}",
                    code(&label)
                ));
            };
            let parts = form.parts.into_iter().map(|(factor, unknown)| (factor, copies[&unknown]));
            system.rows.push((Linear { constant: form.constant, ..system.terms.linear(parts) }, relation));
            system.labels.push(label);
        }
        Ok(system)
    }

    /// The form with one factor for each variable.
    pub fn form(&self, factors: &[Rational], constant: Rational) -> Linear {
        Linear { constant, ..self.terms.linear(factors.iter().cloned().zip(self.variables.iter().copied())) }
    }

    /// The same as a term.
    pub fn term(&mut self, factors: &[Rational], constant: &Rational) -> Term {
        let (parts, one) = (self.form(factors, Rational::ZERO).parts, self.terms.number(Rational::ONE));
        self.terms.sum(parts.into_iter().chain([(constant.clone(), one)]))
    }

    /// The factor of each variable in a form.
    pub fn dense(&self, form: &Linear) -> Vec<Rational> {
        let mut vector = vec![Rational::ZERO; self.variables.len()];
        for (factor, unknown) in &form.parts {
            vector[self.variables.partition_point(|own| own < unknown)] = factor.clone();
        }
        vector
    }

    /// The value of each variable in a model.
    pub fn point(&self, model: &Model) -> Vec<Rational> {
        self.variables.iter().map(|&variable| notation::number_in(&self.terms, model, variable)).collect()
    }

    pub fn model(&self, coordinates: &[Rational]) -> Model {
        input::model(&self.terms, self.variables.iter().copied().zip(coordinates.iter().cloned().map(Value::Number)))
    }

    /// The names of the variables, and each row as its coefficients in their order, its relation and its bound.
    pub fn json(&self) -> serde_json::Value {
        let row = |(form, relation): &Row| {
            let relation = ["=", "<=", "<"][*relation as usize];
            json!({ "coefficients": self.dense(form), "relation": relation, "bound": -&form.constant })
        };
        let names: Vec<&str> =
            self.variables.iter().filter_map(|&variable| self.terms.variable_name(variable)).collect();
        json!({ "variables": names, "constraints": self.rows.iter().map(row).collect::<Vec<_>>() })
    }

    /// `(x, y)`.
    pub fn axes(&self) -> String {
        crate::page::markup::formula!(
            "({})",
            notation::commas(self.variables.iter().map(|&variable| notation::term(&self.terms, variable)))
        )
    }
}
