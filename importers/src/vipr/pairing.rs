//! From the user's problem to the copy in a VIPR file, whose variables may be renamed and whose objective rescaled.

use farkas_certificates::{Combination, Constraint, Id};
use farkas_problem::vipr::{Program, Row, Sense};
use farkas_problem::{Format, Int, Linear, Op, Rational, Relation, Sort, Term, Terms, excerpt};
use rustc_hash::FxHashMap;

use super::constraint;
use super::derive::Derivation;
use super::store::Origin;
use crate::linear::LinearProblem;
use crate::search::{self, Outcome};
use crate::{Failure, Result, Target};

pub(super) struct Pairing {
    /// For each variable of the copy, the user's.
    pub variables: Vec<Term>,
    /// The user's objective is `scale * theirs + offset`, and is optimised in this direction.
    scale: Rational,
    offset: Rational,
    pub maximize: bool,
}

/// The certificate may well be right, but about something else.
fn differs(what: String) -> Failure {
    Failure::incomplete(format!("the certificate is about another problem, perhaps a presolved one: {what}"))
        .advising("in SCIP, `set presolving maxrounds 0` prevents that")
}

impl Pairing {
    /// A proof of infeasibility is good for every objective.
    pub fn new(program: &Program, problem: &LinearProblem, optimises: bool, target: &mut Target) -> Result<Pairing> {
        let variables = variables(program, target.terms())?;
        let mut pairing =
            Pairing { variables, scale: Rational::ONE, offset: Rational::ZERO, maximize: program.maximize };
        if optimises {
            pairing.match_objective(program, problem, &target.problem().terms)?;
        }
        Ok(pairing)
    }

    fn match_objective(&mut self, program: &Program, problem: &LinearProblem, terms: &Terms) -> Result<()> {
        let (objective, ours) =
            problem.objective.as_ref().ok_or_else(|| differs("only the copy has an objective".into()))?;
        let theirs = constraint(&program.objective, Sense::Equal, Rational::ZERO, &self.variables).form(terms).0;
        let sign = Rational::from(if objective.maximize == program.maximize { 1 } else { -1 });
        let size = ours.parts.first().zip(theirs.parts.first()).map_or(Rational::ONE, |(a, b)| (&a.0 / &b.0).abs());
        (self.scale, self.offset, self.maximize) = (sign * size, ours.constant.clone(), objective.maximize);
        let scaled = theirs.parts.iter().map(|(coefficient, variable)| (-coefficient * &self.scale, *variable));
        match terms.linear(scaled.chain(ours.parts.iter().cloned())).parts.first() {
            Some(&(_, variable)) => Err(differs(format!("the objectives differ in {}", terms.show(variable)))),
            None => Ok(()),
        }
    }

    pub fn objective_value(&self, theirs: &Rational) -> Rational {
        theirs * &self.scale + &self.offset
    }

    /// Gives each row of the copy a fact.
    pub fn rows(
        &self,
        program: &Program,
        problem: &LinearProblem,
        derivation: &mut Derivation,
        target: &mut Target,
    ) -> Result<()> {
        let mut inputs = Vec::with_capacity(problem.rows.len());
        for index in 0..problem.rows.len() {
            inputs.push((target.problem().assertions[index].clause.clone(), target.input(index)?));
        }
        let same =
            |(row, ours): (&Row, &(Linear, Relation))| self.constraint(row).form(&target.problem().terms) == *ours;
        if target.problem().format == Format::Vipr
            && program.rows.len() == inputs.len()
            && program.rows.iter().zip(&problem.rows).all(same)
        {
            let mut rows = inputs.iter().zip(&program.rows);
            return rows
                .try_for_each(|((clause, id), row)| derivation.given(row, Origin::Literal(*id, clause[0]), target));
        }
        let mut parallel: FxHashMap<Vec<(Rational, Term)>, Vec<usize>> = FxHashMap::default();
        problem
            .rows
            .iter()
            .enumerate()
            .for_each(|(index, row)| parallel.entry(direction(&row.0)).or_default().push(index));
        for row in &program.rows {
            let wanted = self.constraint(row);
            let candidates =
                parallel.get(&direction(&wanted.form(&target.problem().terms).0)).map_or(&[][..], Vec::as_slice);
            let fact = follow(wanted, candidates, problem, &inputs, target);
            derivation.given(
                row,
                Origin::Row(fact.map_err(|failure| failure.at(row.line).in_step(&row.name))?),
                target,
            )?;
        }
        Ok(())
    }

