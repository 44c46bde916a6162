//! From a solver's names and positions to the problem's variables and rows.

use farkas_problem::{Format, Problem, Rational, Relation, Term, excerpt};
use rustc_hash::FxHashMap;

use super::file::{Key, Writer};
use crate::linear::LinearProblem;
use crate::{Failure, Result};

/// The assertions that limit a row or a variable from below and from above. An equation is both.
pub(super) type Sides = [Option<usize>; 2];

pub(super) struct Names {
    writer: Writer,
    variables: Vec<Term>,
    by_name: FxHashMap<String, usize>,
    pub rows: Vec<Sides>,
    rows_by_name: FxHashMap<String, usize>,
    pub bounds: FxHashMap<Term, Sides>,
}

/// What a column of a solver's file stands for.
#[derive(Clone, Copy)]
pub(super) enum Column {
    Variable(Term),
    /// Gurobi and CPLEX turn a range into an equation with a slack. This is the slack of that row.
    Range(usize),
    /// Gurobi's stand-in for the constant of the objective.
    Constant,
}

/// Solvers write a name with blanks, which fixed MPS allows, with underscores for them or without them.
fn respellings<'a>(names: impl Iterator<Item = (&'a str, usize)> + Clone) -> FxHashMap<String, usize> {
    let with_blanks = names.clone().filter(|(name, _)| name.contains(' '));
    let respelled = with_blanks.flat_map(|(name, place)| ["", "_"].map(|blank| (name.replace(' ', blank), place)));
    respelled.chain(names.map(|(name, place)| (name.to_owned(), place))).collect()
}

/// The position for which a solver makes up this name.
fn made_up(name: &str, prefixes: &[(&str, usize)]) -> Option<usize> {
    prefixes.iter().find_map(|&(prefix, first)| name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(first))
}

const COLUMN_PREFIXES: [(&str, usize); 3] = [("x", 0), ("C", 0), ("c", 0)];
const ROW_PREFIXES: [(&str, usize); 6] = [("cons", 0), ("R", 0), ("r", 0), ("HiGHS_R", 0), ("C", 1), ("c", 1)];

impl Names {
    pub fn new(problem: &Problem, linear: &LinearProblem, writer: Writer) -> Names {
        let (terms, is_program) = (&problem.terms, matches!(problem.format, Format::Mps | Format::Lp));
        let (mut rows, mut bounds) = (Vec::<(&str, Sides)>::new(), FxHashMap::<Term, Sides>::default());
        for (index, (assertion, (form, relation))) in problem.assertions.iter().zip(&linear.rows).enumerate() {
            let Some(label) = assertion.label.as_deref() else { continue };
            let fill = |sides: &mut Sides, is_upper: bool| match relation {
                Relation::Eq => *sides = [Some(index); 2],
                _ => sides[usize::from(is_upper)] = Some(index),
            };
            let is_bound = matches!(label.part.as_deref(), Some("lower" | "upper"));
            if let [(coefficient, variable)] = &form.parts[..]
                && (is_bound || !is_program)
            {
                fill(bounds.entry(*variable).or_default(), coefficient.is_positive());
            }
            if !is_bound && !matches!(label.part.as_deref(), Some("semi" | "sos")) {
                if rows.last().is_none_or(|row| row.0 != label.name) {
                    rows.push((&label.name, [None; 2]));
                }
                let limit_is_first = assertion.clause.first().is_some_and(|&literal| {
                    terms.args(literal).first().is_some_and(|&left| terms.as_number(left).is_some())
                        != literal.is_negated()
                });
                rows.last_mut().into_iter().for_each(|row| fill(&mut row.1, !limit_is_first));
            }
        }
        let variables = linear.variables.iter().map(|&variable| terms.variable_name(variable).unwrap_or_default());
        let mut by_name = respellings(variables.clone().zip(0..));
        if writer == Writer::Cplex {
            // Where CPLEX respells any name, it ends each with the position.
            for (name, place) in variables.zip(0..).filter(|(name, _)| !name.starts_with("Rg")) {
                if let Some(mark) = name.rfind('#') {
                    by_name.entry(name[mark..].to_owned()).or_insert(place);
                }
            }
        }
        let rows_by_name = respellings(rows.iter().map(|row| row.0).zip(0..));
        let rows = rows.into_iter().map(|row| row.1).collect();
        Names { writer, variables: linear.variables.clone(), by_name, rows, rows_by_name, bounds }
    }

