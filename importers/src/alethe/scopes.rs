//! The names that a script has in scope at each query. It is run again for them, which makes the same terms in the
//! same order.

use farkas_problem::smtlib::{Cursor, Effect, Meaning, Script};
use farkas_problem::{Symbol, Term};

use crate::Result;

pub(crate) struct Scopes<'a> {
    /// Empty if each name is simply that of a symbol.
    text: &'a str,
    script: Script,
    cursor: Cursor,
}

/// The names that the term graph does not know.
#[derive(Default)]
pub(crate) struct Scope {
    pub(super) defined: Vec<(String, Term)>,
    /// A name that is declared again after `pop` is another symbol.
    pub(super) redeclared: Vec<(String, Symbol)>,
}

impl<'a> Scopes<'a> {
    pub fn new(text: &'a str) -> Scopes<'a> {
        let matters = ["define-fun", "define-const", ":named", "pop", "reset"].iter().any(|mark| text.contains(mark));
        Scopes { text: if matters { text } else { "" }, script: Script::default(), cursor: Cursor::default() }
    }

    /// The queries must come in their order.
    pub fn at(&mut self, query: usize) -> Result<Scope> {
        while self.script.problem.queries.len() <= query
            && let Some(command) = self.cursor.next(self.text)?
            && self.script.run(&command)? != Effect::Exit
        {}
        let mut scope = Scope::default();
        for (name, meaning) in self.script.names() {
            match meaning {
                Meaning::Declared(symbol) if self.script.problem.terms.name(*symbol) == name => {}
                Meaning::Declared(symbol) => scope.redeclared.push((name.to_owned(), *symbol)),
                Meaning::Named(term) => scope.defined.push((name.to_owned(), *term)),
                Meaning::Defined(definition) => scope.defined.push((name.to_owned(), definition.body())),
                Meaning::Outside(_) => {}
            }
        }
        Ok(scope)
    }
}
