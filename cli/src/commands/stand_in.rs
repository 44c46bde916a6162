//! Starting as tools start z3 or cvc5. Their arguments become those of `farkas solve`, and a [`Client`].

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use farkas_api::script::Manners;
use farkas_api::{Error, excerpt};

/// Clients choose their dialect by the version, so a link reports a release that they know, and says what it really is.
const Z3_VERSION: &str = "Z3 version 4.8.12 - 64 bit";
const CVC5_VERSION: &str = "This is cvc5 version 1.0.0";
const OUR_VERSION: &str = concat!("farkas ", env!("CARGO_PKG_VERSION"));

/// Flags for what is always so.
const NEEDLESS: &str = "incremental i interactive no-interactive quiet q nw m dimacs model unsat_core proof";
/// cvc5's options whose value may be the next word.
const VALUED: &str = "lang L input-language output-lang output-language tlimit tlimit-per rlimit rlimit-per seed \
                      random-seed sat-random-seed verbosity force-logic";
/// z3's flags for formats that we do not read, or read otherwise.
const FORMATS: &str = "wcnf opb lp dl log";

/// What the tool that started us has asked for, beyond the options of `farkas solve`.
#[derive(Default)]
pub(super) struct Client {
    /// The time limits for the whole run, and for each query.
    pub total: Option<Duration>,
    pub each: Option<Duration>,
    /// The input is a script, whatever its name or first words.
    pub sends_script: bool,
    /// It takes any exit status but 0 for a crash, as `unknown` is none to z3 and cvc5.
    pub is_linked: bool,
    pub manners: Manners,
    /// The words that only tune another solver.
    pub ignored: Vec<String>,
}

pub(super) enum Start {
    /// One of our own commands, or wrong usage of them.
    Own,
    Version(String),
    Solve(Vec<OsString>, Client),
}

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

/// The words of a command line, sorted out.
#[derive(Default)]
struct Words {
    client: Client,
    /// Options of `farkas solve`, with their values.
    own: Vec<OsString>,
    files: Vec<OsString>,
    /// Whether a flag of z3's, or one of cvc5's, was among them.
    has_z3_flag: bool,
    has_cvc5_flag: bool,
    is_compliant: bool,
    asks_version: bool,
    unknown: Vec<String>,
}

pub(super) fn start(arguments: &[OsString], farkas: impl FnOnce() -> clap::Command) -> Result<Start, Error> {
    let program = arguments.first().and_then(|path| Path::new(path).file_name()).unwrap_or_default().to_string_lossy();
    let (is_z3, is_linked) = (program.starts_with("z3"), program.starts_with("z3") || program.starts_with("cvc"));
    let (farkas, given) = (farkas(), arguments.get(1..).unwrap_or_default());
    let is_command = |word: &OsString| word == "help" || farkas.find_subcommand(word).is_some();
    if !is_linked && given.iter().any(is_command) {
        return Ok(Start::Own);
    }
    let mut words = Words::of(given, &farkas)?;
    if words.asks_version {
        let theirs = if is_z3 { Z3_VERSION } else { CVC5_VERSION };
        return Ok(Start::Version(if is_linked {
            format!("{theirs} ({OUR_VERSION} in its place)")
        } else {
            OUR_VERSION.into()
        }));
    }
    let is_foreign = is_linked || words.has_z3_flag || words.has_cvc5_flag;
    // A misspelt command is no file, and gets clap's suggestion.
    let is_file = |word: &OsString| word == "-" || Path::new(word).exists() || Path::new(word).extension().is_some();
    if !is_foreign && !words.files.first().is_some_and(is_file) {
        return Ok(Start::Own);
    }
    if is_linked || words.has_cvc5_flag {
        words.client.ignored.append(&mut words.unknown);
    }
    let Words { mut client, own, mut files, unknown, .. } = words;
    client.sends_script |= files.is_empty();
    files.resize(files.len().max(1), "-".into());
    (client.is_linked, client.manners.ignores_options) = (is_linked, true);
    client.manners.bare_echo = !words.is_compliant && (is_z3 || (!is_linked && words.has_z3_flag));
    let options = own.into_iter().chain(unknown.into_iter().map(OsString::from));
    let solve = ["farkas", "solve"].map(OsString::from).into_iter().chain(options).chain(["--".into()]).chain(files);
    Ok(Start::Solve(solve.collect(), client))
}