    pub fn variable(&self, name: &str) -> Option<Term> {
        self.by_name.get(name).map(|&place| self.variables[place])
    }

    fn named(&self, key: &Key) -> Option<Column> {
        let range = || ["MPS_Rg", "Rg"].iter().find_map(|prefix| self.rows_by_name.get(key.name.strip_prefix(prefix)?));
        let variable = self.variable(&key.name).or_else(|| self.as_cplex_writes(key));
        let constant = (key.name == "Constant").then_some(Column::Constant);
        variable.map(Column::Variable).or_else(|| range().copied().map(Column::Range)).or(constant)
    }

    /// The variable under the name that CPLEX or docplex gives it in an LP file.
    fn as_cplex_writes(&self, key: &Key) -> Option<Term> {
        let position = key.position.filter(|_| self.writer == Writer::Cplex)?;
        let respell = |c: char| " -+/\\<>".find(c).map_or(c, |place| char::from(b"_mp____"[place]));
        let respelled: String = key.name.chars().map(respell).collect();
        let candidates = [format!("#{position}"), format!("_{respelled}"), respelled, format!("x{}", position + 1)];
        candidates.iter().find_map(|name| self.variable(name))
    }

    /// The columns of one list. A solver that dislikes a name may make up all the names from the positions.
    pub fn columns<'k>(&self, keys: impl Iterator<Item = &'k Key<'k>> + Clone, is_basis: bool) -> Result<Vec<Column>> {
        let position = |key: &Key| {
            made_up(&key.name, &COLUMN_PREFIXES).filter(|&place| key.position.map_or(is_basis, |given| given == place))
        };
        let is_strange = |key: &Key| match (self.variable(&key.name), key.position) {
            (Some(variable), Some(place)) if self.writer == Writer::Cbc => self.variables.get(place) != Some(&variable),
            (variable, _) => variable.is_none(),
        };
        let are_made_up = keys.clone().all(|key| position(key).is_some()) && keys.clone().any(is_strange);
        let column = |key: &Key| {
            let place = if are_made_up { position(key) } else { key.position.filter(|_| key.name.is_empty()) };
            let found = match place.filter(|_| self.writer != Writer::Cplex) {
                Some(place) => self.variables.get(place).copied().map(Column::Variable),
                None => self.named(key).or_else(|| self.variables.get(place?).copied().map(Column::Variable)),
            };
            let cause = || match place {
                Some(place) => format!("the problem has no column {}", place + 1),
                None => format!("the problem has no variable `{}`", excerpt(&key.name)),
            };
            found.ok_or_else(|| Failure::invalid(cause()).at(key.line))
        };
        keys.map(column).collect()
    }

    pub fn is_row(&self, name: &str) -> bool {
        self.rows_by_name.contains_key(name)
    }

    pub fn row(&self, key: &Key) -> Result<usize> {
        let place = self.rows_by_name.get(&*key.name).copied().or(key.position);
        let place = place.or_else(|| made_up(&key.name, &ROW_PREFIXES)).filter(|&place| place < self.rows.len());
        place.ok_or_else(|| Failure::invalid(format!("the problem has no row `{}`", excerpt(&key.name))).at(key.line))
    }

    /// The lower and the upper bound of a variable.
    pub fn limits(&self, variable: Term, linear: &LinearProblem) -> [Option<Rational>; 2] {
        let limit = |index: usize| -&linear.rows[index].0.constant / &linear.rows[index].0.parts[0].0;
        self.bounds.get(&variable).copied().unwrap_or_default().map(|side| side.map(limit))
    }
}
