//! The choices that an exercise fixes, from the user's names to the solver's terms.

use farkas_certificates::Value;
use farkas_problem::{Op, Problem, Rational, Sort, Term, excerpt};
use farkas_solver::Method;
use farkas_solver::worked::Choices;

use super::nonlinear;
use crate::atoms::Atoms;
use crate::choice::{Convention, Layout, Rule, Variant};
use crate::input::{self, unusable};
use crate::page::markup::{code, formula, number};
use crate::slacks::{Slacks, Variable};
use crate::system::{named_conjuncts, row_of};
use crate::{Trouble, notation};

/// Whatever a list leaves out comes after it, in alphabetical order.
#[derive(Clone, Debug, Default)]
pub struct Exercise {
    pub method: Method,
    /// A variant, a rule or a layout makes it the standard one.
    pub style: Option<Convention>,
    pub variant: Option<Variant>,
    pub rule: Option<Rule>,
    pub layout: Option<Layout>,
    /// Variables and slacks in the order of Bland's rule, and atoms in the order of decisions.
    pub order: Vec<String>,
    pub eliminate: Vec<String>,
    pub branch: Vec<String>,
    /// The value of a decision.
    pub phase: bool,
    /// The basic variables of the first tableau.
    pub basic: Vec<String>,
    /// The first assignment, as `x = 1, y = 2`.
    pub at: Option<String>,
    /// No trace is cut short.
    pub full: bool,
}

/// The listed terms and then the others, each once.
fn completed(listed: Vec<Term>, others: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = rustc_hash::FxHashSet::default();
    listed.into_iter().chain(others).filter(|&term| seen.insert(term)).collect()
}

/// Whether the query is a conjunction of linear equations, inequalities and disequalities.
pub(super) fn is_conjunction(problem: &Problem, query: usize) -> bool {
    let is_linear =
        |literal: Term| row_of(&problem.terms, literal).or_else(|| row_of(&problem.terms, !literal)).is_some();
    named_conjuncts(problem, query).iter().all(|conjunct| conjunct.1.is_some_and(is_linear))
}

