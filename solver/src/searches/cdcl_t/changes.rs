//! A model as the changes to the last one, so that a small step in a dialogue is a short line in its certificate.

use farkas_certificates::{Model, Value};
use farkas_problem::{Op, Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::Search;
use super::model::{Entry, tabulate};
use crate::base::premise::Point;
use crate::base::{Context, TermMap};

/// What the checker's model holds, as far as it was ever told.
#[derive(Default)]
pub(super) struct Told {
    values: TermMap<Option<Value>>,
    points: FxHashMap<(Op, Vec<Value>), Value>,
}

fn unset(sort: Sort) -> Value {
    if sort == Sort::Bool { Value::Bool(false) } else { Value::Number(Rational::ZERO) }
}

impl Told {
    #[inline]
    fn tell(&mut self, terms: &Terms, changes: &mut Model, term: Term, value: Value) {
        let known = self.values.at(term);
        if known.as_ref() != Some(&value) {
            changes.values.0.extend(terms.variable_name(term).map(|name| (name.to_owned(), value.clone())));
            *known = Some(value);
        }
    }

    fn is_news(&mut self, terms: &Terms, entry: &Entry) -> bool {
        let key = (terms.op(entry.application).clone(), entry.args.clone());
        self.points.insert(key, entry.value.clone()).as_ref() != Some(&entry.value)
    }
}

impl Search<'_> {
    /// None after lemmas were added because the model is no function. Without a point, the numbers have their current
    /// values.
    pub(super) fn changes(&mut self, cx: &mut Context, mut point: Option<Point>) -> Option<Model> {
        if !self.applications.is_empty() {
            point.get_or_insert_with(|| self.theories.arithmetic.point());
        }
        let mut entries = point.as_ref().map_or(Some(Vec::new()), |point| self.entries(cx, point))?;
        let (terms, mut told) = (&*cx.terms, self.told.take()?);
        entries.retain(|entry| told.is_news(terms, entry));
        let mut changes = tabulate(terms, entries, |first| unset(terms.sort(first.application)));
        for (unknown, current) in self.theories.arithmetic.values() {
            let value = point.as_ref().map_or(current, |point| point.get(&unknown).cloned().unwrap_or_default());
            told.tell(terms, &mut changes, unknown, Value::Number(value));
        }
        for &name in &self.survey.names {
            if self.variables.get(name).is_some() || self.is_met.get(name) {
                told.tell(terms, &mut changes, name, self.value(terms, &Point::default(), name));
            }
        }
        self.told = Some(told);
        Some(changes)
    }
}
