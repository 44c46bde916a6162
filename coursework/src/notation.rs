//! The textbook's notation, in the user's names, as marked-up text.

use farkas_certificates::{Model, Value};
use farkas_problem::{Format, Linear, Op, Problem, Rational, Relation, Sort, Term, Terms};
use farkas_solver::worked::{Point, primitive};

use crate::page::markup::{TIMES, code, formula, math, name, number, plain, raised};

/// A term with more nodes than this is cut short.
const LARGEST_SET: usize = 2000;

/// The key of the alphabetical order in which `x2` comes before `x10`.
pub fn natural(name: &str) -> (String, usize, String) {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.to_owned(), name.len(), name.to_owned())
}

pub fn sort_naturally<T>(terms: &Terms, items: &mut [T], term: impl Fn(&T) -> Term) {
    items.sort_by_cached_key(|item| (natural(terms.variable_name(term(item)).unwrap_or("~")), term(item)));
}

/// The variables below the roots, in alphabetical order.
pub fn variables_below(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut found = terms.reachable(roots);
    found.retain(|&term| terms.variable_name(term).is_some());
    sort_naturally(terms, &mut found, |&term| term);
    found
}

/// The variables of a query, in alphabetical order.
pub fn variables(problem: &Problem, query: usize) -> Vec<Term> {
    let asserted = problem.in_force(query).flat_map(|(_, assertion)| assertion.clause.iter().copied());
    variables_below(
        &problem.terms,
        asserted.chain(problem.queries[query].objectives.iter().map(|objective| objective.term)),
    )
}

