//! Values and models as SMT-LIB writes them.

use farkas_certificates::{Model, Quotient, Value};
use farkas_problem::smtlib::quoted;
use farkas_problem::{Rational, Sort, Symbol, Terms};
use farkas_solver::show_algebraic;

pub(super) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub(super) fn list(members: impl IntoIterator<Item = String>) -> String {
    format!("({})", members.into_iter().collect::<Vec<String>>().join(" "))
}

/// A list with a line for each member.
pub(super) fn block(head: &str, members: impl IntoIterator<Item = String>) -> String {
    format!("({head}\n{})", members.into_iter().map(|member| format!("  {member}\n")).collect::<String>())
}

pub(super) fn number(number: &Rational, sort: Sort) -> String {
    let magnitude = match (number.numerator().abs(), number.is_integer()) {
        (whole, true) if sort == Sort::Int => whole.to_string(),
        (whole, true) => format!("{whole}.0"),
        (numerator, false) => format!("(/ {numerator}.0 {}.0)", number.denominator()),
    };
    if number.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

pub(super) fn value(value: &Value, sort: Sort, terms: &Terms) -> String {
    match (value, sort) {
        (Value::Bool(truth), _) => truth.to_string(),
        (Value::Number(element), Sort::Declared(_)) => {
            let sort = terms.sort_name(sort);
            format!("(as {} {sort})", quoted(&format!("@{}_{element}", sort.replace('|', ""))))
        }
        (Value::Number(amount), _) => number(amount, sort),
        (Value::Algebraic(number), _) => show_algebraic(number)[0].clone(),
    }
}

/// The definitions of the symbols, which have these names in the script.
pub(super) fn model<'a>(model: &Model, symbols: impl Iterator<Item = (&'a str, Symbol)>, terms: &Terms) -> String {
    let values: std::collections::HashMap<&str, &Value> =
        model.values.0.iter().map(|(name, value)| (name.as_str(), value)).collect();
    let definitions = symbols.map(|(name, symbol)| {
        let (own, signature) = (terms.name(symbol), terms.signature(symbol));
        let function = model.functions.iter().find(|function| !signature.parameters.is_empty() && function.name == own);
        let unset = if signature.result == Sort::Bool { Value::Bool(false) } else { Value::Number(Rational::ZERO) };
        let otherwise = function.map(|function| &function.otherwise).or(values.get(own).copied()).unwrap_or(&unset);
        let points = function.iter().flat_map(|function| &function.points).map(|(args, result)| (&args[..], result));
        definition(name, &signature.parameters, signature.result, points, otherwise, terms)
    });
    let zero = Value::Number(Rational::ZERO);
    let quotients =
        [(Quotient::Divide, "/0", Sort::Real), (Quotient::Div, "div0", Sort::Int), (Quotient::Mod, "mod0", Sort::Int)];
    let by_zero = quotients.into_iter().filter_map(|(op, name, sort)| {
        let chosen: Vec<_> = model.by_zero.iter().filter(|entry| entry.op == op).collect();
        let points = chosen.iter().map(|entry| (std::slice::from_ref(&entry.numerator), &entry.value));
        (!chosen.is_empty()).then(|| definition(name, &[sort, sort], sort, points, &zero, terms))
    });
    block("", definitions.chain(by_zero))
}

fn definition<'a>(
    name: &str,
    parameters: &[Sort],
    sort: Sort,
    points: impl Iterator<Item = (&'a [Value], &'a Value)>,
    otherwise: &Value,
    terms: &Terms,
) -> String {
    let (mut body, mut depth) = (String::new(), 0);
    for (args, result) in points {
        let tests = args.iter().zip(parameters).enumerate();
        let tests: Vec<String> =
            tests.map(|(place, (arg, &sort))| format!("(= x!{place} {})", value(arg, sort, terms))).collect();
        let test = if tests.len() == 1 { tests.concat() } else { format!("(and {})", tests.join(" ")) };
        body += &format!("(ite {test} {} ", value(result, sort, terms));
        depth += 1;
    }
    let parameters =
        list(parameters.iter().enumerate().map(|(place, &sort)| format!("(x!{place} {})", terms.sort_name(sort))));
    let (name, last) = (quoted(name), value(otherwise, sort, terms));
    let decimal = if let Value::Algebraic(number) = otherwise {
        format!(" ; {}", show_algebraic(number)[1])
    } else {
        String::new()
    };
    format!("(define-fun {name} {parameters} {} {body}{last}{}){decimal}", terms.sort_name(sort), ")".repeat(depth))
}
