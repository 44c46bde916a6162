//! A problem, and what can be done with it.

use std::io::BufRead;
use std::path::Path;

use farkas_api::{Evidence, ReadError, Report, Source, on_large_stack};

use super::answers::{Solution, Verdict};
use super::error::Error;
use super::options::Options;

/// What messages call the evidence.
const EVIDENCE: &str = "evidence";

/// A problem in any format that `farkas solve` reads.
#[derive(Clone)]
pub struct Problem(farkas_api::Problem);

impl Problem {
    /// Reads a file, gzipped or not.
    ///
    /// ```
    /// let error = farkas::Problem::read("no-such-file.smt2").err().unwrap();
    /// assert!(error.to_string().starts_with("no-such-file.smt2: "));
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Problem, Error> {
        Problem::read_with(path, &Options::default())
    }

    /// The same under a sense, a dialect, a loosening or other limits.
    pub fn read_with(path: impl AsRef<Path>, options: &Options) -> Result<Problem, Error> {
        Problem::of(options.control().load(path.as_ref()), options)
    }

    /// Reads a text. The name appears in messages, and its extension, or else the content, gives the format.
    ///
    /// ```
    /// let error = farkas::Problem::parse("typo.ineq", "x + <= 1").err().unwrap();
    /// assert!(error.to_string().starts_with("typo.ineq:1:5: "));
    /// ```
    pub fn parse(name: &str, text: &str) -> Result<Problem, Error> {
        Problem::parse_with(name, text, &Options::default())
    }

    /// The same under a sense, a dialect, a loosening or other limits.
    pub fn parse_with(name: &str, text: &str, options: &Options) -> Result<Problem, Error> {
        Problem::of(options.control().source(name, text.as_bytes()), options)
    }

    fn of(source: Result<Source, ReadError>, options: &Options) -> Result<Problem, Error> {
        let source = source.map_err(Error::of)?.with(options.reading.clone());
        farkas_api::Problem::read(source, &options.control()).map(Problem).map_err(Error::of)
    }

    /// What the user should know about how the problem was read.
    pub fn notes(&self) -> &[String] {
        self.0.notes()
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
        let (control, mut certificate) = (options.control(), Vec::new());
        let solved =
            on_large_stack(|| farkas_api::solve(self.0.clone(), &options.solving, Some(&mut certificate), &control));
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
        let refused = |error: Error| Verdict(Report::refused(&error.to_string().into(), EVIDENCE, 0));
        self.check_with(evidence, &Options::default()).unwrap_or_else(refused)
    }

    /// The same with options. It fails if they are not for this kind of evidence.
    ///
    /// ```
    /// let problem = farkas::Problem::parse("lp.ineq", "maximize x \n x <= 3")?;
    /// let optimal = farkas::Options::default().optimal();
    /// assert_eq!(problem.check_with("x 3".as_bytes(), &optimal)?.answers(), [farkas::Claim::Optimal(3.into())]);
    /// assert!(problem.check_with("x 2".as_bytes(), &optimal)?.is_invalid());
    /// # Ok::<(), farkas::Error>(())
    /// ```
    pub fn check_with(&self, evidence: impl BufRead + Send, options: &Options) -> Result<Verdict, Error> {
        let control = options.control();
        let check =
            || farkas_api::check(self.0.clone(), Evidence::new(EVIDENCE, evidence), &options.checking, &control);
        on_large_stack(check).map(|judgement| Verdict(judgement.report)).map_err(Error::of)
    }
}