/// What an assertion is called: its label, followed by its part; or else `c` and its position.
pub fn label(problem: &Problem, index: usize) -> String {
    match problem.assertions[index].label.as_deref() {
        Some(label) => label.part.as_ref().map_or(label.name.clone(), |part| format!("{}_{part}", label.name)),
        None => format!("c{}", index + 1),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn listing(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

pub fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

pub fn set(items: impl IntoIterator<Item = String>) -> String {
    formula!("{{{}}}", commas(items))
}

pub fn tuple<'a>(coordinates: impl IntoIterator<Item = &'a Rational>) -> String {
    formula!("({})", commas(coordinates.into_iter().map(number)))
}

/// Whether a factor is one letter, with at most an index and an exponent.
fn is_letter(spelled: &str) -> bool {
    spelled.starts_with(char::is_alphabetic) && spelled.chars().filter(|c| c.is_alphabetic()).count() == 1
}

/// A product of powers. Letters and parentheses stand side by side, and other factors have a dot between them.
pub fn product(factors: impl IntoIterator<Item = (String, u32)>) -> String {
    let factors: Vec<String> = factors.into_iter().map(|(base, exponent)| base + &raised(exponent.into())).collect();
    let is_clear =
        factors.iter().map(|factor| plain(factor)).all(|factor| factor.starts_with('(') || is_letter(&factor));
    if factors.is_empty() {
        String::new()
    } else {
        math(factors.join(&if is_clear { TIMES } else { '·' }.to_string()))
    }
}

/// A weighted sum of anything. An empty text stands for the number 1.
pub fn sum(parts: impl IntoIterator<Item = (Rational, String)>) -> String {
    let mut text = String::new();
    for (factor, part) in parts.into_iter().filter(|part| !part.0.is_zero()) {
        text += if text.is_empty() { ["", "−"] } else { [" + ", " − "] }[usize::from(factor.is_negative())];
        if part.is_empty() || !factor.abs().is_one() {
            let spelled = plain(&part);
            let is_short =
                spelled.starts_with('(') || (!spelled.starts_with(['e', 'E']) && spelled.split('*').all(is_letter));
            text += &number(&factor.abs());
            text += if part.is_empty() || (factor.is_integer() && is_short) { "" } else { " " };
        }
        text += &part;
    }
    math(if text.is_empty() { "0" } else { &text })
}

fn named(terms: &Terms, parts: &[(Rational, Term)]) -> Vec<(Rational, String)> {
    let mut parts = parts.to_vec();
    sort_naturally(terms, &mut parts, |part| part.1);
    parts.into_iter().map(|(factor, unknown)| (factor, term(terms, unknown))).collect()
}

pub fn parts(terms: &Terms, parts: &[(Rational, Term)]) -> String {
    sum(named(terms, parts))
}

pub fn form(terms: &Terms, form: &Linear) -> String {
    sum(named(terms, &form.parts).into_iter().chain([(form.constant.clone(), String::new())]))
}

pub fn scaled(form: &Linear, factor: &Rational) -> Linear {
    let parts = form.parts.iter().map(|(coefficient, unknown)| (coefficient * factor, *unknown));
    Linear { parts: parts.collect(), constant: &form.constant * factor }
}

/// The sign of a relation, or of its mirror image.
pub fn sign(relation: Relation, mirrored: bool) -> &'static str {
    [["=", "≤", "<"], ["=", "≥", ">"]][usize::from(mirrored)][relation as usize]
}

/// `1 <= z < 3`. Each end comes with whether it is strict.
pub fn range(unknown: &str, [lower, upper]: &[Option<(Rational, bool)>; 2]) -> String {
    let sign = |strict: bool| if strict { "<" } else { "≤" };
    match (lower, upper) {
        (Some((low, false)), Some((high, false))) if low == high => formula!("{unknown} = {}", number(low)),
        (None, None) => format!("{unknown} is free"),
        _ => formula!(
            "{}{unknown}{}",
            lower.as_ref().map_or(String::new(), |(low, strict)| format!("{} {} ", number(low), sign(*strict))),
            upper.as_ref().map_or(String::new(), |(high, strict)| format!(" {} {}", sign(*strict), number(high)))
        ),
    }
}

/// `[1, 3]` or `(−∞, 3]`.
pub fn closed([low, high]: &[Option<Rational>; 2]) -> String {
    let low = low.as_ref().map_or("(−∞".into(), |low| format!("[{}", number(low)));
    formula!("{low}, {}", high.as_ref().map_or("∞)".into(), |high| format!("{}]", number(high))))
}

/// `form relation 0`, with the constant on the right.
pub fn constraint(terms: &Terms, form: &Linear, relation: Relation) -> String {
    formula!("{} {} {}", parts(terms, &form.parts), sign(relation, false), number(&-&form.constant))
}

/// The same in coprime integers, the first of them positive.
pub fn tidy(terms: &Terms, form: &Linear, relation: Relation) -> String {
    let mirrored = named(terms, &form.parts).first().is_some_and(|part| part.0.is_negative());
    let scale = primitive(form.parts.iter().map(|part| &part.0)).1.inverse();
    let form = scaled(form, &if mirrored { -scale } else { scale });
    formula!("{} {} {}", parts(terms, &form.parts), sign(relation, mirrored), number(&-&form.constant))
}

/// A variable of a DIMACS file is called `x` and its number.
pub fn variable_name(problem: &Problem, variable: Term) -> Option<String> {
    let prefix = if problem.format == Format::Dimacs { "x" } else { "" };
    problem.terms.variable_name(variable).map(|name| format!("{prefix}{name}"))
}

/// Whether a term, written out as a tree, has few enough nodes.
fn is_small(terms: &Terms, term: Term) -> bool {
    let mut pending = vec![term];
    (0..LARGEST_SET)
        .any(|_| pending.pop().map(|next| pending.extend(terms.args(next).iter().take(LARGEST_SET))).is_none())
}

/// Any term or literal. What a textbook has no notation for is shown as it would be typed.
pub fn term(terms: &Terms, term: Term) -> String {
    let is_flat =
        |side: &Term| terms.linear([(Rational::ONE, *side)]).parts.iter().all(|part| terms.args(part.1).is_empty());
    match (terms.op(term), terms.args(term), terms.variable_name(term)) {
        (_, _, Some(variable)) => {
            let prefix = if variable.bytes().all(|byte| byte.is_ascii_digit()) { "x" } else { "" };
            formula!("{}{}", if term.is_negated() { "¬" } else { "" }, name(&format!("{prefix}{variable}")))
        }
        (Op::Number(_) | Op::Sum(_), ..) if is_flat(&term) => form(terms, &terms.linear([(Rational::ONE, term)])),
        (op @ (Op::Le | Op::Eq), sides @ &[a, b], _)
            if terms.sort(a) != Sort::Bool && (sides.iter().all(is_flat) || is_small(terms, term)) =>
        {
            // The graph does not tell `a < b` from `b > a`.
            let length = |side: Term| terms.linear([(Rational::ONE, side)]).parts.len();
            let is_strict = *op == Op::Le && term.is_negated();
            let flip = (length(a) == 0 || is_strict) && length(b) >= length(a).max(1);
            let signs = if *op == Op::Eq { ["=", "≠", "=", "≠"] } else { ["≤", ">", "≥", "<"] };
            let [left, right] = if flip { [b, a] } else { [a, b] }.map(|side| self::term(terms, side));
            formula!("{left} {} {right}", signs[2 * usize::from(flip) + usize::from(term.is_negated())])
        }
        _ if !is_small(terms, term) => code(&terms.show(term)),
        (Op::Sum(factors), args, _) => sum(factors.iter().zip(args).map(|(factor, &arg)| summand(terms, factor, arg))),
        (Op::Product, ..) => sum([summand(terms, &Rational::ONE, term)]),
        (op @ (Op::And | Op::Or), args, _) => {
            let parts: Vec<String> = args.iter().map(|&arg| operand(terms, arg)).collect();
            let joined = parts.join(if *op == Op::And { " ∧ " } else { " ∨ " });
            if term.is_negated() { formula!("¬({joined})") } else { math(joined) }
        }
        _ => code(&terms.show(term)),
    }
}

/// A multiple of a term as a number and a product of powers, in the order in which they are written.
fn summand(terms: &Terms, factor: &Rational, term: Term) -> (Rational, String) {
    let (mut factor, mut pending, mut bases) = (factor.clone(), vec![term], Vec::new());
    while let Some(next) = pending.pop() {
        match terms.op(next) {
            Op::Number(value) => factor *= &**value,
            Op::Sum(only) if only.len() == 1 => {
                factor *= &only[0];
                pending.extend(terms.args(next));
            }
            Op::Product => pending.extend(terms.args(next).iter().rev()),
            _ => bases.push(next),
        }
    }
    (factor, product(bases.chunk_by(|a, b| a == b).map(|run| (operand(terms, run[0]), run.len() as u32))))
}

/// A term, in parentheses if it could fall apart.
pub fn operand(terms: &Terms, term: Term) -> String {
    let is_open = matches!(terms.op(term), Op::Sum(_) | Op::And | Op::Or | Op::Divide) && !term.is_negated();
    if is_open { formula!("({})", self::term(terms, term)) } else { self::term(terms, term) }
}

pub fn disjunction(literals: impl IntoIterator<Item = String>) -> String {
    formula!("({})", literals.into_iter().collect::<Vec<_>>().join(" ∨ "))
}

pub fn value(value: &Value) -> String {
    match value {
        Value::Bool(truth) => code(&truth.to_string()),
        Value::Number(value) => number(value),
        Value::Algebraic(root) => math(farkas_solver::show_algebraic(root)[1].replace('-', "−").replace('?', "…")),
    }
}

/// `x = 1`; an irrational value comes with its polynomial, whose roots are counted from the left.
fn equation(variable: &str, given: &Value) -> String {
    let equation = formula!("{variable} = {}", value(given));
    let Value::Algebraic(root) = given else { return equation };
    let power = |exponent: usize| product((exponent > 0).then(|| (variable.to_owned(), exponent as u32)));
    let polynomial =
        sum(root.root_of.iter().enumerate().rev().map(|(exponent, factor)| (factor.clone(), power(exponent))));
    let [object, _] = farkas_solver::show_algebraic(root);
    format!(
        "{equation} (real root number {} of {polynomial})",
        object.trim_end_matches(')').rsplit(' ').next().unwrap_or_default()
    )
}

/// What a model gives to a variable, with the default for one that it leaves out.
pub fn value_in(terms: &Terms, model: &Model, variable: Term) -> Value {
    let given = model.values.0.iter().find(|entry| Some(&entry.0[..]) == terms.variable_name(variable));
    let unset = || if terms.sort(variable) == Sort::Bool { Value::Bool(false) } else { Value::Number(Rational::ZERO) };
    given.map_or_else(unset, |entry| entry.1.clone())
}

/// The same for a variable whose value is rational.
pub fn number_in(terms: &Terms, model: &Model, variable: Term) -> Rational {
    if let Value::Number(value) = value_in(terms, model, variable) { value } else { Rational::ZERO }
}

/// `x = 1, y = 2`.
pub fn assignment(terms: &Terms, model: &Model, variables: &[Term]) -> String {
    commas(variables.iter().map(|&variable| equation(&term(terms, variable), &value_in(terms, model, variable))))
}

pub fn point(terms: &Terms, point: &Point) -> String {
    let mut values: Vec<_> = point.iter().collect();
    sort_naturally(terms, &mut values, |entry| *entry.0);
    commas(values.into_iter().map(|(&unknown, value)| formula!("{} = {}", term(terms, unknown), number(value))))
}

/// The weighted sum of constraints, and its relation.
pub fn add_up<'a>(
    terms: &Terms,
    rows: impl IntoIterator<Item = (&'a Rational, &'a Linear, Relation)>,
) -> (Linear, Relation) {
    let (mut parts, mut constant, mut strictest) = (Vec::new(), Rational::ZERO, Relation::Eq);
    for (weight, form, relation) in rows.into_iter().filter(|row| !row.0.is_zero()) {
        let form = scaled(form, weight);
        parts.extend(form.parts);
        constant += form.constant;
        strictest = strictest.max(relation);
    }
    (Linear { constant, ..terms.linear(parts) }, strictest)
}
