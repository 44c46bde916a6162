//! A batch as a table of problem, evidence and expected claim, in the forms in which editors and spreadsheets save one.

use std::path::Path;

use farkas_api::{Control, ReadError, Reading, Report, excerpt, parse_size};

use super::files::tidy;
use super::{Case, Choices};

const COLUMNS: [&str; 3] = ["problem", "evidence", "expected"];
/// Further columns that a header may name. Each has the value of the option of that name.
const OPTIONS: [&str; 5] = ["loosen", "gap", "prove", "sense", "dialect"];

/// The cells of a line, with its number.
type Row = (usize, Vec<String>);

/// Paths are taken from the manifest's folder.
pub fn read(path: &Path, control: &Control) -> Result<Vec<Case>, ReadError> {
    let source = control.load(path)?;
    cases(&source.text, path.parent().unwrap_or(Path::new("")))
        .map_err(|error| error.in_file(&source.name, &source.text))
}

fn cases(text: &str, folder: &Path) -> Result<Vec<Case>, ReadError> {
    let rows = rows(text)?;
    let is_header = |row: &Row| row.1.iter().any(|cell| cell.eq_ignore_ascii_case("evidence"));
    let (places, header, rows) = match rows.split_first() {
        Some((header, rows)) if is_header(header) => (places(header)?, &header.1[..], rows),
        _ => ([Some(0), Some(1), Some(2)], &[][..], &rows[..]),
    };
    let width = if header.is_empty() { COLUMNS.len() } else { header.len() };
    if let Some(header) = rows.iter().find(|row| is_header(row)) {
        return Err(ReadError::new(header.0, 0, "the header must come first; start a title or a comment with #"));
    }
    if rows.is_empty() {
        return Err(ReadError::new(0, 0, "the manifest lists no files"));
    }
    let case = |(line, cells): &Row| {
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let cause = format!("there are more than {width} cells; put a name or a list of claims in double quotes");
            return Err(ReadError::new(*line, 0, cause));
        }
        let [problem, evidence, expected] = places.map(|place| cells.get(place?).filter(|cell| !cell.is_empty()));
        let cause = "expected a problem and its evidence, with a comma, a semicolon or a tab between them";
        let evidence = evidence.ok_or_else(|| ReadError::new(*line, 0, cause))?;
        let [problem, evidence] = [problem, Some(evidence)].map(|name| name.map(|name| tidy(&folder.join(name))));
        let refuse = |cause: String| ReadError::new(*line, 0, cause);
        let expected = expected.map(|claims| Report::expectation(claims)).transpose().map_err(refuse)?;
        Ok(Case { problem, evidence, expected, choices: choices(header, cells).map_err(refuse)?, fault: None })
    };
    rows.iter().map(case).collect()
}

fn choices(header: &[String], cells: &[String]) -> Result<Choices, String> {
    let mut choices = Choices::default();
    for (name, cell) in header.iter().zip(cells).filter(|(_, cell)| !cell.is_empty()) {
        let in_column = |cause: String| format!("in the column {name}: {cause}");
        match (name.to_ascii_lowercase().as_str(), cell.to_ascii_lowercase().as_str()) {
            ("gap", _) => choices.gap = Some(parse_size(cell).map_err(in_column)?),
            ("prove", "yes" | "true" | "1") => choices.prove = Some(true),
            ("prove", "no" | "false" | "0") => choices.prove = Some(false),
            ("prove", _) => return Err(in_column(format!("write yes or no, not `{}`", excerpt(cell)))),
            (option, _) if OPTIONS.contains(&option) => {
                for value in cell.split_whitespace() {
                    Reading::default().set(option, value).map_err(in_column)?;
                    choices.reading.push((option.to_owned(), value.to_owned()));
                }
            }
            _ => {}
        }
    }
    Ok(choices)
}

/// The rows that are neither empty nor comments. The first of them shows the separator, unless a line `sep=` does.
fn rows(text: &str) -> Result<Vec<Row>, ReadError> {
    let first = text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or("");
    let mut unquoted = first.split('"').step_by(2).flat_map(str::bytes);
    let separator = if first.contains('\t') { None } else { unquoted.find(|byte| b",;".contains(byte)) };
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).comment(Some(b'#')).delimiter(separator.unwrap_or(b'\t'));
    let (mut rows, mut reader, mut record) =
        (Vec::new(), reader.from_reader(text.as_bytes()), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| ReadError::new(0, 0, error.to_string()))? {
        let end = reader.position();
        let line = end.line() as usize - usize::from(text[..end.byte() as usize].ends_with('\n'));
        let cells: Vec<String> = record.iter().map(|cell| cell.trim().to_owned()).collect();
        if cells.iter().any(|cell| !cell.is_empty()) && cells[0] != "sep=" {
            rows.push((line, cells));
        }
    }
    Ok(rows)
}

/// Where each column is. Others may stand beside the three, but not in place of one: that would be a misspelling, and
/// would switch off a check.
fn places((line, cells): &Row) -> Result<[Option<usize>; 3], ReadError> {
    let places = COLUMNS.map(|name| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name)));
    for (place, cell) in cells.iter().enumerate().filter(|(place, _)| !places.contains(&Some(*place))) {
        let twice = COLUMNS.iter().any(|name| cell.eq_ignore_ascii_case(name));
        let is_option = OPTIONS.iter().any(|name| cell.eq_ignore_ascii_case(name));
        if twice || (!cell.is_empty() && !is_option && places.contains(&None)) {
            let (place, cell) = (place + 1, excerpt(cell));
            let cause =
                format!("column {place} is `{cell}`, but the columns are problem, evidence and expected, once each");
            return Err(ReadError::new(*line, 0, cause));
        }
    }
    Ok(places)
}