    fn constraint(&self, row: &Row) -> Constraint {
        constraint(&row.vector, row.sense, row.bound.clone(), &self.variables)
    }
}

/// By name, or by name less the `t_` that SCIP puts before each.
fn variables(program: &Program, terms: &mut Terms) -> Result<Vec<Term>> {
    let known = |strip: usize| {
        let names = program.variables.iter().filter(|(name, _)| strip == 0 || name.starts_with("t_"));
        names.filter(|(name, _)| terms.find_symbol(&name[strip..]).is_some()).count()
    };
    let prefix = if known(2) > known(0) { "t_" } else { "" };
    let find = |(name, sort): &(String, Sort)| {
        let symbol = name.strip_prefix(prefix).and_then(|name| terms.find_symbol(name));
        let symbol = symbol.filter(|&symbol| terms.signature(symbol).parameters.is_empty());
        let variable = symbol.map(|symbol| terms.build(Op::Apply(symbol), &[]));
        match variable.map(|variable| (variable, terms.sort(variable))) {
            Some((variable, ours)) if ours == *sort => Ok(variable),
            Some((_, ours)) => Err(differs(format!(
                "`{}` has sort {} in the copy, and {} in the problem",
                excerpt(name),
                terms.sort_name(*sort),
                terms.sort_name(ours)
            ))),
            None => Err(differs(format!("only the copy has the variable `{}`", excerpt(name)))),
        }
    };
    program.variables.iter().map(find).collect()
}

/// The same for all multiples of a form.
fn direction(form: &Linear) -> Vec<(Rational, Term)> {
    form.parts.iter().map(|(coefficient, variable)| (coefficient / &form.parts[0].0, *variable)).collect()
}

/// Proves a copied row: from one parallel row if it can, then from all those, and at last from the whole problem.
fn follow(
    wanted: Constraint,
    parallel: &[usize],
    problem: &LinearProblem,
    inputs: &[(Box<[Term]>, Id)],
    target: &mut Target,
) -> Result<Id> {
    let (form, relation) = wanted.form(&target.problem().terms);
    let integral =
        form.parts.iter().all(|(c, variable)| c.is_integer() && target.problem().terms.sort(*variable) == Sort::Int);
    for &index in parallel {
        let (ours, our_relation) = &problem.rows[index];
        let factor = form.parts.first().map_or(Rational::ONE, |part| &part.0 / &ours.parts[0].0);
        let surplus = &factor * &ours.constant - &form.constant;
        let sum = || Combination {
            row: Some(wanted.clone()),
            sum: vec![(factor.clone(), inputs[index].1)],
            ..Combination::default()
        };
        if relation == Relation::Eq {
            if *our_relation == Relation::Eq && surplus.is_zero() {
                return target.farkas(sum());
            }
        } else if *our_relation == Relation::Eq || factor.is_positive() {
            if !surplus.is_negative() {
                return target.farkas(sum());
            } else if integral && !form.parts.is_empty() && form.constant.is_integer() && surplus.ceil() == Int::ZERO {
                return target.round(sum());
            }
        }
    }
    let literal = wanted.clone().literal(target.terms());
    let few: Vec<_> = parallel.iter().map(|&index| inputs[index].clone()).collect();
    for given in [&few[..], inputs] {
        if let Outcome::Proved(fact) = search::prove(given, &[literal], target)? {
            return target.farkas(Combination {
                row: Some(wanted),
                sum: vec![(Rational::ONE, fact)],
                ..Combination::default()
            });
        }
    }
    Err(differs(format!("its row {} could not be derived from the problem's", target.problem().terms.show(literal))))
}
