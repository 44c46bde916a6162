//! S-expressions, read without recursion into a flat list.

use crate::{Limit, ReadError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// A symbol, keyword or number.
    Word,
    /// A symbol between bars.
    Quoted,
    String,
}

#[derive(Clone, Copy)]
struct Node {
    kind: Kind,
    start: usize,
    end: usize,
    /// The index of the first node after this one and all that it holds.
    next: usize,
}

/// One top-level expression.
pub struct Tree<'a> {
    text: &'a str,
    nodes: Vec<Node>,
    line: usize,
}

/// A part of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    tree: &'a Tree<'a>,
    index: usize,
}

/// Where the next expression is looked for. It stays valid when the text grows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    offset: usize,
    lines_before: usize,
}

impl Cursor {
    pub fn offset(self) -> usize {
        self.offset
    }

    fn advance(&mut self, text: &str, offset: usize) {
        self.lines_before += text.as_bytes()[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
    }

    fn error(mut self, text: &str, offset: usize, cause: impl Into<String>) -> ReadError {
        self.advance(text, offset);
        let line_start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        ReadError::new(self.lines_before + 1, text[line_start..offset].chars().count() + 1, cause)
    }

    /// Reads the next expression, if the text has one.
    pub fn next<'a>(&mut self, text: &'a str) -> Result<Option<Tree<'a>>, ReadError> {
        self.advance(text, skip_blanks(text, self.offset));
        let (mut nodes, mut open, mut start) = (Vec::<Node>::new(), Vec::<usize>::new(), self.offset);
        while let Some(&first) = text.as_bytes().get(start) {
            let fail = |cause: &str| self.error(text, start, cause);
            let (kind, end) = match first {
                b'(' | b')' => (Kind::List, start + 1),
                b'|' => (
                    Kind::Quoted,
                    start + 2 + text[start + 1..].find('|').ok_or_else(|| fail("this `|` is never closed"))?,
                ),
                b'"' => (Kind::String, string_end(text, start).ok_or_else(|| fail("this string is never closed"))?),
                _ => (Kind::Word, text[start..].find(ends_word).map_or(text.len(), |length| start + length)),
            };
            if first == b')' {
                let list = open.pop().ok_or_else(|| fail("this `)` closes nothing"))?;
                (nodes[list].end, nodes[list].next) = (end, nodes.len());
            } else {
                open.extend((first == b'(').then_some(nodes.len()));
                nodes.push(Node { kind, start, end, next: nodes.len() + 1 });
                Limit::Nesting
                    .admit(open.len() as u64)
                    .and(Limit::Terms.admit(nodes.len() as u64))
                    .map_err(|cause| fail(&cause))?;
            }
            if open.is_empty() {
                let line = self.lines_before + 1;
                self.advance(text, end);
                return Ok(Some(Tree { text, nodes, line }));
            }
            start = skip_blanks(text, end);
        }
        if nodes.is_empty() {
            Ok(None)
        } else {
            Err(self.error(text, self.offset, "this `(` is never closed; is the file cut short?"))
        }
    }
}

fn ends_word(c: char) -> bool {
    matches!(c, '(' | ')' | '|' | '"' | ';') || c.is_whitespace()
}

/// Skips white space and comments.
fn skip_blanks(text: &str, offset: usize) -> usize {
    let mut rest = text[offset..].trim_start();
    while rest.starts_with(';') {
        rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
    }
    text.len() - rest.len()
}

/// Within a string, two quotation marks stand for one.
fn string_end(text: &str, start: usize) -> Option<usize> {
    let mut end = start;
    while text[end..].starts_with('"') {
        end += 2 + text[end + 1..].find('"')?;
    }
    Some(end)
}

impl Tree<'_> {
    pub fn root(&self) -> Sexp<'_> {
        Sexp { tree: self, index: 0 }
    }

    /// The line on which the expression starts.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl<'a> Sexp<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.index]
    }

    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// The expression as it is written.
    pub fn text(self) -> &'a str {
        &self.tree.text[self.node().start..self.node().end]
    }

    /// The text of a word that is not quoted.
    pub fn word(self) -> Option<&'a str> {
        (self.kind() == Kind::Word).then(|| self.text())
    }

    /// The name of a symbol. `|x|` and `x` are the same symbol.
    pub fn symbol(self) -> Option<&'a str> {
        let text = self.text();
        match self.kind() {
            Kind::Quoted => Some(&text[1..text.len() - 1]),
            Kind::Word if !text.starts_with(|c: char| c.is_ascii_digit() || c == ':' || c == '#') => Some(text),
            _ => None,
        }
    }

    /// The members of a list; of anything else, none.
    pub fn members(self) -> impl Iterator<Item = Sexp<'a>> + Clone {
        let within = move |index: usize| (index < self.node().next).then_some(Sexp { tree: self.tree, index });
        std::iter::successors(within(self.index + 1), move |member| within(member.node().next))
    }

    /// The members, if this is a list of exactly that many.
    pub fn exactly<const N: usize>(self) -> Option<[Sexp<'a>; N]> {
        let mut members = self.members();
        let list = [(); N].map(|()| members.next().unwrap_or(self));
        (self.kind() == Kind::List && members.next().is_none() && list.iter().all(|member| member.index != self.index))
            .then_some(list)
    }

    /// An error in applying this name.
    pub(super) fn within(self, cause: impl std::fmt::Display) -> ReadError {
        self.error(format!("in `{}`: {cause}", crate::excerpt(self.symbol().unwrap_or(self.text()))))
    }

    pub fn error(self, cause: impl Into<String>) -> ReadError {
        let start = Cursor { offset: self.tree.nodes[0].start, lines_before: self.tree.line - 1 };
        start.error(self.tree.text, self.node().start, cause)
    }
}
