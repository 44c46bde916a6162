//! The slack variables of an exercise. The solver keeps each in coprime integers; here they get back the names and the
//! scales that the user gave to their constraints.

use farkas_problem::{Objective, Op, Problem, Rational, Term, Terms};
use farkas_solver::worked::{Choices, Column, Delta, Tableau, primitive};

use crate::input::{self, quoted, unusable};
use crate::page::markup::{formula, number};
use crate::system::{named_conjuncts, row_of};
use crate::{Trouble, notation};

pub struct Slack {
    pub literal: Term,
    pub label: String,
    pub name: String,
    /// The left side of its constraint, once the constant is on the right.
    pub form: Vec<(Rational, Term)>,
}

#[derive(Default)]
pub struct Slacks {
    pub list: Vec<Slack>,
    /// The names of the forms that the search has brought in.
    others: Vec<Vec<(Rational, Term)>>,
    /// The name of the objective's row, and its form as it was typed.
    objective: Option<(String, Vec<(Rational, Term)>)>,
}

/// A column of a tableau in the user's scale.
pub struct Variable {
    pub name: String,
    pub column: Column,
    /// The user's variable is this multiple of the solver's.
    pub scale: Rational,
}

fn is_parallel(a: &[(Rational, Term)], b: &[(Rational, Term)]) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(mine, theirs)| mine.1 == theirs.1 && &mine.0 * &b[0].0 == &theirs.0 * &a[0].0)
}

impl Slacks {
    /// Each constraint gets one, called by its label, or `s1` for `c1`. A bound such as `x >= 0` gets none unless it has a
    /// label of another kind, and the two sides of a chain share theirs.
    pub fn of(problem: &Problem, query: usize) -> Slacks {
        let (terms, mut slacks) = (&problem.terms, Slacks::default());
        let conjuncts = named_conjuncts(problem, query);
        let stem = |label: &str| label.rsplit_once('_').map_or(label, |parts| parts.0).to_owned();
        for (label, literal) in &conjuncts {
            let Some((literal, (form, _))) = literal.and_then(|literal| Some((literal, row_of(terms, literal)?)))
            else {
                continue;
            };
            let is_strict = literal.is_negated() && *terms.op(literal) == Op::Le;
            let mirrored =
                terms.args(literal).get(usize::from(is_strict)).is_some_and(|&left| terms.as_number(left).is_some());
            let form = notation::scaled(&form, &Rational::from(if mirrored { -1 } else { 1 })).parts;
            let position = label.strip_prefix('c').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            let is_bound =
                matches!(&form[..], [(factor, _)] if factor.is_one()) && (position.is_some() || stem(label) != *label);
            if form.is_empty() || is_bound || slacks.list.iter().any(|slack| slack.literal == literal) {
                continue;
            }
            if let Some(first) = slacks
                .list
                .last_mut()
                .filter(|last| stem(&last.label) == stem(label) && last.form == form && label.ends_with("_2"))
            {
                let short = stem(&first.name);
                first.name = if terms.find_symbol(&short).is_none() { short } else { first.name.clone() };
                continue;
            }
            let mut name = position.map_or(label.clone(), |position| format!("s{position}"));
            while terms.find_symbol(&name).is_some()
                || (name != *label && conjuncts.iter().any(|other| other.0 == name))
            {
                name.push('\'');
            }
            slacks.list.push(Slack { literal, label: label.clone(), name, form });
        }
        slacks
    }

    /// Gives the row of the objective a name and its own scale.
    pub fn naming(self, terms: &Terms, objective: Option<&Objective>) -> Slacks {
        let is_free = |name: &&str| terms.find_symbol(name).is_none() && self.list.iter().all(|own| own.name != *name);
        let form = objective.map(|objective| terms.linear([(Rational::ONE, objective.term)]).parts);
        Slacks { objective: ["z", "Z", "f"].into_iter().find(is_free).map(str::to_owned).zip(form), ..self }
    }

    /// The variable or the constraint that a name stands for.
    pub fn find(&self, terms: &mut Terms, text: &str) -> Result<Term, Trouble> {
        let name = input::name(text);
        let slack = self
            .list
            .iter()
            .find(|slack| slack.name == name)
            .or_else(|| self.list.iter().find(|slack| slack.label == name));
        let found = input::variable(terms, text).ok().or(slack.map(|slack| slack.literal));
        found.map_or_else(|| unusable(format!("there is no variable or slack variable {}", quoted(text))), Ok)
    }

