//! Worked solutions, projections, polyhedra and answer sheets, through the real program.

mod audit;
mod escaping;
mod explain;
mod json;
mod nonlinear_sheets;
mod polyhedra;
mod random;
mod standard;
mod standard_sheets;
mod unsolvable;

use std::fs;
use std::path::Path;
use std::process::Command;

const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

/// Runs `farkas` in a new folder with these files. A word that starts with `examples/` or `tests/` is a file of the
/// repository.
fn farkas(line: &str, files: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let is_ours = |word: &str| word.starts_with("examples/") || word.starts_with("tests/");
    let words = line.split(' ').map(|word| Path::new(if is_ours(word) { REPOSITORY } else { "" }).join(word));
    let output = Command::new(env!("CARGO_BIN_EXE_farkas")).args(words).current_dir(&folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

impl Run {
    /// The output of a run that ends with this status.
    #[track_caller]
    fn exits(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    fn refuses(self, cause: &str) {
        assert!(self.status == 2 && self.err.contains(cause), "no {cause:?} in {self:#?}");
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    let flat = text.split_whitespace().collect::<Vec<_>>().join(" ");
    parts.iter().for_each(|part| assert!(flat.contains(part), "no {part:?} in\n{text}"));
}

/// Compares a text with a file of the repository. With `UPDATE_SNAPSHOTS` set, it writes the file.
#[track_caller]
fn assert_stored(path: &str, text: &str) {
    let file = Path::new(REPOSITORY).join(path);
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(&file, text).unwrap();
    }
    let stored = fs::read_to_string(file).unwrap_or_default().replace("\r\n", "\n");
    let first = stored.lines().zip(text.lines()).find(|(old, new)| old != new);
    assert!(stored == text, "{path} differs, first at {first:#?}; if that is meant, run with UPDATE_SNAPSHOTS=1");
}

/// Audits a sheet whose every line ends in `# VERDICT`, or in `# VERDICT: part of the reason`. The problem is a file of
/// the repository, or a text.
#[track_caller]
fn assert_marks(problem: &str, sheet: &str) {
    assert_marks_with(problem, "", sheet);
}

/// The same with options, each after a blank.
#[track_caller]
fn assert_marks_with(problem: &str, options: &str, sheet: &str) {
    let name = if problem.starts_with("examples/") { problem } else { "problem" };
    let run = farkas(&format!("audit {name} sheet{options}"), &[("problem", problem), ("sheet", sheet)]);
    assert_eq!(run.out.lines().count(), 1 + sheet.lines().count(), "{run:#?}");
    let (mut first_wrong, mut surprises) = (None, Vec::new());
    for ((number, line), mark) in (1..).zip(sheet.lines()).zip(run.out.lines().skip(1)) {
        let expected = line.rsplit_once("# ").unwrap().1;
        let (verdict, reason) = expected.split_once(": ").unwrap_or((expected, ""));
        let fits = mark.starts_with(&format!("line {number}: {verdict}: ")) && mark.contains(reason);
        surprises.extend((!fits).then(|| format!("{}\n    {mark}", line.trim())));
        first_wrong = first_wrong.or(["wrong", "unreadable"].contains(&verdict).then_some(number));
    }
    assert!(surprises.is_empty(), "\n{}", surprises.join("\n"));
    let (status, summary) = match first_wrong {
        Some(number) => (1, format!("wrong at line {number}")),
        None if sheet.contains("# undecided") => (3, "incomplete".to_owned()),
        None => (0, "correct".to_owned()),
    };
    assert_eq!(run.exits(status).lines().next(), Some(&summary[..]));
}
