//! The names that a sheet may use beside the problem's variables: slacks, the objective, and other books' spellings.

use farkas_certificates::Value;
use farkas_problem::{Rational, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::{Line, Sheet};
use crate::Trouble;
use crate::choice::Convention;
use crate::copy::copied;
use crate::input::{self, unusable};
use crate::slacks::Slacks;
use crate::standard::{Role, Tableau};

/// What the objective may be called. The first that is no variable is the name that the others stand for.
const OBJECTIVES: [&str; 8] = ["z", "Z", "f", "w", "W", "r", "P", "ζ"];

pub(super) fn objective(terms: &Terms) -> &'static str {
    OBJECTIVES.into_iter().find(|name| terms.find_symbol(name).is_none()).unwrap_or("objective'")
}

/// The text with a function applied to each name in it.
fn map_names(text: &str, mut image: impl FnMut(&str) -> String) -> String {
    let (mut rest, mut found) = (text, String::new());
    while let Some(start) = rest.find(char::is_alphabetic) {
        let is_inside = |c: char| c.is_alphabetic() || c.is_ascii_digit() || "_'".contains(c);
        let end = rest[start..].find(|c| !is_inside(c)).map_or(rest.len(), |length| start + length);
        found += &(rest[..start].to_owned() + &image(&rest[start..end]));
        rest = &rest[end..];
    }
    found + rest
}

pub(super) fn mentions(text: &str, name: &str) -> bool {
    let mut found = false;
    map_names(text, |own| {
        found |= own == name;
        String::new()
    });
    found
}

/// Other names of the columns: `x4`, `w2` or `e2` for the second slack after two variables, `R1` for the first artificial.
fn spellings(tableau: &Tableau) -> Vec<(String, String)> {
    let variables = &tableau.program.variables;
    let stem = variables.first().and_then(|first| first.name.strip_suffix('1')).unwrap_or("x").trim_end_matches('_');
    let (mut slacks, mut artificials, mut found) = (variables.len().., 1.., Vec::new());
    for column in &tableau.columns {
        let others = match column.role {
            Role::Part(..) => Vec::new(),
            Role::Slack(row) => {
                let after = slacks.next().map(|count| format!("{stem}{}", count + 1));
                ["S", "w", "e"].map(|letter| format!("{letter}{}", row + 1)).into_iter().chain(after).collect()
            }
            Role::Artificial(_) => {
                artificials.next().into_iter().flat_map(|count| [format!("R{count}"), format!("A{count}")]).collect()
            }
        };
        found
            .extend(others.into_iter().chain([column.name.replace('_', "")]).map(|other| (other, column.name.clone())));
    }
    found
}

/// The text with the names that `explain` uses, in the standard style those of this tableau.
pub(super) fn respelled(terms: &Terms, tableau: Option<&Tableau>, text: &str) -> String {
    let objectives = OBJECTIVES.map(|other| (other.to_owned(), objective(terms).to_owned()));
    let known: FxHashMap<String, String> =
        objectives.into_iter().chain(tableau.into_iter().flat_map(spellings)).collect();
    let is_own = |name: &str| terms.find_symbol(name).is_some() || tableau.is_some_and(|own| own.find(name).is_some());
    map_names(&input::name(text), |name| {
        known.get(&name.replace('_', "")).filter(|_| !is_own(name)).map_or(name, |own| own).to_owned()
    })
}

/// A text, and a copy of the problem's graph in which the slacks that it mentions are variables.
pub(super) struct Scratch {
    pub text: String,
    pub terms: Terms,
    /// What each of those stands for, in the problem's graph.
    meanings: Vec<(String, Term)>,
}

