//! A problem as it was read, in plain SMT-LIB, so that a person or another solver can judge the reading.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use farkas_problem::smtlib::quoted;
use farkas_problem::{Int, Op, Rational, Sort, Symbol, Term, Terms, printable};

use crate::problem::Problem;

/// A term that nests deeper than this gets a name, so that no line is built by copying ever longer texts.
const DEEPEST: usize = 30;

/// Every query, with what is in force for it. Each assertion is followed by the name that certificates know it by.
pub fn print(problem: &Problem) -> String {
    let problem = &problem.parsed;
    let queries = problem.queries.len() as u32;
    let in_use =
        |index: &usize| problem.assertions[*index].queries.start < problem.assertions[*index].queries.end.min(queries);
    let used: Vec<usize> = (0..problem.assertions.len()).filter(in_use).collect();
    let literals = used.iter().flat_map(|&index| problem.assertions[index].clause.iter().copied());
    let objectives = problem.queries.iter().flat_map(|query| &query.objectives).map(|objective| objective.term);
    let mut printer = Printer::new(&problem.terms, literals.chain(objectives).collect());
    let (mut waiting, mut ends) = (used.into_iter().peekable(), Vec::<u32>::new());
    for (number, query) in (0..).zip(&problem.queries) {
        while ends.pop_if(|end| *end <= number).is_some() {
            printer.line("(pop 1)");
        }
        while let Some(index) = waiting.next_if(|&index| problem.assertions[index].queries.start <= number) {
            let assertion = &problem.assertions[index];
            if assertion.queries.end < queries && ends.last() != Some(&assertion.queries.end) {
                printer.line("(push 1)");
                ends.push(assertion.queries.end);
            }
            let literals = assertion.clause.iter().map(|&literal| printer.take(literal, Sort::Bool)).collect();
            printer.line(&format!("(assert {}) ; {}", joined("or", literals, "false"), problem.describe(index)));
        }
        if !query.objectives.is_empty() && number + 1 < queries {
            printer.line("(push 1)");
            ends.push(number + 1);
        }
        for objective in &query.objectives {
            let term = printer.take(objective.term, problem.terms.sort(objective.term));
            printer.line(&format!("({} {term})", if objective.maximize { "maximize" } else { "minimize" }));
        }
        printer.line("(check-sat)");
    }
    printer.output
}

struct Printer<'a> {
    terms: &'a Terms,
    output: String,
    names: BTreeMap<Symbol, String>,
    /// The text of each node, how deep that nests, and how many uses it still has.
    texts: HashMap<Term, (String, usize, usize)>,
}