    pub fn of_literal(&self, literal: Option<Term>) -> Option<&Slack> {
        self.list.iter().find(|slack| Some(slack.literal) == literal)
    }

    /// The slack of an equation of a typed tableau is fixed for good, and the exercise knows nothing of it.
    pub fn is_hidden(&self, terms: &Terms, choices: &Choices, variable: &Variable) -> bool {
        let is_fixed = variable.column.bounds.iter().all(|bound| bound.as_ref() == Some(&variable.column.value));
        let is_typed =
            !choices.basic.is_empty() && choices.basic.iter().all(|&owner| terms.variable_name(owner).is_some());
        is_typed && is_fixed && variable.column.row.is_none() && self.of_literal(variable.column.owner).is_some()
    }

    fn name_and_scale(&mut self, terms: &Terms, column: &Column) -> (String, Rational) {
        if let Some(slack) = self.of_literal(column.owner) {
            let own = column.form.iter().find(|part| part.1 == slack.form[0].1);
            return (slack.name.clone(), own.map_or(Rational::ONE, |own| &slack.form[0].0 / &own.0));
        }
        if let Some(unknown) = column.owner {
            return (terms.show(unknown), Rational::ONE);
        }
        let mut form = terms.linear(column.form.iter().cloned()).parts;
        if let Some((name, typed)) =
            self.objective.as_ref().filter(|own| !form.is_empty() && is_parallel(&own.1, &form))
        {
            return (name.clone(), &typed[0].0 / &form[0].0);
        }
        let place = self.others.iter().position(|known| is_parallel(known, &form)).unwrap_or_else(|| {
            self.others.push(form.clone());
            self.others.len() - 1
        });
        let mut name = format!("t{}", place + 1);
        while terms.find_symbol(&name).is_some() || self.list.iter().any(|slack| slack.name == name) {
            name.push('\'');
        }
        notation::sort_naturally(terms, &mut form, |part| part.1);
        let unit = primitive(form.iter().map(|part| &part.0)).1;
        (name, if form[0].0.is_negative() { -unit } else { unit })
    }

    pub fn view(&mut self, terms: &Terms, tableau: &Tableau) -> Vec<Variable> {
        let named: Vec<(String, Rational)> =
            tableau.columns.iter().map(|column| self.name_and_scale(terms, column)).collect();
        let rescaled = |(column, (name, scale)): (&Column, &(String, Rational))| {
            let mut bounds = column.bounds.clone().map(|bound| bound.map(|bound| bound.scaled(scale)));
            if scale.is_negative() {
                bounds.reverse();
            }
            let form = column.form.iter().map(|(factor, unknown)| (factor * scale, *unknown)).collect();
            let row = column
                .row
                .as_ref()
                .map(|row| row.iter().map(|(rate, place)| (rate * scale / &named[*place].1, *place)).collect());
            let column = Column { form, owner: column.owner, value: column.value.scaled(scale), bounds, row };
            Variable { name: name.clone(), column, scale: scale.clone() }
        };
        tableau.columns.iter().zip(&named).map(rescaled).collect()
    }
}

pub fn delta(value: &Delta) -> String {
    notation::sum([(value.real.clone(), String::new()), (value.delta.clone(), "δ".into())])
}

impl Variable {
    pub fn shown(&self) -> String {
        crate::page::markup::name(&self.name)
    }

    /// Whether it is above its upper bound or below its lower one, if either.
    pub fn violation(&self) -> Option<bool> {
        let Column { value, bounds: [lower, upper], .. } = &self.column;
        let above = upper.as_ref().is_some_and(|upper| value > upper);
        (above || lower.as_ref().is_some_and(|lower| value < lower)).then_some(above)
    }

    pub fn can_move(&self, upwards: bool) -> bool {
        self.column.bounds[usize::from(upwards)].as_ref() != Some(&self.column.value)
    }

    /// `s1 <= 3`, for a bound that it has.
    pub fn bound(&self, upper: bool) -> String {
        let Some(bound) = &self.column.bounds[usize::from(upper)] else { return String::new() };
        let sign = [["≥", ">"], ["≤", "<"]][usize::from(upper)][usize::from(!bound.delta.is_zero())];
        formula!("{} {sign} {}", self.shown(), number(&bound.real))
    }
}
