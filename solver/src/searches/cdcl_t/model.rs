//! From a complete assignment to a model, and the combination of theories by way of that model.
//!
//! Arithmetic and functions exchange no equalities during the search. If the candidate model gives one function two
//! values at one point, that instance of congruence becomes a lemma, and the search goes on.

use farkas_certificates::{ByZero, Function, Model, Quotient, Step, Value};
use farkas_problem::{Op, Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::Search;
use crate::base::Context;
use crate::base::premise::{Point, value_at};

/// The value of a function, or of a quotient by zero, at one point.
pub(super) struct Entry {
    pub application: Term,
    pub args: Vec<Value>,
    pub value: Value,
}

/// A model of these entries alone. `otherwise` makes a function's value elsewhere from its first entry.
pub(super) fn tabulate(terms: &Terms, entries: Vec<Entry>, otherwise: impl Fn(&Entry) -> Value) -> Model {
    let (mut model, mut places) = (Model::default(), FxHashMap::default());
    for mut entry in entries {
        let op = match terms.op(entry.application) {
            Op::Apply(symbol) => {
                let place = *places.entry(*symbol).or_insert_with(|| {
                    let name = terms.name(*symbol).to_owned();
                    model.functions.push(Function { name, points: vec![], otherwise: otherwise(&entry) });
                    model.functions.len() - 1
                });
                model.functions[place].points.push((entry.args, entry.value));
                continue;
            }
            Op::Div => Quotient::Div,
            Op::Mod => Quotient::Mod,
            _ => Quotient::Divide,
        };
        model.by_zero.push(ByZero { op, numerator: entry.args.swap_remove(0), value: entry.value });
    }
    model
}

impl Search<'_> {
    pub(super) fn value(&self, terms: &Terms, point: &Point, term: Term) -> Value {
        match terms.sort(term) {
            Sort::Bool => {
                let holds = self.variables.get(term).is_some_and(|lit| self.sat.is_true(lit));
                Value::Bool(holds != term.is_negated())
            }
            _ if self.nonlinear.exact.contains_key(&term) => self.nonlinear.exact[&term].clone(),
            _ if self.survey.is_arithmetic(terms, term) => Value::Number(match terms.op(term) {
                Op::Sum(_) | Op::Number(_) => value_at(&terms.linear([(Rational::ONE, term)]), point),
                _ => point.get(&term).cloned().unwrap_or_default(),
            }),
            _ => {
                let egraph = &self.theories.egraph;
                Value::Number(i64::from(egraph.root(egraph.by_term[&term])).into())
            }
        }
    }

    /// The tables of the functions, or none after lemmas were added because one has two values at one point.
    pub(super) fn entries(&mut self, cx: &mut Context, point: &Point) -> Option<Vec<Entry>> {
        let (terms, mut clashes) = (&*cx.terms, Vec::new());
        let entry = |&application: &Term| {
            let args = terms.args(application).iter().map(|&arg| self.value(terms, point, arg)).collect();
            Entry { application, args, value: self.value(terms, point, application) }
        };
        let is_chosen = |entry: &Entry| {
            matches!(terms.op(entry.application), Op::Apply(_)) || entry.args[1] == Value::Number(Rational::ZERO)
        };
        let mut entries: Vec<Entry> = self.applications.iter().map(entry).filter(is_chosen).collect();
        let mut seen = FxHashMap::with_capacity_and_hasher(entries.len(), Default::default());
        let mut is_first = Vec::with_capacity(entries.len());
        for entry in &entries {
            let first: &Entry = seen.entry((terms.op(entry.application), &entry.args)).or_insert(entry);
            is_first.push(first.application == entry.application);
            clashes.extend((first.value != entry.value).then_some([first.application, entry.application]));
        }
        let mut is_first = is_first.into_iter();
        entries.retain(|_| is_first.next() == Some(true));
        clashes.iter().for_each(|&pair| self.require_congruence(cx, pair));
        clashes.is_empty().then_some(entries)
    }

    /// The model with this point, or none after lemmas were added because it is no function.
    pub(super) fn model(&mut self, cx: &mut Context, point: &Point) -> Option<Model> {
        let (entries, terms) = (self.entries(cx, point)?, &*cx.terms);
        let mut model = tabulate(terms, entries, |first| first.value.clone());
        for Function { points, otherwise, .. } in &mut model.functions {
            points.retain(|point| point.1 != *otherwise);
        }
        let known = self.sat.atoms().iter().chain(&self.unknowns).copied();
        let mut variables: Vec<Term> = known.filter(|&term| terms.variable_name(term).is_some()).collect();
        variables.sort_unstable();
        let named = |term: Term| Some((terms.variable_name(term)?.to_owned(), self.value(terms, point, term)));
        model.values.0 = variables.into_iter().filter_map(named).collect();
        Some(model)
    }

    fn require_congruence(&mut self, cx: &mut Context, [a, b]: [Term; 2]) {
        let pairs: Vec<(Term, Term)> = cx.terms.args(a).iter().copied().zip(cx.terms.args(b).iter().copied()).collect();
        let mut clause: Vec<Term> =
            pairs.into_iter().filter(|(x, y)| x != y).map(|(x, y)| !cx.terms.equal(x, y)).collect();
        clause.push(cx.terms.equal(a, b));
        let fact = cx.proof.add(Step::Congruence { id: 0, clause: clause.clone(), pairs: vec![[a, b]] });
        self.add(cx, &clause, fact, None);
    }
}
