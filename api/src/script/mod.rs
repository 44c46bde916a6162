//! Running an SMT-LIB script, with the standard responses.

mod irrational;
mod pipe;
mod print;
mod questions;
mod reals;

use std::io::{self, BufRead, Write};
use std::time::Duration;

use farkas_check::{Answer, Verdict};
use farkas_problem::smtlib::{Cursor, Effect, Script, Sexp, Tree};
use farkas_problem::{Limit, Rational, ReadError, Reading, Source};
use farkas_solver::Method;

use crate::certify::{Certifier, Checked};
use crate::control::{Control, Stage};
use crate::error::Error;
use crate::writer::Writer;
use pipe::Pipe;
pub use pipe::{is_interactive, read_start};

#[derive(Clone, Debug, Default)]
pub struct ScriptOptions {
    pub method: Method,
    /// The time limit for each query.
    pub timeout: Option<Duration>,
    /// Bounds that differ by at most this times `max(1, |value|)` settle an objective.
    pub gap: Option<Rational>,
    pub manners: Manners,
}

/// Where the responses differ for a client that takes us for another solver.
#[derive(Clone, Copy, Debug, Default)]
pub struct Manners {
    /// An option that we lack gets a note, in place of the response `unsupported`.
    pub ignores_options: bool,
    /// `echo` prints its string without the quotation marks, as z3 does.
    pub bare_echo: bool,
    /// `:print-success` is on from the start.
    pub prints_success: bool,
    /// Each `sat` is followed by its model.
    pub prints_models: bool,
}

/// Where a run leaves its script and its certificate. Both are flushed before each answer is given, and end at that
/// query, so they go together even if the client ends the process without warning.
pub struct Record<'a> {
    pub script: &'a mut dyn Write,
    pub certificate: &'a mut dyn Write,
}

/// What a script says as it runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// A standard response.
    Response(String),
    /// A remark for a person, which a client must not take for a response.
    Note(String),
}

/// What a script came to.
#[derive(Default)]
pub struct Summary {
    pub verdicts: Vec<Verdict>,
    /// No query was left open.
    pub complete: bool,
    /// A `:status` contradicts a checked answer.
    pub contradicted: bool,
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

impl Settings {
    fn new(manners: Manners) -> Settings {
        let flags = manners.prints_success.then(|| ":print-success".to_owned()).into_iter().collect();
        Settings { flags, ..Settings::default() }
    }
}

struct Session<'a> {
    script: Script,
    options: &'a ScriptOptions,
    /// The sense that the user gives to every objective.
    maximize: Option<bool>,
    control: &'a Control,
    certifier: Certifier<&'a mut dyn Write>,
    reply: &'a mut dyn FnMut(Reply),
    /// Where the script is recorded, and how much of it has been.
    transcript: Option<(&'a mut dyn Write, usize)>,
    settings: Settings,
    latest: Option<Latest>,
    summary: Summary,
}

/// Where the commands come from.
pub enum Commands<'a> {
    Text(&'a Source),
    /// Each command is answered before the next is read, so a client can hold a dialogue.
    Stream(&'a mut dyn BufRead, &'a Reading),
}

/// Runs a script, has each answer checked, and writes the steps that the checker accepts to `certificate`.
pub fn run(
    commands: Commands,
    options: &ScriptOptions,
    certificate: Option<&mut dyn Write>,
    reply: &mut dyn FnMut(Reply),
    control: &Control,
) -> Result<Summary, Error> {
    converse(commands, options, certificate.map(|output| output as _), None, reply, control)
}

/// The same, leaving a record.
pub fn run_recorded(
    commands: Commands,
    options: &ScriptOptions,
    record: Record,
    reply: &mut dyn FnMut(Reply),
    control: &Control,
) -> Result<Summary, Error> {
    converse(commands, options, Some(record.certificate), Some(record.script), reply, control)
}

fn converse<'a>(
    commands: Commands,
    options: &'a ScriptOptions,
    certificate: Option<&'a mut dyn Write>,
    transcript: Option<&'a mut dyn Write>,
    reply: &'a mut dyn FnMut(Reply),
    control: &'a Control,
) -> Result<Summary, Error> {
    let reading = match commands {
        Commands::Text(source) => &source.reading,
        Commands::Stream(_, reading) => reading,
    };
    if reading.loosen.is_some() {
        return Err(Error::usage("--loosen is for the rows and bounds of a program, and a script has none"));
    }
    control.run(|| {
        let maximize = reading.maximize;
        let script = Script::default();
        let hash = match commands {
            Commands::Text(source) if certificate.is_some() && transcript.is_none() => Some(source.sha256()),
            _ => None,
        };
        let writer = certificate.map(|output| Writer::new(output, &script.problem, hash));
        let certifier = Certifier::new(options.method, writer.transpose()?).with_gap(options.gap.clone());
        let (settings, summary) = (Settings::new(options.manners), Summary { complete: true, ..Summary::default() });
        let transcript = transcript.map(|output| (output, 0));
        let mut session = Session {
            script,
            options,
            maximize,
            control,
            certifier,
            reply,
            transcript,
            settings,
            latest: None,
            summary,
        };
        match commands {
            Commands::Text(source) => session.run_source(source)?,
            Commands::Stream(input, _) => session.run_stream(input)?,
        }
        session.certifier.finish()?;
        Ok(session.summary)
    })
}

enum Trouble {
    Script(ReadError),
    Output(io::Error),
}