impl Exercise {
    /// The names that [`Exercise::set`] takes for an option.
    pub fn names(option: &str) -> Vec<&'static str> {
        match option {
            "style" => Convention::NAMES.to_vec(),
            "method" => [&Method::ALL.map(|method| method.0), Variant::NAMES].concat(),
            "rule" => Rule::NAMES.to_vec(),
            "layout" => Layout::NAMES.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Chooses the `style`, `method`, `rule` or `layout` by its name.
    pub fn set(&mut self, option: &str, name: &str) -> Result<(), String> {
        match option {
            "style" => self.style = Some(name.parse()?),
            "rule" => self.rule = Some(name.parse()?),
            "layout" => self.layout = Some(name.parse()?),
            "method" if Exercise::names(option).contains(&name) => {
                (self.method, self.variant) = (Method::from_name(name).unwrap_or_default(), name.parse().ok());
            }
            _ => {
                return Err(format!(
                    "there is no {option} `{}`; there are {}",
                    excerpt(name),
                    Exercise::names(option).join(", ")
                ));
            }
        }
        Ok(())
    }

    pub(super) fn is_standard(&self) -> Result<bool, Trouble> {
        match (self.style, self.variant.is_some() || self.rule.is_some() || self.layout.is_some()) {
            (Some(Convention::General), true) => unusable("this method, rule or layout is for `--style standard`"),
            (style, is_implied) => Ok(is_implied || style == Some(Convention::Standard)),
        }
    }

    /// The textbook method that `auto` stands for, or why the method that is named does not apply.
    pub(super) fn method_for(&self, problem: &Problem, query: usize) -> Result<Method, Trouble> {
        let terms = &problem.terms;
        let asserted = problem.in_force(query).flat_map(|(_, assertion)| assertion.clause.iter().copied());
        let nodes =
            terms.reachable(asserted.chain(problem.queries[query].objectives.iter().map(|objective| objective.term)));
        let product = nodes.iter().find(|&&node| *terms.op(node) == Op::Product);
        let has_integers =
            nodes.iter().any(|&node| terms.sort(node) == Sort::Int && !matches!(terms.op(node), Op::Number(_)));
        let refuse = |cause: String| unusable(format!("the method {} does not apply: {cause}", self.method.name()));
        match (self.method, product) {
            (Method::Simplex | Method::FourierMotzkin | Method::Gomory, Some(&product)) => {
                refuse(format!("it is for linear constraints, and the problem holds {}", code(&terms.show(product))))
            }
            (Method::Auto, None) if has_integers => Ok(Method::BranchAndBound),
            (Method::Auto, None) if !self.eliminate.is_empty() => Ok(Method::FourierMotzkin),
            (Method::Auto, None) if is_conjunction(problem, query) => Ok(Method::Simplex),
            (Method::Auto, Some(_)) if has_integers => Ok(Method::BranchAndBound),
            (Method::Auto, Some(_)) => Ok(Method::Cad),
            (Method::Auto, None) => Ok(Method::Auto),
            _ if !nodes.iter().any(|&node| terms.sort(node).is_number()) => {
                refuse("the problem has no arithmetic; leave `--method` out".into())
            }
            (method, _) => Ok(method),
        }
    }

    pub(crate) fn choices(&self, problem: &mut Problem, query: usize, method: Method) -> Result<Choices, Trouble> {
        let (slacks, atoms, variables) =
            (Slacks::of(problem, query), Atoms::of(problem), notation::variables(problem, query));
        let is_polynomial =
            (method.is_nonlinear() || !is_conjunction(problem, query)) && nonlinear::is_conjunction(problem, query);
        let (is_linear, terms) = (is_conjunction(problem, query), &mut problem.terms);
        if (!self.basic.is_empty() || self.at.is_some())
            && (method == Method::FourierMotzkin || method.is_nonlinear() || !is_linear)
        {
            return unusable(
                "`--basic` and `--at` give a first tableau, so they need a conjunction of linear constraints and a method that pivots",
            );
        }
        if !self.eliminate.is_empty() && is_linear && method != Method::FourierMotzkin && !method.is_nonlinear() {
            return unusable(format!(
                "`--eliminate` is for `--method fourier-motzkin`; {} eliminates nothing",
                method.name()
            ));
        }
        if !self.branch.is_empty() && matches!(method, Method::Simplex | Method::FourierMotzkin) {
            return unusable(format!("`--branch` is for a method that branches, and {} does not", method.name()));
        }
        let mut named =
            |names: &[String]| names.iter().map(|name| input::variable(terms, name)).collect::<Result<Vec<Term>, _>>();
        let (eliminate, branch) = (named(&self.eliminate)?, named(&self.branch)?);
        let order = self.order.iter().map(|name| match slacks.find(terms, name) {
            Err(_) if !is_linear => atoms.read(terms, name).and_then(|atom| match atoms.place(atom) {
                Some(place) => Ok(atoms.list[place].0),
                None => unusable(format!("the problem has no atom {}", input::quoted(name))),
            }),
            found => found,
        });
        let order = order.collect::<Result<Vec<Term>, _>>()?;
        let (decide, unknowns): (Vec<Term>, Vec<Term>) =
            order.iter().partition(|&&term| terms.sort(term) == Sort::Bool);
        let variables = completed(unknowns, variables);
        let mut columns =
            completed(order, variables.iter().copied().chain(slacks.list.iter().map(|slack| slack.literal)));
        if method == Method::Cad {
            // What is projected away first is sampled last.
            columns.retain(|column| !eliminate.contains(column));
            columns.extend(eliminate.iter().rev());
        }
        // Virtual substitution takes the lowest degree first, unless it is told otherwise.
        let others = variables.iter().copied().filter(|_| method != Method::VirtualSubstitution);
        Ok(Choices {
            columns,
            basic: self.basic.iter().map(|name| slacks.find(terms, name)).collect::<Result<_, _>>()?,
            start: self.start(problem, query)?,
            eliminate: completed(eliminate, others),
            branch: completed(branch, variables),
            decide: completed(decide, atoms.list.iter().map(|atom| atom.0)),
            // Of a disequality's two sides, deciding both as false would only be refuted.
            phase: self.phase || is_polynomial,
        })
    }

    /// The values of `--at`, by name and in the user's scale.
    fn given_values(&self) -> Result<Vec<(String, Rational)>, Trouble> {
        let items = self.at.iter().flat_map(|text| input::items(input::inside(text, '(', ')')));
        let read = |item: &str| match item.split_once('=') {
            Some((name, value)) => Ok((input::name(name), input::number(value)?)),
            None => unusable(format!("expected `name = value` in `--at`, not {}", input::quoted(item))),
        };
        items.map(read).collect()
    }

    /// The values of the unknowns that the given values of unknowns and slacks determine. With `--basic`, the equations of
    /// a typed tableau hold too.
    fn start(&self, problem: &mut Problem, query: usize) -> Result<Vec<(Term, Rational)>, Trouble> {
        if self.at.is_none() {
            return Ok(Vec::new());
        }
        let (slacks, mut system) = (Slacks::of(problem, query), crate::system::System::of(problem, query)?);
        let is_typed =
            self.basic.iter().all(|name| input::variable(&mut problem.terms, name).is_ok()) && !self.basic.is_empty();
        system.rows.retain(|row| is_typed && row.1 == farkas_problem::Relation::Eq && row.0.parts.len() > 1);
        for (name, value) in self.given_values()? {
            let owner = slacks.find(&mut problem.terms, &name)?;
            let form = slacks.of_literal(Some(owner)).map_or(vec![(Rational::ONE, owner)], |slack| slack.form.clone());
            let copies: Vec<_> = form
                .into_iter()
                .map(|(factor, unknown)| (factor, system.terms.variable(&problem.terms.show(unknown), Sort::Real)))
                .collect();
            system.rows.push((
                farkas_problem::Linear { constant: -value, ..system.terms.linear(copies) },
                farkas_problem::Relation::Eq,
            ));
        }
        let (mut proof, budget) = (farkas_solver::Proof::default(), farkas_solver::Budget::default());
        let equations: Vec<Term> =
            system.rows.iter().map(|row| crate::system::literal(&mut system.terms, row)).collect();
        let farkas_solver::Decision::Solved(solution) =
            farkas_solver::decide(&mut system.terms, &mut proof, &budget, &[], &equations)?
        else {
            return unusable("the values of `--at` do not satisfy the equations of the tableau");
        };
        let values = solution
            .model
            .values
            .0
            .into_iter()
            .filter_map(|(name, value)| if let Value::Number(value) = value { Some((name, value)) } else { None });
        values.map(|(name, value)| Ok((input::variable(&mut problem.terms, &name)?, value))).collect()
    }

    /// Refuses a start that the solver could not take as it was given.
    pub(crate) fn confirm_start(&self, choices: &Choices, view: &[Variable]) -> Result<(), Trouble> {
        let is_listed =
            |variable: &&Variable| variable.column.owner.is_some_and(|owner| choices.basic.contains(&owner));
        let basic = || view.iter().filter(|variable| variable.column.row.is_some());
        if view.iter().filter(is_listed).any(|variable| variable.column.row.is_none()) {
            let names = notation::commas(basic().map(|variable| variable.shown()));
            return unusable(format!("the rows cannot be solved for the variables of `--basic`; one basis is {names}"));
        }
        for (name, value) in self.given_values()? {
            if let Some(moved) =
                view.iter().find(|variable| variable.name == name && variable.column.value.real != value)
            {
                let given = formula!("{} = {}", moved.shown(), number(&value));
                return unusable(format!(
                    "the start {given} cannot be kept: every non-basic variable must be within its bounds"
                ));
            }
        }
        Ok(())
    }
}
