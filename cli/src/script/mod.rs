//! Running an SMT-LIB script, with the standard responses.

mod irrational;
mod pipe;
mod print;
mod questions;

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use farkas_check::{Answer, Verdict};
use farkas_problem::smtlib::{Cursor, Effect, Script, Sexp, Tree};
use farkas_problem::{Limit, ReadError, Source, source};
use farkas_solver::{Budget, Method};

use crate::certify::{Certifier, Checked};
use crate::commands::Failure;
use crate::output::{OutputFile, note, say};
use crate::signals;
use crate::writer::Writer;
pub use pipe::{is_interactive, read_start};

/// What a script came to.
#[derive(Default)]
pub struct Summary {
    pub output: Option<OutputFile>,
    pub verdicts: Vec<Verdict>,
    /// No query was left open.
    pub complete: bool,
    /// A `:status` contradicts a checked answer.
    pub contradicted: bool,
    /// The responses, if they were held back.
    pub responses: Option<Vec<String>>,
}

/// The last query, while nothing has changed since.
struct Latest {
    answers: Vec<Checked>,
    /// The text of each assumption, by its index among the assertions.
    assumptions: Vec<(usize, String)>,
}

/// What `reset` forgets, besides the script's own state.
#[derive(Default)]
struct Settings {
    /// The options that are on.
    flags: Vec<String>,
    timeout: Option<Duration>,
    /// The answer that the script expects from its next query, and the line that says so.
    status: Option<(Answer, usize)>,
}

pub struct Session {
    script: Script,
    method: Method,
    certifier: Certifier<OutputFile>,
    settings: Settings,
    latest: Option<Latest>,
    summary: Summary,
}

/// Makes the budget of one query.
pub type Budgets<'a> = &'a dyn Fn() -> Budget;

enum Trouble {
    Script(ReadError),
    Output(io::Error),
}

impl Session {
    pub fn new(
        method: Method,
        output: Option<OutputFile>,
        hash: Option<String>,
        hold_back: bool,
    ) -> io::Result<Session> {
        let script = Script::default();
        let writer = output.map(|output| Writer::new(output, &script.problem, hash)).transpose()?;
        let summary = Summary { complete: true, responses: hold_back.then(Vec::new), ..Summary::default() };
        Ok(Session {
            script,
            method,
            certifier: Certifier::new(method, writer),
            settings: Settings::default(),
            latest: None,
            summary,
        })
    }

    pub fn run_source(&mut self, source: &Source, budgets: Budgets) -> Result<(), Failure> {
        let result = self.run_text(&source.text, &mut Cursor::default(), budgets);
        result.map_err(|trouble| self.fail(trouble, &source.name, &source.text))?;
        if self.summary.verdicts.is_empty() {
            note(format!("{} has no check-sat, so there is nothing to answer", source.name));
        }
        Ok(())
    }

    pub fn run_pipe(&mut self, mut input: impl BufRead, budgets: Budgets) -> Result<(), Failure> {
        let (mut text, mut cursor) = (String::new(), Cursor::default());
        loop {
            if signals::stop_at_once() {
                return Ok(());
            }
            let bytes = pipe::next_command(&mut input)?;
            let ended = bytes.is_empty();
            Limit::Bytes.admit((text.len() + bytes.len()) as u64).map_err(Failure)?;
            text += &source::decode(bytes).map_err(Failure)?;
            if !self.run_text(&text, &mut cursor, budgets).map_err(|trouble| self.fail(trouble, "-", &text))? || ended {
                return Ok(());
            }
        }
    }

    pub fn finish(self) -> Summary {
        Summary { output: self.certifier.into_output(), ..self.summary }
    }

    /// A command that cannot be run ends the script: no assertion is ever skipped and then answered around.
    fn fail(&mut self, trouble: Trouble, name: &str, text: &str) -> Failure {
        match trouble {
            Trouble::Script(error) => {
                self.respond_error(&error);
                error.in_file(name, text).into()
            }
            Trouble::Output(error) => error.into(),
        }
    }

    /// Returns whether the script goes on.
    fn run_text(&mut self, text: &str, cursor: &mut Cursor, budgets: Budgets) -> Result<bool, Trouble> {
        while let Some(command) = cursor.next(text).map_err(Trouble::Script)? {
            let effect = self.script.run(&command).map_err(Trouble::Script)?;
            match effect {
                Effect::Query => self.answer(command.root(), budgets()).map_err(Trouble::Output)?,
                Effect::Aside => self.aside(&command, budgets),
                Effect::Changed | Effect::Exit => self.changed(command.root()),
            }
            if signals::interrupted() {
                self.summary.complete = false;
            }
            if effect == Effect::Exit || signals::interrupted() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn respond(&mut self, response: String) {
        match &mut self.summary.responses {
            Some(responses) => responses.push(response),
            None => say(response),
        }
    }

    fn respond_error(&mut self, error: &ReadError) {
        let message = format!("line {} column {}: {}", error.line, error.column, error.message);
        self.respond(format!("(error {})", print::string(&message)));
    }

    fn succeed(&mut self) {
        if self.settings.flags.iter().any(|flag| flag == ":print-success") {
            self.respond("success".to_owned());
        }
    }

    /// Declarations leave the last answer standing, since clients declare names in order to ask for their values.
    fn changed(&mut self, command: Sexp) {
        let name = command.members().next().map_or("", Sexp::text);
        if !name.starts_with("de") {
            self.latest = None;
        }
        self.succeed();
        if name == "reset" {
            self.settings = Settings::default();
        }
    }

    fn aside(&mut self, command: &Tree, budgets: Budgets) {
        match self.question(command, budgets) {
            Ok(Some(response)) => self.respond(response),
            Ok(None) => self.succeed(),
            Err(error) => self.respond_error(&error),
        }
    }

    fn answer(&mut self, command: Sexp, budget: Budget) -> io::Result<()> {
        let budget = budget
            .or_when(crate::clock::past(self.settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout))));
        let answers = self.certifier.answer(&mut self.script.problem, &budget)?;
        let answer = match answers.first() {
            Some(checked) if checked.model().is_some() => Answer::Sat,
            Some(checked) if checked.is_complete() => Answer::Unsat,
            _ => Answer::Unknown,
        };
        self.respond(answer.to_string());
        answers.iter().filter_map(|checked| checked.reason.as_ref()).for_each(note);
        let texts: Vec<&str> = command.members().skip(1).flat_map(Sexp::members).map(Sexp::text).collect();
        if let Some((stated, line)) =
            self.settings.status.take().filter(|(stated, _)| *stated != answer && answer != Answer::Unknown)
        {
            note(format!("line {line} states :status {stated}, but the checked answer is {answer}"));
            self.summary.contradicted = true;
        }
        self.summary.complete &= answers.iter().all(Checked::is_complete);
        self.summary.verdicts.extend(answers.iter().map(|checked| checked.verdict.clone()));
        let first = self.script.problem.assertions.len() - texts.len();
        self.latest =
            Some(Latest { answers, assumptions: (first..).zip(texts.into_iter().map(str::to_owned)).collect() });
        Ok(())
    }
}
