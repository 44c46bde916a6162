//! Each request of the page as a call of `farkas_api`. `site/engine.js` has the types of the replies.

use farkas_api::course::{self, AuditOptions, Auditor, Exercise, Style, Trouble, markup};
use farkas_api::{CheckOptions, Control, Error, Evidence, Format, Problem, ReadError, Reading, SolveOptions, Source};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    Decode,
    Solve,
    Explain,
    Audit,
    Check,
}

#[derive(Deserialize)]
struct Request {
    action: Action,
    /// Of the file that comes with the request.
    #[serde(default)]
    file: String,
    #[serde(flatten)]
    form: Form,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Form {
    name: String,
    problem: String,
    dialect: String,
    loosen: String,
    method: String,
    style: String,
    sheet: String,
    rounded: bool,
    optimal: bool,
    prove: bool,
    gap: String,
}

/// A cause, and its line if it has one.
struct Failure(String, usize);

impl From<String> for Failure {
    fn from(cause: String) -> Failure {
        Failure(cause, 0)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        Failure([vec![error.message], error.snippet].concat().join("\n"), error.line)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        if let Error::Read(error) = error { (*error).into() } else { error.to_string().into() }
    }
}

impl From<Trouble> for Failure {
    fn from((Trouble::Unusable(cause) | Trouble::Wrong(cause) | Trouble::Undecided(cause)): Trouble) -> Failure {
        markup::plain(&cause).into()
    }
}

pub fn reply(request: &[u8], file: &[u8]) -> Value {
    let answer = || {
        let Request { action, file: name, form } =
            serde_json::from_slice(request).map_err(|error| error.to_string())?;
        let control = &Control::default();
        match action {
            Action::Decode => Ok(json!({ "text": control.source(&name, file)?.text_to_read()? })),
            Action::Solve => form.solve(control),
            Action::Explain => form.explain(control),
            Action::Audit => form.audit(control),
            Action::Check => form.check(Evidence::new(&name, file), control),
        }
    };
    answer().unwrap_or_else(|Failure(message, line)| json!({ "error": { "message": message, "line": line } }))
}

impl Form {
    /// A text without a name was typed. If it starts like an LP file and has no `End`, it is an exercise, and no file cut short.
    fn source(&self, control: &Control) -> Result<Source, Failure> {
        let mut source = control.source(&self.name, self.problem.as_bytes())?;
        if self.name.is_empty() {
            let has_end = source.text.lines().any(|line| line.trim().eq_ignore_ascii_case("end"));
            let is_exercise = source.format() == Format::Ineq || (source.format() == Format::Lp && !has_end);
            source.name = if is_exercise { "problem.ineq" } else { "problem.txt" }.to_owned();
        }
        Ok(source)
    }

    fn read(&self, loosen: &str, control: &Control) -> Result<Problem, Failure> {
        let mut reading = Reading::default();
        let settings = self.dialect.split([' ', ',']).filter(|word| !["", "--dialect"].contains(word));
        for (option, value) in settings.map(|value| ("dialect", value)).chain([("loosen", loosen)]) {
            if !value.is_empty() {
                reading.set(option, value)?;
            }
        }
        Ok(Problem::read(self.source(control)?.with(reading), control)?)
    }

    fn solve(&self, control: &Control) -> Result<Value, Failure> {
        let (problem, mut certificate) = (self.read("", control)?, Vec::new());
        let notes = problem.notes().to_vec();
        let solution = farkas_api::solve(problem, &SolveOptions::default(), Some(&mut certificate), control)?;
        if solution.answers.is_empty() {
            return Err("the script asks nothing; end it with (check-sat)".to_owned().into());
        }
        let reasons = solution.answers.iter().filter_map(|answered| answered.reason.clone());
        let notes: Vec<String> = reasons.chain(notes).collect();
        Ok(json!({
            "answers": solution.answers.iter().map(ToString::to_string).collect::<Value>(),
            "name": self.source(control)?.name,
            "complete": solution.is_complete(),
            "notes": notes,
            "certificate": String::from_utf8_lossy(&certificate),
        }))
    }

    fn explain(&self, control: &Control) -> Result<Value, Failure> {
        let mut exercise = Exercise::default();
        exercise.set("method", &self.method)?;
        if !self.style.is_empty() {
            exercise.set("style", &self.style)?;
        }
        let page = course::explain(self.read("", control)?, "Worked solution", &exercise, control)?.page;
        Ok(json!({ "html": page.render(Style::Html), "latex": page.render(Style::Latex) }))
    }

    fn audit(&self, control: &Control) -> Result<Value, Failure> {
        let style = Some(&self.style).filter(|style| !style.is_empty()).map(|style| style.parse()).transpose()?;
        let options = AuditOptions { style, rounded: self.rounded, ..AuditOptions::default() };
        Ok(Auditor::new(self.read("", control)?, &options, control)?.audit(&self.sheet, control).json())
    }

    fn check(&self, evidence: Evidence, control: &Control) -> Result<Value, Failure> {
        let gap = Some(self.gap.trim()).filter(|gap| !gap.is_empty()).map(farkas_api::parse_size).transpose()?;
        let options = CheckOptions { optimal: self.optimal, prove: self.prove, gap, ..CheckOptions::default() };
        let report = if self.problem.trim().is_empty() {
            farkas_api::check_alone(evidence, &options, control)?.report
        } else {
            farkas_api::check(self.read(self.loosen.trim(), control)?, evidence, &options, control)?.report
        };
        Ok(json!({ "verdict": report.status().to_string(), "text": report.to_string(), "notes": report.notes }))
    }
}
