//! Problems as people write them. `spec/formats.md` states the format.

mod expression;
mod family;
mod latex;
mod names;
mod phrase;
mod statement;
mod token;

use rustc_hash::FxHashMap;

use crate::{Format, Label, Objective, Op, Problem, Query, ReadError, Reading, Sort, Term, Terms, excerpt};
use statement::{Statement, is_declaration, trimmed};
use token::Token;

pub(crate) fn read(text: &str, reading: &Reading) -> Result<Problem, ReadError> {
    let mut uncommented = text.lines().filter_map(|line| line.split('#').next());
    let aligned = uncommented.any(|line| line.contains(r"\begin") || line.contains(r"\\"));
    // Slides and word processors break lines in these ways too.
    let pieces = |(at, line)| str::split(line, ['\u{b}', '\u{c}', '\u{2028}', '\u{2029}']).map(move |own| (at, own));
    let lines = (1..).zip(text.lines()).flat_map(pieces).map(|(number, line)| token::tokens(line, number, aligned));
    let lines: Vec<Vec<Token>> = lines.collect::<Result<_, _>>()?;
    let literal = problem_of(&lines, true);
    if reading.dialect("ineq") == Some("literal") {
        return literal;
    }
    // Where both readings succeed, they differ only by names that the literal one takes as variables.
    let literal = literal.ok().map(|problem| problem.terms.symbols().count());
    let hint = literal.map_or("", |_| "; --dialect ineq=literal takes the file to the letter");
    let mut problem = problem_of(&lines, false).map_err(|own| ReadError { message: own.message + hint, ..own })?;
    let differs = literal.is_some_and(|count| count != problem.terms.symbols().count());
    problem.former.extend(differs.then(|| ("dialect", "ineq=literal".into())));
    Ok(problem)
}

/// The `literal` reading knows no families and few keywords, and has fewer doubts.
fn problem_of(lines: &[Vec<Token>], literal: bool) -> Result<Problem, ReadError> {
    let (mut problem, mut statements) = (Problem::new(Format::Ineq), Vec::new());
    for sentence in phrase::sentences(&phrase::keywords(lines, literal))? {
        let (objective, rest) = statement::objective(trimmed(&sentence, &[",", "."]), literal);
        let (body, range) = if literal { (rest.to_vec(), Vec::new()) } else { family::part(rest) };
        statements.extend(objective);
        statements.extend(rest.first().map(|first| statement::constraint(first, &body, range)).transpose()?);
    }
    problem.notes = names::refuse_doubts(&statements, literal)?;
    if !literal {
        family::expand(&mut statements, &mut problem.notes)?;
    }
    names::declare(&statements, &mut problem)?;
    let (mut objectives, mut labels) = (Vec::new(), FxHashMap::default());
    for Statement { maximize, title, first, mut formulas, .. } in statements {
        formulas.retain(|formula| maximize.is_some() || !is_declaration(formula));
        let terms = &mut problem.terms;
        let members = formulas.iter().map(|formula| expression::parse(&first, formula, terms));
        let members: Vec<Term> = members.collect::<Result<_, _>>()?;
        let has_number = members.iter().any(|&member| terms.sort(member) != Sort::Bool);
        objectives.extend(maximize.map(|maximize| Objective { term: members[0], maximize }));
        if has_number != maximize.is_some() {
            return Err(first.error("expected a comparison such as `<=` in a constraint, and none in the objective"));
        } else if objectives.len() > 1 {
            return Err(first.error("this is a second objective"));
        } else if maximize.is_some() || members.is_empty() {
            continue;
        }
        let name = title.unwrap_or_else(|| format!("c{}", labels.len() + 1));
        if let Some(line) = labels.insert(name.clone(), first.line) {
            return Err(first.error(format!("this and line {line} are both called `{}`", excerpt(&name))));
        }
        let is_and = |own: Term| !own.is_negated() && *terms.op(own) == Op::And;
        let parts = members.into_iter().flat_map(|own| if is_and(own) { terms.args(own).to_vec() } else { vec![own] });
        let parts: Vec<Term> = parts.collect();
        for (part, &literal) in (1..).zip(&parts) {
            let part = (parts.len() > 1).then(|| usize::to_string(&part));
            problem.assert([literal], Some(Label { name: name.clone(), part }), first.line);
        }
    }
    if problem.assertions.is_empty() && objectives.is_empty() {
        return Err(ReadError::new(0, 0, "there is no constraint and no objective in this file"));
    }
    problem.queries.push(Query { objectives });
    Ok(problem)
}

/// Reads one expression or formula whose names the graph has already.
pub fn read_term(text: &str, terms: &mut Terms) -> Result<Term, ReadError> {
    let tokens = token::tokens(text, 1, false)?;
    expression::parse(tokens.first().ok_or_else(|| ReadError::new(1, 0, "nothing is written here"))?, &tokens, terms)
}
