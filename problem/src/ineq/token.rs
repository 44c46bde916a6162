//! The words of one line of an `.ineq` file, typed or pasted from slides.

use super::latex;
use crate::{Rational, ReadError};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// With its spelling.
    Number(Rational, String),
    Name(String),
    /// An operator, a punctuation mark or a keyword, in its plain spelling. `1,5` is a comma between digits.
    Mark(&'static str),
    /// `∈ [1, 3)`: each finite end, with the comparison that it stands for.
    Range(Box<[Option<(&'static str, Rational)>; 2]>),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub line: usize,
    pub column: usize,
    /// White space stands before it.
    pub spaced: bool,
}

/// The marks that say what kind of number a variable is.
pub(super) const TYPES: &[&str] = &["ℤ", "ℝ", "ℕ", "ℝ₊", "𝔹", "free"];
pub(super) const CONNECTIVES: &[&str] = &["and", "not", "or", "→", "↔"];

impl Token {
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::new(self.line, self.column, cause)
    }

    pub fn note(&self, remark: &str) -> String {
        format!("line {}: {}", self.line, crate::excerpt(remark))
    }

    /// Another token in its place.
    pub fn with(&self, kind: Kind) -> Token {
        Token { kind, ..*self }
    }

    pub fn text(&self) -> &str {
        match &self.kind {
            Kind::Number(_, text) | Kind::Name(text) => text,
            Kind::Mark(mark) => mark,
            Kind::Range(_) => "∈ [",
        }
    }

    pub fn is(&self, mark: &str) -> bool {
        self.is_any(&[mark])
    }

    pub fn is_any(&self, marks: &[&str]) -> bool {
        matches!(self.kind, Kind::Mark(own) if marks.contains(&own))
    }

    /// Whether it is written as one of these words, in any case.
    pub fn spells(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.text().eq_ignore_ascii_case(word))
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self.kind, Kind::Range(_) | Kind::Mark("<=" | "<" | "=" | ">=" | ">" | "!="))
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Number(..))
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name(_))
    }

    /// Whether it is a name with several letters.
    pub fn is_word(&self) -> bool {
        self.is_name() && self.text().chars().filter(|c| c.is_alphabetic()).count() > 1
    }
}

pub(super) fn names(tokens: &[Token]) -> impl Iterator<Item = &str> {
    tokens.iter().filter(|token| token.is_name()).map(Token::text)
}

/// Each mark, followed by its other spellings. A spelling comes before its own beginnings.
const MARKS: &str = "=>  ↔ <-> <=> ⇔ ⟺  → -> ⇒ ⟹  <= =< ≤ ⩽ ≦  >= ≥ ⩾ ≧  != <> ≠  +  - − – ‐ ‑  = ==  <  >  ^ **  \
    * · ⋅ × ∗  / ⁄ ∕  (  )  ,  :  and ∧ &&  or ∨ ||  not ¬ !  for ∀  ... .. … ⋯  .  {  }  ;  ∈";
/// What may follow `∈`, each after its mark, and with plain letters.
const SETS: [&str; 5] = ["ℤ Z", "ℝ R", "ℕ N N0 N₀ N_0 Z_+ Z₊ Z≥0 Z_≥0", "ℝ₊ R_+ R₊ R≥0 R_≥0", "𝔹 {0,1} {0;1}"];
const FRACTIONS: [(char, &str); 5] = [('½', "1/2"), ('⅓', "1/3"), ('⅔', "2/3"), ('¼', "1/4"), ('¾', "3/4")];
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Equation editors write letters in italic or bold alphabets of their own, whose italic `h` stands apart.
fn plain(c: char) -> char {
    match c {
        '𝐀'..='𝚣' => ('A'..='Z').chain('a'..='z').nth((c as usize - '𝐀' as usize) % 52).unwrap_or(c),
        'ℎ' => 'h',
        _ => LOWERED.chars().chain(RAISED.chars()).zip(('0'..='9').cycle()).find(|own| own.0 == c).unwrap_or((c, c)).1,
    }
}

