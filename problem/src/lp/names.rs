//! Where a name ends. Solvers write `oak-table` for one variable, and people write `x-y` for two.

use rustc_hash::FxHashSet;

use super::reader::Reader;
use super::token::{Kind, Token, keyword, tokens};
use crate::program::{Writer, number};
use crate::{ReadError, Reading, excerpt};

/// Reads the file with the names that it shows, or refuses it if it leaves a doubt.
pub(super) fn read_as_shown<'a>(text: &'a str, reading: &Reading) -> Result<Reader<'a>, ReadError> {
    let read = |names| Reader::read(text, names, reading);
    let failure = match matches!(Writer::of(text), Some(Writer::Gurobi | Writer::Spacing)).then(|| read("words")) {
        Some(Ok(reader)) => return written_by_solver(reader),
        other => other.and_then(Result::err),
    };
    let (plain, mut all) = (read("plain"), Vec::new());
    let joined = hyphenated(plain.as_ref().map(|plain| &plain.tokens).unwrap_or_else(|_| {
        all.extend(tokens(text, "plain"));
        &all
    }));
    match (plain, joined.iter().find(|word| !word.1)) {
        (Ok(_), Some(&(first, _))) => {
            let line = &text.lines().nth(first.line - 1).unwrap_or("")[first.before.len()..];
            let word = Token { text: tokens(line, "hyphens").next().map_or("", |word| word.text), ..first };
            Err(doubt(word, "one name (--dialect names=hyphens) or a difference (--dialect names=plain)"))
        }
        (Ok(reader), None) => match misspelt(&reader).filter(|_| reader.program.writer.is_none()) {
            Some(name) => Err(doubt(name, "a slip, or a variable of its own (--dialect names=plain)")),
            None => Ok(reader),
        },
        // Only as names do these make sense, as in the bound `oak-table <= 3`.
        (Err(error), Some(_)) if joined.iter().all(|word| !word.1) => {
            read("hyphens").map_err(|other| failure.unwrap_or(if other.line > error.line { other } else { error }))
        }
        (Err(error), _) => Err(failure.unwrap_or(error)),
    }
}

fn doubt(token: Token, readings: &str) -> ReadError {
    token.error(format!("`{}` could be {readings}", excerpt(token.text)))
}

/// Refuses what a solver writes only if its names went wrong, or if a line was added by hand.
fn written_by_solver(mut reader: Reader<'_>) -> Result<Reader<'_>, ReadError> {
    let Reader { program, firsts, tokens: all, .. } = &mut reader;
    for name in firsts.iter().map(|first| first.0).filter(|name| tokens(name.text, "plain").nth(1).is_some()) {
        // Gurobi itself would read a name, and writes it in several places.
        let is_known = |piece: Token| piece.kind != Kind::Name || program.columns.contains_key(piece.text);
        let is_repeated = || all.iter().filter(|token| token.text == name.text).nth(1).is_some();
        if tokens(name.text, "plain").all(is_known) && !(program.writer == Some(Writer::Gurobi) && is_repeated()) {
            return Err(doubt(name, "one name (--dialect names=words) or arithmetic (--dialect names=plain)"));
        }
        program.settle("names", "words", "plain");
    }
    match (reader.constant, reader.twice) {
        (Some(token), _) => Err(doubt(token, "a name, which must be changed, or a constant (--dialect names=words)")),
        (_, Some(token)) => {
            Err(doubt(token, "two variables, which must be named apart, or one (--dialect names=words)"))
        }
        _ => Ok(reader),
    }
}

/// A letter, perhaps with an index, as people name a variable in a formula.
fn is_short(name: &str) -> bool {
    name.chars().skip(1).all(|c| c.is_ascii_digit() || c == '_')
}

/// The first token of each word that has a hyphen after a name, and whether the word is plainly a difference: one of
/// its names stands alone somewhere, and each of the others does too or is short.
fn hyphenated<'a>(tokens: &[Token<'a>]) -> Vec<(Token<'a>, bool)> {
    let is_joint = |at: usize| match tokens.get(at.wrapping_sub(1)..at + 2) {
        Some(&[a, hyphen, b]) if (a.kind, hyphen.kind) == (Kind::Name, Kind::Minus) => {
            a.touches(hyphen) && hyphen.touches(b) && matches!(b.kind, Kind::Name | Kind::Number)
        }
        _ => false,
    };
    let has_factor = |at: usize| at > 0 && tokens[at - 1].kind == Kind::Number && tokens[at - 1].touches(tokens[at]);
    let (mut words, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let mut end = at + 1;
        while is_joint(end) || (end > at + 1 && end < tokens.len() && has_factor(end) && tokens[end].kind == Kind::Name)
        {
            end += if is_joint(end) { 2 } else { 1 };
        }
        words.extend((end > at + 1 && keyword(&tokens[at..]).is_none_or(|found| found.1 == 1)).then_some(at..end));
        at = end;
    }
    let is_inside =
        |at: usize| words.get(words.partition_point(|word| word.end <= at)).is_some_and(|word| word.contains(&at));
    let is_alone = |&at: &usize| {
        let is_label = tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Colon);
        !is_label && (!is_inside(at) || (has_factor(at) && is_short(tokens[at].text)))
    };
    let places = 0..if words.is_empty() { 0 } else { tokens.len() };
    let alone: FxHashSet<&str> = places.filter(is_alone).map(|at| tokens[at].text).collect();
    let judge = |word: &[Token<'a>]| {
        let names = || word.iter().filter(|token| token.kind == Kind::Name).map(|token| token.text);
        let is_anchored = names().any(|name| alone.contains(name));
        (word[0], is_anchored && names().all(|name| alone.contains(name) || is_short(name)))
    };
    words.iter().map(|word| judge(&tokens[word.clone()])).collect()
}

/// A new variable that looks like arithmetic or punctuation, as `x/2`, `(x` and `x,` do, or like another variable in
/// other case.
fn misspelt<'a>(reader: &Reader<'a>) -> Option<Token<'a>> {
    let used = reader.firsts.iter().filter(|first| first.1 && reader.firsts.last().is_some_and(|last| !last.1));
    let used: FxHashSet<String> = used.map(|first| first.0.text.to_lowercase()).collect();
    let is_variable = |name: &str| is_short(name) || reader.program.columns.contains_key(name);
    let is_slip = |&&(Token { text, .. }, in_sum): &&(Token, bool)| {
        text.rsplit_once('/').is_some_and(|(name, divisor)| is_variable(name) && number(divisor).is_ok())
            || text.matches('(').count() != text.matches(')').count()
            || (text.starts_with('(') && is_variable(text.trim_matches(['(', ')'])))
            || text.ends_with([',', ';'])
            || (!in_sum && (used.contains(&text.to_lowercase()) || text.split(',').nth(1).is_some_and(is_variable)))
    };
    reader.firsts.iter().find(is_slip).map(|first| first.0)
}
