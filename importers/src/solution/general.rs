//! A point for a problem that is no linear program, or with irrational values. It is a model, to be checked as it stands.

use farkas_certificates::{Claim, Model, Value};
use farkas_problem::smtlib::Cursor;

use super::file::{Numbers, Solution};
use crate::model::algebraic;
use crate::{Failure, Result, Target, counted};

pub(super) fn import(values: &Numbers, solution: &Solution, target: &mut Target) -> Result<()> {
    let mut model = Model::default();
    for (key, number) in values {
        if key.name.is_empty() {
            return Err(Failure::invalid("only a linear program has numbered columns").at(key.line));
        }
        model.values.0.push((key.name.to_string(), Value::Number(number.value.clone())));
    }
    for (key, text) in &solution.roots {
        let read = || -> Result<Value> {
            algebraic::read(Cursor::default().next(text)?.ok_or("expected a value")?.root(), target.budget)
        };
        let value = read().map_err(|failure| Failure::new(failure.kind, &failure.cause).at(key.line))?;
        model.values.0.push((key.name.to_string(), value));
    }
    let missing = target.problem().terms.symbols().count().saturating_sub(model.values.0.len());
    if missing > 0 {
        target.note(format!("{} left out, and taken as 0", counted(missing, "variable")));
    }
    target.claim(Claim::Sat { model })
}
