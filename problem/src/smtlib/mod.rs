//! SMT-LIB 2.6 scripts over Booleans, numbers and declared sorts; the rest is set aside. `spec/formats.md` has the dialect.

mod outside;
mod scope;
mod script;
mod sexp;
mod spellings;
mod term;

pub use scope::Meaning;
pub use script::{Effect, Script};
pub use sexp::{Cursor, Kind, Sexp, Tree};

use crate::{Problem, ReadError};

/// Whether the text starts with a comment or a command of SMT-LIB.
pub(crate) fn starts_script(text: &str) -> bool {
    const STARTS: [&str; 9] = ["set-", "declare-", "define-", "assert", "check-sat", "push", "echo", "get-", "reset"];
    let command = text.trim_start().strip_prefix('(').map(str::trim_start);
    text.trim_start().starts_with(';')
        || command.is_some_and(|command| STARTS.iter().any(|start| command.starts_with(start)))
}

pub(crate) fn read(text: &str) -> Result<Problem, ReadError> {
    let (mut script, mut cursor) = (Script::default(), Cursor::default());
    while let Some(command) = cursor.next(text)? {
        if script.run(&command)? == Effect::Exit {
            break;
        }
    }
    Ok(script.problem)
}

/// A name as SMT-LIB writes it: between bars unless it is a simple symbol.
pub fn quoted(name: &str) -> String {
    let simple = name.chars().all(|c| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c));
    let reserved = ["let", "as", "_", "!", "forall", "exists", "match", "par"].contains(&name);
    if simple && !reserved && name.starts_with(|c: char| !c.is_ascii_digit()) {
        name.to_owned()
    } else {
        format!("|{name}|")
    }
}
