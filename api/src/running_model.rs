//! The model of a dialogue, which its claims give as changes.

use std::collections::HashMap;
use std::hash::Hash;

use farkas_certificates::{Function, Model, Quotient, Value};

/// The last model that the checker accepted, with the place of each entry, so that a change costs its own size.
#[derive(Default)]
pub struct RunningModel {
    model: Model,
    values: HashMap<String, usize>,
    functions: HashMap<String, usize>,
    points: HashMap<(usize, Vec<Value>), usize>,
    by_zero: HashMap<(Quotient, Value), usize>,
}

/// Overwrites the entry with this key, or adds it.
fn put<K: Hash + Eq, T>(list: &mut Vec<T>, places: &mut HashMap<K, usize>, key: K, entry: T) {
    let place = *places.entry(key).or_insert(list.len());
    if place == list.len() { list.push(entry) } else { list[place] = entry }
}

impl RunningModel {
    pub fn whole(&self) -> &Model {
        &self.model
    }

    pub fn change(&mut self, changes: &Model) {
        let Model { values, functions, by_zero } = &mut self.model;
        for entry in &changes.values.0 {
            put(&mut values.0, &mut self.values, entry.0.clone(), entry.clone());
        }
        for Function { name, points, otherwise } in &changes.functions {
            let place = *self.functions.entry(name.clone()).or_insert_with(|| {
                functions.push(Function { name: name.clone(), points: Vec::new(), otherwise: otherwise.clone() });
                functions.len() - 1
            });
            functions[place].otherwise = otherwise.clone();
            for point in points {
                put(&mut functions[place].points, &mut self.points, (place, point.0.clone()), point.clone());
            }
        }
        for entry in &changes.by_zero {
            put(by_zero, &mut self.by_zero, (entry.op, entry.numerator.clone()), entry.clone());
        }
    }
}
