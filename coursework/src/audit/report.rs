//! The verdicts on one sheet, as text, as JSON and as rows of a spreadsheet.

use std::fmt;

use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Correct,
    Wrong,
    Unreadable,
    /// A limit was reached first.
    Undecided,
}

pub struct Mark {
    pub line: usize,
    pub text: String,
    pub verdict: Verdict,
    pub reason: String,
}

pub struct Report {
    pub marks: Vec<Mark>,
}

pub const CSV_HEADER: &str = "sheet,line,verdict,text,reason\r\n";

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["correct", "wrong", "unreadable", "undecided"][*self as usize])
    }
}

/// A quoted cell. One that a spreadsheet would run as a formula gets an apostrophe before it, and so does what follows a
/// semicolon, at which some spreadsheets split cells.
fn cell(text: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part
            .trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_formula { "'" } else { "" }, part.replace('"', "\"\""))
    };
    format!("\"{}\"", text.replace(char::is_control, " ").split(';').map(guarded).collect::<Vec<_>>().join(";"))
}

impl Report {
    /// The report on a sheet of which no line can be read.
    pub fn unreadable(cause: &str) -> Report {
        Report {
            marks: vec![Mark { line: 1, text: String::new(), verdict: Verdict::Unreadable, reason: cause.to_owned() }],
        }
    }

    /// The lines that are not correct.
    pub(super) fn faults(&self) -> Vec<usize> {
        self.marks.iter().filter(|mark| mark.verdict != Verdict::Correct).map(|mark| mark.line).collect()
    }

    fn first_wrong(&self) -> Option<usize> {
        self.marks
            .iter()
            .find(|mark| matches!(mark.verdict, Verdict::Wrong | Verdict::Unreadable))
            .map(|mark| mark.line)
    }

    pub fn exit_code(&self) -> u8 {
        match self.first_wrong() {
            Some(_) => 1,
            None if self.marks.iter().all(|mark| mark.verdict == Verdict::Correct) => 0,
            None => 3,
        }
    }

    /// `correct`, `wrong at line N` or `incomplete`.
    pub fn summary(&self) -> String {
        let otherwise = if self.exit_code() == 0 { "correct" } else { "incomplete" };
        self.first_wrong().map_or(otherwise.to_owned(), |line| format!("wrong at line {line}"))
    }

    pub fn json(&self) -> Value {
        let line = |Mark { line, text, verdict, reason }: &Mark| json!({ "line": line, "text": text, "verdict": verdict.to_string(), "reason": reason });
        json!({ "verdict": self.summary(), "lines": self.marks.iter().map(line).collect::<Value>() })
    }

    /// One row for each line.
    pub fn csv(&self, sheet: &str) -> String {
        let row = |mark: &Mark| {
            format!("{},{},{},{},{}\r\n", cell(sheet), mark.line, mark.verdict, cell(&mark.text), cell(&mark.reason))
        };
        self.marks.iter().map(row).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())?;
        self.marks.iter().try_for_each(|mark| write!(f, "\nline {}: {}: {}", mark.line, mark.verdict, mark.reason))
    }
}
