//! What kind of statement a sentence is, and the formulas that it lists.

use super::token::{CONNECTIVES, Kind, TYPES, Token, names};
use crate::{Limit, Rational, ReadError};

pub(super) const DECLARES: &[&str] = &["int", "integer", "real"];
pub(super) const SENSES: &[&str] = &["max", "min", "maximize", "minimize", "maximise", "minimise"];

pub(super) struct Statement {
    /// Whether it maximises, if it is the objective.
    pub maximize: Option<bool>,
    /// The label of a constraint, or the `z` of `maximize z = x + y`.
    pub title: Option<String>,
    pub first: Token,
    /// One for each member of a list. A name with a type after it is a declaration.
    pub formulas: Vec<Vec<Token>>,
    /// What is said of the indices, as in `for j = 1, 2`.
    pub range: Vec<String>,
}

pub(super) fn is_declaration(formula: &[Token]) -> bool {
    matches!(formula, [name, kind] if name.is_name() && kind.is_any(TYPES))
}

/// The tokens without these marks at their end.
pub(super) fn trimmed<'a>(tokens: &'a [Token], marks: &[&str]) -> &'a [Token] {
    &tokens[..tokens.iter().rposition(|token| !token.is_any(marks)).map_or(0, |last| last + 1)]
}

/// The objective that a sentence starts with, if any, and what follows it.
pub(super) fn objective(sentence: &[Token], literal: bool) -> (Option<Statement>, &[Token]) {
    // `max` and `min` can be a variable or a label too.
    let is_sense = |word: &Token, body: &[Token]| match body {
        _ if word.spells(&SENSES[2..]) || !body.iter().any(Token::is_comparison) => true,
        [mark, _, equals, sum @ ..] if mark.is_any(&[":", "-"]) && equals.is("=") => !literal && names(sum).count() > 0,
        _ => body[0].is_name() || body[0].is_number() || body[0].is_any(&["(", "."]),
    };
    let (first, body) = match sentence {
        [body @ .., arrow, word] if arrow.is("→") && word.spells(SENSES) => (word, body),
        [word, body @ ..] if word.spells(SENSES) && is_sense(word, body) => (word, body),
        _ => return (None, sentence),
    };
    let body = &body[body.iter().take_while(|token| token.is_any(&[":", "."])).count()..];
    let (title, body) = match body.split_at(body.iter().position(|token| token.is_any(&["=", ":"])).unwrap_or(0)) {
        ([title], rest) if title.is_name() => (Some(title.text().into()), &rest[1..]),
        ([title, open, .., close], rest) if title.is_name() && open.is("(") && close.is(")") => (None, &rest[1..]),
        _ => (None, body),
    };
    let (sum, rest) = body.split_at(body.iter().position(|token| token.is(",")).unwrap_or(body.len()));
    let (maximize, formulas) = (Some(first.text()[..3].eq_ignore_ascii_case("max")), vec![sum.to_vec()]);
    (Some(Statement { maximize, title, first: first.clone(), formulas, range: vec![] }), &rest[rest.len().min(1)..])
}

/// Any other sentence.
pub(super) fn constraint(first: &Token, sentence: &[Token], range: Vec<String>) -> Result<Statement, ReadError> {
    let is_list = |tokens: &[Token]| !tokens.is_empty() && name_list(tokens).1.is_empty();
    let (title, body, kind) = match sentence {
        [word, colon, list @ ..] if word.spells(DECLARES) && colon.is(":") => (None, list, Some(word)),
        [word, list @ ..] if word.spells(DECLARES) || word.is_any(TYPES) => (None, list, Some(word)),
        [label, colon, body @ ..] if colon.is(":") && label.is_name() => (Some(label.text().into()), body, None),
        [list @ .., word] if word.spells(&["integer", "integers", "real"]) && is_list(list) => (None, list, Some(word)),
        _ => (None, sentence, None),
    };
    if kind.is_some() && !is_list(body) {
        return Err(first.error("expected names with commas between them"));
    }
    let mark = |word: &Token| word.with(Kind::Mark(if word.spells(&["real"]) { "ℝ" } else { "ℤ" }));
    let kind = kind.map(|word| if word.is_name() { mark(word) } else { word.clone() });
    let formulas = formulas(&[body, kind.as_slice()].concat())?;
    Ok(Statement { maximize: None, title, first: first.clone(), formulas, range })
}

