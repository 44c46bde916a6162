//! The library's public interface: read, solve, check. It names no type of the crates beneath, so they can change.

use std::fmt;
use std::io::BufRead;
use std::path::Path;
use std::time::Duration;

use farkas_api::{
    CheckOptions, Control, Evidence, Method, ReadError, Report, SolveOptions, Source, Status, on_large_stack,
    show_value,
};

/// A problem that cannot be read, or an option that does not exist. It prints with file, line and cause.
#[derive(Clone, Debug)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A problem in any format that `farkas solve` reads.
#[derive(Clone)]
pub struct Problem(farkas_api::Problem);

/// How to solve. The default is the method `auto` with no time limit.
#[derive(Clone, Debug, Default)]
pub struct Options {
    method: Method,
    timeout: Option<Duration>,
}

impl Options {
    /// Chooses a method by its name on the command line.
    ///
    /// ```
    /// assert!(farkas::Options::default().method("gomory").is_ok());
    /// assert!(farkas::Options::default().method("guessing").is_err());
    /// ```
    pub fn method(self, name: &str) -> Result<Options, Error> {
        let method = Method::from_name(name).ok_or_else(|| Error(format!("there is no method `{name}`")))?;
        Ok(Options { method, ..self })
    }

    /// Gives up after this long, with the claim `unknown` or with bounds.
    pub fn timeout(self, timeout: Duration) -> Options {
        Options { timeout: Some(timeout), ..self }
    }
}

impl Problem {
    /// Reads a file, gzipped or not.
    ///
    /// ```
    /// let error = farkas::Problem::read("no-such-file.smt2").err().unwrap();
    /// assert!(error.to_string().starts_with("no-such-file.smt2: "));
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Problem, Error> {
        Problem::of(Source::load(path.as_ref()))
    }

    /// Reads a text. The name appears in messages, and its extension, or else the content, gives the format.
    ///
    /// ```
    /// let error = farkas::Problem::parse("typo.ineq", "x + <= 1").err().unwrap();
    /// assert!(error.to_string().starts_with("typo.ineq:1:5: "));
    /// ```
    pub fn parse(name: &str, text: &str) -> Result<Problem, Error> {
        Problem::of(Source::from_reader(name, text.as_bytes()))
    }

    fn of(source: Result<Source, ReadError>) -> Result<Problem, Error> {
        let read = || farkas_api::Problem::read(source?, &Control::default());
        read().map(Problem).map_err(|error| Error(error.to_string()))
    }

    /// Solves every query, and has each answer checked.
    ///
    /// ```
    /// let problem = farkas::Problem::parse("lp.ineq", "maximize x + y \n 2x <= 3 \n y <= x")?;
    /// let solution = problem.solve(&farkas::Options::default());
    /// assert_eq!(solution.claims(), ["optimal 3"]);
    /// assert_eq!(solution.value("x").as_deref(), Some("3/2"));
    /// # Ok::<(), farkas::Error>(())
    /// ```
    pub fn solve(&self, options: &Options) -> Solution {
        let (control, mut certificate) = (Control::default().within(options.timeout), Vec::new());
        let options = SolveOptions { method: options.method, ..SolveOptions::default() };
        let solved = on_large_stack(|| farkas_api::solve(self.0.clone(), &options, Some(&mut certificate), &control));
        let solution = solved.expect("writing to memory cannot fail");
        Solution { solution, certificate: String::from_utf8_lossy(&certificate).into_owned() }
    }

    /// Checks a certificate in the format of `spec/certificates.md`, or any other evidence that `farkas check` takes.
    ///
    /// ```
    /// let problem = farkas::Problem::parse("one.ineq", "x >= 1")?;
    /// let forged = "{\"farkas\":1}\n{\"claim\":{\"sat\":{\"model\":{\"values\":{\"x\":0}}}}}";
    /// let verdict = problem.check(forged.as_bytes());
    /// assert!(!verdict.is_valid());
    /// assert!(verdict.to_string().contains("the model violates c1"));
    ///
    /// let problem = farkas::Problem::parse("two.cnf", "p cnf 1 2 \n 1 0 \n -1 0")?;
    /// assert_eq!(problem.check("3 0 1 2 0".as_bytes()).claims(), ["unsat"]);
    /// # Ok::<(), farkas::Error>(())
    /// ```
    pub fn check(&self, evidence: impl BufRead + Send) -> Verdict {
        let name = "evidence";
        let (options, control) = (CheckOptions::default(), Control::default());
        Verdict(
            match on_large_stack(|| {
                farkas_api::check(self.0.clone(), Evidence::new(name, evidence), &options, &control)
            }) {
                Ok(judgement) => judgement.report,
                Err(error) => Report::refused(&error.to_string().into(), name, 0),
            },
        )
    }
}

/// Checked answers, and their certificate.
pub struct Solution {
    solution: farkas_api::Solution,
    certificate: String,
}

impl Solution {
    /// One claim for each query or objective, such as `sat`, `optimal 21/2`, `bounds 3 inf` or `unknown`.
    pub fn claims(&self) -> Vec<String> {
        self.solution.claims()
    }

    /// The value of a variable in the model of the last claim: `true`, `false`, an integer, or `p/q`.
    pub fn value(&self, variable: &str) -> Option<String> {
        let (_, value) =
            self.solution.answers.last()?.model.as_ref()?.values.0.iter().find(|entry| entry.0 == variable)?;
        Some(show_value(value))
    }

    /// The certificate, as JSON Lines.
    pub fn certificate(&self) -> &str {
        &self.certificate
    }
}

/// The checker's verdict on a certificate. It prints as `farkas-check` prints it.
#[derive(Clone, Debug)]
pub struct Verdict(Report);

impl Verdict {
    /// Whether every step holds and every query is answered.
    pub fn is_valid(&self) -> bool {
        self.0.status() == Status::Valid
    }

    /// The claims that are proved; none if a step was refused.
    pub fn claims(&self) -> Vec<String> {
        self.0.answers().iter().map(ToString::to_string).collect()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