impl Scratch {
    pub fn new(sheet: &mut Sheet, text: &str) -> Scratch {
        let tableau = (sheet.style == Convention::Standard).then(|| sheet.standard_tableau().ok().cloned()).flatten();
        let slacks = if tableau.is_none() { Slacks::of(&sheet.problem, 0).list } else { Vec::new() };
        let (goal, terms) = (sheet.objective(), &mut sheet.problem.terms);
        let text = respelled(terms, tableau.as_ref(), text);
        let mut meanings: Vec<(String, Term)> =
            goal.map(|goal| (objective(terms).to_owned(), goal.term)).into_iter().collect();
        meanings.retain(|own| slacks.iter().all(|slack| slack.name != own.0));
        meanings.extend(
            slacks.into_iter().filter(|own| mentions(&text, &own.name)).map(|own| (own.name, terms.sum(own.form))),
        );
        for (program, column) in tableau.iter().flat_map(|own| own.columns.iter().map(|column| (&own.program, column)))
        {
            let Role::Slack(row) = column.role else { continue };
            let (own, one) = (&program.constraints[row], terms.number(Rational::ONE));
            let variables = program.variables.iter().filter_map(|variable| input::variable(terms, &variable.name).ok());
            let parts = own.factors.iter().map(|factor| -factor).zip(variables).chain([(own.limit.clone(), one)]);
            let parts: Vec<_> =
                parts.filter(|part| !part.0.is_zero()).map(|part| (part.0 * own.sense.unit(), part.1)).collect();
            meanings.push((column.name.clone(), terms.sum(parts)));
        }
        meanings.retain(|own| mentions(&text, &own.0));
        let mut terms = terms.clone();
        meanings.iter().for_each(|own| _ = terms.variable(&own.0, Sort::Real));
        Scratch { text, terms, meanings }
    }

    /// The same terms in the problem's graph, without slacks.
    pub fn restored(&self, sheet: &mut Sheet, roots: &[Term]) -> Result<Vec<Term>, Trouble> {
        let image = &mut |to: &mut Terms, name: &str, sort: Sort| {
            self.meanings.iter().find(|own| own.0 == name).map_or_else(|| to.variable(name, sort), |own| own.1)
        };
        copied(&self.terms, roots, &mut sheet.problem.terms, image)
            .map_or_else(|| unusable("a slack cannot stand there"), Ok)
    }
}

/// Formulas with `;` or `,` between them.
pub(super) fn formulas(sheet: &mut Sheet, text: &str) -> Result<Vec<Term>, Trouble> {
    let mut scratch = Scratch::new(sheet, text);
    let formulas = input::formulas(&mut scratch.terms, &scratch.text)?;
    scratch.restored(sheet, &formulas)
}

/// One value of a point.
pub(super) struct Coordinate {
    pub name: String,
    /// A variable, or what a slack stands for.
    pub term: Term,
    pub value: Value,
    /// That it has this value, or one that rounds to it.
    pub holds: Term,
}

/// The point in a part of the line.
pub(super) fn point(sheet: &mut Sheet, line: &Line, text: &str) -> Result<Vec<Coordinate>, Trouble> {
    let (mut scratch, figures) = (Scratch::new(sheet, text), sheet.figures(line));
    let (names, values): (Vec<Term>, Vec<Value>) =
        input::assignment(&mut scratch.terms, &sheet.variables, &scratch.text)?.into_iter().unzip();
    let (meanings, terms) = (scratch.restored(sheet, &names)?, &mut sheet.problem.terms);
    let coordinate = |((name, term), value): ((Term, Term), Value)| {
        let holds = match &value {
            Value::Number(stated) => within(terms, term, figures.ends(stated)),
            other => term.negated_if(*other == Value::Bool(false)),
        };
        Coordinate { name: scratch.terms.show(name), term, value, holds }
    };
    Ok(names.into_iter().zip(meanings).zip(values).map(coordinate).collect())
}

/// The formula that a number lies between two ends, which may be one.
pub(super) fn within(terms: &mut Terms, number: Term, ends: [Rational; 2]) -> Term {
    let [low, high] = ends.map(|end| terms.number(end));
    if low == high {
        return terms.equal(number, low);
    }
    let sides = [terms.le(low, number), terms.le(number, high)];
    terms.and(&sides)
}