/// The names of a list `a, b, c` at the start of the tokens, and what follows it.
pub(super) fn name_list(tokens: &[Token]) -> (Vec<&Token>, &[Token]) {
    let more = tokens.windows(3).step_by(2).take_while(|own| own[0].is_name() && own[1].is(",") && own[2].is_name());
    let length = if tokens.first().is_some_and(Token::is_name) { 1 + 2 * more.count() } else { 0 };
    (tokens[..length].iter().step_by(2).collect(), &tokens[length..])
}

/// The parts between the commas of a sentence. A comma ends one only after a comparison or a type, and before no type.
fn pieces(tokens: &[Token]) -> Result<Vec<Vec<Token>>, ReadError> {
    let is_conjunction = !tokens.iter().any(|token| token.is_any(&CONNECTIVES[2..]));
    let is_typed = |rest: &[Token]| rest.first().is_some_and(|next| next.is_any(TYPES));
    let (mut pieces, mut open, mut comparison) = (Vec::new(), Vec::new(), None);
    for (token, rest) in tokens.iter().zip((1..).map(|place| &tokens[place..])) {
        let is_comma = token.is(",") || (token.is("and") && is_conjunction && is_typed(name_list(rest).1));
        comparison = (token.is_comparison() || token.is_any(TYPES)).then_some(open.len()).or(comparison);
        if is_comma && (is_typed(rest) || rest.first().is_some_and(|next| next.is("and") && is_conjunction)) {
            continue;
        }
        match comparison.take_if(|_| is_comma).map(|last| open.split_at(last)) {
            None => open.push(if is_comma { token.with(Kind::Mark(",")) } else { token.clone() }),
            Some((left, right)) if names(left).count() < 2 && names(right).count() > 0 && !right[0].is("=") => {
                return Err(token.error("this comma could list variables, or end a constraint; to end one, write `;`"));
            }
            Some(_) => pieces.push(std::mem::take(&mut open)),
        }
    }
    Ok(pieces.into_iter().chain([open]).collect())
}

/// `x, y >= 0 and integer` is `x >= 0`, `y >= 0`, `x ∈ ℤ` and `y ∈ ℤ`.
fn formulas(tokens: &[Token]) -> Result<Vec<Vec<Token>>, ReadError> {
    let (mut found, mut after_bound) = (Vec::new(), false);
    for piece in pieces(tokens)? {
        let (body, types) = piece.split_at(trimmed(&piece, TYPES).len());
        let (listed, rest) = name_list(body);
        let is_bound = !listed.is_empty() && rest.first().is_some_and(Token::is_comparison);
        let size = listed.len() * (rest.len() + types.len());
        piece.first().map_or(Ok(()), |first| Limit::Terms.admit(size as u64).map_err(|cause| first.error(cause)))?;
        found.extend(listed.iter().filter(|_| is_bound).map(|&name| [std::slice::from_ref(name), rest].concat()));
        found.extend((!is_bound && (types.is_empty() || !rest.is_empty())).then(|| body.to_vec()));
        for kind in types {
            if names(body).count() != listed.len().max(1) || (after_bound && !rest.is_empty()) {
                return Err(kind.error("it is not clear which variables are meant; write `x, y >= 0 and integer`"));
            }
            let low = kind.is_any(&["ℕ", "ℝ₊", "𝔹"]).then_some((">=", Rational::ZERO));
            let range = low.map(|low| Kind::Range([Some(low), kind.is("𝔹").then_some(("<=", Rational::ONE))].into()));
            let sets: Vec<Token> = range.map(|own| kind.with(own)).into_iter().chain([kind.clone()]).collect();
            let subjects = body.iter().filter(|token| token.is_name());
            found.extend(subjects.flat_map(|name| sets.iter().map(|set| vec![name.clone(), set.clone()])));
        }
        after_bound = is_bound && types.is_empty();
    }
    Ok(found)
}
