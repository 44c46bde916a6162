//! Each call of `farkas_api`, from the options of the Python function of its name to JSON.

use farkas_api::course::{self, Exercise, Style, Trouble, markup};
use farkas_api::{CheckOptions, Control, Conversion, Evidence, Format, Method, Problem, Rational, SolveOptions};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::job::Failure;

/// The result, and the certificate if it was asked for.
pub type Found = (String, Option<String>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Solving {
    method: String,
    gap: Option<String>,
    conflict: bool,
    certificate: bool,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Checking {
    tolerance: Option<String>,
    optimal: bool,
    gap: Option<String>,
    prove: bool,
    certificate: bool,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Explaining {
    title: String,
    method: String,
    style: Option<String>,
    order: Vec<String>,
    eliminate: Vec<String>,
    branch: Vec<String>,
    phase: bool,
    basic: Vec<String>,
    at: Option<String>,
    full: bool,
}

fn size(text: Option<String>) -> Result<Option<Rational>, String> {
    text.as_deref().map(farkas_api::parse_size).transpose()
}

fn method(name: &str) -> Result<Method, String> {
    let known = Method::ALL.map(|entry| entry.0).join(", ");
    Method::from_name(name).ok_or_else(|| format!("there is no method `{name}`; they are {known}"))
}

fn found(result: &Value, certificate: Option<Vec<u8>>) -> Found {
    (result.to_string(), certificate.and_then(|bytes| String::from_utf8(bytes).ok()))
}

pub fn solve(problem: Problem, solving: Solving, control: &Control) -> Result<Found, Failure> {
    let (method, gap, conflict) = (method(&solving.method)?, size(solving.gap)?, solving.conflict);
    let (options, notes) = (SolveOptions { method, gap, conflict }, problem.notes().to_vec());
    let has_conflicts = !matches!(problem.format(), Format::SmtLib | Format::Dimacs);
    let mut certificate = solving.certificate.then(Vec::new);
    let solution = farkas_api::solve(problem, &options, certificate.as_mut().map(|bytes| bytes as _), control)?;
    let last = solution.answers.last();
    let conflict = last.and_then(|last| last.conflict.as_ref()).map(|conflict| {
        let members: Value = conflict.members.iter().map(|member| json!([member.name, member.description])).collect();
        json!({ "members": members, "irreducible": conflict.irreducible })
    });
    let result = json!({
        "claims": solution.claims(),
        "last": last.map(|last| last.json()),
        "objective": last.and_then(|last| last.objective.as_ref()),
        "conflict": conflict,
        "has_conflicts": has_conflicts,
        "notes": ([notes, solution.notes.clone()].concat()),
    });
    Ok(found(&result, certificate))
}

pub fn check(
    problem: Option<Problem>,
    evidence: Evidence,
    checking: Checking,
    control: &Control,
) -> Result<Found, Failure> {
    let Checking { tolerance, optimal, gap, prove, certificate } = checking;
    let options = CheckOptions { tolerance: size(tolerance)?, optimal, gap: size(gap)?, prove, ..Default::default() };
    let mut certificate = certificate.then(Vec::new);
    let judgement = match (problem, &mut certificate) {
        (None, _) => farkas_api::check_alone(evidence, &options, control),
        (Some(problem), None) => farkas_api::check(problem, evidence, &options, control),
        (Some(problem), Some(bytes)) => {
            farkas_api::convert(problem, evidence, Conversion::Certificate(bytes), &options, control)
        }
    }?;
    let mut result = judgement.report.json();
    (result["notes"], result["better"]) = (json!(judgement.report.notes), json!(judgement.better));
    Ok(found(&result, certificate))
}

pub fn explain(
    problem: Problem,
    evidence: Option<Evidence>,
    explaining: Explaining,
    control: &Control,
) -> Result<String, Failure> {
    let Explaining { title, method: name, style, order, eliminate, branch, phase, basic, at, full } = explaining;
    let explanation = match evidence {
        Some(evidence) => course::retell(problem, evidence, &title, full, control)?
            .map_err(|judgement| format!("only valid evidence is explained, and this is {}", judgement.report))?,
        None => {
            let mut exercise = Exercise { order, eliminate, branch, phase, basic, at, full, ..Exercise::default() };
            exercise.set("method", &name)?;
            style.map_or(Ok(()), |style| exercise.set("style", &style))?;
            course::explain(problem, &title, &exercise, control).map_err(|trouble| match trouble {
                Trouble::Unusable(cause) => Failure::Input(markup::plain(&cause)),
                Trouble::Wrong(cause) | Trouble::Undecided(cause) => Failure::Limit(markup::plain(&cause)),
            })?
        }
    };
    let mut result = json!({ "claims": explanation.claims });
    let styles = [Style::Text, Style::Markdown, Style::Latex, Style::Html, Style::Svg];
    for (name, style) in ["text", "markdown", "latex", "html", "svg"].into_iter().zip(styles) {
        result[name] = json!(explanation.page.render(style));
    }
    Ok(result.to_string())
}