impl Words {
    fn of(given: &[OsString], farkas: &clap::Command) -> Result<Words, Error> {
        let solve = farkas.find_subcommand("solve").expect("there is such a command");
        let (mut words, mut given) = (Words::default(), given.iter().cloned());
        while let Some(word) = given.next() {
            let text = word.to_string_lossy().into_owned();
            let flag = text.split('=').next().unwrap_or_default();
            let is_spelled = |option: &&clap::Arg| {
                option.get_long().is_some_and(|long| flag.strip_prefix("--") == Some(long))
                    || option.get_short().is_some_and(|short| flag == format!("-{short}"))
            };
            if text == "--" {
                words.files.extend(given.by_ref());
            } else if text == "-" || (!text.starts_with('-') && (flag == text || Path::new(&word).exists())) {
                words.files.push(word);
            } else if let Some(option) = solve.get_arguments().chain(farkas.get_arguments()).find(is_spelled) {
                let has_value = flag == text && option.get_action().takes_values();
                words.own.extend([word].into_iter().chain(given.by_ref().take(usize::from(has_value))));
            } else if is_among(&text, "-h --help") {
                words.own.push(word);
            } else if flag == text && is_among(text.trim_start_matches('-'), VALUED) {
                words.take(&format!("{text}={}", given.next().unwrap_or_default().to_string_lossy()))?;
            } else {
                words.take(&text)?;
            }
        }
        Ok(words)
    }

    /// Takes `-flag`, `-flag:value`, `--option=value` or `parameter=value`.
    fn take(&mut self, word: &str) -> Result<(), Error> {
        let bare = word.trim_start_matches('-');
        let (name, value) = bare.split_once([':', '=']).unwrap_or((bare, ""));
        let refuse = |cause: &str| Err(Error::Usage(format!("`{}`: {cause}", excerpt(word))));
        let time = |unit: f64| match value
            .parse()
            .ok()
            .and_then(|count: f64| Duration::try_from_secs_f64(count * unit).ok())
        {
            Some(time) => Ok(Some(time).filter(|time| !time.is_zero())),
            None => refuse("expected a time limit").map(|()| None),
        };
        let (client, is_long) = (&mut self.client, word.starts_with("--"));
        match name {
            "version" | "V" => self.asks_version = true,
            "in" | "smt2" => client.sends_script = true,
            "lang" | "L" | "input-language" if value.starts_with("smt") => client.sends_script = true,
            "lang" | "L" | "input-language" if value != "auto" => return refuse("the language must be SMT-LIB 2"),
            "file" => self.files.push(value.into()),
            "T" => client.total = time(1.0)?,
            "tlimit" => client.total = time(0.001)?,
            "t" | "timeout" | "tlimit-per" => client.each = time(0.001)?,
            "model" if word.starts_with('-') => client.manners.prints_models = true,
            "dump-models" | "dump_models" => client.manners.prints_models = value != "false",
            "print-success" => client.manners.prints_success = value != "false",
            "smtlib2_compliant" => {
                (self.is_compliant, client.manners.prints_success) = (value == "true", value == "true")
            }
            "opt.priority" if value != "lex" => return refuse("this changes the question, so set it in the script"),
            _ if is_among(name, FORMATS) && value.is_empty() => return refuse("this format is not read"),
            _ if is_among(name, NEEDLESS) || name.starts_with("produce-") => {}
            _ if is_among(name, VALUED) || is_among(name, "st v memory rs") || bare == word => {
                client.ignored.push(word.to_owned());
            }
            _ => {
                self.unknown.push(word.to_owned());
                return Ok(());
            }
        }
        *(if is_long || is_among(name, "i L m q") { &mut self.has_cvc5_flag } else { &mut self.has_z3_flag }) = true;
        Ok(())
    }
}
