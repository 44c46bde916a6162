//! `farkas audit`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use farkas_api::course::{AuditOptions, Auditor, CSV_HEADER, Convention, Marks, Rule};
use farkas_api::{Control, Error};
use serde_json::json;

use super::coursework::{deliver, fail};
use super::setup::Setup;
use super::values::{choice, seconds};
use crate::output::{OutputFile, with_notes};

/// Judge an answer sheet line by line, or a folder of sheets into a spreadsheet
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  farkas audit problem.ineq mine.answer\n  farkas audit problem.ineq sheets/ -o marks.csv"
)]
pub(super) struct Arguments {
    /// The problem, gzipped or not; - for standard input
    problem: PathBuf,
    /// A sheet; or a folder, whose .answer and .txt files at any depth give one CSV row for each line
    sheet: PathBuf,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Give up on a line after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Whose slacks and tableau the sheets must follow; by default each sheet is marked in its own
    #[arg(long, value_parser = choice::<Convention>(Convention::NAMES))]
    style: Option<Convention>,
    /// In the standard style, demand this rule of each pivot
    #[arg(long, value_parser = choice::<Rule>(Rule::NAMES))]
    rule: Option<Rule>,
    /// Accept a figure that is right to the digits shown
    #[arg(long)]
    rounded: bool,
    /// Pivots start from the tableau with these basic variables
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    basic: Vec<String>,
    /// Pivots start from this assignment, such as x=3/4,y=3/2
    #[arg(long, value_name = "VALUES")]
    at: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The sheets below a folder. A link to a folder is not followed, and a folder that cannot be listed counts as a sheet, so
/// that it gets a row.
fn find_sheets(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let entry = entry?;
        let path = entry.path();
        let is_sheet = path
            .extension()
            .is_some_and(|ending| ["answer", "txt"].iter().any(|known| ending.eq_ignore_ascii_case(known)));
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if if entry.file_type()?.is_dir() { find_sheets(&path, found).is_err() } else { is_sheet } {
            found.push(path);
        }
    }
    Ok(())
}

fn audit_folder(arguments: &Arguments, auditor: &Auditor, control: &Control) -> Result<u8, Error> {
    let (folder, mut sheets) = (&arguments.sheet, Vec::new());
    find_sheets(folder, &mut sheets).map_err(|error| Error::Usage(format!("{}: {error}", folder.display())))?;
    if sheets.is_empty() {
        return Err(Error::Usage(format!("there is no .answer or .txt file in {}", folder.display())));
    }
    sheets.sort();
    let inputs: Vec<&Path> = sheets.iter().chain([&arguments.problem]).map(PathBuf::as_path).collect();
    let output = arguments.output.as_deref().map(|path| OutputFile::create(path, &inputs)).transpose()?;
    let (mut table, mut objects, mut statuses) = (CSV_HEADER.to_owned(), serde_json::Map::new(), Vec::new());
    for path in &sheets {
        let report = match Some(path).filter(|path| path.is_file()).map(|path| control.load(path)) {
            Some(Ok(sheet)) => auditor.audit(&sheet.text, control),
            Some(Err(error)) => Marks::unreadable(&error.message),
            None => Marks::unreadable("this is not a file that can be read"),
        };
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy();
        table += &report.csv(&name);
        objects.insert(name.into_owned(), report.json());
        statuses.push(report.exit_code());
    }
    deliver(&if arguments.json { with_notes(json!({ "sheets": objects })) + "\n" } else { table }, output)?;
    Ok([1, 3].into_iter().find(|status| statuses.contains(status)).unwrap_or(0))
}

pub(super) fn run(arguments: &Arguments, setup: &Setup) -> Result<u8, Error> {
    let inputs = [arguments.problem.as_path(), &arguments.sheet];
    if inputs == [Path::new("-"); 2] {
        return Err(Error::Usage("the problem and the sheet cannot both be standard input".into()));
    }
    let (basic, at, control) = (arguments.basic.clone(), arguments.at.clone(), &setup.control);
    let Arguments { style, rule, rounded, .. } = *arguments;
    let options = AuditOptions { style, rule, rounded, basic, at, timeout: Some(arguments.timeout) };
    let auditor = match Auditor::new(setup.problem(&arguments.problem)?, &options, control) {
        Ok(auditor) => auditor,
        Err(trouble) => return fail(trouble, arguments.json),
    };
    if arguments.sheet.is_dir() {
        return audit_folder(arguments, &auditor, control);
    }
    let output = arguments.output.as_deref().map(|path| OutputFile::create(path, &inputs)).transpose()?;
    let report = auditor.audit(&control.load(&arguments.sheet)?.text, control);
    let text = if arguments.json { with_notes(report.json()) } else { report.to_string() };
    deliver(&format!("{text}\n"), output).map(|()| report.exit_code())
}