impl<'a> Printer<'a> {
    /// Declares the symbols beneath the roots, and defines the terms that are used twice or nest deeply.
    fn new(terms: &'a Terms, roots: Vec<Term>) -> Printer<'a> {
        let mut printer = Printer { terms, output: String::new(), names: BTreeMap::new(), texts: HashMap::new() };
        let nodes = terms.reachable(roots.iter().copied());
        for used in nodes.iter().flat_map(|&node| terms.args(node)).chain(&roots) {
            printer.texts.entry(used.atom()).or_default().2 += 1;
        }
        printer.declare(&nodes);
        for node in nodes {
            let depth = terms.args(node).iter().map(|arg| 1 + printer.texts[&arg.atom()].1).max().unwrap_or(0);
            let (text, uses) = (printer.spell(node), printer.texts[&node].2);
            let is_short = depth <= 1 && text.len() <= 60;
            let entry = if depth == 0 || is_short || (uses == 1 && depth < DEEPEST) {
                (text, depth, uses)
            } else {
                let name = printer.unused(format!("t!{}", node.index()));
                printer.line(&format!("(define-fun {name} () {} {text})", quoted(terms.sort_name(terms.sort(node)))));
                (name, 0, uses)
            };
            printer.texts.insert(node, entry);
        }
        printer
    }

    fn line(&mut self, text: &str) {
        self.output += text;
        self.output.push('\n');
    }

    fn unused(&self, mut name: String) -> String {
        while self.terms.find_symbol(&name).is_some() {
            name.push('_');
        }
        name
    }

    fn declare(&mut self, nodes: &[Term]) {
        let terms = self.terms;
        let symbol = |&node: &Term| if let Op::Apply(symbol) = terms.op(node) { Some(*symbol) } else { None };
        let symbols: BTreeSet<Symbol> = nodes.iter().filter_map(symbol).collect();
        let signatures = symbols.iter().map(|&symbol| terms.signature(symbol));
        let sorts = signatures.flat_map(|signature| signature.parameters.iter().chain([&signature.result]));
        let declared = sorts.filter(|sort| matches!(sort, Sort::Declared(_))).map(|&sort| terms.sort_name(sort));
        for sort in BTreeSet::from_iter(declared) {
            self.line(&format!("(declare-sort {} 0)", quoted(sort)));
        }
        for (number, symbol) in (1..).zip(symbols) {
            let (own, signature) = (terms.name(symbol), terms.signature(symbol));
            // Bars cannot quote these characters, and do not hide a name from an operator.
            let is_unfit = own.contains(|c: char| c == '|' || c == '\\' || c.is_control())
                || own.starts_with(['@', '.'])
                || Terms::OPERATORS.contains(&own)
                || ["true", "false"].contains(&own);
            let name = if is_unfit { self.unused(format!("v!{number}")) } else { quoted(own) };
            let remark = if is_unfit { format!(" ; {}", printable(own)) } else { String::new() };
            if let Some(theory) = terms.outside(symbol) {
                self.line(&format!(
                    "; This stands for {theory}, which are set aside: a model of this text proves nothing."
                ));
            }
            let parameters: Vec<String> =
                signature.parameters.iter().map(|&sort| quoted(terms.sort_name(sort))).collect();
            let result = quoted(terms.sort_name(signature.result));
            self.line(&format!("(declare-fun {name} ({}) {result}){remark}", parameters.join(" ")));
            self.names.insert(symbol, name);
        }
    }

    /// The text of a term, as one of this sort. Its last use takes it away.
    fn take(&mut self, term: Term, sort: Sort) -> String {
        if let Some(value) = self.terms.as_number(term) {
            return number(value, sort);
        }
        let (text, _, uses) = self.texts.get_mut(&term.atom()).expect("arguments are spelled first");
        *uses -= 1;
        let text = if *uses == 0 { std::mem::take(text) } else { text.clone() };
        match (term.is_negated(), self.terms.sort(term), sort) {
            (true, ..) => format!("(not {text})"),
            (_, Sort::Int, Sort::Real) => format!("(to_real {text})"),
            _ => text,
        }
    }

    fn spell(&mut self, node: Term) -> String {
        let (terms, args) = (self.terms, self.terms.args(node));
        let has_real = args.iter().chain([&node]).any(|&term| terms.sort(term) == Sort::Real);
        let sort = if has_real || *terms.op(node) == Op::ToInt { Sort::Real } else { Sort::Int };
        let wanted = |place: usize| match terms.op(node) {
            Op::Apply(symbol) => terms.signature(*symbol).parameters[place],
            _ => sort,
        };
        let spelled: Vec<String> = args.iter().enumerate().map(|(place, &arg)| self.take(arg, wanted(place))).collect();
        let operator = match terms.op(node) {
            Op::True => return "true".to_owned(),
            Op::Number(_) => return String::new(),
            Op::Apply(symbol) if args.is_empty() => return self.names[symbol].clone(),
            Op::Apply(symbol) => &self.names[symbol],
            Op::Sum(factors) => {
                let part = |(factor, arg): (&Rational, String)| {
                    if factor.is_one() { arg } else { format!("(* {} {arg})", number(factor, sort)) }
                };
                return joined("+", factors.iter().zip(spelled).map(part).collect(), "0");
            }
            Op::And => "and",
            Op::Or => "or",
            Op::Ite => "ite",
            Op::Eq => "=",
            Op::Distinct => "distinct",
            Op::Le => "<=",
            Op::Product => "*",
            Op::Divide => "/",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::Abs => "abs",
            Op::ToInt => "to_int",
        };
        format!("({operator} {})", spelled.join(" "))
    }
}

fn joined(operator: &str, mut args: Vec<String>, neutral: &str) -> String {
    if args.len() > 1 {
        format!("({operator} {})", args.join(" "))
    } else {
        args.pop().unwrap_or_else(|| neutral.into())
    }
}

/// A real is a decimal where a short one is exact, as it mostly is in a file.
fn number(value: &Rational, sort: Sort) -> String {
    let scaled = |places: u32| value.abs() * Rational::from(Int::from(10).pow(places));
    let size = match (sort, (1..=25).find(|&places| scaled(places).is_integer())) {
        (Sort::Int, _) => value.abs().to_string(),
        (_, None) => format!("(/ {}.0 {}.0)", value.numerator().abs(), value.denominator()),
        (_, Some(places)) => {
            let digits = format!("{:0>1$}", scaled(places).to_string(), places as usize + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places as usize);
            format!("{whole}.{fraction}")
        }
    };
    if value.is_negative() { format!("(- {size})") } else { size }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Control, Source};

