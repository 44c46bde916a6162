//! Reading a certificate in two stages, which can run on two threads: text to syntax, and syntax to terms.

use std::io::{BufRead, Read};

use farkas_problem::{Format, Limit, Op, Problem, Rational, ReadError, Sort, Symbol, Term, Terms, excerpt};
use serde::{Deserialize, Serialize};

use crate::{Step, Syntax, Table, strict};

/// The latest version of the format. Each has all of the one before, with the same meaning.
pub const VERSION: u64 = 2;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub farkas: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem_sha256: Option<String>,
}

/// The lines of a certificate.
pub struct Lines<R> {
    input: R,
    buffer: Vec<u8>,
    number: usize,
    version: u64,
}

impl<R: BufRead> Lines<R> {
    /// Reads the header.
    pub fn open(input: R) -> Result<(Header, Lines<R>), ReadError> {
        let mut lines = Lines { input, buffer: Vec::new(), number: 0, version: 0 };
        let header: Option<Header> = lines.parse(strict::parse).map_err(|mut error| {
            error.message = format!("expected a header such as {{\"farkas\":1}}: {}", error.message);
            error
        })?;
        match header {
            Some(header) if (1..=VERSION).contains(&header.farkas) => {
                lines.version = header.farkas;
                Ok((header, lines))
            }
            Some(Header { farkas, .. }) => Err(ReadError::new(
                lines.number,
                0,
                format!("this is format version {farkas}; this checker reads 1 to {VERSION}"),
            )),
            None => Err(ReadError::new(1, 0, "the certificate is empty")),
        }
    }

    /// The number of the line last read.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The next step, and the length of its line.
    pub fn step(&mut self) -> Result<Option<(Step<Syntax>, usize)>, ReadError> {
        let Some(step) = self.parse(parse_step)? else { return Ok(None) };
        if step.version() > self.version {
            let cause =
                format!("this line needs format version {}, and the header says {}", step.version(), self.version);
            return Err(ReadError::new(self.number, 0, cause));
        }
        Ok(Some((step, self.buffer.len())))
    }

    fn parse<T>(&mut self, parse: fn(&[u8]) -> serde_json::Result<T>) -> Result<Option<T>, ReadError> {
        loop {
            let fail = |cause: String| ReadError::new(self.number + 1, 0, cause);
            self.buffer.clear();
            let mut limited = self.input.by_ref().take(Limit::Bytes.get().saturating_add(1));
            let length = limited.read_until(b'\n', &mut self.buffer).map_err(|error| fail(error.to_string()))?;
            Limit::Bytes.admit(length as u64).map_err(fail)?;
            if length == 0 {
                return Ok(None);
            }
            self.number += 1;
            let line = self.buffer.trim_ascii_end();
            if !line.is_empty() {
                return parse(line).map(Some).map_err(|error| {
                    let text = error.to_string();
                    let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |parts| parts.0);
                    let cause = if error.is_eof() { "the line is cut short" } else { cause };
                    let column = String::from_utf8_lossy(&line[..error.column().min(line.len())]).chars().count();
                    ReadError::new(self.number, column, excerpt(cause)).quoting(&String::from_utf8_lossy(line))
                });
            }
        }
    }
}

/// Not generic, so it is compiled here, and once.
fn parse_step(line: &[u8]) -> serde_json::Result<Step<Syntax>> {
    strict::parse(line)
}

/// The terms that have numbers.
pub struct Definitions {
    given: Vec<Term>,
    defined: Table<Term>,
    /// In a DIMACS problem, any number names a variable: a clausal proof may bring in new ones.
    clausal: bool,
}

impl Definitions {
    pub fn new(problem: &Problem) -> Definitions {
        let clausal = problem.format == Format::Dimacs;
        Definitions { given: problem.numbered.clone(), defined: Table::default(), clausal }
    }

    /// The step with its terms in the graph. A definition is recorded, too.
    pub fn resolve(&mut self, step: Step<Syntax>, terms: &mut Terms) -> Result<Step, String> {
        let step = step.map(&mut |syntax| self.term(syntax, terms))?;
        if let Step::Define(number, term) = step {
            if number == 0 || self.get(number).is_some() {
                return Err(format!("the number {number} is not free to name a term"));
            }
            self.defined.insert(number, term);
        }
        Ok(step)
    }

    fn get(&self, number: u64) -> Option<Term> {
        self.given.get(usize::try_from(number.checked_sub(1)?).ok()?).or_else(|| self.defined.get(number)).copied()
    }

    /// The JSON reader limits nesting to 128 levels, and with it this recursion.
    fn term(&self, syntax: Syntax, terms: &mut Terms) -> Result<Term, String> {
        match syntax {
            Syntax::Defined(number) => {
                let term = self.get(number.unsigned_abs()).ok_or_else(|| format!("term {number} is not defined"))?;
                Some(term.negated_if(number < 0))
                    .filter(|&term| terms.contains(term))
                    .ok_or_else(|| format!("term {number} negates {}, which is not Boolean", terms.show(term)))
            }
            Syntax::Variable(name) if self.clausal && name.parse::<u64>().is_ok_and(|n| n.to_string() == *name) => {
                terms.admit().map(|()| terms.variable(&name, Sort::Bool))
            }
            Syntax::Variable(name) => terms.apply(symbol(&name, terms)?, &[]),
            Syntax::Number(number) => terms.limited(Op::Number(number), &[]),
            Syntax::Sum(parts) => self.sum(parts.into(), terms),
            Syntax::Constraint(constraint) => {
                let sides = [self.sum(constraint.sum, terms)?, terms.number(constraint.bound)];
                terms.operator(constraint.comparison.symbol(), &sides)
            }
            Syntax::Operator(application) => {
                let (name, mut args) = *application;
                if let ("apply", Some(Syntax::Variable(function))) = (name.as_str(), args.first()) {
                    let op = Op::Apply(symbol(function, terms)?);
                    return self.list(args.split_off(1), terms).and_then(|args| terms.limited(op, &args));
                }
                self.list(args, terms).and_then(|args| terms.operator(&name, &args))
            }
        }
    }

    fn list(&self, list: Vec<Syntax>, terms: &mut Terms) -> Result<Vec<Term>, String> {
        list.into_iter().map(|syntax| self.term(syntax, terms)).collect()
    }

    fn sum(&self, parts: Vec<(Rational, Syntax)>, terms: &mut Terms) -> Result<Term, String> {
        let (coefficients, args): (Vec<Rational>, Vec<Syntax>) = parts.into_iter().unzip();
        self.list(args, terms).and_then(|args| terms.limited(Op::Sum(coefficients.into()), &args))
    }
}

fn symbol(name: &str, terms: &Terms) -> Result<Symbol, String> {
    terms.find_symbol(name).ok_or_else(|| format!("the problem has no `{}`", excerpt(name)))
}
