//! One checked answer: as values, as the lines that `farkas solve` prints, and as its JSON.

use std::fmt;

use farkas_certificates::{Claim, Model, Moving, Named, Value};
use farkas_check::{Answer, Verdict, evaluate};
use farkas_problem::{Format, Problem, Rational, printable};
use serde_json::json;

use super::conflict::Conflict;
use super::decimal::decimal;
use crate::certify::Checked;
use crate::duals::DualValues;
use crate::rows::is_program;

/// A fraction with more bits than this is hard to read without a decimal.
const READABLE_BITS: u64 = 24;

pub struct Answered {
    pub verdict: Verdict,
    /// Whether the question is settled, rather than left open or only bounded.
    pub is_complete: bool,
    /// Why it is not.
    pub reason: Option<String>,
    pub model: Option<Model>,
    /// The value of the objective in the model.
    pub objective: Option<Value>,
    pub ray: Option<Named<Rational>>,
    /// In place of a ray, the variables as polynomials in t.
    pub curve: Option<Named<Moving>>,
    /// For the optimum of a linear program.
    pub duals: Option<DualValues>,
    pub conflict: Option<Conflict>,
    /// The size by which the problem was loosened, as the user typed it.
    pub loosened: Option<String>,
    format: Format,
}

pub fn show_value(value: &Value) -> String {
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Algebraic(number) => farkas_solver::show_algebraic(number).join(" ~ "),
    }
}

fn show_path(path: &Moving) -> String {
    let coefficients = match path {
        Moving::Fixed(value) => return show_value(value),
        Moving::Along(coefficients) => coefficients,
    };
    let part = |(power, coefficient): (usize, &Rational)| match power {
        0 => coefficient.to_string(),
        1 => format!("{coefficient} t"),
        _ => format!("{coefficient} t^{power}"),
    };
    let parts: Vec<String> = coefficients.iter().enumerate().filter(|part| !part.1.is_zero()).map(part).collect();
    parts.join(" + ").replace("+ -", "- ")
}

impl Answered {
    /// The answer for the objective at this place in a query.
    pub(super) fn of(checked: Checked, problem: &Problem, query: usize, place: usize) -> Answered {
        let (is_complete, format) = (checked.is_complete(), problem.format);
        let value = |model| {
            let term = problem.queries[query].objectives.get(place)?.term;
            evaluate(&problem.terms, model, &[term]).ok()?.pop()
        };
        let objective = checked.model().and_then(value);
        let Checked { verdict, claim, reason, duals, .. } = checked;
        let curve = if let Claim::UnboundedAlong { curve, .. } = &claim { Some(curve.values.clone()) } else { None };
        let (model, ray) = match claim {
            Claim::Sat { model } | Claim::Optimal { model, .. } | Claim::UnboundedAlong { model, .. } => {
                (Some(model), None)
            }
            Claim::Unbounded { model, ray } => (Some(model), Some(ray)),
            Claim::Bounds { model, .. } => (model, None),
            Claim::SatAfter { .. } | Claim::Unsat { .. } | Claim::Unknown {} => (None, None),
        };
        let duals = duals.and_then(|duals| duals.by_name(problem));
        let loosened = problem.loosened.clone();
        Answered { verdict, is_complete, reason, model, objective, ray, curve, duals, conflict: None, loosened, format }
    }

    pub fn claim(&self) -> &Answer {
        self.verdict.answer()
    }

    pub fn first_line(&self) -> String {
        if self.is_complete { self.claim() } else { &Answer::Unknown }.to_string()
    }

    /// The point, in the layout of MIPLIB's solution files, with fractions.
    pub fn solution_file(&self) -> Option<String> {
        let values = self.model.as_ref()?.values.0.iter().map(|(name, value)| (name.as_str(), value));
        let lines = self.objective.iter().map(|value| ("=obj=", value)).chain(values);
        Some(lines.map(|(name, value)| format!("{name} {}\n", show_value(value))).collect())
    }

    pub fn json(&self) -> serde_json::Value {
        let mut object = json!({ "answer": self.first_line(), "claims": [self.claim().to_string()] });
        let fields = [
            ("model", self.model.as_ref().map(|model| json!(model.values))),
            ("ray", self.ray.as_ref().map(|ray| json!(ray))),
            ("curve", self.curve.as_ref().map(|curve| json!(curve))),
            ("reason", self.reason.as_ref().map(|reason| json!(reason))),
            ("decimal", self.decimals().map(|decimals| json!(decimals))),
            ("duals", self.duals.as_ref().map(|duals| json!(duals.rows))),
            ("reduced", self.duals.as_ref().map(|duals| json!(duals.columns))),
            ("loosened", self.loosened.as_ref().map(|size| json!(size))),
            ("iis", self.conflict.as_ref().map(Conflict::json)),
        ];
        for (name, value) in fields {
            value.into_iter().for_each(|value| object[name] = value);
        }
        object
    }

    /// The optimum of a program or its two bounds, as decimals.
    fn decimals(&self) -> Option<String> {
        let end = |value: &Option<Rational>, infinity: &str| value.as_ref().map_or(infinity.to_owned(), decimal);
        match self.claim() {
            _ if !is_program(self.format) => None,
            Answer::Optimal(value) => Some(decimal(value)),
            Answer::Bounds(lower, upper) => Some(format!("{} {}", end(lower, "-inf"), end(upper, "inf"))),
            _ => None,
        }
    }

    fn show(&self, value: &Value) -> String {
        match value {
            Value::Number(number)
                if is_program(self.format) && !number.is_integer() && number.bits() > READABLE_BITS =>
            {
                format!("{number} ~ {}", decimal(number))
            }
            _ => show_value(value),
        }
    }

    fn value_lines(&self, Named(values): &Named<Value>, word: &str) -> Vec<String> {
        if self.format != Format::Dimacs {
            return values.iter().map(|(name, value)| format!("{word}{name} = {}", self.show(value))).collect();
        }
        let sign = |value: &Value| if *value == Value::Bool(true) { "" } else { "-" };
        let literals: String = values.iter().map(|(name, value)| format!("{}{name} ", sign(value))).collect();
        vec![format!("v {literals}0")]
    }
}

impl fmt::Display for Answered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        if !self.is_complete && *self.claim() != Answer::Unknown {
            lines.push(self.claim().to_string());
        }
        lines.extend(self.decimals().map(|decimals| format!("decimal {decimals}")));
        lines.extend(self.model.iter().flat_map(|model| self.value_lines(&model.values, "")));
        lines.extend(self.ray.iter().flat_map(|ray| &ray.0).map(|(name, slope)| format!("ray {name} = {slope}")));
        lines.extend(
            self.curve
                .iter()
                .flat_map(|curve| &curve.0)
                .map(|(name, path)| format!("curve {name} = {}", show_path(path))),
        );
        if let Some(DualValues { rows, columns }) = &self.duals {
            lines.extend(self.value_lines(rows, "dual "));
            lines.extend(self.value_lines(columns, "reduced "));
        }
        lines.extend(self.conflict.iter().flat_map(Conflict::lines));
        f.write_str(&self.first_line())?;
        self.loosened.iter().try_for_each(|size| write!(f, " (loosened by {size})"))?;
        lines.iter().try_for_each(|line| write!(f, "\n{}", printable(line)))
    }
}