    fn printed(name: &str, text: &str) -> String {
        print(&Problem::read(Source::new(name, text), &Control::default()).unwrap())
    }

    #[test]
    fn a_program_keeps_its_names_numbers_and_sorts() {
        let text =
            printed("p.lp", "max\n 0.05 abs + 1/3 n|1\nst\n c: x[0] - 2 n|1 >= -1\nbounds\n abs free\ngen\n n|1\nend");
        let expected = "\
(declare-fun v!1 () Real) ; abs
(declare-fun v!2 () Int) ; n|1
(declare-fun |x[0]| () Real)
(assert (<= (- 1.0) (+ |x[0]| (* (- 2.0) (to_real v!2))))) ; c (line 4)
(assert (<= 0 v!2)) ; n|1, part lower (line 2)
(assert (<= 0.0 |x[0]|)) ; x[0], part lower (line 4)
(maximize (+ (* 0.05 v!1) (* (/ 1.0 3.0) (to_real v!2))))
(check-sat)
";
        assert_eq!(text, expected);
    }

    #[test]
    fn each_query_keeps_what_is_in_force() {
        let script = "(declare-const x Int) (assert (> x 0)) (push) (assert (< x 0)) (pop) (push) (assert (< x 5))
            (maximize x) (check-sat-assuming ((= x 2))) (check-sat) (pop) (check-sat) (assert false)";
        let problem = Source::new("p.smt2", printed("p.smt2", script)).read().unwrap();
        let query = |query: usize| {
            let shown = problem.in_force(query).map(|(_, assertion)| problem.terms.show_clause(&assertion.clause));
            (shown.collect::<Vec<_>>().join(", "), problem.queries[query].objectives.len())
        };
        let expected = [("x > 0, x < 5, x = 2", 1), ("x > 0, x < 5", 1), ("x > 0", 0)];
        assert_eq!([0, 1, 2].map(query), expected.map(|(text, objectives)| (text.to_owned(), objectives)));
    }

    #[test]
    fn shared_and_deep_terms_take_linear_room() {
        let levels = 2000;
        let shared = format!("{}x{}", "(let ((x (ite (< x 1) x (abs x)))) ".repeat(levels), ")".repeat(levels));
        let deep = format!("{}x{}", "(abs ".repeat(levels), ")".repeat(levels));
        let text = printed("p.smt2", &format!("(declare-const x Int) (assert (< {shared} {deep})) (check-sat)"));
        assert!(text.len() < 120 * levels && text.lines().all(|line| line.len() < 400));
        assert!(Source::new("p.smt2", text).read().is_ok());
    }
}
