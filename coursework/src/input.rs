//! The small things that people type in sheets and options: formulas, numbers, points and lists of them.

use farkas_certificates::{Model, Named, Value};
use farkas_problem::{Op, Rational, Sort, Term, Terms, excerpt};

use crate::Trouble;
use crate::page::markup::code;

pub fn unusable<T>(cause: impl Into<String>) -> Result<T, Trouble> {
    Err(Trouble::Unusable(cause.into()))
}

pub fn quoted(text: &str) -> String {
    code(&format!("`{}`", excerpt(text.trim())))
}

/// Reads any term of the `.ineq` format, over the variables that the graph has.
pub fn term(terms: &mut Terms, text: &str) -> Result<Term, Trouble> {
    farkas_problem::read_term(text, terms)
        .or_else(|error| unusable(format!("in {}: {}", quoted(text), code(&error.message))))
}

pub fn formula(terms: &mut Terms, text: &str) -> Result<Term, Trouble> {
    let term = match text.trim() {
        "true" | "True" | "⊤" => Term::TRUE,
        "false" | "False" | "⊥" => Term::FALSE,
        _ => term(terms, text)?,
    };
    if terms.sort(term) == Sort::Bool {
        Ok(term)
    } else {
        unusable(format!("expected a comparison such as `<=` in {}", quoted(text)))
    }
}

/// The texts of formulas with `;` or `,` between them, which may stand in braces. A comma between digits is left to the
/// reader, which says that it could be a decimal comma.
pub fn listed(text: &str) -> Vec<&str> {
    let text = inside(text, '{', '}');
    let is_inside_number = |place: usize| {
        text[..place].ends_with(|c: char| c.is_ascii_digit())
            && text[place + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let ends = text.match_indices([';', ',']).filter(|&(place, mark)| mark == ";" || !is_inside_number(place));
    let mut start = 0;
    let parts = ends.map(|end| end.0).chain([text.len()]).map(|end| &text[std::mem::replace(&mut start, end + 1)..end]);
    parts.filter(|part| !part.trim().is_empty()).collect()
}

pub fn formulas(terms: &mut Terms, text: &str) -> Result<Vec<Term>, Trouble> {
    listed(text).into_iter().map(|part| formula(terms, part)).collect()
}

pub fn number(text: &str) -> Result<Rational, Trouble> {
    let mut terms = Terms::default();
    let number = term(&mut terms, text).ok().and_then(|term| terms.as_number(term).cloned());
    number.map_or_else(|| unusable(format!("expected a number such as 3, -1/2 or 0.25, not {}", quoted(text))), Ok)
}

/// A name as the readers spell it: `x₁` is `x1`.
pub fn name(text: &str) -> String {
    text.trim()
        .chars()
        .map(|c| "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..='9').find(|digit| digit.0 == c).map_or(c, |digit| digit.1))
        .collect()
}

/// The text without one pair of these brackets around it.
pub fn inside(text: &str, open: char, close: char) -> &str {
    text.trim().strip_prefix(open).and_then(|rest| rest.strip_suffix(close)).unwrap_or(text).trim()
}

/// The items of a list with commas or semicolons, which may stand in braces.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    inside(text, '{', '}').split([',', ';']).map(str::trim).filter(|item| !item.is_empty())
}

/// The variable of this name. That of a DIMACS file may have an `x` before its number.
pub fn variable(terms: &mut Terms, text: &str) -> Result<Term, Trouble> {
    let name = name(text);
    let numbered = name.strip_prefix('x').filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
    let symbol = terms.find_symbol(&name).or_else(|| terms.find_symbol(numbered?));
    let variable = symbol.and_then(|symbol| terms.try_build(Op::Apply(symbol), &[]).ok());
    variable.map_or_else(|| unusable(format!("the problem has no variable {}", quoted(text))), Ok)
}

/// Each variable with the text of its value: `x = 1, y = 2`, `(x, y) = (1, 2)`, or `(1, 2)` for these variables in their order.
pub fn pairs<'a>(terms: &mut Terms, variables: &[Term], text: &'a str) -> Result<Vec<(Term, &'a str)>, Trouble> {
    let listed = |text: &'a str| items(inside(text, '(', ')')).collect::<Vec<_>>();
    let (variables, values): (Vec<Term>, Vec<&str>) = match text.split_once('=') {
        None => (variables.to_vec(), listed(text)),
        Some((names, values)) if names.trim_end().ends_with(')') => {
            (listed(names).into_iter().map(|name| variable(terms, name)).collect::<Result<_, _>>()?, listed(values))
        }
        Some(_) => {
            let pair = |item: &'a str| match item.split_once('=') {
                Some((name, value)) => Ok((variable(terms, name.trim_end_matches(':'))?, value.trim())),
                None => unusable(format!("expected `name = value`, not {}; a decimal has a point", quoted(item))),
            };
            listed(text)
                .into_iter()
                .flat_map(|item| item.split(" and ").flat_map(|part| part.split('∧')))
                .map(pair)
                .collect::<Result<_, _>>()?
        }
    };
    if values.len() != variables.len() {
        return unusable(format!(
            "expected {} coordinates, or names as in `x = 1`, in {}",
            variables.len(),
            quoted(text)
        ));
    }
    let mut seen = rustc_hash::FxHashSet::default();
    match variables.iter().find(|&&variable| !seen.insert(variable)) {
        Some(&twice) => unusable(format!("{} is given twice", quoted(&terms.show(twice)))),
        None => Ok(variables.into_iter().zip(values).collect()),
    }
}

/// The same with the values read.
pub fn assignment(terms: &mut Terms, variables: &[Term], text: &str) -> Result<Vec<(Term, Value)>, Trouble> {
    let pairs = pairs(terms, variables, text)?;
    let read = |(variable, text): (Term, &str)| match (terms.sort(variable), &text.to_lowercase()[..]) {
        (Sort::Bool, "true" | "1") => Ok((variable, Value::Bool(true))),
        (Sort::Bool, "false" | "0") => Ok((variable, Value::Bool(false))),
        (Sort::Bool, _) => unusable(format!("expected true or false, not {}", quoted(text))),
        _ => Ok((variable, Value::Number(number(text)?))),
    };
    pairs.into_iter().map(read).collect()
}

pub fn model(terms: &Terms, values: impl IntoIterator<Item = (Term, Value)>) -> Model {
    let named =
        values.into_iter().filter_map(|(variable, value)| Some((terms.variable_name(variable)?.to_owned(), value)));
    Model { values: Named(named.collect()), ..Model::default() }
}

/// The texts inside the parentheses of `(1, 2), (3, 4)`, which may stand in braces. There may be none.
pub fn tuples(text: &str) -> Result<Vec<&str>, Trouble> {
    let (mut rest, mut found) = (inside(text, '{', '}'), Vec::new());
    while !["", "none", "∅"].contains(&rest) {
        let Some((tuple, after)) = rest.strip_prefix('(').and_then(|open| open.split_once(')')) else {
            return unusable(format!("expected a vector such as (1, -1/2) at {}", quoted(rest)));
        };
        found.push(tuple);
        rest = after.trim_start_matches([',', ';', ' ', '\t']);
    }
    Ok(found)
}
