//! From the lines of a file to its sentences: keywords become marks, and lines are joined and parted.

use rustc_hash::FxHashSet;

use super::statement::{DECLARES, SENSES, name_list};
use super::token::{CONNECTIVES, Kind, Token};
use crate::ReadError;

/// Each phrase, with the mark that it stands for, if any, after a colon. The literal dialect has only the first.
const PHRASES: &str = "subject to:;|such that:;|st:;|where:;|with:;|for each:for|for every:for|for:for|all:|are:|is:|\
    integer:ℤ|integers:ℤ|integral:ℤ|int:ℤ|real:ℝ|continuous:ℝ|binary:𝔹|bin:𝔹|= 0 or 1:𝔹|natural numbers:ℕ|natural:ℕ|\
    unrestricted in sign:free|unrestricted:free|free:free|urs:free|nonnegative:ℝ₊|non - negative:ℝ₊";

fn computes(token: &Token) -> bool {
    token.is_any(&["+", "-", "*", "/", "^", "<=", "<", "=", "!=", ">", ">=", ":"])
}

/// A word is no keyword in a file that declares it, labels with it or computes with it, as `st -x <= 1` does not.
pub(super) fn keywords(lines: &[Vec<Token>], literal: bool) -> Vec<Vec<Token>> {
    let declarations = lines.iter().filter(|line| line.first().is_some_and(|first| first.spells(DECLARES)));
    let mut taken: FxHashSet<&str> = declarations.flat_map(|line| name_list(&line[1..]).0).map(Token::text).collect();
    for pair in lines.iter().flat_map(|line| line.windows(2)) {
        taken.extend((pair[0].is_word() && computes(&pair[1]) && !pair[1].is("-")).then(|| pair[0].text()));
        taken.extend((pair[1].is_word() && computes(&pair[0]) && !pair[0].is(":")).then(|| pair[1].text()));
    }
    let phrases = PHRASES.split('|').filter_map(|entry| entry.split_once(':')).take(if literal { 1 } else { 99 });
    let marked = |mut rest: &[Token]| {
        let mut found = Vec::new();
        while let Some(first) = rest.first() {
            let spells = |(at, word): (usize, &str)| rest.get(at).is_some_and(|own| own.spells(&[word]));
            let is_free = |(words, _): &(&str, &str)| words.contains(' ') || !taken.contains(first.text());
            let fits = |phrase: &(&str, &str)| phrase.0.split(' ').enumerate().all(spells) && is_free(phrase);
            let may_start = first.is_word() || (first.is("=") && !rest.get(4).is_some_and(computes));
            let phrase = may_start.then(|| phrases.clone().find(fits)).flatten();
            found.push(phrase.map_or_else(|| first.clone(), |phrase| first.with(Kind::Mark(phrase.1))));
            rest = &rest[phrase.map_or(1, |phrase| phrase.0.split(' ').count())..];
        }
        found.into_iter().filter(|token| !token.is("")).collect()
    };
    lines.iter().map(|line| marked(line)).collect()
}

/// A sentence ends at `;`, and with its line unless an operator carries it on. An `and` between lines ends one too.
pub(super) fn sentences(lines: &[Vec<Token>]) -> Result<Vec<Vec<Token>>, ReadError> {
    let (mut found, mut open, mut depth) = (Vec::new(), Vec::<Token>::new(), 0);
    // Whether the open sentence has such an `and` beside it, and whether it has a looser connective.
    let (mut beside_and, mut is_loose) = (false, false);
    for (line, (place, token)) in lines.iter().flat_map(|line| std::iter::repeat(line).zip(line.iter().enumerate())) {
        let is_unfinished = open.last().is_none_or(|last| computes(last) || last.is_any(CONNECTIVES));
        let is_heading = matches!(&open[..], [only] if only.spells(SENSES));
        let goes_on = is_unfinished || is_heading || token.is_any(&["and", "or", "→", "↔", "<=", ">=", "="]);
        if (place == 0 && !goes_on) || (token.is(";") && depth == 0) {
            (depth, beside_and, is_loose) = (0, false, false);
            found.push(std::mem::take(&mut open));
        }
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        let parts = token.is("and") && depth == 0 && (place == 0 || place + 1 == line.len());
        (beside_and, is_loose) = (beside_and || parts, is_loose || (depth == 0 && token.is_any(&CONNECTIVES[2..])));
        if beside_and && is_loose {
            return Err(token.error("an `and` between lines could join whole lines, or their ends; use parentheses"));
        }
        found.extend(parts.then(|| std::mem::take(&mut open)));
        let is_spent = parts || (open.is_empty() && token.is_any(&[";", ":"]));
        open.extend((!is_spent).then(|| token.clone()));
    }
    Ok(found.into_iter().chain([open]).collect())
}