impl Session<'_> {
    fn run_source(&mut self, source: &Source) -> Result<(), Error> {
        self.control.enter(Stage::Reading);
        let text = source.text_to_read()?;
        let result = self.run_text(text, &mut Cursor::default());
        result.map_err(|trouble| self.fail(trouble, &source.name, text))?;
        if self.summary.verdicts.is_empty() {
            self.note(format!("{} has no check-sat, so there is nothing to answer", source.name));
        }
        Ok(())
    }

    fn run_stream(&mut self, input: impl BufRead) -> Result<(), Error> {
        let (mut text, mut cursor, mut pipe) = (String::new(), Cursor::default(), Pipe::new(input));
        loop {
            self.control.enter(Stage::Waiting);
            if self.control.is_interrupted() {
                return Ok(());
            }
            let command = pipe.next_command()?;
            let ended = command.is_empty();
            Limit::Bytes.admit((text.len() + command.len()) as u64).map_err(Error::Usage)?;
            text += &command;
            if !self.run_text(&text, &mut cursor).map_err(|trouble| self.fail(trouble, "-", &text))? || ended {
                return Ok(());
            }
        }
    }

    /// A command that cannot be run ends the script: no assertion is ever skipped and then answered around.
    fn fail(&mut self, trouble: Trouble, name: &str, text: &str) -> Error {
        match trouble {
            Trouble::Script(error) => {
                self.respond_error(&error);
                error.in_file(name, text).into()
            }
            Trouble::Output(error) => error.into(),
        }
    }

    /// Returns whether the script goes on.
    fn run_text(&mut self, text: &str, cursor: &mut Cursor) -> Result<bool, Trouble> {
        while let Some(command) = cursor.next(text).map_err(Trouble::Script)? {
            let effect = self.script.run(&command).map_err(Trouble::Script)?;
            match effect {
                Effect::Query => {
                    let answers = self.answer().map_err(Trouble::Output)?;
                    self.record(&text[..cursor.offset()]).map_err(Trouble::Output)?;
                    self.report(command.root(), answers);
                }
                Effect::Aside => self.aside(&command),
                Effect::Changed | Effect::Exit => self.changed(command.root()),
            }
            if self.control.is_interrupted() {
                self.summary.complete = false;
            }
            if effect == Effect::Exit || self.control.is_interrupted() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn respond(&mut self, response: String) {
        (self.reply)(Reply::Response(response));
    }

    fn note(&mut self, note: String) {
        (self.reply)(Reply::Note(note));
    }

    /// The control for a search that starts now.
    fn for_a_query(&self) -> Control {
        self.control.within(self.options.timeout).within(self.settings.timeout)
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
            self.settings = Settings::new(self.options.manners);
        }
    }

    /// Makes the last model whole, for a question that may be about it.
    fn fill_in(&mut self) {
        self.latest.iter_mut().flat_map(|latest| &mut latest.answers).for_each(|last| self.certifier.fill_in(last));
    }

    fn aside(&mut self, command: &Tree) {
        if !command.root().members().next().is_some_and(|name| name.text().starts_with("set-")) {
            self.fill_in();
        }
        match self.question(command) {
            Ok(Some(response)) => self.respond(response),
            Ok(None) => self.succeed(),
            Err(error) => self.respond_error(&error),
        }
    }

    /// Answers the queries that the last command has added.
    fn answer(&mut self) -> io::Result<Vec<Checked>> {
        let (control, mut answers) = (self.for_a_query(), Vec::new());
        let problem = &mut self.script.problem;
        while let Some(query) = problem.queries.get_mut(self.certifier.query()) {
            let objectives = query.objectives.iter_mut();
            objectives.for_each(|objective| objective.maximize = self.maximize.unwrap_or(objective.maximize));
            answers.extend(self.certifier.answer(problem, &control)?);
        }
        Ok(answers)
    }

    fn record(&mut self, text: &str) -> io::Result<()> {
        let Some((output, recorded)) = &mut self.transcript else { return Ok(()) };
        output.write_all(&text.as_bytes()[std::mem::replace(recorded, text.len())..])?;
        self.certifier.flush().and_then(|()| output.flush())
    }

    fn report(&mut self, command: Sexp, answers: Vec<Checked>) {
        let answer = match answers.first() {
            Some(checked) if checked.has_model() => Answer::Sat,
            Some(checked) if checked.is_complete() => Answer::Unsat,
            _ => Answer::Unknown,
        };
        self.respond(answer.to_string());
        answers.iter().filter_map(|checked| checked.reason.clone()).for_each(|reason| self.note(reason));
        let texts: Vec<&str> = match command.members().next().map_or("", Sexp::text) {
            "check-sat" => command.members().skip(1).map(Sexp::text).collect(),
            "check-sat-assuming" => command.members().skip(1).flat_map(Sexp::members).map(Sexp::text).collect(),
            _ => Vec::new(),
        };
        if let Some((stated, line)) =
            self.settings.status.take().filter(|(stated, _)| *stated != answer && answer != Answer::Unknown)
        {
            self.note(format!("line {line} states :status {stated}, but the checked answer is {answer}"));
            self.summary.contradicted = true;
        }
        self.summary.complete &= answers.iter().all(Checked::is_complete);
        self.summary.verdicts.extend(answers.iter().map(|checked| checked.verdict.clone()));
        let first = self.script.problem.assertions.len() - texts.len();
        self.latest =
            Some(Latest { answers, assumptions: (first..).zip(texts.into_iter().map(str::to_owned)).collect() });
        if self.options.manners.prints_models {
            self.fill_in();
            self.definitions(command).into_iter().for_each(|model| self.respond(model));
        }
    }
}