pub(super) fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// U+0085 is a line end in Unicode and an ellipsis in a Windows code page, so it is neither here.
fn is_blank(c: char) -> bool {
    (c.is_whitespace() && c != '\u{85}') || c == '\u{200b}'
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// LaTeX source is read as the text that it prints, whose columns are not those of the file.
pub(super) fn tokens(source: &str, line: usize, aligned: bool) -> Result<Vec<Token>, ReadError> {
    let text = &latex::plain(source, aligned).map_err(|cause| ReadError::new(line, 0, cause))?[..];
    let step = usize::from(source.starts_with(text));
    let (mut rest, mut column, mut depth, mut tokens) = (text, step, 0_u64, Vec::new());
    while let Some(first) = rest.chars().next() {
        let before = &text[..text.len() - rest.len()];
        let (length, kind) = next(before, rest, first).map_err(|cause| ReadError::new(line, column, cause))?;
        // Refused here, since the tokens are copied several times before they are parsed.
        depth = (depth + u64::from(first == '(')).saturating_sub(u64::from(first == ')'));
        crate::Limit::Nesting.admit(depth).map_err(|cause| ReadError::new(line, column, cause))?;
        let kinds = RAISED.contains(first).then_some(Kind::Mark("^")).into_iter().chain(kind);
        tokens.extend(kinds.map(|kind| Token { kind, line, column, spaced: before.ends_with(is_blank) }));
        column += step * rest[..length].chars().count();
        rest = &rest[length..];
    }
    Ok(tokens)
}

/// The length of the word at the start of the text, and its token.
fn next(before: &str, text: &str, first: char) -> Result<(usize, Option<Kind>), String> {
    let starts = |words: &&str| text.get(..words.len()).is_some_and(|start| start.eq_ignore_ascii_case(words));
    let member = text.strip_prefix('∈').or(text.strip_prefix("in ")).map(|rest| rest.trim_start_matches(is_blank));
    let (length, kind) = if is_blank(first) {
        return Ok((first.len_utf8(), None));
    } else if starts_with_digit(text.strip_prefix('.').unwrap_or(text)) {
        number(text).and_then(|own| Ok((own.len(), Kind::Number(Rational::parse_decimal(own)?, own.into()))))?
    } else if first == ',' && starts_with_digit(&text[1..]) && before.ends_with(|c: char| c.is_ascii_digit()) {
        (1, Kind::Mark("1,5"))
    } else if let Some(words) = ["s.t.", "s. t.", "s.t ", "s.t:"].into_iter().find(starts) {
        (words.len(), Kind::Mark(";"))
    } else if let Some((rest, kind)) = member.and_then(|rest| kind_of_number(rest).or_else(|| interval(rest))) {
        (text.len() - rest.len(), kind)
    } else if first == '∈' && member.is_some_and(|rest| rest.starts_with(['[', '(', ']'])) {
        return Err("after `∈`, expected an interval between numbers, such as [-1, 1/2) or (0, inf)".into());
    } else if first.is_alphabetic() || first == '_' {
        let word = prefix(text, |c| c.is_alphabetic() || c.is_ascii_digit() || "_'".contains(c) || LOWERED.contains(c));
        let keyword = CONNECTIVES.iter().find(|keyword| word.eq_ignore_ascii_case(keyword));
        (word.len(), keyword.map_or_else(|| Kind::Name(word.chars().map(plain).collect()), |mark| Kind::Mark(mark)))
    } else if RAISED.contains(first) {
        let raised = prefix(text, |c| RAISED.contains(c));
        let digits: String = raised.chars().map(plain).collect();
        (raised.len(), Kind::Number(Rational::parse_fraction(&digits)?, digits))
    } else if let Some(&(_, fraction)) = FRACTIONS.iter().find(|fraction| fraction.0 == first) {
        (first.len_utf8(), Kind::Number(Rational::parse_fraction(fraction)?, fraction.into()))
    } else {
        let fit =
            |all: &'static str| Some((all.split(' ').filter(starts).map(str::len).max()?, all.split(' ').next()?));
        let (length, mark) = MARKS.split("  ").find_map(fit).ok_or_else(|| format!("{first:?} has no meaning here"))?;
        (length, Kind::Mark(mark))
    };
    Ok((length, Some(kind)))
}

/// One of [`SETS`], whose dimension does not matter, and the text after it.
fn kind_of_number(text: &str) -> Option<(&str, Kind)> {
    let braces = if text.starts_with('{') { prefix(text, |c| "{0,1; ".contains(c)).len() } else { 0 };
    let (word, rest) = text.split_at(braces + prefix(&text[braces..], |c| !is_blank(c) && !",;.()∈".contains(c)).len());
    let bare =
        ["^n", "^2", "^3", "^4", "ⁿ", "²", "³", "⁴", " "].iter().fold(word.to_owned(), |all, own| all.replace(own, ""));
    let bare = bare.replace('ℤ', "Z").replace('ℝ', "R").replace('ℕ', "N");
    Some((rest, Kind::Mark(SETS.iter().find(|set| set.split(' ').any(|own| own == bare))?.split(' ').next()?)))
}

/// An interval between numbers, and the text after it. In `]0; 1[`, a bracket that is turned outwards is open.
fn interval(text: &str) -> Option<(&str, Kind)> {
    let close = 1 + text.strip_prefix(['[', '(', ']'])?.find([']', ')', '[', '('])?;
    text[close..].strip_prefix([']', ')', '['])?;
    let (low, high) = text[1..close].split_once(';').or(text[1..close].split_once(','))?;
    let end = |end: &str, infinite: &[&str], comparison: &'static str| {
        let end = end.trim().replace(['−', '–'], "-");
        let value = Rational::parse_fraction(&end).or_else(|_| Rational::parse_decimal(&end));
        if infinite.contains(&&end[..]) { Some(None) } else { Some(Some((comparison, value.ok()?))) }
    };
    let lower = end(low, &["-inf", "-∞"], if text.starts_with('[') { ">=" } else { ">" })?;
    let upper = end(high, &["inf", "+inf", "∞", "+∞"], if text[close..].starts_with(']') { "<=" } else { "<" })?;
    Some((&text[close + 1..], Kind::Range([lower, upper].into())))
}

/// The number at the start of the text, without a full stop or `..` after it.
fn number(text: &str) -> Result<&str, String> {
    let digits = prefix(text, |c| c.is_ascii_digit() || c == '.');
    let (mantissa, rest) = text.split_at(digits.split("..").next().unwrap_or(digits).trim_end_matches('.').len());
    let exponent = rest.strip_prefix(['e', 'E']).map(|after| after.strip_prefix(['+', '-']).unwrap_or(after));
    match exponent.filter(|exponent| starts_with_digit(exponent)) {
        Some(exponent) => Ok(&text[..text.len() - exponent.trim_start_matches(|c: char| c.is_ascii_digit()).len()]),
        None if rest.starts_with('_') => Err("a number has no `_`".into()),
        None => Ok(mantissa),
    }
}
