//! Which importer a file needs. Its content and the kind of problem decide, never its name.

use std::io::{self, BufRead, Cursor, Read};
use std::path::PathBuf;

use farkas_problem::vipr::{self, Program, Words};
use farkas_problem::{Format, Limit, source};

use crate::unread::Unread;
use crate::{Failure, Options, Reported, Result, Target, model, responses, sat, solution};

/// The first bytes decide. Unless a glance is enough, they must reach past a solver's log, where that comes first.
const GLANCE: u64 = 1 << 12;
const START: u64 = 1 << 20;

/// A stream of evidence, of which the start has been looked at.
pub struct Evidence<'a> {
    /// Where it can be read again, unless it comes through a pipe.
    pub path: Option<PathBuf>,
    /// An answer that comes as values has no bytes.
    reported: Option<Reported>,
    start: Vec<u8>,
    rest: Box<dyn BufRead + Send + 'a>,
}

/// Fails at once with the error that ended the look at the start.
struct Broken(Option<io::Error>);

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.take().unwrap_or_else(|| io::ErrorKind::UnexpectedEof.into()))
    }
}

impl<'a> Evidence<'a> {
    pub fn new(mut input: Box<dyn BufRead + Send + 'a>) -> Evidence<'a> {
        let mut start = Vec::new();
        let mut read = input.by_ref().take(GLANCE).read_to_end(&mut start);
        if read.is_ok() && !start.starts_with(b"{") && !vipr::starts_file(&start) {
            read = input.by_ref().take(START).read_to_end(&mut start);
        }
        match read {
            Ok(_) => Evidence { path: None, reported: None, start, rest: input },
            Err(error) => {
                Evidence { path: None, reported: None, start, rest: Box::new(io::BufReader::new(Broken(Some(error)))) }
            }
        }
    }

    pub fn reported(reported: Reported) -> Evidence<'a> {
        Evidence { reported: Some(reported), ..Evidence::new(Box::new(io::empty())) }
    }

    /// Whether it is a certificate in our own format.
    pub fn is_native(&self) -> bool {
        self.start.trim_ascii_start().starts_with(b"{") && !solution::is_foreign_json(&self.start)
    }

    pub fn is_vipr(&self) -> bool {
        vipr::starts_file(&self.start)
    }

    pub fn into_reader(self) -> impl BufRead + Send {
        Cursor::new(self.start).chain(self.rest)
    }

    fn into_text(self) -> Result<String> {
        let mut bytes = self.start;
        self.rest.take(Limit::Bytes.get()).read_to_end(&mut bytes)?;
        Limit::Bytes.admit(bytes.len() as u64).map_err(Failure::incomplete)?;
        Ok(source::decode(bytes)?)
    }

    /// Sends the steps that the evidence stands for. `problem_text` is what the target's problem was read from.
    pub fn import(self, problem_text: &str, options: &Options, target: &mut Target) -> Result<()> {
        let format = target.problem().format;
        if self.is_vipr() || matches!(format, Format::Dimacs | Format::SmtLib) {
            options.expect_none()?;
        }
        match (format, &self.reported) {
            (_, Some(reported)) => solution::import_values(reported, options, target),
            _ if self.is_vipr() => {
                let (path, mut words) = (self.path.clone(), Words::new(self.into_reader()));
                crate::vipr::import(&Program::read(&mut words)?, words, path.as_deref(), options, target)
            }
            (Format::Dimacs, _) => self.import_clausal(options, target),
            (Format::SmtLib, _) => responses::import(&self.into_text()?, problem_text, options, target),
            _ => solution::import(&self.into_text()?.replace('\t', " "), options, target),
        }
    }

    fn import_clausal(self, options: &Options, target: &mut Target) -> Result<()> {
        let (binary, is_frat) = (sat::is_binary(&self.start), sat::is_frat(&self.start));
        if !binary && model::is_assignment(&self.start) {
            model::assignment(&self.into_text()?.replace('\t', " "), options, target)
        } else if let Some(format) = Unread::clausal(&String::from_utf8_lossy(&self.start)).filter(|_| !binary) {
            format.settle(options, target)
        } else if !is_frat && sat::is_lrat(&self.start, target.problem().assertions.len()) {
            sat::lrat(self.into_reader(), binary, target)
        } else {
            sat::drat(self.into_reader(), binary, is_frat, target)
        }
    }
}
